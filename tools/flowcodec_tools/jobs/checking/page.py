"""Filling the template."""

import base64
import datetime
import hashlib
from collections import Counter
from importlib import resources

import jinja2
from markupsafe import Markup

from flowcodec import Severity
from flowcodec.toolkit import MASK, MAX_FINDINGS, counted, printable

from .evidence import ROOM_FOR_A_FINDING
from .job import Checked
from .view import FileView


class Page:
    """Takes each file as it is checked. All share the room that one huge file would have."""

    def __init__(self, max_findings: int) -> None:
        self._room = max(max_findings, MAX_FINDINGS) * ROOM_FOR_A_FINDING
        self._files: list[FileView] = []
        self._with_findings = 0

    def add(self, checked: Checked) -> None:
        file = FileView(checked)
        self._with_findings += bool(file.groups)
        self._files.append(file)
        file.shrink(self._share())

    def html(self) -> str:
        files = sorted(self._files, key=lambda file: (file.outcome == "passed", not file.groups))
        counts = Counter[str]()
        for file in files:
            file.shrink(self._share())
            counts.update(file.counts)
        style, script = _asset("report.css"), _asset("report.js")
        return _template().render(
            files=files,
            outcomes=Counter(file.outcome for file in files),
            records=sum(file.records for file in files),
            counts={severity: counts[severity] for severity in Severity},
            made=datetime.datetime.now().astimezone(),
            style=Markup(style),
            script=Markup(script),
            policy=(
                f"default-src 'none'; style-src {_source(style)}; script-src {_source(script)}; "
                "img-src data:; base-uri 'none'; form-action 'none'"
            ),
        )

    def _share(self) -> int:
        return self._room // max(self._with_findings, 1)


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__ or ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=_visible,
    )
    environment.filters |= {"counted": counted, "number": "{:,}".format}
    return environment.get_template("report.html.jinja", globals={"MASK": MASK})


def _visible(value: object) -> object:
    """Escaping leaves controls and direction marks, which could hide or reorder text."""
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _asset(name: str) -> str:
    return resources.files(__package__).joinpath("templates", name).read_text("utf-8")


def _source(text: str) -> str:
    """What lets just this inline text run, under the page's content security policy."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
