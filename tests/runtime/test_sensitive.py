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
