"""The cache and the workers may change the time that a job takes, and nothing else."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import black
import lark
import platformdirs
import pytest

from flowcodec_gen import cache, generate, load
from flowcodec_gen.language import syntax
from flowcodec_gen.outputs.python import formatter
from samples import ROOT

CODES = 'enum Fuel { G "Gas"  E "Electricity" }\ntype Amount N 6 2\n'
SPEC = """include "codes.flow"
flow BILLS version "1" { layout { Bill 0..* } }
record Bill {
    FUEL    M T 1  in Fuel
    AMOUNT  M Amount
    RATE    M N 4 2  in 0..1.5
}
"""
GEN = ("gen", "specs", "--out", "codecs")


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def edit(path, old, new):
    """Leaves the file's time as it was, so that only its content tells."""
    text, was = Path(path).read_text("utf-8"), os.stat(path)
    assert old in text
    Path(path).write_bytes(text.replace(old, new).encode())
    os.utime(path, ns=(was.st_atime_ns, was.st_mtime_ns))


@pytest.fixture
def run(cli):
    """A command that, like a new process, remembers only what is on disk."""

    def afresh(*arguments):
        syntax.parse.cache_clear()
        syntax.parser.cache_clear()
        cache._sweep.cache_clear()
        return cli(*arguments)

    return afresh


