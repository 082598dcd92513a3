"""What has changed about the flow as a whole: its dialect, parameters, numbering and name."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import groupby, islice

from flowcodec.toolkit import Dialect, Numbering, listed, quote, separator_name

from ..analysis.edges import examples, valid
from ..language.model import Flow
from ..outputs.reference.dialects import blocks, encoding, line_ends, quoting, trimming
from ..versions.parts import Site
from .annotations import same_type
from .claims import Claim, Risk, Risks, Trial, Way, either, risks, value_risk
from .values import clashes


def compare_settings(way: Way) -> Iterator[Claim]:
    old, new = way.match.source.flow, way.match.target.flow
    for kind, text, at in _dialect(way, old.dialect, new.dialect):
        yield Claim(kind, text, new.place, risks=at)
    for kind, what, was, now in (
        ("flow-renamed", "the flow's name", old.name, new.name),
        ("version-changed", "the version", quote(old.version), quote(new.version)),
        ("advice-changed", "the advised size", _advice(old), _advice(new)),
    ):
        if was != now:
            yield Claim(kind, f"{what} is now {now}; it was {was}", new.place)
    if _carried(way, old.numbering) != new.numbering:
        now, was = _numbering(new.numbering), _numbering(old.numbering)
        yield Claim("numbering-changed", f"files are now {now}; they were {was}", new.place)
    if old.applies != new.applies and old.version == new.version:
        now, was = (f"where {f.applies or 'no other does'}" for f in (new, old))
        text = f"the version now applies {now}; it did {was}"
        yield Claim("applies-changed", text, new.place, risks=risks([], []), silent=True)
    if (old.doc, old.rulings, old.notes) != (new.doc, new.rulings, new.notes):
        yield Claim("documentation-changed", "the flow is documented differently", new.place)
    yield from _parameters(old, new)


def _dialect(way: Way, old: Dialect, new: Dialect) -> Iterator[tuple[str, str, Risks]]:
    if old.fixed != new.fixed:
        text = f"fields now have {'fixed widths' if new.fixed else 'separators'}"
        yield "framing-changed", text, way.risks(lambda *_: [Trial()], old, new)
        return
    for kind, words, risk in (
        ("quoting-changed", quoting, _quoting_risk),
        ("trimming-changed", trimming, _trimming_risk),
        ("line-ends-changed", line_ends, _line_end_risk),
        ("blocks-changed", blocks, _block_risk),
        ("encoding-changed", encoding, _encoding_risk),
    ):
        if words(old) != words(new):
            text = f"now {words(new)}; before, {words(old)}"
            yield kind, text, way.risks(risk, old, new)
    if _separators(old) != _separators(new):
        now, was = (listed(map(separator_name, _separators(d))) for d in (new, old))
        text = f"fields are now separated by a {now}; it was a {was}"
        yield "separator-changed", text, way.risks(_separator_risk, old, new)
    if old.closing_separator != new.closing_separator:
        text = f"lines {'now' if new.closing_separator else 'no longer'} end with a separator"
        yield "closing-separator-changed", text, way.risks(lambda *_: [Trial()], old, new)
    if old.headings != new.headings:
        text = f"the table {'now has a' if new.headings else 'no longer has a'} heading row"
        yield "headings-changed", text, way.risks(_headings_risk, old, new)
    if old.characters != new.characters:
        now, was = (str(d.characters or "any character") for d in (new, old))
        text = f"text may now hold {now}; it could hold {was}"
        yield "characters-changed", text, way.risks(_characters_risk, old, new)


def _separators(dialect: Dialect) -> list[str]:
    return [dialect.separator, *dialect.other_separators]


def _texts(way: Way, wanted: Callable[[Site], Iterable[str]]) -> list[Trial]:
    """For the first few fields of each DOM."""
    sites = sorted(way.match.source.sites.values(), key=lambda site: site.field.kind.domain != "T")
    trials = (
        Trial(site.record.name, {site.key: text})
        for _, alike in groupby(sites, lambda site: site.field.kind.domain == "T")
        for site in islice((site for site in alike if list(wanted(site))), 3)
        for text in wanted(site)
    )
    return list(trials)


def _fitting(way: Way, text: str) -> Callable[[Site], list[str]]:
    return (
        lambda site: list(valid(site.field.kind, [text], way.today)) * site.field.kind.is_free_text
    )


def _quoting_risk(way: Way, source: Dialect, reader: Dialect) -> Risk:
    if "never" in (source.quote, reader.quote):
        odd = _texts(way, _fitting(way, '"A"'))
        return [*(replace(trial, shows="misreading") for trial in odd), *odd, Trial()]
    if reader.quote == "minimal" or reader.quotes_optional:
        return None
    usual = _texts(way, lambda site: examples(site.field.kind, way.today)[:1])
    is_lax = source.quote == "minimal" or source.quotes_optional
    others = [source.replace(quote="minimal"), source.replace(quote="by kind", quoted_kinds="TNDM")]
    signs = ("unquoted-text", "quoted-value")
    return [
        replace(t, dialect=each, signs=signs) for each in [source, *others * is_lax] for t in usual
    ]


def _trimming_risk(way: Way, source: Dialect, reader: Dialect) -> Risk:
    if reader.trim or not source.trim:
        return None
    records, trimmed = way.match.source.flow.records, source.replace(trim="written")
    empty = (
        {(r.name, r.fields[-1].name): ""} if not r.fields[-1].mandatory else {} for r in records
    )
    return [Trial(r.name, pins, dialect=trimmed) for r, pins in zip(records, empty, strict=True)]


def _line_end_risk(way: Way, source: Dialect, reader: Dialect) -> Risk:
    """LF and CRLF are always read."""
    return (
        [Trial(dialect=source.replace(newline=""))] if source.unbroken > reader.unbroken else None
    )


def _block_risk(way: Way, source: Dialect, reader: Dialect) -> Risk:
    """A block that is not complete is only a warning."""
    return [Trial()] if source.filler not in ("", reader.filler) else None


def _encoding_risk(way: Way, source: Dialect, reader: Dialect) -> Risk:
    """The bytes of the last text, in Latin-1, are also UTF-8."""
    odd = [trial for text in ("é", "€", "Ã©") for trial in _texts(way, _fitting(way, text))]
    is_ascii = (
        source.characters
        and max("".join((*source.characters.ranges, source.characters.others))) < "\x80"
    )
    return None if is_ascii else [*(replace(trial, shows="misreading") for trial in odd), *odd]


def _separator_risk(way: Way, source: Dialect, reader: Dialect) -> Risk:
    unknown = (mark for mark in _separators(source) if mark not in _separators(reader))
    return [Trial(dialect=source.replace(separator=mark)) for mark in unknown] or None


def _headings_risk(way: Way, source: Dialect, reader: Dialect) -> Risk:
    return [Trial(dialect=source)] if source.headings else None


def _characters_risk(way: Way, source: Dialect, reader: Dialect) -> Risk:
    """A field whose type has changed is judged whole, its characters included."""
    sites = {
        site.field.kind.single: site
        for site, other in way.match.site_pairs()
        if same_type(way, site.field, other.field) and site.field.kind.domain == "T"
        if site.field.constant is None
    }
    return either(
        value_risk(site, clashes(kind, kind.replace(characters=reader.characters), way.today))
        for kind, site in sites.items()
    )


def _advice(flow: Flow) -> str:
    sizes = ((flow.advised_records, "records"), (flow.advised_bytes, "bytes"))
    return listed((f"at most {size:,} {unit}" for size, unit in sizes if size), "and") or "any"


def _carried(way: Way, numbering: Numbering | None) -> Numbering | None:
    """The old numbering, in the new version's names."""
    names = {".".join(old): ".".join(new) for old, new in way.match.fields.items()}
    return numbering and numbering.replace(
        number=names.get(numbering.number, numbering.number),
        by=tuple(names.get(name, name) for name in numbering.by),
    )


def _numbering(numbering: Numbering | None) -> str:
    if numbering is None:
        return "not numbered"
    start = "" if numbering.start is None else f" from {numbering.start}"
    by = f", apart for each {listed(numbering.by, 'and')}" if numbering.by else ""
    return f"numbered by {numbering.number}, {numbering.order}{start}{by}"


def _parameters(old: Flow, new: Flow) -> Iterator[Claim]:
    before, after = ({p.name: p for p in flow.parameters} for flow in (old, new))
    for name in before | after:
        a, b = before.get(name), after.get(name)
        kind, text = "parameter-changed", ""
        if a is None or b is None:
            text = "is added" if b else "is removed, so it is an error to give it"
        elif a.kind.describe() != b.kind.describe():
            text = f"is now {b.kind.describe()}; it was {a.kind.describe()}"
        elif a.doc != b.doc:
            kind, text = "documentation-changed", "is documented differently"
        if text:
            yield Claim(kind, f"the parameter {name} {text}", (b or new).place, field=name)
