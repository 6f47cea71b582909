"""Sheet 04: the SI model."""

import math
from functools import partial
from typing import Any

import numpy as np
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


def _halfway(beta: float, S0: float, I0: float) -> float:
    """ln(C)/(βN), where C = S0/I0."""
    return max(math.log(S0 / I0), 0) / (beta * (S0 + I0))


def _farm(beta: float, **solver: Any) -> pd.DataFrame:
    start = {"S": 396, "I": 4}
    cows = simulate(lambda t, S, I: [-beta * S * I, beta * S * I], start, 50, **solver)
    return cows.assign(new=beta * cows["S"] * cows["I"])


def _miscalculated(exponent: float, S: float | None = None) -> Curve:
    """The formula for I on the second farm; or, if `S` is given, β times it times that."""
    days = np.linspace(0, 50, 501)
    I = 400 / (1 + 99 * np.exp(-exponent * days))
    return Curve("", lambda: (days, I if S is None else 0.001 * S * I))


_FARMS = [
    r"0\.0005|first|farm 1|牧場 ?1|1 つ目",
    r"0\.001|second|farm 2|牧場 ?2|2 つ目",
    r"0\.002|third|farm 3|牧場 ?3|3 つ目",
]
_FALL = (1900 / 100) / (800 / 1200)  # how many times smaller S/I becomes in the greenhouse


def _with_last_farms_cows() -> pd.Series:
    """New infections from the first farm's β, and the third farm's S and I."""
    return _farm(0.002, method="accurate")["new"] * 0.0005 / 0.002


