"""Files whose every line looks clean to a pattern, but which the bulk path must not pass."""

import io

import pytest

from damage import outcome
from flowcodec import Codec
from flowcodec.engines.tuning import Tuning


def spec(layout, settings="", more="", **own):
    """Each record of the layout has its letter, a digit, and anything of its `own`."""
    names = dict.fromkeys(letter for letter in layout if letter.isupper())
    records = (f'record {n} {{ KIND M T 1 = "{n}"  A M N 1  {own.get(n, "")} }}' for n in names)
    return f'flow T version "1" {{ {settings} layout {{ {layout} }} }} {" ".join(records)} {more}'


GROUPS = "H 1 P 1..* { C 0..* }"
MIXED = "H 1 P 1..* { any order { C 1..2 D 0..* } }"
CASES = {
    "too many at the top": (spec("H 1 P 1..2"), "H,1 P,1 P,1 P,1", "too-many-records"),
    "too many in any order": (spec(MIXED), "H,1 P,1 C,1 D,1 C,1 C,1 P,1 C,1", "too-many-records"),
    "too few in any order": (spec(MIXED), "H,1 P,1 D,1 P,1 C,1", "too-few-records"),
    "a step passed by": (spec("H 1 P 2..* C 1..*"), "H,1 P,1 C,1 C,1", "too-few-records"),
    "a group that goes on after a stray": (
        spec("H 1 D 0..1 P 1..* { C 0..* }", P="N M N 1 = count"),
        "H,1 P,1,1 C,1 D,1 C,1",
        "wrong-count",
    ),
    "a type in two places": (
        spec("H 1 C 0..* P 1..* { C 0..* }", P="N M N 1 = count"),
        "H,1 P,1,0 C,1 P,1,0",
        "wrong-count",
    ),
    "the previous of another parent": (
        spec(GROUPS, C="require A = (previous.A else 0) + 1"),
        "H,1 P,1 C,1 P,1 C,2 P,1",
        "rule",
    ),
    "a position after an unknown line": (
        spec(GROUPS, C="N M N 1 = position()"),
        "H,1 P,1 C,1,1 X,1 C,1,2 C,1,3",
        "unverified-total",
    ),
    "a line's number after an unknown line": (
        spec(GROUPS, C="N M N 1 = line()"),
        "H,1 X,1 P,1 C,1,1 P,1",
        "unverified-total",
    ),
    "a formula on a faulty previous": (
        spec(GROUPS, C="N M N 1 = previous.A else 0"),
        "H,1 P,1 C,x,0 C,1,0 C,1,1",
        "unverified-total",
    ),
    "a formula on a faulty parent": (
        spec(GROUPS, C="N M N 1 = P.A"),
        "H,1 P,x C,1,0 C,1,0",
        "unverified-total",
    ),
    "no numeral": (
        spec(GROUPS, C="T M T 1  N O N 1 = number(T)"),
        "H,1 P,1 C,1,x,",
        "wrong-result",
    ),
    "a long list": (spec(GROUPS, C="V M N 1 times 1..2"), "H,1 P,1 C,1,1,2,3", "wrong-length"),
    "a short list": (spec(GROUPS, C="V M N 1 times 2..*"), "H,1 P,1 C,1,1", "wrong-length"),
    "a variant by its own field": (
        spec(GROUPS, more="record V is C when A = 2 { B M N 1 }"),
        "H,1 P,1 C,1,1",
        "too-many-fields",
    ),
    "a variant whose parent has gone": (
        spec(
            "H 1 any order { P 1..* { C 0..* } D 0..* }",
            more="record V is C when P.A = 2 { B M N 1 }",
        ),
        "H,1 P,2 C,1,1 D,1 C,1,1 C,1,1 C,1,1",
        "too-many-fields",
    ),
    "a value that ends in its fill": (
        spec(GROUPS, "fixed", C='T M T 2 like [A*]{2} fill "*"'),
        "H1 P1 C1A*",
        "bad-pattern",
    ),
    "a record after a filler": (
        spec(GROUPS, 'fixed 2 block 2 fill "9"'),
        "H1 P1 99 C1 C1 C1",
        "after-trailer",
    ),
    "a filler that fits a record": (
        'flow T version "1" { fixed 2 block 2 fill "9" layout { R 1..* } } record R { A M N 2 }',
        "11 12 99 13",
        "after-trailer",
    ),
}


