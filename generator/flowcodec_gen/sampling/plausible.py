"""Likely values for a field, from its kind, its length and the words of its name."""

import datetime
import re
import string
from collections.abc import Iterable
from random import Random
from typing import TypeVar

from ..language.model import Field
from . import vocabulary
from .domains import Domain, Ladder, Lists, Words
from .stencils import PLAIN
from .texts import Texts, either, one_of

T = TypeVar("T")

_PRESENT = datetime.date(2025, 3, 3)
"""Samples are set on one day, so that a seed gives the same file tomorrow."""
_PROBES = 12
_USUAL_LENGTH = 10
_LONG_NUMBER = 8


def words(field: Field) -> list[str]:
    return re.findall("[A-Z]+", re.sub("(?<=[a-z])(?=[A-Z])", "_", field.name).upper())


def suggests(field: Field, cue: str) -> bool:
    """Whether the field's name has the words of a cue. An empty cue suits any."""
    own = set(words(field))
    return not cue or any(own.issuperset(option.split("+")) for option in cue.split())


def _suggested(field: Field, table: Iterable[tuple[str, T]]) -> list[T]:
    return [entry for cue, entry in table if suggests(field, cue)]


def plausible(
    domain: Domain, today: datetime.date, in_envelope: bool, opens: bool, random: Random
) -> Texts:
    """`in_envelope` is for a header, a trailer or a file's name, which are made on the day.

    A long number that `opens` a detail record identifies it, whatever it is called.
    """
    field = domain.field
    if field.default is not None:
        return one_of([field.kind.encode(field.default)])
    if isinstance(domain, Lists):
        return domain.of(plausible(domain.item, today, in_envelope, False, random))
    if isinstance(domain, Ladder):
        is_long = field.mandatory and field.kind.length >= _LONG_NUMBER
        identifies = field.key or suggests(field, vocabulary.IDENTIFIERS) or (opens and is_long)
        return _on_a_scale(domain, min(today, _PRESENT), in_envelope, identifies)
    if isinstance(domain, Words):
        texts = _wording(domain)
        is_party = suggests(field, vocabulary.PARTIES) and not field.key
        return one_of([texts.draw(random)]) if is_party else texts
    if field.kind.code_list:
        # A few codes are always much commoner than the rest.
        codes = domain.extremes
        return one_of(codes + codes[:3] * (len(codes) // 3))
    return domain.every


def _on_a_scale(
    domain: Ladder, present: datetime.date, in_envelope: bool, identifies: bool
) -> Texts:
    field, kind = domain.field, domain.field.kind
    opening, closing = datetime.time(8), datetime.time(18)
    if kind.python is datetime.time:
        return domain.between(opening, closing)
    if kind.is_moment:
        spans = _suggested(field, vocabulary.DAYS_AGO)
        newest, oldest = (0, 0) if in_envelope and len(spans) == 1 else spans[0]
        first, last = (
            datetime.date.fromordinal(max(present.toordinal() - days, 1))
            for days in (oldest, newest)
        )
        if kind.python is datetime.date:
            return domain.between(first, last)
        combine = datetime.datetime.combine
        return domain.between(combine(first, opening), combine(last, closing))
    if kind.python is int and kind.length == 4 and suggests(field, "YEAR"):
        return domain.between(*(present.year - years for years in vocabulary.YEARS_AGO[::-1]))
    if kind.python is int and identifies:
        return domain.between(10 ** (kind.length - 1), 10**kind.length - 1)
    usual = (1, 999) if kind.places else (1, 99 if kind.length < _LONG_NUMBER else 25_000)
    return domain.between(*next(iter(_suggested(field, vocabulary.NUMBERS)), usual))


def _wording(domain: Words) -> Texts:
    field, random = domain.field, Random(0)
    for texts in _suggested(field, vocabulary.TEXTS):
        for cased in (texts, _capitals(texts)):
            fitting = sum(domain.admits(cased.draw(random)) for _ in range(_PROBES))
            if 2 * fitting > _PROBES:
                return cased
    if domain.forms[1:]:
        return _evenly([form.only(PLAIN).sized(_USUAL_LENGTH) for form in domain.forms])
    if field.kind.length <= 4:
        return domain.form.only(string.ascii_uppercase).only(PLAIN).sized(field.kind.length)
    return _reference(domain)


def _evenly(sets: list[Texts]) -> Texts:
    """Each set as likely as the next, however small."""
    size = max(texts.size for texts in sets)
    return either(Texts(size, lambda at, t=t: t.at(at % t.size)) for t in sets if t.size)  # type: ignore[misc]


def _capitals(texts: Texts) -> Texts:
    return Texts(texts.size, lambda index: texts.at(index).upper())


def _reference(domain: Words) -> Texts:
    """Two letters and then digits, where the form leaves the choice open."""
    form = domain.form.only(string.ascii_letters + string.digits).only(PLAIN)
    if len(form.runs) == 1 and form.runs[0].alphabet == PLAIN:
        (whole,) = form.runs
        letters = whole._replace(alphabet=string.ascii_uppercase, least=0, most=min(whole.most, 2))
        digits = whole._replace(
            alphabet=string.digits,
            least=max(whole.least - letters.most, 0),
            most=whole.most - letters.most,
        )
        form = form._replace(runs=(letters._replace(least=letters.most), digits))
    return form.sized(_USUAL_LENGTH)
