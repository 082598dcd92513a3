"""Holding the pairs that names and places suggest against the rest of the evidence."""

from collections.abc import Mapping, Sequence

from ..language.model import Record
from ..language.upgrades import Subject
from .doubts import Doubt
from .evidence import ALIKE, against_a_rename, are_kin, are_the_same, has_passed, likeness
from .pairing import are_related, have_a_heading, pair_fields, pair_records
from .parts import Key, Site, Version, columns, is_data, role
from .told import Told


class Weighing:
    """Gathers `doubts`, and the pairs that are only `assumed`, as it goes."""

    def __init__(self, old: Version, new: Version, told: Told) -> None:
        self._old, self._new, self._told = old, new, told
        self.doubts: list[Doubt] = []
        self.assumed: list[tuple[Subject, Subject]] = []

    def _is_free(self, old: Subject | None = None, new: Subject | None = None) -> bool:
        """Whether nothing is told of it."""
        told = self._told
        if old:
            return old not in told.pairs and old not in told.apart
        return new not in told.fresh and new not in told.pairs.values()

    def records(self) -> dict[str, str]:
        old, new, told = self._old, self._new, self._told
        gone = {
            s.owner for s in told.dropped if s == Subject(s.owner) and s.owner not in new.records
        }
        olds = [
            r for r in old.flow.records if self._is_free(Subject(r.name)) and r.name not in gone
        ]
        news = [r for r in new.flow.records if self._is_free(new=Subject(r.name))]
        first = {a.name: b for a, b in pair_records(old.flow, new.flow, olds, news)}
        crossed = self._crossed(olds, news, first)
        olds = [record for record in olds if all(record is not a for a, _ in crossed)]
        news = [record for record in news if all(record is not b for _, b in crossed)]
        mates = {a.owner: b.owner for a, b in told.pairs.items() if a == Subject(a.owner)}
        for a, b in (*crossed, *pair_records(old.flow, new.flow, olds, news)):
            if self._stands(a, b, first):
                mates[a.name] = b.name
        self._follow_comments({a.name: new.records[mates[a.name]] for a in olds if a.name in mates})
        return {name: mates[name] for name in old.records if name in mates}

    def _follow_comments(self, mates: Mapping[str, Record]) -> None:
        """A comment that has gone to another record is a sign, though the fields have stayed."""
        docs = {name: self._old.records[name].doc for name in mates}
        for name, own in mates.items():
            others = (
                b for n, b in mates.items() if has_passed(docs[name], own.doc, docs[n], b.doc)
            )
            if all(doubt.old.owner != name for doubt in self.doubts) and (
                other := next(others, None)
            ):
                reason = f"its comment is now that of {other.name}"
                self.doubts.append(Doubt(Subject(name), Subject(other.name), reason, True))

    def _crossed(
        self, olds: Sequence[Record], news: Sequence[Record], first: Mapping[str, Record]
    ) -> list[tuple[Record, Record]]:
        """Pairs that their comments and fields make better than their names and identifiers do."""
        owners = {b.name: self._old.records[name] for name, b in first.items()}

        def is_better(a: Record, b: Record) -> bool:
            own, kinship = first.get(a.name), _kinship(a, b)
            former = owners.get(b.name)
            lost = {n for n in _data(a) - _data(own or a) if self._is_free(Subject(a.name, n))}
            has_a_sign = has_passed(
                a.doc, own.doc if own else "", former.doc if former else "", b.doc
            ) or (bool(lost & _data(b)) and _overlap(a, b) >= ALIKE)
            return has_a_sign and kinship > max(_kinship(a, own), _kinship(b, former))

        details = [r for r in olds if role(self._old.flow, r.name) == "detail"]
        rivals = [r for r in news if role(self._new.flow, r.name) == "detail"]
        better = [
            (a, b) for a in details if _is_altered(a, first) for b in rivals if is_better(a, b)
        ]
        crossed: list[tuple[Record, Record]] = []
        for a, b in sorted(better, key=lambda pair: -_kinship(*pair)):
            if all(a is not x and b is not y for x, y in crossed):
                crossed.append((a, b))
        return crossed

    def _stands(self, a: Record, b: Record, first: Mapping[str, Record]) -> bool:
        old, new = Subject(a.name), Subject(b.name)
        if first.get(a.name) is not b and (a.name in first or any(b is r for r in first.values())):
            has_moved = _kinship(a, b) > _kinship(a, first.get(a.name))
            sign = f"its comment or its fields are now those of {b.name}"
            reason = sign if has_moved else "another record has taken its place"
            self.doubts.append(Doubt(old, new, reason, True))
            return True
        if a.name == b.name:
            return True
        is_one_of_many = role(self._old.flow, a.name) == "detail" and len(self._old.records) > 1
        if is_one_of_many and (reason := against_a_rename((a.name, a.doc), (b.name, b.doc))):
            self.doubts.append(Doubt(old, new, reason, a.identifier == b.identifier))
            return a.identifier == b.identifier
        self.assumed.append((old, new))
        return True

    def fields(self, records: Mapping[str, str]) -> dict[Key, Key]:
        """Within each pair of records."""
        told, mates = self._told, {}
        back = {mate: name for name, mate in records.items()}
        gone, come = _strays(self._old, self._new, records), _strays(self._new, self._old, back)
        for name, mate in records.items():
            a, b = self._old.records[name], self._new.records[mate]
            leaving = {s.field.name for s in gone if s.record is a and s.subject in told.dropped}
            olds = [f for f in columns(a) if self._is_free(Subject(name, f.name))]
            news = [f for f in columns(b) if self._is_free(new=Subject(mate, f.name))]
            found = pair_fields([f for f in olds if f.name not in leaving], news)
            for site in (Site(a, field) for field in columns(a)):
                stated = told.pairs.get(site.subject)
                if stated and stated.owner == mate:
                    mates[site.key] = stated.owner, stated.field
                elif (other := found.get(site.field.name)) and self._holds(
                    site, Site(b, other), gone, come
                ):
                    mates[site.key] = mate, other.name
        self._look_further(records, mates, gone, come)
        return mates

    def _holds(self, old: Site, new: Site, gone: list[Site], come: list[Site]) -> bool:
        """Whether a pair of fields is one field."""
        a, b = old.field, new.field
        if have_a_heading(a, b):
            return True
        reason = against_a_rename((a.name, a.doc), (b.name, b.doc))
        if not (are_related(a, b) or are_the_same(a.doc, b.doc)):
            if other := _elsewhere(old, new.record, come):
                self.doubts.append(
                    Doubt(old.subject, other.subject, f"it may now be {other}", False)
                )
                return False
            if other := _elsewhere(new, old.record, gone):
                reason = f"{b.name}, in its place, may be what was {other}"
        if reason and is_data(a) and is_data(b):
            self.doubts.append(Doubt(old.subject, new.subject, reason, False))
            return False
        self.assumed.append((old.subject, new.subject))
        return True

    def _look_further(
        self,
        records: Mapping[str, str],
        mates: Mapping[Key, Key],
        gone: list[Site],
        come: list[Site],
    ) -> None:
        """For a field's name or comment that has gone to some other field."""
        spoken = {doubt.old for doubt in self.doubts} | self._told.dropped
        owners = {mate: self._old.sites[key].field.doc for key, mate in mates.items()}
        vacant = [s for s in come if s.key not in owners and self._is_free(new=s.subject)]
        redone = [s for s in self._new.sites.values() if s.field.doc != owners.get(s.key, "")]
        for key, site in self._old.sites.items():
            doc = site.field.doc
            if site.subject in spoken or not (self._is_free(site.subject) and is_data(site.field)):
                continue
            if key not in mates:
                mate = self._new.records.get(records.get(key[0], ""))
                if site in gone and (other := _elsewhere(site, mate, vacant)):
                    reason = f"it may now be {other}"
                    self.doubts.append(Doubt(site.subject, other.subject, reason, False))
                continue
            own = self._new.sites[mates[key]]
            for other in redone if doc != own.field.doc else ():
                is_apart = other.key != own.key and self._is_free(new=other.subject)
                if is_apart and has_passed(
                    doc, own.field.doc, owners.get(other.key, ""), other.field.doc
                ):
                    reason = f"its comment is now that of {other}"
                    self.doubts.append(Doubt(site.subject, other.subject, reason, True))
                    break


