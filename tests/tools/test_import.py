"""What `import` makes of what a document prints. test_import_readers.py has the kinds of file."""

import random
from functools import partial

import pytest

from documents import HEADINGS, PARTS, code, notes_on, tabbed
from flowcodec_gen import load
from flowcodec_gen.language.formatting import format_spec
from flowcodec_tools.jobs.importing.job import draft_spec
from samples import ROOT
from systems import needs_posix

LEVELS = ["Level", "Record Name", "Occurrence", "Optionality"]


@pytest.fixture
def draft(tmp_path):
    def draft_of(*parts):
        path = tmp_path / "document.txt"
        path.write_text(tabbed(parts), "utf-8")
        return draft_spec(path, "demo")

    return draft_of


def table(*rows, headings=HEADINGS):
    return [headings, *(row.split("|") for row in rows)]


def record(code, *rows):
    return f"RT_{code}_THING", table(f"TRANSACTION_TYPE|M|T|3|0|VALUE: {code}", *rows)


def test_the_example_gives_a_spec_that_checks_a_file(cli, tmp_path):
    spec, data = tmp_path / "reads.flow", tmp_path / "reads.MRD"
    result = cli("import", ROOT / "examples/documents/meter-reads.md", "--out", spec)
    assert result.code == 0
    assert result.out.startswith("line 33: M10.ESTIMATE_REASON: a condition in prose")
    assert "# TODO line 33: M10.ESTIMATE_REASON" in spec.read_text()
    assert cli("fmt", "--check", spec).code == 0
    data.write_text('"A00","ABC","MRD",20240101\n"M10",1,20240101,"A",1.25,""\n"Z99",1\n')
    assert cli("check", data, "--spec", spec).code == 0
    data.write_text('"A00","ABC","MRD",20240101\n"M10",1,20240101,"X",1.255,""\n"Z99",2\n')
    assert "3 errors" in cli("check", data, "--spec", spec).out


def test_nothing_is_replaced_without_force_and_the_document_never(cli, tmp_path):
    document, spec = tmp_path / "a.txt", tmp_path / "a.flow"
    document.write_text(tabbed(PARTS))
    spec.write_text("mine")
    assert "--force" in cli("import", document, "--out", spec).err
    assert spec.read_text() == "mine"
    assert cli("import", document, "--out", document, "--force").code == 2
    assert document.read_text() == tabbed(PARTS)
    assert "rename" in cli("import", document, "--out", tmp_path / "2020.flow").err
    assert cli("import", document, "--out", spec, "--force").code == 0
    assert load(spec)[0].name == "GOV"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.flow", "a.txt"]


@pytest.mark.parametrize(
    ("headings", "row", "expected"),
    [
        ("Description|Length|Data Type|Field Name|M/O", "It.|9|Numeric|Rate|Mandatory", "M N 9"),
        ("No|Attribute|Domain|Max length|Decimal places", "1|RATE|N|9|2", "O N 9 2"),
        ("Data item|Mandatory?|Format|Notes", "RATE|Y|NUM(9,2)|", "M N 9 2"),
        ("Field|Optional|Type|Size", "RATE|Yes|Text|9", "O T 9"),
        ("NAME *Occurs Max 1*|OPT|DO<br>M|LNG", "RATE|C|Date|8", "C D 8"),
        ("Name|OPT|DOM|LNG|Allowable values", "RATE|O|N|2|1, 2", "O N 2 in (1, 2)"),
        ("No|Title|OPT|DOM|Max chars|No. of decimals", "1|RATE|M|N|9|2.0", "M N 9 2"),
        ("Name|OPT|DOM|LNG/DEC", "RATE|M|N|9/2", "M N 9 2"),
        ("Name|OPT|DOM|Size||Notes\n|||LNG|DEC|", "RATE|M|N|9|2|It.", "M N 9 2"),
        ("Name||OPT|DOM|LNG", "RATE|M||T|4", "M T 4"),
    ],
)
def test_columns_are_known_by_their_headings(draft, headings, row, expected):
    made = draft(table(row, headings=headings.split("|")))
    assert code(made).endswith(f"record Row {{ RATE {expected} }}")


