"""The slips that the authors of specs make most, and what to say of each."""

import re
import unicodedata

FORMS = {
    "spec": "a spec holds `flow`, `record`, `enum`, `type`, `filename` and `include`",
    "setting": "a flow holds `layout { ... }`, and settings such as `quote text`",
    "include": 'write it as `include "other.flow"`',
    "flow": 'a flow starts as `flow NAME version "1.0" {`',
    "record": "a record starts as `record P01 {`",
    "enum": "a code list starts as `enum Status {`",
    "filename": 'a file\'s name starts as `filename SENDER ".csv" {`',
    "layout": "a layout starts as `layout {`",
    "type": "a type is its name, DOM and LNG, as `type Money N 10 2`, with no OPT",
    "quote": "write it as `quote text`, `quote all`, `quote minimal` or `quote never`",
    "fixed": "write `fixed`, or with the length of every line, `fixed 94`",
    "trim": "write `trim` or `trim allowed`",
    "newline": "write it as `newline CRLF` or `newline none`",
    "block": 'write it as `block 10 fill "9"`',
    "encoding": 'write it as `encoding "Latin-1"`',
    "dates": 'write it as `dates as "DDMMYY" from 1970`',
    "timestamps": 'write it as `timestamps as "DD/MM/YYYY hh:mm"`',
    "none": 'write it as `none "NULL"`',
    "separator": 'write it as `separator "|"`',
    "characters": "write it as `characters [A-Z0-9 ]`",
    "advise": "write it as `advise 500000 records`",
    "parameter": "write it as `parameter GO_LIVE D 8`, with no OPT",
    "numbering": "write it as `numbering A00.NUMBER rising by A00.SENDER`",
    "ruling": 'write it as `ruling "Why."`',
    "slot": "a record's occurrences follow its name, as `P01 1`, `P01 0..9` or `P01 1..*`",
    "member": 'a code is written as `LI "Live"`, in quotes if it has spaces or signs',
    "field": "a field is its name, OPT, DOM and LNG, as `NOTE O T 40`",
    "=": 'a constant is written as `= "P01"`, and a total as `= sum(P01.AMOUNT)`',
    "as": 'a spelling is written as `as "DDMMYY" from 1970`',
    "at": "a position is written as `at 5` or `at 21..30`",
    "times": 'a list is `times 12` or `times 1..*`; a flow\'s times are spelt by `times as "hhmm"`',
    "fill": 'write it as `fill "0"`',
    "sign": 'write it as `sign of AMOUNT`, or `sign of AMOUNT as "C" "D"`',
    "reserved": "write it as `reserved 6`, with no name, OPT or DOM",
    "in": "write it as `in Status`, `in 1..99` or `in (1, 10)`",
    "like": 'a pattern is written as `like "SMR" [0-9]{1,5}`',
    "rule": 'a rule is written as `require REASON when KIND = "1"`',
    "applies": 'write `applies from 20270401 by A00.CREATED` or `applies when A00.VERSION = "2"`',
    "upgrade": 'an upgrade starts as `upgrade from "old.flow" to "new.flow" {`',
    "downgrade": "it starts as `downgrade {`, after the upgrade's own }",
    "statement": "a line starts with rename, move, map, keep, new, join, split, set, drop, "
    "detach or accept",
    "rename": "write it as `rename P01.OLD to NEW`, or for a record `rename D01 to D02`",
    "move": "write it as `move S01.CONTRACT_END to M01.CONTRACT_END`",
    "map": 'write it as `map Status "C" to "X"`',
    "keep": 'write it as `keep D01`, `keep P01.AMOUNT` or `keep Status "C"`',
    "new": 'write it as `new D03`, `new P01.AMOUNT` or `new Status "C"`',
    "join": 'write it as `join P01.OUTCODE, " ", INCODE to POSTCODE`',
    "split": 'write it as `split P01.POSTCODE to OUTCODE, " ", INCODE`',
    "set": 'write it as `set P01.TIER = "LP" when no TIER`',
    "drop": 'write it as `drop P01.ARREARS because "Why."`',
    "detach": 'write it as `detach R01 because "Why."`',
    "accept": 'write it as `accept text-shortened P01.NAME because "Why."`',
    "unique": "write it as `require unique MPRN, READ_DATE`, with no `when` or `ruling`",
}
"""How each construct is written."""

_NAME = r"(?:^|[{ ])(?P<name>[A-Za-z][\w.]*+) +"

