import datetime
import re
import zipfile

import pytest
import xlsxwriter
from openpyxl.utils.datetime import MAC_EPOCH

from flowcodec_tools.tables.readers import workbook as xlsx
from gasflows import smu
from samples import clean, clean_path
from sheets import NESTED_FILE, edit, nested, rewrite, workbook

SET = ["--set", "ORIGINATOR_ID=SOG", "--set", "generation_number=4"]
S03 = ["MPRN", "DCC_SERVICE_FLAG", "DCC_SERVICE_FLAG_EFD"]
ROW = ["1045820366", "A", "20160310"]
LINE = '"S03",1045820366,"A",20160310'

VALUES = """
flow V version "1" { layout { R 0..* } }
enum Flag { A "Active"  03 "Third" }
record R {
    KEY     M N 1
    TEXT    O T 20
    DIGITS  O N 12   digits
    WHOLE   O N 18   signed
    RATE    O N 12 6 signed
    DAY     O D 8
    AT      O M 6
    STAMP   O M 12
    FLAG    O T 2    in Flag
}
"""
FIELDS = re.findall(r"^    ([A-Z]+) +[MO] ", VALUES, re.MULTILINE)


@pytest.fixture
def build(cli, tmp_path):
    """Builds an SMU; gives the result, and the detail lines if a file was written."""

    def run(source, *more):
        if isinstance(source, dict):
            source = workbook(tmp_path / "in.xlsx", source)
        elif isinstance(source, str | bytes):
            data, source = source, tmp_path / "in.csv"
            source.write_bytes(data.encode() if isinstance(data, str) else data)
        out = tmp_path / "out"
        result = cli("build", "smu", source, "--out", f"{out}/", "--force", *SET, *more)
        if result.code:
            return result, None
        return result, (out / "SOG02.PN000004.SMU").read_text().splitlines()[1:-1]

    return run


@pytest.fixture
def read_as(cli, tmp_path):
    """Builds one field from some cells; gives what is said, and the texts that are written."""
    spec, out = tmp_path / "v.flow", tmp_path / "out.txt"
    spec.write_text(VALUES)

    def run(field, cells, *more, change=None):
        rows = [["KEY", field], *([1, cell] for cell in cells)]
        source = workbook(tmp_path / "in.xlsx", {"R": rows}, change)
        result = cli("build", spec, source, "--out", out, "--force", *more)
        lines = [] if result.code else out.read_text().splitlines()
        return result.out, [line.split(",")[FIELDS.index(field)] for line in lines]

    return run


