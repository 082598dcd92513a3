import datetime
import json
import pickle
import random
import subprocess
import sys
import tracemalloc
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pytest

from flowcodec_tools import gas, numbering
from flowcodec_tools.gas import Registration
from gasflows import portfolio, smr, smu
from samples import ROOT, clean
from smart_metering import MPRN, S01, S02, S03, changed, flow_file

SHORT = S01.rpartition(",")[0]


@pytest.fixture
def answer(tmp_path):
    """Responds to some lines, and gives each R04's MPRN and code."""

    def respond(*lines, role="igt", **options):
        source = flow_file(tmp_path, "SMU", lines)
        response = gas.respond(
            source, tmp_path, role=role, sender="GPL", generation=7, overwrite=True, **options
        )
        assert smr.check(response.path).ok
        records = smr.read(response.path).records
        assert all((r.outcome_code == "REJCT") == bool(r.rejection_code) for r in records)
        return [(record.mprn, record.rejection_code) for record in records]

    return respond


@pytest.fixture
def run(cli, tmp_path):
    def respond(source, *more, role="igt", stdin=b""):
        fixed = ("--role", role, "--sender", "GPL", "--generation", 7, "--out", tmp_path / "out")
        return cli("respond", source, *fixed, *more, stdin=stdin)

    return respond


def codes(answers):
    return [code for _, code in answers]


@pytest.mark.parametrize(
    ("role", "expected"),
    [
        ("igt", [None, "SMR00001", "SMR00001"]),
        ("current-shipper", ["SMR00002", "SMR00002", None]),
        ("proposed-shipper", ["SMR00003", None, "SMR00003"]),
    ],
)
def test_each_role_takes_one_kind(answer, role, expected):
    assert codes(answer(S01, S02, S03, role=role)) == expected


@pytest.mark.parametrize(
    ("line", "role", "code"),
    [
        (changed(S01, at2='"THIRTEENCHARS"'), "igt", "SMR00007"),
        (changed(S01, at3=20130229), "igt", "SMR00008"),
        (changed(S01, at4='"S11"'), "igt", "SMR00009"),
        (changed(S01, at5='"A@B"'), "igt", "SMR00010"),
        (changed(S01, at6="2011-03-10"), "igt", "SMR00011"),
        (changed(S01, at7='"i"'), "igt", "SMR00012"),
        (changed(S01, at2=' "ECS"'), "igt", "SMR00007"),
        (changed(S02, at7='"X"'), "proposed-shipper", "SMR00013"),
        (changed(S02, at9='"X"'), "proposed-shipper", "SMR00012"),
        (changed(S03, at3=2016031), "current-shipper", "SMR00014"),
    ],
)
def test_a_bad_field_has_its_code(answer, line, role, code):
    assert answer(line, role=role) == [(MPRN, code)]


@pytest.mark.parametrize(
    ("text", "carried"),
    [("", 0), ("1.04582E+09", 0), ("10458203661", 0), ("-1", 0), (f" {MPRN}", MPRN), ("12.0", 12)],
)
def test_a_malformed_mprn_is_carried_only_if_it_is_certain(answer, text, carried):
    assert answer(changed(S01, at1=text)) == [(carried, "SMR00006")]


def test_quoting_and_warnings_never_reject(answer):
    lines = [S01.replace('"', ""), changed(S01, at1=f'"{MPRN}"'), changed(S01, at4='"ZZ"')]
    assert answer(*lines) == [(MPRN, None)] * 3


def test_the_order_of_precedence(answer):
    bad = changed(S01, at3="x", at6="2011-03-10", at7=' "I"')
    lines = [
        changed(S03, at1="x", at2='"X"'),
        changed(bad, at1="x"),
        changed(bad, at1=1),
        changed(bad, at1=2),
        bad,
        changed(bad, at3=""),
    ]
    assert answer(*lines, register={MPRN: "SOG", 2: "XYZ"}) == [
        (0, "SMR00001"),
        (0, "SMR00006"),
        (1, "SMR00004"),
        (2, "SMR00005"),
        (MPRN, "SMR00008"),
        (MPRN, "SMR00011"),
    ]


