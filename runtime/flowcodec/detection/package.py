"""What the generated `any_flow` does."""

import importlib
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

from ..codec import ReadOptions
from ..findings import FlowError, found
from ..findings.finding import with_facts
from ..findings.report import Report, report_of
from ..reading.archives import Archive
from ..reading.sources import Source, opened
from ..reading.streams import ZIPS, Opened, Replayed, head_of
from ..records.options import MAX_UNPACKED
from ..versions.choosing import Hearing
from ..versions.reopening import Spool
from .shapes import HEAD, AnyCodec, UndetectedError, detect, perfect_fit, squeezed


class Package:
    def __init__(self, name: str | None, flows: Mapping[str, tuple[str, ...]]) -> None:
        """For each module: its flow's name, then words that a well-formed file has near its top."""
        self._name, self._flows = name, flows

    def _codec(self, module: str) -> AnyCodec:
        codec: AnyCodec = importlib.import_module(f".{module}", self._name).CODEC
        return codec

    def _versions(self, head: bytes, name: str | None) -> list[AnyCodec]:
        text, flows = squeezed(head.decode("latin-1")), self._flows
        every = {module: partial(self._codec, module) for module in flows}
        likely = {
            m: every[m]
            for m, (_, *words) in flows.items()
            if words and all(re.search(word, text) for word in words)
        }
        unknown = {m: every[m] for m, (_, *words) in flows.items() if not words}
        try:
            codecs = likely | unknown if perfect_fit(likely, head) else every
            flow = detect(codecs, head, name, distinct=False)[0].schema.name
        except UndetectedError as error:
            raise FlowError([found("unknown-flow", str(error))]) from None
        return [self._codec(module) for module, (own, *_) in flows.items() if own == flow]

    def _identified(
        self, file: Opened, options: ReadOptions
    ) -> tuple[AnyCodec, Source, ReadOptions]:
        name, head = options.get("name") or file.name, head_of(file.stream, HEAD)
        stream: Source = Replayed(head, file.stream, file.member)
        codec, *others = codecs = self._versions(head, name)
        plain: Any = {key: value for key, value in options.items() if key != "name"}
        if others:
            spool = Spool(Replayed(head, file.stream))
            hearing = Hearing(codecs, lambda: Replayed(b"", spool.rewound()), name, plain)
            codec, stream = hearing.only(), Replayed(b"", spool.rewound(), file.member)
        # One set of options serves every flow, so a parameter that this one lacks is no fault.
        own = {parameter.name.lower() for parameter in codec.schema.parameters}
        params = {k: v for k, v in (options.get("params") or {}).items() if k.lower() in own}
        return codec, stream, {**options, "name": name, "params": params}

    @contextmanager
    def _open(
        self, source: Source, options: ReadOptions
    ) -> Iterator[tuple[AnyCodec, Source, ReadOptions]]:
        with opened(source, options.get("max_unpacked") or MAX_UNPACKED) as file:
            yield self._identified(file, options)

    def identify(self, source: Source, options: ReadOptions) -> Any:
        with self._open(source, options) as (codec, _, _):
            return codec.schema.module

    def read(self, source: Source, options: ReadOptions) -> Any:
        with self._open(source, options) as found_:
            return self._read(*found_)

    def _read(self, codec: AnyCodec, stream: Source, options: ReadOptions) -> Any:
        return importlib.import_module(f".{codec.schema.module}", self._name).read(
            stream, **options
        )

    def check(self, source: Source, options: ReadOptions) -> Report:
        try:
            with self._open(source, options) as (codec, stream, own):
                return codec.check(stream, **own)
        except FlowError as error:
            return report_of(error)

    def read_each(
        self, path: str | os.PathLike[str], options: ReadOptions
    ) -> Iterator[tuple[str, Any]]:
        with open(path, "rb") as packed:
            is_zip = packed.read(len(ZIPS[0])) in ZIPS
            archive = (
                Archive(packed, options.get("max_unpacked") or MAX_UNPACKED) if is_zip else None
            )
            if archive is None or archive.is_a_document or not archive.members:
                yield os.path.basename(path), self.read(path, options)
                return
            for member in archive.members:
                with archive.opened(member) as file:
                    try:
                        yield member, self._read(*self._identified(file, options))
                    except FlowError as error:
                        for finding in error.findings:
                            with_facts(finding, member=member)
                        raise
