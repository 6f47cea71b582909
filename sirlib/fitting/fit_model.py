"""`fit_model`: the best values, their ranges and a band, for any model that can be slid."""

import inspect
import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from sirlib.fitting import fit_notes, lining_up, negative_binomial, optimiser
from sirlib.fitting.band import fitted_and_band
from sirlib.fitting.observations import observed_table, require_counts
from sirlib.fitting.observed import COUNTS, MEASUREMENTS, NEW_CASES, TOTAL, Observed
from sirlib.fitting.unknowns import Unknowns
from sirlib.language import N_, _, note
from sirlib.models.number_checks import Floats

TAKEN_FOR = {
    COUNTS: N_("The data were taken for the people in a group at each time."),
    NEW_CASES: N_("The data were taken for new cases, each counted up to its time."),
    TOTAL: N_("The data were taken for a running total, and its rises were fitted."),
    MEASUREMENTS: N_("The data were taken for a level that was measured at each time."),
}
OTHER_KINDS = {
    COUNTS: N_(
        'If not, add observed_is="new cases", "running total" or "measurements" (as for %).'
    ),
    MEASUREMENTS: N_('If not, add observed_is="new cases" or "running total".'),
}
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
    observed: Any
    observed_is: str
    guessed: bool  # whether observed_is was left out

    def __repr__(self) -> str:
        row = _("{name} = {best:.4g} (95% range {low:.4g} to {high:.4g})")
        rows = [
            row.format(name=name, best=self.best[name], low=low, high=high)
            for name, (low, high) in self.ranges.items()
            if name not in self.fixed
        ]
        taken = [_(TAKEN_FOR[self.observed_is])]
        if self.guessed:
            taken.append(_(OTHER_KINDS[self.observed_is]))
        if fit_notes.may_be_weeks(self.observed):
            taken.append(_(fit_notes.IF_WEEKS))
        limit = _("The ranges allow for counting error only.")
        return "\n".join([*rows, f"{_(METHODS[self.method])} {limit}", *taken])

    def plot(self, later: Any = None, *, xlabel: str = "", ylabel: str = "") -> None:
        """Draw the data, the best curve and the band, with the residuals below.

        `later` is a longer record of the same kind. What was not fitted is drawn as crosses.
        """
        from sirlib.plots.fit_figure import draw_fit

        data = pd.DataFrame(self.observed)
        later = data.iloc[:0] if later is None else observed_table(later)
        draw_fit(data, later, self.band, self.observed_is, xlabel, ylabel)


def fit_model(
    model: Callable[..., Any], observed: Any, *, observed_is: str | None = None, **ranges: Any
) -> ModelFit:
    """Fit any function that `explore` could slide. Give each unknown a range `(low, high)`.

    `observed` is compared with the model's column of the same name, or its only column.
    `observed_is` says what the numbers are:

    - "counts": the people in a group at each time. This is the guess for whole numbers.
    - "new cases": the model returns a running total. Each count is compared with its rise since
      the row before, and the first with its rise over one usual spacing.
    - "running total": the data's rises are compared with the model's, however uneven the times.
    - "measurements": such as percentages, by least squares. This is the guess for other numbers.

    A count ends at its time: the week from day 0 to day 7 belongs at 7. So a week that is dated
    by its first day is taken 6 days early, unless you move it to its last day.

    `best` and `ranges` give each name's value and 95% range. `fitted` and `residuals` (data minus
    model) are indexed like the data. `band` has the columns low, best and high, as far as the
    model runs: 95% of counts should fall in it. Both allow for counting error only, and not for
    chance in transmission or a wrong model. Doubts are printed, and kept in `notes`. `plot()`
    shows it all.

    >>> def decay(k):
    ...     return pd.Series([100 * math.exp(-k * t) for t in range(9)])
    >>> levels = pd.Series([61.2, 36.1, 22.6, 13.4], index=[1, 2, 3, 4])
    >>> round(fit_model(decay, levels, k=(0, 2)).best["k"], 2)
    0.5
    """
    if observed_is and callable(model) and "observed_is" in inspect.signature(model).parameters:
        ranges, observed_is = ranges | {"observed_is": observed_is}, None  # the model's own
    data = Observed(observed, observed_is, _callers_name_for(observed))
    unknowns = Unknowns(model, ranges, data)
    require_counts(len(data.seen), len(unknowns.spans) + 2)

    misses, valleys, k = _search(unknowns)
    top, centre = valleys[0], _on_steps(unknowns, misses, valleys[0].point)
    best, table = unknowns.values(centre) | unknowns.fixed, unknowns.table(centre).sort_index()
    if data.rises:
        lining_up.require_total(table, data)
    reach = top.t * (1 if data.counted else math.sqrt(top.variance))  # k allows for the scatter
    unknowns.error = None
    points = np.vstack([centre, optimiser.profile(misses, valleys, reach**2)])
    spread = _ranges(unknowns, top, points)
    means = data.expected(unknowns.curves(top.point, data.days))
    notes = [
        *fit_notes.about_ranges(spread, centre, points, unknowns.error),
        *fit_notes.about_misses(data, means, top.slopes, k),
        *lining_up.doubts(table, data, unknowns.defaults | best),
    ]
    fitted, band = fitted_and_band(unknowns, table, points, k, reach * data.units)

    if unknowns.spoke:
        print("\r" + " " * 60, end="\r")  # rubs out the line of progress
    for remark in notes:
        note(remark)
    columns = data.table.columns[0] if data.table.shape[1] == 1 else data.table.columns
    return ModelFit(
        best=best,
        ranges=spread | {name: (value, value) for name, value in unknowns.fixed.items()},
        fitted=fitted[columns],
        residuals=(data.table - fitted)[columns],
        band=band[columns],
        method="negative binomial" if data.counted else "least squares",
        notes=notes,
        fixed=list(unknowns.fixed),
        observed=data.table[columns],
        observed_is=data.kind,
        guessed=observed_is is None,
    )


