"""One invented format document, in each of the kinds that `import` reads."""

import docx
import xlsxwriter
from fpdf import FPDF

HEADINGS = ["RECORD/FIELD NAME", "OPT", "DOM", "LNG", "DEC", "DESCRIPTION"]
WIDTHS = [44, 13, 13, 13, 13, 70]
STATES = "VALUES: " + " ".join(f"S{n} - State number {n};" for n in range(1, 13))
FILLERS = [f"PRESSURE_AT_THE_OUTLET_OF_STREAM_{n}_IN_BAR" for n in range(1, 31)]

PARTS = [
    "Governor visits (.GOV)",
    "Version: 2.1",
    [
        ["Level", "Record Name", "Occurrence", "Optionality"],
        ["1", "HD_A00_HEADER", "1", "M"],
        ["1", "RT_G10_GOVERNOR", "Up to 500", "M"],
        ["1", "TR_Z99_TRAILER", "1", "M"],
    ],
    "HD_A00_HEADER",
    [HEADINGS, ["TRANSACTION_TYPE", "M", "T", "3", "0", "VALUE: A00"]],
    "RT_G10_GOVERNOR",
    [
        HEADINGS,
        ["TRANSACTION_TYPE", "M", "T", "3", "0", "What the line is. VALUE: G10"],
        ["STATE", "C", "T", "3", "0", f"How the governor was found on the day. {STATES}"],
        *([name, "O", "N", "7", "3", "As the gauge showed it."] for name in FILLERS),
        ["LAST VISIT", "O", "D", "8", "0", ""],
        ["Total", "", "", "224", "", ""],
    ],
    "TR_Z99_TRAILER",
    [
        HEADINGS,
        ["TRANSACTION_TYPE", "M", "T", "3", "0", "VALUE: Z99"],
        ["RECORD_COUNT", "M", "N", "10", "0", "Excludes the header and trailer."],
    ],
]


def tabbed(parts):
    return "\n\n".join(
        part if isinstance(part, str) else "\n".join(map("\t".join, part)) for part in parts
    )


def code(made):
    """A draft's text on one line, without its comments."""
    lines = (line for line in made.text.split("\n") if not line.lstrip().startswith("#"))
    return " ".join(" ".join(lines).split())


def notes_on(made, subject):
    return " ".join(str(note) for note in made.notes if f"{subject}: " in note.text)


def text(path, parts=PARTS):
    path.write_text(tabbed(parts), "utf-16")


def markdown(path, parts=PARTS):
    def table(rows):
        rows = [rows[0], ["---"] * len(rows[0]), *rows[1:]]
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)

    blocks = (f"## **{part}**" if isinstance(part, str) else table(part) for part in parts)
    path.write_text("\n\n".join(blocks).replace("_", r"\_"), "utf-8")


def html(path, parts=PARTS):
    def table(rows):
        cells = ("".join(f"<td><p>{cell}</p></td>" for cell in row) for row in rows)
        return "<table>\n" + "".join(f'<tr class="a">{row}</tr>\n' for row in cells) + "</table>"

    blocks = (f"## {part}" if isinstance(part, str) else table(part) for part in parts)
    path.write_text("\n\n".join(blocks), "utf-8")


def word(path, parts=PARTS, edit=lambda document: None):
    document = docx.Document()
    for part in parts:
        if isinstance(part, str):
            document.add_heading(part)
            continue
        table = document.add_table(0, len(part[0]))
        for row in part:
            for cell, words in zip(table.add_row().cells, row, strict=True):
                cell.text = words
    edit(document)
    document.save(path)


def workbook(path, parts=PARTS, edit=lambda book, sheet: None):
    with xlsxwriter.Workbook(path, {"strings_to_numbers": True}) as book:
        sheet, at = book.add_worksheet("Format"), 0
        for part in parts:
            for row in [[part]] if isinstance(part, str) else part:
                sheet.write_row(at, 1, row)
                at += 1
            at += 1
        edit(book, sheet)


class Pages(FPDF):
    def header(self):
        self.set_font("Helvetica", size=8)
        self.cell(0, 8, "Governor visits, for approval", new_x="LMARGIN", new_y="NEXT")

    def footer(self):
        self.text(100, 290, str(self.page_no()))


def pdf(path, parts=PARTS, widths=WIDTHS, **style):
    """Drawn cell by cell. Unless `style` says otherwise, ruled and centred on each row."""
    pages = Pages()
    pages.add_page()
    for part in parts:
        pages.set_font("Helvetica", "B" if isinstance(part, str) else "", 8)
        if isinstance(part, str):
            pages.cell(0, 10, part, new_x="LMARGIN", new_y="NEXT")
            continue
        with pages.table(col_widths=widths if len(part[0]) == 6 else None, **style) as table:
            for row in part:
                table.row(row)
    pages.output(path)


def pdf_by_lines(path, parts=PARTS):
    """Unruled and drawn line by line, with rows cut by pages and no headings repeated."""
    pages = Pages()
    pages.add_page()
    pages.set_font("Helvetica", size=8)
    for part in parts:
        for row in [[part]] if isinstance(part, str) else part:
            widths = WIDTHS if len(row) == 6 else [44] * len(row)
            cells = [
                pages.multi_cell(width, 4, cell, dry_run=True, output="LINES")
                for width, cell in zip(widths, row, strict=True)
            ]
            for at in range(max(map(len, cells))):
                for width, lines in zip(widths, cells, strict=True):
                    pages.cell(width, 4, "".join(lines[at : at + 1]))
                pages.ln(4)
        pages.ln(6)
    pages.output(path)
