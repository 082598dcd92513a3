"""The protocol's requests and notifications, each handed to the module that answers it."""

import logging
import os
import sys
from collections.abc import Awaitable, Callable, Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method
from pygls.uris import to_fs_path

from flowcodec_gen import SpecError
from flowcodec_gen.analysis.mentions import Mention, spot
from flowcodec_gen.language.formatting import format_spec
from flowcodec_gen.language.syntax import parser

from ..errors import CannotError, describe
from .completion import completions
from .documents import Document, Units
from .hovers import described, hover
from .notices import crash
from .outline import folds, outline
from .problems import corrections
from .publishing import LARGEST_LIVE, DataPublisher, SpecPublisher
from .renaming import references, renamable, renamed
from .specs import Specs

P = TypeVar("P")
T = TypeVar("T")

_WATCHED = ("**/*.flow", "**/*.upgrade", "**/pyproject.toml", "**/.git/logs/HEAD")


class _Protocol(LanguageServerProtocol):
    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(
        self, params: types.DidChangeTextDocumentParams
    ) -> Iterator[object]:
        """pygls would first fit the edit's positions to its own idea of lines, and spoil them."""
        yield _changed, (params,), None


class Server(LanguageServer):
    def __init__(self) -> None:
        super().__init__("flowcodec", version("flowcodec"), protocol_cls=_Protocol)
        self.documents: dict[str, Document] = {}
        self.spec_publisher, self.data_publisher = SpecPublisher(self), DataPublisher(self)

    @property
    def units(self) -> Units:
        agreed = self.workspace.position_encoding or types.PositionEncodingKind.Utf16
        return Units(types.PositionEncodingKind(agreed).value)

    def specs(self) -> Specs:
        """Afresh for each request, since any file that is not open may have changed."""
        uris = [*self.workspace.folders] or [self.workspace.root_uri or ""]
        return Specs(self.documents.values(), [*filter(None, map(_path, uris))], self.units)

    def files_changed(self) -> None:
        self.spec_publisher.refresh(self.specs())
        documents = (each for each in self.documents.values() if not each.is_spec)
        self.data_publisher.saved(documents)

    def report_server_error(self, error: Exception, source: object) -> None:
        """pygls would quote the message that it could not take, and that may hold a file."""
        if not isinstance(error, JsonRpcException):
            message = f"A message was passed over ({type(error).__name__})."
            self.window_log_message(types.LogMessageParams(types.MessageType.Error, message))


server = Server()


def serve() -> None:
    """Until the editor says to exit, or goes away."""
    logging.disable()  # for what pygls logs, too, quotes the editor's texts
    parser()  # whose tables are worth keeping; but no text that is typed from here on is
    os.environ["FLOWCODEC_CACHE"] = "off"
    try:
        # A stream of its own, since pygls closes it, and the command line still flushes its own.
        with open(os.dup(sys.stdout.fileno()), "wb") as output:
            server.start_io(sys.stdin.buffer, output)
    finally:
        server.spec_publisher.close()
        server.data_publisher.close()


def _path(uri: str) -> Path | None:
    path = to_fs_path(uri) if uri.startswith("file:") else None
    return Path(path) if path else None


# What the editor tells


