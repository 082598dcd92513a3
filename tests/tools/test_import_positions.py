"""What `import` makes of tables of positions and pictures."""

import os
import random
import re
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

import documents
from documents import code, notes_on, tabbed
from flowcodec_gen import compile_flow, load
from flowcodec_gen.language.formatting import format_spec
from flowcodec_tools.jobs.importing.job import draft_spec
from samples import ROOT


@pytest.fixture
def draft(tmp_path):
    def draft_of(*parts):
        """A part with a `|` is a table, whose rows end in `;;`."""
        parts = [[r.split("|") for r in p.split(";;")] if "|" in p else p for p in parts]
        path = tmp_path / "document.txt"
        path.write_text(tabbed(parts), "utf-8")
        return draft_spec(path, "demo")

    return draft_of


def fields(made):
    return re.findall(r"record \w+ \{ (.*?) \}", code(made))[-1]


def slips(made):
    return [str(note) for note in made.notes if note.is_slip]


def test_the_example_gives_a_spec_that_reads_a_file(cli, tmp_path):
    spec = tmp_path / "refunds.flow"
    result = cli("import", ROOT / "examples/documents/refunds.md", "--out", spec)
    assert result.code == 0
    assert "PAYEE: its figures disagree (printed at 19-34, length 18)" in result.out.split("\n")[-3]
    assert result.out.endswith("ending with 1 slip in the document's figures\n")
    assert cli("fmt", "--check", spec).code == 0
    lines = ["H240229", "R   12345000001250Example Ltd", "T000001"]
    file = compile_flow(load(spec)[0]).loads("".join(f"{line:40}\n" for line in lines))
    (refund,) = file.records
    assert (file.header.created, file.trailer.record_count) == (date(2024, 2, 29), 1)
    assert (refund.account, refund.amount) == ("12345", Decimal("12.50"))


@pytest.mark.parametrize(
    "table",
    [
        "Field|Position|Type;;Code|01-01|A;;Name|02-06|A;;Cost|07-09|N",
        "Pos.|Field name|Type;;1|Code|A;;2 \u2013 6|Name|A;;7 to 9|Cost|N",
        "Field|Start|End|Type;;Code|1|1|AN;;Name|2|6|A/N;;Cost|7|9|Numeric",
        "From|To|Name|Format;;1|1|Code|Alphanumeric;;2|6|Name|Alpha;;7|9|Cost|9",
        "Name|Position (from)|Position (to)|Type;;Code|1|1|X;;Name|2|6|X;;Cost|7|9|N",
        "Name|Position||Type;;|From|To|;;Code|1|1|X;;Name|2|6|X;;Cost|7|9|N",
        "Name|Offset|Width|Type;;Code|0|1|A;;Name|1|5|A;;Cost|6|3|N",
        "Name|Start|End|Type;;Code|0|1|A;;Name|1|6|A;;Cost|6|9|N;;Total||9|",
        "R1 position|Name|Type;;1|Code|A;;2-6|Name|A;;7-9|Cost|N",
        "Name|End|Type;;Code|1|A;;Name|6|A;;Cost|9|N",
        "Name|Start position|Picture;;Code|1|X;;Name|2|X(5);;Cost|7|999",
        "Name|PIC;;Code|PIC X.;;Name|PIC X(05).;;Cost|PIC 9(3).",
        "Field #|Field|Columns|Type;;1|Code|1|A;;2|Name|2-6|A;;3|Cost|7-9|N",
        "Field|Position|Size|Type|Description;;1|1|1|A|Code;;2|2|5|A|Name;;3|7|3|N|Cost",
        "Column|Type|Description;;1|A|Code;;2-6|A|Name;;7-9|N|Cost",
        "Bytes|Name|Type;;1-1|Code|A;;2-6|Name|A;;7-9|Cost|N",
        "Position|Format|Contents;;1|1 AN|Code;;2-6|5 AN|Name;;7-9|3 N|Cost",
        "Pos|Name|Start|Len|Type;;1|Code|1|1|A;;2|Name|2|5|A;;3|Cost|7|3|N",
    ],
)
def test_the_ways_to_print_positions(draft, table):
    made = draft(table)
    assert fields(made) == "CODE O T 1 at 1 NAME O T 5 at 2..6 COST O N 3 at 7..9"
    assert "fixed 9 " in code(made) and not slips(made)


