"""Every question against answers written as a student might, kept in answers/sheetNN.py.

RIGHT gives each question's other right answers; SLIPS gives an answer for each named slip; and
NOTEBOOK, if there is one, gives the other names that a question needs. WRONG may give faulty
figures, under some words of the reply.
"""

import importlib
import inspect
import json
import math
import re
from functools import partial
from pathlib import Path

import pytest

from coursekit.checker.judge import Status, judge
from coursekit.checker.kinds import Automatic, Drawing, Function
from coursekit.checker.lookup import sheet, sheet_numbers
from coursekit.checker.observe import observe, request_for
from sirlib import simulate_sir

QUESTIONS = [question for number in sheet_numbers() for question in sheet(number)]
AUTOMATIC = [question for question in QUESTIONS if isinstance(question, Automatic)]
FUNCTIONS = [question for question in QUESTIONS if isinstance(question, Function)]
EXERCISES = Path(__file__).parents[3] / "exercises"


def each(questions):
    return pytest.mark.parametrize("question", questions, ids=lambda question: question.id)


def answers(question):
    number = int(question.id.partition(".")[0])
    return importlib.import_module(f"tests.coursekit.checker.answers.sheet{number:02}")


def verdict(question, answer, further=False):
    notebook = {**getattr(answers(question), "NOTEBOOK", {}), question.name: answer}
    request = json.loads(json.dumps(request_for(question, further)))
    return judge(question, json.loads(json.dumps(observe(request, notebook))))


@pytest.mark.parametrize("number", sheet_numbers())
def test_a_sheet_is_well_formed(number):
    questions = sheet(number)
    assert 4 <= len(questions) <= 6
    assert [q.id for q in questions] == [f"{number}.{n + 1}" for n in range(len(questions))]
    assert {q.level for q in questions} == {"core", "challenge"}
    assert all(q.points > 0 and len(q.hints) >= 2 for q in questions)


def test_no_two_questions_share_a_name():
    names = [question.name for question in QUESTIONS]
    assert [name for name in names if names.count(name) > 1] == []


@each(QUESTIONS)
def test_other_right_answers_pass(question):
    wanted = Status.RIGHT if isinstance(question, Automatic) else Status.TO_MARK
    assert answers(question).RIGHT[question.id]
    for answer in answers(question).RIGHT[question.id]:
        status, message, slip, offer = verdict(question, answer)
        assert (status, slip) == (wanted, "")
        if not isinstance(question, Drawing):
            assert message == ""
        elif question.shows:
            assert offer == question.points, message
        assert verdict(question, answer, further=True).status is wanted


@each(
    [question for question in QUESTIONS if question.id in getattr(answers(question), "WRONG", {})]
)
def test_each_faulty_figure_is_told_why(question):
    for words, draw in answers(question).WRONG[question.id].items():
        found = verdict(question, draw)
        assert words in found.message
        assert found.status is Status.TO_MARK and found.offer != question.points


@each(AUTOMATIC)
def test_each_slip_is_named(question):
    made = answers(question).SLIPS[question.id]
    assert len(made) >= 2
    assert set(made) >= {slip.label for slip in question.slips}
    for label, answer in made.items():
        status, message, slip = verdict(question, answer)[:3]
        assert status in (Status.WRONG, Status.RAISED)
        assert slip == label and label in message


@each(AUTOMATIC)
@pytest.mark.parametrize("junk", [math.nan, [], {}, None, "some text", [[1, 2], [3, 4]], 0])
def test_junk_is_never_right(question, junk):
    assert verdict(question, junk).status is Status.WRONG
    assert verdict(question, lambda *_: junk).status is Status.WRONG


@each(FUNCTIONS)
def test_remembering_the_visible_cases_is_not_enough(question):
    results = {json.dumps(case): question.reference(*case) for case in question.inputs}

    def remembered(*case):
        return results.get(json.dumps(case), next(iter(results.values())))

    assert verdict(question, remembered).status is Status.RIGHT
    assert verdict(question, remembered, further=True).status is Status.WRONG


@each(FUNCTIONS)
def test_a_failed_call_is_shown_with_the_arguments_on_the_sheet(question):
    sheets = list(EXERCISES.rglob(f"{question.sheet_number:02}_*.ipynb"))
    assert sheets
    for path in sheets:
        names = re.search(rf"def {question.name}\((.*?)\):", path.read_text("utf-8"))[1].split(", ")
        assert {len(case) for case in (*question.inputs, *question.further)} == {len(names)}
        assert list(inspect.signature(question.reference).parameters)[: len(names)] == names


# Right for as long as the lesson runs, and no longer. Each takes the reference first.
CARRIED_OVER = {
    "0.4": lambda f, first, growth, day: [f(first, growth, n) for n in range(15)][day],
    "0.6": lambda f, first, growth, last: f(first, growth, min(last, 14)),
    "3.2": lambda f, y0, r, dt, steps: f(y0, r, dt, 120)[: steps + 1],
    "4.4": lambda f, *case: min(f(*case), 200),
    "6.6": lambda f, beds, *rates: (simulate_sir(*rates, 1000, 1, 120)["I"] > beds).sum() / 10,
    "7.6": lambda f, per_day, b, last: f(per_day, b, min(last, 60)),
    "10.1": lambda f, cases, stay: f(cases[:23], stay),
    "10.5": lambda f, data, model: f(data[:23], model[:23]),
    "12.2": lambda f, K, children, adults, n: f(K, children, adults, min(n, 10)),
    "13.1": lambda f, S, I, beta, gamma, v, u: f(S, I, beta, 0.2, v, u),
    "13.6": lambda f, chances: f(chances, rounds=30),
    "15.6": lambda f, g, w: f(g, w[:10]),
    "16.2": lambda f, cases, F, p: f(cases[-121:], F, p),
}


@each([question for question in FUNCTIONS if question.id in CARRIED_OVER])
def test_check_notices_a_number_carried_over_from_the_lesson(question):
    answer = partial(CARRIED_OVER[question.id], question.reference)
    seen = observe(request_for(question), {question.name: answer}) | {"used": []}
    assert judge(question, seen).status in (Status.WRONG, Status.RAISED)
