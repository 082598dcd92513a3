"""Flow files as typed polars frames, and back. Needs the extra `tables`."""

from ..extras import needing_an_extra

with needing_an_extra():
    from .reading import Frames, read_frames
    from .writing import write_frames

__all__ = ["Frames", "read_frames", "write_frames"]
