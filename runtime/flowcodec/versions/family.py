"""What the generated module of a flow's versions does."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..codec import ReadOptions
from ..findings import FlowError
from ..findings.report import Report, report_of
from ..reading.jobs import File, RecordStream, Source
from ..reading.sources import opened
from ..records.options import MAX_UNPACKED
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
        name, opener = options.pop("name", None), reopener(source)
        with opened(opener(), options.get("max_unpacked") or MAX_UNPACKED) as file:
            name = name or file.name
        hearing = Hearing(list(self._files), opener, name, options)
        codec = hearing.only()
        return codec, opener(), hearing.options(codec)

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
            return report_of(error)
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
