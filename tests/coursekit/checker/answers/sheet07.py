import matplotlib.pyplot as plt
import numpy as np

from sirlib import herd_immunity_threshold


def coverage(R0, e):
    return max(0, (R0 - 1) / (R0 * e))


def draw():
    R0 = np.arange(1, 16)
    for e in (0.6, 0.8, 0.95):
        plt.plot(R0, (R0 - 1) / (R0 * e), label=e)
    plt.axhline(1)
    plt.legend()
    plt.gca().set(xlabel="R0", ylabel="Coverage")


def recovering_in_time(c, b, n):
    return c * sum(day * b * (1 - b) ** (day - 1) for day in range(1, n + 1))


def by_length_of_stay(c, b, n):
    return recovering_in_time(c, b, n) + c * n * (1 - b) ** n


RIGHT = {
    "7.1": [1.72, 1 + 0.18 * 4, 1 + 4 * np.polyfit([3, 17], np.log([12, 150]), 1)[0]],
    "7.2": [coverage, lambda R0, e: round(herd_immunity_threshold(R0) / e, 3)],
    "7.3": [draw],
    "7.4": [3.57, 25 / 7],
    "7.5": ["It is Rt that has fallen, because only 32% are still susceptible. Cases continue."],
    "7.6": [by_length_of_stay, lambda c, b, n: c * np.sum((1 - b) ** np.arange(n))],
}

SLIPS = {
    "7.1": {
        "the growth in one generation time": 2.06,
        "growth along a straight line": 40.43,
        "the logarithm left out": 4.29,
        "λ in place of R0": 0.18,
        "the 1 left out": 0.72,
        "the logarithm to base 10": 1.31,
        "days counted from day 0": 1.59,
        "γ in place of T": 1.05,
    },
    "7.2": {
        "the failures added on top": lambda R0, e: max(0, (1 - 1 / R0) + (1 - 1 / R0) * (1 - e)),
        "brackets left out": lambda R0, e: 0 if R0 <= 1 else 1 - 1 / (R0 * e),
        "the efficacy left out": lambda R0, e: herd_immunity_threshold(R0),
        "multiplied by the efficacy": lambda R0, e: max(0, e - e / R0),
        "a negative coverage": lambda R0, e: (R0 - 1) / (R0 * e),
        "the result cut off at 1": lambda R0, e: np.clip(coverage(R0, e), 0, 1),
        "100 times too large": lambda R0, e: coverage(R0, e / 100),
    },
    "7.4": {
        "the protected in place of the unprotected": 1.39,
        "the fraction left susceptible": 0.28,
    },
    "7.6": {
        "b taken as the share who stay infectious": lambda per_day, b, n: (
            per_day * sum(b**day for day in range(n))
        ),
        "a series that starts one term late": lambda c, b, n: sum(
            c * (1 - b) ** k for k in range(1, n + 1)
        ),
        "one day too many": lambda c, b, n: sum(c * (1 - b) ** k for k in range(n + 1)),
        "one day too few": lambda c, b, n: sum(c * (1 - b) ** (k - 1) for k in range(1, n)),
        "nobody recovers early": lambda c, b, n: n * c,
        "those sent home left out": recovering_in_time,
    },
}
