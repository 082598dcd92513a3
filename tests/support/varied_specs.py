"""Random specs that mix framings, spellings, lists, variants and totals."""

from random import Random

EITHER = [
    "T 6",
    'T 4 like [AB] or ("P" or "Q") [0-9]{2}',
    "T 2 in Colour",
    "N 2 in Size",
    "N 5",
    "N 4 digits",
    "N 6 signed",
    "N 7 2 implied",
    "N 7 2 implied signed",
    "N 8 2 signed plus",
    "N 6 2 signed trailing implied",
    "N 7 3 padded",
    "N 5 plus allowed",
    'N 4 none "9999"',
    "D 8",
    'D 6 as "DDMMYY" from 1970 none "000000"',
    'D 5 as "YYDDD" from 2000',
    'M 4 as "hhmm"',
    'M 16 as "DD/MM/YYYY hh:mm"',
    "Money",
]
FIXED = ["T 6 right", 'T 5 right fill "0"', 'T 5 fill "*"', 'N 6 2 fill " "', "N 5 left signed"]
DELIMITED = ["T 8 quoted", "T 8 unquoted", "N 3 quoted"]
FRAMINGS = [
    "",
    "quote never",
    "quote all",
    "quote text, dates optional",
    'quote text separator "|" closing',
    'trim none "NULL"',
    'trim allowed newline CRLF encoding "Latin-1"',
    "fixed",
    "fixed trim",
    'fixed trim allowed newline CRLF between encoding "Windows-1252"',
    "fixed 200 newline none",
    'fixed 200 trim allowed newline LF or none block 4 fill "9"',
]
LAYOUTS = [
    "Item 1..*",
    "Batch 1..* { Item 1..* Close 1 }",
    "Batch 1..* { Item 0..3 { Note 0..2 } Close 1 }",
    "group Page 1..* { Item 1..3 Close 1 }",
    "any order { Item 1..* Note 0..* } Close 1",
]
TOTALS = [
    "N 6 = count",
    "N 6 = count + 2",
    "N 6 = ceil((count + 2) / 4)",
    "N 6 = count(Item where AMOUNT > 10)",
    "N 12 2 = sum(Item.AMOUNT)",
    'N 12 2 implied = sum(Item.AMOUNT where SIDE = "C")',
    "N 12 2 = max(Item.AMOUNT) else 0",
    "N 4 = sum(Item.BANK) mod 10000",
    'N 12 2 = abs(sum(Item.AMOUNT where SIDE = "C") - sum(Item.AMOUNT where SIDE = "D"))',
    "N 12 2 = round(sum(Item.AMOUNT * 0.175), 2)",
]
RULES = [
    "require BANK > previous.BANK",
    "require weighted(BANK, 3, 7, 1) mod 10 = 0",
    "require luhn(BANK) mod 10 = 0",
    'require AMOUNT * 2 <= 900 when SIDE = "D"',
    'require BANK[1..2] != "00"',
]


def varied_spec(seed):
    """The text of a spec. A few have problems."""
    random = Random(seed)
    framing, layout = random.choice(FRAMINGS), random.choice(LAYOUTS)
    is_fixed, has_length = "fixed" in framing, "200" in framing
    kinds = EITHER + (FIXED if is_fixed else DELIMITED * ("never" not in framing))

    def any_fields():
        for at in range(random.randint(1, 3)):
            yield f"F{at} {random.choice('MO')} {random.choice(kinds)}"
            if random.random() < 0.15:
                yield "reserved 2"

    def total(name="TOTAL"):
        return f"{name} M {random.choice(TOTALS)}"

    def maybe(*lines):
        return lines if random.random() < 0.4 else ()

    times = random.choice(["3"] if has_length else ["3", "HOW_MANY", "Head.WIDTH + 1", "1..4"])
    item = [
        "SIDE M T 1 in Side",
        "BANK M N 6 digits padded",
        "ID M N 9 key",
        "AMOUNT M Money",
        *maybe("CHANGE M N 5 1 implied", 'SIGN M T 1 sign of CHANGE as "C" "D"'),
        *maybe("SEQUENCE M N 4 = position()", "GROSS M N 9 2 = AMOUNT * 2"),
        *any_fields(),
        *maybe(
            "HOW_MANY M N 2 in 0..5" + " = length(VALUE)" * random.randint(0, 1),
            f"VALUE {random.choice('MO')} {random.choice(kinds)} times {times}",
        ),
        *maybe("LAST O T 3 may be absent"),
    ]
    records = {
        "Head": ["WIDTH M N 1 in 0..3", *any_fields(), *maybe(total())],
        "Batch": ["CLASS M T 1 in Side", "NUMBER M N 3", *any_fields(), *maybe(total())],
        "Item": [*item, *maybe(random.choice(RULES))],
        "Note": [*any_fields(), *maybe("LINE M N 6 = line()")],
        "Close": [total(), *(maybe("NUMBER M N 3 = Batch.NUMBER") if "Batch" in layout else ())],
        "End": [total(), total("OTHER")],
    }
    is_late, text = random.random() < 0.2, ""
    for name, lines in records.items():
        if name in f"Head {layout} End":
            lines = ["NOW M N 2"] * is_late + [f'KIND M T 1 = "{name[0]}"', *lines]
            text += _record(name, lines, has_length)
    if random.random() < 0.4:
        when = 'Batch.CLASS = "C"' if "Batch" in layout else 'SIDE = "D"'
        at = 3 + is_late * (2 if is_fixed else 1)
        text += f"record Odd is Item when {when} {{\n    BANK M N 6 digits padded at {at}\n}}\n"
    return (
        f'flow T version "1" {{ {framing} layout {{ Head 1 {layout} End 1 }} }}\n'
        "type Money N 7 2 implied\nenum Colour { R, RS, G }\nenum Size { 1, 20 }\n"
        f"enum Side {{ C, D }}\n{text}"
    )


def _record(name, lines, has_length):
    if has_length:
        fields = [line for line in lines if not line.startswith("require")]
        lines = [*fields, f"reserved {200 - sum(map(_width, fields))}", *lines[len(fields) :]]
    return f"record {name} {{\n" + "".join(f"    {line}\n" for line in lines) + "}\n"


def _width(line):
    words = line.replace("Money", "N 7").split()
    return int(words[1] if words[0] == "reserved" else words[3]) * (3 if "times" in words else 1)
