"""Specs and upgrade files, through the protocol."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.uris import to_fs_path

from editor import Editor, uri

COMMON = """\
enum Status { LI "Live"  CA "Capped" }
type Money N 10 2
record A00 {
    KIND  M T 3  = "A00"
    SENT  M D 8
}
"""
SITES = """\
include "common.flow"

flow SITES version "1" {
    layout {
        A00 1
        P01 1..* {
            C01 0..*
        }
        Z99 1
    }
}

record P01 {
    KIND    M T 3   = "P01"
    ## The meter point.
    MPRN    M N 10  key  ruling "Ten digits."
    STATUS  O T 2   in Status
    FACTOR  C N 9 6

    require FACTOR when STATUS = "LI"
}

record C01 {
    KIND    M T 3  = "C01"
    MPRN    M N 10
    AMOUNT  M Money

    require MPRN = P01.MPRN
}

record Z99 {
    KIND   M T 3  = "Z99"
    TOTAL  M Money  = sum(C01.AMOUNT where MPRN > 0)
}
"""
UPGRADE = """\
upgrade from "sites.flow" to "next.flow" {
    rename P01.FACTOR to SCALE
}
"""


@pytest.fixture
def common(tmp_path):
    (path := tmp_path / "common.flow").write_bytes(COMMON.encode())
    return path


@pytest.fixture
def sites(editor, tmp_path, common):
    (path := tmp_path / "sites.flow").write_bytes(SITES.encode())
    return editor.open(path)


@pytest.fixture
def upgrade(editor, tmp_path, sites):
    (tmp_path / "next.flow").write_text(SITES.replace("FACTOR", "SCALE").replace('"1"', '"2"'))
    (path := tmp_path / "next.upgrade").write_bytes(UPGRADE.encode())
    return editor.open(path)


def places(locations):
    return [(Path(to_fs_path(each.uri)).name, each.range.start.line + 1) for each in locations]


def test_a_slip_in_unsaved_text_is_marked_and_can_be_corrected(editor, sites):
    assert editor.diagnostics(sites) == []
    editor.type(sites, "in Status", "in Statsu")
    assert editor.marked(sites) == ["Statsu"]
    assert editor.fixes(sites, "in ‸Statsu") == {"Change Statsu to Status": SITES}


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("common.flow", "comon.flow"), ("require FACTOR", "requier FACTOR"), ("P01.MPRN", "P01.MPNR")],
)
def test_a_correction_changes_only_the_word_that_slipped(editor, sites, right, wrong):
    editor.type(sites, right, wrong)
    assert list(editor.fixes(sites, f"‸{wrong}").values()) == [SITES]


@pytest.mark.parametrize(
    ("whole", "half"),
    [
        ("FACTOR  C N 9 6", "FACTOR  C"),
        ("require MPRN = P01.MPRN", "require MPRN = P01."),
        ("record C01 {", "record C01 is {"),
        ("record Z99 {", "rec\nrecord Z99 {"),
        ("C01 0..*", "C01 0.."),
        ("P01.MPRN\n}", "P01.MPRN\n"),
    ],
)
def test_a_half_typed_line_neither_silences_the_rest_nor_blames_it(editor, sites, whole, half):
    editor.type(sites, whole, half)
    assert len(editor.diagnostics(sites)) == 1
    editor.type(sites, "in Status", "in Statsu")
    assert len(marked := editor.marked(sites)) == 2
    assert "Statsu" in marked


def test_a_warning_of_lint_is_a_warning(editor, sites):
    editor.type(sites, "record Z99", "enum Spare { A }\nrecord Z99")
    (told,) = editor.diagnostics(sites)
    assert (editor.within(sites, told.range), told.severity) == ("Spare", 2)


def test_an_unsaved_change_to_an_included_file_reaches_a_closed_spec(editor, sites, common):
    editor.close(sites)
    editor.type(editor.open(common), "enum Status", "enum State")
    (told,) = editor.until(lambda: editor.shown(sites))
    assert editor.within(sites, told.range) == "Status"
    editor.close(common)
    editor.until(lambda: not editor.shown(sites))


def test_an_include_that_brings_a_problem_is_marked(editor, sites, common):
    common.write_text(COMMON.replace("M D 8", "M D 7"))
    editor.type(sites, "key", "key ")
    assert [each.message for each in editor.diagnostics(sites)] == ["common.flow has 1 problem"]
    assert editor.until(lambda: editor.shown(common))[0].range.start.line == 4


def test_positions_count_utf16_units_and_only_real_line_ends(editor, tmp_path, common):
    text = SITES.replace("## The meter point.", "# m\u2028e\fter").replace("\n", "\r\n")
    path = editor.open(tmp_path / "sites.flow", text)
    editor.type(path, "in Status", 'printed "é😀"  ruling "So."  in Status')
    editor.type(path, "Status", "Statsu")
    assert editor.marked(path) == ["Statsu"]


def test_positions_count_bytes_for_an_editor_that_prefers_them(tmp_path):
    general = types.GeneralClientCapabilities(position_encodings=["utf-8", "utf-16"])
    editor = Editor(tmp_path, types.ClientCapabilities(general=general))
    before = 'record R { A M T 3 ruling "é😀" in '
    (told,) = editor.diagnostics(editor.open(tmp_path / "a.flow", before + "Lost }"))
    editor.stop()
    assert told.range.start.character == len(before.encode())


def test_hover_tells_all_of_a_field(editor, sites):
    said = editor.hover(sites, "require FAC‸TOR")
    assert "**P01.FACTOR**: position 4, conditional" in said
    assert "factor: Decimal | None" in said
    assert 'FACTOR is required when STATUS is "LI"' in said
    assert "Ruling: Ten digits." in editor.hover(sites, "P01.‸MPRN")


def test_hover_gives_a_code_its_label(editor, sites):
    assert editor.hover(sites, '= "‸LI"').startswith("**LI**: Live")


def test_hover_serves_a_file_with_no_flow(editor, common):
    assert "sent: datetime.date" in editor.hover(editor.open(common), "‸SENT")


@pytest.mark.parametrize(
    ("marked", "place"),
    [
        ("in ‸Status", ("common.flow", 1)),
        ("M ‸Money", ("common.flow", 2)),
        ("‸A00 1", ("common.flow", 3)),
        ('"‸common', ("common.flow", 1)),
        ("P01.‸MPRN", ("sites.flow", 16)),
        ("require ‸MPRN", ("sites.flow", 25)),
        ("where ‸MPRN", ("sites.flow", 25)),
    ],
)
def test_a_name_leads_to_its_definition(editor, sites, marked, place):
    assert places(editor.ask("definition", sites, marked)) == [place]


def test_references_are_found_in_specs_that_are_not_open(editor, sites, common):
    editor.close(sites)
    context = types.ReferenceContext(include_declaration=False)
    found = editor.ask("references", editor.open(common), "type ‸Money", context=context)
    assert places(found) == [("sites.flow", 26), ("sites.flow", 33)]


def test_a_rename_leaves_a_namesake_in_another_record_alone(editor, sites):
    edit = editor.ask("rename", sites, "P01.‸MPRN", new_name="POINT")
    due = SITES.replace("MPRN    M N 10  key", "POINT    M N 10  key")
    assert editor.edited(sites, edit.changes[uri(sites)]) == due.replace("P01.MPRN", "P01.POINT")


def test_a_rename_crosses_includes(editor, sites, common):
    changes = editor.ask("rename", sites, "in ‸Status", new_name="State").changes
    assert editor.edited(common, changes[uri(common)]) == COMMON.replace("Status", "State")
    assert editor.edited(sites, changes[uri(sites)]) == SITES.replace("Status", "State")


def test_a_rename_reaches_only_its_own_side_of_an_upgrade(editor, sites, upgrade):
    changes = editor.ask("rename", sites, "‸FACTOR", new_name="RATIO").changes
    assert changes.keys() == {uri(sites), uri(upgrade)}
    assert editor.edited(upgrade, changes[uri(upgrade)]) == UPGRADE.replace("FACTOR", "RATIO")


@pytest.mark.parametrize(
    ("marked", "name", "reason"),
    [
        ("‸FACTOR", "STATUS", "would make a problem"),
        ("‸FACTOR", "no way", "a name is a letter"),
        ('= "‸LI"', "LV", "a code cannot be renamed"),
    ],
)
def test_a_rename_that_would_do_harm_is_refused(editor, sites, marked, name, reason):
    with pytest.raises(JsonRpcException, match=reason):
        editor.ask("rename", sites, marked, new_name=name)


def test_a_rename_is_refused_while_a_line_cannot_be_read(editor, sites):
    editor.type(sites, 'STATUS = "LI"', "STATUS =")
    with pytest.raises(JsonRpcException, match="might be missed"):
        editor.ask("rename", sites, "‸FACTOR", new_name="RATIO")


def test_a_rename_that_would_capture_a_parameter_is_refused(editor, sites):
    editor.type(sites, "    layout", "    parameter LEAST N 10\n    layout")
    editor.type(sites, "MPRN = P01.MPRN", "MPRN > LEAST")
    with pytest.raises(JsonRpcException, match=r"stand for something else|would make a problem"):
        editor.ask("rename", sites, "‸AMOUNT", new_name="LEAST")


@pytest.mark.parametrize(
    ("typed", "offered", "withheld"),
    [
        ("NOTE O T 2 in ‸", {"Status"}, {"P01", "key"}),
        ("NOTE ‸", {"M", "O", "C"}, {"T", "key"}),
        ("NOTE O ‸", {"T", "N", "Money"}, {"O", "key"}),
        ("NOTE O T 2 se‸", {"sensitive", "key"}, {"layout", "Status", "MPRN"}),
        ("require ‸", {"STATUS", "A00", "no", "sum"}, {"AMOUNT", "key"}),
        ("require C01.‸", {"AMOUNT"}, {"STATUS", "no"}),
        ("require count(C01 where ‸", {"AMOUNT"}, {"STATUS"}),
        ('require STATUS in ("LI", "‸', {"LI", "CA"}, {"STATUS"}),
        ("# require ‸", set(), {"STATUS", "no"}),
    ],
)
def test_completion_knows_where_it_is(editor, sites, typed, offered, withheld):
    editor.type(sites, "    require FACTOR", f"    {typed.replace('‸', '')}\n    require FACTOR")
    labels = {item.label for item in editor.ask("completion", sites, f"    {typed}\n")}
    assert offered <= labels
    assert not withheld & labels


def test_completion_offers_records_in_a_layout_and_files_to_include(editor, sites):
    assert "C01" in {item.label for item in editor.ask("completion", sites, "‸Z99 1")}
    assert [item.label for item in editor.ask("completion", sites, '"‸common')] == ["common.flow"]


def test_the_outline_and_the_folds_follow_the_braces(editor, sites):
    flow, p01, *_ = symbols = editor.ask("documentSymbol", sites)
    assert [each.name for each in symbols] == ["SITES", "P01", "C01", "Z99"]
    assert [each.name for each in flow.children[0].children] == ["A00", "P01", "Z99"]
    assert [each.name for each in p01.children] == ["KIND", "MPRN", "STATUS", "FACTOR"]
    assert (p01.range.start.line, p01.range.end.line) == (12, 20)
    folds = [(each.start_line, each.end_line) for each in editor.ask("foldingRange", sites)]
    assert folds == [(2, 9), (3, 8), (5, 6), (12, 19), (22, 27), (30, 32)]


def test_formatting_is_that_of_fmt(editor, sites, cli):
    edits = editor.ask("formatting", sites, options=types.FormattingOptions(4, True))
    assert cli("fmt", sites).code == 0
    assert editor.edited(sites, edits) == sites.read_text() != SITES


def test_an_upgrade_file_is_held_to_the_unsaved_specs(editor, sites, upgrade):
    assert editor.diagnostics(upgrade) == []
    assert places(editor.ask("definition", upgrade, "‸SCALE")) == [("next.flow", 18)]
    assert "SCALE" in {item.label for item in editor.ask("completion", upgrade, "to ‸SCALE")}
    editor.type(sites, "FACTOR  C", "FACTORS  C")
    editor.type(sites, "FACTOR when", "FACTORS when")
    (told,) = editor.until(lambda: editor.shown(upgrade))
    assert "P01 has no field FACTOR" in told.message
    assert list(editor.fixes(upgrade, "‸FACTOR").values()) == [UPGRADE.replace("OR ", "ORS ")]


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_break_against_the_last_commit_is_on_its_line(editor, sites, common, tmp_path):
    who = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], [*who, "commit", "-m", "First"]):
        subprocess.run(["git", *command], cwd=tmp_path, check=True, capture_output=True)
    editor.type(sites, "STATUS  O", "STATUS  M")
    (told,) = editor.until(lambda: editor.shown(sites))
    assert editor.within(sites, told.range) == "STATUS  M T 2   in Status"
    assert (told.code, told.severity) == ("made-mandatory", 2)
    assert "breaks backward" in told.message
    editor.type(editor.open(common), '  CA "Capped"', "")
    assert editor.until(lambda: editor.shown(common))[0].code == "code-removed"
    editor.type(sites, "STATUS  M", "STATUS  O")
    editor.type(common, '"Live"', '"Live"  CA "Capped"')
    assert editor.diagnostics(sites) == editor.diagnostics(common) == []


def test_typing_leaves_nothing_in_the_cache(editor, sites):
    editor.type(sites, "The meter point.", "A text that nobody else has.")
    editor.ask("formatting", sites, options=types.FormattingOptions(4, True))
    kept = Path(os.environ["FLOWCODEC_CACHE"]).iterdir()
    assert not any(b"nobody else" in path.read_bytes() for path in kept)


@pytest.mark.parametrize("name", ["odd.flow", "odd.upgrade"])
@pytest.mark.parametrize(
    "text",
    ["}", "\0", '"', "\ud800", "record R { require " + "(" * 500 + "A" + ")" * 500 + " }"],
    ids=range(5),
)
def test_any_text_gets_a_problem_and_every_request_an_answer(editor, tmp_path, name, text):
    path = editor.open(tmp_path / name, text)
    assert (found := editor.diagnostics(path))
    assert not any("fault in flowcodec" in each.message for each in found)
    for method in ("hover", "definition", "prepareRename"):
        assert editor.ask(method, path, position=types.Position(99, 99)) is None
    assert not editor.ask("documentSymbol", path)


def test_a_byte_order_mark_moves_no_edit(editor, tmp_path):
    text = '\ufeffenum Status { A "x" }\n'
    path = editor.open(tmp_path / "marked.flow", text)
    changes = editor.ask("rename", path, "St‸atus", new_name="Zed").changes
    assert editor.edited(path, changes[uri(path)]) == text.replace("Status", "Zed")


@pytest.mark.parametrize(
    ("marked", "label"), [('"com‸mon', "common.flow"), ("in Sta‸tus", "Status")]
)
def test_a_completion_replaces_all_of_what_the_cursor_is_in(editor, sites, marked, label):
    (item,) = (each for each in editor.ask("completion", sites, marked) if each.label == label)
    assert editor.edited(sites, [item.text_edit]) == SITES


def test_a_request_that_makes_no_sense_is_answered(editor, sites):
    position = types.Position(0, 0)
    object.__setattr__(position, "line", -1)  # which its own class would refuse
    with pytest.raises(JsonRpcException, match="Invalid Params"):
        editor.ask("hover", sites, position=position)
