"""Loading files, each whole or not at all."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Unpack

from sqlalchemy.exc import DataError, IntegrityError

from flowcodec import FlowError
from flowcodec.toolkit import Options, UnpackingError, printable
from flowcodec_gen.outputs.sql import FILES, tables_of

from ..errors import CannotError, describe
from ..files.flows import Flows
from ..files.folders import files_in
from ..files.skipping import Input, Sieve, refuses_repeats
from ..files.walking import Paths
from .connecting import cause_of, connected
from .database import Database
from .outcome import Outcome, RefusalError
from .register import Entry, Register
from .rows import batches
from .staging import staged
from .tables import prepare


def load(
    paths: Paths,
    url: str,
    *,
    redact: bool = False,
    flow: str | None = None,
    specs: Sequence[str | os.PathLike[str]] = (),
    **options: Unpack[Options],
) -> list[Outcome]:
    """Load files and folders, of any mix of flows, and say what became of each file.

    A refused file does not stop the rest. Raises CannotError if the database cannot be used;
    the files that were loaded before that stay.
    """
    flows = Flows(flow, [os.fspath(spec) for spec in specs], options)
    return [*load_each(paths, url, flows, redact)]


def load_each(paths: Paths, url: str, flows: Flows, redact: bool) -> Iterator[Outcome]:
    """Each outcome as soon as it is certain."""
    given = [os.fspath(p) for p in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    if any("://" in path and not os.path.exists(path) for path in given):
        # Reported as a missing file, it would show its password.
        raise CannotError("a URL stands among the files to load")
    with connected(url) as database:
        for path in files_in(given, flows.max_unpacked):
            if not isinstance(path, OSError):
                yield _outcome(path, flows, database, redact)
            elif not (isinstance(path, FileNotFoundError) and os.path.isdir(path.filename)):
                yield Outcome(path.filename, "refused", _unreadable(path, path.filename))


def _outcome(path: str, flows: Flows, database: Database, redact: bool) -> Outcome:
    refused = Outcome(path, "refused")
    try:
        with flows.open(path, show_progress=False) as opened, staged(opened) as (file, digest):
            refused = replace(refused, flow=file.codec.schema.module.lower())
            sieve = Sieve(file, None, refuses_repeats(file.codec.schema))
            try:
                with database.turn():
                    return _load(sieve, digest, database, redact and file.codec.schema.sensitive)
            except FlowError as error:
                return replace(refused, reason=str(error), report=sieve.met.report(0))
    except (RefusalError, CannotError, UnpackingError) as error:
        return replace(refused, reason=str(error))
    except (DataError, IntegrityError) as error:
        return replace(refused, reason=f"the database will not take it: {cause_of(error)}")
    except OSError as error:
        return replace(refused, reason=_unreadable(error, path))


def _load(sieve: Sieve, digest: str, database: Database, redact: bool) -> Outcome:
    file, schema = sieve.file, sieve.file.codec.schema
    tables, register = tables_of(schema), Register(database, schema)
    prepare(database, register, schema, tables.values())
    if entry := register.find(digest):
        return _already_there(file, entry, redact)
    file_id, records = register.add(_name(file), digest, redact), 0
    details = {tables[each.name].name for each in schema.details}
    for batch in batches(sieve, tables, database, file_id, redact):
        for table, rows in batch:
            database.insert(table, rows)
            records += len(rows) if table.name in details else 0
    register.count(file_id, records)
    report = sieve.met.report(records)
    return Outcome(file.label, "loaded", "", schema.module.lower(), file_id, records, report)


def _already_there(file: Input, entry: Entry, redact: bool) -> Outcome:
    if bool(entry.redacted) != redact:
        raise RefusalError(
            f"it is there {'with' if redact else 'without'} its sensitive fields; to load it "
            f"again, first delete file {entry.file_id} from {FILES}"
        )
    reason = "" if entry.name == _name(file) else f"it was loaded as {entry.name}"
    flow = file.codec.schema.module.lower()
    return Outcome(file.label, "already there", reason, flow, entry.file_id, entry.records)


def _name(file: Input) -> str:
    """With escapes for any bytes that are no text, which a database would refuse."""
    return printable(file.options.get("name") or file.label)


def _unreadable(error: OSError, path: str) -> str:
    return describe(error).removeprefix(f"{path}: ")
