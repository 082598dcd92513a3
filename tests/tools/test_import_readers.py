import subprocess
import sys
import zipfile
from functools import partial

import pytest
from docx.oxml import OxmlElement
from fpdf import FPDF
from PIL import Image

import documents
from documents import FILLERS, HEADINGS
from flowcodec_gen import load
from flowcodec_tools.jobs.importing import readers
from flowcodec_tools.jobs.importing.job import draft_spec

KINDS = {
    "text": (documents.text, "line 19"),
    "markdown": (documents.markdown, "line 22"),
    "html": (documents.html, "line 24"),
    "word": (documents.word, "table 3, row 3"),
    "workbook": (documents.workbook, "sheet Format, row 19"),
    "ruled": (documents.pdf, "page 1"),
    "unruled": (partial(documents.pdf, borders_layout="NONE"), "page 1"),
    "underlined": (
        partial(documents.pdf, borders_layout="HORIZONTAL_LINES", v_align="T"),
        "page 1",
    ),
    "inner rules": (partial(documents.pdf, borders_layout="INTERNAL", line_height=4), "page 1"),
    "by lines": (documents.pdf_by_lines, "page 1"),
}
SMALL = [
    [
        HEADINGS,
        ["A", "O", "T", "1", "0", "First"],
        ["B", "", "T", "2", "0", "Second"],
        ["C", "M", "T", "3", "0", "Third"],
    ]
]


def fields(path):
    made = draft_spec(path, "demo")
    return [f"{f.name} {f.opt} {f.sizes}" for f in made.records[0].fields], str(made.notes)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_document_gives_the_same_spec(cli, tmp_path, kind):
    build, place = KINDS[kind]
    build(tmp_path / "document")
    result = cli("import", tmp_path / "document", "--out", tmp_path / "a.flow")
    (flow,) = load(tmp_path / "a.flow")
    ((slot,),) = flow.layout
    assert (flow.name, flow.version, flow.header.name) == ("GOV", "2.1", "A00")
    assert (slot.record.identifier, slot.least, slot.most) == ("G10", 1, 500)
    assert [(f.name, f.option, f.kind.domain, f.kind.length) for f in slot.record.fields] == [
        ("TRANSACTION_TYPE", "M", "T", 3),
        ("STATE", "C", "T", 3),
        *((name, "O", "N", 7) for name in FILLERS),
        ("LAST_VISIT", "O", "D", 8),
    ]
    assert {(f.kind.places, f.doc) for f in slot.record.fields[2:-1]} == {
        (3, "As the gauge showed it.")
    }
    assert [(m.code, m.label) for m in flow.enums[0].members] == [
        (f"S{n}", f"State number {n}") for n in range(1, 13)
    ]
    assert flow.trailer.fields[1].counts == "*"
    assert f"{place}: G10.STATE: it is conditional" in result.out
    assert "total" not in result.out


def tracked(run, change):
    wrapper = OxmlElement(f"w:{change}")
    run._r.addprevious(wrapper)
    wrapper.append(run._r)


def test_tracked_changes_in_word_are_read_as_accepted(tmp_path):
    def edit(document):
        table = document.tables[0]
        paragraph = table.cell(1, 1).paragraphs[0]
        tracked(paragraph.runs[0], "del")
        tracked(paragraph.add_run("M"), "ins")
        paragraph = table.cell(3, 3).paragraphs[0]
        paragraph.runs[0].font.strike = True
        paragraph.add_run("12")
        paragraph.add_run("1").font.superscript = True
        table.rows[2]._tr.get_or_add_trPr().append(OxmlElement("w:del"))

    documents.word(tmp_path / "a", SMALL, edit)
    found, notes = fields(tmp_path / "a")
    assert found == ["A M T 1", "C M T 12"]
    assert 'deleted "O" and inserted "M"' in notes and "a row is left out" in notes


