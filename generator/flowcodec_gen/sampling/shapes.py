"""How many of each record go where, so that a file has exactly the number asked for.

A shape is only a size and a seed. Its children are worked out afresh whenever they are
wanted, so a large file can be counted first and written afterwards, with little memory.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from functools import cache
from random import Random
from typing import NamedTuple

from .outline import Node, Outline
from .request import SamplingError
from .roles import EVERY_RECORD
from .rulebook import Counts, Path, Readers, Rulebook
from .sizes import Sizes, outward

_NATURAL, _EVEN, _HABITS = 0, 1, 48
"""Ways to share records out. Rules on counts may call for an even one, or a lopsided one."""
_PROVED = 24
"""How many of a group's smallest sizes are tried against its rules beforehand."""


class Shape(NamedTuple):
    """One occurrence of a slot, with all below it."""

    node: Node
    size: int
    seed: int = 0
    habit: int = _NATURAL


class _Lot(NamedTuple):
    """All the occurrences of one slot under one parent."""

    node: Node
    occurrences: int
    size: int
    seed: int


class Shapes:
    def __init__(self, outline: Outline, rulebook: Rulebook, horizon: int) -> None:
        """Nothing larger than `horizon` is thought of."""
        self._rulebook = rulebook
        self._horizon = horizon
        self.limits = list(outline.limits)
        self._one: dict[Node, Sizes] = {}
        self._all: dict[Node, Sizes] = {}
        self._after: dict[Node, Sizes] = {}
        """For each slot, the sizes of its later siblings together."""
        self._proofs: dict[tuple[Node, int], Shape] = {}
        self._appetite = cache(self._usual_count)
        self._bulk = cache(self._usual_size)
        self._trouble = cache(self._trouble_with)
        self._is_ruled = cache(self._has_rules)
        self.sizes = self._measure(outline.root)
        """The numbers of detail records that a file may have."""

    def find(self, wish: Shape) -> Shape | None:
        """This shape if the rules allow it, or else another of its size."""
        if not self._is_ruled(wish.node):
            return wish
        # Each group starts on the lopsided habits at another, so that the file has variety.
        lopsided = (_EVEN + 1 + (wish.seed + turn) % _HABITS for turn in range(_HABITS))
        for attempt, habit in enumerate([wish.habit, _NATURAL, _EVEN, *lopsided]):
            shape = wish._replace(seed=wish.seed + attempt, habit=habit)
            try:
                counts, below = self.survey(shape)
            except SamplingError:
                continue
            if not self._trouble(wish.node.path, tuple(counts.items()), below):
                return shape
            if attempt > _EVEN and len(wish.node.below()) == 1:
                break  # there is only one way
        return self._proofs.get((wish.node, wish.size))

    def survey(self, shape: Shape) -> tuple[dict[str, int], Readers]:
        """What a record's rules need to know: its tallies, and which of its readers are there."""
        path = shape.node.path
        readers = self._rulebook.readers(path)
        tallies = (t for role in self._rulebook.owners(path) for t in role.tallies.values())
        found: set[tuple[Path, Counts]] = set()
        if readers or any(tally != EVERY_RECORD for tally in tallies):
            slots = self._count(shape, readers, found)
        else:
            slots = Counter({(EVERY_RECORD.record,): shape.size - shape.node.own})
        return self._rulebook.counts(path, slots), frozenset(found)

    def occurrences(self, shape: Shape) -> dict[Node, int]:
        """Of each slot directly below it."""
        return {
            node: lot.occurrences for node, lot in self._lots(shape, Random(shape.seed)).items()
        }

    def children(self, shape: Shape) -> Iterator[Shape]:
        """In the order of the file."""
        random = Random(shape.seed)
        lots = self._lots(shape, random)
        for step in shape.node.steps:
            streams = [self._occurrences(lots[node], shape.habit) for node in step]
            left = [lots[node].occurrences for node in step]
            for remaining in range(sum(left), 0, -1) if len(step) > 1 else ():
                at, pick = 0, int(random.random() * remaining)
                while pick >= left[at]:
                    at, pick = at + 1, pick - left[at]
                left[at] -= 1
                yield next(streams[at])
            yield from streams[0]

    def _measure(self, node: Node) -> Sizes:
        sizes = Sizes.just(0, self._horizon)
        for child in reversed(node.children):
            self._after[child] = sizes
            one = Sizes(0, self._horizon) if child.most == 0 else self._measure(child)
            self._all[child] = one.repeated(child.least, child.most)
            sizes += self._all[child]
        self._one[node] = sizes + Sizes.just(node.own, self._horizon)
        if node.path and not node.own:
            self._one[node] = self._one[node].without({0})
        if node.path and self._is_ruled(node):
            self._one[node] = self._proved(node)
        return self._one[node]

    def _proved(self, node: Node) -> Sizes:
        """The sizes, less those of the smallest that the rules forbid."""
        sizes = self._one[node]
        tried = list(itertools.islice(sizes, _PROVED))
        found = {size: shape for size in tried if (shape := self.find(Shape(node, size)))}
        self._proofs |= {(node, size): shape for size, shape in found.items()}
        if found and len(found) < len(tried) and node.most is None:
            # The larger ones have gaps too, and more small groups will do as well.
            return Sizes(sum(1 << size for size in found), self._horizon)
        return sizes.without(set(tried).difference(found))

    def _has_rules(self, node: Node) -> bool:
        owners = self._rulebook.owners(node.path)
        return bool(self._rulebook.readers(node.path)) or any(role.tallies for role in owners)

    def _trouble_with(self, path: Path, counts: Counts, below: Readers) -> bool:
        trouble = self._rulebook.trouble(path, dict(counts), below)
        self.limits += [rule for rule in trouble if rule not in self.limits]
        return bool(trouble)

    def _count(
        self, shape: Shape, readers: frozenset[Path], found: set[tuple[Path, Counts]]
    ) -> Counter[Path]:
        """How often each slot is filled below a shape. Readers are added to `found`."""
        slots: Counter[Path] = Counter()
        for node, lot in self._lots(shape, Random(shape.seed)).items():
            slots[node.path] = lot.occurrences
            if lot.occurrences and not node.steps and node.path in readers:
                found.add((node.path, tuple(self._rulebook.counts(node.path, {}).items())))
            for child in self._occurrences(lot, shape.habit) if node.steps else ():
                theirs = self._count(child, readers, found)
                slots.update(theirs)
                if node.path in readers:
                    found.add((node.path, tuple(self._rulebook.counts(node.path, theirs).items())))
        return slots

    def _usual_count(self, node: Node, habit: int) -> float:
        count = 0.7 if node.most == 1 else 2.0
        if habit > _EVEN:
            count *= Random(f"{habit}{node.path}").choice([1e-9, 0.5, 1, 2, 1e4])
        return min(max(count, node.least), math.inf if node.most is None else node.most)

    def _usual_size(self, node: Node, habit: int) -> float:
        return node.own + sum(
            self._appetite(c, habit) * self._bulk(c, habit) for c in node.children
        )

    def _lots(self, shape: Shape, random: Random) -> dict[Node, _Lot]:
        """Share a shape's records among its slots."""
        nodes, habit = shape.node.children, shape.habit
        weights = [self._appetite(node, habit) * self._bulk(node, habit) for node in nodes]
        if habit == _NATURAL:
            weights = [weight * (0.5 + random.random()) for weight in weights]
        lots, left = {}, shape.size - shape.node.own
        for at, node in enumerate(nodes):
            wish = left * weights[at] / (sum(weights[at:]) or 1)
            size = count = self._all[node].share(self._after[node], left, wish)
            if size and node.steps:
                count = self._groups_in(node, size, habit)
            lots[node] = _Lot(node, count, size, random.getrandbits(48))
            left -= size
        return lots

    def _groups_in(self, node: Node, size: int, habit: int) -> int:
        """How many occurrences of a slot are to hold so many records."""
        one, wish = self._one[node], size / self._bulk(node, habit)
        least, most = -(-size // one.most), size // one.least
        bounds = (max(node.least, least), min(node.most or most, most))
        equal = (n for n in outward(wish, *bounds) if size % n == 0 and size // n in one)
        possible = (n for n in outward(wish, *bounds) if size in one.times(n))
        return next(itertools.chain(equal if habit % 2 == _EVEN else (), possible))

    def _occurrences(self, lot: _Lot, habit: int) -> Iterator[Shape]:
        if not lot.node.steps or not lot.occurrences:
            return itertools.repeat(Shape(lot.node, 1), lot.occurrences)
        return self._groups(lot, habit)

    def _groups(self, lot: _Lot, habit: int) -> Iterator[Shape]:
        """Share a lot's records among its occurrences, by halves."""
        node, random = lot.node, Random(lot.seed)
        one, pending = self._one[node], [(lot.occurrences, lot.size)]
        while pending:
            count, size = pending.pop()
            if count > 1:
                half, rest = count // 2, count - count // 2
                spread = (size / count - one.least) * math.sqrt(half) * (habit == _NATURAL)
                wish = size * half / count + spread * (2 * random.random() - 1)
                first = one.times(half).share(one.times(rest), size, wish)
                pending += [(rest, size - first), (half, first)]
            elif shape := self.find(Shape(node, size, random.getrandbits(48), habit)):
                yield shape
            else:
                reasons = "".join(f"\n  {rule}" for rule in self.limits)
                raise SamplingError(
                    f"no way was found to put {size - 1:,} records under one {node.path[-1]}, "
                    f"by these rules:{reasons}"
                )
