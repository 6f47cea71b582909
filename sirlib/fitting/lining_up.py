"""Whether the model's columns and times mean the same as the data's, and what to type if not."""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from sirlib.fitting.observed import (
    COUNTS,
    MEASUREMENTS,
    NEW_CASES,
    TOTAL,
    Observed,
    usual_spacing,
    written,
)
from sirlib.language import N_, _
from sirlib.models.number_checks import Floats
from sirlib.models.sir import row_is_a_day
from sirlib.tables import as_days, counts_from_zero, mixed_times

LONG_UNITS = {"week|wk|週": 7, "month|^月$": 30.4}  # words in an index's name, and their days
NAMED_AS_CASES = "new|incid|total|cum|新規|累"

NO_COLUMN = N_("The model has no column {name!r} to compare with observed. It has {names}.")
RENAME = N_(
    "Only if the counts are the people in one group at each time, give them that group's name: "
    'put .rename("...") after them, with the name between the quotation marks.'
)
GIVE_TOTAL = N_(
    'New cases are no group. To fit them, or their running total, add observed_is="new cases" or '
    'observed_is="running total", and let the model return its own running total, as in: '
    'return table["S"].iloc[0] - table["S"]'
)
NO_TOTAL = N_(
    'With observed_is="{kind}", the model must return a running total from time 0, which never '
    'falls. Use no .diff(), and end the model with a line such as: return table["S"].iloc[0] - '
    'table["S"]'
)
DATES = N_(
    "observed has dates, and the model has day numbers. The line below makes {first} day {day}. "
    "Run it once, and fit again. Check the number at its end, which is the model's day for your "
    "first row: 0 if the model starts on that date, and more if it starts earlier."
)
WEEK_ENDS = N_(
    "Each count is taken to end at its time. If a date is the first of its {days} days, the "
    "model's day 0 is {before}, and if it is the last, {earlier}."
)
DATE_ENDS = N_(
    "Each count was taken to end on its date, so the first ends on {first}. If that is right, do "
    "nothing. If it starts on {first}, the fit is {shift} days early: run this line, and fit again."
)
UNEVEN = N_(
    "The rows are up to {gap:g} apart, and each count was taken to cover all the time since the "
    "row before. If a report is just missing, give it a row with no value."
)
STARTS_AGAIN = N_(
    "The times in observed, named {name!r}, start again part-way. Use dates, or number them "
    "straight through. If no row is missing, this line gives them days:"
)
LIKE_A_TOTAL = N_(
    "The model's curve starts at 0 and never falls, as a running total does, but the data were "
    'compared with it as they stand. Say what they are: add observed_is="new cases", '
    '"running total", "measurements" (as for %) or "counts".'
)
UNLIKE_A_TOTAL = N_(
    "The model's curve is not 0 at time 0. It must be a running total: if it is a group, or the "
    "new cases of each day, the fit is wrong."
)
TOO_EARLY = N_(
    "The first count covers the {days:g} days up to its time, so it begins before the model does. "
    "Start the model earlier. Or, if each count is dated by its start, run this line once:"
)
LONG_TIMES = N_(
    "The times in observed are named {name!r}, and each step of 1 was taken for 1 in the model's "
    "time. If the model runs in days, the fit is wrong. Then run this line, which makes the first "
    "time day {day:g}, and fit again:"
)
ONE_MOMENT = N_(
    "The counts are {days:g} days apart, but each was compared with a single row of the model, "
    "whose rows are {step:g} apart. If they are the new cases of all those days, the fit is wrong. "
    'If they are the people in a group, say so with observed_is="counts".'
)
NOT_A_GROUP = N_("observed is named {name!r}, but was compared with the group {group}.")
STEPS = N_(
    "The model's rows are merely numbered, and were taken as days, but they seem to be shorter "
    'steps. If so, the fit is wrong. Give the model\'s table a column "t" of times.'
)
NO_DAYS = N_(
    "observed has no days of its own, so its rows were taken as times 0, 1, 2 and so on. "
    "If that is wrong, use pd.Series(counts, index=days)."
)


def matching(table: pd.DataFrame, observed: Observed) -> list[int]:
    """The places of the model's columns that go with the data's."""
    if table.shape[1] == observed.data.shape[1] == 1:
        return [0]
    if strangers := [name for name in observed.data if name not in table]:
        problem = _(NO_COLUMN).format(name=strangers[0], names=list(table))
        if observed.rises:
            raise ValueError(f"{problem} {_(NO_TOTAL).format(kind=observed.kind)}")
        rename = [] if _named_as_cases(strangers[0]) else [_(RENAME)]
        raise ValueError(" ".join([problem, *rename, _(GIVE_TOTAL)]))
    return [list(table.columns).index(name) for name in observed.data.columns]


