"""For each kind of change, two specs that differ by just that, and what it must break."""

from typing import NamedTuple

NESTED = """
flow DEMO version "1" {
    quote text
    layout {
        A00 1
        P01 1..* {
            C01 0..3
            D01 1
        }
        Z99 1
    }
}
enum Status { LI "Live"  CA "Capped" }
open enum Maker { AC "Acme"  BO "Bolt" }
record A00 {
    KIND     M T 3 = "A00"
    CREATED  M D 8
}
record P01 {
    KIND     M T 3 = "P01"
    MPRN     M N 10
    STATUS   O T 2 in Status
    MAKER    O T 4 in Maker
    START    O D 8
    FINISH   O D 8
    FACTOR   O N 6 3
}
record C01 {
    KIND     M T 3 = "C01"
    NOTE     O T 40
}
record D01 {
    KIND     M T 3 = "D01"
    DIALS    M N 2
}
record Z99 {
    KIND     M T 3 = "Z99"
    TOTAL    M N 10 = count
}
"""

TABLE = """
flow LIST version "1" {
    headings
    layout { Row 0..* }
}
record Row {
    MPRN    M N 10
    START   O D 8
    FINISH  O D 8
    TOWN    O T 20
}
"""

FIXED = """
flow PAY version "1" {
    fixed
    layout { Pay 1..* Total 1 }
}
record Pay {
    KIND    M T 1 = "P"
    AMOUNT  M N 7 2 implied
    DUE     O D 6 as "DDMMYY" from 2000
    NAME    M T 8
    reserved 2
}
record Total {
    KIND    M T 1 = "T"
    PAID    M N 9 2 implied = sum(Pay.AMOUNT)
}
"""

NOTE = "NOTE     O T 40"
FACTOR = "FACTOR   O N 6 3"
DATES = "START    O D 8\n    FINISH   O D 8"
NAME = 'filename SENDER ".csv" { SENDER M T 3 }\n'
E01 = 'record E01 { KIND M T 3 = "E01" }\n'


def edited(spec, *texts):
    """Each text, which must be there once, is replaced by the next."""
    for old, new in zip(texts[::2], texts[1::2], strict=True):
        assert spec.count(old) == 1, old
        spec = spec.replace(old, new)
    return spec


class Example(NamedTuple):
    id: str
    breaks: str
    old: str
    new: str
    silent: bool = False

    def reverse(self, kind, breaks):
        return Example(kind, breaks, self.new, self.old, self.silent)


def of(kind, breaks, *texts, base=NESTED, more="", silent=False):
    return Example(kind, breaks, base, edited(base, *texts) + more, silent)


def both(kind, breaks, back, back_breaks, *texts, **options):
    example = of(kind, breaks, *texts, **options)
    return [example, example.reverse(back, back_breaks)]


B, F, A = "backward", "forward", "api"
BF, BA, FA, BFA = f"{B} {F}", f"{B} {A}", f"{F} {A}", f"{B} {F} {A}"
FLAT = edited(NESTED, "{\n            C01 0..3\n            D01 1\n        }", "C01 0..3")
LIKE = edited(NESTED, NOTE, f"{NOTE} like [A-Z]{{3}}")
RANGE = edited(NESTED, "DIALS    M N 2", "DIALS    M N 2 in 2..8")
RULE = edited(NESTED, FACTOR, f'{FACTOR}\n require START when STATUS = "LI"')
IGNORED = edited(NESTED, NOTE, f"{NOTE}\n X O T 1 in L ignored") + "enum L { Y }"
TWICE = edited(NESTED, "D01 1\n", "D01 1 { C01 0..1 } } E01 0..1 { D01 1 { C01 0..1 }\n") + E01
FULL = edited(FIXED, "fixed", "fixed 24", "AMOUNT)", "AMOUNT)\n reserved 14")
LIST = edited(NESTED, NOTE, "NOTE O N 3 times 2..4")
UNVARIED = edited(NESTED, "D01 1\n", "D01 1 Big 0..1\n") + (
    'record Big when NOTE = "X" { KIND M T 3 = "C01"  NOTE O T 40 }'
)

