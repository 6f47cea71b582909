import math

import matplotlib.pyplot as plt
import numpy as np


def generation_sizes(K, children, adults, n):
    return [([children, adults] @ np.linalg.matrix_power(K, g)).sum() for g in range(n + 1)]


def one_after_another(K, c, a, n):
    total = c + a
    for _ in range(n):
        c = c * K[0][0] + a * K[1][0]
        a = c * K[0][1] + a * K[1][1]
        total += c + a
    return total


def larger_root(a, b, c, d):
    return (a + d) / 2 + math.sqrt((a - d) ** 2 / 4 + b * c)


def draw():
    staff = [larger_root(0.8 * s, 1.92, 0.64 * s, 0.32) for s in np.linspace(1, 0, 31)]
    residents = [larger_root(0.8, 1.92 * s, 0.64, 0.32 * s) for s in np.linspace(1, 2 / 3, 31)]
    _, axes = plt.subplots()
    axes.plot(np.transpose([staff, residents]), label=["staff", "residents"])
    axes.axhline(1)
    axes.legend()
    axes.set(xlabel="Doses", ylabel="R")


RIGHT = {
    "12.1": [36, 2.4 * 15],
    "12.2": [lambda *inputs: sum(generation_sizes(*inputs))],
    "12.3": [1.69, 1.7, larger_root(0.8, 1.92, 0.64, 0.32)],
    "12.4": [draw],
    "12.5": ["Vaccinate the staff, since residents mostly meet staff. But visitors are left out."],
    "12.6": [[1230, 2990], (1000, 3220), np.array([1500, 2720]), [1225, 2960]],
}

SLIPS = {
    "12.1": {
        "the number of pupils for each teacher": 15,
        "the same number in both directions": 2,
        "the group sizes swapped": 0.16,
        "the meetings of all the teachers": 1440,
        "the missing diaries counted as zero": 18,
    },
    "12.2": {
        "earlier generations infecting again": lambda K, c, a, n: (
            [c, a] @ np.linalg.matrix_power(np.eye(2) + K, n)
        ).sum(),
        "rows and columns swapped": lambda K, *rest: sum(generation_sizes(np.transpose(K), *rest)),
        "adults worked out from the new children": one_after_another,
        "only the last generation": lambda *inputs: generation_sizes(*inputs)[-1],
        "generation 0 left out": lambda *inputs: sum(generation_sizes(*inputs)[1:]),
        "generation n left out": lambda K, c, a, n: sum(generation_sizes(K, c, a, n - 1)),
        "one generation too many": lambda K, c, a, n: sum(generation_sizes(K, c, a, n + 1)),
    },
    "12.3": {
        "the lesson's q and T": 0.15 * (7 + 201**0.5) / 2,
        "the eigenvalue of the contact matrix": 10.59,
        "the infectious period left out": 0.42,
        "the mean of the two groups": 1.84,
        "the average person in place of the typical case": 1.4,
        "the cases from one member of staff": 2.72,
    },
    "12.6": {
        "doses that a group cannot take": [2990, 1230],
        "shares in place of doses": [0.62, 0.37],
        "more doses than the town has": [2000, 3000],
        "an outbreak that can still grow": [844, 3376],
    },
}
