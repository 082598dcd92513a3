"""Jobs on data files, in a project that lists its specs in [tool.flowcodec]."""

import shutil
from pathlib import Path

import pytest

from flowcodec_tools.numbering import sequence
from samples import FLOWS, ROOT, clean_path

PAY = """
flow PAY version "1" { layout { A00 1  P01 1..*  Z99 1 } }
record A00 { TYPE M T 3 = "A00"  CREATED M D 8 }
record P01 { TYPE M T 3 = "P01"  ACCOUNT M N 8 }
record Z99 { TYPE M T 3 = "Z99"  RECORDS M N 6 = count }
"""
SMU = clean_path("smu")


@pytest.fixture(autouse=True)
def _project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("formats").mkdir()
    Path("formats/pay.flow").write_text(PAY)
    Path("pyproject.toml").write_text('[tool.flowcodec]\nspecs = ["formats", "smr"]\n')
    Path("good.txt").write_bytes(b"A00,20240101\nP01,1001\nZ99,1\n")


def copy_smu(name):
    shutil.copy(ROOT / "specs" / "smart_metering.flow", "formats")
    text = (ROOT / "specs" / "smu.flow").read_text("utf-8")
    Path("formats", name).write_text(text.replace('version "1.0"', 'version "9"'), "utf-8")


def test_its_flows_are_known_beside_the_bundled_ones(cli, monkeypatch):
    monkeypatch.chdir("formats")
    result = cli("check", "../good.txt", *map(clean_path, FLOWS))
    assert (result.code, result.err, "OK (PAY 1, 1 record)" in result.out) == (0, "", True)


def test_its_flows_may_be_named(cli):
    for command in (
        "check good.txt --flow pay",
        "sample pay --out invented.txt",
        "explain pay.P01.ACCOUNT",
        "template pay --out pay.xlsx",
        "convert good.txt --to csv --out tables",
        "build pay tables --out again.txt",
    ):
        assert cli(*command.split()).code == 0, command
    assert Path("again.txt").read_bytes() == Path("good.txt").read_bytes()


def test_spec_overrides_them(cli):
    assert cli("check", "good.txt", "--spec", "smu", "--flow", "pay").code == 2


def test_a_program_is_not_swayed_by_its_working_folder():
    copy_smu("smu_v9.flow")
    assert [series.flow for series in sequence([SMU]).series] == ["SMU"]


def test_a_spec_with_a_bundled_name_replaces_it_and_says_so(cli):
    copy_smu("smu.flow")
    result = cli("check", SMU, SMU)
    assert (result.code, result.out.count("OK (SMU 9,")) == (0, 2)
    assert result.err.count("smu.flow, in place of the bundled flow") == 1
    assert cli("check", "good.txt").err == ""


def test_beside_its_version_the_bundled_one_is_taken_aloud(cli):
    copy_smu("smu_v9.flow")
    result = cli("check", SMU)
    assert (result.code, "by --flow smu_v9" in result.err) == (0, True)


@pytest.mark.parametrize(
    ("path", "text", "cause"),
    [
        ("formats/pay.flow", "flow PAY {", "pay.flow:1"),
        ("pyproject.toml", "[tool.flowcodec]\nspecs = 'gone.flow'", "gone.flow"),
        ("pyproject.toml", "[tool.flowcodec", "not valid TOML"),
    ],
)
def test_broken_specs_stop_only_a_job_that_may_need_them(cli, path, text, cause):
    Path(path).write_text(text)
    for arguments, code in ([SMU], 0), (["good.txt"], 2), (["good.txt", "--flow", "pay"], 2):
        result = cli("check", *arguments)
        assert (result.code, cause in result.err, "FAILED" in result.out) == (code, True, False)
    assert cli("check", SMU, "--spec", "smu").err == ""


def test_the_bundled_flow_never_stands_in_for_a_broken_one(cli):
    Path("formats/smu.flow").write_text("flow SMU {")
    assert (cli("check", SMU).code, cli("sample", "smu", "--out", "x").code) == (2, 2)


def test_a_pyproject_that_is_not_about_flowcodec_does_not_count(cli):
    Path("pyproject.toml").write_text("[not toml")
    result = cli("check", SMU)
    assert (result.code, result.err) == (0, "")