def test_a_shipper_asks_the_register_before_it_judges_the_kind(answer):
    current, proposed = Registration(role="current"), Registration(role="proposed")
    register = {1: current, 2: proposed, 3: [current, proposed]}
    lines = [changed(line, at1=mprn) for mprn in ("x", 9, 1, 2, 3) for line in (S01, S02, S03)]
    assert codes(answer(*lines, role="shipper", register=register)) == [
        *["SMR00006"] * 3,
        *["SMR00005"] * 3,
        *["SMR00002", "SMR00002", None],
        *["SMR00003", None, "SMR00003"],
        *["SMR00002", None, None],
    ]


def test_a_shipper_is_never_guessed_to_be_current(answer):
    with pytest.raises(ValueError, match="needs a register"):
        answer(S03, role="shipper")
    with pytest.raises(gas.RegisterError, match=f"current or proposed at {MPRN}"):
        answer(S03, role="shipper", register={MPRN})


@pytest.mark.parametrize(
    "register", [{MPRN}, {MPRN: "sog"}, {MPRN: Registration("SOG")}.get, lambda n: n == MPRN]
)
def test_the_register_is_any_lookup(answer, register):
    assert codes(answer(S01, changed(S01, at1=5), register=register)) == [None, "SMR00004"]


@pytest.mark.parametrize("register", [{str(MPRN)}, {str(MPRN): "SOG"}, [str(MPRN)]])
def test_a_register_of_text_is_refused_since_it_would_reject_all(answer, register):
    with pytest.raises(TypeError, match="of type int"):
        answer(S01, register=register)


@pytest.mark.parametrize(
    "register",
    [
        pd.Series([MPRN, 6]),
        pd.Series([MPRN, None]),
        pd.Series([MPRN, None], dtype="Int64"),
        pd.Series([6, MPRN]).sort_values(ascending=False),
        pd.Series({MPRN: True, 5: False}),
        pd.Series({MPRN: True, 5: False}).get,
        pd.Series({MPRN: "SOG", 6: "SOG"}),
        pd.Series(["SOG", "XYZ"], index=[MPRN, MPRN]),
        pd.Index([MPRN]),
        pl.Series([MPRN, None]),
        np.array([MPRN]),
        {np.int64(MPRN): np.True_, np.int64(5): np.False_},
        {MPRN: np.str_("SOG ")},
        range(6, 10**10),
    ],
)
def test_a_column_of_a_table_is_a_register(answer, register):
    assert codes(answer(S01, changed(S01, at1=5), register=register)) == [None, "SMR00004"]


@pytest.mark.parametrize(
    "register",
    [
        pd.Series([str(MPRN)]),
        pd.Series([MPRN], index=[3]),
        pd.Series([True, False]),
        pd.Series({MPRN: np.nan, 5: "SOG"}),
        pd.Series({(MPRN, "SOG"): True}),
        pd.DataFrame([[MPRN]]),
        pd.DataFrame({"MPRN": [MPRN]}).to_dict(),
        pl.DataFrame({"MPRN": [MPRN]}),
        pl.LazyFrame({"MPRN": [MPRN]}),
        np.array([[MPRN, 1]]),
        [(MPRN,)],
        [5, str(MPRN)],
        {MPRN: float("nan")},
        pd.Series([MPRN]).to_dict(),
        {MPRN: pd.NA},
        {MPRN: np.int64(1)},
    ],
    ids=lambda register: type(register).__name__,
)
def test_a_register_in_doubt_is_refused_with_how_to_give_it(answer, tmp_path, register):
    with pytest.raises(TypeError, match=r"give set\(column\)"):
        answer(S01, register=register)
    assert [path.suffix for path in tmp_path.iterdir()] == [".SMU"]


def test_an_igt_rejects_a_sender_only_where_the_register_names_a_shipper(answer):
    register = {1: Registration(role="proposed"), 2: Registration("SOG", "proposed")}
    lines = [changed(S01, at1=mprn) for mprn in register]
    assert codes(answer(*lines, register=register)) == [None, "SMR00005"]


