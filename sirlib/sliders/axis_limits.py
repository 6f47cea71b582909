"""Axis limits that hold still, and move only so that no curve is cut off or flattened."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.dates import date2num

from sirlib.language import _
from sirlib.models.number_checks import Floats
from sirlib.plots.annotate import Notes

Limits = tuple[float, float]
LOG_DECADES = 8  # a logarithmic axis never reaches zero, so it has to stop somewhere


class View:
    """The limits of the axes "x", "y" and "log": those at the `start`, and those of `now`."""

    def __init__(self) -> None:
        self.start: dict[str, Limits] = {}
        self.now: dict[str, Limits] = {}
        self.stretched = self.cut_off = False

    def fit(self, table: pd.DataFrame, notes: Notes) -> tuple[Limits, Limits]:
        """Limits across and up that hold the curves and the data."""
        if table.index.dtype.kind not in "iufM":
            raise TypeError(_("The table's index must hold dates, or numbers such as days."))
        values, up = table.to_numpy(dtype=float), "log" if notes.log else "y"
        if np.isinf(values).any() or np.isnan(values).all():
            raise ValueError(_("The model gave values that are infinite or not numbers (nan)."))
        # Guide lines set the starting axis, but only curves stretch it.
        levels = [] if up in self.start else list(notes.levels.values())
        xs = np.concatenate([places(table.index), *(places(x) for x, _y in notes.data.values())])
        ys = np.concatenate([values.ravel(), levels, *(y for _x, y in notes.data.values())])
        for axis, seen, wanted in (("x", xs, None), (up, ys, notes.ylim)):
            if axis not in self.start:
                self.start[axis] = wanted or _first_limits(axis, seen)
            self.now[axis] = _moved(axis, seen, self.start[axis], self.now.get(axis))
        self.stretched = any(self.now[axis] != self.start[axis] for axis in ("x", up))
        self.cut_off = bool(notes.log and (ys < self.now[up][0]).any())
        return self.now["x"], self.now[up]


def places(times: Any) -> Floats:
    """Numbers or dates, as places along matplotlib's axis."""
    dated = len(times) and isinstance(times[0], pd.Timestamp)
    return date2num(times) if dated else np.asarray(times, dtype=float)


def _first_limits(axis: str, values: Floats) -> Limits:
    if axis == "log":
        values = values[values > 0] if (values > 0).any() else np.array([0, 1])
        return max(values.min() / 2, values.max() / 10**LOG_DECADES), 2 * values.max()
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    if axis == "y":  # it starts at 0, and leaves headroom
        low, high = min(low, 0) * 1.08, max(high, 0) * 1.08
    return low, high if high > low else low + 1


def _moved(axis: str, values: Floats, start: Limits, now: Limits | None) -> Limits:
    (bottom, top), low, high = now or start, np.nanmin(values), np.nanmax(values)
    if axis == "log":
        return bottom, 10 * high if high > top else top
    needed = max(high, start[1]) - min(low, start[0])
    if top - bottom > 4 * needed:  # left over from a far larger curve
        bottom, top = start
    spare, slack = 0.5 * needed, 1e-9 * needed
    bottom = low - spare if low < bottom - slack else bottom
    return bottom, high + spare if high > top + slack else top
