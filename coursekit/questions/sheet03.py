"""Sheet 03: Euler's method."""

import math
import re
from functools import partial
from typing import Any

import pandas as pd

from coursekit.checker.kinds import (
    Axis,
    Curve,
    Drawing,
    Function,
    Question,
    Slip,
    Value,
    Written,
    simulated,
)
from sirlib import simulate


def _logistic(y0: float, r: float, dt: float, steps: int, keep_old: bool = True) -> list[float]:
    """Euler's values for y' = ry(1 - y)."""
    values = [y0]
    for _ in range(steps):
        y = values[-1]
        values.append((y if keep_old else 0) + dt * r * y * (1 - y))
    return values


def _bacteria(y0: float, r: float, **solver: Any) -> pd.DataFrame:
    return simulate(lambda t, y: [r * y * (1 - y)], {"y": y0}, 12, **solver)


def _flask(name: str, y0: float) -> Curve:
    return simulated(name, "y", partial(_bacteria, y0, 0.8), called=re.escape(str(y0)))


def _first_good_step(allowed: float) -> float:
    """The first of 1, 1/2, 1/4, ... with an error below `allowed`, for y' = -0.3y at t = 10."""
    dt = 1.0
    while abs((1 - 0.3 * dt) ** (10 / dt) - math.exp(-3)) >= allowed:
        dt /= 2
    return dt


_GOOD_STEP = _first_good_step(0.01 * math.exp(-3))
# Two steps of size h come back to y when y = (h + 2 ± sqrt(h² - 4)) / 2h.
_CYCLE = [(2.3 + 2 + sign * math.sqrt(2.3**2 - 4)) / (2 * 2.3) for sign in (-1, 1)]

_NO_DT = "A slope is a change per hour. Multiply it by the step to get the change in one step."
_NO_OLD_VALUE = "Step × slope is only the change. Add it to the old value."

