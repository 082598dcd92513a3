"""A spec's outline and folds, from its own text alone."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from lsprotocol import types

from flowcodec_gen.language.syntax import Node
from flowcodec_gen.language.unfinished import Parsed

from .documents import Units

_KINDS = {
    "flow": types.SymbolKind.Module,
    "layout": types.SymbolKind.Namespace,
    "slot": types.SymbolKind.Object,
    "parameter": types.SymbolKind.Variable,
    "filename": types.SymbolKind.Struct,
    "enum": types.SymbolKind.Enum,
    "member": types.SymbolKind.EnumMember,
    "type": types.SymbolKind.TypeParameter,
    "record": types.SymbolKind.Class,
    "field": types.SymbolKind.Field,
    "upgrade": types.SymbolKind.Module,
    "downgrade": types.SymbolKind.Module,
}
_UNNAMED = ("layout", "filename", "upgrade", "downgrade")
_BLOCKS = (*_UNNAMED, "flow", "enum", "record")


def outline(parsed: Parsed, units: Units) -> list[types.DocumentSymbol]:
    return [*_below(parsed.tree, parsed, units)]


def _below(parent: Node, parsed: Parsed, units: Units) -> Iterator[types.DocumentSymbol]:
    for node in parent.children:
        is_statement = parent.kind in ("upgrade", "downgrade") and node.kind != "unkept"
        if node.kind in _KINDS or (is_statement and node.children):
            yield _symbol(node, parsed, units)
        elif node.kind in ("level", "any_order"):
            yield from _below(node, parsed, units)


def _symbol(node: Node, parsed: Parsed, units: Units) -> types.DocumentSymbol:
    place = node.place
    if node.kind in _UNNAMED:
        name = replace(place, length=len(node.kind))
    else:
        name = (node.get("code", "NAME") or node).place if node.kind in _KINDS else place
    whole, own = units.range_of(place), units.range_of(name)
    whole.end = max(whole.end, own.end)
    if node.kind in _BLOCKS or node.get("level"):
        ends = (end for start, end in parsed.blocks if start >= (place.line, place.column))
        line, column = next(ends, (place.line, place.column + place.length))
        whole.end = types.Position(line - 1, units.count(parsed.lines[line - 1][:column]))
    detail = " ".join(place.text.removeprefix(name.text).split("{")[0].split())
    return types.DocumentSymbol(
        name.text,
        _KINDS.get(node.kind, types.SymbolKind.Event),
        whole,
        own,
        detail=detail if detail and node.kind in ("field", "member", "slot") else None,
        children=[*_below(node, parsed, units)],
    )


def folds(parsed: Parsed) -> list[types.FoldingRange]:
    """A closing brace is left in sight."""
    found = [types.FoldingRange(a - 1, b - 2) for (a, _), (b, _) in parsed.blocks if b > a + 1]
    numbers = range(len(parsed.lines))
    for is_comment, run in groupby(numbers, lambda n: parsed.lines[n].lstrip().startswith("#")):
        first, *rest = run
        if is_comment and rest:
            found.append(types.FoldingRange(first, rest[-1], kind=types.FoldingRangeKind.Comment))
    return found
