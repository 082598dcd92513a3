"""Every kind of finding. Codes are stable; docs/findings.md is made from this table."""

from enum import StrEnum
from typing import NamedTuple


class Severity(StrEnum):
    """How much a finding matters."""

    ERROR = "error"
    """The value is wrong, or cannot be known."""
    DEVIATION = "deviation"
    """The value is certain, but not written as the format demands."""
    WARNING = "warning"
    """The format allows it or is silent; worth a look."""


class Entry(NamedTuple):
    """One kind of finding."""

    severity: Severity
    summary: str
    """What like findings have in common. `{}` stands for the field, else the record."""
    once: bool = False
    """Reported where it is first met, since it tends to hold for the whole file."""
    fatal: bool = False
    """Faults the file as a whole, so that skipping a line cannot mend it."""


_E, _D, _W = Severity.ERROR, Severity.DEVIATION, Severity.WARNING

CATALOGUE: dict[str, Entry] = {
    # Values
    "missing": Entry(_E, "{} is mandatory, but empty"),
    "too-long": Entry(_E, "{} is too long"),
    "bad-character": Entry(_E, "{} has a character that is not allowed"),
    "bad-pattern": Entry(_E, "{} does not have the form that it must"),
    "bad-number": Entry(_E, "{} is not a plain number"),
    "too-precise": Entry(_E, "{} has too many decimal places"),
    "out-of-range": Entry(_E, "{} is outside its allowed values"),
    "bad-date": Entry(_E, "{} is not a real date"),
    "bad-time": Entry(_E, "{} is not a real time"),
    "bad-code": Entry(_E, "{} is not in its list of codes"),
    "bad-constant": Entry(_E, "{} does not have its fixed value"),
    "exponent": Entry(_E, "{} was turned into an exponent by a spreadsheet"),
    "wrong-type": Entry(_E, "{} was given a value of the wrong type"),
    "wrong-length": Entry(_E, "{} has too few values, or too many"),
    "misaligned": Entry(_E, "{} stops short of its last column"),
    "wrong-result": Entry(_E, "{} is not what other fields make it"),
    "spaces": Entry(_D, "{} has stray spaces"),
    "wrong-case": Entry(_D, "{} is in the wrong case"),
    "lost-zero": Entry(_D, "{} lacks leading zeros"),
    "surplus-zeros": Entry(_D, "{} has zeros past its decimal places"),
    "date-form": Entry(_D, "{} is not written as YYYYMMDD"),
    "no-sign": Entry(_D, "{} lacks its plus sign"),
    "unlisted-code": Entry(_W, "{} is not in its open list of codes"),
    "respelt-code": Entry(_W, "{} is another spelling of a code"),
    "short-time": Entry(_W, "{} has fewer than five digits"),
    "exponent-text": Entry(_W, "{} looks damaged by a spreadsheet"),
    "ignored-field": Entry(_W, "{} is passed over"),
    # Rules. The spec says whether each is an error or a warning.
    "required": Entry(_E, "{} is empty where a rule asks for it"),
    "rule": Entry(_E, "{} breaks a rule across fields"),
    "repeated-key": Entry(_E, "{} repeats that of an earlier record"),
    # Lines
    "unclosed-quote": Entry(_E, "a quote is never closed"),
    "text-after-quote": Entry(_E, "text follows a closing quote"),
    "too-few-fields": Entry(_E, "{} has too few fields"),
    "too-many-fields": Entry(_E, "{} has too many fields"),
    "short-line": Entry(_E, "{} has too few characters"),
    "long-line": Entry(_E, "{} has too many characters"),
    "reserved": Entry(_E, "{} holds something where it is reserved"),
    "unknown-record": Entry(_E, "the kind of record is unknown"),
    "undecodable": Entry(_E, "the line is neither UTF-8 nor Windows-1252"),
    "unknown-field": Entry(_E, "a mapping has a key that is no field of the record"),
    "another-record": Entry(_E, "{} would be read as another kind of line"),
    "empty-record": Entry(_E, "{} has no value at all"),
    "out-of-place": Entry(_E, "{} is out of place"),
    "spaces-outside-quotes": Entry(_D, "{} has spaces outside its quotes"),
    "unquoted-text": Entry(_D, "text is not in quotes", once=True),
    "quoted-value": Entry(_D, "numbers or dates are in quotes", once=True),
    "padding": Entry(_D, "lines are padded with empty fields", once=True),
    "no-closing-separator": Entry(_D, "lines lack their closing separator", once=True),
    "bare-cr": Entry(_D, "lines end in a bare carriage return", once=True),
    "blank-line": Entry(_W, "blank lines are passed over", once=True),
    "windows-1252": Entry(_W, "lines are read as Windows-1252", once=True),
    "looks-like-utf-8": Entry(_W, "lines may be UTF-8, though the format's are not", once=True),
    # Files
    "empty-file": Entry(_E, "the file is empty", fatal=True),
    "binary-file": Entry(_E, "the file is not text", fatal=True),
    "bad-archive": Entry(_E, "the archive cannot be unpacked", fatal=True),
    "several-files": Entry(_E, "the archive holds several files", fatal=True),
    "too-large": Entry(_E, "the archive unpacks to more than the limit", fatal=True),
    "line-too-long": Entry(_E, "a line is longer than 1 MiB", fatal=True),
    "wrong-flow": Entry(_E, "the file is of another flow", fatal=True),
    "no-header": Entry(_E, "the header is missing", fatal=True),
    "bad-headings": Entry(_E, "the headings do not fit the format", fatal=True),
    "too-few-records": Entry(_E, "there are too few {} records", fatal=True),
    "too-many-records": Entry(_E, "there are too many {} records", fatal=True),
    "after-trailer": Entry(_E, "a record follows the trailer", fatal=True),
    "joined-files": Entry(_E, "a second file follows the trailer", fatal=True),
    "no-trailer": Entry(_E, "the last line is not the trailer", fatal=True),
    "cut-off": Entry(_E, "the file looks cut off", fatal=True),
    "wrong-count": Entry(_E, "{} is not the number of records", fatal=True),
    "wrong-total": Entry(_E, "{} does not agree with the records", fatal=True),
    "title": Entry(_D, "a title or heading stands above the data"),
    "separator": Entry(_D, "the separator is not the prescribed one"),
    "utf-16": Entry(_D, "the file is UTF-16"),
    "utf-8": Entry(_D, "the file is UTF-8, and the format has another encoding"),
    "unverified-total": Entry(_W, "{} cannot be verified, since a line is faulty"),
    "incomplete-block": Entry(_W, "fillers do not complete the last block"),
    "surplus-block": Entry(_W, "fillers make up a whole block"),
    "byte-order-mark": Entry(_W, "the file starts with a byte-order mark"),
    "ctrl-z": Entry(_W, "the file ends in Ctrl-Z"),
    "no-line-end": Entry(_W, "the last line has no line end"),
    "file-name": Entry(_W, "the file's name is off the convention"),
    "windows-name": Entry(_W, "Windows cannot hold the name that the file is written under"),
    "large-file": Entry(_W, "the file is larger than the format advises"),
    # Versions
    "lost": Entry(_E, "{} would be lost in another version"),
    "detached": Entry(_E, "{} would lose its parent in another version"),
    "in-doubt": Entry(_E, "{} may mean something else in another version"),
    "ambiguous": Entry(_E, "{} could be carried to another version in several ways"),
    "unknown-version": Entry(_E, "the file's version cannot be told", fatal=True),
    # Of the command line, for a file that it could not check
    "unreadable-file": Entry(_E, "the file cannot be read", fatal=True),
    "unknown-flow": Entry(_E, "the file's flow cannot be told", fatal=True),
}

ERRORS = frozenset(code for code, entry in CATALOGUE.items() if entry.severity is _E)
