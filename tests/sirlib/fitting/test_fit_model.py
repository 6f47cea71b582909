"""`fit_model` on models whose answers are known from their formulas."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from sirlib import fit_model, simulate_sir
from sirlib.fitting import unknowns

DAYS = np.arange(21)


def decay(k=0.3, start=100.0):
    return pd.Series(start * np.exp(-k * DAYS), name="level")


LEVELS = decay(0.23, 80)
SPANS = {"k": (0, 1), "start": (10, 200)}


def outbreak(beta, gamma):
    return simulate_sir(beta, gamma, 1000, 1, days=80, dt=0.5)


def test_a_straight_line_gets_the_textbook_answer():
    y = pd.Series(3 + 0.5 * DAYS + np.where(np.abs(DAYS - 10) < 6, (-1.0) ** DAYS, 0))
    fit = fit_model(lambda a, b: pd.Series(a + b * DAYS), y, a=(-10, 10), b=(-2, 2))
    line = stats.linregress(DAYS, y)
    margin = stats.t.ppf(0.975, 19) * line.stderr
    assert fit.best == pytest.approx({"a": line.intercept, "b": line.slope}, rel=1e-4)
    assert fit.ranges["b"] == pytest.approx((line.slope - margin, line.slope + margin), rel=1e-3)
    assert fit.method == "least squares" and not fit.notes
    assert "least squares" in repr(fit) and "counting error only" in repr(fit)


def test_even_counts_get_the_poisson_range_and_band():
    counts = pd.Series([400] * 21)
    fit = fit_model(lambda mean: pd.Series(mean + 0 * DAYS), counts, mean=(1, 1000))
    margin = stats.t.ppf(0.975, 20) * math.sqrt(400 / 21)
    assert fit.ranges["mean"] == pytest.approx((400 - margin, 400 + margin), abs=0.3)
    assert fit.band.loc[5].tolist() == pytest.approx([360, 400, 441], abs=2)
    assert list(fit.band) == ["low", "best", "high"] and fit.method == "negative binomial"


def test_ranges_hold_the_truth_for_counts_that_scatter_more_than_poisson():
    held = []
    for seed in range(20):
        counts = pd.Series(np.random.default_rng(seed).negative_binomial(5, 5 / (5 + decay(0.1))))
        low, high = fit_model(decay, counts, k=(0, 1)).ranges["k"]
        held.append(low < 0.1 < high < low + 0.05)
    assert sum(held) >= 17


def test_before_the_peak_the_band_is_wide_and_holds_what_came():
    truth = outbreak(0.0004, 0.2)["I"]
    early = truth.loc[1:18:2].map(np.random.default_rng(0).poisson)
    fit = fit_model(outbreak, early, beta=(1e-6, 1e-2), gamma=(0.02, 1))
    assert fit.band.index.equals(truth.index)
    assert truth.between(fit.band["low"], fit.band["high"]).all()
    assert fit.band["high"].loc[34] > 3 * fit.band["low"].loc[34]
    assert any("gamma" in note for note in fit.notes)


def test_several_columns_with_gaps_are_fitted_together():
    observed = outbreak(0.0004, 0.2).loc[5:60:10, ["I", "S"]][::-1].copy()
    observed.iloc[2, 0] = observed.iloc[4] = None
    fit = fit_model(outbreak, observed, beta=(0, 0.002), gamma=(0, 1))
    assert fit.best == pytest.approx({"beta": 0.0004, "gamma": 0.2}, rel=1e-4)
    assert fit.fitted.index.equals(observed.index) and fit.residuals.isna().equals(observed.isna())
    assert fit.band["S"]["best"].loc[0] == 1000


def test_a_fixed_value_is_passed_on_and_the_result_is_repeatable():
    first, second = (fit_model(decay, LEVELS, k=(0.1, 0.9, 0.1), start=80) for _ in range(2))
    assert first.best == second.best == pytest.approx({"k": 0.23, "start": 80})
    assert first.ranges == second.ranges and "start" not in repr(first)


@pytest.mark.parametrize("times", [DAYS / 2, pd.date_range("2020-02-20", periods=21)])
def test_times_may_be_a_column_or_dates(times):
    def model(k, start):
        return pd.DataFrame({"time": times, "level": decay(k, start), "other": 1})

    observed = pd.DataFrame({"time": times, "level": LEVELS}).iloc[3::2]
    fit = fit_model(model, observed, **SPANS)
    assert fit.best == pytest.approx({"k": 0.23, "start": 80})
    assert list(fit.band.index) == list(times)


@pytest.mark.parametrize(
    "delayed", [lambda day: day <= DAYS, lambda day: ~np.isin(DAYS, range(day))]
)
def test_an_argument_that_acts_in_whole_steps_is_found(delayed):
    def model(day, k):
        return pd.Series(100 * np.exp(-k * delayed(day).cumsum()))

    fit = fit_model(model, model(7, 0.23), day=(0, 18), k=(0, 1))
    assert fit.best == {"day": 7, "k": pytest.approx(0.23, rel=1e-3)}
    assert isinstance(fit.best["day"], int)


def test_values_at_which_the_model_fails_are_passed_over():
    def touchy(k, start):
        return decay(k + 0 * math.sqrt(0.3 - k), start)

    assert fit_model(touchy, LEVELS, **SPANS).best["k"] == pytest.approx(0.23)


def test_a_range_in_which_nearly_every_value_fails():
    observed = outbreak(0.0004, 0.2)["I"].loc[5:60:10]
    fit = fit_model(outbreak, observed, beta=(0, 1), gamma=0.2)
    assert fit.best["beta"] == pytest.approx(0.0004, rel=1e-3)


@pytest.mark.parametrize(
    "model, ranges, note",
    [
        (decay, {"k": (0.3, 1), "start": (10, 200)}, "best k is at the edge"),
        (lambda a, b: decay(a * b, 80), {"a": (0.1, 2), "b": (0.1, 2)}, "do not settle a"),
        (lambda k, idle: decay(k, 80), {"k": (0, 1), "idle": (1, 2)}, "do not settle idle"),
        (lambda a: pd.Series(a * (20 - DAYS)), {"a": (0, 9)}, "long stretches"),
    ],
)
def test_a_doubt_is_said_plainly(model, ranges, note, capsys):
    assert note in " ".join(fit_model(model, LEVELS, **ranges).notes)
    assert note in capsys.readouterr().out


SLOW = outbreak(0.0004, 0.2).iloc[::8]
TOTALS = (
    outbreak(0.0004, 0.2)["R"][::2].diff().dropna().map(np.random.RandomState(0).poisson).cumsum()
)


@pytest.mark.parametrize(
    "model, observed, note",
    [
        (lambda beta, gamma: outbreak(beta, gamma).reset_index(drop=True), SLOW["I"], "shorter"),
        (outbreak, SLOW["I"].reset_index(drop=True), "no days of its own"),
        (outbreak, TOTALS.rename("R"), "running totals"),
        (outbreak, SLOW["I"].round(), ""),
        (lambda beta, gamma: outbreak(beta, gamma)[::2].reset_index(drop=True), SLOW["I"], ""),
    ],
)
def test_row_numbers_and_running_totals_are_pointed_out(model, observed, note):
    notes = fit_model(model, observed, beta=(0.0001, 0.003), gamma=(0.05, 1)).notes
    assert any(note in said for said in notes) if note else not notes


def test_a_long_fit_shows_progress(monkeypatch, capsys):
    monkeypatch.setattr(unknowns, "PATIENCE", -1)
    fit_model(decay, LEVELS, k=(0, 1), start=80)
    assert "runs of the model" in capsys.readouterr().out


@pytest.mark.parametrize(
    "model, observed, ranges, message",
    [
        (decay(), LEVELS, SPANS, "without brackets"),
        (decay, LEVELS, {}, "a range"),
        (decay, LEVELS, {"kk": (0, 1)}, "no argument 'kk'. It has: k, start"),
        (lambda k, start: decay(k, start), LEVELS, {"k": (0, 1)}, "start has no value"),
        (decay, LEVELS, {"k": (1, 0)}, "low end first"),
        (decay, LEVELS, {"k": [0.1, 0.2, 0.5]}, "each of them in turn"),
        (decay, LEVELS[:3], SPANS, "too few counts to fit: 3"),
        (decay, LEVELS.tolist(), SPANS, "needs its day"),
        (decay, LEVELS.set_axis(DAYS + 5), SPANS, "run for longer"),
        (decay, LEVELS.set_axis(pd.date_range("2020-03-01", periods=21)), SPANS, "2020-03-01"),
        (lambda k: {"I": DAYS, "R": DAYS}, LEVELS, {"k": (0, 1)}, "that group's name"),
        (lambda k: None, LEVELS, {"k": (0, 1)}, "return"),
        (lambda k: decay(k) + np.random.default_rng().random(), LEVELS, {"k": (0, 1)}, "chance"),
    ],
)
def test_bad_input_gets_a_clear_message(model, observed, ranges, message):
    with pytest.raises((TypeError, ValueError), match=message):
        fit_model(model, observed, **ranges)
