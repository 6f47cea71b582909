"""The best curve of a fit, and the band around it, in the same terms as the data."""

import math

import numpy as np
import pandas as pd

from sirlib.fitting import negative_binomial
from sirlib.fitting.lining_up import matching, read_off
from sirlib.fitting.observed import NEW_CASES, TOTAL, Observed
from sirlib.fitting.unknowns import Unknowns
from sirlib.models.number_checks import Floats
from sirlib.tables import as_days


def fitted_and_band(
    unknowns: Unknowns, table: pd.DataFrame, points: Floats, k: float, noise: Floats
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The model at the data's times, and a table with low, best and high for each column.

    `table` is the best run, and `points` are the other values that the data allow. The band lies
    around their curves, by the counting error: `k` for counts, or else each column's `noise`.
    """
    observed = unknowns.observed
    table = table.iloc[:, matching(table, observed)].set_axis(observed.data.columns, axis=1)
    table = table.dropna()
    times = _report_times(observed, table) if observed.rises else table.index
    days = as_days(times)
    if observed.kind == NEW_CASES:
        days = np.insert(days, 0, min(observed.days[0], days[0]))
        times, days = (times[1:], days[1:]) if days[0] == days[1] else (times, days)
    best = read_off(table, observed, days)
    curves = np.array([best, *(unknowns.curves(point, days) for point in points)])
    base, reports = np.zeros(best.shape[1]), np.ones(1)
    if observed.kind == NEW_CASES:
        curves = np.diff(curves, axis=1)
    elif observed.kind == TOTAL:
        base, curves, reports = _since_first_total(observed, times, curves)
    low, high = _limits(observed, curves, k * reports, noise * reports**0.5)
    rows = np.dstack([low + base, curves[0] + base, high + base]).reshape(len(times), -1)
    band = pd.DataFrame(rows, times, pd.MultiIndex.from_product([table, ["low", "best", "high"]]))
    wanted = observed.table.index
    if observed.rises:
        return pd.DataFrame(curves[0] + base, times, table.columns).reindex(wanted), band
    return pd.DataFrame(read_off(table, observed, as_days(wanted)), wanted, table.columns), band


def _report_times(observed: Observed, table: pd.DataFrame) -> pd.Index:
    """The data's own times, and then more at the usual spacing, as far as the model goes."""
    days, end = as_days(observed.times), as_days(table.index).max() + 1e-9
    times = observed.times[(days >= observed.days[0]) & (days <= end)]
    ahead = observed.spacing * np.arange(1, math.floor((end - days[-1]) / observed.spacing) + 1)
    later = pd.to_timedelta(ahead, unit="D") if times.dtype.kind == "M" else ahead.round(9)
    return times.append(pd.Index(times[-1] + later).astype(times.dtype)).rename(table.index.name)


def _since_first_total(
    observed: Observed, times: pd.Index, curves: Floats
) -> tuple[Floats, Floats, Floats]:
    """The data's first totals, the curves' rises since, and how many reports each rise adds up.

    Errors partly cancel in a sum. Where counts differ in size, the large ones weigh the most.
    """
    totals = observed.data.reindex(times)
    first, columns = totals.notna().to_numpy().argmax(axis=0), np.arange(totals.shape[1])
    curves = curves - curves[:, first, columns][:, None]
    steps = np.diff(curves[0].clip(0), axis=0, prepend=0)
    steps = steps if observed.counted else np.sign(steps)
    reports = steps.cumsum(axis=0) ** 2 / np.maximum((steps**2).cumsum(axis=0), 1e-30)
    return totals.to_numpy()[first, columns], curves, np.maximum(reports, 1e-9)


def _limits(observed: Observed, curves: Floats, k: Floats, noise: Floats) -> tuple[Floats, Floats]:
    """The lowest and highest of the curves, widened by the counting error. The best comes first."""
    best, lowest, highest = curves[0], np.nanmin(curves, axis=0), np.nanmax(curves, axis=0)
    if observed.counted:
        low = np.minimum(negative_binomial.limit(best, lowest, k, 0.025), best)
        return low, np.maximum(negative_binomial.limit(best, highest, k, 0.975), best)
    low, high = best - np.hypot(best - lowest, noise), best + np.hypot(highest - best, noise)
    return low if lowest.min() < 0 or observed.seen.min() < 0 else low.clip(0), high
