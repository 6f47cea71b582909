"""Judge what a figure shows. It names one fault in the curves, or else one in the labels."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from coursekit.checker.kinds import Axis, Curve, Drawing, Level, Moment
from coursekit.checker.labels import DAYS_IN, label_fault, time_units
from coursekit.checker.traces import (
    Floats,
    Trace,
    as_seen,
    followed,
    height_of,
    positions,
    reference,
    span_of,
    too_coarse,
    traces_of,
)
from coursekit.checker.verdict import Status, Verdict, see_hint, slipped
from sirlib.language import _

LABEL_POINTS = 1  # what every rubric gives for the guides, and for naming the axes and the curves

# Shares of a curve's width or height.
GUIDE_TOLERANCE = 0.01
SHORT_BY = (0.02, 0.05)  # it may end one of its own steps early, within these bounds
CUT_OFF_BY = 0.05
LEAST_ROOM = 0.08  # of the view, below which a curve's shape cannot be made out

_HEIGHTS: dict[str, Callable[[Floats], Floats]] = {
    "plain": np.asarray,
    "percent": lambda y: y / 100,
    "log10": lambda y: 10**y,
    "ln": np.exp,
}


class Reading(NamedTuple):
    """A figure's traces, in the question's units, if its own are `unit` across and `heights` up."""

    unit: str
    heights: str
    traces: list[Trace]
    found: dict[Curve, Trace]

    @property
    def spare(self) -> list[Trace]:
        return [trace for trace in self.traces if trace not in self.found.values()]


def judge_figure(question: Drawing, panels: list[dict[str, Any]]) -> Verdict:
    with np.errstate(all="ignore"):
        reading = _best_reading(question, traces_of(panels))
        fault = next(_faults(question, reading, panels), "")
    remark = next(filter(None, _remarks(question, reading, panels)), "")
    should_see = question.should_see and _(question.should_see)
    for_labels = min(LABEL_POINTS, question.points / 2)
    earned = 0 if remark else for_labels

    if fault and any(panel["unread"] for panel in panels):
        unsure = _("I cannot tell from this kind of figure whether the curves are right.")
        return _to_mark(None, unsure, remark, should_see)
    if fault:
        return _to_mark(earned if question.shows and panels else None, fault, should_see)
    if drawn := [trace for trace in reading.traces if not trace.is_guide]:
        for slip in question.slips:
            if slip.answer(drawn):
                return slipped("", slip, Status.TO_MARK)._replace(offer=earned)
    if not question.shows:
        unsure = _("The curves are your own choice, so I cannot tell whether they are right.")
        return _to_mark(None, remark or unsure, should_see)
    if any(_is_extra(trace, reading, question.y) for trace in reading.spare):
        extra = _("The curves asked for are right. There are others too, which I have not checked.")
        return _to_mark(None, remark, extra, should_see)
    offer = question.points - for_labels + earned
    if remark:
        return _to_mark(offer, remark, _("The curves themselves are right."))
    return _to_mark(offer, _("The curves are right."), should_see)


def _to_mark(offer: float | None, *lines: str) -> Verdict:
    return Verdict(Status.TO_MARK, "\n".join(filter(None, lines)), offer=offer)


def _curves(question: Drawing) -> list[Curve]:
    return [part for part in question.shows if isinstance(part, Curve)]


def _best_reading(question: Drawing, traces: list[Trace]) -> Reading:
    """The units in which most of the curves are found; of several, the question's own."""
    curves, readings = _curves(question), []
    for unit, heights in _possible_units(question, traces):
        times = DAYS_IN[unit] / DAYS_IN[question.x.unit or ""] if unit in DAYS_IN else 1
        read = [trace.moved(times).with_heights(_HEIGHTS[heights]) for trace in traces]
        read = _lined_up(read, curves[0]) if curves else read
        readings.append(Reading(unit, heights, read, _paired(curves, read, question.y)))
        if len(readings[-1].found) == len(curves):
            break
    return max(readings, key=lambda reading: len(reading.found))


def _possible_units(question: Drawing, traces: list[Trace]) -> Iterator[tuple[str, str]]:
    units: list[str] = [question.x.unit or ""]
    if question.x.unit in DAYS_IN:
        said = {unit for trace in traces for unit in time_units(trace.panel["xlabel"])}
        units += [unit for unit in DAYS_IN if unit in {"hours", "days", *said} - {units[0]}]
    heights = ["plain"]
    if question.y.unit == "fraction":
        heights.append("percent")
    if question.y.log:
        heights += ["log10", "ln"]
    return ((unit, height) for unit in units for height in heights)


def _lined_up(traces: list[Trace], curve: Curve) -> list[Trace]:
    """Where one has dates and the other counts days, the two are taken to start together."""
    wanted = reference(curve.points)
    other = [trace for trace in traces if trace.panel["dates"] != wanted.dates]
    start = min((trace.x[0] for trace in other if not trace.is_guide), default=wanted.x[0])
    return [t.moved(plus=wanted.x[0] - start) if t in other else t for t in traces]


