"""Answering each SMU of an inbox that has no answer yet."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Unpack

from flowcodec.toolkit import Options
from gasflows import smu

from ..files.flows import Flows
from ..files.walking import FileNote, Paths
from .answering import AlreadyAnsweredError, RepeatedNumberError
from .judging import Role
from .register import Register
from .responding import NoResponseError, Response, UsageError, respond
from .sent import smus_and_smrs


@dataclass(frozen=True)
class Responses:
    """What `respond_all` did with each file."""

    written: dict[str, Response] = field(default_factory=dict)
    """By the path of the SMU."""
    answered: list[FileNote] = field(default_factory=list)
    """The SMUs that had their answer already."""
    owed: list[FileNote] = field(default_factory=list)
    """Those that cannot be answered, and unreadable files that may be or hold one."""
    skipped: list[FileNote] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        """Whether every SMU has its answer."""
        return not self.owed


def respond_all(
    inbox: Paths,
    outbox: str | os.PathLike[str],
    *,
    role: Role | str,
    sender: str,
    register: Register | None = None,
    uncoded: str | None = None,
    at_least: int | None = None,
    **options: Unpack[Options],
) -> Responses:
    """As `respond` with `generation="next"`, for each SMU among files and folders.

    One that cannot be answered does not hold up the rest: see `owed`.
    """
    answer = partial(
        respond,
        out=outbox,
        role=role,
        sender=sender,
        generation="next",
        at_least=at_least,
        register=register,
        uncoded=uncoded,
    )
    return respond_to_each(Flows(options=options), inbox, answer)


def respond_to_each(flows: Flows, inbox: Paths, answer: Callable[..., Response]) -> Responses:
    result = Responses()
    for file in smus_and_smrs(flows, inbox, result.owed.append, result.skipped.append):
        if (flow := file.codec.schema.name) != smu.CODEC.schema.name:
            result.skipped.append(FileNote(file.path, f"its flow is {flow}"))
            continue
        try:
            result.written[file.path] = answer(file.stream, codec=file.codec, **file.options)
        except AlreadyAnsweredError as error:
            result.answered.append(FileNote(file.path, str(error)))
        except NoResponseError as error:
            result.owed.append(FileNote(file.path, f"{error.findings[0]}. {error.advice}"))
        except (RepeatedNumberError, UsageError) as error:
            result.owed.append(FileNote(file.path, str(error)))
    return result
