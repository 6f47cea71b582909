"""Why a curve that was asked for is missing. A cause must give the points that were drawn."""

import inspect
import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from coursekit.checker.figures.traces import (
    Trace,
    covers,
    followed,
    place,
    reference,
    span_of,
)
from coursekit.checker.kinds import Axis, Curve, Drawing, simulated
from sirlib.language import _

SLOWEST_RATE = 0.05  # a smaller number, such as β per pair, is not confused with a time
STRICTER = 10  # many causes are tried, so each must fit this many times as closely as a right curve


def is_drawn(trace: Trace, curve: Curve, axis: Axis) -> bool:
    """Whether a trace is this faulty curve, from end to end. Dots may be noisy, and lines not."""
    strict = curve if curve.dots else replace(curve, tolerance=curve.tolerance / STRICTER)
    try:
        with warnings.catch_warnings(action="ignore"):  # about numbers that are not the student's
            return covers(trace, curve) and followed(trace, strict, axis) is not None
    except (ArithmeticError, IndexError, TypeError, ValueError):  # the model refuses the numbers
        return False


def cause(question: Drawing, curve: Curve, traces: list[Trace]) -> str:
    """What was done to the curve to make one of these traces, or ""."""
    for find in (_misplaced, _other_numbers, _reshaped):
        if found := next(find(question, curve, traces), ""):
            return found
    return ""


def _misplaced(question: Drawing, curve: Curve, traces: list[Trace]) -> Iterator[str]:
    """The right heights, at the wrong places along the horizontal axis."""
    wanted, (start, end), name = reference(curve.points), span_of(curve), _(curve.name)
    for trace in traces:
        if trace.is_level:
            continue
        stretch = (end - start) / np.ptp(trace.x)
        moves = [trace.moved(stretch, start - stretch * trace.x[0])]
        if not covers(trace, curve):
            moves += [trace.moved(plus=wanted.x[tip] - trace.x[tip]) for tip in (0, -1)]
        if any(covers(moved, curve) and followed(moved, curve, question.y) for moved in moves):
            if trace.x[0] == 0 and trace.step == 1:
                yield _(
                    "The curve for {name} is drawn against the positions in its list: 0, 1, 2 and "
                    "so on. Give plt.plot the values for the horizontal axis first."
                ).format(name=name)
            yield _(
                "The curve for {name} has the right shape, but the wrong numbers along the "
                "horizontal axis. They should run from {start} to {end}."
            ).format(name=name, start=place(start, curve), end=place(end, curve))


def on_its_side(trace: Trace, curve: Curve, axis: Axis) -> bool:
    """Whether a trace, in the units in which it was drawn, is the curve with its axes swapped."""
    order = np.argsort(trace.y)
    for whole in (1, 100) if axis.unit == "fraction" else (1,):
        turned = replace(trace, x=trace.y[order], y=trace.x[order] / whole, step=0)
        if not trace.is_level and covers(turned, curve) and followed(turned, curve, axis):
            return True
    return False


def _reshaped(question: Drawing, curve: Curve, traces: list[Trace]) -> Iterator[str]:
    """The right curve multiplied by a number, mirrored, or taken away from 1."""
    wanted, name, axis = reference(curve.points), _(curve.name), question.y
    for trace in traces:
        factor = trace.y.max() / np.interp(trace.x[trace.y.argmax()], wanted.x, wanted.y)
        scaled = replace(trace, y=trace.y / factor)
        if not trace.is_level and covers(scaled, curve) and followed(scaled, curve, axis):
            yield _(
                "The curve for {name} has the right shape, but is about {factor} times as high as "
                "it should be."
            ).format(name=name, factor=f"{float(f'{factor:.3g}'):g}")
        if is_drawn(replace(trace, y=trace.y[::-1]), curve, axis):
            yield _("The curve for {name} runs backwards: it starts where it should end.").format(
                name=name
            )
        if axis.unit == "fraction" and is_drawn(replace(trace, y=1 - trace.y), curve, axis):
            yield _(
                "The curve for {name} is upside down: you have drawn 1 minus the fraction that was "
                "asked for."
            ).format(name=name)


def _other_numbers(question: Drawing, curve: Curve, traces: list[Trace]) -> Iterator[str]:
    """The right calculation, with another column of its table, or with one number changed."""
    name, numbers = _(curve.name), _numbers(curve)
    if curve.source:
        column, run = curve.source
        for other in run(method="accurate").columns.drop(column):
            if any(is_drawn(t, _remade(curve, {}, other), question.y) for t in traces):
                yield _(
                    "For {name} you have drawn the column {drawn}, which is not the one asked for."
                ).format(name=name, drawn=other)
    siblings = [_numbers(part) for part in question.shows if isinstance(part, Curve)]
    for key, right in numbers.items():
        likely = [others[key] for others in (*siblings, question.carried_over) if key in others]
        for used in dict.fromkeys([*likely, *_mistyped(right)]):
            faulty = _remade(curve, {key: used})
            if used != right and any(is_drawn(t, faulty, question.y) for t in traces):
                yield _(
                    "In place of the curve for {name}, you have the one for {key} = {used:g}. "
                    "Check your value of {key}, and how you use it."
                ).format(name=name, key=key, used=used)


def _mistyped(number: float) -> list[float]:
    """A zero too many or too few, a time for a rate, or a count that is one out."""
    nearby = [number - 1, number + 1] if isinstance(number, int) and 1 < number < 100 else []
    inverse = [1 / number] if number >= SLOWEST_RATE else []
    return [*nearby, 10 * number, number / 10, *inverse]


def _numbers(curve: Curve) -> dict[str, Any]:
    """The numbers that `partial` has filled in, by name."""
    made_by = curve.source[1] if curve.source else curve.points
    filled = _filled(made_by) if isinstance(made_by, partial) else {}
    given = {key: value for key, value in filled.items() if key not in ("days", "dt")}
    return {key: value for key, value in given.items() if type(value) in (int, float)}


def _filled(call: partial[Any]) -> dict[str, Any]:
    return (
        dict(zip(inspect.signature(call.func).parameters, call.args, strict=False)) | call.keywords
    )


def _remade(curve: Curve, changes: dict[str, Any], column: str = "") -> Curve:
    call: Any = curve.source[1] if curve.source else curve.points
    if changes:
        call = partial(call.func, **_filled(call) | changes)
    if curve.source:
        span = tuple(span_of(curve))
        return simulated(curve.name, column or curve.source[0], call, span=span)
    return replace(curve, points=call, also=(), euler=None)
