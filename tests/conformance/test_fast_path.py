"""The patterns may only ever say "clean", and must say it of an ordinary file."""

import datetime
import io
import random
import re
import sys

import pytest

from damage import ROUNDS, account
from flowcodec import Codec, FlowError
from flowcodec.engines.engine import ENGINES, compile_re2
from flowcodec.engines.patterns import Habits, clean_lines
from flowcodec.engines.tuning import Tuning
from flowcodec.framing.choosing import framing_of
from flowcodec.framing.lines import Traits
from flowcodec.reading.scanner import Scanner
from flowcodec.values.base import Fault, Reading
from flowcodec.values.characters import Chars, Piece
from flowcodec.values.moments import Date, Timestamp
from flowcodec.values.numbers import Fixed, Integer
from flowcodec.values.regex import PRINTABLE_ASCII, Alphabet
from flowcodec.values.text import Text
from samples import FLOWS, clean, codec

TODAY = datetime.date(2024, 2, 29)
ODD_CELLS = [
    *["", " ", "0", "00", "1", "007", "1.5", "1.", "-1", "1E+09", "9" * 30, " 12", "a+b", "é"],
    *["li", "LI", "Y", "T", "ZZ", '"ZZ"', '""', '"a,b"', '"a""b"', "20190229", "2019-10-01", "\t"],
]


def habits(flow):
    return Habits(TODAY, framing_of(codec(flow).CODEC.schema.dialect))


def vouched(kind, text):
    pattern = kind.pattern(Alphabet(PRINTABLE_ASCII, beyond_ascii=True), TODAY)
    return bool(re.fullmatch(pattern.encode(), text.encode(errors="surrogatepass")))


def is_clean(kind, text):
    reading = Reading(TODAY)
    try:
        kind.decode(text, reading)
    except Fault:
        return False
    return not reading.remarks and text.strip(" ") != ""


def test_the_calendar_is_exact():
    for year in (1900, 1999, 2000, 2023, 2024, 2100):
        for text in (f"{year}{n:04}" for n in range(1400)):
            assert vouched(Date(8), text) == is_clean(Date(8), text), text


@pytest.mark.parametrize(
    ("kind", "alphabet"),
    [
        (Integer(3, low=7, high=250), "0123579"),
        (Integer(3, signed=True, low=-12, high=5, width=2), "-01256"),
        (Fixed(3, 2), ".019"),
        (Fixed(2, 2), ".019"),
        (Fixed(4, 2, signed=True, low=-1, high=10), "-.019"),
        (Text(3), " aé+E1\x7f\x85\u2028\ufeff\ud800"),
        (Text(4, like=(Piece(Chars(("0-9",), " "), 0, 3), Piece("E+"), Piece("1"))), " 1E+"),
    ],
)
def test_a_pattern_vouches_only_for_clean_values(kind, alphabet):
    rng = random.Random(1)
    texts = {"".join(rng.choices(alphabet, k=rng.randint(1, 6))) for _ in range(3000)}
    assert [t for t in texts if vouched(kind, t) and not is_clean(kind, t)] == []
    assert any(is_clean(kind, text) for text in texts)


@pytest.mark.parametrize(
    "kind", [Date(8, datetime.date(2023, 2, 27), datetime.date(2024, 3, 2)), Timestamp(12)]
)
def test_a_pattern_keeps_within_its_dates(kind):
    texts = [f"{y}{n:04}2359"[: kind.length] for y in (2022, 2023, 2024) for n in range(1300)]
    passed = [text for text in texts if vouched(kind, text)]
    assert len(passed) > 300
    assert all(is_clean(kind, text) for text in passed)


def long_file(flow, change=None, rows=60):
    """The clean file's details again and again, with keys of their own."""
    schema, lines = codec(flow).CODEC.schema, clean(flow).decode().splitlines()
    top = lines[: 1 + (flow == "psa")]
    pool = lines[len(top) : -1 if schema.trailer else None]
    body = [pool[number % len(pool)].split(",") for number in range(rows)]
    for number, cells in enumerate(body):
        cells[5 if schema.table else 1] = str(7_000_000 + number)
        if change:
            change(cells)
    trailer = [f"{lines[-1].split(',')[0]},{rows + len(top) - 1}"] if schema.trailer else []
    return "\n".join([*top, *map(",".join, body), *trailer, ""]).encode()


