"""Fits against published values, and against outbreaks that the tests solve for themselves."""

import random
import re
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import optimize
from scipy.integrate import solve_ivp

from sirlib import fit_new_cases, fit_sir, load_data, r0_from_final_size, simulate_sir

IN_BED = load_data("boarding_school")["in_bed"]
SEASON = load_data("japan_influenza")["per_clinic"]


def outbreak(N, R0, gamma, I0=1):
    """S and I at any times, the time of the peak, and the time when I is back to 3% of it."""

    def rates(t, logs):
        S, I = np.exp(logs)
        return [-R0 * gamma * I / (N - I0), R0 * gamma * S / (N - I0) - gamma]

    end = (np.log(N) + 20) / gamma / min(abs(R0 - 1), 1)
    start = np.log([N - I0, I0])
    logs = solve_ivp(rates, (0, end), start, "LSODA", rtol=1e-11, atol=1e-11, dense_output=True).sol

    def at(times):
        return pd.DataFrame(np.exp(logs(times)).T, times, ["S", "I"])

    I = at(np.linspace(0, end, 5000))["I"]
    return at, I.idxmax(), I.index[I.max() * 0.03 < I][-1]


def noisy(counts, size, seed):
    draw = random.Random(seed)
    return counts * [1 + size * 3**0.5 * (2 * draw.random() - 1) for _ in counts]


def new_cases(at, days, period):
    return (at(days)["S"] - at(days + period)["S"].to_numpy()).clip(lower=0)


def test_the_boarding_school():
    fit = fit_sir(IN_BED, N=763)
    assert fit.beta * 763 == pytest.approx(1.6692, abs=5e-5)
    assert fit.gamma == pytest.approx(0.44345, abs=5e-6)
    assert round(fit.R0, 2) == 3.76
    assert fit.sum_of_squares == pytest.approx(4121.9, abs=0.05)
    table = simulate_sir(fit.beta, fit.gamma, 762, 1, 100, dt=1, method="accurate")
    assert fit.fitted.tolist() == pytest.approx(table["I"].loc[1:14].tolist(), abs=0.01)
    assert (fit.fitted + fit.residuals).tolist() == pytest.approx(IN_BED.tolist())
    assert round(table["R"].loc[100]) == 744
    assert round(r0_from_final_size(512 / 763), 2) == 1.66
    assert "R0 = 3.76 (" in repr(fit) and "np." not in repr((fit.beta, fit.gamma, fit.R0_range))


def test_eyam_agrees_with_its_final_size():
    fit = fit_sir(load_data("eyam"), N=261, I0=7)
    assert fit.R0_range[0] < 1.596 < fit.R0_range[1] < 1.7
    assert list(fit.fitted) == ["S", "I"]


@pytest.mark.parametrize(
    "R0, gamma", [(1.05, 0.5), (1.3, 0.01), (2, 3), (5, 0.2), (15, 0.07), (15, 2)]
)
@pytest.mark.parametrize("N", [100, 30_000, 100_000_000])  # fits with one N share their curves
def test_exact_counts_give_back_their_rates(N, R0, gamma):
    at, _, end = outbreak(N, R0, gamma)
    fit = fit_sir(at(np.linspace(0, end, 25))["I"], N)
    wanted = R0 * gamma / (N - 1), gamma, R0
    assert (fit.beta, fit.gamma, fit.R0) == pytest.approx(wanted, rel=1e-3)


