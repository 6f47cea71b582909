"""Sheet 09: interventions."""

import math
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from coursekit.checker.figures.traces import Trace
from coursekit.checker.kinds import (
    Axis,
    Curve,
    Design,
    Drawing,
    Function,
    Moment,
    Question,
    Slip,
    Value,
    Written,
    simulated,
)
from sirlib import herd_immunity_threshold, simulate_sir

_LEVERS = {
    "windows": "beta",
    "tracing": "gamma",
    "antibodies": "S",
    "online": "beta",
    "antiviral": "gamma",
}


def _beta(start: float, end: float, cut: float) -> Callable[[float], float]:
    """β in the fast outbreak, with contacts cut from `start` to `end`."""
    return lambda t: 0.002 * (1 - cut) if start <= t < end else 0.002


class _Outcome(NamedTuple):
    """`full` is the time at which the beds run out, to the nearest person, or infinity."""

    peak: float
    total: float
    full: float


@cache
def _outcome(
    start: float, end: float, cut: float, days: float, dt: float = 0.01, method: str = "euler"
) -> _Outcome:
    """What becomes of the fast outbreak under a measure."""
    table = simulate_sir(_beta(start, end, cut), 1, 1000, 1, days, dt, method)
    full = min(table.index[table["I"] >= _BEDS + 0.5], default=math.inf)
    return _Outcome(table["I"].max(), table["R"].iloc[-1], full)


def _prevented(start: float = 4.01, dt: float = 0.01, method: str = "euler") -> float:
    """The cases prevented by halving β for good. Day 4.01 is what `t > 4` gives."""
    return (
        _outcome(0, 0, 0, 50, dt, method).total
        - _outcome(start, math.inf, 0.5, 50, dt, method).total
    )


def _fall(start: float = 4.01, dt: float = 0.01, method: str = "euler") -> float:
    return 100 * _prevented(start, dt, method) / _outcome(0, 0, 0, 50, dt, method).total


def _extra_cut(R0: float, v: float) -> float:
    return herd_immunity_threshold((1 - v) * R0)


def _kindest(plan: Sequence[float]) -> _Outcome:
    """A plan's results, each by whichever solver is kinder to it."""
    start, end, cut = plan
    euler, accurate = (_outcome(start, end, cut, 200, method=m) for m in ("euler", "accurate"))
    return _Outcome(
        min(euler.peak, accurate.peak),
        min(euler.total, accurate.total),
        max(euler.full, accurate.full),
    )


def _fast(beta: Any, **solver: Any) -> pd.DataFrame:
    return simulate_sir(beta, 1, 1000, 1, 50, **solver)


def _measured(start: float, end: float) -> Curve:
    return simulated("", "I", partial(_fast, _beta(start, end, 0.5)), span=(0, 25))


_NO_MEASURE = r"(no|without)( measures?| interventions?)?|none|0\.002|(対策|介入)(なし|無し)"
_HALVED = r"with|measures?|interventions?|halved|half|4|0\.001|(対策|介入)(あり|有り)|半分|半減"
_BEDS, _MOST_CASES = 60, 570
_SMALL_STEP = "The fast outbreak needs dt=0.01, in both simulations."


def _no_effect(drawn: list[Trace]) -> bool:
    """Two curves, both as high as the untouched outbreak, and never far apart."""
    if len(drawn) != 2:
        return False
    one, other = drawn
    gap, peak = abs(np.interp(one.x, other.x, other.y) - one.y).max(), _outcome(0, 0, 0, 50).peak
    return bool(gap < 0.04 * peak and abs(one.y.max() - peak) < 0.1 * peak)


