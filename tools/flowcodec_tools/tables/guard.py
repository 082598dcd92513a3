"""Keeps a spreadsheet that opens a CSV file from running its text as a formula."""

import re

ERROR_VALUE = re.compile(
    r"(?:#(?:N/A|NAME\?|GETTING_DATA|(?:NULL|DIV/0|VALUE|REF|NUM|SPILL|CALC|FIELD|BLOCKED"
    r"|CONNECT|BUSY|UNKNOWN)!)|Err:5[0-9]{2})$"
)
"""How a spreadsheet saves an error cell. As mere text, it is guarded too."""

# Apostrophes already there are counted in, so that exactly one can always be taken off again.
_RUNNABLE = re.compile(rf"'*(?:\s*[-=+@\uff0d\uff1d\uff0b\uff20]|{ERROR_VALUE.pattern})")


def guarded(text: str) -> str:
    return "'" + text if _RUNNABLE.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text[:1] == "'" and _RUNNABLE.match(text) else text
