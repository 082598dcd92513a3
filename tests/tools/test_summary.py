import io
import json
from decimal import Decimal

import pytest

from every_kind import NESTED, TABLE, nested, table
from flowcodec import FlowError
from flowcodec_tools.frames import batches
from flowcodec_tools.summary import CannotError, Csep, Group, summarise
from gasflows import portfolio
from samples import FLOWS, ROOT, case_path, clean_path, codec
from smart_metering import COPYINGS, S01, S03, flow_file

JUNE, JULY = (ROOT / "examples" / "compare" / name for name in ("june.csv", "july.csv"))


@pytest.fixture
def kinds(codec_of):
    return codec_of(TABLE).CODEC


@pytest.fixture
def nest(codec_of):
    return codec_of(NESTED, "nest").CODEC


def rows(*cells):
    return io.BytesIO(table(*({"ID": "000001", **one} for one in cells)))


def test_records_are_counted_by_value_across_files_with_empty_last(kinds):
    files = rows({}, {"AMOUNT": "1.50", "BIG": 2}), rows({"AMOUNT": "1.5"}, {"AMOUNT": "-1"})
    assert summarise(kinds, *files, by="amount", sums=["BIG"]).groups == [
        Group("Row", {"AMOUNT": Decimal(-1)}, 1, {"BIG": 0}),
        Group("Row", {"AMOUNT": Decimal("1.5")}, 2, {"BIG": 2}),
        Group("Row", {"AMOUNT": None}, 1, {"BIG": 0}),
    ]


@pytest.mark.parametrize("by", [[], ["ID"]])
def test_sums_are_exact_however_large(kinds, monkeypatch, by):
    monkeypatch.setattr(batches, "BATCH_LINES", 3)
    cells = {"SHARE": ".1", "BIG": "9" * 18, "BIGGER": "9" * 38, "HUGE": "1" * 45 + ".00001"}
    (group,) = summarise(kinds, rows(*[cells] * 100, *[{}] * 6), by=by, sums=cells).groups
    assert group.count == 106
    assert group.sums == {
        "SHARE": Decimal(10),
        "BIG": 100 * (10**18 - 1),
        "BIGGER": 100 * (10**38 - 1),
        "HUGE": Decimal("1" * 45 + "00.001"),
    }


@pytest.mark.parametrize("copying", COPYINGS)
def test_a_copy_that_is_counted_again_is_warned_of(tmp_path, copying):
    first, other = flow_file(tmp_path, "SMU", [S01]), flow_file(tmp_path, "SMU", [S03], 2)
    copy = tmp_path / "copy"
    copy.write_bytes(COPYINGS[copying](first.read_bytes()))
    (warning,) = summarise(codec("smu").CODEC, first, other, copy).warnings
    assert warning.code == "copy" and f"{copy} is a copy of {first}" in warning.message


def test_spaces_alone_do_not_fill_a_field(kinds):
    summary = summarise(kinds, rows({"NAME": " a", "BIG": 0}, {"NAME": "  "}, {"NAME": '""'}))
    filled = {name: count for name, count in summary.filled["Row"].items() if count}
    assert (summary.records, filled) == ({"Row": 3}, {"NAME": 1, "ID": 3, "BIG": 1})


@pytest.mark.parametrize("size", [1, 2, 100])
def test_children_are_grouped_by_the_fields_above_them(nest, monkeypatch, size):
    monkeypatch.setattr(batches, "BATCH_LINES", size)
    body = "SITE,1,a METER,1,1 NOTE, METER,2,2 OWNER, NOTE, SITE,2,b METER,1,4 NOTE, OWNER,"
    summary = summarise(nest, io.BytesIO(nested(body)), by=["AREA", "town"], sums="USED")
    assert summary.groups == [
        Group("METER", {"HDR.AREA": "NE", "SITE.TOWN": "a"}, 2, {"USED": 3}),
        Group("METER", {"HDR.AREA": "NE", "SITE.TOWN": "b"}, 1, {"USED": 4}),
    ]
    summary = summarise(nest, io.BytesIO(nested(body)), by=["SITE.ID", "METER.ID"])
    assert [(*g.by.values(), g.count) for g in summary.groups if g.record == "NOTE"] == [
        (1, 1, 1),
        (1, None, 1),
        (2, 1, 1),
    ]


@pytest.mark.parametrize(
    ("choice", "said"),
    [
        ({"by": "SECRET"}, "sensitive"),
        ({"sums": "SECRET"}, "sensitive"),
        ({"sums": "READING"}, "not a quantity"),
        ({"by": "COLOR"}, "did you mean COLOUR"),
    ],
)
def test_a_field_that_cannot_be_used_is_refused(kinds, choice, said):
    with pytest.raises(CannotError, match=said):
        summarise(kinds, rows({}), **choice)


def test_fields_of_unrelated_records_are_refused(nest):
    with pytest.raises(CannotError, match="USED together with NAME"):
        summarise(nest, by="NAME", sums="USED")


def test_faulty_rows_are_left_out_only_on_request(kinds):
    cells = {"BIG": 1}, {"BIG": 2, "DAY": "x"}
    with pytest.raises(FlowError, match="line 3"):
        summarise(kinds, rows(*cells))
    summary = summarise(kinds, rows(*cells), sums="BIG", skip_bad=True)
    assert (summary.skipped, summary.skips[0].line, summary.groups[0].sums) == (1, 3, {"BIG": 1})


