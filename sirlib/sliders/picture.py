"""A figure that is drawn once, after which only its lines are redrawn."""

from typing import Any, cast

import numpy as np
import pandas as pd
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sirlib.models.number_checks import Floats
from sirlib.plots.annotate import Notes
from sirlib.plots.curves import draw_lines
from sirlib.plots.style import styles
from sirlib.plots.text_boxes import text_size
from sirlib.sliders.axis_limits import Limits, places
from sirlib.sliders.png import png

WIDTH, HEIGHT = 700, 360  # pixels, the size of the course's other figures
# Fixed margins, wide enough for any tick label, spare a new layout when the axes stretch.
_LEFT, _RIGHT, _BOTTOM = 88, 44, 48
_LEGEND_LEFT = 30  # from the axis, to clear a factor such as "1e6"
_LEGEND_KEY, _LEGEND_FONT, _LEGEND_ROWS = 50, 9.5, 5  # a key is a sample line with its gaps


class Picture:
    """Three layers, each kept until it changes: the names, the scales, and the curves.

    The first table drawn stays on as a faint reference.
    """

    def __init__(self) -> None:
        self.figure = Figure(figsize=(WIDTH / 100, HEIGHT / 100), dpi=100)
        self.figure.set_layout_engine("none")
        self.canvas = FigureCanvasAgg(self.figure)
        self.axes = self.figure.add_subplot()
        self._reference: pd.DataFrame | None = None
        self._lines: list[Line2D] = []
        self._scales: list[Any] = []
        self._names = self._limits = self._with_names = self._with_scales = cast(Any, None)

    def draw(self, table: pd.DataFrame, notes: Notes, limits: tuple[Limits, Limits]) -> bytes:
        """The picture of `table`, as a PNG."""
        if self._reference is None:
            self._reference = table.copy()
        guides = list(notes.data), list(notes.levels), list(notes.times)
        names = list(table.columns), guides, notes.xlabel, notes.ylabel, notes.log
        if names != self._names:
            self._names = self._limits = None  # in case a name cannot be drawn
            self._draw_names(table, notes, self._reference)
            self._names = names
        if limits != self._limits:
            self.axes.set(xlim=limits[0], ylim=limits[1])
            self._draw_on(self._with_names, self._scales)
            self._limits, self._with_scales = limits, self.canvas.copy_from_bbox(self.figure.bbox)
        x = places(table.index)
        shapes: list[Any] = [
            *(self._thinned(x, y) for y in table.to_numpy(dtype=float).T),
            *((places(times), counts) for times, counts in notes.data.values()),
            *(([0, 1], [level, level]) for level in notes.levels.values()),
            *((places([time, time]), [0, 1]) for time in notes.times.values()),
        ]
        for line, shape in zip(self._lines, shapes, strict=True):
            line.set_data(*shape)
        self._draw_on(self._with_scales, self._lines)
        return png(np.asarray(self.canvas.buffer_rgba()))

    def _thinned(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The curve without its gaps, and with only the first of the points that share a pixel."""
        pixels = np.floor(self.axes.transData.transform(np.array([x, y]).T))
        cells, keep = pixels[:, 0] + WIDTH * pixels[:, 1], ~np.isnan(y)
        keep[1:-1] &= cells[1:-1] != cells[:-2]
        return x[keep], y[keep]

    def _draw_on(self, layer: Any, artists: list[Any]) -> None:
        self.canvas.restore_region(layer)
        for artist in artists:
            self.axes.draw_artist(artist)

    def _draw_names(self, table: pd.DataFrame, notes: Notes, reference: pd.DataFrame) -> None:
        axes, width = self.axes, WIDTH - _LEFT - _RIGHT
        axes.clear()
        self._scales = [axes.xaxis, axes.yaxis]
        for (_name, column), style in zip(reference.items(), styles(reference), strict=True):
            self._scales += axes.plot(column.dropna(), alpha=0.25, **style)
        self._lines = draw_lines(axes, table, notes)
        for line in self._lines:
            line.set_clip_on(line.get_marker() != "o")
        for artist in (*self._scales, *self._lines):
            artist.set_animated(True)  # which keeps it out of this layer
        widest = max(text_size(axes, str(x.get_label()), _LEGEND_FONT)[0] for x in self._lines)
        columns = max(1, int((width + _RIGHT - _LEGEND_LEFT) // (widest + _LEGEND_KEY)))
        legend = self.figure.legend(
            handles=self._lines[: columns * _LEGEND_ROWS],
            loc="upper left",
            bbox_to_anchor=((_LEFT + _LEGEND_LEFT) / WIDTH, 1),
            ncols=columns,
            borderaxespad=0.1,
            columnspacing=1.2,
            fontsize=_LEGEND_FONT,
        )
        self.figure.legends[:] = [legend]
        height = legend.get_window_extent().y0 - 4 - _BOTTOM
        axes.set_position((_LEFT / WIDTH, _BOTTOM / HEIGHT, width / WIDTH, height / HEIGHT))
        axes.xaxis.set_label_coords(0.5, (22 - _BOTTOM) / height)
        axes.yaxis.set_label_coords((22 - _LEFT) / width, 0.5)
        self.canvas.draw()
        self._with_names = self.canvas.copy_from_bbox(self.figure.bbox)
