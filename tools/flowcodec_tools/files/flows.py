"""The codecs that a job on data files may use, and opening a file with the right one."""

import importlib
import io
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from flowcodec.toolkit import (
    HEAD,
    MAX_UNPACKED,
    Hearing,
    Opened,
    Options,
    Readable,
    ReadOptions,
    Replayed,
    Settings,
    Spool,
    Tuning,
    UnpackingError,
    Waiving,
    head_of,
    listed,
    perfect_fit,
    printable,
    suggestion,
    titles,
)

from ..console.terminal import complain, progress
from ..errors import CannotError
from .detection import AnyCodec, UnknownFlowError, detect
from .members import open_data
from .project import own_flows, refuse_lost
from .versions import chosen, warn_if_another

if TYPE_CHECKING:
    from flowcodec_gen.language.model import Flow


def bundled_codec(module: str) -> AnyCodec:
    codec: AnyCodec = importlib.import_module(f"gasflows.{module}").CODEC
    return codec


def _loaded(specs: Sequence[str]) -> "list[Flow]":
    """With the earlier versions that their upgrade files name."""
    from flowcodec_gen.versions.upgrades import with_earlier  # slow to import

    from .spec_warnings import load_aloud

    if not (flows := load_aloud(specs)):
        raise CannotError(f"there is no flow in {listed(specs)}")
    return with_earlier(flows)


def _compiled(flow: "Flow") -> AnyCodec:
    from flowcodec_gen import compile_flow  # slow to import, and often there is no flow

    codec: AnyCodec = compile_flow(flow).CODEC
    return codec


def _codecs_of(flows: "Sequence[Flow]") -> dict[str, Callable[[], AnyCodec]]:
    """By their modules; or where two share one, by their files."""
    modules = Counter(flow.module.lower() for flow in flows)
    return {
        flow.module.lower() if modules[flow.module.lower()] == 1 else flow.place.file: cache(
            partial(_compiled, flow)
        )
        for flow in flows
    }


class _Watched(Replayed):
    """It tells how far it has been read."""

    def __init__(self, head: bytes, file: Opened, advance: Callable[[int], None]) -> None:
        super().__init__(head, file.stream, file.member)
        self._advance, self._done = advance, 0

    def read(self, size: int, /) -> bytes:
        data = super().read(size)
        self._done += len(data)
        self._advance(self._done)
        return data


@dataclass(frozen=True)
class DataFile:
    """An open file: `codec.scan(stream, **options)` and the like will read it, once."""

    path: str
    codec: AnyCodec
    stream: Readable
    options: ReadOptions
    head: bytes
    has_rivals: bool = False
    """Whether its version was chosen from several."""

    def head_alone(self) -> io.BytesIO:
        return io.BytesIO(self.head)


