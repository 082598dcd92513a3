"""From bytes to lines to cells, and back.

`lines` undoes encodings and line ends. A `Framing` cuts a line into a text for each field, and its
mirror methods put them together again. Nothing here knows what a text means.
"""

from typing import Protocol


class Readable(Protocol):
    """A binary stream."""

    def read(self, size: int, /) -> bytes: ...
