"""The date of a numbered week, and whether its calendar is ISO or MMWR (the US "epi week")."""

import re
from datetime import date, timedelta
from itertools import pairwise

from casefiles.dates.date_spellings import Stamp
from casefiles.dates.find_time_columns import TimeColumn
from sirlib.language import N_, _

CALENDARS = {
    "iso": N_(
        "Each week is dated by its Monday (ISO weeks). For US weeks, which start on Sunday, "
        'add weeks="mmwr".'
    ),
    "mmwr": N_(
        "Each week is dated by its Sunday (US MMWR weeks). For weeks that start on Monday, "
        'add weeks="iso".'
    ),
}
AMERICAN = re.compile("mmwr|epi", re.I)


def read_weeks(
    time_column: TimeColumn, used: list[Stamp], weeks: str | None
) -> tuple[dict, list[str]]:
    """Date each week. Unless told, choose the calendar that has week 53 where the file has."""

    def misfit(calendar: str) -> tuple[int, int]:
        starts = {week_start(s.y, s.n, calendar) for s in used}
        steps = (b - a for a, b in pairwise(sorted(day for day in starts if day)))
        return None in starts, sum(step.days == 14 for step in steps)

    usual = ("mmwr", "iso") if AMERICAN.search(time_column.name) else ("iso", "mmwr")
    calendar = weeks or min(usual, key=misfit)
    days = {text: week_start(s.y, s.n, calendar) for text, s in time_column.stamps.items()}
    return days, [] if weeks else [_(CALENDARS[calendar])]


def week_start(year: int, week: int, weeks: str) -> date | None:
    """Give the first day of a week, or None if the year has no such week.

    ISO weeks start on Monday and MMWR weeks on Sunday. In both, week 1 holds 4 January.

    >>> print(week_start(2014, 53, "mmwr"), week_start(2014, 53, "iso"))
    2014-12-28 None
    """
    fourth = date(year, 1, 4)
    into_week = (fourth.weekday() + (weeks == "mmwr")) % 7
    start = fourth + timedelta(7 * (week - 1) - into_week)
    return start if (start + timedelta(3)).year == year else None
