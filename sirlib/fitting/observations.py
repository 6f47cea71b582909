"""Checks on the observations that a model is fitted to."""

from typing import Any

import numpy as np
import pandas as pd

from sirlib.language import N_, _
from sirlib.models.number_checks import Floats, amounts, finite, positive
from sirlib.tables import as_days, as_table

FEWEST = 5  # two more than fit_new_cases has unknowns
FALL, RISE = 1, -1  # the sides of a peak. Read backwards, as counts[::RISE], a rise is a fall
UNCLEAR = {
    FALL: N_(
        "The counts have not clearly fallen from a peak, and many values of R0 give the same rise. "
        "Use counts that go on well past the peak, or use fit_model. If these are running totals, "
        "they are not the number infectious: .diff() turns them into new cases, for fit_new_cases."
    ),
    RISE: N_(
        "The counts have not clearly risen to a peak, so they do not show how fast the wave grew. "
        "Use counts that start well before the peak."
    ),
}


def observed_table(observed: Any) -> pd.DataFrame:
    """`observed` as a table of floats, indexed by numbers or dates. A missing value is NaN."""
    if not isinstance(observed, pd.Series | pd.DataFrame | dict):
        message = _(
            "observed is a {kind}, but each count needs its day. Use pd.Series(counts, index=days)."
        )
        raise TypeError(message.format(kind=type(observed).__name__))
    if not len(observed):
        require_counts(0, FEWEST)
    if not isinstance(observed, dict):
        observed = observed.where(observed.notna(), np.nan)  # None would make a column text
    table = as_table(observed, "observed").astype("Float64").astype(float)
    finite("observed", table.fillna(0))
    if table.index.hasnans:
        raise ValueError(_("A count in observed has no day. Give it one, or leave it out."))
    if table.index.dtype.kind not in "iufM":
        message = _(
            "The index of observed holds text, such as {label!r}. Use day numbers, or make "
            "dates with observed.index = pd.to_datetime(observed.index)."
        )
        raise TypeError(message.format(label=table.index[0]))
    return table


def require_counts(number: int, fewest: int) -> None:
    if number < fewest:
        message = _("observed has too few counts to fit: {number}. Use at least {fewest}.")
        raise ValueError(message.format(number=number, fewest=fewest))


def outbreak_table(observed: Any, groups: str = "I") -> pd.DataFrame:
    """The counts of one outbreak, oldest first, without the rows that hold none.

    A single column becomes I. A table may have several only if `groups` names them.
    """
    table = observed_table(observed).dropna(how="all").sort_index()
    names = list(table.columns)
    if isinstance(observed, pd.Series) or (len(names) == 1 and names[0] not in ("S", "R")):
        table.columns = ["I"]
    elif "I" not in names or not set(names) <= set(groups) or table.columns.has_duplicates:
        message = _(
            "observed has the columns {names}. Choose the one that holds the cases, "
            'as in table["cases"].'
        )
        raise ValueError(message.format(names=names))
    require_counts(table["I"].count(), FEWEST)
    amounts(_("A count in observed"), table.fillna(0))
    if not table["I"].any():
        raise ValueError(_("Every count in observed is zero, so there is no outbreak to fit."))
    require_one_row_each(table)
    return table


def require_one_row_each(table: pd.DataFrame) -> None:
    if len(repeated := table.index[table.index.duplicated()]):
        message = _("observed has more than one row for {time}. Keep one count for each time.")
        raise ValueError(message.format(time=repeated[0]))


def days_since(index: pd.Index, start: Any) -> Floats:
    """The days from `start`, which is a date for dates, and a number or None for numbers."""
    if not isinstance(index, pd.DatetimeIndex):
        days = as_days(index) - finite("start", 0 if start is None else start)
    elif start is None or isinstance(start, int | float):
        message = _(
            "observed is indexed by date, so the fit needs the date on which I0 people were "
            'infectious. Add it, as in start="{date}".'
        )
        raise ValueError(message.format(date=index[0].date()))
    else:
        try:
            days = as_days(index) - as_days(pd.DatetimeIndex([start]).tz_localize(None))
        except ValueError:
            message = _('start is {start!r}. Write a date such as "1978-01-21".')
            raise ValueError(message.format(start=start)) from None
    if days[0] < 0:
        message = _(
            "observed has a count at {time}, before the outbreak starts. "
            "Leave out the earlier counts, or give an earlier start."
        )
        raise ValueError(message.format(time=index[0]))
    return days


def periods(index: pd.Index, period: float | None) -> tuple[Floats, float]:
    """The day on which each count starts, from 0, and the number of days that a count covers."""
    days = days_since(index, index[0])
    gap = np.diff(days).min()
    length = gap if period is None else positive("period", period)
    if isinstance(index, pd.DatetimeIndex):
        return days, length
    if period is None:
        message = _(
            "observed has no dates, so say how many days each count covers: "
            "add period=7 for weekly counts, or period=1 for daily ones."
        )
        raise ValueError(message)
    return days / gap * length, length


def require_peak(table: pd.DataFrame, *sides: int) -> None:
    """Refuse counts that end near their peak. One low count alone could be chance or a delay."""
    counts = table["I"].dropna().to_numpy()
    for side in sides:
        after_peak = counts[::side][counts[::side].argmax() + 1 :]
        if counts[::side][-1] > (0.9 if len(after_peak) > 1 else 0.4) * counts.max():
            raise ValueError(_(UNCLEAR[side]))


def require_possible(table: pd.DataFrame, days: Floats, N: float, I0: float) -> None:
    """Refuse counts that no outbreak of `I0` cases among `N` people could give."""
    top, first = table.max().max(), table["I"].iloc[0]
    if I0 >= N:
        message = _(
            "I0 is {I0:g} and N is {N:.12g}, so nobody is susceptible. Use I0 below N. "
            "With N=1, I0 is a fraction too, such as 0.001."
        )
    elif top > N:
        message = _(
            "observed reaches {top:.12g}, which is more than N = {N:.12g}. N is the whole "
            "population: check it, and that the counts are not running totals."
        )
    elif top < 1 <= I0:
        message = _(
            "observed never reaches one person, so it seems to hold fractions. Use N = 1, and give "
            "I0 as a fraction too, as in fit_sir(observed, N=1, I0={share:.3g})."
        )
    elif days[0] == 0 and first > 2 * I0 + table["I"].max() / 5:
        message = _(
            "observed has {first:g} infectious on day 0, but I0 is {I0:g}. "
            "Use I0={first:g}, or number the days from the first case."
        )
    else:
        return
    raise ValueError(message.format(N=N, I0=I0, top=top, first=first, share=I0 / N))
