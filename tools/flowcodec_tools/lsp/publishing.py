"""When diagnostics are worked out and sent.

The spec that is being typed in is judged at once. Those that include it, and what they break, wait
for a pause and a thread, and so does a data file. What a later edit has overtaken is never sent.
"""

import asyncio
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from ..errors import CannotError, describe
from ..files.flows import Flows
from .breaks import breaks
from .data_files import DataFile, flows_for, recognised
from .documents import Document
from .notices import ERROR, TOP, Diagnostics, crash, diagnostic
from .problems import all_problems, own_problems
from .specs import Specs

T = TypeVar("T")

LARGEST_LIVE = 1_000_000
"""Characters of a data file that is checked as it is typed in."""
_PAUSE = 0.25
"""Seconds without an edit, after which the slow work on specs starts."""


def _unchecked(error: Exception) -> list[types.Diagnostic]:
    """A file that could not be judged must not look clean."""
    if isinstance(error, CannotError | OSError):
        return [diagnostic(TOP, f"not checked: {describe(error)}", ERROR)]
    return [diagnostic(TOP, f"not checked, for {crash(error)}", ERROR)]


class _Publisher:
    def __init__(self, server: LanguageServer) -> None:
        self._server = server
        self._thread = ThreadPoolExecutor(1)
        self._sent: Diagnostics = {}

    def close(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)

    async def _aside(self, work: Callable[[], T]) -> T:
        return await asyncio.wrap_future(self._thread.submit(work))

    def _send(self, uri: str, found: list[types.Diagnostic], version: int | None = None) -> None:
        self._sent[uri] = found
        params = types.PublishDiagnosticsParams(uri, found, version)
        self._server.text_document_publish_diagnostics(params)


class SpecPublisher(_Publisher):
    _rest: asyncio.Task[None] | None = None

    def edited(self, document: Document, specs: Specs) -> None:
        assert document.path is not None
        try:
            found = own_problems(specs, document.path)
        except Exception as error:
            found = _unchecked(error)
        self._send(document.uri, found, document.version)
        self.refresh(specs)

    def refresh(self, specs: Specs) -> None:
        """For every open spec, and each that is made from one."""
        if self._rest:
            self._rest.cancel()
        self._rest = asyncio.create_task(self._the_rest(specs))

    async def _the_rest(self, specs: Specs) -> None:
        await asyncio.sleep(_PAUSE)
        opened = [document.path for document in specs.open.values() if document.path]
        found: Diagnostics = {}
        try:
            paths = await self._aside(lambda: _reached(specs, opened))
            found = await self._aside(lambda: all_problems(specs, paths))
            # Breaks in other files stand until they are known afresh, and so do not flicker.
            self._update(specs, _joined(found, self._breaks_sent()))
            found = _joined(found, await self._aside(lambda: breaks(specs, paths)))
        except Exception as error:
            found = _joined(found, {specs.uri(path): _unchecked(error) for path in opened})
        self._update(specs, found)

    def _breaks_sent(self) -> Diagnostics:
        return {uri: [each for each in sent if each.code] for uri, sent in self._sent.items()}

    def _update(self, specs: Specs, found: Diagnostics) -> None:
        versions = {document.uri: document.version for document in specs.open.values()}
        for uri in {**self._sent, **found}:
            if found.get(uri, []) != self._sent.get(uri, []):
                self._send(uri, found.get(uri, []), versions.get(uri))


def _reached(specs: Specs, opened: Iterable[Path]) -> list[Path]:
    return [*dict.fromkeys(each for path in opened for each in specs.reached_by(path))]


def _joined(first: Diagnostics, second: Diagnostics) -> Diagnostics:
    return {uri: [*first.get(uri, ()), *second.get(uri, ())] for uri in {**first, **second}}


class DataPublisher(_Publisher):
    def __init__(self, server: LanguageServer) -> None:
        super().__init__(server)
        self._checks: dict[str, asyncio.Task[DataFile | None]] = {}
        self._flows: dict[Path | None, Flows] = {}
        """By folder. They are loaded again whenever any file is opened or saved."""
        self._said: set[str] = set()

    def saved(self, documents: Iterable[Document]) -> None:
        self._flows = {}
        for document in documents:
            self._start(document)

    def edited(self, document: Document) -> None:
        if len(document.text) <= LARGEST_LIVE:
            self._start(document)
        elif document.uri in self._sent:
            self._say_it_is_large(document)

    def closed(self, uri: str) -> None:
        if check := self._checks.pop(uri, None):
            check.cancel()
        self._clear(uri)

    def _clear(self, uri: str) -> None:
        if uri in self._sent:
            self._send(uri, [])
            del self._sent[uri]

    async def file(self, document: Document) -> DataFile | None:
        """None if it is no data, or has changed since it was checked."""
        if (check := self._checks.get(document.uri)) is None:
            return None
        await asyncio.wait([check])
        file = None if check.cancelled() else check.result()
        return file if file and file.document.text == document.text else None

    def _start(self, document: Document) -> None:
        if check := self._checks.get(document.uri):
            check.cancel()
        self._checks[document.uri] = asyncio.create_task(self._check(document))

    async def _check(self, document: Document) -> DataFile | None:
        folder, loaded = document.path.parent if document.path else None, self._flows
        try:
            if folder not in loaded:
                loaded[folder] = await self._aside(lambda: flows_for(folder))
        except CannotError as error:  # which is no fault of this file, and it may be no data
            self._say_once(f"No data file is checked until this is mended: {error}")
            self._clear(document.uri)
            return None
        try:
            file = await self._aside(lambda: recognised(document, loaded[folder]))
        except Exception as error:
            self._send(document.uri, _unchecked(error), document.version)
            return None
        if loaded[folder].has_lost_some:
            self._say_once(
                "The specs of [tool.flowcodec] have problems, which `flowcodec lint` lists. "
                "Until they are mended, files of the project's own flows are not checked."
            )
        if file is None:
            self._clear(document.uri)
            return None
        self._send(document.uri, file.diagnostics, document.version)
        if len(document.text) > LARGEST_LIVE:
            self._say_it_is_large(document)
        return file

    def _say_it_is_large(self, document: Document) -> None:
        self._say_once(
            f"{document.path or 'The file'} has over {LARGEST_LIVE:,} characters, "
            "so it is checked when it is saved, and not as you type."
        )

    def _say_once(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            self._server.window_show_message(
                types.ShowMessageParams(types.MessageType.Info, message)
            )