@server.feature(types.INITIALIZED)
def _initialized(params: types.InitializedParams) -> None:
    workspace = server.client_capabilities.workspace
    watching = workspace and workspace.did_change_watched_files
    if watching and watching.dynamic_registration:
        watchers = [types.FileSystemWatcher(pattern) for pattern in _WATCHED]
        options = types.DidChangeWatchedFilesRegistrationOptions(watchers)
        wish = types.Registration("files", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
        server.client_register_capability(types.RegistrationParams([wish]))


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def _opened(params: types.DidOpenTextDocumentParams) -> None:
    item = params.text_document
    document = Document(item.uri, _path(item.uri), item.text, item.version, server.units)
    server.documents[item.uri] = document
    if document.is_spec:
        server.spec_publisher.edited(document, server.specs())
    else:
        server.data_publisher.saved([document])


@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def _changed(params: types.DidChangeTextDocumentParams) -> None:
    document = server.documents[params.text_document.uri]
    for change in params.content_changes:
        document = document.changed(change, params.text_document.version)
    server.documents[document.uri] = document
    if document.is_spec:
        server.spec_publisher.edited(document, server.specs())
    else:
        server.data_publisher.edited(document)


@server.feature(types.TEXT_DOCUMENT_DID_SAVE)
def _saved(params: types.DidSaveTextDocumentParams) -> None:
    document = server.documents[params.text_document.uri]
    if document.is_spec or (document.path and document.path.name == "pyproject.toml"):
        server.files_changed()
    else:
        server.data_publisher.saved([document])


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def _closed(params: types.DidCloseTextDocumentParams) -> None:
    document = server.documents.pop(params.text_document.uri)
    if document.is_spec:
        server.spec_publisher.refresh(server.specs())
    else:
        server.data_publisher.closed(document.uri)


@server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def _watched(params: types.DidChangeWatchedFilesParams) -> None:
    server.files_changed()


# What it asks

_Answer = Callable[[Document, P], Awaitable[T]]


def _answers(method: str, options: object = None) -> Callable[[_Answer[P, T]], _Answer[P, T]]:
    """A file that is not open gets no answer. A failure gets a reason, and never a traceback."""

    def register(answer: _Answer[P, T]) -> _Answer[P, T]:
        async def handle(params: Any) -> T | None:
            document = server.documents.get(params.text_document.uri)
            try:
                return await answer(document, params) if document else None
            except (CannotError, OSError) as error:
                message = describe(error)
            except Exception as error:
                message = f"no answer, for {crash(error)}"
            raise JsonRpcException(message, types.LSPErrorCodes.RequestFailed.value)

        server.feature(method, options)(handle)
        return answer

    return register


def _mentioned(document: Document, position: types.Position) -> tuple[Specs, list[Mention]]:
    specs = server.specs()
    return specs, specs.mentioned_at(document, position) if document.is_spec else []


@_answers(types.TEXT_DOCUMENT_HOVER)
async def _hover(document: Document, params: types.HoverParams) -> types.Hover | None:
    if file := await server.data_publisher.file(document):
        return file.hover(server.specs(), params.position)
    for place, symbol, scope in _mentioned(document, params.position)[1]:
        return hover(described(symbol, scope), document.units.range_of(place))
    return None


@_answers(types.TEXT_DOCUMENT_DEFINITION)
async def _definition(
    document: Document, params: types.DefinitionParams
) -> list[types.Location] | None:
    if file := await server.data_publisher.file(document):
        location = file.definition(server.specs(), params.position)
        return [location] if location else None
    specs, mentions = _mentioned(document, params.position)
    places = {spot(each.symbol.place): each.symbol.place for each in mentions}
    return [*map(specs.location, places.values())] or None


@_answers(types.TEXT_DOCUMENT_REFERENCES)
async def _references(
    document: Document, params: types.ReferenceParams
) -> list[types.Location] | None:
    specs, mentions = _mentioned(document, params.position)
    if not (mentions and document.path):
        return None
    symbol, with_own = mentions[0].symbol, params.context.include_declaration
    places = references(specs, symbol, document.path)
    return [specs.location(p) for p in places if with_own or spot(p) != spot(symbol.place)]


@_answers(types.TEXT_DOCUMENT_PREPARE_RENAME)
async def _prepare_rename(
    document: Document, params: types.PrepareRenameParams
) -> types.Range | None:
    mentions = _mentioned(document, params.position)[1]
    return document.units.range_of(renamable(mentions).place) if mentions else None


@_answers(types.TEXT_DOCUMENT_RENAME)
async def _rename(document: Document, params: types.RenameParams) -> types.WorkspaceEdit | None:
    specs, mentions = _mentioned(document, params.position)
    if not (mentions and document.path):
        return None
    return renamed(specs, renamable(mentions).symbol, document.path, params.new_name)


@_answers(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=[".", '"']))
async def _completion(
    document: Document, params: types.CompletionParams
) -> list[types.CompletionItem] | None:
    return completions(server.specs(), document, params.position) if document.is_spec else None


@_answers(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions([types.CodeActionKind.QuickFix]))
async def _fixes(
    document: Document, params: types.CodeActionParams
) -> list[types.CodeAction] | None:
    if file := await server.data_publisher.file(document):
        return [*file.fixes(params.range, with_whole_file=len(document.text) <= LARGEST_LIVE)]
    return corrections(server.specs(), document, params.range) if document.is_spec else None


@_answers(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
async def _outline(
    document: Document, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | None:
    return outline(server.specs().parsed(document), document.units) if document.is_spec else None


@_answers(types.TEXT_DOCUMENT_FOLDING_RANGE)
async def _folds(
    document: Document, params: types.FoldingRangeParams
) -> list[types.FoldingRange] | None:
    if file := await server.data_publisher.file(document):
        return file.folds()
    return folds(server.specs().parsed(document)) if document.is_spec else None


@_answers(types.TEXT_DOCUMENT_FORMATTING)
async def _format(
    document: Document, params: types.DocumentFormattingParams
) -> list[types.TextEdit] | None:
    if not document.is_spec:
        return None
    try:
        text = format_spec(document.text.removeprefix("\ufeff"), str(document.path))
    except SpecError:
        return None  # its problems are shown already, and some editors format on every save
    return document.replaced_by(text)
