"""A record comes back from pydantic as itself, or not at all."""

import datetime
import typing

import pytest

from gasflows import smr, smu
from golden import rules

pydantic = pytest.importorskip("pydantic")

RECORDS = [smu.S01(mprn=1), smu.S02(mprn=2), smu.S03(mprn=3)]
HEADER = {
    "originator_id": "SOG",
    "creation_date": datetime.date(2024, 1, 2),
    "creation_time": datetime.time(9),
    "generation_number": 1,
}


@pytest.mark.parametrize(
    ("annotation", "value"),
    [
        *((smu.Record, record) for record in RECORDS),
        (list[smu.Record | None], [*RECORDS, None]),
        (typing.Union[smu.S02, smu.S03], RECORDS[2]),  # noqa: UP007
        (list[smu.S02] | list[smu.S03], RECORDS[2:]),
        (smu.A00 | smr.A00, smr.A00(**HEADER)),
        (rules.Record, rules.Fault()),
        (rules.SiteGroup | rules.DepotGroup, rules.DepotGroup(record=rules.Depot())),
    ],
)
@pytest.mark.parametrize("leaving_out", [{}, {"exclude_none": True}, {"exclude_defaults": True}])
def test_a_member_of_a_union_keeps_its_kind(annotation, value, leaving_out):
    adapter = pydantic.TypeAdapter(annotation)
    assert adapter.validate_json(adapter.dump_json(value, **leaving_out)) == value
    assert adapter.validate_python(adapter.dump_python(value, **leaving_out)) == value
    assert adapter.validate_python(value) == value


def test_a_models_field_keeps_its_kind():
    class Update(pydantic.BaseModel):
        alone: smu.S03
        either: smu.S02 | smu.S03

    update = Update(alone=RECORDS[2], either=RECORDS[2])
    assert Update.model_validate_json(update.model_dump_json()) == update
    assert update.model_dump()["either"]["record_identifier"] == "S03"
    for adapter in (pydantic.TypeAdapter(Update), pydantic.TypeAdapter(smu.Record)):
        for mode in ("validation", "serialization"):
            assert "dcc_service_flag_efd" in str(adapter.json_schema(mode=mode)["$defs"])


def test_a_mapping_that_fits_two_kinds_is_refused():
    adapter = pydantic.TypeAdapter(smu.Record)
    with pytest.raises(TypeError, match="equally well"):
        adapter.validate_python({"mprn": 3})
    assert adapter.validate_python({"record_identifier": "S03", "mprn": 3}) == RECORDS[2]
    assert adapter.validate_python(RECORDS[1].to_dict()) == RECORDS[1]  # only S02 has its keys


@pytest.mark.parametrize("annotation", [smu.S03, smu.S03 | None, smu.S03 | str])
def test_a_record_with_no_rival_needs_no_identifier(annotation):
    adapter = pydantic.TypeAdapter(annotation)
    assert adapter.validate_python({"mprn": 3}) == RECORDS[2]
    assert smu.S03.from_mapping(adapter.dump_python(RECORDS[2])) == RECORDS[2]
    with pytest.raises(pydantic.ValidationError, match="should be 'S03'"):
        adapter.validate_python({"record_identifier": "S02", "mprn": 3})


def test_records_that_nothing_tells_apart_are_refused():
    adapter = pydantic.TypeAdapter(smu.Z99 | smr.Z99)
    with pytest.raises(TypeError, match=r"smu\.Z99 and smr\.Z99"):
        adapter.validate_json(adapter.dump_json(smr.Z99()))


def test_a_strict_model_reads_its_own_json():
    class Update(pydantic.BaseModel, strict=True, extra="forbid"):
        record: smu.Record

    flag = smu.DccServiceFlag.ACTIVE
    record = smu.S03(mprn=3, dcc_service_flag=flag, dcc_service_flag_efd=datetime.date(2024, 1, 2))
    assert Update.model_validate_json(Update(record=record).model_dump_json()).record == record


def test_the_order_of_a_models_fields_decides_nothing():
    class Update(pydantic.BaseModel):
        before: smu.S03 | None = None
        either: smu.Record | None = None
        after: smu.S03 | None = None

    row = RECORDS[2].to_dict()
    assert Update(before=row, after=row) == Update(before=RECORDS[2], after=RECORDS[2])
    with pytest.raises(TypeError, match="equally well"):
        Update(either=row)
