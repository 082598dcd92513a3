"""Whole groups that are taken at once give just what their lines give singly."""

import io
import re
from random import Random

import pytest

from damage import ROUNDS, damage, outcome, rearranged
from flowcodec import Codec
from flowcodec.engines.tuning import Tuning
from flowcodec.framing import misfits
from flowcodec.schema import Field
from flowcodec.validation import bulk
from flowcodec.validation.ledger import Ledger
from flowcodec.values import regex
from flowcodec.values.widths import by_length
from flowcodec_gen.sampling import Style
from random_flows import EXAMPLES, nested_flow, random_flow, with_files

FAST = ["compiled", "re2", "compiled", "re"]


@pytest.fixture(autouse=True)
def never_resting(monkeypatch):
    """Or a short, faulty file would soon come singly."""
    monkeypatch.setattr(bulk, "_LONGEST_REST", 0)


def streamed(codec, data):
    stream, given = codec.iter_records(io.BytesIO(data), on_error=lambda line: None), []
    failure = outcome(lambda: given.extend((stream.line, record) for record in stream))
    return given, failure, stream.findings


def results(codec, data, most):
    report = codec.check(io.BytesIO(data), max_findings=most)
    return report, outcome(lambda: codec.loads(data)), streamed(codec, data)


def written(codec, file, records):
    def write():
        stream = io.BytesIO()
        findings = codec.write(stream, file.header, records, trailer=file.trailer).findings
        return stream.getvalue(), findings

    return outcome(write)


def shuffled(rng, records):
    """With some records lost, repeated, or given a value of another of their type."""
    records = list(records)
    for _ in range(rng.choice([0, 1, 1, 3])):
        at, other = rng.randrange(len(records)), rng.choice(records)
        if type(other) is type(records[at]) and other._type.values:
            attribute = rng.choice(other._type.values).attribute
            setattr(records[at], attribute, rng.choice([getattr(other, attribute)] * 3 + [None]))
        else:
            records[at : at + rng.randrange(2)] = [other] * rng.randrange(len(records) == 1, 2)
    return records


def hold_to_the_exact_path(schema, files, rng, rounds):
    exact = Codec(schema, Tuning("off"))
    for number in range(rounds):
        sizes = {name: rng.choice([150, 900, 1 << 20]) for name in ("block", "stretch")}
        tuning = Tuning(FAST[number % len(FAST)], threshold=0, batch=9, patience=4, **sizes)
        fast, data = Codec(schema, tuning), files[number % len(files)]
        file = exact.loads(data)
        records = shuffled(rng, file.records)
        given = rng.choice([list, iter])(records)
        assert written(fast, file, given) == written(exact, file, records), records
        if number >= len(files):
            data = rng.choice([rearranged, rearranged, damage])(rng, data)
        most = rng.choice([1, 1000])
        assert results(fast, data, most) == results(exact, data, most), data


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_give_the_same_results_in_bulk(name):
    schema, files = with_files(EXAMPLES[name], 1, 40)
    hold_to_the_exact_path(schema, files, Random(name), ROUNDS // 6)


@pytest.mark.parametrize("seed", range(ROUNDS // 8))
def test_random_specs_give_the_same_results_in_bulk(seed, tmp_path):
    schema, files = random_flow(seed, tmp_path, 30)
    hold_to_the_exact_path(schema, files, Random(seed), 18)


@pytest.mark.parametrize("seed", range(ROUNDS // 5))
def test_records_that_read_one_another_give_the_same_results_in_bulk(seed, tmp_path):
    hold_to_the_exact_path(*nested_flow(seed, tmp_path), Random(seed), 24)


@pytest.mark.parametrize("engine", ["compiled", "re"])
@pytest.mark.parametrize(
    ("name", "most"), [("psa", 0.02), ("register_reads", 0.05), ("nem12", 0.1), ("nacha", 0.7)]
)
def test_few_lines_of_a_nested_file_come_singly(name, most, engine, monkeypatch):
    schema, (data,) = with_files(EXAMPLES[name], 1, 300, list(Style)[:1])
    singly, admit = [], Ledger.admit
    monkeypatch.setattr(Ledger, "admit", lambda own, one: singly.append(one) or admit(own, one))
    codec = Codec(schema, Tuning(engine, threshold=0))
    file = codec.loads(data)
    assert len(singly) <= most * len(file.records)
    singly.clear()
    assert codec.dumps(file.header, file.records, trailer=file.trailer) == data
    assert len(singly) <= most * len(file.records)


TABLE = """
flow T version "1" { headings layout { R 1..* } }
record R { DAY M D 8  NAME O T 9  LAST C D 8  require LAST when NAME }
"""
FAULTS = {
    "dates": "01/02/2020,Ann,03/04/2020",
    "a rule on a faulty field": "01/02/2020,Ann, ",
    "headings": "DAY,NAME,LAST",
    "commas": "20200201,Ann, Li,20200403",
}


@pytest.mark.parametrize("engine", ["compiled", "re"])
@pytest.mark.parametrize("fault", FAULTS)
def test_findings_that_are_not_kept_are_counted_rightly(fault, engine, codec_of):
    schema, rows = codec_of(TABLE).CODEC.schema, [FAULTS["dates"]] * 60 + [FAULTS[fault]] * 9
    data = "\n".join(["DAY,NAME,LAST", *rows * 9, ""]).encode()
    fast, exact = (
        Codec(schema, tuning).check(io.BytesIO(data), max_findings=5)
        for tuning in (Tuning(engine, 700, threshold=0, patience=3), Tuning("off"))
    )
    assert fast == exact


@pytest.mark.parametrize(
    ("fault", "owner", "name"), [("dates", Field, "finding"), ("commas", misfits, "_split_field")]
)
def test_findings_that_are_not_kept_are_not_worded(fault, owner, name, codec_of, monkeypatch):
    worded, word = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *each: worded.append(each) or word(*each))
    codec = Codec(codec_of(TABLE).CODEC.schema, Tuning(block=700, threshold=0, patience=3))
    data = "\n".join(["DAY,NAME,LAST", *[FAULTS[fault]] * 1000, ""]).encode()
    assert codec.check(io.BytesIO(data), max_findings=5).counts["error"] >= 1000
    assert 5 <= len(worded) < 100


@pytest.mark.parametrize(
    "pattern",
    [
        regex.up_to_width(7, 250, 1, 4),
        r"(?:-|\+?)[0-9]{1,2}(?:\.[0-9]{1,2})?",
        f"(?:{regex.NEVER}0|(?>1)(?:25|7){{0,2}})",
    ],
)
def test_a_pattern_is_taken_apart_by_length(pattern):
    rng, parts = Random(1), by_length(pattern, 4)
    texts = {"".join(rng.choices("-+.01257", k=rng.randint(1, 5))) for _ in range(20_000)}
    expected = {(len(text), text) for text in texts if re.fullmatch(pattern, text)}
    found = {(n, text) for n, part in parts.items() for text in texts if re.fullmatch(part, text)}
    assert found == {(n, text) for n, text in expected if n <= 4} != set()