class Flows:
    """What `--flow`, `--spec`, `--as-of`, `--param` and `--dates` say."""

    def __init__(
        self,
        flow: str | None = None,
        specs: Sequence[str] = (),
        options: Options | None = None,
        also: Sequence[AnyCodec] = (),
        in_project: bool = False,
        codecs: Mapping[str, Callable[[], AnyCodec]] | None = None,
        folder: Path | None = None,
    ) -> None:
        """`also` are codecs that the job writes with, whose parameters may be given too.

        A command is `in_project`: without `specs`, it knows those of [tool.flowcodec] too.
        That is sought from `folder`, or else from the working one.
        """
        self._options = options or {}
        self.max_unpacked = self._options.get("max_unpacked") or MAX_UNPACKED
        own, lost = own_flows(folder) if in_project and not specs else ([], [])
        self.of_the_project, self.has_lost_some = own, bool(lost)
        self._distinct = not (specs or codecs)
        self._codecs = dict(codecs or (_codecs_of(_loaded(specs)) if specs else self._bundled()))
        self._replacing = {f.module: f.place.file for f in own if f.module.lower() in self._codecs}
        # The lost come last, so that they stop only a file that fits no bundled flow perfectly.
        added = _codecs_of(own)
        self._own = set(added)
        self._added = {module: added[module] for module in added.keys() - self._codecs.keys()}
        self._codecs |= added | dict.fromkeys(lost, refuse_lost)
        self.kin: list[AnyCodec] = []
        """Codecs that are not for the files. A file that one of them claims gets a warning."""
        self.warns = True
        if flow is not None:
            self.kin += self.every() if self._has_versions else []
            self._codecs = {key: partial(_same, codec) for key, codec in self._called(flow).items()}
            self._added = {}
        try:
            Tuning.from_environment()
        except ValueError as error:
            raise CannotError(str(error)) from None
        self._check_parameters(also)

    @classmethod
    def of(
        cls,
        flows: "Sequence[Flow]",
        options: Options,
        compiled: Mapping[str, AnyCodec] | None = None,
        also: Sequence[AnyCodec] = (),
    ) -> "Flows":
        """For flows that are loaded already; some of which may be `compiled`, by their modules."""
        made = {module.lower(): partial(_same, codec) for module, codec in (compiled or {}).items()}
        return cls(options=options, also=also, codecs=_codecs_of(flows) | made)

    @property
    def _has_versions(self) -> bool:
        """Whether two of the codecs may be of one flow, as no two bundled ones are."""
        return bool(self._added) or not self._distinct

    @staticmethod
    def _bundled() -> dict[str, Callable[[], AnyCodec]]:
        import gasflows  # not at the top: `make regen` runs while it is absent

        return {module: partial(bundled_codec, module) for module in gasflows.__all__}

    def named(self, name: str) -> AnyCodec:
        """The codec of a module's name, or of a spec file."""
        codec, *others = (found := self._called(name)).values()
        if others:
            raise CannotError(
                f"{name} may be {titles([codec, *others], 'or')}; name {listed(found)}"
            )
        return codec

    def _called(self, name: str) -> dict[str, AnyCodec]:
        """Several, where it is what the versions of a flow have in common."""
        if key := next((key for key in (name, name.lower()) if key in self._codecs), None):
            return {key: self._announced(self._codecs[key]())}
        if name.endswith(".flow"):
            return {name: _compiled(_loaded([name])[0])}
        sound = {key: make for key, make in self._codecs.items() if make is not refuse_lost}
        every = {key: make() for key, make in sound.items()}
        if found := {
            k: c
            for k, c in every.items()
            if name.lower() in (c.schema.module.lower(), c.schema.name.lower())
        }:
            return found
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
    def open(
        self,
        path: str,
        show_progress: bool = True,
        tell_version: bool = True,
        unsaved: bytes | None = None,
    ) -> Iterator[DataFile]:
        """Open a path, or `-`. Raises OSError, or UnknownFlowError.

        Where it had several versions to choose from, it says which, unless the job will.
        """
        with ExitStack() as stack:
            try:
                file = stack.enter_context(open_data(path, self.max_unpacked, unsaved))
                head, name = head_of(file.stream, HEAD), file.name
                likeliest = [only] if (only := self._only()) else self._detected(head, name)
                codec, *others = versions = self._versions(likeliest[0])
                # What is packed, or comes from a pipe, is copied if it must be read again.
                is_once = others and (file.is_packed or name is None or unsaved is not None)
                spool = Spool(Replayed(head, file.stream)) if is_once else None
            except UnpackingError as error:
                raise UnknownFlowError(error.findings[0].message, error.findings[0].code) from None
            if others:
                opener = (lambda: Replayed(b"", spool.rewound())) if spool else lambda: path
                codec, reason = self._chosen(
                    Hearing(versions, opener, name, self._options), likeliest
                )
                if spool:
                    file = file._replace(stream=spool.rewound())
                    head = head_of(file.stream, HEAD)
                if tell_version:
                    complain(printable(f"Note: {path} is read as {codec.schema.title}: {reason}."))
            elif self.warns:
                warn_if_another(codec, self.kin, partial(io.BytesIO, head), path, self._options)
            self._check_waivers(self._announced(codec))
            advance = (
                stack.enter_context(progress(name or path, file.size)) if show_progress else _ignore
            )
            options: ReadOptions = {**self.options(codec), "name": name}
            yield DataFile(path, codec, _Watched(head, file, advance), options, head, bool(others))

    def _versions(self, codec: AnyCodec) -> list[AnyCodec]:
        kin = self.every() if self._has_versions else [codec]
        return [each for each in kin if each.schema.name == codec.schema.name]

    def _chosen(self, hearing: Hearing, likeliest: Sequence[AnyCodec]) -> tuple[AnyCodec, str]:
        keys = {make(): key for key, make in self._codecs.items() if make is not refuse_lost}
        bundled = [codec for codec, key in keys.items() if self._added and key not in self._own]
        return chosen(hearing, likeliest, keys, bundled)

    def _detected(self, head: bytes, name: str | None) -> list[AnyCodec]:
        """A bundled flow that fits perfectly is taken in a project too, though not in silence."""
        others = {
            module: make for module, make in self._codecs.items() if module not in self._added
        }
        if self._added and (codec := perfect_fit(others, head)):
            if (own := perfect_fit(self._added, head)) and own.schema.name != codec.schema.name:
                read, rival = codec.schema.module, own.schema.module
                complain(
                    f"Note: read as {read}; it fits the project's {rival} too, by --flow {rival}."
                )
            return [codec]
        return detect(self._codecs, head, name, self._distinct and not self._added)

    def _announced(self, codec: AnyCodec) -> AnyCodec:
        """A redefined flow may keep its name and version, so nothing else would tell."""
        module = codec.schema.module
        if file := self._replacing.pop(module, None):
            complain(f"Note: {module} is the project's {file}, in place of the bundled flow.")
        return codec

    def _only(self) -> AnyCodec | None:
        return next(iter(self._codecs.values()))() if len(self._codecs) == 1 else None

    def _check_waivers(self, codec: AnyCodec) -> None:
        try:
            Waiving(codec.schema, self._options.get("waivers") or ())
        except ValueError as error:
            raise CannotError(str(error)) from None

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


def _same(codec: AnyCodec) -> AnyCodec:
    return codec


def _ignore(done: int) -> None:
    """Progress that is not shown."""
