"""Every question against answers written as a student might, kept in answers/sheetNN.py.

RIGHT gives each question's other right answers; SLIPS gives an answer for each named slip; and
NOTEBOOK, if there is one, gives the other names that a question needs. WRONG may give faulty
figures, under some words of the reply.
"""

import importlib
import json
import math

import pytest

from coursekit.checker.judge import Status, judge
from coursekit.checker.kinds import Automatic, Drawing, Function
from coursekit.checker.lookup import sheet, sheet_numbers
from coursekit.checker.observe import observe, request_for

QUESTIONS = [question for number in sheet_numbers() for question in sheet(number)]
AUTOMATIC = [question for question in QUESTIONS if isinstance(question, Automatic)]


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


@each([question for question in QUESTIONS if isinstance(question, Function)])
def test_remembering_the_visible_cases_is_not_enough(question):
    results = {json.dumps(case): question.reference(*case) for case in question.inputs}

    def remembered(*case):
        return results.get(json.dumps(case), next(iter(results.values())))

    assert verdict(question, remembered).status is Status.RIGHT
    assert verdict(question, remembered, further=True).status is Status.WRONG
