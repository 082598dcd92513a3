"""The next number of a series: one past all that an outbox holds or remembers."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from flowcodec import Schema
from flowcodec.toolkit import Numbering, Options

from ..console.json_output import plain_text
from ..errors import CannotError
from ..files.detection import AnyCodec
from ..files.flows import DataFile, Flows
from ..files.folders import on_disk
from ..files.walking import FileNote, each_file
from .files import UnnumberedError, field_of, place_of
from .journal import Journal, open_journal


class Outbox:
    """A folder in which one writer at a time numbers the files of one flow."""

    def __init__(self, folder: Path, journal: Journal, codec: AnyCodec, options: Options) -> None:
        self.folder = folder
        self.journal = journal
        self._schema = codec.schema
        self.flows = _beside_the_bundled(codec, options)

    def next_number(self, series: str, at_least: int | None) -> int:
        rule, numbers = rule_of(self._schema), [self.journal.highest(series)]
        for path in self.strangers():
            with suppress(FileNotFoundError):  # it has been collected meanwhile
                files = each_file(path, self.flows, lambda _: None, self._unreadable)
                numbers += [self._number_in(series, file) for file in files]
        start = 1 if rule.start is None else rule.start
        return max([start, at_least or 0, *(n + 1 for n in numbers if n is not None)])

    def strangers(self) -> Iterator[str]:
        """The files that the journal does not know as they are, at any depth."""
        known = self.journal.names()
        for path in on_disk([str(self.folder)]):
            with suppress(FileNotFoundError):  # the folder is empty, or the file collected
                if isinstance(path, OSError):
                    raise path
                if known.get(os.path.basename(path)) != os.stat(path).st_mtime_ns:
                    yield path

    def _number_in(self, series: str, file: DataFile) -> int | None:
        schema = file.codec.schema
        if schema.name != self._schema.name or _is_of_another_flow(file):
            return None
        try:
            numbered, by = place_of(file, rule_of(schema), self.flows.options(file.codec))
        except UnnumberedError as error:
            self._unreadable(FileNote(file.path, str(error)))
            return None
        return numbered.number if series_key(schema, by.values()) == series else None

    def _unreadable(self, note: FileNote) -> None:
        """It may have the highest number, unless it is a known file that was packed or marked."""
        if not os.path.basename(note.path).startswith(tuple(self.journal.names())):
            raise CannotError(
                f"the next number is not certain, since that of {note.path} cannot be read "
                f"({note.reason}); move it out of the outbox"
            )


@contextmanager
def open_outbox(folder: Path, codec: AnyCodec, options: Options) -> Iterator[Outbox]:
    """Waits for any other writer. Raises CannotError for a flow that has no numbers."""
    rule_of(codec.schema)
    with open_journal(folder) as journal:
        yield Outbox(folder, journal, codec, options)


def refuse_misuse_of_next(takes_next: bool, at_least: int | None, overwrite: bool) -> None:
    if takes_next and overwrite:
        raise CannotError("a file that takes the next number replaces none; leave out --force")
    if at_least is not None and not takes_next:
        raise CannotError("--at-least is only for a file that takes the next number")


def rule_of(schema: Schema) -> Numbering:
    if schema.numbering is None:
        raise CannotError(f"{schema.name} files are not numbered: its spec has no `numbering`")
    return schema.numbering


def series_key(schema: Schema, by: Iterable[object]) -> str:
    """By the flow's name, not its module: numbers run on when a sender changes version."""
    return json.dumps([schema.name, *(None if v is None else plain_text(v) for v in by)])


def number_holders(schema: Schema) -> list[str]:
    """The field or part that has the number, and each that a rule has repeat it."""
    number, header = rule_of(schema).number, schema.header and schema.header.name
    if number.partition(".")[0] not in ("filename", header):
        raise CannotError(f"only a header or a name is given the next number, and not {number}")
    ties = schema.naming.from_header if schema.naming else ()
    pairs = [(f"filename.{part}", f"{header}.{field}") for part, field in ties]
    holders = [number, *(name for pair in pairs if number in pair for name in pair)]
    if last := schema.trailer:
        name = number.partition(".")[2]
        echoes = (r for r in last.rules if r.field == name and number in r.uses)
        holders += [f"{last.name}.{name}" for _ in echoes]
    return list(dict.fromkeys(holders))


def series_of(schema: Schema, owners: Mapping[str, Any]) -> str:
    """`owners` are the file's name, as `filename`, and its first record of each kind."""
    by = []
    for reference in rule_of(schema).by:
        if (owner := owners.get(reference.partition(".")[0])) is None:
            raise CannotError(f"numbers run apart for each {reference}, and this file has none")
        by.append(getattr(owner, field_of(schema, reference).attribute))
    return series_key(schema, by)


def _is_of_another_flow(file: DataFile) -> bool:
    """Flows share headers, so one whose spec is not at hand may have been taken for this."""
    lines = (line for line in file.codec.scan(file.head_alone()) if line.kind)
    return any(f.code == "wrong-flow" for line in islice(lines, 1) for f in line.findings)


def _beside_the_bundled(codec: AnyCodec, options: Options) -> Flows:
    """One outbox may hold several flows, which must be told apart."""
    bundled = Flows().every()
    if codec in bundled:
        return Flows(options=options)
    codecs = [codec, *(each for each in bundled if each.schema.name != codec.schema.name)]
    makers = {each.schema.name.lower(): partial(lambda same: same, each) for each in codecs}
    return Flows(options=options, codecs=makers)
