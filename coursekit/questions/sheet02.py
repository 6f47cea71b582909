"""Sheet 02: repeated dosing."""

from collections.abc import Sequence
from functools import partial
from math import exp, log

import numpy as np

from coursekit.checker.figures.traces import Floats, Trace
from coursekit.checker.kinds import (
    Axis,
    Curve,
    Design,
    Drawing,
    Function,
    Level,
    Question,
    Slip,
    Value,
    Written,
)
from sirlib import repeated_doses

_LEFT_AFTER_4_HOURS = 200 / 250  # in the patient of 2.2
_Q = _LEFT_AFTER_4_HOURS**3  # after 12 hours
_LOW, _HIGH, _HALF_LIFE = 150, 330, 10  # the window of 2.5 in mg, and its drug's hours


def _around(dose: float, half_life: float, interval: float, n: int = 3) -> list[float]:
    """The levels just before and just after dose number `n`."""
    before = sum(dose * 0.5 ** (age * interval / half_life) for age in range(1, n))
    return [before, before + dose]


def _around_from_q(dose: float, q: float) -> list[float]:
    return [dose * (q + q**2), dose * (1 + q + q**2)]


def _limits(dose: float, q: float) -> list[float]:
    """The steady trough and peak."""
    return [dose * q / (1 - q), dose / (1 - q)]


def _left(plan: Sequence[float]) -> float:
    """The fraction left after one interval of a plan [first dose, later dose, interval]."""
    return 0.5 ** (plan[2] / _HALF_LIFE)


def _five_days(dose: float, k: float, interval: float) -> tuple[Floats, Floats]:
    hours = np.arange(2401) / 20
    return hours, repeated_doses(hours, dose, k, interval)


def _gone_at_once(level: Trace) -> bool:
    """It comes back after the first day, and is next to nothing for most of the time."""
    later = level.y[level.x > 24]
    return bool(later.size and 0 <= np.median(later) < 0.01 * later.max() and later.max() > 25)


