import matplotlib.pyplot as plt
import numpy as np

from sirlib import simulate


def solved(beta, S0, I0, days):
    def rates(t, S, I):
        return -beta * S * I, beta * S * I

    return simulate(rates, {"S": S0, "I": I0}, days, method="accurate")


def read_from_the_curve(beta, S0, I0):
    I = solved(beta, S0, I0, round(8 / (beta * (S0 + I0))))["I"]
    return np.interp((S0 + I0) / 2, I, I.index)


def unclipped(beta, S0, I0):
    return (np.log(S0) - np.log(I0)) / beta / (S0 + I0)


def draw():
    _, (left, right) = plt.subplots(1, 2)
    for beta in (0.0005, 0.001, 0.002):
        farm = solved(beta, 396, 4, 50)
        farm["I"].plot(ax=left, xlabel="Day", ylabel="Cows", label=beta, legend=True)
        (beta * farm["S"] * farm["I"]).plot(ax=right, xlabel="Day", ylabel="Cows per day")


RIGHT = {
    "4.1": [33.75, 33.8, 33.7],
    "4.2": [draw],
    "4.3": ["Doubling beta halves every time, but all 400 cows are infected, as none recovers."],
    "4.4": [read_from_the_curve, lambda *inputs: round(max(unclipped(*inputs), 0), 2)],
    "4.5": [0.000239, 2.4e-4, np.log(28.5) / 14000],
}

SLIPS = {
    "4.1": {
        "the number who have heard it a day later": 183.75,
        "N in place of S": 45,
        "the speed for one teller": 0.2,
        "β divided by N": 0.056,
    },
    "4.4": {
        "I treated as exponential": lambda b, S, I: (
            np.log((S + I) / (2 * I)) / b / (S + I) if I < S else 0
        ),
        "S0 in place of N": lambda b, S, I: np.log(S / I - 1) / (b * S) if S > I else 0,
        "C taken as N/I0": lambda b, S, I: np.log((S + I) / I) / (b * (S + I)) if S > I else 0,
        "N left out of the rate": lambda b, S, I: max(np.log(S / I) / b, 0),
        "the logarithm to base 10": lambda b, S, I: max(np.log10(S / I) / (b * (S + I)), 0),
        "a time in the past": unclipped,
        "S0 in place of N in the rate": lambda b, S, I: max(np.log(S / I) / (b * S), 0),
        "brackets left out": lambda b, S, I: max(np.log(S / I) / b * (S + I), 0),
        "half of S0 in place of half of N": lambda b, S, I: unclipped(b, S, I) * (2 * I < S),
    },
    "4.5": {
        "S treated as exponential": 6.18e-5,
        "I treated as exponential": 0.000177,
        "βN in place of β": 0.479,
        "the date in place of the time between the counts": 0.000167,
        "the wrong sign": -0.000239,
        "both dates counted": 0.000209,
        "one Euler step of a week": 0.000827,
    },
}
