import math
import re

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from sirlib import simulate, simulate_sir


def decay(t, y):
    return -y


@pytest.mark.parametrize(("dt", "error"), [(0.1, -0.019201), (0.05, -0.009394), (0.025, -0.004647)])
def test_euler_errors(dt, error):
    assert simulate(decay, {"y": 1}, 1, dt)["y"].loc[1] - math.exp(-1) == approx(error, abs=5e-7)


def test_the_logistic_equation():
    euler, exact = (
        simulate(lambda t, y: y * (1 - y), {"y": 0.5}, 1, method=m) for m in ("euler", "accurate")
    )
    assert euler["y"].loc[[0.1, 0.2, 1]].tolist() == approx([0.525, 0.5499375, 0.733403], abs=5e-7)
    assert exact["y"].loc[1] == approx(1 / (1 + math.exp(-1)), rel=1e-9)


def test_the_last_step_is_shortened():
    table = simulate(decay, {"y": 1}, days=1, dt=0.3)
    assert table.index.tolist() == [0, 0.3, 0.6, 0.9, 1]
    assert table["y"].loc[1] == approx(0.7**3 * 0.9)
    assert simulate(decay, {"y": 1}, days=0.1, dt=5)["y"].tolist() == approx([1, 0.9])
    assert len(simulate(decay, {"y": 1}, days=2.1, dt=0.3)) == 8  # 2.1 / 0.3 is 7.000...01


@pytest.mark.parametrize(("beta", "gamma", "dt"), [(0.002, 1, 2), (0.2, 1, 0.1), (0, 30, 0.5)])
def test_a_step_too_large_is_reported_with_one_that_works(beta, gamma, dt):
    with pytest.raises(ValueError, match="below zero") as problem:
        simulate_sir(beta, gamma, 1000, 1, 50, dt)
    advised = float(re.search(r"Use dt = (\S+)", str(problem.value))[1])
    assert simulate_sir(beta, gamma, 1000, 1, 50, advised).min().min() >= 0


def test_the_search_for_a_step_waits_until_the_message_is_read():
    times = []
    with pytest.raises(ValueError) as problem:
        simulate(lambda t, y: times.append(t) or -30 * y, {"y": 1}, days=50, dt=0.5)
    assert set(times) == {0}  # the first step fails, so a fit that passes over it loses no time
    assert "Use dt = 0.02 " in str(problem.value)  # the largest round step below 1/30


def test_a_blow_up_on_purpose():
    assert simulate(decay, {"y": 1}, 9, 3, allow_negative=True)["y"].tolist() == [1, -2, 4, -8]


def test_a_sudden_flow_into_an_empty_group():
    table = simulate(lambda t, V: 5.0 * (t >= 10), {"V": 0}, 20, method="accurate")
    assert table["V"].loc[20] == approx(50)


@pytest.mark.parametrize(
    ("rates", "method", "error", "words"),
    [
        (lambda t, y: -1, "euler", ValueError, "Check the signs"),
        (lambda t, y: -1, "accurate", ValueError, "Check the signs"),
        (lambda t, y: y * y, "euler", ValueError, "y became inf"),
        (lambda t, y: y * y, "accurate", ValueError, "could not follow"),
        (lambda t, y: None, "euler", ValueError, "End it with `return`"),
        (lambda t, y: [1, 2], "euler", ValueError, "one rate for each group"),
        (lambda y: -y, "euler", TypeError, r"rates\(t, y\)"),
        (0.5, "euler", TypeError, "without brackets"),
    ],
)
def test_a_faulty_model(rates, method, error, words):
    with pytest.raises(error, match=words):
        simulate(rates, {"y": 1}, 5, method=method)


@pytest.mark.parametrize(
    ("start", "words"), [({"I": 1, "S": 9}, "same order"), ({"S": 9}, "needs a starting value")]
)
def test_groups_that_do_not_match_the_function(start, words):
    with pytest.raises((TypeError, ValueError), match=words):
        simulate(lambda t, S, I: (-S * I, S * I), start, 1)


def test_small_letters_stand_for_their_groups():
    with pytest.raises(ValueError, match="same order"):
        simulate(lambda t, s, i: (-s * i, s * i), {"I": 1, "S": 9}, 1)
    for start in ({"T": 9, "V": 1}, {"cells": 9, "virus": 1}, {"T": 9, "v": 1}):
        assert simulate(lambda t, T, V: (-1, 1), start, 1, 1).loc[1].tolist() == [8, 2]


