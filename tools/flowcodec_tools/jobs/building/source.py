"""What is known of the flow file that an input was converted from, if it was."""

import re
from collections.abc import Iterable

from flowcodec import FileName, Schema
from flowcodec.toolkit import read_name

from ...tables.readers.table import is_blank
from .headings import OWN_LINE
from .spool import Entry

_COPY = re.compile(r"^Copy (\([0-9]+\) )?of |( ?\([0-9]+\)|( -)? [Cc]opy( [0-9]+)?)+(?=\.|$)")
"""What browsers and file managers add to the name of a second file."""


class Source:
    """`convert` leaves word beside its tables. Where that is lost, their shape still tells."""

    def __init__(self, schema: Schema) -> None:
        self._schema = schema
        self.name: str | None = None
        self.redacted: bool | None = None
        self.is_mended = False
        """Whether the tables are a faulty file, which must be made sound as it stands."""
        self._converted = self._whole_json = False
        self._all_have_lines: bool | None = None
        self._secret = {
            record_type.name: [at for at, field in enumerate(record_type.fields) if field.sensitive]
            for record_type in schema.records.values()
        }
        self._has_room = self._has_secrets = False

    def record(self, name: str | None, redacted: bool | None) -> None:
        """The first release did not say whether it had redacted."""
        self.name, self.redacted, self._converted = name, redacted, True

    def observe(self, entry: Entry) -> None:
        """Every table of `convert` has lines, and its JSON Lines have the whole file."""
        origin = entry.origin
        self._whole_json |= origin.table.keyed and self._schema.header in (None, origin.type)
        self._all_have_lines = self._all_have_lines is not False and OWN_LINE in origin.columns
        for at in () if self._has_secrets else self._secret.get(origin.type.name, ()):
            self._has_room |= origin.type.fields[at].name in origin.columns
            self._has_secrets |= entry.cells is None or not is_blank(entry.cells[at])

    @property
    def was_converted(self) -> bool:
        return self._converted or bool(self._all_have_lines)

    def names(self, others: Iterable[str]) -> list[FileName]:
        """Of its own name and then these, each that is on the convention but for a copy's mark."""
        texts = (text for text in (self.name, *others) if text)
        names = (
            read_name(self._schema, text)[0] or read_name(self._schema, _COPY.sub("", text))[0]
            for text in texts
        )
        return list(filter(None, names))

    def redaction(self) -> str | None:
        """A warning, if the sensitive values have been taken out or seem to have been."""
        if self.redacted and self._schema.sensitive:
            return "it was redacted by `convert --redact`, so its sensitive values are gone"
        if (
            self.redacted is None
            and (self.was_converted or self._whole_json)
            and self._has_room
            and not self._has_secrets
        ):
            return "it seems redacted by `convert --redact`, since no sensitive values are in it"
        return None