def test_a_start_alone_runs_to_the_next_and_the_last_to_the_records_end(draft):
    table = "Field|Start;;A|1;;B|4"
    assert fields(draft("Each record is 10 characters long.", table)).endswith("T 7 at 4..10")
    assert "no column of types" in notes_on(draft(table), "Row")
    assert "nothing tells where it ends" in notes_on(draft(table), "Row.B")


@pytest.mark.parametrize(
    ("prose", "expected", "note"),
    [
        ("The file has fixed-width lines.", "A O T 2 at 1..2 B O T 3 at 3..5", "fixed-width"),
        ("The file is comma separated.", "A O T 2 B O T 3", "in quotes"),
        ("The file is sent daily.", "A O T 2 B O T 3", "or else add `fixed`"),
    ],
)
def test_a_length_alone_is_a_width_only_if_the_document_says_so(draft, prose, expected, note):
    made = draft(prose, "Field|Length;;A|2;;B|3")
    assert fields(made) == expected and note in " ".join(map(str, made.notes))


@pytest.mark.parametrize("heading", ["#", "Field no.", "Position", "Column"])
def test_the_numbers_of_fields_are_no_positions(draft, heading):
    made = draft(f"{heading}|Name|Type|Length;;1|A|A|1;;2|B|N|8;;3|C|A|20")
    assert fields(made) == "A O T 1 B O N 8 C O T 20" and "fixed" not in code(made)


@pytest.mark.parametrize(
    ("cells", "expected", "note"),
    [
        ("10|9(8)V99|", "N 10 2 at 2..11 implied", ""),
        ("10|$$$$$$$$cc|", "N 10 2 at 2..11 implied", ""),
        ("6|9(3).99|", "N 6 2 at 2..7", ""),
        ("4|NNNN|", "N 4 at 2..5", ""),
        ("4|ZZZ9|", 'N 4 at 2..5 fill " "', ""),
        ("4|9(3)-|", "N 4 at 2..5 signed trailing", ""),
        ("9|S9(7)V9(2)|", "N 9 2 at 2..10 implied signed", "overpunched"),
        ("10|S9(7)V9(2)|", "N 10 2 at 2..11 implied signed plus", "before the digits"),
        ("4|S9(7) COMP-3|", "T 4 at 2..5", "packed"),
        ("7|N|Two implied decimals.", "N 7 2 at 2..8 implied", ""),
        ("7|N|Has 3 decimal places.", "N 7 3 at 2..8 implied", "whether its point is written"),
        ("7|N|In cents.", "N 7 at 2..8", "may have decimals"),
        ("6|YYMMDD|", 'D 6 at 2..7 as "YYMMDD" from 2000', "century"),
        ("6|9(6)|Day paid (DDMMYY)", 'D 6 at 2..7 as "DDMMYY" from 2000', "century"),
        ("8|Date|ccyymmdd", "D 8 at 2..9", ""),
        ("8|Date|", "D 8 at 2..9", "YYYYMMDD stands in"),
        ("6|Date|", "T 6 at 2..7", "needs its format"),
        ("10|X(10)|As DD/MM/YYYY", 'D 10 at 2..11 as "DD/MM/YYYY"', ""),
        ("4|HHMM|", 'M 4 at 2..5 as "HHMM"', ""),
        ("4|MMDD|", "T 4 at 2..5", "no whole date"),
        ("5|AN|Right justified, zero filled.", 'T 5 at 2..6 right fill "0"', ""),
        ("5|AN|Zero filled.", 'T 5 at 2..6 right fill "0"', "which side"),
        ("5|N|Padded with leading spaces.", 'N 5 at 2..6 fill " "', ""),
        ("5|Numeric, left justified|", "N 5 at 2..6 left", ""),
        ("5|N|Zero filled. If unknown, space filled.", "N 5 at 2..6", ""),
        ("5|AN|If there is none, zero fill.", "T 5 at 2..6", ""),
        ("4|QQRR|", "T 4 at 2..5", '"QQRR"'),
    ],
)
def test_pictures_and_prose_give_a_spelling(draft, cells, expected, note):
    made = draft(f"Name|Start|Length|Format|Notes;;A|1|1|X|;;X|2|{cells}")
    assert fields(made) == f"A O T 1 at 1 X O {expected}" and not slips(made)
    assert note in notes_on(made, "Row.X") if note else not notes_on(made, "Row.X")


def test_a_delimited_field_has_pictures_too(draft):
    rows = "A|9(4)V99|;;B|9(3).99|;;C|N 4|With leading zeros;;D|D 6|DDMMYY"
    made = draft("Fields are separated by commas.", f"Name|Format|Notes;;{rows}")
    expected = 'A O N 6 2 implied B O N 5 2 C O N 4 padded D O D 6 as "DDMMYY" from 2000'
    assert fields(made) == expected