SEEN = {
    "TEXT": [
        ((412, "00000"), "00412"),
        (412, "412"),
        ((1.5, "0.00"), "1.50"),
        ("#N/A ", "#N/A "),
        (123456789012345, "123456789012345"),
        ((12345, "[<=9999]0000;000000"), "012345"),
        ((123, "[<=9999]0000;000000"), "0123"),
        ((123, "[<10]00;[<1000]0000;000000"), "0123"),
        ((0, "000000;-000000;0"), "0"),
        ((-5, "000;(000)"), "(005)"),
        ((-5, "[Blue]000"), "-005"),
        ((412, '"M;"0000'), "M;0412"),
        ((10203, "00\\-00\\-00"), "01-02-03"),
        ((1632960001, "00000\\ 000000"), "01632 960001"),
        ((0.5, "#.00"), ".50"),
        ((7, "000;@"), "007"),
        (("412", '"00"@'), "00412"),
        (("412", "0;-0;0;_-@_-"), "412"),
    ],
    "DIGITS": [
        *(
            ((1632960001, shown), "01632960001")
            for shown in ("00000000000", "0##########", '"0"#', "\\0General", '"0"0000000000')
        ),
        ((1632960001, "0#########"), "1632960001"),
        ((1632960001, "00000\\ 000000"), "01632960001"),
        (" 007 ", "007"),
    ],
    "WHOLE": [
        ("1045820366", "1045820366"),
        ((1045820366, "0.00E+00"), "1045820366"),
        ((12500, "#,##0"), "12500"),
        ((7, "000"), "7"),
        ("12.0", "12"),
        ("1,045,820,366", "1045820366"),
        ("123456789012345678", "123456789012345678"),
        (-3, "-3"),
        ((-3, "0;(0)"), "-3"),
        ((-3, "0;[Red]0"), "-3"),
        ((0, '_-* #,##0_-;-* #,##0_-;_-* "-"_-;_-@_-'), "0"),
        ((0, '0" m3"'), "0"),
        ((5, '0"%"'), "5"),
        ((999, '[>=1000]0,"k";0'), "999"),
    ],
    "RATE": [
        (0.1 + 0.2, "0.3"),
        (1.0226400000000002, "1.02264"),
        ((1.5, "0.000"), "1.500"),
        ((1.5, "0.000000000"), "1.500000"),
        ((1.23456, "0.00"), "1.23456"),
        ((2.5, '"£"#,##0.00'), "2.50"),
        ((-2.5, "0.0;-0.000"), "-2.500"),
        ("1.0226400000000002", "1.02264"),
        ("0,30000000000000004", "0.3"),
        (1e-06, "0.000001"),
        ("1,02264", "1.02264"),
        ("0,125", "0.125"),
        ("1.234,5", "1234.5"),
        ("1\u00a0234,5", "1234.5"),
        ("1,234.5", "1234.5"),
    ],
    "DAY": [
        (datetime.date(2019, 10, 1), "20191001"),
        ((datetime.datetime(2019, 10, 1, 13, 5), "dd/mm/yyyy"), "20191001"),
        (20191001, "20191001"),
        ((20191001, "dd/mm/yyyy"), "20191001"),
        ("2019-10-01", "20191001"),
        ("2019/10/1", "20191001"),
        ("1 Oct 2019", "20191001"),
        ("2019-10-01 00:00:00", "20191001"),
    ],
    "AT": [
        (datetime.time(9, 15, 7), "091507"),
        (datetime.time(0, 0), "000000"),
        (0.385497685185185, "091507"),
        ((930, "000000"), "000930"),
        ((930, "00\\:00"), "093000"),
        ((0.385416666666667, "[h]:mm:ss"), "091500"),
        (91507, "091507"),
        ("9:15", "091500"),
        ("12:05:09 am", "000509"),
    ],
    "STAMP": [
        (datetime.datetime(2019, 10, 1, 9, 15), "201910010915"),
        ("2019-10-01T09:15", "201910010915"),
        (201910010915, "201910010915"),
    ],
    "FLAG": [("active", "A"), ("a", "A"), (3, "03"), (" A", "A"), ((1, '[=1]"A";00'), "A")],
}


@pytest.mark.parametrize("field", SEEN)
def test_a_cell_is_read_as_the_person_saw_it(read_as, field):
    cells, texts = zip(*SEEN[field], strict=True)
    said, written = read_as(field, cells)
    assert written == list(texts), said


REFUSED = {
    "TEXT": [
        ("#N/A", "the spreadsheet error #N/A"),
        ("=1+1", "has not been calculated"),
        (True, "TRUE or FALSE"),
        (datetime.date(2019, 2, 1), "made a date or time by the spreadsheet"),
        ((412, "*0#"), 'shows as other text, by "*0#"'),
        ((412, "[>999]0;[<5]0"), 'by "[>999]0;[<5]0"'),
        ((-5, "[<=9999]0000;000000"), "shows as other text"),
        ((12000, "0.00E+00"), "shows as other text"),
        ((0.5, "# ?/?"), "shows as other text"),
        ((0, "0;-0;;@"), "shows as other text"),
        (("x", ";;;"), 'its format, ";;;", hides'),
        ((1.25, "0.0"), "its format shows as other text"),
        (1234567890123456, "over 15 digits"),
    ],
    "WHOLE": [
        ((1045820000, "0.00E+00"), "last digits seem lost"),
        ("1.04582E+09", "exponent"),
        ("12,000", "decimals or thousands"),
        ("12.000", "decimals or thousands"),
        (1.5, "not a whole number"),
        ((1500, '[>=1000]0,"k";0'), "in thousands"),
        ((12, '0"000"'), "shows as other text"),
        ((1234, '0"."00'), "shows as other text"),
        ((-5, "0;0"), "shows as other text"),
        ((5, "-0;0"), "shows as other text"),
        ((5, ";;;"), "shows as other text"),
        ((0, '0;-0;"unknown"'), "shows as other text"),
    ],
    "RATE": [
        ((0.05, "0%"), "percentage"),
        ((1500, "#,##0,"), "in thousands"),
        (1.2345678, "never rounded"),
        ("0.3333333333333333", "never rounded"),
        ("1.00000000000000001", "never rounded"),
        ("1,234", "--decimal-mark"),
        ("n/a", "not a plain number"),
    ],
    "DAY": [
        ("01/10/2019", "--dates dmy"),
        (43739, "count of days"),
        (datetime.datetime(2019, 10, 1, 13, 5), "time of day too"),
        ((0, "dd/mm/yyyy"), "no date"),
        ((60, "dd/mm/yyyy"), "no real day"),
        ("30 Feb 2019", "not a real date"),
    ],
    "AT": [
        ((111507, "hh:mm:ss"), "holds a date too"),
        (0.1234, "not a real time"),
        ((1.5, "[h]:mm"), "is a duration"),
        ((0.5 + 0.4 / 86400, "hh:mm:ss.0"), "fraction of a second"),
    ],
    "STAMP": [(datetime.datetime(2019, 10, 1, 9, 15, 7), "has seconds")],
    "FLAG": [("Idle", "not one of A or 03")],
}


