"""Whether two columns describe one time: they agree, or they are the two ends of a period."""

import re
from datetime import date, timedelta

import pandas as pd

from casefiles.column_meanings import spaced
from casefiles.dates.date_spellings import Stamp
from casefiles.dates.find_time_columns import TimeColumn
from casefiles.dates.iso_or_mmwr_weeks import CALENDARS, week_start
from casefiles.dates.time_column_names import unit_of
from casefiles.dates.time_of_each_row import read_times
from casefiles.layout.table import Table
from casefiles.suggested_calls import Options

START = re.compile(r"start|begin|\bfrom\b|開始|初日|から|自", re.I)
END = re.compile(r"\bend|\bto\b|until|終了|末日|最終|まで|至", re.I)


def day_numbers(column: TimeColumn, options: Options) -> pd.Series:
    """Give each row's time as a number, or NaN if it has none that can be read without asking."""
    try:
        times = read_times(column, column.dated, options)[0]
    except ValueError:
        times = {}
    numbers = {text: t.toordinal() if isinstance(t, date) else t for text, t in times.items()}
    return column.texts.map(pd.Series(numbers, dtype=float))


def are_equal(one: TimeColumn, other: TimeColumn, options: Options) -> bool:
    """Say whether the `other` column has no time that the first lacks or contradicts."""
    ours, theirs = (c.texts[other.dated].map(c.stamps.get) for c in (one, other))
    if ours.equals(theirs):
        return True
    apart = (day_numbers(one, options) - day_numbers(other, options))[other.dated].abs()
    slack = 6 if one.form in ("year-week", "pair") else 0  # the same week, in ISO and in MMWR
    return bool((apart <= slack).all())


def is_period(table: Table, start: TimeColumn, end: TimeColumn, options: Options) -> bool:
    """Say whether two columns are a start and an end, by their names or by their dates."""
    days = pd.DataFrame({"start": day_numbers(start, options), "end": day_numbers(end, options)})
    if (end.dated & ~start.dated).mean() > 0.1 or end.dated.sum() < start.dated.sum() / 2:
        return False
    days = days.dropna().drop_duplicates().sort_values("start")
    if len(days) < 2 or (days.end < days.start).any() or counts_between(table, start, end):
        return False
    if named_as_ends(start, end):
        return True
    if start.form == "date" and (days.end - days.start).nunique() == 1:  # such as any seven days
        return True
    # Each period ends just before the next one starts.
    breaks = (days.start.shift(-1) - days.end).dropna()
    next_one = 31 if start.form == "year-month" else 1 if start.form == "date" else 7
    return bool((breaks > 0).all() and breaks.median() <= next_one)


def named_as_ends(start: TimeColumn, end: TimeColumn) -> bool:
    """Say whether two columns have names such as "from" and "to"."""
    return bool(START.search(spaced(start.name)) and END.search(spaced(end.name)))


def counts_between(table: Table, one: TimeColumn, other: TimeColumn) -> bool:
    """Counts between two columns of dates suggest two tables side by side."""
    names = list(table.cells)
    left, right = sorted([names.index(one.name), names.index(other.name)])
    return any(name in table.numeric and not unit_of(name) for name in names[left + 1 : right])


def restates(dates: TimeColumn, part: TimeColumn, options: Options) -> bool:
    """Say whether a column only gives the week, month or day of the `dates`, in every row."""
    rows = pd.DataFrame({"day": day_numbers(dates, options), "text": part.texts})[part.dated]
    pairs = rows.dropna().drop_duplicates().to_numpy()
    return len(pairs) > 0 and any(
        all(fits(part.stamps[text], date.fromordinal(int(day) + shift)) for day, text in pairs)
        for shift in (0, 6, -6)  # the other end of a week is the same time
    )


def fits(part: Stamp, day: date) -> bool:
    """Say whether a day may be the one that 3/1, 2020-W09 or March speaks of."""
    if part.form == "day":
        return part.n == day.day
    if part.d:
        return {part.n, part.d} == {day.month, day.day}
    years = (day.year - 1, day.year, day.year + 1)
    starts = [week_start(year, part.n, calendar) for year in years for calendar in CALENDARS]
    in_week = any(start and start <= day < start + timedelta(7) for start in starts)
    return ("month" not in part.form and in_week) or (
        "week" not in part.form and part.n == day.month
    )
