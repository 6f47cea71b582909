"""What `check` says of figures: any right one is right, and a wrong one is told what is off."""

import json
import pickle
from functools import cache
from unittest import mock

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from coursekit.checker.figures.judge_figure import judge_figure
from coursekit.checker.figures.labels import time_units
from coursekit.checker.figures.read_figure import panels_of, within_limits
from coursekit.checker.kinds import Axis, Curve, Drawing, Level, Moment, Slip
from coursekit.checker.lookup import find
from sirlib import flow_diagram, load_data, plot_curves, repeated_doses, simulate, simulate_sir
from tests.coursekit.checker.test_sheets import QUESTIONS, answers, each

# Sheets whose sample figure is drawn with plain lines, which the tests below can alter.
CHECKED = [q for q in QUESTIONS if getattr(q, "shows", ()) and 1 <= float(q.id) < 15]
HOURS = np.linspace(0, 12, 121)


@pytest.fixture(autouse=True)
def no_figure_is_left():
    yield
    plt.close("all")


def judged(question):
    """The verdict on the open figures, without the cost of drawing them."""
    panels = [panel for number in plt.get_fignums() for panel in panels_of(plt.figure(number))]
    question = find(question) if isinstance(question, str) else question
    return judge_figure(question, json.loads(json.dumps(within_limits(panels))))


@cache
def pickled(name):
    with mock.patch.object(plt, "show"):
        answers(find(name)).RIGHT[name][0]()
    figure = plt.gcf()
    plt.close(figure)
    return pickle.dumps(figure)


def sample_lines(question):
    """Open a right figure, and give its curves."""
    figure = plt.figure(pickle.loads(pickled(question.id)))
    return [line for axes in figure.axes for line in axes.lines if len(line.get_xdata()) > 2]


@each([question for question in CHECKED if question.id != "8.2"])
@pytest.mark.parametrize("call", ["scatter", "step", "fill_between"])
def test_each_figure_is_right_in_another_style_and_order(question, call):
    for line in reversed(sample_lines(question)):
        how = "scatter" if line.get_marker() == "o" else call
        getattr(line.axes, how)(*line.get_xydata().T)
        line.remove()
    assert judged(question).offer == question.points


def left_out(line):
    line.remove()


def cut_short(line):
    line.set_data(*line.get_xydata()[: len(line.get_xdata()) // 2].T)


def too_high(line):
    line.set_ydata(1.5 * line.get_xydata()[:, 1])


def out_of_view(line):
    line.axes.set_ylim(np.array([2, 3]) * line.get_xydata()[:, 1].max())


def unnamed(line):
    line.axes.set_ylabel("")


@each([question for question in CHECKED if question.id != "8.2"])
@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (left_out, ["cannot find"]),
        (cut_short, ["It should run from"]),
        (too_high, ["times as high", "None of your curves"]),
        (out_of_view, ["of view", "Nothing that you drew is in view"]),
        (unnamed, ["Name both axes"]),
    ],
)
def test_each_figure_is_told_what_is_off(question, spoil, words):
    spoil(sample_lines(question)[0])
    found = judged(question)
    assert any(part in found.message for part in words), found.message
    assert found.offer < question.points


def flask(y0, t=HOURS):
    return 1 / (1 + (1 / y0 - 1) * np.exp(-0.8 * t))


def euler(y0, dt):
    return simulate(lambda t, y: 0.8 * y * (1 - y), {"y": y0}, 12, dt)["y"]


def flasks(draw=lambda y0: plt.plot(HOURS, flask(y0)), **settings):
    for y0 in (1.5, 0.02, 0.5):
        draw(y0)
    for number in plt.get_fignums():
        for axes in plt.figure(number).axes:
            axes.set(**{"xlabel": "Time (hours)", "ylabel": "Bacteria"} | settings)
            for name in "abc":
                axes.text(0, 0, name)
    return judged("3.3")


