"""Every mention of a name, across includes and upgrade files, and giving it another."""

import re
from collections import defaultdict
from pathlib import Path

from lsprotocol import types

from flowcodec_gen.analysis.mentions import Mention, Symbol, spot
from flowcodec_gen.analysis.studies import parsed_file
from flowcodec_gen.language.problems import Place

from ..errors import CannotError
from .specs import Specs, real


def references(specs: Specs, symbol: Symbol, start: Path) -> list[Place]:
    """With its definition, in the order of their files. `start` is a file that mentions it."""
    places = {
        spot(mention.place): mention.place
        for path in _kin(specs, symbol, start)
        for mention in specs.study(path).mentions
        if mention.symbol.identity == symbol.identity
    }
    return [places[key] for key in sorted(places)]


def _kin(specs: Specs, symbol: Symbol, start: Path) -> list[Path]:
    home = Path((symbol.namesake or symbol.place).file)
    return [*{real(path): path for path in (*specs.reached_by(home), start)}.values()]


def renamable(mentions: list[Mention]) -> Mention:
    """Raises CannotError."""
    if not mentions:
        raise CannotError("there is no name here that can be renamed")
    symbol = mentions[0].symbol
    if symbol.sort in ("code", "file"):
        raise CannotError(f"a {symbol.sort} cannot be renamed from here; edit it")
    if re.match(r"\s*\.\.", symbol.place.source[symbol.place.column + symbol.place.length - 1 :]):
        raise CannotError(f"{symbol.name} is one of a run of fields; edit the run")
    return mentions[0]


def renamed(specs: Specs, symbol: Symbol, start: Path, name: str) -> types.WorkspaceEdit:
    """It is tried first: all must be sound before and after. Raises CannotError."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name):
        raise CannotError("a name is a letter, and then letters, digits and underscores")
    kin, places = _kin(specs, symbol, start), references(specs, symbol, start)
    if problem := next((p for path in kin for p in specs.study(path).problems), None):
        raise CannotError(f"a mention might be missed; first mend {problem.place}")
    by_file: dict[Path, list[Place]] = defaultdict(list)
    for place in places:
        by_file[real(place.file)].append(place)
    after = specs.with_texts({f: _edited(specs, f, own, name) for f, own in by_file.items()})
    if problem := next((p for path in kin for p in after.study(path).problems), None):
        raise CannotError(f"that would make a problem at {problem.place}: {problem.message}")
    if any(_meanings(specs, path) != _meanings(after, path) for path in kin):
        raise CannotError(f"{name} would then stand for something else in some place")
    edits = {
        specs.uri(own[0].file): [types.TextEdit(specs.units.range_of(p), name) for p in own]
        for own in by_file.values()
    }
    return types.WorkspaceEdit(changes=edits)


def _edited(specs: Specs, file: Path, places: list[Place], name: str) -> str:
    lines = [*parsed_file(file, specs.read).lines]
    for place in reversed(places):
        line, at = lines[place.line - 1], place.column - 1
        lines[place.line - 1] = line[:at] + name + line[at + place.length :]
    return "\n".join(lines)


def _meanings(specs: Specs, path: Path) -> list[tuple[str, str, str, int]]:
    """What each mention stands for, in terms that no rename changes."""
    symbols = (mention.symbol for mention in specs.study(path).mentions)
    return [(s.sort, type(s.part).__name__, *spot(s.namesake or s.place)[:2]) for s in symbols]
