"""Putting a file's text, and lists of things, into messages."""

from collections.abc import Iterable

MASK = "***"
"""Stands for a value that must not be shown."""

_LONGEST_QUOTED = 60


def printable(text: str) -> str:
    """`text` with each character that a terminal might act on or hide spelt out."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def clip(text: str, length: int) -> str:
    """At most `length` characters of `text`, with a mark where it was cut."""
    return text if len(text) <= length else text[: length - 1] + "…"


def quote(text: str) -> str:
    """A value as a message shows it."""
    if len(text) > _LONGEST_QUOTED or not text.isprintable():
        text = printable(clip(text, _LONGEST_QUOTED))
    return f'"{text}"'


def listed(items: Iterable[str], last: str = "or", most: int = 16) -> str:
    """`a, b or c`, cut short after `most`."""
    words = list(items)
    if len(words) > most:
        words[most:] = [f"{len(words) - most} more"]
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(number: int, noun: str) -> str:
    """`1 line`, `4,120 lines`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def with_article(name: str) -> str:
    """`an SMR`, `a PSA`, `a RETROPOC`: a name of up to three letters is spoken one by one."""
    return f"{'an' if name[:1] in ('AEFHILMNORSX' if len(name) <= 3 else 'AEIOU') else 'a'} {name}"


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The one of `known` that `word` is most likely a slip for."""
    import difflib  # only ever needed on the way to an error

    by_lower = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word[:200].lower(), by_lower, n=1)
    return by_lower[close[0]] if close else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """`; did you mean X?` where one of `known` is close to `word`, else nothing."""
    return f"; did you mean {meant}?" if (meant := nearest(word, known)) else ""