def portfolio_of(*points):
    records = (
        portfolio.Row(
            meter_point_reference=n, igt_short_code=code, csep_id=csep, supply_meter_point_aq=aq
        )
        for n, (code, csep, aq) in enumerate(points)
    )
    return io.BytesIO(portfolio.dumps(records))


def test_the_ten_licences_roll_up_to_five_organisations():
    codes = ["GUC", "ESP", "BGC", "ELK", "HPN", "FPL", "GPL", "ADL", "EMP", "SEP"]
    file = portfolio_of(*((code, code, 2**n) for n, code in enumerate(codes)))
    summary = summarise(portfolio.CODEC, file)
    assert [(o.name, o.meter_points, o.annual_quantity) for o in summary.organisations] == [
        ("Energetics Gas Ltd", 1, 1),
        ("ESP Pipelines", 4, 2 + 4 + 8 + 16),
        ("Fulcrum Pipelines Ltd", 1, 32),
        ("GTC", 3, 64 + 128 + 256),
        ("SSE Pipelines Ltd", 1, 512),
    ]
    assert (summary.shared_cseps, summary.warnings) == ({}, [])


def test_no_meter_point_is_lost_and_a_shared_csep_is_flagged():
    file = portfolio_of(
        ("GPL", "A", 1),
        ("GPL", "A", None),
        ("ADL", "A", 2),
        ("GPL", None, 4),
        ("ZZZ", None, 8),
        (None, "A", 16),
    )
    summary = summarise(portfolio.CODEC, file)
    gtc, rest = summary.organisations[3], summary.organisations[5]
    assert gtc.licence_holders[0].cseps == [Csep("A", 2, 1), Csep(None, 1, 4)]
    assert (rest.name, rest.meter_points, rest.annual_quantity) == (None, 2, 24)
    assert summary.shared_cseps == {"A": ["ADL", "GPL"]}
    assert [warning.code for warning in summary.warnings] == ["shared-csep"]


def test_two_months_together_warn_that_meter_points_are_counted_twice():
    assert "repeated in 3 rows" in summarise(portfolio.CODEC, JUNE, JULY).warnings[0].message


@pytest.mark.parametrize("flow", FLOWS)
def test_every_flow_has_a_summary(cli, flow):
    assert cli("summary", clean_path(flow)).code == 0
    report = json.loads(cli("summary", clean_path(flow), "--format", "json").out)
    assert sum(report["records"].values()) == codec(flow).check(clean_path(flow)).records
    assert (report["organisations"] is not None) == (flow == "portfolio")


def test_json_has_decimals_as_text_and_iso_dates(cli):
    sums = "SUPPLY_METER_POINT_AQ,IGT_TRANSPORTATION_RATE"
    out = cli("summary", JULY, "--by", "PRODUCTION_DATE", "--sum", sums, "--format", "json").out
    assert json.loads(out)["groups"] == [
        {
            "record": "Row",
            "by": {"PRODUCTION_DATE": "2015-07-01"},
            "count": 4,
            "sums": {"SUPPLY_METER_POINT_AQ": 111_050, "IGT_TRANSPORTATION_RATE": "1.5"},
        }
    ]


def test_a_file_with_no_records_has_a_summary(cli):
    code, out, _ = cli("summary", case_path("smu-no-records"), "--by", "MPRN")
    assert (code, "0 records" in out) == (0, True)


def test_the_command_counts_what_it_skips_and_takes_one_flow(cli):
    faulty = case_path("portfolio-password-too-long")
    assert cli("summary", faulty).code == 1
    assert "1 row left out" in cli("summary", faulty, "--skip-bad").out
    code, _, err = cli("summary", JULY, clean_path("smu"))
    assert (code, "one flow at a time" in err) == (2, True)


VARIED = """
flow V version "1" { layout { Entry 1..* { Note 0..* } } }
record Entry { K M T 1 = "E"  CLASS M T 1  NAME M T 9  AMOUNT M N 5 2 }
record Web is Entry when CLASS = "w" { NAME M T 5 at 3 }
record Note { K M T 1 = "N"  TEXT M T 9 }
"""
ENTRIES = b"E,p,Ann,1.00\nN,x\nE,w,Bob,2.00\nN,y\nN,z\nE,w,Ann,4.00\n"


@pytest.mark.parametrize(
    ("by", "sums", "groups"),
    [
        ([], "Entry.AMOUNT", [("Entry", [], 3, [7])]),
        ([], "Web.AMOUNT", [("Web", [], 2, [6])]),
        ("NAME", "AMOUNT", [("Entry", ["Ann"], 2, [5]), ("Entry", ["Bob"], 1, [2])]),
        (
            "NAME",
            [],
            [
                ("Entry", ["Ann"], 2, []),
                ("Entry", ["Bob"], 1, []),
                ("Note", ["Ann"], 1, []),
                ("Note", ["Bob"], 2, []),
            ],
        ),
    ],
)
def test_a_record_stands_for_its_variants(codec_of, by, sums, groups):
    summary = summarise(codec_of(VARIED).CODEC, io.BytesIO(ENTRIES), by=by, sums=sums)
    found = [(g.record, [*g.by.values()], g.count, [*g.sums.values()]) for g in summary.groups]
    assert found == groups


@pytest.mark.parametrize(
    ("restated", "complaint"), [("M T 5 sensitive", "is sensitive"), ("M N 5", "different types")]
)
def test_a_variant_can_make_a_field_unfit_to_group_by(codec_of, restated, complaint):
    codec = codec_of(VARIED.replace("M T 5", restated)).CODEC
    with pytest.raises(CannotError, match=complaint):
        summarise(codec, io.BytesIO(ENTRIES), by="NAME")
