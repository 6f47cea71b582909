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
NAMES = {"mmwr": re.compile("mmwr|epi(?!s)", re.I), "iso": re.compile("(?<![a-z])iso(?!l)", re.I)}


def read_weeks(
    time_column: TimeColumn, used: list[Stamp], weeks: str | None
) -> tuple[dict, list[str]]:
    """Date each week, and give remarks. The `used` weeks are those that have a value."""
    calendar = weeks or likely_calendar(time_column.name, used)
    days = {text: week_start(s.y, s.n, calendar) for text, s in time_column.stamps.items()}
    remarks = [] if weeks else [_(CALENDARS[calendar])]
    extra = {s for s in used if s.n == 53 and not week_start(s.y, 53, calendar)}
    if extra:
        squeezed = {s: first_week(s.y + 1, calendar) - timedelta(3) for s in extra}
        days |= {text: squeezed[s] for text, s in time_column.stamps.items() if s in extra}
        text = _(
            "This calendar has no week 53 in {years}, but the file has. It is kept, and dated "
            "three days before the next week 1. The agency's own weeks may start on other days."
        )
        remarks.append(text.format(years=", ".join(sorted({str(s.y) for s in extra}))))
    return days, remarks


def named_calendar(name: str) -> str | None:
    """Give the calendar that a column's name announces, as epi_week and ISO_WEEK do."""
    return next((calendar for calendar, words in NAMES.items() if words.search(name)), None)


def likely_calendar(name: str, used: list[Stamp]) -> str:
    """Prefer the calendar that has all the weeks, then the one named, then one that skips none."""

    def misfit(calendar: str) -> tuple[bool, bool, int]:
        starts = {week_start(s.y, s.n, calendar) for s in used}
        steps = (b - a for a, b in pairwise(sorted(day for day in starts if day)))
        skipped = sum(step.days == 14 for step in steps)
        return None in starts, calendar != named_calendar(name), skipped

    return min(CALENDARS, key=misfit)


def first_week(year: int, weeks: str) -> date:
    """Give the first day of week 1, which holds 4 January in both calendars."""
    fourth = date(year, 1, 4)
    return fourth - timedelta((fourth.weekday() + (weeks == "mmwr")) % 7)


def week_start(year: int, week: int, weeks: str) -> date | None:
    """Give the first day of a week, or None if the year has no such week.

    ISO weeks start on Monday and MMWR weeks on Sunday.

    >>> print(week_start(2014, 53, "mmwr"), week_start(2014, 53, "iso"))
    2014-12-28 None
    """
    start = first_week(year, weeks) + timedelta(weeks=week - 1)
    return start if (start + timedelta(3)).year == year else None
