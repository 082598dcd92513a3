"""examples/daily/job.py, over three days."""

import datetime
import runpy
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import openpyxl

from gasflows import smr, smu
from samples import ROOT

JOB = ROOT / "examples" / "daily" / "job.py"


def test_it_loads_answers_chases_and_corrects_and_does_nothing_twice(tmp_path, monkeypatch, capsys):
    shutil.copytree(JOB.parent, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    shutil.make_archive("monday", "zip", "inbox")
    shutil.move("monday.zip", "inbox")

    def day():
        runpy.run_path(str(JOB))
        return capsys.readouterr().out.splitlines()

    chase = "Chase the answer for 1045820370, due on 2024-04-04"
    assert day() == day() == ["1 to correct in rejected.xlsx", chase]
    (answer,) = Path("outbox").glob("*.SMR")
    assert [(r.mprn, r.rejection_code) for r in smr.read(answer).records] == [
        (1045820366, None),
        (1045820399, "SMR00005"),
    ]
    with closing(sqlite3.connect("day.db")) as database:
        assert database.execute("SELECT count(*) FROM flowcodec_files").fetchone() == (3,)

    book = openpyxl.load_workbook("rejected.xlsx")
    heading = next(cell for cell in book["S01"][1] if str(cell.value).upper() == "MAM_EFD")
    Path("corrected").mkdir()
    Path("corrected/~$monday.xlsx").write_text("locked")
    heading.offset(row=1).value = "soon"
    book.save("corrected/monday.xlsx")
    refusal, *_, last = day()
    assert (refusal.startswith("Not sent"), last) == (True, chase)
    heading.offset(row=1).value = datetime.date(2024, 2, 14)
    book.save("corrected/monday.xlsx")
    assert day() == ["Sent SOG02.PN000043.SMU", "0 to correct in rejected.xlsx", chase]
    (sent,) = smu.read("outbox/SOG02.PN000043.SMU").records
    assert (sent.mprn, sent.mam_efd) == (1045820367, datetime.date(2024, 2, 14))
