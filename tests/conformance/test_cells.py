"""How a value stands in its line: widths, signs, quotes, markers and lists."""

import datetime
import io
from decimal import Decimal

import pytest

from flowcodec import FlowError

D = Decimal


@pytest.fixture
def with_field(codec_of):
    """A record with the field X between two constants."""

    def make(settings, field, last='Z M T 1 = "z"'):
        return codec_of(
            f'flow T version "1" {{ {settings} layout {{ R 1..* }} }}\n'
            f'record R {{ K M T 1 = "r"\n X {field}\n {last} }}'
        )

    return make


def codes(codec, data):
    return [finding.code for finding in codec.check(io.BytesIO(data)).findings]


@pytest.mark.parametrize(
    ("settings", "field", "line", "value"),
    [
        ("fixed", "O T 4", "r a  z", " a"),
        ("fixed", "O T 4", "r    z", None),
        ("fixed", "O T 4", 'r",é"z', '",é"'),
        ("fixed", "M T 4 right", "r  abz", "ab"),
        ("fixed", 'M T 4 right fill "0"', "r00a0z", "a0"),
        ("fixed", "M N 4", "r0000z", 0),
        ("fixed", "M N 4 signed", "r-007z", -7),
        ("fixed", 'M N 4 signed fill " "', "r  -7z", -7),
        ("fixed", "M N 4 left", "r70  z", 70),
        ("fixed", "M N 4 digits", "r0070z", "0070"),
        ("fixed", "M N 6 2", "r001.50z", D("1.50")),
        ("fixed", "M N 4 2 implied", "r0005z", D("0.05")),
        ("fixed", "M N 5 2 implied signed plus", "r+0150z", D("1.50")),
        ("fixed", "M N 5 2 implied signed trailing plus", "r0150-z", D("-1.50")),
        ("fixed", "M N 3 1 implied S M T 1 sign of X", "r015-z", D("-1.5")),
        ("fixed", 'M D 6 as "YYMMDD" from 2000 none "000000"', "r000000z", None),
        ("fixed", "M T 1 reserved 2", "ra  z", "a"),
        ("fixed", "O N 2 times 3", "r01  03z", [1, None, 3]),
        ("", "M N 4 2 implied", "r,5,z", D("0.05")),
        ("", "M N 4 plus", "r,+5,z", 5),
        ("", 'M N 4 S M T 2 sign of X as "CR" "DR"', "r,5,DR,z", -5),
        ("", 'O N 4 none "9999"', "r,9999,z", None),
        ('none "NULL"', "O D 8", "r,NULL,z", None),
        ("", "M D 8 times 1..*", "r,20270301,z", [datetime.date(2027, 3, 1)]),
        ("", "M T 3 times 0..3", 'r,a|b,",",z', ["a|b", ","]),
        ("", "M T 3 times 0..3", "r,z", []),
        ("quote never", "M T 4", 'r,"a"",z', '"a""'),
        ("quote all", "M N 4", '"r","5","z"', 5),
        ("quote text, dates", "M D 8", '"r","20270301","z"', datetime.date(2027, 3, 1)),
        ("quote text", "M T 4 unquoted", '"r",a,"z"', "a"),
        ("", "M N 4 quoted", 'r,"5",z', 5),
    ],
)
def test_a_line_and_its_value(with_field, settings, field, line, value):
    codec, data = with_field(settings, field), f"{line}\n".encode()
    file = codec.loads(data)
    assert (repr(file.records[0].x), file.findings) == (repr(value), [])
    assert codec.dumps([codec.R(x=value)]) == data


