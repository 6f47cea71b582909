import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from sirlib import load_data, plot_curves


def draw_with_slices():
    ebola = load_data("ebola_1976")
    cases, deaths = list(ebola["cases"]), list(ebola["deaths"])
    days = range(20, 73)
    for name, lag in [("quick", 8), ("naive", 0)]:
        percent = [100 * sum(deaths[: t + 1]) / sum(cases[: t + 1 - lag]) for t in days]
        plt.plot(days, percent, label=name)
    plt.xlabel("Day")
    plt.ylabel("CFR (%)")
    plt.legend()


def draw_with_the_library():
    so_far = load_data("ebola_1976").cumsum().reset_index()
    deaths, cases = 100 * so_far["deaths"], so_far["cases"]
    table = pd.DataFrame({"naive": deaths / cases, "quick": deaths / cases.shift(8)})
    plot_curves(table.loc[14:], ylabel="Percent")


def had_time(cases, F):
    return np.convolve(cases, F)[len(cases) - 1]


RIGHT = {
    "16.1": [8.9, 8.94, 2100 / 235],
    "16.2": [lambda cases, F, p: p * (sum(cases) - had_time(cases, F))],
    "16.3": [draw_with_slices, draw_with_the_library],
    "16.4": [0.6, 3600 / 6036],
    "16.5": ["Hilltown's CFR is lower at each age, but far more of its cases were 70 or over."],
    "16.6": [lambda d, IFR, delay, doubling: d * np.exp(np.log(2) / doubling * delay) / IFR],
}

SLIPS = {
    "16.1": {
        "the shares added up from the wrong end": 8.4,
        "the naive CFR": 3.5,
        "the weights in the wrong order": 4.1,
        "f in place of F": 12.4,
        "the shares used as they stand": 10.2,
        "no time given to the newest cases": 32.3,
    },
    "16.2": {
        "the deaths so far": lambda cases, F, p: p * had_time(cases, F),
        "all the deaths": lambda cases, F, p: sum(cases) * p,
        "the oldest cases treated as today's": lambda cases, F, p: sum(
            p * cases[s] * (1 - F[s]) for s in range(len(cases))
        ),
        "the CFR left out": lambda cases, F, p: sum(cases) - had_time(cases, F),
    },
    "16.4": {
        "the CFR": 4,
        "out of the whole city": 0.02,
        "the confirmed cases counted twice": 0.52,
        "out of the survey's 60 infected people": 60,
        "out of the 2000 who were tested": 1.8,
        "the share who were infected": 3,
    },
    "16.6": {
        "the growth since then left out": lambda d, IFR, t, T: d / IFR,
        "the deaths multiplied by the IFR": lambda d, IFR, t, T: d * IFR * 2 ** (t / T),
        "the power upside down": lambda d, IFR, t, T: d / IFR * 2 ** (T / t),
        "the doublings multiplied, not used as a power": lambda d, IFR, t, T: 2 * t / T * d / IFR,
        "e in place of 2": lambda d, IFR, t, T: d / IFR * np.exp(t / T),
    },
}
