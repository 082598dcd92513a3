"""What has changed about the convention for file names.

A name off the convention is only a warning. So a file breaks only where a name comes to be
on the convention, and a rule then holds the file to it.
"""

from collections.abc import Iterator

from flowcodec import Severity

from ..language.expressions import FILENAME
from ..language.model import Field, Naming
from ..versions.pairing import pair_fields
from .annotations import described, retypes
from .claims import Claim, Risk, Way, risks
from .values import clashes


def name_risk(way: Way) -> Risk:
    source, reader = way.match.source.flow, way.match.target.flow
    rules = (rule for record in reader.records for rule in record.rules)
    read = (each for r in rules if r.severity is Severity.ERROR for each in r.references)
    binding = any(reference.owner == FILENAME for reference in read)
    if not (binding and reader.naming and source.naming):
        return None
    ours, theirs = source.naming.pieces, reader.naming.pieces
    within = len(ours) == len(theirs) and all(map(_covers, [way] * len(ours), ours, theirs))
    mates = pair_fields(_parts(source.naming), _parts(reader.naming))
    return None if within and list(mates.values()) == _parts(reader.naming) else []


def _parts(naming: Naming) -> list[Field]:
    return list(naming.parts.values())


def _covers(way: Way, wide: str | Field, narrow: str | Field) -> bool:
    if isinstance(wide, str) or isinstance(narrow, str):
        return wide == narrow
    optional_too = narrow.mandatory or not wide.mandatory
    return optional_too and clashes(narrow.kind, wide.kind, way.today) is None


def compare_naming(way: Way) -> Iterator[Claim]:
    flow = way.match.target.flow
    old, new = way.match.source.flow.naming, flow.naming
    if old and new:
        yield from _conventions(way, old, new)
    elif new:
        yield Claim("file-name-added", f"files are now named {new}", new.place)
    elif old:
        text = f"files are no longer named {old}"
        yield Claim("file-name-removed", text, flow.place, api=True)


def _conventions(way: Way, old: Naming, new: Naming) -> Iterator[Claim]:
    at, mates = risks(name_risk(way), name_risk(way.back)), pair_fields(_parts(old), _parts(new))
    if str(old) != str(new):
        known = {mate.name for mate in mates.values()}
        lost = (p.name not in mates or p.attribute != mates[p.name].attribute for p in _parts(old))
        needed = (_is_needed(part) for part in _parts(new) if part.name not in known)
        text = f"files are now named {new}; they were {old}"
        yield Claim("file-name-changed", text, new.place, risks=at, api=any(lost) or any(needed))
    if old.doc != new.doc:
        yield Claim("documentation-changed", "the file's name is documented differently", new.place)
    for a, b in ((part, mates[part.name]) for part in _parts(old) if part.name in mates):
        name = f"the file name's {b.name}"
        if _essence(way, a, b) != (b.option, b.kind, b.default):
            api = retypes(way, a, b) or a.mandatory != b.mandatory or _is_needed(b) > _is_needed(a)
            text = f"{name} is now {_part(b)}; it was {_part(a)}"
            yield Claim("name-part-changed", text, b.place, FILENAME, b.name, at, api)
        if (a.doc, a.printed, a.ruling) != (b.doc, b.printed, b.ruling):
            text = f"{name} is documented differently"
            yield Claim("documentation-changed", text, b.place, FILENAME, b.name)


def _essence(way: Way, old: Field, new: Field) -> tuple[object, ...]:
    """Of the old part, less what has changed in its code list, which is told apart."""
    kind = old.kind
    if new.kind.code_list and way.match.same_list(old, new):
        kind = kind.replace(codes=new.kind.code_list)
    return old.option, kind, old.default


def _is_needed(part: Field) -> bool:
    return part.mandatory and part.default is None


def _part(part: Field) -> str:
    default = "" if part.default is None else f", by default {part.kind.encode(part.default)}"
    return f"{described(part.kind)} ({part.option} {part.kind.domain} {part.kind.length}){default}"
