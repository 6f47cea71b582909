"""Sheet 15: is it growing now?"""

import math
from collections.abc import Sequence
from functools import partial

import pandas as pd

from coursekit.checker.kinds import Axis, Curve, Drawing, Function, Question, Slip, Value, Written
from sirlib import load_data

_JULY = slice("2020-07-01", "2020-07-31")
_ALL_DAYS = slice(None)


def _falls(known: slice = _ALL_DAYS, counted: slice = _JULY) -> list[int]:
    """The `counted` days that are below the day before, and below a week before."""
    cases = load_data("japan_covid")["new_cases"].loc[known]
    return [int((cases.diff(lag).loc[counted] < 0).sum()) for lag in (1, 7)]


def _outlook(w: Sequence[float]) -> list[float]:
    """Thursday's Rt and Friday's cases. `w` holds the shares of 1, 2 and 3 days ago."""
    Rt = 42 / (w[0] * 40 + w[1] * 20 + w[2] * 10)
    return [Rt, Rt * (w[0] * 42 + w[1] * 40 + w[2] * 20)]


def _town_estimate(found_later: float, power: float = 5 / 7) -> pd.Series:
    """The weekly formula, where a quarter is found before day 30, and `found_later` from then."""
    reports = [(0.25 if t < 30 else found_later) * 1000 * 0.9 ** (t / 5) for t in range(61)]
    week = pd.Series(reports).rolling(7).sum()
    return ((week / week.shift(7)) ** power).dropna()


def _euler_lotka(g: float, w: Sequence[float]) -> float:
    return 1 / sum(share / g**s for s, share in enumerate(w))


def _falls_round_july() -> list[int]:
    """The same counts, if the day before 1 July is taken to be 31 July."""
    july = list(load_data("japan_covid")["new_cases"].loc[_JULY])
    return [sum(july[day] < july[day - lag] for day in range(31)) for lag in (1, 7)]


