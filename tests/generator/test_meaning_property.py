"""Specs are edited at random in ways that change what a file means. The test knows the truth."""

import copy
import datetime
import io
import os
from collections import Counter
from contextlib import suppress
from random import Random

import pytest

from flowcodec import FlowError, Group
from flowcodec.records.options import Settings
from flowcodec.versions.passage import Passage
from flowcodec_gen.diffing import diff
from flowcodec_gen.outputs.python.package import compile_route
from flowcodec_gen.sampling import Sampler, SamplingError, Style, to_bytes
from flowcodec_gen.versions.upgrades import bridge
from spec_edits import Spec, flow_of, move_record, rename_field, shuffle_fields

TODAY = datetime.date(2024, 6, 1)
SEEDS = range(int(os.environ.get("DIFF_SEEDS", 20)))
WORDS = [
    "debt",
    "payment",
    "refund",
    "meter",
    "reading",
    "site",
    "tariff",
    "charge",
    "fault",
    "visit",
    "account",
    "owner",
]


def exchange_identifiers(spec, random):
    """Records are named after their identifiers, as `import` names them."""
    a, b = random.sample(spec.root.below(), 2)
    a.name, a.identifier, b.name, b.identifier = b.name, b.identifier, a.name, a.identifier


def pass_identifiers_on(spec, random):
    a, b = random.sample(spec.root.below(), 2)
    a.name, a.identifier, b.name, b.identifier = b.name, b.identifier, "R99", "R99"


def exchange_fields(spec, random):
    """Each takes the other's place in another record, and is made to fit it."""
    a, b = random.sample(spec.records, 2)
    i, j = (random.randrange(len(record.fields)) for record in (a, b))
    x, y = a.fields[i], b.fields[j]
    x.option, x.kind, y.option, y.kind = y.option, y.kind, x.option, x.kind
    a.fields[i], b.fields[j] = y, x


def relabel_a_code(spec, random):
    spec.lists["Status"][1] = 'CA "Closed"'


def exchange_labels(spec, random):
    spec.lists["Status"] = random.choice(
        [['LI "Capped"', 'CA "Live"'], ['LIVE = LI "Capped"', 'CAPPED = CA "Live"']]
    )


def move_a_child(spec, random):
    before = parents(spec)
    move_record(spec, random.choice(spec.root.below()), random)
    if parents(spec) == before:
        raise ValueError


def harmless(spec, random):
    record = random.choice(spec.records)
    random.choice([rename_field, shuffle_fields])(spec, record, random)


def parents(spec):
    return {
        c.key: parent.key for parent in [spec.root, *spec.root.below()] for c in parent.children
    }


def versions(edit, random):
    while True:
        old = Spec(random)
        for record, word in zip(old.records, random.sample(WORDS, len(WORDS)), strict=False):
            record.doc = f"A {word}."
        if edit is exchange_identifiers and random.random() < 0.5:  # only the comments tell
            for record in old.root.below():
                record.fields, record.rules = old.root.children[0].fields, []
        old.records[-1].fields[0].kind = "T 2 in Status"
        new = copy.deepcopy(old)
        with suppress(ValueError):
            edit(new, random)
            if str(old) != str(new) and old.is_sound() and new.is_sound():
                return old, new


def meaning(spec, codec, data):
    """Each record's key and values, after those of the records above it. A code is its label."""
    file, named = codec.loads(data, as_of=TODAY), {r.name: r for r in spec.records}

    def own(record):
        values = {}
        for field in named[record._type.name].fields:
            described = record._type.field(field.name)
            value, codes = getattr(record, described.attribute), described.kind.code_list
            values[field.key] = (codes and codes.label(value or "")) or value
        return named[record._type.name].key, frozenset(
            v for v in values.items() if v[1] is not None
        )

    def walk(items, above):
        for item in items:
            yield (lineage := (*above, own(item.record if isinstance(item, Group) else item)))
            if isinstance(item, Group):
                held = [getattr(item, name) for name in item.__dataclass_fields__][1:]
                yield from walk(
                    (c for h in held for c in (h if isinstance(h, list) else [h]) if c), lineage
                )

    return list(walk([*filter(None, [file.header]), *file._tree], ()))


def migrations(old, new, random):
    """What some files mean before, and after; or None where they are refused."""
    source, target = flow_of(str(old)), flow_of(str(new))
    route = compile_route(bridge(source, target, None).up)
    for style in Style:
        for records in (None, 8):
            with suppress(SamplingError):
                sample = Sampler(source, random.getrandbits(16), TODAY).sample(records, style=style)
                data = to_bytes(source, sample.rows())
                passage = Passage(route, Settings(route.target.schema, {"as_of": TODAY}))
                try:
                    after = b"".join(
                        passage.chunks(route.source.lines(io.BytesIO(data), as_of=TODAY))
                    )
                except FlowError:
                    yield meaning(old, route.source, data), None
                else:
                    yield meaning(old, route.source, data), meaning(new, route.target, after)


def assert_carried_rightly(before, after):
    """A record may leave a parent only where that was the only one that it could have had."""
    assert Counter(each[-1] for each in before) == Counter(each[-1] for each in after)
    for *above, own in before:
        kept = max((set(above) & set(each) for each in after if each[-1] == own), key=len)
        for depth, parent in enumerate(above):
            rivals = {
                e[-1] for e in before if list(e[:-1]) == above[:depth] and e[-1][0] == parent[0]
            }
            assert parent in kept or len(rivals) == 1


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "edit",
    [
        exchange_identifiers,
        pass_identifiers_on,
        exchange_fields,
        relabel_a_code,
        exchange_labels,
        move_a_child,
    ],
)
def test_diff_flags_each_and_migrate_carries_it_rightly_or_refuses(edit, seed):
    random = Random(seed)
    old, new = versions(edit, random)
    changes = diff(flow_of(str(old)), flow_of(str(new)), as_of=TODAY)
    story = "\n".join([str(old), str(new), *(change.message for change in changes)])
    assert any("backward" in change.breaks for change in changes), story
    assert changes[0].silent_misread or edit in (move_a_child, exchange_fields), story
    for before, after in migrations(old, new, random):
        if after is not None:
            assert_carried_rightly(before, after)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_harmless_edit_is_in_no_doubt_and_is_carried(seed):
    random = Random(seed)
    old, new = versions(harmless, random)
    changes = diff(flow_of(str(old)), flow_of(str(new)), as_of=TODAY)
    assert all(not change.id.startswith("meaning-") for change in changes)
    for before, after in migrations(old, new, random):
        assert after == before