@pytest.mark.parametrize(
    ("settings", "field", "line", "code"),
    [
        ("fixed", "M T 4", "r    z", "missing"),
        ("fixed", "M T 4", "rabcdz ", "long-line"),
        ("fixed", "M T 4", "rabz", "short-line"),
        ("fixed", "M N 4", "r12  z", "misaligned"),
        ("fixed", "M N 4", "r1 23z", "bad-number"),
        ("fixed", "M N 4 2 implied", "r1.50z", "bad-number"),
        ("fixed", "M N 4", "r-007z", "bad-number"),
        ("fixed", "M T 1 reserved 2", "ra bz", "reserved"),
        ("fixed", "M N 3 S M T 1 sign of X", "r015?z", "bad-code"),
        ("", "M N 4 plus", "r,5,z", "no-sign"),
        ("", "M N 2 times 2", "r,1,z", "too-few-fields"),
        ("", "M N 2 times 2", "r,1,2,3,z", "too-many-fields"),
        ("", "M N 2 times 2", "r,1,,z", "missing"),
        ("", "M N 2 times 2", "r,1,x,z", "bad-number"),
        ("quote never", "M T 5", 'r,"a,b",z', "too-many-fields"),
        ("quote all", "M N 4", '"r",5,"z"', "unquoted-text"),
    ],
)
def test_a_faulty_line_gets_one_finding(with_field, settings, field, line, code):
    assert codes(with_field(settings, field), f"{line}\n".encode()) == [code]


@pytest.mark.parametrize(
    ("settings", "field", "value"),
    [
        ("fixed", "M T 4", "abcde"),
        ("fixed", "M T 4", "a\nb"),
        ("fixed", 'M T 4 right fill "0"', "0a"),
        ("fixed", "M N 4 signed", -1000),
        ("fixed", "M N 4 2 implied", D("0.005")),
        ("fixed", "M N 4 2 implied", D(100)),
        ("", 'O N 4 none "9999"', 9999),
        ('none "NULL"', "O T 4", "NULL"),
        ("", "M N 2 times 2", [1]),
        ("", "M N 2 times 2", [1, None]),
        ("", "M T 2 times 2", "ab"),
        ("quote never", "M T 4", "a,b"),
        ("quote text", "M T 4 unquoted", "a,b"),
        ('encoding "Latin-1"', "M T 4", "ŵ"),
    ],
)
def test_a_value_that_would_be_read_as_another_is_refused(with_field, settings, field, value):
    codec = with_field(settings, field)
    with pytest.raises(FlowError) as raised:
        codec.dumps([codec.R(x=value)])
    assert {finding.field for finding in raised.value.findings} == {"X"}


@pytest.mark.parametrize(
    ("settings", "written", "also_read"),
    [
        ("fixed", "ré \nrb \n", "ré \r\nrb \r\n"),
        ("fixed trim", "ré\nrb\n", "ré \nrb\n"),
        ("fixed trim allowed newline CRLF between", "ré \r\nrb ", "ré\nrb\n"),
        ("fixed 3 newline none", "ré rb ", "ré \nrb \n"),
        ("fixed 3 newline LF or none", "ré \nrb \n", "ré rb "),
        ('fixed 3 block 4 fill "9"', "ré \nrb \n999\n999\n", "ré \r\nrb \r\n999\r\n999"),
        ('fixed 3 newline none block 3 fill "9" encoding "Latin-1"', "ré rb 999", "ré \nrb \n999"),
        ("quote text optional", '"r","é"\n"r","b"\n', 'r,é\n"r",b\n'),
    ],
)
def test_lines(with_field, settings, written, also_read):
    codec = with_field(settings, "M T 2", last="")
    encoding = "latin-1" if "Latin" in settings else "utf-8"
    records = [codec.R(x="é"), codec.R(x="b")]
    assert codec.dumps(records) == written.encode(encoding)
    for text in (written, also_read):
        file = codec.loads(text.encode(encoding))
        assert (file.records, file.findings) == (records, [])


def test_a_filler_hides_no_record(with_field):
    codec = with_field('fixed 3 block 3 fill "9"', "M T 2", last="")
    assert not codec.check(io.BytesIO(b"ra \n999\nrb \n")).ok


def test_a_file_without_line_ends_is_not_cut_off_in_silence(with_field):
    codec = with_field("fixed 3 newline none trim allowed", "O T 2", last="")
    assert codes(codec, b"rabra") == ["no-line-end"]


