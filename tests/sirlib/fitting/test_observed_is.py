"""What the numbers are: new cases, totals, weeks, dates and percentages, said or left unsaid."""

import numpy as np
import pandas as pd
import pytest

from sirlib import fit_model, load_data, simulate, simulate_sir

RANGES = {"R0": (1.1, 6), "N": (2000, 500_000)}
TRUTH = pytest.approx({"R0": 1.6, "N": 30_000}, rel=0.005)


def groups(R0=1.6, N=30_000):
    def rates(t, S, I, R):
        infections = R0 * 0.2 * S * I / N
        return -infections, infections - 0.2 * I, 0.2 * I

    return simulate(rates, {"S": N - 2, "I": 2, "R": 0}, days=140, dt=1)


def total(R0=1.6, N=30_000):
    table = groups(R0, N)
    return table["S"].iloc[0] - table["S"]


def reports(days):
    """Whole new cases, each since the day before it in `days`."""
    return total().loc[[0, *days]].diff().dropna().round().rename("new").set_axis(list(days))


WEEKLY = reports(range(7, 127, 7))
UNEVEN = [7, 14, 21, 28, 35, 36, 38, 45, 59, 66, 70, 77, 84, 105, 112]
SUNDAYS = pd.date_range("2023-10-01", periods=len(WEEKLY), freq="7D", name="date")


def fit_new(cases, model=total):
    return fit_model(model, cases, observed_is="new cases", **RANGES)


def after_pasting(advice, cases):
    """The counts, once the last line of the advice has been run."""
    exec(str(advice).splitlines()[-1], names := {"cases": cases, "pd": pd})
    return names["cases"]


@pytest.mark.parametrize("days", [range(1, 100), range(7, 127, 7), UNEVEN])
def test_new_cases_are_compared_with_the_rise_since_the_count_before(days):
    cases = reports(days)
    fit = fit_new(cases[::-1])
    assert fit.best == TRUTH and "new cases" in repr(fit)
    assert ["up to 21 apart" in note for note in fit.notes] == [True] * (days is UNEVEN)
    assert fit.fitted.to_dict() == pytest.approx(cases.to_dict(), abs=1.5)
    assert fit.band["best"].loc[cases.index].to_dict() == pytest.approx(fit.fitted.to_dict())
    assert fit.band.index[-1] == 140


def test_a_missing_count_is_not_added_to_the_next():
    cases = WEEKLY.where(WEEKLY.index != 70)
    fit = fit_new(cases)
    assert fit.best == TRUTH and fit.fitted[70] == pytest.approx(WEEKLY[70], rel=0.005)


def test_a_running_total_may_be_uneven_have_gaps_and_start_anywhere():
    totals = 500 + reports(UNEVEN).cumsum()
    fit = fit_model(total, totals.where(totals.index != 66), observed_is="running total", **RANGES)
    assert fit.best == TRUTH and not fit.notes
    assert fit.fitted.to_dict() == pytest.approx(totals.to_dict(), abs=4)
    assert totals.between(fit.band["low"].loc[UNEVEN], fit.band["high"].loc[UNEVEN]).all()


def test_the_band_of_a_total_adds_up_the_errors_of_its_rises():
    days = np.arange(101)
    totals = pd.Series(400 * days[:51])
    fit = fit_model(lambda a: pd.Series(a * days), totals, observed_is="running total", a=(1, 999))
    # 100 Poisson counts of 400, and a mean that is known from 50 of them.
    margin = np.hypot(1.96 * np.sqrt(100 * 400), 2.01 * 100 * np.sqrt(400 / 50))
    assert (fit.band.loc[100] - 40_000).tolist() == pytest.approx([-margin, 0, margin], abs=12)


def test_totals_do_not_settle_what_their_daily_counts_leave_open():
    def model(beta, N, I0):
        return N - simulate_sir(beta / N, 0.2, N, I0, days=30, dt=0.5)["S"]

    totals = load_data("japan_covid")["new_cases"].cumsum().loc["2020-03-15":"2020-04-12"]
    totals.index = range(1, 30)
    ranges = {"beta": (0.2, 0.8), "N": (1e4, 1e8), "I0": (1, 1000)}
    assert "running total" in " ".join(fit_model(model, totals - totals[1] + 33, **ranges).notes)
    said = fit_model(model, totals, observed_is="running total", **ranges)
    assert said.ranges["N"][1] == pytest.approx(1e8) and "N" in said.notes[0].split()[:6][-1]


