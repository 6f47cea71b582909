import matplotlib.pyplot as plt
import numpy as np

from sirlib import repeated_doses


def after_doses(count, dose, k, interval):
    level = 0
    for _ in range(count):
        before = level * np.exp(-k * interval)
        level = before + dose
    return before, level


def third(dose, half_life, interval):
    return after_doses(3, dose, np.log(2) / half_life, interval)


def by_series(dose, half_life, interval):
    q = np.exp(-0.693 * interval / half_life)
    return dose * (1 - q**3) / (1 - q) - np.array([dose, 0])


def next_trough(dose, half_life, interval):
    peak = third(dose, half_life, interval)[1]
    return peak * 2 ** (-interval / half_life), peak


def from_library(dose, half_life, interval):
    after = repeated_doses(2 * interval, dose, np.log(2) / half_life, interval)
    return after - dose, after


def draw():
    times = np.arange(0, 120, 0.1)
    plt.plot(times, repeated_doses(times, 250, 0.0558, 12), label="level")
    plt.axhline(262, label="trough")
    plt.hlines(512, 0, 120, label="peak")
    plt.legend()
    plt.xlabel("Hours")
    plt.ylabel("mg")


RIGHT = {
    "2.1": [third, by_series],
    "2.2": [[262, 512], after_doses(50, 250, 0.0558, 12), after_doses(50, 250, 0.056, 12)],
    "2.3": [draw],
    "2.4": [
        "The extra drug decays like any other, so the difference is multiplied by q each time."
    ],
    "2.5": [[275, 125, 8], (325, 125, 8), np.array([250, 100, 6]), [325, 100, 6]],
}

SLIPS = {
    "2.1": {
        "one dose too many": lambda d, h, T: after_doses(4, d, np.log(2) / h, T),
        "one dose too few": lambda d, h, T: after_doses(2, d, np.log(2) / h, T),
        "the wrong order": lambda d, h, T: third(d, h, T)[::-1],
        "the trough after the third dose": next_trough,
        "k taken as 1 / half-life": lambda d, h, T: after_doses(3, d, 1 / h, T),
        "the half-life used as k": lambda d, h, T: after_doses(3, d, h, T),
        "the library's ready-made answer": from_library,
        "the second peak as the level before": lambda d, h, T: (
            d + d * 2 ** (-T / h),
            third(d, h, T)[1],
        ),
    },
    "2.2": {
        "k found without a logarithm": [304, 554],
        "the limits for a dose every 8 hours": [444, 694],
        "4 hours taken as the half-life": [250 / 7, 2000 / 7],
        "q for 4 hours": [1000, 1250],
        "the same amount lost every hour": [167, 417],
        "the fraction removed in place of q": [238, 488],
        "the wrong order": [512, 262],
        "the levels around the second dose": [128, 378],
    },
    "2.5": {
        "an interval that is not allowed": [300, 150, 10],
        "not whole tablets": [294, 125, 8],
        "too long an interval": [325, 175, 12],
        "the steady peak is too high": [300, 150, 8],
        "the steady trough is too low": [300, 100, 8],
        "too large a first dose": [350, 125, 8],
        "too small a first dose": [250, 125, 8],
    },
}
