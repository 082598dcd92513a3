"""The detail lines of an SMU or SMR, sound or not, apart from its header and trailer."""

from collections.abc import Iterable, Iterator

from flowcodec import Finding, Line, Schema, Severity
from flowcodec.toolkit import MAX_FINDINGS, Collector, Options, Run

from ..errors import CannotError
from ..files.sound_values import SoundValues


class Body:
    """Yields a line for each record that the trailer counts."""

    def __init__(self, schema: Schema, events: Iterable[Line | Run], options: Options) -> None:
        if not (schema.header and schema.trailer and all(k.field("MPRN") for k in schema.details)):
            raise CannotError(f"{schema.name} needs a header, a trailer and MPRN in each record")
        self._header_name, self._trailer_name = schema.header.name, schema.trailer.name
        self._events = iter(events)
        self.sound_values = SoundValues(schema, options)
        self.faults = Collector(MAX_FINDINGS)
        """Errors in the header, the trailer or the file as a whole."""
        self.header: Line | None = None
        self._held: list[Line | Run] = []
        self._read_header()

    def __iter__(self) -> Iterator[Line]:
        for events in (self._held, self._events):
            for event in events:
                if isinstance(event, Run):
                    for number, record in enumerate(event.records(), event.start):
                        yield Line(number, record._type.name, (), record, [], lined_up=True)
                elif self._is_detail(event):
                    yield event

    def mprn(self, line: Line) -> int | None:
        """None if it cannot be read."""
        mprn = self.sound_values.in_place_of(line, "MPRN")
        if not isinstance(mprn, int):
            return None
        if not line.lined_up and len(line.fields[1]) <= 3 and _is_thousands(line.fields[2:3]):
            return None  # only the start of 1,045,820,366
        return mprn

    def _read_header(self) -> None:
        for event in self._events:
            if isinstance(event, Run) or event.kind not in (None, self._header_name):
                self._held.append(event)
                return
            # What cannot be recognised up here is most likely the header, damaged.
            self.faults.add(_errors(event))
            if event.kind is not None:
                self.header = event
                return

    def _is_detail(self, line: Line) -> bool:
        """Also notes the line's errors that are not a record's own."""
        errors = _errors(line)
        if line.kind in (self._header_name, self._trailer_name):
            self.faults.add(errors)
            return False
        self.faults.add(error for error in errors if not line.owns(error))
        if any(error.code == "after-trailer" for error in errors):
            return False
        return line.kind is not None or any(map(line.owns, errors))


def _errors(line: Line) -> list[Finding]:
    return [finding for finding in line.findings if finding.severity is Severity.ERROR]


def _is_thousands(texts: Iterable[str]) -> bool:
    return any(len(text) == 3 and text.isdigit() for text in texts)