def read_off(table: pd.DataFrame, observed: Observed, days: Floats) -> Floats:
    """The matching columns at these days, by straight lines between rows, and NaN beyond them."""
    times = as_days(table.index).round(9)  # adding up steps of 0.1 may end at 13.9999999999
    order, days = times.argsort(), days.round(9)
    curves = table.to_numpy(dtype=float)[:, matching(table, observed)][order]
    # An outbreak that has ended stays at 0.
    columns = [np.interp(days, times[order], y, np.nan, np.nan if y[-1] else 0) for y in curves.T]
    return np.column_stack(columns)


def require_lined_up(table: pd.DataFrame, observed: Observed) -> None:
    """Refuse a model's table that no values of the unknowns could make fit for comparing."""
    if _dated(table) and not _dated(observed.data):
        raise mixed_times(table.index.min())
    if _dated(observed.data) and not _dated(table):
        raise ValueError(_dates_as_days(observed))
    matching(table, observed)
    _require_weeks_in_order(observed)
    if not observed.rises:
        return
    differenced = _late_start(table, observed) == usual_spacing(as_days(table.index))
    if differenced and np.isnan(read_off(table, observed, observed.days[:1])).any():
        raise ValueError(_(NO_TOTAL).format(kind=observed.kind))
    early = round(as_days(table.index).min() - observed.days[0], 9)
    if observed.kind == NEW_CASES and 0 < early <= observed.spacing:
        advice = _(TOO_EARLY).format(days=observed.spacing) + _moved(observed, early)
        raise ValueError(next(_about_long_units(table, observed), advice))


def _require_weeks_in_order(observed: Observed) -> None:
    """Sorting would put January's weeks before December's."""
    index = observed.table.index
    in_order = index.is_monotonic_increasing or index.is_monotonic_decreasing
    for words, days in LONG_UNITS.items():
        if (
            index.is_unique
            and not (in_order or _dated(observed.table))
            and re.search(words, str(index.name), re.I)
        ):
            line = f"{_times(observed)} = [{days} * n for n in range(1, {len(index) + 1})]"
            raise ValueError(_(STARTS_AGAIN).format(name=index.name) + _to_type(observed, line))


def require_total(table: pd.DataFrame, observed: Observed) -> None:
    """Refuse to take the rises of a curve that falls, such as I, or new cases themselves."""
    curves = table.iloc[:, matching(table, observed)]
    if (curves.cummax() - curves > 1e-4 * curves.abs().max()).any(axis=None):
        raise ValueError(_(NO_TOTAL).format(kind=observed.kind))


def doubts(table: pd.DataFrame, observed: Observed, arguments: dict[str, Any]) -> Iterator[str]:
    """Notes on what may not line up, though the fit cannot be sure. `table` is the best run."""
    if counts_from_zero(table) and row_is_a_day(table, arguments) is False:
        yield _(STEPS)
    elif counts_from_zero(observed.table) and table.index.name and not counts_from_zero(table):
        yield _(NO_DAYS)
    if not _dated(table):
        yield from _about_long_units(table, observed)
    elif observed.rises and observed.spacing > 1:
        days = round(observed.spacing)
        first = written(observed.times[0])
        yield _(DATE_ENDS).format(first=first, shift=days - 1) + _moved(observed, days - 1)
    if observed.said is None:
        yield from _about_new_cases(table, observed)
    yield from _about_totals(table, observed)
    gap = np.diff(as_days(observed.times)).max()
    if observed.said == NEW_CASES and gap > 1.5 * observed.spacing:
        yield _(UNEVEN).format(gap=gap)


def _about_totals(table: pd.DataFrame, observed: Observed) -> Iterator[str]:
    """Whether the model returns a running total must agree with whether its rises were fitted."""
    curve = table.iloc[:, matching(table, observed)[0]].dropna()
    from_zero = curve.iloc[0] == 0
    if observed.said is None and observed.counted and from_zero and curve.is_monotonic_increasing:
        yield _(LIKE_A_TOTAL)
    of_a_group = curve.name in ("S", "R") and not _late_start(table, observed)  # such as N - S
    if observed.said == NEW_CASES and not (from_zero or of_a_group):
        yield _(UNLIKE_A_TOTAL)


