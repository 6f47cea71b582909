import datetime

import pandas as pd
import pytest

from sirlib.tables import as_table

DATES = pd.to_datetime(["2020-03-01", "2020-03-02"])


@pytest.mark.parametrize(
    "name", ["t", "Day", "time_h", "Time (days)", "day_number", "時間（日）", "経過日数"]
)
@pytest.mark.parametrize("form", [dict, pd.DataFrame, lambda x: pd.DataFrame(x).to_dict("records")])
def test_a_time_column_becomes_the_index(name, form):
    table = as_table(form({"I": [1, 2], name: [0, 0.5]}))
    assert table.to_dict() == {"I": {0: 1, 0.5: 2}}


@pytest.mark.parametrize(
    ("name", "values"), [("T", [0, 1]), ("days_in_bed", [0, 1]), ("total", [0, 1]), ("day", [9, 4])]
)
def test_a_result_stays_a_curve(name, values):
    assert list(as_table({name: values, "I": [1, 2]})) == [name, "I"]


def test_the_first_of_several_clocks_is_the_index():
    table = as_table({"step": [0, 1], "t": [0, 0.5], "week": [0, 0.07], "date": DATES, "I": [1, 2]})
    assert table.to_dict() == {"I": {0: 1, 0.5: 2}}


def test_of_year_and_week_the_week_is_the_time_unless_it_starts_again():
    season = pd.DataFrame({"year": [2018] * 5 + [2019] * 5, "week": [*range(48, 53), *range(1, 6)]})
    assert list(as_table(season[:5].assign(cases=1)).index) == [48, 49, 50, 51, 52]
    with pytest.raises(ValueError, match="'week' start again"):
        as_table(season.assign(cases=1))


def test_a_day_that_depends_on_something_else_stays_a_curve():
    table = pd.DataFrame({"gamma": [0.1, 0.2], "day": [25, 34], "peak": [400, 155]})
    assert list(as_table(table.set_index("gamma"))) == ["day", "peak"]


def test_a_column_that_repeats_the_index_goes():
    assert list(as_table(pd.DataFrame({"t": [0, 0.5], "I": [1, 2]}, index=[0, 0.5]))) == ["I"]


@pytest.mark.parametrize(
    "dates",
    [
        DATES.tz_localize("Asia/Tokyo"),
        DATES.to_period("D"),
        ["2020/3/1", "2020/3/2"],
        [datetime.date(2020, 3, 1), datetime.date(2020, 3, 2)],
    ],
)
def test_dates_of_any_kind(dates):
    for result in ({"when": dates, "I": [1, 2]}, pd.Series([1, 2], dates)):
        assert list(as_table(result).index) == list(DATES)


@pytest.mark.parametrize(
    ("result", "words"),
    [
        (None, "`return` missing"),
        (([0, 1], [1, 2]), "a tuple"),
        ({"t": [0, 1], "I": [1]}, "same length"),
        ({"date": ["03/04/2020"], "I": [1]}, "'date' does not hold"),
        ({}, "empty"),
    ],
)
def test_what_is_no_table(result, words):
    with pytest.raises((TypeError, ValueError), match=words):
        as_table(result)
