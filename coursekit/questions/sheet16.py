"""Sheet 16: how deadly is it?"""

import math
from collections.abc import Sequence
from functools import partial

import pandas as pd

from coursekit.checker.kinds import Axis, Curve, Drawing, Function, Question, Slip, Value, Written
from sirlib import load_data


def _three_weeks(week_1: float, week_2: float, week_3: float) -> float:
    """The CFR in percent, with these weights on each week's cases."""
    return 100 * 21 / (week_1 * 50 + week_2 * 150 + week_3 * 400)


def _to_come(cases: Sequence[float], F: Sequence[float], p: float) -> float:
    return p * sum(count * (1 - F[s]) for s, count in enumerate(reversed(cases)))


def _ebola_ratio(delay: int, *, deaths_delay: int = 0) -> pd.Series:
    """The deaths so far over the cases of `delay` or more days ago, from day 20 on.

    `deaths_delay` makes a slip.
    """
    so_far = load_data("ebola_1976").reset_index(drop=True).cumsum()
    return (so_far["deaths"].shift(deaths_delay) / so_far["cases"].shift(delay)).loc[20:]


def _infections(deaths: float, IFR: float, delay: float, doubling: float) -> float:
    return deaths / IFR * math.pow(2, delay / doubling)


_CORRECTED = (
    "quick|correct(ed|ion)|adjusted|cases of 8 or more days ago"
    "|(簡単な|簡易)?補正(あり|後|済み)?|8 日以上前の患者で割る"
)

