import dataclasses
import datetime
import io
import random
from decimal import Decimal

import duckdb
import polars as pl
import pytest

from every_kind import COLUMNS, NESTED, TABLE, nested, table
from flowcodec import Codec, FlowError
from flowcodec.engines.tuning import Tuning
from flowcodec_tools.files.flows import Flows
from flowcodec_tools.files.skipping import Input, Sieve
from flowcodec_tools.frames import batches, read_frames, write_frames
from flowcodec_tools.frames.parquet import write_parquet
from gasflows import psa, smu
from samples import EXPECTED, FLOWS, case_path, clean, clean_path, codec

FULL = {
    "NAME": '"x^ ""a"", é"',
    "ID": "000007",
    "SEEN": "00010203040506",
    "AMOUNT": "-12345.678",
    "SHARE": ".05",
    "BIG": "9" * 18,
    "BIGGER": "9" * 38,
    "HUGE": "-" + "9" * 45 + ".00001",
    "READING": "00120",
    "DAY": "20200229",
    "AT": "091507",
    "STAMP": "999912312359",
    "COLOUR": "G",
    "SELF": " a ",
    "SECRET": "hunter2",
}


@pytest.fixture
def kinds(codec_of):
    return codec_of(TABLE).CODEC


@pytest.fixture
def nest(codec_of):
    return codec_of(NESTED, "nest").CODEC


def eager(slow):
    """The same codec, taking the fast path even for a small file."""
    return Codec(slow.schema, Tuning(block=512, threshold=0))


def dumped(of, frames, **options):
    buffer = io.BytesIO()
    write_frames(of, buffer, frames, **options)
    return buffer.getvalue()


def as_records(frames):
    rows = [
        (row.pop("source_line"), name, row)
        for name, frame in frames.items()
        for row in frame.drop("parent_line", strict=False).to_dicts()
    ]
    return [(name, row) for _, name, row in sorted(rows, key=lambda row: row[0])]


@pytest.mark.parametrize("case", EXPECTED)
def test_frames_hold_what_read_gives_or_raise_what_it_raises(case):
    of = eager(codec(case.partition("-")[0]).CODEC)
    try:
        file = of.read(case_path(case))
    except FlowError as error:
        with pytest.raises(FlowError) as raised:
            read_frames(of, case_path(case))
        assert raised.value.findings == error.findings
        return
    frames = read_frames(of, case_path(case))
    assert as_records(frames) == [(type(r).__name__, r.to_dict()) for r in file.records]
    assert (frames.header, frames.trailer) == (file.header, file.trailer)
    assert frames.findings == file.findings


def test_each_kind_of_value_has_an_exact_type(kinds):
    frame = read_frames(kinds, io.BytesIO(table(FULL)))["Row"]
    assert list(zip(frame.dtypes, frame.row(0), strict=True)) == [
        (pl.Int64, 2),
        (pl.String, 'x^ "a", é'),
        (pl.Int64, 7),
        (pl.Datetime("us"), datetime.datetime(1, 2, 3, 4, 5, 6)),
        (pl.Decimal(8, 3), Decimal("-12345.678")),
        (pl.Decimal(2, 2), Decimal("0.05")),
        (pl.Int64, 10**18 - 1),
        (pl.Decimal(38, 0), 10**38 - 1),
        (pl.String, FULL["HUGE"]),
        (pl.String, "00120"),
        (pl.Date, datetime.date(2020, 2, 29)),
        (pl.Time, datetime.time(9, 15, 7)),
        (pl.Datetime("us"), datetime.datetime(9999, 12, 31, 23, 59)),
        (pl.String, "G"),
        (pl.String, " a "),
        (pl.String, "hunter2"),
    ]
    assert dumped(kinds, frame) == table(FULL)


