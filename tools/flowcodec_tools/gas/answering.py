"""An SMU is answered once: what an outbox knows of the answers that it has held."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import NamedTuple

from flowcodec import Line
from flowcodec.toolkit import Options
from gasflows import smr

from ..console.json_output import plain_text
from ..errors import CannotError
from ..numbering.journal import Sending
from ..numbering.outbox import Outbox, open_outbox, series_key
from .body import Body
from .pairing import surely_follows
from .sent import NO_RECORD, Sent, origin_of, read_all


class AlreadyAnsweredError(CannotError):
    """The outbox holds the answer to this SMU, or has held it."""

    def __init__(self, message: str, answer: str) -> None:
        super().__init__(message, answer)
        self.answer = answer
        """The SMR's name."""

    def __str__(self) -> str:
        return str(self.args[0])


class RepeatedNumberError(CannotError):
    """An SMU has the number of another, which is answered."""


class Question(NamedTuple):
    """An SMU, as far as it must be known to tell it from every other."""

    sent: Sent
    digest: str
    """Of its values, so that a copy has the same whatever its name, encoding or line ends."""


def question_of(body: Body, test: bool) -> Question:
    """Reads the SMU to its end."""
    origin, digest, mprns = origin_of(body), hashlib.sha256(), []
    digest.update(str(origin[1]).encode())
    for line in body:
        mprns.append(body.mprn(line) or 0)
        digest.update(ascii(_texts(line)).encode())
    sent = Sent("", *origin, test, tuple(mprns or [NO_RECORD]), (), (), cut=False)
    return Question(sent, digest.hexdigest())


def _texts(line: Line) -> list[str]:
    if line.record is None:
        return list(line.fields)
    return ["" if v is None else plain_text(v) for v in line.record._type.values_in(line.record)]


class Turn:
    """The right to answer one SMU, under the next number."""

    def __init__(self, box: Outbox, sender: str, question: Question) -> None:
        self._box = box
        self._sender = sender
        self._series = series_key(smr.CODEC.schema, [sender])
        self._smu, self._digest = question
        usage = "test" if self._smu.test else "production"
        self._title = f"{usage} SMU {self._smu.generation} of {self._smu.sender}"
        self._key = f"{self._title}, to {self._sender}"

    def number(self, at_least: int | None) -> int:
        """Raises AlreadyAnsweredError."""
        earlier = self._box.journal.answer_to(self._key) or self._answered_otherwise()
        if earlier is None:
            return self._box.next_number(self._series, at_least)
        if earlier.answers_digest == self._digest:
            message = f"{self._title} is answered already, by {earlier.name}"
            raise AlreadyAnsweredError(message, earlier.name)
        raise RepeatedNumberError(
            f"{earlier.name} answers another {self._title}, with other content, so the sender has "
            "used a number twice; to answer this one too, give the SMR's number yourself"
        )

    def sending(self, name: str, number: int) -> AbstractContextManager[Path]:
        return self._box.journal.sending(self._entry(name, number))

    def _entry(self, name: str, number: int) -> Sending:
        return Sending(name, self._series, number, self._key, self._digest)

    def _answered_otherwise(self) -> Sending | None:
        """By an SMR that was numbered by hand. It is entered, so that it answers no second SMU."""
        box = self._box
        for each in read_all(box.flows, list(box.strangers()), _ignore, _ignore)[1]:
            if each.generation is None or box.journal.has(self._series, each.generation):
                continue
            is_own = each.sender == self._sender and each.mprns == self._smu.mprns
            if is_own and surely_follows(each, self._smu):
                entry = self._entry(os.path.basename(each.path), each.generation)
                box.journal.enter(entry)
                return entry
        return None


@contextmanager
def turn_for(question: Question, out: Path, sender: str, options: Options) -> Iterator[Turn]:
    with open_outbox(out, smr.CODEC, options) as box:
        yield Turn(box, sender, question)


def _ignore(note: object) -> None:
    """What stands in the way of the next number is reported when that is sought."""
