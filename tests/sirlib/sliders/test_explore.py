import io

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from PIL import Image

from sirlib import annotate, explore, simulate_sir


def outbreak(beta=0.0004, gamma=0.2):
    return simulate_sir(beta, gamma, 1000, 1, 50)


def line(height=1.0, days=10):
    return pd.DataFrame({"y": [0, height]}, index=[0, days])


@pytest.fixture
def explorer():
    return explore(outbreak, beta=(0, 0.1), gamma=(0, 1))


def test_it_starts_at_the_defaults_and_reads_well(explorer):
    assert repr(explorer) == (
        "Sliders at beta = 0.0004, gamma = 0.20. "
        "R0: 2.00; Peak of I: 155.2; Peak at time: 34.0; Infected so far: 755.9"
    )


def test_a_move_changes_picture_and_numbers_but_not_axes(explorer):
    picture, limits = explorer.image.value, explorer.picture.axes.axis()
    explorer.sliders["beta"].value = 0.0008
    assert explorer.image.value != picture
    assert "4.00" in explorer.panel.value
    assert explorer.picture.axes.axis() == limits
    assert plt.get_fignums() == []
    faint = [drawn for drawn in explorer.picture.axes.lines if drawn.get_alpha()]
    assert np.array_equal(faint[1].get_ydata(), outbreak()["I"])
    explorer.reset_button.click()
    assert explorer.image.value == picture


def test_the_png_is_exactly_what_was_drawn(explorer):
    decoded = np.asarray(Image.open(io.BytesIO(explorer.image.value)))
    assert decoded.shape[:2] == (360, 700)
    assert np.array_equal(decoded, explorer.picture.canvas.buffer_rgba())


@pytest.mark.parametrize("log", [False, True])
def test_a_long_curve_is_thinned_but_keeps_a_spike_of_one_row(log):
    values = pd.Series(np.linspace(1, 2, 50_000))
    values[[20_000, 30_000, 40_000]] = 9, 0.1, np.nan
    drawn = explore(lambda x: annotate(values, log=log), x=(0, 1)).picture.axes.lines[-1]
    points = drawn.get_xydata().tolist()
    assert len(points) < 1000 and not np.isnan(points).any()
    assert all([row, values[row]] in points for row in (0, 20_000, 20_001, 30_000, 49_999))


def test_no_curve_is_cut_off_and_stretched_axes_hold_still():
    explorer = explore(line, height=(-1000.0, 1000.0), days=(1, 100))
    axes, home = explorer.picture.axes, explorer.picture.axes.axis()
    explorer.sliders["days"].value = 30
    for height in (-3, 900):
        explorer.sliders["height"].value = height
        assert axes.get_ylim()[0] <= height <= axes.get_ylim()[1] and axes.get_xlim()[1] >= 30
        assert "stretched" in explorer.panel.value
    stretched = axes.axis()
    explorer.sliders["height"].value = 700
    assert axes.axis() == stretched
    explorer.sliders["height"].value = 0.5  # it would be a flat line on the stretched axis
    assert axes.get_ylim() == home[2:]
    explorer.reset()
    assert axes.axis() == home and "stretched" not in explorer.panel.value


def test_a_log_axis_says_when_values_lie_below_it():
    def decay(k=1.0):
        return annotate(pd.Series(np.exp(-k * np.arange(5))), log=True)

    explorer = explore(decay, k=(0, 9))
    assert "below" not in explorer.panel.value
    explorer.sliders["k"].value = 9
    assert "below the log axis" in explorer.panel.value


def test_an_error_shows_and_goes_away(explorer):
    explorer.sliders["beta"].value = 0.05
    assert "too large" in explorer.message.value and "R0" not in explorer.panel.value
    explorer.sliders["beta"].value = 0.001
    assert explorer.message.value == "" and explorer.numbers["R0"] == "5.00"


def test_an_error_at_the_start_stays_text_and_can_be_slid_away():
    def fussy(x=0):
        if x == 0:
            raise ValueError("<b>no</b>")
        return annotate(line(x), numbers={"<i>": "<u>"})

    explorer = explore(fussy, x=(0, 3))
    assert "&lt;b&gt;no" in explorer.message.value
    explorer.sliders["x"].value = 2
    assert explorer.image.value and "&lt;i&gt;<br><b>&lt;u&gt;" in explorer.panel.value


@pytest.mark.parametrize(
    ("result", "words"),
    [(None, "`return` missing"), ([1, 2], "pd.DataFrame"), (pd.Series([1, np.inf]), "infinite")],
)
def test_a_result_that_cannot_be_drawn(result, words):
    assert words in explore(lambda x: result, x=(0, 1)).message.value


def test_the_model_gets_the_value_that_the_slider_shows():
    explorer = explore(
        lambda dt=0.5: annotate(line(), numbers={"steps": int(12 / dt)}), dt=(0.1, 2)
    )
    explorer.sliders["dt"].value = 0.1 + 14 * 0.1
    assert explorer.numbers == {"steps": "8"}


