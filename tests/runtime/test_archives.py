"""Readers and jobs take gzip and zip archives, within a limit, and never extract them."""

import gzip
import io
import json
import os
import zipfile
from pathlib import Path

import pytest

from flowcodec import FlowError
from gasflows import any_flow, portfolio, psa, smu
from samples import ROOT

GOOD = ROOT / "examples" / "files" / "good"
SMU, PSA = GOOD / "SOG02.PN000001.SMU", GOOD / "ESP0000001.PSA"
FAULTY = ROOT / "examples" / "files" / "faulty" / SMU.name


def zipped(*members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members:
            archive.writestr(name, content.read_bytes() if isinstance(content, Path) else content)
    return buffer.getvalue()


def saved(name, data):
    Path(name).write_bytes(data)
    return name


class Pipe:
    def __init__(self, data):
        self._stream = io.BytesIO(data)

    def read(self, size):
        return self._stream.read(min(size, 3))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")


PACKINGS = {
    f"{SMU.name}.gz": lambda: gzip.compress(SMU.read_bytes()),
    f"{SMU.name}.GZ": lambda: b"".join(map(gzip.compress, SMU.read_bytes().splitlines(True))),
    "day.zip": lambda: zipped(("out/", ""), (f"out/{SMU.name}", SMU), ("__MACOSX/._a", "x")),
    "stored": lambda: zipped((f"..\\{SMU.name}", SMU), method=zipfile.ZIP_STORED),
}


@pytest.mark.parametrize("name", PACKINGS)
def test_a_packed_file_is_read_as_it_was_and_judged_by_its_own_name(cli, name):
    data = PACKINGS[name]()
    for source in (saved(name, data), io.BytesIO(data), Pipe(data)):
        file = smu.read(source)
        assert (file, file.findings) == (smu.read(SMU), [])
    assert any_flow.read(name) == smu.read(SMU)
    assert (
        cli("check", name, "--strict").code == cli("check", "-", "--strict", stdin=data).code == 0
    )


def test_findings_name_the_member(cli):
    path = saved("day.zip", zipped((f"in/{SMU.name}", FAULTY)))
    first = smu.check(path).findings[0]
    assert (first.member, first.line) == (f"in/{SMU.name}", 2)
    with pytest.raises(FlowError, match=f"in/{SMU.name}: line 2: error"):
        list(smu.iter_records(path))
    (file,) = json.loads(cli("check", path, "--format", "json").out)["files"]
    assert (file["path"], file["findings"][0]["member"]) == (f"day.zip/in/{SMU.name}", first.member)


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_each_member_is_read_whatever_its_name_which_becomes_no_path(cli, tmp_path):
    names = ["../../up.PSA", "/abs.PSA", ".hidden.PSA", "a\x1b[31m.PSA", "twice.PSA", "twice.PSA"]
    saved("day.zip", zipped(*((name, PSA) for name in names)))
    code, out, _ = cli("check", ".")
    assert (code, out.count("OK (PSA"), "\x1b" in out) == (0, 6, False)
    assert [name for name, _ in any_flow.read_each("day.zip")] == [*names[:5], "twice.PSA (2)"]
    assert cli("convert", "day.zip/../../up.PSA", "--to", "jsonl", "--out", "made/").code == 0
    assert cli("repair", "day.zip//abs.PSA", "--out", "made/").code == 0
    assert sorted(path.name for path in tmp_path.rglob("*")) == [
        "day",
        "day.jsonl",
        "day.zip",
        "here",
        "made",
    ]
    assert "is an input" in cli("repair", "day.zip/twice.PSA", "--out", "day.zip", "--force").err


def test_a_reader_of_one_file_refuses_several_and_names_them(cli):
    path = saved("day.zip", zipped(("a.SMU", SMU), ("b.PSA", PSA)))
    (finding,) = smu.check(path).findings
    assert (finding.code, '"a.SMU" and "b.PSA"' in finding.message) == ("several-files", True)
    code, _, err = cli("show", path)
    assert (code, '"a.SMU" and "b.PSA"' in err) == (2, True)
    assert [type(file) for _, file in any_flow.read_each(path)] == [smu.File, psa.File]


def test_jobs_on_many_files_look_inside(cli):
    saved("day.zip", zipped((SMU.name, SMU), ("copy/" + SMU.name, SMU)))
    assert "day.zip/copy/" in cli("sequence", "day.zip").out
    assert "6" in cli("summary", "day.zip").out.splitlines()[0]


def test_a_workbook_is_still_refused(cli):
    assert cli("template", "smu", "--out", "a.xlsx").code == 0
    assert [finding.code for finding in smu.check("a.xlsx").findings] == ["binary-file"]
    assert "Excel workbook" in cli("check", "a.xlsx").out


def damaged(data):
    return data[:45] + bytes([data[45] ^ 1]) + data[46:]


@pytest.mark.parametrize(
    ("pack", "words"),
    [
        (lambda data: gzip.compress(data)[:-9], "cut off"),
        (lambda data: gzip.compress(data)[:-8] + b"\0" * 8, "CRC"),
        (lambda data: zipped(("a", data))[:-30], "damaged"),
        (lambda data: damaged(zipped(("a", data), method=zipfile.ZIP_STORED)), "CRC"),
        (lambda data: zipped(("a", data), method=zipfile.ZIP_BZIP2), "not packed by deflate"),
        (lambda data: zipped(), "no file"),
    ],
)
def test_a_damaged_archive_never_passes_for_a_shorter_table(cli, pack, words):
    heading, row, *_ = (GOOD / "portfolio.csv").read_bytes().splitlines(True)
    path = saved("a", pack(heading + row * 3000))
    last = portfolio.check(path, max_findings=10_000).findings[0]
    assert (last.code, words in last.message) == ("bad-archive", True)
    with pytest.raises(FlowError, match=words):
        list(portfolio.iter_records(path, on_error=lambda line: None))
    assert cli(
        "convert", path, "--flow", "portfolio", "--to", "jsonl", "--out", "o", "--skip-bad"
    ).code
    assert not os.path.exists("o")


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped(("a", data))])
def test_past_the_limit_an_archive_is_refused_before_any_line_is_judged(cli, pack):
    path = saved("bomb", pack(b"x\n" * 1_000_000))
    assert [f.code for f in smu.check(path, max_unpacked=1_999_999).findings] == ["too-large"]
    assert smu.check(path, max_unpacked=2_000_000).findings[0].code != "too-large"
    code, out, _ = cli("check", path, "--max-unpacked", "1")
    assert (code, "more than 1,000,000 bytes" in out) == (2, True)


def test_no_member_is_passed_over(cli):
    first, both = zipped(("a.SMU", FAULTY)), zipped(("a.SMU", FAULTY), (SMU.name, SMU))
    at = both.index(b"PK\x01\x02") + 32  # a long comment on the first entry swallows the second
    unlisted = both[:at] + b"\xff\x00" + both[at + 2 :]
    for data in (first + zipped((SMU.name, SMU)), unlisted):
        (finding,) = smu.check(io.BytesIO(data)).findings
        assert (finding.code, "leaves out" in finding.message) == ("bad-archive", True)
    for name in ("__MACOSX/a.SMU", "a.SMU/"):
        report = smu.check(io.BytesIO(zipped((name, FAULTY.read_bytes()), (SMU.name, SMU))))
        assert [finding.code for finding in report.findings] == ["several-files"]
