"""Specs are edited at random, and the verdicts are held against the generated codecs."""

import datetime
import io
import os
from contextlib import suppress
from random import Random

import pytest

from flowcodec import FlowError
from flowcodec.values.base import Reading
from flowcodec_gen import compile_flow
from flowcodec_gen.diffing import diff
from flowcodec_gen.diffing.catalogue import CATALOGUE
from flowcodec_gen.outputs.python.render import module_source
from flowcodec_gen.sampling import Row, Sampler, SamplingError, Style, to_bytes
from spec_edits import flow_of, two_versions

TODAY = datetime.date(2024, 6, 1)
SEEDS = sorted({*range(int(os.environ.get("DIFF_SEEDS", 40))), 191, 896})
"""The last two draw a header that passes for padded, and a table of one column."""
KINDS = {name for entries in CATALOGUE.values() for name in entries}
OF_NESTING = ("record-moved", "role-changed")
"""Their witnesses may pass with the same values, under other parents."""
ODD_TEXTS = [
    *["", "0", "5", "6", "007", "0012", "-3", "11", "2024", "1.50", ".125", "12.5", "99999999"],
    *[
        "A",
        "AB ",
        "AB1",
        "é.,",
        "DE",
        "LV",
        "ACM",
        "C",
        "91507",
        "20200101",
        "20240608",
        "00010101",
    ],
]
"""Valid forms that no writer would choose, and values at the limits of the edits."""


class Side:
    """One version, with its codec."""

    def __init__(self, spec):
        self.spec, self.flow = spec, flow_of(str(spec))
        self.codec = compile_flow(self.flow)

    def passes(self, data):
        return self.codec.check(io.BytesIO(data), as_of=TODAY).ok

    def values(self, data):
        """Each line's record and values, by their keys. None if reading raises."""
        try:
            file = self.codec.loads(data, as_of=TODAY)
        except FlowError:
            return None
        named, lines = {record.name: record for record in self.spec.records}, []
        for record in [file.header, *file.records, file.trailer]:
            if own := named.get(type(record).__name__):
                held = record.to_dict()
                keys = {f.key: f.name.lower() for f in own.fields if f.name.lower() in held}
                lines.append((own.key, {key: held[name] for key, name in keys.items()}))
        return lines

    def files(self, random):
        """Valid files: as they are sampled, with odd texts put in, and in each form allowed."""
        dialect = self.flow.dialect
        for style in Style:
            for records in (None, random.randint(1, 6)):
                with suppress(SamplingError):
                    sampler = Sampler(self.flow, random.getrandbits(16), TODAY)
                    rows = list(sampler.sample(records, style=style, strict=False).rows())
                    for _ in range(4 if rows else 0):
                        separator = random.choice([dialect.separator, *dialect.other_separators])
                        headings = dialect.headings and random.random() < 0.5
                        form = dialect.replace(separator=separator, headings=headings)
                        data = to_bytes(self.flow.replace(dialect=form), rows)
                        if self.passes(data):
                            yield data
                        rows = self._with_an_odd_text(rows, random)

    def _with_an_odd_text(self, rows, random):
        at = random.randrange(len(rows))
        record, cells = rows[at]
        column = random.randrange(len(cells))
        for text in random.sample(ODD_TEXTS, len(ODD_TEXTS)):
            if record.fields[column].fits(text, Reading(TODAY)):
                cells = [*cells[:column], text, *cells[column + 1 :]]
                break
        return [*rows[:at], Row(record, cells), *rows[at + 1 :]]


def agree(meant, got):
    """Whether the same records were read, with the same value in each field that both have."""
    return [key for key, _ in meant] == [key for key, _ in got] and all(
        a[key] == b[key] for (_, a), (_, b) in zip(meant, got, strict=True) for key in a.keys() & b
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_the_codecs_bear_out_every_verdict(seed):
    random = Random(seed)
    old, new = map(Side, two_versions(random))
    changes = diff(old.flow, new.flow, as_of=TODAY)
    story = "\n".join([str(old.spec), str(new.spec), *(change.message for change in changes)])

    assert {change.id for change in changes} <= KINDS
    assert changes or module_source(old.flow) == module_source(new.flow), story
    for direction, source, reader in (("backward", old, new), ("forward", new, old)):
        breaking = [change for change in changes if direction in change.breaks]
        for change in breaking:
            witnesses = [w for w in change.witnesses if w.direction == direction]
            assert len(witnesses) == (direction not in change.may), story
            for witness in witnesses:
                assert source.passes(witness.data), story
                meant, got = source.values(witness.data), reader.values(witness.data)
                if witness.misread:
                    assert got is not None, story
                    assert meant != got or change.id in ("code-changed",), story
                else:
                    assert not reader.passes(witness.data) or change.id in OF_NESTING, story
        if not any(change.silent_misread for change in breaking):
            for data in source.files(random):
                got = reader.values(data)
                assert breaking or reader.passes(data), (story, direction, data)
                assert got is None or agree(source.values(data), got), (story, direction, data)