def test_merged_cells_in_word(tmp_path):
    def edit(document):
        table = document.tables[0]
        table.cell(1, 1).merge(table.cell(2, 1))
        more, total = table.add_row().cells, table.add_row().cells
        more[5].text = "Values: X, Y"
        for at in range(5):
            table.cell(3, at).merge(more[at])
        total[0].merge(total[2]).text = "Total"
        total[3].text = "7"

    documents.word(tmp_path / "a", SMALL, edit)
    found, notes = fields(tmp_path / "a")
    assert found == ["A O T 1", "B O T 2", "C M T 3"]
    assert "OPT" not in notes and "the printed total is 7, but the lengths add up to 6" in notes
    assert draft_spec(tmp_path / "a", "a").records[0].fields[2].codes.members == ("X", "Y")


def test_a_table_within_a_cell_of_word_is_its_list(tmp_path):
    def edit(document):
        cell = document.tables[0].cell(1, 5)
        cell.text = "Values:"
        for row, words in zip(cell.add_table(2, 2).rows, ["X Ex", "Y Why"], strict=True):
            row.cells[0].text, row.cells[1].text = words.split()

    documents.word(tmp_path / "a", SMALL, edit)
    assert 'enum A { X "Ex"  Y "Why" }' in draft_spec(tmp_path / "a", "a").text


def test_merged_struck_and_distant_cells_in_a_workbook(tmp_path):
    def edit(book, sheet):
        sheet.merge_range(1, 2, 2, 2, "M")
        sheet.write_rich_string(3, 3, book.add_format({"font_strikeout": True}), "T", "N")
        sheet.write(50_000, 16_000, "far")

    documents.workbook(tmp_path / "a", SMALL, edit)
    found, notes = fields(tmp_path / "a")
    assert found == ["A M T 1", "B M T 2", "C M N 3"]
    assert 'deleted "T"' in notes


def test_merged_struck_and_nested_cells_in_html(tmp_path):
    (tmp_path / "a").write_text(
        "<table><tr><th rowspan=2>Name<th colspan=3>Format<th rowspan=2>Notes"
        "<tr><th>OPT<th>DOM<th>LNG"
        "<tr><td>A<td rowspan=2><del>O</del><ins>M</ins><td>T<td>1<td>Values:"
        "<table><tr><td>X<td><p>Ex</p><tr><td>Y<td>&lt;b&gt;</table>"
        "<!-- <tr><td>OLD<td>M<td>T<td>1 --><tr><td><b>B</b><td>N<td>2"
        "<tr><td colspan=3>Total<td>4</table>"
    )
    found, notes = fields(tmp_path / "a")
    assert found == ["A M T 1", "B M N 2"]
    assert 'deleted "O"' in notes and "total is 4" in notes
    assert 'enum A { X "Ex"  Y "<b>" }' in draft_spec(tmp_path / "a", "a").text


