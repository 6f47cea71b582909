"""From a function and its ranges to sliders, lists and checkboxes."""

import math
from collections.abc import Callable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import ipywidgets as widgets
import numpy as np

from sirlib.language import _
from sirlib.models.function_and_range_checks import all_whole, defaults_of, require_range

_LOOK = {"style": {"description_width": "120px"}, "layout": {"width": "420px"}}
_LOG_RATIO = 999  # from three powers of ten on, a linear slider squeezes the low ones into a pixel


class _WholeLogSlider(widgets.FloatLogSlider):  # type: ignore[misc]
    def get_interact_value(self) -> int:
        return round(self.value)


def make_controls(model: Callable, ranges: Mapping[str, Any]) -> tuple[dict, dict]:
    """A widget or a `fixed` for each range; and the function's defaults, at which they start."""
    defaults = defaults_of(model, ranges, "explore(my_model, beta=(0, 0.001))")
    return {n: _control(n, given, defaults.get(n)) for n, given in ranges.items()}, defaults


def value_of(control: Any, default: Any) -> Any:
    """What the model is given. An argument with a whole default stays whole where it can."""
    value = control.get_interact_value()
    if not isinstance(control, widgets.FloatSlider):
        return value
    value = float(f"{value:.14g}")  # the browser's arithmetic sends 1.5000000000000002 for 1.5
    return int(value) if isinstance(default, int) and value.is_integer() else value


def _control(name: str, given: Any, default: Any) -> Any:
    if isinstance(given, widgets.ValueWidget | widgets.fixed):
        if not getattr(given, "description", name):
            given.description = name
        return given
    if isinstance(given, bool):
        return widgets.Checkbox(given, description=name, **_LOOK)
    if not isinstance(given, tuple | list | range | Mapping) and not (
        isinstance(given, np.ndarray) and given.ndim == 1
    ):
        return widgets.fixed(given)
    if _is_range(given, default):
        return _slider(name, tuple(given), default)
    if not len(given):
        raise ValueError(_("{name} has no choices. Put some in its list.").format(name=name))
    options = [_labelled(x) for x in (given.items() if isinstance(given, Mapping) else given)]
    same = [n for n, option in enumerate(options) if np.array_equal(option[1], default)]
    return widgets.Dropdown(
        options=options, index=same[0] if same else 0, description=name, **_LOOK
    )


def _is_range(given: Any, default: Any) -> bool:
    """A tuple of numbers is a range. A list is choices, unless it makes sense only as a range."""
    if not all(isinstance(x, Real) and not isinstance(x, bool) for x in given):
        return False
    if isinstance(given, list) and len(given) == 2:
        return isinstance(default, Real) and given[0] < default < given[1]
    if isinstance(given, list) and len(given) == 3:  # ends in a step that fits at least four times
        return 0 < 4 * given[2] <= given[1] - given[0] and given[2] < given[1]
    return isinstance(given, tuple)


def _labelled(choice: Any) -> tuple[str, Any]:
    if isinstance(choice, tuple) and len(choice) == 2 and isinstance(choice[0], str):
        return choice
    if isinstance(choice, float):
        return f"{choice:g}", choice
    return getattr(choice, "__name__", str(choice)), choice


def _slider(name: str, span: Any, default: Any) -> Any:
    require_range(name, span, _("Choices go in square brackets."))
    low, high, *step = span
    if default is not None and not (isinstance(default, Real) and low <= default <= high):
        message = _(
            "{name} starts at {default!r}, outside its range {span!r}. "
            "Widen the range, or change the default in the def line."
        )
        raise ValueError(message.format(name=name, default=default, span=span))
    is_fraction = span == (0, 1) and not isinstance(default, bool)
    whole = all_whole(*span, default or 0) and not is_fraction
    look = {"description": name, "continuous_update": True, **_LOOK}
    if not step and low > 0 and high / low > _LOG_RATIO * (10 if whole else 1):
        return _log_slider(span, default, whole, look)
    return _linear_slider(span, default, whole, look)


def _log_slider(span: Any, default: Any, whole: bool, look: dict[str, Any]) -> Any:
    low, high = span
    kind, digits = (_WholeLogSlider, ".0f") if whole else (widgets.FloatLogSlider, ".4g")
    start = math.sqrt(low * high) if default is None else default
    ends = {"min": math.log10(low), "max": math.log10(high)}
    return kind(value=start, **ends, step=0.02, readout_format=digits, **look)


def _linear_slider(span: Any, default: Any, whole: bool, look: dict[str, Any]) -> Any:
    low, high, *step = span
    size = step[0] if step else 1 if whole else 10.0 ** math.floor(math.log10((high - low) / 40))
    start = low + size * round((high - low) / 2 / size) if default is None else default
    # Enough decimals that 0.0004 never reads as 0.00, though a default of 1/3 is cut short.
    decimals = max(_decimals(size), _decimals(low), min(_decimals(start), _decimals(size) + 2))
    kind, digits = (widgets.IntSlider, "d") if whole else (widgets.FloatSlider, f".{decimals}f")
    return kind(value=start, min=low, max=high, step=size, readout_format=digits, **look)


def _decimals(number: Any) -> int:
    return max(0, -int(Decimal(f"{float(number):.6g}").as_tuple().exponent))