def test_a_path_is_no_lookup(answer):
    with pytest.raises(TypeError, match="read_register"):
        answer(S01, register="register.csv")


@pytest.mark.parametrize(
    ("line", "role", "carried"),
    [
        (changed(S02, at10=20110231), "proposed-shipper", MPRN),
        (changed(S01, at0='"S09"'), "igt", MPRN),
        (changed(S01, at0='"s01"'), "igt", MPRN),
        (changed(S01, at0='"S01" '), "igt", MPRN),
        (SHORT, "igt", MPRN),
        (S01 + ',"X"', "igt", MPRN),
        (changed(S01, at2='"ECS'), "igt", MPRN),
        (changed(S01, at2='"E\udc81S"'), "igt", MPRN),
        ("nonsense", "igt", 0),
    ],
)
def test_a_fault_with_no_code_needs_one_to_be_given(answer, tmp_path, line, role, carried):
    with pytest.raises(gas.NoResponseError, match="still owed") as raised:
        answer(S03, line, role=role, accepted=tmp_path / "accepted")
    assert raised.value.uncoded
    assert [finding.line for finding in raised.value.findings] == [3]
    assert [path.suffix for path in tmp_path.iterdir()] == [".SMU"]
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)
    assert answer(line, role=role, uncoded="XYZ00099") == [(carried, "XYZ00099")]


def test_a_real_code_comes_before_none(answer):
    lines = [S03 + ",1", changed(SHORT, at1=5), changed(S01, at1="1,045,820,366")]
    expected = [(MPRN, "SMR00001"), (5, "SMR00004"), (0, "SMR00006")]
    assert answer(*lines, register={MPRN}) == expected
    two_faults = changed(S02, at3="x", at10="x")
    assert codes(answer(two_faults, role="proposed-shipper")) == ["SMR00008"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("20240304", "20240230"),
        (",000001", ",000002"),
        ('"A00"', '"B00"'),
        ('"A00","SOG","SMU",20240304,090000,000001\n', ""),
        ('"Z99",1', '"Z99",2'),
        ('"Z99",1\n', ""),
        ('"Z99",1\n', f'"Z99",1\n{S01}\n'),
        ('"Z99",1', '"A00","SOG","SMU",20240304,090000,000001\n"Z99",1'),
        ('"I"\n"Z99",1', '"I\n"Z99",5'),
    ],
)
def test_a_faulty_header_or_trailer_gets_no_file(run, tmp_path, old, new):
    source = flow_file(tmp_path, "SMU", [S01])
    source.write_text(source.read_text().replace(old, new))
    code, out, _ = run(source, "--uncoded", "XYZ00099", "--accepted", tmp_path / "accepted")
    assert code == 1
    assert "error" in out and "still owed: take it up" in out
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [source]


def test_what_a_spreadsheet_does_to_the_whole_file_rejects_no_record(run):
    data = f"Title\r\nA00,SOG,SMU,20240304,90000,1,,\r\n{S01}\r\n\r\nZ99,1,,,,,,\r\n"
    assert "1 accepted, 0 rejected" in run("-", "--test", stdin=data.encode()).out


def test_a_file_with_no_records_is_answered(answer):
    assert answer() == []


def test_a_large_file_is_answered_in_order_with_its_accepted_records(answer, tmp_path):
    rng, seen = random.Random(6), []
    choices = [(S01, None)] * 200 + [(S03, "SMR00001"), (changed(S01, at3="x"), "SMR00008")]
    cases = [(rng.randrange(1, 9000), *rng.choice(choices)) for _ in range(20_000)]
    lines = [changed(line, at1=mprn) for mprn, line, _ in cases]
    answers = answer(*lines, accepted=tmp_path / "taken", on_answer=seen.append)
    assert answers == [(mprn, code) for mprn, _, code in cases]
    assert [(each.line, each.mprn, each.rejection_code) for each in seen] == [
        (number, *each) for number, each in enumerate(answers, 2)
    ]
    taken = smu.read(tmp_path / "taken")
    assert taken.header.originator_id == "SOG"
    assert taken.records == [each.record for each in seen if each.accepted]


