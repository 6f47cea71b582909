"""Turn the chosen column into dates, or into day or week numbers, and make an index of them."""

from datetime import date
from itertools import pairwise

import numpy as np
import pandas as pd

from casefiles.dates.date_spellings import calendar_day
from casefiles.dates.day_month_order import in_order, read_dates
from casefiles.dates.find_time_columns import TimeColumn
from casefiles.dates.iso_or_mmwr_weeks import read_weeks
from casefiles.dates.week_or_month import form_of
from casefiles.suggested_calls import Options
from sirlib.language import _


def read_times(
    time_column: TimeColumn, filled: pd.Series, options: Options
) -> tuple[dict, list[str]]:
    """Give the time that each text stands for, and remarks. `filled` marks rows with a value."""
    form, stamps = form_of(time_column, options), time_column.stamps
    if form == "date":
        return read_dates(stamps, options), []
    if form == "year-week":
        used = [stamps[text] for text in time_column.texts[filled].unique() if text in stamps]
        return read_weeks(time_column, used, options["weeks"])
    if form == "year-month":
        months = {text: calendar_day(s.y, s.n, 1) for text, s in stamps.items()}
        return months, [_("Each month is dated by its first day.")]
    if form == "year":
        years = {text: calendar_day(s.y, 1, 1) for text, s in stamps.items()}
        return years, [_("Each year is dated by its first day.")]
    numbers = {text: s.n for text, s in stamps.items()}
    refuse_restart(list(numbers.values()), form)
    remarks = [_("The file gives no year, so the index counts weeks, not days.")]
    return numbers, remarks if form == "week" else []


def refuse_restart(numbers: list[int], form: str) -> None:
    """Refuse week or day numbers that start again at the end of a month or a year."""
    ends = (52, 53) if form == "week" else (28, 29, 30, 31, 365, 366)
    if in_order(numbers) or not any(min(p) <= 1 and max(p) in ends for p in pairwise(numbers)):
        return
    if form == "week":
        message = _(
            "The week numbers start again from 1, so their order is unclear. Add a column "
            "named year."
        )
    else:
        message = _(
            "The day numbers start again from 1, so their order is unclear. "
            "Write dates as in 2020-01-16."
        )
    raise ValueError(message)


def time_index(times: pd.Series, form: str) -> pd.Index:
    if isinstance(times.iloc[0], date):
        return pd.Index(np.array(list(times), dtype="datetime64[us]"), name="date")
    return pd.Index(times.astype("int64"), name=form)


def refuse_wrong_year(index: pd.Index, lines: np.ndarray) -> None:
    """Stop where rows in order slip back by one year, as when January keeps December's year."""
    steps = np.diff(index.to_numpy()) / np.timedelta64(1, "D")
    usual = np.median(steps)
    slips = abs((usual - steps) * np.sign(usual) - 365) <= 7
    if slips.any() and np.median(abs(steps)) <= 31:
        at = int(slips.argmax())
        raise ValueError(
            _(
                "Time jumps by a year, from {start} to {end}, at line {line}. Correct the year: it "
                "must change with January or week 1, even within one season. If the years are "
                "right, sort the rows by date."
            ).format(start=index[at].date(), end=index[at + 1].date(), line=lines[at + 1])
        )
