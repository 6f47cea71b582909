"""The note on misses that are not independent. The benchmark measures its rates in full."""

import numpy as np
import pandas as pd
import pytest

from sirlib import fit_model, load_data, simulate_sir

DAYS = np.arange(40)


def growth(first=20.0, rate=0.06):
    return pd.Series(first * np.exp(rate * DAYS))


def noted(fit):
    return any("long stretches" in note for note in fit.notes)


@pytest.mark.parametrize(
    ("reported", "fewest", "most"),
    [
        (lambda x: x, 0, 1),
        (lambda x: x.cumsum(), 9, 10),
        (lambda x: x.rolling(7).mean(), 9, 10),
        (lambda x: x.rolling(7).sum(), 9, 10),
    ],
)
def test_shared_errors_are_noted_and_honest_counts_are_not(reported, fewest, most):
    def model(first, rate):
        return reported(growth(first, rate))

    draws = np.random.RandomState(4).negative_binomial(10, 10 / (10 + growth()), (10, 40))
    fits = [fit_model(model, reported(pd.Series(x)), first=(1, 99), rate=(0, 0.3)) for x in draws]
    assert fewest <= sum(map(noted, fits)) <= most


def test_a_school_too_small_for_its_counts_is_noted():
    def school(beta, gamma):
        return simulate_sir(beta, gamma, 299, 1, days=14)["I"]

    in_bed = load_data("boarding_school")["in_bed"]
    fit = fit_model(school, in_bed, beta=(0.001, 0.02), gamma=(0.05, 2))
    assert noted(fit) and "a value that you fixed is wrong" in " ".join(fit.notes)


def test_a_long_record_of_two_columns_is_judged_too():
    times = np.linspace(0, 1, 3000)
    noise = np.random.RandomState(0).normal(size=(3000, 2)) * [0.1, 3]

    def lines(a, bend=0):
        return pd.DataFrame({"x": a + times + bend * times**2, "y": 9 * a + times}, times)

    assert not noted(fit_model(lines, lines(2) + noise, a=(0, 9)))
    assert noted(fit_model(lines, lines(2, bend=1) + noise, a=(0, 9)))
