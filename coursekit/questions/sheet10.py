"""Sheet 10: real outbreaks."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate

import numpy as np

from coursekit.checker.figures.labels import time_units
from coursekit.checker.figures.traces import Trace
from coursekit.checker.kinds import Axis, Drawing, Function, Question, Slip, Value, Written
from coursekit.questions.student_data import FIRST_CASES, PEOPLE, student_outbreak
from sirlib import fit_sir, load_data
from sirlib.fitting.fit_sir import Fit


def _beds(new_cases: Sequence[int], stay: int) -> list[int]:
    return [sum(new_cases[max(day + 1 - stay, 0) : day + 1]) for day in range(len(new_cases))]


def _wrapping(new_cases: Sequence[int], stay: int) -> list[int]:
    return [sum(new_cases[day - ago] for ago in range(stay)) for day in range(len(new_cases))]


@lru_cache
def _fit(student_id: str, I0: int = FIRST_CASES) -> Fit:
    return fit_sir(student_outbreak(student_id), PEOPLE, I0)


def _from_one_case(student_id: str) -> float:
    try:
        return _fit(student_id, I0=1).R0
    except ValueError:  # then the student got a message too, and no number
        return math.nan


def _scale(data: Sequence[float], model: Sequence[float]) -> float:
    return float(np.dot(data, model) / np.dot(model, model))


def _unscaled(drawn: list[Trace]) -> bool:
    """Fewer than two curves have their top at 1, or at 100 per cent."""
    tops = np.array([trace.y.max() for trace in drawn])
    return all(np.isclose(tops, top, rtol=0.02).sum() < 2 for top in (1, 100))


def _weeks_called_days(drawn: list[Trace]) -> bool:
    return all(
        trace.step == 1
        and not trace.panel["dates"]
        and time_units(trace.panel["xlabel"]) == {"days"}
        for trace in drawn
    )


def _peaks_apart(drawn: list[Trace]) -> bool:
    """By more than the rubric's "about a week", wherever a flat top is taken to be."""
    tops = [trace.x[trace.y >= 0.95 * trace.y.max()] for trace in drawn]
    week = max(trace.step for trace in drawn)
    return len(drawn) == 2 and abs(np.subtract.outer(*tops)).min() > 1.5 * week


def _widths_differ(drawn: list[Trace]) -> bool:
    """At half of its height, one hill is twice as wide as the other."""
    widths = [trace.step * np.sum(trace.y >= trace.y.max() / 2) for trace in drawn]
    return len(drawn) == 2 and max(widths) >= 2 * min(widths)


