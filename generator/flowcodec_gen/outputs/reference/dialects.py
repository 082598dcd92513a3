"""How a flow's lines are written, in words."""

from collections.abc import Iterator

from flowcodec.toolkit import Dialect, counted, listed, quote

_KINDS = {"T": "text", "N": "numbers", "D": "dates", "M": "times"}
_NEWLINES = {"\n": "LF", "\r\n": "CRLF"}


def quoting(dialect: Dialect) -> str:
    if dialect.quote == "never":
        return "nothing is quoted, and a quote is data"
    if dialect.quote == "minimal":
        return "quotes stand only where needed"
    kinds = listed((_KINDS[kind] for kind in dialect.quoted_kinds), "and")
    return f"quotes stand around all {kinds}" + ", but are optional" * dialect.quotes_optional


def trimming(dialect: Dialect) -> str:
    verbs = {"": "may not", "allowed": "may, on reading,", "written": "is written to"}
    return f"a line {verbs[dialect.trim]} stop after its last value"


def line_ends(dialect: Dialect) -> str:
    if not dialect.newline:
        return "lines are written with no ends"
    words = f"lines end in {_NEWLINES[dialect.newline]}" + ", but for the last" * (
        not dialect.closing_newline
    )
    return words + ", and are also read with no ends" * dialect.unbroken


def blocks(dialect: Dialect) -> str:
    if not dialect.block:
        return "there are no fillers"
    return f"lines of {quote(dialect.filler)} bring a file to a multiple of {dialect.block}"


def encoding(dialect: Dialect) -> str:
    return f"the encoding is {dialect.encoding}"


def facts(dialect: Dialect) -> Iterator[tuple[str, str]]:
    """Each with its label. What is usual is left unsaid."""
    if dialect.fixed:
        length = f", in lines of {counted(dialect.length, 'character')}" * bool(dialect.length)
        yield "Fields", f"of fixed widths{length}"
    else:
        separator, *others = (
            "a tab" if mark == "\t" else f'"{mark}"'
            for mark in (dialect.separator, *dialect.other_separators)
        )
        separator += ", after the last field too" if dialect.closing_separator else ""
        yield "Separator", separator + (f"; also read with {listed(others)}" if others else "")
        yield "Quotes", quoting(dialect).removeprefix("quotes stand ")
    for label, words in (("Trimming", trimming), ("Line ends", line_ends), ("Blocks", blocks)):
        if words(dialect) != words(Dialect()):
            yield label, words(dialect)
    if dialect.encoding != Dialect().encoding:
        yield "Encoding", dialect.encoding
    if dialect.characters:
        yield "Characters", f"only {dialect.characters}"
    if dialect.headings:
        yield "Headings", "a row of field names is written first, and is optional on reading"
