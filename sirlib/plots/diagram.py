"""Flow diagrams: a box for each group, an arrow for each flow. All lengths are in inches."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from sirlib.language import N_, _
from sirlib.models.inputs import Floats
from sirlib.plots.curves import current_axes, gap, outline, text_size
from sirlib.plots.style import GREY, STYLE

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
        if len(arrow) != 3 or set(arrow[:2]) - {*grid, *_OUTSIDE} or not {*arrow[:2]} & {*grid}:
            message = _(
                "The arrow {arrow!r} does not fit. Write (from, to, label), and join two of the "
                "boxes {boxes}, or a box and one of {sides}."
            )
            raise ValueError(message.format(arrow=arrow, boxes=list(grid), sides=list(_OUTSIDE)))
    captions = {**{name: _(text) for name, text in _CAPTIONS.items()}, **(captions or {})}
    axes = current_axes()

    def inches(text: str, size: float) -> Floats:
        return text_size(axes, text, size) / axes.figure.dpi

    widest = max(max(inches(b, 17)[0], inches(captions.get(b, ""), 9.5)[0]) for b in grid)
    half = np.array([max(1.1, widest + 0.15), 0.7]) / 2
    between = np.array([max([1, *(inches(arrow[2], 12)[0] + 0.25 for arrow in arrows)]), 0.65])
    centres = {name: (2 * half + between) * place for name, place in grid.items()}
    patches = {}
    for name, (x, y) in centres.items():
        colour = STYLE.get(name.strip("$")[:1], {"color": GREY})["color"]
        box = FancyBboxPatch(
            (x, y) - half, 2 * half[0], 2 * half[1], boxstyle="round,pad=0,rounding_size=0.1"
        )
        box.set(facecolor=to_rgba(colour, 0.12), edgecolor=colour, linewidth=2)
        patches[name] = axes.add_patch(box)
        caption = captions.get(name, "")
        axes.text(x, y + 0.1 if caption else y, name, ha="center", va="center", size=17)
        axes.text(x, y - 0.19, caption, ha="center", va="center", size=9.5)

    def length(arrow: tuple[str, str, str]) -> float:
        inside = [grid[end] for end in arrow[:2] if end in grid]
        return math.dist(*inside) if len(inside) == 2 else 1.1  # just after those to a neighbour

    drawn, labels = np.empty((0, 2)), []
    for start, end, label in sorted(arrows, key=length):  # short ones choose first
        routes = _routes(start, end, centres, half, half + between * (0.75, 0.8))
        others = [centre for name, centre in centres.items() if name not in (start, end)]
        tail, head, bulge, points = min(routes, key=lambda r: _trouble(r[3], others, half, drawn))
        curve = f"arc3,rad={-2 * bulge / np.hypot(*head - tail)}"
        ends = {"patchA": patches.get(start), "patchB": patches.get(end)} if start != end else {}
        look: Any = {"arrowstyle": "-|>", "mutation_scale": 16, "color": "black", **ends}
        axes.add_patch(FancyArrowPatch(tail, head, connectionstyle=curve, **look))
        drawn = np.vstack([drawn, points])
        labels.append((label, points))

    drawn = np.vstack([drawn, *(outline(centre, half) for centre in centres.values())])
    for label, points in labels:
        size = inches(label, 12) / 2
        x, y = max(_places(points, size), key=lambda place: min(gap(drawn, place, size), _CLEAR))
        axes.text(x, y, label, ha="center", va="center", size=12)
        drawn = np.vstack([drawn, outline((x, y), size)])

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
    """Running through a box is far worse than running along or across another arrow."""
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
