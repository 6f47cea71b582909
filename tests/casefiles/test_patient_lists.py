"""A list with a row for each patient is counted, and none of its numbers is offered as cases."""

import re

import openpyxl
import pandas as pd
import pytest

from casefiles import read_cases

DAYS = [1, 2, 2, 4, 4, 4, 5]  # of March 2021
PER_DAY = {"2021-03-01": 1, "2021-03-02": 2, "2021-03-03": 0, "2021-03-04": 3, "2021-03-05": 1}
AGES = [34, 71, 8, 52, 29, 66, 45]


def patients(names, row):
    """In `row`, {n} numbers the patients, {d} is the day, and {flag} and {sex} alternate."""
    rows = (
        row.format(n=n, d=d, age=age, flag=n % 2, sex="MF"[n % 2], code=100 + 7 * n)
        for n, (d, age) in enumerate(zip(DAYS, AGES, strict=True), 1)
    )
    return "\n".join([names, *rows, ""])


@pytest.fixture
def saved(tmp_path):
    def saved(text):
        path = tmp_path / "list.csv"
        path.write_text(text, encoding="utf-8")
        return path

    return saved


def by_date(series):
    return dict(zip(series.index.astype(str), series, strict=True))


def advice(path, **options):
    with pytest.raises(ValueError) as error:
        read_cases(path, **options)
    return str(error.value), re.findall(r"^    (.*)", str(error.value), re.M)


PLAIN = patients("id,date,sex", "{n},2021-03-0{d},{sex}")
SEVERAL_DATES = patients(
    "case_id,date_of_birth,onset,confirmed,age,sex,died",
    "{code},19{age:02}-01-01,,2021-03-0{d},{age},{sex},{flag}",
).replace(",,", ",2021-02-2,", 1).replace(",,", ",2021-02-4,", 1)  # fmt: skip


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        SEVERAL_DATES,
        patients("name,reported", "Patient {n},2021-03-0{d}"),
        patients("date of onset", "{d} Mar 2021"),
        patients("Case,Datum,Alter,genesen", "{n},0{d}.03.2021,{age},{flag}"),
        patients("No,判明_年月日,患者_年代,入院フラグ", "{n},2021/3/{d},{n}0代,{flag}"),
        patients("Onset,PatientAge,Fever", "2021-03-0{d},{age},{flag}"),
        patients("番号,公表日,性別", "{n},令和3年3月{d}日,{sex}"),
        patients("patient_id,date,sex,contact_number", "{code},2021-03-0{d},{sex},{age}"),
        patients("No,判明年,判明月,判明日,年齢", "{n},2021,3,{d},{age}"),
        patients("id,year_onset,month_onset,day_onset,sex", "{n},2021,3,{d},{flag}"),
        patients("No,判明日,,,年齢,性別\n,年,月,日,,", "{n},2021,3,{d},{age},{sex}"),
        "Patients\nAs of,2021-03-09\n\n" + PLAIN + "Updated,2021-03-09\n",
        patients("id,date,sex", "A-{n},2021-03-0{d},{sex}") + "\nUpdated,2021-03-09\n",
        PLAIN + "\nsex,patients\nF,4\nM,3\n",
        patients("date,id,sex", "2021-03-0{d},{n},{sex}") + "\ndate,total\n2021-03-01,1\n",
    ],
    ids=range(16),
)
@pytest.mark.parametrize("options", [{}, {"column": "cases"}])
def test_the_only_call_suggested_counts_the_rows(saved, text, options):
    _, (call,) = advice(saved(text), **options)
    assert by_date(eval(call)) == PER_DAY


def test_the_result_is_like_any_other_series(saved):
    series = read_cases(saved(PLAIN), count_rows=True)
    assert (series.name, series.index.name, series.dtype) == ("cases", "date", "int64")
    assert isinstance(series.index, pd.DatetimeIndex)


def test_rows_and_dates_can_be_chosen(saved, capsys):
    path = saved(SEVERAL_DATES)
    men = read_cases(path, where={"sex": "M"}, date_column="confirmed", count_rows=True)
    assert by_date(men) == {"2021-03-02": 1, "2021-03-03": 0, "2021-03-04": 2}
    assert list(read_cases(path, date_column="onset", count_rows=True)) == [1, 0, 1]
    assert "Left out 5 rows without a date" in capsys.readouterr().out


def test_one_of_two_split_dates_is_chosen_by_any_of_its_columns(saved):
    path = saved(patients("発症年,発症月,発症日,確定年,確定月,確定日", "2021,2,{n},2021,3,{d}"))
    assert '"発症日", "確定日"' in advice(path, count_rows=True)[0]
    assert by_date(read_cases(path, date_column="確定月", count_rows=True)) == PER_DAY
    assert list(read_cases(path, date_column="発症日", count_rows=True)) == [1] * 7


