"""The versions of one flow."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..language.model import Flow
from .upgrades import Bridge


class Family(NamedTuple):
    module: str
    versions: list[Flow]
    """The newest comes last."""
    onward: list[Bridge]
    """From each of the others towards the newest. Empty unless all of them get there."""


def families(flows: Sequence[Flow], bridges: Sequence[Bridge]) -> Iterator[Family]:
    """Flows of one name, each with a version of its own."""
    by_name: dict[str, list[Flow]] = {}
    for flow in flows:
        by_name.setdefault(flow.name, []).append(flow)
    taken = {each.module.lower() for some in (flows, bridges) for each in some}
    for name, versions in by_name.items():
        if len({flow.version for flow in versions}) == len(versions) > 1:
            module = f"{name.lower()}_versions"
            while module in taken:
                module += "_"
            taken.add(module)
            own = [each for each in bridges if each.old.name == each.new.name == name]
            yield _ordered(module, sorted(versions, key=_in_natural_order), own)


def _in_natural_order(flow: Flow) -> list[str]:
    return [
        part.zfill(20) if part.isdigit() else part for part in re.split("([0-9]+)", flow.version)
    ]


def _ordered(module: str, versions: list[Flow], bridges: Sequence[Bridge]) -> Family:
    """The newest is the one that upgrades lead to, by the fewest steps."""
    ends = [flow for flow in versions if all(each.old is not flow for each in bridges)]
    reached, onward = ends[-1:], []
    for flow in reached:  # which grows
        for each in bridges:
            if each.new is flow and all(each.old is not known for known in reached):
                reached.append(each.old)
                onward.append(each)
    if len(reached) < len(versions):
        return Family(module, versions, [])
    return Family(module, reached[::-1], onward[::-1])
