"""Warnings on specs that are sound: they can be used, but are unlikely to say what was meant."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from os.path import realpath

from flowcodec.toolkit import Wording

from ..language.model import Enum, Record
from ..language.problems import Place, Problem, in_order
from ..language.resolve.spec import Spec
from .contradictions import contradictions


def doubts(specs: Sequence[Spec]) -> list[Problem]:
    found = [*_unused(specs), *(problem for spec in specs for problem in _pasted_dashes(spec))]
    found += [p for spec in specs for record in spec.records for p in contradictions(record)]
    return in_order(replace(problem, is_warning=True) for problem in found)


def _unused(specs: Sequence[Spec]) -> Iterator[Problem]:
    """What a flow's own file defines, and neither it nor a spec that includes it uses."""

    def key(part: Record | Enum) -> tuple[str, str]:
        return realpath(part.place.file), part.name

    used = {key(record) for spec in specs if spec.flow for record in spec.flow.records}
    for spec in specs:
        fields = [field for record in spec.records for field in (*record.fields, *record.ignored)]
        lists = {
            field.enum for field in (*fields, *(spec.naming.parts.values() if spec.naming else ()))
        }
        used |= {key(enum) for enum in spec.enums if enum.name in lists}
    for spec in specs:
        groups: dict[str, Sequence[Record | Enum]] = {
            "{} is in no layout, so a file cannot have it; add it to the layout": spec.records,
            "no field takes its codes from {0}; write `in {0}` after one": spec.enums,
        }
        for message, parts in groups.items():
            for part in parts:
                if spec.flow and part.place.file == spec.flow.place.file and key(part) not in used:
                    yield Problem(part.place, f"{message.format(part.name)}, or remove it")


def _pasted_dashes(spec: Spec) -> Iterator[Problem]:
    """With the dash that Word puts between letters, a range is a set of three characters."""
    sets: list[tuple[Place, object]] = (
        [(spec.flow.place, spec.flow.dialect.characters)] if spec.flow else []
    )
    for field in spec.flow.fields if spec.flow else ():
        patterns = (field.kind.single.wording or Wording(0)).patterns
        sets += [(field.place, piece.text) for pieces in patterns for piece in pieces]
    for place, characters in sets:
        others = getattr(characters, "others", "")
        if span := re.search(r"([A-Za-z0-9])([\u2010-\u2015\u2212])([A-Za-z0-9])", others):
            low, dash, high = span.groups()
            message = f"{span[0]} is no range, since its dash is U+{ord(dash):04X}"
            yield Problem(place, f"{message}; type {low}-{high}")
