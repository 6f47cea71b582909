"""What must be said beside a fit, so that its numbers are not trusted too far."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from sirlib.fitting import streaks
from sirlib.fitting.observed import TOTAL, Observed, usual_spacing
from sirlib.language import N_, _
from sirlib.models.number_checks import Floats

AT_EDGE = N_(
    "The best {name} is at the edge of the range that you gave. If it could lie beyond that "
    "edge, widen the range and fit again."
)
UNSETTLED = N_(
    "The data do not settle {name}: any value from {low:.3g} to {high:.3g} fits. Use more data, or "
    "fix a value that you know. If one of these two is an end that you gave, widen the range."
)
FAILED = N_("The ranges leave out values at which the model failed. It said: {error}")
STREAKS = N_(
    "The data stay above or below the curve for long stretches, which counting error would not "
    "do. So the ranges are too narrow, and the best values may be wrong. The likely causes:"
)
IF_TOTALS = N_('The data are running totals. Then add observed_is="running total".')
IF_MEANS = N_(
    "The data are 7-day means, which share their days. Then fit the daily counts, or the weekly "
    'ones, (7 * means).round().iloc[::7], with observed_is="new cases".'
)
IF_WEEKS = N_(
    "The times were taken to be in the model's unit. If they are week numbers, and it runs in "
    "days, multiply the data's index by 7."
)
IF_CURVE = N_(
    "The model cannot make this shape, or a value that you fixed is wrong, or chance moved the "
    "outbreak. Put .plot() after the fit's name, to see where it misses."
)
UNSETTLED_RATIO = 5  # a range whose ends differ by this factor is no answer
FALSE_ALARMS = 0.03  # the share of honest records that get the note on streaks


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


def about_misses(observed: Observed, means: Floats, slopes: Floats, k: float) -> Iterator[str]:
    """The ranges take each miss to be independent of the last, so say if it is not."""
    if streaks.chance(observed, means, slopes, k) < FALSE_ALARMS:
        causes = [IF_MEANS] if observed.said == TOTAL else [IF_TOTALS, IF_MEANS]
        causes += [IF_WEEKS] if may_be_weeks(observed.table) else []
        yield "\n- ".join(map(_, [STREAKS, *causes, IF_CURVE]))


def may_be_weeks(data: Any) -> bool:
    """Times 1, 2, 3 with no name do not say what they count."""
    index = data.index
    return index.name is None and index.dtype.kind in "iuf" and usual_spacing(np.unique(index)) == 1