def _about_long_units(table: pd.DataFrame, observed: Observed) -> Iterator[str]:
    """Week or month numbers, beside a model that does not say that it counts the same."""
    name, first = observed.times.name, observed.times[0]
    for words, days in LONG_UNITS.items():
        ours, models = (re.search(words, str(x), re.I) for x in (name, table.index.name))
        if ours and not models and observed.spacing < 0.9 * days:
            zero = first - 1 if first or observed.kind == NEW_CASES else 0
            times = _times(observed)
            line = f"{times} = {days} * " + (f"({times} {-zero:+g})" if zero else times)
            day = days * (first - zero)
            yield _(LONG_TIMES).format(name=name, day=day) + _to_type(observed, line)


def _about_new_cases(table: pd.DataFrame, observed: Observed) -> Iterator[str]:
    """Signs that new cases were compared with a group, or with the cases of a shorter time."""
    name, column = observed.data.columns[0], str(table.columns[matching(table, observed)[0]])
    step, late = usual_spacing(as_days(table.index)), _late_start(table, observed)
    if column in ("E", "I") or (len(column) == 1 and table.shape[1] > 1):
        if _named_as_cases(name):
            yield f"{_(NOT_A_GROUP).format(name=name, group=column)} {_(GIVE_TOTAL)}"
    elif max(step, late) < 0.9 * observed.spacing and (late == step or observed.spacing % 7 == 0):
        yield f"{_(ONE_MOMENT).format(days=observed.spacing, step=step)} {_(GIVE_TOTAL)}"


def _late_start(table: pd.DataFrame, observed: Observed) -> float:
    """How long the model's curve takes to give a value. After `.diff()`, that is one step."""
    days = as_days(table.index)
    given = days[table.iloc[:, matching(table, observed)[0]].notna().to_numpy()]
    start = days.min() if _dated(table) else min(days.min(), 0)
    return round(float(given.min(initial=math.inf) - start), 9)


def _dates_as_days(observed: Observed) -> str:
    """The advice for dates against day numbers. A first count of cases needs time before it."""
    first, days = observed.times[0], math.ceil(observed.spacing)
    if observed.said in (COUNTS, MEASUREMENTS) or (
        observed.said == TOTAL and not observed.data.iloc[0].any()
    ):
        days = 0
    advice = [_(DATES).format(first=written(first), day=days)]
    if days > 1:
        before, earlier = (written(first - pd.Timedelta(days=n)) for n in (1, days))
        advice.append(_(WEEK_ENDS).format(days=days, before=before, earlier=earlier))
    if observed.said is None:
        advice.append(_(GIVE_TOTAL))
    name = observed.name or "observed"
    index = f"{name}.index"
    if isinstance(getattr(observed.given, "index", None), pd.DatetimeIndex):
        gaps = f"{index} - {index}.min()"
    else:  # the dates are text, or periods, or a column
        dates = f"{name}.pop({observed.times.name!r})" if _in_column(observed) else index
        text = f"{dates}.astype(str).str[:10]"
        gaps = f'pd.DatetimeIndex({text}) - pd.Timestamp("{written(first)}")'
    whole = (as_days(observed.times) % 1 == as_days(observed.times)[0] % 1).all()
    line = f"{index} = ({gaps}){'.days' if whole else '.total_seconds() / 86400'} + {days}"
    return "\n".join(advice) + _to_type(observed, line)


def _moved(observed: Observed, days: float) -> str:
    """The line that makes the data's times later."""
    times, shift = _times(observed), f"{days:g}"
    if _dated(observed.data):
        return _to_type(observed, f"{times} = pd.to_datetime({times}) + pd.Timedelta(days={shift})")
    return _to_type(observed, f"{times} = {times} + {shift}")


def _times(observed: Observed) -> str:
    """The data's times, as the student would type them."""
    name = observed.name or "observed"
    return f"{name}[{observed.times.name!r}]" if _in_column(observed) else f"{name}.index"


def _to_type(observed: Observed, line: str) -> str:
    remark = "" if observed.name else "  # " + _("first give your counts the name observed")
    return f"\n{line}{remark}"


def _in_column(observed: Observed) -> bool:
    return not isinstance(observed.given, pd.Series) and observed.times.name in observed.given


def _dated(table: pd.DataFrame) -> bool:
    return isinstance(table.index, pd.DatetimeIndex)


def _named_as_cases(name: Any) -> bool:
    return bool(re.search(NAMED_AS_CASES, str(name), re.I))
