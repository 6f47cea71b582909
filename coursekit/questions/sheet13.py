"""Sheet 13: chance. No reference draws a random number, so no answer depends on a seed."""

import math
from collections.abc import Sequence
from functools import cache, partial

import numpy as np

from coursekit.checker.kinds import (
    Axis,
    Curve,
    Drawing,
    Function,
    Question,
    Slip,
    Value,
    Written,
)


def _event(S: int, I: int, beta: float, gamma: float, v: float, u: float) -> list[int]:
    """S and I after one event."""
    infection, recovery = beta * S * I, gamma * I
    return _chosen(S, I, u * (infection + recovery + v * S), infection, infection + recovery)


def _chosen(S: int, I: int, point: float, infection_ends: float, recovery_ends: float) -> list[int]:
    if point < infection_ends:
        return [S - 1, I + 1]
    return [S, I - 1] if point < recovery_ends else [S - 1, I]


def _not_added(S: int, I: int, beta: float, gamma: float, v: float, u: float) -> list[int]:
    infection, recovery = beta * S * I, gamma * I
    return _chosen(S, I, u * (infection + recovery + v * S), infection, recovery)


def _not_divided(S: int, I: int, beta: float, gamma: float, v: float, u: float) -> list[int]:
    return _chosen(S, I, u, beta * S * I, beta * S * I + gamma * I)


def _left_in_S(S: int, I: int, *others: float) -> list[int]:
    after = _event(S, I, *others)
    return [S, I] if after == [S - 1, I] else after


def _travellers(R: float) -> float:
    """The n at which (1/R)^n is 5%."""
    return math.log(0.05) / math.log(1 / R)


def _ends_with(left: int, S: int, I: int = 1) -> float:
    """The exact chance that `left` people escape infection, when β = γ."""
    if I == 0 or left > S:
        return float(left == S)
    return (S * _ends_with(left, S - 1, I + 1) + _ends_with(left, S, I - 1)) / (S + 1)


def _stays_small(R0: float) -> float:
    """The exact chance of fewer than 20 cases in the school of 13.4."""

    @cache
    def chance(cases: int, I: int) -> float:
        if I == 0 or cases == 20:
            return float(cases < 20)
        odds = R0 * (201 - cases) / 200  # of an infection against a recovery
        return (odds * chance(cases + 1, I + 1) + chance(cases, I - 1)) / (odds + 1)

    return chance(1, 1)


def _dies_out(chances: Sequence[float], rounds: int = 200) -> float:
    p = 0.0
    for _ in range(rounds):
        p = sum(chance * p**k for k, chance in enumerate(chances))
    return p


def _mean(chances: Sequence[float]) -> float:
    return sum(k * chance for k, chance in enumerate(chances))


_VACCINATED_R = 2.5 * (1 - 0.4)
_LUCK = 0.6  # of 13.3's tolerance: a slip that is simulated varies too
_R0_VALUES = np.linspace(0.5, 4, 71)
_RUNS = (
    "simulat(ed|ions?)|(fewer than 20 cases, in )?(500 )?runs"
    r"|シミュレーション|試行|20 人未満で終わった割合 \(500 回中 \)"
)
_FORMULA = "formula( for dying out early)?|theory|1 ?/ ?r_?0|(絶滅確率の)?公式|理論"
_MISCOUNTED = "the first case miscounted"
_FOUR_AND_FIVE = "The first case is not in S, but total_cases counts it. Use S = 4, and look for 5."
_CERTAIN = "a chance of exactly 0 or 1"
_DICE_ONCE = (
    "Some runs infect all five, and some do not. Make the dice and the counter once, "
    "before the loop, and count the runs that have 5 cases."
)

