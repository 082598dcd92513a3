"""Which record is whose parent."""

from collections import deque
from collections.abc import Iterator, Sequence

import polars as pl

from flowcodec import Schema
from flowcodec.decoder import Decoded
from flowcodec.layout import Cursor
from flowcodec.schema import Level, RecordType, Slot

# No field's name has a space, so these are free in any frame.
LINE = "own line"
PARENT = "parent line"


def lineages(level: Level, above: tuple[Slot, ...] = ()) -> Iterator[tuple[Slot, ...]]:
    """For each place in a layout: its slot, its parent's, and so on up."""
    for step in level:
        for slot in step:
            yield (slot, *above)
            yield from lineages(slot.children, (slot, *above))


def places_of(schema: Schema, kind: RecordType) -> list[tuple[Slot, ...]]:
    """The lineage of each place that a kind of record has."""
    return [slots for slots in lineages(schema.layout) if slots[0].record is kind]


def parents_of(schema: Schema, kind: RecordType) -> set[str]:
    return {slots[1].record.name for slots in places_of(schema, kind) if slots[1:]}


def inherit(
    rows: pl.DataFrame, elders: pl.DataFrame, names: Sequence[str], generations: int
) -> pl.DataFrame:
    """`rows`, with each named column of `elders` from the ancestor that has a value in it."""
    above, elders = "line above", elders.select(LINE, PARENT, *names)
    rows = rows.with_columns(
        *(pl.lit(None, elders.schema[name]).alias(name) for name in names),
        pl.col(PARENT).alias(above),
    )
    for _ in range(generations):
        found = rows.select(above).join(
            elders, left_on=above, right_on=LINE, how="left", maintain_order="left"
        )
        rows = rows.with_columns(
            *(pl.coalesce(name, found[name]) for name in names), found[PARENT].alias(above)
        )
    return rows.drop(above)


class Parents:
    """Follows a file's detail lines through its layout, as the codec did."""

    def __init__(self, schema: Schema) -> None:
        self._schema = schema
        self._nested = any(slots[1:] for slots in lineages(schema.layout))
        self._kinds = {kind.identifier: kind for kind in schema.details}
        self._cursor = Cursor(schema.layout)
        self._passed_over: deque[tuple[int, str | None]] = deque()

    def pass_over(self, line: int, kind: str | None) -> None:
        """Note a line that is left out, so that its children do not pass for another's."""
        if self._nested:
            self._passed_over.append((line, kind))

    def follow(self, lines: pl.Series, identifiers: pl.Series) -> list[int | None] | None:
        """The line of each one's parent, where that is certain. None for a flat layout."""
        if not self._nested:
            return None
        parents = []
        for line, identifier in zip(lines.to_list(), identifiers.to_list(), strict=True):
            while self._passed_over and self._passed_over[0][0] < line:
                earlier, name = self._passed_over.popleft()
                if name is None:
                    self._doubt()
                else:
                    self._place(self._schema.records[name], earlier)
            parents.append(self._place(self._kinds[identifier], line))
        self._cursor.closed.clear()
        return parents

    def _place(self, kind: RecordType, line: int) -> int | None:
        slot = self._cursor.place(Decoded(kind, line, (), None), [])
        group = self._cursor.frames[-2 if slot and slot.children else -1]
        return None if group.parent is None or group.doubtful else group.parent.line

    def _doubt(self) -> None:
        """A line of unknown kind may have ended any group where a new parent could come."""
        ended = False
        for group in self._cursor.frames:
            group.doubtful |= ended
            slots = (slot for step in group.level[group.step :] for slot in step)
            ended |= any(slot.children and group.has_room(slot) for slot in slots)
