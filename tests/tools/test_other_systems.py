"""Records as JSON Schema, pydantic and pandas see them, and the files that `gen --to` writes."""

import datetime
import functools
import json
import operator
from decimal import Decimal

import jsonschema
import numpy as np
import pandas as pd
import pydantic
import pytest

import every_kind
from flowcodec import FlowError
from flowcodec_gen import compile_flow, load
from gasflows import smu
from spec_shelf import AWKWARD, SPECS, sample_of, spec_path


def validator_of(cli, spec, folder):
    assert cli("gen", spec, "--to", "json-schema", "--out", folder).code == 0
    schema = json.loads((folder / f"{spec.stem}.schema.json").read_text("utf-8"))
    kind = jsonschema.validators.validator_for(schema)
    return kind(schema, format_checker=kind.FORMAT_CHECKER)


def converted(cli, spec, path, *options):
    out = path.parent.parent / "out.jsonl"
    done = cli("convert", path, "--spec", spec, "--to", "jsonl", "--out", out, "--force", *options)
    assert done.code == 0, done
    return [json.loads(line) for line in out.read_bytes().splitlines()]


@pytest.mark.parametrize("name", SPECS)
def test_records_reach_other_systems_and_come_back(name, cli, tmp_path):
    spec = spec_path(name, tmp_path)
    path, codec = sample_of(cli, spec, tmp_path, 12), compile_flow(load(spec)[0]).CODEC
    records = [line.record for line in codec.scan(path) if line.record]

    validator, lines = validator_of(cli, spec, tmp_path), converted(cli, spec, path)
    validator.check_schema(validator.schema)
    for line in lines + (converted(cli, spec, path, "--redact") if codec.schema.sensitive else []):
        validator.validate(line)
    assert [type(r).from_mapping(line) for r, line in zip(records, lines, strict=True)] == records

    classes = [each.cls for each in codec.schema.records.values()]
    adapter = pydantic.TypeAdapter(list[functools.reduce(operator.or_, classes)])
    assert adapter.validate_json(adapter.dump_json(records)) == records
    assert adapter.validate_python(adapter.dump_python(records)) == records

    for cls in classes:
        own = [record for record in records if type(record) is cls and record.to_dict()]
        frame = pd.DataFrame([record.to_dict() for record in own], dtype=object).convert_dtypes()
        assert [cls.from_mapping(row) for row in frame.to_dict("records")] == own


FAULTY_VALUES = {
    "kinds": {
        "id": [None, "1", 1.5, -1, 1_000_000],
        "amount": [1.5, "1.2345", "123456", "1e3", ""],
        "share": ["-0.5", "1.5"],
        "name": ["x" * 21, ""],
        "reading": ["12a"],
        "day": ["20240102", "2023-02-29"],
        "at": ["24:00:00"],
        "stamp": ["2024-01-02"],
        "colour": ["B"],
        "record": ["Other"],
        "surplus": [1],
    },
    "awkward": {
        "form": ["(xxa", "(.*d", "(.*aaaa"],
        "mark": ["LONGER"],
        "counts": [[1], [1, 2, 3], [1, "2"], None],
        "days": [[None]],
    },
}


@pytest.mark.parametrize("name", FAULTY_VALUES)
def test_the_json_schema_refuses_what_the_field_does(name, cli, tmp_path):
    spec = spec_path(name, tmp_path)
    lines = converted(cli, spec, sample_of(cli, spec, tmp_path, records=6))
    validator = validator_of(cli, spec, tmp_path)
    for key, values in FAULTY_VALUES[name].items():
        line = next((line for line in lines if key in line), lines[0])
        assert validator.is_valid(line)
        assert [value for value in values if validator.is_valid(line | {key: value})] == []


@pytest.mark.parametrize(
    ("output", "suffix"), [("postgresql", ".sql"), ("json-schema", ".schema.json")]
)
def test_gen_keeps_a_folder_of_each_output_up_to_date(output, suffix, cli, tmp_path):
    options = ("--to", output, "--out", tmp_path)
    assert cli("gen", "smu", "smr", *options, "--check").code == 1
    assert cli("gen", "smu", "smr", *options).code == 0
    assert cli("gen", "smu", "smr", *options, "--check").code == 0
    (tmp_path / f"own{suffix}").write_text("{}")
    assert cli("gen", "smu", *options).code == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == [f"own{suffix}", f"smu{suffix}"]
    assert cli("gen", "smu", *options, "--standalone").code == 2
    assert cli("gen", "--to", output).code == 2  # the project's `out` is for its codecs


def test_a_frame_with_gaps_gives_its_records(codec_of):
    row = codec_of(every_kind.TABLE).Row
    frame = pd.DataFrame(
        {
            "id": [1, 2],
            "big": [2**53 - 1, None],
            "bigger": pd.array([3, None], "Int64"),
            "name": ["Ann", None],
            "amount": [Decimal("1.50"), np.nan],
            "day": pd.to_datetime(["2024-01-02", None]),
            "seen": pd.to_datetime(["2024-01-02 03:04:05", None]),
        }
    )
    seen = datetime.datetime(2024, 1, 2, 3, 4, 5)
    full = {"big": 2**53 - 1, "bigger": 3, "name": "Ann", "amount": Decimal("1.50"), "seen": seen}
    expected = [row(id=1, day=seen.date(), **full), row(id=2)]
    for rows in (frame.to_dict("records"), [each for _, each in frame.iterrows()]):
        records = [*map(row.from_mapping, rows)]
        assert records == expected
        assert (type(records[0].big), type(records[0].seen)) == (int, datetime.datetime)


@pytest.mark.parametrize(
    ("values", "complaint"),
    [
        ({"id": np.nan}, "mandatory"),
        ({"big": 1.5}, "not float"),
        ({"big": float(2**53)}, "not float"),
        ({"big": np.float32(3)}, "not float32"),
        ({"big": np.inf}, "not float"),
        ({"amount": 1.5}, "not float"),
        ({"reading": 12.0}, "not float"),
        ({"day": pd.Timestamp("2024-01-02 00:00:00.000000001")}, "not Timestamp"),
        ({"day": pd.Timestamp("2024-01-02", tz="UTC")}, "not Timestamp"),
        ({"day": datetime.datetime(2024, 1, 2)}, "not datetime"),
        ({"seen": pd.Timestamp("2024-01-02", tz="UTC")}, "time zone"),
    ],
)
def test_a_value_that_pandas_may_have_changed_is_refused(values, complaint, codec_of):
    with pytest.raises(FlowError, match=complaint):
        codec_of(every_kind.TABLE).Row.from_mapping({"id": 1} | values)


def test_an_array_is_a_list(codec_of):
    two = codec_of(AWKWARD).CODEC.schema.details[2].cls
    row = {"amounts": [pd.NA, None], "counts": np.array([7, np.nan]), "days": np.array([])}
    assert two.from_mapping(row) == two(amounts=[None, None], counts=[7, None], days=[])


def test_a_missing_identifier_is_the_records_own():
    row = {"record_identifier": np.nan, "mprn": np.int64(7)}
    assert smu.S03.from_mapping(row) == smu.S03(mprn=7)


def test_text_may_have_a_zero_before_the_point_where_a_file_may_not(codec_of):
    row = codec_of(every_kind.TABLE).Row
    assert row.from_mapping({"id": 1, "share": "0.25"}).share == Decimal("0.25")
    with pytest.raises(FlowError, match="before the point"):
        row.from_mapping({"id": 1, "share": "1.25"})