def test_a_fill_may_be_in_columns_in_a_legend_or_in_the_prose(draft):
    made = draft(
        "Text fields are left justified. Numeric fields are space filled. Dates are DDMMYYYY.",
        "Type|Meaning;;K|A key, right justified",
        "Name|Pos|Type|Justify|Fill;;A|1-3|A|R|0;;B|4-6|N|R|Zero;;C|7-9|N||;;D|10-17|D||;;E|18-19|K||",
    )
    assert fields(made) == (
        'A O T 3 at 1..3 right fill "0" B O N 3 at 4..6 C O N 3 at 7..9 fill " " '
        'D O D 8 at 10..17 as "DDMMYYYY" E O T 2 at 18..19 right'
    )


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("Size|N|'094'|Y", 'SIZE M N 3 at 2..4 = "094"'),
        ("Size|N|Always 094|Y", 'SIZE M N 3 at 2..4 = "094"'),
        ("Size|N|999|Yes", 'SIZE M N 3 at 2..4 = "999"'),
        ("Size|A|'S' or 'M'|R", "SIZE M T 3 at 2..4 in Size"),
        ("Size|A|Blank|N", "SIZE O T 3 at 2..4"),
        ("Filler|A|Spaces|Y", "reserved 3 at 2..4"),
        ("Reserved for future use|N|Zeros|", 'reserved 3 at 2..4 fill "0"'),
        ("Filler|A|'9-9'|Y", 'FILLER M T 3 at 2..4 = "9-9"'),
    ],
)
def test_constants_and_fillers(draft, cells, expected):
    made = draft(f"Position|Name|Type|Contents|Required;;1|Record type|N|9|Y;;2-4|{cells}")
    assert fields(made) == f'RECORD_TYPE M N 1 at 1 = "9" {expected}'


@pytest.mark.parametrize(
    ("rows", "expected", "slip"),
    [
        ("1-2|2;;3-6|9;;7-8|2", "1..2 3..6 7..8", "printed at 3-6, length 9); 3..6 is taken"),
        ("1-2|2;;3-9|4;;7-8|2", "1..2 3..6 7..8", "printed at 3-9, length 4); 3..6 is taken"),
        ("1-2|2;;2-6|4;;7-8|2", "1..2 3..6 7..8", "the field before it ends at 2); 3..6"),
        ("1-2|2;;13-16|4;;7-8|2", "1..2 3..6 7..8", "the field before it ends at 2); 3..6"),
        ("1|2;;3|5;;7|2", "1..2 3..6 7..8", "length 5, the next starts at 7); 3..6"),
        ("1-2|2;;5-6|2;;7-8|2", "1..2 3..4 5..6 7..8", "no row has 3..4"),
        ("1-6|6;;1-4|4;;7-8|2", "1..6 7..8", '"F1": it lies within the fields before it'),
    ],
)
def test_figures_that_disagree_are_settled_and_listed(draft, rows, expected, slip):
    table = ";;".join(f"F{n}|{row}|A" for n, row in enumerate(rows.split(";;")))
    made = draft(f"Name|Position|Length|Type;;{table}")
    assert " ".join(re.findall(r"at (\S+)", fields(made))) == expected
    (only,) = slips(made)
    assert only.startswith("line 3: ") and slip in only


def test_a_picture_and_a_record_of_the_wrong_length_are_slips(draft):
    made = draft("Record length: 8", "Name|Position|Picture;;A|1-4|X(5);;B|5-6|99")
    assert '"X(5)" makes 5); 1..4 is taken' in slips(made)[1]
    assert "records have 8 characters, but the lengths add up to 6" in slips(made)[0]


def test_records_that_share_an_identifier_are_all_drafted(draft):
    def record(title, kind, second="Note|2-3|"):
        return f"## {title}", f"Name|Position|Value;;Record type|1|'{kind}';;{second}"

    made = draft(
        *record("Cheque entry record", 6),
        *record("Card entry record", 6),
        *record("Remark", 7, "Sort|2-3|'01'"),
        *record("Return", 7, "Sort|2-3|'99'"),
    )
    assert [r.name for r in made.records] == ["ChequeEntry", "CardEntry", "Remark", "Return"]
    assert "layout { any order { ChequeEntry 0..* Remark 0..* Return 0..* } }" in code(made)
    notes = " ".join(map(str, made.notes))
    assert "no constant tells ChequeEntry from CardEntry" in notes and "stands in" in notes