@pytest.mark.parametrize(
    ("row", "expected", "note"),
    [
        ("X|OM|T|3|0|", "X O T 3", 'OPT is printed as "OM", perhaps fused'),
        ("X||T|3|0|", "X O T 3", "OPT is not printed"),
        ("X|M|NT|3|0|", "X M T 3", 'DOM is printed as "NT", perhaps fused'),
        ("X|M|N|8 10|0|", "X M N 10", 'LNG is printed as "8 10"'),
        ("X|M|D||0|", "X M D 8", "LNG is not printed"),
        ("X|M|D|10|0|", "X M T 10", "printed as D 10, which needs its format"),
        ("X|M|T|5|2|", "X M T 5", "printed as T 5 2"),
        ("X|M|N|2|4|", "X M N 6 4", "printed as N 2 4"),
        ("X|M|N|5,2|3|", "X M N 5 3", "but DEC as 3"),
        ("TOTAL|M||5|0|", "TOTAL M T 5", "DOM is not printed"),
        ("X|M|D|8|0|FORMAT: DDMMYY", "X M D 8", "DDMMYY"),
        ("X|M|D|6|0|FORMAT: DDMMYY", 'X M D 6 as "DDMMYY" from 2000', "century"),
        ("X|M|N|6|0|FORMAT: HHMMSS", "X M M 6", "printed as N 6"),
        ("X|C|T|3|0|", "X C T 3", "needs a rule"),
        ("X|O|T|3|0|Must be given if A is 1.", "X O T 3", "Must be given if A is 1."),
        ("X|~~O~~M|T|3|0|", "X M T 3", 'deleted "O"'),
        ("X<sup>1</sup>|M|T|3|0|", "X M T 3", "Only in winter"),
        ("24HR FLAG|M|T|1|0|", "FIELD_24HR_FLAG M T 1", '"24HR FLAG"'),
        ("A|M|T|1|0|", "A_2 M T 1", "more than once"),
        ("Rate (p/kWh)|M|T|1|0|", "RATE_P_KWH M T 1", '"Rate (p/kWh)"'),
        ("Line #1|M|T|1|0|", "LINE_1 M T 1", 'printed as "Line #1"'),
        ("|M|T|1|0|", "FIELD_2 M T 1", "a name must"),
    ],
)
def test_what_is_in_doubt_gets_a_stand_in_and_a_note_with_its_place(draft, row, expected, note):
    made = draft(table("A|M|N|1|0|", row), "<sup>1</sup> Only in winter.")
    assert code(made).endswith(f"A M N 1 {expected} }}")
    notes = notes_on(made, expected.split()[0])
    assert notes.startswith("line 3: ") and note in notes


@pytest.mark.parametrize(
    "description",
    [
        "VALUES: A - Add D - Drop",
        'Allowable values:<br>"A" \u2013 Add<br>"D" \u2013 Drop',
        "Values : A = Add; D = Drop. Set by the sender. CONTEXT: X - a thing",
        "VALUES: Add = A Drop = D",
        "Valid values are A (Add) or D (Drop)",
        "Values: Add (A), Drop (D)",
        "VALUES:<br>A Add<br>D Drop",
        "VALUES: A-Add, D-Drop, Blank - neither",
        "Must be one of: \u2022 A: Add \u2022 D: Drop",
    ],
)
def test_the_ways_to_print_a_list(draft, description):
    made = draft(table(f"KIND|O|T|1|0|{description}"))
    assert '} } enum Kind { A "Add" D "Drop" } record Row { KIND O T 1 in Kind }' in code(made)
    assert not notes_on(made, "KIND")


