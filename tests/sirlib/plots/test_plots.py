from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex

from sirlib import STYLE, annotate, flow_diagram, mark, plot_curves, simulate_sir
from sirlib.plots.style import GREY, styles


@pytest.mark.parametrize("beta", [0.0003, 0.0004, 0.001])
def test_curves_keep_their_style_and_no_name_touches_a_curve(beta):
    plot_curves(simulate_sir(beta, 0.2, 1000, 1, 100))
    axes = plt.gca()
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Time (days)", "People")
    assert [line.get_color() for line in axes.lines] == [STYLE[g]["color"] for g in "SIR"]
    assert len({line.get_linestyle() for line in axes.lines}) == 3
    assert [t.get_text() for t in axes.texts] == ["Susceptible S", "Infectious I", "Recovered R"]
    for text in axes.texts:
        for line in axes.lines:
            pixels = axes.transData.transform(line.get_xydata())
            assert text.get_window_extent().count_contains(pixels) == 0


def test_names_that_do_not_fit_go_in_a_legend():
    plot_curves(pd.DataFrame({"I, early": [1, 2, 3], "I," + " very" * 30 + " late": [1, 2, 4]}))
    axes = plt.gca()
    assert not axes.texts and len(axes.get_legend().get_texts()) == 2
    assert {line.get_color() for line in axes.lines} == {STYLE["I"]["color"]}
    assert len({line.get_linestyle() for line in axes.lines}) == 2


def test_annotating_leaves_the_original_alone():
    table = pd.DataFrame({"y": [1.0, 10.0]})
    plot_curves(annotate(table, log=True), data=pd.Series([np.nan, 8]), levels={"limit": 5})
    assert table.attrs == {}
    assert plt.gca().get_yscale() == "log"
    assert plt.gca().lines[1].get_xydata().tolist() == [[1, 8]]


def test_a_diagram_has_every_box_and_arrow():
    flow_diagram(["S", "I"], [("left", "S", "births"), ("S", "I", "βSI"), ("I", "S", "γI")])
    axes = plt.gca()
    assert len(axes.patches) == 5
    assert {"S", "infectious", "births", "βSI", "γI"} <= {text.get_text() for text in axes.texts}


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (lambda: plot_curves([1, 2]), "pd.DataFrame"),
        (lambda: plot_curves(pd.Series(["a"])), "plain numbers"),
        (lambda: plot_curves(pd.Series([1]), titel="x"), "no option 'titel'"),
        (lambda: plot_curves(pd.Series([1]), levels=5), "a name for each value"),
        (lambda: mark(1, 1, "peak", side="top"), '"above"'),
        (lambda: flow_diagram(["S"], [("S", "I", "")]), "does not fit"),
        (lambda: flow_diagram(["S"], [("left", "right", "")]), "does not fit"),
        (lambda: flow_diagram(["S", "I"], [("S", "I")]), "does not fit"),
        (lambda: plot_curves(pd.Series([1]), times={"closure": "May"}), "is not a time"),
    ],
)
def test_bad_input(draw, words):
    with pytest.raises((TypeError, ValueError), match=words):
        draw()


def test_a_later_curve_is_not_cut_off():
    plot_curves(pd.Series([5, 6]))
    plot_curves(pd.Series([50, 60]))
    bottom, top = plt.gca().get_ylim()
    assert bottom == 0 and top > 60


@pytest.mark.parametrize("name", ["I、マスクあり", "I，マスク", "I（マスク）", "I (masks)"])
def test_a_variant_has_its_groups_colour(name):
    variant, other = styles([name, "Immune"])
    assert variant["color"] == STYLE["I"]["color"] != other["color"]


def dated(periods=22, freq="7D"):
    return pd.Series(range(periods), pd.date_range("2020-03-01", periods=periods, freq=freq))


@pytest.mark.parametrize("periods", [2, 5, 9, 22, 100, 600])
def test_dates_do_not_overlap(periods):
    plot_curves(dated(periods), times={"closure": "2020-03-05"})
    mark("2020-03-08", 1, "second week")
    plt.gcf().draw_without_rendering()
    boxes = [label.get_window_extent() for label in plt.gca().get_xticklabels()]
    assert len(boxes) > 1 and all(a.x1 < b.x0 for a, b in pairwise(boxes))
    assert plt.gca().get_xlim()[0] > 18000  # days since 1970


