"""`gen` and `lint`."""

import shutil

import pytest

from samples import ROOT


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_the_checked_in_codecs_are_made_again_byte_for_byte(cli, tmp_path):
    assert cli("gen", ROOT / "specs", "--out", tmp_path).code == 0
    assert contents(tmp_path) == contents(ROOT / "generated" / "gasflows")


@pytest.fixture
def project(tmp_path, monkeypatch):
    (tmp_path / "formats").mkdir()
    shutil.copy(ROOT / "tests" / "generator" / "golden" / "core.flow", tmp_path / "formats")
    settings = '[tool.flowcodec]\nspecs = "formats"\nout = "src/codecs"\n'
    (tmp_path / "pyproject.toml").write_text(settings)
    monkeypatch.chdir(tmp_path / "formats")
    return tmp_path


def test_a_second_run_touches_no_file(cli, project):
    assert cli("gen", "--check").code == 1
    assert not (project / "src").exists()
    assert cli("gen").code == 0
    stamps = {path: path.stat() for path in (project / "src" / "codecs").iterdir()}
    assert (cli("gen").code, cli("gen", "--check").code) == (0, 0)
    assert {path: path.stat().st_ino for path in stamps} == {p: s.st_ino for p, s in stamps.items()}


def test_stale_codecs_go_and_other_files_stay(cli, project):
    out = project / "src" / "codecs"
    cli("gen")
    (out / "own.py").write_text("mine")
    (project / "formats" / "core.flow").rename(project / "formats" / "core_v2.flow")
    assert cli("gen", "--check").code == 1
    cli("gen")
    assert sorted(contents(out)) == [
        "__init__.py",
        "any_flow.py",
        "core_v2.py",
        "own.py",
        "py.typed",
    ]

    shutil.copy(project / "formats" / "core_v2.flow", project / "formats" / "own.flow")
    result = cli("gen")
    assert (result.code, (out / "own.py").read_text()) == (2, "mine")
    assert "never replaced" in result.err


def test_the_projects_folder_is_never_assumed_for_other_specs(cli, project):
    result = cli("gen", "smu")
    assert (result.code, "--out" in result.err) == (2, True)


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ("", "name a SPEC"),
        ("[tool.flowcodec", "not valid TOML"),
        ("[tool.flowcodec]\nspec = 'formats'", "did you mean specs"),
        ("[tool.flowcodec]\nspecs = [1]", "`specs` must be"),
        ("[tool.flowcodec]\nspecs = 'formats'\nstandalone = 'yes'", "true or false"),
    ],
)
def test_faulty_settings_are_named(cli, project, settings, complaint):
    (project / "pyproject.toml").write_text(settings)
    result = cli("gen")
    assert (result.code, complaint in result.err) == (2, True)


def test_lint_reports_the_problems_of_every_spec(cli, tmp_path):
    bad = ROOT / "tests" / "generator" / "bad_specs"
    result = cli("lint", bad / "dec_past_lng.flow", bad / "opt_and_dom.flow", "smu")
    assert (result.code, result.out.splitlines()[-1]) == (1, "4 problems")
    assert cli("lint", ROOT / "specs").code == 0
    assert cli("lint", "smuu").code == 2
    assert cli("gen", bad / "dec_past_lng.flow", "--out", tmp_path).code == 1
    assert contents(tmp_path) == {}
