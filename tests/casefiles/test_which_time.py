"""The reader asks where several columns could be the time, and says where periods differ."""

import re

import pytest

from casefiles import read_cases
from tests.casefiles.support import as_dict


def columns(**cells):
    """Write a file from its columns, each given as cells with | between them."""
    rows = zip(*(text.split("|") for text in cells.values()), strict=True)
    return "".join(",".join(row) + "\n" for row in [cells, *rows])


def pasted(message):
    calls = re.findall(r"^    (.*)", message, re.M)
    return [as_dict(eval(call, {"read_cases": read_cases})) for call in calls]


SEX = "F|M|M|F|F|M|F"
LATER = "|".join(f"2021-03-{day}" for day in (15, 15, 16, 18, 18, 18, 19))
ONSETS = {"2021-03-01": 2, "2021-03-02": 0, "2021-03-03": 1}


@pytest.mark.parametrize(
    "gap", ["", "unknown", "NA", "不明", "調査中", "無症状", "3月上旬", "see note 2"]
)
@pytest.mark.parametrize("onset, outcome", [("onset", "discharged"), ("発症", "退院日")])
@pytest.mark.parametrize("options", [{}, {"count_rows": True}])
def test_a_sparse_column_of_dates_is_asked_about(refusal, gap, onset, outcome, options):
    sparse = f"{gap}|2021-03-01|{gap}|2021-03-01|{gap}|2021-03-03|{gap}"
    said = refusal(columns(**{"sex": SEX, outcome: LATER, onset: sparse}), **options)
    assert f'"{outcome}" 7, "{onset}" 3' in said
    assert pasted(said) == [ONSETS]


def test_a_sparse_column_of_dates_is_not_offered_as_numbers(refusal):
    said = refusal(
        columns(
            onset="2021-03-01|2021-03-01|NA|2021-03-02|2021-03-02|NA",
            confirmed="NA|NA|2021-03-05|NA|NA|2021-03-06",
            is_mild="0|0|1|0|0|1",
        )
    )
    assert "columns of numbers" not in said
    assert pasted(said) == [{"2021-03-01": 2, "2021-03-02": 2}]


@pytest.mark.parametrize(
    "other",
    [
        {"onset": "||2021-03-01|||2021-03-01|"},
        {"onset": "unknown|unknown|2021-03-01|unknown|unknown|unknown|unknown"},
        {"onset": "3/1|3/1|3/2|3/4|3/4|3/5|3/6"},
        {"onset": "1 Mar|1 Mar|unknown|unknown|unknown|unknown|6 Mar"},
        {"発症日": "3月1日|3月1日|不明|3月4日|不明|不明|不明"},
        {"発症月": "3|3|3|3|3|3|3", "発症日": "1|1|2|4|4|5|6"},
        {"onset": "2021-W08|2021-W08|2021-W09|2021-W09|2021-W09|2021-W10|2021-W10"},
        {"onset": "44256|44256|44257|44259||44260|44261"},
        {"onset": "20210301|20210301|20210302|20210304||20210305|20210306"},
    ],
)
def test_a_less_complete_time_of_another_event_is_asked_about(refusal, other):
    said = refusal(columns(sex=SEX, **other, reported=LATER), count_rows=True)
    assert "Several columns hold dates" in said and f'"{list(other)[-1]}"' in said
    assert [sum(series.values()) for series in pasted(said)] == [7]


@pytest.mark.parametrize(
    "other",
    [
        {"copy": LATER},
        {"as_of": "|".join(["2021-04-01"] * 7)},
        {"died": "||2021-03-30||||"},
        {"shown": "3/15|3/15|3/16|3/18|3/18|3/18|3/19"},
        {"week": "|".join(["2021-W11"] * 7)},
        {"year": "|".join(["2021"] * 7), "week": "|".join(["11"] * 7)},
        {"年": "|".join(["2021"] * 7), "月": "3|3|3|3|3|3|3", "日": "15|15|16|18|18|18|19"},
        {"name": "May|Ann|June|Bob|Cy|Di|Ed"},
        {"zip": "44256|44256|44257|44259|44259|44260|44261"},
    ],
)
def test_a_list_is_not_asked_about_columns_that_give_no_other_time(read, other):
    series = read(columns(sex=SEX, **other, reported=LATER), count_rows=True)
    assert list(series.values()) == [2, 1, 0, 3, 1]


