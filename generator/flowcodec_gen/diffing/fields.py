"""What has changed about a field that both versions have."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from flowcodec.toolkit import Kind, counted, framing_of, heading_key, listed, quote

from ..analysis.edges import examples
from ..versions.pairing import headings_of
from ..versions.parts import Site, role
from .annotations import described, is_argument, retypes, same_type
from .cells import any_text_risk, compare_cell, compare_sign
from .claims import Claim, Risk, Trial, Way, about, either, value_risk
from .columns import impostor_risk
from .derivations import compare_derivation
from .rules import emptiness_risk
from .values import Clash, clashes

_OPTIONS = {"M": "mandatory", "O": "optional", "C": "conditional"}


def compare_fields(way: Way) -> Iterator[Claim]:
    for old, new in way.match.site_pairs():
        if old.field != new.field or old.field.is_derived or old.field.enum:
            for compare in (_name, _kind, _option, _kept, compare_derivation, compare_cell, _marks):
                yield from compare(way, old, new)
        yield from compare_sign(way, old, new)


def _name(way: Way, old: Site, new: Site) -> Iterator[Claim]:
    a, b = old.field, new.field
    at = way.risks(_heading_risk, old, new)
    if a.name != b.name:
        api = a.attribute != b.attribute and not a.ignored
        text = f"{new.record.name}.{a.name} is renamed to {b.name}"
        yield Claim("field-renamed", text, b.place, *new.key, at, api)
    elif a.headings != b.headings:
        now, was = (listed(map(quote, f.headings)) or "none" for f in (b, a))
        yield about(new, "other-headings-changed", f"has other headings: {now}, not {was}", at)


def _heading_risk(way: Way, source: Site, reader: Site) -> Risk:
    flows, field = (way.match.source.flow, way.match.target.flow), source.field
    if field.ignored or not all(flow.dialect.headings for flow in flows):
        return None
    known = headings_of(reader.field)
    unknown = [name for name in (field.name, *field.headings) if heading_key(name) not in known]
    return [Trial(source.record.name, headings={field.name: name}) for name in unknown] or None


def _kind(way: Way, old: Site, new: Site) -> Iterator[Claim]:
    a, b = old.field.kind, new.field.kind
    if not same_type(way, old.field, new.field):
        api = retypes(way, old.field, new.field) and not old.field.ignored
        text = f"is now {described(b)}; it was {described(a)}"
        yield about(new, "type-changed", text, way.risks(_type_risk, old, new), api)
        return
    if a.lengths:
        if a.replace(item=_less_what_is_told_apart(a.single, b.single)) != b:
            api = (old.field.option == "M") != (new.field.option == "M")
            text = f"is now {b.outline()}; it was {a.outline()}"
            yield about(new, "list-changed", text, way.risks(_list_risk, old, new), api)
        return
    # The zeros that a fixed width brings are no news.
    is_reframed = a.is_number and bool(old.field.width) != bool(new.field.width)
    if a.form != b.form and not is_reframed:
        text = f"is now {b.describe()}; it was {a.describe()}"
        kind = "notation-changed" if a.places == b.places else "decimals-changed"
        yield about(new, kind, text, way.risks(_type_risk, old, new))
        return
    for aspect in _ASPECTS:
        if aspect.of(a) != aspect.of(b) and not (is_reframed and aspect.tell is _padding):
            kind, text = aspect.tell(a, b)
            at = way.risks(aspect.risk, old, new)
            if kind == "constant-changed" and _identifies(new):
                kind, at = "identifier-changed", way.risks(_identifier_risk, old, new)
            yield replace(about(new, kind, text, at), limit=a.replace(**aspect.of(b)))


def _less_what_is_told_apart(old: Kind[Any], new: Kind[Any]) -> Kind[Any]:
    """Its code list and the flow's characters have claims of their own."""
    return old.replace(
        **{n: v for n, v in new.attributes().items() if n in ("codes", "characters")}
    )


def _type_risk(way: Way, source: Site, reader: Site) -> Risk:
    a, b = source.field.kind, reader.field.kind
    found = clashes(a, b, way.today)
    enclosure = framing_of(way.match.target.flow.dialect).enclosure
    if enclosure(reader.field.replace(kind=a)) != enclosure(reader.field):
        found = found or [Clash(text, misread=False) for text in examples(a, way.today)]
    return value_risk(source, found)


def _list_risk(way: Way, source: Site, reader: Site) -> Risk:
    """In a fixed width, values of another length are cut from the same characters."""
    is_recut = (
        bool(source.field.width and reader.field.width) and source.field.width != reader.field.width
    )
    return either(
        [any_text_risk(way, source, reader) if is_recut else None, _type_risk(way, source, reader)]
    )


def _identifies(site: Site) -> bool:
    record, field = site
    marked = (mark.field for mark in record.marks or () if not mark.owner)
    return field is record.fields[0] if record.marks is None else field.name in marked


def _identifier_risk(way: Way, source: Site, reader: Site) -> Risk:
    record = source.record
    if record.identifier == reader.record.identifier:
        return None
    return either([impostor_risk(way, record), [Trial(record.name)]])


