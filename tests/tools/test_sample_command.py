import os
import subprocess
import sys

import pytest

from gasflows import psa, smu
from samples import ROOT

DEEP = ROOT / "examples" / "specs" / "site_transfer.flow"


@pytest.mark.parametrize(
    ("flow", "pattern"),
    [
        ("SMU", "???02.PN??????.SMU"),
        ("smr", "???02.PN??????.SMR"),
        ("retropoc", "RETROPOC.???.*.csv"),
        ("psa", "*.PSA"),
        ("portfolio", "portfolio.csv"),
    ],
)
def test_a_folder_gets_a_rightly_named_file_that_passes(cli, tmp_path, flow, pattern):
    result = cli("sample", flow, "--records", 30, "--seed", 4, "--out", tmp_path)
    (path,) = tmp_path.glob(pattern)
    assert result == (0, f"Wrote {path}: 30 records\n", "")
    checked = cli("check", "--strict", path)
    assert (checked.code, "30 records" in checked.out) == (0, True)


def test_the_header_follows_a_name_that_is_given(cli, tmp_path):
    path = tmp_path / "ABC02.TN000007.SMU"
    assert cli("sample", "smu", "--out", path).code == 0
    file = smu.read(path)
    assert (file.header.originator_id, file.header.generation_number) == ("ABC", 7)


def test_a_name_and_a_setting_may_not_disagree(cli, tmp_path):
    path = tmp_path / "ABC02.TN000007.SMU"
    result = cli("sample", "smu", "--set", "filename.SENDER=XYZ", "--out", path)
    assert (result.code, "two values" in result.err, path.exists()) == (2, True, False)


@pytest.mark.parametrize(
    "flow",
    [
        ["--spec", DEEP],
        ["xfr", "--spec", DEEP],
        ["site_transfer", "--spec", DEEP.parent],
        [DEEP, "--spec", DEEP],
    ],
)
def test_a_spec_may_be_given_as_to_any_job_on_data_files(cli, tmp_path, flow):
    assert cli("sample", *flow, "--out", tmp_path).code == 0
    assert [path.suffix for path in tmp_path.iterdir()] == [".XFR"]


def test_what_a_check_will_warn_of_is_said(cli, tmp_path):
    result = cli("sample", "smu", "--out", tmp_path / "x.txt")
    assert (result.code, "the name is not <SENDER>" in result.err) == (0, True)
    spec = tmp_path / "t.flow"
    spec.write_text(
        'flow T version "1" { advise 2 records layout { R 1..* } } record R { A M N 1 }'
    )
    assert "larger than" in cli("sample", spec, "--records", 3, "--out", tmp_path).err


def test_a_field_may_be_set(cli, tmp_path):
    path = tmp_path / "a.PSA"
    cli("sample", "psa", "--records", 4, "--set", "ps1.market_sector_code=I", "--out", path)
    assert [plot.property_type for plot in psa.read(path).records[1:]] == ["COM"] * 3


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["psa", "--records", 20002], "the nearest possible is 20,001"),
        (["smuu"], "did you mean smu?"),
        (["smart_metering"], "there is no flow in"),
        ([DEEP.parent], "name one of them"),
        (["psa", "--set", "filename.STEM=../up"], "cannot be the name of a file"),
        (["psa", "--param", "NEXUS=20170601"], "has no parameter NEXUS"),
        ([], "say which flow"),
        (["smu", "--spec", DEEP], "there is no flow smu in"),
        (["psa", "--set", "PLOT=1"], "as RECORD.PLOT"),
    ],
)
def test_a_refusal_says_why_and_writes_nothing(cli, tmp_path, arguments, reason):
    result = cli("sample", *arguments, "--out", f"{tmp_path}/new/")
    assert (result.code, reason in result.err) == (2, True)
    assert list(tmp_path.iterdir()) == []


def test_a_file_is_replaced_only_by_force_and_the_spec_never(cli, tmp_path):
    path, spec = tmp_path / "a.PSA", tmp_path / "deep.flow"
    path.write_text("mine")
    assert (cli("sample", "psa", "--out", path).code, path.read_text()) == (2, "mine")
    assert cli("sample", "psa", "--out", path, "--force").code == 0
    assert psa.check(path).ok
    spec.write_bytes(DEEP.read_bytes())
    assert cli("sample", spec, "--out", spec, "--force").code == 2
    assert spec.read_bytes() == DEEP.read_bytes()


def test_every_process_gives_the_same_bytes_for_a_seed():
    command = [sys.executable, "-m", "flowcodec_tools", "sample", DEEP, "--records=600", "--out=-"]
    first, second = (
        subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": seed}) for seed in "12"
    )
    assert first == second
    assert first.endswith(b'"Z99",600\n')
