"""Judge what a figure shows. It names one fault in the curves, or else one in the labels."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from coursekit.checker.figures.causes import cause, is_drawn, on_its_side
from coursekit.checker.figures.curve_names import Naming, naming
from coursekit.checker.figures.labels import DAYS_IN, label_fault, time_units
from coursekit.checker.figures.traces import (
    LEAST_OVERLAP,
    Floats,
    Trace,
    as_seen,
    covers,
    followed,
    height_of,
    place,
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

    `traces` are converted to the question's units. `found` has the trace that matches each curve,
    and `as_drawn` has each trace as it was before.
    """

    unit: str
    heights: str
    traces: list[Trace]
    found: dict[Curve, Trace]
    as_drawn: dict[Trace, Trace]

    @property
    def spare(self) -> list[Trace]:
        return [trace for trace in self.traces if trace not in self.found.values()]


def judge_figure(question: Drawing, panels: list[dict[str, Any]]) -> Verdict:
    """What to tell the student, and the points to offer the instructor, who gives the mark."""
    with np.errstate(all="ignore"):
        verdict = _verdict(question, panels)
    if panels and (names := panels[0].get("overwritten")):
        message = _(
            "A line with = has overwritten the function plt.{name}. Write plt.{name}(...), with "
            "brackets and no =. Then restart and run all cells, to get the function back."
        )
        return verdict._replace(message=f"{message.format(name=names[0])}\n{verdict.message}")
    return verdict


def _verdict(question: Drawing, panels: list[dict[str, Any]]) -> Verdict:
    reading = _best_reading(question, traces_of(panels))
    names = naming(_fits(question, reading))
    remark = next(filter(None, _remarks(question, reading, panels, names)), "")
    should_see = question.should_see and _(question.should_see)
    for_labels = min(LABEL_POINTS, question.points / 2)
    earned = 0 if remark else for_labels

    if slip := _faulty_curve(question, reading):
        return slipped("", slip, Status.TO_MARK)._replace(offer=earned)
    fault = next(_faults(question, reading, panels), "")
    if fault and any(panel["unread"] for panel in panels):
        unsure = _("I cannot tell from this kind of figure whether the curves are right.")
        return _to_mark(None, unsure, remark, should_see)
    if fault:
        return _to_mark(earned if question.shows and panels else None, fault, should_see)
    if not question.shows and (slip := _known_slip(question, reading)):
        # A slip costs one point. Whether any further point for the curves is earned is not known.
        known = question.points - for_labels <= 1
        return slipped("", slip, Status.TO_MARK)._replace(offer=earned if known else None)
    if not question.shows:
        unsure = _("The curves are your own choice, so I cannot tell whether they are right.")
        return _to_mark(None, remark or unsure, should_see)
    not_checked = "" if remark else _names_not_checked(question, panels, names)
    if _has_extra_curves(reading, question.y):
        extra = _("The curves asked for are right. There are others too, which I have not checked.")
        return _to_mark(None, remark, extra, not_checked, should_see)
    offer = question.points - for_labels + earned
    if remark:
        return _to_mark(offer, remark, _("The curves themselves are right."))
    return _to_mark(offer, _("The curves are right."), not_checked, should_see)


def _known_slip(question: Drawing, reading: Reading) -> Slip | None:
    """The first of the question's tests that is true of the curves, leaving guide lines aside."""
    drawn = [trace for trace in reading.traces if not trace.is_guide]
    tests = (slip for slip in question.slips if callable(slip.answer))
    return next((slip for slip in tests if drawn and slip.answer(drawn)), None)


def _faulty_curve(question: Drawing, reading: Reading) -> Slip | None:
    """The first of the question's slips whose curve is drawn or whose test is true, while a
    right curve is missing.
    """
    if len(reading.found) < len(_curves(question)):
        for slip, trace in product(question.slips, _strays(reading, question.y)):
            if isinstance(slip.answer, Curve) and is_drawn(trace, slip.answer, question.y):
                return slip
        return _known_slip(question, reading)
    return None


