"""Workbooks as other programs store them, through `build` and `import`."""

import datetime
import zipfile

import pytest
import xlsxwriter

from sheets import rewrite, workbook

SPEC = """
flow V version "1" { layout { R 0..* } }
record R { KEY M N 1  DAY O D 8  AT O M 6  STAMP O M 14  NOTE O T 20 }
"""
FIELDS = ["KEY", "DAY", "AT", "STAMP", "NOTE"]
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def book(tmp_path):
    """Makes a workbook whose cell B2, of one field, is stored as given."""

    def make(field, cell='t="s"><v>2</v>', shown_as="General", text="Gate locked"):
        path = tmp_path / "in.xlsx"
        with xlsxwriter.Workbook(path) as made:
            sheet = made.add_worksheet("R")
            sheet.write_row(0, 0, ["KEY", field])
            sheet.write(1, 0, 1)
            sheet.write(1, 1, "?", made.add_format({"num_format": shown_as, "bold": True}))
        rewrite(path, SHEET, lambda xml: xml.replace(b't="s"><v>2</v>', cell.encode()))
        rewrite(path, "xl/sharedStrings.xml", lambda xml: xml.replace(b">?<", f">{text}<".encode()))
        return path

    return make


@pytest.fixture
def build(cli, tmp_path):
    """Gives the exit code, what is said, and the last line's values."""
    spec, out = tmp_path / "v.flow", tmp_path / "out.txt"
    spec.write_text(SPEC)

    def run(path):
        result = cli("build", spec, path, "--out", out)
        texts = [] if result.code else out.read_text("utf-8").splitlines()[-1].split(",")
        return result.code, result.out + result.err, dict(zip(FIELDS, texts, strict=False))

    return run


@pytest.mark.parametrize(
    ("field", "stored", "shown_as", "text"),
    [
        ("AT", "10:59:59.99999999999840", "hh:mm:ss", "110000"),
        ("AT", "1899-12-30T09:15:00", "hh:mm:ss", "091500"),
        ("AT", "1899-12-31T09:15:00.000Z", "hh:mm:ss", "091500"),
        ("AT", "PT9H15M0S", "[h]:mm:ss", "091500"),
        ("AT", "PT9H14M59.99999999S", "[h]:mm:ss", "091500"),
        ("DAY", "2019-10-01", "General", "20191001"),
        ("DAY", "1850-01-02", "dd/mm/yyyy", "18500102"),
        ("DAY", "2019-09-30T23:59:59.9999997", "dd/mm/yyyy", "20191001"),
        ("STAMP", "2019-10-01T10:59:59.9999998", "dd/mm/yyyy hh:mm", "20191001110000"),
    ],
)
def test_a_moment_that_is_spelt_out_is_read_as_shown(book, build, field, stored, shown_as, text):
    code, said, values = build(book(field, f't="d"><v>{stored}</v>', shown_as))
    assert (code, values.get(field)) == (0, text), said


@pytest.mark.parametrize(
    ("field", "stored", "fault"),
    [
        ("DAY", "1899-12-30", "a zero, but no date"),
        ("STAMP", "1899-12-31T00:00:00", "a zero, but no date"),
        ("DAY", "2019-02-30", "no real day"),
        ("DAY", "2019-10-01T00:00:00+01:00", "time zone"),
        ("AT", "PT25H0M0S", "is a duration"),
        ("AT", "-PT1H", "is a duration"),
    ],
)
def test_one_that_is_no_date_or_time_is_a_fault(book, build, field, stored, fault):
    code, said, _ = build(book(field, f't="d"><v>{stored}</v>', "dd/mm/yyyy"))
    assert (code, f"cell B2: {field}" in said, fault in said) == (1, True, True), said


def test_the_case_of_a_parts_name_does_not_count(book, build, tmp_path):
    with zipfile.ZipFile(book("NOTE")) as old, zipfile.ZipFile(tmp_path / "a.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name.upper(), old.read(name))
    assert build(tmp_path / "a.xlsx")[2]["NOTE"] == "Gate locked"


@pytest.mark.parametrize("cell", [b'<c r="A2" s="">', b'<c r="A2" t="">', b'<c r="">'])
def test_an_empty_attribute_is_an_absent_one(book, build, cell):
    path = book("NOTE")
    rewrite(path, SHEET, lambda xml: xml.replace(b'<c r="A2">', cell))
    assert build(path)[2]["KEY"] == "1"


@pytest.mark.parametrize(
    "cell",
    ['t="s"><v>2</v>', 't="str"><v>{}</v>', 't="inlineStr"><is><t>{}</t></is>'],
)
def test_two_escapes_may_make_one_character(book, build, cell):
    text = "_xD83D__xDE00_ _x005F_x0041_"
    assert build(book("NOTE", cell.format(text), text=text))[2]["NOTE"] == "\U0001f600 _x0041_"


def test_half_a_character_is_a_fault(book, build):
    code, said, _ = build(book("NOTE", text="_xD83D_"))
    assert (code, "U+D83D" in said) == (1, True)


@pytest.mark.parametrize("cell", ["><f>1+1</f><v>0</v>", 't="str"><f>1+1</f><v></v>'])
def test_the_advice_on_a_placeholder_is_to_calculate_afresh(book, build, cell):
    code, said, _ = build(book("NOTE", cell))
    assert (code, "not been calculated" in said, "Ctrl+Shift+F9" in said) == (1, True, True)


def test_a_placeholder_that_libreoffice_may_have_kept_is_warned_of(book, build):
    path = book("NOTE", "><f>1+1</f><v>0</v>")
    rewrite(path, "xl/workbook.xml", lambda xml: xml.replace(b' fullCalcOnLoad="1"', b""))
    rewrite(path, "xl/workbook.xml", lambda xml: xml.replace(b'appName="xl"', b'appName="Calc"'))
    code, said, _ = build(path)
    assert (code, "cell B2: NOTE is a formula that gives 0, or was never" in said) == (0, True)


def test_every_cell_of_an_array_formula_has_a_placeholder(build, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as made:
        sheet = made.add_worksheet("R")
        sheet.write(0, 0, "KEY")
        sheet.write_array_formula("A2:A3", "{=ROW(A2:A3)}", None, 2)
        sheet.write(3, 0, 0)
    code, said, _ = build(tmp_path / "a.xlsx")
    assert (code, said.count("  error  "), "cell A3: KEY is a formula" in said) == (1, 1, True)


def test_import_reads_cells_as_the_sheet_shows_them(cli, tmp_path):
    fields = [
        ["Field name", "OPT", "DOM", "LNG", "DEC", "Description"],
        ["REASON", "M", "T", 4, 0, (datetime.datetime(2019, 10, 1), "dd/mm/yyyy")],
        ["RATE", "O", "N", 4, 0, (0.05, "0%")],
    ]
    codes = [["Code", "Description"], [(1, "00"), "Routine"], [(2, '"R"00'), True]]
    path = workbook(tmp_path / "a.xlsx", {"P01": fields, "REASON": codes})
    result = cli("import", path, "--out", tmp_path / "a.flow")
    draft = (tmp_path / "a.flow").read_text("utf-8")
    assert result.code == 0
    assert 'enum Reason { 01 "Routine"  R02 "TRUE" }' in draft
    assert "## 2019-10-01\n" in draft
    assert 'sheet P01, row 3: a cell is read without its format, "0%"' in result.out
