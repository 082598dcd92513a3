"""`diff --against` finds the earlier specs, or says that it cannot."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from systems import needs_git

pytestmark = needs_git
BREAK = (1, ["text-shortened"])


def spec(length=40, name="NOTES"):
    return f'flow {name} version "1" {{ layout {{ R 1..* }} }} record R {{ NOTE M T {length} }}'


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def git(*arguments):
    settings = ["user.name=test", "user.email=test@example.invalid", "protocol.file.allow=always"]
    options = [word for setting in settings for word in ("-c", setting)]
    subprocess.run(["git", *options, *map(str, arguments)], check=True, capture_output=True)


def commit(folder="."):
    git("-C", folder, "add", ".")
    git("-C", folder, "commit", "-m", "Change")


def link(name, target):
    try:
        os.symlink(target, name)
    except OSError:
        pytest.skip("this account cannot make links")


@pytest.fixture(autouse=True)
def first(tmp_path, monkeypatch):
    """The working folder: a repository whose main has specs/notes.flow."""
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)
    git("init", "-b", "main", folder := tmp_path / "first")
    monkeypatch.chdir(folder)
    write("specs/notes.flow", spec())
    commit()
    return folder


@pytest.fixture
def verdict(cli):
    def run(*specs):
        result = cli("diff", *specs, "--against", "main", "--format", "json")
        if result.code == 2:
            return 2, result.err
        return result.code, sorted(change["id"] for change in json.loads(result.out)["changes"])

    return run


@pytest.mark.parametrize("start", [".", "specs"])
@pytest.mark.parametrize(
    "variables",
    [
        {"GIT_DIR": "{}/.git/worktrees/second", "GIT_INDEX_FILE": "index.lock"},
        {"GIT_DIR": "../first/.git/worktrees/second", "GIT_WORK_TREE": "."},
        {"GIT_DIR": "{}/.git/worktrees/second", "GIT_WORK_TREE": ".", "GIT_PREFIX": "specs/"},
        {"GIT_DIR": ".git", "GIT_COMMON_DIR": "../first/.git"},
    ],
)
def test_the_variables_of_a_hook_hide_no_break(verdict, first, monkeypatch, variables, start):
    git("worktree", "add", "../second", "-b", "work")
    monkeypatch.chdir(Path("../second", start))
    for name, value in variables.items():
        monkeypatch.setenv(name, value.format(first))
    folder = Path(os.path.relpath("specs", start))
    assert verdict(folder) == (0, [])
    write(folder / "notes.flow", spec(10))
    assert verdict(folder) == BREAK


@pytest.mark.parametrize("within_another", [False, True])
def test_a_working_tree_may_be_known_only_by_variables(verdict, monkeypatch, within_another):
    os.rename(".git", "../store")
    if within_another:
        git("init", "-b", "main", "..")
    monkeypatch.setenv("GIT_DIR", "../store")
    monkeypatch.setenv("GIT_WORK_TREE", ".")
    write("specs/notes.flow", spec(10))
    assert verdict("specs") == BREAK


@pytest.mark.parametrize(
    ("moved", "given", "also"),
    [
        ("formats/notes.flow", "formats", []),
        ("formats/notes.flow", "formats/notes.flow", []),
        ("specs/memos.flow", "specs/memos.flow", ["module-renamed"]),
        ("a/b/memos.flow", "a/b", ["module-renamed"]),
    ],
)
def test_a_spec_is_followed_where_it_has_moved(verdict, moved, given, also):
    os.remove("specs/notes.flow")
    write(moved, spec(10))
    assert verdict(given) == (1, [*also, "text-shortened"])


def test_a_spec_may_move_in_among_others(verdict):
    write("formats/other.flow", spec(name="OTHER"))
    commit()
    os.remove("specs/notes.flow")
    write("formats/notes.flow", spec(10))
    assert verdict("formats") == verdict("formats", "specs") == BREAK


def test_a_spec_that_is_deleted_as_its_folder_moves_is_removed(verdict):
    write("specs/other.flow", spec(name="OTHER"))
    commit()
    os.rename("specs", "formats")
    assert verdict("formats") == (0, [])
    os.remove("formats/other.flow")
    assert verdict("formats") == (1, ["flow-removed"])


def test_a_spec_that_keeps_neither_place_nor_name_is_not_taken_for_new(verdict):
    shutil.rmtree("specs")
    write("formats/memos.flow", spec(10, "MEMOS"))
    code, said = verdict("formats")
    assert (code, "specs/notes.flow has gone" in said) == (2, True)
    code, changes = verdict("formats", "specs")
    assert (code, "text-shortened" in changes) == (1, True)


def test_of_two_specs_that_may_have_moved_neither_is_guessed_at(verdict):
    write("specs/old/notes.flow", spec(10))
    commit()
    os.rename("specs", "formats")
    code, said = verdict("formats")
    assert (code, "specs/notes.flow or specs/old/notes.flow" in said) == (2, True)
    assert verdict("formats", "specs") == (0, [])


def test_a_new_spec_is_added_and_said_to_be_compared_with_nothing(cli):
    write("specs/notes_v2.flow", spec(10))
    result = cli("diff", "specs/notes_v2.flow", "--against", "main")
    assert (result.code, "[flow-added]" in result.out) == (0, True)
    assert "main has no spec there" in result.err


def test_a_link_is_followed_as_the_commit_has_it(verdict):
    write("next/notes.flow", spec(10))
    link("current", "specs")
    commit()
    os.remove("current")
    link("current", "next")
    assert verdict("current") == verdict("current/notes.flow") == BREAK


def test_a_link_out_of_the_repository_is_refused(verdict):
    write("../elsewhere.flow", spec())
    link("specs/other.flow", "../../elsewhere.flow")
    commit()
    code, said = verdict("specs/other.flow")
    assert (code, "a link to nothing that git keeps" in said) == (2, True)


def test_a_shallow_clone_is_told_to_fetch(verdict, first, monkeypatch):
    git("checkout", "-b", "work")
    git("clone", "--depth", "1", first.as_uri(), "../shallow")
    monkeypatch.chdir("../shallow")
    code, said = verdict("specs")
    assert (code, "must fetch it" in said) == (2, True)


@pytest.fixture
def outer(first, monkeypatch):
    """A project whose main pins `first`, and whose branch has moved it on to a break."""
    write("shared.flow", "record S { NOTE M T 40 }")
    commit()
    git("init", "-b", "main", "../outer")
    monkeypatch.chdir("../outer")
    git("submodule", "add", first, "vendor")
    write("own.flow", 'include "vendor/shared.flow" flow OWN version "1" { layout { S 1..* } }')
    commit()
    git("checkout", "-b", "work")
    write("vendor/specs/notes.flow", spec(10))
    write("vendor/shared.flow", "record S { NOTE M T 10 }")
    commit("vendor")
    commit()


@pytest.mark.parametrize("given", ["vendor/specs", "vendor/specs/notes.flow", "own.flow"])
def test_a_submodule_is_read_as_the_projects_commit_pins_it(verdict, outer, given):
    assert verdict(given) == BREAK


def test_within_a_submodule_the_commit_is_said_to_be_its_own(cli, outer, monkeypatch):
    monkeypatch.chdir("vendor")
    result = cli("diff", "specs", "--against", "main")
    assert (result.code, "main is the submodule's own" in result.err) == (0, True)


def test_a_submodule_that_cannot_be_read_as_it_was_is_refused(verdict, outer):
    git("mv", "vendor", "third")
    code, said = verdict("third/specs")
    assert (code, "vendor has gone" in said) == (2, True)
    code, said = verdict("vendor/specs")
    assert (code, "main pins the submodule" in said) == (2, True)


@pytest.mark.parametrize(
    ("now", "change"), [('["a/notes.flow"]', "flow-removed"), ('["c", "b"]', "text-shortened")]
)
def test_the_projects_list_of_specs_is_the_commits_own(cli, now, change):
    write("a/notes.flow", spec())
    write("b/other.flow", spec(name="OTHER"))
    write("pyproject.toml", '[tool.flowcodec]\nspecs = ["a", "b"]')
    commit()
    write("c/notes.flow", spec(30))
    write("pyproject.toml", f"[tool.flowcodec]\nspecs = {now}")
    result = cli("diff", "--against", "main", "--format", "json")
    assert (result.code, [each["id"] for each in json.loads(result.out)["changes"]]) == (
        1,
        [change],
    )


def test_an_upgrade_for_a_spec_that_is_changed_in_place_holds_for_that_change_alone(cli):
    against, upgrade = ("diff", "specs", "--against", "main"), Path("specs/two.upgrade")
    write("specs/notes.flow", spec(30))
    assert "give it a new version first" in cli(*against, "--draft", upgrade).err
    write("specs/notes.flow", spec(30).replace('"1"', '"2"'))
    assert cli(*against, "--draft", upgrade).code == 1
    assert upgrade.read_text().startswith('upgrade from version "1" to "notes.flow" {')
    upgrade.write_text(upgrade.read_text().replace("# accept", "accept").replace('""', '"Agreed."'))
    assert (cli(*against).code, cli("lint", "specs").code) == (0, 0)
    commit()
    assert (cli(*against).code, cli("gen", "specs", "--out", "made").code) == (0, 0)
    write("specs/notes.flow", spec(20).replace('"1"', '"2"'))
    assert cli(*against).code == 1
