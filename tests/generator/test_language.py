"""Each feature of the language: the code that it generates, and what that code does."""

import datetime
import io
import os
import re
from decimal import Decimal

import pytest

from flowcodec import FlowError
from flowcodec_gen import SpecError, compile_flow, generate, load
from samples import ROOT

GOLDEN = ROOT / "tests" / "generator" / "golden"
BAD_SPECS = sorted((ROOT / "tests" / "generator" / "bad_specs").glob("*.flow"))
TODAY = datetime.date(2024, 1, 1)


def golden(name):
    return compile_flow(*load(GOLDEN / f"{name}.flow"))


def findings(module, text, **options):
    report = module.check(io.BytesIO(text.encode()), as_of=TODAY, **options)
    return [f"{f.line} {f.severity} {f.code} {f.field}" for f in report.findings]


@pytest.mark.parametrize("spec", sorted(GOLDEN.glob("*.flow")), ids=lambda path: path.stem)
def test_generated_code_is_as_reviewed(spec):
    expected = spec.with_suffix(".py")
    code = generate(load(spec))[expected.name]
    if os.environ.get("UPDATE_GOLDEN"):
        expected.write_text(code, "utf-8")
    assert code == expected.read_text("utf-8")


@pytest.mark.parametrize("spec", BAD_SPECS, ids=lambda path: path.stem)
def test_a_bad_spec_gives_the_problems_that_it_carries(spec):
    with pytest.raises(SpecError) as raised:
        load(spec)
    given = [f"{p.place.line}:{p.place.column}: {p.message}" for p in raised.value.problems]
    assert given == re.findall("^#! (.*)", spec.read_text("utf-8"), re.MULTILINE)


def test_a_problem_shows_its_line_and_a_caret():
    with pytest.raises(SpecError) as raised:
        load(spec := BAD_SPECS[0].with_stem("unknown_code_list"))
    assert str(raised.value).splitlines() == [
        f"{spec}:8:23: there is no code list Statsu; did you mean Status?",
        "        STATUS  O T 2  in Statsu",
        "                          ^^^^^^",
    ]


def test_the_core_of_the_language():
    demo = golden("core")
    data = b'"A00",20240101\n"P01",1,"LI",1.50\n"C01","x"\n"P01",2,"",\n"Z99",3\n'
    file = demo.loads(data)
    parent = demo.P01(mprn=1, status=demo.Status.LIVE, factor=Decimal("1.5"))
    assert file.tree == [
        demo.P01Group(record=parent, c01=[demo.C01(note="x")]),
        demo.P01Group(record=demo.P01(mprn=2)),
    ]
    assert demo.dumps(file.header, file.tree) == data


def test_every_kind_of_value():
    kinds = golden("kinds")
    line = "0007|-1.50|10|0012|20240108|091507|202401020304|20240102030405|LS1 1AA|I|02|a|b|c|1|"
    row = kinds.Row.from_line(line, as_of=TODAY)
    assert (row.id, row.balance, row.reading, row.class_) == (7, Decimal("-1.5"), "0012", "c")
    assert row.minute == datetime.datetime(2024, 1, 2, 3, 4)
    assert (row.collar, row.place) == (kinds.Collar.WHOLE, kinds.Place.CODE_02)
    headings, written = kinds.dumps([row], as_of=TODAY).decode().splitlines()
    assert (headings.split("|")[11:13], written) == (["NOTE_1", "NOTE_2"], line)
    assert (
        findings(kinds, f"{headings.replace('POSTC', 'Post c')}\n{line}\n".replace("|", ";")) == []
    )

    wrong = "7|-10.01|20|1.5|20240109|91507|202401022400||LS11AA|bust|3|a-b||||\n"
    assert findings(kinds, wrong) == [
        "1 error out-of-range BALANCE",
        "1 error out-of-range UNITS",
        "1 error too-precise READING",
        "1 error out-of-range DUE",
        "1 error bad-date MINUTE",
        "1 error bad-pattern POSTCODE",
        "1 error bad-character NOTE_1",
        "1 deviation lost-zero ID",
        "1 warning respelt-code COLLAR",
        "1 warning unlisted-code PLACE",
    ]
    assert findings(kinds, f"{line[:-1]}\n" * 3) == [
        "1 deviation no-closing-separator None",
        "None warning large-file None",
    ]


NESTED = "100,1,20240101\n026\nMTR,X,,\nFLT\n08A,,3,1\nMTR,G1,20200101,\nNTE,n\n900,1,42\n"


