"""A waiver lowers or ignores a finding, is counted, and never hides a value that is in doubt."""

import io
import json
from decimal import Decimal
from pathlib import Path

import pytest

from flowcodec import Codec, FlowError, Waiver
from flowcodec.engines.engine import ENGINES
from flowcodec.engines.tuning import Tuning
from samples import with_value

SPEC = """
flow PAY version "1" { characters [A-Z0-9 ]  layout { H 1  P 0..*  Z 1 } }
record H { KIND M T 1 = "H"  DAY M D 8 }
record P {
    KIND M T 1 = "P"  REF M N 6  NAME M T 4 like [A-Z]{1,9}  AMOUNT M N 5 2 in 1..100  NOTE O T 3
    require NOTE when AMOUNT > 50
    require unique REF
}
record Z { KIND M T 1 = "Z"  PAID M N 9 2 = sum(P.AMOUNT)  LINES M N 6  require LINES = count(P) }
"""
LONG = Waiver("too-long", "Their system is wider.", "pay", "NAME")


def file(*rows, paid=None, lines=None):
    total = paid or sum(Decimal(row.split(",")[2]) for row in rows)
    return "".join(
        ["H,20240101\n", *(f"P,{r}\n" for r in rows), f"Z,{total},{lines or len(rows)}\n"]
    ).encode()


@pytest.fixture
def pay(codec_of):
    return codec_of(SPEC, "pay")


@pytest.mark.parametrize(
    ("rows", "waivers", "name", "amount"),
    [
        (["1,ABCDEF,2.00,"], [LONG], "ABCDEF", 2),
        (["1,AB,0.50,"], [Waiver("out-of-range", "Agreed.", field="P.AMOUNT")], "AB", 0.5),
        (["1,AB1CDE,2.00,"], [LONG, Waiver("bad-pattern", "Agreed.", "PAY")], "AB1CDE", 2),
        (["1,AB,60.00,"], [Waiver("required", "Agreed.", field="P")], "AB", 60),
        (["1,AB,2.00,", "1,AB,2.00,"], [Waiver("repeated-key", "Agreed.")], "AB", 2),
    ],
)
def test_a_waived_error_is_a_warning_and_the_record_holds_its_value(
    pay, rows, waivers, name, amount
):
    data = file(*rows)
    assert not pay.check(io.BytesIO(data)).ok
    read = pay.loads(data, waivers=waivers)
    assert (read.records[-1].name, read.records[-1].amount) == (name, amount)
    assert [(f.severity, f.code) for f in read.findings] == [("warning", w.code) for w in waivers]
    assert read.findings[0].message.endswith(f"(waived: {waivers[0].reason})")
    assert list(pay.iter_records(io.BytesIO(data), waivers=waivers)) == read.records
    assert pay.check(io.BytesIO(data), waivers=waivers).waived == dict.fromkeys(waivers, 1)
    with pytest.raises(FlowError):
        pay.dumps(read.header, read.records, trailer=read.trailer, waivers=waivers)


@pytest.mark.parametrize(
    ("data", "waiver", "code"),
    [
        (file("1,AB,2.00,LONG"), LONG, "too-long"),
        (file("1,ABCDEF,2.00,"), LONG.replace(flow="other"), "too-long"),
        (file("1,ABCDE1,2.00,"), LONG, "bad-pattern"),
        (file("1234567,AB,2.00,"), Waiver("too-long", "Any."), "too-long"),
        (file("1,AB,2.00,\x07"), Waiver("bad-character", "Any."), "bad-character"),
        (file("1,AB,0.50,", paid="9.00"), Waiver("out-of-range", "Any."), "wrong-total"),
        (file("1,AB,2.00,", lines=2), Waiver("rule", "Any."), "rule"),
    ],
)
def test_it_covers_no_more_than_it_says_and_no_count_or_total(pay, data, waiver, code):
    report = pay.check(io.BytesIO(data), waivers=[waiver])
    assert [f.code for f in report.findings if f.severity == "error"] == [code]


@pytest.mark.parametrize(
    "code",
    [
        "bad-date",
        "bad-code",
        "missing",
        "wrong-count",
        "wrong-total",
        "cut-off",
        "too-few-fields",
        "unverified-total",
    ],
)
def test_what_leaves_a_value_in_doubt_cannot_be_waived(code):
    with pytest.raises(ValueError, match="cannot be waived"):
        Waiver(code, "Please.")


@pytest.mark.parametrize("engine", ENGINES)
def test_every_one_is_counted_on_every_path(pay, engine):
    rows = [f"{n},{'ABCDEF' if n % 3 else 'AB'},2.00,{'LONG' * (n == 2000)}" for n in range(3000)]
    codec, waiver = Codec(pay.CODEC.schema, Tuning(engine)), LONG.replace(ignore=True)
    report = codec.check(io.BytesIO(file(*rows)), waivers=[waiver], max_findings=5)
    assert (report.waived, [(f.line, f.field) for f in report.findings]) == (
        {waiver: 2000},
        [(2002, "NOTE")],
    )
    assert len(codec.loads(file(*rows[:2000]), waivers=[waiver]).records) == 2000


def test_a_project_or_a_command_line_gives_them(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pay.flow").write_text(SPEC)
    Path("a").write_bytes(file("1,ABCDEF,2.00,"))
    check = ("check", "a", "--spec", "pay.flow")
    code, out, _ = cli(*check, "--waive", "too-long:pay:NAME=Agreed.")
    assert (
        code,
        "too-long in NAME in pay: 1 finding lowered: Agreed." in out,
        "1 waived" in out,
    ) == (0, True, True)
    assert "did you mean NAME?" in cli(*check, "--waive", "too-long:pay:NAMES=Agreed.").err
    assert "needs a reason" in cli(*check, "--ignore", "too-long=").err
    table = '[[tool.flowcodec.waivers]]\ncode = "too-long"\nreason = "Agreed."\nignore = true\n'
    Path("pyproject.toml").write_text(table)
    (checked,) = json.loads(cli(*check, "--strict", "--format", "json").out)["files"]
    assert (checked["ok"], checked["waived"][0]["count"]) == (True, 1)
    assert cli("convert", *check[1:], "--to", "jsonl", "--out", "o").code == 0
    assert "ABCDEF" in Path("o").read_text()
    assert "1 error marked" in cli("convert", *check[1:], "--mend", "--to", "csv", "--out", "m").out
    Path("pyproject.toml").write_text(table.replace("too-long", "wrong-count"))
    code, _, err = cli(*check)
    assert (code, "cannot be waived" in err) == (2, True)


def test_what_is_accepted_under_a_waiver_cannot_be_copied(cli, tmp_path):
    source, out = tmp_path / "SOG02.PN000001.SMU", tmp_path / "out"
    source.write_bytes(with_value("smu", 2, "MAM_ID", "A" * 60))
    respond = ("respond", source, "--role", "igt", "--sender", "TRA", "--generation", "1")
    respond += ("--out", out, "--waive", "too-long=Agreed.")
    code, _, err = cli(*respond, "--accepted", tmp_path / "accepted")
    assert (code, "accepted only under a waiver" in err, list(out.iterdir())) == (2, True, [])
