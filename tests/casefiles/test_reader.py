"""read_cases gives the right series, however the file spells it."""

import datetime as dt

import openpyxl
import pandas as pd
import pytest

from casefiles import read_cases
from casefiles.dates.iso_or_mmwr_weeks import week_start
from tests.casefiles.support import as_dict

DAYS = ["2020-01-16", "2020-01-17", "2020-01-18"]
PLAIN = dict(zip(DAYS, [5, 1230, 7], strict=True))


def table(dates=DAYS, values=(5, 1230, 7), names=("date", "cases"), sep=","):
    return "".join(f"{a}{sep}{b}\n" for a, b in [names, *zip(dates, values, strict=True)])


def test_a_plain_file_gives_whole_numbers_by_date_without_remarks(tmp_path, capsys):
    path = tmp_path / "flu.csv"
    path.write_text(table(), encoding="utf-8")
    series = read_cases(str(path))
    assert as_dict(series) == PLAIN
    assert (series.name, series.index.name, series.dtype) == ("cases", "date", "int64")
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    "encoding, name",
    [(e, "感染者数") for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp932")]
    + [("cp932", "PCR陽性"), ("cp932", "ｲﾝﾌﾙｴﾝｻﾞ")]
    + [("cp1252", name) for name in ("Fälle", "décès", "État", "Größe", "l’année")],
)
def test_encodings(read, encoding, name):
    assert read(table(names=("date", name)), encoding, column=name) == PLAIN


def test_shift_jis_whose_words_are_all_one_character_long(read):
    assert read(table([f"{d}({w})" for d, w in zip(DAYS, "木金土", strict=True)]), "cp932") == PLAIN


def test_another_encoding_can_be_named(read):
    assert read(table(names=("日期", "确诊")), "gbk", column="确诊", encoding="gbk") == PLAIN