@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.parametrize("engine", ["compiled", "re"])
def test_few_lines_of_a_long_file_are_judged_whole(flow, engine, monkeypatch):
    def spoil(cells):
        cells[5 if flow == "portfolio" else 1] = "1.04582E+09"

    judged, read = [], Scanner.read
    monkeypatch.setattr(Scanner, "read", lambda self, raw: judged.append(raw) or read(self, raw))
    tuned = Codec(codec(flow).CODEC.schema, Tuning(engine, threshold=0, patience=3))
    assert tuned.check(io.BytesIO(long_file(flow))).ok
    assert len(judged) <= 3
    assert tuned.check(io.BytesIO(long_file(flow, spoil, 600))).counts["error"] == 600
    assert len(judged) <= 20


@pytest.mark.parametrize("flow", FLOWS)
def test_a_file_wrong_throughout_gives_the_same_results(flow):
    schema, rng = codec(flow).CODEC.schema, random.Random(flow)
    for number in range(ROUNDS // (25 if flow == "portfolio" else 8)):
        columns, rate = [rng.random() for _ in range(rng.randint(1, 4))], rng.choice([0.2, 1])

        def spoil(cells, columns=columns, rate=rate):
            for column in columns:
                if rng.random() < rate:
                    cells[1 + int(column * (len(cells) - 1))] = rng.choice(ODD_CELLS)
            if rng.random() < 0.1:
                cells[5 if schema.table else 1] = rng.choice(["7000001", "07000002"])

        data = long_file(flow, spoil)
        tuning = Tuning(("re", "compiled", "re2")[number % 3], 4000, threshold=0, patience=12)
        exact, fast = (
            (
                account(Codec(schema, t), lambda data=data: io.BytesIO(data)),
                Codec(schema, t).check(io.BytesIO(data), max_findings=number % 4),
            )
            for t in (Tuning("off"), tuning)
        )
        assert fast == exact, data


@pytest.mark.parametrize("flow", FLOWS)
def test_writing_gives_the_same_results_on_every_path(flow):
    odd = [None, "", " ", "a,b", 'a"b', '","', "é", "x\n", 0, 1, True, 1.0, TODAY, "LI", "1"]
    schema, rng = codec(flow).CODEC.schema, random.Random(flow)

    def written(engine, file):
        tuned = Codec(schema, Tuning(engine, threshold=0, batch=2))
        try:
            return tuned.dumps(file.header, iter(file.records))
        except FlowError as error:
            return error.findings

    for _ in range(ROUNDS):
        file = codec(flow).loads(clean(flow))
        record = rng.choice(file.records)
        setattr(record, rng.choice(record._type.values).attribute, rng.choice(odd))
        assert written("off", file) == written("compiled", file) == written("re", file)


@pytest.mark.parametrize("flow", FLOWS)
def test_re2_takes_each_shipped_pattern(flow):
    pattern = clean_lines(codec(flow).CODEC.schema, habits(flow), Traits(), atomic=False)
    assert compile_re2(pattern).groups == 0


def test_without_re2_the_standard_library_serves(monkeypatch):
    monkeypatch.setitem(sys.modules, "re2", None)
    made = ENGINES["re2"].prover(codec("smr").CODEC.schema, habits("smr"), Traits())
    assert isinstance(made.pattern, re.Pattern)
    assert made.clean_until(b'"R04",1,"ACCPT",""\n"R04",1,"REJCT",""\n', 0) == 19


RUNS = "[A-Z]{0,9} " * 14
PAIRS = " ".join(f"A{n} C T 1  B{n} C T 1  require A{n} or B{n}" for n in range(40))


@pytest.mark.parametrize("engine", ["re", "re2"])
@pytest.mark.parametrize(
    ("fields", "good", "bad"),
    [
        (f'A M T 200 like {RUNS} "!"', "ABC!", "A" * 70),
        (f"{PAIRS} Z M N 1", "a," * 80 + "1", "a," * 80 + "x"),
    ],
    ids=["sets that overlap", "rules that are met twice over"],
)
def test_no_spec_makes_a_faulty_line_take_for_ever(fields, good, bad, engine, codec_of):
    spec = f'flow T version "1" {{ layout {{ R 1..* }} }} record R {{ ID M T 1 = "R" {fields} }}'
    module = Codec(codec_of(spec).CODEC.schema, Tuning(engine, threshold=0))
    report = module.check(io.BytesIO((f"R,{good}\n" * 50 + f"R,{bad}\n").encode()))
    assert [finding.line for finding in report.findings] == [51]


def test_no_convention_makes_a_name_take_for_ever(codec_of):
    module = codec_of(
        'flow T version "1" { layout { R 1..* } } record R { A M N 1 }'
        f'filename STEM ".x" {{ STEM M T 200 like {RUNS} "!" }}'
    )
    assert module.FileName.parse("ABC!.x").stem == "ABC!"
    with pytest.raises(FlowError, match="off the convention"):
        module.FileName.parse("A" * 70 + ".x")
