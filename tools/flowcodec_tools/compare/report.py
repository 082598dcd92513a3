"""A comparison for a person, and for a program."""

import json
import re
import sys
from collections.abc import Iterable, Mapping, Sequence

import polars as pl

from flowcodec import Schema
from flowcodec.toolkit import counted, listed

from ..console.json_output import json_of
from ..console.sections import say_table, section, shown
from ..console.terminal import say, styled
from ..files.notices import say_notes
from .listing import Difference, FieldChange, Listing, json_lines
from .result import Comparison

_NOT_ASCII = re.compile("[\x80-\U0010ffff]+")
_LISTS = ("added", "removed", "changed", "uncompared")


def _listings(comparison: Comparison) -> dict[str, Listing]:
    return {name: getattr(comparison, name) for name in _LISTS}


def say_json(schema: Schema, comparison: Comparison) -> None:
    """Streamed, with a line for each difference."""
    listings = _listings(comparison)
    head = {
        "flow": schema.module,
        "counts": {**{name: len(one) for name, one in listings.items()}, "same": comparison.same},
        "fields": comparison.fields,
        "envelope": comparison.envelope,
        **{name: getattr(comparison, name) for name in ("warnings", "skipped", "skips")},
    }
    sys.stdout.write(json_of(head).removesuffix("\n}"))
    _write_list("repeated", (json_of(one, None) for one in comparison.repeated))
    for name, listing in listings.items():
        _write_list(name, map(_in_ascii, json_lines(listing)))
    say("\n}")


def _in_ascii(lines: pl.Series) -> str:
    """As `json` writes it, so that it is right in any encoding and safe in a terminal."""
    text: str = lines.str.join(",\n    ").item()
    return text if text.isascii() else _NOT_ASCII.sub(lambda m: json.dumps(m[0])[1:-1], text)


def _write_list(name: str, items: Iterable[str]) -> None:
    sys.stdout.write(f',\n  "{name}": [')
    count = 0
    for count, item in enumerate(items, 1):
        sys.stdout.writelines([",\n    " if count > 1 else "\n    ", item])
    sys.stdout.write("\n  ]" if count else "]")


def say_text(schema: Schema, comparison: Comparison, every: bool) -> None:
    listings, named = _listings(comparison), len(schema.details) > 1
    _say_counts(schema, comparison)
    for name, changes in comparison.envelope.items():
        say()
        say(styled(f"{name} (not counted as a difference)", bold=True))
        _say_changes(changes, "  ")
    for name, listing in listings.items():
        title = (
            "Not compared, since one of the two rows is faulty" if name == "uncompared" else name
        )
        for one in section(title.capitalize(), listing, len(listing), every):
            say("  ", styled(f"{_key(one.record, one.key, named)}  ({_lines(one)})"))
            _say_changes(one.fields, "    ")
    for repeat in section("Repeated keys", comparison.repeated, len(comparison.repeated), every):
        sides = {"old": repeat.old_lines, "new": repeat.new_lines}
        places = "; ".join(
            f"{side} line{'s' * (len(lines) > 1)} {listed(map(str, lines), 'and')}"
            for side, lines in sides.items()
            if lines
        )
        say("  ", styled(f"{_key(repeat.record, repeat.key, named)}  ({places})"))
    say_notes(comparison.warnings, comparison.skipped, comparison.skips, every)


def _say_counts(schema: Schema, comparison: Comparison) -> None:
    if comparison.differs:
        counts = [f"{len(getattr(comparison, name)):,} {name}" for name in _LISTS[:3]]
        counts.append(f"{comparison.same:,} the same")
        counts += [f"{len(comparison.uncompared):,} not compared"] if comparison.uncompared else []
    else:
        counts = [f"no differences in {counted(comparison.same, 'record')}"]
    counts += [f"{counted(comparison.skipped, 'row')} left out"] if comparison.skipped else []
    say(styled(f"{schema.name} {schema.version}: {', '.join(counts)}", bold=True))
    rows = [
        [f"{record}.{field}" if schema.details[1:] else field, f"{count:,}"]
        for record, fields in comparison.fields.items()
        for field, count in fields.items()
    ]
    if rows:
        say_table("Changes by field", [["field", "records"], *rows], labels=1)


def _key(record: str, key: Mapping[str, object], named: bool) -> str:
    values = ", ".join(f"{name} {shown(value)}" for name, value in key.items())
    return f"{record} {values}".rstrip() if named else values


def _lines(one: Difference) -> str:
    sides = {"old": one.old_line, "new": one.new_line}
    return ", ".join(f"{side} line {line}" for side, line in sides.items() if line)


def _say_changes(changes: Sequence[FieldChange], indent: str) -> None:
    width = max((len(change.field) for change in changes), default=0)
    for change in changes:
        how = f"{shown(change.old)} -> {shown(change.new)}"
        how = "changed (sensitive)" if change.sensitive else how
        say(indent, styled(change.field.ljust(width), "cyan"), "  ", styled(how))
