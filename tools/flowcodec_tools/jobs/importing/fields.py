"""From a printed row to a field of a draft."""

import re

from .constraints import can_hold, constrain, is_sound
from .document import cited, one_line
from .draft import Field
from .forms import is_blank, moments_in
from .framing import Framing
from .names import (
    code_in,
    field_name,
    identifier_in_title,
    identifies,
    is_filler,
    is_record_title,
    numbered,
    plain_name,
)
from .positions import Span
from .printed import Entry, Table
from .remarks import remarks_on
from .sizes import Doubt, Sizes, form_of, option, read_sizes, unreadable
from .spellings import spelt
from .values import Values, identifier_in, values_in

_AS_ABOVE = re.compile(r"(?:(?:same |values )?as (?:per |for )?|see )(?:the )?above\W*|ditto\W*")
_PARTS_OF_A_DATE = re.compile(r"\b(?:YY|MM|DD|HH)\W? ?=")
_BLANK = re.compile(r"(?i)\b(?:blanks?|spaces?)\b")
_ZEROS = re.compile(r"(?i)\bzero|^\W*0+\W*$")


def reserved(span: Span, place: str, words: str = "") -> Field:
    return Field("reserved", "", Sizes("", span.width, 0, words), place, "", span)


def filler(entry: Entry, span: Span, doubt: Doubt) -> Field | None:
    """A row of a fixed width that holds nothing."""
    texts = entry.texts
    kinds = [texts[role] for role in ("dom", "picture", "contents")]
    if not (is_filler(texts["name"]) or (not texts["name"] and any(map(is_blank, kinds)))):
        return None
    said = [*kinds, texts["values"], texts["fill"], texts["description"], texts["name"]]
    if any(map(_ZEROS.search, said)) and not any(map(_BLANK.search, said)):
        return reserved(span, entry.place, 'fill "0"')
    if _constant(texts):
        return None
    if form_of(texts)[0].dom == "N" and not any(map(_BLANK.search, said)):
        doubt('it is numeric, yet taken as spaces; for zeros, add `fill "0"`')
    return reserved(span, entry.place)


