"""What every engine does, and those that there are."""

import importlib
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, cast

from ..framing.base import Framing
from ..framing.lines import Traits
from ..schema import Field, Schema
from ..validation.keys import DictMemory, Memory
from . import compiled
from .converter import Converter, PythonConverter
from .encoder import Encoder, PythonEncoder
from .patterns import Habits, clean_lines
from .plans import Plan
from .prover import Pattern, Prover
from .templates import Template
from .tuning import EngineName, Tuning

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

    def prover(self, schema: Schema, habits: Habits, traits: Traits) -> Prover:
        return Prover(re.compile(b""), releases_gil=False)

    def converter(self, schema: Schema, framing: Framing, plans: Sequence[Plan]) -> Converter:
        return PythonConverter(schema, framing, plans)

    def memory(self, fields: Sequence[Field[Any]]) -> Memory:
        """For the keys that these make."""
        return DictMemory(fields)

    def encoder(self, schema: Schema, framing: Framing, templates: Sequence[Template]) -> Encoder:
        return PythonEncoder(schema, framing, templates)

    def misfits(self, data: bytes, separator: str, cells: int) -> list[tuple[int, int]]:
        """Where each line starts and ends that has not so many cells. It is only a hint."""
        return []


class _Re(Engine):
    def prover(self, schema: Schema, habits: Habits, traits: Traits) -> Prover:
        return Prover(re.compile(clean_lines(schema, habits, traits, atomic=True)), False)


class _Re2(_Re):
    def prover(self, schema: Schema, habits: Habits, traits: Traits) -> Prover:
        fast = compile_re2(clean_lines(schema, habits, traits, atomic=False))
        return Prover(fast, True) if fast else super().prover(schema, habits, traits)


class _Compiled(_Re2):
    def converter(self, schema: Schema, framing: Framing, plans: Sequence[Plan]) -> Converter:
        return compiled.converter(framing, plans) or super().converter(schema, framing, plans)

    def memory(self, fields: Sequence[Field[Any]]) -> Memory:
        return compiled.memory(fields) or super().memory(fields)

    def encoder(self, schema: Schema, framing: Framing, templates: Sequence[Template]) -> Encoder:
        return compiled.encoder(templates) or super().encoder(schema, framing, templates)

    def misfits(self, data: bytes, separator: str, cells: int) -> list[tuple[int, int]]:
        return compiled.misfits(data, separator, cells)


ENGINES: dict[EngineName, Engine] = {
    "compiled": _Compiled(),
    "re2": _Re2(),
    "re": _Re(),
    "off": Engine(),
}
"""Each does without what it lacks, as the next would."""


def engines_in_use() -> str:
    """In words: what proves lines, and what converts them."""
    name = Tuning.from_environment().engine
    if name == "off":
        return "none"
    prover = "RE2" if name != "re" and compile_re2(b"") else "re"
    return f"{prover}, {'compiled' if name == 'compiled' and compiled.extension() else 'Python'}"


@lru_cache(maxsize=16)
def prover_for(engine: Engine, schema: Schema, habits: Habits, traits: Traits) -> Prover:
    return engine.prover(schema, habits, traits)
