"""A folder of tables is whole or absent, and any system can hold its names."""

import errno
import os
from pathlib import Path

import pytest

from flowcodec_tools.jobs import converting as job
from samples import clean, clean_path


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(params=["csv", "parquet"])
def replacing(request, cli, tmp_path):
    """A folder of old tables, less one, and a job that would replace them."""
    folder, other = tmp_path / "t", tmp_path / "other.smu"
    header, _, s02, _, _ = clean("smu").splitlines(keepends=True)
    other.write_bytes(header + s02 + b'"Z99",1\n')
    options = ["--to", request.param, "--out", folder, "--force"]
    assert cli("convert", clean_path("smu"), *options).code == 0
    (folder / f"S01.{request.param}").unlink()
    return folder, lambda: cli("convert", other, *options)


def fail_to_rename(monkeypatch, failure):
    """`failure` gives the exception, if any, for the number and source of each renaming."""
    rename, sources = Path.rename, []

    def failing(source, target):
        sources.append(source)
        if error := failure(len(sources), source):
            raise error
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", failing)


def denied(path):
    return PermissionError(errno.EACCES, "Permission denied", str(path))


def test_a_table_that_is_held_open_leaves_the_folder_as_it_was(replacing, monkeypatch):
    folder, convert = replacing
    before, (held,) = contents(folder), folder.glob("S02.*")
    fail_to_rename(monkeypatch, lambda _, source: source == held and denied(source))
    result = convert()
    assert (result.code, result.err.count("\n")) == (2, 1)
    assert result.err.startswith(f"flowcodec: {held}: Permission denied")  # Windows adds advice
    assert contents(folder) == before


@pytest.mark.parametrize("step", range(1, 10))
def test_so_does_a_failure_or_ctrl_c_at_any_step(replacing, monkeypatch, step):
    folder, convert = replacing
    before = contents(folder)
    for error, code in ((denied, 2), (KeyboardInterrupt, 130)):
        with monkeypatch.context() as patch:
            fail_to_rename(patch, lambda at, source, error=error: at == step and error(source))
            result = convert()
        assert (result.code, ".flowcodec" in result.err) == (code, False)
        assert contents(folder) == before


@pytest.mark.parametrize("replacing", ["csv"], indirect=True)
def test_what_cannot_be_put_back_is_kept_and_build_refuses_the_rest(cli, replacing, monkeypatch):
    folder, convert = replacing
    header = (folder / "A00.csv").read_bytes()
    with monkeypatch.context() as patch:
        fail_to_rename(patch, lambda at, source: at > 1 and denied(source))
        assert convert().code == 2
    assert [path.read_bytes() for path in folder.glob(".*/A00.csv")] == [header]
    result = cli("build", "smu", folder, "--out", folder.parent / "again")
    assert (result.code, "some may be missing" in result.err) == (2, True)


def test_a_full_disk_is_told_of_the_folder_and_leaves_none(cli, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(job, "write_csv", full)
    result = cli("convert", clean_path("smu"), "--to", "csv", "--out", tmp_path / "t")
    assert (result.code, f"{tmp_path / 't'}: No space" in result.err) == (2, True)
    assert contents(tmp_path) == {}


@pytest.fixture
def odd(cli, tmp_path):
    """Converts and builds a file with one line of each of these records, which look alike."""
    spec, source = tmp_path / "odd.flow", tmp_path / "odd.txt"

    def run(names, form):
        records = (f'record {n} {{ T M T 1 = "{at}"  V O T 1 }}\n' for at, n in enumerate(names))
        layout = " ".join(f"{name} 0..*" for name in names)
        spec.write_text(f'flow ODD version "1" {{ layout {{ {layout} }} }}\n{"".join(records)}')
        source.write_text("".join(f"{at},{'abc'[at]}\n" for at in range(len(names))))
        options = ["--spec", spec, "--to", form, "--out", tmp_path / "t", "--force"]
        assert cli("convert", source, *options).code == 0
        result = cli("build", spec, tmp_path / "t", "--out", tmp_path / "again")
        return result, not result.code and (tmp_path / "again").read_text() == source.read_text()

    return run


@pytest.mark.parametrize("form", ["csv", "xlsx", "jsonl"])
@pytest.mark.parametrize(
    "names", [["AUX", "Con", "COM1"], ["L" * 26 + "A", "L" + "l" * 25 + "B"], ["L" * 30, "L" * 26]]
)
def test_records_whose_names_could_be_confused_come_back(odd, names, form):
    result, is_same = odd(names, form)
    assert is_same, result.out


def test_no_table_has_a_name_that_windows_reserves(odd, tmp_path):
    odd(["AUX", "Nul"], "csv")
    assert set(contents(tmp_path / "t")) == {"AUX~.csv", "Nul~.csv", "source.json"}


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot make such a file")
def test_a_table_of_the_first_release_is_not_joined_to_its_successor(odd, tmp_path):
    (tmp_path / "t").mkdir()
    (tmp_path / "t/AUX.csv").write_text("v\nz\n")
    result, _ = odd(["AUX"], "csv")
    assert (result.code, "it holds AUX, as does AUX.csv" in result.out) == (1, True)


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot make such a file")
def test_a_built_name_that_windows_cannot_hold_is_warned_of(cli, tmp_path):
    cli("convert", clean_path("psa"), "--to", "csv", "--out", tmp_path / "t")
    result = cli("build", "psa", tmp_path / "t", "--out", tmp_path, "--set", "STEM=CON")
    assert (result.code, "Windows reserves CON" in result.out) == (0, True)
