"""`flowcodec diff`: how changes are told, its forms of output, and comparing with a commit."""

import cProfile
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from change_examples import DATES, FACTOR, LIKE, NESTED, NOTE, TABLE, TWICE, edited
from flowcodec_gen.diffing import diff
from samples import ROOT
from spec_edits import flow_of
from systems import needs_git

SWAPPED = edited(NESTED, DATES, "FINISH O D 8\n START O D 8")


def changes(old, new):
    return diff(flow_of(old), flow_of(new))


def told(old, new):
    return [(change.id, change.record, change.field) for change in changes(old, new)]


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run_diff(old, new, *options):
        (tmp_path / "old.flow").write_text(old, "utf-8")
        (tmp_path / "new.flow").write_text(new, "utf-8")
        return cli("diff", "old.flow", "new.flow", *options)

    return run_diff


def test_the_same_spec_under_another_name_and_with_other_comments_has_no_changes(run):
    assert run(NESTED, f"# A remark.\n{NESTED}") == (0, "DEMO 1: no changes\n", "")


def test_a_field_inserted_in_a_wide_record_is_one_change():
    old = (ROOT / "specs" / "portfolio.flow").read_text("utf-8")
    new = re.sub(r"(?m)^ +METER_POINT_REFERENCE .*", r"\g<0>\n NEW O T 3", old)
    assert told(old, new) == [("optional-field-added", "Row", "NEW")]


def test_fields_that_move_together_are_one_move():
    new = edited(NESTED, DATES, "", "MPRN     M", f"{DATES}\n MPRN M")
    (change,) = changes(NESTED, new)
    assert change.message == "P01.START and FINISH have moved from field 5 to field 2, after KIND"


def test_a_record_that_is_shuffled_is_one_change():
    names = [f"F{number} O T 5" for number in range(40)]
    old, new = (edited(NESTED, NOTE, " ".join(order)) for order in (names, names[::-1]))
    (change,) = changes(old, new)
    assert (change.id, change.silent_misread, change.may) == ("field-moved", True, ())


def test_a_field_renamed_beside_an_insertion_or_moved_as_well_is_still_a_rename():
    beside = edited(NESTED, "FACTOR   O", "SEEN O T 1\n RATIO O")
    assert told(NESTED, beside) == [
        ("optional-field-added", "P01", "SEEN"),
        ("field-renamed", "P01", "RATIO"),
    ]
    moved = edited(NESTED, FACTOR, "", "MPRN     M", "GAS_FACTOR O N 6 3\n MPRN M")
    assert told(NESTED, moved) == [
        ("field-moved", "P01", "GAS_FACTOR"),
        ("field-renamed", "P01", "GAS_FACTOR"),
    ]


@pytest.mark.parametrize(
    ("edit", "others"),
    [
        (("MPRN     M N 10", "POINT M N 12"), ["number-lengthened"]),
        (("FACTOR   O N 6 3", "POINT O N 5 3"), ["number-shortened"]),
        (("MPRN ", "POINT ", FACTOR, "", '"P01"', f'"P01" {FACTOR}'), ["field-moved"]),
        (
            ("MAKER    O T 4 in Maker", "FINISH O D 8", DATES, "POINT O D 8 MAKER O T 4 in Maker"),
            ["fields-swapped"],
        ),
    ],
    ids=["longer", "shorter", "another moves past it", "its neighbours swap"],
)
def test_a_field_renamed_where_it_stands_is_a_rename_whatever_else_changes(edit, others):
    found = changes(NESTED, edited(NESTED, *edit))
    assert [change.id for change in found] == [*others, "field-renamed"]
    assert found[-1].field == "POINT"


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("NOTE ", "REMARK "), "C01.NOTE is renamed to REMARK"),
        (("0..3", "0..*"), "the maximum number of C01 under P01 is raised from 3 to no limit"),
        (("P01 1..*", "P01 0..*"), "the minimum number of P01 is lowered from 1 to 0"),
        (
            ("C01 0..3", "", "Z99 1\n", "C01 0..3 Z99 1\n"),
            "C01 has moved from under P01 to the top level",
        ),
        (("T 40", "T 40 like [A-Z]{3}"), "C01.NOTE must now be like [A-Z]{3}; it was any text"),
    ],
)
def test_a_change_is_told_as_a_person_would_tell_it(edit, message):
    assert [change.message for change in changes(NESTED, edited(NESTED, *edit))] == [message]


def test_a_field_added_where_another_was_passed_over_has_a_witness_to_its_misreading():
    old = edited(NESTED, NOTE, f"{NOTE}\n SEEN O D 8 ignored")
    (change,) = changes(old, edited(old, NOTE, f"{NOTE}\n DUE O D 8"))
    assert change.silent_misread
    assert re.fullmatch(r'the new version reads SEEN "\d{8}" as DUE', change.witnesses[0].effect)


def test_a_rule_that_follows_a_rename_has_not_changed():
    old = edited(NESTED, FACTOR, f"{FACTOR}\n require START when FINISH require unique START")
    assert told(old, old.replace("START", "BEGUN")) == [("field-renamed", "P01", "BEGUN")]


