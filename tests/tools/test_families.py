"""Several versions of one flow: every job and the generated module tell which a file is."""

import importlib
import io
import json
import shutil
import sys
from pathlib import Path

import pytest

from change_examples import edited
from flowcodec import FlowError
from flowcodec_gen.diffing import diff
from samples import ROOT, clean_path

FIRST = """
flow RATES version "1" { layout { A00 1  P01 1..*  Z99 1 } }
filename "R" DAY ".txt" { DAY M D 8 }
record A00 { KIND M T 3 = "A00"  CREATED M D 8  FORM O T 2 }
record P01 { KIND M T 3 = "P01"  DAY_RATE M N 4  NIGHT_RATE M N 4 }
record Z99 { KIND M T 3 = "Z99"  RECORDS M N 6 = count }
"""
SWAP = ("DAY_RATE M N 4  NIGHT_RATE M N 4", "NIGHT_RATE M N 4  DAY_RATE M N 4")
BY_DATE = "applies from {} by A00.CREATED"


def version(number, applies="", *edits):
    text = edited(FIRST, '"1" {', f'"{number}" {{ {applies}', *edits)
    Path("specs", f"rates{number}.flow").write_text(text)


def data(name="f.txt", day="20240101", form="", rates="30,10"):
    Path(name).write_text(f"A00,{day},{form}\nP01,{rates}\nZ99,1\n")
    return name


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    Path("specs").mkdir()
    yield
    for name in [name for name in sys.modules if name.split(".")[0] == "kin"]:
        del sys.modules[name]


@pytest.fixture
def family(cli):
    def generated():
        assert cli("gen", "specs", "--out", "kin").code == 0
        importlib.invalidate_caches()
        return importlib.import_module("kin.rates_versions")

    return generated


def checked_as(cli, path):
    (file,) = json.loads(cli("check", path, "--spec", "specs", "--format", "json").out)["files"]
    return file.get("version")


def told_by(family, path):
    try:
        return family.version_of(path)
    except FlowError as error:
        assert error.findings[0].code == "unknown-version"
        return None


@pytest.mark.parametrize(
    ("settings", "files"),
    [
        (
            ["", BY_DATE.format(20240101), BY_DATE.format(20250101)],
            {"20231231,": "1", "20240101,": "2", "20241231,": "2", "20250101,": "3"},
        ),
        (
            [BY_DATE.format(20200101), BY_DATE.format(20240101)],
            {"20191231,": None, "20200101,": "1", "20240231,": None},
        ),
        (
            ["", 'applies when A00.FORM = "B"', 'applies when A00.FORM in ("C", "D")'],
            {"20240101,": "1", "20240101,Z": "1", "20240101,B": "2", "20240101,D": "3"},
        ),
        (['applies when A00.FORM = "A"'] * 2, {"20240101,A": None, "20240101,B": None}),
        ([BY_DATE.format(20240101)] * 2, {"20240101,": None}),
        (["", ""], {"20240101,": None}),
    ],
)
def test_the_specs_say_which_applies_and_where_two_fit_neither_is_chosen(
    cli, family, settings, files
):
    for number, applies in enumerate(settings, 1):
        version(number, applies)
    module = family()
    for header, expected in files.items():
        path = data("f.txt", *header.split(","))
        assert (checked_as(cli, path), told_by(module, path)) == (expected, expected)
        assert module.check(path).ok == bool(expected)


def test_the_name_of_a_file_may_tell(cli, family):
    version(1)
    version(2, "applies from 20240101 by filename.DAY")
    module, names = family(), {"R20231231.txt": "1", "R20240101.txt": "2", "other.txt": None}
    assert {name: checked_as(cli, data(name)) for name in names} == names
    assert {name: told_by(module, name) for name in names} == names


def test_what_the_specs_say_outranks_which_the_file_keeps_to(cli):
    version(1)
    version(2, BY_DATE.format(20240101), "FORM O T 2", "FORM O T 2  SENDER M T 3")
    code, out, _ = cli("check", data(), "--spec", "specs")
    assert (code, "FAILED (RATES 2" in out) == (1, True)


