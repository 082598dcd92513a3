"""One version of a flow, with its parts by name."""

from typing import NamedTuple

from ..language.model import Field, Flow, Record, SlotPath
from ..language.upgrades import Subject

Key = tuple[str, str]
"""A field, by its record's name and its own."""


class Site(NamedTuple):
    """A field, with its record."""

    record: Record
    field: Field

    def __str__(self) -> str:
        return f"{self.record.name}.{self.field.name}"

    @property
    def key(self) -> Key:
        return self.record.name, self.field.name

    @property
    def subject(self) -> Subject:
        return Subject(*self.key)


def columns(record: Record) -> tuple[Field, ...]:
    """Every field that a line may have, kept or ignored."""
    return (*record.fields, *record.ignored)


def is_data(field: Field) -> bool:
    """Whether it says something that the spec and the other fields do not."""
    return field.constant is None and not field.is_derived


def role(flow: Flow, record: str) -> str:
    roles = {r.name: word for r, word in ((flow.header, "header"), (flow.trailer, "trailer")) if r}
    return roles.get(record, "detail")


class Version:
    """One version, with its parts by name."""

    def __init__(self, flow: Flow) -> None:
        self.flow = flow
        self.records = flow.by_name
        self.enums = {enum.name: enum for enum in flow.enums}
        sites = (Site(record, field) for record in flow.records for field in columns(record))
        self.sites = {site.key: site for site in sites}
        layout = flow.whole_layout
        self.slots = flow.replace(layout=layout).paths
        levels = {(): layout} | {path: slot.children for path, slot in self.slots.items()}
        self.steps = {
            (*path, slot.record.name): at
            for path, level in levels.items()
            for at, step in enumerate(level)
            for slot in step
        }
        """Of each slot, its step within its level."""

    def heirs(self, site: Site) -> list[Site]:
        """A field, and the same in each variant of its record."""
        kin = self.flow.kinds_of(site.record.name)
        return [each for r in kin if (each := self.sites.get((r.name, site.field.name)))]

    def paths_of(self, record: str) -> list[SlotPath]:
        return [path for path in self.slots if path[-1] == record]
