"""The codecs that a job on data files may use, and opening a file with the right one."""

import importlib
import os
import stat
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, BinaryIO

from flowcodec.toolkit import Options, ReadOptions, Settings, Tuning, listed, suggestion

from ..console.terminal import complain, progress
from ..errors import CannotError
from .detection import AnyCodec, detect, perfect_fit
from .project import own_flows, refuse_lost

if TYPE_CHECKING:
    from flowcodec_gen.language.model import Flow

STANDARD_INPUT = "-"
_HEAD = 1 << 16


def bundled_codec(module: str) -> AnyCodec:
    codec: AnyCodec = importlib.import_module(f"gasflows.{module}").CODEC
    return codec


def _compiled(specs: Sequence[str]) -> dict[str, Callable[[], AnyCodec]]:
    from .spec_warnings import load_aloud  # slow to import

    if not (flows := load_aloud(specs)):
        raise CannotError(f"there is no flow in {listed(specs)}")
    return _codecs_of(flows)


def _codecs_of(flows: "Sequence[Flow]") -> dict[str, Callable[[], AnyCodec]]:
    codecs: dict[str, Callable[[], AnyCodec]] = {}
    for flow in flows:
        from flowcodec_gen import compile_flow  # slow to import, and often there is no flow

        module = flow.module.lower()
        key = flow.place.file.lower() if module in codecs else module
        codecs[key] = partial(getattr, compile_flow(flow), "CODEC")
    return codecs


class _Replayed:
    """A stream whose head has been taken for detection, whole again."""

    def __init__(self, head: bytes, rest: BinaryIO, advance: Callable[[int], None]) -> None:
        self._head = head
        self._rest = rest
        self._advance = advance
        self._done = 0

    def read(self, size: int, /) -> bytes:
        data, self._head = self._head[:size], self._head[size:]
        data = data or self._rest.read(size)
        self._done += len(data)
        self._advance(self._done)
        return data


@dataclass(frozen=True)
class DataFile:
    """An open file: `codec.scan(stream, **options)` and the like will read it, once."""

    path: str
    codec: AnyCodec
    stream: _Replayed
    options: ReadOptions
    head: bytes


class Flows:
    """What `--flow`, `--spec`, `--as-of`, `--param` and `--dates` say."""

    def __init__(
        self,
        flow: str | None = None,
        specs: Sequence[str] = (),
        options: Options | None = None,
        also: Sequence[AnyCodec] = (),
        in_project: bool = False,
    ) -> None:
        """`also` are codecs that the job writes with, whose parameters may be given too.

        A command is `in_project`: without `specs`, it knows those of [tool.flowcodec] too.
        """
        self._options = options or {}
        own, lost = own_flows() if in_project and not specs else ([], [])
        self._distinct = not specs
        self._codecs = _compiled(specs) if specs else self._bundled()
        self._replacing = {f.module: f.place.file for f in own if f.module.lower() in self._codecs}
        # The lost come last, so that they stop only a file that fits no bundled flow perfectly.
        added = _codecs_of(own)
        self._added = {module: added[module] for module in added.keys() - self._codecs.keys()}
        self._codecs |= added | dict.fromkeys(lost, refuse_lost)
        if flow is not None:
            chosen = self.named(flow)
            self._codecs = {chosen.schema.module.lower(): lambda: chosen}
        try:
            Tuning.from_environment()
        except ValueError as error:
            raise CannotError(str(error)) from None
        self._check_parameters(also)

    @staticmethod
    def _bundled() -> dict[str, Callable[[], AnyCodec]]:
        import gasflows  # not at the top: `make regen` runs while it is absent

        return {module: partial(bundled_codec, module) for module in gasflows.__all__}

    def named(self, name: str) -> AnyCodec:
        """The codec of a module's name, or of a spec file."""
        if name.lower() in self._codecs:
            return self._announced(self._codecs[name.lower()]())
        if name.endswith(".flow"):
            return next(iter(_compiled([name]).values()))()
        hint = suggestion(name, self._codecs) or f"; there are {listed(self._codecs, 'and')}"
        raise CannotError(f"there is no flow {name}{hint}")

    def every(self) -> list[AnyCodec]:
        return [make() for make in self._codecs.values() if make is not refuse_lost]

    def options(self, codec: AnyCodec) -> Options:
        """The options for one codec, which takes only the parameters that it has."""
        own = {parameter.name.lower() for parameter in codec.schema.parameters}
        given = self._options.get("params") or {}
        return {**self._options, "params": {k: v for k, v in given.items() if k.lower() in own}}

    @contextmanager
    def open(self, path: str, show_progress: bool = True) -> Iterator[DataFile]:
        """Open a path, or `-`. Raises OSError, or UnknownFlowError."""
        with ExitStack() as stack:
            name, size = None, None
            if path == STANDARD_INPUT:
                stream: BinaryIO = sys.stdin.buffer
            else:
                stream = stack.enter_context(open(path, "rb"))
                status = os.fstat(stream.fileno())
                if stat.S_ISREG(status.st_mode):
                    name, size = os.path.basename(path), status.st_size
            head = stream.read(_HEAD)
            codec = self._only() or self._detected(head, name)
            self._announced(codec)
            advance = (
                stack.enter_context(progress(name or path, size)) if show_progress else _ignore
            )
            options: ReadOptions = {**self.options(codec), "name": name}
            yield DataFile(path, codec, _Replayed(head, stream, advance), options, head)

    def _detected(self, head: bytes, name: str | None) -> AnyCodec:
        """A bundled flow that fits perfectly is taken in a project too, though not in silence."""
        others = {
            module: make for module, make in self._codecs.items() if module not in self._added
        }
        if self._added and (codec := perfect_fit(others, head)):
            if own := perfect_fit(self._added, head):
                read, rival = codec.schema.module, own.schema.module
                complain(
                    f"Note: read as {read}; it fits the project's {rival} too, by --flow {rival}."
                )
            return codec
        return detect(self._codecs, head, name, self._distinct and not self._added)

    def _announced(self, codec: AnyCodec) -> AnyCodec:
        """A redefined flow may keep its name and version, so nothing else would tell."""
        module = codec.schema.module
        if file := self._replacing.pop(module, None):
            complain(f"Note: {module} is the project's {file}, in place of the bundled flow.")
        return codec

    def _only(self) -> AnyCodec | None:
        return next(iter(self._codecs.values()))() if len(self._codecs) == 1 else None

    def _check_parameters(self, also: Sequence[AnyCodec]) -> None:
        given: Mapping[str, object] = self._options.get("params") or {}
        codecs = [*self.every(), *also] if given else []
        known = {p.name.lower(): p.name for codec in codecs for p in codec.schema.parameters}
        for name in given:
            if name.lower() not in known:
                raise CannotError(f"there is no parameter {name}{suggestion(name, known.values())}")
        for codec in codecs:
            try:
                Settings(codec.schema, self.options(codec))
            except ValueError as error:
                raise CannotError(str(error)) from None


def _ignore(done: int) -> None:
    """Progress that is not shown."""
