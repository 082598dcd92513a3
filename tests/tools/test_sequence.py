import json

import pytest

from flowcodec_tools.numbering import sequence
from samples import clean
from smart_metering import COPYINGS, flow_file

SPEC = """
flow BILL version "1" {
    numbering TRL.RUN consecutive from 10 by HDR.OFFICE
    layout {
        HDR 1
        ROW 0..*
        TRL 1
    }
}
record HDR {
    ID       M T 3  = "HDR"
    OFFICE   O T 9  sensitive
    PERIOD   M D 8
    CREATED  M M 14
}
record ROW {
    ID  M T 3  = "ROW"
    N   M N 3
}
record TRL {
    ID   M T 3  = "TRL"
    RUN  M N 4
}
"""


def breaks(paths, **options):
    found = sequence(paths, **options)
    return [[(b.kind, b.first, b.last) for b in series.breaks] for series in found.series]


def psa(folder, name, number, old=b"", new=b""):
    data = clean("psa").replace(b",000007", b",%06d" % number).replace(old, new)
    (folder / f"{name}.PSA").write_bytes(data)


def test_smart_metering_numbers_may_skip_and_are_apart_by_sender_and_flow(tmp_path):
    for kind, sender, number in [
        ("SMU", "A", 1),
        ("SMU", "A", 9),
        ("SMU", "B", 1),
        ("SMR", "A", 1),
    ]:
        flow_file(tmp_path, kind, [], number, sender=sender * 3)
    assert breaks(tmp_path) == [[], [], []]


@pytest.mark.parametrize(
    ("made", "content"), [("20240304,090000", "the same"), ("20240305,090000", "different")]
)
def test_a_repeat_says_whether_the_files_differ(tmp_path, made, content):
    first = flow_file(tmp_path / "a", "SMU", [], 4)
    second = flow_file(tmp_path / "b", "SMU", [], 4, made)
    ((repeat,),) = (series.breaks for series in sequence([tmp_path, first]).series)
    assert (repeat.kind, repeat.paths) == ("repeat", [str(first), str(second)])
    assert f"{content} content" in repeat.message


@pytest.mark.parametrize("copying", COPYINGS)
def test_line_ends_and_encoding_are_not_content(tmp_path, copying):
    (tmp_path / "copy").write_bytes(COPYINGS[copying](flow_file(tmp_path, "SMU", []).read_bytes()))
    assert "the same content" in sequence(tmp_path).series[0].breaks[0].message


def test_files_that_are_not_text_are_compared_whole(tmp_path):
    for name in "ab":
        flow_file(tmp_path / name, "SMU", ["x" * (2 << 20), name])
    assert "different content" in sequence(tmp_path).series[0].breaks[0].message


@pytest.mark.parametrize("added", [b"", b"\n"])
def test_the_digits_at_a_cut_are_not_a_number(tmp_path, added):
    path = flow_file(tmp_path, "SMU", [], 123456)
    data = path.read_bytes().splitlines()[0]
    for length in range(len(data) + 1):
        path.write_bytes(data[:length] + added)
        found = sequence(path)
        numbers = [file.number for series in found.series for file in series.files]
        assert (numbers, found.ok) == (([123456], True) if length == len(data) else ([], False))


def test_a_file_that_two_specs_fit_is_not_skipped(tmp_path):
    for name in ("one", "two"):
        (tmp_path / f"{name}.flow").write_text(SPEC.replace("BILL", name.upper()))
    (tmp_path / "bill").write_text("HDR,,20240201,20240301120000\nTRL,10\n")
    (note,) = sequence(tmp_path / "bill", specs=[tmp_path]).unnumbered
    assert "equally well" in note.reason


def test_one_stray_number_is_one_disorder(tmp_path):
    for hour, number in enumerate([1, 900, 2, 3, 4], 10):
        flow_file(tmp_path, "SMU", [], number, f"20240304,{hour}0000")
    assert breaks(tmp_path) == [[("disorder", 2, 2)]]


