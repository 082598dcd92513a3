import dataclasses
import datetime
import io
import json
import random
from decimal import Decimal

import pytest

from every_kind import COLUMNS, NESTED, TABLE, nested, table
from flowcodec import Codec, FlowError
from flowcodec.engines.tuning import Tuning
from flowcodec_tools.compare import (
    CannotError,
    Difference,
    FieldChange,
    Repeat,
    compare,
    job,
    listing,
)
from flowcodec_tools.frames import batches
from gasflows import psa, smu
from samples import FLOWS, ROOT, case_path, clean, clean_path
from smart_metering import COPYINGS

JUNE, JULY = (ROOT / "examples" / "compare" / name for name in ("june.csv", "july.csv"))


@pytest.fixture
def kinds(codec_of):
    """Small files take the fast path too."""
    return Codec(codec_of(TABLE).CODEC.schema, Tuning(block=512, threshold=0))


@pytest.fixture
def nest(codec_of):
    return codec_of(NESTED, "nest").CODEC


def compared(of, old, new, **options):
    return compare(of, io.BytesIO(old), io.BytesIO(new), **options)


def row(number, **cells):
    return {"ID": f"{number:06}", **cells}


def lines(differences):
    return [(one.old_line, one.new_line) for one in differences]


def test_records_added_removed_and_changed_field_by_field(kinds):
    old = table(row(1), row(2, NAME="a", DAY="20190101"), row(3, NAME="b"), row(4))
    new = table(row(5), row(4), row(3, NAME="b "), row(2, NAME="c", AMOUNT="1.5"))
    found = compared(kinds, old, new)
    assert list(found.added) == [Difference("Row", {"ID": 5}, None, 2)]
    assert list(found.removed) == [Difference("Row", {"ID": 1}, 2, None)]
    assert [(one.key, one.old_line, one.new_line, one.fields) for one in found.changed] == [
        ({"ID": 3}, 4, 4, (FieldChange("NAME", "b", "b ", False),)),
        (
            {"ID": 2},
            3,
            5,
            (
                FieldChange("NAME", "a", "c", False),
                FieldChange("AMOUNT", None, Decimal("1.5"), False),
                FieldChange("DAY", datetime.date(2019, 1, 1), None, False),
            ),
        ),
    ]
    assert list(found.fields["Row"].items()) == [("NAME", 2), ("AMOUNT", 1), ("DAY", 1)]
    assert (found.same, found.differs) == (1, True)


@pytest.mark.parametrize("copies", [1, 2])
def test_order_spelling_and_volatile_fields_make_no_difference(kinds, copies):
    plain = {"AMOUNT": "1.5", "BIG": "7", "HUGE": "0.5", "DAY": "20191001", "AT": "091507"}
    other = {"AMOUNT": "01.50", "BIG": "007", "HUGE": ".500", "DAY": "2019-10-01", "AT": "91507"}
    old = [row(0), row(1, **plain), row(2, NAME="a", SEEN="20190101000000"), row(3, HUGE="0")]
    new = [row(3, HUGE="-00.0"), row(2, NAME='"a"', SELF='""'), row(1, **other), row(0)]
    found = compared(
        kinds,
        table(*old * copies),
        table(*new * copies, columns=COLUMNS[::-1], separator=";", newline="\r\n"),
    )
    assert (found.differs, found.same, found.fields) == (False, 4 * copies, {})


def test_the_same_text_under_other_headings_is_a_change(kinds):
    swapped = [{"NAME": "SELF", "SELF": "NAME"}.get(name, name) for name in COLUMNS]
    old = table(*(row(n, NAME="a", SELF="b") for n in range(40)))
    new = table(*(row(n, NAME="b", SELF="a") for n in range(40)), columns=swapped)
    assert old.splitlines()[1:] == new.splitlines()[1:]
    assert compared(kinds, old, new).fields == {"Row": {"NAME": 40, "SELF": 40}}


