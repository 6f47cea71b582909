"""Checks on the function and the (low, high) ranges that are given to `explore` or `fit_model`."""

import inspect
import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

from sirlib.language import _


def defaults_of(model: Any, given: Collection[str], example: str) -> dict[str, Any]:
    """The function's defaults, once it is known that it can be called with the `given` names."""
    if not callable(model):
        message = _("A function is needed, not its result. Give its name without brackets: {call}.")
        raise TypeError(message.format(call=example))
    if not given:
        raise TypeError(_("This call needs a range, as in {call}.").format(call=example))
    parameters = inspect.signature(model).parameters
    named = {n: p for n, p in parameters.items() if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}
    takes_any = any(p.kind is p.VAR_KEYWORD for p in parameters.values())
    defaults = {name: p.default for name, p in named.items() if p.default is not p.empty}
    if not takes_any and (strangers := [name for name in given if name not in named]):
        message = _("The function has no argument {name!r}. It has: {names}.")
        raise TypeError(message.format(name=strangers[0], names=", ".join(named)))
    if missing := [name for name in named if name not in given and name not in defaults]:
        message = _("{name} has no value. Give it a range, or a default in the def line.")
        raise TypeError(message.format(name=missing[0]))
    return defaults


def require_range(name: str, span: Any, for_choices: str) -> None:
    """Refuse all but (low, high) and (low, high, step). `for_choices` ends the message."""
    sized = len(span) == 2 or (len(span) == 3 and isinstance(span, tuple))
    if sized and all(isinstance(x, Real) and math.isfinite(x) for x in span):
        low, high, *step = span
        if low < high and all(0 < size <= high - low for size in step):
            return
    message = _(
        "{name}={span!r} is not a range. Write (low, high), with the low end first. "
        "A step, as in (low, high, step), must be above 0 and fit in the range."
    )
    raise ValueError(f"{message.format(name=name, span=span)} {for_choices}")


def all_whole(*numbers: Any) -> bool:
    return all(isinstance(number, Integral) for number in numbers)