QUESTIONS: list[Question] = [
    Function(
        id="2.1",
        name="around_third_dose",
        points=2,
        reference=_around,
        inputs=[(80, 4, 6), (200, 15, 8), (40, 3, 3), (30, 120, 168)],
        further=[(500, 7, 12), (2.5, 36, 24)],
        relative=1e-3,
        ready_made=["repeated_doses"],
        slips=[
            Slip(
                "one dose too many",
                "The first dose comes at time 0, so the third comes after only two intervals.",
                partial(_around, n=4),
            ),
            Slip(
                "one dose too few",
                "Just before the third dose, parts of two earlier doses are still there.",
                partial(_around, n=2),
            ),
            Slip(
                "the trough after the third dose",
                "Just before the third dose, only the first two have been taken.",
                lambda y0, half, T: [_around(y0, half, T, 4)[0], _around(y0, half, T)[1]],
            ),
            Slip(
                "k taken as 1 / half-life",
                "The half-life is ln 2 / k, so k needs ln 2 as well.",
                lambda dose, half_life, interval: _around_from_q(dose, exp(-interval / half_life)),
            ),
            Slip(
                "the half-life used as k",
                "The half-life is a time, and k is a rate. Work out k from the half-life first.",
                lambda dose, half_life, interval: _around_from_q(dose, exp(-interval * half_life)),
            ),
            Slip(
                "the second peak as the level before",
                "The second peak decays for one more interval before the third dose comes.",
                lambda y0, half, T: [_around(y0, half, T, 2)[1], _around(y0, half, T)[1]],
            ),
        ],
        hints=[
            "First get k from the half-life, and then q from k and the interval.",
            "When the third dose is due, for how many intervals has each earlier dose decayed?",
            "Each interval multiplies a dose by q. Add up what is left, then add the new dose.",
        ],
    ),
    Value(
        id="2.2",
        name="steady_limits",
        points=2,
        reference=_limits(250, _Q),
        tolerance=1.5,
        slips=[
            Slip(
                "q for 4 hours",
                "q is the fraction left after a whole interval, and the interval is 12 hours.",
                _limits(250, _LEFT_AFTER_4_HOURS),
            ),
            Slip(
                "the same amount lost every hour",
                "Every 4 hours the body removes the same fraction, not the same 50 mg.",
                _limits(250, 1 - 3 * 50 / 250),
            ),
            Slip(
                "the fraction removed in place of q",
                "q is the fraction that is left after an interval.",
                _limits(250, 1 - _Q),
            ),
            Slip(
                "the levels around the second dose",
                "The levels keep climbing after that. Use the formulas for the two limits.",
                [250 * _Q, 250 * (1 + _Q)],
            ),
            Slip(
                "4 hours taken as the half-life",
                "After 4 hours, 200 of the 250 mg are left, which is more than half. Find k from "
                "that.",
                _limits(250, 0.5**3),
            ),
            Slip(
                "the limits for a dose every 8 hours",
                "That was the lesson's interval. This patient takes a dose every 12 hours.",
                _limits(250, _LEFT_AFTER_4_HOURS**2),
            ),
            Slip(
                "k found without a logarithm",
                "Losing 20% in 4 hours does not make k = 0.05. Solve 200 = 250·exp(-4k).",
                _limits(250, exp(-0.05 * 12)),
            ),
        ],
        hints=[
            "The test gives two levels, 4 hours apart. That is enough to find k.",
            "q is the fraction left after 12 hours. Both limits need only q and the dose.",
        ],
    ),
    Drawing(
        id="2.3",
        name="draw_approach",
        points=2,
        shows=[
            Curve(
                "the level of the drug",
                partial(_five_days, 250, -log(_Q) / 12, 12),
                called="level|drug|amount|体内量|(体内の)?薬の量",
            ),
            Level(
                "the steady trough",
                _limits(250, _Q)[0],
                "trough|min(imum)?|lower|lowest|262|トラフ|下限|最小|最低",
            ),
            Level(
                "the steady peak",
                _limits(250, _Q)[1],
                "peak|max(imum)?|upper|highest|512|ピーク|上限|最大|最高",
            ),
        ],
        x=Axis("hours"),
        y=Axis("mg"),
        legend=True,
        carried_over={"dose": 100, "k": log(2) / 6, "interval": 8},
        slips=[
            Slip(
                "each dose is gone almost at once",
                "Your k is far too large. It is a rate per hour, ln 2 / half-life, and not the "
                "half-life itself.",
                lambda drawn: any(map(_gone_at_once, drawn)),
            ),
        ],
        hints=[
            "Make about 1000 times with np.linspace, in hours, and give them to repeated_doses.",
            'Make a table. In plot_curves, levels={"name": 400} adds a horizontal line.',
        ],
    ),
    Written(
        id="2.4",
        name="why_head_start_fades",
        points=2,
        hints=[
            "Suppose the levels differ by 60 mg. What is the difference one interval later?",
            "With a long half-life, is q near 0 or near 1? How quickly does qⁿ then shrink?",
        ],
    ),
    Design(
        id="2.5",
        name="dosing_plan",
        points=3,
        level="challenge",
        reference=[300, 125, 8],
        # Peaks and troughs move steadily to their limits, so the first tooth and the limit decide.
        slips=[
            Slip(
                "an interval that is not allowed",
                "The last number is the interval: 6, 8, 12 or 24 hours.",
                lambda plan: plan[2] not in (6, 8, 12, 24),
            ),
            Slip(
                "not whole tablets",
                "Give each dose in mg, as one or more whole tablets of 25 mg.",
                lambda plan: any(dose <= 0 or dose % 25 for dose in plan[:2]),
            ),
            Slip(
                "too long an interval",
                "In that time even a level at the top of the window falls out of the bottom.",
                lambda plan: _HIGH * _left(plan) < _LOW,
            ),
            Slip(
                "the steady peak is too high",
                "The later doses build up to y0 / (1 - q), and that is above the window.",
                lambda plan: _limits(plan[1], _left(plan))[1] > _HIGH,
            ),
            Slip(
                "the steady trough is too low",
                "The troughs approach y0·q / (1 - q), and that is below the window.",
                lambda plan: _limits(plan[1], _left(plan))[0] < _LOW,
            ),
            Slip(
                "too large a first dose",
                "The later doses are fine, but the first takes the level above the window.",
                lambda plan: plan[0] > _HIGH,
            ),
            Slip(
                "too small a first dose",
                "The later doses are fine, but the level is too low before the second dose.",
                lambda plan: plan[0] * _left(plan) < _LOW,
            ),
        ],
        hints=[
            "Choose the interval first. Starting from 330 mg, is 150 mg left at the next dose?",
            "Then choose the later dose, so that both limits lie inside the window.",
            "Last, choose a first dose that is close to the steady peak.",
        ],
    ),
]
