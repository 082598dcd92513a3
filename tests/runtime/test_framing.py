"""The rulings on lines and files that hold for every format."""

import gzip
import io

import pytest

from flowcodec import FlowError
from gasflows import smu
from samples import FLOWS, check, clean, codec, found, with_value

WITH_TRAILER = ["smu", "smr", "retropoc", "psa"]


def padded(data):
    rows = [line.split(b",") for line in data.splitlines()]
    width = max(map(len, rows)) + 1
    return b"".join(b",".join(row + [b""] * (width - len(row))) + b"\n" for row in rows)


@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.parametrize(
    ("change", "findings"),
    [
        (lambda d: d.replace(b"\n", b"\r\n"), []),
        (lambda d: d.replace(b"\n", b"\r\n", 1), []),
        (lambda d: d.replace(b"\n", b"\r"), ["deviation bare-cr"]),
        (lambda d: d.replace(b"\n", b"\n\n,,,\n"), ["warning blank-line"]),
        (lambda d: d + b"\x1a", ["warning ctrl-z"]),
        (lambda d: b"\xef\xbb\xbf" + d, ["warning byte-order-mark"]),
        (lambda d: d.decode().encode("utf-16"), ["deviation utf-16"]),
        (lambda d: d.decode().encode("utf-16-be"), ["deviation utf-16"]),
        (lambda d: b"Monthly extract\n" + d, ["deviation title"]),
        (padded, ["deviation padding"]),
    ],
)
def test_what_is_certain_is_read_and_said_once(flow, change, findings):
    file = codec(flow).loads(change(clean(flow)))
    assert file == codec(flow).loads(clean(flow))
    assert [f"{f.severity} {f.code}" for f in file.findings] == findings


@pytest.mark.parametrize("flow", WITH_TRAILER)
@pytest.mark.parametrize("separator", [b";", b"\t", b"|"])
def test_another_separator_is_one_deviation(flow, separator):
    assert found(flow, clean(flow).replace(b",", separator)) == [("deviation", "separator", 1)]


@pytest.mark.parametrize("flow", WITH_TRAILER)
def test_a_file_cut_anywhere_before_the_end_of_its_count_never_passes(flow):
    data = clean(flow).rstrip(b"\n")
    assert check(flow, data).ok
    for end in range(len(data)):
        assert check(flow, data[:end]).counts["error"], end
        with pytest.raises(FlowError):
            list(codec(flow).iter_records(io.BytesIO(data[:end]), on_error=lambda line: None))


def test_a_count_that_lost_its_last_digit_is_wrong():
    lines = clean("smu").splitlines(keepends=True)
    assert found("smu", lines[0] + lines[1] * 11 + b'"Z99",1') == [("error", "wrong-count", 13)]


def test_a_file_that_stops_in_a_line_is_one_fault():
    (finding,) = check("smu", clean("smu")[:70]).findings
    assert "looks cut off" in finding.message


def test_without_a_trailer_a_missing_line_end_is_a_warning():
    assert found("portfolio", clean("portfolio")[:-1]) == [("warning", "no-line-end", 3)]


@pytest.mark.parametrize(
    ("order", "finding"),
    [
        ([1, 2, 3, 4], ("no-header", 1)),
        ([0, 1, 0, 2, 3, 4], ("out-of-place", 3)),
        ([0, 1, 2, 3], ("cut-off", 4)),
        ([0, 1, 2, 4], ("wrong-count", 4)),
        ([0, 1, 2, 3, 4, 1], ("after-trailer", 6)),
        ([], ("empty-file", 1)),
    ],
)
def test_a_fault_of_structure_is_one_error(order, finding):
    lines = clean("smu").splitlines(keepends=True)
    assert found("smu", b"".join(lines[at] for at in order)) == [("error", *finding)]


def test_an_unknown_record_still_counts():
    assert found("smu", clean("smu").replace(b"S02", b"S09")) == [("error", "unknown-record", 3)]


def test_a_lost_parent_is_one_fault():
    header, _, *plots, _ = clean("psa").splitlines(keepends=True)
    assert found("psa", b"".join([header, *plots, b'"Z99",2\n'])) == [
        ("error", "too-few-records", 2)
    ]


def test_a_line_shaped_like_a_record_is_never_a_title():
    assert found("smu", b'"S09",1\n' + clean("smu"))[0] == ("error", "unknown-record", 1)


