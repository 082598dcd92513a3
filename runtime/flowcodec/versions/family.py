"""What the generated module of a flow's versions does."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from ..codec import ReadOptions
from ..findings import FlowError, found
from ..findings.report import Collector, Report
from ..reading.jobs import File, RecordStream, Source
from .carrying import Carried
from .choosing import AnyCodec, Hearing
from .reopening import reopener
from .route import Route


class Family:
    """The versions of one flow, each with the class of its files."""

    def __init__(
        self, versions: Mapping[AnyCodec, type[File[Any, Any]]], *routes: Route[Any, Any]
    ) -> None:
        """The newest comes last. The `routes` lead to it, from each of the others."""
        self._files = versions
        self._onward = {route.source: route for route in routes}

    def identify(
        self, source: Source, options: ReadOptions
    ) -> tuple[AnyCodec, Source, ReadOptions]:
        """A file's codec, with what to give it. Raises FlowError unless just one version fits."""
        name = options.pop("name", None)
        if isinstance(source, str | os.PathLike):
            name = name or os.path.basename(source)
        elif not hasattr(source, "read"):
            given = type(source).__name__
            raise TypeError(f"the source must be a path or a binary stream, not {given}")
        opener = reopener(source)
        hearing = Hearing(list(self._files), opener, name, options)
        codecs, reason, _ = hearing.verdict()
        if len(codecs) != 1:
            message = f"the file's version cannot be told: {reason}"
            raise FlowError([found("unknown-version", message)])
        return codecs[0], opener(), hearing.options(codecs[0])

    def read(self, source: Source, options: ReadOptions) -> Any:
        codec, source, options = self.identify(source, options)
        return self._files[codec]._narrowed(codec.read(source, **options))

    def iter_records(self, source: Source, options: ReadOptions) -> RecordStream[Any, Any]:
        codec, source, options = self.identify(source, options)
        return codec.iter_records(source, **options)

    def check(self, source: Source, options: ReadOptions) -> Report:
        try:
            codec, source, options = self.identify(source, options)
        except FlowError as error:
            collector = Collector(1)
            collector.add(error.findings)
            return collector.report(0)
        return codec.check(source, **options)

    def read_newest(self, source: Source, options: ReadOptions) -> Any:
        codec, source, own = self.identify(source, options)
        routes = self._routes(codec)
        if not routes:
            return self._files[codec]._narrowed(codec.read(source, **own))
        file = Carried(routes, codec.lines(source, **own), options).file()
        return self._files[routes[-1].target]._narrowed(file)

    def iter_newest(self, source: Source, options: ReadOptions) -> RecordStream[Any, Any]:
        codec, source, own = self.identify(source, options)
        if routes := self._routes(codec):
            return Carried(routes, codec.lines(source, **own), options).stream()
        return codec.iter_records(source, **own)

    def _routes(self, codec: AnyCodec) -> Sequence[Route[Any, Any]]:
        route = self._onward.get(codec)
        return [route, *self._routes(route.target)] if route else []