@pytest.mark.parametrize("field", REFUSED)
def test_every_doubtful_cell_is_a_fault_with_its_sheet_cell_and_cause(read_as, field):
    cells, causes = zip(*REFUSED[field], strict=True)
    said, written = read_as(field, cells)
    errors = [line for line in said.splitlines() if line.startswith("  error")]
    assert (written, len(errors)) == ([], len(causes)), said
    for row, (error, cause) in enumerate(zip(errors, causes, strict=True), 2):
        assert f"sheet R, cell B{row}: {field}" in error
        assert cause in error


def test_a_mark_that_may_be_for_thousands_is_settled_by_the_table_or_an_option(read_as):
    assert read_as("RATE", ["1,250", "2,5"])[1] == ["1.250", "2.5"]
    assert read_as("RATE", ["1.250"])[1] == ["1.250"]
    assert "cell B2" in read_as("RATE", ["1.250", "2,5"])[0]
    assert read_as("RATE", ["1,250", "1.250"], "--decimal-mark", ",")[1] == ["1.250", "1250"]
    assert "not written with the mark" in read_as("RATE", ["1,5"], "--decimal-mark", ".")[0]


def test_day_first_dates_and_the_1904_calendar(read_as):
    assert read_as("DAY", ["01/10/2019", "1.2.2019"], "--dates", "dmy")[1] == [
        "20191001",
        "20190201",
    ]
    old_mac = read_as("DAY", [(42277, "d/m/yy")], change=lambda b: setattr(b, "epoch", MAC_EPOCH))
    assert old_mac[1] == ["20191001"]


def test_a_number_in_a_text_field_is_warned_of_once(read_as):
    said, _ = read_as("TEXT", [412, 413])
    assert "cell B2: TEXT is stored as a number, so any leading zeros are lost (and 1 more" in said


def test_separators_of_thousands_are_left_out_of_text_with_a_warning(read_as):
    said, written = read_as("TEXT", [(12500, "#,##0")])
    assert (written, 'without the separators of its format "#,##0"' in said) == (["12500"], True)


def test_a_formula_gives_its_result_unless_that_is_a_placeholder(build, tmp_path):
    def made(result):
        with xlsxwriter.Workbook(tmp_path / "f.xlsx") as book:
            sheet = book.add_worksheet("S03")
            sheet.write_row(0, 0, S03)
            sheet.write_formula(1, 0, "=1+1", None, result)
        return tmp_path / "f.xlsx"

    assert build(made(2))[1] == ['"S03",2,"",']
    assert "cell A2: MPRN is a formula that has not been calculated" in build(made(0))[0].out


