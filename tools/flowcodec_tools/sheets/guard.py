"""Keeps a spreadsheet that opens a CSV file from running its text as a formula."""

import re

# Apostrophes already there are counted in, so that exactly one can always be taken off again.
_RUNNABLE = re.compile(r"'*\s*[-=+@\uff0d\uff1d\uff0b\uff20]")


def guarded(text: str) -> str:
    return "'" + text if _RUNNABLE.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text[:1] == "'" and _RUNNABLE.match(text) else text
