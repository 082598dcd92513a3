"""Word documents that are sound, whatever their kind and wherever their links lead."""

import zipfile

import pytest

from flowcodec_tools.jobs.importing.job import draft_spec

WORD = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PLAIN = "application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"


def paragraph(text):
    note = '<w:footnoteReference w:id="7"/>' * (text == "REASON")
    return f"<w:p><w:r><w:t>{text}</w:t>{note}</w:r></w:p>"


def document(path, edits):
    def links(*pairs):
        each = (f'<Relationship Type="{RELATIONS}/{kind}" Target="{to}"/>' for kind, to in pairs)
        return f"<Relationships>{''.join(each)}</Relationships>"

    rows = [["Field name", "OPT", "DOM", "LNG", "Description"], ["REASON", "M", "T", "2", "Why."]]
    cells = ("".join(f"<w:tc>{paragraph(text)}</w:tc>" for text in row) for row in rows)
    table = "".join(f"<w:tr>{row}</w:tr>" for row in cells)
    body = f"<w:body><w:tbl>{table}</w:tbl></w:body>"
    note = f'<w:footnote w:id="7">{paragraph("Only on Sundays.")}</w:footnote>'
    parts = {
        "[Content_Types].xml": f'<Types><Override ContentType="{PLAIN}"/></Types>',
        "_rels/.rels": links(("officeDocument", "word/document.xml")),
        "word/document.xml": f'<w:document xmlns:w="{WORD}">{body}</w:document>',
        "word/_rels/document.xml.rels": links(("image", "a.png"), ("footnotes", "notes.xml")),
        "word/notes.xml": f'<w:footnotes xmlns:w="{WORD}">{note}</w:footnotes>',
        "word/a.png": "",
    }
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            for old, new in edits.items():
                name, text = name.replace(old, new), text.replace(old, new)
            archive.writestr(name, text)
    return path


KINDS = {
    "a link to a bookmark": {'"a.png"': '"#top"'},
    "a lost picture": {'"a.png"': '"../NULL"'},
    "macros": {PLAIN: "application/vnd.ms-word.document.macroEnabled.main+xml"},
    "a template": {"document.main": "template.main"},
    "another main part": {"document.xml": "document2.xml"},
    "links from the top, in another case": {'"notes.xml"': '"/Word/Notes.xml"'},
    "strict": {
        WORD: "http://purl.oclc.org/ooxml/wordprocessingml/main",
        RELATIONS: "http://purl.oclc.org/ooxml/officeDocument/relationships",
    },
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_sound_document_gives_its_tables_and_footnotes(tmp_path, kind):
    draft = draft_spec(document(tmp_path / "a", KINDS[kind]), "a")
    assert [f"{f.name} {f.opt} {f.sizes}" for f in draft.records[0].fields] == ["REASON M T 2"]
    assert "Only on Sundays." in str(draft.notes)


@pytest.mark.parametrize(
    ("edits", "reason"),
    [
        ({"w:body": "w:other"}, "is damaged, and cannot be read (its text is missing)"),
        ({"word/a.png": "xl/workbook.bin", "word/": "xl/"}, "(.xlsb); save it as .xlsx"),
    ],
)
def test_what_cannot_be_read_is_named(cli, tmp_path, edits, reason):
    result = cli("import", document(tmp_path / "a", edits), "--out", tmp_path / "a.flow")
    assert (result.code, reason in result.err) == (2, True)