def test_one_table_holds_records_whose_identifier_is_not_first(draft):
    rows = "Site|||;;Key|1-2|A|;;Record type|3|A|S;;Meter|||;;Id|1-2|A|;;Record type|3|A|M"
    made = draft(f"Name|Position|Type|Value;;{rows}")
    assert [(r.name, r.identifier) for r in made.records] == [("Site", "S"), ("Meter", "M")]


@pytest.mark.parametrize(("heading", "first", "at"), [("Pos", "3-5", " at 1..2"), ("#", "2", "")])
def test_an_identifier_that_only_the_title_gives(draft, heading, first, at):
    made = draft("## Visit (record type 10)", f"{heading}|Name|Type;;{first}|A|text 3")
    assert fields(made).startswith(f'RECORD_TYPE M T 2{at} = "10" A O T 3')
    assert "taken from the title" in notes_on(made, "Visit.RECORD_TYPE")


@pytest.mark.parametrize("joint", ["   ", " | "])
def test_a_narrow_table_in_plain_text(tmp_path, joint):
    rows = [("Field name", "Position", "Type"), ("A", "1-2", "AN"), ("B", "3-5", "N")]
    (tmp_path / "a.txt").write_text("\n".join(map(joint.join, rows)))
    assert fields(draft_spec(tmp_path / "a.txt", "a")) == "A O T 2 at 1..2 B O N 3 at 3..5"


@pytest.mark.parametrize("kind", ["word", "workbook", "pdf", "pdf_by_lines", "html"])
def test_every_kind_of_document_has_positions(tmp_path, kind):
    rows = [["Field", "Start", "End", "Picture"], ["A", "1", "2", "XX"], ["B", "3", "5", "9V99"]]
    getattr(documents, kind)(tmp_path / "document", [rows])
    made = draft_spec(tmp_path / "document", "a")
    assert fields(made) == "A O T 2 at 1..2 B O N 3 2 at 3..5 implied"


def test_other_tables_are_no_fields_unless_they_look_so(draft):
    made = draft(
        "Name|Position|Date;;Author|Analyst|May",
        "Name|Position|Type;;A|1-2|A",
        "The sorts:",
        "Sort|Meaning|Since;;X|Old|N",
        "What|Sort|Where;;Lost|Old|1-4",
    )
    assert fields(made) == "A O T 2 at 1..2"
    assert 'not read: "Lost | Old | 1-4"' in str(made.notes[0])


def test_a_refusal_says_what_was_looked_for_and_how_to_paste_a_table(cli, tmp_path):
    document = tmp_path / "a.txt"
    document.write_text("What\tWhere\nCost\t1-4\n")
    result = cli("import", document, "--out", tmp_path / "a.flow")
    assert result.code == 2
    assert '(line 1) starts with "What | Where"' in result.err and "Paste the table" in result.err
    headings = re.findall('"(.*?)"', result.err)[-1]
    document.write_text(f"{headings}\nCost | 1-4 | 4 | N | In all\n")
    assert fields(draft_spec(document, "a")) == "COST O N 4 at 1..4"


@pytest.mark.parametrize("seed", range(40))
def test_any_jumble_of_positions_gives_a_tidy_draft_that_passes_lint(draft, seed):
    pick = random.Random(seed).choice
    columns = [
        ["Record type", "Filler", "A", "Due date", "", "Record count"],
        ["0", "1", "1-1", "2-7", "8-9", "9-2", "10", "", "999999", "x"],
        ["1", "2", "6", "0", "", "9,2", "300"],
        ["N", "X(2)", "S9V9", "+9.9", "V99", "YYMMDD", "D", "b", "", "9(200)", "Z9-", "X(0)"],
        ["", "'1'", "0", "Blank", "'1' '2'", "Left justified, zero filled", "Values: -1 to 5"],
    ]
    rows = ";;".join("|".join(map(pick, columns)) for _ in range(12))
    made = draft(f"Name|Position|Length|Picture|Contents;;{rows};;Last|20-21|2|XX|")
    assert format_spec(made.text, "draft") == made.text
    assert made.records


@pytest.fixture(scope="module")
def nacha():
    folder = os.environ.get("FLOWCODEC_PUBLIC_FILES")
    if not folder:
        pytest.skip("FLOWCODEC_PUBLIC_FILES does not name the folder of other people's files")
    return Path(folder, "nacha"), draft_spec(
        Path(folder, "nacha/document/file-structure.md"), "ach"
    )


