"""A faulty file goes to marked tables, and comes back only once it is sound."""

import io
import random
from functools import cache

import openpyxl
import pytest

from flowcodec import FlowError, Severity
from flowcodec_gen import compile_flow, load
from flowcodec_tools.files.destination import Destination
from flowcodec_tools.files.flows import Flows
from flowcodec_tools.jobs.mending.job import mark_file
from flowcodec_tools.spreadsheets import BuildError, build, mark_faults
from flowcodec_tools.tables.writers import book as books
from gasflows import portfolio, psa, retropoc, smr, smu
from samples import ROOT
from sheets import NESTED_FILE, edit, nested
from smart_metering import S01, S03, changed, flow_file

GOOD, OTHER = ROOT / "examples/files/good", ROOT / "examples/other"
EXAMPLES = {
    "SOG02.PN000001.SMU": smu,
    "GPL02.PN000001.SMR": smr,
    "ESP0000001.PSA": psa,
    "RETROPOC.XXX.01.csv": retropoc,
    "portfolio.csv": portfolio,
    "ABC01.000001.XFR": "site_transfer",
    "X0042_DCOL_0000000001.txt": "register_reads",
    "confirmations.CFR": "uklink_cfr",
    "nem12.csv": "nem12",
    "nem13.csv": "nem13",
    "payroll.aba": "aba",
    "payroll.ach": "nacha",
    "readings.SMRT": "gas_smrt",
}
RED = "FFFFC7CE"


@cache
def example(name):
    """Its codec, and its bytes."""
    if not isinstance(flow := EXAMPLES[name], str):
        return flow.CODEC, (GOOD / name).read_bytes()
    (spec,) = load(ROOT / f"examples/specs/{flow}.flow")
    return compile_flow(spec).CODEC, (OTHER / name).read_bytes()


def marked(codec, data, folder, name, form="xlsx"):
    folder.mkdir(exist_ok=True)
    (folder / name).write_bytes(data)
    with Flows(codecs={"only": lambda: codec}).open(str(folder / name)) as file:
        return mark_file(file, form, Destination(str(folder / f"mend.{form}")), False, False).path


def rows(path, sheet):
    return [list(row) for row in openpyxl.load_workbook(path)[sheet].values][1:]


def put(path, sheet, **cells):
    def change(book):
        for cell, value in cells.items():
            book[sheet][cell] = value

    edit(path, change)


def refusal(codec, path, **options):
    with pytest.raises(BuildError) as caught:
        build(codec, path, f"{path.parent}/out/", **options)
    assert not (path.parent / "out").exists()
    return str(caught.value)


def rebuilt(codec, path, **options):
    return build(codec, path, f"{path.parent}/out/", **options).path.read_bytes()


def smu_book(tmp_path, lines, change=lambda data: data):
    path = flow_file(tmp_path, "SMU", lines)
    path.write_bytes(change(path.read_bytes()))
    return mark_faults(path, tmp_path / "mend.xlsx").path


def sound_smu(tmp_path, lines):
    return flow_file(tmp_path / "sound", "SMU", lines).read_bytes()


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_sound_file_of_any_flow_comes_back_as_its_writer_makes_it(name, tmp_path):
    codec, data = example(name)
    file = codec.loads(data)
    due = codec.dumps(file.header, file.records, trailer=file.trailer)
    assert rebuilt(codec, marked(codec, data, tmp_path, name)) == due


def damaged(data, dice):
    lines = data.splitlines(keepends=True)
    at, where = dice.randrange(len(lines)), dice.randrange(len(data))
    match dice.randrange(7):
        case 0:
            return data[:where]
        case 1:
            del lines[at]
        case 2:
            lines.insert(dice.randrange(len(lines) + 1), lines[at])
        case 3:
            lines.insert(dice.randrange(len(lines)), lines.pop(at))
        case _:
            new = dice.choice([b"", b" ", b".", b",", b'"', b"x", b"7", b"-", b"/", b"\x81"])
            return data[:where] + new + data[where + dice.randrange(2) :]
    return b"".join(lines)


@pytest.mark.parametrize("name", EXAMPLES)
def test_no_error_goes_away_unmended_and_no_value_changes(name, tmp_path, rounds=5):
    (codec, sound), dice = example(name), random.Random(name)
    for turn in range(rounds):
        data = damaged(sound, dice)
        found = [group.first for group in codec.check(io.BytesIO(data), name=name).groups]
        try:
            tables = marked(codec, data, tmp_path / str(turn), name, "csv")
            again = rebuilt(codec, tables)
        except (BuildError, FlowError):
            assert any(f.severity is Severity.ERROR or f.code == "title" for f in found), data
        else:
            assert Severity.ERROR not in [finding.severity for finding in found], data
            assert codec.loads(again).records == codec.loads(data).records, data


