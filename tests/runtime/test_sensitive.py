"""No sensitive value is shown, wherever it has slipped to."""

import io

import pytest

from flowcodec import FlowError
from gasflows import portfolio, psa
from samples import check, clean, with_value

SECRETS = ("opensesame", "Examplename")


def all_that_is_shown(data):
    shown = [repr(portfolio.check(io.BytesIO(data)))]
    shown += [repr(line) for line in portfolio.scan(io.BytesIO(data)) if line.record is None]
    try:
        portfolio.loads(data)
    except FlowError as error:
        shown += [str(error), repr(error), repr(error.args)]
    return "".join(shown)


def test_a_record_masks_its_sensitive_fields():
    shown = repr(portfolio.loads(clean("portfolio")).records) + repr(psa.loads(clean("psa")).tree)
    assert "password=***" in shown
    assert not any(secret in shown for secret in (*SECRETS, "01632960001"))


@pytest.mark.parametrize("squared", [False, True], ids=["ragged", "squared by a spreadsheet"])
@pytest.mark.parametrize("sparse", [False, True])
def test_a_row_shifted_any_distance_shows_nothing(squared, sparse):
    headings, row, _ = clean("portfolio").splitlines()
    cells = row.split(b",")
    if sparse:
        cells = [cell if cell in (b"7412345678", b"opensesame") else b"" for cell in cells]
    for shift in range(-100, 19):
        moved = cells[:6] + [b""] * shift + cells[6 - min(shift, 0) :]
        if squared:
            moved = (moved + [b""] * 134)[:134]
        shown = all_that_is_shown(headings + b"\n" + b",".join(moved) + b"\n")
        assert not any(secret in shown for secret in SECRETS), shift


def test_a_lone_fault_far_from_any_secret_keeps_its_value():
    (finding,) = check(
        "portfolio", with_value("portfolio", 2, "PRODUCTION_DATE", "20150631")
    ).findings
    assert finding.value == "20150631"


def test_a_record_with_no_sensitive_field_shows_its_faults():
    data = with_value("psa", 3, "PLOT_AQ", "many").replace(b'"LS1"', b'"LS1 1AA"', 1)
    assert [finding.value for finding in check("psa", data).findings] == ["many", "LS1 1AA"]


def test_a_value_that_cannot_be_written_is_not_shown():
    row = portfolio.Row(meter_point_reference=1, password="opensesame" * 9)
    with pytest.raises(FlowError) as raised:
        portfolio.dumps([row])
    assert raised.value.findings[0].field == "PASSWORD"
    assert "opensesame" not in repr(raised.value.findings) + repr(row.validate())


def test_a_shift_is_judged_in_the_order_of_the_files_columns():
    names = sorted(field.name for field in portfolio.CODEC.schema.table.fields)
    values = {"METER_POINT_REFERENCE": "7", "PASSWORD": SECRETS[0], "SURNAME": SECRETS[1]}
    cells = [values.get(name, "") for name in names]
    for lost in range(len(cells)):
        data = "\n".join(map(",".join, [names, [*cells[:lost], *cells[lost + 1 :], ""], []]))
        assert not any(secret in all_that_is_shown(data.encode()) for secret in SECRETS), lost


DERIVED = """
flow T version "1" { layout { B 1..* { E 1..* C 1 } Z 1 } }
record B { K M T 1 = "B"  CLASS M T 1  ACCOUNT M T 8 sensitive }
record E {
    K M T 1 = "E"  PRICE M N 6 sensitive  COST M N 6 = PRICE * 2
    NOTE O N 3  LAST O N 6 = previous.COST
}
record V is E when B.CLASS = "v" { PRICE M N 6 at 2  NOTE O N 3 at 4 sensitive }
record C {
    K M T 1 = "C"  ACCOUNT M T 8 = B.ACCOUNT  ROWS M N 3 = count(E)  COSTS M N 7 = sum(E.COST)
}
record Z {
    K M T 1 = "Z"  ALL M N 7 = sum(C.COSTS)  DEAR M N 3 = count(E where PRICE > 5)
    NOTES M N 5 = sum(E.NOTE)  ROWS M N 3 = sum(C.ROWS)
}
"""


def test_what_is_derived_from_a_sensitive_field_or_restates_it_is_sensitive(codec_of):
    records = codec_of(DERIVED).CODEC.schema.records
    assert {name: [f.name for f in r.fields if f.sensitive] for name, r in records.items()} == {
        "B": ["ACCOUNT"],
        "E": ["PRICE", "COST", "LAST"],
        "V": ["PRICE", "COST", "NOTE", "LAST"],
        "C": ["ACCOUNT", "COSTS"],
        "Z": ["ALL", "DEAR", "NOTES"],
    }


@pytest.mark.parametrize(
    ("command", "cost", "code"),
    [
        (["show"], 8642, 0),
        (["convert", "--to", "jsonl", "--redact", "--out", "out"], 8642, 0),
        (["check"], 8643, 1),
        (["repair", "--set", "2:PRICE=4322", "--out", "mended"], 8642, 0),
        (["repair", "--out", "mended"], 8643, 1),
    ],
)
def test_no_job_shows_a_derived_secret(codec_of, cli, tmp_path, monkeypatch, command, cost, code):
    codec_of(DERIVED), monkeypatch.chdir(tmp_path)
    (tmp_path / "in").write_text(f"B,v,SECRET\nE,4321,{cost},,\nC,SECRET,1,8642\nZ,8642,1,0,1\n")
    done = cli(*command, "in", "--spec", "demo.flow")
    shown = done.out + done.err + ((tmp_path / "out").read_text() if "out" in command else "")
    assert done.code == code
    assert not [secret for secret in ("SECRET", "432", "864", "=***") if secret in shown]


def test_a_shift_among_sensitive_fields_hides_the_whole_line():
    sound = with_value("psa", 2, "DEVELOPER_CONTACT_DETAILS", '"Examplename"')
    raw = sound.splitlines()[1].split(b",")
    at = [field.name for field in psa.CODEC.schema.records["PS1"].fields].index("DEVELOPER_NAME")
    moved = b",".join([*raw[: at + 1], b'"Ltd"', *raw[at + 1 : at + 3], *raw[at + 4 :]])
    data = sound.replace(sound.splitlines()[1], moved)
    assert "01632960001" not in repr(list(psa.scan(io.BytesIO(data))))