class Aspect(NamedTuple):
    """One limit on a kind. A text is valid if each limit admits it, so each is judged alone."""

    attributes: tuple[str, ...]
    tell: Callable[[Any, Any], tuple[str, str]]
    """The id and the words for a change to it."""

    def of(self, kind: Kind[Any]) -> dict[str, object]:
        return {name: value for name, value in kind.attributes().items() if name in self.attributes}

    def risk(self, way: Way, source: Site, reader: Site) -> Risk:
        kind = source.field.kind
        limited = kind.replace(**self.of(reader.field.kind))
        return value_risk(source, clashes(kind, limited, way.today))


def _size(old: Any, new: Any) -> tuple[str, str]:
    if old.places != new.places:
        was = f"{old.places} among {old.length}"
        places = counted(new.places, "decimal place")
        return "decimals-changed", f"has {places} among {new.length} digits; it had {was}"
    noun, unit = ("text", "character") if new.domain == "T" else ("number", "digit")
    verb = "lengthened" if new.length > old.length else "shortened"
    return f"{noun}-{verb}", f"is {verb} from {old.length:,} to {counted(new.length, unit)}"


def _pattern(old: Any, new: Any) -> tuple[str, str]:
    now, was = (f"like {kind.wording}" if kind.like else "any text" for kind in (new, old))
    return "pattern-changed", f"{'must' if new.like else 'may'} now be {now}; it was {was}"


def _sign(old: Any, new: Any) -> tuple[str, str]:
    return "sign-changed", f"may {'now' if new.signed else 'no longer'} be negative"


def _padding(old: Any, new: Any) -> tuple[str, str]:
    def words(kind: Any) -> str:
        width, is_optional = kind.zero_padding
        padded = f"padded to {width} digits" if width else "not padded"
        return f"{padded}, though read without" if is_optional else padded

    return "padding-changed", f"is now {words(new)}; it was {words(old)}"


def _constant(old: Any, new: Any) -> tuple[str, str]:
    now, was = (quote(k.text) + ", the flow's name" * k.names_flow for k in (new, old))
    return "constant-changed", f"is now always {now}; it was {was}"


def _range(old: Any, new: Any) -> tuple[str, str]:
    return "range-changed", f"is now {new.describe()}; it was {old.describe()}"


_ASPECTS = (
    Aspect(("length", "places"), _size),
    Aspect(("low", "high", "among"), _range),
    Aspect(("signed",), _sign),
    Aspect(("width", "padding_optional"), _padding),
    Aspect(("like", "or_like"), _pattern),
    Aspect(("text", "names_flow"), _constant),
)


def _option(way: Way, old: Site, new: Site) -> Iterator[Claim]:
    a, b = old.field, new.field
    if a.option == b.option:
        return
    text = f"is now {_OPTIONS[b.option]}; it was {_OPTIONS[a.option]}"
    if "M" in (a.option, b.option) and any(f.kind.lengths or f.none is not None for f in (a, b)):
        return  # it is told with the list, or the marker
    if a.mandatory == b.mandatory or a.ignored or b.ignored:
        yield about(new, "condition-changed", text)
    else:
        kind = "made-mandatory" if b.mandatory else "made-optional"
        yield about(new, kind, text, way.risks(emptiness_risk, old, new), api=True)


def _kept(way: Way, old: Site, new: Site) -> Iterator[Claim]:
    if old.field.ignored != new.field.ignored:
        at = way.risks(_ignoring_risk, old, new)
        if new.field.ignored:
            yield about(new, "field-ignored", "is now ignored: neither kept nor written", at, True)
        else:
            yield about(
                new, "field-kept", "is now kept; it was ignored", at, is_argument(new.field)
            )


def _ignoring_risk(way: Way, source: Site, reader: Site) -> Risk:
    record = source.record
    if source.field.ignored:
        return [Trial(record.name)]
    # An empty one reads as padding in a header, and hides any ignored field after it.
    is_header = role(way.match.target.flow, reader.record.name) == "header"
    strict = is_header or len(reader.record.ignored) > 1
    trials = [Trial(record.name, {source.key: ""})] if strict and not source.field.mandatory else []
    # A heading row names only the fields that are kept.
    return trials or ([Trial(record.name)] if way.match.source.flow.dialect.headings else None)


def _marks(way: Way, old: Site, new: Site) -> Iterator[Claim]:
    a, b = old.field, new.field
    for mark, words in (("sensitive", "sensitive"), ("key", "a key"), ("volatile", "volatile")):
        if getattr(a, mark) != getattr(b, mark):
            text = f"is {'now' if getattr(b, mark) else 'no longer'} {words}"
            yield about(new, "sensitive-changed" if mark == "sensitive" else "mark-changed", text)
    if a.rejection != b.rejection:
        now, was = (quote(f.rejection) if f.rejection else "no code" for f in (b, a))
        yield about(new, "mark-changed", f"is now rejected with {now}; it was with {was}")
    if (a.doc, a.printed, a.ruling) != (b.doc, b.printed, b.ruling):
        yield about(new, "documentation-changed", "is documented differently")