# For which constructs, or for any; a pattern, with @ where the parser stopped; and the words.
_SLIPS = [
    ("", r"@ *(//|/\*|--)", "a comment starts with #"),
    ("", r"@'", 'text goes in double quotes ("), not single'),
    ("", r"@;", "nothing ends a line; leave the ; out"),
    (
        "field",
        r"^ *+(?![A-Za-z][\w.]*+ +[MOC] +[TNDM] )\w[-\w/.&' ]*? [MOC] +[TNDM] +[0-9]",
        "a name starts with a letter, and has only letters, digits and _",
    ),
    ("field", _NAME + "[TND] +@[0-9]", "{name} lacks its OPT (M, O or C), before its DOM"),
    ("field", _NAME + "[OC] +@[0-9]", "{name} lacks its DOM (T, N, D or M), before its LNG"),
    ("field", _NAME + "M +@[0-9]", "{name} lacks its DOM (T, N, D or M), or its OPT (M, O or C)"),
    ("field", _NAME + "[MOC] +[TNDM] *@(?![(0-9])", "{name} lacks its LNG, after its DOM"),
    (
        "field",
        r" (?P<length>[0-9]+) *@, *(?P<places>[0-9]+)",
        "a space parts LNG from DEC, not a comma: write {length} {places}",
    ),
    ("field = in like", r"@, *$", "no comma comes between fields; leave it out"),
    ("field", r'[0-9] +@"', "a constant needs = before it; a description goes in a ## comment"),
    ("field", r"[0-9] +[A-Z][a-z]+ [a-z]", "a description goes in a ## comment above its field"),
    (
        "field",
        r" [MOC] +(?P<dom>[TNDM])\(?(?P<lng>[0-9]+)\)? *$",
        "a space parts DOM from LNG: write {dom} {lng}",
    ),
    ("field", r"^ *unique +[A-Z]\w+", "write `require unique` or `expect unique`"),
    ("= rule", r"= *@(?P<text>[0-9]*[A-Za-z]\w*)", 'text goes in quotes: write "{text}"'),
    ("rule", r"in *\(.*@(?P<text>[0-9]*[A-Za-z]\w*)", 'text goes in quotes: write "{text}"'),
    ("in", r"\(.*@[A-Za-z]", "codes go in a list of their own, `enum Status {{ A, B }}`"),
    ("rule", r"\bin +@", 'values go in brackets, as `in ("A", "B")`'),
    ("= rule", r"\bsum +@?[A-Z]", "what is summed goes in brackets, as `sum(P01.AMOUNT)`"),
    ("= rule", r"@%", "write `mod` for the remainder"),
    ("= rule", r"count *\( *@\*", "to count every record, write `count` alone"),
    ("= rule", r"\w\([^()]*[ @](?i:if|when)[ @]", "in brackets, a condition starts with `where`"),
    ("rule", r"=@=", "the test for equality is a single ="),
    ("rule", r"<@>", 'write != for "is not"'),
    ("rule", r"@(&|\|)", "tests are joined by `and` and `or`"),
    ("rule", r"[ @](?i:if|where|unless)[ @](?!.*\))", "a rule's condition starts with `when`"),
    (
        "rule",
        r"(require|expect|when|and|or) +(@!|not +@?[A-Z])",
        "for an empty field, write `no NAME`",
    ),
    ("rule", r"[ @]is[ @]", 'there is no `is`: write `NAME`, `no NAME` or `NAME = "A"`'),
    ("= rule", r"\([^()]*@ *$", "a ( is not closed"),
]

_TYPED = {
    '"': "\u201c\u201d\u201e\u201f\u2018\u2019\u201a\u00ab\u00bb\u2033",
    "-": "\u2010\u2011\u2012\u2013\u2014\u2015\u2212",
    "..": "\u2026",
    "<=": "\u2264",
    ">=": "\u2265",
    "!=": "\u2260",
}


def known_slip(construct: str, before: str, after: str) -> str | None:
    """What is wrong with a line, with its strings blanked, if it is a common slip."""
    sides = before.replace("@", "?"), after.replace("@", "?")
    for constructs, pattern, message in _SLIPS:
        found = re.search(pattern, ("@" if "@" in pattern else "").join(sides))
        if found and construct in (constructs.split() or [construct]):
            return message.format(**found.groupdict())
    return None


def pasted(character: str) -> str:
    """What a character that is not plain ASCII is, and what to type in its place."""
    name = unicodedata.name(character, "control character").lower()
    plain = unicodedata.normalize("NFKC", character)
    plain = next((typed for typed, others in _TYPED.items() if character in others), plain)
    if character.isspace():
        cure = "type an ordinary space in its place"
    elif plain.isascii() and plain.isprintable():
        cure = f"type {plain} in its place"
    elif character.isalpha():
        cure = "outside quotes and comments, use only the letters A to Z"
    else:
        cure = "delete it"
    return f"found U+{ord(character):04X} ({name}); {cure}"
