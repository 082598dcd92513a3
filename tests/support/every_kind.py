"""Specs that have what the gas flows lack, for the tests of frames, compare and summary."""

TABLE = """
flow KINDS version "1" {
    separator "," or ";"
    headings
    layout { Row 0..* }
}
enum Colour { R "Red" also "Red"  G "Green" }
record Row {
    NAME     O T 20
    ID       M N 6      key  padded
    SEEN     O M 14     volatile
    AMOUNT   O N 8 3    signed
    SHARE    O N 2 2
    BIG      O N 18
    BIGGER   O N 38
    HUGE     O N 50 5   signed
    READING  O N 5      digits
    DAY      O D 8
    AT       O M 6      padding optional
    STAMP    O M 12
    COLOUR   O T 3      in Colour
    SELF     O T 5
    SECRET   O T 8      sensitive
}
"""

NESTED = """
flow NEST version "1" {
    layout {
        HDR 1
        SITE 0..* {
            METER 0..* { NOTE 0..* }
            OWNER 1
            NOTE 0..*
        }
        END 1
    }
}
record HDR   { KIND M T 3 = "HDR"    AREA M T 5 }
record SITE  { KIND M T 4 = "SITE"   ID M N 3 key   TOWN O T 10 }
record METER { KIND M T 5 = "METER"  ID M N 3 key   USED O N 5 2 }
record NOTE  { KIND M T 4 = "NOTE"   SOURCE_LINE O T 10 }
record OWNER { KIND M T 5 = "OWNER"  NAME O T 10 }
record END   { KIND M T 3 = "END"    COUNT M N 5 = count   SITES M N 5 = count(SITE) }
"""

COLUMNS = [line.split()[0] for line in TABLE.split("record Row {")[1].splitlines()[1:-1]]


def table(*rows, columns=COLUMNS, separator=",", newline="\n"):
    """A file of TABLE, from the text of each row's cells by name."""
    lines = [columns, *([str(row.get(name, "")) for name in columns] for row in rows)]
    return "".join(separator.join(cells) + newline for cells in lines).encode()


def nested(body, area="NE"):
    """A file of NESTED, from its detail lines with spaces between them."""
    lines = body.split()
    sites = sum(line.startswith("SIT") for line in lines)
    return "\n".join([f"HDR,{area}", *lines, f"END,{len(lines)},{sites}", ""]).encode()
