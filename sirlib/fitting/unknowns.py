"""A student's model as the fitter sees it: from a point in the unit box to an array of curves."""

import math
import time
import warnings
from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from sirlib.fitting.lining_up import read_off, require_lined_up
from sirlib.fitting.observed import Observed, written
from sirlib.language import _
from sirlib.models.function_and_range_checks import all_whole, defaults_of, require_range
from sirlib.models.number_checks import Floats
from sirlib.tables import as_table

PATIENCE = 3  # seconds before a fit shows its progress


class Span:
    """One range, along which x runs from 0 to 1: on a log scale if it covers two powers of ten."""

    def __init__(self, low: float, high: float, *stated: float) -> None:
        self.low, self.high, self.log = low, high, 0 < 100 * low <= high
        self.whole = all_whole(low, high, *stated)
        guess = 1 if self.whole and high - low > 1 else (high - low) / 100
        self.usual_step = stated[0] if stated else guess
        self.step: float = 0  # until it turns out that the argument only acts in steps

    def value(self, x: float, rounding: Callable = round) -> float:
        low, high, step = self.low, self.high, self.step
        value = low * (high / low) ** x if self.log else low + (high - low) * x
        return min(low + step * rounding(round((value - low) / step, 9)), high) if step else value

    def snapped(self, x: float, rounding: Callable = round) -> float:
        """The x of a step beside x."""
        if not self.step:
            return x
        value, low, high = self.value(x, rounding), self.low, self.high
        share = math.log(value / low, high / low) if self.log else (value - low) / (high - low)
        return min(share, 1)


class Unknowns:
    """A model with a `Span` for each argument that is to be fitted to `observed`."""

    def __init__(self, model: Callable, ranges: dict[str, Any], observed: Observed) -> None:
        self.model, self.observed = model, observed
        self.fixed = {name: x for name, x in ranges.items() if not isinstance(x, tuple | list)}
        free = {name: x for name, x in ranges.items() if name not in self.fixed}
        example = "fit_model(my_model, counts, beta=(0, 0.001))"
        self.defaults = defaults_of(model, ranges if free else {}, example)
        for name, span in free.items():
            require_range(name, span, _("To compare a few choices, fit each of them in turn."))
        self.spans = {name: Span(*span) for name, span in free.items()}
        self.error: Exception | None = None  # the model's latest
        self.lined_up = False  # until the model's first table has been checked
        self.runs, self.spoke, self.speak_at = 0, False, math.inf

    def values(self, point: Floats, rounding: Callable = round) -> dict[str, float]:
        """The arguments at a point."""
        pairs = zip(self.spans.items(), point.tolist(), strict=True)
        return {name: span.value(x, rounding) for (name, span), x in pairs}

    def table(self, point: Floats) -> pd.DataFrame:
        """One run of the model."""
        self.runs += 1
        self.speak_at = min(self.speak_at, time.monotonic() + PATIENCE)
        if time.monotonic() > self.speak_at:
            self.spoke, self.speak_at = True, time.monotonic() + 0.5
            print("\r" + _("Fitting: {runs} runs of the model.").format(runs=self.runs), end="")
        with warnings.catch_warnings(action="ignore"):  # a search tries absurd values too
            return as_table(self.model(**self.fixed, **self.values(point)))

    def run(self, point: Floats, days: Floats) -> Floats:
        """A row for each of `days`, or NaN throughout if the model fails."""
        table = None
        try:
            table = self.table(point)
            if not self.lined_up:
                require_lined_up(table, self.observed)
                self.lined_up = True
            curves = read_off(table, self.observed, days)
            if not np.isfinite(curves).all():
                message = _(
                    "The model does not give a number at every time in observed, from {first} to "
                    "{last}. Make it run for longer, or leave out the counts that it cannot reach."
                )
                first, last = map(written, self.observed.data.index[[0, -1]])
                raise ValueError(message.format(first=first, last=last))
        except Exception as error:  # the student's code may raise anything
            if table is not None and not self.lined_up:
                raise  # other values would not help
            self.error = error
            return np.full((len(days), self.observed.data.shape[1]), np.nan)
        return curves

    def curves(self, point: Floats, days: Floats) -> Floats:
        """The same, with a straight line from one step to the next, to give the fitter a slope."""
        for axis, (span, x) in enumerate(zip(self.spans.values(), point, strict=True)):
            below, above = span.snapped(x, math.floor), span.snapped(x, math.ceil)
            if below < x < above:
                ends = np.array([point, point])
                ends[:, axis], share = (below, above), (x - below) / (above - below)
                return (1 - share) * self.curves(ends[0], days) + share * self.curves(ends[1], days)
        return self.run(point, days)

    def find_whole_numbers(self, points: Floats, days: Floats) -> None:
        """Give steps of 1 to as few arguments as will let the model run at one of the points."""
        whole = [span for span in self.spans.values() if span.whole]
        for chosen in (c for size in range(len(whole) + 1) for c in combinations(whole, size)):
            for span in whole:
                span.step = int(span in chosen)
            if any(np.isfinite(self.run(point, days)).all() for point in points):
                return
        for span in whole:
            span.step = 0

    def find_steps(self, points: Floats, days: Floats) -> None:
        """Give steps to the arguments, such as a closing day, that a tiny change does not move."""

        def unmoved(point: Floats, nudge: Any) -> bool:
            return np.array_equal(self.run(point, days), self.run(point + nudge, days))

        if not unmoved(points[0], 0):
            message = _(
                "The model gives different results for the same values, so it cannot be fitted. "
                "Fit a version without chance, made with simulate."
            )
            raise ValueError(message)
        for span, nudge in zip(self.spans.values(), np.eye(len(self.spans)), strict=True):
            if not span.step and all(unmoved(point, 1e-8 * nudge) for point in points):
                span.step = span.usual_step
