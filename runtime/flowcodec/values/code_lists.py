"""The lists that codes come from."""

from collections.abc import Mapping
from functools import cached_property
from typing import Generic, TypeVar

from ..frozen import Frozen

C = TypeVar("C", bound=str)


def folded(text: str) -> str:
    """`text` in one case. Only ASCII is folded: a Kelvin sign is not a K."""
    return text.upper() if text.isascii() else text


def lost_zeros(text: str, code: str) -> bool:
    """Whether `text` is what a spreadsheet makes of the all-digit `code`."""
    return (
        code.isdigit()
        and text.isdigit()
        and len(text) < len(code)
        and (text.zfill(len(code)) == code)
    )


def slip(text: str, code: str) -> str | None:
    """The kind of slip by which `text` is `code`, if it is."""
    if folded(text) == folded(code):
        return "wrong-case"
    return "lost-zero" if lost_zeros(text, code) else None


class CodeList(Frozen, Generic[C]):
    """The codes that a field may hold."""

    name: str
    labels: Mapping[C, str]
    """Each code, in the spec's order, with its label or an empty string."""
    open: bool = False
    """Whether other values are kept, with a warning."""
    spellings: tuple[tuple[str, C], ...] = ()
    """Other ways to write a code."""

    def __hash__(self) -> int:
        return hash((self.name, len(self.labels)))

    @cached_property
    def by_text(self) -> dict[str, C]:
        """Each code by its exact text."""
        return {str(code): code for code in self.labels}

    def label(self, text: str) -> str:
        """The label of the code `text`; empty if it has none, or is no code."""
        return self.labels[self.by_text[text]] if text in self.by_text else ""

    @cached_property
    def _index(self) -> dict[tuple[str, str], set[C]]:
        """The codes that a text may mean, by the kind of slip and what the slip leaves alone."""
        index: dict[tuple[str, str], set[C]] = {}
        for other, code in self.spellings:
            index.setdefault(("respelt-code", folded(other)), set()).add(code)
        for code in self.labels:
            index.setdefault(("wrong-case", folded(code)), set()).add(code)
            index.setdefault(("lost-zero", code.lstrip("0")), set()).add(code)
        return index

    def numbered(self, digits: str) -> set[C]:
        """The codes that are the same number as `digits`."""
        return self._index.get(("lost-zero", digits.lstrip("0")), set())

    def respelt(self, text: str) -> tuple[C, str] | None:
        """The one code that `text` certainly means, and the kind of slip that it is."""
        for how in ("respelt-code", "wrong-case"):
            if len(codes := self._index.get((how, folded(text)), ())) == 1:
                return next(iter(codes)), how
        longer = [code for code in self.numbered(text) if lost_zeros(text, code)]
        return (longer[0], "lost-zero") if len(longer) == 1 else None
