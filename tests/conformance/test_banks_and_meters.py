"""Five real formats, on files of our own and, where they are at hand, on other people's."""

import io
import json
from decimal import Decimal
from functools import cache

import pytest

from flowcodec_gen import compile_flow, load
from flowcodec_gen.sampling import Sampler, Style
from samples import ROOT, public_files

OWN = {
    "aba": "payroll.aba",
    "gas_smrt": "readings.SMRT",
    "nacha": "payroll.ach",
    "nem12": "nem12.csv",
    "uklink_cfr": "confirmations.CFR",
}
TOTALS = {
    "entries": lambda records: len(values(records, "amount")),
    "entry_amount_sum": lambda records: sum(values(records, "amount")),
    "interval_values": lambda records: sum(map(len, values(records, "interval_value"))),
    "interval_sum": lambda records: sum(map(sum, values(records, "interval_value"))),
    "readings": lambda records: len(values(records, "consumption")),
    "consumption_sum": lambda records: sum(values(records, "consumption")),
    "s07_records": lambda records: len(values(records, "charge_1")),
    "s07_charge_1_sum": lambda records: sum(values(records, "charge_1")),
    "s75_annual_quantity_sum": lambda records: sum(values(records, "annual_quantity")),
}
REASONS = {
    "Example_NEM12_15min_200_30min_300.csv": ("too-few-fields", "must have 96 values"),
    "Example_NEM12_15min_200_30min_400.csv": ("rule", "highest of Quality.END_INTERVAL"),
    "Example_NEM12_empty.csv": ("too-few-records", "1 Channel"),
    "Example_NEM12_no_scheduled_read.csv": ("too-long", "FROM_PARTICIPANT"),
    "Example_NEM12_powercor.csv": ("no-header", "starts with Channel"),
    "Example_WesternPower.csv": ("too-few-fields", "Day has 54 fields"),
    "NEM12_Scenario10_ETSAMDP_NEMMCO.csv": ("unknown-record", '"11"'),
    "issue1620.ach": ("wrong-count", "BATCH_COUNT"),
    "long-line.ach": ("long-line", "98 characters"),
    "nonascii-utf8.ach": ("wrong-count", "BLOCK_COUNT"),
    "ppd-debit-invalid-entryDetail-checkDigit.ach": ("rule", "CHECK_DIGIT"),
    "return-no-batch-controls.ach": ("too-few-records", "BatchControl"),
    "skip-validation.ach": ("missing", "IMMEDIATE_DESTINATION"),
    "txp-debit.ach": ("wrong-count", "ADDENDA_SEQUENCE_NUMBER"),
    "web-invalidNOCFile.ach": ("bad-pattern", "C92"),
    "mjec-sample-with-comments.aba": ("after-trailer", "follows the trailer"),
    "readme-sample.cfr": ("wrong-count", "17 records"),
    "no-trailer.SMRT": ("cut-off", "TRAIL"),
}
each_format = pytest.mark.parametrize("name", OWN)


def values(records, attribute):
    return [getattr(record, attribute) for record in records if hasattr(record, attribute)]


def spec(name):
    return ROOT / "examples" / "specs" / f"{name}.flow"


def own(name):
    return ROOT / "examples" / "other" / OWN[name]


@cache
def codec(name):
    return compile_flow(load(spec(name))[0])


def written_back(name, file):
    return codec(name).dumps(file.header, file.records, trailer=file.trailer)


@each_format
def test_our_file_is_detected_and_comes_back_byte_for_byte(name, cli):
    result = cli("check", "--strict", *(f"--spec={spec(each)}" for each in OWN), own(name))
    assert (result.code, codec(name).CODEC.schema.name in result.out) == (0, True)
    assert written_back(name, codec(name).read(own(name))) == own(name).read_bytes()


@each_format
def test_public_files_give_their_totals_or_fail_for_their_reason(name):
    folder = public_files(name)
    for path, expected in json.loads((folder / "expected.json").read_text("utf-8")).items():
        report = codec(name).check(folder / path)
        assert report.ok == expected["valid"], path
        if report.ok:
            file = codec(name).read(folder / path)
            assert len(file.records) + 2 == expected["lines"]
            totals = {key: TOTALS[key](file.records) for key in expected["totals"]}
            assert totals == {key: Decimal(text) for key, text in expected["totals"].items()}
            assert codec(name).loads(written_back(name, file)) == file
        else:
            code, words = REASONS[path.removeprefix("invalid/")]
            found = [(f.code, f.message) for f in report.findings]
            assert any(each == code and words in text for each, text in found), found


@each_format
@pytest.mark.parametrize("style", Style)
def test_samples_are_valid(name, style):
    for seed, records in enumerate((None, 3, 40, 300)):
        data = bytes(Sampler(load(spec(name))[0], seed).sample(records, style=style))
        file = codec(name).loads(data)
        assert (file.findings, written_back(name, file)) == ([], data)
        assert records in (None, len(file.records))


