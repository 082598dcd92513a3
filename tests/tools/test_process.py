"""How a command fares with odd streams, a request to stop, and a full disk."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from samples import clean, clean_path, with_value
from systems import FLOWCODEC, needs_posix

HEADER, ROW, *_ = clean("smu").splitlines(keepends=True)
SOUND = clean_path("smu")


@pytest.fixture
def long(tmp_path, monkeypatch):
    """A long file, in a working folder whose `out` and `scratch` are empty."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path / "scratch"))
    for folder in ("out", "scratch"):
        (tmp_path / folder).mkdir()
    rows = (ROW.replace(ROW.split(b",")[1], b"%d" % mprn) for mprn in range(1, 5001))
    (path := tmp_path / "long").write_bytes(b"".join([HEADER, *rows, b'"Z99",5000\n']))
    return path


def in_shell(script, *arguments):
    command = ["sh", "-c", script, "sh", *FLOWCODEC, *arguments]
    done = subprocess.run(command, capture_output=True, text=True)
    return done.returncode, done.stderr


def printed(encoding, *arguments, stdin=b""):
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    done = subprocess.run(
        [*FLOWCODEC, *arguments], capture_output=True, input=stdin, env=environment
    )
    return done.returncode, done.stdout.decode(encoding)


@pytest.mark.parametrize(("encoding", "branch"), [("cp1252", "|   `--"), ("utf-8", "│   └──")])
def test_a_layout_is_drawn_with_what_the_encoding_has(encoding, branch):
    code, out = printed(encoding, "explain", "psa")
    assert (code, f"{branch} MP1" in out, "\\u" in out) == (0, True, False)


def test_a_character_that_cannot_be_printed_keeps_its_number():
    code, out = printed("ascii", "check", "-", stdin=with_value("smu", 2, "MPRN", "ŵ" + "9" * 99))
    assert (code, '"\\u0175999' in out, '9..."' in out) == (1, True, True)


@needs_posix
@pytest.mark.parametrize("closing", [">&-", "2>&-", "<&-", "<&- >&- 2>&-"])
def test_closed_streams_change_no_verdict(closing, long):
    assert in_shell(f'"$@" {closing}', "check", SOUND) == (0, "")
    assert in_shell(f'"$@" {closing}', "repair", SOUND, "--out", "copy") == (0, "")
    assert (long.parent / "copy").read_bytes() == clean("smu")


@needs_posix
@pytest.mark.parametrize("job", [["check", "-"], ["build", "smu", "-", "--out", "unmade"]])
def test_a_closed_input_is_named(job):
    code, err = in_shell('"$@" <&-', *job)
    assert (code, "standard input is closed" in err) == (2, True)


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_stream_means_that_the_job_could_not_be_done():
    message = "flowcodec: standard output: No space left on device\n"
    assert in_shell('"$@" >/dev/full', "check", SOUND) == (2, message)
    assert in_shell('"$@" 2>/dev/full', "show", "absent") == (2, "")
    assert in_shell('"$@" 2>/dev/full', "show") == (2, "")


def test_a_closed_pipe_ends_quietly(long):
    with subprocess.Popen(
        [*FLOWCODEC, "show", long], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def converting(form, stop, disposition=signal.SIG_DFL):
    """A conversion that has begun its output, and awaits the rest of its input."""
    process = subprocess.Popen(
        [*FLOWCODEC, "convert", "-", "--to", form, "--out", f"out/long.{form}"],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(stop, disposition),
    )
    process.stdin.write(HEADER + ROW * 5000)
    process.stdin.flush()
    while not os.listdir("out") and process.poll() is None:
        time.sleep(0.01)
    return process


@needs_posix
@pytest.mark.parametrize(
    ("form", "name", "code"),
    [("xlsx", "SIGTERM", 143), ("csv", "SIGHUP", 129), ("jsonl", "SIGINT", 130)],
)
def test_a_job_that_is_stopped_leaves_nothing(form, name, code, long):
    with converting(form, signal.Signals[name]) as process:
        process.stdin.write(ROW * 30_000)  # more than is read ahead, so rows are being written
        process.send_signal(signal.Signals[name])
        assert (process.communicate()[1], process.returncode) == (b"", code)
    assert os.listdir("out") == os.listdir("scratch") == []


@needs_posix
def test_nohup_is_respected(long):
    with converting("jsonl", signal.SIGHUP, signal.SIG_IGN) as process:
        process.send_signal(signal.SIGHUP)
        process.communicate(b'"Z99",5000\n')
    assert (process.returncode, os.listdir("out")) == (0, ["long.jsonl"])


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows has Ctrl-Break")
def test_ctrl_break_leaves_nothing(long):
    script = (
        "import os, signal\n"
        "from flowcodec_tools.cli import main\n"
        "os.fsync = lambda descriptor: signal.raise_signal(signal.SIGBREAK)\n"
        "main()"
    )
    job = ["convert", long, "--to", "jsonl", "--out", "out/"]
    done = subprocess.run([sys.executable, "-c", script, *job], capture_output=True)
    assert (done.returncode, done.stderr, os.listdir("out")) == (149, b"", [])


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks an open file")
@pytest.mark.parametrize(
    ("form", "out", "held"), [("xlsx", "out/a.xlsx", "a.xlsx"), ("csv", "out", "S01.csv")]
)
def test_an_output_that_is_open_elsewhere_is_named_and_kept(cli, form, out, held, long):
    assert cli("convert", SOUND, "--to", form, "--out", out).code == 0
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    with Path("out", held).open("rb"):
        result = cli("convert", long, "--to", form, "--out", out, "--force")
    assert (result.code, f"{held}: " in result.err, "has it open" in result.err) == (2, True, True)
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before


@needs_posix
@pytest.mark.parametrize(
    ("job", "blamed"),
    [
        ("convert long --to jsonl --out out/rows.jsonl", "out/rows.jsonl"),
        ("convert long --to csv --out out/tables", "out/tables"),
        ("convert long --to parquet --out out/tables", "out/tables"),
        ("convert long --to xlsx --out out/book.xlsx", "scratch"),
        ("template portfolio --out out/book.xlsx", "scratch"),
        ("repair long --out out/", "out/long"),
        ("check long --html out/page.html", "out/page.html"),
        ("compare long long", "scratch"),
    ],
)
def test_a_full_disk_is_named_and_nothing_is_left(job, blamed, long):
    code, err = in_shell('ulimit -f 4 && "$@"', *job.split())
    assert (code, err.count("\n"), f"{blamed}: File too large" in err) == (2, 1, True), err
    assert os.listdir("out") == os.listdir("scratch") == []


def test_a_workbook_that_fails_as_it_is_packed_gives_one_line(long):
    script = (
        "import errno, zipfile\n"
        "from flowcodec_tools.cli import main\n"
        "def full(*arguments): raise OSError(errno.ENOSPC, 'Full')\n"
        "zipfile.ZipFile.write = full\n"
        "main()"
    )
    job = ["convert", SOUND, "--to", "xlsx", "--out", "out/"]
    done = subprocess.run([sys.executable, "-c", script, *job], capture_output=True)
    assert (done.returncode, done.stderr.count(b"\n"), os.listdir("out")) == (2, 1, [])
