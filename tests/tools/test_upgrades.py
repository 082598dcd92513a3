"""Upgrade files: the code that `gen` makes of them, and `migrate`, which must agree with it."""

import importlib
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

from change_examples import edited
from flowcodec import FlowError
from flowcodec_gen import generate, load
from samples import ROOT
from upgrade_examples import ADDRESS, EXAMPLES, FILE, SITES, Example

each_example = pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.id)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """A folder with every example's specs, and the package `lifted` that they generate."""
    folder = tmp_path_factory.mktemp("upgrades")
    for example in EXAMPLES:
        example.write(folder)
    (folder / "lifted").mkdir()
    for name, text in generate(load(folder)).items():
        (folder / "lifted" / name).write_text(text, "utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        yield folder
    for name in [name for name in sys.modules if name.split(".")[0] == "lifted"]:
        del sys.modules[name]


def modules(name):
    return [importlib.import_module(f"lifted.{m}") for m in ("sites", name, f"sites_to_{name}")]


@each_example
def test_a_file_and_a_stream_become_what_was_meant(project, example):
    old, new, way = modules(example.id)
    assert way.upgrade_file(old.loads(FILE)) == new.loads(example.file)
    given = old.iter_records(io.BytesIO(FILE.encode()))
    stream = way.upgrade_stream(given.header, given)
    assert new.dumps(stream.header, stream).decode() == example.file


@each_example
def test_migrate_agrees(cli, project, tmp_path, example):
    (there := tmp_path / "old.txt").write_text(FILE)
    old, new, out = project / "sites.flow", project / f"{example.id}.flow", tmp_path / "new.txt"
    assert cli("migrate", there, "--from", old, "--to", new, "--out", out).code == 0
    assert out.read_text() == example.file
    if example.goes_back:
        assert cli("migrate", out, "--from", new, "--to", old, "--out", there, "--force").code == 0
        assert there.read_text() == FILE


@each_example
def test_there_is_a_downgrade_just_where_nothing_is_lost(project, example):
    old, new, way = modules(example.id)
    assert hasattr(way, "downgrade") == (example.goes_back is not False)
    assert ("There is no downgrade" in way.__doc__) == (example.goes_back is False)
    if example.goes_back:
        assert way.downgrade_file(new.loads(example.file)) == old.loads(FILE)


def test_the_code_passes_the_checkers(project):
    (project / "program.py").write_text(
        "from typing import assert_type\n"
        "from lifted import joined, moved_up, sites, sites_to_joined, sites_to_moved_up\n"
        "def run(file: sites.File, site: sites.S01) -> None:\n"
        "    assert_type(sites_to_joined.upgrade(site), joined.S01)\n"
        "    assert_type(sites_to_joined.upgrade(file.records[0]), joined.Record)\n"
        "    assert_type(sites_to_moved_up.upgrade(site, file.records), moved_up.S01)\n"
        "    sites_to_moved_up.upgrade(site)  # type: ignore[call-overload]\n"
    )
    for command in (
        ["mypy", "--strict", f"--cache-dir={os.devnull}", "lifted", "program.py"],
        [
            "ruff",
            "check",
            "--no-cache",
            f"--config={ROOT / 'pyproject.toml'}",
            "--ignore=E501",
            "lifted",
        ],
    ):
        done = subprocess.run([sys.executable, "-m", *command], cwd=project, capture_output=True)
        assert done.returncode == 0, done.stdout.decode()


def test_a_record_alone_is_carried_and_checked(project):
    old, new, way = modules("joined")
    site = way.upgrade(old.S01(site=1, outcode="LS1", incode="4AP", status=old.Status.LIVE))
    assert site == new.S01(site=1, postcode="LS1 4AP", status=new.Status.LIVE)
    assert site.status is new.Status.LIVE
    assert way.upgrade(old.Z99(records=8)).records == 8
    with pytest.raises(FlowError, match=r'POSTCODE "A B C" could be split .* in several ways'):
        way.downgrade(new.S01(site=1, postcode="A B C"))
    with pytest.raises(FlowError, match=r"OUTCODE .* longer than its limit of 4"):
        way.downgrade(new.S01(site=1, postcode="LS14AP"))
    with pytest.raises(TypeError, match=r"must be sites\.A00, .* not joined\.S01"):
        way.upgrade(site)


def test_a_record_that_takes_from_others_must_be_given_them(project):
    old, _, way = modules("moved_up")
    site, meter, *_ = old.loads(FILE).records
    assert way.upgrade(site, [meter]).fitted == meter.fitted
    with pytest.raises(TypeError, match="S01 needs its M01 too"):
        way.upgrade(site)


@pytest.mark.parametrize(
    ("name", "direction", "edits", "line", "words"),
    [
        ("moved_up", "up", ("SECOND,20200101", "SECOND,"), 2, "FITTED has several values"),
        (
            "moved_up",
            "down",
            ("2,,M1,,C\nM01,THIRD", "2,20200101,M1,,C", "9,8", "9,7"),
            8,
            "be lost",
        ),
        ("date_to_timestamp", "down", ("T,01/01/2020 12:00", "T,01/01/2020 12:01"), 3, "be split"),
        ("split", "down", ("FI,RST", "F,IRST"), 3, "would not be split into the same values"),
        ("constant", "down", ("ABC,P", "ABC,T"), 1, 'USAGE "T" would be lost'),
        ("chosen", "down", ("4AP,1", "4AP,7"), 2, "what it is made from would be lost"),
        ("from_the_header", "down", ("ABC,2", "XYZ,2"), 1, "SENDER has several values"),
    ],
)
def test_what_would_be_lost_or_guessed_stops_it_on_its_line(
    project, name, direction, edits, line, words
):
    old, new, way = modules(name)
    after = next(example.file for example in EXAMPLES if example.id == name)
    codec, text = (old, FILE) if direction == "up" else (new, after)
    file = codec.loads(edited(text, *edits))
    with pytest.raises(FlowError) as caught:
        getattr(way, f"{direction}grade_file")(file)
    assert [(f.line, words in f.message) for f in caught.value.findings] == [(line, True)]


def test_a_stream_that_has_failed_never_looks_finished(project):
    old, _, way = modules("moved_up")
    file = old.loads(edited(FILE, "SECOND,20200101", "SECOND,"))
    stream = way.upgrade_stream(file.header, file.records)
    for _ in range(2):
        with pytest.raises(FlowError, match="several values"):
            list(stream)


def test_a_stream_is_not_read_to_its_end_before_it_gives(project):
    old, _, way = modules("moved_up")
    file, taken = old.loads(FILE), []

    def records():
        for number in range(200_000):
            taken.append(number)
            yield from file.records

    assert next(way.upgrade_stream(file.header, records())).site == 1
    assert len(taken) < 100_000


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(statements, *command, edits=(ADDRESS, "POSTCODE M T 8", "PRICE O", "COST M")):
        Example("later", edits, statements, ()).write(tmp_path)
        return cli(*command)

    return run


@pytest.mark.parametrize(
    ("statements", "words"),
    [
        ("rename R01.PRISE to COST", "in SITES 1, R01 has no field PRISE; did you mean PRICE?"),
        ("rename PRICE to COST", "has no record PRICE; did you mean R01.PRICE?"),
        ("rename R01.PRICE to CHARGE", "in SITES 2, R01 has no field CHARGE"),
        ("assumed rename R01.PRICE to CHARGE", "R01 has no field CHARGE"),
        ('rename R01.PRICE to COST  drop R01.PRICE because "a"', "is already spoken of"),
        ("rename R01 to R01.COST", "are not the same kind of thing"),
        ("keep M01.SERIAL", "matches no change"),
        ("rename M01.SERIAL to FITTED", "matches no change"),
        ('map Status "L" to "C"', "matches no change"),
        ('map Status "L" to "X"', 'Status has no code "X"'),
        ('map S01.STATUS "L" to "C"', "its list is Status"),
        ("new M01", "matches no change"),
        ('drop M01.FITTED because "a"', "matches no change"),
        ('drop R01.PRICE because ""', "say why"),
        ("drop R01.PRICE", 'write it as `drop P01.ARREARS because "Why."`'),
        ('detach R01 because "a"', "R01 has not left a parent"),
        ('set M01.SERIAL = "A"', "matches no change"),
        ('set R01.COST = "dear"', 'COST can never be "dear"'),
        ("set R01.COST = M01.FITTED + 1", "are of different types"),
        ("set R01.COST = 1  set R01.COST = 2", "an earlier line always sets R01.COST"),
        ("set R01.COST = previous.READING", "which came before"),
        ("set R01.COST = count(S01)", "are below"),
        ("set Z99.RECORDS = 1", "the spec says what it holds"),
        ("join S01.KIND, OUTCODE to POSTCODE", "S01.KIND is no plain field"),
        ('accept text-shortened M01.SERIAL because "a"', "this matches no change"),
        ('accept field-removed S01.SITE because "a"', "there is `field-removed S01.OUTCODE`"),
        ('accept field-remooved R01.PRICE because "a"', "did you mean field-removed?"),
        ("renmae R01.PRICE to COST", "did you mean rename?"),
    ],
)
def test_an_unsound_statement_is_an_error_in_every_job(run, statements, words):
    code, out, _ = run(statements, "lint", ".")
    assert code == 1
    assert "later.upgrade:2:" in out
    assert words in out
    for command in (("diff", "sites.flow", "later.flow"), ("gen", ".", "--out", "made")):
        code, _, err = run(statements, *command)
        assert (code, words in err) == (1, True)


def test_gen_refuses_what_is_left_unsaid_and_lint_warns_of_it(run):
    edits = (
        "  SENDER M T 3",
        "",
        "FITTED O D 8",
        "FITTED O M 14",
        "READING",
        "UNITS M T 3 READING",
    )
    code, _, err = run("", "gen", ".", "--out", "made", edits=edits)
    assert (code, Path("made").exists()) == (1, False)
    linted = run("", "lint", ".", edits=edits)
    assert linted.code == 0
    for words in ("`drop A00.SENDER because", '`join M01.FITTED, "000000" to', "`set R01.UNITS ="):
        assert words in err
        assert words in linted.out


def test_accepted_breaks_are_listed_apart_and_pass(run):
    edits, command = ("SERIAL M T 10", "SERIAL M T 8", "  PRICE O N 6 2", ""), (
        "diff",
        "sites.flow",
        "later.flow",
    )
    one = 'accept text-shortened M01.SERIAL because "None is longer."'
    code, out, _ = run(one, *command, edits=edits)
    assert code == 1
    assert (
        out.index("R01.PRICE is removed")
        < out.index("Accepted:")
        < out.index("Because: None is longer.")
    )
    both = f'{one}  drop R01.PRICE because "Unused."'
    assert run(both, *command, "--strict", edits=edits).code == 0
    assert "| Unused. |" in run(both, *command, "--format", "markdown", edits=edits).out
    assert "::error" not in run(both, *command, "--format", "github", edits=edits).out
    assert run(both, "diff", "later.flow", "sites.flow", edits=edits).code == 1


def test_a_value_that_is_worked_out_afresh_may_be_misread(run):
    edits = ("READING M", "\n## In tenths.\nREADING M")
    code, out, _ = run(
        "set R01.READING = READING * 10", "diff", "sites.flow", "later.flow", edits=edits
    )
    assert (code, "[meaning-changed]" in out) == (1, True)
    Path("in.txt").write_text(FILE)
    back = ("migrate", "in.txt", "--from", "later.flow", "--to", "sites.flow", "--out", "out.txt")
    assert run("set R01.READING = READING * 10", *back, edits=edits).code == 1


def test_a_value_is_never_rounded_nor_taken_from_a_text_that_is_no_number(run):
    Path("in.txt").write_text(FILE)
    command = ("migrate", "in.txt", "--from", "sites.flow", "--to", "later.flow", "--out", "o.txt")
    edits = ("READING M N 8", "HALF M N 8")
    assert (
        "only the spec may round it" in run("set R01.HALF = READING / 2", *command, edits=edits).out
    )
    assert (
        "line 4: R01 cannot be worked out"
        in run("set R01.HALF = READING + number(M01.SERIAL)", *command, edits=edits).out
    )


def test_an_upgrade_that_is_elsewhere_is_named_and_must_fit(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    EXAMPLES[0].write(tmp_path)
    Path("notes").mkdir()
    text = Path("renamed.upgrade").read_text().replace(' "', ' "../')
    Path("renamed.upgrade").rename("notes/it.upgrade").write_text(text)
    command = ("diff", "sites.flow", "renamed.flow", "--fail-on", "none", "--strict")
    assert (cli(*command).code, cli(*command, "--upgrade", "notes/it.upgrade").code) == (1, 0)
    code, _, err = cli("diff", "psa", "smu", "--upgrade", "notes/it.upgrade")
    assert (code, "not about the versions at hand" in err) == (1, True)
    assert cli("gen", "notes", "--out", "made").code == 0
    assert Path("made/sites_to_renamed.py").exists()


def test_a_sensitive_value_is_not_shown_wherever_it_goes(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Example(
        "later", (ADDRESS, "POSTCODE M T 5"), 'join S01.OUTCODE, " ", INCODE to POSTCODE', ()
    ).write(tmp_path)
    Path("sites.flow").write_text(edited(SITES, "INCODE O T 3", "INCODE O T 3 sensitive"))
    Path("in.txt").write_text(FILE)
    code, out, _ = cli(
        "migrate", "in.txt", "--from", "sites.flow", "--to", "later.flow", "--out", "o"
    )
    assert (code, "POSTCODE" in out, "4AP" in out) == (1, True, False)


MIGRATE = ("migrate", "in.txt", "--from", "sites.flow", "--to", "later.flow", "--out", "out.txt")


@pytest.mark.parametrize(
    ("edits", "statements", "change", "words"),
    [
        (
            (ADDRESS, "CODE M T 8"),
            'join S01.OUTCODE, " ", INCODE to CODE',
            ("M1,,C", "M 1,,C"),
            "the same values",
        ),
        (
            (ADDRESS, "CODE M T 8"),
            "set S01.CODE = INCODE else OUTCODE",
            (),
            'OUTCODE "LS1" would be lost',
        ),
        (
            ("PRICE O", "COST O"),
            "new R01.COST  set R01.COST = PRICE when READING < 300  set R01.COST = 0",
            (),
            'line 7: PRICE "0.25" would be lost',
        ),
    ],
)
def test_no_value_is_passed_over_or_made_ambiguous(run, edits, statements, change, words):
    Path("in.txt").write_text(edited(FILE, *change))
    code, out, _ = run(statements, *MIGRATE, edits=edits)
    assert (code, words in out) == (1, True)


def test_most_of_a_records_fields_may_move_to_a_new_one(run):
    Path("in.txt").write_text(FILE)
    fields = f"{ADDRESS}  STATUS O T 1 in Status"
    edits = (
        fields,
        "",
        "M01 0..*",
        "AD1 1  M01 0..*",
        "enum",
        f'record AD1 {{ KIND M T 3 = "AD1"  {fields} }} enum',
    )
    moves = " ".join(f"move S01.{name} to AD1.{name}" for name in ("OUTCODE", "INCODE", "STATUS"))
    assert run(moves, *MIGRATE, edits=edits).code == 0
    assert "S01,1\nAD1,LS1,4AP,L\n" in Path("out.txt").read_text()


def test_a_map_is_of_its_own_list_and_takes_no_text_that_an_open_one_has(
    cli, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    spec = 'flow F version "{}" {{ layout {{ R 1..* }} }} '
    spec += "record R {{ S M T 1 in St  T M T 1 in {} }} open enum St {{ {} }} {}"
    Path("sites.flow").write_text(spec.format(1, "St", "A", ""))
    Path("later.flow").write_text(spec.format(2, "Ot", "X", "enum Ot { A, X }"))
    Path("it.upgrade").write_text('upgrade from "sites.flow" to "later.flow" { map St "A" to "X" }')
    Path("in.txt").write_text("A,A\n")
    assert (cli(*MIGRATE).code, Path("out.txt").read_text()) == (0, "X,A\n")
    Path("in.txt").write_text("X,A\n")
    assert 'S "X" means something else' in cli(*MIGRATE, "--force").out


def test_a_constant_that_changes_is_said_to(run):
    Path("in.txt").write_text(FILE)
    assert (
        'R01.KIND is now always "R02"; it was "R01"'
        in run("", *MIGRATE, edits=('"R01"', '"R02"')).out
    )
