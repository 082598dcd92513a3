import openpyxl
import pytest

from gasflows import retropoc
from samples import FLOWS, ROOT, clean, clean_path, codec
from sheets import edit, nested


@pytest.fixture
def template(cli, tmp_path):
    def make(flow):
        assert cli("template", flow, "--out", tmp_path / "t.xlsx").code == 0
        return tmp_path / "t.xlsx"

    return make


def fill(sheet, rows):
    headings = [cell.value.removesuffix(" *") for cell in sheet[1]]
    for row in rows:
        sheet.append([row.get(heading) for heading in headings])


def choices(book, sheet, cell):
    (rule,) = (rule for rule in book[sheet].data_validations.dataValidation if cell in rule)
    lists, cells = rule.formula1.replace("'", "").split("!")
    return [cell.value for (cell,) in book[lists][cells]], rule.errorStyle


def test_a_template_has_a_sheet_for_each_record_with_all_that_its_filler_needs(template):
    book = openpyxl.load_workbook(template("smu"))
    records = ["A00", "S01", "S02", "S03", "Z99"]
    assert book.sheetnames == ["Read me", "File name", *records, "Code lists"]
    sheet = book["S03"]
    assert [cell.value for cell in sheet[1]] == [
        "MPRN *",
        "DCC_SERVICE_FLAG",
        "DCC_SERVICE_FLAG_EFD",
    ]
    assert {column.number_format for column in sheet.column_dimensions.values()} == {"@"}
    assert "The meter point reference number." in sheet["A1"].comment.text
    assert "S: Suspended" in sheet["B1"].comment.text
    assert choices(book, "S03", "B9999") == (["A", "S", "W"], None)
    assert choices(book, "S01", "D2")[1] == "warning"


@pytest.mark.parametrize("flow", FLOWS)
def test_a_filled_template_builds_and_no_column_has_lost_its_prompt(cli, template, tmp_path, flow):
    schema, source = codec(flow).CODEC.schema, clean_path(flow)

    def copy_the_file(book):
        for line in codec(flow).scan(source):
            if kind := schema.records.get(line.kind):
                sheet = book[kind.name]
                assert len(sheet.data_validations.dataValidation) == len(kind.values)
                fill(sheet, [dict(zip((f.name for f in kind.fields), line.fields, strict=True))])
        if schema.naming:
            fill(book["File name"], [{"SHORT_CODE": "XXX", "NUMBER": "1", "STEM": "ESP0000001"}])

    edit(template(flow), copy_the_file)
    result = cli("build", flow, tmp_path / "t.xlsx", "--out", tmp_path)
    assert (result.code, "warning" in result.out) == (0, False), result.out
    assert (tmp_path / source.name).read_bytes() == clean(flow)


def test_the_guide_says_which_records_come_once(template):
    texts = [row[0] or "" for row in openpyxl.load_workbook(template("psa"))["Read me"].values]
    assert texts[texts.index("Sheet PS1") + 1].startswith("One row.")
    assert texts[texts.index("Sheet MP1") + 1].startswith("A row for each")


def test_a_template_filled_in_and_saved_by_libreoffice_builds(cli, tmp_path):
    saved = ROOT / "tests" / "tools" / "workbooks" / "retropoc-filled-in-libreoffice.xlsx"
    assert cli("build", "retropoc", saved, "--out", tmp_path).code == 0
    first, second = retropoc.read(tmp_path / "RETROPOC.XXX.Test03.csv").records
    assert (first.meter_serial_number, first.meter_read_index) == ("00123456789012", "00412")
    assert (str(first.correction_factor), str(first.read_date)) == ("1.022640", "2019-09-23")
    assert (second.meter_serial_number, second.meter_model) == ("1E5", "=1+1")


def test_children_are_tied_to_their_parents_by_number(cli, template, tmp_path):
    spec, _ = nested(tmp_path)

    def two_sites(book):
        fill(book["File name"], [{"NUMBER": "1"}])
        fill(book["Site"], [{"_source_line": "1", "NAME": "A"}, {"_source_line": "2", "NAME": "B"}])
        fill(
            book["Meter"],
            [{"parent_line": "2", "SERIAL": "8"}, {"parent_line": "1", "SERIAL": "9"}],
        )
        fill(book["Lone"], [{"source_line": "3"}])

    edit(template(spec), two_sites)
    cli("build", spec, tmp_path / "t.xlsx", "--out", tmp_path)
    lines = (tmp_path / "N001.txt").read_text().splitlines()
    assert lines[1:] == ["SI,A,,,", "ME,9,,,", "SI,B,,,", "ME,8,,,", "LO", "TR,2,"]


def test_a_specs_text_stays_text_however_long(template, tmp_path):
    codes = [f"C{number}" for number in range(300)]
    spec = tmp_path / "wordy.flow"
    spec.write_text(
        'flow W version "1" { layout { R 0..* } }\n'
        f'enum Many {{ X = "=1+1" "=2+2", {", ".join(codes)} }}\n'
        f"record R {{\n## <r>=3+3 {'🔥 word ' * 200}</r>\n{'NAME' * 20} O T 4 in Many }}",
        "utf-8",
    )
    book = openpyxl.load_workbook(template(spec))
    assert choices(book, "R", "A2")[0] == ["=1+1", *codes]
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}


def test_a_template_is_replaced_only_by_force(cli, template):
    path = template("smr")
    assert cli("template", "smr", "--out", path).code == 2
    assert cli("template", "smr", "--out", path, "--force").code == 0
    assert "did you mean smr?" in cli("template", "smrr", "--out", path).err
