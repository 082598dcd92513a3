"""`load`, on SQLite and on a PostgreSQL of the tests' own."""

import datetime
import gzip
import hashlib
import itertools
import json
import shutil
import sqlite3
import subprocess
import sys
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, nullcontext
from decimal import Decimal
from functools import partial

import psycopg
import pytest

import every_kind
import postgres
from flowcodec import Waiver
from flowcodec_gen import compile_flow
from flowcodec_gen import load as load_spec
from flowcodec_gen.outputs.sql import tables_of
from flowcodec_tools.loading import CannotError, load, rows, staging
from flowcodec_tools.loading.register import Register
from samples import ROOT
from spec_shelf import LONG, SPECS, sample_of, spec_path
from systems import needs_posix

GOOD, FAULTY = ROOT / "examples/files/good", ROOT / "examples/files/faulty"
PSA, SMU, PORTFOLIO = GOOD / "ESP0000001.PSA", GOOD / "SOG02.PN000001.SMU", GOOD / "portfolio.csv"
DATABASES = ["sqlite", "postgresql"]
_numbers = itertools.count()


class Database:
    """Looks at a database through its own driver."""

    def __init__(self, name, url, connect):
        self.name, self.url, self._connect = name, url, connect

    def __call__(self, statement):
        with closing(self._connect()) as connection:
            if self.name == "sqlite":
                connection.execute("PRAGMA foreign_keys = ON")
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def run_script(self, script):
        with closing(self._connect()) as connection:
            getattr(connection, "executescript", connection.execute)(script)

    def tables(self):
        query = {
            "sqlite": "SELECT name FROM sqlite_master WHERE type = 'table'",
            "postgresql": "SELECT tablename FROM pg_tables WHERE schemaname = current_schema()",
        }
        return {name for (name,) in self(query[self.name])} - {"sqlite_sequence"}

    def stored(self, value, kind):
        """What the manual says that it holds for a value."""
        if self.name == "postgresql" or value is None:
            return value
        if isinstance(value, list):
            items = [self.stored(each, kind.single) for each in value]
            return json.dumps(items, ensure_ascii=False, separators=(",", ":"))
        if isinstance(value, Decimal):
            whole, _, part = f"{value if value else value.copy_abs():f}".partition(".")
            return f"{whole}.{part.ljust(kind.places, '0')}"
        return value if isinstance(value, int) and kind.length <= 18 else str(value)


@pytest.fixture(scope="module")
def server():
    if postgres.programs() is None:
        pytest.skip("PostgreSQL's server is not installed")
    # Neither of the last two is the default, and neither may matter.
    settings = ("fsync=off", "datestyle=ISO,DMY", "default_transaction_isolation=serializable")
    with postgres.cluster(*settings) as url:
        yield url


def new_database(name, request):
    if name == "sqlite":
        path = request.getfixturevalue("tmp_path") / "day.db"
        connect = partial(sqlite3.connect, path, isolation_level=None)
        return Database(name, f"sqlite:///{path}", connect)
    schema = f"day{next(_numbers)}"
    url = f"{request.getfixturevalue('server')}&options=-csearch_path%3D{schema}"
    made = Database(name, url, partial(psycopg.connect, url, autocommit=True))
    made(f"CREATE SCHEMA {schema}")
    return made


@pytest.fixture(params=DATABASES)
def database(request):
    return new_database(request.param, request)


def statuses(outcomes):
    return [outcome.status for outcome in outcomes]


def written(folder, name, content):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def assert_holds(database, spec, path):
    codec = compile_flow(load_spec(spec)[0]).CODEC
    lines = [line for line in codec.scan(path) if line.record]
    for name, table in tables_of(codec.schema).items():
        columns = ", ".join(f'"{column.name}"' for column in (table.line, *table.values))
        assert database(f'SELECT {columns} FROM "{table.name}" ORDER BY 1') == [
            (
                line.number,
                *(
                    database.stored(getattr(line.record, field.attribute), field.kind)
                    for field in table.record.values
                ),
            )
            for line in lines
            if line.kind == name
        ]