QUESTIONS: list[Question] = [
    Value(
        id="16.1",
        name="corrected_percent",
        points=2,
        reference=_three_weeks(1, 0.7, 0.2),
        tolerance=0.05,
        slips=[
            Slip(
                "the naive CFR",
                "Most of these cases are recent. Weight each week's cases by its F.",
                _three_weeks(1, 1, 1),
            ),
            Slip(
                "the weights in the wrong order",
                "The cases of week 1 have had the most time, so they take the largest weight.",
                _three_weeks(0.2, 0.7, 1),
            ),
            Slip(
                "f in place of F",
                "The 21 deaths are all the deaths so far, so use the running total of the shares.",
                _three_weeks(0.3, 0.5, 0.2),
            ),
            Slip(
                "the shares used as they stand",
                "Make the running total of the shares. The oldest cases take the largest weight.",
                _three_weeks(0.2, 0.5, 0.3),
            ),
            Slip(
                "no time given to the newest cases",
                "Here 20% of the deaths come in the week of onset, so week 3 counts a little.",
                _three_weeks(0.7, 0.2, 0),
            ),
            *(
                Slip(
                    "the shares added up from the wrong end",
                    "The cases of week 2 have had their week of onset and the next one. Add those "
                    "two shares.",
                    _three_weeks(1, 0.8, newest),
                )
                for newest in (0.2, 0.3)
            ),
        ],
        hints=[
            "By the end of week 3, what share of the deaths among week 2's cases have happened?",
            "Multiply each week's cases by such a share, add up, and divide the deaths by that.",
        ],
    ),
    Function(
        id="16.2",
        name="deaths_to_come",
        points=2,
        reference=_to_come,
        inputs=[
            ([100, 200, 400], [0, 0.3, 0.8], 0.1),
            ([90, 40], [0.1, 0.4, 0.9, 1], 0.5),
            ([10, 30, 20] * 50, [s / 160 for s in range(161)], 0.05),
        ],
        further=[([5, 0, 70, 20, 8], [0, 0.2, 0.5, 0.9, 1, 1], 0.3), ([60], [0.25, 1], 0.02)],
        relative=1e-4,
        slips=[
            Slip(
                "the deaths so far",
                "F is the share of the deaths that have happened. What share have not?",
                lambda cases, F, p: p * sum(cases) - _to_come(cases, F, p),
            ),
            Slip(
                "all the deaths",
                "Some of those deaths have already happened. Leave them out.",
                lambda cases, F, p: p * sum(cases),
            ),
            Slip(
                "the oldest cases treated as today's",
                "The list ends today, so it is the last count that goes with F[0].",
                lambda cases, F, p: _to_come(cases[::-1], F, p),
            ),
            Slip(
                "the CFR left out",
                "Only a share p of those cases will die.",
                lambda cases, F, p: _to_come(cases, F, 1),
            ),
        ],
        hints=[
            "Take one day's cases. How many of them die in the end, and how many have died so far?",
            "The last count in the list is from 0 days ago, and the first from len(cases) - 1.",
        ],
    ),
    Drawing(
        id="16.3",
        name="draw_quick_correction",
        points=2,
        shows=[
            Curve(
                "the naive estimate",
                partial(_ebola_ratio, 0),
                called="naive|crude|uncorrected|粗|単純|補正(なし|前)",
            ),
            Curve("the quick correction", partial(_ebola_ratio, 8), called=_CORRECTED),
        ],
        x=Axis("days"),
        y=Axis("fraction"),
        legend=True,
        slips=[
            Slip(
                "the deaths moved back by 8 days too",
                "That is the naive CFR of 8 days ago. Move only the cases, and keep the deaths "
                "up to day t.",
                Curve("", lambda: _ebola_ratio(8, deaths_delay=8)),
            ),
        ],
        hints=[
            'list(ebola["cases"].cumsum()) is a list of the cases so far, with day 0 first.',
            "Loop over range(20, 73). Both estimates have the deaths up to day t on top.",
            "Underneath, one has the cases up to day t, and the other the cases up to day t - 8.",
            "A slice stops before its end, so the days from 0 to t are [: t + 1].",
        ],
    ),
    Value(
        id="16.4",
        name="city_IFR",
        points=1,
        reference=100 * 36 / 6000,
        tolerance=0.005,
        slips=[
            Slip(
                "the CFR",
                "The IFR is out of everybody who was infected, not only the confirmed cases.",
                100 * 36 / 900,
            ),
            Slip(
                "out of the whole city",
                "Most of the city was never infected. Use the survey to find how many were.",
                100 * 36 / 200_000,
            ),
            Slip(
                "the confirmed cases counted twice",
                "The survey's estimate already includes the people who were confirmed.",
                100 * 36 / (6000 + 900),
            ),
            Slip(
                "out of the survey's 60 infected people",
                "The deaths are the whole city's. Scale the survey up to the city first.",
                100 * 36 / 60,
            ),
            Slip(
                "out of the 2000 who were tested",
                "The IFR is out of the infected. Use the survey to find how many the city had.",
                100 * 36 / 2000,
            ),
            Slip(
                "the share who were infected",
                "That is a good first step. How many people is it, and what share of them died?",
                100 * 60 / 2000,
            ),
        ],
        hints=[
            "What share of the sample were infected? The same share of the city were too.",
            "Divide the deaths by the number infected in the whole city.",
        ],
    ),
    Written(
        id="16.5",
        name="two_towns",
        points=3,
        hints=[
            "Work out six ratios. Then find the share of each town's cases who are 70 or over.",
            "What would happen to a town's CFR if it tested more people with mild symptoms?",
        ],
    ),
    Function(
        id="16.6",
        name="infections_so_far",
        points=2,
        level="challenge",
        reference=_infections,
        inputs=[(12, 0.01, 21, 7), (40, 0.005, 18, 4)],
        further=[(3, 0.02, 25, 10), (150, 0.3, 14, 20)],
        relative=0.001,
        slips=[
            Slip(
                "the growth since then left out",
                "That is the total as it stood one delay ago. The outbreak has grown since then.",
                lambda deaths, IFR, delay, doubling: deaths / IFR,
            ),
            Slip(
                "the deaths multiplied by the IFR",
                "Deaths are the IFR times the infections. Solve that for the infections.",
                lambda deaths, IFR, delay, doubling: _infections(deaths, 1 / IFR, delay, doubling),
            ),
            Slip(
                "the power upside down",
                "The number of doublings is the delay divided by the doubling time.",
                lambda deaths, IFR, delay, doubling: _infections(deaths, IFR, doubling, delay),
            ),
            Slip(
                "the doublings multiplied, not used as a power",
                "Three doublings multiply by 2 × 2 × 2, not by 2 × 3.",
                lambda deaths, IFR, delay, doubling: deaths / IFR * 2 * delay / doubling,
            ),
            Slip(
                "e in place of 2",
                "One doubling time multiplies the total by 2, not by e.",
                lambda deaths, IFR, delay, doubling: deaths / IFR * math.exp(delay / doubling),
            ),
        ],
        hints=[
            "How many infections does it take to cause these deaths? By which day did they happen?",
            "How many times has the total doubled since that day?",
        ],
    ),
]
