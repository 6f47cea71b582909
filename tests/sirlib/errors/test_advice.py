"""A common error gets one true line, and an unclear one gets none."""

import subprocess
import sys

import pytest

from sirlib.errors.advice import TABLE

TOWN = "table = simulate_sir(0.001, 0.2, 1000, 1, days=1, dt=0.5)"
CASES = [
    (['student_name = "山田　太郎”'], "character ” is full-width, or not one of Python's. Type \""),
    (["student_name = “山田”"], "character “ is"),
    (["x = 1ー0.2"], "character ー is full-width, or not one of Python's. Type - "),
    (["R0 = 2", "R0ー1"], "character ー is"),
    (["データ = 1", "print（データ）"], "character （ is"),
    (["x = １０"], "Type 1 in"),
    (["x = 3 × 2"], "Type * in"),
    (["x =　3"], "full-width space"),
    (["for n in [1]:\n　　print(n)"], "full-width space"),
    ([TOWN, 'table["Ｉ"]'], "character Ｉ is full-width, or not one of Python's. Type I "),
    (['print("ピーク（人）", 3'], "never closed"),
    (["for n in [1]:"], "indented by four"),
    (['name = "山田　太郎'], "quotation mark is not closed"),
    (["print(3))"], "This ) has no partner"),
    (["if True:\n    x = 1\nelse if x > 1:\n    x = 2"], "else if is elif"),
    (["for n in range(3)\n    print(n)"], "colon (:) is missing"),
    (["student_id = 0123"], "Text needs quotation marks"),
    (["student_name = Taro Yamada"], "Text needs quotation marks"),
    (["student_id = A123"], 'Write "A123"'),
    (["S' = 1"], "cannot hold the mark"),
    (["new cases = 1"], "cannot hold the mark"),
    (["lambda = 0.2"], "Python's own words"),
    (["plan = [300 mg, 8 h]"], "no unit after it"),
    (["z = 13,000 / 20,000\nr0_from_final_size(z)"], "Write 13,000 without"),
    (["for n in [1]:\n    if n == 2:\n        found = n\nprint(found)"], "never true"),
    (['levers = {"masks": beta}'], 'Write "beta"'),
    (["t = np.ones(3)", "t.size()"], "t.size is a number already"),
    (["min(1, np.ones(2))"], "np.minimum"),
    (['pd.Timestamp("2020-07-01") - 1'], "pd.Timedelta"),
    ([TOWN, 'day = table["I"].max()\ntable.loc[day]'], ".idxmax()"),
    (["def f():\n    # draw (here"], "at least one line of code"),
    (["plt.xlabel(「時間」)"], 'Type " in'),
    (["x = 「1, 2」"], "Type [ in"),
    (["student_name = 佐々木・ジョン"], "Text needs quotation marks"),
    (["plt.yscale(log)"], 'Write "log"'),
    (["plt.ylabel(Number of cases)"], "Text needs quotation marks"),
    (["town_A = [1]", "town_B.append(1)"], "starting value"),
    (["beta = 1", "βSI"], "Nothing is called"),
    (["for i in [1, 2][0:2] print(i)"], "colon (:) is missing"),
    (["if 2 => 1:\n    pass"], "Write the = last"),
    (["if True:\n    pass\nelse x < 1:\n    pass"], "else takes no test"),
    (["x = beta S I"], "needs a *"),
    (["x = 1,050"], "Write 1,050 without"),
    ([TOWN, 'round(table["I"].max)'], "a function itself"),
    ([TOWN, "table.loc[0, 1]"], "Nothing has that number"),
    (['plt.plot([1], "ｏ")'], "Type o in"),
    (["plt.xlabel = 5", "plt.xlabel(0, 5)"], "was a function"),
    (['arrows = [("S", "I") ("I", "R")]'], "comma is missing"),
    (["def f():\n    1\ndef g(table):\n    return table.sum()", "g(f())"], "f gives nothing"),
    (["share = 20%"], "no sign for per cent"),
    (["x = 3", "y = 2x + 1"], "as in 2 * x"),
    (["x = 3", "if x = 3:\n    pass"], "write =="),
    (["2 * 3 = x"], "left of ="),
    (["def f(x):\n    y = x\nreturn y"], "return belongs inside"),
    (["for n in [1]:\nprint(n)"], "indented by four"),
    (["x = 1\n  y = 2"], "indent fits none"),
    (["n = 0\ndef f():\n    n += 1\nf()"], "has a n of its own"),
    (["k = 1 / 0", "k * 2"], "the cell that sets it stopped"),
    (['check("0.1", cases_on_day_ten)'], "Not tried yet"),
    (["del np", "np.exp(1)"], "import numpy as np"),
    (["e**2"], "np.exp(x)"),
    (["exp(2)"], "exp is np.exp"),
    (["np.ln(2)"], "ln is np.log"),
    (["plt.xlabel(時間)"], 'Write "時間"'),
    ([TOWN, "table[I]"], 'Write "I"'),
    (["R0 = 2", "RO"], "Did you mean R0?"),
    (["beta = 2", "β * 2"], "Did you mean beta?"),
    (["infections = 2", "infection"], "Did you mean infections?"),
    (["for n in [1]:\n    total = total + n"], "starting value"),
    (["def f():\n    peak = 1\nf()", "peak"], "only inside the function f"),
    (["population"], "Nothing is called population"),
    (["y = np.zeros(2)\ny.append(1)"], "Only a list has append"),
    (["[1, 2].max()"], "write max(values)"),
    (["[1, 2].rolling(2)"], "pd.Series"),
    (['plt.xlable("t")'], "Did you mean xlabel?"),
    (["k = ...", "k * 2"], "k is still the three dots"),
    (["def f():\n    return ...", "f() * 2"], "Something that this uses"),
    (["def f(x):\n    x * 2", "f(1) + 1"], "f gives nothing back"),
    (["def f(x):\n    print(x)", "y = f(1)", "round(y, 2)"], "f gives nothing back"),
    (["x = [5]\nx = x.append(10)", "x[0]"], "x.append(...) gives nothing back"),
    (["x = None", "x + 1"], "x is None"),
    (["7*1.2^10"], "power is written 2**3"),
    (["np.array([1.5])^2"], "power is written 2**3"),
    (["sum = 0", "sum([1, 2])"], "sum was a function"),
    (['plt.xlabel = "Day"', 'plt.xlabel("Day")'], "plt.xlabel was a function"),
    (["def cases(n):\n    return n\ncases = cases(2)", "cases(3)"], "cases was a function"),
    (["y = 0.5", "y(1 - y)"], "2 * (x + 1)"),
    (["y = [1]", "y(0)"], "square brackets: y[...]"),
    (["max[1, 2]"], "round brackets: max(...)"),
    (["y = 1.5", "y[0]"], "y is a single number"),
    (["for day in 7:\n    pass"], "for i in range(n)"),
    ([TOWN, 'table["I"].max / 2'], "a function itself"),
    (['"cases: " + 3'], "Text and numbers"),
    (["[1, 2] * 0.5"], "A list cannot do arithmetic"),
    (["beta = 0,5", "beta * 0.1"], "comma"),
    (["def f(a, b):\n    return a", "f(1)"], "f(a, b)"),
    (["if np.ones(2) > 0:\n    pass"], "one number at a time"),
    (["math.exp(np.ones(2))"], "np.exp"),
    (["a, b = 1, 2, 3"], "exactly 2 values"),
    (["n = 0", "1 / n"], "divides by something that is 0"),
    (["plt.plot([1, 2], [1, 2, 3])"], "same length"),
    (["range(10 / 2)"], "whole number"),
    (["range([1, 2])"], "range(len(values))"),
    (["y = []", "y[0] = 1"], "y is still empty"),
    (["y = [4, 5, 6]", "y[3]"], "length of y is 3, so its positions run from 0 to 2"),
    ([TOWN, "table.iloc[9]"], "length of table is 3"),
    ([TOWN, "table.loc[0.1 * 3]"], "not exact"),
    ([TOWN, 'table["i"]'], 'The names are: "S", "I", "R"'),
    ([TOWN, "table.loc[2]"], "they run from 0.0 to 1.0"),
    ([TOWN, 'table["I"][-1]'], ".iloc[-1]"),
    ([TOWN, "table[0]"], "take a column's name"),
    (["pd.Series([1]).loc[4]"], ".iloc takes a position"),
]


