"""Whether a run of points that a student drew follows a curve that the question asks for."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from coursekit.checker.kinds import Axis, Curve

Floats = NDArray[np.float64]

# Shares of the curve's width.
SIDEWAYS = 0.0025  # a point may be a pixel to one side, which matters where a curve jumps
LEAST_OVERLAP = 0.1  # any two curves may agree for less than this
SHORT_BY = (0.02, 0.05)  # it may end one of its own steps early, within these bounds
FINEST_STEP = 1 / 20_000  # with a step below this, Euler's curve is the accurate one

STRAYS = 0.02  # the share of points that may miss
CUT_CORNERS = 0.1  # the mean gap, in heights, at which straight pieces stop showing the curve
USUAL_STEP = 0.1  # the default of `simulate`
ROUND_STEPS = (0.2, 0.25, 0.5, 1.0)  # with which a table may have been made, and then thinned


@dataclass(frozen=True, eq=False)
class Trace:
    """Points in order of x, `step` apart. `kind` is "line", "dots", "bars" or "edge".

    `name` is what the figure calls it, if that is known.
    """

    kind: str
    x: Floats
    y: Floats
    step: float
    xlim: Floats
    ylim: Floats
    panel: Mapping[str, Any]
    name: str = ""

    @property
    def is_level(self) -> bool:
        return bool(np.ptp(self.y) <= 1e-9 * abs(self.y).max() and np.ptp(self.x))

    @property
    def is_upright(self) -> bool:
        return bool(np.ptp(self.x) <= 1e-9 * abs(self.x).max())

    @property
    def is_straight(self) -> bool:
        return self.kind == "line" and len(self.x) == 2

    @property
    def is_guide(self) -> bool:
        """A straight line, or a dot or two that point something out."""
        return self.is_level or self.is_upright or len(self.x) <= 3

    @property
    def leeway(self) -> float:
        """How far to one side a point may be meant: a bar stands for the whole of its width."""
        return self.step * {"bars": 0.5, "edge": 1.0}.get(self.kind, 0.0)

    def moved(self, times: float = 1, plus: float = 0) -> Self:
        x, xlim = (times * values + plus for values in (self.x, self.xlim))
        return replace(self, x=x, xlim=xlim, step=times * self.step)

    def with_heights(self, change: Callable[[Floats], Floats]) -> Self:
        return replace(self, y=change(self.y), ylim=change(self.ylim))


def traces_of(panels: list[dict[str, Any]]) -> list[Trace]:
    return [
        Trace(
            kind=drawn["kind"],
            x=np.array(drawn["x"], float),
            y=np.array(drawn["y"], float),
            step=drawn["step"],
            xlim=np.array(panel["xlim"], float),
            ylim=np.array(panel["ylim"], float),
            panel=panel,
            name=drawn["name"],
        )
        for panel in panels
        for drawn in panel["traces"]
    ]


class Reference(NamedTuple):
    x: Floats
    y: Floats
    dates: bool


def day_numbers(dates: Any) -> Floats:
    """Days since 1970, as matplotlib counts them."""
    return np.asarray((pd.DatetimeIndex(dates) - pd.Timestamp(0)) / pd.Timedelta(days=1))


def positions(values: Any) -> Floats:
    """Numbers as they are, and dates as day numbers."""
    index = pd.Index(values)
    return index.to_numpy(float) if index.dtype.kind in "iuf" else day_numbers(index)


@lru_cache(maxsize=512)
def reference(points: Callable[..., Any], *step: float) -> Reference:
    found = points(*step)
    series = found if isinstance(found, pd.Series) else pd.Series(np.asarray(found[1]), found[0])
    series = series.dropna().sort_index(kind="stable")
    dates = series.index.dtype.kind not in "iuf"
    return Reference(positions(series.index), series.to_numpy(float), dates)


def span_of(curve: Curve) -> Floats:
    return positions(curve.span) if curve.span else reference(curve.points).x[[0, -1]]


def covers(trace: Trace, curve: Curve) -> bool:
    start, end = span = span_of(curve)
    slack = np.clip(trace.step, *np.ptp(span) * np.array(SHORT_BY)) + trace.leeway
    return bool(trace.x[0] <= start + slack and trace.x[-1] >= end - slack)


def place(x: float, curve: Curve) -> str:
    if reference(curve.points).dates:
        return pd.Timestamp(round(x), unit="D").strftime("%Y-%m-%d")
    return f"{x:.4g}"


def _versions(curve: Curve, step: float) -> Iterator[Reference]:
    yield from map(reference, (curve.points, *curve.also))
    if curve.euler:
        finer = [dt for dt in ROUND_STEPS if dt < step]
        for dt in dict.fromkeys([USUAL_STEP, float(f"{step:.4g}"), *finer]):
            if dt > FINEST_STEP * np.ptp(span_of(curve)) and (run := _euler(curve.euler, dt)):
                yield run


@lru_cache(maxsize=512)
def _euler(euler: Callable[[float], Any], dt: float) -> Reference | None:
    try:
        return reference(euler, dt)
    except (ArithmeticError, ValueError):  # too large a step for this model
        return None


def as_seen(y: Floats, axis: Axis) -> Floats:
    """Heights on the scale that the question asks for."""
    if axis.floor is not None:
        y = np.maximum(y, axis.floor)
    return np.log10(np.maximum(y, np.finfo(float).tiny)) if axis.log else y


def _joined_up(trace: Trace, x: Floats, axis: Axis) -> Floats:
    """The heights, as seen, of straight lines between a trace's points."""
    y = np.interp(x, trace.x, as_seen(trace.y, replace(axis, floor=None)))
    return as_seen(10**y if axis.log else y, axis)


def height_of(seen: Floats, axis: Axis) -> float:
    return float(np.ptp(seen) if axis.log else abs(seen).max())


def followed(trace: Trace, curve: Curve, axis: Axis) -> Reference | None:
    """The version of the curve on which the trace's points lie, wherever both are drawn."""
    width = np.ptp(span_of(curve))
    play = min(SIDEWAYS, curve.tolerance / 8)  # a strict curve is strict sideways too
    sideways = np.linspace(-1, 1, 9) * (play * width + trace.leeway)
    for version in _versions(curve, trace.step):
        shared = (version.x[0] + sideways[0] <= trace.x) & (trace.x <= version.x[-1] + sideways[-1])
        x, y = trace.x[shared], as_seen(trace.y[shared], axis)
        if (
            trace.is_straight or trace.is_level
        ):  # its ends say little, and may lie beyond the curve's
            x = np.linspace(*trace.x[[0, -1]].clip(version.x[0], version.x[-1]))
            y = _joined_up(trace, x, axis)
        if len(x) < 2 or np.ptp(x) < LEAST_OVERLAP * width:
            return None
        wanted = as_seen(version.y, axis)
        nearby = np.interp(x[:, None] + sideways, version.x, wanted)
        gaps = np.maximum(nearby.min(axis=1) - y, y - nearby.max(axis=1))
        if np.mean(gaps <= curve.tolerance * height_of(wanted, axis)) >= 1 - STRAYS:
            return version
    return None


def too_coarse(trace: Trace, version: Reference, axis: Axis) -> bool:
    """Its points are right, but too far apart to show what the curve does between them."""
    if trace.step <= np.diff(version.x).min():
        return False
    x = np.linspace(max(trace.x[0], version.x[0]), min(trace.x[-1], version.x[-1]), 500)
    wanted = as_seen(version.y, axis)
    gaps = _joined_up(trace, x, axis) - np.interp(x, version.x, wanted)
    return bool(abs(gaps).mean() > CUT_CORNERS * height_of(wanted, axis))
