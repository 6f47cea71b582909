"""What an SIR wave predicts for a record of counts, in a form that is quick to search.

R0 alone sets the shape of a wave, so each R0 is solved once. One more number, the wave's place,
sets that shape in time. Given a column of places, each function returns a wave for each.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from sirlib.models.number_checks import Floats
from sirlib.models.sir import simulate_sir

NEGLIGIBLE = 1e-13  # a first case so small that its size only shifts the wave in time


def pace(R0: float, first: float) -> float:
    """Roughly the growth rate in units of γ, but never 0. The wave's time is γ·pace·t."""
    return math.sqrt((R0 - 1) ** 2 + 2 * R0**2 * first)


@lru_cache
def shape(R0: float, first: float) -> Callable[[Floats], Floats]:
    """S, I and R as fractions, as a function of the wave's time. `first` is I at time 0."""
    from scipy.interpolate import CubicSpline  # SciPy takes a second to load

    unit = pace(R0, first)
    end = math.ceil(5 - math.log(first) + 20 * max(unit, 1))  # by then the outbreak is over
    table = simulate_sir(R0 / (1 - first) / unit, 1 / unit, 1 - first, first, end, 0.1, "accurate")
    spline = CubicSpline(table.index, table)
    return lambda times: spline(np.clip(times, 0, end))


def groups(R0: float, log_length: Any, shares: Floats, N: float, I0: float) -> Floats:
    """S, I and R at these `shares` of a record whose length in the wave's time has this log."""
    return N * shape(R0, I0 / N)(np.exp(log_length) * shares)


def new_cases(R0: float, generations: Floats, period: float) -> Floats:
    """The fall in S over a period, in a wave from nothing. Times are γt, from about its middle."""
    middle = math.log((1 - 1 / R0) ** 2 / NEGLIGIBLE)  # when I, growing as exp(time), would peak
    wave, unit = shape(R0, NEGLIGIBLE), pace(R0, NEGLIGIBLE)
    before, after = (wave(middle + unit * times) for times in (generations, generations + period))
    return (before - after)[..., 0]


def reported(new: Floats, counts: Floats, lifted: bool) -> tuple[Floats, Floats, Floats]:
    """The curve scale·new + level that is closest to the counts, then its scale and its level.

    The level is 0 unless `lifted`, and never above the median count.
    """

    def slope(x: Floats, y: Floats) -> Any:  # of the best line through 0; x may be 0 throughout
        return (x * y).sum(-1, keepdims=True) / ((x**2).sum(-1, keepdims=True) + 1e-30)

    mean = new.mean(-1, keepdims=True)
    intercept = counts.mean() - slope(new - mean, counts) * mean
    level = intercept.clip(0, np.median(counts) if lifted else 0)
    scale = slope(new, counts - level)
    return scale * new + level, scale, level
