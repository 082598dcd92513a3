"""One slip in a spec is one short message, on the line that has it."""

import pytest

from flowcodec_gen import SpecError, load

SPEC = """\
flow DEMO version "1" {
    quote text
    layout {
        P01 1..*
        P02 0..*
    }
    separator "|"
}

enum Status {
    LI "Live"
    CA "Capped"
}

record P01 {
    TYPE M T 3 = "P01"
    POINT M N 10
    NOTE O T 40
    STATUS O T 2 in Status
    require NOTE when STATUS = "LI"
    OPENED O D 8
}

record P02 {
    TYPE M T 3 = "P02"
    LAST O T 40
}
"""
FIELD, CONSTANT, RULE = "NOTE O T 40", '= "P01"', 'require NOTE when STATUS = "LI"'

SLIPS = [
    (FIELD, "NOTE T 40", 18, "NOTE lacks its OPT (M, O or C)"),
    (FIELD, "NOTE O 40", 18, "NOTE lacks its DOM"),
    (FIELD, "NOTE M 40", 18, "or its OPT"),
    (FIELD, "NOTE O T", 18, "NOTE lacks its LNG"),
    (FIELD, "NOTE O", 18, "a field is its name, OPT, DOM and LNG"),
    (FIELD, "NOTE O T(40)", 18, "write T 40"),
    (FIELD, "NOTE O N 10,2", 18, "not a comma: write 10 2"),
    (FIELD, "NOTE O N 10.2", 18, "write 10 2"),
    (FIELD, "NOTE O T 40,", 18, "no comma comes between fields"),
    (FIELD, "NOTE O T 40;", 18, "leave the ; out"),
    (FIELD, "MY NOTE O T 40", 18, "only letters, digits and _"),
    (FIELD, "24HR O T 40", 18, "starts with a letter"),
    (FIELD, "NOTE O T 40 The note of the clerk", 18, "a description goes in a ## comment"),
    (FIELD, "NOTE O T 40 // Why", 18, "a comment starts with #"),
    (FIELD, "NOTE O T 40 KEY", 18, "did you mean key?"),
    (FIELD, "NOTE O T 40 in (A, B)", 18, "codes go in a list of their own"),
    (FIELD, "NOTE O N 4 in 1-10", 18, "`in 1..99`"),
    (FIELD, "NOTE O T 40 like [A-Z]+", 18, "a pattern is written as"),
    (CONSTANT, "= P01", 16, 'write "P01"'),
    (CONSTANT, "= 'P01'", 16, "double quotes"),
    (CONSTANT, '"P01"', 16, "a constant needs ="),
    (RULE, "require NOTE if STATUS", 20, "starts with `when`"),
    (RULE, 'require STATUS == "LI"', 20, "a single ="),
    (RULE, 'require STATUS <> "LI"', 20, "write !="),
    (RULE, 'require STATUS is "LI"', 20, "there is no `is`"),
    (RULE, "require STATUS = LI", 20, "text goes in quotes"),
    (RULE, "require STATUS in (LI, CA)", 20, 'write "LI"'),
    (RULE, 'require STATUS in "LI"', 20, "in brackets"),
    (RULE, "require NOTE && STATUS", 20, "`and` and `or`"),
    (RULE, "require not NOTE", 20, "write `no NAME`"),
    (RULE, "require NOTE when (STATUS", 20, "a ( is not closed"),
    (RULE, "require NOTE when", 20, "the line ends too soon"),
    (RULE, "require unique NOTE when STATUS", 20, "with no `when`"),
    (RULE, "unique NOTE", 20, "write `require unique`"),
    (FIELD, "NOTE O D 6 as DDMMYY", 18, 'written as `as "DDMMYY" from 1970`'),
    (FIELD, "NOTE O T 40 at 21-60", 18, "`at 21..30`"),
    (FIELD, "NOTE O T 40 fill 0", 18, 'write it as `fill "0"`'),
    (FIELD, "NOTE O T 40 none 0", 18, 'write it as `none "NULL"`'),
    (FIELD, "NOTE O T 40 sign POINT", 18, "`sign of AMOUNT`"),
    (FIELD, "NOTE O T 40 times *", 18, "`times 1..*`"),
    (FIELD, "reserved T 40", 18, "write it as `reserved 6`"),
    (FIELD, "NOTE O N 9 = POINT % 10", 18, "write `mod`"),
    (FIELD, "NOTE O N 9 = count(*)", 18, "write `count` alone"),
    (FIELD, "NOTE O N 9 = abs(POINT", 18, "a ( is not closed"),
    (FIELD, "NOTE O N 9 = sum P02.LAST", 18, "goes in brackets"),
    (FIELD, "NOTE O N 9 = count(P02 when LAST)", 18, "starts with `where`"),
    ("quote text", "block 10", 2, '`block 10 fill "9"`'),
    ("quote text", "encoding Latin1", 2, '`encoding "Latin-1"`'),
    ("quote text", 'dates "DDMMYY"', 2, '`dates as "DDMMYY" from 1970`'),
    ("quote text", "fixed width", 2, "`fixed 94`"),
    ("enum Status {", "type Money M N 10 2\nenum Status {", 10, "with no OPT"),
    ("require", "requre", 20, "did you mean require?"),
    ("P01 1..*", "P01", 4, "occurrences follow its name"),
    ("P01 1..*", "P01 1..n", 4, "`*` or a number"),
    ('LI "Live"', "LI - Live", 11, 'a code is written as `LI "Live"`'),
    ("record P01 {", "record P01", 15, "a record starts as `record P01 {`"),
    ("record P01 {", "Record P01 {", 15, "did you mean record?"),
    ('version "1"', "version 1", 1, 'flow NAME version "1.0"'),
    ('separator "|"', "separator |", 7, 'write it as `separator "|"`'),
    ("D 8\n}", "D 8", 15, "record P01 is not closed: a } is missing above line 23"),
    ('"Capped"\n}', '"Capped"', 10, "enum Status is not closed"),
    ('"|"\n}', '"|"', 1, "a brace of flow DEMO is not closed"),
    ("0..*\n    }", "0..*", 3, "a brace of the layout is not closed"),
    ("LAST O T 40\n}", "LAST O T 40", 24, "record P02 is not closed"),
    ("D 8\n}", "D 8\n}\n}", 23, "one too many"),
    (FIELD, "NOTE\xa0O T 40", 18, "(no-break space); type an ordinary space"),
    (FIELD, "NOTE O T 40\u200b", 18, "(zero width space); delete it"),
    (FIELD, "NOTE O N 4 in 1\u202610", 18, "(horizontal ellipsis); type .. in"),
    (FIELD, "NOTE O N 4 signed in \u20131..9", 18, "(en dash); type - in"),
    (FIELD, "NOT\xc9 O T 40", 18, "only the letters A to Z"),
    (CONSTANT, "= \u201cP01\u201d", 16, '(left double quotation mark); type " in'),
    (CONSTANT, '= "P01\u201d', 16, '(right double quotation mark); type " in'),
    (RULE, "require POINT \u2265 5", 20, "type >= in"),
]


@pytest.mark.parametrize(("right", "wrong", "line", "words"), SLIPS)
def test_a_slip_is_named(tmp_path, right, wrong, line, words):
    (tmp_path / "t.flow").write_text(SPEC.replace(right, wrong, 1), "utf-8")
    with pytest.raises(SpecError) as raised:
        load(tmp_path / "t.flow")
    (problem,) = raised.value.problems
    assert words in problem.message
    assert (problem.place.line, len(problem.message) < 140) == (line, True)