@pytest.mark.parametrize(
    "times",
    [
        {"a": "2020-01-01|2020-01-02|2020-01-03", "b": "2020-01-09|2020-01-04|2020-01-07"},
        {"a": "2020-W02|2020-W03|2020-W04", "b": "2020-W03|2020-W04|2020-W05"},
        {"a": "2020年1月|2020年2月|2020年3月", "b": "2020年2月|2020年3月|2020年4月"},
        {"year": "2020|2020|2020", "onset_week": "2|3|4", "report_week": "3|4|5"},
        {"年": "2020|2020|2020", "発症週": "2|3|4", "報告週": "3|5|6"},
        {"onset_day": "1|2|3", "report_day": "4|6|7"},
        {"report": "2020-01-15|2020-01-16|2020-01-17", "onset": "1/2|1/3|1/5"},
        {"report": "2020-01-15|2020-01-16|2020-01-17", "onset": "2020-01-01|unknown|2020-01-03"},
    ],
)
def test_a_table_with_two_different_times_is_asked_about(refusal, times):
    said = refusal(columns(**times, cases="5|3|4"))
    assert "Several columns hold dates" in said
    assert [list(series.values()) for series in pasted(said)] == [[5, 3, 4]]


@pytest.mark.parametrize(
    "times, first",
    [
        ({"week": "2020-W02|2020-W03", "start": "2020-01-06|2020-01-13"}, "2020-01-06"),
        ({"date": "2020-01-06|2020-01-13", "ends": "1/12|1/19"}, "2020-01-06"),
        ({"a": "2020-W13|2020-W14", "b": "2020-13|2020-14"}, "2020-03-23"),
        ({"a": "2020-W01|2020-W05", "b": "2020-W04|2020-W08"}, "2019-12-30"),
        ({"iso_week": "2015-W01|2015-W02", "mmwr_week": "2014-W53|2015-W01"}, "2014-12-29"),
        ({"b": "2020-01-31|2020-02-29", "a": "2020-01-01|2020-02-01"}, "2020-01-01"),
        ({"開始日": "2020-01-01|2020-04-01", "終了日": "2020-01-31|2020-04-30"}, "2020-01-01"),
        ({"day": "0|1", "days since new year": "60|61"}, 0),
        ({"start": "2020-01-01|2020-02-01", "end": "1/31|2/29"}, "2020-01-01"),
        ({"date": "2020-01-06|2020-01-07", "age": "9-May|14-Oct"}, "2020-01-06"),
    ],
)
def test_columns_that_describe_one_time_are_not_asked_about(read, times, first):
    series = read(columns(**times, cases="5|3"))
    assert list(series.values()) == [5, 3] and min(series) == first


def test_a_last_period_may_lack_its_end(read):
    text = columns(a="2020-01-06|2020-01-13|2020-01-20", b="2020-01-12|2020-01-19|", n="5|3|4")
    assert read(text) == {"2020-01-06": 5, "2020-01-13": 3, "2020-01-20": 4}


def test_days_that_start_again_are_no_second_time(read):
    assert read("day,days since last case,n\n1,0,5\n2,1,0\n3,0,4\n") == {1: 5, 2: 0, 3: 4}


@pytest.mark.parametrize("times", ["2019|2020-W01|2020-W02", "2019年12月|2020/1/6|2020/1/13"])
def test_a_year_or_month_among_weeks_is_named(refusal, times):
    assert "different periods: line 2" in refusal(columns(date=times, n="900|5|3"))


STARTS = "2019-01-01|2020-01-01|2021-01-03|2021-01-10|2021-01-17"
ENDS = "2019-12-31|2020-12-31|2021-01-09|2021-01-16|2021-01-23"
COUNTS = "900|800|5|3|4"
WEEKS = {"2021-01-03": 5, "2021-01-10": 3, "2021-01-17": 4}
SPANS = "|".join(map("〜".join, zip(STARTS.split("|"), ENDS.split("|"), strict=True)))


@pytest.mark.parametrize(
    "times, options",
    [
        ({"start": STARTS, "end": ENDS, "kind": "A|A|B|B|B"}, {}),
        ({"start": STARTS, "end": ENDS, "kind": "A|A|B|B|B"}, {"date_column": "start"}),
        ({"a": STARTS, "b": ENDS, "kind": "A|A|B|B|B"}, {}),
        ({"期間": SPANS, "種類": "確定|確定|速報|速報|速報"}, {}),
        ({"date": STARTS, "kind": "Annual|Annual|Weekly|WEEKLY|Weekly"}, {}),
        ({"日付": STARTS, "単位": "年|年|週|週|週"}, {}),
    ],
)
def test_of_different_periods_the_shortest_is_offered(refusal, times, options):
    said = refusal(columns(**times, cases=COUNTS), **options)
    assert "different periods" in said
    assert pasted(said) == [WEEKS]


