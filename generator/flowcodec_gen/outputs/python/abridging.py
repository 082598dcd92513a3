"""Giving black less to read, for the same result.

Much of a codec is runs of short lines, one for each field, which differ only in their names and
numbers. So black is asked once about each shape of line, and in the module a stand-in takes the
place of a run. If a stand-in does not come back as it should, black is given the whole module.
"""

import keyword
import re
from collections.abc import Callable
from functools import lru_cache
from itertools import groupby

from .source import WIDTH

Formatter = Callable[[str], str]
"""Raises ValueError for what is not Python."""

_LINE = re.compile(r"(?P<indent> +)(?:(?P<item>\S.*,)|[\w.]+(?::| =) .*)")
"""An item of a list, or an assignment."""
_AWKWARD = re.compile(r"[^ -~]|[\\#]")
"""Wide characters, escapes and comments, for which black has rules of its own."""
_WORD = re.compile(rf"\b(?!(?:{'|'.join(keyword.kwlist)})\b)(?:[A-Za-z_]\w{{2,}}|[0-9]+)\b")
"""What black never changes. A name of one or two letters may be the prefix of a string."""
_STAND_IN = "_abridged_"


def abridged(source: str, formatter: Formatter) -> str:
    """What `formatter` makes of `source`."""
    shortened, runs = _shortened(source, formatter)
    lines = formatter(shortened).split("\n")
    if _STAND_IN in source or not runs.keys() <= set(lines):
        return formatter(source)
    return "\n".join(runs.get(line, line) for line in lines)


def _shortened(source: str, formatter: Formatter) -> tuple[str, dict[str, str]]:
    """With each run laid out, by the line that its stand-in should become."""
    kept: list[str] = []
    runs: dict[str, str] = {}
    pairs = ((line, _alone(line, formatter)) for line in source.split("\n"))
    for margins, run in groupby(pairs, lambda pair: _margins(pair[1])):
        lines, finished = zip(*run, strict=True)
        if margins is None or len(lines) < 2:
            kept += lines
            continue
        # The first line stays, so a list keeps two items. The gap in the brackets is closed only
        # in code, which gives away a run that is really the text of a docstring.
        indent, comma = margins
        name = f"{indent}{_STAND_IN}{len(runs)}"
        kept += [lines[0], f"{name}( ){comma}"]
        runs[f"{name}(){comma}"] = "\n".join(finished[1:])
    return "\n".join(kept), runs


def _margins(line: str) -> tuple[str, str] | None:
    match = _LINE.fullmatch(line)
    return (match["indent"], "," if match["item"] else "") if match else None


def _alone(line: str, formatter: Formatter) -> str:
    """The line laid out; or nothing, unless its shape alone tells how."""
    if len(line) > WIDTH or _AWKWARD.search(line) or not (margins := _margins(line)):
        return ""
    words = _WORD.findall(line)
    shape = _WORD.sub(lambda word: "0" if word[0].isdigit() else "name", line.lstrip())
    first, *between = _WORD.split(_shape_laid_out(shape, formatter))
    if not words or len(between) != len(words):
        return ""
    finished = margins[0] + first + "".join(map(str.__add__, words, between))
    return finished if len(finished) <= WIDTH else ""


@lru_cache(maxsize=1024)
def _shape_laid_out(shape: str, formatter: Formatter) -> str:
    """Nothing, unless it is a whole item or statement that stays on one line."""
    is_item = shape.endswith(",")
    try:
        lines = formatter(f"[{shape}]" if is_item else shape).splitlines()
    except ValueError:
        return ""
    own = lines[1:-1] if is_item else lines
    return own[0].lstrip() if len(own) == 1 else ""