@pytest.mark.parametrize("seed", range(8))
def test_it_finds_what_comparing_the_records_one_by_one_finds(kinds, seed, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_LINES", 40)
    monkeypatch.setattr(job, "SLICE", 30)
    rng = random.Random(seed)
    spellings = {
        "NAME": ["", '""', "a", "a ", '"a,"""', '"a;"'],
        "SEEN": ["", "20190101000000", '"20200101000000"'],
        "AMOUNT": ["", "0", "1.5", "1.50", "-1.5", "1.5000"],
        "READING": ["", "7", "007"],
        "COLOUR": ["", "R", "r"],
    }
    old = {n: row(n, **{k: rng.choice(v) for k, v in spellings.items()}) for n in range(150)}
    new = {n: {**old.get(n, row(n))} for n in rng.sample(range(160), 150)}
    for cells in new.values():
        name = rng.choice(list(spellings))
        cells[name] = rng.choice(spellings[name])
    columns = rng.sample(COLUMNS, len(COLUMNS))
    files = table(*old.values(), columns=columns), table(*new.values(), columns=columns)
    before, after = ({r.id: r.to_dict() for r in kinds.loads(data).records} for data in files)
    expected = {
        n: changes
        for n in before.keys() & after.keys()
        if (
            changes := [
                (name.upper(), value, after[n][name])
                for name, value in before[n].items()
                if value != after[n][name] and name != "seen"
            ]
        )
    }
    found = compared(kinds, *files)
    changed = {d.key["ID"]: [(c.field, c.old, c.new) for c in d.fields] for d in found.changed}
    assert changed == expected
    assert {one.key["ID"] for one in found.added} == after.keys() - before.keys()
    assert {one.key["ID"] for one in found.removed} == before.keys() - after.keys()
    assert found.same == len(before.keys() & after.keys()) - len(expected)


@pytest.mark.parametrize(
    ("old", "new", "removed", "added", "changed"),
    [
        ("ab", "ba", [], [], []),
        ("aaa", "aa", [(4, None)], [], []),
        ("a", "ba", [], [(None, 2)], []),
        ("ab", "ca", [], [], [(3, 2)]),
        ("ab", "cd", [(2, None), (3, None)], [(None, 2), (None, 3)], []),
    ],
)
def test_a_repeated_key_is_reported_and_no_row_is_dropped(kinds, old, new, removed, added, changed):
    found = compared(kinds, *(table(*(row(1, NAME=n) for n in names)) for names in (old, new)))
    assert [lines(found.removed), lines(found.added), lines(found.changed)] == [
        removed,
        added,
        changed,
    ]
    places = ([n + 2 for n in range(len(names))] for names in (old, new))
    assert found.repeated == [Repeat("Row", {"ID": 1}, *places)]
    assert found.same == len(new) - len(added) - len(changed)


def test_a_child_is_known_by_its_parents_keys_too(nest):
    old = "SITE,1, METER,1,1 NOTE,a NOTE,b OWNER,x NOTE,z SITE,2, METER,1,2 OWNER,y"
    new = "SITE,2, METER,1,3 OWNER,w SITE,1, METER,1,1.0 NOTE,z NOTE,a OWNER,x"
    found = compared(nest, nested(old), nested(new, area="SW"))
    assert [(one.record, one.key) for one in found.changed] == [
        ("METER", {"SITE.ID": 2, "ID": 1}),
        ("OWNER", {"SITE.ID": 2}),
    ]
    assert [one.key for one in found.removed] == [
        {"SITE.ID": 1, "METER.ID": 1},
        {"SITE.ID": 1, "METER.ID": None},
    ]
    assert lines(found.added) == [(None, 7)]
    assert found.repeated == []
    assert found.envelope == {"HDR": [FieldChange("AREA", "NE", "SW", False)]}


def test_a_header_alone_makes_no_difference(nest):
    assert not compared(nest, nested(""), nested("", area="SW")).differs


def test_one_mprn_in_two_kinds_of_record_is_two_records():
    head, first, *_ = clean("smu").splitlines(keepends=True)
    other = b'"S03",%s,"A",\n' % first.split(b",")[1]
    found = compared(smu.CODEC, head + first + b'"Z99",1\n', head + other + b'"Z99",1\n')
    assert [one.record for one in (*found.removed, *found.added)] == ["S01", "S03"]


def test_a_faulty_row_does_not_pass_for_a_removed_one(kinds):
    old = table(row(1), row(2), row(3, DAY="x"), row(4, DAY="x"))
    new = table(row(1), row(2, DAY="x"), row(3), row(4, DAY="y"), row(5, DAY="x"))
    with pytest.raises(FlowError, match="2 errors"):
        compared(kinds, old, new)
    found = compared(kinds, old, new, skip_bad=True)
    assert (found.skipped, found.same, len(found.added), len(found.removed)) == (5, 1, 0, 0)
    assert lines(found.uncompared) == [(3, 3), (4, 4)]
    assert found.warnings == []


def test_a_faulty_row_with_no_certain_key_brings_a_warning(kinds):
    found = compared(kinds, table(row(1), row(2)), table(row(1), {"ID": "2x"}), skip_bad=True)
    assert lines(found.removed) == [(3, None)]
    assert [warning.code for warning in found.warnings] == ["unplaced-rows"]


def test_a_faulty_row_with_a_repeated_key_brings_a_warning(kinds):
    old, new = table(row(1, NAME="a")), table(row(1, DAY="x"), row(1, NAME="b"))
    found = compared(kinds, old, new, skip_bad=True)
    assert lines(found.removed) == [(2, None)]
    assert [warning.code for warning in found.warnings] == ["unplaced-rows"]


@pytest.mark.parametrize("command", [["compare", JUNE], ["summary"]])
def test_a_portfolio_that_may_be_cut_short_is_warned_of(cli, tmp_path, command):
    cut = tmp_path / "cut.csv"
    cut.write_bytes(b"\n".join(JUNE.read_bytes().splitlines()[:3]))
    (warning,) = json.loads(cli(*command, cut, "--format", "json").out)["warnings"]
    assert (warning["code"], str(cut) in warning["message"]) == ("no-line-end", True)


def test_a_listing_is_indexed_as_a_list_is(kinds, monkeypatch):
    monkeypatch.setattr(job, "SLICE", 7)
    monkeypatch.setattr(listing, "_AS_OBJECTS", 3)
    old, new = (table(*(row(n, NAME=name) for n in range(20))) for name in "ab")
    changed = compared(kinds, old, new).changed
    assert [one.key["ID"] for one in changed[::-1]] == list(range(19, -1, -1))
    assert (changed[:], changed[-1].new_line) == (list(changed), 21)
    for beyond in (20, -21):
        with pytest.raises(IndexError):
            changed[beyond]


def test_the_children_of_a_faulty_parent_are_not_compared(nest):
    old = nested("SITE,1,a METER,1,1 OWNER,x")
    found = compared(nest, old, old.replace(b",a", b",elevenchars"), skip_bad=True)
    assert [one.record for one in found.uncompared] == ["SITE", "METER", "OWNER"]
    assert not found.removed


def test_a_flow_with_no_key_cannot_be_compared(codec_of):
    with pytest.raises(CannotError, match="put `key`"):
        compared(codec_of(TABLE.replace("key", "")).CODEC, table(), table())


def issue(number, plots, **site):
    """`plots` has each plot's last digit, STATUS and PLOT_AQ."""
    file = psa.read(clean_path("psa"))
    first = dataclasses.replace(file.records[0], psr_issue_number=number, **site)
    rest = (
        dataclasses.replace(file.records[1], mprn=mprn, status=status, plot_aq=quantity)
        for mprn, status, quantity in plots
    )
    return psa.dumps(file.header, [first, *rest])


@pytest.mark.parametrize(
    ("before", "after", "said"),
    [
        (None, ("New", 1), None),
        (None, ("No change", 1), "not in the old issue"),
        (None, ("Updated", 1), "not in the old issue"),
        (None, ("Deleted", 1), "not in the old issue"),
        (("New", 1), ("No change", 1), None),
        (("New", 1), ("Updated", 2), None),
        (("New", 1), ("Deleted", 1), None),
        (("New", 1), ("No change", 2), "PLOT_AQ changed"),
        (("New", 1), ("Updated", 1), "nothing else changed"),
        (("New", 1), ("New", 1), "never confirmed"),
        (("Updated", 1), ("New", 2), "is in the old issue"),
        (("New", 1), ("Built", 2), None),
        (("New", 1), None, 'without STATUS "Deleted"'),
        (("Deleted", 1), None, None),
        (("Deleted", 1), ("New", 1), None),
        (("Deleted", 1), ("No change", 1), "deleted it"),
    ],
)
def test_a_plots_status_is_held_to_what_happened(before, after, said):
    old, new = (
        issue(number, [(1, "No change", 5), *([(2, *plot)] if plot else [])])
        for number, plot in ((1, before), (2, after))
    )
    warnings = compared(psa.CODEC, old, new).warnings
    assert [(w.code, "MPRN 2" in w.message and said in w.message) for w in warnings] == (
        [("plot-status", True)] if said else []
    )


@pytest.mark.parametrize(
    ("number", "said"), [(5, None), (4, "is 4 in both"), (6, "missing"), (3, "wrong way round")]
)
def test_the_issue_number_must_advance_by_one(number, said):
    plots = [(1, "No change", 5)]
    found = compared(psa.CODEC, issue(4, plots), issue(number, plots, developer_name="Another"))
    assert [(w.code, said in w.message) for w in found.warnings] == (
        [("issue-number", True)] if said else []
    )
    assert found.fields["PS1"]["DEVELOPER_NAME"] == 1


def test_two_reports_are_not_judged_as_issues_of_one():
    plots = [(1, "New", 5)]
    found = compared(psa.CODEC, issue(1, plots), issue(1, plots, psr_reference_number="ESP2"))
    assert [warning.code for warning in found.warnings] == ["another-report"]


@pytest.mark.parametrize("flow", FLOWS)
def test_a_file_is_the_same_as_itself(cli, flow):
    code, out, _ = cli("compare", clean_path(flow), "-", "--format", "json", stdin=clean(flow))
    report = json.loads(out)
    assert (code, report["added"], report["removed"], report["changed"]) == (0, [], [], [])
    assert report["counts"]["same"] > 0


def test_json_has_exact_values_in_ascii(cli, tmp_path):
    cells = {"NAME": '"é\u202e😀\\"""', "AMOUNT": "10.50", "DAY": "09990101", "AT": "091507"}
    cells |= {"STAMP": "201901020304", "BIGGER": "9" * 37 + "0", "BIG": "10", "SECRET": "hunter2"}
    for name, text in (
        ("own.flow", TABLE.encode()),
        ("a", table(row(1))),
        ("b", table(row(1, **cells))),
    ):
        (tmp_path / name).write_bytes(text)
    arguments = tmp_path / "a", tmp_path / "b", "--spec", tmp_path / "own.flow"
    code, out, _ = cli("compare", *arguments, "--format", "json")
    (changed,) = json.loads(out)["changed"]
    assert (code, out.isascii(), changed["key"]) == (1, True, {"ID": 1})
    assert {change["field"]: (change["old"], change["new"]) for change in changed["fields"]} == {
        "NAME": (None, 'é\u202e😀\\"'),
        "AMOUNT": (None, "10.5"),
        "BIG": (None, 10),
        "BIGGER": (None, "9" * 37 + "0"),
        "DAY": (None, "0999-01-01"),
        "AT": (None, "09:15:07"),
        "STAMP": (None, "2019-01-02T03:04:00"),
        "SECRET": ("***", "***"),
    }
    assert "\u202e" not in cli("compare", *arguments).out


@pytest.mark.parametrize("form", ["text", "json"])
def test_a_sensitive_value_is_never_shown_even_as_a_key(cli, tmp_path, form):
    (tmp_path / "own.flow").write_text(TABLE.replace("NAME     O T 20", "NAME O T 9 key sensitive"))
    (tmp_path / "a").write_bytes(table(*[row(1, NAME="hunter1")] * 2, row(2, SECRET="hunter2")))
    (tmp_path / "b").write_bytes(table(row(1, NAME="hunter3"), row(2, SECRET="hunter4")))
    code, out, _ = cli(
        "compare", tmp_path / "a", tmp_path / "b", "--spec", tmp_path / "own.flow", "--format", form
    )
    assert (code, "SECRET" in out, "hunter" in out) == (1, True, False)


@pytest.mark.parametrize("copying", COPYINGS)
def test_line_ends_and_encoding_are_no_difference(cli, copying):
    assert cli("compare", JUNE, "-", stdin=COPYINGS[copying](JUNE.read_bytes())).code == 0


def test_a_long_list_is_cut_short_unless_all_is_wanted(cli, tmp_path):
    (tmp_path / "a").write_bytes(issue(1, [(n, "New", 1) for n in range(1, 1101)]))
    (tmp_path / "b").write_bytes(issue(2, [(n, "Updated", n + 1) for n in range(1, 1101)]))
    assert "and 1,081 more" in cli("compare", tmp_path / "a", tmp_path / "b").out
    out = cli("compare", tmp_path / "a", tmp_path / "b", "--all").out
    assert out.endswith("new line 1102)\n    STATUS   New -> Updated\n    PLOT_AQ  1 -> 1101\n")


def test_the_command_names_the_faulty_file_and_counts_what_it_skips(cli):
    faulty = case_path("portfolio-password-too-long")
    code, out, err = cli("compare", JUNE, faulty)
    assert (code, out, str(faulty) in err, "--skip-bad" in err) == (1, "", True, True)
    assert "1 row left out" in cli("compare", JUNE, faulty, "--skip-bad").out
    cut = case_path("smu-cut-off")
    assert "cut off" in cli("compare", clean_path("smu"), cut, "--skip-bad").err


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ((JULY, clean_path("smu")), "one flow"),
        ((ROOT / "LICENSE", JULY), "LICENSE: "),
        (("-", "-"), "only one"),
        ((JULY, "no"), "No such"),
    ],
)
def test_what_cannot_be_compared_exits_with_2(cli, files, said):
    code, _, err = cli("compare", *files)
    assert (code, said in err) == (2, True)