QUESTIONS: list[Question] = [
    Function(
        id="13.1",
        name="one_of_three_events",
        points=2,
        reference=_event,
        # The parts end at 0.4 and 0.6 in the visible cases, and at 0.25 and 0.75 in the others.
        inputs=[
            *((100, 10, 0.004, 0.2, 0.04, u) for u in (0.1, 0.38, 0.43, 0.57, 0.63, 0.996)),
            *((2000, 300, 0.0001, 0.25, 0.015, u) for u in (0.35, 0.38, 0.8, 0.83)),
        ],
        further=[(50, 4, 0.01, 1, 0.04, u) for u in (0.02, 0.23, 0.27, 0.73, 0.77, 0.99)],
        slips=[
            Slip(
                "the chances not added up",
                "The part for recovery starts where the part for infection ends.",
                _not_added,
            ),
            Slip(
                "vaccination left out of the total rate",
                "Each chance is a share of all three rates together.",
                lambda S, I, beta, gamma, v, u: _event(S, I, beta, gamma, 0, u),
            ),
            Slip(
                "v in place of vS",
                "v is the rate for one person, and there are S people to vaccinate.",
                lambda S, I, beta, gamma, v, u: _event(S, I, beta, gamma, v / S, u),
            ),
            Slip(
                "rates used as chances",
                "Divide by the total rate before you compare with u.",
                _not_divided,
            ),
            Slip(
                "the vaccinated left in S",
                "A vaccinated person is no longer susceptible.",
                _left_in_S,
            ),
        ],
        hints=[
            "Work out the three rates and their total. Each chance is a share of that total.",
            "In the example, the parts end at 0.5, 0.8 and 1. Use if, elif and else.",
        ],
    ),
    Value(
        id="13.2",
        name="travellers_needed",
        points=2,
        reference=math.ceil(_travellers(_VACCINATED_R)),
        unrounded=_travellers(_VACCINATED_R),
        slips=[
            Slip(
                "the number for a city with no vaccine",
                "With 40% protected, one case infects fewer than R0 others, and more travellers "
                "are needed.",
                math.ceil(_travellers(2.5)),
            ),
            Slip(
                "far too few travellers",
                "With 3, every chain dies out about 30% of the time. Multiply the chains' "
                "chances of dying out: their chances of growing can be neither added nor "
                "multiplied.",
                math.ceil(math.log(0.05) / math.log(1 - 1 / _VACCINATED_R)),
            ),
            Slip(
                "one traveller too few",
                "With that many, the chance of a large outbreak is 94%, just short of 95%.",
                math.floor(_travellers(_VACCINATED_R)),
            ),
        ],
        hints=[
            "What is the reproduction number when only some of the people are susceptible?",
            "There is no large outbreak only if every chain dies out. That chance must fall to 5%.",
            "Print the chance that all chains die out for 1, 2, 3, ... travellers.",
        ],
    ),
    Value(
        id="13.3",
        name="whole_household",
        points=2,
        reference=partial(_ends_with, 0, 4),
        tolerance=0.03,  # six standard errors of 10,000 runs
        slips=[
            Slip(
                "the formula for a large population",
                "1 - 1/R0 assumes that S hardly changes. In a household, count the runs.",
                1 - 1 / 4,
            ),
            Slip(
                "five susceptible people",
                "The first case is one of the five, so S starts at 4. Did you make 10,000 runs?",
                partial(_ends_with, 0, 5),
                _LUCK,
            ),
            Slip(
                "the chance that somebody escapes",
                "Count the runs in which everybody is infected.",
                lambda: 1 - _ends_with(0, 4),
                _LUCK,
            ),
            Slip(_CERTAIN, _DICE_ONCE, 0),
            Slip(_CERTAIN, _DICE_ONCE, 1),
            Slip(_MISCOUNTED, _FOUR_AND_FIVE, partial(_ends_with, 1, 4), _LUCK),
            Slip(_MISCOUNTED, _FOUR_AND_FIVE, partial(_ends_with, 1, 5), _LUCK),
            Slip(
                "the mean share who are infected",
                "The question asks how often all five are infected. Count the runs that have 5 "
                "cases.",
                lambda: sum((1 - left / 5) * _ends_with(left, 4) for left in range(5)),
                _LUCK / 2,
            ),
        ],
        hints=[
            "Make dice = random.Random(1) once. Then call total_cases in a loop.",
            "Add 1 to a counter whenever the result == 5. At the end, divide by the runs made.",
        ],
    ),
    Drawing(
        id="13.4",
        name="draw_small_outbreaks",
        points=2,
        shows=[
            Curve(
                "the simulated fractions",
                lambda: (_R0_VALUES, [_stays_small(R0) for R0 in _R0_VALUES]),
                at_least=8,
                dots=True,
                tolerance=0.1,  # over four standard errors of 500 runs
                called=_RUNS,
            ),
            Curve(
                "the formula", lambda: (_R0_VALUES, np.minimum(1, 1 / _R0_VALUES)), called=_FORMULA
            ),
        ],
        y=Axis("fraction"),
        legend=True,
        slips=[
            Slip(
                "a chance above 1",
                "1/R0 holds only when R0 is above 1. Use min(1, 1 / R0).",
                Curve("", lambda: (_R0_VALUES, 1 / _R0_VALUES)),
            ),
            Slip(
                "hardly any small outbreaks",
                "Check that β is R0 × γ / 200, and then how you count the small runs.",
                Curve("", lambda: ([0.5, 4], [0.01, 0.001]), dots=True, tolerance=2),
            ),
            Slip(
                "hardly any large outbreaks",
                "Check that β is R0 × γ / 200, with this school's 200 pupils, and then how you "
                "count the small runs.",
                lambda drawn: any(
                    t.kind == "dots" and 0.85 < t.y.min() <= t.y.max() <= 1 for t in drawn
                ),
            ),
        ],
        hints=[
            "R0 = β·S/γ, so β = R0·γ/S. np.linspace(0.5, 4, 8) gives the values of R0.",
            "Use one loop over R0, and inside it another over the 500 runs.",
            "A chance cannot be above 1. What does the formula say when R0 is below 1?",
        ],
    ),
    Written(
        id="13.5",
        name="air_filter_reply",
        points=2,
        hints=[
            "Think of the lesson's histogram. Could both results come from the very same model?",
            "How many schools would you want to see, and who should choose which get filters?",
        ],
    ),
    Function(
        id="13.6",
        name="chain_dies_out",
        points=2,
        level="challenge",
        reference=_dies_out,
        inputs=[
            ([0.1, 0.2, 0.3, 0.4],),
            ([0.9, *[0] * 19, 0.1],),
            ([0.5, 0.3, 0.2],),
            ([0.44, 0.06, 0.5],),
        ],
        further=[
            ([0.25, 0.25, 0.5],),
            ([0.6, 0, 0, 0, 0, 0.4],),
            ([0.7, 0.1, 0, 0, 0, 0, 0, 0, 0.2],),
            ([0.4, 0.6],),
        ],
        tolerance=0.005,
        slips=[
            Slip(
                "the formula 1/R0",
                "That formula is for the SIR model's own way of spreading. Use the whole list.",
                lambda chances: min(1, 1 / _mean(chances)),
            ),
            Slip(
                "only the first case infecting nobody",
                "A chain can also die out later. Put each new p into the equation again.",
                partial(_dies_out, rounds=1),
            ),
            Slip(
                "always 1",
                "p = 1 always solves the equation, but you need the smallest solution. Start "
                "from 0, and check that each chance is multiplied by p**k.",
                lambda chances: 1,
            ),
            Slip(
                "the chance of a large outbreak",
                "The question asks for the chance that the chain dies out.",
                lambda chances: 1 - _dies_out(chances),
            ),
        ],
        hints=[
            "What is the chance that the first case infects k people, and all k chains die out?",
            "Add those chances over every k. The sum must equal p.",
            "Start with p = 0. In each round, add up over range(len(chances)) to get the next p.",
        ],
    ),
]