def test_whole_percentages_can_be_measurements():
    ages = np.array([1, 3, 5, 8, 12, 18, 25, 35])
    immune = pd.Series(100 * (1 - np.exp(-0.12 * ages)), ages).round()

    def model(force):
        return pd.Series(100 * (1 - np.exp(-force * np.arange(41))))

    assert '"measurements"' in repr(fit_model(model, immune, force=(0, 1)))
    fit = fit_model(model, immune, observed_is="measurements", force=(0, 1))
    assert fit.method == "least squares" and fit.band["high"].max() < 101
    assert fit.ranges["force"] == pytest.approx((0.12, 0.12), abs=0.002)


@pytest.mark.parametrize(
    "cases",
    [
        WEEKLY.set_axis(SUNDAYS),
        WEEKLY.set_axis(SUNDAYS.tz_localize("Asia/Tokyo"))[::-1],
        WEEKLY.set_axis(SUNDAYS.strftime("%Y-%m-%d")),
        WEEKLY.set_axis(SUNDAYS.to_period("W")),
        WEEKLY.set_axis(SUNDAYS.rename("week")),
        WEEKLY.set_axis(SUNDAYS.rename("onset")).reset_index(),
    ],
)
def test_dates_need_one_line_which_the_error_gives(cases):
    with pytest.raises(ValueError, match="first of its 7 days") as error:
        fit_new(cases)
    fit = fit_new(after_pasting(error.value, cases))
    assert fit.best == TRUTH and not fit.notes


@pytest.mark.parametrize(("name", "first"), [("week", 1), ("週", 36), ("epi_week", 0)])
@pytest.mark.parametrize("as_column", [False, True])
def test_week_numbers_are_not_taken_for_days_without_a_word(name, first, as_column):
    cases = WEEKLY.set_axis(pd.RangeIndex(first, first + len(WEEKLY), name=name))
    cases = cases.reset_index() if as_column and name != "epi_week" else cases
    try:
        advice = fit_new(cases).notes[-1]
    except ValueError as error:
        advice = error
    fit = fit_new(after_pasting(advice, cases))
    assert fit.best == TRUTH and not fit.notes


def test_a_model_in_weeks_takes_week_numbers():
    def in_weeks(R0, N):
        return total(R0, N).iloc[::7].reset_index(drop=True).rename_axis("week")

    fit = fit_new(WEEKLY.set_axis(pd.RangeIndex(1, 19, name="week")), in_weeks)
    assert fit.best == TRUTH and not fit.notes


def test_weeks_numbered_by_their_start_are_told_to_move():
    cases = WEEKLY.set_axis(WEEKLY.index - 7)
    with pytest.raises(ValueError, match="begins before the model") as error:
        fit_new(cases)
    assert fit_new(after_pasting(error.value, cases)).best == TRUTH


def test_weeks_dated_by_their_first_day_are_told_to_move():
    def dated(R0, N):
        return total(R0, N).set_axis(pd.date_range("2023-09-30", periods=141))

    cases = WEEKLY.set_axis(SUNDAYS).iloc[1:]
    advice = fit_new(cases, dated).notes[-1]
    assert "6 days early" in advice
    assert fit_new(after_pasting(advice, cases), dated).best == TRUTH


@pytest.mark.parametrize(
    ("flow", "days", "noted"),
    [
        (lambda total: total.diff(), range(7, 127, 7), True),
        (lambda total: total.diff().dropna(), range(3, 127, 3), True),
        (lambda total: total.diff().fillna(0), range(7, 127, 7), True),
        (lambda total: total.diff(7), range(7, 127, 7), False),
        (lambda total: total.iloc[::7].diff().dropna(), range(7, 127, 7), False),
        (lambda total: total.diff().dropna(), range(1, 127), False),
    ],
)
def test_counts_of_several_days_against_the_cases_of_one(flow, days, noted):
    fit = fit_model(lambda N: flow(total(N=N)), reports(days), N=RANGES["N"])
    assert any("single row" in note for note in fit.notes) == noted


