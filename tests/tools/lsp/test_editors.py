"""What is in editors/: the TextMate grammar, the extension's search, and Neovim's set-up."""

import json
import os
import re
import shutil
import subprocess
import sysconfig
import tomllib
from pathlib import Path

import pytest

from flowcodec_gen.language.syntax import as_plain_word, parser
from samples import ROOT

VSCODE = ROOT / "editors" / "vscode"
SCRIPTS = sysconfig.get_path("scripts")
KEYWORDS = {t.pattern.value: t.name for t in parser().terminals if t.pattern.value.isalpha()}
SCOPES = {"STRING": "string.quoted", "CLASS": "string.regexp", "NUMBER": "constant"}
TRICKY = """\
enum Way { in "In" also "IN" or "In", key, 1A }
record R { key M T 3 = "# {"  in O T 1 in Way  C O N 2 in .5..9  # "a remark"
    P M T 3 like [#"\\]]{3}  require C  NOTE O T 3 }
"""

needs_node = pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")


def node(*arguments, given=""):
    done = subprocess.run(
        ["node", *arguments], input=given, capture_output=True, encoding="utf-8", check=True
    )
    return json.loads(done.stdout)


def test_the_grammar_has_just_the_keywords_of_the_language():
    grammar = json.loads((VSCODE / "syntaxes" / "flowcodec.tmLanguage.json").read_text())
    lists = grammar["repository"]["keywords"]["patterns"]
    words = [re.findall(r"[(|](\w+)", e["match"]) for e in lists if e["name"].startswith("keyword")]
    assert sorted(word for some in words for word in some) == sorted(KEYWORDS)


def test_the_extension_has_the_version_of_the_project():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert json.loads((VSCODE / "package.json").read_text())["version"] == project["version"]


@needs_node
@pytest.mark.skipif(
    not (VSCODE / "test" / "node_modules").is_dir(), reason="needs `make editor-test-tools`"
)
def test_each_word_is_coloured_as_what_the_parser_takes_it_for():
    specs = [*ROOT.glob("specs/*.flow"), *ROOT.glob("examples/specs/*.flow")]
    manual = (ROOT / "docs" / "upgrades.md").read_text("utf-8")
    upgrades = re.findall(r"^(?:up|down)grade .*?^}", manual, re.MULTILINE | re.DOTALL)
    texts = [TRICKY, *upgrades, *(path.read_text("utf-8") for path in specs)]
    every = node(VSCODE / "test" / "scopes.js", given=json.dumps(texts))
    for text, lines in zip(texts, every, strict=True):
        assert parser().parse(text, on_error=as_plain_word)
        for token in parser().parse_interactive(text).iter_parse():
            own = lines[token.line - 1]
            scope = next(name for start, end, name in own if start < token.column <= end)
            where = (str(token), scope, text.split("\n")[token.line - 1])
            if token.type in SCOPES:
                assert scope.startswith(SCOPES[token.type]), where
            elif token[0].isalpha() and not re.match(" *(newline|quote) ", where[2]):
                # Those two settings take NAMEs that read as keywords, such as `none` and `dates`.
                assert scope.startswith("keyword") == (token.type in KEYWORDS.values()), where


def found_by_the_extension(**where):
    program = "require(process.argv[1]).findServer(JSON.parse(process.argv[2]))"
    program += ".then((found) => console.log(JSON.stringify(found)))"
    where = {"folders": [], "env": {}} | where
    return node("-e", program, VSCODE / "src" / "finding.js", json.dumps(where))


@needs_node
@pytest.mark.skipif(os.name == "nt", reason="needs POSIX")
def test_the_extension_prefers_the_project_s_server_and_says_what_is_lacking(tmp_path):
    assert "pip install" in found_by_the_extension(folders=[str(tmp_path)])["trouble"]
    assert found_by_the_extension(env={"PATH": SCRIPTS}) == {"command": f"{SCRIPTS}/flowcodec"}
    (own := tmp_path / ".venv" / "bin" / "flowcodec").parent.mkdir(parents=True)
    own.write_text("#!/bin/sh\necho needs pygls >&2; exit 2\n")
    own.chmod(0o755)
    found = found_by_the_extension(folders=[str(tmp_path)], env={"PATH": SCRIPTS})
    assert found == {"trouble": f"{own} cannot serve the editor. It says: needs pygls"}


@pytest.mark.skipif(not shutil.which("nvim"), reason="needs Neovim")
def test_neovim_shows_and_mends_faults_with_the_set_up_that_is_given(tmp_path):
    shutil.copytree(ROOT / "specs", tmp_path, dirs_exist_ok=True)
    data = shutil.copy(ROOT / "examples" / "files" / "faulty" / "SOG02.PN000001.SMU", tmp_path)
    set_up, steps = (
        ROOT / "editors" / "neovim" / "flowcodec.lua",
        Path(__file__).parent / "in_neovim.lua",
    )
    homes = {f"XDG_{kind}_HOME": str(tmp_path) for kind in ("STATE", "DATA", "CACHE")}
    done = subprocess.run(
        ["nvim", "--headless", "-n", "-u", set_up, "-S", steps, tmp_path / "smu.flow", data],
        env=os.environ | homes | {"PATH": SCRIPTS + os.pathsep + os.environ["PATH"]},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=300,
        check=True,
    )
    seen = json.loads(done.stdout)
    assert seen["spec"] == ["DccServceFlag"] * 2
    assert 'ruling "é😀" in DccServiceFlag' in seen["corrected"]
    assert seen["data"] == ["20130229", "20130431", "1.04582E+09", "2013-02-13"]
    assert seen["mended"].startswith('"S01",1045820370,"ECS",20130213,')
    assert seen["defined"] == "MAM_EFD"