def test_trailing_fields_may_be_absent_but_are_written(with_field):
    codec = with_field("", "M T 1", last="Y O N 1 may be absent  Z O N 1")
    file = codec.loads("r,a\nr,a,1\n")
    assert (file.findings, codec.dumps(file.records)) == ([], b"r,a,,\nr,a,1,\n")


def test_a_finding_points_at_its_columns(with_field, cli, tmp_path):
    codec = with_field("fixed", "M T 3", last="Y M N 2 times 3")
    (finding,) = codec.check(io.BytesIO(b"rabc01x203\n")).findings
    assert (finding.field, finding.column, "columns 7-8" in finding.message) == ("Y", 7, True)


def test_the_length_of_a_list_in_mid_record_is_filled_in(with_field):
    codec = with_field("fixed", "M N 1 = length(Y)", last="Y M N 2 times X  Z M T 1")
    assert codec.dumps([codec.R(y=[1, 2], z="a"), codec.R(y=[], z="b")]) == b"r20102a\nr0b\n"
    assert codes(codec, b"r30102a\n") == ["short-line"]


def test_records_are_told_apart_by_any_fields(codec_of):
    codec = codec_of("""
        flow T version "1" {
            fixed trim layout { any order { A 0..* AB 0..* B1 0..* B2 0..* Any 0..* } }
        }
        record A   { N M N 1  K M T 1 = "A"   REST O T 2 }
        record AB  { N M N 1  K M T 2 = "AB"  REST O T 1 }
        record B1  { N M N 1  K M T 1 = "B"   S M T 1 = "1" }
        record B2 when S in ("2", "3") { N M N 1  K M T 1 = "B"  S M T 1 }
        record Any otherwise { ALL M T 4 }
    """)
    records = codec.loads("1Ax\n2ABx\n3B1\n4B3\n5B4\n").records
    assert [type(record).__name__ for record in records] == ["A", "AB", "B1", "B2", "Any"]
    for mistaken in (codec.A(n=1, rest="B"), codec.B2(n=1, s="1"), codec.Any(all="1A")):
        with pytest.raises(FlowError):
            codec.dumps([mistaken])


@pytest.mark.parametrize(("value", "line"), [(5, b"5,\n"), (-5, b"5,-\n"), (None, b"NULL,NULL\n")])
def test_an_empty_sign_is_not_written_as_no_value(codec_of, value, line):
    codec = codec_of(
        'flow T version "1" { none "NULL" layout { R 1..* } }'
        ' record R { A O N 3  S O T 1 sign of A as "" "-" }'
    )
    assert codec.dumps([codec.R(a=value)]) == line
    assert codec.loads(line).records[0].a == value


@pytest.mark.parametrize(
    ("settings", "fields", "line"),
    [
        ('none "NULL"', "A O N 3  B O T 5", b"NULL,NULL\n"),
        ("", 'A O N 6 2 none "0"  B O N 3 signed none "-1"', b"0,-1\n"),
        ("fixed", 'A O T 3 right fill "0"  B O T 2', b"000  \n"),
    ],
)
def test_a_record_of_markers_alone_is_no_blank_line(codec_of, settings, fields, line):
    codec = codec_of(
        f'flow T version "1" {{ {settings} layout {{ R 1..* }} }} record R {{ {fields} }}'
    )
    assert codec.loads(line).records == [codec.R()]
    assert codec.dumps([codec.R()]) == line


def test_a_reserved_span_says_what_fills_it(with_field):
    codec = with_field("fixed", 'M T 1  reserved 3 fill "0"')
    (finding,) = codec.check(io.BytesIO(b"ra001z\n")).findings
    assert 'must be all "0"' in finding.message


def test_a_marker_given_as_a_value_gets_advice_that_suits_any_job(with_field):
    codec = with_field("", 'O T 4 none "0000"')
    with pytest.raises(FlowError, match="stands for no value; if that is meant, leave it empty"):
        codec.dumps([codec.R(x="0000")])