@pytest.mark.parametrize("seed", range(6))
def test_clean_and_odd_lines_agree_with_read_in_any_form(kinds, seed, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_LINES", 25)
    rng = random.Random(seed)
    spellings = {
        "NAME": ["x^a", "NA", "null", '""', '"a;b,c"', "#", "  ", 'a"b', "é"],
        "AMOUNT": [".5", "-.5", "-0", "007.10", '"1.5"', "1.50000", " 2 "],
        "DAY": ["20191001", "2019-10-01", "09991231", '"20000229"'],
        "AT": ["91507", "7", "235959"],
        "COLOUR": ["R", "r", "Red"],
        "STAMP": ["201910010900"],
    }
    rows = [
        {"ID": f"{n:06}"} | {k: rng.choice(v) for k, v in spellings.items() if rng.random() < 0.4}
        for n in range(120)
    ]
    columns = rng.sample(COLUMNS, len(COLUMNS)) if seed % 2 else COLUMNS
    data = table(
        *rows,
        columns=columns + [""] * (seed % 3),
        separator=rng.choice(",;"),
        newline=rng.choice(["\n", "\r\n"]),
    )
    frames = read_frames(eager(kinds), io.BytesIO(data))
    assert as_records(frames) == [("Row", r.to_dict()) for r in kinds.loads(data).records]
    assert frames["Row"]["source_line"].to_list() == list(range(2, 122))


def test_text_that_looks_compressed_is_text(kinds):
    frames = read_frames(kinds, io.BytesIO(table({"NAME": "x^a", "ID": "000001"})))
    assert frames["Row"]["name"].to_list() == ["x^a"]


def test_mixed_kinds_in_a_long_file_keep_their_lines():
    lines = clean("smu").splitlines(keepends=True)
    data = b"".join([lines[0], *lines[1:-1] * 400, b'"Z99",1200\n'])
    frames = read_frames(smu.CODEC, io.BytesIO(data))
    assert frames["S02"]["source_line"].to_list() == list(range(3, 1202, 3))
    assert dumped(smu.CODEC, frames) == data


def test_a_kind_with_no_records_still_has_its_columns():
    frames = read_frames(smu.CODEC, case_path("smu-no-records"))
    assert frames["S03"].schema == read_frames(smu.CODEC, clean_path("smu"))["S03"].schema
    assert dumped(smu.CODEC, frames) == case_path("smu-no-records").read_bytes()


TREE = "SITE,1, METER,1,1.5 NOTE,a OWNER,x NOTE,b SITE,2, METER,1, METER,2, NOTE,c OWNER,y"


def test_a_child_names_its_own_parent_and_a_field_keeps_its_name(nest, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_LINES", 3)
    frames = read_frames(nest, io.BytesIO(nested(TREE)))
    assert frames["NOTE"].columns == ["_source_line", "parent_line", "source_line"]
    assert frames["NOTE"].rows() == [(4, 3, "a"), (6, 2, "b"), (10, 9, "c")]
    assert "parent_line" not in frames["SITE"]
    assert dumped(nest, frames) == nested(TREE)


@pytest.mark.parametrize("damaged", ["OWNER,x SITE,x,", "METER,2, SITX,2,"])
def test_children_are_skipped_with_their_parent(nest, damaged):
    data, skipped = nested(f"SITE,1, METER,1, {damaged} OWNER,y SITE,3, OWNER,z"), []
    frames = read_frames(nest, io.BytesIO(data), on_skip=skipped.append)
    assert [line.number for line in skipped] == [5, 6]
    assert frames["OWNER"].filter(pl.col("source_line") > 4).rows() == [(8, 7, "z")]


@pytest.mark.parametrize("case", ["smu-cut-off", "smu-wrong-count", "smu-after-the-trailer"])
def test_a_fault_in_the_whole_file_is_never_skipped(case):
    with pytest.raises(FlowError):
        read_frames(smu.CODEC, case_path(case), on_skip=lambda line: None)


def test_a_group_rule_that_the_last_record_breaks_is_not_skipped(codec_of):
    of = codec_of("""
        flow G version "1" { layout { P 1..* { C 0..* } } }
        record P { K M T 1 = "P"  N M N 1  require N = count(C) }
        record C { K M T 1 = "C" }""").CODEC
    with pytest.raises(FlowError):
        read_frames(of, io.BytesIO(b"P,1\nC\nP,2\n"), on_skip=lambda line: None)
    assert read_frames(of, io.BytesIO(b"P,1\nC\n"))["C"].rows() == [(2, 1)]


@pytest.mark.parametrize("flow", FLOWS)
def test_frames_write_the_file_that_they_came_from(flow, tmp_path):
    of = codec(flow).CODEC
    frames = read_frames(of, clean_path(flow))
    written = write_frames(of, tmp_path, frames, name=clean_path(flow).name, newline="\r\n")
    assert of.read(written.path) == of.read(clean_path(flow))
    assert written.path.read_bytes().count(b"\r\n") == clean(flow).count(b"\n")
    assert written.records == sum(map(len, frames.values()))
    with pytest.raises(FileExistsError):
        write_frames(of, written.path, frames)


def test_rows_keep_the_order_of_their_frame_and_children_follow(nest):
    frames = read_frames(nest, io.BytesIO(nested(TREE)))
    added = pl.DataFrame({"parent_line": [2], "source_line": ["new"]})
    changed = {
        **frames,
        "SITE": frames["SITE"].reverse(),
        "METER": frames["METER"].reverse(),
        "NOTE": pl.concat([frames["NOTE"], added], how="diagonal"),
    }
    assert dumped(nest, changed, header=frames.header) == nested(
        "SITE,2, METER,2, NOTE,c METER,1, OWNER,y "
        "SITE,1, METER,1,1.5 NOTE,a OWNER,x NOTE,b NOTE,new"
    )


def test_children_never_pass_to_another_parent(nest):
    frames = read_frames(nest, io.BytesIO(nested(TREE)))
    with pytest.raises(FlowError, match="METER has no certain parent") as raised:
        dumped(nest, {**frames, "SITE": frames["SITE"].head(1)}, header=frames.header)
    assert [(f.record, f.index) for f in raised.value.findings] == [("METER", 1), ("METER", 2)]


def test_an_only_parent_needs_no_lines():
    frames = read_frames(psa.CODEC, clean_path("psa"))
    bare = {n: f.drop("source_line", "parent_line", strict=False) for n, f in frames.items()}
    assert dumped(psa.CODEC, bare, header=frames.header) == clean("psa")


@pytest.mark.parametrize(
    ("column", "value", "code"),
    [
        ("amount", Decimal("1.2345"), "too-precise"),
        ("amount", 1.5, "wrong-type"),
        ("big", True, "wrong-type"),
        ("big", -1, "bad-number"),
        ("reading", 120, "wrong-type"),
        ("day", datetime.datetime(2020, 1, 1), "wrong-type"),
        ("stamp", datetime.datetime(2020, 1, 1, 0, 0, 1), "bad-date"),
        ("stamp", datetime.datetime(2020, 1, 1, tzinfo=datetime.UTC), "wrong-type"),
        ("name", "a" * 21, "too-long"),
        ("name", "a\nb", "bad-character"),
        ("name", "a\rb", "bad-character"),
        ("colour", "g", "wrong-case"),
        ("colour", "Red", "respelt-code"),
        ("secret", "abc\x1a", "bad-character"),
        ("colur", "G", "unknown-field"),
        ("ID", 1, "unknown-field"),
    ],
)
def test_nothing_is_written_that_would_be_rounded_cut_or_recoded(
    kinds, tmp_path, column, value, code
):
    frame = pl.DataFrame({"id": [1, 2], column: [None, value]})
    with pytest.raises(FlowError) as raised:
        write_frames(kinds, tmp_path / "out.csv", frame)
    (finding,) = raised.value.findings
    assert (finding.code, finding.severity, finding.record) == (code, "error", "Row")
    assert finding.index == (None if code in ("wrong-type", "unknown-field") else 1)
    assert not (tmp_path / "out.csv").exists()


def test_an_empty_row_is_not_lost(kinds):
    with pytest.raises(FlowError, match="index 1: error: ID is mandatory"):
        dumped(kinds, pl.DataFrame({"id": [1, None]}))


def test_other_column_types_are_taken_where_nothing_is_lost(kinds):
    frame = pl.DataFrame(
        {
            "ID": pl.Series([Decimal("7.00")]),
            "Amount": pl.Series([100], dtype=pl.UInt8),
            "colour": pl.Series(["G"], dtype=pl.Categorical),
            "day": [None],
        }
    )
    assert dumped(kinds, frame) == table({"ID": "000007", "AMOUNT": "100", "COLOUR": "G"})


def test_zero_is_written_where_no_digit_may_come_before_the_point(kinds):
    shares = [Decimal(0), Decimal("0.5"), None]
    data = dumped(kinds, pl.DataFrame({"id": [1, 2, 3], "share": shares}))
    assert [row.share for row in kinds.loads(data).records] == shares


def test_the_name_is_checked_against_the_header(tmp_path):
    frames = read_frames(smu.CODEC, clean_path("smu"))
    header = dataclasses.replace(frames.header, generation_number=2)
    with pytest.raises(FlowError, match="GENERATION_NUMBER"):
        write_frames(smu.CODEC, tmp_path / "SOG02.PN000001.SMU", frames, header=header)
    assert (
        write_frames(smu.CODEC, tmp_path, frames, header=header).path.name == "SOG02.PN000002.SMU"
    )


def test_wrong_arguments_say_what_is_wanted():
    with pytest.raises(TypeError, match=r"such as smu\.CODEC"):
        read_frames(smu, clean_path("smu"))
    with pytest.raises(TypeError, match=r"header must be smu\.A00"):
        dumped(smu.CODEC, {})
    with pytest.raises(TypeError, match="S01, S02 or S03"):
        dumped(smu.CODEC, pl.DataFrame())
    with pytest.raises(ValueError, match="'S04' is no detail record"):
        dumped(smu.CODEC, {"S04": pl.DataFrame()})


def to_parquet(folder, data, spec=None, redact=False, on_skip=None):
    (folder / "in").write_bytes(data)
    if spec:
        (folder / "own.flow").write_text(spec)
    with Flows(specs=[str(folder / "own.flow")] if spec else []).open(str(folder / "in")) as file:
        paths = {name: folder / f"{name}.parquet" for name in file.codec.schema.records}
        return write_parquet(Sieve(Input.opened(file), on_skip, True), paths, redact=redact)


def test_duckdb_reads_parquet_with_exact_types(tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_LINES", 1)
    rows = [FULL | {"ID": f"{n:06}"} for n in range(12)]
    assert to_parquet(tmp_path, table(*rows), TABLE, redact=True) == {"Row": 12}
    read = duckdb.read_parquet(str(tmp_path / "Row.parquet"))
    types = dict(zip(read.columns, map(str, read.types), strict=True))
    assert types.pop("at").startswith("TIME")
    assert {
        name: types[name] for name in ("id", "amount", "reading", "day", "stamp", "secret")
    } == {
        "id": "BIGINT",
        "amount": "DECIMAL(8,3)",
        "reading": "VARCHAR",
        "day": "DATE",
        "stamp": "TIMESTAMP",
        "secret": "VARCHAR",
    }
    assert read.select("id, amount, bigger, reading, secret").fetchall() == [
        (n, Decimal("-12345.678"), 10**38 - 1, "00120", None) for n in range(12)
    ]
    assert b"hunter2" not in (tmp_path / "Row.parquet").read_bytes()


def test_parquet_has_every_kind_of_record_even_if_empty(tmp_path):
    counts = to_parquet(tmp_path, nested("SITE,1, OWNER,x"), NESTED)
    assert counts == {"HDR": 1, "SITE": 1, "METER": 0, "NOTE": 0, "OWNER": 1, "END": 1}
    tables = {name: duckdb.read_parquet(str(tmp_path / f"{name}.parquet")) for name in counts}
    assert tables["OWNER"].fetchall() == [(3, 2, "x")]
    assert tables["END"].fetchall() == [(4, 2, 1)]
    assert tables["METER"].columns == ["source_line", "parent_line", "id", "used"]


def test_a_faulty_file_leaves_no_parquet_unless_its_lines_are_skipped(tmp_path):
    data, skipped = table({"ID": "000001"}, {"ID": "x"}), []
    with pytest.raises(FlowError, match="line 3"):
        to_parquet(tmp_path, data, TABLE)
    assert not list(tmp_path.glob("*.parquet"))
    assert to_parquet(tmp_path, data, TABLE, on_skip=skipped.append) == {"Row": 1}
    assert [line.number for line in skipped] == [3]


def test_a_key_that_must_be_unique_is_held_to_it(codec_of):
    of = eager(codec_of(TABLE.replace("sensitive", "sensitive  require unique ID")).CODEC)
    data, skipped = table(*({"ID": f"{n % 60:06}"} for n in range(61))), []
    with pytest.raises(FlowError, match=r"line 62: .* already on line 2"):
        read_frames(of, io.BytesIO(data))
    frames = read_frames(of, io.BytesIO(data), on_skip=skipped.append)
    assert (frames["Row"]["id"].to_list(), skipped[0].number) == (list(range(60)), 62)
