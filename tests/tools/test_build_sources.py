"""What `build` must know of the file that its input was converted from."""

import json
import shutil

import pytest

from gasflows import smu
from samples import clean, clean_path
from sheets import edit, rewrite

FORMS = ["jsonl", "csv", "xlsx"]
TEST = "SOG02.TC000001.SMU"


@pytest.fixture
def convert(cli, tmp_path, monkeypatch):
    """Converts a sound file that has this name."""
    monkeypatch.chdir(tmp_path)

    def run(name, form, *more, flow="smu", out="t"):
        if name != "-":
            (tmp_path / name).write_bytes(clean(flow))
        result = cli("convert", name, "--to", form, "--out", out, *more, stdin=clean(flow))
        assert result.code == 0
        return tmp_path / out

    return run


@pytest.fixture
def build(cli, tmp_path):
    """Gives the result, and the names of what was built."""

    def run(source, *more, flow="smu", stdin=b""):
        result = cli("build", flow, source, "--out", f"{tmp_path}/built/", *more, stdin=stdin)
        return result, [path.name for path in tmp_path.glob("built/*")]

    return run


def asks_for_usage(outcome):
    result, names = outcome
    return (result.code, names) == (1, []) and "add --set USAGE=VALUE" in result.out


def drop_properties(book):
    book.custom_doc_props.props = []


@pytest.mark.parametrize(
    ("name", "form"),
    [
        *(("SOG02.TC000001 (1).SMU", form) for form in FORMS),
        ("SOG02.TC000001(2).SMU", "csv"),
        ("SOG02.TC000001 - Copy (2).SMU", "csv"),
        ("SOG02.TC000001 copy 2.SMU", "csv"),
        ("Copy of SOG02.TC000001.SMU", "csv"),
    ],
)
def test_a_copy_of_a_test_file_is_built_as_a_test_file(convert, build, name, form):
    assert build(convert(name, form, out=f"{name}.jsonl" if form == "jsonl" else "t"))[1] == [TEST]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", ["-", "from Monday.smu"])
def test_a_part_that_convert_never_knew_is_asked_for(convert, build, name, form):
    tables = convert(name, form)
    assert asks_for_usage(build(tables))
    assert build(tables, "--set", "USAGE=T", "--set", "PROCESSING=C")[1] == [TEST]


@pytest.mark.parametrize("name", [TEST, "SOG02.PN000001.SMU"])
def test_json_lines_keep_it_under_another_name_or_none(convert, build, name):
    lines = convert(name, "jsonl").read_bytes()
    assert (b'"source file"' in lines) == (name == TEST)
    assert build("-", stdin=lines)[1] == [name]


def test_tables_that_are_parted_from_their_source_have_lost_it(convert, build):
    folder, book = convert(TEST, "csv"), convert(TEST, "xlsx", out="t.xlsx")
    header = ["--set", "ORIGINATOR_ID=SOG", "--set", "GENERATION_NUMBER=1"]
    assert asks_for_usage(build(folder / "S01.csv", *header))
    (folder / "source.json").unlink()
    assert asks_for_usage(build(folder))
    edit(book, drop_properties)
    assert asks_for_usage(build(book))


def test_a_workbook_that_is_saved_as_strict_keeps_it(convert, build):
    book = convert(TEST, "xlsx")
    rewrite(book, "_rels/.rels", lambda xml: xml.replace(b"custom-properties", b"customProperties"))
    assert build("-", stdin=book.read_bytes())[1] == [TEST]


def test_a_live_file_that_is_renamed_as_a_test_is_neither_by_chance(convert, build):
    assert asks_for_usage(build(convert("SOG02.PC000001.SMU", "xlsx", out=f"{TEST}.xlsx")))


def test_a_part_that_may_be_empty_is_asked_for_too(convert, build):
    tables = convert("meters.csv", "csv", flow="retropoc")
    parts = ["--set", "SHORT_CODE=XXX", "--set", "NUMBER=1"]
    assert asks_for_usage(build(tables, *parts, flow="retropoc"))
    assert build(tables, *parts, "--set", "USAGE=", flow="retropoc")[1] == ["RETROPOC.XXX.01.csv"]


def test_a_path_of_its_own_needs_no_name(cli, convert, tmp_path):
    assert cli("build", "smu", convert("-", "jsonl"), "--out", TEST).code == 0
    assert (tmp_path / TEST).read_bytes() == clean("smu")


@pytest.mark.parametrize("form", FORMS)
def test_a_redacted_input_is_warned_of(convert, build, form):
    result, _ = build(convert("a.csv", form, "--redact", flow="portfolio"), flow="portfolio")
    assert (result.code, result.out.count("redacted by `convert --redact`")) == (0, 1)


def test_even_after_a_sensitive_value_is_typed_in(convert, build):
    def type_in(book):
        book["Row"].cell(2, [cell.value for cell in book["Row"][1]].index("surname") + 1, "Ash")

    book = convert("a.csv", "xlsx", "--redact", flow="portfolio", out="t.xlsx")
    edit(book, type_in)
    assert "it was redacted" in build(book, flow="portfolio")[0].out


def test_even_where_nothing_says_so_as_in_the_first_release(convert, build, tmp_path):
    folder = convert("a.csv", "csv", "--redact", flow="portfolio")
    (folder / "source.json").write_text(json.dumps({"name": "a.csv", "guarded": True}))
    assert "it seems redacted" in build(folder, flow="portfolio")[0].out
    shutil.rmtree(tmp_path / "built")
    assert "it seems redacted" in build(folder / "Row.csv", flow="portfolio")[0].out


def test_but_not_where_nothing_was_taken_out(convert, build):
    typed = b"METER_POINT_REFERENCE,SURNAME\n1,\n"
    for result, _ in (
        build(convert(clean_path("smu").name, "csv", "--redact")),
        build("-", flow="portfolio", stdin=typed),
    ):
        assert (result.code, "redacted" in result.out) == (0, False)


def test_the_name_outlasts_a_frame_and_is_no_field(convert, build):
    import polars

    lines = convert(TEST, "jsonl")
    header = json.loads(lines.read_text().partition("\n")[0])
    assert smu.A00.from_mapping(header) == smu.loads(clean("smu")).header
    polars.read_ndjson(lines).write_csv("again.csv")
    assert build("again.csv")[1] == [TEST]
