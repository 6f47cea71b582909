"""Bring any table that a student makes into one form: columns of numbers, indexed by time."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sirlib.language import _

_UNITS = (
    "days?|dates?|hours?|weeks?|months?|years?|minutes?|日数?|日付|日目|年月日|時間|時刻|週|月|年"
)
# "t", "Day", "time_h", "Time (days)", "経過日数"; but not "T", which is a group of cells.
_SUFFIX = rf"[ _]?([(\[].*|(in[ _])?([thd]|{_UNITS})|no|number)"
_TIME = re.compile(rf"(ts?|(?i:times?|step|index|(経過)?({_UNITS})))({_SUFFIX})?")
_STEPS = ("step", "index")
_YEAR_FIRST = re.compile(r"\d{4}[-/]\d\d?[-/]\d\d?")


def as_table(result: Any, name: str = "") -> pd.DataFrame:
    """A table, a Series (called `name` if it has none) or a dictionary of lists, as a table.

    A column of times or dates takes the place of the row numbers, and any others go.

    >>> as_table({"t": [0, 0.5], "I": [1, 2]})["I"].to_dict()
    {0.0: 1, 0.5: 2}
    """
    table = _frame(result, name or _("value"))
    if table.empty:
        raise ValueError(_("The table is empty. It needs at least one row and one column."))
    plain = all(kind.kind in "iufb" for kind in table.dtypes)  # the usual case, and the quickest
    table = table if plain else table.infer_objects()
    clocks = [c for c in table if (not plain or _named_time(c)) and _holds_times(table, c)]
    if 0 < len(clocks) < table.shape[1]:
        times = _best_times(table[clocks]) if has_row_numbers(table) else table.index
        table = table.drop(columns=clocks).set_axis(times)
    for column, kind in [] if plain else table.dtypes.items():
        if kind.kind not in "iufb":
            message = _("The column {column!r} does not hold plain numbers. Leave it out.")
            raise TypeError(message.format(column=column))
    return table if table.index.dtype.kind in "iuf" else table.set_axis(as_times(table.index))


def _frame(result: Any, name: str) -> pd.DataFrame:
    if isinstance(result, pd.Series):
        return result.to_frame(name if result.name is None else result.name)
    if isinstance(result, pd.DataFrame):
        return result
    advice = _('Make a table with pd.DataFrame({"I": values}, index=times).')
    rows = isinstance(result, list) and all(isinstance(row, Mapping) for row in result)
    if rows or isinstance(result, Mapping):
        try:
            return pd.DataFrame(result)
        except ValueError:
            problem = _("Each name in the dictionary needs a list, and all of the same length.")
    elif result is None:
        problem = _("A table is needed here, and this is nothing (is `return` missing?).")
    else:
        problem = _("A table is needed here, and this is a {kind}, which has no names or times.")
    raise TypeError(f"{problem.format(kind=type(result).__name__)} {advice}")


def as_times(index: pd.Index) -> pd.Index:
    """Dates as a DatetimeIndex with no time zone, lengths of time as days, the rest as it is."""
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if isinstance(index, pd.TimedeltaIndex):
        return pd.Index(index / pd.Timedelta(days=1), name="day")
    # Only year-first text is read, since 03/04/2020 is March in some countries and April in others.
    written = index.inferred_type == "string" and all(_YEAR_FIRST.match(str(x)) for x in index)
    if written or index.inferred_type in ("date", "datetime", "datetime64"):
        return pd.DatetimeIndex(index).tz_localize(None)
    return index.infer_objects()


def as_time(time: Any) -> Any:
    """A number as it is; a date of any kind as a Timestamp."""
    return time if isinstance(time, int | float) else as_times(pd.Index([time]))[0]


def as_days(index: pd.Index) -> NDArray[np.float64]:
    """Times as numbers. Dates become days since 1970."""
    if isinstance(index, pd.DatetimeIndex):
        index = (index - pd.Timestamp(0)) / pd.Timedelta(days=1)
    return np.asarray(index, dtype=float)


def mixed_times(date: Any) -> ValueError:
    """The error for dates beside day numbers. Only the user knows when day 0 is."""
    message = _(
        "Dates and day numbers cannot be lined up. Use dates throughout, or numbers throughout. "
        "If day 0 is {date}, this line gives dates to a table that has day numbers:\n{line}"
    )
    day = f"{date:%Y-%m-%d}"
    line = f'table.index = pd.Timestamp("{day}") + pd.to_timedelta(table.index, unit="D")'
    return ValueError(message.format(date=day, line=line))


def has_row_numbers(table: pd.DataFrame) -> bool:
    """Whether the index may just count the rows, so that the time between them is unknown."""
    return table.index.name in (None, "step") and table.index.dtype.kind in "iu"


def counts_from_zero(table: pd.DataFrame) -> bool:
    return has_row_numbers(table) and table.index.equals(pd.RangeIndex(len(table)))


def _named_time(column: Any) -> bool:
    return bool(_TIME.fullmatch(unicodedata.normalize("NFKC", str(column)).strip()))


def _best_times(clocks: pd.DataFrame) -> pd.Index:
    """The first of the columns that tell most rows apart. A count of steps comes last."""
    times = pd.Index(clocks[max(clocks, key=lambda c: (c not in _STEPS, clocks[c].nunique()))])
    if times.dtype.kind in "iuf" and not times.is_monotonic_increasing:
        message = _(
            "The times in the column {column!r} start again part-way. Number them straight "
            "through, or use dates. A second stage's times must go on from the end of the first."
        )
        raise ValueError(message.format(column=times.name))
    return times


def _holds_times(table: pd.DataFrame, column: Any) -> bool:
    values = table[column]
    if values.ndim > 1 or (values.dtype.kind in "iufb" and not _named_time(column)):
        return False
    times = as_times(pd.Index(values))
    if times.dtype.kind == "M" or times.equals(table.index):
        return True
    # A column that falls, or one against R0, say, is a result such as the day of the peak.
    in_time = has_row_numbers(table) or _named_time(table.index.name)
    return in_time and times.dtype.kind in "iuf" and (np.diff(times) < 0).sum() <= len(times) / 8
