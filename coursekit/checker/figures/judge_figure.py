"""Judge what a figure shows. It names one fault in the curves, or else one in the labels."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from coursekit.checker.figures.labels import DAYS_IN, label_fault, time_units
from coursekit.checker.figures.traces import (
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
from coursekit.checker.kinds import Axis, Curve, Drawing, Level, Moment, Slip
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
    """One way to read a figure: with times in `unit`, and `heights` a key of `_HEIGHTS`.

    `traces` are converted to the question's units. `found` has the trace that matches each curve.
    """

    unit: str
    heights: str
    traces: list[Trace]
    found: dict[Curve, Trace]

    @property
    def spare(self) -> list[Trace]:
        return [trace for trace in self.traces if trace not in self.found.values()]


def judge_figure(question: Drawing, panels: list[dict[str, Any]]) -> Verdict:
    """What to tell the student, and the points to offer the instructor, who gives the mark."""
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
    if slip := _known_slip(question, reading):
        return slipped("", slip, Status.TO_MARK)._replace(offer=earned)
    if not question.shows:
        unsure = _("The curves are your own choice, so I cannot tell whether they are right.")
        return _to_mark(None, remark or unsure, should_see)
    if _has_extra_curves(reading, question.y):
        extra = _("The curves asked for are right. There are others too, which I have not checked.")
        return _to_mark(None, remark, extra, should_see)
    offer = question.points - for_labels + earned
    if remark:
        return _to_mark(offer, remark, _("The curves themselves are right."))
    return _to_mark(offer, _("The curves are right."), should_see)


def _known_slip(question: Drawing, reading: Reading) -> Slip | None:
    """The first of the question's slips that is true of the curves, leaving guide lines aside."""
    drawn = [trace for trace in reading.traces if not trace.is_guide]
    return next((slip for slip in question.slips if drawn and slip.answer(drawn)), None)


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
    """Shift day numbers to start at the curve's first date, or dates at its first day number."""
    wanted = reference(curve.points)
    other = [trace for trace in traces if trace.panel["dates"] != wanted.dates]
    start = min((trace.x[0] for trace in other if not trace.is_guide), default=wanted.x[0])
    return [t.moved(plus=wanted.x[0] - start) if t in other else t for t in traces]


def _paired(curves: list[Curve], traces: list[Trace], axis: Axis) -> dict[Curve, Trace]:
    """Match each curve with a different trace, preferring full length and the right style."""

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


def _has_extra_curves(reading: Reading, axis: Axis) -> bool:
    """Whether anything else is drawn, besides guides, shading and copies of the right curves."""
    curves = (trace for trace in reading.spare if not trace.is_guide and trace.kind != "edge")
    return any(not any(followed(t, curve, axis) for curve in reading.found) for t in curves)


def _faults(question: Drawing, reading: Reading, panels: list[dict[str, Any]]) -> Iterator[str]:
    """What is wrong with the curves, the gravest first."""
    yield from _too_few_curves(question, panels)
    for curve in _curves(question):
        if curve not in reading.found:
            yield _why_missing(curve, reading, question.y) or _not_found(question, curve, reading)
    for curve, trace in reading.found.items():
        yield from _extent_faults(curve, trace, question.y)
    yield from _log_scale_faults(reading, question.y)
    if reading.traces and not any(_in_view(trace).any() for trace in reading.traces):
        yield _(
            "Nothing that you drew is in view. Change the limits of the axes, or leave them out."
        )
    for curve, trace in reading.found.items():
        yield from _view_faults(curve, trace, question.y)


def _too_few_curves(question: Drawing, panels: list[dict[str, Any]]) -> Iterator[str]:
    count = sum(panel["count"] for panel in panels)
    if question.shows and not panels:
        yield _("The figure is empty. Draw your curves inside the function.")
    if panels and count < question.curves:
        yield _("It needs at least {needed} curves, and has {count}.").format(
            needed=question.curves, count=count
        )


def _log_scale_faults(reading: Reading, axis: Axis) -> Iterator[str]:
    """A log axis must be one, unless the question lets logarithms do instead. Both are too many."""
    logarithms = reading.heights in ("log10", "ln")
    if axis.log and not (axis.or_logarithms and reading.heights != "plain"):
        if reading.heights != "plain":
            yield _('Plot the values themselves, not their logarithms, and add plt.yscale("log").')
        if not all(trace.panel["log"] for trace in reading.found.values() or reading.traces):
            yield _('The vertical axis should be a log axis. Add plt.yscale("log").')
    elif logarithms and any(trace.panel["log"] for trace in reading.found.values()):
        yield _("You have plotted logarithms on a log axis. Use only one of the two.")


def _why_missing(curve: Curve, reading: Reading, axis: Axis) -> str:
    """Wrong times, swapped axes or a wrong factor, if undoing that gives the right curve."""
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
    if _has_extra_curves(reading, question.y):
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
    """What is wrong with the guide lines, labels and style. A sound label gives ""."""
    yield from _missing_guides(question, reading)
    for panel in panels:
        own = [trace for trace in reading.found.values() if trace.panel is panel]
        if own:
            yield label_fault(question, panel, reading.unit, reading.heights == "percent")
        elif not reading.found:  # so the units of its numbers are not known
            yield label_fault(question, panel)
        yield from _legend_faults(question, panel, len(own))
    for curve, trace in reading.found.items():
        if curve.dots and trace.kind == "line":
            yield _('Show {name} as dots, as in plt.plot(x, y, "o").').format(name=_(curve.name))


def _missing_guides(question: Drawing, reading: Reading) -> Iterator[str]:
    for part in question.shows:
        if isinstance(part, Level) and not any(_is_at(t, part) for t in reading.traces):
            yield _("I cannot see a horizontal line at {name}.").format(name=_(part.name))
        if isinstance(part, Moment) and not any(_points_out(t, part) for t in reading.spare):
            yield _("I cannot see a vertical line at {name}.").format(name=_(part.name))


def _legend_faults(question: Drawing, panel: dict[str, Any], curves: int) -> Iterator[str]:
    """Labels that were given must show. A curve that is alone in its panel needs no name."""
    if panel["labels"] > 1 and not panel["names"]:
        yield _("Your curves' labels do not show. Add plt.legend(), with its brackets.")
    levels = sum(isinstance(part, Level) for part in question.shows)
    if question.legend and curves + levels > 1 and panel["names"] < curves:
        yield _('Name every curve: give each a label="...", and then add plt.legend().')
