"""`plot_curves`, which draws a table's columns, and `mark`, which points something out."""

from itertools import cycle
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateFormatter, AutoDateLocator, num2date
from matplotlib.lines import Line2D

from sirlib.language import N_, _
from sirlib.plots.annotate import Notes, annotate, notes_of
from sirlib.plots.axis_names import with_steps_named
from sirlib.plots.curve_names import name_lines
from sirlib.plots.style import GREY, STYLE, group_of, styles
from sirlib.plots.text_boxes import text_size, write_beside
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
    table = with_steps_named(annotate(table, **notes), {})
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
    name_lines(axes, [line for line in lines if line not in dots])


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
    write_beside(axes, text, (x, y), across, up, "black")


def _check_same_times(axes: Axes, time: Any) -> None:
    """Refuse day numbers on axes with dates, and the reverse: day 0 would be drawn in 1970."""
    if any(line.get_transform() == axes.transData for line in axes.lines):  # a curve is there
        dated = isinstance(time, pd.Timestamp)
        if dated and not axes.xaxis.have_units():
            raise mixed_times(time)
        if not dated and isinstance(axes.xaxis.get_major_locator(), AutoDateLocator):
            raise mixed_times(num2date(axes.dataLim.x0))
