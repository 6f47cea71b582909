"""Sheet 01: exponential decay."""

from collections.abc import Callable
from functools import partial
from math import exp, log, log10

import numpy as np

from coursekit.checker.figures.traces import Floats
from coursekit.checker.kinds import Axis, Curve, Drawing, Function, Question, Slip, Value, Written
from sirlib import load_data


def _k(t1: float, y1: float, t2: float, y2: float) -> float:
    return log(y1 / y2) / (t2 - t1)


def _rates(scale: Callable[..., object] = np.log, every: int = 1) -> list[float]:
    """Minus the slopes of indometacin's early and late samples; `every=4` keeps only the ends."""
    level = load_data("indometacin")["concentration"]
    parts = [level.loc[0.25:1.25].iloc[::every], level.loc[3:8].iloc[::every]]
    return [-np.polyfit(part.index, np.asarray(scale(part)), 1)[0] for part in parts]


def _half_lives(rates: list[float]) -> list[float]:
    return [log(2) / k for k in rates]


def _forecast(c0: float, t0: float, k: float) -> tuple[Floats, Floats]:
    hours = np.linspace(0, 8, 161)
    return hours, c0 * np.exp(-k * (hours - t0))


_BASE_10 = "The formula needs the natural logarithm, ln. In Python that is np.log."
_SAME_AMOUNT = "The body removes the same fraction every hour, not the same amount."

