"""An editor for tests: pytest-lsp's client for `flowcodec lsp`, with no `await` to write."""

import asyncio
import re
import sys

import pytest_lsp
from lsprotocol import types
from pygls.uris import from_fs_path

_PATIENCE = 60
"""Seconds. It only keeps a test that has failed from hanging."""


def _units(text):
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


class Editor:
    def __init__(self, folder, capabilities=None):
        self.texts, self.sent, self._versions = {}, [], {}
        self._runner = asyncio.Runner()
        self._runner.run(self._start(folder, capabilities or types.ClientCapabilities()))

    async def _start(self, folder, capabilities):
        self.client = client = pytest_lsp.make_test_lsp_client()
        handle = client.protocol.handle_message
        client.protocol.handle_message = lambda each: (self.sent.append(each), handle(each))
        await client.start_io(sys.executable, "-m", "flowcodec_tools", "lsp", "--stdio")
        folders = [types.WorkspaceFolder(uri(folder), "project")]
        await client.initialize_session(
            types.InitializeParams(capabilities, workspace_folders=folders)
        )

    def stop(self):
        self._runner.run(self.client.shutdown_session())
        self._runner.run(self.client.stop())
        self._runner.close()
        assert self.client._server.returncode == 0

    def tell(self, method, params):
        async def notify():
            self.client.protocol.notify(method, params)

        self._runner.run(notify())

    def send_raw(self, body):
        self.client.protocol.writer.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())

    def until(self, condition):
        async def wait():
            while not (outcome := condition()):
                await asyncio.sleep(0.002)
            return outcome

        return self._runner.run(asyncio.wait_for(wait(), _PATIENCE))

    def open(self, path, text=None, language="plaintext"):
        self.texts[path] = path.read_bytes().decode() if text is None else text
        self._versions[path] = 1
        item = types.TextDocumentItem(uri(path), language, 1, self.texts[path])
        self.tell(types.TEXT_DOCUMENT_DID_OPEN, types.DidOpenTextDocumentParams(item))
        return path

    def close(self, path):
        del self.texts[path]
        self.tell(types.TEXT_DOCUMENT_DID_CLOSE, types.DidCloseTextDocumentParams(_named(path)))

    def save(self, path):
        path.write_bytes(self.texts[path].encode())
        self.tell(types.TEXT_DOCUMENT_DID_SAVE, types.DidSaveTextDocumentParams(_named(path)))

    def type(self, path, old, new):
        """In place of the first `old`."""
        where = types.Range(self.position(path, f"‸{old}"), self.position(path, f"{old}‸"))
        self.texts[path] = self.texts[path].replace(old, new, 1)
        self._versions[path] += 1
        document = types.VersionedTextDocumentIdentifier(self._versions[path], uri(path))
        change = types.TextDocumentContentChangePartial(where, new)
        params = types.DidChangeTextDocumentParams(document, [change])
        self.tell(types.TEXT_DOCUMENT_DID_CHANGE, params)

    def position(self, path, marked):
        """Of the caret in the first place that has the text around it."""
        text = self.texts[path]
        offset = text.index(marked.replace("‸", "")) + marked.index("‸")
        lines = re.split(r"\r\n?|\n", text[:offset])
        return types.Position(len(lines) - 1, _units(lines[-1]))

    def _offset(self, path, position):
        text = self._text(path)
        start = [0, *(end.end() for end in re.finditer(r"\r\n?|\n", text))][position.line]
        before = text[start:].encode("utf-16-le")[: 2 * position.character]
        return start + len(before.decode("utf-16-le"))

    def _text(self, path):
        return self.texts[path] if path in self.texts else path.read_bytes().decode()

    def within(self, path, where):
        return self._text(path)[self._offset(path, where.start) : self._offset(path, where.end)]

    def edited(self, path, edits):
        text = self._text(path)
        for edit in sorted(edits, key=lambda edit: edit.range.start, reverse=True):
            start, end = (self._offset(path, at) for at in (edit.range.start, edit.range.end))
            text = text[:start] + edit.new_text + text[end:]
        return text

    def diagnostics(self, path):
        """The latest, once there are some for the text as it now is."""
        wanted = uri(path), self._versions[path]

        def latest():
            told = (getattr(message, "params", None) for message in reversed(self.sent))
            own = (p for p in told if isinstance(p, types.PublishDiagnosticsParams))
            return next((p for p in own if (p.uri, p.version) == wanted), None)

        return list(self.until(latest).diagnostics)

    def shown(self, path):
        """As they stand, for a file that need not be open."""
        return list(self.client.diagnostics.get(uri(path), ()))

    def marked(self, path):
        return [self.within(path, each.range) for each in self.diagnostics(path)]

    def ask(self, method, path, marked=None, **more):
        if marked:
            more["position"] = self.position(path, marked)
        method = f"textDocument/{method}"
        params = types.METHOD_TO_TYPES[method][2](text_document=_named(path), **more)

        async def request():
            answer = self.client.protocol.send_request_async(method, params)
            return await asyncio.wait_for(answer, _PATIENCE)

        return self._runner.run(request())

    def hover(self, path, marked):
        answer = self.ask("hover", path, marked)
        return answer and answer.contents.value.replace("\\", "")

    def fixes(self, path, marked):
        """Each one's title, with the text that it would leave."""
        at, context = self.position(path, marked), types.CodeActionContext([])
        actions = self.ask("codeAction", path, range=types.Range(at, at), context=context)
        return {a.title: self.edited(path, a.edit.changes[uri(path)]) for a in actions or ()}


def uri(path):
    return from_fs_path(str(path))


def _named(path):
    return types.TextDocumentIdentifier(uri(path))
