"""The files that tests start from."""

import importlib
import io
import json
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "conformance" / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())
FLOWS = ["smu", "smr", "retropoc", "psa", "portfolio"]


def codec(flow):
    return importlib.import_module(f"gasflows.{flow}")


def case_path(case):
    return CASES / case / EXPECTED[case]["file"]


def clean_path(flow):
    return case_path(f"{flow}-clean")


def clean(flow):
    return clean_path(flow).read_bytes()


def with_value(flow, line, name, text):
    """The flow's clean file, with the raw `text` in one field. No cell there holds a comma."""
    lines = clean(flow).split(b"\n")
    cells = lines[line - 1].split(b",")
    schema = codec(flow).CODEC.schema
    kind = schema.table or schema.records[cells[0].decode().strip('"')]
    cells[kind.position(kind.field(name))] = text if isinstance(text, bytes) else text.encode()
    lines[line - 1] = b",".join(cells)
    return b"\n".join(lines)


def check(flow, data, **options):
    return codec(flow).check(io.BytesIO(data), **options)


def found(flow, data, **options):
    """Each finding as (severity, code, line)."""
    return [(f.severity, f.code, f.line) for f in check(flow, data, **options).findings]


def dumps(module, file, **options):
    return module.CODEC.dumps(file.header, file.records, **options)


def public_files(name):
    """The folder of other people's files of one format. Without it, the test is skipped."""
    folder = os.environ.get("FLOWCODEC_PUBLIC_FILES")
    if not folder:
        pytest.skip("FLOWCODEC_PUBLIC_FILES does not name the folder of other people's files")
    return Path(folder, name)