QUESTIONS: list[Question] = [
    Value(
        id="4.1",
        name="rumour_speed",
        points=1,
        reference=0.0005 * 450 * 150,
        tolerance=0.06,
        slips=[
            Slip(
                "N in place of S",
                "Only those who have not yet heard the rumour can hear it for the first time.",
                0.0005 * 600 * 150,
            ),
            Slip(
                "the speed for one teller",
                "β·S is the speed for one student who tells it. How many are telling it?",
                0.0005 * 450,
            ),
            Slip(
                "β divided by N",
                "In this course β is already per pair of people, so the flow is β·S·I.",
                0.0005 * 450 * 150 / 600,
            ),
            Slip(
                "the number who have heard it a day later",
                "The question asks for the speed alone, so do not add the 150.",
                150 + 0.0005 * 450 * 150,
            ),
        ],
        hints=[
            "Who plays the part of I, and who plays the part of S? How many are there of each?",
            "The speed is the slope I'. The equation gives it directly, with no loop.",
        ],
    ),
    Drawing(
        id="4.2",
        name="draw_three_farms",
        points=2,
        shows=[
            simulated(
                "the infectious cows on the first farm",
                "I",
                partial(_farm, 0.0005),
                called=_FARMS[0],
            ),
            simulated(
                "the infectious cows on the second farm",
                "I",
                partial(_farm, 0.001),
                called=_FARMS[1],
            ),
            simulated(
                "the infectious cows on the third farm",
                "I",
                partial(_farm, 0.002),
                called=_FARMS[2],
            ),
            simulated(
                "the new infections on the first farm",
                "new",
                partial(_farm, 0.0005),
                called=_FARMS[0],
            ),
            simulated(
                "the new infections on the second farm",
                "new",
                partial(_farm, 0.001),
                called=_FARMS[1],
            ),
            simulated(
                "the new infections on the third farm",
                "new",
                partial(_farm, 0.002),
                called=_FARMS[2],
            ),
        ],
        x=Axis("days"),
        legend=True,
        slips=[
            Slip(
                "N left out of the exponent",
                "The exponent in the formula is −βNt, with N = 400.",
                _miscalculated(0.001),
            ),
            Slip(
                "S held at its starting value",
                "S falls as I grows. In βSI, use S = 400 − I at each time.",
                _miscalculated(0.4, S=396),
            ),
            Slip(
                "the last farm's I used for every farm",
                "After the first loop, I holds only the last farm. Work it out again inside the "
                "second loop.",
                Curve("", _with_last_farms_cows),
            ),
        ],
        hints=[
            "Make the times with np.linspace, and loop with: for beta in [0.0005, 0.001, 0.002]:",
            "N is 400, including the 4 infected cows. Once you have I, S is N - I.",
            "Finish the first figure with its labels and plt.show(). Then loop again.",
        ],
    ),
    Written(
        id="4.3",
        name="farm_comparison",
        points=3,
        hints=[
            "Compare the day and the height of each hill's top. How many cows are infected then?",
            "Where does β appear in the formula for I(t)? What happens to that term as t grows?",
        ],
    ),
    Function(
        id="4.4",
        name="halfway_time",
        points=2,
        reference=_halfway,
        inputs=[
            (0.002, 80, 20),
            (0.0001, 1990, 10),
            (0.001, 60, 40),
            (0.001, 30, 70),
            (0.00002, 499, 1),
        ],
        further=[(0.00005, 5000, 3), (0.3, 0.9, 0.1), (0.004, 10, 45)],
        tolerance=0.005,
        slips=[
            Slip(
                "S0 in place of N",
                "N is everybody: the susceptible and the infectious together.",
                lambda beta, S0, I0: math.log(S0 / I0 - 1) / (beta * S0) if I0 < S0 else 0,
            ),
            Slip(
                "C taken as N/I0",
                "C is the starting ratio of susceptible to infectious, which is N/I0 - 1.",
                lambda beta, S0, I0: math.log(S0 / I0 + 1) / (beta * (S0 + I0)) if I0 < S0 else 0,
            ),
            Slip(
                "N left out of the rate",
                "The exponent in the formula is -β·N·t, so the rate is β·N.",
                lambda beta, S0, I0: _halfway(beta, S0, I0) * (S0 + I0),
            ),
            Slip(
                "the logarithm to base 10",
                "To undo exp, use the natural logarithm, np.log.",
                lambda *inputs: _halfway(*inputs) / math.log(10),
            ),
            Slip(
                "a time in the past",
                "If half or more are infectious at the start, the function must return 0.",
                lambda beta, S0, I0: math.log(S0 / I0) / (beta * (S0 + I0)),
            ),
            Slip(
                "S0 in place of N in the rate",
                "The rate is β·N, and N is S0 + I0.",
                lambda beta, S0, I0: _halfway(beta, S0, I0) * (S0 + I0) / S0,
            ),
            Slip(
                "brackets left out",
                "To divide by β·N, put brackets round it: / (beta * N).",
                lambda beta, S0, I0: _halfway(beta, S0, I0) * (S0 + I0) ** 2,
            ),
            Slip(
                "half of S0 in place of half of N",
                "Half of everybody is infectious when the two groups are equal.",
                lambda beta, S0, I0: 0 if I0 >= S0 / 2 else _halfway(beta, S0, I0),
            ),
            Slip(
                "I treated as exponential",
                "Growth slows down as S falls. Use the whole formula for I, with C in it.",
                lambda beta, S0, I0: max(math.log((S0 + I0) / 2 / I0), 0) / (beta * (S0 + I0)),
            ),
        ],
        hints=[
            "First write N and C in terms of S0 and I0.",
            "Half-way, C·exp(-β·N·t) = 1. Take logarithms, and solve for t on paper.",
            "Use if to deal with a start at which I0 is at least as large as S0.",
        ],
    ),
    Value(
        id="4.5",
        name="greenhouse_beta",
        points=2,
        level="challenge",
        reference=math.log(_FALL) / 7 / 2000,
        relative=0.005,
        slips=[
            Slip(
                "I treated as exponential",
                "I grows exponentially only while it is small. Which ratio is always exponential?",
                math.log(1200 / 100) / 7 / 2000,
            ),
            Slip(
                "βN in place of β",
                "That is the rate β·N. One more step gives β.",
                math.log(_FALL) / 7,
            ),
            Slip(
                "the date in place of the time between the counts",
                "Use the number of days from the first count to the second.",
                math.log(_FALL) / 10 / 2000,
            ),
            Slip(
                "both dates counted",
                "From 3 May to 4 May is one day. How many days pass between the counts?",
                math.log(_FALL) / 8 / 2000,
            ),
            Slip(
                "one Euler step of a week",
                "S and I change too much in a week for that. Use the exact decay of S/I.",
                1100 / 7 / (1900 * 100),
            ),
            Slip(
                "S treated as exponential",
                "S would decay like a drug only if I stayed the same. Which ratio is always "
                "exponential?",
                math.log(1900 / 800) / 7 / 2000,
            ),
        ],
        hints=[
            "Work out the ratio S/I on each of the two dates.",
            "That ratio decays like a drug. Find its rate, as you found k from two blood samples.",
            "The rate of that decay is β·N.",
        ],
    ),
]
