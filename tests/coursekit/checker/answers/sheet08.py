import math

import matplotlib.pyplot as plt
import numpy as np

from sirlib import final_size, simulate_sir


def draw():
    for R0 in np.linspace(1.05, 4, 15):
        z = simulate_sir(R0 / 1000, 1, 1000, 1, 200, method="accurate")["R"].loc[200] / 1000
        plt.scatter(R0, -math.log(1 - z) / z)
    plt.axline((1, 1), slope=1)
    plt.gca().set(xlabel="R0 put in", ylabel="R0 recovered")


def iterated(R0, v):
    infected = 1
    for _ in range(200):
        infected = (1 - v) * (1 - math.exp(-R0 * infected))
    return infected


def simulated(R0, v):
    return simulate_sir(R0, 1, 1 - v, 1e-7, 300, method="accurate")["R"].loc[300]


RIGHT = {
    "8.1": [5400, 5383, 20000 / 1.62 - 7000, 5300],
    "8.2": [draw],
    "8.3": ["Both make z too small, so R0 and the target are too low. 8.2 only tests the model."],
    "8.4": [iterated, simulated, lambda R0, v: round(iterated(R0, v), 3)],
    "8.5": [0.88, final_size(2.4)],
}

SLIPS = {
    "8.1": {
        "the number who were never infected": 7000,
        "a peak when half of the town has been infected": 3000,
        "those infected before the peak": 7600,
        "the height of the peak taken from the total": 11300,
        "everybody still susceptible at the peak": 12400,
    },
    "8.4": {
        "an outbreak that stops at the threshold": lambda R0, v: max(0, (1 - v) - 1 / R0),
        "the vaccinated subtracted at the end": lambda R0, v: iterated(R0, 0) - v,
        "a fraction of the unvaccinated": lambda R0, v: iterated(R0, v) / (1 - v),
        "R0 left as it was": lambda R0, v: iterated(R0, 0) * (1 - v),
        "the vaccinated and the unvaccinated swapped": lambda R0, v: v * final_size(v * R0),
        "100 times too large": lambda R0, v: 100 * simulated(R0, v),
    },
    "8.5": {
        "the fraction who escape": 0.12,
        "the threshold in place of the final size": 0.58,
        "the peak taken for the threshold": 0.40,
        "R0 in place of the final size": 2.41,
        "100 times too large": 88,
    },
}
