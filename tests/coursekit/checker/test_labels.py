"""Each rule for the labels of a figure's axes, and the labels that it must leave alone."""

import pytest

from coursekit.checker.figures.labels import label_fault
from coursekit.checker.kinds import Axis, Drawing


def fault(xlabel="Days", ylabel="People", x="days", y=None, unit="", percent=None, **panel):
    question = Drawing(id="1.9", name="draw", points=2, hints=[], x=Axis(x), y=Axis(y))
    shown = {"xlabel": xlabel, "ylabel": ylabel, "dates": False, "percent_ticks": False}
    return label_fault(question, shown | panel, unit, percent)


@pytest.mark.parametrize(
    ("figure", "words"),
    [
        ({"xlabel": ""}, "Name both axes"),
        ({"xlabel": "People", "ylabel": "Days"}, "swapped"),
        ({"xlabel": "Weeks", "unit": "days"}, "says weeks, but its numbers are days"),
        ({"xlabel": "Time"}, "Give the unit of time"),
        ({"xlabel": "時間"}, "Give the unit of time"),
        ({"percent": True}, "Your heights are percentages"),
        ({"ylabel": "Infected (%)", "percent": False}, "not percentages"),
        ({"ylabel": "Drug", "y": "mg"}, "the question's unit"),
    ],
)
def test_what_is_wrong_is_named(figure, words):
    assert words in fault(**figure)


@pytest.mark.parametrize(
    "figure",
    [
        {"xlabel": "", "dates": True},
        {"xlabel": "Time", "dates": True},
        {"xlabel": "Time", "x": None},
        {"xlabel": "Tiempo", "ylabel": "Cases per day"},
        {"xlabel": "Days", "ylabel": "Days in bed"},
        {"xlabel": "Weeks"},  # nothing shows what the numbers are in
        {"xlabel": "Time (jours)"},
        {"xlabel": "Time in days"},
        {"xlabel": "時間", "x": "hours"},
        {"xlabel": "時間", "unit": "hours"},
        {"ylabel": "Infected (%)"},
        {"ylabel": "Infected, with 95% range", "percent": False},
        {"percent": True, "percent_ticks": True},
        {"ylabel": "Drug (mg)", "y": "mg"},
    ],
    ids=str,
)
def test_a_label_that_may_be_right_gets_no_complaint(figure):
    assert fault(**figure) == ""
