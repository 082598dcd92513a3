"""What mypy and pyright make of programs that use generated code."""

import json
import re
import subprocess
import sys

import pytest

from samples import ROOT

PROGRAM = """
import datetime
from typing import assert_never, assert_type

from gasflows import psa, smr, smu

file = smu.read("in")
assert_type(file.records, list[smu.S01 | smu.S02 | smu.S03])
assert_type(psa.read("in").tree[0].mp1[0].status, psa.PlotStatus | str)
assert_type(smu.iter_records("in").header.creation_date, datetime.date)
assert_type(smu.write("out", file.header, file.records).path.name, str)

smu.S03(mprn="7")  # arg-type
smu.S03(mprn=7, dcc_service_flag="A")  # arg-type
smu.S03()  # call-arg
smu.S03(mprn=7, record_identifier="S03")  # call-arg
smu.S03(mprn=7).dcc_service_flag_efd.year  # union-attr
smu.write("out", file.header, [smr.R04(mprn=7, outcome_code=smr.Outcome.ACCEPTED)])  # list-item
smu.write("out", smr.read("in").header, [])  # call-overload
smu.check("in", asof=None)  # call-arg

for record in file.records:
    match record:
        case smu.S01() | smu.S02():
            pass
        case _:
            assert_never(record)  # arg-type
"""


def mypy(folder, *arguments):
    command = [sys.executable, "-m", "mypy", "--strict", "--no-error-summary", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout


def test_mypy_refuses_each_misuse_and_nothing_else(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    errors = re.findall(r"^\S+?:(\d+): error: .*\[(\S+)\]$", mypy(tmp_path, "program.py"), re.M)
    marked = enumerate(line.partition("  # ")[2] for line in PROGRAM.split("\n"))
    assert errors == [(str(at + 1), code) for at, code in marked if code]


def test_a_standalone_package_needs_nothing_and_is_strictly_typed(tmp_path, cli):
    out = tmp_path / "billing" / "formats"
    specs = (ROOT / "tests" / "generator" / "golden", "smu")
    assert cli("gen", *specs, "--out", out, "--standalone").code == 0
    (out.parent / "__init__.py").touch()
    (tmp_path / "program.py").write_text(
        "from billing.formats import FlowError, smu\n"
        "try:\n"
        '    smu.loads(\'"A00","S","SMU",20130208,111507,000001\\n\' + \'"S03",1,"",\\n\' * 9999)\n'
        "except FlowError as error:\n"
        "    print(error.findings[0].code)\n"
    )
    bare = [sys.executable, "-S", "-E", "program.py"]
    assert subprocess.check_output(bare, cwd=tmp_path, text=True) == "cut-off\n"
    assert mypy(tmp_path, "--no-site-packages", "program.py", "billing") == ""

    assert cli("gen", *specs, "--out", out).code == 0
    assert list((out / "_runtime").rglob("*.py")) == []


def test_generated_code_has_no_way_round_the_type_checker():
    for path in [*ROOT.glob("generated/*/*.py"), *ROOT.glob("tests/generator/golden/*.py")]:
        escape = r"^from typing import.*Any|\bcast\(|type: ignore"
        assert not re.search(escape, path.read_text("utf-8"), re.MULTILINE), path


AWKWARD = """flow T version "1" { parameter MRO N 1  layout { P 1..* { Mro 1 } } }
filename MRO ".txt" { MRO M T 3 }
record P { TYPE M T 1 = "P"  MRO M T 9  INT O N 1 }
record Mro { TYPE M T 1 = "M"  LIST O N 1  require LIST = MRO }"""


@pytest.fixture
def packages(tmp_path, cli):
    """Codecs of every kind, with and without the runtime."""
    (tmp_path / "awkward.flow").write_text(AWKWARD)
    specs = (
        ROOT / "tests" / "generator" / "golden",
        ROOT / "examples" / "specs",
        tmp_path / "awkward.flow",
    )
    assert cli("gen", *specs, "--out", tmp_path / "plain").code == 0
    assert cli("gen", *specs, "--out", tmp_path / "alone", "--standalone").code == 0
    return tmp_path


def test_a_name_that_every_class_has_is_a_field_like_any_other(packages, monkeypatch):
    assert mypy(packages, "plain") == ""
    monkeypatch.syspath_prepend(packages)
    from plain import awkward

    for cls, others in (
        (awkward.P, {}),
        (awkward.PGroup, {"record": None}),
        (awkward.FileName, {}),
    ):
        with pytest.raises(TypeError, match="'mro'"):
            cls(**others)
    assert awkward.loads("P,a,\nM,1\n", params={"MRO": 1}).tree[0].record.mro == "a"


def test_pyright_finds_nothing_in_generated_code_and_each_misuse(packages):
    pytest.importorskip("pyright")
    (packages / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "pyright", "--pythonpath", sys.executable, "--outputjson"]
    done = subprocess.run(command, cwd=packages, capture_output=True, text=True)
    if not done.stdout.lstrip().startswith("{"):
        pytest.skip(f"pyright needs Node: {done.stderr[-200:]}")
    found = json.loads(done.stdout)["generalDiagnostics"]
    assert [each for each in found if not each["file"].endswith("program.py")] == []
    marked = {at for at, line in enumerate(PROGRAM.split("\n")) if "  # " in line}
    assert {each["range"]["start"]["line"] for each in found} == marked
