"""Sheet 07: the reproduction number."""

from functools import partial
from math import log, log10

import numpy as np

from coursekit.checker.figures.traces import Floats
from coursekit.checker.kinds import (
    Axis,
    Curve,
    Drawing,
    Function,
    Level,
    Question,
    Slip,
    Value,
    Written,
)
from sirlib import herd_immunity_threshold

_GROWTH = log(150 / 12) / (17 - 3)


def _coverage(R0: float, efficacy: float) -> float:
    return herd_immunity_threshold(R0) / efficacy


def _coverages(efficacy: float) -> tuple[Floats, Floats]:
    R0 = np.linspace(1, 15, 701)
    return R0, herd_immunity_threshold(R0) / efficacy


def _vaccine(name: str, efficacy: float) -> Curve:
    return Curve(name, partial(_coverages, efficacy), called=f"{efficacy}|{100 * efficacy:g} ?%")


def _before_home(per_day: float, b: float, last_day: int) -> float:
    return per_day * (1 - (1 - b) ** last_day) / b


QUESTIONS: list[Question] = [
    Value(
        id="7.1",
        name="city_R0",
        points=2,
        reference=1 + _GROWTH * 4,
        tolerance=0.01,
        slips=[
            Slip(
                "the 1 left out",
                "λT is only the excess. With no growth at all, each case still infects one person.",
                _GROWTH * 4,
            ),
            Slip(
                "the logarithm to base 10",
                "The growth is exp(λt), so use the natural logarithm, np.log.",
                1 + log10(150 / 12) / 14 * 4,
            ),
            Slip(
                "days counted from day 0",
                "Divide by the time between the two reports.",
                1 + log(150 / 12) / 17 * 4,
            ),
            Slip(
                "γ in place of T",
                "Multiply λ by the generation time T in days, not by the rate 1/T.",
                1 + _GROWTH / 4,
            ),
            Slip(
                "λ in place of R0",
                "That is the growth rate, a good first step. Now bring in the generation time.",
                _GROWTH,
            ),
            Slip(
                "the logarithm left out",
                "Cases grow by the factor exp(λ × days), so finding λ needs np.log.",
                1 + (150 / 12 - 1) / 14 * 4,
            ),
            Slip(
                "growth along a straight line",
                "That slope is in cases per day. λ is the slope of their logarithm, so use np.log.",
                1 + (150 - 12) / 14 * 4,
            ),
            Slip(
                "the growth in one generation time",
                "exp(λT) is R0 only if every generation takes exactly T days. For SIR, use R0 = "
                "1 + λT.",
                (150 / 12) ** (4 / 14),
            ),
        ],
        hints=[
            "First find the growth rate λ. By what factor did cases grow, and in how many days?",
            "That factor equals exp(λ × days). Take np.log of both sides.",
            "Then use R0 = 1 + λT, where T is the generation time.",
        ],
    ),
    Function(
        id="7.2",
        name="coverage_needed",
        points=2,
        reference=_coverage,
        inputs=[(2.5, 0.8), (15, 0.9), (0.8, 0.6)],
        further=[(1.4, 0.5), (6, 0.65), (0.5, 0.95)],
        tolerance=0.0005,
        slips=[
            Slip(
                "the efficacy left out",
                "That many must be immune, and we assume that only some of the vaccinated are.",
                lambda R0, efficacy: _coverage(R0, 1),
            ),
            Slip(
                "multiplied by the efficacy",
                "A weaker vaccine must be given to more people, not to fewer.",
                lambda R0, efficacy: _coverage(R0, 1) * efficacy,
            ),
            Slip(
                "a negative coverage",
                "If R0 is 1 or less, no vaccine is needed. Use if to return 0.",
                lambda R0, efficacy: (1 - 1 / R0) / efficacy,
            ),
            Slip(
                "the result cut off at 1",
                "Return a result above 1 as it is: it shows that no coverage is enough.",
                lambda R0, efficacy: min(_coverage(R0, efficacy), 1),
            ),
            Slip(
                "brackets left out",
                "Python divides before it subtracts. Put brackets round the whole threshold.",
                lambda R0, efficacy: 1 - 1 / R0 / efficacy if R0 > 1 else 0,
            ),
            Slip(
                "the failures added on top",
                "The vaccine fails for some of the extra people too. Solve coverage × efficacy = "
                "threshold.",
                lambda R0, efficacy: _coverage(R0, 1) * (2 - efficacy),
            ),
        ],
        hints=[
            "We assume that the vaccine protects some people fully, and the others not at all.",
            "If a fraction v is vaccinated, what fraction of the population is then immune?",
            "Set that fraction equal to the herd immunity threshold, and solve for v.",
        ],
    ),
    Drawing(
        id="7.3",
        name="draw_coverage",
        points=2,
        shows=[
            _vaccine("an efficacy of 0.6", 0.6),
            _vaccine("an efficacy of 0.8", 0.8),
            _vaccine("an efficacy of 0.95", 0.95),
            Level("a coverage of 1", 1),
        ],
        y=Axis("fraction"),
        legend=True,
        slips=[
            Slip(
                "multiplied by the efficacy",
                "A weaker vaccine must reach more people, so divide the threshold by the efficacy.",
                Curve("", partial(_coverages, 1 / 0.6)),
            ),
            Slip(
                "the efficacy left out",
                "That is the threshold itself. Divide it by each vaccine's efficacy.",
                Curve("", partial(_coverages, 1)),
            ),
        ],
        hints=[
            "np.linspace(1, 15, 100) gives values of R0. Work out the coverage for each of them.",
            "For one efficacy, start an empty list, append each coverage, and plot the list.",
        ],
    ),
    Value(
        id="7.4",
        name="largest_stoppable_R0",
        points=1,
        reference=1 / (1 - 0.72),
        tolerance=0.006,
        slips=[
            Slip(
                "the protected in place of the unprotected",
                "The disease spreads among those for whom the vaccine fails.",
                1 / 0.72,
            ),
            Slip(
                "the fraction left susceptible",
                "That is a good first step. Now find the R0 at which one case infects one of them.",
                1 - 0.72,
            ),
        ],
        hints=[
            "If everybody is vaccinated, what fraction is still susceptible?",
            "One case infects R0 times that fraction. When is this exactly 1?",
        ],
    ),
    Written(
        id="7.5",
        name="letter_to_editor",
        points=3,
        hints=[
            "Which of the two reproduction numbers can change while β and γ stay the same?",
            "Divide Rt = βS/γ by R0 = βS0/γ. And is 0.8 infections per case the same as none?",
        ],
    ),
    Function(
        id="7.6",
        name="infected_before_home",
        points=2,
        level="challenge",
        reference=_before_home,
        inputs=[(0.4, 0.2, 3), (1.5, 0.4, 2), (0.6, 0.25, 10), (0.05, 0.01, 180)],
        further=[(0.9, 0.1, 5), (2, 0.3, 4)],
        tolerance=0.0005,
        slips=[
            Slip(
                "one day too many",
                "The series starts with 1 for the first day, and has last_day terms in all.",
                lambda per_day, b, n: _before_home(per_day, b, n + 1),
            ),
            Slip(
                "one day too few",
                "Patients still infect others on last_day itself. Count the terms of your sum.",
                lambda per_day, b, n: _before_home(per_day, b, n - 1),
            ),
            Slip(
                "nobody recovers early",
                "Some patients recover before they can be sent home.",
                lambda per_day, b, n: per_day * n,
            ),
            Slip(
                "those sent home left out",
                "You counted only the patients who recover in time. The rest infect people too.",
                lambda per_day, b, n: _before_home(per_day, b, n) - per_day * n * (1 - b) ** n,
            ),
            Slip(
                "a series that starts one term late",
                "Everybody is infectious on the first day, so the first term is 1, not 1 - b.",
                lambda per_day, b, n: (1 - b) * _before_home(per_day, b, n),
            ),
            Slip(
                "b taken as the share who stay infectious",
                "A share b recover each day, so a share 1 - b are still infectious on the next.",
                lambda per_day, b, n: _before_home(per_day, 1 - b, n),
            ),
        ],
        hints=[
            "What share of patients are still infectious on day 1? On day 2? On day 3?",
            "Add those shares up to last_day. That is the mean number of infectious days.",
        ],
    ),
]