class FieldReader:
    """Reads the rows of one table in turn."""

    def __init__(self, table: Table, framing: Framing, code_tables: list[Table]) -> None:
        self._table, self._framing, self._code_tables = table, framing, code_tables
        self._earlier: dict[str, Field] = {}

    def read(self, entry: Entry, span: Span | None, doubt: Doubt) -> Field:
        field, texts = self._field(entry, span, doubt), entry.texts
        is_known = any(each.is_identifier for each in self._earlier.values())
        may_identify = not is_known and (not self._earlier or identifies(field.name))
        if constant := _constant(texts):
            self._take_constant(field, constant, may_identify, doubt)
        elif may_identify:
            self._identify(field, entry, doubt)
        field.is_identifier = may_identify and field.constant is not None
        is_spelt_out = field.sizes.dom in "DM" and _PARTS_OF_A_DATE.search(field.description)
        if field.constant is None and field.codes is None and not is_spelt_out:
            self._take_values(field, doubt)
        cells = " ".join(texts[role] for role in ("name", "opt", "dom", "lng", "dec"))
        for remark in remarks_on(field, cells, self._table.after):
            doubt(remark)
        self._earlier[field.name] = field
        return field

    def _field(self, entry: Entry, span: Span | None, doubt: Doubt) -> Field:
        texts, heading = entry.texts, self._table.columns.heading("opt")
        printed = field_name(texts["name"], len(self._earlier) + 1, doubt).rstrip("_")
        name = numbered(printed, lambda candidate: candidate not in self._earlier)
        if name != printed:
            doubt(f"{printed} is printed more than once, so this one is numbered")
        opt = option(texts["opt"], heading)
        if opt is None and heading:
            doubt(unreadable("OPT", texts["opt"], "O"))
        if opt == "M" and is_blank(texts["contents"]):
            doubt("it is mandatory, yet printed as blank; O stands in")
            opt = "O"
        # What a picture's cell has in words is for a reader too.
        is_prose = len(texts["picture"].split()) > 2
        values = texts["values"] and f"Values: {texts['values']}"
        prose = [texts["description"], texts["picture"] * is_prose, values]
        description = "\n".join(filter(None, prose))
        roles = ("fill", "dom", "picture", "description", "name", "legend")
        said = "; ".join(texts[role] for role in roles)
        width = span.width if span else None
        sizes = read_sizes(texts, width, _constant(texts), self._table.columns.is_typed, doubt)
        sizes = spelt(sizes, form_of(texts)[0], said, self._framing, doubt)
        field = Field(name, opt or "O", sizes, entry.place, description, span)
        if sizes.words and not is_sound(field):
            doubt(f"{sizes} cannot be `{sizes.words}`, which is left out")
            field.sizes = Sizes("T", sizes.lng)
        is_dated = re.search("(?:^|_)(?:DATE|DT|DOB)(?:_|$)", name) and not moments_in(said)
        if span and is_dated and sizes.dom == "N" and sizes.lng in (5, 6, 7, 8):
            doubt(f'it may be a date, but has no format; if so, write D {sizes.lng} and `as "…"`')
        return field

    def _take_constant(self, field: Field, constant: str, identifies: bool, doubt: Doubt) -> None:
        if identifies or not self._table.columns.heading("opt"):
            if field.opt != "M" and self._table.columns.heading("opt"):
                doubt(f"it identifies the record, so it is M in place of {field.opt}")
            field.opt = "M"
        constrain(field, Values([(constant, "")]), doubt)

    def _identify(self, field: Field, entry: Entry, doubt: Doubt) -> None:
        """Give a field the constant by which a line is known, if it has one."""
        title, values = self._table.title, values_in(field.description, lambda _: None)
        titled = code_in(title)
        if values:
            is_single = len(values.codes) == 1 and not values.is_open
            stated = values.codes[0][0] if is_single else None
        else:
            stated = identifier_in(field.description)
            is_plain = entry.texts["description"].startswith(('"', "'")) or stated == titled
            stated = stated if is_plain or identifies(field.name) else None
        is_open = identifies(field.name) and not values
        code = stated or (identifier_in_title(title) if is_open else None)
        if code is None or not can_hold(field, code):
            if code and not values:
                doubt(f"the identifier {cited(code)} does not fit {field.sizes}, and is left out")
            return
        if not stated:
            doubt(f"no value is printed, so {code} is taken from the table's title")
        elif titled and titled != stated and is_record_title(title):
            doubt(f"its value is {cited(stated)}, but the table's title says {titled}")
        if field.opt != "M" and self._table.columns.heading("opt"):
            doubt(f"it identifies the record, so it is M in place of {field.opt}")
        field.opt, field.constant = "M", code

    def _take_values(self, field: Field, doubt: Doubt) -> None:
        text = one_line(field.description)
        above = next(reversed(self._earlier.values()), None)
        if above and above.sizes == field.sizes and _AS_ABOVE.fullmatch(text.lower()):
            field.codes, field.words = above.codes, above.words
        elif values := self._in_a_table(field, doubt) or values_in(field.description, doubt):
            if len(values.codes) == 1 and not (
                values.is_open or self._table.columns.heading("opt")
            ):
                field.opt = "M" if can_hold(field, values.codes[0][0]) else field.opt
            constrain(field, values, doubt)
        elif re.fullmatch(r'"[^"]+"', text):
            if field.opt == "M" and field.name == "FILE_TYPE":
                constrain(field, Values([(text[1:-1], "")]), doubt)
            else:
                doubt(f"{text} may be a value, a pattern or an example, and is not taken")

    def _in_a_table(self, field: Field, doubt: Doubt) -> Values | None:
        """The codes of a table whose title is the field's name, give or take a word or two."""
        around = (
            "(?:(?:APPENDIX|ANNEX|TABLE)_[A-Z0-9]+|[0-9]+|ALLOWABLE|VALID|VALUES|CODES|FOR|OF|LIST)"
        )
        title = re.compile(f"(?:{around}_)*{field.name}S?(?:_{around})*")
        for table in self._code_tables:
            if title.fullmatch(plain_name(table.title)):
                doubt(f"the table of codes at {table.place} is taken as its closed list")
                for note in table.notes:
                    doubt(str(note))
                rows = (entry.texts for entry in table.entries)
                return Values(
                    [(one_line(r["code"]).strip("\"'"), one_line(r["label"])) for r in rows]
                )
        return None


def _constant(texts: dict[str, str]) -> str:
    return "" if is_blank(texts["contents"]) else one_line(texts["contents"]).strip("\"' ")