def test_a_line_far_down_may_be_all_that_tells_even_in_a_pipe(cli, family):
    version(1)
    version(2, "", "DAY_RATE M N 4", "DAY_RATE M N 5")
    text = ("A00,20240101,\n" + "P01,1,1\n" * 20_000 + "P01,12345,1\nZ99,20001\n").encode()
    assert "OK (RATES 2, 20,001 records" in cli("check", "-", "--spec", "specs", stdin=text).out
    assert family().read(io.BytesIO(text)).records[-1].day_rate == 12345


def test_other_jobs_say_which_they_took_and_a_named_version_is_warned_of(cli):
    version(1)
    version(2, BY_DATE.format(20240101), *SWAP)
    code, _, err = cli("convert", data(), "--spec", "specs", "--to", "jsonl", "--out", "f.jsonl")
    assert (code, 'f.txt is read as RATES 2: A00.CREATED is "20240101"' in err) == (0, True)
    assert '"night_rate": 30' in Path("f.jsonl").read_text()
    code, _, err = cli("check", "f.txt", "--spec", "specs", "--flow", "rates1")
    assert (code, "by the specs it is RATES 2; here it is RATES 1" in err) == (0, True)
    code, _, err = cli("template", "RATES", "--spec", "specs", "--out", "t.xlsx")
    assert (code, "name rates1 or rates2" in err) == (2, True)


def test_versions_with_one_file_name_are_told_apart_and_can_each_be_named(cli):
    shutil.copytree(Path(__file__).parent / "versions" / "detection", ".", dirs_exist_ok=True)
    specs = ("--spec", "old", "--spec", "new")
    for options in (specs, (*specs, "--flow", "rates"), ("--spec", "v1.flow", "--spec", "v2.flow")):
        code, out, _ = cli("check", "of_2023.txt", "of_2024.txt", *options)
        assert (code, out.count("OK (RATES 1"), out.count("OK (RATES 2")) == (0, 1, 1)
    Path("old/rates.flow").write_text(Path("v1.flow").read_text().replace("in *..20231231", ""))
    code, out, _ = cli("check", "of_2024.txt", *specs, "--flow", "rates")
    assert (code, "fit this file equally well" in out) == (2, True)
    assert "OK (RATES 2" in cli("check", "of_2024.txt", *specs, "--flow", out.split()[-1]).out


def test_any_version_is_read_as_itself_or_through_each_upgrade_to_the_newest(family):
    version(1)
    version(2, BY_DATE.format(20240101), *SWAP)
    version(10, BY_DATE.format(20250101), "DAY_RATE M N 4", "DAY_RATE M N 4 1")
    assert not hasattr(family(), "read_newest")
    del sys.modules["kin.rates_versions"]
    for old, new, said in ((1, 2, ""), (2, 10, "set P01.DAY_RATE = DAY_RATE / 10")):
        text = f'upgrade from "rates{old}.flow" to "rates{new}.flow" {{ {said} }}'
        Path("specs", f"to{new}.upgrade").write_text(text)
    module = family()
    files = [
        data("a", "20230101"),
        data("b", "20240101", "", "10,30"),
        data("c", "20250101", "", "3,10"),
    ]
    assert [type(module.read(f)).__module__ for f in files] == [f"kin.rates{n}" for n in (1, 2, 10)]
    for path in files:
        for (rate,) in (module.read_newest(path).records, module.iter_newest(path)):
            assert (type(rate).__module__, rate.day_rate, rate.night_rate) == ("kin.rates10", 3, 10)
    Path("a").write_text(Path("a").read_text().replace("20230101", "2023-01-01"))
    assert [f.code for f in module.read_newest("a").findings] == ["date-form", "file-name"]
    Path("a").write_text(Path("a").read_text().replace("Z99,1", "Z99,2"))
    with pytest.raises(FlowError, match="RECORDS"):
        list(module.iter_newest("a"))