def test_the_public_nacha_document_gives_every_record_and_its_slips(nacha):
    folder, made = nacha
    lines = (folder / "document/file-structure.md").read_text("utf-8").split("\n")
    assert len(made.records) == sum("| Position |" in line for line in lines)
    assert "fixed 94" in code(made)
    rows = (re.search(r"\| (\d+)-(\d+) \| (\d+) *\|", line) for line in lines)
    wrong = {n for n, r in enumerate(rows, 1) if r and int(r[2]) - int(r[1]) + 1 != int(r[3])}
    assert wrong and {f"line {n}" for n in wrong} <= {n.place for n in made.notes if n.is_slip}


def test_the_public_nacha_draft_reads_files_once_it_is_settled(nacha, tmp_path):
    folder, made = nacha
    entries = {
        "ACK": "AckEntryDetail",
        "ARC": "ArcAccountsReceivableDetail",
        "BOC": "BocBackOfficeConversationDetail",
        "CCD": "CcdCorporateCreditDebitDetail",
        "CIE": "CieEntryDetail",
        "CTX": "CtxEntryDetail",
        "POP": "PopPointPurchaseDetail",
        "PPD": "PrearrangedPaymentDepositDetail",
        "RCK": "RckRepresentedCheckDetail",
        "TEL": "TelTelephoneInitiatedEntry",
        "TRC": "TrcTrcTruncatedEntries",
        "WEB": "WebDetail",
    }
    batch, text = "BatchHeaderSecsExceptIat", made.text
    slots = " ".join(f"{name} 0..* {{ AckAddenda 0..* }}" for name in entries.values())
    flow = f"""flow ACH version "1" {{
        fixed 94  trim allowed  newline LF or none  block 10 fill "9"
        layout {{
            FileHeader 1
            {batch} 1..* {{ any order {{ {slots} }} CompanyBatchControl 1 }}
            FileControl 1
        }}
    }}"""
    text = re.sub(r"(?ms)^flow .*?^}", flow, text)
    for kind, name in entries.items():
        when = f'when {batch}.STANDARD_ENTRY_CLASS_CODE = "{kind}"'
        text = text.replace(f"record {name} {{", f"record {name} {when} {{")
    # Files are looser than the document: these hold spaces, and the last may be empty.
    text = re.sub(r"(COMPANY_IDENTIFICATION|IMMEDIATE_ORIGIN)( +M) N", r"\1\2 T", text)
    text = re.sub(r"(INDIVIDUAL_IDENTIFICATION_NUMBER +)M", r"\1O", text)
    (tmp_path / "ach.flow").write_text(text, "utf-8")
    codec = compile_flow(load(tmp_path / "ach.flow")[0])
    for name in ("ppd-mixedDebitCredit", "ccd-debit", "arc-debit", "ctx-debit", "pop-debit"):
        file = codec.read(folder / f"files/example-{name}.ach")
        totals = file.trailer.total_debit_entry_dollar_amount_in_file
        totals += file.trailer.total_credit_entry_dollar_amount_in_file
        assert sum(getattr(record, "amount", 0) for record in file.records) == totals > 0


@pytest.mark.parametrize("separator", [",", ";"])
def test_a_table_is_read_from_csv(tmp_path, separator):
    rows = [
        "Field name|Start|End|Length|Type|Notes",
        'Postcode|1|7|7|Alphanumeric|"Outward part,\nthen inward"',
        'Building|8|11|5|Numeric|"Zero filled, right justified"',
    ]
    (tmp_path / "paf.csv").write_text("\n".join(rows).replace("|", separator))
    made = draft_spec(tmp_path / "paf.csv", "demo")
    assert fields(made) == "POSTCODE O T 7 at 1..7 BUILDING O N 4 at 8..11"
    assert [slip.partition(":")[0] for slip in slips(made)] == ["line 4"]


@pytest.mark.parametrize(
    "words", ["Constant 'Z'", "Constant Z", "Constant value 'Z'", 'Constant: "Z"']
)
def test_an_identifier_may_be_called_a_constant(draft, words):
    made = draft(
        f"Field name|Position|Format|Description;;Logical Record Type ID|1|X|{words}"
        ";;Load|2-4|X(3)|Constant LOAD on the line is assumed"
    )
    assert fields(made) == 'LOGICAL_RECORD_TYPE_ID M T 1 at 1 = "Z" LOAD O T 3 at 2..4'