def test_a_field_added_and_another_removed_shift_those_between_silently():
    new = edited(TABLE, "FINISH  O D 8", "", "START ", "SEEN O D 8\n START ")
    found = changes(TABLE, new)
    assert [(c.id, c.silent_misread, c.may) for c in found] == [
        ("field-removed", True, ()),
        ("optional-field-added", True, ()),
    ]
    assert found[0].witnesses[0].data.count(b"\n") == 1  # headings would give it away
    assert found[0].witnesses[0].effect == 'the new version reads FINISH "20210220" as START'


def test_a_header_that_loses_a_field_may_be_misread_as_one_that_is_padded():
    old = edited(NESTED, "CREATED  M D 8", "CREATED M D 8\n SENT M N 8\n SERIAL O N 8")
    (change,) = changes(old, edited(old, "SENT M N 8", ""))
    assert [(w.direction, w.misread) for w in change.witnesses] == [
        ("backward", True),
        ("forward", False),
    ]


def test_codes_that_exchange_their_meanings_are_a_silent_misread():
    first, _ = changes(NESTED, edited(NESTED, 'LI "Live"  CA "Capped"', 'CA "Live" LI "Capped"'))
    assert (first.id, first.silent_misread) == ("code-changed", True)
    assert first.witnesses[0].effect == 'the new version reads STATUS "LI" as Status.CAPPED'


def test_a_swap_is_still_warned_of_where_another_change_gets_every_file_refused():
    swap, *_ = changes(NESTED, edited(SWAPPED, FACTOR, f"A O T 1\n B O T 1\n {FACTOR} ignored"))
    assert (swap.id, swap.silent_misread) == ("fields-swapped", True)
    assert "may be misread silently" in swap.message


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (edited(LIKE, "T 40 like [A-Z]{3}", f"T 150 like {'[A-C]{0,15} [B-D]{0,15} ' * 5}"), None),
        (edited(NESTED, "0..3", "0..9000000"), edited(NESTED, "0..3", "0..8000000")),
        (
            edited(NESTED, "N 10\n", "N 10 in 0..year\n"),
            edited(NESTED, "N 10\n", "N 10 in 0..5000\n"),
        ),
    ],
    ids=["intricate patterns", "too large a witness", "a bound that moves"],
)
def test_what_can_be_neither_proved_nor_ruled_out_may_break(old, new):
    (change,) = changes(old, new or old.replace("[A-C]", "[A-D]"))
    assert "backward" in change.may
    assert "backward" in change.breaks
    assert "may break backward" in change.message


def test_a_change_to_a_shared_list_or_record_names_each_place():
    shared = edited(NESTED, NOTE, f"{NOTE}\n WAS O T 2 in Status")
    (code,) = changes(shared, edited(shared, '"Capped"', '"Capped" DE "Dead"'))
    assert code.message.endswith("this reaches P01.STATUS and C01.WAS")
    (field,) = changes(TWICE, edited(TWICE, "N 2", "N 3"))
    assert field.reaches == ("P01.D01", "E01.D01")


def test_silent_misreads_come_first_and_what_breaks_nothing_last(run):
    new = edited(SWAPPED, 'version "1"', 'version "2"', "NOTE ", "REMARK ", "N 2", "N 3")
    code, out, _ = run(NESTED, new, "--format", "json")
    keys = ("id", "record", "field", "breaks", "silent_misread")
    assert code == 1
    assert [tuple(change[key] for key in keys) for change in json.loads(out)["changes"]] == [
        ("fields-swapped", "P01", "START", ["backward", "forward"], True),
        ("number-lengthened", "D01", "DIALS", ["forward"], False),
        ("field-renamed", "C01", "REMARK", ["api"], False),
        ("version-changed", None, None, [], False),
    ]


@pytest.mark.parametrize(
    ("kinds", "code"),
    [("forward", 1), ("api,forward", 1), ("backward,api", 0), ("none", 0), ("", 2)],
)
def test_fail_on_narrows_the_exit_code(run, kinds, code):
    assert run(NESTED, edited(NESTED, "T 40", "T 60"), "--fail-on", kinds).code == code


def test_fail_on_may_repeat(run):
    options = ("--fail-on", "forward", "--fail-on", "API")
    assert run(NESTED, edited(NESTED, "T 40", "T 60"), *options).code == 1


def test_witnesses_are_written_whole_and_never_over_a_file(run, cli, tmp_path):
    new = edited(NESTED, "T 40", "T 60")
    name = Path("proof/01-text-lengthened-C01-NOTE-forward.txt")
    assert f"{name}: the old version refuses line 3" in run(NESTED, new, "--witness", "proof").out
    assert [cli("check", name, "--spec", spec).code for spec in ("old.flow", "new.flow")] == [1, 0]
    (tmp_path / name).write_text("mine")
    assert run(NESTED, new, "--witness", "proof").code == 2
    assert (tmp_path / name).read_text() == "mine"
    assert run(NESTED, new, "--witness", "proof", "--force").code == 1