def test_ten_titles_are_the_most():
    assert check("smu", b"Title\n" * 10 + clean("smu")).counts["error"] == 0
    assert found("smu", b"Title\n" * 11 + clean("smu")) == [("error", "no-header", 1)]


def test_field_names_out_of_order_are_an_error():
    names = [field.name for field in codec("retropoc").CODEC.schema.records["R01"].fields]
    assert (
        found("retropoc", ",".join(names).encode() + b"\n" + clean("retropoc"))[0][0] == "deviation"
    )
    names[3], names[5] = names[5], names[3]
    data = ",".join(names).encode() + b"\n" + clean("retropoc")
    assert found("retropoc", data) == [("error", "bad-headings", 1)]


def test_one_field_too_many_points_at_the_unquoted_comma():
    (finding,) = check("psa", with_value("psa", 3, "THOROUGHFARE", "Mill Lane, East")).findings
    assert "THOROUGHFARE seems to hold an unquoted comma" in finding.message


def test_surplus_empty_fields_are_an_error_unless_the_header_has_them():
    assert found("retropoc", with_value("retropoc", 2, "READ_TYPE", "A,")) == [
        ("error", "too-many-fields", 2)
    ]


def test_a_line_break_in_quotes_leaves_the_count_unjudged():
    findings = found("smu", with_value("smu", 2, "MAM_ID", '"E\nS"'))
    assert findings[0] == ("error", "unclosed-quote", 2)
    assert "wrong-count" not in [code for _, code, _ in findings]


def test_quoting_under_quote_text_is_one_deviation_of_each_kind():
    assert found("smu", clean("smu").replace(b'"', b"")) == [("deviation", "unquoted-text", 1)]
    data = clean("smu").replace(b"1045820366", b'"1045820366"')
    assert found("smu", data) == [("deviation", "quoted-value", 2)]


def test_windows_1252_is_read_line_by_line():
    data = with_value("retropoc", 2, "METER_MODEL", b"\x80\xe9")
    assert codec("retropoc").loads(data).records[0].meter_model == "€é"
    assert found("retropoc", data.replace(b"\x80", b"\x81")) == [("error", "undecodable", 2)]


@pytest.mark.parametrize(
    ("data", "what"),
    [
        (b"PK\x03\x04" + bytes(99), "archive is damaged"),
        (gzip.compress(gzip.compress(b"A00", mtime=0), mtime=0), "gzip"),
        (b"a\0b\n", "binary"),
    ],
)
def test_a_binary_file_is_one_error_that_says_what_it_is(data, what):
    (finding,) = check("smu", data).findings
    assert what in finding.message


def test_a_file_of_another_flow_says_which():
    with pytest.raises(FlowError, match="this is an SMR") as raised:
        smu.loads(clean("smr"))
    assert len(raised.value.findings) == 1


def test_a_report_keeps_errors_first_and_counts_all():
    header, row, *_ = clean("smu").splitlines(keepends=True)
    rows = row.replace(b'"S1"', b'"ZZ"') * 5 + row.replace(b"20130213", b"x") * 5
    report = check("smu", header + rows + b'"Z99",10\n', max_findings=6)
    assert [f.severity for f in report.findings] == ["error"] * 5 + ["warning"]
    assert report.counts == {"error": 5, "deviation": 0, "warning": 5}


@pytest.mark.parametrize("order", [1, -1], ids=["in order", "columns reversed"])
def test_a_row_above_the_headings_is_no_title(order):
    lines = [b",".join(line.split(b",")[::order]) for line in clean("portfolio").splitlines()]
    data = b"\n".join([*lines[1:], lines[0], b""])
    assert found("portfolio", data) == [("error", "out-of-place", line) for line in (1, 2)]


@pytest.mark.parametrize("title", [b"Production date", b"Shipper,ABC", b"Made,20150601,by,GPL"])
def test_a_padded_title_is_neither_a_row_nor_headings(title):
    data = title + b"," * (133 - title.count(b",")) + b"\n" + clean("portfolio")
    assert found("portfolio", data) == [("deviation", "title", 1)]


def test_without_a_header_a_damaged_first_record_is_no_title(codec_of):
    demo = codec_of('flow D version "1" { layout { R 1..* } } record R { T M T 3 = "R01" N M N 3 }')
    report = demo.check(io.BytesIO(b"My list\nR1,1\n,2\nR01,3\n"))
    assert [(f.line, f.code) for f in report.findings] == [
        (2, "unknown-record"),
        (3, "unknown-record"),
        (1, "title"),
    ]


