import matplotlib.pyplot as plt
import numpy as np

from sirlib import simulate


def in_an_array(start, r, h, count):
    y = np.full(count + 1, float(start))
    for n in range(count):
        y[n + 1] = y[n] * (1 + r * h - r * h * y[n])
    return y


def only_the_change(y, r, h, count):
    values = [y]
    while len(values) <= count:
        values.append(h * r * values[-1] * (1 - values[-1]))
    return values


def draw():
    for start in (0.02, 0.5, 1.5):
        plt.plot(simulate(lambda t, y: 0.8 * y * (1 - y), {"y": start}, 12), label=start)
    plt.legend()
    plt.xlabel("Hours")
    plt.ylabel("Fraction")


RIGHT = {
    "3.1": [(4.5, 6.38), [4.5, 6.37], np.array([9 / 2, 51 / 8])],
    "3.2": [in_an_array, lambda *inputs: tuple(in_an_array(*inputs))],
    "3.3": [draw],
    "3.4": [1 / 64, 0.016, 0.0156],
    "3.5": [[0.69, 1.18], (1.182, 0.688), in_an_array(0.5, 1, 2.3, 200)[-2:]],
    "3.6": ["The true curve settles at 1. A smaller step shows it, since d is scaled by 1 - dt."],
}

SLIPS = {
    "3.1": {
        "the slope taken as the next value": [6 - 0.5 * 2, 6 - 0.5 * 5],
        "Δt left out": [2 + 5, 7 + 2.5],
        "the first slope used twice": [2 + 2.5, 2 + 5],
        "the old value left out": [2.5, 2.38],
        "the starting value as y1": [2, 2 + 2.5],
        "the changes in place of the values": [0.5 * 5, 0.5 * 3.75],
    },
    "3.2": {
        "Δt left out": lambda y, r, h, n: in_an_array(y, r, 1, n),
        "r left out": lambda y, r, h, n: in_an_array(y, 1, h, n),
        "the old value left out": only_the_change,
        "every step taken from y0": lambda y, r, h, n: [y] + n * [y + h * r * y * (1 - y)],
        "the starting value missing": lambda *inputs: in_an_array(*inputs)[1:],
        "one step too few": lambda *inputs: in_an_array(*inputs)[:-1],
        "one step too many": lambda y, r, h, n: in_an_array(y, r, h, n + 1),
        "return inside the loop": lambda y, r, h, n: in_an_array(y, r, h, 1),
        "append outside the loop": lambda *inputs: in_an_array(*inputs)[[0, -1]],
        "only the last value": lambda *inputs: in_an_array(*inputs)[-1],
    },
    "3.4": {
        "an error of 0.01 mg/L in place of 1%": 0.25,
        "the very first step tried": 1,
        "one halving too few": 0.031,
        "the number of steps": 640,
        "one halving too many": 0.0078,
    },
    "3.5": {
        "the first two steps": [0.89, 1.075],
        "values that settle at 1": [1.0, 1.0],
        "the smallest and largest of all the values": [0.5, 1.18],
    },
}
