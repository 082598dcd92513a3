"""Random specs whose rules pull against each other, for trying the sampler."""

from random import Random

KINDS = {
    "number": [
        "N 1",
        "N 3",
        "N 4 in 10..20",
        "N 3 in (1, 5, 12)",
        "N 4 2 signed",
        "N 6 padded",
        "N 4 in 1990..year",
    ],
    "text": ["T 1", "T 8", "T 2 in Colour", 'T 5 like "R" [A-Z0-9]{1,4}', "T 3 like [R-T]{1,3}"],
    "date": [
        "D 8",
        "D 8 in today - 5..today + 5",
        "D 8 in *..20000101",
        'D 6 as "DDMMYY" from 1970',
    ],
}
LITERALS = {"number": ["1", "5", "12"], "text": ['"R"', '"RS"', '"T"'], "date": ["19991231"]}
OCCURRENCES = ["1", "0..1", "0..*", "1..*", "0..3", "2..4"]
LAYOUTS = [
    ("P {} {{ C {} }}", {"P": "C"}),
    ("P {} {{ C {} D {} }}", {"P": "CD"}),
    ("P {} {{ any order {{ C {} D {} }} }}", {"P": "CD"}),
    ("P {} {{ C {} {{ D {} }} }}", {"P": "CD", "C": "D"}),
    ("any order {{ P {} {{ C {} }} D {} }}", {"P": "C"}),
]


def tangled_spec(seed):
    """The text of a spec, which may well have problems, or allow no file."""
    random = Random(seed)
    layout, below = random.choice(LAYOUTS)
    details = [name for name in "PCD" if name in layout]
    below = {**below, "H": details, "Z": details}
    families = {r: random.choices(list(KINDS), k=3) for r in ["H", *details, "Z"]}
    layout = layout.format(*random.choices(OCCURRENCES, k=3))
    text = f'flow T version "1" {{ layout {{ H 1 {layout} Z 1 }} }}\n'
    text += "enum Colour { R, RS, T, G }\n"
    for record, own in families.items():
        seen = [record, record, "H", *(r for r in details if record in below.get(r, ""))]
        fields = [(f"{r}.F{at}", f) for r in seen for at, f in enumerate(families[r])]
        counted = {
            r: [(f"F{at}", f) for at, f in enumerate(families[r])] for r in below.get(record, "")
        }
        text += f'record {record} {{\n  ID M T 1 = "{record}"\n'
        for at, family in enumerate(own):
            text += f"  F{at} {random.choice('MO')} {random.choice(KINDS[family])}\n"
        text += "  N M N 9 = count\n" if record == "Z" else ""
        for _ in range(random.randint(0, 2)):
            tests = [_test(random, fields, counted) for _ in range(3)]
            form = random.choice(["{}", "{} or {}", "{} when {}", "{} when {} and {}"])
            text += f"  {random.choice(['require', 'expect'])} {form.format(*tests)}\n"
        if record in details and random.random() < 0.25:
            text += f"  require unique {random.choice(['F0', 'F0, F1'])}\n"
        text += "}\n"
    return text


def _test(random, fields, counted):
    name, family = random.choice(fields)
    others = [other for other, its in fields if its == family and other != name]
    operators = ["=", "!=", "starts with"] if family == "text" else ["=", "!=", "<", ">="]
    if counted and random.random() < 0.3:
        record = random.choice(list(counted))
        where = f" where {_test(random, counted[record], {})}" if random.random() < 0.4 else ""
        other = random.choice(["1", "2", *(n for n, its in fields if its == "number")])
        return f"count({record}{where}) {random.choice(['=', '<=', '>='])} {other}"
    if random.random() < 0.3:
        return random.choice([name, f"no {name}"])
    other = random.choice(others if others and random.random() < 0.7 else LITERALS[family])
    return f"{name} {random.choice(operators)} {other}"
