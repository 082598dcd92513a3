"""What every engine does, and those that there are."""

import importlib
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any, cast

from ..framing.base import Framing
from ..records.record import Group, Record
from ..schema import Schema
from .batches import Batch, batches_of
from .patterns import Habits, clean_lines
from .prover import Pattern, Prover
from .tuning import EngineName

# At its default of 8 MB, RE2 drops a wide record off its DFA and runs twenty times slower.
RE2_MEMORY = 64 << 20


def compile_re2(
    pattern: bytes, memory: int = RE2_MEMORY, log_errors: bool = False
) -> Pattern | None:
    """None if RE2 is not installed, or refuses the pattern."""
    try:
        re2 = importlib.import_module("re2")
        options = re2.Options()
    except (ImportError, AttributeError):  # another package also goes by this name
        return None
    options.encoding = re2.Options.Encoding.LATIN1
    options.max_mem = memory
    options.longest_match = True
    options.log_errors = log_errors
    try:
        return cast("Pattern", re2.compile(pattern, options))
    except re2.error:
        return None


class Engine:
    """This one proves nothing, so that every line takes the exact path."""

    def prover(self, schema: Schema, habits: Habits, ascii_only: bool) -> Prover:
        return Prover(re.compile(b""), releases_gil=False)

    def records(self, schema: Schema, framing: Framing, data: bytes) -> Iterator[Any]:
        """From detail lines that have been proved."""
        new, details = object.__new__, schema.details
        if len(details) == 1:
            cls = details[0].cls
            decode = cls._coder.decode_clean
            for cells in framing.rows(data):
                record = new(cls)
                decode(record, cells)
                yield record
        else:
            classes = {record_type.identifier: record_type.cls for record_type in details}
            for cells in framing.rows(data):
                record = new(classes[cells[0]])
                record._coder.decode_clean(record, cells)
                yield record

    def batches(
        self, schema: Schema, items: Iterable[Record | Group], size: int
    ) -> Iterator[Batch]:
        """Lines made in haste, which are still to be proved."""
        return batches_of(schema, items, size)


class _Re(Engine):
    def prover(self, schema: Schema, habits: Habits, ascii_only: bool) -> Prover:
        return Prover(re.compile(clean_lines(schema, habits, ascii_only, atomic=True)), False)


class _Re2(_Re):
    def prover(self, schema: Schema, habits: Habits, ascii_only: bool) -> Prover:
        fast = compile_re2(clean_lines(schema, habits, ascii_only, atomic=False))
        return Prover(fast, True) if fast else super().prover(schema, habits, ascii_only)


ENGINES: dict[EngineName, Engine] = {"re2": _Re2(), "re": _Re(), "off": Engine()}


@lru_cache(maxsize=16)
def prover_for(engine: Engine, schema: Schema, habits: Habits, ascii_only: bool) -> Prover:
    return engine.prover(schema, habits, ascii_only)