def test_a_label_stays_text_in_markdown_and_in_annotations(run):
    new = edited(NESTED, '"Capped"', '"Capped"\n DEAD = DE "a|b <i> *c* 100%0A"')
    assert r"(a\|b \<i\> \*c\* 100%0A)" in run(NESTED, new, "--format", "markdown").out
    (annotation,) = run(NESTED, new, "--format", "github").out.splitlines()
    assert annotation.startswith("::error file=new.flow,line=14,title=breaks forward and api")
    assert "100%250A" in annotation
    assert run(NESTED, new, "--format", "github", "--fail-on", "backward").out[:9] == "::warning"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["psa"], "give two specs"),
        (["psa", "missing.flow"], "No such spec"),
        (["psa", ROOT / "specs" / "smart_metering.flow"], "there is no flow in"),
    ],
)
def test_what_cannot_be_compared_says_why(cli, arguments, cause):
    code, _, err = cli("diff", *arguments)
    assert code == 2
    assert cause in err


@pytest.fixture
def specs(tmp_path, monkeypatch):
    """A repository whose one commit has SMU, SMR and what they include."""
    (folder := tmp_path / "specs").mkdir()
    for name in ("smu", "smr", "smart_metering"):
        shutil.copy(ROOT / "specs" / f"{name}.flow", folder)
    monkeypatch.chdir(tmp_path)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init", "-b", "main"], ["add", "."], [*author, "commit", "-m", "Start"]):
        subprocess.run(["git", *arguments], check=True, capture_output=True)
    return folder


def against_main(cli, *specs):
    out = cli("diff", *specs, "--against", "main", "--format", "json").out
    return json.loads(out)["changes"]


@needs_git
def test_against_a_commit_a_change_to_an_include_is_told_once_for_all_flows(
    cli, specs, monkeypatch
):
    shared = specs / "smart_metering.flow"
    shared.write_text(edited(shared.read_text(), "ORIGINATOR_ID      M T 3", "ORIGINATOR_ID M T 4"))
    (change,) = against_main(cli, "specs")
    assert (change["id"], change["reaches"]) == ("text-lengthened", ["smr.A00", "smu.A00"])
    assert Path(change["file"]) == Path("specs/smart_metering.flow")
    assert [witness["flow"] for witness in change["witnesses"]] == ["smr", "smu"]
    monkeypatch.chdir(specs)
    assert [change["flows"] for change in against_main(cli, "smu.flow")] == [["smu"]]


@needs_git
def test_against_a_commit_flows_may_be_added_removed_and_renamed(cli, specs):
    (specs / "smr.flow").unlink()
    (specs / "smu.flow").rename(specs / "updates.flow")
    (specs / "demo.flow").write_text(NESTED)
    assert [(c["id"], c["flows"], c["breaks"]) for c in against_main(cli, "specs")] == [
        ("flow-removed", ["smr"], ["backward", "api"]),
        ("module-renamed", ["updates"], ["api"]),
        ("flow-added", ["demo"], []),
    ]
    assert [change["id"] for change in against_main(cli, "specs/smr.flow")] == ["flow-removed"]


@pytest.mark.parametrize(
    ("spec", "ref", "cause"),
    [
        ("specs", "nowhere", "git has no commit nowhere"),
        ("specs", "--all", "git has no commit --all"),
        ("missing.flow", "main", "No such spec"),
    ],
)
@needs_git
def test_what_cannot_be_compared_with_a_commit_says_why(cli, specs, spec, ref, cause):
    code, _, err = cli("diff", spec, f"--against={ref}")
    assert code == 2
    assert cause in err


def test_the_work_of_a_diff_grows_no_faster_than_a_list_that_loses_half_its_codes(tmp_path):
    def calls(size):
        for name, first in (("old", 0), ("new", size // 2)):
            codes = " ".join(f"C{n}" for n in range(first, size))
            (tmp_path / f"{name}.flow").write_text(
                'flow T version "1" { layout { R 1..* } } record R { C M T 6 in E }'
                f"enum E {{ {codes} }}"
            )
        profile = cProfile.Profile()
        assert len(profile.runcall(diff, tmp_path / "old.flow", tmp_path / "new.flow")) == size // 2
        return sum(entry.callcount for entry in profile.getstats())

    calls(2)
    assert calls(400) < 4.2 * calls(100)


@pytest.mark.parametrize(
    ("old", "new", "breaks"),
    [
        ("A < B", "B >= A", ("forward",)),
        ("AT <= 110000 or AT >= 110500", "AT <= 110000 or AT >= 110400", ("forward",)),
        ("AT != 120000", "AT != 120000 and (AT <= 110000 or AT >= 110500)", ("backward",)),
    ],
)
def test_rules_on_the_order_of_values_are_compared_by_what_they_allow(tmp_path, old, new, breaks):
    for name, rule in (("old", old), ("new", new)):
        (tmp_path / f"{name}.flow").write_text(
            'flow T version "1" { layout { R 1..* } }'
            f"record R {{ A M N 2  B M N 2  AT M M 6  require {rule} }}"
        )
    changes = diff(tmp_path / "old.flow", tmp_path / "new.flow")
    assert {(change.breaks, change.may) for change in changes if change.breaks} == {(breaks, ())}
