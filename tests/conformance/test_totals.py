"""Derived fields: verified on reading, worked out on writing, and never put right unasked."""

import datetime
import io
from decimal import Decimal

import pytest

from flowcodec import FlowError

SPEC = """
flow T version "1" {{ layout {{ Head 1  {layout}  End 1 }} }}
record Head {{ KIND M T 1 = "H"  {head} }}
record Batch {{ KIND M T 1 = "B"  NUMBER M N 3 }}
record Item {{ KIND M T 1 = "I"  SIDE M T 1  AMOUNT O N 6 2 signed  DAY O D 8  {item} }}
record Close {{ KIND M T 1 = "C"  SUBTOTAL M N 7 2 signed = sum(Item.AMOUNT) }}
record End {{ KIND M T 1 = "E"  TOTAL {total} }}
"""
BODY = "H\nB,1\nI,C,10.25,20270301\nI,D,-4,\nC,6.25\nB,2\nI,C,,20261231\nI,D,0.01,\nC,0.01\n"
SUM = "M N 7 2 signed = sum(Item.AMOUNT)"


@pytest.fixture
def totalled(codec_of):
    def make(total=SUM, layout="Batch 0..* { Item 1..* Close 1 }", head="", item=""):
        return codec_of(SPEC.format(total=total, layout=layout, head=head, item=item))

    return make


def found(codec, text):
    return [(f.code, f.line, f.field) for f in codec.check(io.BytesIO(text.encode())).findings]


@pytest.mark.parametrize(
    ("total", "right"),
    [
        ("M N 5 = count", "8"),
        ("M N 5 = count + 2", "10"),
        ("M N 5 = count(Batch, Item)", "6"),
        ('M N 5 = count(Item where SIDE = "C" and AMOUNT)', "1"),
        ("M N 5 = count(Item where Batch.NUMBER = 2)", "2"),
        (SUM, "6.26"),
        ('M N 7 2 signed = sum(Item.AMOUNT where SIDE = "D")', "-3.99"),
        ('M N 7 2 = abs(sum(Item.AMOUNT where SIDE = "D"))', "3.99"),
        ("M N 7 2 = sum(Close.SUBTOTAL)", "6.26"),
        ("M N 7 2 = sum(Item.AMOUNT * Batch.NUMBER)", "6.27"),
        ("M N 7 2 signed = min(Item.AMOUNT)", "-4.00"),
        ("M D 8 = max(Item.DAY)", "20270301"),
        ("M N 5 = max(Item.DAY) - min(Item.DAY)", "60"),
        ("M N 5 = sum(Item.AMOUNT) * 100 mod 97", "44"),
        ("M N 5 = ceil(count / 3)", "3"),
        ("M N 5 = floor(count / 3)", "2"),
        ("M N 5 2 = round(sum(Item.AMOUNT) / 4, 2)", "1.57"),
        ("M N 5 = count / 3 * 3", "8"),
    ],
)
def test_a_total_is_verified_and_worked_out(totalled, total, right):
    codec = totalled(total)
    file = codec.loads(f"{BODY}E,{right}\n")
    assert codec.dumps(file.header, file.records) == f"{BODY}E,{right}\n".encode()
    wrong = right[:-1] + ("3" if right[-1] == "2" else "2" if right != "2" else "3")
    ((code, *place),) = found(codec, f"{BODY}E,{wrong}\n")
    assert (code.startswith("wrong-"), place) == (True, [10, "TOTAL"])


def test_sums_are_exact_past_the_precision_of_decimal(codec_of):
    codec = codec_of(
        'flow T version "1" { layout { I 1..* E 1 } }'
        'record I { K M T 1 = "I"  A M N 40 2 }  record E { K M T 1 = "E"  S M N 41 2 = sum(I.A) }'
    )
    items = [codec.I(a=Decimal("9" * 38 + ".99")), codec.I(a=Decimal("0.02"))]
    assert codec.dumps(items).endswith(b"E,1" + b"0" * 38 + b".01\n")


def test_a_group_trailer_that_is_left_out_is_put_in(totalled):
    codec = totalled()
    file = codec.loads(f"{BODY}E,6.26\n")
    bare = [record for record in file.records if not isinstance(record, codec.Close)]
    assert codec.dumps(file.header, bare) == f"{BODY}E,6.26\n".encode()