def test_two_explorers_are_independent(explorer):
    other = explore(outbreak, beta=(0, 0.1), gamma=(0, 1))
    before = other.image.value, other.panel.value
    explorer.sliders["gamma"].value = 0.05
    other.reset()
    assert (other.image.value, other.panel.value) == before
    assert explorer.numbers["R0"] == "8.00"


@pytest.mark.parametrize(
    ("model", "ranges", "words"),
    [
        (outbreak(), {"beta": (0, 1)}, "without brackets"),
        (outbreak, {}, "needs a range"),
        (outbreak, {"betta": (0, 1)}, "It has: beta, gamma"),
        (outbreak, {"beta": (0, 1, 2, 3)}, r"\(low, high\)"),
        (outbreak, {"beta": (1, 0)}, "low end first"),
        (outbreak, {"beta": (0, 1, 0)}, "above 0"),
        (outbreak, {"beta": (0.1, 1)}, "outside its range"),
        (simulate_sir, {"beta": (0, 1)}, "gamma has no value"),
    ],
)
def test_bad_input(model, ranges, words):
    with pytest.raises((TypeError, ValueError), match=words):
        explore(model, **ranges)


def listen(default, given):
    """An explorer with one control, and the list of values that its model has been given."""
    heard = []

    def model(x):
        heard.append(x)
        return line()

    model.__defaults__ = None if default is None else (default,)
    return explore(model, x=given), heard


@pytest.mark.parametrize(
    ("default", "given", "kind", "first", "move", "then"),
    [
        (None, (0, 1), ipywidgets.FloatSlider, 0.5, 0.25, 0.25),
        (0, (0, 1), ipywidgets.FloatSlider, 0, 0.25, 0.25),
        (2, (0, 5), ipywidgets.IntSlider, 2, 3, 3),
        (0.2, [0.1, 0.2, 0.5], ipywidgets.Dropdown, 0.2, 0.5, 0.5),
        (None, [0.1, 0.5, 0.2], ipywidgets.Dropdown, 0.1, 0.2, 0.2),
        (0.2, [0, 1], ipywidgets.FloatSlider, 0.2, 0.7, 0.7),
        (0.2, [0, 1, 0.1], ipywidgets.FloatSlider, 0.2, 0.7, 0.7),
        ("b", ("a", "b"), ipywidgets.Dropdown, "b", "a", "a"),
        (None, {"flu": 1.3, "measles": 15}, ipywidgets.Dropdown, 1.3, 15, 15),
        (None, [("flu", 1.3), ("measles", 15)], ipywidgets.Dropdown, 1.3, 15, 15),
        (False, True, ipywidgets.Checkbox, True, False, False),
        (None, (1e-6, 1e-2), ipywidgets.FloatLogSlider, 1e-4, 1e-6, 1e-6),
        (100, (10, 10**6), ipywidgets.FloatLogSlider, 100, 316.2, 316),
        (None, ipywidgets.RadioButtons(options="ab"), ipywidgets.RadioButtons, "a", "b", "b"),
    ],
)
def test_what_people_know_from_interact(default, given, kind, first, move, then):
    explorer, heard = listen(default, given)
    control = explorer.sliders["x"]
    assert isinstance(control, kind) and control.description == "x"
    control.value = move
    explorer.reset()
    assert heard == pytest.approx([first, then, first]) and type(heard[0]) is type(first)
    assert repr(explorer).startswith("Sliders at x = ")


@pytest.mark.parametrize(("given", "value"), [(0.3, 0.3), (ipywidgets.fixed((1, 2)), (1, 2))])
def test_a_fixed_value(given, value):
    explorer, heard = listen(0.1, given)
    assert heard == [value] and not explorer.sliders


def test_a_checkbox_for_the_log_axis():
    explorer = explore(lambda log: annotate(pd.Series([1, 1000]), log=log), log=False)
    explorer.sliders["log"].value = True
    assert explorer.picture.axes.get_ylim() == (0.5, 2000)


def test_a_stretched_picture_equals_one_drawn_afresh():
    explorer = explore(line, height=(0.0, 1e7), days=(1, 100))
    explorer.sliders["height"].value = 5e6
    picture = explorer.picture
    stretched = np.array(picture.canvas.buffer_rgba())
    for artist in picture.axes.get_children():
        artist.set_animated(False)
    picture.canvas.draw()
    different = np.abs(stretched - np.asarray(picture.canvas.buffer_rgba(), int)).max(axis=2) > 60
    assert different.sum() < 30  # the order of drawing shows where lines cross


@pytest.mark.parametrize("name", ["W" * 22, "i" * 22])
def test_the_legend_fits_wide_letters_and_narrow_ones(name):
    table = pd.DataFrame({f"{name}{n}": [0, n] for n in range(3)})
    picture = explore(lambda x: table, x=(0, 1)).picture
    (legend,) = picture.figure.legends
    box = legend.get_window_extent()
    assert box.x1 <= 700 and box.y0 >= picture.axes.bbox.y1
    assert (box.height < 30) == name.islower()