def test_a_faulty_time_leaves_only_the_day_to_go_by(tmp_path):
    for number, made in enumerate(["20240304,090000", "20240304,250000", "20240304,100000"], 1):
        flow_file(tmp_path, "SMU", [], number, made)
    assert breaks(tmp_path) == [[]]
    flow_file(tmp_path, "SMU", [], 4, "20240303,250000")
    assert breaks(tmp_path) == [[("disorder", 1, 1)]]


def test_a_sensitive_date_is_never_shown(tmp_path, cli):
    spec = tmp_path / "bill.flow"
    spec.write_text(SPEC.replace("M M 14", "M M 14 sensitive"))
    data = b"HDR,,20240201,19710301120000\nTRL,10\n"
    code, out, _ = cli("sequence", "-", "--spec", spec, "--format=json", stdin=data)
    assert code == 0 and "1971" not in out


def test_psa_is_consecutive_for_each_igt_and_shipper(tmp_path):
    for name, number in [("a", 7), ("b", 8), ("c", 12)]:
        psa(tmp_path, name, number)
    psa(tmp_path, "shipper", 8, b'"ABC"', b'"DEF"')
    psa(tmp_path, "igt", 8, b'"ESP"', b'"GPL"')
    psa(tmp_path, "with errors elsewhere", 9, b'"LP"', b'"??"')
    assert breaks(tmp_path) == [[("gap", 10, 11)], [], []]


def test_retropoc_counts_test_and_live_apart_from_one(tmp_path):
    for part in ("01", "02", "Test02"):
        (tmp_path / f"RETROPOC.XXX.{part}.csv").write_bytes(clean("retropoc"))
    assert breaks(tmp_path) == [[], [("gap", 1, 1)]]


def test_any_spec_with_a_rule_will_do(tmp_path, cli):
    spec, folder = tmp_path / "bill.flow", tmp_path / "in"
    spec.write_text(SPEC)
    folder.mkdir()
    runs = [("north", 9), ("north", 10), ("north", 12), ("south", 10)]
    for day, (office, run) in enumerate(runs, 1):
        text = f"HDR,{office},2024020{9 - day},2024030{day}120000\nROW,1\nTRL,{run}\n"
        (folder / str(day)).write_text(text)
    assert breaks(folder, specs=[spec]) == [[("disorder", 9, 9), ("gap", 11, 11)], []]
    code, out, _ = cli("sequence", folder, "--spec", spec, "--format=json")
    assert (code, json.loads(out)["series"][0]["by"]) == (1, {"HDR.OFFICE": "***"})


def test_a_file_whose_number_cannot_be_read_fails_and_other_files_do_not(tmp_path, cli):
    smu = flow_file(tmp_path, "SMU", [], made="20240230,090000")
    (tmp_path / "portfolio.csv").write_bytes(clean("portfolio"))
    code, out, _ = cli("sequence", tmp_path)
    assert code == 0 and "skipped: PORTFOLIO files are not numbered" in out
    smu.write_text(smu.read_text().replace("000001", "x"))
    (tmp_path / "renamed.csv").write_bytes(clean("retropoc"))
    (tmp_path / "empty.PSA").touch()
    code, out, _ = cli("sequence", tmp_path)
    assert code == 1
    assert 'GENERATION_NUMBER "x"' in out and "off the convention" in out and "is empty" in out


def test_nothing_to_judge_is_not_a_pass(tmp_path, cli):
    code, _, err = cli("sequence", tmp_path)
    assert code == 2 and "no numbered file" in err


@pytest.mark.parametrize("ending", [".done", ".md5", ".html"])
def test_a_file_that_is_only_about_a_flow_file_is_skipped(cli, tmp_path, ending):
    (tmp_path / "SOG02.PN000001.SMU").write_bytes(clean("smu"))
    (tmp_path / f"SOG02.PN000001.SMU{ending}").touch()
    assert cli("sequence", tmp_path).code == 0
