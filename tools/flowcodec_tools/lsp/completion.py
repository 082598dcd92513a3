"""What may be typed at a place in a spec: the grammar's keywords, and the names that fit there."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from lsprotocol import types

from flowcodec.toolkit import Stretch
from flowcodec_gen.analysis.proposals import Proposal, in_a_spec, in_an_upgrade
from flowcodec_gen.analysis.studies import Study
from flowcodec_gen.language.unfinished import expected_at

from .documents import Document
from .specs import Specs

_KINDS = {
    "keyword": types.CompletionItemKind.Keyword,
    "record": types.CompletionItemKind.Class,
    "field": types.CompletionItemKind.Field,
    "code list": types.CompletionItemKind.Enum,
    "code": types.CompletionItemKind.EnumMember,
    "type": types.CompletionItemKind.TypeParameter,
    "function": types.CompletionItemKind.Function,
    "file": types.CompletionItemKind.File,
}
_BEGUN = re.compile(r'(?:"(?:\\.|[^"\\])*+"|[^"#])*?("(?:\\.|[^"\\])*+|\w*)')
"""A line up to the cursor, with the word or the string that has been begun there."""


def completions(
    specs: Specs, document: Document, position: types.Position
) -> list[types.CompletionItem]:
    assert document.path is not None
    line, end = document.point(position)
    text = document.lines[line]
    if (begun := _BEGUN.fullmatch(text[:end])) is None:
        return []
    start, is_string = begun.start(1), begun[1].startswith('"')
    # An editor may have closed the quotes already.
    end += is_string and text[end : end + 1] == '"'
    where = document.range(Stretch(line, start, end))
    return [
        types.CompletionItem(
            each.text.strip('"'),
            kind=_KINDS[each.sort],
            detail=each.detail or None,
            filter_text=each.text if is_string else None,
            sort_text=f"{at:05}",
            text_edit=types.TextEdit(where, each.text),
        )
        for at, each in enumerate(_proposals(specs, document, document.path, line + 1, start + 1))
        if each.text.startswith('"') or not is_string
    ]


def _proposals(
    specs: Specs, document: Document, path: Path, line: int, column: int
) -> Iterator[Proposal]:
    expected, studied = expected_at(specs.parsed(document), line, column), specs.study(path)
    if expected.takes_a_string and expected.before[-1] in ("include", "from", "to"):
        is_header = "{" not in expected.before
        yield from _files(f for f in path.parent.glob("*.flow") if is_header and f != path)
    if isinstance(studied, Study):
        yield from in_a_spec(expected, studied.scope)
    else:
        yield from in_an_upgrade(expected, *studied.scopes)
    yield from (Proposal(word, "keyword") for word in expected.keywords)


def _files(files: Iterable[Path]) -> list[Proposal]:
    return [Proposal(f'"{file.name}"', "file") for file in sorted(files)]