def test_a_group_with_no_opening_record_is_closed_when_it_is_full(totalled):
    codec = totalled(layout="group Page 1..* { Item 1..2 Close 1 }")
    items = [codec.Item(side="C", amount=Decimal(n)) for n in (1, 2, 4)]
    data = codec.dumps(codec.Head(), items)
    assert data == b"H\nI,C,1,\nI,C,2,\nC,3.00\nI,C,4,\nC,4.00\nE,7.00\n"
    assert [(len(page.item), page.close.subtotal) for page in codec.loads(data).tree] == [
        (2, 3),
        (1, 4),
    ]


def test_a_total_in_the_header_is_of_what_follows(totalled):
    codec = totalled(head="ITEMS M N 3 = count(Item)")
    text = f"H,4{BODY[1:]}E,6.26\n"
    assert codec.dumps(codec.Head(), codec.loads(text).records) == text.encode()
    assert found(codec, text.replace("H,4", "H,5")) == [("wrong-count", 1, "ITEMS")]


@pytest.mark.parametrize(
    ("total", "words"),
    [
        ("M N 3 2 = sum(Item.AMOUNT) * 2", "TOTAL"),
        ("M N 5 1 = sum(Item.AMOUNT)", "is never rounded"),
        ("M N 5 2 = sum(Item.AMOUNT) / 3", "only the spec may round it"),
        ("M N 5 2 = sum(Item.AMOUNT) - 7", "it has a sign"),
        ('M N 5 2 = max(Item.AMOUNT where SIDE = "X")', "mandatory"),
    ],
)
def test_a_total_that_does_not_fit_is_refused(totalled, total, words):
    codec = totalled(total)
    items = [codec.Item(side="C", amount=Decimal("6.26"), day=datetime.date(2027, 1, 1))]
    with pytest.raises(FlowError, match=words):
        codec.dumps(codec.Head(), [codec.Batch(number=1), *items])


def test_one_faulty_amount_does_not_condemn_the_totals(totalled):
    assert found(totalled(), f"{BODY}E,6.26\n".replace("10.25", "1O.25")) == [
        ("bad-number", 3, "AMOUNT")
    ]


def test_one_wrong_subtotal_is_one_finding(totalled):
    text = f"{BODY}E,6.26\n".replace("C,6.25", "C,6.52")
    assert found(totalled("M N 7 2 = sum(Close.SUBTOTAL)"), text) == [
        ("wrong-total", 5, "SUBTOTAL")
    ]


@pytest.mark.parametrize("text", [f"{BODY}E,6.27\n", f"{BODY}E,6.26\n".replace("C,6.25", "C,6.2")])
def test_no_job_puts_a_wrong_total_right_unasked(totalled, text, cli, tmp_path, monkeypatch):
    totalled(), monkeypatch.chdir(tmp_path)
    (tmp_path / "in").write_text(text)
    for command in (
        ("repair", "in", "--spec", "demo.flow"),
        ("migrate", "in", "--from", "demo.flow", "--to", "demo.flow"),
        ("convert", "in", "--to", "jsonl", "--spec", "demo.flow"),
    ):
        done = cli(*command, "--out", "out")
        assert (done.code, "TOTAL" in done.out + done.err) == (1, True), done
        assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("rule", "good", "bad"),
    [
        ("luhn(N) mod 10 = 0", "79927398713", "79927398731"),
        ("weighted(N, 3, 7, 1) mod 10 = 0", "999999992", "999999991"),
        ("weighted_from_right(N, 1, 2, 3) mod 11 = 0", "00132", "00123"),
        ('N[2..3] = "45"', "1456", "4561"),
    ],
)
def test_a_check_digit_is_verified_both_ways(codec_of, rule, good, bad):
    codec = codec_of(
        f'flow T version "1" {{ layout {{ R 1..* }} }}'
        f" record R {{ N M N 12 digits require {rule} }}"
    )
    assert found(codec, f"{good}\n{bad}\n") == [("rule", 2, "N")]
    with pytest.raises(FlowError):
        codec.dumps([codec.R(n=bad)])


def test_previous_starts_afresh_under_each_parent(totalled):
    codec = totalled("M N 5 = count", item="require DAY > previous.DAY")
    text = "H\nB,1\nI,C,,20270302\nC,0\nB,2\nI,C,,20270301\nI,C,,20270301\nC,0\nE,7\n"
    assert found(codec, text) == [("rule", 7, "DAY")]


