"""Sheet 05: an outbreak, day by day."""

from collections.abc import Callable
from functools import partial
from math import ceil, floor
from typing import Any

import pandas as pd

from coursekit.checker.kinds import Axis, Curve, Drawing, Function, Question, Slip, Value, Written
from sirlib import discrete_sir

Rounding = Callable[[float], float]


def _tomorrow(infected: Rounding = floor, recovered: Rounding = ceil) -> list[float]:
    """The school's next counts, with each flow rounded in the way given."""
    infections, recoveries = infected(0.004 * 190 * 14), recovered(0.3 * 14)
    return [190 - infections, 14 + infections - recoveries, 6 + recoveries]


def _escape(
    a: float,
    b: float,
    s0: int,
    i0: int,
    *,
    kept: Callable[[float, float], float] = lambda today, unused: unused,
    capped: bool = True,
    from_new_i: bool = False,
) -> int:
    """The final s when leftovers are kept. Each option makes a slip."""
    s, i, leftover = s0, i0, 0.0
    while i > 0:
        today = a * s * i
        due = floor(today + leftover)
        infections = min(due, s) if capped else due
        leftover = kept(today, today + leftover - infections)
        recoveries = ceil(b * (i + infections if from_new_i else i))
        s, i = s - infections, i + infections - recoveries
    return s


def _infectious(a: float, b: float, s0: int, i0: int, r0: int) -> pd.Series:
    return discrete_sir(a, b, s0, i0, r0)["I"]


def _school(name: str, *numbers: Any, called: str) -> Curve:
    return Curve(name, partial(_infectious, *numbers), called=called)


_MORNING = "Work out both infections and recoveries from the morning's counts, before any move."

