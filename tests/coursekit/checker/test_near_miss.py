"""`check` reads the cell behind an answer: for the slip in it, and for what became of it."""

import numpy as np
import pytest

from coursekit.checker import check_hint_progress
from coursekit.checker.lookup import find
from coursekit.checker.near_miss import search


@pytest.fixture
def checked(run, monkeypatch):
    monkeypatch.setattr(search, "PATIENCE", 120)  # no result may depend on the machine's speed
    monkeypatch.setattr(search, "LEAST", 0.2)
    monkeypatch.setattr(check_hint_progress, "_last_checked", {})

    def check(question, *sources):
        name = find(question).name
        return run(*(s.replace("ANSWER", name) for s in sources), f'check("{question}", {name})')

    return check


CASES_ON_DAY = "def ANSWER(first_cases, growth, day):\n    cases = first_cases\n"
SIR = 'simulate_sir(lambda t: 0.002 if t < {} else 0.001, 1, 1000, 1, 50, 0.01)["R"].iloc[-1]'


@pytest.mark.parametrize(
    ("question", "source", "words"),
    [
        ("1.1", "ANSWER = 18*0.5**7/5", ["brackets", "Look at 18*0.5**7/5"]),
        ("1.3", "ANSWER = 3 + np.log(12 / 5) / 0.85", ["a wrong number", "Look at 0.85"]),
        ("7.1", "growth = (150 / 12) / 14\nANSWER = 1 + growth * 4", ["step left out", "150 / 12"]),
        ("0.1", "ANSWER = 7 * 1.4**10", ["a wrong number", "Look at 1.4"]),
        (
            "0.4",
            CASES_ON_DAY + "    day = 9\n    return cases * growth**day",
            ["argument overwritten", "day = 9"],
        ),
        (
            "0.2",
            "n = 5\nANSWER = [5]\nfor day in range(7):\n    m = n * 2\n    ANSWER.append(m)",
            ["never updated"],
        ),
        ("4.1", "ANSWER = 33,75", ["comma"]),
        (
            "0.2",
            "n = 5\nANSWER = [5]\nfor day in range(7):\n    n = n * 2\nANSWER.append(n)",
            ["outside a block", "doubling_week.append(n)"],
        ),
        ("0.2", "ANSWER = [10 * 2**day for day in range(8)]", ["first item left out"]),
        (
            "0.4",
            CASES_ON_DAY
            + "    for n in range(day):\n        cases *= growth\n        return cases",
            ["inside a block", "is: return cases"],
        ),
        (
            "0.4",
            CASES_ON_DAY
            + "    for n in range(day + 1):\n        cases *= growth\n    return cases",
            ["one too many", "range(day + 1)"],
        ),
        (
            "0.4",
            CASES_ON_DAY + "    for n in range(day):\n        cases * growth\n    return cases",
            ["not kept", "cases * growth"],
        ),
        ("0.4", CASES_ON_DAY + "    return cases * 1.7**day", ["never used", "depend on growth"]),
        (
            "9.3",
            f"before = {SIR.format(99)}\nafter = {SIR.format(4)}\n"
            "ANSWER = 100 * (before - after) / after",
            ["one quantity in place of another", "Look at after"],
        ),
    ],
)
def test_the_slip_is_found_in_the_code(checked, question, source, words):
    said = checked(question, source)
    assert all(word in said for word in words) and "hint" not in said, said


def test_a_slip_in_a_function_from_another_cell(checked):
    helper = "def left(hours):\n    return 0.5**hours/5"
    assert "return 0.5**hours/5" in checked("1.1", helper, "ANSWER = 18 * left(7)")


def test_an_edit_that_only_comes_near_is_no_diagnosis(checked):
    """9 - 5.5 * 2 / 5 is 6.8, which would pass for the right 6.82."""
    assert "looks like" not in checked("1.1", "ANSWER = 9 - 4.5 * 2 / 5")