def test_field_codes_come_from_the_spec(run, tmp_path):
    text = (ROOT / "specs/smu.flow").read_text()
    last = "FIRST_SMETS_METER_INSTALLATION_DATE  O D 8"
    (tmp_path / "smu.flow").write_text(text.replace(last, f'{last} reject "SMR00015"'))
    (tmp_path / "smart_metering.flow").write_text((ROOT / "specs/smart_metering.flow").read_text())
    source = flow_file(tmp_path, "SMU", [changed(S02, at10="x")])
    assert (
        "1  SMR00015" in run(source, "--spec", tmp_path / "smu.flow", role="proposed-shipper").out
    )


def test_the_summary_as_json(run, tmp_path):
    source = flow_file(tmp_path, "SMU", [S01, changed(S03, at1="x")], usage="T")
    code, out, _ = run(source, "--format=json", "--received=2024-03-04T16:01", "--as-of=2024-03-05")
    summary, path = json.loads(out), tmp_path / "out" / "GPL02.TN000007.SMR"
    assert "no register" in summary.pop("notes")[0]
    assert (code, summary) == (
        0,
        {
            "path": str(path),
            "accepted": 1,
            "rejected": 1,
            "rejections": {"SMR00001": 1},
            "unreadable_mprns": [3],
            "due": "2024-03-06",
            "after_cut_off": True,
        },
    )
    assert smr.read(path).header.creation_date == datetime.date(2024, 3, 5)


def test_only_an_igt_has_a_cut_off(run, tmp_path):
    out = run(
        flow_file(tmp_path, "SMU", []), "--received=2024-03-04T17:00", role="current-shipper"
    ).out
    assert "2024-03-06" in out and "16:00" not in out


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (["--test"], "a production file"),
        (["--sender", "../"], "SENDER"),
        (["--sender", "GPLX"], "SENDER"),
        (["--generation", "1000000"], "GENERATION_NUMBER"),
        (["--uncoded", "nope"], "REJECTION_CODE"),
        (["--uncoded", ""], "REJECTION_CODE"),
        (["--received", "yesterday"], "2024-03-28T16:30"),
        (["--received", "9999-12-31T10:00"], "9999"),
        (["--register", "absent.csv"], "absent.csv"),
        (["--flow", "smr"], "only an SMU"),
    ],
)
def test_bad_arguments_are_named(run, tmp_path, more, cause):
    code, _, err = run(flow_file(tmp_path, "SMU", [S01]), *more)
    assert code == 2 and cause in err
    assert not (tmp_path / "out").exists()


def test_the_caller_must_say_what_a_name_does_not(run):
    code, _, err = run("-", stdin=clean("smu"))
    assert code == 2 and "--test or --production" in err
    assert "GPL02.PN000007.SMR" in run("-", "--production", stdin=clean("smu")).out


