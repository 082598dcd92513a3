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
        local = uk_time(received)
        day, after_cut_off = local.date(), local.time() > _CUT_OFF
    return Deadline(holidays.get_nth_working_day(day, _WORKING_DAYS), after_cut_off)


def uk_time(moment: datetime.datetime) -> datetime.datetime:
    """As a clock in the UK shows it. A time with no zone is that already."""
    local = moment.astimezone(ZoneInfo("Europe/London")) if moment.tzinfo else moment
    return local.replace(tzinfo=None)


def uk_now(as_of: datetime.date | None = None) -> datetime.datetime:
    """The time of day, on the day that counts as today."""
    now = uk_time(datetime.datetime.now(datetime.UTC))
    day = uk_time(as_of) if isinstance(as_of, datetime.datetime) else as_of
    return datetime.datetime.combine(day or now, now.time())


@cache
def _bank_holidays(calendar: Calendar) -> "HolidayBase":
    from holidays import country_holidays  # slow to import

    if calendar not in get_args(Calendar):
        raise ValueError(f"the calendar must be ENG, WLS, SCT or NIR, not {calendar!r}")
    # Without a subdivision there is no Easter Monday and no August holiday.
    return country_holidays("GB", subdiv=calendar)
