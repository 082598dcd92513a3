"""Code lists and records that several flows share."""

import pickle
import subprocess
import sys

import pytest

from flowcodec_gen.diffing import diff
from gasflows import smart_metering, smr, smu
from samples import clean

COMMON = """
type Money N 7 2
enum Side { C "Credit"  D "Debit" }
record Head { KIND M T 1 = "H"  FLOW M T 3 = flow  SIDE M T 1 in Side }
"""
FLOW = """{shared} include "common.flow"
flow {name} version "1" {{ {settings} layout {{ Head 1  Row 0..* }} }}
record Row {{ KIND M T 1 = "R"  AMOUNT M Money }}
"""
PROGRAM = """
from pack import common, one, two


def is_credit(header: common.Head) -> bool:
    return header.side is common.Side.CREDIT


assert is_credit(one.loads("H,ONE,C\\n").header)
assert not is_credit(two.loads("HTWOD\\n").header)
assert two.dumps(two.Head(side=one.Side.DEBIT), []) == b"HTWOD\\n"
try:
    two.dumps(one.Head(side=one.Side.DEBIT), [])  # type: ignore[arg-type]
except Exception as error:
    print(error)
"""


def specs(folder, shared="shared"):
    folder.mkdir(exist_ok=True)
    (folder / "common.flow").write_text(COMMON)
    for name, settings in (("ONE", ""), ("TWO", "fixed")):
        text = FLOW.format(shared=shared, name=name, settings=settings)
        (folder / f"{name.lower()}.flow").write_text(text)
    return folder


@pytest.mark.parametrize("options", [[], ["--standalone"]])
def test_one_typed_function_takes_the_header_of_either_flow(cli, tmp_path, options):
    assert cli("gen", specs(tmp_path / "specs"), "--out", tmp_path / "pack", *options).code == 0
    (tmp_path / "program.py").write_text(PROGRAM)

    def run(*arguments):
        command = [sys.executable, *arguments, "program.py"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    typed, done = run("-m", "mypy", "--strict", "--follow-imports=silent"), run()
    assert (typed.returncode, done.stderr) == (0, ""), typed.stdout
    assert "Head" in done.stdout


def test_the_smart_metering_flows_share_their_envelope():
    headers = [module.loads(clean(name)).header for name, module in (("smu", smu), ("smr", smr))]
    assert all(isinstance(header, smart_metering.A00) for header in headers)
    assert (smu.Usage is smr.Usage, smu.A00 is smr.A00) == (True, False)
    assert pickle.loads(pickle.dumps(headers)) == headers


def test_ceasing_to_share_breaks_programs_and_no_file(tmp_path):
    apart, shared = specs(tmp_path / "a", "") / "one.flow", specs(tmp_path / "b") / "one.flow"
    assert {(c.id, c.breaks) for c in diff(apart, shared)} == {("sharing-changed", ())}
    assert {(c.id, c.breaks) for c in diff(shared, apart)} == {("sharing-changed", ("api",))}
