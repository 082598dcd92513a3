"""Specs drawn at random, and edited at random, with a record of which part became which."""

import copy
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from flowcodec_gen import SpecError
from flowcodec_gen.analysis.loading import load_file


@cache
def flow_of(text):
    return load_file(Path("demo.flow"), lambda path: text.encode())


FAMILIES = [
    ["T 1", "T 3", "T 8", "T 3 like [A-Z]{3}", "T 8 like [A-Z]{1,2} [0-9]{0,3}", 'T 3 = "ABC"'],
    [
        "T 2 in Status",
        "T 3 in Status",
        "T 2 in Maker",
        "T 3 in Maker",
        "T 3 in Maker like [A-Z]{2,3}",
    ],
    [
        "N 2",
        "N 4",
        "N 8",
        "N 4 signed",
        "N 4 padded",
        "N 4 padded 2",
        "N 4 padded padding optional",
    ],
    [
        "N 4",
        "N 4 in 1..12",
        "N 4 in 5..*",
        "N 4 in (1, 10, 100)",
        "N 4 in 1990..year",
        "N 4 digits",
    ],
    ["N 4 2", "N 5 2", "N 5 3", "N 2 2", "N 4 2 signed", "N 4 2 in 0.5..12", "N 4", "N 8 digits"],
    ["D 8", "D 8 in 20200101..*", "D 8 in *..today", "D 8 in 20100101..today + 7"],
    ["M 6", "M 6 padding optional", "M 12", "M 14"],
]
SPANS = ["1", "0..1", "0..2", "1..2", "2..3", "0..*", "1..*"]
SETTINGS = [
    ["", "quote text"],
    ["", 'separator "|"', 'separator "," or ";"', 'separator "," closing'],
    ["", "characters [A-Z0-9]", "characters [A-Za-z0-9 .]"],
]
RULES = [
    "{0}",
    "{0} or {1}",
    "{0} when {1}",
    "no {0} when {1}",
    '{0} when {1} = "LI"',
    '{0} when {1} != "CA"',
    "{0} > 5",
    "{0} <= 10 when {1}",
    "{0} >= {1}",
    "unique {0}",
    "unique {0}, {1}",
]


@dataclass(eq=False)
class Field:
    key: int
    name: str
    option: str
    kind: str
    marks: str = ""


@dataclass(eq=False)
class Record:
    key: int
    name: str
    identifier: str | None
    fields: list
    rules: list = field(default_factory=list)
    span: str = "1"
    children: list = field(default_factory=list)
    mixed: bool = False
    doc: str = ""

    def below(self):
        return [r for child in self.children for r in (child, *child.below())]


class Spec:
    """`key` stays with a record or a field through every edit."""

    def __init__(self, random):
        self.last = 0
        self.settings = [random.choice(choices[:1] * 2 + choices) for choices in SETTINGS]
        self.lists = {"Status": ['LI "Live"', 'CA "Capped"'], "Maker": ['AC "Acme"', 'BO "Bolt"']}
        self.open = {"Maker"}
        self.is_table = random.random() < 0.2
        self.headings = self.is_table and random.random() < 0.7
        self.root = Record(0, "", None, [])
        for _ in range(1 if self.is_table else random.randint(1, 3)):
            random.choice([self.root, *self.root.below()]).children.append(self.record(random))
        for record in self.root.below():
            if random.random() < 0.4:
                add_rule(self, record, random)
        self.header = None if self.is_table else self.record(random)

    def field(self, random):
        key = self.key()
        return Field(key, f"F{key}", random.choice("MOO"), random.choice(random.choice(FAMILIES)))

    def key(self):
        self.last += 1
        return self.last

    def record(self, random):
        key, fields = self.key(), [self.field(random) for _ in range(random.randint(2, 4))]
        identifier = None if self.is_table else f"R{key:02}"
        return Record(key, f"R{key:02}", identifier, fields, span=random.choice(SPANS))

    @property
    def records(self):
        return [*filter(None, [self.header]), *self.root.below()]

    def __str__(self):
        details = _level(self.root)
        layout = details if self.is_table else f"{self.header.name} 1 {details} Z99 1"
        settings = " ".join([*self.settings, "headings" * self.headings])
        lines = [f'flow DEMO version "1" {{ {settings} layout {{ {layout} }} }}']
        for name, members in self.lists.items():
            lines.append(f"{'open ' * (name in self.open)}enum {name} {{ {', '.join(members)} }}")
        lines += map(_record, self.records)
        return "\n".join([*lines, 'record Z99 { KIND M T 3 = "Z99"  TOTAL M N 9 = count }'])

    def is_sound(self):
        try:
            return bool(flow_of(str(self)))
        except SpecError:
            return False