def test_json_and_python_list_the_same_however_the_list_is_cut(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(listing, "_AS_JSON", 4)
    monkeypatch.setattr(listing, "_AS_OBJECTS", 3)
    old, new = tmp_path / "a", tmp_path / "b"
    old.write_bytes(issue(1, [(n, "New", 1) for n in range(1, 30)]))
    new.write_bytes(issue(2, [(n, "Updated" if n % 3 else "New", n % 4) for n in range(9, 40)]))
    report = json.loads(cli("compare", old, new, "--format", "json").out)
    found = compare(psa.CODEC, old, new)
    assert [len(report[name]) for name in ("added", "removed", "changed")] == [10, 8, 20]
    assert report["changed"] == json.loads(json.dumps(list(map(dataclasses.asdict, found.changed))))


def test_records_with_no_key_at_all_are_added_or_removed(cli, tmp_path):
    spec = tmp_path / "own.flow"
    spec.write_text(NESTED.replace("ID M N 3 key   TOWN", "ID M N 3  TOWN"))
    (tmp_path / "a").write_bytes(nested("SITE,1, OWNER,"))
    (tmp_path / "b").write_bytes(nested("SITE,2, OWNER,"))
    out = cli("compare", tmp_path / "a", tmp_path / "b", "--spec", spec, "--format", "json").out
    assert json.loads(out)["added"] == [
        {"record": "SITE", "key": {}, "old_line": None, "new_line": 2}
    ]


def test_a_child_is_named_by_its_parents_key_whatever_variant_that_is(codec_of):
    codec = codec_of("""
        flow V version "1" { layout { Entry 1..* { Note 0..* } } }
        record Entry { K M T 1 = "E"  CLASS M T 1  TRACE M N 3 key }
        record Web is Entry when CLASS = "w" { SITE O T 5 }
        record Note { K M T 1 = "N"  NUMBER M N 1 key }
    """).CODEC
    old, new = io.BytesIO(b"E,p,1\nN,1\nE,w,2,\nN,1\n"), io.BytesIO(b"E,p,1\nE,w,2,\n")
    assert [one.key for one in compare(codec, old, new).removed] == [
        {"Entry.TRACE": 1, "NUMBER": 1},
        {"Entry.TRACE": 2, "NUMBER": 1},
    ]
