"""Read what a matplotlib figure shows into plain values, whichever call drew it.

A panel is one pair of axes. Its traces are runs of points, each of a kind: "line", "dots", "bars",
or "edge" for the top or bottom of a shaded area. Dates become days since 1970.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.category import StrCategoryLocator
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle, StepPatch

from coursekit.checker.figures.traces import Floats, day_numbers

Panel = dict[str, Any]
Piece = tuple[str, Floats, Any]  # a kind, a row (x, y) for each point, and the artist's label

MAX_POINTS = 400  # in one trace: about one for each pixel across
MAX_TRACES = 60  # in all: ten times what any question asks for
MAX_PANELS, MAX_LABEL = 24, 200
MAX_GUIDES = 4  # more upright lines than this in one call are data, as in plt.stem


def panels_of(figure: Figure) -> list[Panel]:
    """Call it once the figure has been drawn, which settles its limits and ticks."""
    graphs = [axes for axes in figure.axes if axes.axison and axes.get_label() != "<colorbar>"]
    return [_panel(axes, figure) for axes in graphs[:MAX_PANELS] if axes.has_data()]


def set_on_empty_axes(figures: list[Figure]) -> list[str]:
    """The calls that were made on axes with no curve, as happens after plt.show()."""
    calls = set()
    for axes in (axes for figure in figures for axes in figure.axes):
        only_guides = all(len(line.get_xydata()) <= 2 for line in axes.lines)  # type: ignore[arg-type]
        if only_guides and not (axes.collections or axes.patches or axes.images):
            made = {
                "xlabel": axes.get_xlabel(),
                "ylabel": axes.get_ylabel(),
                "legend": axes.get_legend(),
                "yscale": axes.get_yscale() == "log",
            }
            calls |= {call for call, result in made.items() if result}
    return sorted(calls)


def within_limits(panels: list[Panel]) -> list[Panel]:
    room = MAX_TRACES
    for panel in panels:
        panel["unread"] |= len(panel["traces"]) > room
        del panel["traces"][room:]
        room -= len(panel["traces"])
    return panels[:MAX_PANELS]


def _panel(axes: Axes, figure: Figure) -> Panel:
    beside = [*axes.get_shared_y_axes().get_siblings(axes)]
    twins = [other for other in figure.axes if other.bbox.bounds == axes.bbox.bounds]
    xlabels = [axes.get_xlabel(), figure.get_supxlabel(), *(a.get_xlabel() for a in figure.axes)]
    ylabels = [axes.get_ylabel(), figure.get_supylabel(), *(a.get_ylabel() for a in beside + twins)]
    legends = [*figure.legends, *filter(None, (other.get_legend() for other in figure.axes))]
    names = [*axes.texts, *(text for legend in legends for text in legend.get_texts())]
    panel: Panel = {
        "xlabel": next(filter(str.strip, xlabels), "")[:MAX_LABEL],
        "ylabel": next(filter(str.strip, ylabels), "")[:MAX_LABEL],
        "names": len({text.get_text() for text in names}),
        "labels": len(set(axes.get_legend_handles_labels()[1])),
        "count": len(axes.lines) + len(axes.collections) + len(axes.containers) or 1,
        "percent_ticks": any("%" in label.get_text() for label in axes.get_yticklabels()),
        "log": axes.get_yscale() in ("log", "symlog"),
    }
    try:
        along, dated = _horizontal_scale(axes)
        pieces = list(_gathered(_pieces(axes)))
        named = _names_by_label(axes, [text.get_text() for text in names])
        return panel | {
            "dates": dated,
            "xlim": sorted(along(np.array(axes.get_xlim())).tolist()),
            "ylim": sorted(map(float, axes.get_ylim())),
            "traces": [
                _trace(kind, along(xy[:, 0]), xy[:, 1]) | {"name": named.get(label, "")}
                for kind, xy, label in pieces
            ],
            "unread": bool(axes.images) or axes.name != "rectilinear" or not pieces,
        }
    except Exception:  # matplotlib can draw far more than can be read back
        return panel | {"dates": False, "traces": [], "unread": True}


def _names_by_label(axes: Axes, shown: list[str]) -> dict[Any, str]:
    """What a reader sees as the name of each artist.

    A legend's samples keep their artists' labels, such as "_child0", even when plt.legend was given
    a list of other names. A label that has two names there says nothing.
    """
    given: dict[Any, set[str]] = {}
    if legend := axes.get_legend():
        for sample, text in zip(legend.legend_handles, legend.get_texts(), strict=False):
            if sample and sample.get_label() != "_nolegend_":
                given.setdefault(sample.get_label(), set()).add(text.get_text())
    names = {text: {text} for text in shown} | given
    return {label: min(texts)[:MAX_LABEL] for label, texts in names.items() if len(texts) == 1}


def _trace(kind: str, x: Floats, y: Floats) -> dict[str, Any]:
    order = np.argsort(x, kind="stable")
    kept = order[np.linspace(0, len(x) - 1, min(len(x), MAX_POINTS)).round().astype(int)]
    kept = order[np.isin(order, [*kept, y.argmax(), y.argmin()])]
    gaps = np.diff(np.unique(x))
    step = float(np.median(gaps)) if len(gaps) else 0.0
    return {"kind": kind, "x": x[kept].tolist(), "y": y[kept].tolist(), "step": step}


def _horizontal_scale(axes: Axes) -> tuple[Callable[[Floats], Floats], bool]:
    """From positions to what a reader takes them for, and whether those are dates."""
    if frequency := getattr(axes, "freq", None):  # pandas counts periods, such as weeks
        ends = np.round(axes.get_xlim()) + np.array([0, 1])
        periods = [pd.Period(ordinal=int(end), freq=frequency) for end in ends]
        starts = day_numbers([period.start_time for period in periods])
        weekly = periods[0].freqstr.startswith("W")  # a week goes by its last day
        return _linear(ends, starts + 6 if weekly else starts), True
    locator = axes.xaxis.get_major_locator()
    if isinstance(locator, dates.DateLocator):
        return np.asarray, True
    ticks = axes.get_xticks()
    written = isinstance(locator, ticker.FixedLocator | StrCategoryLocator)
    if written and len(ticks) > 1 and axes.get_xscale() == "linear":  # as under pandas' bars
        labels = pd.Series([label.get_text() for label in axes.get_xticklabels()])
        numbers = pd.to_numeric(labels, errors="coerce")
        if numbers.notna().all():
            return _linear(ticks, numbers.to_numpy(float)), False
        days = pd.to_datetime(labels, format="ISO8601", errors="coerce")
        if days.notna().all():
            return _linear(ticks, day_numbers(days)), True
    return np.asarray, isinstance(axes.xaxis.get_major_formatter(), dates.DateFormatter)


def _linear(places: Floats, values: Floats) -> Callable[[Floats], Floats]:
    slope = (values[-1] - values[0]) / (places[-1] - places[0])
    return lambda x: np.interp(x, places, values) + slope * (x - x.clip(places[0], places[-1]))


def _gathered(pieces: Iterator[Piece]) -> Iterator[Piece]:
    """Leave out what is not a number, and put dots that were drawn one at a time together."""
    lone = []
    for kind, points, label in pieces:
        finite = points[np.isfinite(points).all(axis=1)]
        if len(finite) > 1:
            yield kind, finite, label
        elif len(finite) and kind != "line":
            lone.append(finite)
    if lone:
        yield "dots", np.vstack(lone), None


def _pieces(axes: Axes) -> Iterator[Piece]:
    """Everything that is drawn, from each of the four places where matplotlib keeps it."""
    for read in (_lines, _collections, _bar_charts, _patches):
        yield from read(axes)


def _lines(axes: Axes) -> Iterator[Piece]:
    """What plt.plot, step and axhline draw. A line with markers counts as dots."""
    for line in filter(_shown, axes.lines):
        marked = line.get_marker() not in ("None", "none", "", " ", None)
        if marked or (line.get_linestyle() != "None" and line.get_linewidth()):
            points = _in_data_units(axes, line.get_xydata(), line.get_transform())
            yield "dots" if marked else "line", points, line.get_label()


def _collections(axes: Axes) -> Iterator[Piece]:
    """What plt.scatter, hlines, stem and fill_between draw."""
    for group in filter(_shown, axes.collections):
        transform, label = group.get_transform(), group.get_label()
        if isinstance(group, PathCollection):
            yield (
                "dots",
                _in_data_units(axes, group.get_offsets(), group.get_offset_transform()),
                label,
            )
        elif isinstance(group, LineCollection):
            yield from _segments(
                [_in_data_units(axes, s, transform) for s in group.get_segments()], label
            )
        elif isinstance(group, PolyCollection) and group.get_paths():
            outline = np.vstack([path.vertices for path in group.get_paths()])
            yield from _edges(_in_data_units(axes, outline, transform), label)


def _bar_charts(axes: Axes) -> Iterator[Piece]:
    """What plt.bar and hist draw: a point for the top of each bar."""
    for chart in axes.containers:
        if isinstance(chart, BarContainer):
            tops = [(bar.get_center()[0], bar.get_height()) for bar in chart if _shown(bar)]
            yield "bars", _in_data_units(axes, tops, axes.transData), chart.get_label()


def _patches(axes: Axes) -> Iterator[Piece]:
    """What plt.stairs, fill and axvspan draw. Bars are patches too, but are read as charts."""
    bars = {bar for chart in axes.containers if isinstance(chart, BarContainer) for bar in chart}
    for patch in filter(_shown, axes.patches):
        if isinstance(patch, StepPatch):
            heights, edges = patch.get_data()[:2]
            yield (
                "bars",
                np.column_stack([(edges[1:] + edges[:-1]) / 2, heights]),
                patch.get_label(),
            )
        elif isinstance(patch, Polygon | Rectangle) and patch not in bars:
            corners = patch.get_patch_transform().transform(patch.get_path().vertices)
            yield from _edges(
                _in_data_units(axes, corners, patch.get_data_transform()), patch.get_label()
            )


def _in_data_units(axes: Axes, points: Any, transform: Any) -> Floats:
    """Points as the axes' numbers give them. Matplotlib keeps guides such as axhline otherwise."""
    points = np.ma.filled(np.ma.asarray(points, dtype=float), np.nan).reshape(-1, 2)
    if transform == axes.transData:
        return points
    return axes.transData.inverted().transform(transform.transform(points))


def _shown(artist: Artist) -> bool:
    return artist.get_visible() and not np.array_equal(artist.get_alpha(), 0)  # type: ignore[arg-type]


def _segments(segments: list[Floats], label: Any) -> Iterator[Piece]:
    segments = [points for points in segments if len(points)]
    if len(segments) > MAX_GUIDES and all(np.ptp(points[:, 0]) == 0 for points in segments):
        yield "edge", np.array([points[-1] for points in segments]), label
    else:
        yield from (("line", points, label) for points in segments)


def _edges(outline: Floats, label: Any) -> Iterator[Piece]:
    heights = pd.Series(outline[:, 1]).groupby(outline[:, 0])
    for edge in (heights.max(), heights.min()):
        yield "edge", np.column_stack([edge.index, edge]), label