EDGES = np.linspace(0, 12, 25)
MIDDLES = EDGES[:-1] + 0.25
STYLES = {
    "coarse Euler": lambda y0: plt.plot(euler(y0, 0.5)),
    "fine Euler": lambda y0: plt.plot(euler(y0, 0.001)),
    "coarse Euler, thinned": lambda y0: plt.plot(euler(y0, 0.5).iloc[::2]),
    "hourly dots": lambda y0: plt.plot(euler(y0, 0.1).iloc[::10], "o"),
    "backwards": lambda y0: plt.plot(HOURS[::-1], flask(y0)[::-1]),
    "longer": lambda y0: plt.plot(2 * HOURS, flask(y0, 2 * HOURS)),
    "bar": lambda y0: plt.bar(EDGES, flask(y0, EDGES)),
    "hist": lambda y0: plt.hist(MIDDLES, EDGES, weights=flask(y0, MIDDLES)),
    "outline": lambda y0: plt.hist(MIDDLES, EDGES, weights=flask(y0, MIDDLES), histtype="step"),
    "stairs": lambda y0: plt.stairs(flask(y0, MIDDLES), EDGES),
    "stem": lambda y0: plt.stem(EDGES, flask(y0, EDGES)),
    "errorbar": lambda y0: plt.errorbar(EDGES, flask(y0, EDGES), 0.1),
    "semilogy": lambda y0: plt.semilogy(HOURS, flask(y0)),
    "pandas": lambda y0: euler(y0, 0.1).plot(),
    "pandas bars": lambda y0: euler(y0, 0.5).plot.bar(),
    "pandas area": lambda y0: euler(y0, 0.1).plot.area(stacked=False),
    "plot_curves": lambda y0: plot_curves(euler(y0, 0.1), levels={"full": 1}, times={"noon": 6}),
    "twin axes": lambda y0: plt.twinx().plot(HOURS, flask(y0)),
    "figures": lambda y0: plt.subplots()[1].plot(HOURS, flask(y0)),
    "subplots": lambda y0: plt.subplot(1, 3, [1.5, 0.02, 0.5].index(y0) + 1).plot(euler(y0, 0.1)),
    "shaded": lambda y0: (plt.plot(euler(y0, 0.1)), plt.axvspan(2, 3), plt.plot(6, 1, "o")),
    "drawn twice": lambda y0: (plt.plot(euler(y0, 0.1)), plt.scatter(HOURS, flask(y0))),
    "ticks renamed": lambda y0: (plt.plot(flask(y0)), plt.xticks([0, 60, 120], [0, 6, 12])),
}


@pytest.mark.parametrize("style", STYLES)
def test_any_plotting_call_will_do(style):
    found = flasks(STYLES[style])
    assert found.message.startswith("The curves are right.") and found.offer == 2


@pytest.mark.parametrize(
    "label", ["時間", "経過時間（時間）", "ｔ ［ｈ］", "Tiempo (horas)", "Hour"]
)
def test_a_label_in_any_language_will_do(label):
    assert flasks(xlabel=label).offer == 2


def test_other_units_will_do_if_the_labels_say_so():
    def draw(y0):
        plt.plot(60 * HOURS, 100 * flask(y0))

    assert flasks(draw, xlabel="Minutes", ylabel="Bacteria (%)").offer == 2
    plt.close("all")
    plt.gca().yaxis.set_major_formatter("{x:.0%}")
    assert flasks(ylabel="Bacteria (%)").offer == 2


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"xlabel": "Time (days)"}, "says days, but its numbers are hours"),
        ({"xlabel": "時間（日）"}, "says days, but its numbers are hours"),
        ({"xlabel": "t"}, "Give the unit of time"),
        ({"xlabel": "Bacteria", "ylabel": "Time (hours)"}, "labels of the two axes are swapped"),
        ({"ylabel": "Per cent"}, "not percentages"),
        ({"xlim": (0, 6)}, "out of view"),
        ({"ylim": (0, 1.1)}, "starts at 1.5 is out of view"),
        ({"ylim": (0, 100)}, "too little of the figure"),
        ({"xlim": (0, 1000)}, "too little of the figure"),
        ({"draw": lambda y0: plt.plot(flask(y0))}, "positions in its list"),
        ({"draw": lambda y0: plt.plot(HOURS / 12, flask(y0))}, "should run from 0 to 12"),
        ({"draw": lambda y0: plt.plot(flask(y0), HOURS)}, "two axes are swapped"),
        ({"draw": lambda y0: plt.plot(HOURS, 100 * flask(y0))}, "Your heights are percentages"),
        ({"draw": lambda y0: plt.plot(HOURS, flask(y0, HOURS / 0.8))}, "the one for r = 1."),
        ({"draw": lambda y0: plt.plot(HOURS, flask(y0, HOURS / 0.7))}, "None of your curves"),
        ({"draw": lambda y0: plt.plot(HOURS, flask(y0), alpha=0)}, "cannot tell"),
    ],
)
def test_what_is_off_is_named(settings, words):
    found = flasks(**settings)
    assert words in found.message and found.offer != 2


