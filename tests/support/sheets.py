"""A nested flow with every kind of value, and workbooks made as people's programs make them."""

import zipfile

import openpyxl

NESTED = """
flow NEST version "1" {
    layout {
        HD 1
        any order {
            Site 0..* {
                any order {
                    Meter 0..* {
                        Note 0..*
                    }
                    Visit 0..*
                }
            }
            Lone 0..*
        }
        TR 1
    }
}
filename "N" NUMBER ".txt" {
    NUMBER  M N 3  padded
}
open enum State { LI "Live"  CA "Capped" }
record HD {
    TYPE  M T 2  = "HD"
    MADE  M M 14
}
record Site {
    TYPE         M T 2   = "SI"
    NAME         M T 20
    RECORD       O T 5
    SOURCE_LINE  O N 3
    SECRET       O T 9   sensitive

    require unique NAME
}
record Meter {
    TYPE    M T 2    = "ME"
    SERIAL  M N 20
    RATE    O N 22 8  signed
    SHARE   O N 3 3
    STATE   O T 6    in State
}
record Note {
    TYPE  M T 2   = "NO"
    TEXT  O T 60
}
record Visit {
    TYPE   M T 2  = "VI"
    DAY    O D 8
    AT     O M 6
    STAMP  O M 12
}
record Lone {
    TYPE  M T 2  = "LO"
}
record TR {
    TYPE    M T 2  = "TR"
    METERS  M N 5  = count(Meter)
    SIGNED  O T 9
}
"""

NESTED_FILE = """\
HD,20240229235959
LO
SI,North,=1+1,7,hush
VI,18991231,000000,190002280101
ME,12345678901234567890,-12345678901234.12345678,.125,Live
NO,'=already guarded
NO, @spaced 
NO,
VI,99991231,235959,999912312359
ME,999999999999999,0.00000001,.500,LI
NO,"<r>a, ""b"" & é_x0041_ x005F_</r>"
LO
SI,-South,#N/A,,
ME,0,1.250,,
ME,1,100,,
TR,4,me
"""  # noqa: W291


def nested(folder):
    """The paths of the spec and of a file in the prescribed form."""
    spec, file = folder / "nest.flow", folder / "N007.txt"
    spec.write_text(NESTED, "utf-8")
    file.write_bytes(NESTED_FILE.encode())
    return spec, file


def workbook(path, sheets, change=None):
    """A cell that is a pair is a value and its number format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row, cells in enumerate(rows, 1):
            for column, cell in enumerate(cells, 1):
                written = sheet.cell(row, column, cell[0] if isinstance(cell, tuple) else cell)
                if isinstance(cell, tuple):
                    written.number_format = cell[1]
    if change:
        change(book)
    book.save(path)
    return path


def edit(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)


def rewrite(path, part, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = change(parts[part])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
