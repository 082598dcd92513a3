"""Reference pages, in Markdown."""

import re
from collections.abc import Iterable

import jinja2

from flowcodec.toolkit import printable

from ...language.model import Flow
from ..file_names import by_file_name
from .index import index_of
from .view import meaning, paragraphs, view_of

_INDEX = "flow-index.md"
"""No module has a hyphen, so no flow's page has this name. A site keeps its own `index.md` too."""

_MARKUP = re.compile(
    r"""
    [\\`*\[\]<>|&~$#]
    | (?<![^\W_])_ | _(?![^\W_])  # an underscore, unless within a word
    | ^[-+=]                      # a list, or a line under a heading
    | :(?=\S) | (?<=www)\. | @    # a link, or an emoji
    """,
    re.VERBOSE,
)
_NUMBERED = re.compile(r"^([0-9]+)([.)](?: |$))")


class _Markdown(str):
    """What is meant as markup."""

    __slots__ = ()


def as_text(value: object) -> str:
    """All that a template shows passes through here."""
    if isinstance(value, _Markdown):
        return value
    text = _MARKUP.sub(r"\\\g<0>", printable(str(value)).strip(" "))
    return _NUMBERED.sub(r"\1\\\2", text)


def _code(text: str, in_table: bool = True) -> _Markdown:
    text = printable(text)
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    gap = " " if "`" in text else ""
    return _Markdown(f"{fence}{gap}{text}{gap}{fence}".replace("|", "\\|" if in_table else "|"))


def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__ or ""),
        undefined=jinja2.StrictUndefined,
        finalize=as_text,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters |= {
        "code": _code,
        "markdown": _Markdown,
        "meaning": meaning,
        "paragraphs": paragraphs,
    }
    return templates


def reference_pages(flows: Iterable[Flow]) -> dict[str, str]:
    """The text of a page for each flow, by its file's name."""
    page = _templates().get_template("page.md.jinja")
    return {
        name: page.render(flow=view_of(flow)) for name, flow in by_file_name(flows, ".md").items()
    }


def index_page(flows: Iterable[Flow]) -> dict[str, str]:
    """The text of the page that leads to those, by its file's name."""
    return {_INDEX: _templates().get_template("index.md.jinja").render(index=index_of(flows))}
