"""`check` and `show`."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from flowcodec_tools.cli import run
from samples import FLOWS, ROOT, case_path, clean, clean_path, with_value
from systems import FLOWCODEC, needs_posix

CORE = ROOT / "tests" / "generator" / "golden" / "core.flow"
HEADER, ROW, *_ = clean("smu").splitlines(keepends=True)


def smu_of(row, count):
    return HEADER + row * count + b'"Z99",%d\n' % count


def test_the_examples_are_what_their_folders_say(cli):
    good, faulty = (cli("check", ROOT / "examples" / "files" / n) for n in ("good", "faulty"))
    assert (good.code, good.out.splitlines()[-1]) == (0, "5 files: 5 passed")
    assert (faulty.code, faulty.out.splitlines()[-1]) == (1, "5 files: 5 failed")


@pytest.mark.parametrize("flow", FLOWS)
def test_a_flow_is_told_from_content_before_name(cli, flow, tmp_path):
    (misnamed := tmp_path / "GPL02.PN000001.SMR").write_bytes(clean(flow))
    result = cli("check", "-", misnamed, "--format", "json", stdin=clean(flow))
    assert [file["flow"] for file in json.loads(result.out)["files"]] == [flow, flow]


def test_where_content_says_nothing_the_name_tells(cli, tmp_path):
    (path := tmp_path / "SOG02.PN000003.SMU").touch()
    (file,) = json.loads(cli("check", path, "--format", "json").out)["files"]
    assert (file["flow"], file["findings"][0]["code"]) == ("smu", "empty-file")


def test_json_has_the_promised_keys(cli):
    result = cli("check", "-", "--format=json", stdin=with_value("smu", 2, "MAM_EFD", "20130229"))
    (file,) = json.loads(result.out)["files"]
    assert "is not a real date" in file["findings"][0].pop("message")
    assert file == {
        "path": "-",
        "flow": "smu",
        "ok": False,
        "records": 3,
        "counts": {"error": 1, "deviation": 0, "warning": 0},
        "findings": [
            {
                "severity": "error",
                "code": "bad-date",
                "line": 2,
                "record": "S01",
                "field": "MAM_EFD",
                "value": "20130229",
                "rejection": "SMR00008",
            }
        ],
    }


def test_like_findings_are_grouped(cli):
    result = cli("check", "-", stdin=smu_of(ROW.replace(b"20130213", b"20130229"), 4120))
    assert "MAM_EFD is not a real date: 4,120 lines, first 2, 3, 4" in result.out
    assert result.out.endswith("-: FAILED (SMU 1.0, 4,120 records, 4,120 errors)\n")


def test_a_warning_fails_only_under_strict(cli):
    path = case_path("smu-blank-lines")
    assert (cli("check", path).code, cli("check", path, "--strict").code) == (0, 1)


@needs_posix
def test_a_folder_is_checked_past_what_cannot_be(cli, tmp_path):
    (tmp_path / "a-notes.txt").write_text("Dear all,\n")
    (tmp_path / "b-link").symlink_to("nowhere")
    os.mkfifo(tmp_path / "c-pipe")
    shutil.copytree(clean_path("psa").parent, tmp_path / "d")
    result = cli("check", tmp_path)
    assert (result.code, result.out.splitlines()[-1]) == (2, "4 files: 1 passed and 3 not checked")


def test_of_two_versions_that_fit_neither_is_chosen(cli, tmp_path):
    data = b'"A00",20240101\n"P01",1,"LI",\n"Z99",1\n'
    assert cli("check", "-", "--spec", CORE, stdin=data).code == 0
    specs = ["--spec", CORE, "--spec", shutil.copy(CORE, tmp_path / "core_v2.flow")]
    result = cli("check", "-", *specs, stdin=data)
    assert (result.code, "fit this file equally well" in result.out) == (2, True)
    assert cli("check", "-", *specs, "--flow", "core_v2", stdin=data).code == 0


def test_the_day_and_parameters_reach_the_codec(cli):
    assert cli("check", clean_path("retropoc"), "--as-of", "2003-01-01").code == 1
    data = with_value("psa", 2, "CSEP_ID", '""')
    assert cli("check", "-", "--param", "NEXUS_GO_LIVE=2017-06-01", stdin=data).code == 1
    assert cli("check", "-", "--param", "NEXUS_GO_LIVE=soon", stdin=data).code == 2


def test_show_gives_names_and_labels_and_masks_secrets(cli):
    path = clean_path("portfolio")
    shown = " ".join(cli("show", path, "--line", 2).out.split())
    assert "METER_LOCN_CODE 02 (Under stairs)" in shown
    assert "PASSWORD ***" in shown
    assert "line 3" not in shown
    assert "opensesame" in cli("show", path, "--reveal").out
    assert cli("show", path, "--line", 9).code == 2


@pytest.mark.parametrize("command", ["check", "show"])
def test_control_characters_never_reach_the_terminal(cli, command):
    result = cli(command, "-", stdin=with_value("smu", 2, "MAM_ID", '"\x1b[2J\u202e"'))
    assert result.code == 1
    assert all(line.isprintable() for line in result.out.split("\n"))


def test_a_fault_comes_with_its_rejection_code_and_a_warning_without(cli, tmp_path):
    page = tmp_path / "page.html"
    for field, text, code, exit_code in [
        ("MAM_EFD", "20130229", "SMR00008", 1),
        ("MAM_EFD", "2013-02-13", "SMR00008", 1),
        ("METER_MECH_CODE", '"ZZ"', None, 0),
    ]:
        data = with_value("smu", 2, field, text)
        result = cli("check", "-", "--html", page, "--force", stdin=data)
        assert (result.code, field in result.out) == (exit_code, True)
        for shown in (result.out, page.read_text("utf-8"), cli("show", "-", stdin=data).out):
            assert re.findall(r"SMR\d+", shown) == ([code] if code else [])
        (file,) = json.loads(cli("check", "-", "--format=json", stdin=data).out)["files"]
        assert [finding["rejection"] for finding in file["findings"]] == [code]


@needs_posix
def test_a_long_job_shows_progress_on_a_terminal(cli, monkeypatch):
    monkeypatch.setattr("flowcodec_tools.console.terminal._PATIENCE", -1)
    monkeypatch.setenv("TERM", "xterm")
    assert cli("check", clean_path("smu")).err == ""
    ours, theirs = os.openpty()
    with open(ours, "rb", buffering=0) as screen, open(theirs, "w") as terminal:
        monkeypatch.setattr(sys, "stderr", terminal)
        assert run(["check", str(clean_path("smu"))]) == 0
        os.set_blocking(ours, False)
        assert b"SOG02.PN000001.SMU" in screen.read(1 << 16)


def test_checking_a_small_file_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", *FLOWCODEC[1:], "check", clean_path("smu")]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}
    assert "click" in loaded
    assert loaded.isdisjoint(["lark", "black", "jinja2", "polars", "rich", "re2", "flowcodec_gen"])


def capped(*arguments, **options):
    script = f'ulimit -v {512 << 10} && exec "$@"'
    command = ["sh", "-c", script, "sh", *FLOWCODEC, *arguments]
    return subprocess.run(command, capture_output=True, text=True, **options)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory that is enforced")
class TestUnderAMemoryCap:
    def test_a_gigabyte_with_no_line_end_is_refused(self, tmp_path):
        with open(tmp_path / "endless", "wb") as file:
            file.write(HEADER + b"x" * (2 << 20))
            file.truncate(1 << 30)
        result = capped("check", file.name)
        assert (result.returncode, "limit of 1 MiB" in result.stdout) == (1, True)

    def test_half_a_million_wrong_rows_give_exact_counts_on_one_screen(self, tmp_path):
        header, row, *_ = with_value("retropoc", 2, "READ_DATE", "20190229").splitlines(True)
        rows = (row.replace(b"10000001", b"%d" % n) for n in range(500_000))
        (path := tmp_path / "RETROPOC.XXX.01.csv").write_bytes(
            b"".join([header, *rows, b"Z99,500000\n"])
        )
        result = capped("check", path)
        assert (result.returncode, result.stderr) == (1, "")
        assert "500,000 records, 500,000 errors" in result.stdout
        assert len(result.stdout.splitlines()) <= 24
