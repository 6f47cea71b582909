import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.optimize import curve_fit

from sirlib import fit_sir, load_data, simulate_sir, student_outbreak

NOTEBOOK = {"student_id": "Ｂ24 0917"}


def own_fit(I0):
    """βN and γ, by SciPy's general curve fitter."""

    def curve(days, beta_N, gamma):
        table = simulate_sir(beta_N / 2000, gamma, 2000 - I0, I0, 40, 1, "accurate")
        return table["I"].loc[days]

    counts = student_outbreak("b240917")
    return curve_fit(curve, counts.index, counts, [0.8, 0.25], bounds=(0, 5))[0]


BETA_N, GAMMA = own_fit(20)


def rolling(new_cases, stay):
    return pd.Series(new_cases).rolling(stay, min_periods=1).sum()


def draw():
    season = load_data("japan_influenza")["per_clinic"].to_numpy()
    plt.plot(season / season.max(), "o")
    plt.plot(np.exp(-((np.arange(23) - 12) ** 2) / 8))
    plt.xlabel("Week")
    plt.ylabel("Share of the highest week")


def search(data, model, tries=1001):
    tried = np.linspace(0, 10, tries)
    return tried[((data - np.outer(tried, model)) ** 2).sum(axis=1).argmin()]


RIGHT = {
    "10.1": [rolling, lambda cases, stay: np.convolve(cases, np.ones(stay))[: len(cases)]],
    "10.2": [round(BETA_N * 0.99 / GAMMA, 2), round(BETA_N / GAMMA, 2)],
    "10.3": [draw],
    "10.4": ["The reports are an incidence, and a longer illness with a larger R0 fits as well."],
    "10.5": [search, lambda data, model: round(search(data, model), 2)],
}

SLIPS = {
    "10.1": {
        "return inside the loop": lambda cases, stay: [cases[0]],
        "a cumulative count": lambda cases, stay: np.cumsum(cases),
        "one day too long in bed": lambda cases, stay: rolling(cases, stay + 1),
        "today's cases times the stay": lambda cases, stay: np.array(cases) * stay,
        "days before the first day": lambda cases, n: sum(np.roll(cases, k) for k in range(n)),
    },
    "10.2": {
        "the R0 of the lesson's counts": round(
            fit_sir(load_data("boarding_school")["in_bed"], 2000, 20).R0, 2
        ),
        "a start from one case": np.divide(*own_fit(1)),
        "β/γ without the susceptible": BETA_N / 2000 / GAMMA,
        "βN in place of R0": BETA_N,
    },
    "10.5": {
        "the peaks made equal": lambda data, model: np.max(data) / np.max(model),
        "the totals made equal": lambda data, model: np.mean(data) / np.mean(model),
        "the data scaled in place of the model": lambda data, model: search(model, data),
        "a search in steps that are too large": lambda data, model: search(data, model, 101),
    },
}


def with_model(peak=12, width=8, height=1, xlabel="Week"):
    def drawn():
        season = load_data("japan_influenza")["per_clinic"].to_numpy()
        plt.plot(season / season.max(), "o")
        plt.plot(height * np.exp(-((np.arange(23) - peak) ** 2) / width))
        plt.gca().set(xlabel=xlabel, ylabel="Cases")

    return drawn


WRONG = {
    "10.3": {
        "different scales": with_model(height=1e6),
        "weeks called days": with_model(xlabel="時間（日）"),
        "more than a week apart": with_model(peak=7),
        "different widths": with_model(width=60),
        "at least 2 curves": lambda: plt.plot([1, 5, 9, 2]),
    }
}
