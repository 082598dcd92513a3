"""Versions that look alike and mean otherwise. `diff` says so, and `migrate` does not guess."""

import json
import shutil
from pathlib import Path

import pytest

from change_examples import NESTED, edited
from flowcodec_gen.diffing import diff
from spec_edits import flow_of

OUT = Path("out.txt")


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parent / "versions", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def migrate(cli, folder, old, new, *options, file="old.txt"):
    specs = ("--from", f"{folder}/{old}.flow", "--to", f"{folder}/{new}.flow")
    return cli("migrate", f"{folder}/{file}", *specs, "--out", OUT, *options)


def say(folder, old, new, statements):
    text = f'upgrade from "{old}.flow" to "{new}.flow" {{ {statements} }}'
    Path(folder, "said.upgrade").write_text(text)


DEBTS = "rename D01 to D02  rename D02 to {}"
IN_DOUBT = [
    ("identifiers", "old", "exchanged", DEBTS.format("D01"), ["D02,1001,250.00", "D01,1002,40.00"]),
    (
        *("identifiers", "alike_old", "alike_exchanged", DEBTS.format("D01")),
        ["D02,1001,250.00", "D01,1002,40.00"],
    ),
    (
        *("identifiers", "alike_old", "alike_exchanged", "keep D01  keep D02"),
        ["D01,1001,250.00", "D02,1002,40.00"],
    ),
    (
        *("identifiers", "alike_old", "alike_chain", DEBTS.format("D03")),
        ["D02,1001,250.00", "D03,1002,40.00"],
    ),
    (
        *("across", "old", "new"),
        "move S01.CONTRACT_END to M01.CONTRACT_END  move M01.LAST_INSPECTED to S01.LAST_INSPECTED",
        ["S01,1001,20190505", "M01,AB123,20301231"],
    ),
    ("replaced", "old", "new", "rename P01.ARREARS to CREDIT_LIMIT", ["P01,1001,250.00"]),
    ("replaced", "old", "new", 'drop P01.ARREARS because "Paid."', ["P01,1001,"]),
    ("codes", "old", "relabelled", 'keep Status "C"', ["P01,1001,L", "P01,1002,C"]),
    ("codes", "old", "relabelled", 'map Status "C" to "L"', ["P01,1001,L", "P01,1002,L"]),
    ("codes", "named_old", "named_relabelled", 'keep Status "C"', ["P01,1001,L", "P01,1002,C"]),
    (
        *("codes", "named_old", "named_swapped", 'map Status "L" to "C"  map Status "C" to "L"'),
        ["P01,1001,C", "P01,1002,L"],
    ),
]
each_doubt = pytest.mark.parametrize(("folder", "old", "new", "statements", "lines"), IN_DOUBT)


@each_doubt
def test_diff_gives_no_comfort(cli, folder, old, new, statements, lines):
    specs = (f"{folder}/{old}.flow", f"{folder}/{new}.flow")
    code, out, _ = cli("diff", *specs, "--fail-on", "backward", "--format", "json")
    assert code == 1
    assert json.loads(out)["changes"][0]["silent_misread"]


@each_doubt
def test_migrate_writes_nothing_until_it_is_told(cli, folder, old, new, statements, lines):
    code, out, _ = migrate(cli, folder, old, new)
    assert (code, OUT.exists()) == (1, False)
    assert "An upgrade file can say" in out
    say(folder, old, new, statements)
    assert migrate(cli, folder, old, new).code == 0
    assert OUT.read_text().splitlines()[1:-1] == lines


@each_doubt
def test_a_draft_as_it_stands_changes_no_verdict(cli, folder, old, new, statements, lines):
    specs = (f"{folder}/{old}.flow", f"{folder}/{new}.flow")
    before = diff(*specs)
    assert cli("diff", *specs, "--draft", f"{folder}/draft.upgrade").code == 1
    assert diff(*specs) == before
    assert cli("lint", f"{folder}/draft.upgrade").code == 0
    assert cli("fmt", f"{folder}/draft.upgrade", "--check").code == 0
    assert migrate(cli, folder, old, new).code == 1