def test_what_cannot_be_read_gets_no_complaint_and_no_offer():
    found = flasks(lambda y0: plt.imshow([flask(y0)]))
    assert found.message.startswith("I cannot tell") and found.offer is None


def test_other_curves_leave_the_mark_to_the_instructor():
    found = flasks(lambda y0: plt.plot(HOURS, np.transpose([flask(y0), 2 * flask(y0)])))
    assert "others too" in found.message and found.offer is None


def test_curves_need_names_that_show():
    axes = sample_lines(find("6.3"))[0].axes
    axes.get_legend().remove()
    assert "labels do not show" in judged("6.3").message
    axes.legend(["I"] * 5)
    assert "Name every curve" in judged("6.3").message


@pytest.mark.parametrize(("dt", "first_cases", "offer"), [(1, 30, 2), (0.01, 30, 2), (0.1, 20, 1)])
def test_a_coarse_step_is_told_from_a_wrong_number(dt, first_cases, offer):
    slow = {"beta": 4e-4, "gamma": 0.2, "S0": 1000, "I0": 1, "days": 120, "dt": dt}
    for change in ({"I0": first_cases}, {"S0": 1500}, {"gamma": 0.1}, {"beta": 3e-4}, {}):
        plt.plot(simulate_sir(**slow | change)["I"], label=str(change))
    plt.gca().set(xlabel="日数", ylabel="人数").append(plt.legend())
    assert judged("6.3").offer == offer


@pytest.mark.parametrize(
    ("heights", "scale", "style", "words"),
    [
        (np.array, "linear", "o", "should be a log axis"),
        (np.log, "linear", "o", "not their logarithms"),
        (np.array, "log", "-", "Show the samples as dots"),
    ],
)
def test_the_scale_and_the_dots_that_were_asked_for(heights, scale, style, words):
    samples, ends = load_data("indometacin")["concentration"], np.array([0.25, 4])
    plt.plot(samples.index, heights(samples), style)
    hours = ends if scale == "log" else np.linspace(*ends)
    plt.plot(hours, heights(1.5 * np.exp(-1.5 * (hours - 0.25))))
    plt.gca().set(yscale=scale, xlabel="Hours", ylabel="mg/L")
    assert words in judged("1.4").message


@pytest.mark.parametrize(
    ("count", "levels", "words"),
    [
        (1000, [262, 512], "The curves are right."),
        (121, [262, 512], "The curves are right."),
        (11, [262, 512], "too few points"),
        (1000, [262, 550], "horizontal line at the steady peak"),
    ],
)
def test_a_saw_tooth_in_days(count, levels, words):
    hours = np.linspace(0, 120, count)
    plt.plot(hours / 24, repeated_doses(hours, 250, 0.0558, 12), label="level")
    plt.plot([0, 5], [levels, levels], label=["trough", "peak"])
    plt.gca().set(xlabel="Days", ylabel="Drug (mg)").append(plt.legend())
    assert words in judged("2.3").message


@pytest.mark.parametrize(
    ("count", "factor", "line", "words"),
    [
        (15, 1, [0, 5], "The curves are right."),
        (20, 1, np.linspace(1, 4), "The curves are right."),
        (8, 1, [1, 4], "15 points"),
        (15, 1, [], "equal values of R0"),
        (0, 1, np.linspace(1, 4), "the simulated outbreaks"),
        (15, 0.8, [1, 4], "0.8 times as high"),
    ],
)
def test_dots_on_a_line(count, factor, line, words):
    R0 = np.linspace(1.05, 4, count)
    plt.plot(line, line)
    plt.plot(R0, factor * R0, "o")
    plt.gca().set(xlabel="R0 put in", ylabel="R0 recovered")
    assert words in judged("8.2").message


def drawing(**expected):
    return Drawing(id="1.9", name="draw", points=2, hints=[], **expected)


@pytest.mark.parametrize("every", ["D", "W", "7D"])
@pytest.mark.parametrize("draw", [plt.plot, lambda s: s.plot(), lambda s: plt.bar(s.index, s)])
def test_dates(every, draw):
    cases = pd.Series(np.arange(30) ** 2, pd.date_range("2020-03-01", periods=30, freq=every))
    shows = [Curve("the cases", lambda: cases), Moment("15 March", "2020-03-15")]
    draw(cases)
    plt.axvline(pd.Timestamp("2020-03-15"))
    plt.ylabel("Cases")
    assert judged(drawing(shows=shows, x=Axis("days"))).offer == 2
    plt.clf()
    draw(cases.iloc[10:])
    assert "should run from 2020-03-01" in judged(drawing(shows=shows)).message


def test_a_figure_with_no_expectation_gets_the_general_checks():
    question = drawing(curves=2, should_see="You should see two hills.")
    flow_diagram({"S": (0, 0), "I": (1, 0)}, [("S", "I", "flow")])
    plt.figure()
    plt.plot([1, 3, 2, 1])
    assert "at least 2 curves" in judged(question).message
    plt.plot([2, 4, 3, 1])
    assert "Name both axes" in judged(question).message
    plt.gca().set(xlabel="Day", ylabel="People")
    found = judged(question)
    assert "cannot tell" in found.message and "two hills" in found.message and found.offer is None
    plt.ylim(10, 20)
    assert "Nothing that you drew is in view" in judged(question).message


def test_what_is_handed_over_is_bounded():
    plt.plot(np.random.default_rng(0).random((5000, 100)))
    panels = within_limits(panels_of(plt.gcf()))
    assert sum(len(trace["x"]) for trace in panels[0]["traces"]) < 25_000 and panels[0]["unread"]


@pytest.mark.parametrize(
    ("label", "units"),
    [
        ("Days since 1 March", {"days"}),
        ("第何週", {"weeks"}),
        ("日本の時間", set()),
        ("Dose", set()),
    ],
)
def test_the_unit_in_a_label(label, units):
    assert time_units(label) == units


GROWTH = Curve("growth", lambda: (HOURS, np.exp(HOURS)))


def growth(heights=np.exp, scale="linear", **expected):
    plt.plot(HOURS, heights(HOURS))
    plt.gca().set(xlabel="Hours", ylabel="Cells", yscale=scale)
    return judged(drawing(**{"shows": [GROWTH]} | expected))


@pytest.mark.parametrize(
    ("scale", "words"), [("linear", "The curves are right."), ("log", "only one of the two")]
)
def test_logarithms_may_replace_a_log_axis_but_not_join_it(scale, words):
    assert words in growth(np.array, scale, y=Axis(log=True, or_logarithms=True)).message


def test_an_empty_figure_gets_no_offer():
    plt.figure()
    found = judged(drawing(shows=[GROWTH]))
    assert "The figure is empty" in found.message and found.offer is None


def test_a_moment_must_be_marked():
    assert "vertical line at noon" in growth(shows=[GROWTH, Moment("noon", 6)]).message


@pytest.mark.parametrize(("levels", "named"), [([], False), ([Level("full", 1e5)], True)])
def test_a_curve_needs_a_name_only_beside_another_line(levels, named):
    plt.axhline(1e5)
    assert ("Name every curve" in growth(shows=[GROWTH, *levels], legend=True).message) == named


def test_a_panel_without_the_questions_curves_needs_no_labels():
    plt.subplots()[1].axhline(1)
    plt.figure()
    assert growth().offer == 2


def test_a_slip_is_tried_on_the_curves_and_not_on_guide_lines():
    slips = [Slip("fewer than two", "Draw another.", lambda drawn: len(drawn) < 2)]
    plt.axhline(1)
    assert judged(drawing(slips=slips)).slip == ""
    found = growth(shows=[], slips=slips)
    assert (found.slip, found.offer) == ("fewer than two", 1)


@pytest.mark.parametrize(
    ("draw", "kinds"),
    [
        (lambda: plt.bar([1, 2, 3], [4, 5, 6]), ["bars"]),
        (lambda: plt.fill([1, 2, 3], [4, 6, 4]), ["edge", "edge"]),
        (lambda: plt.hlines([1, 2], 0, 5), ["line", "line"]),
        (lambda: plt.plot([1, 2], [3, 4], linestyle="None"), []),
    ],
)
def test_what_shows_is_read_once(draw, kinds):
    draw()
    (panel,) = panels_of(plt.gcf())
    assert [trace["kind"] for trace in panel["traces"]] == kinds


def test_a_guide_line_is_read_in_the_datas_units():
    plt.axis((10, 20, 0, 5))
    plt.axhline(3)
    (trace,) = panels_of(plt.gcf())[0]["traces"]
    assert trace["x"] == pytest.approx([10, 20]) and trace["y"] == pytest.approx([3, 3])
