"""Random specs in which records read their parents, their neighbours and their totals.

Rules only warn, and values are few. So any records that follow the layout make a file, in which
most rules hold and some do not, and no solver is needed.
"""

from decimal import Decimal
from random import Random

FRAMINGS = ["", "quote text", 'separator "|" closing', "fixed"]
TIMES = ["1", "0..1", "0..*", "1..*", "0..3", "2..4"]
LAYOUTS = {
    "P 1..* {{ C {} {{ D {} }} S 0..1 }}": {"C": "P", "D": "C", "S": "P"},
    "P 1..* {{ any order {{ C {} {{ D 0..* }} S {} }} }}": {"C": "P", "D": "C", "S": "P"},
    "any order {{ P 1..9 {{ C {} D {} }} S 0..* }}": {"C": "P", "D": "P"},
    "group G 1..* {{ P 1..3 {{ C {} D {} }} S 1 }}": {"C": "P", "D": "P"},
    "P 1..* {{ C {} {{ D 0..2 }} S 1 {{ D {} }} }}": {"C": "P", "D": "P", "S": "P"},
    "any order {{ P 2..* C {} }} D {} S 1": {},
}
OF_ANY = [
    "expect A != 9 or B != 1",
    "expect A + previous.A < 15",
    "expect position() < 4 or A > 0",
    "expect line() mod 17 != A",
    "expect A != {above}.A or B != {above}.B",
    'expect number(TEXT) != 3 when {above}.TEXT != "1"',
    "expect unique ID",
    "expect unique ID, B",
    "expect unique TEXT, A",
    "F M N 3 = position()",
    "F M N 4 = line()",
    "F O N 3 = {above}.A + B",
    "F M N 3 = (previous.A else 0) + 1",
    "F O N 3 = number(TEXT) + 1",
]
OF_A_GROUP = [
    "expect count({below}) != A",
    "expect count != 3 or position() > 2",
    "expect count({below} where B = 1) <= (previous.A else 1)",
    "expect max({below}.A) > 0",
    "T M N 4 = count",
    "T M N 8 2 = sum({below}.MONEY)",
    "T O N 8 2 = min({below}.MONEY where A > 3)",
    "T M N 6 = sum({below}.A * H.A)",
    "T M N 6 = sum(number({below}.TEXT))",
]
FIELDS = 'KIND M T 1 = "{}"  A M N 1  B O N 1  ID M N 2  TEXT M T 2  MONEY M N 6 2'


def nested_spec(seed):
    """The text of a spec. Some have problems."""
    random = Random(seed)
    layout, parents = random.choice(list(LAYOUTS.items()))
    framing, layout = random.choice(FRAMINGS), layout.format(*random.choices(TIMES, k=2))
    text = f'flow T version "1" {{ {framing} layout {{ H 1 {layout} Z 1 }} }}\n'
    for name in "HPCDSZ":
        below = {"H": "PCD", "Z": "PCD", "P": "CD" * bool(parents)}.get(name, "")
        below += "D" * (parents.get("D") == name) + "C" * (name == "S" and "S 1 {" not in layout)
        lines = random.sample(OF_ANY, random.choice([0, 0, 1, 2]) * (name not in "HZ"))
        lines += random.sample(OF_A_GROUP, random.choice([0, 1, 2]) * bool(below))
        lines = {line[0] if line[0] in "FT" else line: line for line in lines}.values()
        above = random.choice(["H", parents.get(name, "H")])
        body = "\n".join([FIELDS.format(name), *sorted(lines)])
        text += (
            f"record {name} {{ {body.format(above=above, below=random.choice(below or 'D'))} }}\n"
        )
    return text


def nested_records(schema, random):
    """A header, details that follow the layout, and a trailer."""

    def one(record_type):
        values = {"a": random.randrange(10), "b": random.choice([None, 0, 1, 2])}
        values |= {"id": random.randrange(99), "text": str(random.randrange(12))}
        return record_type.cls(**values, money=Decimal(random.randrange(300)) / 20)

    def walk(level, most):
        for step in level:
            own = [slot for slot in step if not slot.record.base]
            each = [s for s in own for _ in range(random.randint(s.least, s.most or most))]
            for slot in random.sample(each, len(each)):
                yield from [] if slot.headless else [one(slot.record)]
                yield from walk(slot.children, 3)

    return one(schema.header), list(walk(schema.layout, 12)), one(schema.trailer)