def test_an_old_payment_is_shown_to_be_read_as_a_debt():
    changes = diff("identifiers/alike_old.flow", "identifiers/alike_chain.flow")
    assert any(w.misread and w.direction == "backward" for c in changes for w in c.witnesses)


def test_a_code_that_is_told_to_be_new_is_proved_to_be_misread(cli):
    say("codes", "old", "relabelled", 'new Status "C"')
    removed = next(
        c for c in diff("codes/old.flow", "codes/relabelled.flow") if "loses" in c.message
    )
    assert (removed.silent_misread, removed.may) == (True, ())
    assert "means something else" in migrate(cli, "codes", "old", "relabelled").out


@pytest.mark.parametrize("new", ["lifted", "sibling"])
def test_a_record_does_not_lose_its_parent_unasked(cli, new):
    code, out, _ = migrate(cli, "parents", "old", new)
    assert (code, OUT.exists()) == (1, False)
    assert all(
        words in out for words in ("line 5: R01 would lose its M01", "line 7", "--detach R01")
    )
    assert migrate(cli, "parents", "old", new, "--detach", "R01").code == 0
    assert "R01,111\nR01,222\n" in OUT.read_text()


def test_nothing_is_lost_by_leaving_an_only_parent(cli):
    assert migrate(cli, "parents", "old", "lifted", file="no_converter.txt").code == 0


@pytest.mark.parametrize(("options", "left"), [((), ""), (("--detach", "R01"), "R01,111R01,222")])
def test_records_go_with_a_dropped_parent_unless_they_are_detached(cli, options, left):
    assert migrate(cli, "parents", "old", "dropped", "--drop", "M01", *options).code == 0
    assert "".join(OUT.read_text().splitlines()[3:-1]) == left


def test_a_missing_new_parent_is_one_refusal(cli):
    _, out, _ = migrate(cli, "parents", "old", "sibling", file="no_converter.txt")
    assert out.splitlines() == [
        "  error      line 4: R01 is now under C01, and none stands above it",
        "Nothing was written: 1 error.",
    ]


DOCUMENTED = edited(
    NESTED,
    *(
        "    START ",
        "## When supply starts.\n START ",
        "    FINISH ",
        "## When supply ends.\n FINISH ",
    ),
    *("    NOTE ", "## What the engineer saw.\n NOTE "),
    *("record C01", "## A remark.\nrecord C01", "record D01", "## A device.\nrecord D01"),
)


@pytest.mark.parametrize(
    "edits",
    [
        ("When supply starts.", "The day on which gas first flows."),
        ("A remark.", "Free text, for people."),
        ('"Capped"', '"CAPPED"'),
        ('"Capped"', '"Caped"'),
        ('"Live"', '"Live status"'),
        ('"Live"', '"Live (on supply)"'),
        ('"Capped"', '"Cap."'),
        ("When supply starts.", "The first day.", "When supply ends.", "The last day."),
        ('LI "Live"', "LI"),
        (" NOTE ", " REMARK "),
        ("## What the engineer saw.\n NOTE ", "REMARK "),
        ("What the engineer saw.\n NOTE ", "What the engineer saw on site.\n REMARK "),
        ("engineer saw.\n NOTE ", "engineer found.\n SITE_NOTE "),
        (" MPRN ", " METER_POINT "),
        ("D01 1\n", "Device 1\n", "record D01", "record Device"),
    ],
)
def test_what_nothing_speaks_against_breaks_no_file(edits):
    changes = diff(flow_of(DOCUMENTED), flow_of(edited(DOCUMENTED, *edits)))
    assert changes
    assert {kind for change in changes for kind in change.breaks} <= {"api"}


