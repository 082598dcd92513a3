"""What became of a file."""

from dataclasses import dataclass
from typing import Literal

from flowcodec import Report


@dataclass(frozen=True)
class Outcome:
    """What became of one file."""

    path: str
    status: Literal["loaded", "already there", "refused"]
    reason: str = ""
    """Why it was refused; or under which name it is there, if that is another."""
    flow: str | None = None
    """The module of its flow, with which the names of its tables start."""
    file_id: int | None = None
    """Its key in every table. None if it was refused."""
    records: int = 0
    """How many detail records of it the database holds."""
    report: Report | None = None
    """Its findings, if it was read to the end."""


class RefusalError(Exception):
    """This file cannot go in, though others may."""
