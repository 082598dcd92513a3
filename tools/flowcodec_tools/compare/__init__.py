"""What differs between two files of one flow, by key. Needs the extra `tables`."""

from ..extras import needing_an_extra

with needing_an_extra():
    from ..errors import CannotError
    from ..files.notices import Notice, Skip
    from .job import compare
    from .listing import Difference, FieldChange, Listing
    from .result import Comparison, Repeat

__all__ = [
    "CannotError",
    "Comparison",
    "Difference",
    "FieldChange",
    "Listing",
    "Notice",
    "Repeat",
    "Skip",
    "compare",
]
