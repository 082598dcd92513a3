"""What an outbox remembers of the files that were put in it, and the lock on it.

Both are one hidden SQLite database. Its lock is the system's own, which ends with its process.

A file is made in a hidden folder, then entered, and only then moved into sight. So the entry of a
killed writer is void exactly if its file is still in that folder, and the next writer can tell
even once the outbox has been emptied.
"""

import errno
import os
import shutil
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from ..errors import CannotError

JOURNAL = ".flowcodec-journal"
PATIENCE = 600
"""How many seconds a writer waits for its turn."""

_STAGE = ".flowcodec-stage-"
_PAUSE = 0.02


class Sending(NamedTuple):
    """One file that has had its number."""

    name: str
    series: str
    number: int
    answers: str = ""
    """Identifies the file to which it is the answer, if it is one."""
    answers_digest: str = ""


class Journal:
    """That of one outbox, which nobody else has for as long as this is open."""

    def __init__(self, folder: Path, database: sqlite3.Connection) -> None:
        self._folder = folder
        self._database = database
        for stage in folder.glob(f"{_STAGE}*"):
            self._clear(stage)

    def highest(self, series: str) -> int | None:
        query = "SELECT max(number) FROM sent WHERE series = ?"
        highest: int | None = self._run(query, [series]).fetchone()[0]
        return highest

    def has(self, series: str, number: int) -> bool:
        query = "SELECT 1 FROM sent WHERE series = ? AND number = ?"
        return self._run(query, [series, number]).fetchone() is not None

    def answer_to(self, key: str) -> Sending | None:
        query = f"SELECT {', '.join(Sending._fields)} FROM sent WHERE answers = ?"
        return next((Sending(*row) for row in self._run(query, [key])), None)

    def names(self) -> dict[str, int]:
        """Of the files entered, each with the time at which it was last changed."""
        return dict(self._run("SELECT name, changed FROM sent ORDER BY rowid"))

    def enter(self, sending: Sending, staged: Path | None = None) -> None:
        """A file that is on its stage, or else one that is in sight already."""
        marks = (staged.stat().st_mtime_ns, staged.parent.name) if staged else (0, "")
        self._run("INSERT INTO sent VALUES (?, ?, ?, ?, ?, ?, ?)", (*sending, *marks))

    @contextmanager
    def sending(self, sending: Sending) -> Iterator[Path]:
        """A path to write. If the block ends well, that file is entered and is in the outbox."""
        target = self._folder / sending.name
        _demand_free(target)
        stage = self._folder / f"{_STAGE}{os.urandom(8).hex()}"
        stage.mkdir()
        try:
            yield (staged := stage / sending.name)
            self.enter(sending, staged)
            _demand_free(target)
            staged.rename(target)
        finally:
            self._clear(stage)

    def _run(self, statement: str, values: Sequence[object] = ()) -> sqlite3.Cursor:
        try:
            return self._database.execute(statement, values)
        except sqlite3.Error as error:
            raise _unusable(self._folder / JOURNAL, error) from None

    def _clear(self, stage: Path) -> None:
        for left in os.listdir(stage):
            self._run("DELETE FROM sent WHERE stage = ? AND name = ?", [stage.name, left])
        shutil.rmtree(stage, ignore_errors=True)


def _unusable(path: Path, error: sqlite3.Error) -> CannotError:
    return CannotError(f"{path}, the outbox's journal, cannot be used: {error}")


def _demand_free(target: Path) -> None:
    if os.path.lexists(target):
        reason = "File exists, and one that takes the next number replaces none"
        raise FileExistsError(errno.EEXIST, reason, str(target))


@contextmanager
def open_journal(folder: Path) -> Iterator[Journal]:
    """Waits until no other writer has it. The folder is made if need be."""
    folder.mkdir(parents=True, exist_ok=True)
    with closing(_locked(folder / JOURNAL)) as database:
        yield Journal(folder, database)


def _locked(path: Path) -> sqlite3.Connection:
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            return _lock(path)
        except sqlite3.Error as error:
            if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
                raise _unusable(path, error) from None
        if time.monotonic() >= deadline:
            raise CannotError(f"another writer has held {path.parent} for {PATIENCE} seconds")
        time.sleep(_PAUSE)


def _lock(path: Path) -> sqlite3.Connection:
    # The exclusive mode keeps the lock past each commit. It keeps half a lock too, so that two
    # who waited in SQLite would wait for each other: one who is refused must close.
    database = sqlite3.connect(path, timeout=0, isolation_level=None)
    try:
        database.executescript("""
            PRAGMA locking_mode = EXCLUSIVE;
            BEGIN EXCLUSIVE;
            CREATE TABLE IF NOT EXISTS sent
                (name, series, number, answers, answers_digest, changed, stage);
            CREATE INDEX IF NOT EXISTS by_answers ON sent (answers);
            COMMIT;
        """)
    except BaseException:
        database.close()
        raise
    return database
