"""A seeded fuzzer for the compiled engine: unproved bytes, wrong values, and plans that are wrong.

It may raise, but must never crash or leak. `python fuzzing.py INPUTS [SEED]` runs it alone.
"""

import copy
import datetime
import io
import sys
import tempfile
from collections import Counter
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from random import Random
from unittest.mock import Mock, patch

from damage import BYTES, damage, outcome
from flowcodec import Codec
from flowcodec.engines import compiled
from flowcodec.engines.plans import plans_for
from flowcodec.engines.templates import templates_for
from flowcodec.engines.tuning import Tuning
from flowcodec.framing.choosing import framing_of
from flowcodec.validation.keys import DictMemory
from flowcodec.values.base import Fault
from random_flows import EXAMPLES, ROOT, random_flow, with_files

REFUSALS = (ArithmeticError, Fault, KeyError, TypeError, ValueError)


class Text(str):
    def __str__(self):
        return "other"


class Whole(int):
    def __repr__(self):
        return "7"


class Day(datetime.date):
    pass


WRONG = [
    *(["A"], [None], [Decimal(1)] * 3, ["a,b"], "9999", 9999, "0A", "A*", "A ", " A", "1"),
    *(None, "", " ", "a,b", "a|b", '"', '","', "\n", "x\r", "\0", "é", "\ud800", "9" * 5000),
    *(Text("A"), b"1", 0, -1, True, 1.0, 2**63, -(2**63), 10**30, [], [1], (), object()),
    *(Decimal("NaN"), Decimal("-0"), Decimal("1E+3"), Decimal("1.50"), Decimal("1E-30")),
    *(datetime.date.min, datetime.date(2020, 2, 29), Day(2020, 1, 1), datetime.time(1, 2, 3, 4)),
    *(datetime.datetime(2020, 1, 2, 3, 4, 5, micro) for micro in (0, 6)),
    datetime.datetime(2020, 1, 2, tzinfo=datetime.timezone(-datetime.timedelta(hours=5))),
]


class Target:
    """One flow, with the engine's objects for it and the arguments that made them."""

    def __init__(self, schema, files):
        framing, module = framing_of(schema.dialect), Mock(wraps=compiled.extension())
        for way in ("AS_TEXT", "AS_INTEGER", "AS_TIMESTAMP", "BY_CALL"):
            setattr(module, way, getattr(compiled.extension(), way))
        wanted = {each.name: each.values for each in schema.details}
        with patch.object(compiled, "extension", lambda: module):
            self.converter = compiled.converter(framing, plans_for(schema, framing, wanted, wanted))
            self.encoder = compiled.encoder(templates_for(framing, schema.details))
        self.arguments = {n: getattr(module, n).call_args.args for n in ("Converter", "Encoder")}
        self.exact = Codec(schema, Tuning("off"))
        self.fast = Codec(schema, Tuning("compiled", threshold=0, batch=3))
        self.file = self.exact.loads(files[0])
        self.lines = [line for data in files for line in io.BytesIO(data).readlines()[1:-1]]
        self.lines = self.lines or files

    def data(self, rng):
        if rng.random() < 0.1:
            return b"".join(rng.choices(BYTES, k=rng.randrange(60))) + b"\n"
        data = b"".join(rng.choices(self.lines, k=rng.randint(1, 3)))
        return damage(rng, data) if rng.random() < 0.9 else data

    def records(self, rng, may_lack_a_slot=True):
        records = [copy.copy(record) for record in self.file.records[:6]]
        for record in rng.choices(records, k=rng.randint(1, 2)):
            for field in rng.sample(record._type.values, min(len(record._type.values), 1)):
                setattr(record, field.attribute, rng.choice([*WRONG, Whole(1)]))
                if may_lack_a_slot and rng.random() < 0.05:
                    delattr(record, field.attribute)
        return records


def targets(folder, random_specs):
    paths = [*EXAMPLES.values(), *(ROOT / f"specs/{n}.flow" for n in ("retropoc", "portfolio"))]
    flows = [with_files(path, 1, 8) for path in paths]
    return [Target(*f) for f in flows + [random_flow(n, folder, 8) for n in range(random_specs)]]


def convert(converter, data):
    for method in (converter.kinds, converter.records, converter.columns):
        with suppress(*REFUSALS):
            method(data)


def unproved_bytes(rng, target):
    convert(target.converter, data := target.data(rng))
    found = compiled.misfits(data, rng.choice(',|"\n'), rng.randrange(9))
    assert all(data[start:end].index(b"\n") == end - start - 1 for start, end in found)


def wrong_values(rng, target):
    items = [*target.records(rng), rng.choice(WRONG)]
    data, held, stray = target.encoder.lines(iter(items), rng.randrange(9), rng.random() < 0.5)
    assert data.count(b"\n") == len(held)
    assert not stray or stray[0] is items[len(held)]


def wrong_values_in_a_file(rng, target):
    file, records = target.file, target.records(rng, may_lack_a_slot=False)
    records += file.records[len(records) :]
    fast, exact = (
        outcome(lambda c=codec: c.dumps(file.header, iter(records), trailer=file.trailer))
        for codec in (target.fast, target.exact)
    )
    assert fast == exact, records


def wrong_plans(rng, target):
    def spoilt(part):
        if isinstance(part, tuple) and part and rng.random() < 0.95:
            at = rng.randrange(len(part))
            return (*part[:at], spoilt(part[at]), *part[at + 1 :])
        odd = [rng.randint(-70, 70), 2**62, -(2**62), b"", b",", int, dict, type(part), Text, str]
        return rng.choice([*odd, *odd[:1] * 9, rng.choice(WRONG), Counter.__dict__, slice.start])

    module = compiled.extension()
    with suppress(*REFUSALS):
        convert(module.Converter(*spoilt(target.arguments["Converter"])), target.data(rng))
    with suppress(*REFUSALS):
        module.Encoder(*spoilt(target.arguments["Encoder"])).lines(iter(target.records(rng)), 9, 1)


def keys(rng, _):
    ours, theirs, line = compiled.extension().Memory(rng.getrandbits(64)), DictMemory(()), 1
    for count in rng.choices([0, 1, 31, 32, 33, 200], k=3):
        some = [rng.randrange(-50, 50) << rng.choice([0, 32, 57]) for _ in range(count)]
        lines = range(line, line := line + count)
        assert ours.repeats(some, lines) == theirs.repeats(some, lines)
    with suppress(*REFUSALS):
        ours.repeats(rng.choice([WRONG, [1], 1]), rng.choice([[0], [1, 2], WRONG, None]))


KINDS = {unproved_bytes: 60, wrong_values: 25, wrong_plans: 10, wrong_values_in_a_file: 4, keys: 1}


def fuzz(every_target, inputs, seed):
    """Gives how many inputs there were of each kind."""
    rng = Random(seed)
    chosen = rng.choices(list(KINDS), list(KINDS.values()), k=inputs)
    for kind in chosen:
        kind(rng, rng.choice(every_target))
    return Counter(kind.__name__.replace("_", " ") for kind in chosen)


if __name__ == "__main__":
    inputs, seed = map(int, [*sys.argv[1:], "1"][:2])
    print(f"Fuzzing {compiled.extension().__file__}")
    with tempfile.TemporaryDirectory() as scratch:
        for name, count in fuzz(targets(Path(scratch), 24), inputs, seed).most_common():
            print(f"{count:>11,} {name}")