@pytest.mark.parametrize(
    ("rates", "start"),
    [
        (lambda y, t: -y, {"y": 1}),
        (lambda y, t: y, {"S": 9, "I": 1}),
        (lambda y, t: y, {"S": 9, "I": 1, "R": 0}),
        (lambda S, I, time: (-S * I, S * I), {"S": 9, "I": 1}),
    ],
)
def test_scipys_order_of_arguments(rates, start):
    with pytest.raises((TypeError, ValueError), match="The time comes first"):
        simulate(rates, start, 1)


def test_the_textbooks_beta():
    with pytest.raises(ValueError, match="R0 would be 2997.*0.3 / 1000") as problem:
        simulate_sir(0.3, 0.1, 999, 1, 160)
    assert "dt" not in str(problem.value)
    with pytest.warns(UserWarning, match="R0 would be 2997"):
        simulate_sir(0.3, 0.1, 999, 1, 1, method="accurate")
    with pytest.raises(ValueError, match="divided by the population"):
        simulate(lambda t, S, I: (-0.3 * S * I, 0.3 * S * I), {"S": 999, "I": 1}, 5)


@pytest.mark.parametrize("steady", [True, False])
def test_a_wave_after_I_has_all_but_vanished(steady):
    beta, gamma, mu = 0.005, 0.1, 1 / 25000

    def rates(t, S, I, R):
        return mu * (100 - S) - beta * S * I, (beta * S - gamma - mu) * I, gamma * I - mu * R

    def in_logs(t, y):  # ln I never comes near the limits of floats
        S, I = y[0], math.exp(min(y[1], 5))
        return mu * (100 - S) - beta * S * I, beta * S - gamma - mu

    table = simulate(rates, {"S": 99, "I": 1, "R": 0}, 15000, 1, "accurate", steady_rules=steady)
    exact = solve_ivp(in_logs, (0, 15000), [99, 0], t_eval=table.index, rtol=1e-10, max_step=20)
    assert table["I"].min() < 1e-100 and table["I"].loc[5000:].max() > 1
    assert np.log(table["I"].to_numpy()) == approx(exact.y[1], abs=0.01)


@pytest.mark.parametrize("starts", [0, 0.31, 0.777])
@pytest.mark.parametrize(("lasts", "dt"), [(1 / 24, 0.01), (1 / 24, 1 / 24), (0.1, 0.1)])
def test_the_accurate_solver_sees_a_drip_that_lasts_as_long_as_dt(starts, lasts, dt):
    def drip(t, given):
        return 100 / lasts if starts < t % 1 < starts + lasts else 0

    given = simulate(drip, {"given": 0}, days=10, dt=dt, method="accurate")["given"]
    assert given.loc[10] == pytest.approx(10 * 100, rel=1e-6)


def switching(t, S, I):
    infections = (0.1 if I > 50 else 0.5) * S * I / 1000
    return -infections, infections - 0.2 * I


@pytest.mark.parametrize(
    ("rates", "start", "dt", "method", "advised"),
    [
        (switching, {"S": 999, "I": 1}, 0.1, "accurate", {"euler"}),
        (switching, {"S": 999, "I": 1}, 20, "accurate", {"euler"}),
        (switching, {"S": 999, "I": 1}, 20, "euler", {"euler"}),
        (lambda t, y: -30 * y, {"y": 1}, 1, "euler", {"euler", "accurate"}),
        (lambda t, y: -1e9 * y, {"y": 1}, 1, "euler", {"accurate"}),
        (lambda t, y: y * y, {"y": 1}, 0.1, "accurate", set()),
        (lambda t, y: y * y, {"y": 1}, 0.1, "euler", set()),
        (lambda t, y: -10, {"y": 1}, 0.1, "euler", set()),
    ],
)
def test_only_a_step_or_method_that_works_is_advised(rates, start, dt, method, advised):
    with pytest.raises(ValueError) as error:
        simulate(rates, start, 100, dt, method)
    named = re.search(r"(?:Use|with) dt = (\d+(?:\.\d+)?)", str(error.value))
    steps = {"euler": float(named[1])} if named else {}
    steps |= {"accurate": dt} if 'method="accurate"' in str(error.value) else {}
    assert steps.keys() == advised and "smaller dt" not in str(error.value)
    for other, step in steps.items():
        assert simulate(rates, start, 100, step, other).index[-1] == 100
