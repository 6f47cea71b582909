import matplotlib.pyplot as plt

from sirlib import herd_immunity_threshold, simulate_sir

SORTED = dict(antiviral="γ", tracing="Gamma", online="β", windows="beta", antibodies="s")


def draw():
    for beta in (0.002, lambda t: 0.001 if t > 4 else 0.002):
        simulate_sir(beta, 1, 1000, 1, 30, 0.01)["I"].plot(xlabel="Day", ylabel="People")
    plt.legend(["no measure", "halved"])
    plt.axvline(4)


def cut(R0, v):
    return max(0, 1 - 1 / (R0 - v * R0))


RIGHT = {
    "9.1": [SORTED, SORTED | {"antibodies": "S0"}],
    "9.2": [draw],
    # Euler; Euler switching a step later; accurate; each rounded; and without the first case.
    "9.3": [64.59, 64.45, 64.32, 64.6, 64.5, 64.4, 64.3, 64.7],
    "9.4": ["I vaccinated 250 students before the outbreak, and the total fell from 798 to 440."],
    "9.5": [cut, lambda R0, v: herd_immunity_threshold(R0 * (1 - v))],
    "9.6": [[4, 20, 0.35], (3, 20, 0.3), [3.5, 19, 1 / 3]],
}

SLIPS = {
    "9.1": {
        "isolation counted as fewer contacts": SORTED | {"tracing": "beta"},
        "protection counted as treatment": SORTED | {"antibodies": "gamma"},
        "staying at home counted as immunity": SORTED | {"online": "S"},
    },
    "9.3": {
        "a percentage of the smaller total": 100 * 64.5 / 35.5,
        "100 times too small": 0.646,
        "the cases that remain": 35.4,
        "a percentage of the whole college": 51.6,
        "people in place of a percentage": 516.1,
        "β halved from day 0": 95.5,  # with R0 = 1, R(50) is about √2000·tanh(50/√2000) = 36
        "steps of 0.1 days": 66.9,
        "steps of 0.1 days, switching after day 4": 65.5,
    },
    "9.5": {
        "the contacts that are kept": lambda R0, v: 1 / (R0 - v * R0) if R0 - v * R0 > 1 else 0,
        "the two measures added": lambda R0, v: max(0, herd_immunity_threshold(R0) - v),
        "the vaccine left out": lambda R0, v: (R0 - 1) / R0,
        "a negative cut": lambda R0, v: 1 - 1 / R0 / (1 - v),
        "100 times too large": lambda R0, v: 100 * cut(R0, v),
    },
    "9.6": {
        "days that are not allowed": [4, 200, 0.5],
        "a cut that is not a fraction": [4, 20, 35],
        "too few beds before the measure": [6, 20, 0.4],
        "too few beds during the measure": [3, 20, 0.1],
        "too few beds after the measure": [1, 20, 0.9],
        "too many cases in all": [4, 20, 0.5],
    },
}