QUESTIONS: list[Question] = [
    Value(
        id="3.1",
        name="drip_steps",
        points=1,
        reference=[4.5, 6.375],
        tolerance=0.006,
        slips=[
            Slip("Δt left out", _NO_DT, [7, 9.5]),
            Slip(
                "the first slope used twice",
                "The slope depends on y, so work it out again before the second step.",
                [4.5, 7],
            ),
            Slip("the old value left out", _NO_OLD_VALUE, [2.5, 2.375]),
            Slip(
                "the starting value as y1",
                "The start is y0. Give the values after one step and after two steps.",
                [2, 4.5],
            ),
            Slip("the changes in place of the values", _NO_OLD_VALUE, [2.5, 1.875]),
            Slip(
                "the slope taken as the next value",
                "6 - 0.5y is the slope y', not the new y. New value = old value + step × slope.",
                [5, 3.5],
            ),
        ],
        hints=[
            "Put y = 2 into the right-hand side of the equation. That is the first slope.",
            "New value = old value + step × slope. Then find the slope at the new value.",
        ],
    ),
    Function(
        id="3.2",
        name="logistic_steps",
        points=2,
        reference=_logistic,
        inputs=[(0.2, 2, 0.25, 3), (1.4, 0.5, 0.1, 5), (0.01, 0.3, 0.05, 400)],
        further=[(0.05, 1.3, 0.2, 30), (0.7, 0.25, 1.5, 8)],
        relative=1e-6,
        ready_made=["simulate"],
        slips=[
            Slip("Δt left out", _NO_DT, lambda y0, r, dt, steps: _logistic(y0, r, 1, steps)),
            Slip(
                "r left out",
                "The lesson had r = 1. Here the slope is r * y * (1 - y).",
                lambda y0, r, dt, steps: _logistic(y0, 1, dt, steps),
            ),
            Slip("the old value left out", _NO_OLD_VALUE, partial(_logistic, keep_old=False)),
            Slip(
                "every step taken from y0",
                "Each step starts from the value that the last step reached.",
                lambda y0, r, dt, steps: [y0] + steps * _logistic(y0, r, dt, 1)[1:],
            ),
            Slip(
                "the starting value missing",
                "Put y0 in the list before the loop begins.",
                lambda *inputs: _logistic(*inputs)[1:],
            ),
            Slip(
                "one step too few",
                "The starting value is not a step, so the list needs steps + 1 values.",
                lambda *inputs: _logistic(*inputs)[:-1],
            ),
            Slip(
                "one step too many",
                "range(steps) already repeats the right number of times.",
                lambda y0, r, dt, steps: _logistic(y0, r, dt, steps + 1),
            ),
            Slip(
                "return inside the loop",
                "return ends the function at once. Line it up with the word for.",
                lambda *inputs: _logistic(*inputs)[:2],
            ),
            Slip(
                "append outside the loop",
                "Indent the append line, so that it runs in every pass of the loop.",
                lambda y0, *rest: [y0, _logistic(y0, *rest)[-1]],
            ),
            Slip(
                "only the last value",
                "Append each new y to a list, and return that list.",
                lambda *inputs: _logistic(*inputs)[-1],
            ),
        ],
        hints=[
            "Before the loop, set y to y0 and start a list that holds it.",
            "In each pass, add dt times the slope to y, and append the new y to the list.",
            "return comes after the loop, lined up with the word for.",
        ],
    ),
    Drawing(
        id="3.3",
        name="draw_three_flasks",
        points=2,
        shows=[
            _flask("the flask that starts at 0.02", 0.02),
            _flask("the flask that starts at 0.5", 0.5),
            _flask("the flask that starts at 1.5", 1.5),
        ],
        x=Axis("hours"),
        y=Axis("fraction"),
        legend=True,
        carried_over={"r": 1},
        hints=[
            "How many steps of 0.1 make 12 hours? The list has one more value than that.",
            "np.linspace(0, 12, count) makes the times. Then plt.plot(times, values, label=...).",
        ],
    ),
    Value(
        id="3.4",
        name="one_percent_step",
        points=2,
        reference=_GOOD_STEP,
        tolerance=0.0007,
        slips=[
            Slip(
                "an error of 0.01 mg/L in place of 1%",
                "Little drug is left at t = 10. Divide the error by the exact value at that time.",
                _first_good_step(0.01),
            ),
            Slip(
                "the very first step tried",
                "Its error is far above 1%. Print the error, and check your test: Euler is too "
                "low here, so use abs for the error's size.",
                1,
            ),
            Slip(
                "one halving too few",
                "Print the error for this step with two decimals. Is it really below 1%?",
                2 * _GOOD_STEP,
            ),
            Slip(
                "the number of steps",
                "The question asks how long one step is, in hours.",
                10 / _GOOD_STEP,
            ),
            Slip(
                "one halving too many",
                "That step is good enough, but it is not the first one that is.",
                _GOOD_STEP / 2,
            ),
        ],
        hints=[
            "The exact value is np.exp(-0.3 * 10). Reaching t = 10 takes round(10 / dt) steps.",
            "For each dt, print 100 * abs(estimate - exact) / exact. Then halve dt.",
            "Search as the lesson's steps_needed does, but halve dt each time.",
        ],
    ),
    Value(
        id="3.5",
        name="flask_cycle",
        points=2,
        level="challenge",
        reference=_CYCLE,
        also=[_CYCLE[::-1]],
        tolerance=0.006,
        slips=[
            Slip(
                "the first two steps",
                "The jumps take a while to reach their full size. Look at the end of the list.",
                sorted(_logistic(0.5, 1, 2.3, 2)[1:]),
            ),
            Slip(
                "values that settle at 1",
                "The true solution does that, and so does Euler's method when r × dt is below 2. "
                "Check that you take Euler steps with r = 1 and dt = 2.3.",
                [1, 1],
            ),
            Slip(
                "the smallest and largest of all the values",
                "The smallest of all is the starting value. Look only at the end of the list.",
                [0.5, max(_logistic(0.5, 1, 2.3, 200))],
            ),
        ],
        hints=[
            "Your function from 3.2 can do this. Which four arguments does it need?",
            "values[-1] is the last value of a list, and values[-2] is the one before it.",
        ],
    ),
    Written(
        id="3.6",
        name="reply_to_friend",
        points=2,
        level="challenge",
        hints=[
            "What did the flasks of 3.3 do? What is the lesson's test of a numerical answer?",
            "Put y = 1 + d into y(1 - y). When d is small, d² is so small that you can drop it.",
            "Compare your equation for d with the drug's equation in the lesson.",
        ],
    ),
]
