"""A path or a stream as the bytes of one file, whether or not it is packed."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from ..framing import Readable
from .streams import GZIP, SIGNATURE, ZIPS, Opened, Replayed, head_of

Source = str | os.PathLike[str] | Readable
"""A path, or a binary stream, which is left open. Either may be of a gzip or zip archive."""


@contextmanager
def opened(source: Source, limit: int) -> Iterator[Opened]:
    """Raises OSError; or UnpackingError, as the stream may too."""
    with ExitStack() as stack:
        name = None
        if isinstance(source, str | os.PathLike):
            name, source = os.path.basename(source), stack.enter_context(open(source, "rb", 0))
        elif not hasattr(source, "read"):
            raise TypeError(
                f"the source must be a path or a binary stream, not {type(source).__name__}; "
                "for bytes, use loads() or io.BytesIO"
            )
        if isinstance(source, Replayed):
            yield Opened(source, member=source.member, is_packed=True)
        elif (head := head_of(source, SIGNATURE)).startswith((GZIP, *ZIPS)):
            from .archives import unpacked  # seldom needed, and slow to import

            yield stack.enter_context(unpacked(head, source, name, limit))
        else:
            yield Opened(Replayed(head, source), name)