def test_the_search_leaves_everything_as_it_was(checked, run, tmp_path):
    file = tmp_path / "kept.csv"
    cell = (
        "levels.append(1)\ndice.random()\nANSWER = 18*0.5**7/5\nprint('once')\n"
        f"pd.Series([ANSWER]).to_csv({str(file)!r})\nplt.plot([1])"
    )
    run("levels = []\ndice = np.random.default_rng(0)")
    said = checked("1.1", cell)
    assert "brackets" in said and "once" not in said
    assert run.names["levels"] == [1] and run.names["level_in_seven_hours"] == 18 * 0.5**7 / 5
    assert run.names["dice"].random() == np.random.default_rng(0).random(2)[1]
    assert "0.028125" in file.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("earlier", "line", "state"),
    [
        ("", "_ = np.savetxt(FILE, [ANSWER])", "FILE.read_text('utf-8')"),
        ("", "n = FILE.write_text(str(ANSWER), 'utf-8')", "FILE.read_text('utf-8')"),
        ("ax = plt.gca()", "line = ax.plot([1])", "len(ax.lines)"),
        (
            "dice = np.random.default_rng(1)\nroll = dice.random",
            "u = roll()",
            "dice.bit_generator.state",
        ),
        ("kept = []\ndef keep(x): kept.append(x); return x", "y = keep(1)", "len(kept)"),
    ],
)
def test_nor_does_it_reach_files_figures_or_dice_by_another_way(
    checked, run, tmp_path, earlier, line, state
):
    run.names["FILE"] = (
        tmp_path / "kept.txt" if "write_text" in line else str(tmp_path / "kept.txt")
    )
    state = state.replace("FILE", f"__import__('pathlib').Path({str(tmp_path / 'kept.txt')!r})")
    run(earlier, f"ANSWER = 18*0.5**7/5\n{line}".replace("ANSWER", "level_in_seven_hours"))
    before = eval(state, run.names)
    assert "Not right" in checked("1.1") and eval(state, run.names) == before


def test_an_edit_cannot_ask_a_library_for_a_vast_count(checked):
    assert "Not right" in checked("0.3", "ANSWER = sum(range(10**4)) * 7")


def test_an_edit_may_make_an_endless_loop_or_a_vast_number(checked):
    cell = "n, m = 0, 9\nwhile n < 9:\n    n = n + 1\n    m = m * 9\nANSWER = 18 * 0.5 * (7 / 5)"
    assert "Look at" in checked("1.1", cell)


def test_the_dots_left_below_an_answer(checked):
    cell = "ANSWER = [5]\nfor n in range(7):\n    ANSWER.append(ANSWER[n] * 2)\nANSWER = ..."
    assert "erases it" in checked("0.2", cell)


@pytest.mark.parametrize(
    "failing",
    [
        "ANSWER = 7*1.2^10",
        "ANSWER = (7",
        "ANSWER = 0\nfor n in [1]:\n    ANSWER += 1\n    print(m)",
    ],
)
def test_an_old_value_is_not_judged_after_its_cell_fails(checked, failing):
    assert "stopped with an error" in checked("0.1", "ANSWER = 7 * 1.2**10", failing)
    assert "Right" in checked("0.1", "ANSWER = 7 * 1.2**10")


@pytest.mark.parametrize(
    "mended",
    [
        "ANSWER = 7 * 1.2**10\ncheck('0.1', ANSWER)",
        "a = 7; ANSWER = a * 1.2**10\ncheck('0.1', ANSWER)",
    ],
)
def test_a_mended_cell_may_hold_its_own_check(run, mended):
    sources = ["ANSWER = 7*1.2^10", mended]
    assert "Right" in run(*(each.replace("ANSWER", "cases_on_day_ten") for each in sources))


def test_a_failed_function_with_that_name_inside_it_is_another_matter(checked):
    assert "Right" in checked("0.1", "ANSWER = 7 * 1.2**10", "def f():\n    ANSWER = 1\n  x = 2")


def test_an_error_after_the_answer_does_not_spoil_it(checked):
    assert "Right" in checked("0.1", "ANSWER = 7 * 1.2**10\nprint(m)")


def test_a_second_check_asks_whether_the_cell_was_run(checked):
    assert "run its cell first" not in checked("0.1", "ANSWER = 3")
    assert "run its cell first" in checked("0.1")
    assert "run its cell first" not in checked("0.1", "ANSWER = 3")


def test_the_result_of_append_is_not_blamed_on_print_alone(checked):
    assert ".append(...)" in checked("0.2", "ANSWER = [5]\nANSWER = ANSWER.append(10)")