@pytest.mark.parametrize(
    ("cells", "expected", "note"),
    [
        ("M|T|3|0|VALUE:ABC", 'X M T 3 = "ABC" }', ""),
        ("O|T|3|0|VALUE: ABC", "enum X { ABC }", ""),
        ("O|T|1|0|Whether it is (Y/N)", "enum X { Y N }", ""),
        ("O|T|9|0|Suggested values: New, Not yet", 'open enum X { New, "Not yet" }', ""),
        ("O|T|1|0|Values: A, B etc.", "open enum X { A B }", "trails off"),
        ("O|T|2|0|Values: 'A+', 'A-', 'a+'", 'X { A = "A+" A_2 = "A-" A_3 = "a+" }', ""),
        ("M|T|2|0|VALUES: 01 Cash 02 Card", 'X { 01 "Cash" 02 "Card" }', "only spaces"),
        ("M|N|5|0|Values: 10, 1,000", "X M N 5 in (10, 1000) }", ""),
        ("M|T|1|0|Values: A, B. The list is not exhaustive.", "open enum X { A B }", ""),
        ("M|T|1|0|Values: A, B or any other", "open enum X { A B }", "trails off"),
        ('M|T|3|0|Always "GAS"', 'X M T 3 = "GAS" }', ""),
        ("M|T|1|0|Can be A, B or C", "enum X { A B C }", "nothing says"),
        ("M|T|9|0|Must be UNIQUE", "X M T 9 }", ""),
        ("M|T|9|0|Must be ISO 639", "X M T 9 }", ""),
        ("M|T|1|0|Invalid values: A, B", "X M T 1 }", ""),
        ("M|T|3|0|Defaults to value: GAS", "X M T 3 }", ""),
        ("M|N|3|0|A typical calorific value: 39", "X M N 3 }", "no constant"),
        ("M|T|8|0|VALUE: YYYYMMDD", "X M T 8 }", "cannot be read"),
        ("M|T|1|0|VALUES: Y - Yes", "X M T 1 }", "cannot be read"),
        ("O|T|1|0|It repeats up to 5 times.", "X O T 1 }", "several fields"),
        ("O|T|1|0|Values: A - a, LONG - b, C - c", 'X { A "a" C "c" }', '"LONG" does not fit'),
        ("O|T|1|0|Y= Yes N= No", 'X { Y "Yes" N "No" }', "nothing says"),
        ("O|N|2|0|Values: 01; 02", "enum X { 01 02 }", ""),
        ("O|N|4|1|Range -5 - 99.5", "X O N 4 1 signed in -5..99.5 }", ""),
        ("O|N|4|0|Values: 1990 to current year + 2.", "in 1990..year + 2 }", ""),
        ("O|N|2|0|Values: 1 to 100", "X O N 2 }", "does not fit"),
        ("M|N|2|0|Values: 1 - 30 days", "X M N 2 }", "cannot be read"),
        ("M|T|9|0|Values: TBC", "X M T 9 }", "cannot be read"),
        ("M|T|9|0|Values: Big Very small", "X M T 9 }", "cannot be read"),
        ("M|T|9|0|Values: NEW SITE", "X M T 9 }", "one value or several"),
        ("M|T|9|0|For the codes, see Appendix 4.", "X M T 9 }", "elsewhere"),
        ("M|T|1|0|For example: A - Add, D - Drop", "X M T 1 }", ""),
        ('M|T|3|0|If it is a shop, use the value "COM"', "X M T 3 }", "condition"),
        ("M|T|3|0|When new, value: NEW", "X M T 3 }", "only at times"),
        ("M|N|3|0|Maximum value: 100", "X M N 3 }", ""),
        ("M|T|1|0|Example values: A, B. Default value: A", "X M T 1 }", ""),
    ],
)
def test_values_are_taken_only_where_they_are_certain(draft, cells, expected, note):
    made = draft(table("A|M|N|1|0|", f"X|{cells}"))
    assert expected in code(made)
    assert note in notes_on(made, "X") if note else not notes_on(made, "X")


def test_lists_are_shared_along_a_run_and_found_in_tables_of_their_own(draft):
    made = draft(
        table("NEED_1|O|T|1|0|Values: A, B", "NEED_2|O|T|1|0|As above", "ROW|O|T|2|0|"),
        "## Appendix 1: Row codes",
        [["Code", "Meaning"], ["AA", "First"], ["BB", "Second"]],
    )
    assert code(made).endswith(
        'enum Need { A B } enum Row2 { AA "First" BB "Second" } '
        "record Row { NEED_1 O T 1 in Need NEED_2 O T 1 in Need ROW O T 2 in Row2 }"
    )


