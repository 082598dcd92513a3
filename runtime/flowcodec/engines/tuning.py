"""How the work is cut up."""

import os
from typing import Literal, NamedTuple, cast, get_args

from ..findings.wording import listed

EngineName = Literal["compiled", "re2", "re", "off"]


class Tuning(NamedTuple):
    """No result depends on any of these."""

    engine: EngineName = "compiled"
    block: int = 1 << 20
    """Bytes read at a time."""
    threshold: int = 1 << 14
    """Bytes below which compiling a pattern would cost more than it saves."""
    batch: int = 2000
    """Records written at a time."""
    patience: int = 200
    """Lines judged whole before a pattern is made to pass over the fields at fault."""
    stretch: int = 1 << 17
    """Bytes made into records at a time."""

    @classmethod
    def from_environment(cls) -> "Tuning":
        engine = os.environ.get("FLOWCODEC_ENGINE") or "compiled"
        if engine not in (names := get_args(EngineName)):
            raise ValueError(f"FLOWCODEC_ENGINE must be {listed(names)}, not {engine!r}")
        return cls(cast("EngineName", engine))
