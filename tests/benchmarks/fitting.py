"""How often the 95% ranges hold the truth: python -m tests.benchmarks.fitting [TRIALS]"""

import contextlib
import io
import sys
import time
from statistics import median

import numpy as np
import pandas as pd
from scipy.integrate import odeint

from sirlib import fit_model, fit_sir
from sirlib.fitting.fit_notes import STREAKS

PEOPLE = {"school": 763, "slow": 1001}


def infectious(rates, start, days):
    """The last group, day by day. A looser tolerance than `simulate`'s makes the trials quicker."""
    return pd.Series(
        odeint(lambda y, t: rates(*y.tolist()), start, range(days + 1), rtol=1e-7)[:, -1]
    )


def sir(beta, gamma):
    return lambda S, I: (-beta * S * I, beta * S * I - gamma * I)


def school(beta=1.67 / 763, gamma=0.44):
    return infectious(sir(beta, gamma), [762, 1], days=14)


def slow(beta=0.0004, gamma=0.2):
    return infectious(sir(beta, gamma), [1000, 1], days=80)


def seir(beta=0.0008, sigma=0.3, gamma=0.25):
    """In Euler steps of a quarter of a day, as a student would write it."""
    S, E, I, counts = 1000, 0, 2, []
    for _ in range(4 * 80 + 1):
        counts.append(I)
        infected, ready, recovered = beta * S * I / 4, sigma * E / 4, gamma * I / 4
        S, E, I = S - infected, E + infected - ready, I + ready - recovered
    return pd.Series(counts[::4])


# Each model's defaults are the truth. Then come the ranges searched, and the days counted.
MODELS = {
    school: ({"beta": (0.0005, 0.006), "gamma": (0.05, 1.5)}, range(1, 15)),
    slow: ({"beta": (0.0001, 0.002), "gamma": (0.02, 1)}, range(2, 81, 2)),
    seir: ({"beta": (0.0002, 0.004), "sigma": (0.05, 2), "gamma": (0.05, 1)}, range(2, 81, 2)),
}


def poisson(model, random):
    return model().map(random.poisson)


def negative_binomial(model, random, k=10):
    return model().map(lambda mean: random.negative_binomial(k, k / (k + mean)))


def gillespie(model, random):
    """The exact number infectious in an SIR outbreak of random events that reaches 1 in 5."""
    (beta, gamma), N = model.__defaults__, PEOPLE[model.__name__]
    while True:
        S, I, times, counts = N - 1, 1, [0], [1]
        while I:
            times.append(times[-1] + random.exponential(1 / (beta * S * I + gamma * I)))
            S, I = (S - 1, I + 1) if random.random() < beta * S / (beta * S + gamma) else (S, I - 1)
            counts.append(I)
        if S < 0.8 * N:
            return pd.Series(counts, times).reindex(model().index, method="ffill")


def noted(fit):
    return any(note.startswith(STREAKS) for note in fit.notes)


def trial(model, counts, days, random):
    """Whether each range holds the truth, and how much of a second record the band holds."""
    ranges, all_days = MODELS[model]
    observed, again = counts(model, random).loc[list(days)], counts(model, random)
    started = time.process_time()
    fit = fit_model(model, observed, **ranges)
    found = {"seconds": time.process_time() - started, "noted": noted(fit)}
    for name, truth in zip(ranges, model.__defaults__, strict=True):
        found[name] = fit.ranges[name][0] <= truth <= fit.ranges[name][1]
    judged = [day for day in all_days if day > days[-1]] or list(days)
    found["band"] = again.between(fit.band["low"], fit.band["high"]).loc[judged].mean()
    if model is school and days == all_days:
        found["fit_sir R0"] = False
        with contextlib.suppress(ValueError):  # a refusal counts as a miss
            low, high = fit_sir(observed, 763).R0_range
            found["fit_sir R0"] = low <= 762 * model.__defaults__[0] / model.__defaults__[1] <= high
    return found


CASES = [(m, counts, MODELS[m][1]) for m in MODELS for counts in (poisson, negative_binomial)]
CASES += [(slow, negative_binomial, range(1, 26))]  # a forecast: the peak is on day 34
CASES += [(model, gillespie, MODELS[model][1]) for model in (school, slow)]