def test_columns_match_in_any_order_and_case_under_a_title(build):
    rows = [["Flags for March"], [], [None, "dcc service flag efd", "mprn *", "Dcc-Service-Flag"]]
    result, lines = build(
        {"Notes": [["Ask Sam"]], "March": [*rows, [], [None, 20160310, ROW[0], "A"]]}
    )
    assert lines == [LINE]
    assert "sheet March, row 1: passed over as a title" in result.out
    assert "sheet Notes: passed over" in result.out
    assert "sheet March: 1 row read as S03" in result.out


@pytest.mark.parametrize(
    "data",
    [
        "MPRN;DCC_SERVICE_FLAG;DCC_SERVICE_FLAG_EFD\r\n1045820366;A;20160310\r\n;;\r\n",
        "sep=;\nMPRN;DCC_SERVICE_FLAG;DCC_SERVICE_FLAG_EFD\n1045820366;A;20160310",
        "\ufeffMPRN, DCC_SERVICE_FLAG, DCC_SERVICE_FLAG_EFD\r1045820366, A, 20160310\r",
        "MPRN\tDCC_SERVICE_FLAG\tDCC_SERVICE_FLAG_EFD\n1045820366\tA\t20160310\n".encode("utf-16"),
        b'Caf\xe9\n"MPRN","DCC_SERVICE_FLAG","DCC_SERVICE_FLAG_EFD",\n1045820366,A,20160310,\n',
        'MPRN,DCC_SERVICE_FLAG,DCC_SERVICE_FLAG_EFD\n="1045820366",A,"=""20160310"""\n',
        '\n{"record": "s03", "MPRN": 1045820366, "dcc_service_flag": "A", '
        '"dcc_service_flag_efd": "2016-03-10"}',
    ],
)
def test_text_is_read_however_it_was_saved(build, data):
    result, lines = build(data)
    assert lines == [LINE], result.out


def test_standard_input_will_do(cli, tmp_path):
    data = f"{','.join(S03)}\n{','.join(ROW)}\n".encode()
    assert cli("build", "smu", "-", "--out", tmp_path, *SET, stdin=data).code == 0
    assert LINE in (tmp_path / "SOG02.PN000004.SMU").read_text()


def test_the_files_of_one_record_are_joined_in_the_order_of_their_numbers(build, tmp_path):
    (tmp_path / "in").mkdir()
    for name, mprn in {"S03": 1, "S03 (2)": 2, "S03 (10)": 10}.items():
        (tmp_path / "in" / f"{name}.csv").write_text(f"MPRN\n{mprn}\n")
    assert [line.split(",")[1] for line in build(tmp_path / "in")[1]] == ["1", "2", "10"]


def test_a_name_that_is_live_only_by_default_is_said_to_be(build):
    assert "USAGE=P and PROCESSING=N by default" in build({"S03": [S03, ROW]})[0].out
    assert "USAGE" not in build({"S03": [S03, ROW]}, "--set", "USAGE=P")[0].out


def test_a_long_sheet_loses_no_row_between_the_pieces_that_are_read(build, monkeypatch):
    monkeypatch.setattr(xlsx, "_CHUNK", 37)
    lines = build({"S03": [S03, *([mprn, "A"] for mprn in range(200))]})[1]
    assert lines == [f'"S03",{mprn},"A",' for mprn in range(200)]


def test_one_table_may_mix_records_that_it_names(build):
    data = "RECORD_IDENTIFIER,MPRN,MAM_ID,DCC_SERVICE_FLAG\nS03,1,,A\nS01,2,ECS,\nS03,3,,\n"
    assert build(data)[1] == ['"S03",1,"A",', '"S01",2,"ECS",,"","",,""', '"S03",3,"",']
    assert (
        'cell C2: "MAM_ID" is no field of S03 but of S01'
        in build(data.replace("1,,A", "1,X,A"))[0].out
    )


def test_a_row_that_names_its_record_outranks_its_sheet(build):
    assert build({"S01": [["record", "MPRN"], ["S03", 1]]})[1] == ['"S03",1,"",']


def test_a_table_that_fits_two_records_is_never_guessed(build):
    sheets = {"Sheet1": [["MPRN", "MAM_ID"], [1, "ECS"]]}
    assert "fit S01 and S02 alike" in build(sheets)[0].out
    assert build(sheets, "--record", "s01")[1] == ['"S01",1,"ECS",,"","",,""']
    assert build({"S02 in May": sheets["Sheet1"]})[1][0].startswith('"S02"')


