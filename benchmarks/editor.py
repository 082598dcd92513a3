"""How soon the language server's problems arrive after an edit of the 134-column portfolio spec."""

import asyncio
import math
import os
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path

from lsprotocol import types
from pygls.lsp.client import LanguageClient

from flowcodec_gen.language.bundled import SPECS

from .harness import Bench

_EDITS_IN_A_ROUND = 10
_PAUSE = 0.15
"""Seconds between an answer and the next edit, as in steady typing."""
_LINES = {
    "A sound field": "    NOTE_{} O T 40\n",
    "An unknown code list": "    NOTE_{} O T 2 in MeterPointStatsu\n",
    "A half-typed line": "    NOTE_{} O\n",
}
_BEFORE = "    SURNAME "


def _committed(folder: Path) -> Path:
    """So that the server also has a last commit to compare it with."""
    shutil.copytree(SPECS, folder)
    who = ["-c", "user.name=Benchmark", "-c", "user.email=benchmark@example.invalid"]
    for command in (["init"], ["add", "."], [*who, "commit", "-m", "Specs"]):
        subprocess.run(["git", *command], cwd=folder, check=True, capture_output=True)
    return folder / "portfolio.flow"


def _cpu(client: LanguageClient) -> float:
    """Milliseconds that the server's main thread has run, which a busy machine changes less."""
    facts = Path(f"/proc/{client._server.pid}/schedstat")
    return int(facts.read_text().split()[0]) / 1e6 if facts.exists() else math.nan


async def _type(spec: Path, edits: int) -> None:
    client, uri, text = LanguageClient("benchmark", "1"), spec.as_uri(), spec.read_text("utf-8")
    arrivals: asyncio.Queue[types.PublishDiagnosticsParams] = asyncio.Queue()

    @client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    def arrived(params: types.PublishDiagnosticsParams) -> None:
        arrivals.put_nowait(params)

    async def problems(version: int) -> int:
        while (told := await arrivals.get()).version != version:
            pass
        return len(told.diagnostics)

    env = os.environ | {"FLOWCODEC_CACHE": str(spec.parent / ".cache")}
    await client.start_io(sys.executable, "-m", "flowcodec_tools", "lsp", env=env)
    start = types.InitializeParams(types.ClientCapabilities(), root_uri=spec.parent.as_uri())
    await client.initialize_async(start)
    item = types.TextDocumentItem(uri, "flowcodec", version := 0, text)
    client.text_document_did_open(types.DidOpenTextDocumentParams(item))
    await problems(version)
    print("\n| The edit leaves | Problems | Median ms | Fastest | Slowest | Median CPU ms |")
    print("|---|--:|--:|--:|--:|--:|")
    for title, line in _LINES.items():
        times, work = [], []
        for _ in range(edits):
            await asyncio.sleep(_PAUSE)
            version += 1  # in the text too, so that the server has never seen it
            edited = text.replace(_BEFORE, line.format(version) + _BEFORE, 1)
            document = types.VersionedTextDocumentIdentifier(version, uri)
            change = types.TextDocumentContentChangeWholeDocument(edited)
            used, began = _cpu(client), time.perf_counter()
            client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
            count = await problems(version)
            times.append(1000 * (time.perf_counter() - began))
            work.append(_cpu(client) - used)
        figures = (f"{each(times):.0f}" for each in (statistics.median, min, max))
        print(f"| {title} | {count} | {' | '.join(figures)} | {statistics.median(work):.0f} |")
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()


def run(bench: Bench) -> None:
    asyncio.run(_type(_committed(bench.folder / "editor"), bench.rounds * _EDITS_IN_A_ROUND))
