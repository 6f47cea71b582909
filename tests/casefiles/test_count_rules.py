"""The rules for the decimal mark, the sheet, and those in casefiles/counts, one at a time."""

import openpyxl
import pytest

from casefiles import read_cases


def numbers(separator, *values):
    rows = [f'{day}{separator}"{value}"' for day, value in enumerate(values, 1)]
    return "\n".join([f"day{separator}n", *rows])


def test_a_number_that_shows_the_decimal_mark_settles_it_unless_it_may_be_a_slip(read, refusal):
    assert read(numbers(";", 9, "1,234", "2,345", "1,23"))[2] == 1.234
    assert 'has "1,23"' in refusal(numbers(",", 950, "1,234", "2,345", "1,23"))


def test_a_last_zero_beside_whole_numbers_shows_thousands(read, refusal):
    assert read(numbers(";", 304, "9.220"))[2] == 9220
    assert "could mean" in refusal(numbers(";", 304, "9.221"))


def test_other_columns_settle_the_decimal_mark_only_if_they_agree(read, refusal):
    text = "day;n;R\n1;1.234;0,98\n2;2.345;{}\n"
    assert read(text.format("1,5"), column="n")[1] == 1234
    assert "could mean" in refusal(text.format("1.5"), column="n")


def test_the_separator_may_settle_the_decimal_mark(read, refusal):
    assert read(numbers(",", "1,234", "2,345"))[1] == 1234
    assert read(numbers("\t", "1,234", 5))[1] == 1234
    assert read(numbers(",", "1.234", "2.345"))[1] == 1.234
    assert "could mean" in refusal(numbers(";", "1,234", 5))
    assert "could mean" in refusal(numbers(",", "1.234", 5))


def test_a_column_that_where_uses_is_not_the_counts(read):
    text = "area,day,n\n35,1,4\n35,2,2\n1,1,7\n1,2,9\n"
    assert read(text, where={"area": 35}) == {1: 4, 2: 2}


def test_a_population_is_passed_over_unless_it_is_all_there_is(read):
    assert read("day,population,n\n1,763,5\n2,763,3\n") == {1: 5, 2: 3}
    assert read("day,population\n1,763\n2,760\n") == {1: 763, 2: 760}


def test_a_series_is_named_after_its_column_or_across_after_its_row(tmp_path):
    path = tmp_path / "flu.csv"
    path.write_text("code,town,W1,W2\n13,Tokyo,5,3\n", encoding="utf-8")
    assert read_cases(path).name == "Tokyo"
    path.write_text("town,day,ill\nTokyo,1,5\nTokyo,2,3\n", encoding="utf-8")
    assert read_cases(path).name == "ill"


def test_a_label_in_two_columns_means_the_narrower_one(read):
    text = "state,city,W1,W2\nYork,York,5,3\nYork,Troy,1,2\n"
    assert read(text, column="York") == {1: 5, 2: 3}


def test_a_wrong_name_in_where_is_replaced_by_the_column_that_holds_the_value(refusal):
    text = "town,area,day,n\nA,X,1,5\nA,X,2,3\nA,Y,1,1\nA,Y,2,2\n"
    assert 'where={"area": "Y"}' in refusal(text, where={"towns": "Y"})


def test_repeated_dates_are_told_apart_by_words_before_codes(refusal):
    text = "day,area,town,n\n1,35,A,5\n2,35,A,3\n1,36,B,1\n2,36,B,2\n"
    assert 'where={"town": "A"}' in refusal(text, column="n")


def test_numbers_tell_repeated_dates_apart_only_if_they_have_few_values(refusal):
    text = "day,x,n\n1,7,5\n2,7,3\n1,8,1\n2,8,2\n"
    assert 'where={"x": "7"}' in refusal(text, column="n")
    assert "The same time" in refusal(text + "3,9,1\n4,9,1\n", column="n")


def test_the_total_or_else_the_longest_series_is_suggested(refusal):
    text = "day,town,n\n1,A,5\n2,A,3\n1,B,1\n2,B,2\n3,B,2\n"
    assert 'where={"town": "B"}' in refusal(text)
    assert 'where={"town": "Total"}' in refusal(text + "1,Total,6\n2,Total,5\n")


@pytest.mark.parametrize("days, doubted", [([1, 2, 4, 7], True), (range(1, 11), False)])
def test_numbers_in_numbered_rows_of_people_are_doubted_unless_time_steps_evenly(
    read, capsys, days, doubted
):
    read("day,id,sex,flu\n" + "".join(f"{day},{n},F,{37 + n % 3}\n" for n, day in enumerate(days)))
    assert ("cannot tell" in capsys.readouterr().out) == doubted


def test_a_plain_table_is_not_doubted_for_uneven_steps(read, capsys):
    read("day,flu\n1,5\n2,3\n4,4\n7,1\n")
    assert "cannot tell" not in capsys.readouterr().out


def test_the_only_sheet_with_times_is_read_and_named(tmp_path, capsys):
    book = openpyxl.Workbook()
    for title, text in [("Towns", "town,n A,5 B,3"), ("Days", "day,n 1,4 2,2")]:
        sheet = book.create_sheet(title)
        for line in text.split():
            sheet.append(line.split(","))
    book.save(path := tmp_path / "flu.xlsx")
    assert list(read_cases(path)) == [4, 2]
    assert 'Read the sheet "Days".' in capsys.readouterr().out
