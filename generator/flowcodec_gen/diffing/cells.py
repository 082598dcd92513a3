"""What has changed about how a field's text stands in its line."""

from collections.abc import Iterator
from dataclasses import replace

from flowcodec.toolkit import Spare, listed, quote

from ..analysis.edges import examples, read
from ..language.model import Field
from ..versions.parts import Site
from .claims import Claim, Risk, Trial, Way, about

_MOST_TEXTS = 3


def compare_cell(way: Way, old: Site, new: Site) -> Iterator[Claim]:
    a, b = old.field, new.field
    if (a.none, a.option == "M") != (b.none, b.option == "M") and (a.none or b.none):
        text = f"is now {_emptiness(b)}; it was {_emptiness(a)}"
        at = way.risks(_marker_risk, old, new)
        yield about(new, "marker-changed", text, at, api=a.mandatory != b.mandatory)
    if a.width and b.width and (a.align, a.fill) != (b.align, b.fill):
        text = f"is now {_filling(b)}; it was {_filling(a)}"
        yield about(new, "fill-changed", text, way.risks(any_text_risk, old, new))
    if a.may_be_absent != b.may_be_absent:
        text = f"may {'now' if b.may_be_absent else 'no longer'} be absent"
        yield about(new, "absence-changed", text, way.risks(_absence_risk, old, new))
    if a.quoted != b.quoted:
        words = {True: "always quoted", False: "never quoted", None: "quoted as the flow says"}
        text = f"is now {words[b.quoted]}; it was {words[a.quoted]}"
        yield about(new, "quoting-changed", text, way.risks(_quoting_risk, old, new))


def compare_sign(way: Way, old: Site, new: Site) -> Iterator[Claim]:
    """Of a number whose sign may have a cell of its own."""
    a, b = _sign_of(old), _sign_of(new)
    if (a and a.signs) != (b and b.signs):
        now, was = (listed(map(quote, s.signs)) if s else "in the number itself" for s in (b, a))
        text = f"now has its sign as {now}; it was {was}"
        yield about(new, "sign-changed", text, way.risks(any_text_risk, old, new))


def _sign_of(site: Site) -> Spare | None:
    return next((spare for spare in site.record.spare if spare.sign_of == site.field.name), None)


def _emptiness(field: Field) -> str:
    if field.none is None:
        return "never without a value" if field.option == "M" else "empty for no value"
    return f"{quote(field.none)}{'' if field.option == 'M' else ' or empty'} for no value"


def _filling(field: Field) -> str:
    return f"set to the {field.align}, and filled with {quote(field.fill)}"


def _trials(site: Site, texts: list[str], may_be_misread: bool = True) -> list[Trial]:
    refused = [Trial(site.record.name, {site.key: text}) for text in texts]
    return [replace(trial, shows="misreading") for trial in refused if may_be_misread] + refused


def any_text_risk(way: Way, source: Site, reader: Site) -> Risk:
    """Files with a usual text, a short one and any negative one."""
    texts = examples(source.field.kind, way.today)
    odd = [*sorted(texts, key=len)[:1], *[text for text in texts if "-" in text][:1]]
    return _trials(source, list(dict.fromkeys([*texts[:1], *odd]))[:_MOST_TEXTS])


def _marker_risk(way: Way, source: Site, reader: Site) -> Risk:
    """No value may pass for one, and a value for none."""
    ours, theirs, trials = source.field, reader.field, []
    if ours.none != theirs.none and theirs.none and read(ours.kind.single, theirs.none, way.today):
        trials += _trials(source, [theirs.none])
    if ours.none not in (None, theirs.none):
        trials += _trials(source, [""], bool(read(theirs.kind.single, ours.none or "", way.today)))
    if ours.option != "M" and theirs.option == "M":
        trials.append(Trial(source.record.name, {source.key: ""}))
    return trials or None


def _absence_risk(way: Way, source: Site, reader: Site) -> Risk:
    record, dialect = source.record, way.match.source.flow.dialect
    if not source.field.may_be_absent or way.match.target.flow.dialect.trim:
        return None
    empty = {(record.name, f.name): "" for f in record.fields if f.may_be_absent}
    return [Trial(record.name, empty, dialect=dialect.replace(trim="written"))]


def _quoting_risk(way: Way, source: Site, reader: Site) -> Risk:
    if way.match.target.flow.dialect.quotes_optional:
        return None
    if reader.field.quoted is None and way.match.target.flow.dialect.quote == "minimal":
        return None
    return _trials(source, list(examples(source.field.kind, way.today)[:1]), may_be_misread=False)