def test_every_total_follows_a_changed_amount_though_the_old_ones_are_passed():
    file = codec("nacha").read(own("nacha"))
    file.tree[0].entry[1].record.amount += Decimal("0.07")
    changed = codec("nacha").loads(written_back("nacha", file))
    assert changed.tree[0].batchcontrol.total_credit == Decimal("2230.57")
    assert changed.trailer.total_credit == Decimal("2230.57")
    assert changed.trailer.total_debit == Decimal("50.00")
    assert file.trailer.total_credit == Decimal("2230.50")

    file = codec("aba").read(own("aba"))
    file.records[2].amount = Decimal(3000)
    assert codec("aba").loads(written_back("aba", file)).trailer.net_total == Decimal("769.50")


def test_a_batch_of_another_class_has_entries_of_that_class():
    nacha = codec("nacha")
    payroll, invoices = nacha.read(own("nacha")).tree
    assert [type(entry.record) for entry in payroll.entry] == [nacha.Entry] * 2
    assert [entry.record.payment_type for entry in invoices.entry] == ["S", "S"]


def test_a_quote_in_a_meter_file_is_data():
    (channel,) = codec("nem12").read(own("nem12")).tree
    assert channel.day[1].quality[1].reason_description == 'Pit "B" flooded'
    assert [sum(day.record.interval_value) for day in channel.day] == [12, 36]


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        (
            "nacha",
            b"0000098000STAFF",
            b"0000098001STAFF",
            [("wrong-total", 6), ("wrong-total", 11)],
        ),
        ("nacha", b"0000098000STAFF", b"00000980O0STAFF", [("bad-number", 5)]),
        ("nacha", b"8220000003", b"8225000003", [("wrong-total", 6)]),
        ("nacha", b"00010000001\n", b"00020000001\n", [("wrong-count", 4)]),
        ("nacha", b"SECOND PAYEE ", b"SECOND PAYEE  ", [("long-line", 5)]),
        ("aba", b"0000023050", b"0000023051", [("wrong-total", 5)]),
        ("aba", b"010327", b"310227", [("bad-date", 1)]),
        ("nem12", b"20270302,0.5,", b"20270302,", [("too-few-fields", 4)]),
        ("nem12", b"300,20270302", b"300,20270301", [("rule", 4)]),
        ("nem12", b"400,25", b"400,26", [("rule", 6)]),
    ],
)
def test_a_fault_is_found_where_it_shows_and_nowhere_else(name, old, new, expected):
    data = own(name).read_bytes()
    assert data.count(old) == 1
    findings = codec(name).check(io.BytesIO(data.replace(old, new))).findings
    assert [(finding.code, finding.line) for finding in findings] == expected, findings


def repaired(cli, tmp_path, lines, *edits):
    (tmp_path / "in").write_bytes(b"".join(lines))
    out = tmp_path / "out"
    done = cli("repair", tmp_path / "in", "--spec", spec("nacha"), "--out", out, *edits)
    return done, out.read_bytes() if out.exists() else None


def nacha_lines():
    return own("nacha").read_bytes().splitlines(keepends=True)


@pytest.mark.parametrize("before", [b"8", b"6"], ids=["a batch control", "an entry"])
def test_a_junk_line_within_a_batch_can_be_dropped(cli, tmp_path, before):
    lines = nacha_lines()
    at = next(at for at, line in enumerate(lines) if at > 2 and line.startswith(before))
    _, written = repaired(cli, tmp_path, [*lines[:at], b"junk\n", *lines[at:]], "--drop", at + 1)
    assert written == own("nacha").read_bytes()


@pytest.mark.parametrize("with_control", [False, True])
def test_a_damaged_batch_header_is_not_dropped_without_its_entries(cli, tmp_path, with_control):
    lines = nacha_lines()
    header = max(at for at, line in enumerate(lines) if line.startswith(b"5"))
    edits = []
    for at in range(header - with_control, header + 1):
        lines[at] = b"X" + lines[at][1:]
        edits += ["--drop", at + 1]
    done, written = repaired(cli, tmp_path, lines, *edits)
    assert (written, "drop it too" in done.err) == (None, True)


def test_a_whole_block_of_fillers_is_a_warning_and_repair_says_that_it_goes(cli, tmp_path):
    lines = [*nacha_lines(), *[b"9" * 94 + b"\n"] * 10]
    report = codec("nacha").check(io.BytesIO(b"".join(lines)))
    assert (report.ok, [finding.code for finding in report.findings]) == (True, ["surplus-block"])
    done, written = repaired(cli, tmp_path, lines)
    assert (written, "dropped the fillers" in done.out) == (own("nacha").read_bytes(), True)


@pytest.mark.parametrize(("day", "codes"), [(b"366", []), (b"367", ["out-of-range"])])
def test_a_settlement_date_is_a_day_of_the_year(day, codes):
    first, batch, *rest = nacha_lines()
    data = b"".join([first, batch[:75], day, batch[78:], *rest])
    assert [f.code for f in codec("nacha").check(io.BytesIO(data)).findings] == codes


def test_a_meter_file_is_ascii():
    data = own("nem12").read_bytes().replace(b"flooded", "inondé".encode())
    assert [f.code for f in codec("nem12").check(io.BytesIO(data)).findings] == ["bad-character"]
