import math

import matplotlib.pyplot as plt
import numpy as np

from sirlib import load_data


def fitted(t1, y1, t2, y2):
    return -np.polyfit([t1, t2], np.log([y1, y2]), 1)[0]


def by_halvings(t1, y1, t2, y2):
    return 0.693 * math.log2(y1 / y2) / (t2 - t1)


def draw():
    times = np.linspace(0.25, 4)
    plt.semilogy(times, 1.5 * np.exp(-1.5 * (times - 0.25)))
    plt.plot(load_data("indometacin"), "o")
    plt.xlabel("Hours")
    plt.ylabel("mg/L")
    plt.show()


RIGHT = {
    "1.1": [6.8, 18 / 2**1.4, 18 * np.exp(-0.14 * 7)],
    "1.2": [fitted, by_halvings],
    "1.3": [13.3, 3 - np.log(5 / 12) / 0.085],
    "1.4": [draw],
    "1.5": [[0.5, 3.8], (0.499, 3.804), 0.693 / np.array([1.39, 0.182])],
    "1.6": ["The dots bend on a log axis, and every k gives a straight line. Tissues store it."],
}

LEVELS = np.log(load_data("indometacin")["concentration"])
FITTED_RATES = [-np.polyfit(part.index, part, 1)[0] for part in (LEVELS.iloc[:5], LEVELS.iloc[-5:])]

SLIPS = {
    "1.1": {
        "a straight line between two half-lives": np.interp(7, [5, 10], [9, 4.5]),
        "the same amount lost every hour": 5.4,
        "k taken as 1 / half-life": 4.4,
        "the half-life used as k": 1.1e-14,
        "the minus sign left out": 47.5,
        "the amount removed": 11.2,
    },
    "1.2": {
        "the fraction lost in an hour": lambda t1, y1, t2, y2: 1 - (y2 / y1) ** (1 / (t2 - t1)),
        "the half-life in place of k": lambda t1, y1, t2, y2: (t2 - t1) / np.log2(y1 / y2),
        "the wrong sign": lambda a, y, b, z: (np.log(z) - np.log(y)) / (b - a),
        "a logarithm to base 10": lambda a, y, b, z: np.log10(y / z) / (b - a),
        "no logarithm": lambda a, y, b, z: -(z - y) / (b - a),
        "t2 in place of the time between the samples": lambda a, y, b, z: np.log(y / z) / b,
        "brackets left out": lambda a, y, b, z: np.log(y / z) / b - a,
        "brackets left out round the logarithms": lambda a, y, b, z: (
            np.log(y) - np.log(z) / (b - a)
        ),
        "the average rate divided by the level": lambda a, y, b, z: 2 * (y - z) / (y + z) / (b - a),
    },
    "1.3": {
        "the time at which the level has halved": 11.15,
        "time counted from the sample": 10.3,
        "a logarithm to base 10": 7.5,
        "the same amount lost every hour": 9.9,
        "the minus sign left out": -7.3,
        "the 3 hours subtracted": 7.3,
    },
    "1.5": {
        "the half-life taken as 1 / k": [1 / k for k in FITTED_RATES],
        "k in place of the half-life": [1.4, 0.2],
        "the wrong sign": [-0.5, -3.8],
        "the wrong order": [3.8, 0.5],
        "a logarithm to base 10": [1.1, 8.8],
        "only the first and last samples": [0.5, 4.0],
        "no logarithm": [0.64, 47.5],
    },
}
