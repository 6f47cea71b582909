import matplotlib.pyplot as plt
import numpy as np

CHANGES = np.array([[-1, 1], [0, -1], [-1, 0]])


def choose(S, I, rates, u, changes=CHANGES):
    return [S, I] + changes[np.searchsorted(np.cumsum(rates) / sum(rates), u)]


def not_added(S, I, b, g, v, u):
    total = b * S * I + g * I + v * S
    if u < b * S * I / total:
        return S - 1, I + 1
    return (S, I - 1) if u < g * I / total else (S - 1, I)


def not_divided(S, I, b, g, v, u):
    return [S, I] + CHANGES[np.searchsorted([b * S * I, b * S * I + g * I], u)]


def households(seed, runs=10_000):
    """Another method and another generator: each person escapes a set amount of exposure."""
    dice = np.random.default_rng(seed)
    resistance = np.sort(dice.exponential(size=(runs, 4)))
    exposure = 0.2 * dice.exponential(1 / 0.2, size=(runs, 4)).cumsum(axis=1)
    return (resistance < exposure).all(axis=1).mean()


def smallest_root(chances):
    roots = (np.polynomial.Polynomial(chances) - [0, 1]).trim().roots()
    return min(root.real for root in roots if abs(root.imag) < 1e-9 and root.real >= 0)


def draw():
    R0 = np.linspace(0.5, 4, 8)
    plt.scatter(R0, [0.99, 0.88, 0.68, 0.52, 0.41, 0.32, 0.3, 0.24])
    plt.plot(R0, np.minimum(1, 1 / R0))
    plt.legend(["runs", "formula"])
    plt.xlabel("R0")
    plt.ylabel("Fraction of runs")


RIGHT = {
    "13.1": [lambda S, I, b, g, v, u: choose(S, I, [b * S * I, g * I, v * S], u)],
    "13.2": [8, np.ceil(np.log(20) / np.log(1.5))],
    "13.3": [0.64, *(round(households(seed), 2) for seed in range(20))],
    "13.4": [draw],
    "13.5": ["Half of all such outbreaks stay small by luck, so we must compare many schools."],
    "13.6": [smallest_root, lambda chances: round(smallest_root(chances), 2)],
}

SLIPS = {
    "13.1": {
        "the chances not added up": not_added,
        "vaccination left out of the total rate": lambda S, I, b, g, v, u: choose(
            S, I, [b * S * I, g * I], u
        ),
        "v in place of vS": lambda S, I, b, g, v, u: choose(S, I, [b * S * I, g * I, v], u),
        "rates used as chances": not_divided,
        "the vaccinated left in S": lambda S, I, b, g, v, u: choose(
            S, I, [b * S * I, g * I, v * S], u, np.array([[-1, 1], [0, -1], [0, 0]])
        ),
    },
    "13.2": {
        "one traveller too few": 7,
        "the number for a city with no vaccine": 4,
        "not rounded up": 7.39,
        "far too few travellers": 3,
    },
    "13.3": {
        "the mean share who are infected": 0.775,
        "the formula for a large population": 0.75,
        "five susceptible people": 0.71,
        "the chance that somebody escapes": 0.36,
        "a chance of exactly 0 or 1": 1.0,
        "the first case miscounted": 0.05,
        "100 times too large": 63.34,
    },
    "13.6": {
        "the formula 1/R0": lambda chances: min(1, 1 / np.dot(chances, range(len(chances)))),
        "only the first case infecting nobody": lambda chances: chances[0],
        "always 1": sum,
        "the chance of a large outbreak": lambda chances: 1 - smallest_root(chances),
        "100 times too large": lambda chances: 100 * smallest_root(chances),
    },
}