def test_nothing_is_replaced_without_force_and_an_input_never(run, tmp_path):
    source, register = flow_file(tmp_path, "SMU", [S01]), tmp_path / "register.csv"
    register.write_text(f"MPRN\n{MPRN}\n")
    assert run(source).code == 0
    assert "--force" in run(source).err
    assert run(source, "--force").code == 0
    for target in (source, register, tmp_path / "out" / "GPL02.PN000007.SMR"):
        before = target.read_bytes()
        assert run(source, "--force", "--register", register, "--accepted", target).code == 2
        assert target.read_bytes() == before


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("separator", ",;\t")
def test_a_register_as_a_spreadsheet_saves_it(tmp_path, encoding, separator):
    path = tmp_path / "register.csv"
    rows = ["Role,note, mprn ,Shipper", 'Current,é,007, "SOG"', ",,,", 'proposed,,"7",XYZ']
    text = "\r\n".join([*rows, ",,9999999999"])
    path.write_bytes(text.replace(",", separator).encode(encoding))
    register = gas.read_register(path)
    assert register(7) == [Registration("SOG", "current"), Registration("XYZ", "proposed")]
    assert (register(9999999999), register(8)) == ([Registration()], [])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "neither"),
        (b"1045820366\n", "neither"),
        (b"PK\x03\x04\0\0", "neither"),
        (b"MPRN\n1\n1.04582E+09\n", "line 3: .*spreadsheet"),
        (b"MPRN,ROLE\n1,former\n", "line 2: ROLE"),
        (b"MPRN,SHIPPER\n1,current\n", "line 2: SHIPPER"),
        (b"MPRN\n1,045\n", "more values"),
        (b"MPRN,CONFIRMATION_STATUS\n1,XX\n", 'line 2: CONFIRMATION_STATUS "XX"'),
        (b"1,SOG\nMPRN,SHIPPER\n2,SOG\n", "line 1: a row stands above"),
        (b"MPRN,mprn\n1,2\n", "more than once"),
        (b'MPRN,NOTE\n1,"open\n2,\n', "not CSV"),
    ],
)
def test_a_doubtful_register_is_refused(tmp_path, content, cause):
    (tmp_path / "register.csv").write_bytes(content)
    with pytest.raises(gas.RegisterError, match=cause):
        gas.read_register(tmp_path / "register.csv")


def test_a_portfolio_is_a_register_while_its_mprns_can_be_read(tmp_path):
    rows = [
        portfolio.Row(meter_point_reference=n, shipper_short_code=f"S{n % 7}", surname="A, B")
        for n in range(1, 8001)
    ]
    path, data = tmp_path / "report.txt", portfolio.dumps(rows)
    path.write_bytes(data.replace(b"A, B", b"A" * 61, 1))
    register = gas.read_register(path)
    assert all(register(n) == [Registration(f"S{n % 7}", "current")] for n in range(1, 8001))
    assert register(8001) == []
    for old, new in [(b'"A, B"', b"A, B"), (b",S1,", b",LONGER,"), (b",1,S1", b",x,S1")]:
        path.write_bytes(data.replace(old, new, 1))
        with pytest.raises(gas.RegisterError, match="1 fault\n  line 2"):
            gas.read_register(path)


@pytest.mark.parametrize(
    "top", ["sep=;\n", "Meter points\n", 'sep=;\n"Ours, by MPRN";\n\n2024-04-01;\n']
)
def test_a_register_may_have_a_title_or_name_its_separator(tmp_path, top):
    path = tmp_path / "register.csv"
    path.write_text(f"{top}MPRN;SHIPPER\n7;SOG\n")
    assert gas.read_register(path)(7) == [Registration("SOG")]


@pytest.mark.parametrize("start", [b"MPRN,", b"MPRN\n", b"MPRN\n1\n"])
def test_a_register_with_an_endless_line_is_not_read_whole(tmp_path, start):
    path = tmp_path / "register.csv"
    path.write_bytes(start + b"1," * (16 << 20))
    tracemalloc.start()
    try:
        with pytest.raises(gas.RegisterError, match="limit of 1 MiB"):
            gas.read_register(path)
        assert tracemalloc.get_traced_memory()[1] < 16 << 20
    finally:
        tracemalloc.stop()


STATUSES = ["", "LI", "RQ", "CO", "RJ", "LA", "SU", "CA"]


@pytest.fixture(params=["portfolio", "large portfolio", "extract"])
def confirmed(request, tmp_path):
    """Gives a register in which one shipper has each status in turn, from MPRN 1."""

    def register(shipper):
        rows = list(enumerate(STATUSES, 1))
        if request.param == "large portfolio":  # for the fast path
            rows = [(number, "LI") for number in range(100, 8000)] + rows
        data = portfolio.dumps(
            portfolio.Row(
                meter_point_reference=mprn,
                shipper_short_code=shipper,
                confirmation_status=portfolio.ConfirmationStatus(status) if status else None,
            )
            for mprn, status in rows
        )
        if request.param == "extract":
            lines = (f"{mprn},{shipper},{status}\n" for mprn, status in rows)
            data = "".join(["MPRN,Shipper,Confirmation status\n", *lines]).encode()
        (tmp_path / "register.csv").write_bytes(data)
        return gas.read_register(tmp_path / "register.csv")

    return register


