"""Counts, exact totals and how well columns are filled. Needs the extra `tables`."""

from ..extras import needing_an_extra

with needing_an_extra():
    from ..errors import CannotError
    from ..files.notices import Notice, Skip
    from .job import Summary, summarise
    from .roll_up import Csep, LicenceHolder, Organisation
    from .tally import Group

__all__ = [
    "CannotError",
    "Csep",
    "Group",
    "LicenceHolder",
    "Notice",
    "Organisation",
    "Skip",
    "Summary",
    "summarise",
]
