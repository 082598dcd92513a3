"""Finding upgrade files, and taking each to the two versions that it is about."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from flowcodec.toolkit import listed

from ..analysis.loading import load_file
from ..language.bundled import SPECS
from ..language.includes import decode, read_file
from ..language.model import Flow
from ..language.problems import Place, Problem, Problems, SpecError
from ..language.syntax import Node, parse
from ..language.upgrades import UPGRADE, Upgrade, quoted, upgrade_of
from .matching import NOTHING_SAID, match
from .plan import Plan
from .routing import Routing
from .vetting import gaps, idle

Paths = Iterable[str | os.PathLike[str]]


def read_upgrade(path: str | os.PathLike[str]) -> Upgrade:
    """Raises SpecError, or OSError."""
    file = os.fspath(path)
    return upgrade_of(parse(decode(read_file(Path(file)), file), file))


def spec_of(name: Node) -> Path:
    """The file that an upgrade names: a path from its own folder, or a bundled flow."""
    path = Path(os.path.normpath(Path(name.place.file).parent / name.text))
    bundled = SPECS / f"{name.text.lower()}.flow" if name.text.isidentifier() else path
    if file := next(filter(os.path.isfile, (path, bundled)), None):
        return file
    raise SpecError([Problem(name.place, f"there is no spec file or bundled flow {name.text}")])


def flow_of(name: Node, at_hand: Iterable[Flow] = ()) -> Flow:
    file = spec_of(name)
    if flow := next((f for f in at_hand if _is_in(f, file)), None) or load_file(file):
        return flow
    raise SpecError([Problem(name.place, f"there is no flow in {name.text}")])


def _is_in(flow: Flow, file: Path) -> bool:
    return os.path.realpath(flow.place.file) == os.path.realpath(file)


def upgrades_beside(flows: Iterable[Flow], named: Paths = ()) -> list[Upgrade]:
    """Those in the folders of the flows' specs, and any others that are `named`."""
    folders = dict.fromkeys(Path(flow.place.file).parent for flow in flows)
    files = [*named, *(file for folder in folders for file in sorted(folder.glob(f"*{UPGRADE}")))]
    return [*map(read_upgrade, {os.path.realpath(file): file for file in files}.values())]


def leads(upgrade: Upgrade, old: Flow, new: Flow, anywhere: bool = False) -> bool:
    """Whether it is from the one to the other. The old may be a copy, or be as a commit had it.

    So may the new, if it is taken from `anywhere`.
    """
    file = spec_of(upgrade.new)
    if not (_is_in(new, file) or (anywhere and flow_of(upgrade.new).title == new.title)):
        return False
    if upgrade.is_unkept:
        return upgrade.old.text == old.version != new.version
    if _is_in(old, spec_of(upgrade.old)):
        return True
    return old.title != new.title and flow_of(upgrade.old).title == old.title


@dataclass(frozen=True)
class Bridge:
    """Two versions, and the way from each to the other."""

    upgrade: Upgrade | None
    up: Routing
    down: Routing

    @property
    def old(self) -> Flow:
        return self.up.plan.match.source.flow

    @property
    def new(self) -> Flow:
        return self.up.plan.match.target.flow

    @property
    def place(self) -> Place:
        return (self.upgrade or self.new).place

    @property
    def module(self) -> str:
        return f"{self.old.module}_to_{self.new.module}"

    @cached_property
    def obstacle(self) -> str:
        """Why there is no downgrade; empty if there is one."""
        said = self.up.plan.said
        if self.upgrade and self.upgrade.down is None:
            losses = [str(each.subject) for each in said.drops]
            losses += (f"the parent of {each.subject}" for each in said.detachments)
            merged = (code for each in self.up.plan.match.codes.values() for code in each.merged)
            losses += (f"the code {quoted(code)}" for code in merged)
            if losses:
                return f"the upgrade loses {listed(losses, 'and')}"
        return next(gaps(self.down), "")

    def gaps(self) -> list[Problem]:
        """What must be said before there can be code."""
        found = [*gaps(self.up)]
        if self.upgrade and self.upgrade.down is not None:
            found += (f"in the downgrade, {gap}" for gap in gaps(self.down))
        return [Problem(self.place, gap) for gap in dict.fromkeys(found)]