def _callers_name_for(value: Any) -> str | None:
    """The variable that holds `value` where `fit_model` was called, for a line to paste."""
    names = sys._getframe(2).f_locals
    return next((n for n, x in names.items() if x is value and not n.startswith("_")), None)


def _search(unknowns: Unknowns) -> tuple[optimiser.Misses, list[optimiser.Minimum], float]:
    """The misses at a point, their minima (best first), and the scatter k of counts."""
    data = unknowns.observed

    @cache
    def expected(*point: float) -> Floats:
        return data.expected(unknowns.curves(np.array(point), data.days))

    def misses(point: Floats, k: float) -> Floats:
        with np.errstate(all="ignore"):
            if data.counted:
                gaps = negative_binomial.misses(data.seen, expected(*point), k)
            else:
                gaps = (data.seen - expected(*point)) / data.units[data.columns]
        return np.nan_to_num(gaps, nan=HOPELESS).clip(-HOPELESS, HOPELESS)

    k = 10.0  # a forgiving scatter to begin with
    found = optimiser.search(partial(misses, k=k), _starts(unknowns, partial(misses, k=k)))
    for ftol in (1e-3, 1e-8):  # k and the curve improve in turn
        if data.counted:
            means = expected(*found[0].point)
            k = negative_binomial.likeliest_k(data.seen, means, len(unknowns.spans))
        found = optimiser.search(partial(misses, k=k), [each.point for each in found], ftol=ftol)
    return partial(misses, k=k), found, k


def _starts(unknowns: Unknowns, misses: optimiser.Misses) -> Floats:
    """The best few of many points that are scattered over the box, the same ones each time."""
    from scipy.stats.qmc import Halton

    size, days = len(unknowns.spans), unknowns.observed.days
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


def _on_steps(unknowns: Unknowns, misses: optimiser.Misses, point: Floats) -> Floats:
    """The best point near this one at which each argument that acts in steps is on a step."""
    spans = list(unknowns.spans.values())
    snapped = np.array([span.snapped(x) for span, x in zip(spans, point, strict=True)])
    return optimiser.refit(misses, snapped, [axis for axis, span in enumerate(spans) if span.step])


def _ranges(unknowns: Unknowns, top: optimiser.Minimum, points: Floats) -> dict[str, Any]:
    """Each unknown's lowest and highest value, among the `points` that the data allow."""
    if not unknowns.observed.counted:  # a profile takes the scatter to be even; margins do not
        margin = np.minimum(top.margins(), 2 * np.ptp(points, axis=0))
        points = np.vstack([points, top.point - margin, top.point + margin]).clip(0, 1)
    lows = unknowns.values(points.min(axis=0), math.floor)
    highs = unknowns.values(points.max(axis=0), math.ceil)
    return {name: (lows[name], highs[name]) for name in lows}
