import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from coursekit.checker.judge import Status
from coursekit.checker.kinds import texts
from coursekit.checker.lookup import find, sheet
from sirlib import check, hint, language, progress, simulate_sir
from tests.coursekit.checker.answers.sheet06 import step


@pytest.fixture
def said(capsys):
    def checked(question, answer):
        check(question, answer)
        return capsys.readouterr().out

    return checked


def unfinished(*_):
    raise NotImplementedError


def handed_on(S, I, R, beta, gamma, dt, solve=simulate_sir):
    return solve(beta, gamma, S, I, dt, dt).iloc[-1] + [0, 0, R]


def printer(*inputs):
    print(step(*inputs))
    return ...


@pytest.mark.parametrize("container", [list, tuple, np.array, pd.Series, iter])
def test_any_container_will_do(said, container):
    assert "Right" in said("6.1", lambda *inputs: container(step(*inputs)))


@pytest.mark.parametrize(
    ("question", "answer", "words"),
    [
        ("6.1", lambda *_: ..., "Not tried"),
        ("6.1", unfinished, "Not tried"),
        ("6.5", ..., "Not tried"),
        ("6.4", "\nWrite your answer here.\n", "Not tried"),
        ("6.3", lambda: ..., "Not tried"),
        ("6.1", lambda *_: 1 / 0, "raised ZeroDivisionError"),
        ("6.1", lambda S: S, "raised TypeError"),
        (
            "6.1",
            lambda *_: (1, 2, 3),
            "S=900, I=100, R=50, beta=0.001, gamma=0.2, dt=0.5) gave [1, 2, 3]",
        ),
        ("6.1", lambda *_: (1, 2), "should be a list of 3 numbers"),
        ("6.1", lambda *_: None, "End it with return"),
        ("6.1", (855, 135, 60), "should be a function"),
        ("6.1", printer, "print in place of return"),
        ("6.1", lambda S, I, R, b, g, h: b ^ 2, "^ for **"),
        ("6.1", lambda S, I, R, b, g, h: S ^ 2, "^ for **"),
        ("6.1", handed_on, "hands the work to simulate_sir"),
        ("6.1", find("6.1").reference, "hands the work to the checker"),
        ("6.5", "0.25", "text in quotation marks"),
        ("6.5", "０．２５", "in half-width digits"),
        ("６．５", 0.25, "✓ 6.5"),
        (" 6。5\u3000", [[0.25]], "✓ 6.5"),
        ("1.5", [[0.499166], [3.8037]], "Right"),
        ("2.5", np.array([[300, 125, 8]]), "Right"),
        ("6.1", lambda *inputs: step(*inputs)[:, None], "Right"),
        ("6.4", "\u3000ここに答えを書いてください", "Not tried"),
        ("6.4", "It is higher.", "very short"),
        ("6.5", None, "all give back None"),
        ("6.6", lambda beds, *_: beds(1 - beds), "Is a * missing"),
        ("6.6", lambda *_: np.ln(2), "ln is np.log"),
        ("6.6", lambda *_: eval("euler"), "knows only its own names"),
        ("6.6", lambda *_: simulate_sir(1, 1, 1, 0, 1)["i"], "Check capitals"),
        ("6.5", step, "You gave a function. It should be one number. Call it"),
        ("6.1", lambda *inputs: list(inputs) / 2, "np.array"),
        ("6.5", np.float32(0.25), "Right"),
        ("6.5", range(10**12), "far too large"),
        ("6.3", lambda: plt.plot([1, 2]), "cannot find the curve for the slow outbreak"),
        ("6.3", lambda: plt.xlabel("$\\nonsense$"), "raised ValueError"),
    ],
)
def test_what_check_says(said, question, answer, words):
    assert words in said(question, answer)
    assert plt.get_fignums() == []


def test_a_number_is_not_given_away(said):
    assert "25" not in said("6.2", 100) + said("6.2", 249) + said("6.5", 3)


