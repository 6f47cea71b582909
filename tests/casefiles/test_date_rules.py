"""The rules in casefiles/dates, one at a time."""

import pytest

COUNTS = {"2020-01-16": 5, "2020-01-17": 3}


@pytest.mark.parametrize(
    "names, first, second, start",
    [
        ("week,date", "2019-W01,2020-01-16", "2019-W02,2020-01-17", "2020-01-16"),
        ("date,year,month,day", "2020-01-16,2019,5,1", "2020-01-17,2019,5,2", "2020-01-16"),
        ("year,month,week", "2020,1,5", "2020,2,6", "2020-01-27"),
        ("month,day", "2020-01,1", "2020-02,32", "2020-01-01"),
        ("week,day", "1,7", "2,14", 7),
        ("year,day", "2019,7", "2020,400", 7),
    ],
)
def test_the_most_exact_time_is_taken(read, names, first, second, start):
    assert min(read(f"{names},n\n{first},5\n{second},3\n")) == start


def test_dates_that_lack_a_part_are_not_read_as_months_or_day_numbers(refusal):
    assert "lack a year" in refusal("year,month,date,n\n2020,1,16-Jan,5\n2020,2,16-Feb,3\n")
    assert "lack a year" in refusal("month,day,n\nJan,16,5\nFeb,17,3\n")


def test_a_named_column_must_exist_and_hold_times(refusal):
    text = "town,date,n\nA,2020-01-16,5\nA,2020-01-17,3\n"
    assert 'date_column="date")' in refusal(text, date_column="dat")
    assert "holds no dates" in refusal(text, date_column="town")


def test_numbers_under_t_may_be_counts_but_those_under_day_are_not(read):
    assert read("date,T,day\n2020-01-16,5,1\n2020-01-17,3,2\n") == COUNTS


def test_only_rising_whole_numbers_are_offered_as_days(refusal):
    assert "count the days" in refusal("x,y\n1,5\n2,3\n")
    assert "count the days" not in refusal("x,y\n2,5\n1,3\n")
    assert "count the days" not in refusal("x,y\n1.5,5\n2.5,3\n")


def test_the_two_ends_of_a_period_give_its_start(read):
    assert read("to,from,n\n2020-01-22,2020-01-16,5\n2020-01-23,2020-01-17,3\n") == COUNTS


def test_dates_with_counts_between_them_are_no_period(refusal):
    text = "a,n,b,m\n2020-01-16,5,2020-01-22,1\n2020-01-17,3,2020-01-23,2\n"
    assert "Several columns hold dates" in refusal(text, column="m")


@pytest.mark.parametrize("event", ["born", "discharged"])
def test_a_birth_or_an_outcome_is_not_the_suggested_date(refusal, event):
    text = f"{event},onset\n2020-02-01,2020-01-16\n2020-02-02,2020-01-17\n"
    assert 'date_column="onset"' in refusal(text, count_rows=True)


def test_names_with_one_stem_are_a_date_only_if_the_year_is_a_year(read):
    assert read("onset_year,onset_month,n\n2020,1,5\n2020,2,3\n")["2020-02-01"] == 3
    text = "date,ill_year,ill_month\n2020-01-16,80,5\n2020-01-17,83,3\n"
    assert read(text, column="ill_month") == COUNTS


def test_a_column_is_read_in_the_form_that_most_rows_have(read):
    assert read("date,n\nJanuary,8\n2020-01-16,5\n2020-01-17,3\n") == COUNTS


def test_a_number_among_dates_is_excel_s_date_only_if_near_them(read, refusal):
    assert read("date,n\n2020-01-16,5\n43847,3\n") == COUNTS
    assert 'Line 3 has "23700"' in refusal("date,n\n2020-01-16,5\n23700,3\n2020-01-18,1\n")


def test_a_pair_of_numbers_is_a_season_only_if_they_are_two_years_running(read):
    text = "season,week,n\n2010/11,51,5\n2010/11,52,3\n2010/11,1,4\n"
    assert list(read(text)) == ["2010-12-20", "2010-12-27", "2011-01-03"]
    assert list(read("month,n\n2010/11,5\n2010/12,3\n")) == ["2010-11-01", "2010-12-01"]


def test_seasons_must_show_where_the_year_ends(refusal):
    assert "gives seasons" in refusal("season,week,n\n2010/11,1,5\n2010/11,2,3\n")


def test_a_week_is_joined_to_the_year_that_is_named_like_it(read):
    assert min(read("year,iso_year,iso_week,n\n2019,2020,1,5\n2020,2020,2,3\n")) == "2019-12-30"


def test_a_short_japanese_year_may_count_from_an_era(refusal):
    assert "an era" in refusal("年,月,人数\n3,1,5\n3,2,3\n")


def test_dotted_dates_have_the_day_first_and_slashed_ones_are_asked_about(read, refusal):
    text = "date,n\n03.04.2020,5\n04.04.2020,3\n"
    assert list(read(text)) == ["2020-04-03", "2020-04-04"]
    assert "several ways" in refusal(text.replace(".", "/"))


def test_the_year_is_not_first_if_that_spreads_the_rows_over_years(read):
    assert read("date,n\n16/01/20,5\n17/01/20,3\n") == COUNTS


def test_dates_written_in_two_ways_are_refused_only_if_swappable_and_out_of_order(read, refusal):
    text = "date,n\n{},1\n13/01/2020,2\n14/01/2020,3\n"
    assert "swapped" in refusal(text.format("2020-12-01"))
    assert list(read(text.format("2020-01-12")).values()) == [1, 2, 3]
    assert list(read(text.format("2020-01-15")).values()) == [2, 3, 1]


def test_day_numbers_may_be_out_of_order_but_may_not_start_again(read, refusal):
    assert read("day,n\n2,5\n3,3\n1,4\n") == {1: 4, 2: 5, 3: 3}
    assert "day numbers start again" in refusal("day,n\n30,5\n31,3\n1,4\n")
