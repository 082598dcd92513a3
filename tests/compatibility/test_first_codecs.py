"""Specs and codecs as the first release made them. Nothing in tests/released/ is ever changed."""

import datetime
import importlib
import io

import pytest

from flowcodec_gen import compile_flow, load

from . import ROOT

TODAY = datetime.date(2024, 1, 1)
ROW = "0007|-1.50|10|0012|20240108|091507|202401020304|20240102030405|LS1 1AA|I|02|a|b|c|1|\n"
SITES = "".join(f"08A,,3,1\nMTR,G{number},20200101,\nNTE,n\n" for number in range(900))


@pytest.fixture(params=["as generated then", "generated now"])
def released(request):
    if request.param == "as generated then":
        return lambda name: importlib.import_module(f"released.{name}")
    return lambda name: compile_flow(*load(ROOT / "tests" / "released" / f"{name}.flow"))


@pytest.mark.parametrize("rows", [1, 900], ids=["exact path", "fast path"])
def test_a_table_is_read_and_written(released, rows):
    kinds = released("kinds")
    file = kinds.loads(ROW * rows, as_of=TODAY)
    assert kinds.dumps(file.records, as_of=TODAY).decode().partition("\n")[2] == ROW * rows


def test_a_nested_flow_keeps_its_tree_and_rules(released):
    rules, data = released("rules"), f"100,1,20240101\n{SITES}900,900,42\n".encode()
    file = rules.loads(data)
    assert rules.dumps(file.header, file.tree, trailer=file.trailer) == data
    report = rules.check(io.BytesIO(data.replace(b"08A,,3", b"08A,,", 1)), name="ABC_002.txt")
    assert [(f.line, f.code) for f in report.findings] == [(1, "rule"), (2, "required")]
