from fractions import Fraction
from math import ceil, floor

import matplotlib.pyplot as plt

from sirlib import discrete_sir


def from_running_totals(a, b, s0, i, recover_at_once=False):
    """Exact fractions, and no leftover: the cases so far are the total due, rounded down."""
    a, b = Fraction(str(a)), Fraction(str(b))
    due, s = 0, s0
    while i:
        due += a * s * i
        new = s - max(s0 - floor(due), 0)
        s -= new
        i += new - ceil(b * (i + new * recover_at_once))
    return s


def forgetful(a, b, s, i, keep):
    spare = 0
    while i:
        new = min(int(a * s * i + spare), s)
        spare = keep * (a * s * i - int(a * s * i))
        s, i = s - new, i + new - ceil(b * i)
    return s


def uncapped(a, b, s, i):
    spare = 0
    while i > 0:
        new, spare = divmod(a * s * i + spare, 1)
        s, i = s - new, i + new - ceil(b * i)
    return s


def draw():
    ordinary = {"a": 0.004, "b": 0.4, "s0": 297, "i0": 3}
    for change in ({}, {"a": 0.006}, {"b": 0.6}, {"s0": 400}, {"i0": 15}, {"r0": 200}):
        discrete_sir(**ordinary | change)["I"].plot(ylabel="Students", label=str(change))
    plt.legend()


RIGHT = {
    "5.1": [(180, 19, 11), discrete_sir(0.004, 0.3, 190, 14, 6).loc[1]],
    "5.2": [draw],
    "5.3": ["The peak follows R0. The extra immune change nothing, because s0 stays the same."],
    "5.4": [267, 267.0],
    "5.5": [from_running_totals],
}

SLIPS = {
    "5.1": {
        "the earlier recovered left out": [190 - 10, 14 + 10 - 5, 5],
        "the recovered left in i": [190 - 10, 14 + 10, 6 + 5],
        "infections rounded up": [179, 20, 11],
        "recoveries rounded down": [180, 20, 10],
        "rounding to the nearest number": [179, 21, 10],
        "no rounding": [179.36, 20.44, 10.2],
        "recoveries taken from the new i": [180, 24 - 8, 6 + 8],
    },
    "5.4": {
        "one person too few": 266,
        "the fraction to vaccinate": 2 / 3,
        "the number who may stay susceptible": 133,
        "not rounded up": 266.67,
        "far too few vaccinated": 67,
    },
    "5.5": {
        "the number who caught it": lambda a, b, s, i: s - from_running_totals(a, b, s, i),
        "return inside the loop": lambda a, b, s, i: s - int(a * s * i),
        "the leftover thrown away": lambda *inputs: forgetful(*inputs, keep=False),
        "the leftover taken from a × s × i alone": lambda *inputs: forgetful(*inputs, keep=True),
        "recoveries taken from the new i": lambda *inputs: from_running_totals(*inputs, True),
        "more infections than susceptible people": uncapped,
        "the number who fell ill": lambda a, b, s, i: s + i - from_running_totals(a, b, s, i),
    },
}