def _fits(question: Drawing, reading: Reading) -> dict[Trace, set[str]]:
    """For each trace with a name, what the lines that it could be are called."""

    def could_be(trace: Trace, part: Curve | Level) -> bool:
        if isinstance(part, Level):
            return _is_at(trace, part)
        in_style = not (part.dots and trace.kind == "line")
        return reading.found.get(part) is trace or bool(
            in_style and followed(trace, part, question.y)
        )

    parts = [part for part in question.shows if not isinstance(part, Moment) and part.called]
    named = [trace for trace in reading.traces if trace.name]
    return {trace: {part.called for part in parts if could_be(trace, part)} for trace in named}


def _names_not_checked(question: Drawing, panels: list[dict[str, Any]], names: Naming) -> str:
    """Every curve should be clearly named, and so should levels that could be confused."""
    levels = [part for part in question.shows if isinstance(part, Level)]
    parts: list[Curve | Level] = [*_curves(question), *(levels if len(levels) > 1 else ())]
    optional = any(part.called for part in parts) and any(panel["names"] for panel in panels)
    if (question.legend or optional) and not all(part.called in names.right for part in parts):
        return _("I have not checked that each name is on the right line. Look at that yourself.")
    return ""


def _to_mark(offer: float | None, *lines: str) -> Verdict:
    return Verdict(Status.TO_MARK, "\n".join(filter(None, lines)), offer=offer)


def _curves(question: Drawing) -> list[Curve]:
    return [part for part in question.shows if isinstance(part, Curve)]


def _best_reading(question: Drawing, traces: list[Trace]) -> Reading:
    """The units in which most of the curves are found; of several, those nearest in height."""
    curves, readings = _curves(question), []
    for unit, heights in _possible_units(question, traces):
        times = DAYS_IN[unit] / DAYS_IN[question.x.unit or ""] if unit in DAYS_IN else 1
        read = [trace.moved(times).with_heights(_HEIGHTS[heights]) for trace in traces]
        read = _lined_up(read, curves[0]) if curves else read
        found, as_drawn = _paired(curves, read, question.y), dict(zip(read, traces, strict=True))
        readings.append(Reading(unit, heights, read, found, as_drawn))
        if len(readings[-1].found) == len(curves):
            break
    return max(readings, key=lambda reading: (len(reading.found), -_heights_off(curves, reading)))


def _heights_off(curves: list[Curve], reading: Reading) -> float:
    """By how many powers of ten the highest point is out."""
    drawn = max((trace.y.max() for trace in reading.traces if not trace.is_guide), default=1)
    wanted = max((reference(curve.points).y.max() for curve in curves), default=1)
    return float(np.nan_to_num(abs(np.log10(drawn / wanted)), nan=np.inf))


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
        return not covers(trace, curve), trace.kind == "edge", (trace.kind == "dots") != curve.dots

    found: dict[Curve, Trace] = {}
    for curve, trace in sorted(product(curves, traces), key=rank):
        taken = curve in found or trace in found.values()
        if not (taken or (curve.dots and trace.is_straight)) and followed(trace, curve, axis):
            found[curve] = trace
    return {curve: found[curve] for curve in curves if curve in found}


def _strays(reading: Reading, axis: Axis) -> list[Trace]:
    """What is drawn besides straight guide lines and copies of the right curves."""
    curves = (trace for trace in reading.spare if len(trace.x) > 3 and not trace.is_upright)
    return [t for t in curves if not any(followed(t, curve, axis) for curve in reading.found)]


def _has_extra_curves(reading: Reading, axis: Axis) -> bool:
    return any(not trace.is_guide and trace.kind != "edge" for trace in _strays(reading, axis))


def _faults(question: Drawing, reading: Reading, panels: list[dict[str, Any]]) -> Iterator[str]:
    """What is wrong with the curves, the gravest first."""
    yield from _too_few_curves(question, panels)
    for curve in _curves(question):
        if curve not in reading.found:
            yield _why_missing(question, curve, reading)
    for curve, trace in reading.found.items():
        yield from _extent_faults(curve, trace, question.y)
    for fault in _log_scale_faults(reading, question.y):
        yield _on_an_empty_figure(panels[0], "yscale") or fault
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


