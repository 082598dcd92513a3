"""Rows in which each field is valid by itself. They are made by column, which is fast."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ..language.model import Record
from . import vocabulary
from .domains import Domain, Ladder
from .plausible import plausible, suggests, words
from .request import Request, Style
from .texts import Texts, one_of, scattered

_POOL = 256
"""A column of a large batch is picked from so many values: one for each value of a byte."""
_RENEWED = 8
"""How many of those give way to new ones with each batch."""
_LARGEST_BATCH = 1024
_REDRAWS = 8
_BOLD_TAKES = 2
"""Tries with extreme values in the header, which may leave the records no room."""


class Drafts:
    """The drafts of one type of record."""

    def __init__(
        self,
        record: Record,
        domains: Sequence[Domain],
        pins: Mapping[int, str],
        request: Request,
        in_envelope: bool,
    ) -> None:
        self._record = record
        self._domains = domains
        self._pins = pins
        self._request = request
        self._randoms = [request.random(record.name, field.name) for field in record.fields]
        self._texts = [self._styled(at, in_envelope) for at in range(len(domains))]
        self._families = [(words(field) or [field.name])[0] for field in record.fields]
        self._shares = self._shares_filled()
        self._pools: dict[int, list[str]] = {}
        self._keys: dict[int, Texts] = {}
        self.distinct: set[int] = set()
        """The positions of the fields whose value is never drafted twice."""
        names = [field.name for field in record.fields]
        for key in (*(u.fields for u in record.unique), [f.name for f in record.fields if f.key]):
            self._spread([names.index(name) for name in key])
        self.typical = self._batch(0, 1)[0]
        """A row to try things on."""
        self.rows = self._rows()

    def draw(self, at: int) -> str:
        """A value for one field; empty only if it can hold none."""
        domain, texts = self._domains[at], self._texts[at]
        if domain.field.times and at in self._pins:
            return self._pins[at]  # to be repeated to the length that is due
        for _ in range(_REDRAWS if texts.size else 0):
            text = texts.draw(self._randoms[at])
            if text and domain.admits(text):
                return text
        return domain.extremes[0] if domain.extremes else ""

    def _styled(self, at: int, in_envelope: bool) -> Texts:
        domain, style = self._domains[at], self._request.style
        if in_envelope and self._request.take >= _BOLD_TAKES:
            style = Style.PLAUSIBLE
        if style is Style.EDGE:
            return one_of(domain.extremes)
        if style is Style.SPARSE:
            return one_of(domain.extremes[:1])
        opens = not in_envelope and at == bool(self._record.identifier)
        return plausible(domain, self._request.today, in_envelope, opens, self._randoms[at])

    def _shares_filled(self) -> list[float]:
        """How often each field has a value.

        Fields that start with the same word tell of one thing, so they are filled together.
        A large family with no mandatory member tells of something that is seldom there.
        """
        fields, style = self._record.fields, self._request.style
        sizes = Counter(self._families)
        certain = {family for family, f in zip(self._families, fields, strict=True) if f.mandatory}
        shares = []
        for field, family in zip(fields, self._families, strict=True):
            share = 0.95 if family in certain or sizes[family] < 6 else 0.2
            if suggests(field, vocabulary.SELDOM):
                share /= 12
            if place_in_run := re.search("_([0-9]{1,3})$", field.name):
                share /= max(int(place_in_run[1]), 1) ** 2
            if field.mandatory or style is not Style.PLAUSIBLE:
                share = field.mandatory or style is not Style.SPARSE
            if field.kind.lengths and field.kind.lengths[0]:
                share = 1
            shares.append(share)
        return shares

    def _spread(self, key: list[int]) -> None:
        """Make the fields of a key count through their combinations, in a scattered order."""
        key = [at for at in key if at not in self._pins and self._domains[at].extremes]
        if not key or any(at in self._keys for at in key):
            return
        wanted = self._request.records or 1
        sets = {at: self._texts[at] for at in key}
        for at in sorted(key, key=lambda at: -self._domains[at].every.size):
            domain = self._domains[at]
            is_listed = type(domain) is Domain  # whose likely texts repeat
            if is_listed or not sets[at].size or math.prod(t.size for t in sets.values()) < wanted:
                sets[at] = domain.every
        size, below = math.prod(texts.size for texts in sets.values()), 1
        order = scattered(size, self._randoms[key[0]])
        for at, texts in sets.items():

            def text_at(index: int, texts: Texts = texts, below: int = below) -> str:
                return texts.at(order(index) // below % texts.size)

            self._keys[at] = Texts(size, text_at)
            below *= texts.size
        if len(key) == 1 and isinstance(self._domains[key[0]], Ladder) and size >= 100 * wanted:
            self.distinct.add(key[0])

    def _rows(self) -> Iterator[list[str]]:
        start, size = 0, 1
        while True:
            yield from self._batch(start, size)
            start, size = start + size, min(size * 2, _LARGEST_BATCH)

    def _batch(self, start: int, size: int) -> list[list[str]]:
        chances: dict[str, bytes] = {}
        columns = []
        for at, (family, share) in enumerate(zip(self._families, self._shares, strict=True)):
            if at in self._pins or not share:
                columns.append([self._pins.get(at, "")] * size)
                continue
            if family not in chances:
                chances[family] = self._randoms[at].randbytes(size)
            columns.append(self._column(at, start, chances[family], math.ceil(share * _POOL)))
        return list(map(list, zip(*columns, strict=True))) or [[] for _ in range(size)]

    def _column(self, at: int, start: int, chances: bytes, limit: int) -> list[str]:
        """A cell for each chance, which is filled if that is below the limit."""
        domain, size = self._domains[at], len(chances)
        if at in self._keys:
            texts: Iterator[str] = map(self._keys[at].at, range(start, start + size))
            if not isinstance(domain, Ladder) or domain.field.none is not None:
                texts = (text if text and domain.admits(text) else self.draw(at) for text in texts)
            return [text if c < limit else "" for text, c in zip(texts, chances, strict=True)]
        if size < _POOL or suggests(domain.field, vocabulary.INDIVIDUAL):
            return [self.draw(at) if chance < limit else "" for chance in chances]
        kept = self._pools.get(at, [])[_RENEWED:]
        pool = self._pools[at] = kept + [self.draw(at) for _ in range(_POOL - len(kept))]
        picks = zip(self._randoms[at].randbytes(size), chances, strict=True)
        return [pool[pick] if chance < limit else "" for pick, chance in picks]
