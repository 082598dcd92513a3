"""The files that a command line stands for: wildcards, and what is hidden."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from samples import ROOT, clean
from systems import needs_posix

NAMES = ["SOG02.PN000001.SMU", "[old]/SOG02.PN000001.SMU", "[old]/deep/SOG02.PN000001.SMU"]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for path in map(Path, NAMES):
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(clean("smu"))
    for name in ("Thumbs.db", "Desktop.ini", "~$book.xlsx", ".DS_Store", "$RECYCLE.BIN/old"):
        Path("[old]", name).parent.mkdir(exist_ok=True)
        Path("[old]", name).write_bytes(b"\0")


def checked(cli, *paths):
    result = cli("check", *paths, "--format=json")
    return result.code, [Path(file["path"]).as_posix() for file in json.loads(result.out)["files"]]


@pytest.mark.parametrize(
    ("pattern", "matched"),
    [
        ("*.SMU", NAMES[:1]),
        ("SOG02.PN00000?.SMU", NAMES[:1]),
        ("[old]/*.SMU", NAMES[1:2]),
        ("[old]/*", NAMES[1:]),
        ("[old]/**", NAMES[1:]),
        ("**/*.SMU", NAMES),
        (".", NAMES),
    ],
)
def test_each_file_that_is_not_hidden_is_matched_once(cli, pattern, matched):
    assert checked(cli, pattern) == (0, matched)


def test_a_wildcard_that_matches_nothing_is_reported(cli):
    assert checked(cli, "*.SMR", "*.SMU") == (2, ["*.SMR", NAMES[0]])
    assert "No such file" in cli("check", "*.SMR").out


@needs_posix
def test_a_file_of_that_very_name_wins(cli):
    shutil.copy(NAMES[0], "*.SMU")
    assert checked(cli, "*.SMU") == (0, ["*.SMU"])


def test_a_hidden_file_is_checked_when_it_is_named(cli):
    assert checked(cli, "[old]/Thumbs.db") == (2, ["[old]/Thumbs.db"])


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows has the attribute")
def test_a_file_that_windows_marks_as_hidden_is_passed_over(cli):
    Path("index").write_bytes(b"\0")
    subprocess.run(["attrib", "+h", "index"], check=True)
    assert checked(cli, ".") == (0, NAMES)


def test_every_command_takes_wildcards(cli):
    for spec in ("smu", "smart_metering"):
        shutil.copy(ROOT / "specs" / f"{spec}.flow", ".")
    for command in ("lint *.flow", "sequence *.SMU", "show *.SMU", "check *.SMU --spec *.flow"):
        assert cli(*command.split()).code == 0, command
    result = cli("show", "**/*.SMU")
    assert (result.code, "matches 3 files" in result.err) == (2, True)