@pytest.mark.parametrize("name", SPECS)
def test_the_generated_tables_take_what_the_codec_reads(name, request, cli, tmp_path, monkeypatch):
    monkeypatch.setattr(rows, "BATCH_ROWS", 7)
    spec = spec_path(name, tmp_path)
    records = 200 if name in ("retropoc", "aba") else 30  # enough for the fast path to try
    path = sample_of(cli, spec, tmp_path, records)
    for dialect in DATABASES:  # in one test, since the sample takes longest
        database = new_database(dialect, request)
        assert cli("gen", spec, "--to", dialect, "--out", tmp_path / "sql").code == 0
        database.run_script((tmp_path / "sql" / f"{name}.sql").read_text("utf-8"))
        (outcome,) = load(path, database.url, specs=[spec])
        assert (outcome.status, outcome.flow, outcome.records) == ("loaded", name, records), outcome
        assert_holds(database, spec, path)


@pytest.mark.parametrize("redact", [False, True])
def test_proved_lines_give_the_rows_that_records_give(database, tmp_path, monkeypatch, redact):
    odd = {"NAME": '"a\\N,""b"" "', "AMOUNT": "-.5", "SHARE": ".1", "BIG": "007", "HUGE": "-01"}
    odd |= {"READING": "00012", "DAY": "20240102", "AT": "091507", "STAMP": "202401020304"}
    odd |= {"SEEN": "20240102030405", "BIGGER": "09" * 19, "SELF": "\\.", "SECRET": "hush"}
    lines = ({"ID": f"{n:06}", **(odd if n % 2 else {})} for n in range(600))
    data = every_kind.table(*lines, columns=every_kind.COLUMNS[::-1], separator=";", newline="\r\n")
    path, spec = written(tmp_path, "kinds.csv", data), spec_path("kinds", tmp_path)
    proved, add_clean = [], rows._Rows.add_clean
    monkeypatch.setattr(rows._Rows, "add_clean", lambda *a: proved.append(add_clean(*a)))
    assert statuses(load(path, database.url, specs=[spec], redact=redact)) == ["loaded"]
    assert len(proved) > 300
    if redact:
        assert database("SELECT count(secret), count(name) FROM kinds_row") == [(0, 300)]
    else:
        assert_holds(database, spec, path)


def test_values_are_exact_and_text_stays_text(database, tmp_path):
    data = (
        "O,'); DROP TABLE x; --,\\N %s :a ?,1,2,3,NULL,NULL,\n"
        '1,123456789012345678.91,123456789012345678901234567890,NULL,,"{a,""b\\}"\n'
        "2,1.5,,,7,00010203\n"
    )
    path = written(tmp_path, "it's; %s.txt", data)
    assert statuses(load(path, database.url, specs=[spec_path("awkward", tmp_path)])) == ["loaded"]
    assert database("SELECT name, version FROM flowcodec_files") == [
        ("it's; %s.txt", "1'; DROP TABLE x; --")
    ]
    columns = '"select", from_, xmin_, file_id, source_line, mark, _file_id, _source_line'
    assert database(f"SELECT {columns} FROM awkward_order") == [
        ("'); DROP TABLE x; --", "\\N %s :a ?", 1, 2, 3, "NULL", 1, 1)
    ]
    long = database.tables() - {"flowcodec_files", "awkward_order"}
    assert {(name[:54], len(name)) for name in long} == {(f"awkward_{LONG}".lower()[:54], 63)}
    one, two = sorted(database(f"SELECT * FROM {name}")[0] for name in long)
    big, bigger = "123456789012345678.91", "123456789012345678901234567890"
    if database.name == "sqlite":
        assert one[4:] == (big, bigger, '["NULL",null,"{a,\\"b\\\\}"]')
        assert two[4:] == ('["1.50",null]', "[null,7]", '["0001-02-03"]')
    else:
        assert one[4:] == (Decimal(big), Decimal(bigger), ["NULL", None, '{a,"b\\}'])
        assert two[4:] == ([Decimal("1.5"), None], [None, 7], [datetime.date(1, 2, 3)])


