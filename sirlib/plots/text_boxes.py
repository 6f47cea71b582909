"""Measuring and placing the box that a piece of text takes up. `half` is half of a box's size."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Annotation

from sirlib.models.number_checks import Floats


def write_beside(
    axes: Axes, text: str, point: Any, across: int, up: int, colour: Any
) -> Annotation:
    """Write next to a point. `across` and `up` are each -1, 0 or 1, and give the side."""
    away = 4 if across and up else 6
    return axes.annotate(
        text,
        point,
        xytext=(away * across, away * up),
        textcoords="offset points",
        ha=("right", "center", "left")[across + 1],
        va=("top", "center", "bottom")[up + 1],
        color=colour,
    )


def text_size(axes: Axes, text: str, size: float | None = None) -> Floats:
    """The width and height of the text as it would be drawn, in pixels."""
    probe = axes.text(0, 0, text, size=size)
    extent = probe.get_window_extent()
    probe.remove()
    return np.array(extent.size)


def outline(centre: Any, half: Floats) -> Floats:
    """Points round the edge of a box."""
    edges = np.array([[along, side] for along in np.linspace(-1, 1, 15) for side in (-1, 1)])
    return centre + half * np.vstack([edges, edges[:, ::-1]])


def gap(points: Floats, centre: Any, half: Any) -> float:
    """The distance from a box to the nearest of the points."""
    return np.hypot(*np.maximum(np.abs(points - centre) - half, 0).T).min(initial=np.inf)
