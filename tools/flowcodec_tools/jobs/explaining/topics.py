"""Everything that can be looked up, and finding it by name."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import IntEnum
from functools import partial
from typing import NamedTuple

from flowcodec.toolkit import CATALOGUE, listed, suggestion
from flowcodec_gen.language.model import NamedType
from flowcodec_gen.outputs.reference.view import FieldView, FlowView

from ...errors import CannotError
from . import answers
from .answers import Answer

Names = tuple[str, ...]
"""What one thing may be called. The first is its proper name."""


class Rank(IntEnum):
    """Where a name fits several things, only those of the first rank are meant."""

    FLOW = 0
    RECORD = 1
    FIELD = 2
    CODE = 3


class Topic(NamedTuple):
    rank: Rank
    path: tuple[Names, ...]
    answer: Callable[[], Answer]

    @property
    def title(self) -> str:
        return ".".join(names[0] for names in self.path)

    def after(self, parts: Sequence[str]) -> tuple[Names, ...] | None:
        """What is left of the path once these parts are found in it; any step may be left out."""
        rest = self.path
        for part in parts:
            at = next((at for at, names in enumerate(rest) if _among(part, names)), None)
            if at is None:
                return None
            rest = rest[at + 1 :]
        return rest

    def answers_to(self, text: str) -> bool:
        """The last name is matched whole, since a code may hold a dot."""
        folded = text.casefold()
        for name in map(str.casefold, self.path[-1]):
            if folded == name:
                return True
            if folded.endswith(f".{name}") and self.after(folded[: -len(name) - 1].split(".")):
                return True
        return False


def _among(part: str, names: Names) -> bool:
    return part.casefold() in map(str.casefold, names)


def topics(flows: Iterable[FlowView]) -> Iterator[Topic]:
    for flow in flows:
        top = ((flow.module, flow.name),)
        yield Topic(Rank.FLOW, top, partial(answers.of_flow, flow))
        typed: dict[NamedType, list[tuple[str, FieldView]]] = {}
        for record in filter(None, (*flow.records, flow.file_name, flow.parameters)):
            path = (*top, (record.name, record.identifier or record.name))
            yield Topic(Rank.RECORD, path, partial(answers.of_record, record))
            for field in record.fields:
                yield from _of_field(field, (*path, (field.name, field.attribute, *field.headings)))
                if field.named_type:
                    typed.setdefault(field.named_type, []).append((record.name, field))
        for named, fields in typed.items():
            yield Topic(Rank.FIELD, (*top, (named.name,)), partial(answers.of_type, named, fields))
        for enum in flow.enums:
            yield Topic(Rank.FIELD, (*top, (enum.name,)), partial(answers.of_list, enum))
    for code in CATALOGUE:
        yield Topic(Rank.CODE, ((code,),), partial(answers.of_finding, code))


def _of_field(field: FieldView, path: tuple[Names, ...]) -> Iterator[Topic]:
    yield Topic(Rank.FIELD, path, partial(answers.of_field, field))
    if field.rejection:
        yield Topic(Rank.CODE, (*path, (field.rejection,)), partial(answers.of_rejection, field))
    if enum := field.codes:
        above = (*path[:-1], (*path[-1], enum.name))
        for member in enum.members:
            yield Topic(Rank.CODE, (*above, (member.code,)), partial(answers.of_code, enum, member))


def look_up(text: str, known: Sequence[Topic]) -> list[Topic]:
    """All that `text` names. Raises CannotError, with a suggestion, if it names nothing."""
    found = [topic for topic in known if topic.answers_to(text)]
    if not found:
        raise CannotError(_why_not([part or '""' for part in text.split(".")], known))
    # A module's own name outranks a flow's, which its other versions share.
    first = text.partition(".")[0].casefold()
    found = [topic for topic in found if topic.path[0][0].casefold() == first] or found
    rank = min(topic.rank for topic in found)
    return [topic for topic in found if topic.rank is rank]


def _why_not(parts: list[str], known: Sequence[Topic]) -> str:
    """Names the first part that is not to be found below those before it."""
    at = next(
        (at for at in range(len(parts)) if all(t.after(parts[: at + 1]) is None for t in known)),
        len(parts) - 1,
    )
    below = [rest for topic in known if (rest := topic.after(parts[:at]))]
    hint = suggestion(parts[at], (names[0] for rest in below for names in rest))
    if not at:
        flows = listed((topic.title for topic in known if topic.rank is Rank.FLOW), "and")
        hint = hint or f"; the flows are {flows}"
        return f"there is no flow, record, field or code {parts[0]}{hint}"
    choices = listed(dict.fromkeys(rest[0][0] for rest in below), "and")
    return f"{'.'.join(parts[:at])} has no {parts[at]}{hint or (choices and f'; it has {choices}')}"