QUESTIONS: list[Question] = [
    Value(
        id="15.1",
        name="false_headlines",
        points=2,
        reference=_falls,
        slips=[
            Slip(
                "July cut out before comparing",
                "1 July has a day before it too. Compare first, and pick July's rows afterwards.",
                partial(_falls, known=_JULY),
            ),
            Slip(
                "the comparison the wrong way round",
                "Today's count must be lower than the earlier one. Look at your <, and at your "
                "shift: shift(1) gives the day before, and shift(-1) the day after.",
                lambda: [31 - days for days in _falls()],
            ),
            Slip(
                "the whole table counted",
                'Count only July: .loc["2020-07-01":"2020-07-31"] picks its rows.',
                partial(_falls, counted=_ALL_DAYS),
            ),
            Slip(
                "the start of July compared with its end",
                "In a list of July alone, a negative index counts from the end. The first days "
                "need June's counts.",
                _falls_round_july,
            ),
        ],
        hints=[
            "cases.shift(1) puts yesterday's count beside today's.",
            "Comparing two columns with < gives True or False for each day.",
            'Pick July with .loc["2020-07-01":"2020-07-31"], and count the Trues with .sum().',
        ],
    ),
    Value(
        id="15.2",
        name="cases_in_four_weeks",
        points=2,
        reference=2000 * 1.3 ** (28 / 5),
        tolerance=1,
        slips=[
            Slip(
                "Rt used as the growth per week",
                "Cases are multiplied by Rt once in each generation, which is less than a week.",
                2000 * 1.3**4,
            ),
            Slip(
                "Rt used as the growth per day",
                "Cases are multiplied by Rt once in each generation, not once a day.",
                2000 * 1.3**28,
            ),
            Slip(
                "the power upside down",
                "The power 5/7 turns a week's growth into Rt. Here you are going the other way.",
                2000 * 1.3 ** (4 * 5 / 7),
            ),
            Slip(
                "only one week of growth",
                "That is next week. The question looks 28 days ahead.",
                2000 * 1.3 ** (7 / 5),
            ),
            Slip(
                "whole generations only",
                "People are infected on every day, so keep the fraction of a generation too.",
                2000 * 1.3**5,
            ),
            Slip(
                "the generations rounded up",
                "The 28 days hold fewer than 6 generations. A power need not be a whole number.",
                2000 * 1.3**6,
            ),
            Slip(
                "one week's growth rounded",
                "Your method is right, but the power magnifies the error. Round only at the end.",
                2000 * 1.44**4,
            ),
            Slip(
                "SIR's formula for the growth rate",
                "Rt = 1 + λT belongs to SIR. Here every generation takes exactly 5 days.",
                2000 * math.exp(28 * 0.3 / 5),
            ),
            Slip(
                "the same number added in every generation",
                "Each generation multiplies the one before by Rt, so you need a power.",
                2000 * (1 + 0.3 * 28 / 5),
            ),
            Slip(
                "the four weeks added up",
                "The question asks for the last of those weeks alone.",
                sum(2000 * 1.3 ** (days / 5) for days in (7, 14, 21, 28)),
            ),
        ],
        hints=[
            "How many generations fit into 28 days? It need not be a whole number.",
            "Each generation multiplies the cases by Rt.",
        ],
    ),
    Value(
        id="15.3",
        name="school_outlook",
        points=2,
        reference=_outlook([0.5, 0.3, 0.2]),
        tolerance=0.06,
        slips=[
            Slip(
                "the shares in the wrong order",
                "The share 0.5 goes with the day before, and 0.2 with three days before.",
                _outlook([0.2, 0.3, 0.5]),
            ),
            Slip(
                "only the day before used",
                "The cases of all three earlier days are still infecting people.",
                _outlook([1, 0, 0]),
            ),
            Slip(
                "Thursday's cases multiplied by Rt",
                "Your Rt is right. For Friday, multiply it by Friday's infection pressure.",
                [1.5, 1.5 * 42],
            ),
            Slip(
                "Rt left out on Friday",
                "Your second number is Friday's infection pressure. Multiply it by Rt.",
                [1.5, 37],
            ),
            Slip(
                "Thursday's cases in their own pressure",
                "Thursday's cases were infected by those of Wednesday, Tuesday and Monday.",
                [42 / 37, 42],
            ),
            Slip(
                "Friday's cases rounded to whole people",
                "An expected number is an average, so it need not be whole. Keep one decimal.",
                [1.5, 56],
            ),
        ],
        hints=[
            "Thursday's pressure is 0.5 times Wednesday's cases, plus 0.3 times Tuesday's, "
            "plus 0.2 times Monday's.",
            "Rt is cases divided by pressure. Then work out Friday's pressure in the same way.",
        ],
    ),
    Drawing(
        id="15.4",
        name="draw_more_tests",
        points=2,
        shows=[
            Curve("town A", partial(_town_estimate, 0.25), span=(20, 60), called="a"),
            Curve("town B", partial(_town_estimate, 0.5), span=(20, 60), called="b"),
        ],
        x=Axis("days"),
        legend=True,
        slips=[
            Slip(
                label,
                "Raise the ratio of the two weeks to the power 5/7: a generation, over a week.",
                Curve("", partial(_town_estimate, 0.5, power), span=(20, 60)),
            )
            for label, power in [("the power upside down", 7 / 5), ("the power left out", 1)]
        ],
        hints=[
            "Loop over range(61), and append each day's reports to one list for each town.",
            "Turn each list into a pd.Series. Its 7-day sums are .rolling(7).sum().",
            "Divide the sums by the same sums shifted by 7, and raise that to the power 5/7.",
        ],
    ),
    Written(
        id="15.5",
        name="advice_to_mayor",
        points=3,
        hints=[
            "On day 36, what share was found in each of the two weeks? And on day 43?",
            "Was there any closure in the outbreak that you drew?",
            "Which people would be counted even if tests were hard to get?",
        ],
    ),
    Function(
        id="15.6",
        name="Rt_from_daily_factor",
        points=2,
        level="challenge",
        reference=_euler_lotka,
        inputs=[
            (1.2, [0, 0.5, 0.3, 0.2]),
            (0.9, [0, 0.1, 0.2, 0.4, 0.2, 0.1]),
            (1.1, [0, 0, 1]),
            (1.05, [0, *[0.0625] * 16]),
        ],
        further=[(1.35, [0, 0.25, 0, 0.75]), (0.8, [0, 0.6, 0.4]), (1, [0, 0.2, 0.8])],
        relative=1e-4,
        slips=[
            Slip(
                "only the mean generation time used",
                "That is right only if all generations are equally long. Add a term for each s.",
                lambda g, w: g ** sum(s * share for s, share in enumerate(w)),
            ),
            Slip(
                "the mean of g to the power s",
                "The cases of s days ago were today's divided by g**s. Add up first, then divide.",
                lambda g, w: 1 / _euler_lotka(1 / g, w),
            ),
            Slip(
                "the fraction upside down",
                "That is the pressure divided by the cases. Rt is the cases over the pressure.",
                lambda g, w: 1 / _euler_lotka(g, w),
            ),
            Slip(
                "the days counted from 1",
                "The list starts at day 0, so w[s] goes with s days ago.",
                lambda g, w: g * _euler_lotka(g, w),
            ),
            Slip(
                "the shares used as days",
                "for s in w gives the shares, not their days. Loop over range(len(w)), and use "
                "w[s] for the share.",
                lambda g, w: 1 / sum(share / g**share for share in w),
            ),
        ],
        hints=[
            "If today has C cases, how many had yesterday? And the day s days ago?",
            "Put C / g**s into the sum. Then C is on both sides, and cancels.",
            "Add up w[s] / g**s in a loop over range(len(w)). Rt times that total must be 1.",
        ],
    ),
]