def _level(parent):
    slots = " ".join(
        f"{r.name} {r.span}" + (f" {{ {_level(r)} }}" if r.children else "")
        for r in parent.children
    )
    return f"any order {{ {slots} }}" if parent.mixed else slots


def _record(record):
    lines = [f'KIND M T 3 = "{record.identifier}"'] if record.identifier else []
    lines += [f"{f.name} {f.option} {f.kind} {f.marks}" for f in record.fields]
    lines += [form.format(*(f.name for f in fields)) for form, fields in record.rules]
    doc = record.doc and f"## {record.doc}\n"
    return doc + "\n    ".join([f"record {record.name} {{", *lines]) + "\n}"


def add_rule(spec, record, random):
    form = f"{random.choice(['require'] * 3 + ['expect'])} {random.choice(RULES)}"
    record.rules.append((form, random.choices(record.fields, k=2)))


def remove_rule(spec, record, random):
    del record.rules[-1:]


def reword_rule(spec, record, random):
    record.rules[-1:] = [(f"require {random.choice(RULES)}", f) for _, f in record.rules[-1:]]


def change_limits(spec, record, random):
    one = random.choice(record.fields)
    one.kind = random.choice(random.choice([kinds for kinds in FAMILIES if one.kind in kinds]))


def change_type(spec, record, random):
    random.choice(record.fields).kind = random.choice(random.choice(FAMILIES))


def change_option(spec, record, random):
    random.choice(record.fields).option = random.choice("MOC")


def mark(spec, record, random):
    record.fields[-1].marks = random.choice(["", "ignored", "ignored", "sensitive", 'also "OTHER"'])


def rename_field(spec, record, random):
    random.choice(record.fields).name += "_NEW"


def add_field(spec, record, random):
    record.fields.insert(random.randint(0, len(record.fields)), spec.field(random))


def remove_field(spec, record, random):
    if len(record.fields) > 1:
        record.fields.remove(random.choice(record.fields))


def replace_field(spec, record, random):
    remove_field(spec, record, random)
    add_field(spec, record, random)


def shuffle_fields(spec, record, random):
    random.shuffle(record.fields)


def change_list(spec, record, random):
    members = spec.lists[random.choice(list(spec.lists))]
    others = [
        'DE "Dead"',
        'LI "Living"',
        'LV "Live"',
        'AC "Acme" also "ACM"',
        'CA "Capped" also "C"',
    ]
    at = random.randrange(len(members) + 1)
    members[at : at + random.randint(0, 1)] = random.sample(others, random.randint(0, 1))


def open_or_close_list(spec, record, random):
    spec.open ^= {random.choice(list(spec.lists))}


def change_span(spec, record, random):
    record.span = random.choice(SPANS)


def rename_record(spec, record, random):
    record.name += "x"


def change_identifier(spec, record, random):
    other = random.choice(spec.records)
    record.identifier, other.identifier = other.identifier, record.identifier


def add_record(spec, record, random):
    children = random.choice([spec.root, *spec.root.below()]).children
    children.insert(random.randint(0, len(children)), spec.record(random))


def remove_record(spec, record, random):
    for parent in [spec.root, *spec.root.below()]:
        parent.children = [child for child in parent.children if child is not record]


def move_record(spec, record, random):
    if record is not spec.header:
        remove_record(spec, record, random)
        children = random.choice([spec.root, *spec.root.below()]).children
        children.insert(random.randint(0, len(children)), record)


def mix_records(spec, record, random):
    parent = random.choice([spec.root, *spec.root.below()])
    parent.mixed = not parent.mixed


def change_dialect(spec, record, random):
    at = random.randrange(len(SETTINGS))
    spec.settings[at] = random.choice(SETTINGS[at])
    spec.headings ^= spec.is_table and random.random() < 0.5


EDITS = [
    *[change_limits] * 5,
    *[change_list, shuffle_fields, change_span, add_rule] * 2,
    *[remove_rule, reword_rule, change_type, change_option, mark, rename_field, add_field],
    *[remove_field, replace_field, open_or_close_list, rename_record, change_identifier],
    *[add_record, remove_record, move_record, mix_records, change_dialect, change_dialect],
]


def two_versions(random):
    """A spec, and the same after one to three edits. Both pass lint."""
    while not (old := Spec(random)).is_sound():
        pass
    new = old
    for _ in range(random.choice([1, 1, 2, 3])):
        while True:
            edited = copy.deepcopy(new)
            random.choice(EDITS)(edited, random.choice(edited.records), random)
            if edited.root.children and str(edited) != str(new) and edited.is_sound():
                break
        new = edited
    return old, new