@pytest.mark.parametrize("sep", [",", ";", "\t", "|", " ", ", ", "，"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_separators_and_line_ends(read, sep, newline):
    assert read(table(sep=sep).replace("\n", newline)) == PLAIN


@pytest.mark.parametrize(
    "form",
    [
        "2020/1/{}",
        "{}.01.2020",
        "1/{}/20",
        "{}/01/2020",
        "2020年1月{}日",
        "２０２０年１月{}日（木）",
        "令和2年1月{}日",
        "202001{}",
        "{}-Jan-20",
        '"Thursday, January {}, 2020"',
        "2020-01-{}T18:00:00Z",
        "2020-01-{} to 2020-01-25",
    ],
)
def test_dates(read, form):
    assert read(table([form.format(day) for day in (16, 17, 18)])) == PLAIN


@pytest.mark.parametrize(
    "sep, values, expected",
    [
        (",", [5, '"1,234"', 7], [5, 1234, 7]),
        (";", [5, "1.230", 7], [5, 1230, 7]),
        (";", [5, "1 234", "1'234'567"], [5, 1234, 1234567]),
        (";", ["0,5", "1.234,5", "1,234"], [0.5, 1234.5, 1.234]),
        (",", ["1.234", "2.345", "1.111"], [1.234, 2.345, 1.111]),
        (",", ["５", "１２人", "−3"], [5, 12, -3]),
        (",", ["12¹", "4*", "1e3"], [12, 4, 1000]),
    ],
)
def test_numbers(read, sep, values, expected):
    assert list(read(table(values=values, sep=sep)).values()) == expected


def test_other_columns_settle_the_decimal_mark(read):
    text = "Datum;n;R\n16.01.2020;1.234;0,98\n17.01.2020;2.345;.\n"
    assert list(read(text, column="n").values()) == [1234, 2345]


@pytest.mark.parametrize("mark", ["-", "X", "", "n/a", ".", "<5", "－", "pending"])
def test_a_missing_value_is_left_out_with_a_remark(read, mark, capsys):
    assert read(table(values=[0, mark, 7])) == {DAYS[0]: 0, DAYS[2]: 7}
    assert "1 missing value" in capsys.readouterr().out


@pytest.mark.parametrize(
    "text",
    [
        "Flu, by day\n\n" + table() + "\nTotal,1242\nNote,these are provisional\n1) of 2020\n",
        "Source,WHO\nUpdated,2020-03-05\nPopulation,763\n" + table(),
        "2020-03-05,763\n" + table(),
        "From,2020-01-16,to,2020-01-18\n" + table(),
        table(DAYS[::-1], [7, 1230, 5]),
        table().split("\n", 1)[1],
        table([5, 1230, 7], DAYS, ("cases", "date")),
        table([43846, 43847, 43848]),
        table(names=("date", "newCasesBySpecimenDate")),
        table().replace("\n2020-01-18", "\ndate,cases\n2020-01-18"),
        "No,code,date,cases\n1,13,2020-01-16,5\n2,13,2020-01-17,1230\n3,13,2020-01-18,7\n",
        "year,month,day,cases\n2020,1,16,5\n2020,1,17,1230\n2020,1,18,7\n",
        "判明年,判明月,判明日,人数\n2020,1,16,5\n2020,1,17,1230\n2020,1,18,7\n",
        "OnsetDay,OnsetMonth,OnsetYear,n\n16,1,2020,5\n17,1,2020,1230\n18,1,2020,7\n",
        table().replace("\n2020-01-18", "\n\nNote,provisional\n2020-01-18"),
        table().replace("\n2020-01-18", "\n\nDate,Cases\n2020-01-18"),
        "Title\nRegion,1/16/20,1/17/20,1/18/20,Total\nNorth,5,1230,7,1242\n",
        "Region,43846,43847,43848,43849\nNorth,5,1230,7,\n",
    ],
)
def test_layouts_with_one_obvious_series(read, text):
    assert read(text) == PLAIN


@pytest.mark.parametrize(
    "text",
    [
        "My outbreak\n\n,Day,In bed\n,0,3\n,1,8\n,2,5\n,Total,16\n",
        "Day,0,1,2\nCases,3,8,5\n",
        "Day 0,3\nDay 1,8\nDay 2,5\n",
        "days since first case,cases\n2,5\n1,8\n0,3\n",
    ],
)
def test_day_numbers(read, text):
    assert read(text) == {0: 3, 1: 8, 2: 5}


@pytest.mark.parametrize(
    "text",
    [
        "YEAR,WEEK,n\n2020,52,4\n2020,53,9\n2021,1,2\n",
        "Jahr;KW;n\n2020;52;4\n;53;9\n2021;1;2\n",
        "Meldejahr;MW;n\n2020;52;4\n2020;53;9\n2021;1;2\n",
        "season,week,n\n2020/21,52,4\n2020/21,53,9\n2020/21,1,2\n",
        "Year,2020,2020,2021\nWeek,52,53,1\nn,4,9,2\n",
        ",1週,52週,53週\n20年,,4,9\n21年,2,,\n",
        "Week,2020,2021\n1,,2\n52,4,\n53,9,\n",
        *(
            table([form.format(*week) for week in [(2020, 52), (2020, 53), (2021, 1)]], [4, 9, 2])
            for form in ("{}-W{:02}", "{}{:02}", "{}-{:02}", "{}年第{}週")
        ),
    ],
)
def test_weeks(read, text, capsys):
    assert read(text) == {"2020-12-21": 4, "2020-12-28": 9, "2021-01-04": 2}
    assert "Monday" in capsys.readouterr().out


@pytest.mark.parametrize(
    "weeks, first",
    [
        (["2014,52", "2014,53", "2015,1"], "2014-12-21"),  # only MMWR has this week 53
        (["2015,51", "2015,52", "2016,1"], "2015-12-20"),  # only MMWR lacks it
        (["2015,52", "2015,53", "2016,1"], "2015-12-21"),
        (["2014,51", "2014,52", "2015,1"], "2014-12-15"),
    ],
)
def test_week_53_shows_the_calendar(read, weeks, first):
    series = read(table(weeks, names=("year,week", "n")))
    assert list(series) == list(pd.date_range(first, periods=3, freq="7D").astype(str))


@pytest.mark.parametrize("weeks, weekday", [("iso", 0), ("mmwr", 6)])
def test_weeks_follow_each_other_for_fifty_years(weeks, weekday):
    starts = [week_start(y, w, weeks) for y in range(1990, 2040) for w in range(1, 54)]
    starts = [day for day in starts if day]
    assert starts == [starts[0] + dt.timedelta(weeks=n) for n in range(len(starts))]
    assert starts[0].weekday() == weekday


def test_newest_year_first_and_a_short_row_are_no_faults(read):
    series = read("year,1月,2月,3月\n2021,7,8\n2020,120,130,140\n")
    assert list(series.values()) == [120, 130, 140, 7, 8]


def test_months_of_the_plague_year(read):
    text = "year,month,deaths\n1665,June,1\n1665,July,3\n"
    assert read(text) == {"1665-06-01": 1, "1665-07-01": 3}


@pytest.mark.parametrize(
    "text, options",
    [
        (
            "Country,date,New_cases,deaths\nNA,2020-01-16,1,0\nNA,2020-01-17,3,0\n"
            "New_Zealand,2020-01-16,4,1\nNew_Zealand,2020-01-17,2,0\n",
            {"column": " new cases", "where": {"COUNTRY ": "new zealand"}},
        ),
        (
            "dep;jour;P;T\n01;2020-01-16;1;1\n01;2020-01-17;1;1\n"
            "02;2020-01-16;1;4\n02;2020-01-17;1;2\n",
            {"column": "T", "where": {"dep": 2}},
        ),
        (
            "region,date,n\nA,2020-01-16,1\n,2020-01-17,3\nB,2020-01-16,4\n,2020-01-17,2\n",
            {"where": {"region": "B"}},
        ),
        (
            "date,sex,n\n2020-01-16,M,1\n,F,4\n2020-01-17,M,3\n,F,2\n",
            {"where": {"sex": "F"}},
        ),
        (
            "town,1/16/20,,1/17/20,,1/18/20,,1/19/20,\n" + ",dead,ill" * 4 + "\nA,0,4,1,2,0,,0,\n",
            {"column": "ill"},
        ),
        ("Flu\n,1/16/20,1/17/20\nn,1,3\nRSV\n,1/16/20,1/17/20\nn,4,2\n", {"column": "rsv"}),
        (
            ",North,,South,\ndate,ill,dead,ill,dead\n2020-01-16,1,0,4,0\n2020-01-17,3,0,2,1\n",
            {"column": "South ill"},
        ),
        (
            "date,ill\n2020-01-16,1\n2020-01-17,3\n\ndate,dead\n2020-01-16,4\n2020-01-17,2\n",
            {"column": "dead"},
        ),
    ],
)
def test_choosing_a_series(read, text, options):
    assert read(text, **options) == {DAYS[0]: 4, DAYS[1]: 2}


@pytest.mark.parametrize(
    "text, remark",
    [
        ("day,n\n1,2\n2,5\n3,5\n4,9\n5,14\n", "cumulative"),
        ("day,n\n1,2\n2,-1\n3,5\n", "1 negative value"),
        ("day,n\n1,2\n2,1\n3,5\n9,1\n", "from 3 to 9"),
        ("day,n\n1,2\n2,1\nunknown,5\n", 'line 4 ("unknown")'),
        ("day,n\n1,2\n2,1\n\nBy age\n20,2\n30,1\n", '"By age"'),
        ("week,n\n1,2\n2,1\n", "counts weeks"),
        ("day,flag\n1,1\n2,1\n3,1\n4,1\n5,1\n", "Every value is 1"),
        ("town,day,n\nA,1,2\nA,2,1\nB,3,5\nB,4,1\n", 'where={"town": "A"}'),
    ],
)
def test_remarks(read, text, remark, capsys):
    read(text)
    assert remark in capsys.readouterr().out


@pytest.mark.parametrize(
    "header",
    [
        "Region,W1,,W2,\n,dead,ill,dead,ill\nA,0,9,1,9\nB,0,4,1,2\n",
        "Region,W1,W1,W2,W2\n,dead,ill,dead,ill\nA,0,9,1,9\nB,0,4,1,2\n\nAge,n\nB,7\n",
        "Week,1,1,2,2\nRegion,dead,ill,dead,ill\nA,0,9,1,9\nB,0,4,1,2\n",
        ",dead,,ill,\nRegion,W1,W2,W1,W2\nA,0,1,9,9\nB,0,1,4,2\n",
        "2024年2週,2024年1月17日\nRegion,計,計,1週,1週,2週,2週\n"
        ",dead,ill,dead,ill,dead,ill\nA,1,18,0,9,1,9\nB,1,6,0,4,1,2\n",
    ],
)
def test_weeks_across_under_two_rows_of_names(read, header):
    assert read(header, column="ill", where={"Region": "B"}) == {1: 4, 2: 2}
    assert read(header, where={"Region": "B", "measure": "dead"}) == {1: 0, 2: 1}


def test_years_above_weeks_across(read):
    series = read(",2020,,2021\nRegion,W52,W53,W1\nA,4,9,2\n")
    assert series == {"2020-12-21": 4, "2020-12-28": 9, "2021-01-04": 2}


@pytest.mark.parametrize(
    "below, line",
    [
        ("\nage,cases\n10,500\n20,43846\n", 6),
        ("region,total\nA,8\n", 5),
        ("\nBy month\nmonth,total\n2020-01,1242\n", 7),
        ("\ntown,2020-01-16,2020-01-17\nA,8,9\nB,1,2\n", 6),
        ("\n,2019,2020\nA,8,9\nB,1,2\n", 6),
        ("\nWeekly totals\nweek starting,cases\n2020-01-20,25\n2020-01-27,12\n", 7),
        ("Source: a survey\nDate,Tests\n2020-01-19,250\n2020-01-20,120\n", 6),
    ],
)
def test_a_second_table_is_left_out_with_its_line(read, below, line, capsys):
    assert read(table() + below) == PLAIN
    assert f"starts at line {line}." in capsys.readouterr().out


def test_rows_after_a_blank_line_may_leave_their_first_cells_empty(read):
    assert list(read("year,week,n\n2020,1,4\n2020,2,9\n\n,3,2\n,4,1\n").values()) == [4, 9, 2, 1]
    text = "town,W1,W2,W3\nA,1,2,3\nB,1,2,3\n\nC,-,4,2\nD,-,1,1\n"
    assert read(text, column="C") == {2: 4, 3: 2}


def test_a_second_table_of_numbers_does_not_join_day_numbers(read):
    assert read("day,n\n1,5\n2,3\nage,n\n10,5\n20,7\n") == {1: 5, 2: 3}


@pytest.mark.parametrize(
    "values, cumulative",
    [
        ([3, 2, 5, 9, 30, 16, 21, 35, 50, 48, 70, 95, 95], True),
        ([1, 4, 9, 20, 38, 60, 75, 82, 81, 84, 85, 84], True),
        ([1, 2, 5, 9, 15, 22, 21, 25, 26, 26, 25, 25], True),
        ([1, 3, 7, 12, 20, 30, 45, 60, 55, 48], False),
        ([5, 9, 4, 11, 7, 14, 8, 15, 10, 18, 12, 20], False),
    ],
)
def test_revisions_do_not_hide_a_running_total(read, values, cumulative, capsys):
    read(table(range(len(values)), values, ("day", "n")))
    assert ("cumulative" in capsys.readouterr().out) == cumulative


def test_a_workbook_with_notes_dates_and_three_decimals(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this file"])
    sheet = book.create_sheet("Data")
    for row in [["Flu"], [], ["date", "rate"], [dt.datetime(2020, 1, 17), 1.234]]:
        sheet.append(row)
    sheet.append([dt.date(2020, 1, 16), 300])
    path = tmp_path / "flu.xlsx"
    book.save(path)
    assert as_dict(read_cases(path)) == {DAYS[0]: 300, DAYS[1]: 1.234}

    book.copy_worksheet(sheet)["B5"] = 8
    book.save(path)
    with pytest.raises(ValueError, match='sheet="Data"'):
        read_cases(path)
    assert read_cases(path, sheet="data copy").iloc[0] == 8


def test_a_year_may_be_the_title_of_a_block(read):
    block = "{}年\n,01週,02週,03週\n東京都,{}\n"
    text = block.format(2023, "1,2,3") + block.format(2024, "4,5,6")
    assert read(text, where={"section": "2024年"}) == {1: 4, 2: 5, 3: 6}


def test_each_week_may_have_its_dates_above_its_measures(read):
    text = ",第1週,,第2週,,第3週,,第4週,\n,1/1～1/7,,1/8～1/14,,1/15～1/21,,1/22～1/28,\n"
    text += ",報告,定当" * 4 + "\n総数,8,2,12,3,16,4,20,5\n"
    assert read(text, where={"measure": "定当"}) == {1: 2, 2: 3, 3: 4, 4: 5}


def test_a_chosen_column_of_times_is_used_without_the_month_beside_it(read):
    assert read("t,month,n\n30,Jan,5\n40,Feb,7\n", date_column="t") == {30: 5, 40: 7}
    yearly = read("year,month,n\n2019,2,5\n2020,3,7\n", date_column="year")
    assert yearly == {"2019-01-01": 5, "2020-01-01": 7}