@pytest.mark.parametrize(
    "edits",
    [
        ("supply starts.", "supply STOPS.", "supply ends.", "supply starts.", "STOPS", "ends"),
        ('"Capped"', '"Uncapped"'),
        ('"Capped"', '"Not capped"'),
        ('"Acme"', '"Zenith"'),
        ('"Live"', '"Other than live"'),
        (
            "A remark.",
            "Devices that are fitted on the site.",
            "## A device.",
            "## Remarks, of any kind.",
        ),
        (
            "When supply starts.",
            "The day that it ends.",
            "When supply ends.",
            "The day that it starts.",
        ),
        ("What the engineer saw.\n NOTE ", "What the customer said.\n COMPLAINT "),
        ("D01 1\n", "Fee 1\n", "## A device.\nrecord D01", "## A charge.\nrecord Fee"),
        (
            "T 2 in Status",
            "T 2 in Use",
            "open enum",
            'enum Use { LI "Light" CA "Catering" } open enum',
        ),
    ],
)
def test_any_sign_of_another_meaning_may_be_a_silent_misread(edits):
    first = diff(flow_of(DOCUMENTED), flow_of(edited(DOCUMENTED, *edits)))[0]
    assert "backward" in first.breaks
    assert first.silent_misread


def test_names_that_are_opposites_are_no_rename():
    old, new = (flow_of(edited(NESTED, " FACTOR ", name)) for name in (" GROSS_SUM ", " NET_SUM "))
    assert "the names are opposites" in diff(old, new)[0].message


def test_a_rename_is_marked_as_assumed_and_fails_only_on_request(cli):
    Path("a.flow").write_text(NESTED)
    Path("b.flow").write_text(edited(NESTED, " NOTE ", " REMARK "))
    command = ("diff", "a.flow", "b.flow", "--fail-on", "backward")
    assert cli(*command)[:2] == (0, cli(*command, "--strict").out)
    assert "C01.NOTE is renamed to REMARK (assumed)" in cli(*command).out
    assert cli(*command, "--strict").code == 1
    say(".", "a", "b", "assumed rename C01.NOTE to REMARK")
    assert cli(*command, "--strict").code == 1
    say(".", "a", "b", "rename C01.NOTE to REMARK")
    assert cli(*command, "--strict").code == 0
    say(".", "a", "b", "new C01.REMARK")
    assert cli(*command).code == 1


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (('LI "Live"  CA "Capped"', "LIVE = LI  CAPPED = CA"), ("CAPPED =", "CLOSED =")),
        (('"Live"', '"Import to export"'), ("Import to export", "Export to import")),
        (
            ("START ", "TEST_DATE ", "FINISH ", "FIT_DATE "),
            ("TEST_DATE", "FITS_DATE", "FIT_DATE", "TESTED_DATE"),
        ),
        (("CREATED  M D 8", "SENT M N 2"), ("DIALS ", "SENT_ON ", "SENT M", "DIAL_COUNT M")),
        (
            (
                "    DIALS    M N 2",
                "## What is owed.\nSUM M N 2",
                "    NOTE     O T 40",
                "## What is paid.\nSUM M N 2",
            ),
            ("is owed", "is PAID", "is paid", "is owed"),
        ),
    ],
)
def test_a_respelling_hides_no_exchange_of_meanings(before, after):
    old = edited(NESTED, *before)
    assert diff(flow_of(old), flow_of(edited(old, *after)))[0].silent_misread


def test_no_is_short_for_number():
    old, new = (
        flow_of(edited(NESTED, " MPRN ", name)) for name in (" METER_NO ", " METER_NUMBER ")
    )
    assert [change.breaks for change in diff(old, new)] == [("api",)]


@pytest.mark.parametrize(
    ("was", "now"),
    [("A M T 4  B M N 3", "A M T 3  B M N 4"), ("A M N 2 times 6", "A M N 3 times 4")],
)
def test_the_same_characters_cut_otherwise_are_proved_to_be_misread(was, now):
    spec = 'flow F version "1" {{ fixed layout {{ R 1..* }} }} record R {{ {} }}'
    first = diff(flow_of(spec.format(was)), flow_of(spec.format(now)))[0]
    assert (first.silent_misread, first.may, first.witnesses[0].misread) == (True, (), True)