def test_a_record_has_other_children_under_another_parent(tmp_path):
    rules = golden("rules")
    file = rules.loads(NESTED)
    depot, site = file.tree
    assert isinstance(depot.meter[0], rules.DepotMeterGroup)
    assert (depot.meter[0].fault, site.meter[0].note) == (rules.Fault(), rules.Note(text="n"))
    written = rules.write(tmp_path, file.header, file.tree, trailer=rules.Trailer(checksum=42))
    assert (written.path.name, written.path.read_text()) == ("ABC_001.txt", NESTED)
    with pytest.raises(TypeError, match="CHECKSUM cannot be derived"):
        rules.dumps(file.header, file.tree)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("20240101", "20240101,spare", "1 warning ignored-field SPARE"),
        ("08A,,3", "08A, ,", "5 error required None"),
        ("3,1\n", "3,2\n", "5 warning rule METERS"),
        ("MTR,X", "MTR,", "3 error required SERIAL"),
        ("20200101,", "20200101,20200101", "6 error rule REMOVED"),
        ("20200101,", "2020,20200101", "6 error bad-date FITTED"),
        ("MTR,G1", "MTR,H1", "6 warning rule SERIAL"),
        ("MTR,X", "MTR,G1", "6 error repeated-key SERIAL"),
        ("FLT\n", "", "3 error too-few-records None"),
        ("NTE,n\n", "NTE,n\nNTE,m\n", "8 error too-many-records None"),
        ("NTE,n", "FLT", "7 error out-of-place None"),
        ("900,1", "900,2", "8 error wrong-count SITES"),
        ("026", "26", "2 deviation lost-zero TYPE"),
    ],
)
def test_a_breach_is_one_finding(old, new, expected):
    data = NESTED.replace(old, new)
    assert findings(golden("rules"), data, params={"GO_LIVE": TODAY}) == [expected]


def test_a_writer_keeps_a_required_key_unique():
    rules = golden("rules")
    file = rules.loads(NESTED)
    file.records[1].serial = "G1"
    with pytest.raises(FlowError, match="index 4: error: SERIAL"):
        rules.dumps(file.header, file.records, trailer=file.trailer)


def test_a_count_needs_only_the_fields_that_it_tests():
    data = NESTED.replace("3,1\n", "3,2\n").replace("20200101", "x")
    assert findings(golden("rules"), data) == ["6 error bad-date FITTED", "5 warning rule METERS"]


def test_a_count_is_of_none_where_the_record_has_no_children(codec_of):
    demo = codec_of(
        'flow D version "1" { layout { A 0..* { P 1 { C 0..* } } B 0..* { P 1 } } }'
        + "".join(f'record {name} {{ T M T 1 = "{name}" }}' for name in "ABC")
        + 'record P { T M T 1 = "P" N M N 1 require N = count(C) }'
    )
    assert findings(demo, "A\nP,1\nC\nB\nP,5\n") == ["5 error rule N"]


def test_an_error_against_the_name_is_one_on_each_line(codec_of):
    demo = codec_of(
        'flow D version "1" { layout { Row 0..* } } filename S ".x" { S M T 1 }'
        "record Row { A M T 1 require A = filename.S }"
    )
    assert findings(demo, "B\nA\nC\n", name="A.x") == ["1 error rule A", "3 error rule A"]


def test_parts_of_a_name_may_touch(codec_of):
    demo = codec_of(
        'flow D version "1" { layout { Row 0..* } } record Row { A M T 1 }'
        'filename NUMBER DAY ".x" { NUMBER M N 6 DAY M D 8 }'
    )
    assert demo.FileName.parse("120240101.x") == demo.FileName(number=1, day=TODAY)


def test_odd_numbers_and_codes(codec_of):
    demo = codec_of(
        'flow D version "1" { layout { Row 0..* } } enum Band { 1 "Band +"  2 "Band -" }'
        "record Row { SHARE M N 4 4  BAND M N 2 in Band }"
    )
    assert [member.name for member in demo.Band] == ["BAND", "CODE_2"]
    assert demo.Row(share=Decimal(0), band=demo.Band.BAND).to_line() == ".0,1"
    assert [row.band for row in demo.loads(".0,01\n.5,2.0\n").records] == list(demo.Band)
    assert findings(demo, ".0,01\n.5,2.0\n") == ["2 deviation surplus-zeros BAND"]