def test_dates_with_day_numbers_get_a_line_that_works():
    table = pd.DataFrame({"I": [1, 2]}, index=[0, 2.5])
    with pytest.raises(ValueError, match="cannot be lined up") as problem:
        plot_curves(table, data=dated())
    exec(str(problem.value).splitlines()[-1], {"table": table, "pd": pd})
    plot_curves(table, data=dated())
    curve, dots = (line.get_xydata()[:2, 0] for line in plt.gca().lines)
    assert (curve - dots[0]).tolist() == [0, 2.5]


@pytest.mark.parametrize("order", [1, -1])
def test_dates_and_day_numbers_in_two_calls(order):
    first, second = [dated(), pd.Series([1, 2])][::order]
    plot_curves(first)
    with pytest.raises(ValueError, match="If day 0 is 2020-0"):
        plot_curves(second)
    with pytest.raises(ValueError, match="If day 0 is 2020-0"):
        mark(second.index[0], 1, "start")


@pytest.mark.parametrize(
    ("boxes", "arrows"),
    [
        ("SIHR", ["SI", "IH", "HR", "IR", "RS", ("H", "below"), ("I", "right")]),
        ("SEIQR", ["SE", "EI", "IQ", "QR", "IR", "EQ", "SR"]),
        (
            {"S": (0, 0), "V": (0, 1), "W": (0, 2), "I": (1, 1), "R": (2, 2)},
            ["SW", "SR", "SV", "VS"],
        ),
    ],
)
def test_arrows_go_round_boxes_and_labels_are_clear(boxes, arrows):
    flow_diagram(boxes, [(start, end, "a flow") for start, end in arrows])
    axes = plt.gca()
    axes.figure.draw_without_rendering()
    frames = [box.get_window_extent().padded(-3) for box in axes.patches[: len(boxes)]]
    labels = [text.get_window_extent() for text in axes.texts if text.get_text() == "a flow"]
    assert len(labels) == len(arrows)
    for arrow in axes.patches[len(boxes) :]:
        path = axes.transData.transform_path(arrow.get_path())
        points = np.vstack([curve(np.linspace(0, 1, 50)) for curve, _ in path.iter_bezier()])
        assert not any(box.count_contains(points) for box in frames + labels)
    assert all(label.count_overlaps(frames + labels) == 1 for label in labels)


def test_guide_lines_on_named_rows_may_be_names():
    plot_curves(pd.Series([1, 2], index=["young", "old"]), times={"oldest": "old"})
    assert plt.gca().lines[1].get_xdata() == ["old", "old"]


def name_boxes():
    plt.gcf().draw_without_rendering()
    return [text.get_window_extent() for text in plt.gca().texts]


def test_the_room_above_a_peak_is_left_for_its_mark():
    days = np.linspace(0, 100, 201)
    plot_curves(pd.Series(np.exp(-(((days - 50) / 25) ** 2)), days, name="hill"))
    mark(50, 1, "the peak")
    name, marked = name_boxes()
    assert not name.overlaps(marked)


def test_names_of_close_curves_stay_apart_and_inside_the_axes():
    plot_curves(pd.DataFrame({"upper curve": [9, 9], "lower curve": [7, 7]}), ylim=(0, 9.1))
    boxes = name_boxes()
    assert len(boxes) == 2 and all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert all(plt.gca().bbox.count_contains(box.corners()) == 4 for box in boxes)


def test_a_curve_with_no_points_gets_no_name():
    plot_curves(pd.DataFrame({"seen": [1, 2], "empty": [np.nan, np.nan]}))
    assert [text.get_text() for text in plt.gca().texts] == ["seen"]


def test_a_box_has_its_groups_colour_and_the_diagram_fills_its_figure():
    flow_diagram(["$I_1$", "Q"], [("$I_1$", "Q", "")])
    axes = plt.gca()
    colours = [to_hex(box.get_edgecolor()) for box in axes.patches[:2]]
    assert colours == [to_hex(STYLE["I"]["color"]), to_hex(GREY)]
    inches = np.ptp([axes.get_xlim(), axes.get_ylim()], axis=1)
    assert axes.figure.get_size_inches() == pytest.approx(inches)


def test_the_arrow_between_neighbours_is_the_straight_one():
    flow_diagram(["S", "I"], [("S", "right", ""), ("S", "I", ""), ("I", "left", "")])
    order = plt.gca().patches[2:]
    assert order[0].patchA and order[0].patchB and order[0].get_connectionstyle().rad == 0