def test_different_periods_without_a_label_are_read_only_on_request(read, refusal, capsys):
    text = columns(start=STARTS, end=ENDS, cases=COUNTS)
    said = refusal(text)
    assert "from 7 to 366 days" in said and 'date_column="start"' in said and not pasted(said)
    assert len(read(text, date_column="start")) == 5
    assert "different periods" in capsys.readouterr().out


@pytest.mark.parametrize(
    "name, first",
    [("epi_week", "2015-12-27"), ("MMWR", "2015-12-27"), ("iso_week", "2015-12-21")],
)
def test_a_column_s_name_outweighs_a_skipped_week(read, name, first):
    assert min(read(f"{name},n\n201552,5\n201601,3\n")) == first
    assert min(read("epi_week,n\n201452,5\n201501,3\n")) == "2014-12-21"


@pytest.mark.parametrize("weeks", [None, "iso", "mmwr"])
def test_a_week_53_that_the_calendar_lacks_is_kept(read, weeks, capsys):
    text = columns(年="2019|2019|2020|2020", 週="52|53|1|2", n="4|9|2|6")
    assert list(read(text, weeks=weeks).values()) == [4, 9, 2, 6]
    assert "no week 53 in 2019" in capsys.readouterr().out


def test_patients_of_an_extra_week_53_are_counted(read):
    text = columns(year="2019|2019|2020", week="53|53|2", sex="F|M|F")
    assert read(text, count_rows=True) == {"2019-12-27": 2, "2019-12-30": 0, "2020-01-06": 1}


@pytest.mark.parametrize(
    "form", ["3月{}日 星期二", "3月{}日 火曜日", "3月{}日火", "{} Mar Tue", "03-{}", "Di {}.03."]
)
def test_dates_without_a_year_are_named_whatever_stands_beside_them(refusal, form):
    text = columns(date="|".join(map(form.format, (15, 16, 17))), n="5|3|4")
    assert "lack a year" in refusal(text)


def test_unreadable_dates_are_quoted(refusal):
    said = refusal(columns(date="2021_03_15|2021_03_16", n="5|3"))
    assert '"2021_03_15" cannot be read' in said


@pytest.mark.parametrize("name", ["onset", "発症"])
@pytest.mark.parametrize("days", ["44256|44258|44256", "20210301|20210303|20210301"])
def test_numbers_that_may_be_dates_are_offered(refusal, name, days):
    assert pasted(refusal(columns(id="1|2|3", **{name: days}, sex="F|M|F"))) == [ONSETS]


def test_large_counts_are_not_offered_as_dates(refusal):
    assert not pasted(refusal(columns(town="A|B|C", cases="44256|44258|44250")))


CLOCKED = "2021/03/01 8:01:22|2021/03/01 9:11:02|2021/03/03 7:45:10"


@pytest.mark.parametrize(
    "answers",
    [
        {"タイムスタンプ": CLOCKED, "学年": "1|2|1", "体温": "38.2|38.9|37.9"},
        {"Timestamp": CLOCKED, "How ill do you feel?": "4|2|3"},
        {"date": "2021-03-01|2021-03-01|2021-03-03", "class": "A|B|A", "temp": "38.2|38.9|39"},
    ],
)
def test_the_answers_to_a_form_are_counted(refusal, answers):
    assert pasted(refusal(columns(**answers))) == [ONSETS]


def test_totals_noted_at_odd_hours_are_no_form(refusal):
    assert "The same time" in refusal(columns(Timestamp=CLOCKED, Tokyo="40|42|47"))


@pytest.mark.parametrize(
    "times, longest",
    [
        ({"day": "1|2|3|4"}, None),
        ({"day": "1|2|6|7"}, "4"),
        ({"week": "1|2|3|4"}, "7"),
        ({"date": "2021-03-01|2021-03-02|2021-03-09|2021-03-10"}, "7"),
    ],
)
def test_the_note_on_totals_says_how_to_fit_and_how_long_steps_are(read, times, longest, capsys):
    read(columns(**times, total="10|20|60|70"))
    said = capsys.readouterr().out
    assert 'observed_is="running total"' in said
    assert re.findall(r"several days \(up to (\d+)", said) == ([longest] if longest else [])


def test_a_column_that_counts_days_is_offered_before_numbers_that_may_be_dates(refusal):
    assert pasted(refusal(columns(x="1|2", ill="44256|44258"))) == [{1: 44256, 2: 44258}]


def test_of_two_columns_of_excel_s_numbers_the_onset_is_offered(refusal):
    said = refusal(columns(sex="F|M|F", discharged="44270|44275|44272", onset="44256|44258|44256"))
    assert '"discharged", "onset"' in said and pasted(said) == [ONSETS]