def _paired(curves: list[Curve], traces: list[Trace], axis: Axis) -> dict[Curve, Trace]:
    """A trace of its own for each curve that has one. Whole ones in the right style go first."""

    def rank(pair: tuple[Curve, Trace]) -> tuple[bool, ...]:
        curve, trace = pair
        return not _covers(trace, curve), trace.kind == "edge", (trace.kind == "dots") != curve.dots

    found: dict[Curve, Trace] = {}
    for curve, trace in sorted(product(curves, traces), key=rank):
        taken = curve in found or trace in found.values()
        if not (taken or (curve.dots and trace.is_straight)) and followed(trace, curve, axis):
            found[curve] = trace
    return {curve: found[curve] for curve in curves if curve in found}


def _covers(trace: Trace, curve: Curve) -> bool:
    start, end = span = span_of(curve)
    slack = np.clip(trace.step, *np.ptp(span) * np.array(SHORT_BY)) + trace.leeway
    return bool(trace.x[0] <= start + slack and trace.x[-1] >= end - slack)


def _is_extra(trace: Trace, reading: Reading, axis: Axis) -> bool:
    """Neither a guide, nor shading, nor a right curve drawn once more."""
    again = (followed(trace, curve, axis) for curve in reading.found)
    return not (trace.is_guide or trace.kind == "edge" or any(again))


def _faults(question: Drawing, reading: Reading, panels: list[dict[str, Any]]) -> Iterator[str]:
    """What is off in what is drawn, the gravest first."""
    count = sum(panel["count"] for panel in panels)
    if question.shows and not panels:
        yield _("The figure is empty. Draw your curves inside the function.")
    if panels and count < question.curves:
        yield _("It needs at least {needed} curves, and has {count}.").format(
            needed=question.curves, count=count
        )
    for curve in _curves(question):
        if curve not in reading.found:
            yield _why_missing(curve, reading, question.y) or _not_found(question, curve, reading)
    for curve, trace in reading.found.items():
        yield from _extent_faults(curve, trace, question.y)
    if question.y.log and not (question.y.or_logarithms and reading.heights != "plain"):
        if reading.heights != "plain":
            yield _('Plot the values themselves, not their logarithms, and add plt.yscale("log").')
        if not all(trace.panel["log"] for trace in reading.found.values() or reading.traces):
            yield _('The vertical axis should be a log axis. Add plt.yscale("log").')
    elif reading.heights in ("log10", "ln") and any(t.panel["log"] for t in reading.found.values()):
        yield _("You have plotted logarithms on a log axis. Use only one of the two.")
    if reading.traces and not any(_in_view(trace).any() for trace in reading.traces):
        yield _(
            "Nothing that you drew is in view. Change the limits of the axes, or leave them out."
        )
    for curve, trace in reading.found.items():
        yield from _view_faults(curve, trace, question.y)


def _why_missing(curve: Curve, reading: Reading, axis: Axis) -> str:
    """A cause is named only if undoing it gives the right curve."""
    wanted, (start, end) = reference(curve.points), span_of(curve)
    candidates = [trace for trace in reading.spare if not trace.is_guide]
    for trace in candidates:
        order = np.argsort(trace.y)
        turned = replace(trace, x=trace.y[order], y=trace.x[order], step=0)
        stretch = (end - start) / np.ptp(trace.x)
        if followed(trace.moved(stretch, start - stretch * trace.x[0]), curve, axis):
            if trace.x[0] == 0 and trace.step == 1:
                return _(
                    "The curve for {name} is drawn against the positions in its list: 0, 1, 2 and "
                    "so on. Give plt.plot the values for the horizontal axis first."
                ).format(name=_(curve.name))
            return _(
                "The curve for {name} has the right shape, but the wrong numbers along the "
                "horizontal axis. They should run from {start} to {end}."
            ).format(name=_(curve.name), start=_place(start, curve), end=_place(end, curve))
        if _covers(turned, curve) and followed(turned, curve, axis):
            return _("The two axes are swapped. In plt.plot, the horizontal values come first.")
        factor = trace.y.max() / np.interp(trace.x[trace.y.argmax()], wanted.x, wanted.y)
        scaled = replace(trace, y=trace.y / factor)
        if _covers(scaled, curve) and followed(scaled, curve, axis):
            return _(
                "The curve for {name} has the right shape, but is about {factor} times as high as "
                "it should be."
            ).format(name=_(curve.name), factor=f"{float(f'{factor:.3g}'):g}")
    return ""


def _not_found(question: Drawing, curve: Curve, reading: Reading) -> str:
    if any(_is_extra(trace, reading, question.y) for trace in reading.spare):
        message = _("None of your curves matches the one for {name}.")
    else:
        message = _("I cannot find the curve for {name}.")
    return f"{message.format(name=_(curve.name))} {see_hint(question)}"


