"""The rules in casefiles/layout, one at a time."""

DAYS = "date,n\n2020-01-16,5\n2020-01-17,3\n"
COUNTS = {"2020-01-16": 5, "2020-01-17": 3}


def test_numbers_across_that_look_like_years_are_years(read):
    assert read("town,2000,2001\nA,5,3\n") == {"2000-01-01": 5, "2001-01-01": 3}


def test_numbers_across_that_look_like_years_are_days_if_labelled_so(read):
    assert read("Day,2000,2001,2002\nCases,5,3,4\n") == {2000: 5, 2001: 3, 2002: 4}


def test_counts_that_look_like_years_are_counts_under_their_own_names(read):
    text = "year,a,b\n1901,2000,2001\n1902,5,3\n"
    assert read(text, column="b") == {"1901-01-01": 2001, "1902-01-01": 3}


def test_unlabelled_numbers_across_are_times_only_in_order(read, refusal):
    assert list(read("town,2000,2001,2002\nA,5,3,4\n").values()) == [5, 3, 4]
    assert "not a time series" in refusal("town,2000,2002,2001\nA,5,3,4\n")


def test_numbers_beside_the_word_year_are_months_up_to_12_and_weeks_beyond(read):
    assert read("year,11,12\n2020,5,3\n") == {"2020-11-01": 5, "2020-12-01": 3}
    assert read("year,12,13\n2020,5,3\n") == {"2020-03-16": 5, "2020-03-23": 3}


def test_numbers_across_are_no_times_where_dates_run_down(read):
    assert read("day,1,2\n2020-01-16,5,8\n2020-01-17,3,9\n", column="1") == COUNTS


def test_large_numbers_across_are_excel_s_dates_only_at_even_steps(read, refusal):
    assert min(read("town,43846,43853,43860,43867\nA,5,3,4,1\n")) == "2020-01-16"
    assert "not a time series" in refusal("town,43846,43850,43860,43867\nA,5,3,4,1\n")


def test_numbers_across_may_show_by_their_shape_that_they_are_dates(read):
    assert read("town,20200116,20200117\nA,5,3\n") == COUNTS


def test_two_dates_above_a_row_of_names_are_a_title(read):
    text = "Period,2020-01-16,2020-01-17\nday,ill,dead\n1,5,0\n2,3,1\n"
    assert read(text, column="ill") == {1: 5, 2: 3}


def test_dates_across_do_not_displace_an_earlier_table(read):
    assert read(DAYS + "\ntown,2020-02-01,2020-02-02\nA,8,9\nB,1,2\n") == COUNTS


def test_each_block_across_has_its_own_dates(read):
    text = "town,W1,W2\nA,5,3\ntown,W3,W4\nA,4,1\n"
    assert read(text) == {1: 5, 2: 3, 3: 4, 4: 1}


def test_a_title_may_be_copied_into_all_its_cells(read):
    text = "Flu,Flu,Flu\n,W1,W2,W3,W4\nn,1,3,1,1\nRSV,RSV,RSV\n,W1,W2,W3,W4\nn,4,2,,\n"
    assert read(text, where={"section": "RSV"}) == {1: 4, 2: 2}


def test_a_total_beside_dates_across_is_no_value_but_a_mistyped_date_is(read, refusal):
    assert read("town,2020-01-16,2020-01-17,Total\nA,5,3,8\n") == COUNTS
    assert '"2020-0118"' in refusal("town,2020-01-16,2020-01-17,2020-0118\nA,5,3,8\n")


def test_the_lower_row_of_names_names_a_label_only_where_the_upper_does_not(read, refusal):
    text = "{},W1,W1,W2,W2\ntown,dead,ill,dead,ill\nA,0,9,1,9\nB,0,4,1,2\n"
    assert read(text.format(""), column="ill", where={"town": "B"}) == {1: 4, 2: 2}
    assert 'names the column "town"' in refusal(text.format("Area"), where={"town": "B"})


def test_the_column_of_times_tells_data_from_notes(read):
    assert read("n,date\n5,2020-01-16\n3,2020-01-17\n") == COUNTS
    assert read("n,day\n763,pupils\nn,day\n5,1\n3,2\n") == {1: 5, 2: 3}


def test_a_date_and_a_number_above_the_names_belong_to_the_title(read):
    assert read("2020-03-05,763\n" + DAYS, column="n") == COUNTS


def test_the_row_that_names_the_time_is_preferred_as_the_header(read):
    assert read("date,n\nunit,people\n2020-01-16,5\n2020-01-17,3\n", column="n") == COUNTS


def test_a_further_header_repeats_the_name_for_time(read):
    text = "when,ill\n2020-01-16,1\n2020-01-17,2\nwhen,dead\n2020-01-16,5\n2020-01-17,3\n"
    assert read(text, column="dead") == COUNTS


def test_words_amid_the_rows_start_no_table_unless_apart_or_a_name_like_age(read):
    assert read("day,n\n1,5\nholiday,closed\n3,4\n") == {1: 5, 3: 4}
    assert read("day,n\n1,5\n2,3\nage,people\n30,4\n") == {1: 5, 2: 3}


def test_a_table_goes_on_under_its_own_names_unless_time_starts_again(read):
    assert read(DAYS + "\nDate,N\n2020-01-18,7\n") == COUNTS | {"2020-01-18": 7}
    assert read(DAYS + "\nDate,N\n2020-01-16,7\n2020-01-18,7\n") == COUNTS


def test_words_above_dates_across_are_measures_only_if_the_dates_repeat(read, refusal):
    text = ",ill,,dead,\ntown,W1,W2,{},{}\nA,5,3,0,1\n"
    assert read(text.format("W1", "W2"), where={"measure": "ill"}) == {1: 5, 2: 3}
    said = refusal(text.format("W3", "W4"), where={"measure": "ill"})
    assert 'names the column "measure"' in said