QUESTIONS: list[Question] = [
    Value(
        id="5.1",
        name="counts_tomorrow",
        points=2,
        reference=_tomorrow(),
        out_of=210,
        slips=[
            Slip(
                "infections rounded up",
                "Infections are rounded down, even when the next whole number is nearer.",
                _tomorrow(infected=ceil),
            ),
            Slip(
                "recoveries rounded down",
                "Recoveries are rounded up, even when the whole number below is nearer.",
                _tomorrow(recovered=floor),
            ),
            Slip(
                "rounding to the nearest number",
                "The rules round infections down and recoveries up.",
                _tomorrow(round, round),
            ),
            Slip(
                "no rounding",
                "People are whole. Round infections down and recoveries up.",
                _tomorrow(float, float),
            ),
            Slip("recoveries taken from the new i", _MORNING, [180, 16, 14]),
            Slip(
                "the recovered left in i",
                "Whoever recovers leaves i. The three counts must still add up to 210.",
                [180, 24, 11],
            ),
            Slip(
                "the earlier recovered left out",
                "Add today's recoveries to the 6 who had already recovered.",
                [180, 19, 5],
            ),
        ],
        hints=[
            "Work out a × s × i and round it down. Then work out b × i and round it up.",
            "s loses the infections, r gains the recoveries, and i does both. Check the total.",
        ],
    ),
    Drawing(
        id="5.2",
        name="draw_six_schools",
        points=2,
        shows=[
            _school(
                "the ordinary school",
                0.004,
                0.4,
                297,
                3,
                0,
                called="ordinary|normal|baseline|ふつう|普通|通常|基準",
            ),
            _school(
                "the school with more contact",
                0.006,
                0.4,
                297,
                3,
                0,
                called=r"more contacts?|0\.006|接触[がの]?多い",
            ),
            _school(
                "the school with quicker recovery",
                0.004,
                0.6,
                297,
                3,
                0,
                called=r"(quick|fast)(er)? recovery|0\.6|回復[がの]?[早速]い",
            ),
            _school(
                "the school with more susceptible students",
                0.004,
                0.4,
                400,
                3,
                0,
                called="more susceptibles?|400|感受性者[がの]?多い",
            ),
            _school(
                "the school with more first cases",
                0.004,
                0.4,
                297,
                15,
                0,
                called="more (first|initial) cases|15|最初の感染者[がの]?多い",
            ),
            _school(
                "the school with extra immune students",
                0.004,
                0.4,
                297,
                3,
                200,
                called="(extra |more )?immune|(r_?0[ =]*)?200|免疫(あり|のある生徒が加わる)?",
            ),
        ],
        x=Axis("days"),
        legend=True,
        carried_over={"a": 0.01, "b": 0.5, "s0": 148, "i0": 2},
        hints=[
            "Copy the two lines six times. Change the numbers, the line style and the label.",
            'Finish with plt.xlabel("..."), plt.ylabel("...") and plt.legend().',
        ],
    ),
    Written(
        id="5.3",
        name="school_comparison",
        points=3,
        hints=[
            "For each change, say whether the peak is higher or lower, and earlier or later.",
            "Which letters appear in the rules for infections and recoveries?",
            "In the camp, the total stayed at 150. Which group did the immune students come from?",
        ],
    ),
    Value(
        id="5.4",
        name="ship_vaccinations",
        points=2,
        reference=400 - floor(0.4 / 0.003),
        unrounded=400 - 0.4 / 0.003,
        out_of=400,
        tolerance=0.05,
        slips=[
            Slip(
                "the number who may stay susceptible",
                "The question asks how many of the 400 must be vaccinated.",
                floor(0.4 / 0.003),
            ),
            *(
                Slip(
                    "far too few vaccinated",
                    "With that many, a × s0 is about 1, and it must be below b. If you meant a "
                    "percentage, turn it into people.",
                    400 - left,
                )
                for left in (1 / 0.003, floor(1 / 0.003))
            ),
            Slip(
                "the fraction to vaccinate",
                "The question asks for a whole number of people, out of the 400.",
                1 - 0.4 / (0.003 * 400),
            ),
            Slip(
                "one person too few",
                "That leaves 134 susceptible, and a × 134 / b is just above 1. Check which way "
                "you round.",
                400 - ceil(0.4 / 0.003),
            ),
        ],
        hints=[
            "For which value of s0 is a × s0 / b exactly 1?",
            "Find the largest whole s0 below that value. Everybody else needs the vaccine.",
        ],
    ),
    Function(
        id="5.5",
        name="escape_with_leftovers",
        points=2,
        level="challenge",
        reference=_escape,
        # No sum in these outbreaks comes near a whole number, where floats could round wrongly.
        inputs=[
            (0.0103, 0.5, 148, 2),
            (0.0037, 0.5, 211, 3),
            (0.0313, 0.25, 97, 4),
            (0.00001373, 0.03125, 4507, 41),
        ],
        further=[(0.0019, 0.25, 307, 2), (0.0011, 0.5, 653, 7)],
        ready_made=["discrete_sir"],
        slips=[
            Slip(
                "the leftover thrown away",
                "Set the leftover to 0 once, before the loop, and add it in every day.",
                partial(_escape, kept=lambda today, unused: 0),
            ),
            Slip(
                "the leftover taken from a × s × i alone",
                "The new leftover comes from the whole sum, which includes the old leftover.",
                partial(_escape, kept=lambda today, unused: today % 1),
            ),
            Slip(
                "more infections than susceptible people",
                "Use min, so that s can never fall below 0.",
                partial(_escape, capped=False),
            ),
            Slip("recoveries taken from the new i", _MORNING, partial(_escape, from_new_i=True)),
            Slip(
                "the number who fell ill",
                "The question asks for those who are still susceptible at the end.",
                lambda a, b, s0, i0: s0 + i0 - _escape(a, b, s0, i0),
            ),
            Slip(
                "return inside the loop",
                "That stops after one day. Line return up with while, so that it comes afterwards.",
                lambda a, b, s0, i0: s0 - floor(a * s0 * i0),
            ),
            Slip(
                "the number who caught it",
                "The question asks for those who are still susceptible at the end.",
                lambda a, b, s0, i0: s0 - _escape(a, b, s0, i0),
            ),
        ],
        hints=[
            "Start with s = s0, i = i0 and leftover = 0. Then loop with: while i > 0:",
            "Give the sum a name, since both the infections and the new leftover need it.",
            "Change s and i last. After the loop, which group holds those never infected?",
        ],
    ),
]