def test_a_table_is_followed_across_pages_and_split_rows(draft):
    made = draft(
        *record("S15", "KIND|M|T|1|0|Values: A - Add;"),
        "Page 1 of 3",
        table("|||||D - Drop", "PLOT||||0|Its number", "|C|N|6||", "LAST_READ_|O|D|8|0|"),
        "RT_S15_THING (continued)",
        table("DATE|||||", "Address|||||", "TOWN|O|T|5|0|"),
        [["COUNTY", "O", "T", "2", "0", ""], ["Total", "", "", "26", "", ""]],
        [["Ann", "Approved", "May"]],
    )
    assert code(made).endswith(
        'enum Kind { A "Add" D "Drop" } record S15 { TRANSACTION_TYPE M T 3 = "S15" '
        "KIND M T 1 in Kind PLOT C N 6 LAST_READ_DATE O D 8 TOWN O T 5 COUNTY O T 2 }"
    )
    assert 'this row is not read: "Address"' in notes_on(made, "S15")
    assert "the printed total is 26, but the lengths add up to 25" in notes_on(made, "S15")


def test_cells_of_several_lines_as_word_and_excel_paste_them(draft):
    made = draft(table('A|O|T|1|0|"Values:\nX - ""Ex""\nY - Why"', "B|O|T|1|0|Values:\nP\nQ"))
    assert 'enum A { X "Ex" Y "Why" } enum B { P Q }' in code(made)


@pytest.mark.parametrize(
    "lines",
    [
        "Values:\nS10|Site\nS20|Meter",
        "Values:\n\u2022|S10 - Site\n\u2022|S20 - Meter",
        "Values:\n|S10 - Site\n|S20 - Meter",
        "Values:\nS10 - Site\nS20 - Meter",
        "What it is.\n\nVALUES:\nS10 - Site\nS20 - Meter",
        "Values:\n\n'S10' - Site\n\n'S20' - Meter",
    ],
)
def test_the_lines_of_a_pasted_cell_are_neither_fields_nor_titles(draft, lines):
    made = draft(table(f"A|M|T|3|0|{lines}", "B|M|T|1|0|"))
    assert code(made).endswith('A { S10 "Site" S20 "Meter" } record Row { A M T 3 in A B M T 1 }')


@pytest.mark.parametrize(
    "row", ["Total length of record|||9||", "Record length|||9||", "|||9||", "Total: 9"]
)
def test_the_ways_to_print_a_total(draft, row):
    made = draft(table("A|M|T|1|0|", row))
    assert code(made).endswith("{ A M T 1 }")
    assert "the printed total is 9, but the lengths add up to 1" in notes_on(made, "Row")


@pytest.mark.parametrize(
    ("row", "note"),
    [
        ("LOST M T 3 0", 'not read: "LOST M T 3 0"'),
        ("Sub total|||1||", 'not read: "Sub total | 1"'),
        ("FIRST_", "may start its name"),
        ("\n## Another thing\n", "taken to carry on the last"),
    ],
)
def test_what_interrupts_a_table_is_pointed_out(draft, row, note):
    made = draft(table("A|M|T|1|0|", row, "B|M|T|1|0|"))
    assert code(made).endswith("{ A M T 1 B M T 1 }")
    assert note in " ".join(map(str, made.notes))


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Level 1|Level 2|Occurs;A00||1;S10||1-9;|S20|0-3;Z99||1", ""),
        ("Record|Parent|Frequency;A00||1;S10||1-9;S20|S10|0-3;Z99||1", ""),
        ("Level|Code|Record name|Occurs;1|A00|Top|1;1|S10|Site|1-9;2|S20|Dial|0-3;1|Z99|End|1", ""),
        ("Level|Transaction type|Occurs;0|A00|1;1|S10|1-9;2|S20|0-3;0|Z99|1", "as the header"),
        ("Level|Record|Occurs;1|A00|1;|S10|1-9;2|S20|0-3;1|Z99|1", "level is not printed"),
        ("Level|Record|Occurs|Notes;1|A00|1;1|S10|1-9;2|S20|0-3|Required if live;1|Z99|1", "live"),
        ("Level|Record|Occurs|Sender;1|A00|1;1|S10|1-9;2|S20|0-3;1|Z99|1", '"Sender"'),
    ],
)
def test_the_ways_to_print_levels(draft, text, note):
    parts = [part for name in ("A00", "S10", "S20", "Z99") for part in record(name)]
    made = draft(
        "Version 1", "Text fields are quoted.", [r.split("|") for r in text.split(";")], *parts
    )
    assert "layout { A00 1 S10 1..9 { S20 0..3 } Z99 1 }" in code(made)
    assert [note in each.text for each in made.notes] == [True] * bool(note)


