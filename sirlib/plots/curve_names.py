"""Where `plot_curves` writes each curve's name. All lengths are in pixels."""

from itertools import product
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from sirlib.models.number_checks import Floats
from sirlib.plots.text_boxes import gap, outline, text_size, write_beside

_SIDES = ((0, 1), (1, 1), (-1, 1), (0, -1), (1, -1), (-1, -1), (1, 0), (-1, 0))


class _Place(NamedTuple):
    """A point on a line, the side of it on which the name goes, and the name's centre."""

    point: Floats
    side: tuple[int, int]
    centre: Floats


def name_lines(axes: Axes, lines: list[Line2D]) -> None:
    """Write each name next to its line. If any name finds no room, all go in a legend."""
    axes.get_xlim(), axes.get_ylim()  # asking settles the limits, and so the pixels
    drawn = {line: _pixels(line, 600) for line in axes.get_lines()}
    visible = [line for line in lines if len(drawn[line])]
    taken = [_above_peak(drawn[line]) for line in visible]
    places = {}
    for line in visible:
        half = text_size(axes, str(line.get_label())) / 2
        others = np.vstack([*taken, *(p for other, p in drawn.items() if other is not line)])
        if (place := _best_place(axes, drawn[line], others, half)) is None:
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
            return
        places[line] = place
        taken.append(outline(place.centre, half))
    for line, place in places.items():
        anchor = axes.transData.inverted().transform(place.point)
        write_beside(axes, str(line.get_label()), anchor, *place.side, line.get_color())


def _above_peak(points: Floats) -> Floats:
    """Points that keep the room above a line's peak free for `mark`. An end is no peak."""
    top = points[:, 1].argmax()
    if 0 < top < len(points) - 1:
        return points[top] + [[dx, 18] for dx in range(-60, 61, 10)]
    return np.empty((0, 2))


def _best_place(axes: Axes, own: Floats, others: Floats, half: Floats) -> _Place | None:
    """Inside the axes and off its own line: far from the others, and near the line's middle."""
    best, best_score = None, 0.0
    for side, point in product(_SIDES, own[10::15]):
        centre = point + (half + 6) * side
        inside = axes.bbox.contains(*(centre - half)) and axes.bbox.contains(*(centre + half))
        if inside and gap(own, centre, half) > 3:
            room = min(gap(others, centre, half), 45)
            score = room - abs(point[0] - own[:, 0].mean()) / 100
            if room > 6 and score > best_score:
                best, best_score = _Place(point, side, centre), score
    return best


def _pixels(line: Line2D, count: int) -> Floats:
    """Points spaced evenly along a line as it is drawn."""
    points = line.get_transform().transform(np.asarray(line.get_xydata()))
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return points
    distance = np.concatenate([[0], np.hypot(*np.diff(points, axis=0).T).cumsum()])
    along = np.linspace(0, distance[-1], count)
    return np.column_stack([np.interp(along, distance, points[:, i]) for i in (0, 1)])
