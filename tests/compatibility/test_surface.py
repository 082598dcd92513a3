"""Every name, signature, flag and code of every release is still there."""

import json
import shutil

import click
import pytest

import flowcodec
from flowcodec import v1
from flowcodec_tools.cli import cli
from gasflows import smu

from . import RELEASES, ROOT
from .surface import breaks, codes, surface


def pinned(release=RELEASES[0]):
    return json.loads((release / "surface.json").read_text("utf-8"))


@pytest.fixture(autouse=True)
def with_every_extra():
    pytest.importorskip("flowcodec_tools.frames", exc_type=ImportError)


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_nothing_that_was_released_is_lost(release):
    assert breaks(pinned(release), surface(ROOT)) == []


def option(command, flag):
    found = cli.get_command(click.Context(cli), command)
    return next(parameter for parameter in found.params if flag in parameter.opts)


def without(module, name):
    return module, "__all__", [other for other in module.__all__ if other != name]


HARM = {
    "flowcodec.v1.NamePart is gone": lambda: without(v1, "NamePart"),
    "flowcodec.v1.ThisYear is gone": lambda: without(v1, "ThisYear"),
    "flowcodec.Line is gone": lambda: without(flowcodec, "Line"),
    "flowcodec.v1.Integer(): width has another default": lambda: (v1.Integer, "width", 1),
    "flowcodec.v1.Scope.count: label is gone": lambda: (v1.Scope, "count", v1.Scope.record),
    "flowcodec.v1.among: value is gone": lambda: (v1, "among", v1.given),
    "flowcodec.v1.given: value is now needed": lambda: (v1, "given", v1.among),
    "gasflows.smu.check: as_of is gone": lambda: (smu, "check", v1.given),
    "gasflows.smu.S03.mprn is gone": lambda: (smu, "S03", smu.Z99),
    "gasflows.smu.dumps: header has moved": lambda: (smu, "dumps", smu.write),
    "flowcodec check --strict is gone": lambda: (option("check", "--strict"), "opts", ["--hard"]),
    "flowcodec check demands --flow too": lambda: (option("check", "--flow"), "required", True),
    "flowcodec diff --format github is gone": lambda: (
        option("diff", "--format"),
        "type",
        click.Choice(["text", "json"]),
    ),
}


@pytest.mark.parametrize("complaint", HARM)
def test_the_guard_notices_a_break(complaint, monkeypatch):
    monkeypatch.setattr(*HARM[complaint]())
    assert complaint in breaks(pinned(), surface(ROOT))


def test_the_guard_notices_a_lost_or_regraded_code(tmp_path):
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    shutil.copy(ROOT / ".pre-commit-hooks.yaml", tmp_path)
    page = tmp_path / "docs" / "findings.md"
    text = page.read_text("utf-8").replace("`too-long`", "`overlong`")
    page.write_text(text.replace("`title` | deviation", "`title` | warning"), "utf-8")
    then = {path: fact for path, fact in pinned().items() if path.startswith("finding ")}
    assert breaks(then, codes(tmp_path)) == [
        "finding title was deviation, and is warning",
        "finding too-long is gone",
    ]