def bridge(old: Flow, new: Flow, upgrade: Upgrade | None) -> Bridge:
    """Raises SpecError if a statement is unsound, or matches no change."""
    problems, said = Problems(), upgrade.up if upgrade else NOTHING_SAID
    back = (upgrade and upgrade.down) or NOTHING_SAID
    matched = match(old, new, said, problems)
    up = Routing(Plan(matched, said, problems))
    down = Routing(Plan(matched.reverse, back, problems, up.plan.for_the_way_back()))
    if not problems:
        problems += (*idle(matched, said, up), *idle(matched.reverse, back, down))
    if problems:
        raise SpecError(problems)
    return Bridge(upgrade, up, down)


def routing_between(old: Flow, new: Flow, named: Paths = ()) -> tuple[Routing, Upgrade] | None:
    """By the upgrade file that is about two versions, whichever way it leads. None if none is."""
    upgrade, is_reversed = upgrade_between(old, new, upgrades_beside((), named), anywhere=True)
    if upgrade is None:
        upgrade, is_reversed = upgrade_between(old, new, upgrades_beside([new, old]))
    if upgrade is None:
        for pair in ((old, new), (new, old)):
            _refuse_to_skip(*pair)
        return None
    return bridge(new, old, upgrade).down if is_reversed else bridge(old, new, upgrade).up, upgrade


def _refuse_to_skip(old: Flow, new: Flow) -> None:
    """To go straight from one to the other would be to ignore what is said of those between."""
    flows, ends = [new], {new.title}
    steps = [*_leading_to(flows, [u.place.file for u in upgrades_beside([old])])]
    while more := {a.title for _, a, b in steps if b.title in ends} - ends:
        ends |= more
    for upgrade, first, second in steps:
        if old.title == first.title != new.title and second.title in ends - {new.title}:
            message = (
                f"this leads from {old.title} to {new.title} only by way of {second.title}; take "
                "one step at a time, or write an upgrade file from the one straight to the other"
            )
            raise SpecError([Problem(upgrade.place, message)])


def refuse_unused(named: Paths, used: Iterable[Upgrade | None]) -> None:
    """An upgrade file that was asked for by name is never passed over."""
    files = {upgrade.place.file for upgrade in used if upgrade}
    for upgrade in upgrades_beside((), named):
        if upgrade.place.file not in files:
            raise SpecError([Problem(upgrade.place, "this is not about the versions at hand")])


def upgrade_between(
    old: Flow, new: Flow, upgrades: Sequence[Upgrade], anywhere: bool = False
) -> tuple[Upgrade | None, bool]:
    """The one that is about these, if any; and whether it leads from the new to the old."""
    for is_reversed, pair in ((False, (old, new)), (True, (new, old))):
        found = [upgrade for upgrade in upgrades if leads(upgrade, *pair, anywhere)]
        if found[1:]:
            message = f"{found[0].place.file} is about the same two versions; keep one of the files"
            raise SpecError([Problem(found[1].place, message)])
        if found:
            return found[0], is_reversed
    return None, False


def _leading_to(flows: list[Flow], named: Paths) -> Iterator[tuple[Upgrade, Flow, Flow]]:
    """Each upgrade with its old version and its new. Any that is not among `flows` is added."""
    for upgrade in upgrades_beside((), named):
        _add(flows, flow_of(upgrade.new, flows))
    upgrades = [each for each in upgrades_beside(flows, named) if not each.is_unkept]
    for new in flows:  # which grows, as an old version may have one that is older still
        for upgrade in (each for each in upgrades if _is_in(new, spec_of(each.new))):
            _add(flows, old := flow_of(upgrade.old, flows))
            upgrade_between(old, new, upgrades)
            yield upgrade, old, new


def _add(flows: list[Flow], flow: Flow) -> None:
    if all(flow is not each for each in flows):
        flows.append(flow)


def with_earlier(flows: Sequence[Flow]) -> list[Flow]:
    """And the versions from which the upgrade files beside them lead to them."""
    every = list(flows)
    for _ in _leading_to(every, ()):
        pass
    return every


def bridges_to(flows: Sequence[Flow], named: Paths = ()) -> tuple[list[Flow], list[Bridge]]:
    """As `with_earlier`, with those upgrades and any that are `named`. Raises SpecError."""
    every = list(flows)
    return every, [bridge(old, new, upgrade) for upgrade, old, new in _leading_to(every, [*named])]