def _place(x: float, curve: Curve) -> str:
    if reference(curve.points).dates:
        return pd.Timestamp(round(x), unit="D").strftime("%Y-%m-%d")
    return f"{x:.4g}"


def _extent_faults(curve: Curve, trace: Trace, axis: Axis) -> Iterator[str]:
    start, end = span_of(curve)
    if not _covers(trace, curve):
        yield _(
            "The curve for {name} runs from {first} to {last}. It should run from {start} to {end}."
        ).format(
            name=_(curve.name),
            first=_place(trace.x[0], curve),
            last=_place(trace.x[-1], curve),
            start=_place(start, curve),
            end=_place(end, curve),
        )
    if len(trace.x) < curve.at_least:
        yield _("There should be {needed} points for {name}, and there are {count}.").format(
            name=_(curve.name), needed=curve.at_least, count=len(trace.x)
        )
    if (version := followed(trace, curve, axis)) and too_coarse(trace, version, axis):
        yield _("The curve for {name} has too few points to show its shape. Use more.").format(
            name=_(curve.name)
        )


def _within(values: Floats, limits: Floats, slack: float = 0) -> Any:
    return (limits[0] - slack <= values) & (values <= limits[1] + slack)


def _in_view(trace: Trace) -> Any:
    """For each of many places along a trace, whether it is in view."""
    x = np.union1d(trace.x, np.linspace(trace.x[0], trace.x[-1]))
    return _within(x, trace.xlim) & _within(np.interp(x, trace.x, trace.y), trace.ylim)


def _view_faults(curve: Curve, trace: Trace, axis: Axis) -> Iterator[str]:
    span = span_of(curve)
    asked_for = _within(trace.x, span, trace.step)
    y, ylim = as_seen(trace.y[asked_for], axis), as_seen(trace.ylim, axis)
    height = height_of(y, axis)
    across = _within(span, trace.xlim, max(CUT_OFF_BY * np.ptp(span), trace.leeway))
    if not (across.all() and _within(y, ylim, CUT_OFF_BY * height).all()):
        yield _(
            "Part of the curve for {name} is out of view. Change the limits of the axes, or leave "
            "them out."
        ).format(name=_(curve.name))
    # One low curve beside high ones is no fault, so the room that they take together counts.
    together = np.concatenate([drawn["y"] for drawn in trace.panel["traces"]])
    flat = not trace.panel["log"] and abs(together).max() < LEAST_ROOM * np.ptp(trace.panel["ylim"])
    if flat or np.ptp(span) < LEAST_ROOM * np.ptp(trace.xlim):
        yield _(
            "The curve for {name} takes up too little of the figure to be read. Narrow the limits "
            "of the axes."
        ).format(name=_(curve.name))


def _is_at(trace: Trace, level: Level) -> bool:
    slack = GUIDE_TOLERANCE * (abs(level.y) or np.ptp(trace.ylim))
    there = trace.is_level and abs(trace.y[0] - level.y) <= slack
    return bool(there and _within(trace.y[0], trace.ylim, 1e-9))


def _points_out(trace: Trace, moment: Moment) -> bool:
    """An upright line, a dot, or the side of a shaded period."""
    x = positions([moment.x])[0]
    near = abs(trace.x - x).min() <= GUIDE_TOLERANCE * np.ptp(trace.xlim)
    return bool(near and trace.is_guide and _within(x, trace.xlim))


def _remarks(question: Drawing, reading: Reading, panels: list[dict[str, Any]]) -> Iterator[str]:
    """What is off in the figure's guides and labels."""
    for part in question.shows:
        if isinstance(part, Level) and not any(_is_at(t, part) for t in reading.traces):
            yield _("I cannot see a horizontal line at {name}.").format(name=_(part.name))
        if isinstance(part, Moment) and not any(_points_out(t, part) for t in reading.spare):
            yield _("I cannot see a vertical line at {name}.").format(name=_(part.name))
    levels = [part for part in question.shows if isinstance(part, Level)]
    for panel in panels:
        own = [trace for trace in reading.found.values() if trace.panel is panel]
        if own or not reading.found:
            units = (reading.unit, reading.heights == "percent") if own else ()
            yield label_fault(question, panel, *units)
        if panel["labels"] > 1 and not panel["names"]:
            yield _("Your curves' labels do not show. Add plt.legend(), with its brackets.")
        if question.legend and len(own + levels) > 1 and panel["names"] < len(own):
            yield _('Name every curve: give each a label="...", and then add plt.legend().')
    for curve, trace in reading.found.items():
        if curve.dots and trace.kind == "line":
            yield _('Show {name} as dots, as in plt.plot(x, y, "o").').format(name=_(curve.name))
