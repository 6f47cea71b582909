"""One diagnosis at a time, and none that was not made."""

import numpy as np
import pytest

from coursekit.checker.judge import Status, judge
from coursekit.checker.kinds import Function, Slip, Value, percentage_for_fraction
from coursekit.checker.lookup import find
from coursekit.checker.observe import observe, request_for
from sirlib import simulate, simulate_sir
from tests.coursekit.checker.answers.sheet03 import in_an_array


def verdict(name, answer):
    question = find(name)
    return judge(question, observe(request_for(question), {question.name: answer}))


def reply_to(name, code):
    question, notebook = find(name), {"simulate_sir": simulate_sir}
    exec(code.replace("ANSWER", question.name), notebook)
    return judge(question, observe(request_for(question), notebook)).message


@pytest.mark.parametrize(
    ("name", "answer", "slip"),
    [
        ("9.3", -64.6, "the wrong sign"),
        ("2.2", [-262, -512], "the wrong sign"),
        ("9.3", 0.65, "100 times too small"),
        ("7.4", 357, "100 times too large"),
        ("8.1", 0.27, "a fraction or a percentage in place of people"),
        ("5.4", 66.75, "a fraction or a percentage in place of people"),
        ("3.4", 0.02, "too few decimals"),
        ("4.1", 34, "too few decimals"),
        ("7.4", 3.6, "too few decimals"),
        ("3.5", [0.7, 1.2], "too few decimals"),
        ("3.2", lambda *inputs: in_an_array(*inputs).round(2), "too few decimals"),
        ("13.2", 7.39, "not rounded up"),
        ("5.4", 400 - 400 / 3, "not rounded up"),
        ("5.1", [11, 19, 180], "the wrong order"),
    ],
)
def test_a_slip_that_any_question_can_have(name, answer, slip):
    assert verdict(name, answer).slip == slip


def by_days():
    """3.5 with 200 days in place of 200 steps. Nothing is rounded."""
    return sorted(simulate(lambda t, y: y * (1 - y), {"y": 0.5}, 200, 2.3)["y"].iloc[-2:])


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("1.1", 7.6),
        ("2.2", [320, 570]),
        ("3.5", by_days()),
        ("4.1", 36.1935),
        ("7.1", 38.2),
        ("8.1", 8000),
        ("8.1", 0),
        ("8.5", 1),
        ("9.3", 71.1),
        ("11.5", 39),
        ("12.1", 25),
        ("12.3", 1.48),
        ("13.2", 7.9),
        ("13.3", 0.7658),
        ("7.2", lambda R0, efficacy: R0),
    ],
)
def test_an_answer_with_no_known_cause_points_to_the_hints(name, answer):
    status, message, slip, _ = verdict(name, answer)
    assert (status, slip) == (Status.WRONG, "")
    assert message.endswith(f'hint("{name}").') and "round" not in message


def test_one_diagnosis_at_a_time():
    found = verdict("3.2", lambda *inputs: in_an_array(*inputs)[[0, -1]])
    assert found.slip == "append outside the loop"
    assert "return" not in found.message and "hint" not in found.message


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("7.2", "def ANSWER(R0, f): return np.log(R0)", "import numpy as np"),
        ("7.2", "def ANSWER(R0, f): return pd.Series(R0)", "import pandas as pd"),
        ("6.3", "def ANSWER(): plot_curves(1)", "from sirlib import plot_curves"),
        ("7.2", "def ANSWER(R0, f): return e**R0", "write np.exp(x)"),
        ("7.2", "def ANSWER(R0, f): return ln(R0)", "ln is np.log"),
        ("7.2", "def other(): k = 1\ndef ANSWER(R0, f): return k", "inside the function other"),
        ("7.2", "total = 0\ndef ANSWER(R0, f): total += 1", "no value yet"),
        ("7.2", "def other(r0): 1\ndef ANSWER(R0, f): return r0", "Did you mean R0?"),
        ("7.2", "k = ...\ndef ANSWER(R0, f): return k * 2", "is still the three dots"),
        ("7.2", "def ANSWER(efficacy, R0): return 1 / R0", "in another order"),
        ("7.2", "def ANSWER(R0): return R0", "def coverage_needed(R0, efficacy):"),
        ("11.1", "def ANSWER(t, S, I, R, beta, gamma, mu, v): 1", "does not take the time t"),
        ("11.1", "def ANSWER(t, S, I, R): 1", "does not take the time t"),
        ("6.6", "def ANSWER(*_): simulate_sir(1, 1, 1, 0, 1).loc[3 * 0.1]", "Round the time"),
        ("6.6", "def ANSWER(*_): simulate_sir(1, 1, 1, 0, 1).loc[-1]", ".iloc takes a position"),
        ("6.6", "def ANSWER(*_): range(200 / 0.1)", "whole number"),
    ],
)
def test_advice_fits_the_cause(name, code, words):
    assert words in reply_to(name, code)


def test_an_instructors_question_keeps_its_own_slips():
    slips = [Slip("upside down", "Divide the other way.", 1 / 0.3), percentage_for_fraction(30)]
    question = Value(
        id="1.9", name="x", points=1, reference=0.3, tolerance=0.005, slips=slips, hints=[]
    )
    for answer, slip in [(np.float64(3.33), "upside down"), (30.3, "a percentage for a fraction")]:
        assert judge(question, observe(request_for(question), {"x": answer})).slip == slip


@pytest.mark.parametrize(
    ("answer", "slip"),
    [
        (lambda x: x + 1, "one too many"),
        (lambda x: -x, "the wrong sign"),
        (lambda x: 2 * x, ""),  # one too many for the first input alone
        (lambda x: 1 / 0, ""),  # an error is no sign of a slip that fails too
    ],
)
def test_a_functions_slip_must_explain_every_call(answer, slip):
    slips = [Slip("one too many", "", lambda x: x + 1), Slip("by zero", "", lambda x: x / 0)]
    question = Function(
        id="1.9",
        name="f",
        points=1,
        reference=lambda x: x,
        inputs=[(1,), (5,)],
        further=[],
        tolerance=0.01,
        slips=slips,
        hints=[],
    )
    assert judge(question, observe(request_for(question), {"f": answer})).slip == slip