PLAINEST = [
    *both("optional-field-added", BF, "field-removed", BFA, NOTE, f"{NOTE}\n SEEN O D 8"),
    of("mandatory-field-added", BFA, FACTOR, f"SEEN M T 1\n {FACTOR}"),
    of("fields-swapped", BF, DATES, "FINISH O D 8\n START O D 8", silent=True),
    of("field-moved", BF, "    MPRN     M N 10\n", "", FACTOR, f"{FACTOR}\n MPRN M N 10"),
    *both("ignored-field-added", F, "ignored-field-removed", B, NOTE, f"{NOTE}\n X O D 8 ignored"),
    *both("field-ignored", FA, "field-kept", B, NOTE, f"{NOTE} ignored"),
    of("field-renamed", A, "NOTE ", "REMARK "),
    of("type-changed", BFA, "DIALS    M N 2", "DIALS M D 8"),
    *both("text-lengthened", F, "text-shortened", B, "T 40", "T 60"),
    *both("number-lengthened", F, "number-shortened", B, "MPRN     M N 10", "MPRN M N 12"),
    of("decimals-changed", BF, "N 6 3", "N 6 4"),
    of("range-changed", BF, "2..8", "3..9", base=RANGE),
    of("sign-changed", F, FACTOR, f"{FACTOR} signed"),
    of("padding-changed", B, "DIALS    M N 2", "DIALS M N 2 padded"),
    of("length-changed", BF, "reserved 2", "reserved 3", base=FIXED),
    of("notation-changed", BF, "DDMMYY", "YYMMDD", base=FIXED, silent=True),
    of("list-changed", BF, "2..4", "3..5", base=LIST),
    of("fill-changed", BF, "M T 8", "M T 8 right", base=FIXED, silent=True),
    of(
        "marker-changed",
        BF,
        '"NIL"',
        '"NONE"',
        base=edited(NESTED, "START    O D 8", 'START O D 8 none "NIL"'),
    ),
    of("absence-changed", F, FACTOR, f"{FACTOR} may be absent"),
    of("formula-changed", BF, "sum(", "max(", base=FIXED),
    of("framing-changed", BF, "quote text", "fixed", "N 6 3", "N 7 3"),
    of("trimming-changed", F, "fixed", "fixed trim allowed", base=FIXED),
    of("line-ends-changed", "", "quote text", "quote text newline CRLF"),
    of("blocks-changed", F, "fixed 24", 'fixed 24 block 10 fill "9"', base=FULL),
    of("encoding-changed", BF, "quote text", 'quote text encoding "Latin-1"', silent=True),
    of("pattern-changed", BF, "[A-Z]{3}", "[A-Z]{2} [0-9]", base=LIKE),
    of("constant-changed", BF, '"1"\n', '"2"\n', base=edited(NESTED, NOTE, 'V M T 1 = "1"')),
    of("identifier-changed", BF, '"C01"', '"C02"'),
    *both("made-mandatory", BA, "made-optional", FA, NOTE, "NOTE M T 40"),
    of("condition-changed", "", NOTE, "NOTE C T 40"),
    of("count-changed", BF, "= count", "= count(C01)"),
    of("other-headings-changed", F, "T 20", 'T 20 also "CITY"', base=TABLE),
    of("sensitive-changed", "", NOTE, f"{NOTE} sensitive"),
    of("mark-changed", "", NOTE, f"{NOTE} volatile"),
    *both("code-added", FA, "code-removed", BA, '"Capped"', '"Capped" DE "Dead"'),
    *both("open-code-added", "", "open-code-removed", A, '"Bolt"', '"Bolt" CO "Cog"'),
    of("code-changed", BF, "CA ", "CP "),
    of("member-renamed", A, "Capped", "Caped"),
    of("spellings-changed", F, '"Capped"', '"Capped" also "CAP"'),
    *both("list-opened", FA, "list-closed", BA, "enum Status", "open enum Status"),
    of("list-renamed", A, "enum Status", "enum State", "in Status", "in State"),
    *both("rule-added", B, "rule-removed", F, FACTOR, f"{FACTOR}\n require START or FINISH"),
    of("rule-changed", BF, 'when STATUS = "LI"', 'when STATUS = "CA"', base=RULE),
    of("unique-changed", B, FACTOR, f"{FACTOR}\n require unique MPRN"),
    *both("optional-record-added", FA, "record-removed", BA, "D01 1\n", "D01 1 E01 0..1", more=E01),
    of("mandatory-record-added", BFA, "D01 1\n", "D01 1 E01 1", more=E01),
    of("record-renamed", A, "P01 1..*", "Point 1..*", "record P01", "record Point"),
    of("record-moved", BFA, "C01 0..3", "", "Z99 1\n", "C01 0..3 Z99 1\n"),
    *both("maximum-raised", F, "maximum-lowered", B, "0..3", "0..5"),
    *both("minimum-raised", B, "minimum-lowered", F, "P01 1..*", "P01 2..*"),
    of("order-changed", BF, "C01 0..3", "", "D01 1\n", "D01 1 C01 0..3"),
    of("quoting-changed", B, "quote text", "").reverse("quoting-changed", B),
    of("separator-changed", BF, "quote text", 'quote text separator "|"'),
    of("closing-separator-changed", BF, "quote text", 'quote text separator "," closing'),
    of("headings-changed", F, "headings", "", base=TABLE).reverse("headings-changed", F),
    of("characters-changed", B, "quote text", "quote text characters [A-Z0-9]"),
    *both("file-name-added", "", "file-name-removed", A, more=NAME),
    of("file-name-changed", "", ".csv", ".txt", base=NESTED + NAME),
    of("name-part-changed", "", "SENDER M T 3", "SENDER M T 4", base=NESTED + NAME),
    of("flow-renamed", "", "DEMO", "TRIAL"),
    of("version-changed", "", 'version "1"', 'version "2"'),
    of("parameter-changed", "", "quote text", "quote text parameter GO_LIVE D 8"),
    of("numbering-changed", "", "quote text", "quote text numbering P01.MPRN rising"),
    of("advice-changed", "", "quote text", "quote text advise 10 records"),
    of("documentation-changed", "", NOTE, f"## Anything.\n {NOTE}"),
    of("rearranged", "", 'LI "Live"  CA "Capped"', 'CA "Capped"  LI "Live"'),
]
"""What the reference page says of each kind must hold of these."""