@pytest.mark.parametrize(
    ("role", "shipper", "line", "if_live", "if_awaited"),
    [
        ("igt", "SOG", S01, None, "SMR00005"),
        ("shipper", "GPL", S02, "SMR00002", None),
        ("shipper", "GPL", S03, None, "SMR00003"),
        ("current-shipper", "GPL", S03, None, None),
    ],
)
def test_a_confirmation_says_whether_its_shipper_is_current_proposed_or_neither(
    answer, confirmed, role, shipper, line, if_live, if_awaited
):
    lines = [changed(line, at1=mprn) for mprn in range(1, 9)]
    found = codes(answer(*lines, role=role, register=confirmed(shipper)))
    assert found == [if_live] * 2 + [if_awaited] * 2 + ["SMR00005"] * 4


def test_an_ended_confirmation_does_not_hide_a_live_one(answer):
    register = {MPRN: [Registration("GPL", "neither"), Registration("GPL", "current")]}
    assert codes(answer(S03, role="shipper", register=register)) == [None]


def test_a_status_that_cannot_be_read_stops_the_job(tmp_path):
    status = portfolio.ConfirmationStatus("CA")
    data = portfolio.dumps([portfolio.Row(meter_point_reference=1, confirmation_status=status)])
    (tmp_path / "report.csv").write_bytes(data.replace(b",CA,", b",XX,"))
    with pytest.raises(gas.RegisterError, match="CONFIRMATION_STATUS"):
        gas.read_register(tmp_path / "report.csv")


@pytest.mark.parametrize("data", [b"MPRN\n104582\n", clean("portfolio")], ids=["csv", "portfolio"])
def test_a_register_that_may_be_cut_is_noted(run, tmp_path, data):
    source, register = flow_file(tmp_path, "SMU", [S01]), tmp_path / "register.csv"
    for content, noted in [(data, False), (data.rstrip(), True)]:
        register.write_bytes(content)
        code, out, _ = run(source, "--register", register, "--force")
        assert (code, "may have been cut short" in out) == (0, noted)


@pytest.mark.parametrize(
    ("created", "written"),
    [
        ("2024-06-30T23:30Z", "20240701,003000"),
        ("2024-01-01T00:30+01:00", "20231231,233000"),
        ("2024-06-30T23:30", "20240630,233000"),
    ],
)
@pytest.mark.parametrize("moment", [datetime.datetime.fromisoformat, pd.Timestamp])
def test_an_smr_is_dated_in_uk_time(answer, tmp_path, moment, created, written):
    answer(created=moment(created))
    assert written in (tmp_path / "GPL02.PN000007.SMR").read_text()
    answer(as_of=moment(created))
    assert written[:9] in (tmp_path / "GPL02.PN000007.SMR").read_text()


def test_a_renamed_test_file_never_gets_a_production_response(run, tmp_path):
    source = flow_file(tmp_path, "SMU", [S01]).rename(tmp_path / "SOG02.TN000001 (1).SMU")
    code, _, err = run(source, "--production")
    assert code == 2 and "a test file by its name" in err
    code, out, _ = run(source)
    assert code == 0 and "GPL02.TN000007.SMR" in out


def test_a_run_that_loses_its_number_leaves_no_accepted_records(tmp_path):
    source, out = flow_file(tmp_path, "SMU", [S01]), tmp_path / "out"
    respond = partial(gas.respond, source, out, role="igt", sender="GPL", generation=1)
    with pytest.raises(FileExistsError, match="SMR"):
        respond(accepted=out / "loser", on_answer=lambda _: respond(accepted=out / "winner"))
    assert {path.name for path in out.iterdir()} == {"GPL02.PN000001.SMR", "winner"}


