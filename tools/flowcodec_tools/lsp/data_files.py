"""A data file in the editor: the findings of `check`, the changes of `repair`, and its fields."""

import io
from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress
from functools import cached_property
from pathlib import Path

from lsprotocol import types

from flowcodec import Finding, Report, Severity
from flowcodec.toolkit import HEAD, Atlas, Located, counted, encode_text, printable, quote, shapes
from flowcodec_gen.analysis.mentions import Scope, Symbol
from flowcodec_gen.analysis.studies import study
from flowcodec_gen.language.bundled import SPECS
from flowcodec_gen.language.model import Member
from flowcodec_gen.language.syntax import lines_of
from flowcodec_gen.outputs.reference.pages import as_text

from ..console.terminal import rejection_of
from ..files.detection import AnyCodec
from ..files.flows import DataFile as OpenFile
from ..files.flows import Flows
from ..files.project import own_waivers
from ..jobs.repairing.job import Edits, Repair
from .documents import Document
from .hovers import code_and_label, described, hover
from .notices import ERROR, INFORMATION, TOP, WARNING, diagnostic, quick_fix, touches
from .specs import Specs

_SEVERITIES = {Severity.ERROR: ERROR, Severity.DEVIATION: WARNING, Severity.WARNING: INFORMATION}
_OUT_OF_LINE = "This line's fields do not line up. Counted from its start, this would be:"


def flows_for(folder: Path | None) -> Flows:
    """As a command would know them there. Raises CannotError."""
    return Flows(options={"waivers": own_waivers(folder)}, in_project=True, folder=folder)


def recognised(document: Document, flows: Flows) -> "DataFile | None":
    """None for any other text. Raises CannotError if it is data, but of no one flow."""
    head = encode_text(document.text[:HEAD], "UTF-8")
    if not any(shapes.resembles(codec.schema, head) for codec in flows.every()):
        return None
    saved = _as_saved(document)
    with _opened(flows, document, saved or encode_text(document.text, "UTF-8")) as file:
        data = saved or encode_text(document.text, file.codec.schema.dialect.encoding)
        return DataFile(document, flows, file.codec, data)


def _opened(flows: Flows, document: Document, data: bytes) -> AbstractContextManager[OpenFile]:
    path = str(document.path or "")
    return flows.open(path, show_progress=False, tell_version=False, unsaved=data)


def _as_saved(document: Document) -> bytes | None:
    """The editor has undone the file's encoding, of which `check` may have something to say."""
    with suppress(OSError):
        data = document.path.read_bytes() if document.path and document.path.is_file() else b""
        text = _unended(document.text)
        for encoding in ("utf-8-sig", "utf-16", "cp1252", "latin-1"):
            with suppress(UnicodeError):
                if _unended(data.decode(encoding)) == text:
                    return data
    return None


def _unended(text: str) -> list[str]:
    """Some editors send a last line end that the file lacks."""
    return lines_of(text.removeprefix("\ufeff").removesuffix("\n").removesuffix("\r"))


class DataFile:
    def __init__(self, document: Document, flows: Flows, codec: AnyCodec, data: bytes) -> None:
        self.document = document
        self._flows, self._schema, self._data = flows, codec.schema, data
        name = document.path.name if document.path else None
        self._atlas = Atlas(codec.schema, document.text, data, name, flows.options(codec))
        self._told = [(each, self._diagnostic(each)) for each in self._atlas.report.findings]

    @property
    def diagnostics(self) -> list[types.Diagnostic]:
        found = [told for _, told in self._told]
        if more := sum(self._atlas.report.counts.values()) - len(found):
            message = (
                f"{counted(more, 'more finding')} not shown; `flowcodec check` counts them all"
            )
            found.append(diagnostic(TOP, message, INFORMATION))
        return found

    def _diagnostic(self, finding: Finding) -> types.Diagnostic:
        where, rejection = self.document.range(self._atlas.stretch_of(finding)), rejection_of(
            finding
        )
        message = printable(finding.message + (f" [{rejection}]" if rejection else ""))
        return diagnostic(where, message, _SEVERITIES[finding.severity], finding.code)

    def folds(self) -> list[types.FoldingRange]:
        return [types.FoldingRange(first, last) for first, last in self._atlas.groups]

    def fixes(self, asked: types.Range, with_whole_file: bool) -> Iterator[types.CodeAction]:
        document = self.document
        here = [(finding, told) for finding, told in self._told if touches(told.range, asked)]
        for finding, told in here:
            if changes := self._atlas.mending(finding):
                edits = [types.TextEdit(document.range(at), text) for at, text in changes]
                texts = printable(", ".join(text.strip() or "empty" for _, text in changes))
                yield quick_fix(f"Write {finding.field} as {texts}", document, edits, [told])
        if here and with_whole_file and self._repaired:
            cured = [told for finding, told in here if finding.severity is Severity.DEVIATION]
            yield quick_fix("Repair the whole file", document, self._repaired, cured)

    @cached_property
    def _repaired(self) -> list[types.TextEdit]:
        """The edit holds the whole text, so a flow with sensitive fields has none."""
        if self._schema.sensitive or self._atlas.report.counts[Severity.ERROR]:
            return []
        out = io.BytesIO()
        with _opened(self._flows, self.document, self._data) as file:
            job = Repair(file, Edits({}, ()), self._flows.options(file.codec), lambda change: None)
            if isinstance(
                job.run(out, True, "\r\n" if "\r\n" in self.document.text else None), Report
            ):
                return []
        return self.document.replaced_by(out.getvalue().decode(self._schema.dialect.encoding))

    def hover(self, specs: Specs, position: types.Position) -> types.Hover | None:
        if (located := self._atlas.cell_at(*self.document.point(position))) is None:
            return None
        parts = [] if located.lined_up else [_OUT_OF_LINE]
        symbol, scope = self._symbol(specs, located)
        if symbol is None:
            parts.append(f"**{as_text(f'{located.record.name}.{located.cell.name}')}**")
        else:
            title, *facts = described(symbol, scope)
            parts += [title, _code(located, scope), *facts]
        return hover(parts, self.document.range(located.stretch))

    def definition(self, specs: Specs, position: types.Position) -> types.Location | None:
        if (located := self._atlas.cell_at(*self.document.point(position))) is None:
            return None
        symbol, scope = self._symbol(specs, located)
        symbol = symbol or scope.record(located.record.name)
        return specs.location(symbol.place) if symbol else None

    def _symbol(self, specs: Specs, located: Located) -> tuple[Symbol | None, Scope]:
        schema = self._schema
        own = (
            Path(flow.place.file).absolute()
            for flow in self._flows.of_the_project
            if (flow.module, flow.title) == (schema.module, schema.title)
        )
        scope = study(next(own, SPECS / f"{schema.module}.flow"), specs.read).scope
        return scope.field(located.record.name, located.cell.name), scope


def _code(located: Located, scope: Scope) -> str:
    codes = located.cell.kind.code_list
    if not (codes and located.text):
        return ""
    symbol = scope.code(codes.name, located.text)
    if symbol and isinstance(symbol.part, Member):
        return code_and_label(symbol.part)
    return as_text(f"{quote(located.text)} is not listed in {codes.name}.")