WITH_ANOTHER = [
    of("role-changed", BFA, "A00 1\n", "A00 0..1\n"),
    of(
        "class-renamed", A, "E01 0..1 { D01 1 { C01 0..1", "E01 0..1 { D01 1 { C01 1..1", base=TWICE
    ),
    of("class-renamed", A, NOTE, f"{NOTE}\n SEEN O T 1 in File", more="enum File { Y }"),
    of(
        "variant-changed",
        BFA,
        " Big 0..1",
        "",
        "record Big",
        "record Big is C01",
        'KIND M T 3 = "C01"  NOTE O T 40',
        "NOTE O T 40 at 2",
        base=UNVARIED,
    ),
    of("list-removed", A, "\n X O T 1 in L ignored", "", base=IGNORED),
]
"""Likewise for the kinds that only ever follow from a change of another kind."""

OTHERS = [
    of("field-renamed", BFA, "TOWN", "CITY", base=TABLE),
    of("field-renamed", FA, "TOWN    O T 20", 'CITY O T 20 also "TOWN"', base=TABLE),
    of("field-renamed", A, "MPRN ", "M_P_R_N ", base=TABLE),
    of("field-renamed", "", "NOTE ", "Note "),
    of(
        "fields-swapped",
        BF,
        "START ",
        "LAST ",
        "FINISH ",
        "START ",
        "LAST ",
        "FINISH ",
        base=TABLE,
        silent=True,
    ),
    of(
        "fields-swapped",
        BF,
        "STATUS   O T 2 in Status",
        "FACTOR O N 6 3",
        FACTOR,
        "STATUS O T 2 in Status",
    ),
    of("mandatory-field-added", BF, NOTE, f'{NOTE}\n V M T 1 = "1"'),
    of("field-kept", BA, " ignored", "", base=edited(NESTED, NOTE, "NOTE M T 40 ignored")),
    of("type-changed", BFA, "MPRN     M N 10", "MPRN M N 10 digits", silent=True),
    *both("type-changed", FA, "type-changed", BA, "DIALS    M N 2", "DIALS M N 4 2"),
    *both("type-changed", FA, "type-changed", BA, "T 2 in Status", "T 2"),
    of("text-lengthened", "", "T 2 in Status", "T 5 in Status"),
    of("text-lengthened", F, "T 4 in Maker", "T 5 in Maker"),
    of("text-shortened", "", "T 40", "T 3", base=LIKE),
    of("number-lengthened", F, "TOTAL    M N 10", "TOTAL M N 12"),
    *both("decimals-changed", F, "decimals-changed", B, "N 6 3", "N 7 4"),
    *both("range-changed", F, "range-changed", B, "2..8", "1..8", base=RANGE),
    of("range-changed", "", "in 2..8", "in (2, 3, 4, 5, 6, 7, 8)", base=RANGE),
    of("range-changed", B, "CREATED  M D 8", "CREATED M D 8 in *..today"),
    of("padding-changed", "", "DIALS    M N 2", "DIALS M N 2 padded padding optional"),
    *both("pattern-changed", F, "pattern-changed", B, "[A-Z]{3}", "[A-Z0-9]{2,3}", base=LIKE),
    of("pattern-changed", "", "[A-Z]{3}", "[A-MN-Z] [A-Z]{2}", base=LIKE),
    of("notation-changed", BF, "7 2 implied", "7 2", base=FIXED),
    of(
        "decimals-changed",
        BF,
        "7 2 implied",
        "7 1 implied",
        base=edited(FIXED, " = sum(Pay.AMOUNT)", ""),
        silent=True,
    ),
    of("notation-changed", BF, "from 2000", "from 1950", base=FIXED, silent=True),
    of("formula-changed", F + " " + A, " = sum(Pay.AMOUNT)", "", base=FIXED),
    of("list-changed", F, "2..4", "2..6", base=LIST),
    of("line-ends-changed", F, "fixed 24", "fixed 24 newline LF or none", base=FULL),
    of("quoting-changed", BF, "quote text", "quote all"),
    of("quoting-changed", F, "quote text", "quote text optional"),
    of("made-mandatory", A, "START    O", "START M", base=edited(RULE, ' when STATUS = "LI"', "")),
    of("code-changed", BF, "BO ", "BT ", silent=True),
    of("rule-added", "", FACTOR, f"{FACTOR}\n expect START"),
    of(
        "rule-added",
        "",
        '"LI"\n}',
        '"LI"\n require START or FINISH when STATUS = "LI" }',
        base=RULE,
    ),
    of("rule-added", B, FACTOR, f"{FACTOR}\n require FINISH >= START"),
    of("rule-added", B, FACTOR, f"{FACTOR}\n require count(C01) <= 2"),
    of("rule-added", B, NOTE, f'{NOTE}\n require NOTE when P01.STATUS = "CA"'),
    *both(
        "rule-changed", F, "rule-changed", B, "require START", "require START or FINISH", base=RULE
    ),
    *both("rule-changed", F, "rule-changed", B, "require START", "expect START", base=RULE),
    of("rule-changed", "", 'STATUS = "LI"', 'STATUS != "CA"', base=RULE),
    of("rule-changed", F, "> 5", "> 3", base=edited(NESTED, FACTOR, f"{FACTOR} require MPRN > 5")),
    of("record-moved", BF, "P01 1..* C01 0..3", "P01 1..* { C01 0..3 }", base=FLAT),
    of("unique-changed", "", FACTOR, f"{FACTOR}\n expect unique MPRN"),
    of("optional-record-added", F, "E01 0..1 {", "E01 0..1 { C01 0..1", base=TWICE),
    *both("maximum-raised", FA, "maximum-lowered", BA, "D01 1\n", "D01 1..2\n"),
    *both("minimum-raised", BA, "minimum-lowered", F, "0..3", "1..3"),
    *both("minimum-lowered", FA, "minimum-raised", BA, "D01 1\n", "D01 0..1\n"),
    *both(
        "order-changed",
        F,
        "order-changed",
        B,
        "C01 0..3",
        "any order { C01 0..3",
        "D01 1\n",
        "D01 1 }",
    ),
    *both(
        "separator-changed",
        F,
        "separator-changed",
        B,
        "headings",
        'headings separator "," or ";"',
        base=TABLE,
    ),
    of(
        "file-name-changed",
        A,
        'SENDER ".csv" { SENDER',
        'SHIPPER ".csv" { SHIPPER',
        base=NESTED + NAME,
    ),
    of("name-part-changed", A, "SENDER M T 3", "SENDER M N 3", base=NESTED + NAME),
    of("documentation-changed", "", 'CA "Capped"', 'CA "CAPPED"'),
]
"""Where a kind breaks more, or less, than in its plainest case."""