def rows_of(codec_of, row, end=""):
    return codec_of(
        f'flow T version "1" {{ layout {{ R 1..* Z 1 }} }}'
        f' record R {{ K M T 1 = "R"  A O T 9  {row} }}  record Z {{ K M T 1 = "Z"  {end} }}'
    )


@pytest.mark.parametrize("text", ["ABCDEFG", "0.0", "-0", "0-", "0--0", "+0", "A0"])
@pytest.mark.parametrize(
    "rule",
    [
        "number(A) = 0",
        "number(A) != 1",
        "luhn(A) mod 10 = 0",
        "weighted(A, 3, 7) mod 10 = 0",
        "weighted_from_right(A, 3, 7) mod 10 = 0",
        "no A when number(A) > 5",
    ],
)
def test_a_text_that_is_more_than_digits_breaks_a_rule_on_them(codec_of, rule, text):
    codec = rows_of(codec_of, f"require {rule}")
    assert found(codec, f"R,00-00 0\nR,\nR,{text}\nZ\n") == [("rule", 3, "A")]
    with pytest.raises(FlowError):
        codec.dumps([codec.R(a=text)])


@pytest.mark.parametrize("test", ["number(A[4]) = 0", "N[4] = 0", "N[4] + 1 = 1"])
def test_a_part_beyond_the_end_is_no_nought(codec_of, test):
    codec = rows_of(codec_of, f"N M N 4 digits  require {test}")
    assert found(codec, "R,1230,1230\nR,12,12\nZ\n") == [("rule", 2, test.split("[")[0][-1])]


@pytest.mark.parametrize("rule", ['luhn(A) = 0 when B = "card"', 'luhn(A) = 0 or B = "cash"'])
def test_the_rest_of_a_rule_may_excuse_a_text_that_is_no_number(codec_of, rule):
    codec = rows_of(codec_of, f"B M T 4  require {rule}")
    assert [line for _, line, _ in found(codec, "R,x,cash\nR,x,card\nZ\n")] == [2]


@pytest.mark.parametrize("said", ["7", ""])
def test_nothing_is_worked_out_from_a_text_that_is_no_number(codec_of, said):
    codec = rows_of(codec_of, "N O N 9 = number(A)")
    assert found(codec, f"R,1-2,12\nR,A7,{said}\nZ\n") == [("wrong-result", 2, "N")]
    with pytest.raises(FlowError, match="N cannot be worked out, since A "):
        codec.dumps([codec.R(a="A7")])


def test_no_list_is_measured_by_a_text_that_is_no_number(codec_of):
    codec = rows_of(codec_of, "V M N 1 times number(A)")
    assert found(codec, "R,2,1,1\nR,A2,1,1\nZ\n") == [("rule", 2, "V")]


@pytest.mark.parametrize("total", ["sum(number(R.A))", "count(R where number(A) > 0) * 8"])
def test_no_total_takes_in_a_text_that_is_no_number(codec_of, total):
    codec = rows_of(codec_of, "", f"ROWS M N 3 = count(R) + 0  T M N 9 = {total}")
    faults = [("bad-number", line, "A") for line in (1, 2, 3)]
    assert found(codec, "R,1.5\nR,-2\nR,A7\nZ,3,24\n") == faults
    with pytest.raises(FlowError, match="plain digits"):
        codec.dumps([codec.R(a="A7")])


@pytest.mark.parametrize("style", ["plausible", "full", "edge"])
@pytest.mark.parametrize(
    ("row", "end"),
    [
        ("B M T 9  require luhn(B) mod 10 = 0", ""),
        ("B M T 4  require number(B[4]) = 0", ""),
        ("B M N 13 digits  require weighted(B[1..12], 3, 5, 7) mod 11 mod 10 = B[13]", ""),
        ("B M T 5  N M N 9 = number(B)", ""),
        ("B M T 5", "T M N 9 = sum(number(R.B))"),
        ("B M T 5", "T M N 9 = count(R where number(B) > 5)"),
    ],
)
def test_a_sample_has_digits_where_they_are_taken(codec_of, cli, tmp_path, row, end, style):
    codec, out = rows_of(codec_of, row, end), tmp_path / "out"
    arguments = ("--records", 20, "--style", style, "--out", out)
    assert cli("sample", "demo", "--spec", tmp_path / "demo.flow", *arguments).code == 0
    assert len(codec.loads(out.read_bytes()).records) == 20