def test_noisy_whole_counts_on_uneven_days_are_mostly_within_the_range():
    covered = 0
    for seed in range(20):
        draw = random.Random(seed)
        N, R0 = 10 ** (3 + 1.25 * (seed // 4)), 1 + 10 ** draw.uniform(-0.5, 1)
        at, _, end = outbreak(N, R0, 10 ** draw.uniform(-1.5, 0))
        days = np.array([end * (n + draw.random()) / 40 for n in range(40)])
        fit = fit_sir(noisy(at(days)["I"], 0.1, seed).round(), N)
        assert abs(fit.R0 / R0 - 1) < 0.2
        assert fit.R0_range[1] < 1.6 * fit.R0_range[0]
        covered += fit.R0_range[0] < R0 < fit.R0_range[1]
    assert covered >= 16


def test_a_short_outbreak_in_a_long_record():
    I = outbreak(5000, 4, 0.5)[0](np.arange(1, 50))["I"].round()
    assert abs(fit_sir(I.reindex(range(1, 1000), fill_value=0), 5000).R0 - 4) < 0.01


def test_an_outbreak_that_only_shrinks():
    I = outbreak(1000, 0.7, 0.2, I0=200)[0](np.arange(30))["I"]
    assert abs(fit_sir(I, 1000, I0=200).R0 - 0.7) < 0.001


@pytest.mark.parametrize("kind", ["float64", "Float64", "object"])
def test_missing_days_are_left_out_and_order_does_not_matter(kind):
    I = outbreak(1000, 3, 0.25, I0=4)[0](np.arange(40))["I"].astype(kind)
    I.loc[[3, 11, 12, 39]] = None
    fit = fit_sir(I.drop([5, 6, 20])[::-1], 1000, I0=4)
    assert (fit.R0, fit.gamma) == pytest.approx((3, 0.25), rel=1e-4)
    assert len(fit.residuals) == 33


DATES = pd.date_range("1978-01-22", periods=14)


@pytest.mark.parametrize(
    "index, start",
    [
        (DATES, "1978-01-21"),
        (DATES.tz_localize("Asia/Tokyo"), "1978-01-21"),
        (DATES.date, pd.Timestamp(1978, 1, 21)),
        (DATES.to_period(), "1978/1/21"),
        (DATES - pd.Timestamp(1978, 1, 21), None),
        (range(22, 36), 21),
    ],
)
def test_other_ways_to_give_the_days(index, start):
    assert abs(fit_sir(IN_BED.set_axis(index), 763, start=start).gamma - 0.44345) < 1e-5


@pytest.mark.parametrize("noise", [0, 0.1, 0.3])
@pytest.mark.parametrize("N, R0", [(100, 3), (1e4, 1.2), (1e6, 2), (1e8, 15)])
def test_counts_that_stop_before_the_peak_are_refused(N, R0, noise):
    at, peak, _ = outbreak(N, R0, 0.2)
    for seed, share in enumerate([0.3, 0.5, 0.7, 0.8, 0.9]):
        days = np.linspace(0, share * peak, 21)[1:]
        with pytest.raises(ValueError, match="rise"):
            fit_sir(noisy(at(days)["I"], noise, seed), N)
        with pytest.raises(ValueError, match="rise"):
            fit_new_cases(noisy(new_cases(at, 0.8 * days, 0.8 * days[0]), noise, seed), 5, days[0])


def daily(*counts):
    return pd.Series(counts, range(1, len(counts) + 1))


WAVE = [1, 5, 30, 90, 140, 90, 30, 5, 1, 0, 0]


@pytest.mark.parametrize(
    "observed, message",
    [
        (IN_BED[:4], "too few counts to fit: 4"),
        (IN_BED[:0], "too few counts to fit: 0"),
        (IN_BED * np.nan, "too few"),
        (IN_BED * 0, "zero"),
        (IN_BED - 10, "cannot be negative"),
        (IN_BED.replace(298, np.inf), "not an ordinary number"),
        (IN_BED.astype(str), "plain numbers"),
        (IN_BED.tolist(), r"pd.Series\(counts, index=days\)"),
        (IN_BED.set_axis(DATES.strftime("%d %b")), "to_datetime"),
        (IN_BED.rename({3: np.nan}), "no day"),
        (IN_BED.rename({3: 2}), "more than one row for 2"),
        (load_data("boarding_school"), "Choose the one"),
        (IN_BED.cumsum() / 3, "running totals"),
        (daily(*[50] * 10), "not clearly fallen"),
        (daily(*WAVE, *WAVE, *WAVE), "misses these counts badly"),
    ],
)
def test_bad_counts_get_a_clear_message(observed, message):
    for fit in (partial(fit_sir, N=763), partial(fit_new_cases, infectious_days=3, period=1)):
        with pytest.raises((ValueError, TypeError), match=message):
            fit(observed)


@pytest.mark.parametrize(
    "arguments, message",
    [
        ({"N": 200}, "reaches 298, which is more than N = 200"),
        ({"observed": IN_BED / 763}, "Use N = 1"),
        ({"N": 0}, "N is 0"),
        ({"N": "763"}, "text"),
        ({"I0": 0}, "I0 is 0"),
        ({"I0": 763}, "nobody is susceptible"),
        ({"start": 3}, "before the outbreak starts"),
        ({"observed": IN_BED.set_axis(DATES)}, 'start="1978-01-22"'),
        ({"observed": IN_BED.set_axis(DATES), "start": "soon"}, "Write a date"),
        ({"observed": IN_BED[4:].reset_index(drop=True)}, "225 infectious on day 0"),
        ({"observed": daily(0, 0, 0, 0, 700, 0, 0, 0)}, "converge|misses"),
        ({"observed": daily(500, 410, 240, 200, 110, 95)}, "settle|converge"),
    ],
)
def test_bad_settings_get_a_clear_message(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        fit_sir(**{"observed": IN_BED, "N": 763} | arguments)


def test_a_search_that_is_cut_short_gives_no_number(monkeypatch):
    search = optimize.least_squares
    monkeypatch.setattr(
        optimize, "least_squares", lambda *a, **k: search(*a, **k | {"max_nfev": 1})
    )
    with pytest.raises(ValueError, match="did not converge"):
        fit_sir(IN_BED, 763)


@pytest.mark.parametrize(
    "R0, T, period, share", [(1.1, 2, 7, 1e-6), (1.4, 3, 7, 0.2), (3, 8, 7, 1e-6), (15, 10, 1, 0.2)]
)
def test_new_cases_give_back_R0_and_the_scale(R0, T, period, share):
    at, peak, end = outbreak(1e7, R0, 1 / T)
    reports = share * new_cases(at, np.arange(peak // 2, end, period), period)
    fit = fit_new_cases(reports.drop(reports.index[2]), T, period)
    assert (fit.R0, fit.scale) == pytest.approx((R0, share * 1e7), rel=1e-3)
    assert abs(fit_new_cases(noisy(reports, 0.1, 0), T, period).R0 / R0 - 1) < 0.15


def test_weeks_may_be_dates_week_numbers_or_day_numbers():
    R0 = fit_new_cases(SEASON, 3).R0
    for index in (range(44, 67), range(0, 161, 7)):
        assert abs(fit_new_cases(SEASON.set_axis(index), 3, period=7).R0 - R0) < 1e-6
    with pytest.raises(ValueError, match="period=7"):
        fit_new_cases(SEASON.reset_index(drop=True), 3)


def test_a_season_shows_the_growth_rate_but_not_R0():
    short, long = fit_new_cases(SEASON, 2), fit_new_cases(SEASON, 5)
    assert pytest.approx((long.R0 - 1) / 5, rel=0.1) == (short.R0 - 1) / 2
    assert (short.fitted - long.fitted).abs().max() < 0.03 * SEASON.max()
    assert "assumed" in repr(short)


def test_new_cases_that_start_at_the_peak_are_refused():
    with pytest.raises(ValueError, match="start well before the peak"):
        fit_new_cases(SEASON["2019-01-21":], 3)


@pytest.mark.parametrize("noise", [0, 0.1])
@pytest.mark.parametrize("share", [0.05, 0.2, 1])
def test_a_background_of_other_illness_is_allowed_for(share, noise):
    at, peak, _ = outbreak(1e7, 1.3, 1 / 3)
    wave = new_cases(at, np.arange(peak - 91, peak + 98, 7), 7)
    fit = fit_new_cases(noisy(wave + share * wave.max(), noise, 1), 3, period=7)
    assert abs(fit.R0 - 1.3) < 0.001 + noise / 2
    assert fit.R0_range[0] - 0.001 < 1.3 < fit.R0_range[1] + 0.001
    assert fit.background == pytest.approx(share * wave.max(), rel=0.01 + 2 * noise)


def test_a_background_is_found_in_a_wave_that_is_only_part_way_down():
    at, peak, _ = outbreak(1e7, 1.3, 1 / 3)
    wave = new_cases(at, np.arange(peak - 91, peak + 15, 7), 7)
    assert abs(fit_new_cases(wave + 0.2 * wave.max(), 3, period=7).R0 - 1.3) < 0.001


def test_a_season_that_starts_from_nothing_has_no_background_unless_asked():
    assert fit_new_cases(SEASON, 3).background == 0
    assert fit_new_cases(SEASON, 3, background=True).background > 0
    assert fit_new_cases(SEASON + 10, 3, background=False).background == 0


def test_new_cases_given_to_fit_sir_get_a_note(capsys):
    at = outbreak(1001, 2, 0.2)[0]
    days = np.arange(1, 81)
    fit_sir(new_cases(at, days - 1, 1).set_axis(days).round(), 1001)
    assert re.search(r"new cases, and then R0 is about (1\.99|2\.0)", capsys.readouterr().out)
    fit_sir(at(days)["I"].round(), 1001)
    fit_sir(outbreak(1001, 3, 2)[0](np.arange(1, 25) / 4)["I"], 1001)
    assert not capsys.readouterr().out