def _why_missing(question: Drawing, curve: Curve, reading: Reading) -> str:
    name, strays = _(curve.name), _strays(reading, question.y)
    spare = [trace for trace in reading.spare if len(trace.x) > 3 and trace.kind != "edge"]
    copies = [trace for trace in spare if trace not in strays and not trace.is_upright]
    if found := strays and cause(question, curve, strays):
        return found
    for trace, other in product(strays, _curves(question)):
        if on_its_side(reading.as_drawn[trace], other, question.y):
            return _("The two axes are swapped. In plt.plot, the horizontal values come first.")
    if strays and all(np.ptp(t.x) < LEAST_OVERLAP * np.ptp(span_of(curve)) for t in strays):
        # Too short to compare, unless it is another of the curves, misplaced.
        causes = (cause(question, other, strays) for other in _curves(question))
        return next(filter(None, causes), "") or next(_extent_faults(curve, strays[0], question.y))
    if _has_extra_curves(reading, question.y):
        message = _("None of your curves matches the one for {name}.")
    elif copies:
        message = _(
            "I cannot find the curve for {name}, and another is drawn twice. Check that each line "
            "uses its own numbers."
        )
    elif reading.found and not strays:
        return _(
            "I cannot find the curve for {name}: you have drawn {count} of the {needed} curves. "
            "Each needs a plt.plot, so if you use a loop, indent plt.plot inside it."
        ).format(name=name, count=len(reading.found), needed=len(_curves(question)))
    else:
        message = _("I cannot find the curve for {name}.")
    return f"{message.format(name=name)} {see_hint(question)}"


def _on_an_empty_figure(panel: dict[str, Any], *calls: str) -> str:
    """Say so, if one of these calls was made where it had no effect on the curves."""
    if made := [call for call in calls if call in panel.get("on_empty", ())]:
        return _(
            "plt.{name} acted on another, empty figure. Put it after your plt.plot lines, and "
            "before plt.show()."
        ).format(name=made[0])
    return ""


def _extent_faults(curve: Curve, trace: Trace, axis: Axis) -> Iterator[str]:
    start, end = span_of(curve)
    if not covers(trace, curve):
        yield _(
            "The curve for {name} runs from {first} to {last}. It should run from {start} to {end}."
        ).format(
            name=_(curve.name),
            first=place(trace.x[0], curve),
            last=place(trace.x[-1], curve),
            start=place(start, curve),
            end=place(end, curve),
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


def _remarks(
    question: Drawing, reading: Reading, panels: list[dict[str, Any]], names: Naming
) -> Iterator[str]:
    """What is wrong with the guide lines, labels and style. A sound label gives ""."""
    yield from _missing_guides(question, reading)
    for panel in panels:
        own = [trace for trace in reading.found.values() if trace.panel is panel]
        if own or not reading.found:
            yield _on_an_empty_figure(panel, *(c for c in ("xlabel", "ylabel") if not panel[c]))
        if own:
            yield label_fault(question, panel, reading.unit, reading.heights == "percent")
        elif not reading.found:  # so the units of its numbers are not known
            yield label_fault(question, panel)
        for fault in _legend_faults(question, panel, len(own)):
            yield _on_an_empty_figure(panel, "legend") or fault
    if names.swapped:
        yield _(
            'The names are mixed up: "{name}" is on the wrong line. Check each label. A list given '
            "to plt.legend must be in the order in which the lines are drawn."
        ).format(name=names.swapped[0].name)
    for curve, trace in reading.found.items():
        if curve.dots and trace.kind == "line":
            yield _('Show {name} as dots, as in plt.plot(x, y, "o").').format(name=_(curve.name))


def _missing_guides(question: Drawing, reading: Reading) -> Iterator[str]:
    for part in question.shows:
        if isinstance(part, Level) and not any(_is_at(t, part) for t in reading.traces):
            unscaled = part._replace(y=part.y / 100)
            if reading.heights == "percent" and any(_is_at(t, unscaled) for t in reading.traces):
                yield _(
                    "Your axis is in per cent, so the line at {name} belongs at {height:g}."
                ).format(name=_(part.name), height=100 * part.y)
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