QUESTIONS: list[Question] = [
    Value(
        id="9.1",
        name="levers",
        points=2,
        reference=_LEVERS,
        also=[_LEVERS | {"antibodies": "S0"}],
        slips=[
            Slip(
                "isolation counted as fewer contacts",
                "In this course an isolated case has left I, and everybody else mixes as before.",
                _LEVERS | {"tracing": "beta"},
            ),
            Slip(
                "protection counted as treatment",
                "The antibodies go to healthy people. Which group do those people leave?",
                _LEVERS | {"antibodies": "gamma"},
            ),
            Slip(
                "staying at home counted as immunity",
                "Students who study online can still catch the disease. They just meet less.",
                _LEVERS | {"online": "S"},
            ),
        ],
        hints=[
            "Whom does the measure act on: a meeting, an infectious person, or a healthy person?",
            "β is about meetings, γ about how long a case can infect, S about who can be infected.",
        ],
    ),
    Drawing(
        id="9.2",
        name="draw_lasting_measure",
        points=2,
        shows=[
            simulated(
                "the outbreak with no measure",
                "I",
                partial(_fast, 0.002),
                span=(0, 25),
                called=_NO_MEASURE,
            ),
            simulated(
                "the outbreak with β halved",
                "I",
                partial(_fast, _beta(4, math.inf, 0.5)),
                span=(0, 25),
                called=_HALVED,
                # With `t > 4`, Euler's method halves β one step later.
                also=(lambda: _fast(_beta(4.05, math.inf, 0.5), dt=0.1)["I"],),
            ),
            Moment("day 4", 4),
        ],
        x=Axis("days"),
        legend=True,
        slips=[
            Slip(
                "β halved from day 0",
                "β falls on day 4. Give simulate_sir your function, with no brackets after it.",
                _measured(0, math.inf),
            ),
            Slip(
                "the measure lifted on day 10",
                "That was the lesson's measure. Here β stays halved to the end.",
                _measured(4, 10),
            ),
            Slip(
                "two curves that are almost the same",
                "Neither shows the measure. Your function must return 0.001 at every time from "
                "day 4 on (t >= 4), and simulate_sir must be given that function.",
                _no_effect,
            ),
        ],
        hints=[
            "Write a function of t that returns 0.002 before day 4, and half of that afterwards.",
            "Call simulate_sir twice: with the number 0.002, and with the name of your function.",
        ],
    ),
    Value(
        id="9.3",
        name="percent_fewer_cases",
        points=2,
        reference=partial(_fall, 4),
        also=[partial(_fall, 4.01), partial(_fall, 4, method="accurate")],
        # Wide enough for rounding, and for each slip to be known whichever solver made it.
        tolerance=0.08,
        relative=0.003,
        slips=[
            Slip(
                "the cases that remain",
                "That is the percentage that still happen. The question asks for the fall.",
                lambda: 100 - _fall(),
            ),
            Slip(
                "a percentage of the whole college",
                "Divide the fall by the total of the untouched outbreak, not by the population.",
                lambda: 100 * _prevented() / 1000,
            ),
            Slip(
                "people in place of a percentage",
                "Divide the fall by the total of the untouched outbreak, and multiply by 100.",
                _prevented,
            ),
            Slip(
                "β halved from day 0",
                "For the first four days, β keeps its normal value.",
                partial(_fall, 0),
            ),
            Slip("steps of 0.1 days", _SMALL_STEP, partial(_fall, 4, 0.1)),
            Slip("steps of 0.1 days, switching after day 4", _SMALL_STEP, partial(_fall, 4.1, 0.1)),
            Slip(
                "a percentage of the smaller total",
                "Divide the fall by the total without the measure, not the total with it.",
                lambda: 100 * _fall() / (100 - _fall()),
            ),
        ],
        hints=[
            'By day 50 the outbreak is over, so table["R"].loc[50] is the total infected.',
            "Find the total with and without the measure. What share of the larger one is saved?",
        ],
    ),
    Written(
        id="9.4",
        name="my_measure",
        points=3,
        hints=[
            "You could raise gamma from some day on, or vaccinate beforehand by lowering S0.",
            "For the real meaning, remember that 1/γ is the mean number of infectious days.",
        ],
    ),
    Function(
        id="9.5",
        name="extra_cut_needed",
        points=1,
        reference=_extra_cut,
        inputs=[(4, 0.4), (2.5, 0.2), (2, 0.7), (18, 0.3)],
        further=[(12, 0.85), (3, 0.1), (1.5, 0.5)],
        tolerance=0.0005,
        slips=[
            Slip(
                "the two measures added",
                "Each measure multiplies the infections per case, so you cannot just subtract v.",
                lambda R0, v: max(1 - 1 / R0 - v, 0),
            ),
            Slip(
                "the vaccine left out",
                "The vaccine has already brought the infections per case down to (1 - v)·R0.",
                lambda R0, v: _extra_cut(R0, 0),
            ),
            Slip(
                "a negative cut",
                "If the vaccine is enough by itself, return 0.",
                lambda R0, v: 1 - 1 / ((1 - v) * R0),
            ),
            Slip(
                "the contacts that are kept",
                "The question asks for the fraction that is cut, which is 1 minus that.",
                lambda R0, v: _extra_cut(R0, v) and 1 - _extra_cut(R0, v),
            ),
        ],
        hints=[
            "With the vaccine alone, how many people does one case infect?",
            "A cut of p multiplies that number by 1 - p. Which p makes the result 1?",
        ],
    ),
    Design(
        id="9.6",
        name="college_plan",
        points=2,
        level="challenge",
        reference=[4, 20, 0.35],
        slips=[
            Slip(
                "days that are not allowed",
                "Give [start, end, cut], with the start before the end, within days 0 to 20.",
                lambda plan: not 0 <= plan[0] < plan[1] <= 20,
            ),
            Slip(
                "a cut that is not a fraction",
                "The cut is between 0 and 1. For 50%, write 0.5.",
                lambda plan: not 0 <= plan[2] <= 1,
            ),
            Slip(
                "too few beds before the measure",
                "I is already above 60 when your measure starts. Start earlier.",
                lambda plan: _kindest(plan).full <= plan[0],
            ),
            Slip(
                "too few beds during the measure",
                "I goes on rising past 60 while contacts are cut. Start earlier, or cut more.",
                lambda plan: _kindest(plan).full <= plan[1],
            ),
            Slip(
                "too few beds after the measure",
                "I goes above 60 once the measure ends, since so many are still susceptible. A "
                "cut that is too short or too strong only delays the wave. The third number is "
                "the share of contacts removed.",
                lambda plan: _kindest(plan).full < math.inf,
            ),
            Slip(
                "too many cases in all",
                "There are enough beds, but over 570 cases. Try to have S near 500 at the end.",
                lambda plan: _kindest(plan).total >= _MOST_CASES + 0.5,
            ),
        ],
        hints=[
            "Write a function that prints the peak and the total of a plan. Then experiment.",
            "Start a little before 60 are infectious, and keep the measure until day 20.",
            "If there is a large second wave, your cut is too strong, not too weak.",
        ],
    ),
]
