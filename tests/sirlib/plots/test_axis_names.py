"""What the axes are called when the user does not say."""

import matplotlib.pyplot as plt
import pandas as pd
import pytest

from sirlib import annotate, explore, plot_curves, simulate_sir


def peak_time(table, **arguments):
    return explore(lambda x, **_: table, x=(0, 1), **arguments).numbers["Peak at time"]


@pytest.mark.parametrize("counts", [[2, 5, 3], [2.0, 5.5, 3.1]])
@pytest.mark.parametrize(
    ("times", "unit", "peak"), [({}, "steps", "step 1"), ({"day": [0, 1, 2]}, "days", "1")]
)
def test_figures_and_sliders_call_numbered_rows_steps(counts, times, unit, peak):
    table = {"I": counts, **times}
    plot_curves(table)
    assert plt.gca().get_xlabel() == f"Time ({unit})"
    assert peak_time(table) == peak


@pytest.mark.parametrize(
    ("dt", "every", "arguments", "days"),
    [
        (1, 1, {"gamma": 0.2}, True),
        (1, 1, {"dt": 1}, True),
        (0.1, 10, {"gamma": 0.2, "dt": 0.1}, True),
        (0.1, 1, {"gamma": 0.2}, False),
        (0.9, 1, {"gamma": 0.2}, False),
        (0.5, 1, {"dt": 0.5}, False),
        (1, 7, {"gamma": 0.2, "dt": 1}, False),
    ],
)
def test_rows_are_days_only_if_gamma_or_dt_shows_it(dt, every, arguments, days):
    table = simulate_sir(0.0004, 0.2, 1000, 1, 90, dt).iloc[::every].reset_index(drop=True)
    row = table["I"].idxmax()
    assert peak_time(table, **arguments) == (str(row) if days else f"step {row}")


def test_a_table_with_an_xlabel_has_no_steps():
    assert peak_time(annotate({"I": [2, 5, 3]}, xlabel="Week")) == "1"


@pytest.mark.parametrize(
    ("table", "name"),
    [
        ({"Infected": [1, 2]}, "Time (steps)"),
        ({"level": [1, 2]}, "Time (days)"),
        ({"I": [1, 2], "Week": [1, 2]}, "Week"),
        (pd.Series([1, 2], pd.date_range("2020-03-01", periods=2)), "Date"),
    ],
)
def test_the_horizontal_axis(table, name):
    plot_curves(table)
    assert plt.gca().get_xlabel() == name


@pytest.mark.parametrize(
    ("table", "name"),
    [
        ({"I": [0.1, 0.2]}, "Fraction of the population"),
        ({"I": [1, 0.5]}, "People"),
        ({"I": [0.5, 20]}, "People"),
        ({"I (%)": [1, 2]}, "I (%)"),
        ({"S": [9, 8], "I": [1, 2], "mosquitoes": [5, 5]}, "Size of each group"),
        ({name: [1, 2] for name in "abc"}, "a, b, c"),
        ({name: [1, 2] for name in "abcd"}, "Value"),
    ],
)
def test_the_vertical_axis(table, name):
    plot_curves(table)
    assert plt.gca().get_ylabel() == name
