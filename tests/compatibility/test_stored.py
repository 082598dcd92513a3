"""What each release generated and wrote still runs, opens, and gives the same results."""

import importlib
import json
import pickle
import shutil
from collections import defaultdict

import pytest

from flowcodec import v1
from flowcodec_gen import compile_flow, load

from . import FLOWS, RELEASES
from .recording import picklable
from .results import TODAY, command, losses, of_codec, of_commands

every_flow = pytest.mark.parametrize("flow", FLOWS)


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def release(request):
    return request.param


def recorded(release):
    return json.loads((release / "results.json").read_text("utf-8"))


@pytest.fixture(params=["as generated then", "from its spec of then", "bundled now"])
def codec(request, release, flow):
    if request.param == "from its spec of then":
        return compile_flow(*load(release / "specs" / f"{flow}.flow"))
    package = "gasflows" if request.param == "bundled now" else f"released.{release.name}.gasflows"
    return importlib.import_module(f"{package}.{flow}")


@every_flow
def test_a_codec_gives_the_same_records_and_findings(codec, release, flow):
    then = recorded(release)["codecs"][flow]
    assert list(losses(then, of_codec(codec, release, flow))) == []


@every_flow
def test_a_codec_writes_a_file_back_byte_for_byte(codec, release, flow):
    path = release / "files" / "good" / FLOWS[flow]
    file = codec.read(path, as_of=TODAY)
    assert codec.CODEC.dumps(file.header, file.records, as_of=TODAY) == path.read_bytes()
    many = [*file.records, *file.records[-1:] * 700]  # enough for the fast path
    assert codec.loads(codec.CODEC.dumps(file.header, many, as_of=TODAY)).records == many


def test_commands_give_the_same_json_and_exit_codes(release, tmp_path, monkeypatch):
    pytest.importorskip("flowcodec_tools.frames", exc_type=ImportError)
    monkeypatch.chdir(shutil.copytree(release, tmp_path / "copy"))
    then = recorded(release)["commands"]
    assert list(losses(then, of_commands(then))) == []


@every_flow
@pytest.mark.parametrize("stored", ["{flow}.xlsx", "{flow}", "{name}.jsonl"])
def test_tables_build_the_file_that_they_came_from(release, flow, stored, tmp_path):
    table = release / "written" / stored.format(flow=flow, name=FLOWS[flow])
    assert command("build", flow, table, "--out", tmp_path, "--as-of", TODAY)[0] == 0
    original = release / "files" / "good" / FLOWS[flow]
    assert (tmp_path / FLOWS[flow]).read_bytes() == original.read_bytes()


def test_a_template_can_still_be_filled_in(release, tmp_path):
    import openpyxl

    book = openpyxl.load_workbook(release / "written" / "smu-template.xlsx")
    book["S03"]["A2"], book["S03"]["B2"] = "1045820366", "A"
    book.save(tmp_path / "filled.xlsx")
    header = ["ORIGINATOR_ID=SOG", "GENERATION_NUMBER=2", "USAGE=T"]
    settings = [word for setting in header for word in ("--set", setting)]
    assert command("build", "smu", tmp_path / "filled.xlsx", "--out", tmp_path, *settings)[0] == 0
    lines = (tmp_path / "SOG02.TN000002.SMU").read_bytes().splitlines()
    assert lines[1:] == [b'"S03",1045820366,"A",', b'"Z99",1']


@every_flow
def test_a_pickle_loads_whole(release, flow):
    module = importlib.import_module(f"gasflows.{flow}")
    then = pickle.loads((release / "written" / f"{flow}.pickle").read_bytes())
    now = picklable(module, release, flow)
    for key in ("file", "records", "tree", "name", "written"):
        assert then[key] == now[key]
    assert getattr(then["file"], "tree", None) == now["tree"]
    assert repr(then["file"]) == repr(now["file"])
    assert module.CODEC.dumps(then["file"].header, then["file"].records, as_of=TODAY)

    def facts(kept):
        report, findings = kept["report"], kept["error"].findings
        return (
            [report.ok, report.records, report.counts, [g.count for g in report.groups]],
            [(f.severity, f.code, f.line, f.field) for f in [*report.findings, *findings]],
            [(line.number, line.kind, line.fields, line.record) for line in kept["lines"]],
        )

    assert facts(then) == facts(now)
    assert all(finding.code in repr(finding) for finding in then["error"].findings)
    assert pickle.loads(pickle.dumps(now["file"])) == now["file"]


def test_the_guard_notices_a_lost_key_or_a_changed_value():
    then = {"files": [{"ok": True, "records": 1, "message": "old words", "line": None}]}
    reworded = {"files": [{"ok": True, "records": 1, "message": "new", "line": None, "more": 1}]}
    assert list(losses(then, reworded)) == []
    assert list(losses(then, {"files": [{"ok": 1, "records": "1", "message": None}]})) == [
        "/files/0/ok was True, and is 1",
        "/files/0/records was 1, and is '1'",
        "/files/0/message was 'old words', and is None",
        "/files/0/line is gone",
    ]


def test_the_guard_notices_a_released_codec_that_reads_otherwise(monkeypatch):
    release = RELEASES[0]
    smu = importlib.import_module(f"released.{release.name}.gasflows.smu")
    monkeypatch.setattr(v1, "DATES", defaultdict(lambda: TODAY))
    assert list(losses(recorded(release)["codecs"]["smu"], of_codec(smu, release, "smu")))