def test_records_are_told_apart_however_they_are_titled(draft):
    made = draft(
        [["TRANSACTION_TYPE", "M", "T", "3", "0", "Value:A00"]],
        table("RT_S15_READ|||||", "TRANSACTION_TYPE|M|T|3|0|", "X|M|T|1|0|"),
        table('Record type|O|T|3|0|Always "100"'),
        *record("S16"),
        *record("S16"),
        *record("S16", "Y|M|T|1|0|"),
    )
    assert [(r.name, r.identifier, len(r.fields)) for r in made.records] == [
        ("A00", "A00", 1),
        ("S15", "S15", 2),
        ("R100", "100", 1),
        ("S16", "S16", 1),
        ("S16_2", "S16", 2),
    ]
    assert "taken from the table's title" in notes_on(made, "S15.TRANSACTION_TYPE")
    assert "flow" not in code(made) and "no table of levels" in made.notes[0].text


@pytest.mark.parametrize(
    ("cells", "expected", "note"),
    [
        ("1|O", "0..1", ""),
        ("0 to many|O", "0..*", ""),
        ("1 \u2013 20,000|Mandatory", "1..20000", ""),
        ("Up to15|M", "1..15", ""),
        ("Max 5|Optional", "0..5", ""),
        ("One or more|", "1..*", ""),
        ("1 per file|M", "1", ""),
        ("1..*|M", "1..*", ""),
        ("Unlimited|O", "0..*", ""),
        ("1000|M", "1..1000", "the most"),
        ("1 to 5|O", "0..5", "optional"),
        ("2|OM", "0..2", "fused"),
        ("9 to 2|M", "1..*", '"9 to 2"'),
        ("As agreed|M", "1..*", '"As agreed"'),
    ],
)
def test_occurrences(draft, cells, expected, note):
    made = draft(table(f"1|RT_S15_THING|{cells}", headings=LEVELS), *record("S15"))
    assert f"layout {{ S15 {expected} }}" in code(made)
    assert note in notes_on(made, "S15") if note else not notes_on(made, "S15")


def test_a_row_like_a_field_under_unknown_headings_is_pointed_out(draft):
    made = draft([["What", "Sort", "Room"], ["LOST", "T", "3"]], *record("S15"))
    assert str(made.notes[0]) == 'line 2: this row is not read: "LOST | T | 3"'


def test_one_table_may_hold_every_record(draft):
    rows = ["H|TYPE|M|T|1|Value: H", "H|DAY|M|D|8|", "D|TYPE|M|T|1|Value: D", "|N|O|N|2|"]
    made = draft(table(*rows, headings=["Record", "Field", "OPT", "DOM", "LNG", "Notes"]))
    assert code(made).endswith(
        "layout { any order { H 0..* D 0..* } } } "
        'record H { TYPE M T 1 = "H" DAY M D 8 } record D { TYPE M T 1 = "D" N O N 2 }'
    )


def test_the_flow_is_as_the_document_describes_it(draft):
    history = [["Version", "Date"], ["1.9", "May"], ["1.10 Approved", "June"]]
    prose = "Reads (.RDS) are pipe-delimited. All text fields are in double quotes."
    made = draft(prose, history, table("A|M|T|1|0|"))
    assert code(made).startswith('flow RDS version "1.10" { quote text separator "|" layout')


