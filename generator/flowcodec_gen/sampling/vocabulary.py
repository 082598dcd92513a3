"""What everyday words in a field's name suggest. The first entry that suits a field wins.

A cue is words of which any will do; `+` joins words that must all be there.
Places are made up, people are placeholders, and telephone numbers are those kept for drama.
"""

import string
from decimal import Decimal

from .texts import Texts, joined, numbers, one_of, run


def _words(text: str) -> Texts:
    return one_of(text.split(", "))


def _digits(count: int) -> Texts:
    return numbers(0, 10**count - 1, lambda number: f"{number:0{count}}")


def _letters(count: int) -> Texts:
    return run("ABCDEFGHJKLMNPRSTUVWXY", count)


_TREE = _words("Alder, Ash, Beech, Birch, Cedar, Elm, Hazel, Holly, Larch, Maple, Rowan, Willow")
_TOWN = joined(_TREE, _words("bourne, combe, haven, mere, minster, stead, thorpe, wick"))
_STREET = joined(_TREE, " ", _words("Avenue, Close, Crescent, Drive, Lane, Road, Street, Way"))
_SURNAME = _words("Example, Sample, Specimen, Placeholder")
_OUTCODE = joined("ZZ", numbers(1, 99))
_INCODE = joined(_digits(1), run("ABDEFGHJLNPQRSTUWXYZ", 2))

TEXTS: tuple[tuple[str, Texts], ...] = (
    ("EMAIL MAIL", joined("contact", numbers(1, 9999), "@example.org")),
    ("TELEPHONE PHONE TEL MOBILE FAX", joined("01632960", _digits(3))),
    ("SURNAME LAST+NAME FAMILY+NAME", _SURNAME),
    ("FORENAME FIRST+NAME GIVEN+NAME", _words("Test, Demo, Trial")),
    ("INITIALS", _letters(2)),
    ("JOB", _words("Site manager, Caretaker, Engineer")),
    ("TITLE", _words("Mr, Mrs, Ms, Mx, Dr")),
    ("PASSWORD", joined("example-", _digits(4))),
    ("CONTACT", _words("Site office, Reception, Main gate")),
    ("OUTCODE", _OUTCODE),
    ("INCODE", _INCODE),
    ("POSTCODE POST+CODE POSTAL ZIP", joined(_OUTCODE, " ", _INCODE)),
    ("TOWN CITY", _TOWN),
    ("COUNTY REGION", joined(_words("North, South, East, West"), " Exampleshire")),
    ("COUNTRY", _words("GB")),
    ("LOCALITY LOCLTY DISTRICT SUBURB", joined(_words("Upper, Lower, Little"), " ", _TOWN)),
    ("STREET THOROUGHFARE ROAD", _STREET),
    ("ADDRESS", joined(numbers(1, 120), " ", _STREET)),
    ("SUB+BUILDING FLAT", joined("Flat ", numbers(1, 24))),
    ("PLOT BUILDING+NUMBER HOUSE+NUMBER", numbers(1, 240)),
    ("BUILDING HOUSE ALIAS", joined(_TREE, " ", _words("Cottage, Court, House, Lodge"))),
    ("SITE+NAME DEVELOPMENT PROJECT+NAME", joined(_TREE, " ", _words("Fields, Gardens, Park"))),
    ("SERIAL", joined(_letters(2), _digits(8))),
    ("MODEL", joined(_letters(1), numbers(4, 16), _letters(1))),
    ("CUSTOMER+NAME PERSON", joined("Test ", _SURNAME)),
    ("NAME COMPANY", joined(_SURNAME, " ", _words("Group, Holdings, Services"), " Ltd")),
    (
        "NOTE NOTES TEXT COMMENT COMMENTS REMARK REMARKS DESC DESCRIPTION DETAILS MESSAGE",
        _words("Checked on site, See earlier file, Access by side gate, To be confirmed, Done"),
    ),
    ("INDICATOR IND FLAG", _words("Y, N")),
    ("PREVIOUS+READ PREVIOUS+READING", joined("03", _digits(3))),
    ("CURRENT+READ CURRENT+READING", joined("04", _digits(3))),
    ("READING READ INDEX", _digits(5)),
    ("UOM MEASURE UNIT UNITS", _words("kWh")),
    ("CLOCK", _words("0")),
    ("REFERENCE REF NUMBER ORDER", joined(_letters(3), _digits(6))),
    ("TYPE METHOD", one_of(string.ascii_uppercase[:4])),
)

PARTIES = "SENDER RECIPIENT RECEIVER ORIGINATOR PARTICIPANT SHORT+CODE SHORTCODE"
"""Who sends or receives a file, which is the same all through it."""

NUMBERS: tuple[tuple[str, tuple[int | Decimal, int | Decimal]], ...] = (
    ("DIALS DIAL DIGITS", (4, 6)),
    ("FACTOR FCTR MULTIPLIER", (1, Decimal("1.05"))),
    ("RATE PRICE", (0, 5)),
    ("PERCENT PERCENTAGE", (0, 100)),
    ("GENERATION SEQUENCE", (1, 999)),
    ("ISSUE VERSION UNITS", (1, 3)),
    ("BUILDING HOUSE COUNT", (1, 120)),
    ("CAPACITY", (6, 16)),
    ("READING READ INDEX", (100, 99_999)),
)
IDENTIFIERS = "ID IDENTIFIER REFERENCE REF SERIAL ACCOUNT"
"""Each record has its own, and a number takes all its digits."""

INDIVIDUAL = "SERIAL"
"""Text that no two records should share, even if it is no key."""

DAYS_AGO: tuple[tuple[str, tuple[int, int]], ...] = (
    ("NEXT DUE EXPIRY PLANNED", (-90, -30)),
    ("CREATION CREATED PRODUCTION CUT EXTRACT", (0, 0)),
    ("UPDATE UPDATED LOAD", (1, 3)),
    ("REMOVAL REMOVED END TO UNTIL CLOSED", (4, 9)),
    ("PREVIOUS", (100, 130)),
    ("READ READING CURRENT LATEST", (10, 40)),
    ("BIRTH", (8000, 25_000)),
    ("INSTALLATION INSTALLATIONS INSTALLED FITTED START FROM FIRST ORIGINAL", (1500, 3000)),
    ("", (140, 1400)),
)
"""The spans do not meet, so that a removal follows an installation in every record."""

YEARS_AGO = (10, 20)
"""Before any installation."""

SELDOM = (
    "REMOVAL REMOVED CLOSED SUB DEPENDENT DPNDT ALIAS BUILDING+NAME "
    "NOTE NOTES TEXT COMMENT COMMENTS DESC DESCRIPTION REASON PASSWORD"
)
"""Optional fields that are mostly empty."""