def _data(record: Record) -> set[str]:
    return {field.name for field in record.fields if field.constant is None}


def _overlap(a: Record, b: Record) -> float:
    return len(_data(a) & _data(b)) / max(len(_data(a) | _data(b)), 1)


def _kinship(a: Record, b: Record | None) -> float:
    return likeness(a.doc, b.doc) + _overlap(a, b) if b else 0


def _is_altered(record: Record, mates: Mapping[str, Record]) -> bool:
    mate = mates.get(record.name)
    return mate is None or (mate.doc, _data(mate)) != (record.doc, _data(record))


def _strays(version: Version, other: Version, records: Mapping[str, str]) -> list[Site]:
    """The fields that their record's counterpart has no namesake of."""
    sites = version.sites.items()
    return [s for (owner, name), s in sites if (records.get(owner, ""), name) not in other.sites]


def _elsewhere(site: Site, mate: Record | None, strays: list[Site]) -> Site | None:
    """Of the other version: a field of some other record, with its name or its comment."""
    field = site.field
    others = [each for each in strays if each.record is not mate and is_data(each.field)]
    alike = (
        *(each for each in others if each.field.name == field.name),
        *(each for each in others if are_the_same(each.field.doc, field.doc)),
        *(each for each in others if are_kin(each.field.name, field.name)),
    )
    return next(iter(alike), None) if is_data(field) else None
