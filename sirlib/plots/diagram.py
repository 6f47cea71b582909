"""Flow diagrams: a box for each group, an arrow for each flow. All lengths are in inches."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch, Patch

from sirlib.language import N_, _
from sirlib.models.number_checks import Floats
from sirlib.plots.curves import current_axes
from sirlib.plots.style import GREY, STYLE
from sirlib.plots.text_boxes import gap, outline, text_size

_CAPTIONS = {
    "S": N_("susceptible"),
    "E": N_("exposed"),
    "I": N_("infectious"),
    "R": N_("recovered"),
}
_OUTSIDE = {"left": (-1, 0), "right": (1, 0), "above": (0, 1), "below": (0, -1)}
_BULGES = (0, 0.8, -0.8, 1.2, -1.2, 1.6, -1.6)  # to an arrow's left, in order of preference
_CLEAR = 0.06  # the least room between two things


def flow_diagram(
    boxes: Sequence[str] | Mapping[str, tuple[float, float]],
    arrows: Sequence[tuple[str, str, str]],
    captions: Mapping[str, str] | None = None,
) -> None:
    """Draw `boxes` in a row, or at {name: (column, row)}, joined by (from, to, label) arrows.

    An arrow's end may be "left", "right", "above" or "below", for the world outside. An arrow
    curves round whatever is in its way. `captions` go under the names.
    """
    grid = boxes if isinstance(boxes, Mapping) else {b: (n, 0) for n, b in enumerate(boxes)}
    for arrow in arrows:
        _require_arrow(arrow, grid)
    captions = {**{name: _(text) for name, text in _CAPTIONS.items()}, **(captions or {})}
    axes = current_axes()
    widest = max(
        max(_inches(axes, name, 17)[0], _inches(axes, captions.get(name, ""), 9.5)[0])
        for name in grid
    )
    half = np.array([max(1.1, widest + 0.15), 0.7]) / 2
    between = np.array([max([1, *(_inches(axes, a[2], 12)[0] + 0.25 for a in arrows)]), 0.65])
    centres = {name: (2 * half + between) * place for name, place in grid.items()}
    patches = {n: _draw_box(axes, n, captions.get(n, ""), centres[n], half) for n in grid}

    drawn, labels = np.empty((0, 2)), []
    for start, end, label in sorted(arrows, key=lambda a: _length(a, grid)):  # short ones first
        routes = _routes(start, end, centres, half, half + between * (0.75, 0.8))
        others = [centre for name, centre in centres.items() if name not in (start, end)]
        tail, head, bulge, points = min(routes, key=lambda r: _trouble(r[3], others, half, drawn))
        ends = {"patchA": patches.get(start), "patchB": patches.get(end)} if start != end else {}
        _draw_arrow(axes, tail, head, bulge, ends)
        drawn = np.vstack([drawn, points])
        labels.append((label, points))

    drawn = np.vstack([drawn, *(outline(centre, half) for centre in centres.values())])
    for label, points in labels:
        drawn = np.vstack([drawn, _write_label(axes, label, points, drawn)])
    _crop(axes, drawn)


def _require_arrow(arrow: Sequence[str], boxes: Collection[str]) -> None:
    """An arrow has two ends and a label. One end is a box, and the other a box or a side."""
    ends = set(arrow[:2])
    if len(arrow) != 3 or ends - {*boxes, *_OUTSIDE} or not ends & {*boxes}:
        message = _(
            "The arrow {arrow!r} does not fit. Write (from, to, label), and join two of the "
            "boxes {boxes}, or a box and one of {sides}."
        )
        raise ValueError(message.format(arrow=arrow, boxes=list(boxes), sides=list(_OUTSIDE)))


def _inches(axes: Axes, text: str, size: float) -> Floats:
    return text_size(axes, text, size) / axes.figure.dpi


def _length(arrow: Sequence[str], grid: Mapping[str, tuple[float, float]]) -> float:
    """In columns and rows. An arrow to the outside is just longer than one to a neighbour."""
    inside = [grid[end] for end in arrow[:2] if end in grid]
    return math.dist(*inside) if len(inside) == 2 else 1.1


def _draw_box(axes: Axes, name: str, caption: str, centre: Floats, half: Floats) -> Patch:
    """A box in the colour of the group with its first letter, or else in grey."""
    colour, (x, y) = STYLE.get(name.strip("$")[:1], {"color": GREY})["color"], centre
    box = FancyBboxPatch(
        (x, y) - half, 2 * half[0], 2 * half[1], boxstyle="round,pad=0,rounding_size=0.1"
    )
    box.set(facecolor=to_rgba(colour, 0.12), edgecolor=colour, linewidth=2)
    axes.text(x, y + 0.1 if caption else y, name, ha="center", va="center", size=17)
    axes.text(x, y - 0.19, caption, ha="center", va="center", size=9.5)
    return axes.add_patch(box)


def _draw_arrow(axes: Axes, tail: Any, head: Any, bulge: float, ends: dict[str, Any]) -> None:
    """`ends` has the boxes at whose edges the arrow stops."""
    curve = f"arc3,rad={-2 * bulge / np.hypot(*head - tail)}"
    look: Any = {"arrowstyle": "-|>", "mutation_scale": 16, "color": "black", **ends}
    axes.add_patch(FancyArrowPatch(tail, head, connectionstyle=curve, **look))


def _write_label(axes: Axes, label: str, arrow: Floats, drawn: Floats) -> Floats:
    """Write a label at the first clear place beside its arrow, and return its outline."""
    half = _inches(axes, label, 12) / 2
    x, y = max(_places(arrow, half), key=lambda place: min(gap(drawn, place, half), _CLEAR))
    axes.text(x, y, label, ha="center", va="center", size=12)
    return outline((x, y), half)


def _crop(axes: Axes, drawn: Floats) -> None:
    """Make the figure just large enough for what is drawn, at one inch to the unit."""
    low, high = drawn.min(axis=0) - 0.15, drawn.max(axis=0) + 0.15
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), position=(0, 0, 1, 1))
    axes.set_axis_off()
    axes.figure.figure.set_size_inches(high - low)


def _routes(start: str, end: str, centres: dict[str, Floats], half: Floats, reach: Floats) -> list:
    """Each way to draw an arrow, the best first: tail, head, bulge and the points that show."""
    own = [centres[name] for name in (start, end) if name in centres]
    if start == end:
        ways = [(own[0] + half * (-0.5, 1), own[0] + half * (0.5, 1), 0.4)]
    elif len(own) == 2:
        ways = [(own[0], own[1], bulge) for bulge in _BULGES]
    else:  # the side that was asked for; if that is taken, another
        asked = _OUTSIDE[end if start in centres else start]
        sides = [own[0] + reach * way for way in (asked, (0, -1), (0, 1), (1, 1), (1, -1), (-1, 1))]
        ways = [(own[0], side, 0) if start in centres else (side, own[0], 0) for side in sides]
    routes, along = [], np.linspace(0, 1, 200)[:, None]
    for tail, head, bulge in ways:
        points = tail + along * (head - tail) + 4 * along * (1 - along) * bulge * _left(head - tail)
        shows = np.all([(abs(points - centre) > half).any(axis=1) for centre in own], axis=0)
        routes.append((tail, head, bulge, points[shows] if shows.any() else points))
    return routes


def _trouble(points: Floats, boxes: list[Floats], half: Floats, drawn: Floats) -> float:
    """How bad a route is: 1 for each box in its way, plus the share that touches other arrows."""
    touching = (np.linalg.norm(points[:, None] - drawn, axis=2) < _CLEAR).any(axis=1).mean()
    return sum(gap(points, centre, half) < _CLEAR for centre in boxes) + round(touching + 0.049, 1)


def _places(points: Floats, half: Floats) -> list[Floats]:
    """Centres for a label beside an arrow, the best first: halfway, and outside its curve."""
    bulge = points[len(points) // 2] - (points[0] + points[-1]) / 2
    outwards = bulge if np.hypot(*bulge) > _CLEAR else np.array([0.01, 1])  # above, or to the right
    places = []
    for share in (0.5, 0.35, 0.65, 0.2, 0.8):
        n = int(share * (len(points) - 1))
        side = _left(points[n + 1] - points[n])
        step = side * (abs(side) @ half + 1.2 * _CLEAR) * (1 if side @ outwards >= 0 else -1)
        places += [points[n] + step, points[n] - step]
    return places


def _left(direction: Floats) -> Floats:
    return np.array([-direction[1], direction[0]]) / np.hypot(*direction)