@pytest.mark.parametrize("engine", ["compiled", "re"])
@pytest.mark.parametrize("case", CASES)
def test_it_finds_what_the_exact_path_finds(case, engine, codec_of):
    text, lines, code = CASES[case]
    schema, data = codec_of(text).CODEC.schema, (lines.replace(" ", "\n") + "\n").encode()

    def results(tuning):
        codec = Codec(schema, tuning)
        stream = codec.iter_records(io.BytesIO(data), on_error=lambda line: None)
        return outcome(lambda: list(stream)), stream.findings, codec.check(io.BytesIO(data))

    _, met, report = exact = results(Tuning("off"))
    assert code in [finding.code for finding in (*met, *report.findings)]
    assert results(Tuning(engine, threshold=0)) == exact


@pytest.mark.parametrize("engine", ["compiled", "re"])
def test_a_derived_field_that_may_be_empty_is_still_filled(engine, codec_of):
    module = codec_of(spec(GROUPS, C="N O N 1 = P.A"))
    codec = Codec(module.CODEC.schema, Tuning(engine, threshold=0))
    assert codec.dumps(module.H(a=1), [module.P(a=7), module.C(a=1)]) == b"H,1\nP,7\nC,1,7\n"


@pytest.mark.parametrize("engine", ["compiled", "re"])
def test_a_list_is_no_way_round_the_longest_line(engine, codec_of):
    schema = codec_of(spec("C 1..*", C="V M N 1 times 1..*")).CODEC.schema
    data = b"C,1,1\n" * 99 + b"C,1" + b",1" * 600_000 + b"\nC,1,1\n"
    (finding,) = Codec(schema, Tuning(engine)).check(io.BytesIO(data)).findings
    assert (finding.code, finding.line) == ("line-too-long", 100)


@pytest.mark.parametrize("engine", ["compiled", "re"])
@pytest.mark.parametrize(
    ("term", "total"),
    [("count(C where A = 2)", "30"), ("sum(C.A)", "90"), ("sum(C.M)", "90.00"), ("max(C.A)", "2")],
)
def test_like_records_each_add_to_a_total(term, total, engine, codec_of):
    text = spec("H 1 C 1..* Z 1", C="M M N 3 2", Z=f"T M N 5 2 = {term}")
    codec = Codec(codec_of(text).CODEC.schema, Tuning(engine, threshold=0))
    lines = "H,1\n" + "C,1,1.5\nC,2,1.50\n" * 30
    assert codec.check(io.BytesIO(f"{lines}Z,1,{total}\n".encode())).ok
    assert not codec.check(io.BytesIO(f"{lines}Z,1,3\n".encode())).ok


@pytest.mark.parametrize("engine", ["compiled", "re"])
def test_one_record_that_is_unlike_the_rest_is_judged(engine, codec_of):
    schema = codec_of(spec("H 1 C 1..*", C="require A != H.A")).CODEC.schema
    data = b"H,1\n" + b"C,2\n" * 60 + b"C,1\n" + b"C,2\n" * 60
    (finding,) = Codec(schema, Tuning(engine, threshold=0)).check(io.BytesIO(data)).findings
    assert (finding.code, finding.line) == ("rule", 62)


@pytest.mark.parametrize("engine", ["compiled", "off"])
def test_a_no_break_space_is_a_value_beside_a_marker(engine, codec_of):
    schema = codec_of(spec("C 1..*", C='T M T 3 none "NA"')).CODEC.schema
    file = Codec(schema, Tuning(engine, threshold=0)).loads("C,1,\xa0\nC,1,NA\n".encode() * 30)
    assert [record.t for record in file.records] == ["\xa0", None] * 30
