import matplotlib.pyplot as plt
import numpy as np

from sirlib import simulate


def newborn(S, I, R, beta, gamma, mu, v, births=None, deaths=(1, 1, 1)):
    sir = I * np.array([-beta * S, beta * S - gamma, gamma])
    return sir + mu * (np.array(births or [1 - v, 0, v]) - np.array([S, I, R]) * deaths)


def draw():
    for latent in (2, 20):

        def rates(t, S, E, I, R, latent=latent):
            flows = np.array([0.25 * S * I, E / latent, 0.1 * I, R / 180])
            return np.roll(flows, 1) - flows

        table = simulate(rates, {"S": 0.999, "E": 0, "I": 0.001, "R": 0}, 1500, dt=1)
        table["S"].plot(xlabel="Days", ylabel="Fraction susceptible", label=latent, legend=True)
    plt.show()


RIGHT = {
    "11.1": [newborn, lambda *inputs: tuple(newborn(*inputs))],
    "11.2": [238, 34 * 7.0],
    "11.3": [draw],
    "11.4": ["The waves are slower, but sigma cancels, so S still settles at gamma over beta."],
    "11.5": [43, 44, 43.24, np.log(50) / 0.09],
    "11.6": [3.6, 0.72 / 0.2],
}

SLIPS = {
    "11.1": {
        "the vaccinated babies lost": lambda *x: newborn(*x, births=[1 - x[-1], 0, 0]),
        "the vaccinated babies counted twice": lambda *x: newborn(*x, births=[1, 0, x[-1]]),
        "v and 1 - v swapped": lambda *x: newborn(*x[:-1], 1 - x[-1]),
        "no deaths in I and R": lambda *x: newborn(*x, deaths=(1, 0, 0)),
        "everybody in S vaccinated": lambda *x: (
            newborn(*x[:-1], 0) + x[-1] * x[0] * np.array([-1, 0, 1])
        ),
    },
    "11.2": {
        "S in place of R": 105,
        "the infectious counted as immune": 245,
        "the rate in place of the time": 0.0042,
        "7 used as γ": 5,
        "the infectious period left out": 34,
    },
    "11.5": {
        "B's share grown from 2% to 50%": np.log(25) / 0.07,
        "S left out": 26,
        "B's own growth rate": 56,
        "log10 in place of ln": 19,
        "the doubling time": 8,
    },
    "11.6": {
        "the periods used as rates": 1.092,
        "the latent period left out": 2,
        "the two periods added": 2.8,
        "β in place of R0": 0.7,
    },
}
