"""Lesson 14's own model against known values and closed forms."""

import re

import nbformat
import numpy as np
import pytest
from pytest import approx
from scipy.integrate import odeint
from scipy.optimize import least_squares

from sirlib import load_data, repeated_doses, simulate
from tests.course.definitions import definitions
from tests.support import ROOT


@pytest.fixture
def lesson():
    return definitions("14_inside_the_host")


def untreated(lesson, days=8):
    start = {"T": lesson.T0, "I": 0, "V": lesson.V0}
    return simulate(lesson.host_rates, start, days, dt=0.01, method="accurate")


def test_patient_4(lesson):
    log_V = np.log10(untreated(lesson)["V"])
    assert (log_V.max(), log_V.idxmax()) == approx((6.255, 2.41), abs=5e-4)
    daily = [2.84, 5.86, 5.95, 4.99, 3.90, 2.76, 1.59]
    assert list(log_V.loc[range(1, 8)]) == approx(daily, abs=5e-3)


def test_the_final_size_gives_back_R0(lesson):
    left = untreated(lesson, days=30)["T"].iloc[-1] / lesson.T0
    assert -np.log(left) / (1 - left) == approx(12.19, abs=5e-3)


def test_the_refit_is_what_least_squares_reaches_from_the_published_values(lesson):
    titres = load_data("patient_4")["log10_titre"].dropna().to_numpy()

    def misses(logs):
        beta, delta, p, c, V0 = np.exp(logs)

        def rates(groups, t):
            T, I, V = groups
            return -beta * T * V, beta * T * V - delta * I, p * I - c * V

        return np.log10(odeint(rates, [4e8, 0, V0], range(7), rtol=1e-10)[1:, 2]) - titres

    cells = nbformat.read(ROOT / "notebooks" / "14_inside_the_host.ipynb", 4).cells
    (typed,) = re.findall(r"try_values\((\d.*?)\)", "\n".join(cell.source for cell in cells))
    refit = [float(value) for value in typed.split(",")]
    published = [lesson.beta, lesson.delta, lesson.p, lesson.c, lesson.V0]
    best = least_squares(misses, np.log(published), diff_step=1e-5)
    beta, delta, p, c, _V0 = np.exp(best.x)
    assert sum(misses(np.log(refit)) ** 2) == approx(sum(best.fun**2), abs=1e-3)
    assert beta * p * 4e8 / (c * delta) == approx(4.5, abs=0.05)


@pytest.mark.parametrize("first_dose", [0, 1, 2.5])
def test_the_drug_follows_repeated_dosing(lesson, first_dose):
    times = np.arange(0, 8, 1 / 16)
    wanted = repeated_doses(times - first_dose, dose=30, k=3 * np.log(2), interval=0.5)
    assert [lesson.drug_level(t, 30, first_dose) for t in times] == approx(wanted)


def test_no_dose_changes_nothing(lesson):
    assert lesson.treat(0, 1).to_numpy() == approx(untreated(lesson).to_numpy())


def test_after_an_enormous_dose_the_virus_is_only_cleared(lesson):
    V = lesson.treat(1e12, 1)["V"]
    assert V.loc[3] / V.loc[1] == approx(np.exp(-2 * 3.1), rel=1e-6)


def test_an_early_start_beats_a_large_dose(lesson):
    assert lesson.percent_lost(lesson.treat(30, 1)) < 1
    assert lesson.percent_lost(lesson.treat(90, 2)) > 90
