"""What must be said beside a fit, so that its numbers are not trusted too far."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from sirlib.language import N_, _
from sirlib.models.number_checks import Floats
from sirlib.models.sir import row_is_a_day
from sirlib.tables import counts_from_zero

AT_EDGE = N_(
    "The best {name} is at the edge of the range that you gave. If it could lie beyond that "
    "edge, widen the range and fit again."
)
UNSETTLED = N_(
    "The data do not settle {name}: any value from {low:.3g} to {high:.3g} fits. Use more data, or "
    "fix a value that you know. If one of these two is an end that you gave, widen the range."
)
STREAKS = N_(
    "The data stay above or below the curve for long stretches, which counting error would not "
    "do. So the ranges are too narrow. Look at the residuals, and at what was counted."
)
FAILED = N_("The ranges leave out values at which the model failed. It said: {error}")
TOTALS = N_(
    "The counts never fall. If they are running totals, each carries the errors of those before "
    "it, so the ranges are too narrow. Fit the new cases instead: .diff() of the data, and of the "
    "model at the same times."
)
STEPS = N_(
    "The model's rows are merely numbered, and were taken as days, but they seem to be shorter "
    'steps. If so, the fit is wrong. Give the model\'s table a column "t" of times.'
)
NO_DAYS = N_(
    "observed has no days of its own, so its rows were taken as times 0, 1, 2 and so on. "
    "If that is wrong, use pd.Series(counts, index=days)."
)
UNSETTLED_RATIO = 5  # a range whose ends differ by this factor is no answer


def about_ranges(ranges: dict, best: Floats, points: Floats, error: Any) -> Iterator[str]:
    """For each unknown, from the `points` of the unit box that the data allow."""
    for (name, (low, high)), x, allowed in zip(ranges.items(), best, points.T, strict=True):
        edges = [edge for edge in (0, 1) if np.abs(allowed - edge).min() < 1e-9]
        if len(edges) == 1 and abs(x - edges[0]) < 0.02 * np.ptp(allowed):
            yield _(AT_EDGE).format(name=name)
        elif edges or 0 < UNSETTLED_RATIO * low < high:
            yield _(UNSETTLED).format(name=name, low=low, high=high)
    if error:
        yield _(FAILED).format(error=error)


def about_scatter(data: pd.DataFrame, misses: Floats, counted: bool) -> Iterator[str]:
    """The ranges take each miss to be independent of the last."""
    table = np.zeros(data.shape)
    table[data.notna().to_numpy()] = misses
    rises = (np.diff(column.dropna()) for _name, column in data.items())
    if counted and any(len(x) > 7 and x.min() >= 0 and x[-1] < x.max() / 2 for x in rises):
        yield _(TOTALS)
    elif (table[1:] * table[:-1]).sum() > 2.5 * math.sqrt(len(misses)):  # in standard errors
        yield _(STREAKS)


def about_times(table: pd.DataFrame, data: pd.DataFrame, arguments: Any) -> Iterator[str]:
    """Row numbers are taken for times, which they may not be."""
    if counts_from_zero(table) and row_is_a_day(table, arguments) is False:
        yield _(STEPS)
    elif counts_from_zero(data) and table.index.name and not counts_from_zero(table):
        yield _(NO_DAYS)
