import matplotlib.pyplot as plt
import numpy as np

from sirlib import simulate_sir


def lessons_step(S, I, R, beta, gamma, dt):
    return np.array([S, I, R]) + dt * I * np.array([-beta * S, beta * S - gamma, gamma])


def step(S, I, R, beta, gamma, dt):
    return lessons_step(S, I, R, beta, gamma, dt) + S * dt / 100 * np.array([-1, 0, 1])


def from_new_S(S, I, R, b, g, h):
    S, _, R = step(S, I, R, b, g, h)
    return S, I + (b * S - g) * I * h, R


def from_new_I(S, I, R, b, g, h, earlier=step):
    new_S, I, _ = earlier(S, I, R, b, g, h)
    return new_S, I, R + (g * I + S / 100) * h


def one_after_another(*inputs):
    return from_new_I(*inputs, earlier=from_new_S)


def gamma_R(S, I, R, b, g, h, earlier=step):
    return earlier(S, I, R, b, g, h) + g * (R - I) * h * np.array([0, -1, 1])


def unmended(*inputs):
    return gamma_R(*inputs, earlier=from_new_S)


def draw():
    _, axes = plt.subplots()
    slow = {"beta": 4e-4, "gamma": 0.2, "S0": 1000, "I0": 1, "days": 120}
    for change in ({"I0": 30}, {"S0": 1500}, {"gamma": 0.1}, {"beta": 3e-4}, {}):
        I = simulate_sir(**slow | change)["I"]
        I.plot(ax=axes, xlabel="Day", ylabel="People", label=str(change), legend=True)
    plt.show()


def over(beds, beta, gamma, method="euler"):
    return simulate_sir(beta, gamma, 1000, 1, 200, method=method).query(f"I > {beds}").index


def last_minus_first(beds, beta, gamma):
    days = over(beds, beta, gamma, "accurate")
    return days[-1] - days[0] if len(days) else 0


RIGHT = {
    "6.1": [step, lambda *inputs: list(step(*inputs))],
    "6.2": [253, np.float64(252.55), 255, 500 - 245.115],
    "6.3": [draw],
    "6.4": ["The peak is higher when S has further to fall before it reaches gamma over beta."],
    "6.5": [1 / 4],
    "6.6": [last_minus_first, lambda *inputs: round(len(over(*inputs)) / 10)],
}

SLIPS = {
    "6.1": {
        "the old S returned": lambda *inputs: (inputs[0], *step(*inputs)[1:]),
        "γR left in the line for R": lambda *inputs: (*step(*inputs)[:2], gamma_R(*inputs)[2]),
        "γR in place of γI": gamma_R,
        "I updated from the new S": from_new_S,
        "R updated from the new I": from_new_I,
        "each group updated from the one just changed": one_after_another,
        "γR in place of γI, and I updated from the new S": unmended,
        "R going down": lambda S, I, R, b, g, h: step(S, I, R, b, g, h) - [0, 0, 2 * g * I * h],
        "the vaccinations left out": lessons_step,
        "Δt left out": lambda S, I, R, b, g, h: step(S, I, R, b, g, 1),
        "β divided by N": lambda S, I, R, b, g, h: step(S, I, R, b / (S + I + R), g, h),
    },
    "6.2": {
        "the wrong sign": -253,
        "the change in I": 101,
        "the change in R": 353,
        "everybody infected since day 0": 755,
    },
    "6.5": {
        "R in place of S": 0.2188,
        "the infectious counted as susceptible": 0.38,
        "S in place of γ": 1250,
        "the whole town in place of S": 0.6,
        "I in place of S": 0.13,
        "the recovered counted as susceptible": 0.47,
    },
    "6.6": {
        "the first day over capacity": lambda beds, b, g: (
            simulate_sir(b, g, 1000, 1, 200)["I"] > beds
        ).idxmax(),
        "rows counted in place of days": lambda *inputs: len(over(*inputs)),
        "the last day over capacity": lambda *inputs: max(over(*inputs), default=0),
    },
}
