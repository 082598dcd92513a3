"""What an upgrade file says of which part is which, with its names looked up."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from flowcodec.toolkit import suggestion

from ..language.problems import Place, Problems, where
from ..language.upgrades import Joint, Pairing, Statements, Subject, quoted
from .parts import Version, is_data


@dataclass(frozen=True)
class Told:
    """A code is told by its list in the source, on both sides of a pair."""

    pairs: Mapping[Subject, Subject] = field(default_factory=dict)
    apart: frozenset[Subject] = frozenset()
    """Parts of the source that have no one counterpart."""
    fresh: frozenset[Subject] = frozenset()
    """Likewise of the target."""
    dropped: frozenset[Subject] = frozenset()
    """Parts of the source that are renamed to nothing, though one may have a namesake."""
    joints: tuple[Joint, ...] = ()

    def __or__(self, other: "Told") -> "Told":
        return Told(
            {**self.pairs, **other.pairs},
            self.apart | other.apart,
            self.fresh | other.fresh,
            self.dropped | other.dropped,
            self.joints + other.joints,
        )


def absence(version: Version, subject: Subject) -> str:
    """Why `subject` is no record, field or code of the version; empty if it is one."""
    owner, name, code = subject
    title = version.flow.title
    if code is not None:
        if name or owner not in version.enums:
            site = version.sites.get((owner, name))
            hint = f"; its list is {site.field.enum}" if site and site.field.enum else ""
            whole = subject._replace(code=None)
            return f"{title} has no list {whole}{hint or suggestion(owner, version.enums)}"
        codes = [member.code for member in version.enums[owner].members]
        lacks = f"in {title}, {owner} has no code {quoted(code)}{suggestion(code, codes)}"
        return "" if code in codes else lacks
    if owner not in version.records:
        owners = [str(site) for site in version.sites.values() if site.field.name == owner]
        hint = f"; did you mean {owners[0]}?" if owners and not name else ""
        return f"{title} has no record {owner}{hint or suggestion(owner, version.records)}"
    if name and (owner, name) not in version.sites:
        names = (own for record, own in version.sites if record == owner)
        return f"in {title}, {owner} has no field {name}{suggestion(name, names)}"
    return ""


def with_heirs(version: Version, subject: Subject) -> list[Subject]:
    """What is said of a field holds in the variants of its record too."""
    if not subject.field:
        return [subject]
    return [site.subject for site in version.heirs(version.sites[subject.owner, subject.field])]


class Telling:
    """Looks up the statements of one direction. What is unknown or said twice is a problem."""

    def __init__(
        self, source: Version, target: Version, said: Statements, problems: Problems
    ) -> None:
        self._source, self._target, self._said, self._problems = source, target, said, problems
        self._spoken: dict[tuple[Version, Subject], Place] = {}

    def of_records(self) -> Told:
        """These come first, since a bare field's name is one of its record's counterpart."""
        pairs = {
            each.old: each.new
            for each in self._said.pairings
            if _is_record(each.old) and self._sound(each)
        }
        dropped, fresh = self._lone(records=True)
        olds = (piece for joint in self._said.joints for piece in _owned(joint.olds, ""))
        spoken = _fields([*olds, *(each.old for each in self._said.pairings)])
        return Told(pairs, frozenset(each for each in spoken if each.field), fresh, dropped)

    def of_the_rest(self, records: Mapping[str, str]) -> Told:
        pairs: dict[Subject, Subject] = {}
        for each in (
            self.in_full(p, records) for p in self._said.pairings if not _is_record(p.old)
        ):
            if self._sound(each):
                pairs = {**dict(self._inherited(each, records)), **pairs, each.old: each.new}
        joints = [joint for each in self._said.joints for joint in self._joints(each, records)]
        apart = frozenset(piece for joint in joints for piece in _fields(joint.olds))
        dropped, fresh = self._lone(records=False)
        fresh |= {piece for joint in joints for piece in _fields(joint.news)}
        fresh |= set(self._worked_out(records)) - set(pairs.values())
        return Told(pairs, apart, fresh, dropped, tuple(joints))

    def _worked_out(self, records: Mapping[str, str]) -> Iterator[Subject]:
        """A field with a new name that is always set is no rename of the one in its place."""
        olds = {mate: name for name, mate in records.items()}
        for each in self._said.settings:
            is_whole = each.when is None and each.term.kind != "fallback"
            has_a_namesake = (
                olds.get(each.subject.owner, ""),
                each.subject.field,
            ) in self._source.sites
            if (
                is_whole
                and each.subject.field
                and not (has_a_namesake or absence(self._target, each.subject))
            ):
                yield from with_heirs(self._target, each.subject)

    def in_full(self, pairing: Pairing, records: Mapping[str, str]) -> Pairing:
        old, new = pairing.old, pairing.new
        if old.field and (new == old or not new.field):
            name = new.field or new.owner
            return replace(pairing, new=Subject(records.get(old.owner, old.owner), name))
        return pairing

    def _sound(self, pairing: Pairing) -> bool:
        old, new, place = pairing.old, pairing.new, pairing.place
        if (bool(old.field), old.code is None) != (bool(new.field), new.code is None):
            self._problems.add(place, f"{old} and {new} are not the same kind of thing")
            return False
        # Which list a code's is in the target, only the fields that use it can tell.
        return self._claim(self._source, old, place) and (
            old.code is not None or self._claim(self._target, new, place)
        )

    def _claim(self, version: Version, subject: Subject, place: Place) -> bool:
        first = self._spoken.setdefault((version, subject), place)
        if lacks := absence(version, subject):
            self._problems.add(place, lacks)
        elif first is not place:
            self._problems.add(place, f"{subject} is already spoken of, {where(first, place)}")
        return not lacks and first is place

    def _lone(self, records: bool) -> Iterator[frozenset[Subject]]:
        """What is dropped, and what is new."""
        for version, some in (
            (self._source, self._said.drops),
            (self._target, self._said.novelties),
        ):
            own = (each for each in some if _is_record(each.subject) == records)
            sound = [each.subject for each in own if self._claim(version, each.subject, each.place)]
            yield frozenset(heir for subject in sound for heir in with_heirs(version, subject))

    def _inherited(
        self, pairing: Pairing, records: Mapping[str, str]
    ) -> Iterator[tuple[Subject, Subject]]:
        old, new = pairing.old, pairing.new
        for heir in with_heirs(self._source, old)[1:]:
            mate = new._replace(owner=records.get(heir.owner, ""))
            if records.get(old.owner) != new.owner:
                yield heir, new
            elif not absence(self._target, mate):
                yield heir, mate

    def _joints(self, joint: Joint, records: Mapping[str, str]) -> Iterator[Joint]:
        """Itself with its names in full, and the same for each variant that has all its fields."""
        first = next(iter(_fields(joint.olds)), None)
        if first is None or not first.field or not _fields(joint.news):
            self._problems.add(joint.place, "name the first field with its record, as P01.NAME")
            return
        mate = records.get(first.owner, first.owner)
        olds, news = _owned(joint.olds, first.owner), _owned(joint.news, mate)
        sides = ((self._source, olds), (self._target, news))
        claimed = [self._piece(v, piece, joint.place) for v, own in sides for piece in _fields(own)]
        if not all(claimed):
            return
        yield replace(joint, olds=olds, news=news)
        for heir in with_heirs(self._source, first)[1:]:
            ours = _moved(olds, first.owner, heir.owner)
            theirs = _moved(news, mate, records.get(heir.owner, ""))
            both = ((self._source, ours), (self._target, theirs))
            if not any(absence(version, piece) for version, own in both for piece in _fields(own)):
                yield replace(joint, olds=ours, news=theirs)

    def _piece(self, version: Version, piece: Subject, place: Place) -> bool:
        if not self._claim(version, piece, replace(place)):
            return False
        own = version.sites[piece.owner, piece.field].field if piece.field else None
        if own and is_data(own) and not (own.kind.lengths or own.ignored):
            return True
        self._problems.add(place, f"{piece} is no plain field, so it cannot be joined or split")
        return False


def _is_record(subject: Subject) -> bool:
    return not subject.field and subject.code is None


def _fields(pieces: Iterable[Subject | str]) -> list[Subject]:
    return [piece for piece in pieces if isinstance(piece, Subject)]


def _owned(pieces: Iterable[Subject | str], owner: str) -> tuple[Subject | str, ...]:
    """A bare name is a field of the record that was named last."""
    owned: list[Subject | str] = []
    for piece in pieces:
        if isinstance(piece, Subject):
            owner = piece.owner if piece.field else owner
        is_bare = isinstance(piece, Subject) and _is_record(piece)
        owned.append(Subject(owner, piece[0]) if is_bare else piece)
    return tuple(piece for piece in owned if piece)


def _moved(pieces: Iterable[Subject | str], was: str, now: str) -> tuple[Subject | str, ...]:
    return tuple(
        p._replace(owner=now) if isinstance(p, Subject) and p.owner == was else p for p in pieces
    )