def test_a_table_of_one_column_loses_no_row(codec_of):
    demo = codec_of('flow D version "1" { layout { Row 0..* } } record Row { NAME M T 20 }')
    rows = [demo.Row(name=name) for name in ("Name", "a;b", "Name", "c")]
    assert demo.loads(demo.dumps(rows)).records == rows
    assert [f.code for f in demo.check(io.BytesIO(b"a, b\nc\n")).findings] == ["too-many-fields"]
    with pytest.raises(FlowError, match="would be empty"):
        demo.dumps([])


def test_a_header_of_one_field_leaves_the_separator_to_the_next_line(codec_of):
    demo = codec_of(
        'flow D version "1" { layout { H 1 R 0..* } }'
        'record H { T M T 1 = "H" } record R { T M T 1 = "R" N M N 3 }'
    )
    assert [finding.code for finding in demo.loads("H\nR;1\n").findings] == ["separator"]


@pytest.mark.parametrize(
    ("flow", "data", "finding"),
    [
        ("smu", clean("smu") * 2, ("error", "joined-files", 6)),
        ("smu", clean("smu").replace(b"Z99", b"Z98"), ("error", "no-trailer", 5)),
        ("smu", clean("smu").replace(b'Z99"', b"Z99"), ("error", "no-trailer", 5)),
        ("smu", clean("smu").replace(b"\n", b"\n\t\n", 1), ("warning", "blank-line", 2)),
        ("portfolio", clean("portfolio").partition(b",UPRN")[0], ("error", "bad-headings", 1)),
    ],
    ids=["joined", "misspelt trailer", "broken trailer", "tab", "cut in the headings"],
)
def test_one_fault_is_one_finding(flow, data, finding):
    assert found(flow, data) == [finding]


def test_skipping_an_unclosed_quote_does_not_excuse_lost_records():
    def stream(count):
        data = with_value("smu", 2, "MAM_ID", '"E\nS"').replace(b'"Z99",3', b'"Z99",%d' % count)
        return list(smu.iter_records(io.BytesIO(data), on_error=lambda line: None))

    assert len(stream(3)) == 2
    with pytest.raises(FlowError, match="some may have been lost"):
        stream(500)


def test_a_third_date_in_a_header_does_not_hide_the_real_fault():
    data = clean("retropoc").replace(b"20191001", b"01/10/2019,01/10/2019", 1)
    assert "--dates dmy" in check("retropoc", data).findings[0].message


PIPES = """flow PIPES version "1" { separator "|" layout { ZHV 1  Point 1..*  ZPT 1 } }
record ZHV { TYPE M T 3 = "ZHV"  CREATED M D 8 }
record Point { TYPE M T 3 = "026"  POINT M N 13 }
record ZPT { TYPE M T 3 = "ZPT"  SENDER M T 4 }"""


@pytest.mark.parametrize(
    ("above", "code"),
    [
        *((line, "unknown-record") for line in ("08A|1001|20240101", "9|x")),
        *(
            (line, "unknown-record")
            for line in (
                "d01|a",
                "08A|",
                '"8A"|1',
                "HDR|20240101",
                "P0001234|1001|20240101",
                "ZH|ABC|DEF",
            )
        ),
        *(
            (line, "title")
            for line in ("Monthly extract", "Exported|20240101", "Q1 2024|x", "2024")
        ),
        *(
            (line, "title")
            for line in (
                "TYPE|POINT",
                "PIPES|2024",
                "ID|Name",
                "FY2024|Smart meters",
                "ABCD|April return",
                "DATE|20240402",
                "sep=|",
                "2024||",
            )
        ),
    ],
)
def test_a_line_of_some_other_record_is_no_title(above, code, codec_of):
    data = f"{above}\nZHV|20240101\n026|1002\nZPT|ABCD\n".encode()
    report = codec_of(PIPES).check(io.BytesIO(data))
    assert [(finding.line, finding.code) for finding in report.findings] == [(1, code)]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"ZHV20240101\n0260000000001002\nZPTABCD\n", "may be fixed-width"),
        (b"ZHV  20240101\n026  1002\nZPT  ABCD\n", "may be fixed-width"),
        (b"ZHV~20240101\n026~1002\nZPT~ABCD\n", 'but "~" follows it, and a bar must'),
    ],
)
def test_a_file_with_no_known_separator_is_told_so(data, cause, codec_of):
    (finding,) = codec_of(PIPES).check(io.BytesIO(data)).findings
    assert (finding.code, cause in finding.message) == ("no-header", True)
