"""Writing with a codec, under the next number of an outbox."""

import dataclasses
import os
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any, Literal, TypeVar, Unpack

from flowcodec import Codec, FileName, Group, Record, Schema
from flowcodec.toolkit import Options, WrittenFile, derive_name

from ..files.skipping import demand_codec
from .files import field_of
from .journal import Sending
from .outbox import number_holders, open_outbox, rule_of, series_of

H = TypeVar("H", bound=Record | None)
R = TypeVar("R", bound=Record)
T = TypeVar("T")


def write_next(
    codec: Codec[H, R],
    outbox: str | os.PathLike[str],
    header: H,
    records: Iterable[R | Group],
    *,
    name: FileName | str | None = None,
    trailer: Record | None = None,
    at_least: int | None = None,
    newline: Literal["\n", "\r\n"] | None = None,
    **options: Unpack[Options],
) -> WrittenFile:
    """As `codec.write` into a folder, but with the next number of the file's series there.

    That number stands in for the one in `header`, `name` and `trailer`, which are themselves
    left as they are. `at_least` is the lowest to take, for a series that began elsewhere.
    """
    schema, folder = demand_codec(codec).schema, Path(outbox)
    holders, rest, head = number_holders(schema), iter(records), list[R | Group]()
    parts = _parts(schema, header, name)
    owners = _first_records(schema, rest, head) | {"filename": parts}
    series = series_of(schema, owners | ({type(header).__name__: header} if header else {}))
    with open_outbox(folder, codec, options) as box:
        number = box.next_number(series, at_least)
        for reference in holders:
            owner, attribute = reference.partition(".")[0], field_of(schema, reference).attribute
            if owner == "filename":
                parts = _with(parts, attribute, number)
            elif owner == type(header).__name__:
                header = _with(header, attribute, number)
            elif trailer is not None:
                trailer = _with(trailer, attribute, number)
        with box.journal.sending(Sending(str(parts), series, number)) as path:
            written = codec.write(
                path, header, chain(head, rest), trailer=trailer, newline=newline, **options
            )
    return WrittenFile(folder / path.name, written.records, written.findings)


def _parts(schema: Schema, header: Record | None, name: FileName | str | None) -> FileName | str:
    """The name, in parts if the flow has a convention."""
    if name is None:
        return derive_name(schema, header)
    if not isinstance(name, str):
        return name
    if Path(name).name != name or name in ("", ".."):
        raise ValueError(f"name must be a file's name alone, not {name!r}")
    parts: FileName | str = schema.naming.cls.parse(name) if schema.naming else name
    return parts


def _first_records(schema: Schema, rest: Iterator[T], head: list[T]) -> dict[str, Any]:
    """Of each kind that names the series. What is taken from `rest` goes to `head`."""
    wanted = {reference.partition(".")[0] for reference in rule_of(schema).by}
    wanted &= {record_type.name for record_type in schema.details}
    first: dict[str, Any] = {}
    while wanted - first.keys() and (item := next(rest, None)) is not None:
        head.append(item)
        for record in item if isinstance(item, Group) else [item]:
            first.setdefault(type(record).__name__, record)
    return first


def _with(owner: Any, attribute: str, number: int) -> Any:
    return dataclasses.replace(owner, **{attribute: number})