def test_a_child_has_the_line_of_its_parent_whichever_kind_that_is(database, tmp_path):
    data = every_kind.nested("SITE,1,A METER,1,1 NOTE,m OWNER,o NOTE,s SITE,2,B OWNER,p")
    load(written(tmp_path, "n.txt", data), database.url, specs=[spec_path("nested", tmp_path)])
    notes = database("SELECT source_line, _source_line, parent_line FROM nested_note ORDER BY 2")
    assert notes == [("m", 4, 3), ("s", 6, 2)]
    assert database("""
        SELECT s.town, o.name FROM nested_owner o
        JOIN nested_site s ON (s.file_id, s.source_line) = (o.file_id, o.parent_line) ORDER BY 1
    """) == [("A", "o"), ("B", "p")]


def test_a_group_that_no_record_opens_is_known_by_its_first_line(database, tmp_path):
    order, one, two = "O,,,,,,,,\n", "1,,,,,\n", "2,,,,\n"
    path = written(tmp_path, "a.txt", order + one + one + two + one + two + order + one + two)
    load(path, database.url, specs=[spec_path("awkward", tmp_path)])
    long = database.tables() - {"flowcodec_files", "awkward_order"}
    found = (database(f"SELECT source_line, parent_line, group_line FROM {name}") for name in long)
    assert sorted(itertools.chain(*found)) == [
        *[(2, 1, 2), (3, 1, 2), (4, 1, 2)],
        *[(5, 1, 5), (6, 1, 5)],
        *[(8, 7, 8), (9, 7, 8)],
    ]


def test_a_folder_of_mixed_flows_loads_once_under_any_names(database, tmp_path):
    first = load(GOOD, database.url)
    assert [(o.status, o.flow, o.records, o.file_id) for o in first] == [
        ("loaded", "psa", 3, 1),
        ("loaded", "smr", 2, 2),
        ("loaded", "retropoc", 2, 3),
        ("loaded", "smu", 3, 4),
        ("loaded", "portfolio", 2, 5),
    ]
    copy = shutil.copy(SMU, tmp_path / "again.txt")
    again = load([GOOD, copy], database.url)
    assert statuses(again) == ["already there"] * 6
    assert (again[5].file_id, again[5].records) == (4, 3)
    assert again[5].reason == "it was loaded as SOG02.PN000001.SMU"
    assert database("SELECT file_id, source_line, mprn FROM smu_s03") == [(4, 4, 1045820366)]
    digest = hashlib.sha256(SMU.read_bytes()).hexdigest()
    assert database("SELECT sha256, records FROM flowcodec_files WHERE flow = 'smu'") == [
        (digest, 3)
    ]


def test_a_refused_file_leaves_nothing_and_stops_no_other(database, tmp_path, monkeypatch):
    monkeypatch.setattr(rows, "BATCH_ROWS", 1)
    miscounted = written(tmp_path, SMU.name, SMU.read_bytes().replace(b'"Z99",3', b'"Z99",4'))
    (refused,) = load(miscounted, database.url)
    assert (refused.status, refused.file_id, refused.flow) == ("refused", None, "smu")
    assert "RECORD_COUNT" in refused.reason
    assert not refused.report.ok
    assert database.tables() == set()
    note = written(tmp_path, "note.txt", "Hello\n")
    outcomes = load([SMU, miscounted, tmp_path / "absent", note, PSA], database.url)
    assert statuses(outcomes) == ["loaded", "refused", "refused", "refused", "loaded"]
    assert outcomes[2].reason == "No such file or directory"
    assert "neither its content nor its name" in outcomes[3].reason
    assert database("SELECT count(*) FROM smu_s01") == [(1,)]


