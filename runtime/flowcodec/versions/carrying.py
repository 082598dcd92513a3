"""What a generated upgrade offers a program: one record, a stream, or a whole file."""

from collections.abc import Generator, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from ..findings import Finding, FlowError
from ..findings.wording import listed
from ..reading import jobs as reading
from ..reading.jobs import File, Input, RecordStream
from ..reading.line import Line
from ..records.options import Options, Settings
from ..records.record import Record
from ..schema import RecordType, Schema
from .faults import Faults
from .passage import Passage
from .route import Route, path_of
from .step import Step

H = TypeVar("H", bound=Record | None)
R = TypeVar("R", bound=Record)


def own_options(schema: Schema, options: Options, kin: Iterable[Schema]) -> Options:
    """Less any parameters that only its `kin` have."""
    theirs = {p.name.lower() for other in kin for p in other.parameters}
    theirs -= {p.name.lower() for p in schema.parameters}
    given = options.get("params") or {}
    return {**options, "params": {k: v for k, v in given.items() if k.lower() not in theirs}}


def carry_record(
    route: Route[Any, Any], record: Record, related: Iterable[Record] | None, options: Options
) -> Any:
    """Its counterpart, checked as far as a record alone can be. Raises FlowError."""
    source, target = route.source.schema, route.target.schema
    name = _type_of(record, source.records.values(), source).name
    options = own_options(target, options, [source])
    settings = Settings(target, options)
    faults, others = Faults(settings.max_findings), None if related is None else list(related)
    legs = (leg for leg in route.legs if leg.is_counterpart and leg.make)
    leg = next((leg for leg in legs if path_of(leg.source)[-1] == name), None)
    if leg is None or leg.make is None:
        raise TypeError(f"{source.module}.{name} has no counterpart in {target.title}")

    def near(classes: tuple[type, ...]) -> list[Record]:
        if others is None:
            raise TypeError(f"{name} needs its {classes[0].__name__} too: give related=[...]")
        return [each for each in others if isinstance(each, classes)]

    step = Step(source, settings, faults)
    step.making, step.near = path_of(leg.target)[-1], near
    step.is_secretive = step.making in route.secretive
    made = step.take(leg.make, record)
    if faults.errors or made is None:
        raise faults.error()
    return _settled(made, options, step.is_secretive)


def _settled(record: Record, options: Options, is_secretive: bool) -> Record:
    """With what it alone can tell of its derived fields."""
    decoder, own = record._decoder(options), record._type
    try:
        return record._sound(decoder.judge_draft(record._draft(), None), decoder, own.formulas)
    except FlowError as error:
        for finding in error.findings if is_secretive else ():
            finding.message, finding.value = finding.summary, None
        raise


def _type_of(record: object, types: Iterable[RecordType], schema: Schema) -> RecordType:
    types = list(types)
    if own := next((each for each in types if isinstance(record, each.cls)), None):
        return own
    wanted = listed(f"{schema.module}.{each.name}" for each in types)
    given = type(record)
    module = f"{record._schema.module}." if isinstance(record, Record) else ""
    raise TypeError(f"this must be {wanted}, not {module}{given.__name__}")


def lines_of(
    route: Route[Any, Any], header: Record | None, records: Iterable[Record], trailer: Record | None
) -> Iterator[Line]:
    """Records that a program gives, numbered as a file would have them."""
    schema, number = route.source.schema, 0
    stream = records if isinstance(records, RecordStream) else None
    if schema.header:
        number += 1
        yield Line(number, _type_of(header, [schema.header], schema).name, (), header, [])
    for record in records:
        number = stream.line if stream else number + 1
        yield Line(number, _type_of(record, schema.details, schema).name, (), record, [])
    last = trailer or (stream.trailer if stream else None)
    if last is None and route.needs_trailer:
        raise TypeError(f"some values come from the trailer: give trailer={schema.module}.Trailer")
    if schema.trailer:
        last = last or schema.trailer.cls()
        yield Line(number + 1, _type_of(last, [schema.trailer], schema).name, (), last, [])


class _Piped:
    """What a writer gives, as a stream to read."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._rest = chunks, b""

    def read(self, size: int, /) -> bytes:
        self._rest = self._rest or next(self._chunks, b"")
        data, self._rest = self._rest[:size], self._rest[size:]
        return data


class Carried:
    """A file along some routes. It is written in each version and read again, as by `migrate`.

    So it has been checked whole, and its counts and totals are right.
    """

    def __init__(
        self, routes: Sequence[Route[Any, Any]], lines: Iterable[Line], options: Options
    ) -> None:
        kin = [codec.schema for route in routes for codec in (route.source, route.target)]
        self._passages = []
        for route in routes:
            codec = route.target
            settings = Settings(codec.schema, own_options(codec.schema, options, kin))
            self._passages.append(Passage(route, settings))
            piped = _Piped(self._passages[-1].chunks(lines))
            self.input = Input(codec.schema, piped, None, settings, codec._tuned())
            lines = reading.scan(self.input, skipping=True)

    def findings(self) -> list[Finding]:
        each = (finding for passage in self._passages for finding in passage.findings())
        return list(dict.fromkeys(each))

    def file(self) -> File[Any, Any]:
        file = reading.read(self.input)
        file.findings = self.findings()
        return file

    def stream(self) -> RecordStream[Any, Any]:
        return _CarriedStream(self)


class _CarriedStream(RecordStream[H, R]):
    def __init__(self, carried: Carried) -> None:
        self._carried = carried
        super().__init__(carried.input, None)

    @property
    def findings(self) -> list[Finding]:
        return self._carried.findings()

    def _read(self, file: Input) -> Generator[Record | None, None, None]:
        try:
            yield from super()._read(file)
        except FlowError as error:
            self._failure = error
            raise


def carry_stream(
    route: Route[H, R],
    header: Record | None,
    records: Iterable[Record],
    trailer: Record | None,
    options: Options,
) -> RecordStream[H, R]:
    return Carried([route], lines_of(route, header, records, trailer), options).stream()


def carry_file(route: Route[H, R], file: File[Any, Any], options: Options) -> File[H, R]:
    lines = lines_of(route, file.header, file.records, file.trailer)
    return Carried([route], lines, options).file()