def test_a_migrated_file_says_its_new_version_or_is_warned_of(cli):
    migrate = (
        "migrate",
        data(day="20230101"),
        "--from",
        "specs/rates1.flow",
        "--force",
        "--out",
        "g",
    )
    version(1)
    version(2, 'applies when A00.FORM = "B"', *SWAP)
    assert cli(*migrate, "--to", "specs/rates2.flow").err == ""
    assert Path("g").read_text() == "A00,20230101,B\nP01,10,30\nZ99,1\n"
    version(2, BY_DATE.format(20240101), *SWAP)
    assert (
        "by the specs it is RATES 1; here it is RATES 2"
        in cli(*migrate, "--to", "specs/rates2.flow").err
    )


def test_a_projects_version_of_a_bundled_flow_takes_only_the_files_that_it_claims(cli):
    Path("pyproject.toml").write_text('[tool.flowcodec]\nspecs = "specs"\n')
    later = (ROOT / "specs" / "psa.flow").read_text("utf-8")
    for applies, taken in (("", "1.5"), ("applies from 20000101 by A00.CREATION_DATE", "2")):
        Path("specs/later.flow").write_text(edited(later, '"1.5" {', f'"2" {{ {applies}'), "utf-8")
        assert f"OK (PSA {taken}," in cli("check", clean_path("psa")).out


def test_a_version_that_comes_to_apply_from_another_day_may_misread():
    version(1, BY_DATE.format(20240101))
    shutil.copytree("specs", "before")
    version(1, BY_DATE.format(20230101))
    (change,) = diff("before", "specs")
    assert (change.id, change.silent_misread) == ("applies-changed", True)


@pytest.mark.parametrize(
    ("applies", "words"),
    [
        ("applies from 20240101 by P01.DAY_RATE", "a field of its header"),
        ("applies from 20240101 by A00.FORM", "FORM is no date"),
        ("applies from 20241301 by A00.CREATED", "is not a real date"),
        ('applies when A00.FORM = "long"', "FORM can never be"),
        ("applies from 20240101", "write `applies from 20270401 by"),
    ],
)
def test_an_unsound_applies_names_its_cause(cli, applies, words):
    version(1, applies + "\n")
    code, out, _ = cli("lint", "specs")
    assert (code, words in out) == (1, True)


@pytest.mark.parametrize(
    "applies",
    [
        BY_DATE.format(20990101),
        'applies when A00.FORM = "B"',
        "applies from 20990101 by filename.DAY",
    ],
)
def test_a_sample_is_known_to_be_of_its_version(cli, applies):
    version(1)
    version(2, applies)
    assert cli("sample", "specs/rates2.flow", "--out", "made/").code == 0
    assert checked_as(cli, "made") == "2"


def test_two_versions_that_each_find_their_own_date_in_a_header_both_fit(cli, family):
    version(1, "", "FORM O T 2", "DUE M D 8")
    version(2, BY_DATE.format(20240101), "CREATED M D 8  FORM O T 2", "DUE M D 8  CREATED M D 8")
    for day, due, expected in (("20230101", "20230201", "1"), ("20231220", "20240120", None)):
        assert (checked_as(cli, data("f", day, due)), told_by(family(), "f")) == (
            expected,
            expected,
        )


def test_no_job_goes_past_a_version_that_an_upgrade_speaks_of(cli):
    for number in (1, 2, 3):
        version(number, "", "DAY_RATE M N 4", f"DAY_RATE M N {3 + number}")
    for old, new in ((1, 2), (2, 3)):
        Path(f"specs/{new}.upgrade").write_text(
            f'upgrade from "rates{old}.flow" to "rates{new}.flow" {{}}'
        )
    first, last = "specs/rates1.flow", "specs/rates3.flow"
    for command in (
        ("diff", first, last),
        ("migrate", data(), "--from", last, "--to", first, "--out", "g"),
    ):
        code, _, err = cli(*command)
        assert (code, "only by way of RATES 2" in err) == (1, True)