@pytest.mark.parametrize(("sources", "words"), CASES, ids=lambda case: ascii(case)[:40])
def test_the_cause_is_named_in_one_line(run, sources, words):
    said = run(*sources)
    assert words in said and "\n" not in said


def test_every_row_has_a_case(run, monkeypatch):
    from sirlib.errors import under_cells

    used = set()
    monkeypatch.setattr(under_cells, "in_words", lambda advice: used.add(advice.get("row")))
    start = dict(run.names)
    for sources, _words in CASES:
        run(*sources)
        run.names.clear()
        run.names.update(start)
        under_cells.cells.RUN.clear()
    assert [row.sentence for number, row in enumerate(TABLE) if number not in used] == []


@pytest.mark.parametrize(
    "sources",
    [
        ["final_size(-1)"],  # the library's own message says it all
        ["raise ValueError('no')"],
        ["int('x')"],
        ["x = = 3"],
        ['x = = "（人）"  # ピーク（人）'],
        ["データ = = 3"],
        ["def f():\n    return {}.get(1)", "f() + 1"],  # it has a return
        ["import no_such_module"],
        ["raise KeyboardInterrupt"],
        ["x = 1"],
    ],
    ids=ascii,
)
def test_nothing_is_said_where_the_cause_is_not_clear(run, sources):
    assert run(*sources) == ""


def test_it_speaks_the_notebooks_language(run):
    assert "「ー」は全角" in run('use_language("ja")', "x = 1ー0.2")


def test_running_the_set_up_twice_does_not_say_it_twice(run):
    assert run("explain_errors()", "7*1.2^10").count("power") == 1


def test_a_students_text_stays_text():
    from sirlib.message_box import MessageBox

    assert "<i>" not in MessageBox("<i>", "<i>")._repr_html_()


def test_importing_changes_nothing():
    code = (
        "import sys; from IPython import InteractiveShell; shell = InteractiveShell.instance(); "
        "hook = sys.excepthook; import sirlib, coursekit; sirlib.use_language('en'); "
        "shell.run_cell('7*1.2^10'); print(hook is sys.excepthook)"
    )
    said = subprocess.check_output([sys.executable, "-c", code], text=True, encoding="utf-8")
    assert "TypeError" in said and "power" not in said and said.strip().endswith("True")
