"""Sheet 12: age groups."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coursekit.checker.kinds import (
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

# Each K is the chance of infection in a contact × the infectious days × the contacts per day.
_HOME = np.array([[5, 12], [4, 2]])
_HOME_K = 0.04 * 4 * _HOME
_HOME_SIZES = np.array([30, 90])  # staff and residents
_TOWN_K = 0.05 * 3 * np.array([[6.85, 6.36], [1.59, 9.59]])
_TOWN = np.array([2000, 8000])  # children and adults
_DOSES = 4220  # enough only if they are shared well


def _leading(matrix: ArrayLike) -> float:
    return float(abs(np.linalg.eigvals(np.asarray(matrix, dtype=float))).max())


def _generations(
    K: Any, children: float, adults: float, n: int, *, from_new_children: bool = False
) -> list[float]:
    """The cases in each of the generations 0 to `n`. The option makes a slip."""
    (cc, ca), (ac, aa) = K
    sizes = [children + adults]
    for _ in range(n):
        new_children = children * cc + adults * ac
        adults = (new_children if from_new_children else children) * ca + adults * aa
        children = new_children
        sizes.append(children + adults)
    return sizes


def _cases(K: Any, children: float, adults: float, n: int) -> float:
    return sum(_generations(K, children, adults, n))


def _home_plan(shares: list[float]) -> tuple[range, list[float]]:
    """R for 0 to 30 doses, if these shares of them go to the staff and to the residents."""
    doses = range(31)
    return doses, [_leading(_HOME_K * (1 - n * np.array(shares) / _HOME_SIZES)) for n in doses]


def _impossible(plan: list[float]) -> bool:
    return not all(0 <= doses <= people for doses, people in zip(plan, _TOWN, strict=True))


def _still_grows(plan: list[float]) -> bool:
    return _leading(_TOWN_K * (1 - np.array(plan) / _TOWN)) >= 1


QUESTIONS: list[Question] = [
    Value(
        id="12.1",
        name="pupils_per_teacher",
        points=1,
        reference=600 * 2.4 / 40,
        tolerance=0.5,
        slips=[
            Slip(
                "the same number in both directions",
                "It is the total of the meetings that is the same, not the number for one person.",
                2.4,
            ),
            Slip(
                "the group sizes swapped",
                "A few teachers share all those meetings, so each must have many.",
                40 * 2.4 / 600,
            ),
            Slip(
                "the meetings of all the teachers",
                "That is the total for the school. The question asks about one teacher.",
                600 * 2.4,
            ),
            Slip(
                "the missing diaries counted as zero",
                "There is only one report here, so there is no mean of two totals to take.",
                600 * 2.4 / 2 / 40,
            ),
            Slip(
                "the number of pupils for each teacher",
                "That would be right if each pupil met just one teacher. Use the diaries too.",
                600 / 40,
            ),
        ],
        hints=[
            "How many meetings between a pupil and a teacher are there in the school each day?",
            "Each of those meetings also belongs to one of the teachers.",
        ],
    ),
    Function(
        id="12.2",
        name="cases_up_to_generation",
        points=2,
        reference=_cases,
        inputs=[
            ([[2, 1], [0.5, 1]], 4, 2, 2),
            ([[0.6, 1.5], [0.3, 0.9]], 0, 10, 5),
            ([[0.9, 0.4], [0.2, 0.7]], 1, 3, 40),
        ],
        further=[([[1.2, 0.4], [0.1, 0.7]], 3, 1, 8), ([[0.2, 0.5], [0.25, 0.3]], 20, 5, 3)],
        relative=1e-6,
        slips=[
            Slip(
                "rows and columns swapped",
                "The row is who infects. Children infected by one adult are K[1, 0].",
                lambda K, *others: _cases(np.transpose(K), *others),
            ),
            Slip(
                "adults worked out from the new children",
                "Work out both new numbers from the old generation before you replace either.",
                lambda *inputs: sum(_generations(*inputs, from_new_children=True)),
            ),
            Slip(
                "only the last generation",
                "Keep a running total, and add each generation to it.",
                lambda *inputs: _generations(*inputs)[-1],
            ),
            Slip(
                "generation 0 left out",
                "The first cases count too, so the total does not start at 0.",
                lambda *inputs: sum(_generations(*inputs)[1:]),
            ),
            Slip(
                "generation n left out",
                "Generations 0 to n are n + 1 generations. Is the last one added?",
                lambda *inputs: sum(_generations(*inputs)[:-1]),
            ),
            Slip(
                "one generation too many",
                "Generation 0 is given, so the loop makes only n new generations.",
                lambda K, children, adults, n: _cases(K, children, adults, n + 1),
            ),
            Slip(
                "earlier generations infecting again",
                "Only the newest generation infects the next. Keep the running total apart from "
                "it.",
                lambda K, *others: _generations(K + np.eye(2), *others)[-1],
            ),
        ],
        hints=[
            "Start a total with generation 0. Then make n more generations in a loop.",
            "Each child infects K[0, 0] children, and each adult infects K[1, 0] children.",
            "Work out new_children and new_adults first. Only then replace children and adults.",
        ],
    ),
    Value(
        id="12.3",
        name="care_home_R0",
        points=2,
        reference=partial(_leading, _HOME_K),
        tolerance=0.01,
        slips=[
            Slip(
                "the eigenvalue of the contact matrix",
                "That counts contacts per day. Turn contacts into infections first.",
                partial(_leading, _HOME),
            ),
            Slip(
                "the infectious period left out",
                "The contacts are per day, and a case is infectious for several days.",
                partial(_leading, 0.04 * _HOME),
            ),
            Slip(
                "the mean of the two groups",
                "Cases are not half staff and half residents. Let the generations settle.",
                _HOME_K.sum() / 2,
            ),
            Slip(
                "the average person in place of the typical case",
                "People with more contacts are infected more often, so they count for more.",
                _HOME_K.sum(axis=1) @ _HOME_SIZES / _HOME_SIZES.sum(),
            ),
            Slip(
                "the cases from one member of staff",
                "That is only the first generation. R0 is the factor at which growth settles.",
                _HOME_K[0].sum(),
            ),
            Slip(
                "the lesson's q and T",
                "In the care home, q = 0.04 and T = 4 days.",
                partial(_leading, 0.05 * 3 * _HOME),
            ),
        ],
        hints=[
            "First make the next-generation matrix: how many of each group does one case infect?",
            "Multiply the contacts by q and T. Which number belonging to that matrix is R0?",
        ],
    ),
    Drawing(
        id="12.4",
        name="draw_home_plans",
        points=2,
        shows=[
            Curve(
                "giving every dose to staff",
                partial(_home_plan, [1, 0]),
                called="staff|職員|スタッフ",
            ),
            Curve(
                "giving every dose to residents",
                partial(_home_plan, [0, 1]),
                called="residents?|入[所居]者",
            ),
            Level("a reproduction number of 1", 1),
        ],
        legend=True,
        slips=[
            Slip(
                "the doses divided by the wrong group's size",
                "Divide by the size of the group that gets them: 30 staff, or 90 residents.",
                Curve("", partial(_home_plan, shares)),
            )
            for shares in ([0, 3.0], [1 / 3, 0], [30 / 120, 0], [0, 90 / 120])
        ],
        hints=[
            "For each number of doses, what fraction of each group is still susceptible?",
            "K * [0.5, 1] is the next-generation matrix when half of the staff are vaccinated.",
            "Loop over range(31), and append one leading eigenvalue to each of two lists.",
        ],
    ),
    Written(
        id="12.5",
        name="advice_to_manager",
        points=2,
        hints=[
            "From whom does a resident usually catch the virus? Can either plan stop an outbreak?",
            "What did we assume that the vaccine does? And who else enters a care home?",
        ],
    ),
    Design(
        id="12.6",
        name="dose_plan",
        points=2,
        level="challenge",
        reference=[1230, _DOSES - 1230],
        slips=[
            Slip(
                "doses that a group cannot take",
                "Put the children first. A group takes from 0 doses up to one for each member.",
                _impossible,
            ),
            Slip(
                "shares in place of doses",
                "Give numbers of doses, not fractions or percentages.",
                lambda plan: 0 < sum(plan) <= 200,  # two percentages add up to no more
            ),
            Slip(
                "more doses than the town has",
                f"The two numbers may add up to {_DOSES} at most.",
                lambda plan: sum(plan) > _DOSES + 1e-6,  # room for the rounding of floats
            ),
            Slip(
                "an outbreak that can still grow",
                "The leading eigenvalue is not below 1. Use every dose, and try other splits.",
                _still_grows,
            ),
        ],
        hints=[
            "Use all the doses. Then the number for children decides the number for adults.",
            "Multiply each column of K by the fraction of that group that is still susceptible.",
            "Loop over range(0, 2001, 100) doses for children, and print each leading eigenvalue.",
        ],
    ),
]
