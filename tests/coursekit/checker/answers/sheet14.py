import matplotlib.pyplot as plt
import numpy as np

from sirlib import simulate


def eclipse(T, E, I, V, beta, delta, p, c, hours):
    k = 24 / hours
    return np.array([-beta * T * V, beta * T * V - k * E, k * E - delta * I, p * I - c * V])


def eclipse_produces(T, E, I, V, beta, delta, p, c, hours):
    return eclipse(T, E, I, V, beta, delta, p, c, hours) + [0, 0, 0, p * E]


def cells_used_up(T, E, I, V, beta, delta, p, c, hours):
    return eclipse(T, E, I, V, beta, delta + p, p, c, hours)


def draw():
    for doses in (0, 4, 10):

        def rates(t, T, I, V, doses=doses):
            C = sum(30 / 8 ** (t - 1 - n / 2) for n in range(doses) if t >= 1 + n / 2)
            return -6.3e-6 * T * V, 6.3e-6 * T * V - 2.8 * I, 0.042 * I / (1 + C) - 3.1 * V

        table = simulate(rates, {"T": 4e8, "I": 0, "V": 0.91}, 14, method="accurate")
        plt.plot(np.log10(table["V"]), label=doses)
    plt.legend()
    plt.xlabel("Days")
    plt.ylabel("log10 TCID50/mL")


RIGHT = {
    "14.1": [4.1, 4.145, 1.5 * 2.3 * 1.2],
    "14.2": [eclipse, lambda *inputs: list(eclipse(*inputs))],
    "14.3": [draw],
    "14.4": ["The drug saves the target cells, so R0 is above 1 again as soon as it has gone."],
    "14.5": [56, 56.4, 57, 2 * 11.2 / 0.397],
}

SLIPS = {
    "14.1": {
        "the same amount cleared every hour": (1e6 - 10**4.5) / 1e6 * 24 / 20,
        "log10 in place of ln": 1.8,
        "a rate per hour": 0.2,
        "the logarithms used as titres": 0.3,
        "the wrong sign": -4.1,
    },
    "14.2": {
        "hours not turned into days": lambda *x: eclipse(*x[:-1], 24 * x[-1]),
        "the stay used as a rate": lambda *x: eclipse(*x[:-1], 24 * 24 / x[-1]),
        "virus made during the eclipse": eclipse_produces,
        "pI taken from I": cells_used_up,
    },
    "14.5": {
        "the lesson's half-life and interval": 2 * (6.3e-6 * 0.042 * 4e8 / 3.1 / 2.8 - 1) * 8**0.5,
        "the decay between doses left out": 22,
        "the long-run lowest level": 34,
        "the lesson's C50": 28,
        "R0 in place of R0 - 1": 61,
    },
}