@pytest.mark.parametrize(("unit", "start"), [("週", "2021-01-04"), ("月", "2021-01-01")])
def test_a_week_or_month_goes_with_the_year_of_its_own_event(saved, unit, start):
    path = saved(patients(f"発症年,発症{unit},確定年,確定{unit}", "2020,{n},2021,{d}"))
    assert "date_column=" in advice(path, count_rows=True)[1][0]
    series = read_cases(path, date_column=f"確定{unit}", count_rows=True)
    assert list(series) == list(PER_DAY.values()) and series.index[0] == pd.Timestamp(start)


@pytest.mark.parametrize("name", ["No", "発症年"])
def test_a_day_is_not_counted_without_its_month(saved, name):
    path = saved(patients(f"{name},発症月,発症日", '"2,021",{d},{n}'))
    assert "lack a year" in advice(path, count_rows=True)[0]


def test_a_year_of_an_era_is_read_or_refused(saved):
    names = "年,月,日,性別"
    assert by_date(read_cases(saved(patients(names, "R3,3,{d},男")), count_rows=True)) == PER_DAY
    for text in (patients(names, "3,3,{d},男"), patients(f"元号,{names}", "平成,21,3,{d},男")):
        assert "an era" in advice(saved(text), count_rows=True)[0]


@pytest.mark.parametrize("date", ["2021/3/3頃", "9999-99-99"])
def test_a_vague_date_is_left_out_with_a_note(saved, date, capsys):
    assert by_date(read_cases(saved(f"{PLAIN}8,{date},F\n"), count_rows=True)) == PER_DAY
    assert date in capsys.readouterr().out


def test_patients_without_a_date_are_reported_and_the_rest_kept(saved, capsys):
    text = "town,date\nA,unknown\nA,2021-03-02\nB,unknown\nB,\nA,2021-03-01\nB,unknown\n"
    assert list(read_cases(saved(text), count_rows=True)) == [1, 1]
    assert "4 rows without a date, starting at line 2" in capsys.readouterr().out


@pytest.mark.parametrize(
    "names, times, counts",
    [
        ("day", ["1", "1", "4"], [2, 0, 0, 1]),
        ("year,week", ["2020,53", "2020,53", "2021,2"], [2, 0, 1]),
        ("date", [f"2021-03-{d:02}" for d in (1, 8, 8, 15, 22, 29)], [1, 2, 1, 1, 1]),
        ("month", ["2020-12", "2021-02", "2021-02"], [1, 0, 2]),
    ],
)
def test_zeros_come_at_the_list_s_own_step(saved, names, times, counts):
    text = f"sex,{names}\n" + "".join(f"F,{time}\n" for time in times)
    assert list(read_cases(saved(text), count_rows=True)) == counts


@pytest.mark.parametrize(
    "text",
    [
        patients("kasus,tanggal,umur,kota", "{n},2021-03-0{d},{age},{sex}").replace(
            "4,29,F", "4,29,X"
        ),
        patients("No,公表日,年齢,性別,人数", "{n},2021-03-0{d},{age},{sex},{age}"),
        patients("id,date,sex,positive", "{n},2021-03-0{d},{sex},{flag}"),
        patients("id,date of birth,sex", "{n},2021-03-0{d},{sex}"),
        "患者番号,発症日,体温\n1,2021-03-01,37.4\n2,2021-03-04,38.8\n3,2021-03-05,39.5\n",
        "id,date,sex\n1,2021-03-01,F\n2,,M\n3,2021-03-02,F\n4,,F\n5,,M\n6,2021-03-05,M\n",
    ],
    ids=range(6),
)
def test_no_call_is_shown_when_it_cannot_be_told(saved, text):
    said, calls = advice(saved(text))
    assert "count_rows=True" in said and not calls


@pytest.mark.parametrize(
    "text, remark",
    [
        ("date,cases\n2021-03-01,5\n2021-03-02,8\n", 'whatever stands under "cases"'),
        (PLAIN + "8,2012-03-05,F\n", "between 2012-03-05 and 2021-03-01"),
    ],
)
def test_a_count_that_is_probably_not_wanted_has_a_note(saved, text, remark, capsys):
    read_cases(saved(text), count_rows=True)
    assert remark in capsys.readouterr().out


def test_an_impossible_date_stops_the_count(saved):
    assert "Line 9" in advice(saved(PLAIN + "8,2021-02-30,F\n"), count_rows=True)[0]


def test_a_list_in_a_workbook_beside_its_notes(tmp_path):
    book = openpyxl.Workbook()
    for note in ["About", "Made up"]:
        book.active.append([note])
    sheet = book.create_sheet("List")
    for line in patients("name,date", "Patient {n},2021-03-0{d}").splitlines():
        sheet.append(line.split(","))
    book.save(path := tmp_path / "list.xlsx")
    assert by_date(eval(advice(path)[1][0])) == PER_DAY