def test_a_students_text_stays_text(monkeypatch):
    shown = []
    monkeypatch.setattr("coursekit.checker.check_hint_progress.display", shown.append)
    check("6.5", "<script>")
    assert "&lt;script&gt;" in shown[0]._repr_html_()


def test_under_nbgrader_only_a_right_answer_passes(said, monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    assert "Right" in said("6.5", 0.25)
    for answer in (0.6, ...):
        with pytest.raises(AssertionError):
            check("6.5", answer)


def test_one_more_hint_each_time(capsys):
    for shown in (1, 2, 3, 3):
        hint("6.1")
        text = capsys.readouterr().out
        assert sum(words in text for words in find("6.1").hints) == shown


def test_progress_looks_answers_up_by_name(capsys):
    exec("progress(6)", {"progress": progress, "mended_step": step, "town_gamma": 9})
    text = capsys.readouterr().out
    for words in ("2 of 7", "6.1 (core): right", "6.5 (core): wrong", "6.2 (core): not tried"):
        assert words in text
    assert "name or ID is missing" in text and "To hand in" in text


@pytest.mark.parametrize(
    ("name", "words"), [("6.9", "6.1, 6.2"), ("99.1", "no sheet"), (7, "comes first")]
)
def test_an_unknown_question(name, words):
    with pytest.raises(ValueError, match=words):
        check(name, 1)


def test_an_endless_loop_is_stopped(said, monkeypatch):
    def endless(*_):
        while True:
            pass

    monkeypatch.setattr("coursekit.checker.check_hint_progress.PATIENCE", 0.2)
    assert "never end" in said("6.1", endless)


def test_a_slow_import_is_no_endless_loop(said, monkeypatch, tmp_path):
    def importing(*inputs):
        __import__("slow_to_arrive")
        return step(*inputs)

    def then_endless(*_):
        __import__("colorsys")
        with pytest.raises(ImportError):
            __import__("never_to_arrive")
        while True:
            pass

    (tmp_path / "slow_to_arrive.py").write_text("import time; time.sleep(1.5)", encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("coursekit.checker.check_hint_progress.PATIENCE", 1)
    assert "Right" in said("6.1", importing)
    assert "never end" in said("6.1", then_endless)


def test_a_full_japanese_sentence_is_not_very_short(said):
    assert "very short" not in said("6.4", "接触が減ると、ピークは低く遅くなります。")


def test_a_sheet_that_a_handout_lacks(monkeypatch):
    monkeypatch.setattr("coursekit.checker.lookup.sheet_numbers", lambda: [6])
    sheet.cache_clear()  # another test may have looked it up
    with pytest.raises(ValueError, match="no sheet 7 here, only these: 6"):
        sheet(7)


@pytest.fixture
def catalogue(monkeypatch):
    entries = {"windows": "換気", "online": "オンライン", "wrong": "不正解"}
    entries["the wrong sign"] = "符号の誤り"
    monkeypatch.setattr(language, "_catalogues", lambda code: [code] if code == "ja" else [])
    monkeypatch.setattr(language, "_entries", lambda _: entries)


def test_keys_are_accepted_in_any_language_and_named_in_the_current_one(said, catalogue):
    levers = {"換気": "ｂｅｔａ", "tracing": "γ", "antibodies": "Ｓ", "ｵﾝﾗｲﾝ": "β"}
    assert "Right" in said("9.1", levers | {"antiviral": "gamma"})
    assert "just these keys: windows, tracing" in said("9.1", levers)
    wrong = levers | {"antiviral": "gamma", "換気": "S"}
    assert "about: windows." in said("9.1", wrong)
    with language.speaking("ja"):
        assert "about: 換気." in said("9.1", wrong)


def test_what_is_stored_stays_english(said, catalogue):
    with language.speaking("ja"):
        assert (Status.WRONG, Status.WRONG.label) == ("wrong", "不正解")
        assert "符号の誤り" in said("6.5", -0.25)


def test_the_texts_of_a_question():
    assert {"windows", "gamma", "protection counted as treatment"} < set(texts(find("9.1")))
    assert {"day 4", "the outbreak with no measure", *find("9.2").hints} < set(texts(find("9.2")))
