"""Sheet 08: final size."""

import numpy as np

from coursekit.checker.figures.traces import Floats
from coursekit.checker.kinds import (
    Curve,
    Drawing,
    Function,
    Question,
    Slip,
    Value,
    Written,
)
from sirlib import (
    final_size,
    herd_immunity_threshold,
    peak_fraction,
    r0_from_final_size,
)

_TOWN_R0 = r0_from_final_size(13000 / 20000)
_BEFORE_PEAK = 20000 * herd_immunity_threshold(_TOWN_R0)


def _after_vaccination(R0: float, v: float) -> float:
    return (1 - v) * final_size((1 - v) * R0)


def _r0_from_peak() -> float:
    """The R0 whose peak fraction is 0.22, by halving."""
    low, high = 1.0, 10.0
    for _ in range(30):  # enough for eight decimal places
        middle = (low + high) / 2
        low, high = (middle, high) if peak_fraction(middle) < 0.22 else (low, middle)
    return low


def _from_those_who_escaped() -> tuple[Floats, list[float]]:
    """The R0 that comes back if the fraction never infected is taken for z."""
    values = np.linspace(1.05, 4, 60)
    return values, [r0_from_final_size(1 - final_size(R0)) for R0 in values]


def _equal() -> tuple[list[float], list[float]]:
    return [1.05, 4], [1.05, 4]


QUESTIONS: list[Question] = [
    Value(
        id="8.1",
        name="town_overshoot",
        points=2,
        reference=13000 - _BEFORE_PEAK,
        tolerance=90,  # room for R0 rounded to two decimals on the way
        out_of=20000,
        slips=[
            Slip(
                "those infected before the peak",
                "The threshold counts the people infected up to the peak. You need the others.",
                _BEFORE_PEAK,
            ),
            Slip(
                "the height of the peak taken from the total",
                "The peak counts only those infectious on that day. Others had already recovered.",
                13000 - 20000 * peak_fraction(_TOWN_R0),
            ),
            Slip(
                "everybody still susceptible at the peak",
                "Some of those people are never infected. Take away the ones who escape.",
                20000 - _BEFORE_PEAK,
            ),
            Slip(
                "a peak when half of the town has been infected",
                "That is so only for R0 = 2, as in the lesson. Find this town's R0 from its "
                "final size.",
                13000 - 20000 / 2,
            ),
            Slip(
                "the number who were never infected",
                "The question asks about the 13,000 who were infected. How many came after the "
                "peak?",
                20000 - 13000,
            ),
        ],
        hints=[
            "The blood tests give z, and z gives R0.",
            "At the peak, the fraction infected so far is the herd immunity threshold.",
            "Turn that fraction into people. The rest of the 13,000 came after the peak.",
        ],
    ),
    Drawing(
        id="8.2",
        name="draw_recovered_R0",
        points=3,
        shows=[
            # The first case and Euler's steps move a recovered R0 by up to 0.1.
            Curve("the simulated outbreaks", _equal, at_least=15, dots=True, tolerance=0.04),
            Curve("equal values of R0", _equal),
        ],
        should_see="Your instructor will also read how you simulated the outbreaks.",
        slips=[
            Slip(
                "the fraction who escaped used as z",
                "z is the fraction who were infected: those who have left S, out of 1000.",
                Curve("", _from_those_who_escaped, dots=True, tolerance=0.15),
            )
        ],
        hints=[
            "Loop over np.linspace(1.05, 4, 15). For each R0, beta is R0 * gamma / S0.",
            "z is the fall in S, divided by 1000. Append r0_from_final_size(z) to a list.",
            'plt.plot(x, y, "o") draws dots, and plt.plot([1, 4], [1, 4]) draws the line.',
        ],
    ),
    Written(
        id="8.3",
        name="why_the_estimate_fails",
        points=3,
        hints=[
            "Follow each mistake along the chain: from z, to R0, to the threshold.",
            "Where did the outbreaks in 8.2 come from? And where did the formula come from?",
        ],
    ),
    Function(
        id="8.4",
        name="size_after_vaccination",
        points=2,
        reference=_after_vaccination,
        inputs=[(2, 0.2), (4, 0.55), (3, 0.8), (15, 0.75)],
        further=[(1.8, 0.1), (6, 0.6), (1.5, 0.6)],
        tolerance=0.001,
        slips=[
            Slip(
                "a fraction of the unvaccinated",
                "final_size gives a fraction of the susceptible. They are only part of the whole.",
                lambda R0, v: final_size((1 - v) * R0),
            ),
            Slip(
                "R0 left as it was",
                "Vaccination also lowers the number of people whom each case infects.",
                lambda R0, v: (1 - v) * final_size(R0),
            ),
            Slip(
                "the vaccinated and the unvaccinated swapped",
                "v is the fraction vaccinated, so the fraction still susceptible is 1 - v.",
                lambda R0, v: _after_vaccination(R0, 1 - v),
            ),
            Slip(
                "the vaccinated subtracted at the end",
                "Vaccination also protects others. Change R0 before you find the final size.",
                lambda R0, v: final_size(R0) - v,
            ),
            Slip(
                "an outbreak that stops at the threshold",
                "The outbreak turns at the threshold, and then overshoots it. Use final_size.",
                lambda R0, v: max(herd_immunity_threshold(R0) - v, 0),
            ),
        ],
        hints=[
            "Think of the unvaccinated as a population of their own. How many does a case infect?",
            "final_size then gives a fraction of the unvaccinated. You need one of everybody.",
        ],
    ),
    Value(
        id="8.5",
        name="size_from_peak",
        points=2,
        level="challenge",
        reference=lambda: final_size(_r0_from_peak()),
        tolerance=0.006,
        slips=[
            Slip(
                "the peak taken for the threshold",
                "The 22% are infectious on that day. The threshold counts the recovered as well.",
                final_size(1 / (1 - 0.22)),
            ),
            Slip(
                "R0 in place of the final size",
                "That is the outbreak's R0. One more step gives the fraction infected.",
                _r0_from_peak,
            ),
            Slip(
                "the threshold in place of the final size",
                "The outbreak turns at the threshold, but it does not stop there.",
                lambda: herd_immunity_threshold(_r0_from_peak()),
            ),
            Slip(
                "the fraction who escape",
                "The question asks for the fraction who are infected.",
                lambda: 1 - final_size(_r0_from_peak()),
            ),
        ],
        hints=[
            "Go from the peak to R0, and then from R0 to the final size.",
            "Try peak_fraction(2) and peak_fraction(3). Then close in, by hand or with a loop.",
        ],
    ),
]