QUESTIONS: list[Question] = [
    Function(
        id="10.1",
        name="beds_in_use",
        points=2,
        reference=_beds,
        inputs=[
            ([2, 5, 9, 4, 1, 3], 3),
            ([3, 0, 7, 6, 2], 1),
            ([1, 2, 8, 5, 5, 0, 4], 4),
            ([3, 0, 7, 6, 2, 9] * 10, 16),
        ],
        further=[([4, 9, 15, 11, 6, 2, 1, 0, 0], 5), ([6, 1, 0, 0, 8, 3], 2)],
        slips=[
            Slip(
                "a cumulative count",
                "Patients also get up. Take away those who fell ill `stay` days ago.",
                lambda new_cases, stay: list(accumulate(new_cases)),
            ),
            Slip(
                "one day too long in bed",
                "The day of falling ill is already the first day of the stay.",
                lambda new_cases, stay: _beds(new_cases, stay + 1),
            ),
            Slip(
                "today's cases times the stay",
                "That holds only if every day has the same number. Add the recent days instead.",
                lambda new_cases, stay: [stay * cases for cases in new_cases],
            ),
            Slip(
                "days before the first day",
                "A negative index counts from the end of the list. Skip the days before day 0.",
                _wrapping,
            ),
            Slip(
                "return inside the loop",
                "return ends the function at once. Line it up with the word for.",
                lambda new_cases, stay: new_cases[:1],
            ),
        ],
        hints=[
            "Work the example by hand. Who is in bed on the third day, and who has got up?",
            "for day in range(len(new_cases)): goes through the days; len gives a list's length.",
            "Keep a total. Add today's cases, and once day >= stay, take away an earlier day's.",
        ],
    ),
    Value(
        id="10.2",
        name="my_outbreak_R0",
        points=2,
        given=["student_id"],
        reference=lambda student_id: _fit(student_id).R0,
        also=[lambda student_id: _fit(student_id).beta * PEOPLE / _fit(student_id).gamma],
        tolerance=0.03,
        slips=[
            Slip(
                "a start from one case",
                "The fit assumes one first case unless you give it I0.",
                _from_one_case,
            ),
            Slip(
                "β/γ without the susceptible",
                "β is per pair of people, so R0 is β·S(0)/γ.",
                lambda student_id: _fit(student_id).beta / _fit(student_id).gamma,
            ),
            Slip(
                "βN in place of R0",
                "That is the number infected per day. A case is infectious for 1/γ days.",
                lambda student_id: _fit(student_id).beta * PEOPLE,
            ),
            Slip(
                "the R0 of the lesson's counts",
                "That is what the boarding school's counts give. Fit your own: "
                "student_outbreak(student_id).",
                lambda student_id: (
                    fit_sir(load_data("boarding_school")["in_bed"], PEOPLE, FIRST_CASES).R0
                ),
                scale=0.17,
            ),
        ],
        hints=[
            "Give the counts a name: my_counts = student_outbreak(student_id).",
            "Are they a prevalence or an incidence? Which fitting function suits them?",
            "fit_sir needs the counts, N and I0. A dot picks one result, as in fit.gamma.",
        ],
    ),
    Drawing(
        id="10.3",
        name="draw_season",
        points=2,
        curves=2,
        x=Axis("weeks"),
        slips=[
            Slip(
                "data and model on different scales",
                "Divide each of the two by its own largest value, so that both peak at 1.",
                _unscaled,
            ),
            Slip(
                "weeks called days",
                "The horizontal axis says days, but there is one number for each week.",
                _weeks_called_days,
            ),
            Slip(
                "peaks more than a week apart",
                "A smaller i0 makes the model's peak later, and a larger one makes it earlier.",
                _peaks_apart,
            ),
            Slip(
                "hills of different widths",
                "A larger R0 makes the model's hill narrower. Then move it back with i0.",
                _widths_differ,
            ),
        ],
        should_see="The line should follow the dots, with your three values and the source shown.",
        hints=[
            "Begin with data = np.array(flu_weeks). Then data / data.max() has its peak at 1.",
            "model_weeks(1.5, 0.3, 1000, len(data)) gives one number for each of your weeks.",
            "Keep b fixed. A larger R0 makes the hill narrower; a smaller i0 makes it later.",
        ],
    ),
    Written(
        id="10.4",
        name="season_verdict",
        points=3,
        hints=[
            "Use the words incidence and prevalence. Compare the rise, the peak and the tail.",
            "Early growth depends on b·(R0 - 1). With half of b, which R0 keeps that the same?",
        ],
    ),
    Function(
        id="10.5",
        name="best_scale",
        points=2,
        level="challenge",
        reference=_scale,
        inputs=[
            ([9, 14, 22, 33, 12], [1, 6, 12, 7, 2]),
            ([8, 11, 30, 9], [2, 25, 40, 5]),
            ([9, 30, 41] * 8 + [260] * 6, [2, 7, 9] * 8 + [28] * 6),
        ],
        further=[([20, 35, 90, 41, 30, 18], [1, 4, 11, 13, 3, 1]), ([5, 2, 9], [1, 6, 4])],
        tolerance=0.01,
        slips=[
            Slip(
                "the peaks made equal",
                "That uses one week only. The sum of squares uses them all.",
                lambda data, model: max(data) / max(model),
            ),
            Slip(
                "the totals made equal",
                "That makes the residuals add up to 0. Square them before you add.",
                lambda data, model: sum(data) / sum(model),
            ),
            Slip(
                "the data scaled in place of the model",
                "Multiply the model by c, and leave the data as they are.",
                lambda data, model: _scale(model, data),
            ),
            Slip(
                "a search in steps that are too large",
                "Try values of c that are at most 0.01 apart, and do not round the result.",
                lambda data, model: round(_scale(data, model), 1),
            ),
        ],
        hints=[
            "First work out the sum of squares for one value of c. np.array makes that short.",
            "Try each c in np.linspace(0, 10, 1001), and remember the best so far.",
            "For a formula, multiply out the brackets. The sum is a parabola in c.",
        ],
    ),
]