def test_a_bad_cell_is_red_explained_listed_and_has_its_drop_down(cli, tmp_path):
    path = flow_file(tmp_path, "SMU", [S01, changed(S03, at2='"X"')])
    out = tmp_path / "mend.xlsx"
    done = cli("convert", path, "--to", "xlsx", "--mend", "--out", out)
    assert (done.code, done.out.splitlines()[0]) == (
        0,
        f"Wrote {out}: 4 lines, with 1 error marked",
    )
    book, words = openpyxl.load_workbook(out), 'DCC_SERVICE_FLAG "X" is not one of A, S or W'
    sheet = book["S03"]
    assert [cell.value for cell in sheet[2]] == [3, words, "1045820366", "X", "2016-03-10"]
    assert [cell.coordinate for cell in sheet[2] if cell.fill.fgColor.rgb == RED] == ["B2", "D2"]
    assert sheet["D2"].comment.text == words
    assert ("S03, cell D2", words) in book["Read me"].values
    lists = [v for v in sheet.data_validations.dataValidation if v.type == "list"]
    assert [str(each.sqref) for each in lists] == ["D2:D1048576"]
    assert cli("build", "smu", out, "--out", f"{tmp_path}/out/").code == 1
    put(out, "S03", D2="A")
    assert cli("build", "smu", out, "--out", f"{tmp_path}/out/").code == 0
    assert (tmp_path / "out" / path.name).read_bytes() == sound_smu(tmp_path, [S01, S03])


@pytest.mark.parametrize(
    "line", [S03 + ",surplus", S03.replace('"A"', '"A'), S03.replace("S03", "S3"), "=1+1"]
)
def test_a_line_that_fits_no_columns_is_mended_whole_and_keeps_its_place(line, tmp_path):
    path = smu_book(tmp_path, [S01, line, S01])
    assert [(row[0], row[2]) for row in rows(path, "Other lines")] == [(3, line)]
    assert "Other lines" in refusal(smu.CODEC, path)
    put(path, "Other lines", C2=S03)
    assert rebuilt(smu.CODEC, path) == sound_smu(tmp_path, [S01, S03, S01])


def test_a_broken_header_is_mended_as_a_line(tmp_path):
    path = smu_book(tmp_path, [S03], lambda data: data.replace(b"090000,", b"090000,,", 1))
    assert len(refusal(smu.CODEC, path).splitlines()) == 1
    put(path, "Other lines", C2='"A00","SOG","SMU",20240304,090000,000001')
    assert rebuilt(smu.CODEC, path) == sound_smu(tmp_path, [S03])


def test_a_second_trailer_and_what_follows_it_are_kept_and_refused(tmp_path):
    path = smu_book(tmp_path, [S01], lambda data: data + f'{S03}\n"Z99",2\n'.encode())
    assert [(row[0], row[2]) for row in rows(path, "Z99")] == [(3, "1"), (5, "2")]
    errors = refusal(smu.CODEC, path)
    assert "a file has one Z99" in errors
    assert "S03 stands after the trailer" in errors
    edit(path, lambda book: book["Z99"].delete_rows(2))
    assert rebuilt(smu.CODEC, path) == sound_smu(tmp_path, [S01, S03])


def test_a_second_file_after_the_first_is_kept(tmp_path):
    path = smu_book(tmp_path, [S03], lambda data: data * 2)
    kept = [row[2] for row in rows(path, "Other lines")]
    assert kept == sound_smu(tmp_path, [S03]).decode().splitlines()


@pytest.mark.parametrize("recount", [False, True])
def test_a_cut_file_gets_no_fresh_trailer(recount, tmp_path):
    path = smu_book(tmp_path, [S01, S03], lambda data: data.rpartition(b'"Z99"')[0])
    assert "may have been cut off" in refusal(smu.CODEC, path, recount=recount)


@pytest.mark.parametrize("count", [b"3", b"", b"two"])
def test_a_wrong_count_is_made_right_only_when_asked(count, tmp_path):
    path = smu_book(tmp_path, [S01, S03], lambda data: data.replace(b'"Z99",2', b'"Z99",' + count))
    assert "RECORD_COUNT" in refusal(smu.CODEC, path)
    assert rebuilt(smu.CODEC, path, recount=True) == sound_smu(tmp_path, [S01, S03])