def growth(first=3.0, rate=0.2):
    """New cases on days 1 to 35."""
    return pd.Series(first * np.exp(rate * np.arange(35)), range(1, 36))


def growth_total(first, rate):
    return growth(first, rate).reindex(range(36), fill_value=0).cumsum()


def wave(beta=0.0004, gamma=0.2):
    """The running total of the slow outbreak."""
    rates = sir(beta, gamma)
    return 1000 - pd.Series(odeint(lambda y, t: rates(*y), [1000, 1], range(85), rtol=1e-7)[:, 0])


def small_school(beta, gamma):
    """A wrong curve: 400 boys, where there are 763."""
    return infectious(sir(beta, gamma), [399, 1], days=14)


def fast_days(random):
    return negative_binomial(growth, random).loc[:20]


def fast_totals(random):
    return fast_days(random).cumsum()


def slow_days(random):
    return negative_binomial(lambda: growth(20, 0.08), random).loc[:21]


def slow_means(random):
    return slow_days(random).rolling(7).mean().dropna()


def wave_days(random):
    return negative_binomial(lambda: wave().diff().dropna(), random)


def wave_totals(random):
    return wave_days(random).cumsum()


def uneven_totals(random):
    """Reported on about one day in three."""
    return wave_totals(random)[random.random(84) < 1 / 3]


def wave_weeks(random):
    return wave_days(random).rolling(7).sum().loc[7::7]


def wave_means(random):
    return wave_days(random).rolling(7).mean().dropna()


def wave_to_peak(random):
    return wave_days(random).loc[:35]


def school_days(random):
    return negative_binomial(school, random).loc[1:]


def school_poisson(random):
    return poisson(school, random).loc[1:]


def daily_wave(beta, gamma):
    return wave(beta, gamma).diff().dropna()


GROWTH, WAVE, SCHOOL = {"rate": (0, 0.5), "first": (0.1, 100)}, MODELS[slow][0], MODELS[school][0]
# The record, the model, its ranges, the true value of the first of them, and observed_is.
KINDS = [
    (fast_totals, growth_total, GROWTH, 0.2, None),
    (wave_totals, wave, WAVE, 0.0004, None),
    (slow_means, growth, GROWTH, 0.08, None),
    (wave_means, daily_wave, WAVE, 0.0004, None),
    (wave_to_peak, growth, GROWTH, 0.2, None),  # a wrong curve: growth that never slows
    (school_poisson, small_school, SCHOOL, 1.67 / 763, None),
    (school_days, small_school, SCHOOL, 1.67 / 763, None),
    (fast_totals, growth_total, GROWTH, 0.2, "running total"),
    (wave_totals, wave, WAVE, 0.0004, "running total"),
    (uneven_totals, wave, WAVE, 0.0004, "running total"),
    (slow_days, growth_total, GROWTH, 0.08, "new cases"),
    (wave_weeks, wave, WAVE, 0.0004, "new cases"),
    (wave_to_peak, wave, WAVE, 0.0004, "new cases"),
    (wave_to_peak, growth_total, GROWTH, 0.2, "new cases"),  # the wrong curve again
]


def kind_trial(record, model, ranges, truth, observed_is, random):
    fit = fit_model(model, record(random), observed_is=observed_is, **ranges)
    low, high = fit.ranges[next(iter(ranges))]
    holds = low <= truth <= high
    return {"holds": holds, "noted": noted(fit), "either": holds or noted(fit)}


def shares(one_trial, case, seeds):
    with contextlib.redirect_stdout(io.StringIO()):
        table = pd.DataFrame([one_trial(*case, np.random.default_rng(seed)) for seed in seeds])
    seconds = f"; {median(table.pop('seconds')):.1f} s a fit" if "seconds" in table else ""
    return ", ".join(f"{name} {table[name].mean():.0%}" for name in table) + seconds


def main(seeds):
    for case in KINDS:
        record, model, *_, observed_is = case
        name = f"{record.__name__}, {model.__name__}, observed_is={observed_is!r}"
        print(f"{name}: {shares(kind_trial, case, seeds)}", flush=True)
    for case in CASES:
        model, counts, days = case
        name = f"{model.__name__}, {counts.__name__}, to day {days[-1]}"
        print(f"{name}: {shares(trial, case, seeds)}", flush=True)


if __name__ == "__main__":
    main(range(int(sys.argv[1]) if sys.argv[1:] else 100))