@pytest.fixture(autouse=True)
def kept(run, tmp_path, monkeypatch):
    """The cache of a project that has just been generated."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FLOWCODEC_CACHE", str(tmp_path / "kept"))
    Path("specs").mkdir()
    Path("specs/codes.flow").write_text(CODES)
    Path("specs/bills.flow").write_text(SPEC)
    assert run(*GEN).code == 0
    return tmp_path / "kept"


@pytest.fixture
def work(monkeypatch):
    """Which of the slow libraries have been put to work in this process."""
    used = set()

    def watch(name, owner, function):
        real = getattr(owner, function)
        monkeypatch.setattr(owner, function, lambda *a, **k: used.add(name) or real(*a, **k))

    watch("lark", lark.Lark, "parse")
    watch("black", black, "format_str")
    return used


def test_with_nothing_changed_nothing_is_parsed_or_laid_out(run, work):
    assert (run(*GEN, "--check").code, work) == (0, set())


@pytest.mark.parametrize(
    ("path", "old", "new"),
    [
        ("specs/bills.flow", "0..1.5", "0..2.5"),
        ("specs/codes.flow", "Gas", "Oil"),
        ("specs/codes.flow", "N 6 2", "N 7 2"),
        ("codecs/bills.py", "Gas", "Oil"),
    ],
)
def test_an_edit_of_a_spec_an_include_or_a_codec_is_seen(run, monkeypatch, path, old, new):
    edit(path, old, new)
    checked = run(*GEN, "--check")
    assert (checked.code, checked.out.splitlines()[0]) == (1, f"stale: {Path('codecs/bills.py')}")
    assert run(*GEN).code == 0
    monkeypatch.setenv("FLOWCODEC_CACHE", "off")
    assert run(*GEN, "--check").code == 0


@pytest.mark.parametrize("library", [black, lark], ids=lambda library: library.__name__)
def test_another_version_of_a_library_does_its_work_again(run, work, monkeypatch, library):
    monkeypatch.setattr(library, "__version__", "99")
    assert (run(*GEN, "--check").code, work) == (0, {library.__name__})


@pytest.mark.parametrize(
    ("path", "old", "new"),
    [
        ("generator/flowcodec_gen/outputs/python/formatter.py", "length=WIDTH", "length=60"),
        ("generator/flowcodec_gen/language/syntax.py", "text[1:-1]", "text[1:-1].upper()"),
        ("generator/flowcodec_gen/outputs/python/templates/functions.py.jinja", "Read", "Take"),
        ("grammar/flow.lark", 'codes: "in"', 'codes: "of"'),
    ],
)
def test_a_new_generator_is_seen(tmp_path, path, old, new):
    for folder in ("generator", "grammar"):
        shutil.copytree(ROOT / folder, folder, ignore=shutil.ignore_patterns("__pycache__"))
    roots = os.pathsep.join([str(tmp_path / "generator"), *sys.path])
    command = [sys.executable, "-B", "-m", "flowcodec_tools", *GEN, "--check"]

    def check():
        done = subprocess.run(command, env=os.environ | {"PYTHONPATH": roots}, capture_output=True)
        return done.returncode, b"Traceback" in done.stderr

    assert check() == (0, False)
    edit(path, old, new)
    assert check() == (1, False)


def test_warnings_are_given_every_time_and_name_the_right_file(run):
    edit("specs/bills.flow", "record Bill", "enum Idle { A }\nrecord Bill")
    first = run(*GEN).err
    assert "bills.flow:3:6: warning: no field takes its codes from Idle" in first
    assert run(*GEN).err == first
    os.rename("specs/bills.flow", "specs/debts.flow")
    assert run(*GEN).err == first.replace("bills.flow", "debts.flow")


@pytest.mark.parametrize(
    "damage",
    [
        lambda own, other: b"",
        lambda own, other: own[:-9],
        lambda own, other: own.replace(b"Gas", b"Oil"),
        lambda own, other: own + b"\xff",
        lambda own, other: other,
    ],
    ids=["emptied", "cut short", "altered", "added to", "exchanged"],
)
def test_a_damaged_entry_is_made_again(run, kept, work, damage):
    sound = contents(kept)
    for name, other in zip(sound, [*sound][1:] + [*sound][:1], strict=True):
        (kept / name).write_bytes(damage(sound[name], sound[other]))
    assert (run(*GEN, "--check").code, work) == (0, {"lark", "black"})
    work.clear()
    assert (run(*GEN, "--check").code, work) == (0, set())


def test_a_cache_that_cannot_be_used_is_done_without(run, kept):
    fine = run(*GEN, "--check")
    for entry in list(kept.iterdir()):
        entry.unlink()
        entry.mkdir()
    assert run(*GEN, "--check") == fine
    shutil.rmtree(kept)
    kept.write_text("Mine")
    assert (run(*GEN, "--check"), kept.read_text()) == (fine, "Mine")


def test_runs_may_fill_one_cache_at_once(kept):
    shutil.rmtree(kept)
    command = [sys.executable, "-m", "flowcodec_tools", *GEN, "--check"]
    rivals = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(3)]
    assert [rival.wait() for rival in rivals] == [0, 0, 0]


@pytest.mark.parametrize(
    ("setting", "is_at_home", "made"),
    [("", True, {"usual"}), ("", False, set()), ("off", True, set())],
)
def test_the_users_folder_serves_if_there_is_one(run, monkeypatch, setting, is_at_home, made):
    usual = Path("usual").absolute() if is_at_home else Path("~/usual")
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda *a, **k: usual)
    monkeypatch.setenv("FLOWCODEC_CACHE", setting)
    assert run(*GEN, "--check").code == 0
    assert set(os.listdir()) == {"specs", "codecs", "kept", *made}


def test_old_entries_go_and_no_other_file(run, kept):
    old, *recent = kept.iterdir()
    old = old.rename(kept / f"{'0' * 64}.kept")
    (kept / "notes.kept").write_text("Mine")
    for path in (old, kept / "notes.kept"):
        os.utime(path, (1e9, 1e9))
    edit("specs/bills.flow", "0..1.5", "0..2.5")  # only a run that keeps something sweeps
    assert run(*GEN).code == 0
    assert not old.exists()
    assert all(path.exists() for path in (*recent, kept / "notes.kept"))


@pytest.mark.parametrize(
    ("path", "old", "new", "said"),
    [
        ("specs/bills.flow", "record", "record", "no change"),
        ("specs/codes.flow", "N 6 2", "N 7 2", "AMOUNT"),
        ("specs/bills.flow", "1.5", "1.50", "[rearranged]"),
    ],
)
def test_diff_passes_over_only_what_is_the_same(run, path, old, new, said):
    shutil.copytree("specs", "before")
    edit(path, old, new)
    assert said in run("diff", "before", "specs").out


@pytest.fixture
def eager_workers(monkeypatch):
    monkeypatch.setattr(formatter, "_WORTH_A_WORKER", 1)
    monkeypatch.setattr(formatter, "_cores", lambda: 2)
    monkeypatch.setenv("FLOWCODEC_CACHE", "off")


def test_workers_make_the_checked_in_codecs(eager_workers, work):
    made = {name: text.encode() for name, text in generate(load(ROOT / "specs")).items()}
    assert made == {name: (ROOT / "generated" / "gasflows" / name).read_bytes() for name in made}
    assert "black" not in work


def test_what_no_worker_can_be_started_for_is_done_here(eager_workers, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    assert formatter.all_laid_out({"a": "a='é'", "b": "b=2"}) == {"a": 'a = "é"\n', "b": "b = 2\n"}


def test_an_error_in_a_worker_is_raised_here(eager_workers):
    with pytest.raises(black.InvalidInput):
        formatter.all_laid_out({"a": "a=1", "b": "b=)"})
