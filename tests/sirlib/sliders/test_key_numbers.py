"""A number beside the picture is what its label says, or it is absent."""

import pandas as pd
import pytest

from sirlib import annotate, explore, simulate, simulate_sir
from sirlib.sliders import key_numbers

START = {"S": 1000, "I": 1, "R": 0}


def shown(table, beta=0.0004, gamma=0.2):
    explorer = explore(lambda beta, gamma: table, beta=beta, gamma=gamma)
    assert explorer.error is None
    return explorer.numbers


def own(beta=lambda t: 0.0004, vaccine=lambda t: 0, waning=0, **options):
    def rates(t, S, I, R):
        infections, protected = beta(t) * S * I, vaccine(t) * S - waning * R
        return -infections - protected, infections - 0.2 * I, 0.2 * I + protected

    return simulate(rates, START, 50, **options)


@pytest.mark.parametrize(("method", "total"), [("euler", "755.9"), ("accurate", "755.2")])
@pytest.mark.parametrize("every", [1, 10])
def test_a_students_own_sir_model(method, total, every):
    numbers = shown(own(method=method).iloc[::every])
    assert numbers["Infected so far"] == total
    assert numbers.get("R0", "2.00") == "2.00" and ("R0" in numbers or every > 1)


@pytest.mark.parametrize(
    "table",
    [
        own(vaccine=lambda t: 0.02),
        own(vaccine=lambda t: 0.001),
        own(vaccine=lambda t: 0.005 if t > 30 else 0),
        own(waning=0.005),
        own(vaccine=lambda t: 0.02)[["S", "I"]],
        simulate(
            lambda t, S, I: (I * (0.2 - S / 2000), I * (S / 2000 - 0.2)), {"S": 999, "I": 1}, 99
        ),
        simulate_sir(0.0004, 0.2, 1000, 1, 50).loc[30:],
    ],
)
def test_no_total_where_the_table_cannot_tell(table):
    assert "Infected so far" not in shown(table)


def test_a_beta_that_changes_gives_no_R0():
    def beta(t):
        return 0.0002 if t < 20 else 0.0004

    for table in (own(beta), simulate_sir(beta, 0.2, 1000, 1, 50)):
        numbers = shown(table, beta=0.0002)
        assert "R0" not in numbers and numbers["Rt at the start"] == "1.00"


@pytest.mark.parametrize(("N", "R0"), [(1, "2.00"), (1001, "2.00"), (7, None)])
def test_R0_of_a_students_own_model_is_right_or_absent(N, R0):
    assert shown(own(), beta=0.0004 * N).get("R0") == R0


@pytest.mark.parametrize(("deaths", "masks"), [(0.1, 0), (0.3, 0), (0.01, 0), (0, 0.04)])
def test_no_R0_when_more_than_beta_and_gamma_decide_it(deaths, masks):
    def rates(t, S, I, R):
        infections = 0.0004 * (1 - masks) * S * I
        return -infections, infections - (0.2 + deaths) * I, 0.2 * I

    assert not {"R0", "Rt at the start"} & set(shown(simulate(rates, START, 50)))


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (pd.Series([1, 8, 10, 10 - 1e-9], name="I"), "no clear peak"),
        (own().loc[40:], "already falling"),
        (pd.concat([own().loc[:20], own()]), None),
    ],
)
def test_no_time_is_given_for_what_is_no_peak(table, said):
    assert shown(table).get("Peak at time") == said


def test_the_time_of_the_peak():
    table = own()
    assert shown(table.reset_index())["Peak at time"] == "34.0"
    assert shown(table.reset_index(drop=True))["Peak at time"] == "step 340"
    daily = own(dt=1).reset_index(drop=True)
    assert shown(daily)["Peak at time"] == str(daily["I"].idxmax())
    table.index = pd.Timestamp("2020-03-01") + pd.to_timedelta(table.index, unit="D")
    assert shown(annotate(table, times={"closure": "2020-03-05"}))["Peak at time"] == "2020-04-04"


def test_each_group_has_its_peak():
    groups = {"day": [0, 7, 14, 21], "I": [1, 9, 4, 0], "H": [0, 1, 3, 2], "D": [0, 0, 1, 2]}
    assert shown(groups) == {
        "Peak of I": "9",
        "Peak at time": "7",
        "Peak of H": "3",
        "Peak of H at time": "14",
        "Highest D": "2",
    }


@pytest.mark.parametrize("hidden", ["Peak at time", "ピークの時刻"])
def test_labels_are_translated_and_keys_are_not(hidden, monkeypatch):
    words = {"Peak at time": "ピークの時刻", "Peak of {group}": "{group} のピーク"}
    monkeypatch.setattr(key_numbers, "_", lambda text: words.get(text, text))
    table = annotate(pd.DataFrame({"I": [1, 3, 2]}), numbers={hidden: None})
    explorer = explore(lambda x: table, x=(0, 1))
    assert explorer.numbers == {"Peak of I": "3"} and "I のピーク" in explorer.panel.value


def test_two_outbreaks_in_one_table_have_no_R0():
    table = simulate_sir(0.0004, 0.2, 1000, 1, 50)
    assert shown(table)["R0"] == "2.00"
    table["I, with masks"] = table["I"] / 2
    assert "R0" not in shown(table)


def test_the_users_R0_comes_first_and_alone_and_their_other_numbers_last():
    table = simulate_sir(lambda t: 0.0004, 0.2, 1000, 1, 50)
    numbers = shown(annotate(table, numbers={"Cost": 5, "R0": 3}), beta=None)
    assert list(numbers) == ["R0", "Peak of I", "Peak at time", "Infected so far", "Cost"]


def test_a_model_that_is_no_outbreak_shows_its_highest_values_or_the_users_numbers():
    table = {"S": [1, 3, 2], "empty": [float("nan")] * 3}
    assert shown(table) == {"Highest S": "3.00"}
    assert shown(annotate(table, numbers={"Half-life": 6})) == {"Half-life": "6"}


def test_I_is_described_first_however_many_groups_there_are():
    numbers = shown({f"group {n}": [1, 2, 3] for n in range(20)} | {"I": [1, 3, 2]})
    assert next(iter(numbers)) == "Peak of I" and "Highest group 19" not in numbers
