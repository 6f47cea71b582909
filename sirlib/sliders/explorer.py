"""`explore`: a picture, its key numbers and the sliders that move them."""

import base64
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from sirlib.language import _
from sirlib.plots.annotate import notes_of
from sirlib.plots.axis_names import with_steps_named
from sirlib.sliders.axis_limits import View
from sirlib.sliders.controls import make_controls, value_of
from sirlib.sliders.key_numbers import key_numbers
from sirlib.sliders.picture import HEIGHT, WIDTH, Picture
from sirlib.sliders.reopened_notebook import display_stand_in
from sirlib.tables import as_table

_ROOMY = 7  # so many numbers fit beside the picture with two lines each


def explore(model: Callable[..., Any], /, **ranges: Any) -> "Explorer":
    """Sliders for `model`, any function that returns a table with a column for each curve.

    Each range is `(low, high)` or `(low, high, step)`. A list gives choices, True or False a
    checkbox, and any other value is held fixed. The sliders start at the function's defaults.
    Use `annotate` on the table to name the axes or add guide lines and numbers.

    >>> import pandas as pd
    >>> def halving(half_life=2.0):
    ...     return pd.DataFrame({"level": [100 * 0.5 ** (t / half_life) for t in range(9)]})
    >>> explore(halving, half_life=(1, 8)).numbers
    {'Highest level': '100.0'}
    """
    return Explorer(model, *make_controls(model, ranges))


class Explorer(widgets.VBox):  # type: ignore[misc]
    """The widget that `explore` returns. `sliders` maps each name to its slider, list or box."""

    def __init__(self, model: Any, controls: dict[str, Any], defaults: dict[str, Any]) -> None:
        self.sliders = {n: c for n, c in controls.items() if not isinstance(c, widgets.fixed)}
        self.numbers: dict[str, str] = {}
        self.error: Exception | None = None
        self.view, self.picture = View(), Picture()
        self.image = widgets.Image(format="png", width=WIDTH, height=HEIGHT)
        self.image.layout = {"flex": "0 1 auto", "min_width": "0", "object_fit": "contain"}
        self.panel = widgets.HTML(layout={"width": "180px"})
        self.message = widgets.HTML()
        self.reset_button = widgets.Button(description=_("Reset"), layout={"width": "90px"})
        self._model, self._controls, self._defaults = model, controls, defaults
        self._start = {name: slider.value for name, slider in self.sliders.items()}
        self._shown: dict[str, tuple[str, str]] = {}
        self._resetting = False
        super().__init__(
            [
                widgets.HBox([self.image, widgets.VBox([self.reset_button, self.panel])]),
                widgets.HBox(list(self.sliders.values()), layout={"flex_flow": "row wrap"}),
                self.message,
            ]
        )
        self._update()
        for slider in self.sliders.values():
            slider.observe(self._update, "value")
        self.reset_button.on_click(self.reset)

    def reset(self, _button: Any = None) -> None:
        """Go back to the starting values and axes."""
        self._resetting = True
        for name, slider in self.sliders.items():
            slider.value = self._start[name]
        self._resetting = False
        self.view.now.clear()
        self._update()

    def _update(self, _change: Any = None) -> None:
        # The browser keeps one change of a slider in flight and merges the rest, so drawing here,
        # before the kernel takes its next message, is what stops a queue from building up.
        if self._resetting:
            return
        values = {n: value_of(c, self._defaults.get(n)) for n, c in self._controls.items()}
        arguments = self._defaults | values
        try:
            table = with_steps_named(as_table(self._model(**values)), arguments)
            notes = notes_of(table)
            self.image.value = self.picture.draw(table, notes, self.view.fit(table, notes))
            self._show(key_numbers(table, notes, arguments))  # while the picture is on its way
        except Exception as error:  # a widget has no cell in which to show a traceback
            self.error = error
            self._show({})
            heading = _("No new picture for these values.")
            self.message.value = (
                '<div role="alert" style="border-left:4px solid #D55E00;padding:2px 8px;'
                f'line-height:1.4;white-space:pre-line"><b>{heading}'
                f"</b> {escape(self._problem())}</div>"
            )
        else:
            self.error, self.message.value = None, ""

    def _problem(self) -> str:
        return f"{type(self.error).__name__}: {self.error}"

    def _show(self, shown: dict[str, tuple[str, str]]) -> None:
        self._shown, self.numbers = shown, {name: text for name, (_label, text) in shown.items()}
        between = "<br>" if len(self._shown) <= _ROOMY else ": "
        rows = "".join(
            f'<div style="margin-top:5px">{escape(label)}{between}<b>{escape(value)}</b></div>'
            for label, value in self._shown.values()
        )
        remarks = [_("Faint lines: the start.")]
        if self.view.stretched:
            remarks.append("<b>" + _("Axes stretched to fit.") + "</b>")
        if self.view.cut_off:
            remarks.append(_("Smaller values lie below the log axis."))
        self.panel.value = (
            f'<div style="line-height:1.25">{rows}'
            f'<div style="margin-top:8px;opacity:.75">{"<br>".join(remarks)}</div></div>'
        )

    def __repr__(self) -> str:
        settings = ", ".join(f"{name} = {_reading(s)}" for name, s in self.sliders.items())
        numbers = "; ".join(f"{label}: {value}" for label, value in self._shown.values())
        result = self._problem() if self.error else numbers
        return _("Sliders at {settings}. {result}").format(settings=settings, result=result)

    def _ipython_display_(self, **_options: Any) -> None:
        """Show the live widget, with a still picture for wherever no kernel is running."""
        view = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
        bundle = {"text/plain": repr(self), "application/vnd.jupyter.widget-view+json": view}
        if png := base64.b64encode(self.image.value).decode("ascii"):
            bundle["image/png"] = png
        display(bundle, raw=True)
        display_stand_in(png)


def _reading(control: Any) -> str:
    try:
        return format(control.value, control.readout_format)
    except (AttributeError, TypeError, ValueError):  # no slider, or a format only the browser knows
        return str(getattr(control, "label", control.value))