QUESTIONS: list[Question] = [
    Value(
        id="1.1",
        name="level_in_seven_hours",
        points=1,
        reference=18 * 0.5 ** (7 / 5),
        tolerance=0.07,
        slips=[
            Slip("the same amount lost every hour", _SAME_AMOUNT, 18 - 9 * 7 / 5),
            Slip(
                "k taken as 1 / half-life",
                "The half-life is ln 2 / k, so k needs ln 2 as well.",
                18 * exp(-7 / 5),
            ),
            Slip(
                "the half-life used as k",
                "The half-life is a time, and k is a rate. Work out k from the half-life first.",
                18 * exp(-5 * 7),
            ),
            Slip(
                "the minus sign left out",
                "The level must fall, so the power of e is negative.",
                18 * 2 ** (7 / 5),
            ),
            Slip(
                "the amount removed",
                "The question asks what is left, not what has gone.",
                18 - 18 * 0.5 ** (7 / 5),
            ),
            Slip(
                "a straight line between two half-lives",
                "The level follows a curve between those times too. Use the formula with k.",
                9 - 4.5 * 2 / 5,
            ),
        ],
        hints=[
            "The formula for the level needs k. Can you get k from the half-life?",
            "The half-life is ln 2 / k. Rearrange that for k. In Python, ln 2 is np.log(2).",
            "The level after t hours is c0 * np.exp(-k * t).",
        ],
    ),
    Function(
        id="1.2",
        name="k_from_samples",
        points=2,
        reference=_k,
        inputs=[(2, 10, 8, 4), (1.5, 6.4, 4, 5.1), (0, 80, 24, 5)],
        further=[(3, 22, 15, 7.5), (0.5, 0.9, 1.25, 0.3)],
        relative=1e-3,
        slips=[
            Slip("a logarithm to base 10", _BASE_10, lambda *samples: _k(*samples) / log(10)),
            Slip(
                "no logarithm",
                "It is ln y, not y, that falls along a straight line.",
                lambda t1, y1, t2, y2: (y1 - y2) / (t2 - t1),
            ),
            Slip(
                "t2 in place of the time between the samples",
                "The fall from y1 to y2 starts at t1, not at time 0.",
                lambda t1, y1, t2, y2: _k(0, y1, t2, y2),
            ),
            Slip(
                "brackets left out",
                "Python divides before it subtracts. Put brackets round t2 - t1.",
                lambda t1, y1, t2, y2: log(y1 / y2) / t2 - t1,
            ),
            Slip(
                "brackets left out round the logarithms",
                "Python divides before it subtracts. Put brackets round the top of the fraction.",
                lambda t1, y1, t2, y2: log(y1) - log(y2) / (t2 - t1),
            ),
            Slip(
                "the average rate divided by the level",
                "That is only an estimate of k. Solve the formula for y, using a logarithm.",
                lambda t1, y1, t2, y2: (y1 - y2) / (t2 - t1) / ((y1 + y2) / 2),
            ),
            Slip(
                "the half-life in place of k",
                "The question asks for the rate k, which is ln 2 / half-life.",
                lambda *samples: log(2) / _k(*samples),
            ),
            Slip(
                "the fraction lost in an hour",
                "That is 1 - exp(-k), which is a little less than k. Use a logarithm.",
                lambda *samples: 1 - exp(-_k(*samples)),
            ),
        ],
        hints=[
            "Start the curve at the first sample: c0 is y1, and t0 is t1. It must pass through y2.",
            "Write y2 = y1·exp(-k(t2 - t1)). Divide by y1, then take the logarithm of both sides.",
        ],
    ),
    Value(
        id="1.3",
        name="hours_until_too_low",
        points=2,
        reference=3 + log(12 / 5) / 0.085,
        tolerance=0.06,
        slips=[
            Slip(
                "time counted from the sample",
                "The question counts from the dose, which came before the sample.",
                log(12 / 5) / 0.085,
            ),
            Slip("a logarithm to base 10", _BASE_10, 3 + log10(12 / 5) / 0.085),
            Slip("the same amount lost every hour", _SAME_AMOUNT, 3 + (12 - 5) / (0.085 * 12)),
            Slip(
                "the minus sign left out",
                "The logarithm of 5/12 is negative, and so is -k. The two signs cancel.",
                3 + log(5 / 12) / 0.085,
            ),
            Slip(
                "the 3 hours subtracted",
                "The sample came 3 hours after the dose, and the fall to 5 mg/L is later still.",
                log(12 / 5) / 0.085 - 3,
            ),
            Slip(
                "the time at which the level has halved",
                "Half of 12 mg/L is 6, and the drug works until the level is 5.",
                3 + log(2) / 0.085,
            ),
        ],
        hints=[
            "In y = c0·exp(-k(t - t0)), you know everything except t.",
            "Follow the lesson's steps for the half-life, with 5/12 in place of 1/2.",
            "Those steps give t - t0. What is t0 here?",
        ],
    ),
    Drawing(
        id="1.4",
        name="draw_forecast",
        points=2,
        shows=[
            Curve(
                "the forecast",
                partial(_forecast, 1.5, 0.25, 1.5),
                span=(0.25, 4),
                called="forecast|prediction|model|予測|予想|モデル",
            ),
            Curve(
                "the samples",
                lambda: load_data("indometacin")["concentration"],
                at_least=11,
                dots=True,
                called="samples?|data|measured|measurements?|測定|実測|観測|データ",
            ),
        ],
        x=Axis("hours"),
        y=Axis("mg", log=True, floor=0.04),  # just under the lowest sample
        slips=[
            Slip(
                "the forecast started at time 0",
                "It starts from 1.5 mg/L at t0 = 0.25, so put t − t0 in the exponent.",
                Curve("", partial(_forecast, 1.5, 0, 1.5), span=(0.25, 4)),
            )
        ],
        hints=[
            "Make times with np.linspace, and work out the forecast at those times with np.exp.",
            'plt.plot(times, values) draws the line, and plt.plot(indometacin, "o") the dots.',
            'plt.yscale("log") gives the log axis. Finish with plt.xlabel and plt.ylabel.',
        ],
    ),
    Value(
        id="1.5",
        name="two_half_lives",
        points=2,
        level="challenge",
        reference=lambda: _half_lives(_rates()),
        tolerance=0.055,
        slips=[
            Slip(
                "k in place of the half-life", "One more step: the half-life is ln 2 / k.", _rates
            ),
            Slip("a logarithm to base 10", _BASE_10, lambda: _half_lives(_rates(np.log10))),
            Slip(
                "only the first and last samples",
                "That is a fair estimate, but use np.polyfit so that all five samples count.",
                lambda: _half_lives(_rates(every=4)),
            ),
            Slip(
                "no logarithm",
                "Give np.polyfit the logarithms of the levels, made with np.log.",
                lambda: _half_lives(_rates(np.asarray)),
            ),
            Slip(
                "the half-life taken as 1 / k",
                "The half-life is ln 2 / k.",
                lambda: [1 / k for k in _rates()],
            ),
        ],
        hints=[
            "indometacin.loc[0.25:1.25] picks out the early samples.",
            "Give np.polyfit their times (.index) and their logarithms. The slope is -k.",
            "Turn k into a half-life. Then do the same for the late samples.",
        ],
    ),
    Written(
        id="1.6",
        name="why_one_tank_fails",
        points=3,
        level="challenge",
        hints=[
            "What shape does exponential decay have on a log axis? Can k change that shape?",
            "The samples measure only the blood. Where else could the drug be, and can it return?",
        ],
    ),
]