def test_accepted_records_are_replaced_only_if_the_smr_is(answer, tmp_path):
    accepted, in_the_way = tmp_path / "accepted", tmp_path / "GPL02.PN000007.SMR"
    accepted.write_text("earlier")
    with pytest.raises(OSError, match="SMR"):
        answer(S01, accepted=accepted, on_answer=lambda _: in_the_way.mkdir())
    assert accepted.read_text() == "earlier"
    in_the_way.rmdir()
    answer(S01, accepted=accepted)
    assert (len(smu.read(accepted).records), len(list(tmp_path.iterdir()))) == (1, 3)


def test_every_refusal_has_a_public_name(answer, tmp_path):
    assert {"ArgumentError", "CannotError"} <= set(gas.__all__)
    assert "CannotError" in numbering.__all__
    with pytest.raises(gas.CannotError, match="no SMU or SMR"):
        gas.reconcile(tmp_path)
    with pytest.raises(numbering.CannotError, match="no numbered file"):
        numbering.sequence(tmp_path)
    with pytest.raises(gas.ArgumentError, match="REJECTION_CODE"):
        answer(uncoded="X")


def test_the_summary_says_what_the_register_could_not_settle(run, tmp_path):
    source, register = flow_file(tmp_path, "SMU", [S01, S03]), tmp_path / "register.csv"
    register.write_text(f"MPRN\n{MPRN}\n")
    assert "no shipper for 1 record" in run(source, "--register", register, role="iGT").out
    register.write_text(f"MPRN,SHIPPER\n{MPRN},XYZ\n")
    out = run(source, "--register", register, "--force", role="current-shipper").out
    assert "another shipper for 1 record" in out
    register.write_text(f"MPRN,ROLE\n{MPRN},proposed\n")
    out = run(source, "--register", register, "--force", role="current-shipper").out
    assert "another role for 1 record" in out


@pytest.mark.parametrize(
    ("received", "due", "after_cut_off"),
    [
        ("2024-03-04T16:00:00", "2024-03-06", False),
        ("2024-03-04T16:00:01", "2024-03-06", True),
        ("2024-03-08T09:00", "2024-03-12", False),  # Friday
        ("2024-03-09T09:00", "2024-03-12", False),  # Saturday
        ("2024-03-28T09:00", "2024-04-03", False),  # Good Friday and Easter Monday
        ("2024-08-23T09:00", "2024-08-28", False),  # the late August holiday
        ("2024-12-24T09:00", "2024-12-30", False),
        ("2021-12-24T09:00", "2021-12-30", False),  # Christmas at a weekend moves to the 27th
        ("2024-10-25T15:30Z", "2024-10-29", True),  # 16:30 in summer time
        ("2024-10-28T15:30Z", "2024-10-30", False),  # the clocks have gone back
        ("2023-03-19T23:30Z", "2023-03-21", True),  # still Sunday
        ("2023-03-26T23:30Z", "2023-03-29", False),  # Monday: the clocks have gone forward
    ],
)
def test_a_reply_is_due_in_two_working_days(received, due, after_cut_off):
    deadline = gas.deadline(datetime.datetime.fromisoformat(received))
    assert (str(deadline.due), deadline.after_cut_off) == (due, after_cut_off)


def test_scotland_has_its_own_holidays():
    assert str(gas.deadline(datetime.date(2024, 12, 31), "SCT").due) == "2025-01-06"
    assert str(gas.deadline(datetime.date(2024, 12, 31)).due) == "2025-01-03"


def test_the_procedures_need_no_extra():
    program = (
        "import sys; sys.modules.update(polars=None, openpyxl=None, xlsxwriter=None)\n"
        "from flowcodec_tools import gas, numbering\n"
        "gas.read_register('examples/files/good/portfolio.csv')\n"
        "gas.reconcile('examples/procedures'); numbering.sequence('examples/procedures')"
    )
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)


def test_a_role_that_its_status_contradicts_is_refused(tmp_path):
    (tmp_path / "r.csv").write_text(f"MPRN,ROLE,CONFIRMATION_STATUS\n{MPRN},current,CA\n")
    with pytest.raises(gas.RegisterError, match="contradicts"):
        gas.read_register(tmp_path / "r.csv")
