"""What has changed about how a field is worked out."""

from collections.abc import Hashable, Iterator

from ..language.expressions import ANY_RECORD, Tally, Term, changed
from ..versions.parts import Site
from .annotations import is_argument
from .claims import Claim, Risk, Trial, Way, about
from .rules import carried

_SIGNS = ("wrong-count", "wrong-total", "wrong-result")


def _term(site: Site) -> Term | None:
    if counts := site.field.counts:
        return Tally(ANY_RECORD if counts == "*" else counts)
    return dict(site.record.derived).get(site.field.name)


def _essence(term: Term | None) -> Hashable:
    return term and term.essence


def is_derived_otherwise(way: Way, old: Site, new: Site) -> bool:
    a, b = _term(old), _term(new)
    return _essence(a) != _essence(b and changed(b, carried(way, new.record)))


def compare_derivation(way: Way, old: Site, new: Site) -> Iterator[Claim]:
    if not is_derived_otherwise(way, old, new):
        return
    at, api = way.risks(_risk, old, new), is_argument(new.field) and old.field.mandatory
    if old.field.formula or new.field.formula:
        now, was = (site.field.derivation or "whatever is given" for site in (new, old))
        yield about(new, "formula-changed", f"is now {now}; it was {was}", at, api)
    else:
        words: dict[str | None, str] = {None: "nothing", "*": "every record"}
        now, was = (words.get(s.field.counts, s.field.counts or "") for s in (new, old))
        yield about(new, "count-changed", f"now counts {now}; it counted {was}", at, api)


def _risk(way: Way, source: Site, reader: Site) -> Risk:
    """Files with each kind of record, once and then twice, in the hope that the two differ."""
    if not reader.field.is_derived:
        return None
    version = way.match.source
    nine = {source.key: source.field.kind.text_for("9")} if source.field.kind.is_number else {}
    pins = {} if source.field.is_derived else nine
    trials = [Trial(record.name, pins, signs=_SIGNS) for record in version.flow.details]
    if reader.field.formula:
        trials[:0] = [Trial(source.record.name, pins, signs=_SIGNS)]
        repeating = (path for path, slot in version.slots.items() if slot.most != 1)
        trials += [Trial(source.record.name, pins, {p: _SEVERAL}, signs=_SIGNS) for p in repeating]
    return trials


_SEVERAL = 12
