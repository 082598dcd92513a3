import csv
import datetime
import json
import subprocess
import sys
from decimal import Decimal

import duckdb
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flowcodec_tools.tables.guard import guarded, unguarded
from flowcodec_tools.tables.writers import book
from samples import FLOWS, case_path, clean, clean_path
from sheets import NESTED_FILE, nested

TEXT_FORMS = ["jsonl", "csv", "xlsx"]
FORMS = [*TEXT_FORMS, "parquet"]


def table(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def objects(path):
    return [json.loads(line) for line in path.read_text("utf-8").splitlines()]


@pytest.mark.parametrize("form", TEXT_FORMS)
@pytest.mark.parametrize("flow", FLOWS)
def test_convert_then_build_gives_the_same_bytes_under_the_same_name(cli, tmp_path, flow, form):
    source = clean_path(flow)
    out = tmp_path / (f"{source.name}.jsonl" if form == "jsonl" else f"tables.{form}")
    assert cli("convert", source, "--to", form, "--out", out).code == 0
    result = cli("build", flow, out, "--out", f"{tmp_path}/built/")
    assert (result.code, "warning" in result.out) == (0, False), result.out
    assert (tmp_path / "built" / source.name).read_bytes() == clean(flow)


@pytest.mark.parametrize("form", TEXT_FORMS)
def test_nested_and_interleaved_records_of_every_kind_come_back(cli, tmp_path, form):
    spec, source = nested(tmp_path)
    out = tmp_path / f"N007.txt.{form}"
    assert cli("convert", source, "--spec", spec, "--to", form, "--out", out).code == 0
    result = cli("build", spec, out, "--out", f"{tmp_path}/built/")
    assert result.code == 0, result.out
    assert (tmp_path / "built" / "N007.txt").read_text("utf-8") == NESTED_FILE


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_a_test_file_from_another_sender_keeps_its_name_and_order(cli, tmp_path, form):
    header, s01, s02, s03, _ = clean("smu").splitlines(keepends=True)
    source = tmp_path / "ABC02.TC000001.SMU"
    source.write_bytes(b"".join([header, s03, s01, s02, s01, s03, b'"Z99",5\n']))
    cli("convert", source, "--to", form, "--out", tmp_path / "t.xlsx")
    cli("build", "smu", tmp_path / "t.xlsx", "--out", f"{tmp_path}/built/")
    assert (tmp_path / "built" / source.name).read_bytes() == source.read_bytes()


@pytest.mark.parametrize("form", TEXT_FORMS)
def test_a_table_of_no_rows_comes_back(cli, tmp_path, form):
    source, out = tmp_path / "none.csv", tmp_path / f"out.{form}"
    source.write_bytes(clean("portfolio").splitlines(keepends=True)[0])
    cli("convert", source, "--to", form, "--out", out)
    cli("build", "portfolio", out, "--out", tmp_path / "again")
    assert (tmp_path / "again").read_bytes() == source.read_bytes()


def test_a_folder_that_is_named_like_a_file_is_said_to_be_a_folder(cli, tmp_path):
    result = cli("convert", clean_path("portfolio"), "--to", "csv", "--out", tmp_path / "a.csv")
    assert "a.csv/, a folder" in result.out


def test_every_job_makes_the_folders_of_a_closing_slash_and_refuses_a_dash(
    cli, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    assert cli("convert", case_path("smu-cut-off"), "--to", "csv", "--out", "x/y/").code == 1
    for job, made in [
        (["convert", clean_path("smu"), "--to", "jsonl"], "a/b/SOG02.PN000001.SMU.jsonl"),
        (["convert", clean_path("smu"), "--to", "csv"], "c/d/S01.csv"),
        (["build", "smu", "c/d"], "e/f/SOG02.PN000001.SMU"),
        (["template", "smu"], "g/h/smu.xlsx"),
    ]:
        assert (cli(*job, "--out", "-").code, cli(*job, "--out", made[:4]).code) == (2, 0)
        assert (tmp_path / made).is_file()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "c", "e", "g"]


def test_json_lines_has_the_record_then_its_attributes(cli, tmp_path):
    result = cli("convert", clean_path("smu"), "--to", "jsonl", "--out", tmp_path / "a.jsonl")
    assert "use SOG02.PN000001.SMU.jsonl" in result.err
    assert (tmp_path / "a.jsonl").read_text().splitlines()[3] == (
        '{"record": "S03", "mprn": 1045820366, "dcc_service_flag": "A", '
        '"dcc_service_flag_efd": "2016-03-10"}'
    )
    cli("convert", clean_path("portfolio"), "--to", "jsonl", "--out", tmp_path)
    row = objects(tmp_path / "portfolio.csv.jsonl")[0]
    assert (row["igt_transportation_rate"], row["latest_meter_reading"]) == ("0.00000001", "00412")


def test_tables_give_each_line_and_a_childs_parent(cli, tmp_path):
    spec, source = nested(tmp_path)
    cli("convert", source, "--spec", spec, "--to", "csv", "--out", tmp_path / "t")
    notes = [(row["source_line"], row["parent_line"]) for row in table(tmp_path / "t/Note.csv")]
    assert notes == [("6", "5"), ("7", "5"), ("8", "5"), ("11", "10")]
    assert table(tmp_path / "t/Site.csv")[0] == {
        "_source_line": "3",
        "name": "North",
        "record": "'=1+1",
        "source_line": "7",
        "secret": "hush",
    }
    assert table(tmp_path / "t/Meter.csv")[0]["rate"] == "-12345678901234.12345678"


def test_the_guard_can_be_turned_off_and_build_then_takes_nothing_away(cli, tmp_path):
    spec, source = nested(tmp_path)
    cli("convert", source, "--spec", spec, "--to", "csv", "--out", tmp_path / "t", "--no-guard")
    assert table(tmp_path / "t/Site.csv")[0]["record"] == "=1+1"
    cli("build", spec, tmp_path / "t", "--out", tmp_path / "again")
    assert (tmp_path / "again").read_text("utf-8") == NESTED_FILE


@given(st.text("'=+-@ a", max_size=5))
def test_guarded_text_never_starts_a_formula_and_comes_back(text):
    assert not guarded(text).lstrip().startswith(tuple("=+-@"))
    assert unguarded(guarded(text)) == text


def test_a_workbook_holds_each_value_exactly(cli, tmp_path):
    spec, source = nested(tmp_path)
    cli("convert", source, "--spec", spec, "--to", "xlsx", "--out", tmp_path / "t.xlsx")
    sheets = openpyxl.load_workbook(tmp_path / "t.xlsx")
    assert sheets.sheetnames == ["HD", "Site", "Meter", "Note", "Visit", "Lone", "TR"]
    assert (sheets["Site"]["C2"].value, sheets["Site"]["C2"].data_type) == ("=1+1", "s")
    meter = [[(c.value, c.number_format) for c in row] for row in sheets["Meter"]["C2:D4"]]
    assert meter == [
        [("12345678901234567890", "@"), ("-12345678901234.12345678", "@")],
        [(999999999999999, "0"), (1e-08, "0.00000000")],
        [(0, "0"), (1.25, "0.000")],
    ]
    assert [cell.value for (cell,) in sheets["Visit"]["C2:C3"]] == [
        "1899-12-31",
        datetime.datetime(9999, 12, 31),
    ]


def test_rows_past_a_sheets_limit_go_on_in_another(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(book, "LAST_ROW", 3)
    spec, source = nested(tmp_path)
    cli("convert", source, "--spec", spec, "--to", "xlsx", "--out", tmp_path / "t.xlsx")
    sheets = openpyxl.load_workbook(tmp_path / "t.xlsx")
    assert [cell.value for cell in sheets["Meter (2)"]["A"]] == ["source_line", 15]
    cli("build", spec, tmp_path / "t.xlsx", "--out", tmp_path / "again")
    assert (tmp_path / "again").read_text("utf-8") == NESTED_FILE


def test_records_that_excel_could_not_name_a_sheet_after_come_back(cli, tmp_path):
    names = ["History", "L" * 40 + "1", "L" * 40 + "2"]
    records = "".join(f'record {n} {{ T M T 1 = "{at}"  V M T 1 }}\n' for at, n in enumerate(names))
    layout = " ".join(f"{name} 0..*" for name in names)
    spec, source = tmp_path / "odd.flow", tmp_path / "odd.txt"
    spec.write_text(f'flow ODD version "1" {{ layout {{ {layout} }} }}\n{records}')
    source.write_text("0,a\n1,b\n2,c\n")
    cli("convert", source, "--spec", spec, "--to", "xlsx", "--out", tmp_path / "t.xlsx")
    cli("build", spec, tmp_path / "t.xlsx", "--out", f"{tmp_path}/built/")
    assert (tmp_path / "built/odd.txt").read_text() == source.read_text()


def test_text_too_long_for_a_cell_is_refused_not_cut(cli, tmp_path):
    spec, source = tmp_path / "long.flow", tmp_path / "long.txt"
    spec.write_text('flow L version "1" { layout { R 0..* } } record R { V M T 40000 }')
    source.write_text("x" * 32_768 + "\n")
    result = cli("convert", source, "--spec", spec, "--to", "xlsx", "--out", tmp_path / "t.xlsx")
    assert (result.code, "32,767" in result.err) == (2, True)
    assert not (tmp_path / "t.xlsx").exists()


def test_duckdb_reads_the_parquet_with_the_right_types(cli, tmp_path):
    assert cli("convert", clean_path("retropoc"), "--to", "parquet", "--out", tmp_path).code == 0
    columns = "source_line, meter_point_reference, correction_factor, read_date, meter_read_index"
    rows = duckdb.sql(f"SELECT {columns} FROM '{tmp_path}/R01.parquet'")
    assert list(map(str, rows.types)) == ["BIGINT", "BIGINT", "DECIMAL(9,6)", "DATE", "VARCHAR"]
    assert rows.fetchall()[0] == (
        2,
        10000001,
        Decimal("1.02264"),
        datetime.date(2019, 9, 23),
        "03452",
    )


@pytest.mark.parametrize("form", FORMS)
def test_sensitive_fields_are_blanked_or_else_a_notice_is_given(cli, tmp_path, form):
    def password(out):
        if form == "jsonl":
            return objects(out)[0]["password"]
        if form == "xlsx":
            return dict(zip(*list(openpyxl.load_workbook(out)["Row"].values)[:2], strict=True))[
                "password"
            ]
        return duckdb.sql(f"SELECT password FROM '{out}/Row.{form}'").fetchall()[0][0]

    convert = ["convert", clean_path("portfolio"), "--to", form, "--out"]
    assert "holds sensitive fields" in cli(*convert, tmp_path / "open.xlsx").err
    assert password(tmp_path / "open.xlsx") == "opensesame"
    assert cli(*convert, tmp_path / "blank.xlsx", "--redact").err == ""
    assert password(tmp_path / "blank.xlsx") is None


@pytest.mark.parametrize("form", FORMS)
def test_a_field_that_is_passed_over_is_not_lost_in_silence(cli, tmp_path, form):
    result = cli("convert", case_path("retropoc-printed-sample"), "--to", form, "--out", tmp_path)
    assert (result.code, "SECOND_DATE" in result.out) == (0, True)


@pytest.mark.parametrize("form", FORMS)
def test_a_faulty_file_leaves_no_output(cli, tmp_path, form):
    result = cli("convert", case_path("smu-three-faults"), "--to", form, "--out", tmp_path / "t")
    assert (result.code, result.out.count(": error: ")) == (1, 3)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("case", ["smu-cut-off", "smu-wrong-count"])
def test_skip_bad_never_excuses_the_file_as_a_whole(cli, tmp_path, form, case):
    result = cli("convert", case_path(case), "--to", form, "--out", tmp_path / "t", "--skip-bad")
    assert (result.code, list(tmp_path.iterdir())) == (1, [])


def test_skip_bad_lists_what_it_leaves_out_and_children_go_with_their_parent(cli, tmp_path):
    spec, source = nested(tmp_path)
    source.write_bytes(NESTED_FILE.replace("ME,999999999999999", "ME,x").encode())
    out = tmp_path / "t.jsonl"
    result = cli("convert", source, "--spec", spec, "--to", "jsonl", "--out", out, "--skip-bad")
    assert result.code == 0
    assert 'left out line 10: SERIAL "x"' in result.out
    assert "left out line 11: Note may belong to a record that is left out" in result.out
    assert [row["record"] for row in objects(out)].count("Note") == 3


@pytest.mark.parametrize("form", FORMS)
def test_output_is_replaced_only_by_force_and_the_input_never(cli, tmp_path, form):
    convert = ["convert", clean_path("portfolio"), "--to", form, "--out", tmp_path]
    assert cli(*convert).code == 0
    again = cli(*convert)
    assert (again.code, "--force" in again.err) == (2, True)
    assert cli(*convert, "--force").code == 0
    source = tmp_path / f"Row.{form}"
    source.write_bytes(clean("portfolio"))
    out = tmp_path if form in ("csv", "parquet") else source
    assert cli("convert", source, "--to", form, "--out", out, "--force").code == 2
    assert source.read_bytes() == clean("portfolio")


def test_csv_and_json_lines_need_no_extra_and_a_workbook_names_it(tmp_path):
    script = """
import sys
sys.modules.update(polars=None, openpyxl=None, xlsxwriter=None)
from flowcodec_tools.cli import run
for form in ("csv", "jsonl"):
    assert run(["convert", sys.argv[1], "--to", form, "--out", form]) == 0
    assert run(["build", "smu", form, "--out", form + ".SMU"]) == 0
assert run(["convert", sys.argv[1], "--to", "xlsx", "--out", "x"]) == 2
"""
    command = [sys.executable, "-c", script, clean_path("smu")]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert 'pip install "flowcodec[tables]"' in done.stderr
