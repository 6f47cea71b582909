"""`fit_model`: the best values, their ranges and a band, for any model that can be slid."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from sirlib.fitting import fit_notes, negative_binomial, optimiser
from sirlib.fitting.observations import observed_table, require_counts
from sirlib.fitting.unknowns import Unknowns, matching, read_off
from sirlib.language import N_, _, note
from sirlib.models.number_checks import Floats
from sirlib.tables import as_days

METHODS = {
    "negative binomial": N_("Fitted as counts, by a negative binomial likelihood."),
    "least squares": N_("Fitted as measurements, by least squares."),
}
HOPELESS = 1e6  # stands for each miss of a run that failed; a real miss is far smaller


@dataclass(frozen=True, repr=False, eq=False)
class ModelFit:
    """What `fit_model` found. The ranges and the band allow for counting error only."""

    best: dict[str, Any]
    ranges: dict[str, tuple[Any, Any]]
    fitted: Any
    residuals: Any
    band: pd.DataFrame
    method: str
    notes: list[str]
    fixed: list[str]

    def __repr__(self) -> str:
        row = _("{name} = {best:.4g} (95% range {low:.4g} to {high:.4g})")
        rows = [
            row.format(name=name, best=self.best[name], low=low, high=high)
            for name, (low, high) in self.ranges.items()
            if name not in self.fixed
        ]
        limit = _("The ranges allow for counting error only.")
        return "\n".join([*rows, f"{_(METHODS[self.method])} {limit}"])


def fit_model(model: Callable[..., Any], observed: Any, **ranges: Any) -> ModelFit:
    """Fit any function that `explore` could slide. Give each unknown a range `(low, high)`.

    `observed` is compared with the model's column of the same name, or its only column. Whole
    numbers are fitted as counts (negative binomial), and anything else by least squares.

    `best` and `ranges` give each name's value and 95% range. `fitted` and `residuals` (data minus
    model) are indexed like the data. `band` has the columns low, best and high at all the model's
    times: 95% of counts should fall in it. Both allow for counting error only, and not for
    chance in transmission or a wrong model. Doubts are printed, and kept in `notes`.

    >>> def decay(k):
    ...     return pd.Series([100 * math.exp(-k * t) for t in range(9)])
    >>> levels = pd.Series([61.2, 36.1, 22.6, 13.4], index=[1, 2, 3, 4])
    >>> round(fit_model(decay, levels, k=(0, 2)).best["k"], 2)
    0.5
    """
    everything = observed_table(observed)
    data = everything.dropna(how="all").sort_index()
    unknowns = Unknowns(model, ranges, data)
    size, days, known = len(unknowns.spans), as_days(data.index), data.notna().to_numpy()
    seen = data.to_numpy()[known]
    require_counts(len(seen), size + 2)
    counted = bool((seen == np.abs(seen.round())).all())
    units = data.abs().max().fillna(0).replace(0, 1).to_numpy()  # so that columns weigh alike

    @cache
    def expected(*point: float) -> Floats:
        return unknowns.curves(np.array(point), days)

    def misses(point: Floats, k: float) -> Floats:
        with np.errstate(all="ignore"):
            if counted:
                gaps = negative_binomial.misses(seen, expected(*point)[known], k)
            else:
                gaps = ((data.to_numpy() - expected(*point)) / units)[known]
        return np.nan_to_num(gaps, nan=HOPELESS).clip(-HOPELESS, HOPELESS)

    k = 10.0  # a forgiving scatter to begin with
    found = optimiser.search(partial(misses, k=k), _starts(unknowns, partial(misses, k=k), days))
    for ftol in (1e-3, 1e-8):  # k and the curve improve in turn
        k = (
            negative_binomial.likeliest_k(seen, expected(*found[0].point)[known], size)
            if counted
            else k
        )
        found = optimiser.search(partial(misses, k=k), [each.point for each in found], ftol=ftol)
    top, final, spans = found[0], partial(misses, k=k), list(unknowns.spans.values())
    centre = np.array([span.snapped(x) for span, x in zip(spans, top.point, strict=True)])
    centre = optimiser.refit(final, centre, [axis for axis, span in enumerate(spans) if span.step])

    scatter = 1 if counted else math.sqrt(top.variance)  # a likelihood allows for it already
    unknowns.error = None
    points = ends = np.vstack([centre, optimiser.profile(final, found, (top.t * scatter) ** 2)])
    if not counted:  # the profile takes the scatter to be even, and the margins do not
        margin = np.minimum(top.margins(), 2 * np.ptp(points, axis=0))
        ends = np.vstack([points, top.point - margin, top.point + margin]).clip(0, 1)
    lows, highs = unknowns.values(ends.min(0), math.floor), unknowns.values(ends.max(0), math.ceil)
    spread = {name: (lows[name], highs[name]) for name in lows}
    notes = list(fit_notes.about_ranges(spread, centre, points, unknowns.error))
    notes += fit_notes.about_scatter(data, top.misses / scatter, counted)

    best, table = unknowns.values(centre) | unknowns.fixed, unknowns.table(centre).sort_index()
    notes += fit_notes.about_times(table, everything, unknowns.defaults | best)
    table = table.iloc[:, matching(table, data)].set_axis(data.columns, axis=1).dropna()
    band = _band(unknowns, table, points, k if counted else None, top.t * scatter * units)
    times = everything.index
    fitted = pd.DataFrame(read_off(table, data, as_days(times)), times, data.columns)
    residuals = everything - fitted
    if data.shape[1] == 1:
        fitted, residuals, band = fitted.iloc[:, 0], residuals.iloc[:, 0], band[data.columns[0]]
    if unknowns.spoke:
        print("\r" + " " * 60, end="\r")  # rubs out the line of progress
    for remark in notes:
        note(remark)
    fixed, method = unknowns.fixed, "negative binomial" if counted else "least squares"
    spread |= {name: (value, value) for name, value in fixed.items()}
    return ModelFit(best, spread, fitted, residuals, band, method, notes, list(fixed))


def _starts(unknowns: Unknowns, misses: optimiser.Misses, days: Floats) -> Floats:
    """The best few of many points that are scattered over the box, the same ones each time."""
    from scipy.stats.qmc import Halton

    size = len(unknowns.spans)
    points = Halton(size, seed=0).random(40 * size)
    # A range that starts at 0 says nothing of the size of the answer, so try small values too.
    from_zero = [span.low == 0 for span in unknowns.spans.values()]
    some = points[-8 * size :]
    some[:] = np.where(from_zero, 1e-5**some, some)
    unknowns.find_whole_numbers(np.vstack([points[:12], some]), days)
    ranked = sorted(points, key=lambda point: (misses(point) ** 2).sum())[: 2 + size]
    starts = np.array([x for x in ranked if np.isfinite(unknowns.curves(x, days)).all()])
    if unknowns.error and not len(starts):
        raise unknowns.error  # the model failed everywhere, and its own words say why
    unknowns.find_steps(starts[:3], days)
    return starts


def _band(
    unknowns: Unknowns, table: pd.DataFrame, points: Floats, k: float | None, noise: Floats
) -> pd.DataFrame:
    """The lowest and highest curves that the data allow, widened by the counting error."""
    best, days = table.to_numpy(dtype=float), as_days(table.index)
    curves = [best, *(unknowns.curves(point, days) for point in points)]
    lowest, highest = np.nanmin(curves, axis=0), np.nanmax(curves, axis=0)
    if k is None:
        low, high = best - np.hypot(best - lowest, noise), best + np.hypot(highest - best, noise)
        low = low if lowest.min() < 0 or (unknowns.data < 0).any(axis=None) else low.clip(0)
    else:
        low = np.minimum(negative_binomial.limit(best, lowest, k, 0.025), best)
        high = np.maximum(negative_binomial.limit(best, highest, k, 0.975), best)
    columns = pd.MultiIndex.from_product([unknowns.data.columns, ["low", "best", "high"]])
    return pd.DataFrame(np.dstack([low, best, high]).reshape(len(best), -1), table.index, columns)
