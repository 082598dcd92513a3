"""What a field may refer to, and what its flow has said for all fields."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from flowcodec.toolkit import Dialect, Picture

from ..model import Enum
from ..problems import Problems
from ..syntax import Node


@dataclass(frozen=True)
class Context:
    flow: str
    """Empty in a file that only holds what others share, where some things cannot be judged."""

    enums: Mapping[str, Enum]
    types: Mapping[str, Node]
    problems: Problems
    dialect: Dialect = field(default_factory=Dialect)
    pictures: Mapping[type, Picture] = field(default_factory=dict)
    """By the type of their values."""

    none: Node | None = None
    """What stands for no value in any optional field."""

    def outside_records(self) -> "Context":
        """For the file's name and the parameters, which no setting reaches."""
        return Context(self.flow, self.enums, self.types, self.problems)
