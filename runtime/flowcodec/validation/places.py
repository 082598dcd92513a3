"""A layout as a regular language, over one byte for each line: the position of its type.

With it `re` finds, at one go, how many whole groups a `Cursor` would take without a finding.
"""

import re
from collections.abc import Iterable

from ..schema import RecordType, Schema, Slot
from ..schema.formats import Level, lineages
from ..values import regex
from .layout import Frame


class Places:
    """Knows only the types that stand in one place, since a line's type then tells its depth."""

    def __init__(self, schema: Schema, barred: Iterable[RecordType]) -> None:
        self.kinds = {record_type.name: at for at, record_type in enumerate(schema.details)}
        self.slots: dict[str, Slot] = {}
        paths: dict[str, set[tuple[str, ...]]] = {}
        for lineage in (each for each in lineages(schema.layout) if not each[-1].headless):
            name = lineage[-1].record.name
            paths.setdefault(name, set()).add(tuple(slot.record.role for slot in lineage))
            self.slots[name] = lineage[-1]
        for name in {r.name for r in barred} | {name for name in paths if len(paths[name]) > 1}:
            del self.slots[name]
        self._patterns: dict[int, tuple[re.Pattern[bytes], list[Slot]]] = {}

    def heads(self, step: tuple[Slot, ...]) -> list[Slot]:
        """Those of a step that a run may start with. A record of totals needs all before it."""
        return self._compiled(step)[1]

    def whole_until(self, frame: Frame, step: int, kinds: bytes, start: int, stop: int) -> int:
        """Where the records and whole groups end that `frame` has room for in one step.

        A group is known to be whole only once the next has begun.
        """
        pattern, heads = self._compiled(frame.level[step])
        for slot in (slot for slot in heads if slot.most is not None):
            own = [self.kinds[s.record.name] for s in heads if s.record.role == slot.record.role]
            room = (slot.most or 0) - frame.counts.get(slot.record.role, 0)
            if sum(kinds.count(kind, start, stop) for kind in own) > room:
                others = f"[^{_letters(own)}]*"
                fitting = f"{others}(?:[{_letters(own)}]{others}){{{max(room, 0)}}}"
                stop = _end(re.compile(fitting.encode()), kinds, start, stop)
        return _end(pattern, kinds, start, stop)

    def _compiled(self, step: tuple[Slot, ...]) -> tuple[re.Pattern[bytes], list[Slot]]:
        if id(step) not in self._patterns:
            heads = [slot for slot in self._known(step) if not slot.record.sums_up]
            leaves = self._any(slot for slot in heads if not slot.children)
            groups = self._groups(slot for slot in heads if slot.children)
            pattern = f"(?>{leaves}+|{groups}(?={self._any(heads)}))*"
            self._patterns[id(step)] = re.compile(pattern.encode()), heads
        return self._patterns[id(step)]

    def _known(self, slots: Iterable[Slot]) -> list[Slot]:
        return [slot for slot in slots if slot.record.name in self.slots]

    def _any(self, slots: Iterable[Slot]) -> str:
        letters = _letters(self.kinds[slot.record.name] for slot in slots)
        return f"[{letters}]" if letters else regex.NEVER

    def _groups(self, slots: Iterable[Slot]) -> str:
        """Any one of them, with all that is below it. Variants have the same below them."""
        by_role: dict[str, list[Slot]] = {}
        for slot in self._known(slots):
            by_role.setdefault(slot.record.role, []).append(slot)
        options = [self._any(own) + self._level(own[0].children) for own in by_role.values()]
        return options[0] if len(options) == 1 else regex.either(options)

    def _level(self, level: Level) -> str:
        return "".join(map(self._step, level))

    def _step(self, step: tuple[Slot, ...]) -> str:
        def unit(slots: Iterable[Slot]) -> str:
            pattern = self._groups(slots)
            return pattern if pattern.count("[") == 1 and "(" not in pattern else f"(?>{pattern})"

        roles = [slot for slot in step if not slot.record.base]
        if len(roles) == 1:
            return f"(?>{unit(step)}{{{roles[0].least},{roles[0].most or ''}}})"
        limits = ""
        for role in roles:
            own = [slot for slot in step if slot.record.role == role.record.role]
            others = [slot for slot in step if slot.record.role != role.record.role]
            one_more = f"(?>{unit(others)}*{unit(own)})"
            limits += f"(?={one_more}{{{role.least}}})" * bool(role.least)
            limits += f"(?!{one_more}{{{role.most + 1}}})" if role.most else ""
        return f"{limits}(?>{unit(step)}*)"


def _letters(kinds: Iterable[int]) -> str:
    return "".join(rf"\x{kind:02x}" for kind in kinds)


def _end(pattern: re.Pattern[bytes], kinds: bytes, start: int, stop: int) -> int:
    match = pattern.match(kinds, start, stop)
    return match.end() if match else start
