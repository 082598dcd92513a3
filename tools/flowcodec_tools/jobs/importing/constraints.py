"""Puts a description's values on its field, as far as they fit it."""

import re

from .document import cited
from .draft import CodeList, Field, problems_in, string
from .names import numbered, words_of
from .sizes import Doubt
from .values import Values

_MOST_CODES = 1000
_NO_VALUE = ("blank", "null", "space", "spaces", "empty", "")


def constrain(field: Field, values: Values, doubt: Doubt) -> None:
    if values.bounds:
        low, high = values.bounds
        needs_sign = low.startswith("-") and "signed" not in field.sizes.words
        words = f"{'signed ' * needs_sign}in {low}..{high}"
        if _accepts(field, words):
            field.words = words
        else:
            doubt(f"the range {low} to {high} does not fit {field.sizes}, and is left out")
        return
    if len(values.codes) > _MOST_CODES:
        doubt(f"it has more than {_MOST_CODES:,} values, which are left out")
        return
    if values.as_one and can_hold(field, values.as_one):
        doubt(f"{cited(values.as_one)} may be one value or several, and is not taken")
        return
    codes = _fitting(field, values.codes, doubt)
    is_plain = not any(label or re.match("0[0-9]", code) for code, label in codes.items())
    if len(values.codes) == len(codes) == 1 and field.opt == "M" and not values.is_open:
        (field.constant,) = codes
    elif codes and field.sizes.dom == "N" and (field.sizes.dec or is_plain) and not values.is_open:
        field.words = f"in ({', '.join(codes)})"
    elif codes:
        field.codes = _code_list(codes, values.is_open)
    if field.codes and not _accepts(field, "in Codes", *field.codes.lines()):
        doubt(f"{field.sizes} cannot have this list of values, which is left out")
        field.codes = None


def can_hold(field: Field, value: str) -> bool:
    return _accepts(field, f"= {string(value)}")


def is_sound(field: Field) -> bool:
    return _accepts(field, "")


def _accepts(field: Field, words: str, *others: str) -> bool:
    flow = ['flow TRIAL version "1" { fixed  layout { Trial 1..* } }'] * bool(field.at)
    record = f"record Trial {{ F M {field.sizes} {field.sizes.words} {words} }}"
    return not problems_in(*flow, *others, record)


def _fitting(field: Field, printed: list[tuple[str, str]], doubt: Doubt) -> dict[str, str]:
    codes: dict[str, str] = {}
    for code, label in printed:
        if code.strip().lower() in _NO_VALUE:
            if field.opt == "M":
                doubt(f"{cited(code)} is among the values, though the field is mandatory")
        elif not can_hold(field, code):
            doubt(f"the code {cited(code)} does not fit {field.sizes}, and is left out")
        elif codes.setdefault(code, label) != label:
            doubt(f"the code {cited(code)} is printed again, as {cited(label)}")
    return codes


def _code_list(codes: dict[str, str], is_open: bool) -> CodeList:
    members = [
        (code if re.fullmatch("[A-Z0-9][A-Za-z0-9_]*", code) else string(code))
        + (f" {string(label)}" if label else "")
        for code, label in codes.items()
    ]
    if problems_in(*CodeList(tuple(members), is_open).lines()):
        # Codes such as A+ and a+ would give their members one name.
        names: list[str] = []
        for code in codes:
            name = "_".join(words_of(code))
            name = name if name[:1].isalpha() else f"CODE_{name}".rstrip("_")
            names.append(numbered(name, lambda candidate: candidate not in names))
        members = [f"{name} = {member}" for name, member in zip(names, members, strict=True)]
    return CodeList(tuple(members), is_open)
