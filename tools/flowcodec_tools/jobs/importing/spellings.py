"""The words after a field's sizes that say how it is written: picture, point, sign and fill."""

import re

from flowcodec.toolkit import Picture

from .document import cited, one_line
from .forms import Form, moments_in
from .framing import Framing
from .sizes import Doubt, Sizes, nearest

_FIRST_YEAR = 2000
_PLAIN = {"D 8": "YYYYMMDD", "M 6": "HHMMSS", "M 12": "YYYYMMDDHHMM", "M 14": "YYYYMMDDHHMMSS"}
_NUMBERS = {"one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6}
_PLACES = re.compile(
    rf"\b([1-9]|{'|'.join(_NUMBERS)})[- ](?:(?:implied|assumed|implicit) )?(?:decimals?|d\.?p)\b"
)
_IMPLIED = re.compile(
    r"\b(?:implied|assumed|implicit)\b.{0,20}\b(?:decimal|point|d\.?p\b)"
    r"|\b(?:decimals?|point|places)\b.{0,20}\b(?:implied|assumed|implicit)"
    r"|\b(?:no|without|not [a-z]+)(?: an?| the| any)? decimal point"
)
_WRITTEN = re.compile(r"\b(?:explicit|with|includ[a-z]+)(?: an?| the)? (?:decimal )?point")
_IN_CENTS = re.compile(r"\bin (?:whole )?(?:cents|pence|pennies|minor units)\b")
_AT_TIMES = re.compile(r"\b(?:if|when|unless|otherwise|or|may|not|no|never)\b")
_SIDE = re.compile(
    r"\b(left|right)[- ]?(?:justif|align|adjust)"
    r"|(?:\b(?:justified|aligned)(?: to the)?|, to the) (left|right)"
)
_FILLS = {"0": "zero(?:e?s)?", " ": "(?:space|blank)s?"}
_FILL = (
    r"\b(?:(?P<side>left|right|leading|trailing)[- ])?(?:{0}[- ]?(?:fill|pad)"
    r"|(?:fill|pad)\w* (?:(?:on|to) the (?P<end>left|right) )?with (?P<lead>\w+ing )?{0}\b)"
    r"|\b(?P<only>leading|trailing) {0}\b(?! (?:matter|are|is))"
)


def spelt(printed: Sizes, form: Form, said: str, framing: Framing, doubt: Doubt) -> Sizes:
    """`said` is all that the field's row has in words."""
    if moment := _moment(printed, form, said, framing, doubt):
        return moment
    sizes = nearest(printed, doubt)
    words: list[str] = []
    if sizes.dom == "N":
        sizes, words = _point(sizes, form, said.lower(), framing.is_fixed, doubt)
        words += _sign(sizes, form, said.lower(), framing.is_fixed, doubt)
    if sizes.dom in "TN":
        words += _fill(sizes.dom, form, said, framing, doubt)
    return sizes._replace(words=" ".join(words))


def _moment(sizes: Sizes, form: Form, said: str, framing: Framing, doubt: Doubt) -> Sizes | None:
    pictures = moments_in(said)
    if not pictures and sizes.dom == "D":
        pictures = [p for p in moments_in(framing.usual["D"]) if len(p) == sizes.lng]
    if not pictures:
        if framing.is_fixed and str(sizes) in _PLAIN:
            doubt(f"its format is not printed; {_PLAIN[str(sizes)]} stands in")
        return None
    text, *others = pictures
    is_short = "YY" in text and not re.search("YYYY|CCYY", text)
    picture = Picture(text, _FIRST_YEAR if is_short else None)
    # Where fields are delimited, text may be in quotes that a date would not have.
    is_text = sizes.dom == form.dom == "T" and not framing.is_fixed
    if others or picture.flaw() or len(text) != sizes.lng or sizes.dec or is_text:
        if sizes.dom in "DM" and picture.flaw() and form.is_picture:
            doubt(f"{text} is no whole date or time; T {sizes.lng} stands in")
            return Sizes("T", sizes.lng)
        if text.replace("CCYY", "YYYY") != _PLAIN.get(str(sizes)):
            doubt(f"its format, {text}, is not what {sizes} means")
        return None
    moment = Sizes("M" if "H" in text else "D", sizes.lng)
    if sizes.dom == "N" and not (framing.is_fixed or form.is_picture):
        doubt(f"it is printed as {sizes}, but its format is {text}; {moment} is taken")
    if is_short:
        doubt(f"{text} does not tell the century; {_FIRST_YEAR} to {_FIRST_YEAR + 99} stands in")
    if picture.is_like(_PLAIN.get(str(moment), "")):
        return moment
    return moment._replace(words=f'as "{text}"' + f" from {_FIRST_YEAR}" * is_short)


def _point(
    sizes: Sizes, form: Form, said: str, is_fixed: bool, doubt: Doubt
) -> tuple[Sizes, list[str]]:
    is_implied = form.point == "V" or (not form.point and bool(_IMPLIED.search(said)))
    if (places := _PLACES.search(said)) and (is_implied or is_fixed):
        dec = _NUMBERS.get(places[1]) or int(places[1])
        if sizes.dec not in (0, dec):
            doubt(f"it has {sizes.dec} decimals, but its description says {places[1]}")
        elif dec <= sizes.lng:
            sizes = sizes._replace(dec=dec)
    if not sizes.dec:
        if _IN_CENTS.search(said) or (is_implied and "no" not in said.split()):
            doubt("it may have decimals with no point; if so, give DEC and add `implied`")
        elif form.may_have_decimals:
            doubt("its number of decimals is not printed; give any DEC")
        return sizes, []
    if is_fixed and not (is_implied or form.point or _WRITTEN.search(said)):
        doubt("nothing says whether its point is written; `implied` stands in")
        is_implied = True
    return sizes, ["implied"] * is_implied


def _sign(sizes: Sizes, form: Form, said: str, is_fixed: bool, doubt: Doubt) -> list[str]:
    if not form.sign:
        return []
    words = ["signed", *["plus"] * (form.sign == "+"), *["trailing"] * form.sign_trails]
    if form.sign != "S" or not is_fixed:
        return words
    if sizes.lng <= form.width(set()):
        doubt("its sign has no column; `signed` reads a minus first, but no overpunched digit")
        return words
    trails = "trailing" in said
    doubt(f"its sign is taken as + or -, {'after' if trails else 'before'} the digits")
    return [*words, "plus", *["trailing"] * trails]


def _fill(dom: str, form: Form, said: str, framing: Framing, doubt: Doubt) -> list[str]:
    side, fill = filling_in(said)
    if not (side or fill):
        side, fill = ("right", " ") if form.has_spaces else filling_in(framing.usual[dom])
    if not framing.is_fixed:
        return ["padded"] * (dom == "N" and fill == "0" and side != "left")
    if dom == "T":
        if fill == "0" and not side:
            doubt("nothing says on which side its zeros are; they are put on the left")
            side = "right"
        return ["right"] * (side == "right") + ['fill "0"'] * (fill == "0")
    if side == "left" and fill == "0":
        doubt(f"a number cannot have zeros after it, so spaces stand in: {cited(said)}")
    return ["left"] if side == "left" else ['fill " "'] * (fill == " ")


def filling_in(said: str) -> tuple[str, str]:
    """The side that a value is set to, and its fill. `If none, zero-fill` tells neither."""
    clauses = re.split(r";|\. ", one_line(said).lower())
    text = " ".join(clause for clause in clauses if not _AT_TIMES.search(clause))
    side = found[1] or found[2] if (found := _SIDE.search(text)) else ""
    for fill, name in _FILLS.items():
        if filled := re.search(_FILL.format(name), text):
            at = "".join(filter(None, filled.groups()))[:4]
            return side or ("" if not at else "right" if at in ("left", "lead") else "left"), fill
    return side, ""
