"""A wrong figure is told its true cause, or none."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from coursekit.checker.lookup import find
from sirlib import discrete_sir, fit_model, load_data, repeated_doses, simulate, simulate_sir
from tests.coursekit.checker.test_sheets import verdict

AT_HOME = [1, 2, 4, 7, 12, 19, 26, 31, 28, 22, 15, 9, 5, 3]
HOURS, R0 = np.linspace(0, 120, 1201), np.linspace(1, 15, 100)


def said(id, draw):
    return verdict(find(id), draw).message


def ebola(draw, delay=8):
    so_far = load_data("ebola_1976").reset_index(drop=True).cumsum()
    for lag in (0, delay):
        draw((100 * so_far["deaths"] / so_far["cases"].shift(lag)).loc[20:])


def colleges(column="I", **less_contact):
    slow = {"beta": 4e-4, "gamma": 0.2, "S0": 1000, "I0": 1, "days": 120}
    for change in ({}, less_contact, {"gamma": 0.1}, {"S0": 1500}, {"I0": 30}):
        plt.plot(simulate_sir(**slow | change)[column])


def schools(a):
    ordinary = {"a": 0.004, "b": 0.4, "s0": 297, "i0": 3, "r0": 0}
    for change in ({}, {"a": 0.006}, {"a": a, "b": 0.6}, {"s0": 400}, {"i0": 15}, {"r0": 200}):
        plt.plot(discrete_sir(**ordinary | change)["I"])


def seirs(latent, back=1):
    def rates(t, S, E, I, R):
        new, lost = 0.25 * S * I, R / 180
        return back * lost - new, new - E / latent, E / latent - I / 10, I / 10 - lost

    start = {"S": 0.999, "E": 0, "I": 0.001, "R": 0}
    plt.plot(simulate(rates, start, 1500, dt=1, method="accurate", steady_rules=True)["S"])


def measure(start, end):
    for beta in (0.002, lambda t: 0.001 if start <= t < end else 0.002):
        plt.plot(simulate_sir(beta, 1, 1000, 1, 30, dt=0.01)["I"])


def towns(power):
    for later in (0.25, 0.5):
        week = pd.Series(np.repeat([0.25, later], [30, 31]) * 0.9 ** (np.arange(61) / 5))
        week = week.rolling(7).sum()
        plt.plot((week / week.shift(7)) ** power)


def vaccines(coverage, efficacies=(0.6, 0.8, 0.95)):
    for efficacy in efficacies:
        plt.plot(R0, coverage(1 - 1 / R0, efficacy))


def farms_with_one_herd():
    days = np.linspace(0, 50, 501)
    for beta in (0.0005, 0.001, 0.002):
        I = 400 / (1 + 99 * np.exp(-400 * beta * days))
        plt.plot(days, I)
    plt.figure()
    for beta in (0.0005, 0.001, 0.002):
        plt.plot(days, beta * (400 - I) * I)


def doses_over_the_whole_home():
    K = 0.16 * np.array([[5, 12], [4, 2]])
    for group in np.eye(2):
        plt.plot([np.linalg.eigvals(K * (1 - group * n / 120)).max() for n in range(31)])


def small_outbreaks(fractions):
    values = np.linspace(0.5, 4, 8)
    plt.plot(values, fractions, "o")
    plt.plot(values, np.minimum(1, 1 / values))


def virus_on_its_side():
    def rates(t, T, I, V):
        return -6.3e-6 * T * V, 6.3e-6 * T * V - 2.8 * I, 0.042 * I - 3.1 * V

    V = simulate(rates, {"T": 4e8, "I": 0, "V": 0.91}, 14, dt=0.01, method="accurate")["V"]
    plt.plot(V.to_numpy(), V.index)
    plt.yscale("log")


def naive_twice():
    so_far = load_data("ebola_1976").reset_index(drop=True).cumsum()
    for lag in (0, 8):
        plt.plot((100 * so_far["deaths"] / so_far["cases"]).shift(lag).loc[20:])


def forecast(fitted, shown):
    def decay(k):
        return pd.Series(100 * np.exp(-k * np.arange(15)))

    levels = decay(0.2).loc[1:] + np.resize([0.5, -0.5, -0.3], 14)
    fit_model(decay, levels.loc[:fitted], k=(0, 1)).plot(levels.loc[:shown], ylabel="Level")


CAUSES = [
    ("2.3", lambda: plt.plot(HOURS, repeated_doses(HOURS, 250, 12.4, 12)), "gone almost at once"),
    ("4.2", farms_with_one_herd, "the last farm's I"),
    ("7.3", lambda: (vaccines(lambda needed, e: 100 * needed / e), plt.axhline(1)), "at 100."),
    ("9.2", lambda: measure(4, 4.005), "almost the same"),
    ("12.4", doses_over_the_whole_home, "the wrong group's size"),
    ("13.4", lambda: small_outbreaks([1, 1, 1, 1, 1, 0.99, 0.97, 0.93]), "hardly any large"),
    ("13.4", lambda: small_outbreaks(np.linspace(1, 0.6, 8)), "None of your curves"),
    ("14.3", virus_on_its_side, "two axes are swapped"),
    ("16.3", naive_twice, "moved back by 8 days too"),
    ("17.4", lambda: forecast(8, 8), "no later counts"),
    ("17.4", lambda: forecast(14, 14), "no later counts"),
    ("17.4", lambda: forecast(8, 14), "your own choice"),
    ("17.4", lambda: forecast(12, 14), "your own choice"),
    ("0.5", lambda: plt.plot(range(1, 15), AT_HOME), "should run from 0 to 13"),
    ("0.5", lambda: plt.plot(AT_HOME[::-1]), "runs backwards"),
    (
        "2.3",
        lambda: plt.plot(HOURS, repeated_doses(HOURS, 250, np.log(1.25) / 4, 8)),
        "interval = 8",
    ),
    ("2.3", lambda: plt.plot(HOURS / 24, 250 * 0.8 ** (HOURS / 96)), "runs from 0 to 5"),
    ("5.2", lambda: schools(0.006), "for a = 0.006"),
    ("5.2", lambda: schools(0.0071), "None of your curves"),
    ("6.3", lambda: colleges(beta=0.003), "for beta = 0.003."),
    ("6.3", lambda: colleges(beta=0.00032), "None of your curves"),
    ("6.3", colleges, "drawn twice"),
    ("6.3", lambda: colleges("S", beta=3e-4), "the column S"),
    ("7.3", lambda: vaccines(np.divide, [0.95]), "1 of the 3 curves"),
    ("7.3", lambda: vaccines(np.multiply), "multiplied by the efficacy"),
    ("7.3", lambda: vaccines(lambda needed, e: 1 - needed / e), "upside down"),
    ("9.2", lambda: measure(4, 10), "lifted on day 10"),
    ("9.2", lambda: measure(0, 99), "halved from day 0"),
    ("9.2", lambda: measure(6, 99), "None of your curves"),
    ("11.3", lambda: seirs(1 / 2), "latent_days = 0.5."),
    ("11.3", lambda: seirs(0.7), "None of your curves"),
    ("11.3", lambda: seirs(2, back=0), "nobody returns to S"),
    ("15.4", lambda: towns(7 / 5), "the power upside down"),
    ("15.4", lambda: towns(1), "the power left out"),
    ("16.3", lambda: ebola(lambda ratio: plt.plot(list(ratio))), "positions in its list"),
    ("16.3", lambda: ebola(lambda ratio: plt.plot(ratio.index + 5, ratio)), "from 20 to 72"),
    ("16.3", lambda: ebola(lambda ratio: plt.plot(2 * ratio)), "about 2 times"),
    ("16.3", lambda: ebola(plt.plot, 9), "delay = 9"),
]


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(("id", "draw", "words"), CAUSES, ids=[row[2] for row in CAUSES])
def test_the_cause_is_named(id, draw, words):
    assert words in said(id, draw)


def test_labels_after_show_are_not_called_missing():
    def draw():
        plt.plot(AT_HOME)
        plt.show()
        plt.xlabel("Day")
        plt.ylabel("Students")

    found = verdict(find("0.5"), draw)
    assert found.message.startswith("plt.xlabel acted on another, empty figure")
    assert found.offer == 1


def test_a_legend_after_show():
    def draw():
        ebola(lambda ratio: plt.plot(ratio, label=f"from {ratio.iloc[0]}"))
        plt.gca().set(xlabel="Day", ylabel="CFR (%)")
        plt.show()
        plt.legend()

    assert "plt.legend acted on another" in said("16.3", draw)


def test_an_overwritten_function_is_named_at_once(monkeypatch):
    monkeypatch.setattr(plt, "xlabel", plt.xlabel)  # to put it back afterwards

    def draw():
        plt.plot(AT_HOME)
        plt.xlabel = "Day"
        plt.ylabel("Students")

    message = said("0.5", draw)
    assert "overwritten the function plt.xlabel" in message and "restart" in message
