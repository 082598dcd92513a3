"""The layout as one sample may use it: each slot narrowed by the request and by the rules."""

import bisect
import math
from dataclasses import dataclass
from functools import cached_property

from flowcodec.toolkit import counted, suggestion

from ..language.expressions import Tally, Test, Value
from ..language.model import Flow, Level
from ..language.rules import Rule
from .request import MOST_RECORDS, Request, SamplingError
from .rulebook import Path, Rulebook, described


@dataclass(eq=False)
class Node:
    """A slot, or the file itself."""

    path: Path
    least: int
    most: int | None
    steps: list[list["Node"]]
    own: int = 1
    """How many records it has besides those below it."""

    @cached_property
    def children(self) -> list["Node"]:
        return [child for step in self.steps for child in step]

    @property
    def smallest(self) -> int:
        """The fewest records in one occurrence, by the layout alone."""
        return self.own + sum(child.least * child.smallest for child in self.children)

    def below(self) -> list["Node"]:
        """Parents come first."""
        return [node for child in self.children for node in (child, *child.below())]

    def allows(self, count: int) -> bool:
        return self.least <= count and (self.most is None or count <= self.most)


class Outline:
    def __init__(self, flow: Flow, request: Request, rulebook: Rulebook) -> None:
        self._rulebook = rulebook
        self.root = Node((), 1, 1, _steps(flow.layout, ()), own=0)
        self.limits: list[str] = []
        """The rules that have narrowed it, for saying why a sample cannot be made."""
        self._nodes = {node.path: node for node in self.root.below()}
        for name, count in request.occurrences.items():
            self._force(name, count)
        for role in rulebook.roles.values():
            places = [node for node in self._nodes.values() if node.path[-1] == role.name]
            if role.pins and places:
                self.include(next((node for node in places if node.most != 0), places[0]))
        if trouble := rulebook.trouble((), {}, frozenset()):
            raise unmet("the header, the trailer and the file's name", trouble)
        self._narrow(self.root)

    def include(self, node: Node) -> None:
        """See that a slot is filled, and so all those above it."""
        for depth in range(1, len(node.path) + 1):
            above = self._nodes[node.path[:depth]]
            if above.most == 0:
                raise SamplingError(f"{node.path[-1]} is wanted, and no {above.path[-1]} may come")
            above.least = max(above.least, 1)

    def _force(self, name: str, count: int) -> None:
        places = [n for n in self._nodes.values() if name in (n.path[-1], ".".join(n.path))]
        if not places:
            hint = suggestion(name, (path[-1] for path in self._nodes))
            raise SamplingError(f"{name} is no detail record{hint}")
        fitting = [node for node in places if node.allows(count)]
        if not fitting:
            raise SamplingError(f"the layout does not allow {counted(count, f'{name} record')}")
        for node in fitting:
            node.least = node.most = count
        if parent := self._nodes.get(fitting[0].path[:-1]):
            self.include(parent)

    def _narrow(self, node: Node) -> list[str]:
        """Gives the rules that forbid the node altogether, if some do."""
        trouble = self._rulebook.trouble(node.path, {}, frozenset())
        for child in node.children:
            if trouble or child.most == 0:
                continue
            theirs = self._narrow(child) or self._cap_by_keys(child) or self._by_counts(node, child)
            if theirs:
                self.limits += theirs
                trouble, child.most = theirs if child.least else [], 0
                if trouble and not node.path:
                    raise unmet(child.path[-1], trouble)
        return trouble

    def _cap_by_keys(self, node: Node) -> list[str]:
        name = node.path[-1]
        for cells, _ in self._rulebook.keys(name):
            fields = [cell.domain.field for cell in cells]
            values = math.prod(cell.domain.every.size for cell in cells)
            if values < (node.most or MOST_RECORDS) and all(f.mandatory for f in fields):
                names = " with ".join(field.name for field in fields)
                limit = f"{name}: {names} must be unique, and has {counted(values, 'value')}"
                if values < node.least:
                    return [limit]
                node.most = values
                self.limits.append(limit)
        return []

    def _by_counts(self, parent: Node, child: Node) -> list[str]:
        """Bring a slot's occurrences within what the rules on its parent can count."""
        tally = Tally(child.path[-1])
        rulebook, label = self._rulebook, str(tally)
        owner = next((r for r in rulebook.owners(parent.path) if label in r.tallies), None)
        if owner is None:
            return []

        def trouble(operator: str, count: int) -> list[str]:
            bound = Rule(Test(tally, operator, (Value(count, str(count)),)))
            found = rulebook.trouble(parent.path, {}, frozenset(), (owner.name, bound))
            return [text for text in found if text != described(owner.name, bound)]

        counts = range(child.least, min(child.most or MOST_RECORDS, MOST_RECORDS) + 1)
        if not counts:
            return []
        if limits := trouble(">=", counts[-1]):
            counts = counts[: bisect.bisect(counts, False, key=lambda n: bool(trouble(">=", n)))]
            if not counts:
                return limits
            child.most = counts[-1]
            self.limits += limits
        is_only_place = sum(node.path[-1] == tally.record for node in parent.below()) == 1
        if is_only_place and (limits := trouble("<=", counts[0])):
            counts = counts[bisect.bisect(counts, False, key=lambda n: not trouble("<=", n)) :]
            child.least = counts.start
            self.limits += limits
        return [] if counts else limits


def unmet(what: str, rules: list[str]) -> SamplingError:
    reasons = "".join(f"\n  {rule}" for rule in dict.fromkeys(rules))
    return SamplingError(f"no values were found for {what} that meet these rules:{reasons}")


def _steps(level: Level, above: Path) -> list[list[Node]]:
    return [
        [
            Node(path, slot.least, slot.most, _steps(slot.children, path), int(not slot.headless))
            for slot in step
            for path in [(*above, slot.record.name)]
        ]
        for step in level
    ]
