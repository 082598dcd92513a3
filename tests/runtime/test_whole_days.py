"""What a daily job needs beyond one file: any flow, labels, groups one at a time, and splitting."""

import io
import subprocess
import sys

import pytest

from flowcodec import FlowError
from gasflows import any_flow, psa, retropoc, smr, smu
from samples import ROOT, clean_path

MODULES = ["portfolio", "psa", "retropoc", "smr", "smu"]
SITES = """
flow SITES version "1" { {} layout { H 1  S 1..3 { M 0..*  T 1 }  Z 1 } }
record H { KIND M T 1 = "H"  NUMBER M N 3 }
record S { KIND M T 1 = "S"  SITE M N 3 }
record M { KIND M T 1 = "M"  UNITS M N 3 }
record T { KIND M T 1 = "T"  UNITS M N 5 = sum(M.UNITS) }
record Z { KIND M T 1 = "Z"  RECORDS M N 2 = count }
"""


@pytest.mark.parametrize("module", MODULES)
def test_a_file_is_known_and_read_with_no_other_codec_loaded(module):
    program = (
        "import sys; from gasflows import any_flow\n"
        "data = open(sys.argv[1], 'rb')\n"
        "print(any_flow.identify(data), type(any_flow.read(sys.argv[1])).__module__)\n"
        f"print(*(name for name in {MODULES} if 'gasflows.' + name in sys.modules)); data.close()"
    )
    done = subprocess.run(
        [sys.executable, "-c", program, clean_path(module)], capture_output=True, text=True
    )
    assert done.stdout.split() == [module, f"gasflows.{module}", module], done.stderr


def test_a_faulty_file_is_still_known_and_a_stranger_is_not():
    assert any_flow.check(ROOT / "examples/files/faulty/SOG02.PN000001.SMU").counts["error"] == 3
    assert [f.code for f in any_flow.check(io.BytesIO(b"Dear Sir")).findings] == ["unknown-flow"]
    with pytest.raises(FlowError, match="neither its content nor its name"):
        any_flow.read(io.BytesIO(b"Dear Sir"))


def test_a_code_has_its_label(codec_of):
    assert (psa.PressureTier("LP").label, psa.PlotStatus("New").label) == ("Low pressure", "New")
    assert smu.Usage.TEST.label == smr.Usage.TEST.label == "Test"
    spec = (
        'flow F version "1" { layout { R 1 } } enum E { label = A "One" } record R { X M T 1 in E }'
    )
    assert codec_of(spec).E.label == "A"


@pytest.fixture
def sites(codec_of):
    return codec_of(SITES.replace("{}", "numbering H.NUMBER consecutive"))


def test_groups_come_one_at_a_time_and_only_once_they_are_checked(sites):
    data = b"H,1\nS,1\nM,5\nT,5\nS,2\nT,0\nS,3\nM,1\nT,1\nZ,8\n"
    with sites.iter_groups(io.BytesIO(data)) as groups:
        assert (groups.header.number, list(groups), groups.trailer.records) == (
            1,
            sites.loads(data).tree,
            8,
        )
    groups = sites.iter_groups(io.BytesIO(data.replace(b"T,0\n", b"")))
    assert next(groups).record.site == 1
    for _ in range(2):
        with pytest.raises(FlowError, match="at least 1 T"):
            next(groups)


def site(sites, number, meters):
    return [sites.S(site=number), *(sites.M(units=1) for _ in range(meters))]


@pytest.mark.parametrize(
    ("meters", "options", "expected"),
    [
        ([0] * 7, {}, [[1, 2, 3], [4, 5, 6], [7]]),
        ([48, 47, 0], {}, [[1, 2], [3]]),
        ([48, 48], {}, [[1], [2]]),
        ([1, 9, 0, 1], {"max_records": 5}, [[1], [2], [3, 4]]),
    ],
)
def test_files_are_cut_between_groups_at_what_the_format_allows(
    sites, tmp_path, meters, options, expected
):
    records = (r for number, some in enumerate(meters, 1) for r in site(sites, number, some))
    written = sites.write_split(tmp_path, sites.H(number=7), records, name="part-{}.txt", **options)
    files = [sites.read(each.path) for each in written]
    assert [[group.record.site for group in file.tree] for file in files] == expected
    assert [[f.code for f in each.findings] for each in written] == [
        ["large-file"] * (each.records > options.get("max_records", 99)) for each in written
    ]
    assert [(w.path.name, f.header.number) for w, f in zip(written, files, strict=True)] == [
        (f"part-{n + 1}.txt", 7 + n) for n in range(len(expected))
    ]


def test_all_are_written_or_none(sites, tmp_path):
    (folder := tmp_path / "out").mkdir()
    header, records = sites.H(number=1), [r for n in range(4) for r in site(sites, n, 0)]
    with pytest.raises(FlowError, match="RECORDS"):
        sites.write_split(folder, header, records + site(sites, 9, 100), name="{}")
    with pytest.raises(ValueError, match="no number in their names"):
        sites.write_split(folder, header, records, name="one")
    (folder / "2").write_text("mine")
    with pytest.raises(FileExistsError):
        sites.write_split(folder, header, records, name="{}")
    assert [path.name for path in folder.iterdir()] == ["2"]


def test_the_number_goes_up_in_the_header_and_the_name(tmp_path):
    file = smu.read(clean_path("smu"))
    name = smu.FileName(sender="SOG", generation_number=1, usage=smu.Usage.TEST)
    written = smu.write_split(tmp_path, file.header, file.records, max_records=2, name=name)
    assert [each.path.name for each in written] == ["SOG02.TN000001.SMU", "SOG02.TN000002.SMU"]
    assert [r for each in written for r in smu.read(each.path).records] == file.records
    file = retropoc.read(clean_path("retropoc"))
    written = retropoc.write_split(
        tmp_path, file.header, file.records[:1] * 3, name="RETROPOC.XXX.09.csv", max_records=2
    )
    assert [each.path.name for each in written] == ["RETROPOC.XXX.09.csv", "RETROPOC.XXX.10.csv"]


def test_no_file_is_larger_than_the_format_advises(codec_of, tmp_path):
    notes = codec_of(
        'flow N version "1" { headings advise 1 MB layout { R 1..* } } record R { NOTE M T 900 }'
    )
    written = notes.write_split(
        tmp_path, [notes.R(note="é" * 499)] * 2500, name="{}.csv", newline="\r\n"
    )
    assert [(each.records, each.findings) for each in written] == [(999, []), (999, []), (502, [])]