def test_spans_in_html_cannot_make_an_endless_table(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(readers.html_tables, "_MOST_CELLS", 100)
    (tmp_path / "a").write_text("<table><tr><td colspan=60 rowspan=9>A<tr><tr></table>")
    assert "100 cells" in cli("import", tmp_path / "a", "--out", tmp_path / "a.flow").err


def test_the_marks_of_markdown_are_no_part_of_a_name(tmp_path):
    rows = [HEADINGS, ["[A](#a)", "*M*", "`T`", "**1**", "0", ""]]
    documents.markdown(tmp_path / "a", [rows])
    assert fields(tmp_path / "a")[0] == ["A M T 1"]


@pytest.mark.parametrize("border", ["1", "0", "TB"])
def test_struck_text_in_a_pdf_is_left_out_and_a_row_may_lack_its_rules(tmp_path, border):
    rows = ["A|--M--|T|~~8~~10|0|", "~~OLD~~|~~M~~|~~T~~|~~5~~|~~0~~|", "B|O|N|2|0|"]
    pages = FPDF()
    pages.add_page()
    pages.set_font("Helvetica", size=8)
    for number, row in enumerate([HEADINGS, *(row.split("|") for row in rows)]):
        for at, cell in enumerate(row):
            sides = {"1": "LRTB", "0": ""}.get(border, "LRTB" if number % 2 else "TB")
            sides += ("L" * (at == 0) + "R" * (at == 5)) * bool(sides)
            pages.cell(documents.WIDTHS[at], 6, cell, border=sides or 0, markdown=True)
        pages.ln()
    pages.output(tmp_path / "a")
    found, notes = fields(tmp_path / "a")
    assert found == ["A M T 10", "B O N 2"]
    assert '"8"' in notes and '"OLD"' in notes


def test_a_name_that_a_narrow_column_breaks_anywhere_is_made_whole(tmp_path):
    names = ["TRANSACTION_REFERENCE", "THOROUGHFARE", "DCC SERVICE FLAG"]
    rows = [HEADINGS, *([name, "M", "T", "1", "0", ""] for name in names)]
    documents.pdf(tmp_path / "a", [rows], widths=[1, 1, 1, 1, 1, 6])
    found, notes = fields(tmp_path / "a")
    assert found == [f"{name.replace(' ', '_')} M T 1" for name in names]
    assert "THOROUGHFARE: the name is broken" in notes


def picture(path, text=False, password=None):
    pages = FPDF()
    if password:
        pages.set_encryption(owner_password=password, user_password=password)
    pages.add_page()
    pages.image(Image.new("L", (8, 8)))
    if text:
        pages.add_page()
        pages.set_font("Helvetica")
        with pages.table() as table:
            for row in SMALL[0]:
                table.row(row)
    pages.output(path)


def test_a_page_that_is_a_picture_is_pointed_out(tmp_path):
    picture(tmp_path / "a", text=True)
    assert str(draft_spec(tmp_path / "a", "a").notes[0]).startswith(
        "page 1: this page is a picture"
    )


def cut(build):
    def build_cut(path):
        build(path, SMALL)
        path.write_bytes(path.read_bytes()[:900])

    return build_cut


def archive(name, data):
    def build(path):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as zipped:
            zipped.writestr(name, data)

    return build


def holding(data):
    return lambda path: path.write_bytes(data)


REFUSALS = [
    (holding(b""), "has no table of fields"),
    (holding(b"Only prose.\n\nName\tAge\nAnn\t3\n"), "has no table of fields"),
    (holding(b"\x89PNG\r\n\x1a\n\0\0"), "is not Word"),
    (holding(b"\xd0\xcf\x11\xe0"), "is an old Word or Excel file"),
    (holding(b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le")), "is encrypted"),
    (holding(b"x" * 60_000), "longer than the limit of 50,000 characters (line 1)"),
    (holding(b"x" * (2 << 20)), "larger than the limit"),
    (holding(b"a\n" * 1001), "rows and paragraphs"),
    (archive("word/document.xml", b" " * (2 << 20)), "unpacks to more than"),
    (archive("word/document.xml", b"<"), "is damaged"),
    (archive("notes.txt", b""), "is a zip archive"),
    (cut(documents.word), "is damaged"),
    (cut(documents.workbook), "is damaged"),
    (cut(documents.pdf), "is damaged"),
    (picture, "probably a scan"),
    (partial(picture, text=True, password="secret"), "is encrypted"),
    (lambda path: None, "No such file"),
]


@pytest.mark.parametrize(("build", "reason"), REFUSALS)
def test_a_refusal_is_one_line_and_writes_nothing(cli, tmp_path, monkeypatch, build, reason):
    monkeypatch.setattr(readers, "LARGEST_FILE", 1 << 20)
    monkeypatch.setattr(readers, "LARGEST_UNPACKED", 1 << 20)
    monkeypatch.setattr(readers, "MOST_BLOCKS", 1000)
    build(tmp_path / "document")
    result = cli("import", tmp_path / "document", "--out", tmp_path / "a.flow")
    assert (result.code, result.err.count("\n")) == (2, 1)
    assert reason in result.err
    assert {path.name for path in tmp_path.iterdir()} <= {"document"}


def test_text_needs_no_extra_and_word_says_which_it_needs(tmp_path):
    documents.markdown(tmp_path / "a.md", SMALL)
    documents.word(tmp_path / "a.docx", SMALL)
    program = (
        "import sys; sys.modules.update(docx=None, pdfplumber=None, openpyxl=None)\n"
        "from flowcodec_tools.cli import run\n"
        "print([run(['import', f'a.{kind}', '--out', f'{kind}.flow']) for kind in ('md', 'docx')])"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout.endswith("[0, 2]\n")
    assert 'pip install "flowcodec[documents]"' in done.stderr
