"""The files that tests start from."""

import importlib
import json
from pathlib import Path

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"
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
