"""When an SMU must be answered."""

import datetime
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Literal, get_args
from zoneinfo import ZoneInfo

if TYPE_CHECKING:
    from holidays import HolidayBase

Calendar = Literal["ENG", "WLS", "SCT", "NIR"]
"""Whose bank holidays count. Those of England and Wales are the same."""

_WORKING_DAYS = 2
_CUT_OFF = datetime.time(16)


@dataclass(frozen=True)
class Deadline:
    """What follows from the time at which an SMU arrived."""

    due: datetime.date
    """The last day on which its SMR may be sent."""
    after_cut_off: bool
    """Whether it came after 16:00 UK time, so that an iGT may process it the next day."""


def deadline(received: datetime.date, calendar: Calendar = "ENG") -> Deadline:
    """Two working days after the day of receipt. A time with no zone is UK time.

    Raises ValueError for a year whose bank holidays are not known.
    """
    holidays = _bank_holidays(calendar)
    if not holidays.start_year <= received.year < holidays.end_year:
        raise ValueError(f"the bank holidays of the year {received.year} are not known")
    day, after_cut_off = received, False
    if isinstance(received, datetime.datetime):
        local = received.astimezone(_uk()) if received.tzinfo else received
        day, after_cut_off = local.date(), local.time() > _CUT_OFF
    return Deadline(holidays.get_nth_working_day(day, _WORKING_DAYS), after_cut_off)


def uk_now() -> datetime.datetime:
    return datetime.datetime.now(_uk()).replace(tzinfo=None)


def _uk() -> ZoneInfo:
    return ZoneInfo("Europe/London")


@cache
def _bank_holidays(calendar: Calendar) -> "HolidayBase":
    from holidays import country_holidays  # slow to import

    if calendar not in get_args(Calendar):
        raise ValueError(f"the calendar must be ENG, WLS, SCT or NIR, not {calendar!r}")
    # Without a subdivision there is no Easter Monday and no August holiday.
    return country_holidays("GB", subdiv=calendar)
