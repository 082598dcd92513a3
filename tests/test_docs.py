"""Each page of the manual is run from top to bottom, in a folder of its own."""

import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

from flowcodec_gen import compile_flow, load
from samples import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(python|console|flow|data)\b *(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
EXIT = re.compile(r" +# exits with ([0-9]+)$")
"""A command without this must exit with 0."""


def run_console(block):
    path = f"{sysconfig.get_path('scripts')}{os.pathsep}{os.environ['PATH']}"
    for command, shown in COMMAND.findall(block):
        if (program := command.split()[0]) in ("cp", "cmp") and not shutil.which(program):
            pytest.skip(f"the rest of the page needs {program}, which Windows lacks")
        done = subprocess.run(
            EXIT.sub("", command).replace("\\\n", ""),
            shell=True,
            env=os.environ | {"PATH": path, "PYTHONUNBUFFERED": "1", "PYTHONIOENCODING": "utf-8"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        stated = EXIT.search(command)
        assert done.returncode == (int(stated[1]) if stated else 0), (command, done.stdout)
        if shown.strip():
            pattern = ".*".join(map(re.escape, re.split(r"\.\.\.\n?", shown.strip())))
            pattern = pattern.replace("/", r"[/\\]")
            assert re.fullmatch(pattern, done.stdout.strip(), re.DOTALL), (command, done.stdout)


@pytest.mark.parametrize(
    "block",
    ["$ flowcodec check absent.txt\n", "$ flowcodec --version  # exits with 1\n", "$ echo a\nb\n"],
)
def test_a_wrong_exit_code_or_output_is_noticed(block):
    with pytest.raises(AssertionError):
        run_console(block)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda p: p.stem
)
def test_what_a_page_shows_is_what_happens(page, tmp_path, monkeypatch):
    for folder in ("examples", "specs"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    namespace, flows = {}, []
    for language, name, block in BLOCK.findall(page.read_text("utf-8")):
        if language == "python":
            exec(compile(block, str(page), "exec"), namespace)
        elif language == "console":
            run_console(block)
        elif language == "data":
            codec = compile_flow(flows[0]).CODEC
            file = codec.loads(block)
            assert file.findings == []
            assert codec.dumps(file.header, file.records).decode() == block
        else:
            spec = Path(name or "shown.flow")
            spec.parent.mkdir(parents=True, exist_ok=True)
            spec.write_text(block, "utf-8")
            flows = load(spec)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    targets = re.findall(r"(?<!\\)\]\((?!\w+:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
