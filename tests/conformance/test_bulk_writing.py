"""Values whose lines would look clean to a pattern, but would say something else."""

import datetime
from decimal import Decimal

import pytest

from damage import outcome
from flowcodec import Codec, FlowError
from flowcodec.engines.fast_paths import FastPath
from flowcodec.engines.prover import Prover
from flowcodec.engines.tuning import Tuning

ENGINES = ["compiled", "re"]
DAY = datetime.date(2020, 1, 2)
NOON = datetime.datetime(2020, 1, 2, 12, 0, 5)


class Pounds(Decimal):
    def __format__(self, form):
        return f"£{Decimal(self):{form}}"


# Each has the settings, the fields, their values, and the line or else the code of the error.
CASES = {
    "text is filled": ("fixed", "A M T 3  B M T 3 right", ["a", "b"], "Ra    b"),
    "one text runs into the next": ("fixed", "A M T 2  B O T 2", ["abc", "d"], "too-long"),
    "text ends in its fill": ("fixed", 'A M T 3 fill "*"', ["a*"], "bad-character"),
    "text starts with its fill": ("fixed", 'A M T 3 right fill "0"', ["01"], "bad-character"),
    "digits lack their zeros": ("fixed", "A M N 3 digits", ["12"], "lost-zero"),
    "a number is filled": ("fixed", "A M N 3  B O N 2  C M N 1", [7, None, 1], "R007  1"),
    "a negative number": ("fixed", "A M N 4 signed", [-7], "R-007"),
    "a number is too wide": ("fixed", "A M N 2  B M N 2", [123, 4], "too-long"),
    "a truth is no number": ("fixed", "A M N 1", [True], "wrong-type"),
    "no value has a marker": ("", 'A M N 4 none "9999"', [None], "R,9999"),
    "a value is the marker": ("", 'A M N 4 none "9999"', [9999], "out-of-range"),
    "a date's marker": ("", 'A M D 8 none "00000000"  B O D 8', [None, None], "R,00000000,"),
    "dates that share": ("", 'A M D 8 none "20200102"  B M D 8', [DAY, DAY], "out-of-range"),
    "a reserved cell": ("fixed", "A M N 1  reserved 2  B M N 1", [1, 2], "R1  2"),
    "a list": (
        "",
        "A M N 2 1 times 1..3  B M T 1",
        [[Decimal(1), Decimal("2.5")], "x"],
        "R,1,2.5,x",
    ),
    "a list with gaps": ("quote text", "A O T 1 times 1..3", [["a", None]], '"R","a",""'),
    "a list with no gaps": ("", "A M D 8 times 1..3", [[DAY, None]], "missing"),
    "a list of nothing": ("", "A O N 1 times 0..3  B M N 1", [[], 2], "R,2"),
    "no list": ("", "A O N 1 times 0..3  B M N 1", [None, 2], "R,2"),
    "a text is no list": ("", "A M T 1 times 1..3", ["ab"], "wrong-type"),
    "lists that make up for each other": (
        "fixed",
        "A M N 1 times 2  B M N 1 times 2",
        [[1], [2, 3, 4]],
        "wrong-length",
    ),
    "a comma beside a list": ("", "A M T 3  B M N 1 times 1..*", ["a,1", [2]], 'R,"a,1",2'),
    "a comma in a list": ("quote never", "A M T 3 times 1..*", [["a,b"]], "bad-character"),
    "a list beyond any line": ("", "A M N 9 times 1..*", [[10**8] * 110_000], "line-too-long"),
    "lists that together are beyond any line": (
        "",
        "A M T 900 times 400  B M T 900 times 400  C M T 900 times 400",
        [["a" * 900] * 400] * 3,
        "line-too-long",
    ),
    "a number that shows itself otherwise": ("", "A M N 4 2", [Pounds("1.50")], "R,1.50"),
    "a timestamp": ("", "A M M 14", [NOON], "R,20200102120005"),
    "an early timestamp": ("", "A M M 14", [NOON.replace(year=999)], "R,09990102120005"),
    "part of a second": ("", "A M M 14", [NOON.replace(microsecond=1)], "R,20200102120005"),
}


