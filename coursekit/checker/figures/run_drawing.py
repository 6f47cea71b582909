"""Call a student's drawing function, and keep the figures that it makes."""

import base64
import io
from collections.abc import Callable
from typing import Any
from unittest import mock

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

from coursekit.checker.figures.read_figure import panels_of, set_on_empty_axes, within_limits

MAX_FIGURES, MAX_ERROR = 6, 600


def run_drawing(call: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """What `call` saw of the student's function, with the pictures and panels that it drew."""
    before = set(plt.get_fignums())
    plt.figure()
    # In a notebook, plt.show() would close the figure before it could be seen here.
    with mock.patch.object(plt, "show", lambda *_, **__: plt.figure()):
        seen = call()
    figures = [plt.figure(number) for number in plt.get_fignums() if number not in before]
    pictures, panels = [], []
    try:
        for figure in [figure for figure in figures if figure.axes][:MAX_FIGURES]:
            figure.savefig(png := io.BytesIO(), format="png", dpi=100, bbox_inches="tight")
            pictures.append(base64.b64encode(png.getvalue()).decode("ascii"))
            panels += panels_of(figure)
    except Exception as error:  # bad maths in a label only fails now
        seen = {"error": f"{type(error).__name__}: {error}"[:MAX_ERROR]}
    mishaps = {"overwritten": _overwritten(), "on_empty": set_on_empty_axes(figures)}
    panels = [panel | mishaps for panel in panels]
    for figure in figures:
        plt.close(figure)
    seen.pop("value", None)
    return {**seen, "pictures": pictures, "panels": within_limits(panels)}


def _overwritten() -> list[str]:
    """The drawing functions of pyplot that are functions no longer, as after plt.xlabel = "Day"."""
    names = [name.removeprefix("set_") for name in dir(Axes) if not name.startswith("_")]
    return sorted({name for name in names if not callable(getattr(plt, name, print))})