def test_deep_levels_and_records_that_are_only_named(draft):
    rows = ["1|HD_A00_HEADER|1|M", "1|RT_P01_THING|1 to 9|M", "2|C01|0 to 2|O", "3|D01|1|M"]
    rows += ["4|E01|0 to 3|O", "2|C02|0 to 2|O", "3|E01|1|M", "1|TR_Z99_TRAILER|1|M"]
    parts = [part for name in ("P01", "C01", "C02", "D01", "E01", "X01") for part in record(name)]
    made = draft("Contains 9 different Record Types", table(*rows, headings=LEVELS), *parts)
    layout = "layout { P01 1..9 { C01 0..2 { D01 1 { E01 0..3 } } C02 0..2 { E01 1 } } }"
    assert layout in code(made)
    notes = "\n".join(map(str, made.notes))
    assert 'line 4: A00: "HD_A00_HEADER" has no table of fields' in notes
    assert "C01 and C02 must come in this order" in notes
    assert "leaves out X01" in notes
    assert "counts 9 record types, but its layout has 7" in notes


@pytest.mark.parametrize(
    ("tables", "note"),
    [
        ([["1|S15|1 to 2|M"], ["1|S16|1 to 2|M"]], "2 tables of levels"),
        ([["1|S15|0 to 2|O", "1|S15|0 to 2|O"]], "ambiguous"),
        ([["1|X99|1 to 2|M", "2|S15|0 to 2|O"]], "there is no record X99"),
    ],
)
def test_a_layout_in_doubt_is_only_shown(draft, tables, note):
    levels = [part for rows in tables for part in ("## A flow", table(*rows, headings=LEVELS))]
    made = draft(*levels, *record("S15"), *record("S16"))
    assert code(made).startswith("record S15") and "#   flow DEMO" in made.text
    assert note in " ".join(map(str, made.notes))


def test_a_count_is_taken_only_if_it_leaves_out_the_header_and_trailer(draft):
    parts = [*PARTS[:-1], [*PARTS[-1][:2], ["RECORD_COUNT", "M", "N", "10", "0", "All lines."]]]
    made = draft(*parts)
    assert "= count" not in code(made) and "= count" in notes_on(made, "Z99.RECORD_COUNT")


@needs_posix
def test_a_documents_text_stays_text(cli, tmp_path):
    nasty = 'x" } record Evil { \\ \x1b[31m \u2028 \x85 \u202e # include "other.flow"'
    document, spec = tmp_path / "a\nrecord.txt", tmp_path / "a.flow"
    rows = f"{nasty}|{nasty}|T|3|0|{nasty}", f"B|O|T|1|0|Values: A - {nasty}; B - b"
    document.write_text(tabbed([f"## {nasty}", table(*rows)]), "utf-8")
    result = cli("import", document, "--out", spec)
    (flow,) = load(spec)
    assert [record.name for record in flow.records] == ["Row"]
    assert flow.enums[0].members[0].label.startswith('x" } record Evil { \\')
    assert (result.out + spec.read_text("utf-8")).replace("\n", "").isprintable()


@pytest.mark.parametrize("seed", range(60))
def test_any_jumble_of_rows_gives_a_tidy_draft_that_passes_lint(draft, seed):
    rng = random.Random(seed)
    rows = [row for part in PARTS for row in ([[part]] if isinstance(part, str) else part[:4])]
    rows += [["Code", "Meaning"], ["Version", "Date"], ["Total", "9"], [""]]
    cells = [cell for row in rows for cell in row] + ["", "*", '"', "key", "0", "None", "9" * 30]
    mangle = partial(map, lambda cell: rng.choice(cells) if rng.random() < 0.15 else cell)
    made = draft([*(list(mangle(rng.choice(rows))) for _ in range(30)), *PARTS[-1]])
    assert format_spec(made.text, "draft") == made.text
    assert made.records[-1].fields[-1].name.startswith("RECORD_COUNT")
