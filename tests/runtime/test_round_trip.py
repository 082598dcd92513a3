"""For every record of every format, what is written reads back equal."""

import datetime
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flowcodec.values.codes import Code
from flowcodec.values.moments import Date, Time
from flowcodec.values.numbers import Fixed, Integer
from flowcodec.values.text import Digits
from samples import FLOWS, clean, codec

TODAY = datetime.date(2024, 2, 29)
KINDS = [(flow, kind) for flow in FLOWS for kind in codec(flow).CODEC.schema.records.values()]
ANY_CHARACTER = st.characters(exclude_categories=("C", "Zl", "Zp")) | st.sampled_from(',";| =')


def values(kind):
    if isinstance(kind, Code):
        return st.sampled_from(list(kind.codes.labels))
    if isinstance(kind, Integer | Fixed) and kind.among:
        return st.sampled_from(kind.among)
    if isinstance(kind, Integer):
        return st.integers(*map(int, kind.bounds(TODAY)))
    if isinstance(kind, Fixed):
        ends = (int(end.scaleb(kind.places)) for end in kind.bounds(TODAY))
        return st.integers(*ends).map(lambda units: Decimal(units).scaleb(-kind.places))
    if isinstance(kind, Date):
        return st.dates()
    if isinstance(kind, Time):
        return st.times().map(lambda time: time.replace(microsecond=0))
    if isinstance(kind, Digits):
        return st.text("0123456789", min_size=1, max_size=kind.length)
    alphabet = st.sampled_from(sorted(kind.characters.ascii)) if kind.characters else ANY_CHARACTER
    return st.text(alphabet, min_size=1, max_size=kind.length).map(
        lambda text: text if text.strip(" ") else "x"
    )


def records(kind):
    """Conditional fields are always given, which satisfies every rule of a lone record."""
    fields = {
        f.attribute: st.none() | values(f.kind) if f.option == "O" else values(f.kind)
        for f in kind.values
    }
    return st.builds(kind.cls, **fields)


@pytest.mark.parametrize(("flow", "kind"), KINDS, ids=[f"{f}.{k.name}" for f, k in KINDS])
@settings(max_examples=30)
@given(data=st.data())
def test_a_record_reads_back_equal(flow, kind, data):
    record = data.draw(records(kind))
    line = record.to_line(as_of=TODAY)
    back = kind.cls.from_line(line, as_of=TODAY)
    assert back == record
    assert back.to_line(as_of=TODAY) == line

    module = codec(flow)
    if kind in module.CODEC.schema.details:
        file = module.loads(clean(flow))
        at = [type(r) for r in file.records].index(kind.cls)
        file.records[at] = record
        if getattr(record, "market_sector_code", None) == "I" and flow == "psa":
            for plot in file.records[1:]:
                plot.property_type = "COM"
        written = module.CODEC.dumps(file.header, file.records, as_of=TODAY)
        assert module.loads(written, as_of=TODAY).records == file.records