def test_a_file_is_the_same_however_it_is_packed(database, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for path in (PSA, FAULTY / SMU.name, PORTFOLIO):
            archive.write(path, f"in/{path.name}")
    packed = gzip.compress(PORTFOLIO.read_bytes() * 100)  # the cut lies past what detection reads
    written(tmp_path, "b.gz", packed[:-8])
    written(tmp_path, "c.gz", gzip.compress(PSA.read_bytes()))
    outcomes = load([tmp_path / name for name in ("a.zip", "b.gz", "c.gz")] + [PSA], database.url)
    assert statuses(outcomes) == ["loaded", "refused"] * 2 + ["already there"] * 2
    assert outcomes[1].path == f"{tmp_path / 'a.zip'}/in/{SMU.name}"
    assert f"in/{SMU.name}" in outcomes[1].reason
    assert outcomes[3].report is None
    names = database("SELECT name FROM flowcodec_files ORDER BY file_id")
    assert names == [(PSA.name,), (PORTFOLIO.name,)]


def test_a_text_that_a_waiver_lets_in_is_kept_whole(database, tmp_path):
    name, specs = "x" * 20 + "   ", [spec_path("kinds", tmp_path)]
    path = written(tmp_path, "k.csv", every_kind.table({"ID": "000001", "NAME": name}))
    assert statuses(load(path, database.url, specs=specs)) == ["refused"]
    (outcome,) = load(path, database.url, specs=specs, waivers=[Waiver("too-long", "Agreed.")])
    assert "(waived: Agreed.)" in outcome.report.findings[0].message
    assert database("SELECT name FROM kinds_row") == [(name,)]


def test_a_killed_job_leaves_nothing(database):
    dying = (
        "import os, sys\n"
        "from flowcodec_tools.loading import load, register\n"
        "register.Register.count = lambda *_: os._exit(9)\n"  # when every row has been sent
        "load(*sys.argv[1:])\n"
    )
    assert subprocess.run([sys.executable, "-c", dying, PSA, database.url]).returncode == 9
    assert database.tables() == set()
    assert statuses(load(PSA, database.url)) == ["loaded"]


def test_of_loaders_at_once_only_one_loads_each_file(database):
    start = threading.Barrier(4)

    def loader(_):
        start.wait()
        return load([PSA, SMU], database.url)

    with ThreadPoolExecutor(4) as pool:
        for outcomes in zip(*pool.map(loader, range(4)), strict=True):
            assert sorted(statuses(outcomes)) == ["already there"] * 3 + ["loaded"]
    assert database("SELECT count(*) FROM psa_mp1") == [(2,)]


def test_a_loader_waits_for_one_that_is_in_the_middle_of_a_file(database, monkeypatch):
    count, second = Register.count, []
    with ThreadPoolExecutor(1) as pool:

        def count_once_another_has_begun(*arguments):
            second.append(pool.submit(load, PSA, database.url))
            with pytest.raises(TimeoutError):
                second[0].result(timeout=0.5)
            count(*arguments)

        monkeypatch.setattr(Register, "count", count_once_another_has_begun)
        assert statuses(load(PSA, database.url)) == ["loaded"]
        assert statuses(second[0].result()) == ["already there"]


def nested_as(folder, *edits, module="nested"):
    text = every_kind.NESTED
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    return [written(folder, f"{module}.flow", text)]


def test_tables_of_another_version_are_refused_with_the_differences(database, tmp_path):
    old = written(tmp_path, "old.txt", every_kind.nested("SITE,1,A OWNER,o"))
    new = written(tmp_path, "new.txt", every_kind.nested("SITE,1,20240102 OWNER,p"))
    load(old, database.url, specs=nested_as(tmp_path))
    version, day = ('version "1"', 'version "2"'), ("TOWN O T 10", "TOWN M D 8")

    def reason(*edits):
        (outcome,) = load(new, database.url, specs=nested_as(tmp_path, *edits))
        assert outcome.status == "refused"
        return outcome.reason.split("\n")

    date = {"sqlite": "DATE_TEXT", "postgresql": "DATE"}[database.name]
    assert reason(version, day, ("NAME O T", "TITLE O T"), ("NOTE ", "MEMO ")) == [
        "the tables hold NEST 1, not NEST 2",
        f"nested_site.town is TEXT, and must be {date} NOT NULL",
        "there is no table nested_memo",
        "nested_owner has no column title",
        "nested_owner has a column name, which is no field",
    ]
    assert reason(version) == ["the tables hold NEST 1, not NEST 2"]
    assert reason(day)[0] == "the tables are not those of NEST 1"
    assert database("SELECT name FROM nested_owner") == [("o",)]


def test_versions_in_modules_of_their_own_have_tables_of_their_own(database, cli, tmp_path):
    specs = [ROOT / "specs/psa.flow", ROOT / "examples/specs/psa_v2.flow"]
    outcomes = load([PSA, sample_of(cli, specs[1], tmp_path)], database.url, specs=specs)
    assert [(o.status, o.flow) for o in outcomes] == [("loaded", "psa"), ("loaded", "psa_v2")]
    assert {"psa_mp1", "psa_v2_mp1"} <= database.tables()


def test_two_flows_never_share_a_table(database, tmp_path):
    spec = 'flow {0} version "1" {{ layout {{ {0} 1 }} }}\nrecord {0} {{ X M T 1 }}\n'
    path = written(tmp_path, "x.txt", "x\n")
    load(path, database.url, specs=[written(tmp_path, "a.flow", spec.format("B_C"))])
    (other,) = load(path, database.url, specs=[written(tmp_path, "a_b.flow", spec.format("C"))])
    assert other.reason.endswith("a_b_c holds records of a")


def test_a_file_can_be_taken_out_but_is_never_there_without_its_tables(database):
    load(PSA, database.url)
    database("DELETE FROM flowcodec_files")
    assert database("SELECT count(*) FROM psa_mp1") == [(0,)]
    assert [(o.status, o.file_id) for o in load(PSA, database.url)] == [("loaded", 2)]
    for table in ("a00", "mp1", "ps1", "z99"):
        database(f"DROP TABLE psa_{table}")
    assert "the tables of psa are gone" in load(PSA, database.url)[0].reason


def test_redact_leaves_sensitive_fields_null(database, cli):
    done = cli("load", PORTFOLIO, SMU, "--to", database.url, "--redact")
    assert (done.code, done.err) == (0, "")
    counts = "SELECT count(surname), count(meter_point_reference) FROM portfolio_row"
    assert database(counts) == [(0, 2)]
    portfolio, smu = load([PORTFOLIO, SMU], database.url)
    assert (portfolio.status, smu.status) == ("refused", "already there")
    assert portfolio.reason.startswith("it is there without its sensitive fields")
    database("DELETE FROM flowcodec_files")
    assert "portfolio hold sensitive fields" in cli("load", PORTFOLIO, "--to", database.url).err
    assert database(counts)[0][0] > 0


def test_a_row_that_the_database_refuses_is_not_quoted(database, tmp_path):
    spec = spec_path("kinds", tmp_path)
    first, second = (
        written(tmp_path, f"{n}.csv", every_kind.table({"ID": f"{n:06}", "SECRET": "hush"}))
        for n in (1, 2)
    )
    load(first, database.url, specs=[spec])
    database("CREATE UNIQUE INDEX own ON kinds_row (secret)")
    outcomes = load([second, first], database.url, specs=[spec])
    assert statuses(outcomes) == ["refused", "already there"]
    assert outcomes[0].reason.startswith("the database will not take it: ")
    assert "hush" not in outcomes[0].reason


def test_the_command_says_what_became_of_each_file(cli, tmp_path):
    to = ("--to", f"sqlite:///{tmp_path / 'day.db'}")
    assert cli("load", "-", *to, stdin=SMU.read_bytes())[:2] == (0, "-: loaded (smu, 3 records)\n")
    done = cli("load", SMU, FAULTY / SMU.name, *to)
    assert done.code == 1
    assert f"{SMU}: already there (smu, 3 records)\n  it was loaded as -\n" in done.out
    assert 'MAM_EFD "20130229" is not a real date' in done.out
    assert done.out.endswith("2 files: 1 already there, 1 refused\n")
    assert cli("load", tmp_path / "absent", FAULTY, *to).code == 2
    (tmp_path / "inbox").mkdir()
    assert cli("load", tmp_path / "inbox", *to)[:2] == (0, "0 files: nothing to load\n")


@needs_posix
def test_a_name_that_is_no_text_is_kept_with_escapes(database, tmp_path):
    assert statuses(load(shutil.copy(SMU, tmp_path / "caf\udce9"), database.url)) == ["loaded"]
    assert database("SELECT name FROM flowcodec_files") == [("caf\\udce9",)]


@pytest.mark.parametrize(
    ("url", "complaint"),
    [
        ("secret", "is not of the form"),
        ("postgresql://me:secret/day", "is not of the form"),
        ("postgresql://me:top@secret@/day?host={folder}", "as %40"),
        ("postgresql://me:secret@/day?host={folder}", "PostgreSQL cannot be used"),
        ("postgresql:///day?host={folder}&password=secret", "PostgreSQL cannot be used"),
        ("mysql://me:secret@/day", "only SQLite and PostgreSQL"),
        ("sqlite://me:secret@/day.db", "is not of the form"),
        ("sqlite://", "in memory"),
        ("sqlite:///{folder}/absent/day.db", "unable to open"),
        ("sqlite:///{folder}/text", "not a database"),
    ],
)
def test_a_database_that_cannot_be_used_is_reported_without_its_password(
    url, complaint, cli, tmp_path
):
    written(tmp_path, "text", "This is no database.\n" * 10)
    done = cli("load", SMU, "--to", url.format(folder=tmp_path))
    assert (done.code, done.out) == (2, "")
    assert complaint in done.err
    assert "secret" not in done.err.replace(str(tmp_path), "")


def test_a_url_among_the_files_is_not_repeated(cli, tmp_path):
    done = cli("load", "postgresql://me:secret@/day", "--to", f"sqlite:///{tmp_path / 'day.db'}")
    assert done == (2, "", "flowcodec: a URL stands among the files to load\n")


def test_a_wrong_password_is_not_repeated(server):
    with pytest.raises(CannotError, match="password authentication failed") as caught:
        load(SMU, server.replace(postgres.PASSWORD, "mistaken"))
    assert "mistaken" not in str(caught.value)


@pytest.mark.parametrize("database", ["postgresql"], indirect=True)
def test_a_server_that_goes_away_in_a_copy_stops_the_job(database, monkeypatch):
    add = Register.add

    def add_and_lose_the_server(*arguments):
        file_id = add(*arguments)
        database(
            "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity "
            "WHERE datname = current_database() AND pid <> pg_backend_pid()"
        )
        return file_id

    monkeypatch.setattr(Register, "add", add_and_lose_the_server)
    with pytest.raises(CannotError, match="PostgreSQL cannot be used"):
        load([SMU, PSA], database.url)
    assert database.tables() == set()


@pytest.mark.parametrize("database", ["postgresql"], indirect=True)
def test_a_loader_needs_no_right_to_make_tables_that_exist(database, cli, tmp_path):
    cli("gen", "psa", "--to", "postgresql", "--out", tmp_path)
    ((schema,),) = database("SELECT current_schema()")
    database.run_script((tmp_path / "psa.sql").read_text("utf-8") + f"""
        CREATE ROLE daily LOGIN PASSWORD '{postgres.PASSWORD}';
        GRANT USAGE ON SCHEMA {schema} TO daily;
        GRANT SELECT, INSERT ON ALL TABLES IN SCHEMA {schema} TO daily;
        GRANT UPDATE ON flowcodec_files TO daily;
    """)
    url = database.url.replace("//loader:", "//daily:")
    assert statuses(load(PSA, url)) == ["loaded"]
    with pytest.raises(CannotError, match="permission denied"):
        load(SMU, url)


def test_progress_follows_the_records_and_not_the_copy_for_the_digest(tmp_path, monkeypatch):
    shown = []
    monkeypatch.setattr(
        staging, "progress", lambda *bar: nullcontext(lambda done: shown.append((*bar, done)))
    )
    url, size = f"sqlite:///{tmp_path / 'day.db'}", SMU.stat().st_size
    load(SMU, url)
    assert shown[-1] == (SMU.name, size, size)
    shown.clear()
    assert (statuses(load(SMU, url)), shown) == (["already there"], [])
