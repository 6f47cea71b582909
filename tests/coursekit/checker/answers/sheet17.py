import matplotlib.pyplot as plt
import numpy as np

from sirlib import flow_diagram, simulate


def five_numbers(arriving=1.0, first=20, sign=1):
    """Of a model with a hospital, at which this share of those who set out arrive."""

    def rates(t, S, I, H, R):
        infections, leaving = 0.0004 * S * I, 0.3 * I
        admitted, home = 0.05 * leaving, H / 7
        recovered = sign * (0.95 * leaving + home)
        return -infections, infections - leaving, arriving * admitted - home, recovered

    start = {"S": 1980, "I": first, "H": 0, "R": 0}
    table = simulate(rates, start, days=60, allow_negative=True)
    total = table.sum(axis=1)
    return [total.iloc[0], total.min(), total.max(), table.min().min(), np.ptp(table["S"])]


def diagram():
    flow_diagram("SIHR", [("S", "I", "βSI"), ("I", "H", "hI"), ("I", "R", "γI"), ("H", "R", "δH")])


def forecast(band=True, counts=True):
    days = np.arange(20)
    hill = 100 * np.exp(-((days - 9) ** 2) / 20)
    plt.plot(days, hill)
    if band:
        plt.fill_between(days, 0.7 * hill, 1.4 * hill, alpha=0.2)
    if counts:
        plt.plot(days, hill.round(-1), "o")
    plt.xlabel("Day")
    plt.ylabel("Patients")


def runs(residuals):
    return np.split(residuals, np.flatnonzero(np.diff(np.sign(residuals))) + 1)


RIGHT = {
    "17.1": [
        "How many beds does the town need? I assume a stay of a week, and fit beta and gamma."
    ],
    "17.2": [diagram],
    "17.3": [five_numbers(), [1, 1 - 1e-12, 1 + 1e-12, 0, 0.8]],
    "17.4": [forecast],
    "17.5": ["Have 30 beds ready. With a stay of ten days it is 38. The band leaves out chance."],
    "17.6": [lambda residuals: max(map(len, runs(residuals)))],
}

SLIPS = {
    "17.3": {
        "a group below zero": five_numbers(sign=-1),
        "people lost": five_numbers(arriving=0),
        "people from nowhere": five_numbers(arriving=2),
        "nothing happens": five_numbers(first=0),
    },
    "17.6": {
        "residuals counted that are not neighbours": lambda r: max(
            np.sum(np.array(r) > 0), np.sum(np.array(r) < 0)
        ),
        "only runs above zero": lambda r: max(len(run) for run in runs(r) if run[0] > 0),
        "the last run in place of the longest": lambda r: len(runs(r)[-1]),
        "the last run left out": lambda r: max(map(len, runs(r)[:-1])),
        "pairs counted in place of residuals": lambda r: max(map(len, runs(r))) - 1,
    },
}

WRONG = {
    "17.4": {
        "no band": lambda: forecast(band=False),
        "no counts": lambda: forecast(counts=False),
    },
}