def test_a_changed_amount_does_not_change_the_totals_unasked(tmp_path):
    codec, data = example("payroll.aba")
    path = marked(codec, data, tmp_path, "payroll.aba")
    name = codec.schema.details[0].name
    headings = next(openpyxl.load_workbook(path)[name].values)
    column = next(at for at, text in enumerate(headings, 1) if text.startswith("AMOUNT"))
    edit(path, lambda book: book[name].cell(2, column, "0.01"))
    assert "--recount" in refusal(codec, path)
    built = build(codec, path, f"{tmp_path}/out/", recount=True)
    assert "is now" in built.warnings[0]
    assert codec.check(built.path).ok


def test_a_fault_that_build_would_forgive_gets_a_sign_of_doubt(tmp_path):
    path = smu_book(tmp_path, [changed(S03, at2='"Active"')])
    assert rows(path, "S03")[0][3] == "Active ?"
    assert "cell D2" in refusal(smu.CODEC, path)


def test_neither_a_missing_date_nor_a_contradicted_name_is_put_right_unasked(tmp_path):
    path = smu_book(
        tmp_path, [], lambda data: data.replace(b"20240304,090000,000001", b",1,000009")
    )
    errors = refusal(smu.CODEC, path)
    assert "CREATION_DATE is mandatory" in errors
    assert "GENERATION_NUMBER" in errors


def test_the_children_of_a_deleted_parent_do_not_pass_to_another(cli, tmp_path):
    spec, file = nested(tmp_path)
    path = mark_faults(file, tmp_path / "mend.xlsx", specs=[spec]).path
    command = ["build", spec, path, "--recount", "--out", f"{tmp_path}/out/"]
    assert cli(*command).code == 0
    assert (tmp_path / "out" / file.name).read_text("utf-8") == NESTED_FILE
    edit(path, lambda book: book["Site"].delete_rows(3))
    done = cli(*command, "--force")
    assert done.code == 1
    assert "parent_line is 13, but by its source_line the row stands under" in done.out


def test_redaction_leaves_out_sensitive_cells_and_lines_that_may_hold_one(cli, tmp_path):
    spec, file = nested(tmp_path)
    file.write_text(NESTED_FILE.replace("SI,-South,#N/A,,", "SI,-South,#N/A,,,quiet"), "utf-8")
    command = ["convert", file, "--spec", spec, "--to", "csv", "--mend", "--out"]
    assert "holds sensitive fields" in cli(*command, tmp_path / "open").err
    assert cli(*command, tmp_path / "shut", "--redact").code == 0
    shown, hidden = (
        "".join(path.read_text("utf-8") for path in (tmp_path / folder).iterdir())
        for folder in ("open", "shut")
    )
    assert [("hush" in text, "quiet" in text) for text in (shown, hidden)] == [
        (True, True),
        (False, False),
    ]


def test_a_line_is_mended_in_its_own_separator_and_order_of_columns(tmp_path, codec_of):
    codec = codec_of(
        'flow T version "1" {\n headings\n layout { R 0..* }\n}\n'
        "record R {\n ONE M T 5\n TWO M T 5\n}\n"
    ).CODEC
    path = marked(codec, b"TWO;ONE\nb;a\nd;c;x\n", tmp_path, "t.csv")
    put(path, "Other lines", C2="d;c")
    assert rebuilt(codec, path) == b"ONE,TWO\na,b\nc,d\n"
    path = marked(codec, b"d;c\nTWO;ONE\nb;a\n", tmp_path / "above", "t.csv")
    assert "may be no record" in refusal(codec, path)
    put(path, "Other lines", C2="d;c")
    assert rebuilt(codec, path) == b"ONE,TWO\nc,d\na,b\n"


def test_a_filler_among_the_records_is_kept_and_refused(tmp_path):
    codec, data = example("payroll.ach")
    lines = data.splitlines(keepends=True)
    path = marked(codec, b"".join([*lines[:2], b"9" * 94 + b"\n", *lines[2:]]), tmp_path, "a.ach")
    assert "the line is a filler" in refusal(codec, path)


def test_rows_past_the_end_of_a_sheet_go_on_in_another(tmp_path, monkeypatch):
    monkeypatch.setattr(books, "LAST_ROW", 2)
    lines = [changed(S03, at1=mprn) for mprn in range(1, 6)]
    path = smu_book(tmp_path, lines)
    assert len(rows(path, "S03 (3)")) == 1
    assert rebuilt(smu.CODEC, path) == sound_smu(tmp_path, lines)


def test_a_file_with_no_lines_of_its_flow_leaves_no_output(cli, tmp_path):
    (path := tmp_path / "SOG02.PN000001.SMU").write_bytes(b"%PDF-1.7")
    done = cli("convert", path, "--flow", "smu", "--to", "xlsx", "--mend", "--out", tmp_path / "m")
    assert (done.code, list(tmp_path.iterdir())) == (1, [path])
    assert "a PDF document" in done.out
