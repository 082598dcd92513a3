"""Formats of other families, served by the same language and code."""

import datetime
import io
import os
import subprocess
import sys
from decimal import Decimal
from random import Random

import pytest

from flowcodec import FlowError
from flowcodec_gen import compile_flow, load
from flowcodec_gen.sampling import Sampler, Style
from samples import ROOT, public_files

EXAMPLES = ROOT / "examples"
FILES = {
    "nem13": "nem13.csv",
    "register_reads": "X0042_DCOL_0000000001.txt",
    "site_transfer": "ABC01.000001.XFR",
}
FLOWS = {name: load(EXAMPLES / "specs" / f"{name}.flow")[0] for name in FILES}
CODECS = {name: compile_flow(flow) for name, flow in FLOWS.items()}
nem13, reads, transfer = CODECS.values()


def example(name):
    return EXAMPLES / "other" / FILES[name]


def written_back(codec, file, records):
    return codec.CODEC.dumps(file.header, records, trailer=file.trailer)


@pytest.mark.parametrize("name", FILES)
def test_each_example_is_detected_and_written_back_byte_for_byte(cli, name):
    specs = [f"--spec={flow.place.file}" for flow in FLOWS.values()]
    result = cli("check", "--strict", *specs, example(name))
    assert (result.code, FLOWS[name].name in result.out) == (0, True)
    file = CODECS[name].read(example(name))
    assert written_back(CODECS[name], file, file.records) == example(name).read_bytes()


def test_all_thirty_public_nem13_files_read_and_write_back_to_equal_records():
    paths = sorted(public_files("nem13").glob("*.csv"))
    assert len(paths) == 30
    for path in paths:
        file = nem13.read(path)
        assert file.findings == []
        assert len(file.records) == len(path.read_bytes().splitlines()) - 2
        again = nem13.loads(nem13.dumps(file.header, file.tree))
        assert (again.header, again.records) == (file.header, file.records)


def test_nem13_values_are_typed():
    file = nem13.read(example("nem13"))
    assert file.header.date_time == datetime.datetime(2025, 3, 3, 10, 15)
    first, second = file.tree
    assert first.record.previous_register_read == "004120"
    assert [t.current_ret_service_order for t in first.transaction] == ["SO000123"]
    assert second.record.direction_indicator is nem13.Direction.IMPORT
    assert (second.record.quantity, second.transaction) == (Decimal("-12.5"), [])


def test_the_electricity_trailer_counts_groups():
    file = reads.read(example("register_reads"))
    assert file.tree[0].meter[0].register[1].read_at == datetime.datetime(2025, 2, 28, 9, 30)
    shorter = written_back(reads, file, file.tree[:1])
    assert shorter.endswith(b"|3310.5||\nEND|0000000001|4|1|20250303101502|\n")


def test_a_record_under_two_parents_has_the_children_of_each():
    file = transfer.read(example("site_transfer"))
    site, other = file.tree
    assert [(c.record.surname, c.t30[0].telephone_number) for c in site.c20] == [
        ("Sample", "01632960001")
    ]
    main, spare = site.m20
    assert (main.c20.record.surname, main.c20.h40[0].opens) == ("Example", datetime.time(8))
    assert [r.reading for r in main.d30[0].r40] == ["004120", "004875"]
    assert (spare.c20, other.j20, site.j20.j30[0].ground) == (None, None, "TERM")
    assert transfer.loads(transfer.dumps(file.header, file.tree)).tree == file.tree


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("nem13", "\n900\n", "\n", ("cut-off", 4, None)),
        ("nem13", "NEM13", "NEM12", ("wrong-flow", 1, "Header")),
        ("nem13", "RET\n", "RET\n550,N,,R,\n", ("too-few-records", 2, "Reading")),
        ("register_reads", "|8|2|", "|8|3|", ("wrong-count", 10, "Trailer")),
        ("register_reads", "END|0000000001", "END|0000000002", ("rule", 10, "Trailer")),
        ("register_reads", "20250301174500", "202503011745", ("bad-date", 9, "Register")),
        ("register_reads", "|877.0|T|", "|877.0|", ("too-few-fields", 9, "Register")),
        ("site_transfer", '"J30","TERM"\n', "", ("too-few-records", 17, "J30")),
        ("site_transfer", '"E30","RJ",\n', "", ("too-few-records", 14, "E30")),
        ("site_transfer", '"J20",20250301\n', "", ("too-few-records", 17, "J20")),
        ("site_transfer", '"TERM"\n', '"TERM"\n"N20","Late"\n', ("out-of-place", 19, "N20")),
        ("site_transfer", '"T30","TEL",01632960001\n', "", ("too-few-records", 12, "T30")),
        ("site_transfer", '9000000002,"N"', '9000000002,"Y"', ("rule", 2, "S10")),
    ],
)
def test_one_fault_gives_one_finding(name, old, new, expected):
    text = example(name).read_text()
    assert text.count(old) == 1
    lines = text.replace(old, new).count("\n")
    text = text.replace(old, new).replace('"Z99",21', f'"Z99",{lines - 2}')
    findings = CODECS[name].check(io.BytesIO(text.encode())).findings
    assert [(f.code, f.line, f.record) for f in findings] == [expected], findings


def test_a_writer_refuses_an_optional_parent_without_its_mandatory_child():
    file = transfer.read(example("site_transfer"))
    tree = file.tree
    tree[0].j20.j30.clear()
    with pytest.raises(FlowError, match="at least 1 J30"):
        transfer.dumps(file.header, tree)


@pytest.mark.parametrize("name", FILES)
def test_the_fast_and_exact_paths_agree_on_a_large_damaged_sample(monkeypatch, name):
    codec, random = CODECS[name], Random(1)
    data = bytes(Sampler(FLOWS[name], 3).sample(1200, style=Style.FULL))
    damaged = bytearray(data)
    for _ in range(25):
        damaged[random.randrange(200, len(data) - 200)] = random.choice(b'x9 ,|"')
    results = []
    for engine in ("off", "compiled", "re"):
        monkeypatch.setenv("FLOWCODEC_ENGINE", engine)
        file = codec.loads(data)
        assert (file.findings, written_back(codec, file, file.records)) == ([], data)
        results.append((file.records, codec.check(io.BytesIO(damaged)).findings))
    assert results[0] == results[1] == results[2]
    assert len(results[0][1]) > 5


PROGRAM = """
from typing import assert_type

from families import site_transfer as xfr

(site, *_) = xfr.read("file").tree
assert_type(site, xfr.S10Group)
assert_type(site.m20[0].d30[0].r40[0].reading, str)
assert_type(site.c20[0].t30, list[xfr.T30])
assert_type(site.m20[0].e30.decision, xfr.Decision)
assert_type(site.j20, xfr.J20Group | None)
if holder := site.m20[0].c20:
    assert_type(holder.h40, list[xfr.H40])
    holder.t30  # type: ignore[attr-defined]
    site.c20.append(holder)  # type: ignore[arg-type]
if site.j20:
    xfr.J20Group(record=site.j20.record)  # type: ignore[call-arg]
"""


def test_the_deep_tree_is_fully_typed(cli, tmp_path):
    """Strictness makes each `type: ignore` in the program an error unless mypy does object."""
    specs = [flow.place.file for flow in FLOWS.values()]
    assert cli("gen", *specs, "--out", tmp_path / "families").code == 0
    (tmp_path / "program.py").write_text(PROGRAM)
    result = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "program.py", "families"],
        cwd=tmp_path,
        env=os.environ | {"MYPYPATH": str(ROOT / "runtime")},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout
