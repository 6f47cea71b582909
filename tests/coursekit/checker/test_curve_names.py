"""Names on the wrong curves are caught where they are clear, and a right name is never refused."""

from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from coursekit.checker.figures.traces import reference, span_of
from coursekit.checker.kinds import Curve, Level, Moment
from coursekit.checker.lookup import find
from sirlib import load_data, plot_curves
from tests.coursekit.checker.test_figures import judged, no_figure_is_left  # noqa: F401

# A name for each curve of the question in its order, and for 2.3 each level too.
CLEAR = {
    "1.4": ["forecast;samples", "Model;Data", "予測;測定値"],
    "2.3": ["level;steady trough;steady peak", "drug;262 mg;512 mg", "体内量;下限;定常ピーク値"],
    "3.3": ["from 0.02;from 0.5;from 1.5", "$y_0$ = 0.02;$y_0$ = 0.50;$y_0$ = 1.50"],
    "4.2": [
        "β = 0.0005;β = 0.001;β = 0.002;farm 1;farm 2;farm 3",
        "牧場1;牧場2;牧場3;1つ目;2つ目;3つ目",
    ],
    "5.2": [
        "ordinary;a = 0.006;b = 0.6;s0 = 400;i0 = 15;r0 = 200",
        "ordinary;more contact;quicker recovery;more susceptible;more first cases;extra immune",
        "ふつう;接触が多い;回復が早い;感受性者が多い;最初の感染者が多い;免疫のある生徒が加わる",
    ],
    "6.3": [
        "none;less contact;a longer illness;a larger college;more first cases",
        "遅い流行;beta = 0.0003;gamma = 0.1;S0 = 1500;I0 = 30",
        "なし;接触が少ない;病気が長引く;大学が大きい;最初の感染者が多い",
    ],
    "7.3": ["efficacy 0.6;efficacy 0.8;efficacy 0.95", "有効率６０％;有効率８０％;有効率９５％"],
    "9.2": [
        "no measure;β halved from day 4",
        "without measures;with measures",
        "対策なし;対策あり",
        "対策なし;4日目からβが半分",
    ],
    "11.3": ["S, latent 2 days;S, latent 20 days", "S、待ち時間2日;S、待ち時間20日"],
    "12.4": ["all to staff;all to residents", "すべて職員に;すべて入所者に"],
    "13.4": ["simulated;formula", "20人未満で終わった割合（500回中）;絶滅確率の公式"],
    "14.3": ["no drug;4 doses;10 doses", "薬なし;4回投与;10回投与"],
    "15.4": ["town A;town B", "A;B", "A町;Ｂ町"],
    "16.3": ["naive CFR;quick correction", "uncorrected;corrected", "補正なし;補正あり"],
}
# Right, though many hold a word that another curve is called.
UNUSUAL = {
    "1.4": ["fitted to the samples;what the forecast missed", "測定値からの予測;予測と比べる値"],
    "2.3": ["peak to trough;below the peak;above the trough", "薬;ピークの前;トラフの後"],
    "3.3": ["below 0.5;above 0.02;3 × 0.5", "flask 1;flask 2;flask 3"],
    "4.2": [
        "farm 0;farm 1;farm 2;Farm 0;Farm 1;Farm 2",
        "half of 0.001;twice 0.0005;twice 0.001;a;b;c",
    ],
    "6.3": ["original;slow;fast;big;early", "1;2;3;4;5", "速め;遅い;長い;大;多"],
    "7.3": ["fails 40%;fails 20%;fails 5%", "under 0.8;over 0.6;best"],
    "9.2": [
        "not halved;no second wave",
        "before measures;without contact",
        "measures not taken;no lifting",
        "対策をしない場合;解除なし",
        "半分にしない;対策なしの半分",
        "sin medidas;con medidas",
    ],
    "11.3": ["curve 1;curve 2", "a tenth of 20 days;10 × 2 days"],
    "12.4": [
        "residents not yet vaccinated;staff not yet vaccinated",
        "no residents;no staff",
        "without residents;without staff",
        "residents wait;staff wait",
        "入所者は未接種;職員は未接種",
        "入所者以外;職員以外",
        "入所者なし;職員なし",
    ],
    "13.4": ["test of the formula;what the runs should give"],
    "14.3": ["10 doses missed;6 doses missed;0 doses missed", "残り10回;残り6回;残り0回"],
    "15.4": ["a quarter;a half", "B without its centre;A with a centre", "検査増なし;検査増あり"],
    "16.3": ["not corrected;less naive", "no correction;delay", "補正しない;粗CFRの補正"],
}


def cases(table):
    rows = [(id, names.split(";")) for id in table for names in table[id]]
    return pytest.mark.parametrize(("id", "names"), rows, ids=[id for id, _names in rows])


def draw(id, names, how="labels"):
    """The right figure, with these names."""
    question, lines = find(id), []
    for part in question.shows:
        if isinstance(part, Curve):
            (x, y, _dates), (start, end) = reference(part.points), span_of(part)
            x, y = x[(start <= x) & (x <= end)], y[(start <= x) & (x <= end)]
            lines += plt.plot(x, y, "o" if part.dots else "-")
        elif isinstance(part, Level):
            lines.append(plt.axhline(part.y))
        elif isinstance(part, Moment):
            lines.append(plt.axvline(part.x))
    plt.gca().set(xlabel=question.x.unit or "R0", ylabel="Amount (mg)")
    plt.yscale("log" if question.y.log else "linear")
    if how == "labels":
        for line, name in zip(lines, names, strict=False):
            line.set_label(name)
        plt.legend()
    elif how == "list":
        plt.legend(names)
    else:
        plt.legend(lines[: len(names)][::-1], names[::-1])
    return judged(id)


HOW = pytest.mark.parametrize("how", ["labels", "list", "handles"])


@cases(CLEAR)
@HOW
def test_clear_names_are_checked(id, names, how):
    assert draw(id, names, how)[1:] == ("The curves are right.", "", 2)


@cases(CLEAR)
@HOW
def test_swapped_names_lose_the_point_for_labels(id, names, how):
    found = draw(id, [names[1], names[0], *names[2:]], how)
    assert "The names are mixed up" in found.message and found.offer == 1


@cases(UNUSUAL)
def test_unusual_names_are_left_unchecked(id, names):
    found = draw(id, names)
    assert found.message.startswith("The curves are right.\nI have not checked that each name")
    assert found.offer == 2


def test_names_written_in_the_figure_are_said_to_be_unchecked():
    hours = np.linspace(0.25, 4, 50)
    plt.semilogy(hours, 1.5 * np.exp(-1.5 * (hours - 0.25)))
    plt.plot(load_data("indometacin")["concentration"], "o")
    plt.text(3, 0.02, "samples")
    plt.gca().set(xlabel="Time (hours)", ylabel="Level (mg/L)")
    assert "I have not checked that each name" in judged("1.4").message


def test_two_curves_that_are_the_same_may_have_either_name():
    first, *middle, last = CLEAR["5.2"][0].split(";")
    assert draw("5.2", [last, *middle, first]).message == "The curves are right."


def test_a_guide_line_named_like_a_curve_is_no_swap():
    assert draw("9.2", ["no measure", "from day 4", "measure"]).offer == 2


@pytest.mark.parametrize(("names", "offer"), [("AB", 2), ("BA", 1)])
@pytest.mark.parametrize(
    "plot",
    [
        partial(plot_curves, xlabel="Day", ylabel="Rt"),
        lambda table: table.plot(xlabel="Day", ylabel="Rt"),
    ],
)
def test_names_taken_from_a_table(names, offer, plot):
    towns = [curve.points() for curve in find("15.4").shows]
    plot(pd.DataFrame(np.transpose(towns), towns[0].index, list(names)))
    assert judged("15.4").offer == offer