def test_new_cases_are_no_group():
    with pytest.raises(ValueError, match="New cases are no group") as error:
        fit_model(groups, WEEKLY.rename("new_cases"), **RANGES)
    assert "rename" not in str(error.value)
    fit = fit_model(lambda N: groups(N=N)["I"], WEEKLY.rename("新規陽性者数"), N=RANGES["N"])
    assert "New cases are no group" in fit.notes[-1]


@pytest.mark.parametrize("cases", [WEEKLY.rename("ill"), WEEKLY.rename("I").set_axis(SUNDAYS)])
def test_what_cannot_be_lined_up_fails_after_one_run(cases):
    runs = []
    with pytest.raises(ValueError, match=r"no column|has dates"):
        fit_model(lambda R0, N: runs.append(R0) or groups(R0, N), cases, **RANGES)
    assert len(runs) == 1


@pytest.mark.parametrize(
    ("model", "cases", "kind", "message"),
    [
        (total, WEEKLY, "incidence", 'Choose from "counts", "new cases"'),
        (total, WEEKLY, "running total", "falls at"),
        (total, pd.concat([WEEKLY, WEEKLY]), "new cases", "more than one row"),
        (groups, WEEKLY, "new cases", "must return a running total"),
        (groups, WEEKLY.rename("I"), "new cases", "must return a running total"),
        (groups, WEEKLY.rename("S"), "new cases", "must return a running total"),
        (lambda R0, N: total(R0, N).diff(), WEEKLY, "new cases", "Use no .diff"),
        (lambda R0, N: total(R0, N).diff().dropna(), WEEKLY, "new cases", "Use no .diff"),
    ],
)
def test_what_contradicts_observed_is_is_refused(model, cases, kind, message):
    with pytest.raises(ValueError, match=message):
        fit_model(model, cases, observed_is=kind, **RANGES)


def test_a_model_may_have_an_argument_named_observed_is():
    def model(observed_is):
        return pd.Series(observed_is * np.arange(9))

    fit = fit_model(model, model(2.5), observed_is=(0, 9))
    assert fit.best == pytest.approx({"observed_is": 2.5})


@pytest.mark.parametrize(("model", "kind"), [(total, "running total"), (groups, "counts")])
def test_a_dated_record_that_starts_with_the_model_keeps_its_day_0(model, kind):
    cases = pd.DataFrame(model()).get("I", total()).loc[0:119:7].round().set_axis(SUNDAYS)
    with pytest.raises(ValueError, match="day 0") as error:
        fit_model(model, cases, observed_is=kind, **RANGES)
    assert (
        fit_model(model, after_pasting(error.value, cases), observed_is=kind, **RANGES).best
        == TRUTH
    )


def test_weeks_that_cross_a_new_year_are_not_sorted():
    cases = WEEKLY.set_axis(pd.Index([*range(45, 53), *range(1, 11)], name="週"))
    with pytest.raises(ValueError, match="start again") as error:
        fit_new(cases)
    assert fit_new(after_pasting(error.value, cases)).best == TRUTH


def test_times_with_no_name_are_not_taken_for_days_without_a_word():
    assert "week numbers" in repr(fit_new(WEEKLY.iloc[:7].set_axis(range(1, 8))))


def test_new_cases_against_a_total_with_observed_is_forgotten():
    notes = fit_model(total, reports(range(1, 15)), **RANGES).notes
    assert any("Say what they are" in note for note in notes)


@pytest.mark.parametrize(
    ("curve", "noted"),
    [
        (lambda table: table["I"], True),
        (lambda table: -table["S"].diff().dropna(), True),
        (lambda table: table.iloc[0].sum() - table["S"], False),
    ],
)
def test_a_rising_curve_that_is_no_total(curve, noted):
    def early(R0):
        return curve(groups(R0, N=1e9)).loc[:30]

    cases = reports(range(1, 31)).loc[10:]
    notes = fit_model(early, cases, observed_is="new cases", R0=(1.1, 3)).notes
    assert any("must be a running total" in note for note in notes) == noted