def codecs(module, engine):
    return (Codec(module.CODEC.schema, t) for t in (Tuning(engine, threshold=0), Tuning("off")))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("case", CASES)
def test_a_line_says_what_its_record_does(case, engine, codec_of):
    settings, fields, values, expected = CASES[case]
    module = codec_of(
        f'flow T version "1" {{ {settings} layout {{ R 1..* }} }}'
        f'record R {{ KIND M T 1 = "R"  {fields} }}'
    )
    records, (fast, exact) = [module.R(**dict(zip("abc", values, strict=False)))], codecs(
        module, engine
    )
    assert outcome(lambda: fast.dumps(None, records)) == outcome(lambda: exact.dumps(None, records))
    if "R" in expected:
        assert fast.dumps(None, records) == f"{expected}\n".encode()
    else:
        with pytest.raises(FlowError) as raised:
            fast.dumps(None, records)
        assert raised.value.findings[0].code == expected


VARIANTS = """
flow T version "1" { fixed layout { P 1..* { C 1..* } } }
record P { KIND M T 1 = "P"  A M N 1 }
record C { KIND M T 1 at 1 = "C"  A M N 1 at 2 }
record V is C when P.A = 2 { B M N 1 at 2 }
"""


@pytest.mark.parametrize("given", [list, iter])
@pytest.mark.parametrize("engine", ENGINES)
def test_a_variant_under_the_wrong_parent_is_refused(engine, given, codec_of):
    module = codec_of(VARIANTS)
    fast, _ = codecs(module, engine)
    records = [module.P(a=2), module.V(b=1), module.P(a=1), module.C(a=1)]
    assert fast.dumps(None, given(records)) == b"P2\nC1\nP1\nC1\n"
    with pytest.raises(FlowError) as raised:
        fast.dumps(None, given([*records, module.V(b=1), module.C(a=1)]))
    assert [(each.code, each.index) for each in raised.value.findings] == [("another-record", 4)]


@pytest.mark.parametrize("engine", ENGINES)
def test_a_variant_whose_parent_has_gone_is_refused_as_on_the_exact_path(engine, codec_of):
    text = VARIANTS.replace("P 1..* { C 1..* }", "any order { P 1..* { C 1..* } D 0..* }")
    module = codec_of(text + 'record D { KIND M T 1 = "D" }')
    records = [module.P(a=2), module.V(b=1), module.D(), *[module.V(b=1)] * 3]
    fast, exact = (outcome(lambda c=c: c.dumps(None, records)) for c in codecs(module, engine))
    assert fast == exact
    assert "another-record" in str(exact)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_list_that_is_given_again_is_written_as_it_was(engine, codec_of):
    module = codec_of(
        'flow T version "1" { layout { R 1..* } }'
        'record R { KIND M T 1 = "R"  A M N 1 times 1..*  N M N 1 = position() }'
    )

    def records(values):
        for value in range(3):
            values.append(value)
            yield module.R(a=values)

    fast, _ = codecs(module, engine)
    assert fast.dumps(None, records([])) == b"R,0,1\nR,0,1,2\nR,0,1,2,3\n"


def test_the_work_of_setting_out_is_not_repeated(codec_of, monkeypatch):
    module, made, proofs = codec_of(VARIANTS), [], []
    new, prove = FastPath.__init__, Prover.clean_until
    monkeypatch.setattr(FastPath, "__init__", lambda *a, **k: made.append(a) or new(*a, **k))
    monkeypatch.setattr(Prover, "clean_until", lambda *a: proofs.append(a) or prove(*a))
    fast, _ = codecs(module, "re")
    fast.dumps(None, [r for a in range(3, 10) for r in (module.P(a=a), module.C(a=1))])
    assert len(made) == 2  # before any parent, and under those that choose no variant
    proofs.clear()
    with pytest.raises(FlowError):
        fast.dumps(None, [module.P(a=2), *[module.C(a=1)] * 500])
    assert len(proofs) < 5
