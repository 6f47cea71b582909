import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from sirlib import plot_curves


def estimate(found):
    week = pd.Series(found * 1000 * 0.9 ** (np.arange(61) / 5)).rolling(7).mean()
    return (week / week.shift(7)) ** (5 / 7)


def draw_with_the_library():
    towns = {"B": estimate(np.repeat([0.25, 0.5], [30, 31])), "A": estimate(0.25)}
    plot_curves(pd.DataFrame(towns).loc[20:], ylabel="Rt", levels={"no growth": 1})


def draw_whole_people():
    days = range(14, 61)
    for name, later in [("A", 0.25), ("B", 0.5)]:
        seen = [round((later if t >= 30 else 0.25) * 1000 * 0.9 ** (t / 5)) for t in range(61)]
        ratios = [sum(seen[t - 6 : t + 1]) / sum(seen[t - 13 : t - 6]) for t in days]
        plt.plot(days, np.array(ratios) ** (5 / 7), "o-", label=name)
    plt.xlabel("day")
    plt.ylabel("reproduction number")
    plt.legend()


def by_renewal(g, w):
    cases = [g**t for t in range(21)]
    return cases[20] / sum(w[s] * cases[20 - s] for s in range(1, len(w)))


def days(w):
    return np.arange(len(w), dtype=float)


RIGHT = {
    "15.1": [[11, 0], (np.int64(11), np.int64(0))],
    "15.2": [8692, 8691, 2000 * (1.3 ** (7 / 5)) ** 4],
    "15.3": [[1.5, 55.5], (1.5, 55.5)],
    "15.4": [draw_with_the_library, draw_whole_people],
    "15.5": ["The test centre doubled the reports, and the estimate would have fallen anyway."],
    "15.6": [by_renewal, lambda g, w: 1 / np.dot(w, g ** -days(w))],
}

SLIPS = {
    "15.1": {
        "the start of July compared with its end": [11, 7],
        "July cut out before comparing": [10, 0],
        "the comparison the wrong way round": [20, 31],
        "the whole table counted": [165, 143],
    },
    "15.2": {
        "the four weeks added up": round(2000 * (1.3**1.4 + 1.3**2.8 + 1.3**4.2 + 1.3**5.6)),
        "the same number added in every generation": 5360,
        "Rt used as the growth per week": 5712,
        "Rt used as the growth per day": 3100587,
        "the power upside down": 4232,
        "only one week of growth": 2888,
        "whole generations only": 7426,
        "the generations rounded up": 9654,
        "one week's growth rounded": 8600,
        "SIR's formula for the growth rate": 10731,
    },
    "15.3": {
        "the shares in the wrong order": [2.2, 67.2],
        "only the day before used": [1.1, 44.1],
        "Thursday's cases multiplied by Rt": [1.5, 63],
        "Rt left out on Friday": [1.5, 37],
        "Thursday's cases in their own pressure": [1.1, 42],
        "Friday's cases rounded to whole people": [1.5, 56],
    },
    "15.6": {
        "the shares used as days": lambda g, w: 1 / np.dot(w, g ** -np.array(w, float)),
        "only the mean generation time used": lambda g, w: g ** np.dot(w, days(w)),
        "the mean of g to the power s": lambda g, w: np.dot(w, g ** days(w)),
        "the fraction upside down": lambda g, w: np.dot(w, g ** -days(w)),
        "the days counted from 1": lambda g, w: 1 / np.dot(w, g ** -(days(w) + 1)),
    },
}
