"""Curves with their names beside them, and marks for the point of a figure."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateFormatter, AutoDateLocator, num2date
from matplotlib.lines import Line2D
from matplotlib.text import Annotation

from sirlib.language import N_, _
from sirlib.models.inputs import Floats
from sirlib.plots.notes import Notes, annotate, notes_of, with_steps_named
from sirlib.plots.style import GREY, STYLE, group_of, styles
from sirlib.tables import as_time, mixed_times

_FULL_NAMES = {
    "S": N_("Susceptible S"),
    "E": N_("Exposed E"),
    "I": N_("Infectious I"),
    "R": N_("Recovered R"),
}
_LEVEL_DASHES = [(0, (5, 3)), "-", (0, (8, 2, 1, 2))]
_TIME_DASHES = [":", (0, (3, 2, 1, 2)), (0, (1, 4))]


def current_axes() -> Axes:
    """The axes that `plt.plot` would draw on."""
    import matplotlib.pyplot as plt  # slow to load, and sliders never need it

    return plt.gca()


def draw_lines(axes: Axes, table: pd.DataFrame, notes: Notes) -> list[Line2D]:
    """Set up the axes; draw and return the curves, the data, the levels and the times."""
    axes.set(xlabel=notes.xlabel, ylabel=notes.ylabel, yscale="log" if notes.log else "linear")
    if table.index.dtype.kind in "iu":  # whole days or weeks have no tick at 2.5
        axes.locator_params("x", integer=True)
    lines = []
    for (name, column), style in zip(table.items(), styles(table.columns), strict=True):
        label = _(_FULL_NAMES[name]) if name in _FULL_NAMES else str(name)
        lines += axes.plot(column.dropna(), label=label, **style)
    for name, (x, y) in notes.data.items():
        colour = STYLE[group]["color"] if (group := group_of(name)) else "black"
        lines += axes.plot(x, y, "o", label=name.replace("_", " "), color=colour, markersize=5)
    for draw, guides, dashes in [
        (axes.axhline, notes.levels, _LEVEL_DASHES),
        (axes.axvline, notes.times, _TIME_DASHES),
    ]:
        for (name, place), dash in zip(guides.items(), cycle(dashes)):
            lines.append(draw(place, label=name, color=GREY, linewidth=1, linestyle=dash))
    if isinstance(table.index, pd.DatetimeIndex):  # few enough, and even enough, never to touch
        ticks = AutoDateLocator(minticks=2, maxticks=6, interval_multiples=False)
        axes.xaxis.set(major_locator=ticks, major_formatter=AutoDateFormatter(ticks))
        if axes.bbox.width < 5 * text_size(axes, "2020-03-05 ")[0]:
            axes.tick_params("x", labelrotation=45)
    return lines


def plot_curves(table: Any, **notes: Any) -> None:
    """Draw each column against the index, and name each curve where there is room.

    The options are those of `annotate`. It draws where `plt.plot` would, so `plt.title` and the
    like can follow it.
    """
    table = annotate(table, **notes)
    if table.to_numpy().dtype.kind != "i":  # the course counts whole people day by day
        table = with_steps_named(table, {})
    about = notes_of(table)
    axes = current_axes()
    _check_same_times(axes, table.index[0])
    lines = draw_lines(axes, table, about)
    dots = [line for line in lines if line.get_marker() == "o"]
    axes.margins(x=0.02 if dots else 0, y=0.1)
    if about.ylim:
        axes.set_ylim(about.ylim)
    elif not about.log and axes.dataLim.y0 >= 0:
        # Start at zero without fixing the limits, which would cut off whatever is drawn next.
        axes.update_datalim([(0, 0)], updatex=False)
        lines[0].sticky_edges.y.append(0)
    if dots:
        axes.legend(handles=dots, loc="lower right", bbox_to_anchor=(1, 0.98), ncols=len(dots))
    _name_lines(axes, [line for line in lines if line not in dots])


def mark(x: Any, y: float, text: str, side: str = "above") -> None:
    """Put a ring and a few words at a point. `side` is "above", "below", "left" or "right".

    Corners work too, as in "above right".
    """
    words = side.split()
    if not words or not set(words) <= {"above", "below", "left", "right"}:
        message = _('side is {side!r}. Choose "above", "below", "left" or "right".')
        raise ValueError(message.format(side=side))
    axes, x = current_axes(), as_time(x)
    _check_same_times(axes, x)
    # A ring, since a filled dot is a measurement.
    axes.plot([x], [y], "o", color="black", markerfacecolor="white", zorder=5, clip_on=False)
    across, up = ("right" in words) - ("left" in words), ("above" in words) - ("below" in words)
    _beside(axes, text, (x, y), across, up, "black")


def _check_same_times(axes: Axes, time: Any) -> None:
    """Matplotlib would take day numbers beside dates for days in 1970."""
    if any(line.get_transform() == axes.transData for line in axes.lines):  # a curve is there
        dated = isinstance(time, pd.Timestamp)
        if dated and not axes.xaxis.have_units():
            raise mixed_times(time)
        if not dated and isinstance(axes.xaxis.get_major_locator(), AutoDateLocator):
            raise mixed_times(num2date(axes.dataLim.x0))


def _beside(axes: Axes, text: str, point: Any, across: int, up: int, colour: Any) -> Annotation:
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


def _pixels(line: Line2D, count: int) -> Floats:
    """Points spaced evenly along a line as it is drawn."""
    points = line.get_transform().transform(np.asarray(line.get_xydata()))
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return points
    distance = np.concatenate([[0], np.hypot(*np.diff(points, axis=0).T).cumsum()])
    along = np.linspace(0, distance[-1], count)
    return np.column_stack([np.interp(along, distance, points[:, i]) for i in (0, 1)])


def _name_lines(axes: Axes, lines: list[Line2D]) -> None:
    """Write each name next to its line, as far as can be from all else; failing that, a legend."""
    axes.get_xlim(), axes.get_ylim()  # asking settles the limits, and so the pixels
    drawn = {line: _pixels(line, 600) for line in axes.get_lines()}
    taken = [np.empty((0, 2))]
    for line in lines:  # keep the top of each hill free for `mark`
        if len(points := drawn[line]) and 0 < (top := points[:, 1].argmax()) < len(points) - 1:
            taken.append(points[top] + [[dx, 18] for dx in range(-60, 61, 10)])
    labels: list[Annotation] = []
    for line in lines:
        name, own = str(line.get_label()), drawn[line]
        if not len(own):
            continue
        half = text_size(axes, name) / 2
        others = np.vstack([*taken, *(p for other, p in drawn.items() if other is not line)])
        best = (0.0, own[0], own[0], 0, 0)
        for across, up in ((0, 1), (1, 1), (-1, 1), (0, -1), (1, -1), (-1, -1), (1, 0), (-1, 0)):
            for point in own[10::15]:
                centre = point + (half + 6) * (across, up)
                inside = axes.bbox.contains(*(centre - half)) and axes.bbox.contains(*centre + half)
                if inside and gap(own, centre, half) > 3:
                    room = min(gap(others, centre, half), 45)
                    score = room - abs(point[0] - own[:, 0].mean()) / 100 if room > 6 else 0
                    if score > best[0]:
                        best = (score, point, centre, across, up)
        score, point, centre, across, up = best
        if not score:
            for label in labels:
                label.remove()
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
            return
        anchor = axes.transData.inverted().transform(point)
        labels.append(_beside(axes, name, anchor, across, up, line.get_color()))
        taken.append(outline(centre, half))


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