def test_a_column_that_may_be_a_misnamed_field_is_a_fault_and_a_spare_one_a_warning(build):
    misnamed = {"S03": [["MPRN", "DCC_SERVCE_FLAG"], [1, "A"]]}
    said = build(misnamed)[0].out
    assert 'cell B1: "DCC_SERVCE_FLAG" is no field of S03; did you mean DCC_SERVICE_FLAG?' in said
    assert build(misnamed, "--ignore", "dcc servce flag")[1] == ['"S03",1,"",']
    result, lines = build({"S03": [[*S03, "Notes"], [*ROW, "rang twice"]]})
    assert lines == [LINE]
    assert '"Notes" is no field of S03, and is passed over' in result.out


def hide(book):
    book["S03"].sheet_state = "hidden"


@pytest.mark.parametrize(
    ("source", "change", "fault"),
    [
        ({"S03": [S03[1:], ROW[1:], ROW[1:]]}, None, "row 1: there is no column MPRN"),
        ({"S03": [[*S03, "mprn"], [*ROW, 1]]}, None, 'cell D1: "mprn" is there twice'),
        ({"S03": [S03, [*ROW, None, 1]]}, None, "cell E2: column E has a value, but no heading"),
        ({"S03": [ROW]}, None, "no row near the top has the field names of S03"),
        ({"S03": [S03, ROW, S03]}, None, "row 3: the headings are repeated"),
        (
            {"S03": [S03, ROW], "Old": [S03, ROW]},
            None,
            "sheet Old: it holds S03, as does sheet S03",
        ),
        ({"S01": [], "S03": [S03, ROW]}, hide, "sheet S03: it has records, but is hidden"),
        ({"S03": [S03, ROW, ROW]}, lambda b: b["S03"].merge_cells("A2:A3"), "to A3 are merged"),
        ({"A00": [["CREATION_DATE"], [20200101], [20200102]]}, None, "row 3: a file has one A00"),
        ({"Sheet": []}, None, "no records of SMU are in sight"),
        ({"Mix": [["MPRN", "MAM_ID"], [1, "A"], S03, ROW]}, None, "row 1: a record or another"),
        ({"Mix": [["A00", "SOG"], S03, ROW]}, None, "row 1: a record or another table"),
        ("MPRN,MAM_ID,RECORD\n1,#N/A,S01\n", None, "cell B2: MAM_ID is the spreadsheet error"),
        ("MPRN,MAM_ID,RECORD\n1,Err:502,S01\n", None, "MAM_ID is the spreadsheet error"),
        ('"MPRN\n*",RECORD\nx,S03\n', None, "cell A2: MPRN"),
        ("", None, "no records of SMU are in sight"),
        (clean("smu"), None, "use `flowcodec repair`"),
        (f"{','.join(S03)}\n1,A\n", None, "row 2: it has 2 cells, and the headings 3"),
        (f"{','.join(S03)}\n1,,A,\n", None, "row 2: it has 4 cells, and the headings 3"),
        (f'{",".join(S03)}\n1,"A,\n2,A,\n', None, "row 2: a quote is never closed"),
        (f"{','.join(S03)}\n1,\x81,\n".encode("latin-1"), None, "row 2: the text is neither"),
        ('{"record": "S03", "mprn": 1}\n{"record": "S03",', None, "line 2: not JSON"),
        ('[{"record": "S03", "mprn": 1}]', None, "JSON, not JSON Lines"),
        ('{"mprn": 1}', None, '"record" does not name a record'),
        ('{"record": "S09"}', None, '"S09" is no record of SMU'),
        ('{"record": "S03", "mprn": 1, "mprn": 2}', None, '"mprn" is there twice'),
        ('{"record": "S03", "mprn": NaN}', None, "line 1: MPRN is not a finite number"),
        ('{"record": "S03", "mprn": true}', None, "line 1: MPRN must be a string"),
        ('{"record": "S03"}', None, "line 1: MPRN is mandatory"),
        ('{"a":' * 100_000, None, "line 1: not a JSON object"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_one_fault_gives_one_error_and_nothing_is_written(build, tmp_path, source, change, fault):
    if isinstance(source, dict):
        source = workbook(tmp_path / "in.xlsx", source, change)
    result, _ = build(source)
    assert (result.code, result.out.count("  error  ")) == (1, 1), result.out
    assert fault in result.out
    assert not (tmp_path / "out").exists()


def test_hidden_rows_are_read_with_a_warning(build, tmp_path):
    def filter_out(book):
        book["S03"].row_dimensions[2].hidden = True

    result, lines = build(workbook(tmp_path / "in.xlsx", {"S03": [S03, ROW]}, filter_out))
    assert (lines, "1 row hidden or filtered out" in result.out) == ([LINE], True)


def test_the_header_is_dated_now_unless_the_input_or_set_says_otherwise(build, tmp_path):
    def header(sheets, *more):
        build({"S03": [S03, ROW], **sheets}, *more)
        return smu.read(tmp_path / "out/SOG02.PN000004.SMU").header

    before = datetime.datetime.now().replace(microsecond=0)
    now = header({})
    assert before <= datetime.datetime.combine(now.creation_date, now.creation_time)
    assert header({}, "--as-of", "2020-02-29").creation_date == datetime.date(2020, 2, 29)
    sheet = {"A00": [["creation_date", "creation_time"], [20130208, 111507]]}
    assert header(sheet, "--set", "CREATION_TIME=9:30").to_line() == (
        '"A00","SOG","SMU",20130208,093000,000004'
    )


def test_faults_of_header_name_rules_and_cells_come_at_once(cli, tmp_path):
    headings = [
        "METER_POINT_REFERENCE",
        "SHIPPER_SHORT_CODE",
        "METER_SERIAL_NUMBER",
        "CONVERTOR_STATUS",
    ]
    rows = [headings, ["x", "XXX", "E1", None], [2, "XXX", "E2", "LI"], [2, "XXX", "E3", None]]
    source = workbook(tmp_path / "in.xlsx", {"Meters": rows})
    result = cli("build", "retropoc", source, "--out", tmp_path, "--set", "DATA_CUT_DATE=soon")
    assert (result.code, result.out.count("  error  ")) == (1, 5)
    for fault in (
        '--set: DATA_CUT_DATE "soon"',
        "add --set SHORT_CODE=VALUE",
        "add --set NUMBER=VALUE",
        "cell A2: METER_POINT_REFERENCE",
        "row 3: CONVERTOR_SERIAL_NUMBER is required",
        'cell A4: METER_POINT_REFERENCE "2" is already in sheet Meters, row 3',
    ):
        assert fault in result.out


def test_set_renames_a_converted_file_and_refuses_what_is_no_field(cli, tmp_path):
    cli("convert", clean_path("smu"), "--to", "csv", "--out", tmp_path / "t")
    build = ["build", "smu", tmp_path / "t", "--out", tmp_path, "--set"]
    result = cli(
        *build, "USAGE=T", "--set", "GENERATION_NUMBER=2", "--set", "A00.ORIGINATOR_ID=ABC"
    )
    assert result.out.endswith("ABC02.TN000002.SMU: 3 records\n")
    assert "did you mean ORIGINATOR_ID?" in cli(*build, "ORIGINATOR=A").err
    assert cli(*build, "RECORD_COUNT=9").code == 2


def test_a_name_from_the_input_never_leads_out_of_the_folder(cli, tmp_path):
    cli("convert", clean_path("portfolio"), "--to", "csv", "--out", tmp_path / "t")
    (tmp_path / "t/source.json").write_text('{"name": "../stray", "guarded": true}')
    cli("build", "portfolio", tmp_path / "t", "--out", f"{tmp_path}/out/")
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["portfolio.csv"]


@pytest.fixture
def edited(cli, tmp_path):
    """Builds the nested file from its workbook, after a change."""
    spec, source = nested(tmp_path)
    cli("convert", source, "--spec", spec, "--to", "xlsx", "--out", tmp_path / "t.xlsx")

    def run(change):
        edit(tmp_path / "t.xlsx", change)
        result = cli("build", spec, tmp_path / "t.xlsx", "--out", tmp_path / "out")
        return result.out, [] if result.code else (tmp_path / "out").read_text("utf-8").splitlines()

    return run


def test_an_added_row_joins_its_parent_and_the_count_follows_with_a_warning(edited):
    said, lines = edited(lambda book: book["Meter"].append([None, 3, 55]))
    assert lines[10:13] == [NESTED_FILE.splitlines()[10], "ME,55,,,", "LO"]
    assert (len(lines), lines[-1]) == (len(NESTED_FILE.splitlines()) + 1, "TR,5,me")
    assert "METERS is 4, but the count is now 5" in said


@pytest.mark.parametrize(
    ("sheet", "row", "fault"),
    [
        ("Note", [None, None, "x"], "sheet Note, cell B6: there is more than one Meter"),
        ("Note", [None, 3, "x"], "cell B6: parent_line is 3, but no Meter has that source_line"),
        ("Meter", [10, 3, 1], "both sheet Meter, cell A3 and sheet Meter, cell A6 have that"),
        ("Note", ["first", 5], "cell A6: source_line must be a whole number"),
        ("Site", [20, "North"], 'cell B4: NAME "North" is already in sheet Site, row 2'),
    ],
)
def test_a_parent_is_never_guessed(edited, sheet, row, fault):
    said, lines = edited(lambda book: book[sheet].append(row))
    assert (lines, said.count("  error  ")) == ([], 1), said
    assert fault in said


@pytest.mark.parametrize(
    "data",
    [
        "METER_POINT_REFERENCE,PASSWORD\n1,opensesame" + "x" * 30,
        'METER_POINT_REFERENCE,COUNTY,PASSWORD\n1,"Kent,opensesame\n2,Kent",x\n',
        "1,Title,County,opensesame,Kent\n2,Mr,Kent,x,y\n",
        "METER_POINT_REFERENCE,COUNTY,PASSWORD\n1,opensesame\n",
    ],
)
def test_a_sensitive_value_is_never_shown(cli, tmp_path, data):
    result = cli("build", "portfolio", "-", "--out", tmp_path / "out", stdin=data.encode())
    assert (result.code, "opensesame" in result.out + result.err) == (1, False)


def test_what_is_no_workbook_is_refused_in_a_line(build, tmp_path, monkeypatch):
    def refusal(source):
        result, _ = build(source)
        assert (result.code, result.err.count("\n")) == (2, 1)
        return result.err

    path = workbook(tmp_path / "a.xlsx", {"S03": [S03, ROW]})
    assert "damaged or cut short" in refusal(path.read_bytes()[:900])
    assert "an old Excel workbook" in refusal(b"\xd0\xcf\x11\xe0" + bytes(99))
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("content.xml", "<a/>")
    assert "not an Excel workbook" in refusal(tmp_path / "a.ods")
    rewrite(path, "xl/worksheets/sheet1.xml", lambda xml: xml[:-30])
    assert "damaged or cut short" in refusal(path)
    monkeypatch.setattr(xlsx, "LARGEST", 999)
    assert "8 GiB" in refusal(path)


def test_a_distant_cell_and_a_wrong_dimension_cost_nothing_and_lose_nothing(build, tmp_path):
    def far(book):
        book["S03"]["A1048576"] = 2

    path = workbook(tmp_path / "a.xlsx", {"S03": [S03, ROW]}, far)
    rewrite(path, "xl/worksheets/sheet1.xml", lambda xml: xml.replace(b"A1:C1048576", b"A1"))
    assert build(path)[1] == [LINE, '"S03",2,"",']


def test_output_is_replaced_only_by_force_and_the_input_never(cli, tmp_path):
    source = tmp_path / "portfolio.csv"
    source.write_text("METER_POINT_REFERENCE\n1\n")
    assert cli("build", "portfolio", source, "--out", tmp_path, "--force").code == 2
    build = ["build", "portfolio", source, "--out", tmp_path / "out"]
    assert [cli(*build).code, cli(*build).code, cli(*build, "--force").code] == [0, 2, 0]
    assert source.read_text() == "METER_POINT_REFERENCE\n1\n"


def test_a_row_sorted_above_the_headings_is_no_title(build):
    result, lines = build({"S03": [ROW, S03, ROW]})
    assert (lines, "stands above the headings" in result.out) == (None, True)
