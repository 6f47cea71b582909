"""Find R0 with no starting guess: try a fixed list of values, then refine the best."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from sirlib.fitting import optimiser
from sirlib.fitting.observations import UNCLEAR
from sirlib.language import _
from sirlib.models.number_checks import Floats

GROWING = (1 + np.geomspace(0.002, 99, 26)).tolist()  # the two ladders
ANY_R0 = [0.05, 0.3, 0.6, 0.9, *GROWING]
WIDEST = 2.5  # the largest ratio between the ends of R0_range that is still an answer
UNEXPLAINED = 0.4  # a curve that leaves more of the counts' variance than this is no fit


class BestWave:
    """The `R0` and `place` at which `model(R0, place)` is closest to a table of counts."""

    def __init__(
        self,
        model: Callable[[float, Any], Floats],
        table: pd.DataFrame,
        ladder: list[float],
        places: Floats,
        hidden: int = 0,
        ftol: float = 1e-11,
    ) -> None:
        counts, known, top = table.to_numpy(), table.notna().to_numpy(), table.max(axis=None)
        floor = 1 if ladder[0] > 1 else 0  # the search is in log(R0 - floor), so R0 stays above it

        def misses(R0: float, place: Any) -> Floats:
            return (model(R0, place) - counts)[..., known] / top

        rungs = {R0: optimiser.scan(partial(misses, R0), places) for R0 in ladder}
        R0 = min(ladder, key=rungs.__getitem__)
        lowest = [math.log((ladder[0] - floor) / 2), places[0] - 1]  # a little beyond the scan
        highest = [math.log(1.5 * ladder[-1]), places[-1] + 1]
        (self.valley,) = optimiser.search(
            lambda x: misses(floor + math.exp(x[0]), x[1]),
            starts=[[math.log(R0 - floor), rungs[R0][1]]],
            bounds=(lowest, highest),
            jac="3-point",
            hidden=hidden,
            ftol=ftol,
        )
        log, self.place = self.valley.point.tolist()
        margin = min(self.valley.margins()[0], 50)  # more could overflow
        low, self.R0, high = (floor + math.exp(log + sign * margin) for sign in (-1, 0, 1))
        rivals = [rung for rung in ladder if rungs[rung][0] <= self.valley.tolerated]
        self.R0_range = min([low, *rivals]), max([high, *rivals])
        self.table = table
        self.fitted = pd.DataFrame(model(self.R0, self.place), table.index, table.columns)

    def require_sound(self, *sides: int) -> None:
        """Refuse a wave that misses the counts, has sides that could be scatter, or has rivals."""
        if not self.valley.converged:
            message = _(
                "The fit did not converge: no one value of R0 suits these counts best. "
                "Plot them, and check that they show the rise and fall of a single outbreak."
            )
            raise ValueError(message)
        curve, counts = pd.concat([self.fitted["I"], self.table["I"]], axis=1).dropna().to_numpy().T
        squares = (curve - counts) ** 2
        scatter = math.sqrt(np.average(squares, weights=curve**2 + 1e-300))  # near the peak
        for side in sides:
            unclear = curve.max() - curve[::side][-1] < max(0.1 * curve.max(), 3 * scatter)
            counts_fell = counts[::side][-2:].max() < counts.max() / 2
            if squares.mean() > UNEXPLAINED * counts.var() or (unclear and counts_fell):
                message = _(
                    "Even the best SIR curve misses these counts badly. Plot them, and keep a "
                    "single wave that rises and falls. For fit_sir, also check N, I0 and which day "
                    "is day 0."
                )
                raise ValueError(message)
            if unclear:
                raise ValueError(_(UNCLEAR[side]))
        if self.R0_range[1] > WIDEST * self.R0_range[0]:
            message = _(
                "These counts do not settle R0: very different values fit them about equally well. "
                "Use more counts, from both the rise and the fall of the outbreak."
            )
            raise ValueError(message)

    def fields(self, name: str = "I") -> tuple[float, Any, float, Any, Any]:
        """R0, its range, the sum of squares, the fitted counts and the residuals."""
        tables = self.fitted, self.table - self.fitted
        fitted, residuals = (t["I"].rename(name) if t.shape[1] == 1 else t for t in tables)
        return self.R0, self.R0_range, float(np.nansum(residuals**2)), fitted, residuals
