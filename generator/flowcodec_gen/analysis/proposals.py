"""The names that fit where the grammar takes a name, told from the words before."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..language.expressions import FILENAME, PREVIOUS
from ..language.model import Field
from ..language.resolve.terms import ARGUMENTS
from ..language.unfinished import Expected
from ..language.upgrades import quoted
from .mentions import Scope

_OPTIONS = {"M": "mandatory", "O": "optional", "C": "conditional"}
_DOMAINS = {"T": "text", "N": "number", "D": "date", "M": "time, or timestamp"}
_CHOICES = {
    "quote": ("text", "numbers", "dates", "times", "all", "minimal", "never"),
    "newline": ("LF", "CRLF"),
}
_COMPARED = re.compile(r'(?:(\w+) \. )?(\w+) (?:!?=|(?:not )?in \((?: "" ,)*)$')
_COUNTED = re.compile(r"count \((?: \w+ ,)*$")
_FILTERED = re.compile(
    r"(?:count|sum|min|max) \( (\w+)[^()]* where(?:[^()]|\([^()]*\))*(\([^()]*)?$"
)


class Proposal(NamedTuple):
    text: str
    sort: str
    """That of a `Symbol`; or `keyword`, or `function`."""
    detail: str = ""


def in_a_spec(expected: Expected, scope: Scope) -> Iterator[Proposal]:
    words, said = expected.before, " ".join(expected.before)
    record = words[1] if words[:1] == ["record"] and words[1:] else None
    if filtered := _FILTERED.search(said):
        record = filtered[1]
    if expected.takes_a_string:
        yield from _codes_compared(said, record, scope)
    if not (expected.takes_a_name and words):
        return
    *_, earlier, before, last = ["", "", *words]
    # After a field or a rule, a name would start a new field, which no list can foresee.
    is_term = "count" in expected.keywords
    if last == ".":
        yield from _fields(scope.owners.get((record or "") if before == PREVIOUS else before, ()))
    elif last == "in":
        yield from _enums(scope)
    elif last == "is" or _COUNTED.search(said) or _is_in_the_layout(words):
        yield from _records(scope)
    elif (
        is_term
        or last in ("no", "unique", "of", "by", "numbering", "when")
        or (record and last == ",")
    ):
        yield from _terms(record, scope, with_functions=is_term)
    elif last in _CHOICES and words[0] == "flow":
        yield from (Proposal(word, "keyword") for word in _CHOICES[last])
    elif words[0] in ("record", "filename") and "{" in words and not expected.keywords:
        if last in _OPTIONS and before not in _OPTIONS and earlier:
            yield from _marks(_DOMAINS)
            yield from (Proposal(name, "type", node.doc) for name, node in scope.types.items())
        else:
            yield from _marks(_OPTIONS)
    elif before in ("type", "parameter"):
        yield from _marks(_DOMAINS)


def in_an_upgrade(expected: Expected, old: Scope, new: Scope) -> Iterator[Proposal]:
    words = expected.before
    source, target = (new, old) if words[:1] == ["downgrade"] else (old, new)
    verbs = ("rename", "move", "map", "keep", "new", "join", "split", "set", "drop", "detach")
    starts = [at for at, word in enumerate(words) if word in (*verbs, "accept")]
    if not starts:
        return
    verb, *rest = said = words[starts[-1] :]
    is_target = "to" in rest or verb in ("new", "accept") or (verb == "set" and "=" not in rest)
    scope = target if is_target else source
    record = next((rest[at - 1] for at in range(len(rest) - 1, 0, -1) if rest[at] == "."), None)
    if expected.takes_a_string and rest and rest[0] in scope.enums and said[-1] in (rest[0], "to"):
        yield from _codes(rest[0], scope)
    elif expected.takes_a_name and said[-1] == ".":
        yield from _fields(scope.owners.get(said[-2], ()))
    elif expected.takes_a_name:
        yield from _fields(scope.owners.get(record or "", ()))
        yield from _records(scope) if verb != "map" else ()
        yield from _enums(scope) if not rest and verb in ("map", "keep", "new", "drop") else ()


def _is_in_the_layout(words: list[str]) -> bool:
    inside = words[words.index("layout") :] if words[0] == "flow" and "layout" in words else []
    return inside.count("{") > inside.count("}") and words[-1] != "group"


def _marks(meanings: dict[str, str]) -> Iterator[Proposal]:
    return (Proposal(mark, "keyword", meaning) for mark, meaning in meanings.items())


def _fields(fields: Iterable[Field]) -> Iterator[Proposal]:
    return (Proposal(field.name, "field", field.doc) for field in fields if not field.ignored)


def _records(scope: Scope) -> Iterator[Proposal]:
    return (Proposal(name, "record", record.doc) for name, record in scope.records.items())


def _enums(scope: Scope) -> Iterator[Proposal]:
    return (Proposal(name, "code list", enum.doc) for name, enum in scope.enums.items())


def _codes(enum: str | None, scope: Scope) -> Iterator[Proposal]:
    members = scope.enums[enum].members if enum in scope.enums else ()
    return (Proposal(quoted(member.code), "code", member.label) for member in members)


def _terms(record: str | None, scope: Scope, with_functions: bool) -> Iterator[Proposal]:
    yield from _fields([*scope.owners.get(record or "", ()), *scope.parameters])
    yield from _records(scope)
    yield from [Proposal(FILENAME, "record")] if FILENAME in scope.owners else ()
    for name, arguments in ARGUMENTS.items() if with_functions else ():
        yield Proposal(name, "function", f"takes {arguments}")


def _codes_compared(said: str, record: str | None, scope: Scope) -> Iterator[Proposal]:
    compared = _COMPARED.search(said[-1000:])
    symbol = compared and scope.field(compared[1] or record, compared[2])
    if symbol and isinstance(symbol.part, Field):
        yield from _codes(symbol.part.enum, scope)
