"""The reading half of a codec's API."""

import copy
import datetime
import io
import pickle
import sqlite3
import subprocess
import sys
from decimal import Decimal

import pytest

from flowcodec import FlowError
from gasflows import psa, retropoc, smu
from samples import FLOWS, case_path, clean, clean_path, codec, with_value

BAD_DATE = with_value("smu", 3, "MAM_EFD", "20130229")


@pytest.mark.parametrize("flow", FLOWS)
def test_every_kind_of_source_gives_the_same_file(flow):
    module, stream = codec(flow), io.BytesIO(clean(flow))
    file = module.read(clean_path(flow))
    assert file.records
    assert file == module.read(str(clean_path(flow))) == module.read(stream)
    assert file == module.loads(clean(flow)) == module.loads(clean(flow).decode())
    assert not stream.closed


@pytest.mark.parametrize(
    ("source", "advice"), [(io.StringIO("A00"), "binary mode"), (b"A00", "loads")]
)
def test_a_source_of_the_wrong_type_gets_advice(source, advice):
    with pytest.raises(TypeError, match=advice):
        smu.read(source)


def test_a_misspelt_option_or_parameter_is_refused():
    with pytest.raises(TypeError, match="did you mean as_of"):
        smu.loads(clean("smu"), asof=datetime.date.today())
    with pytest.raises(ValueError, match="NEXUS_GO_LIVE"):
        psa.loads(clean("psa"), params={"GO_LIVE": "20170601"})


def test_read_raises_with_every_finding():
    with pytest.raises(FlowError) as raised:
        smu.read(case_path("smu-three-faults"))
    assert len(raised.value.findings) == 3
    assert pickle.loads(pickle.dumps(raised.value)).findings == raised.value.findings


def test_a_tree_holds_the_same_records():
    file = psa.loads(clean("psa"))
    (site,) = file.tree
    assert [site.record, *site.mp1] == file.records
    assert psa.dumps(file.header, file.tree) == clean("psa")


def test_a_stream_tells_its_header_and_line():
    stream = smu.iter_records(clean_path("smu"))
    assert stream.header.originator_id == "SOG"
    assert [(stream.line, type(r)) for r in stream] == [(2, smu.S01), (3, smu.S02), (4, smu.S03)]
    assert stream.trailer.record_count == 3


def test_a_stream_raises_at_the_first_error():
    stream = smu.iter_records(io.BytesIO(BAD_DATE))
    assert isinstance(next(stream), smu.S01)
    with pytest.raises(FlowError, match="line 3"):
        next(stream)


def test_on_error_may_skip_a_line_or_replace_it():
    stand_in = smu.S03(mprn=7)
    assert len(list(smu.iter_records(io.BytesIO(BAD_DATE), on_error=lambda line: None))) == 2
    stream = smu.iter_records(io.BytesIO(BAD_DATE), on_error=lambda line: stand_in)
    assert list(stream)[1] is stand_in
    assert [finding.field for finding in stream.findings] == ["MAM_EFD"]


@pytest.mark.parametrize(
    "data",
    [
        with_value("smu", 1, "CREATION_DATE", "x"),
        with_value("smu", 5, "RECORD_COUNT", "4"),
        with_value("smu", 5, "RECORD_COUNT", "x"),
        clean("smu").removesuffix(b'"Z99",3\n'),
    ],
)
def test_on_error_cannot_excuse_a_fault_of_the_file(data, tmp_path):
    with pytest.raises(FlowError):
        stream = smu.iter_records(io.BytesIO(data), on_error=lambda line: None)
        smu.write(tmp_path, stream.header, stream)
    assert list(tmp_path.iterdir()) == []


def test_scan_gives_every_line():
    lines = list(smu.scan(io.BytesIO(BAD_DATE + b"\n")))
    assert [line.kind for line in lines] == ["A00", "S01", "S02", "S03", "Z99", None]
    assert (lines[2].number, lines[2].record, lines[2].fields[3]) == (3, None, "20130229")
    assert lines[2].findings[0].rejection == "SMR00008"


def test_only_check_and_read_find_repeated_keys():
    data = with_value("retropoc", 3, "METER_POINT_REFERENCE", "010000001")
    assert [f.code for f in retropoc.loads(data).findings] == ["repeated-key"]
    assert [f for line in retropoc.scan(io.BytesIO(data)) for f in line.findings] == []


@pytest.mark.parametrize("flow", FLOWS)
def test_a_record_survives_each_way_out_and_back(flow):
    for record in codec(flow).loads(clean(flow)).records:
        cls = type(record)
        assert record == cls.from_line(record.to_line()) == cls.from_mapping(record.to_dict())
        assert record == cls(**record.to_dict()) == copy.copy(record)
        assert record == pickle.loads(pickle.dumps(record))


def test_a_database_row_becomes_a_record():
    connection = sqlite3.connect(":memory:")
    connection.row_factory = sqlite3.Row
    row = connection.execute("SELECT 7 AS MPRN, 'A' AS dcc_service_flag").fetchone()
    connection.close()
    record = smu.S03.from_mapping(row)
    assert record.dcc_service_flag is smu.DccServiceFlag.ACTIVE
    assert record == smu.S03.from_mapping({"mprn": Decimal(7), "DCC_SERVICE_FLAG": "A"})


@pytest.mark.parametrize(
    ("row", "complaint"),
    [
        ({"mprn": 7, "mprm": 8}, "did you mean mprn"),
        ({"mprn": 7, None: ["x"]}, "no field"),
        ({}, "mandatory"),
        ({"mprn": 7.0}, "float"),
    ],
)
def test_a_faulty_mapping_is_refused(row, complaint):
    with pytest.raises(FlowError, match=complaint):
        smu.S03.from_mapping(row)


def test_a_name_has_typed_parts():
    name = retropoc.FileName.parse("RETROPOC.XXX.Test01.csv")
    assert (name.short_code, name.usage, name.number) == ("XXX", retropoc.Usage.TEST, 1)
    assert str(retropoc.FileName(short_code="XXX", number=100)) == "RETROPOC.XXX.100.csv"
    with pytest.raises(ValueError, match="off the convention"):
        smu.FileName.parse("SOG02.PN1.SMU")


def test_a_codec_imports_nothing_but_the_runtime():
    program = (
        "import sys; before = set(sys.modules); import gasflows.smu; "
        "new = set(sys.modules) - before; "
        "print(*(m for m in new if m.split('.')[0] not in {*sys.stdlib_module_names, 'flowcodec'}))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert sorted(loaded) == ["gasflows", "gasflows.smart_metering", "gasflows.smu"]


def test_a_failed_stream_never_looks_finished():
    stream = smu.iter_records(io.BytesIO(BAD_DATE))
    for _ in range(2):
        with pytest.raises(FlowError):
            list(stream)


def test_a_line_of_another_record_says_which():
    with pytest.raises(FlowError, match="is S03, not S01"):
        smu.S01.from_line('"S03",1,"",')
