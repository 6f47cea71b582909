"""Where read_cases cannot be sure, it stops, says why, and shows a call that works."""

import re
import zipfile

import pytest

from casefiles import read_cases
from casefiles.cells import open_file
from casefiles.suggested_calls import call
from sirlib.language import speaking

STACKED = "town,day,cases,deaths\nA,1,1,0\nA,2,3,1\nB,1,4,0\nB,2,2,0\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "it's 症例.csv"


def message(path, content, **options):
    path.write_bytes(content if isinstance(content, bytes) else content.encode("utf-8"))
    with pytest.raises(ValueError) as error:
        read_cases(path, **options)
    return str(error.value)


@pytest.mark.parametrize(
    "text, options, cause, results",
    [
        (STACKED, {}, '"town" can be "A", "B"', [[1, 3]]),
        (STACKED, {"column": "death"}, '"cases", "deaths"', [[0, 1]]),
        (STACKED, {"where": {"city": "B"}}, '"city"', [[4, 2]]),
        (STACKED, {"where": {"town": "Bb"}}, 'choices are "A", "B"', [[4, 2]]),
        ("date,n\n03/04/2020,1\n04/03/2020,2\n", {}, "2020-04-03", [[2, 1], [1, 2]]),
        ("date,a,b\n03/04/2020,1,5\n04/03/2020,2,6\n", {}, '"a", "b"', [[2, 1], [1, 2]]),
        ("date,n\n20/01/16,1\n20/01/17,2\n", {}, "year first", [[1, 2], [1, 2]]),
        ("when,n\n201904,1\n201905,2\n", {}, "week", [[1, 2], [1, 2]]),
        ("day;n\n1;1,234\n2;2,345\n", {}, "could mean", [[1234, 2345], [1.234, 2.345]]),
        ("day,cases,deaths\n1,3 ill,2\n2,5 ill,1\n", {}, 'Line 2 has "3 ill"', [[2, 1]]),
        ("town,day,n\nA,1,\nA,2,\nB,1,4\nB,2,2\n", {}, '"A", "B"', [[4, 2]]),
        ("area,day,n\n35,1,4\n35,2,2\n1,1,7\n1,2,9\n", {}, '"35", "1"', [[4, 2]]),
        ("day,age,flag,ill\n1,30,0,4\n2,41,1,2\n3,9,1,5\n", {}, 'from "ill".', [[4, 2, 5]]),
        ("day,area,flu\n1,A,5\n2,A,3\n3,A,4\n3,B,1\n4,B,1\n", {}, '"A", "B"', [[5, 3, 4]]),
        ("day,area,holiday_flag\n1,A,0\n2,A,1\n1,B,0\n2,B,1\n", {}, "cannot tell", []),
        ("case_id,age\n1,50\n2,30\n", {}, "not a time series", []),
        ("day,a\n1,5\n2,3\n\nday,b,c\n1,7,8\n2,9,6\n", {}, 'from "a", "b", "c".', [[5, 3]]),
        ("x,y\n1,5\n2,3\n", {}, "count the days", [[5, 3]]),
        ("a,b,n\n2020-01-01,2020-01-09,1\n2020-01-02,2020-01-04,2\n", {}, "Several", [[1, 2]]),
        ("State,Land,Lat,1/16/20,1/17/20\n,A,3.5,1,2\nN,B,4.5,3,4\n,B,1,5,6\n", {}, "A", [[1, 2]]),
        ("Flu\nday,n\n1,5\n2,3\nRSV\nday,n\n1,1\n2,2\n", {}, '"Flu", "RSV"', [[5, 3]]),
    ],
)
def test_the_calls_shown_work_when_pasted(path, text, options, cause, results):
    said = message(path, text, **options)
    assert cause in said
    assert [list(eval(shown)) for shown in re.findall(r"^    (.*)", said, re.M)] == results


def test_a_windows_path_survives_pasting():
    windows = "C:\\Users\\new\\日本\\table.csv"
    assert eval(call(windows, {}), {"read_cases": str}) == windows


@pytest.mark.parametrize(
    "content, cause",
    [
        ("", "no table"),
        ("date,cases\n", "no table"),
        ("Week 4 of 2019\nNo,town,cases\n1,A,4\n2,B,1\n", "not a time series"),
        ("date,town,cases\n2020-01-01,A,4\n2020-01-01,B,1\n", "not a time series"),
        ("date,n\n2020-02-28,1\n2020-02-30,5\n2020-03-01,2\n", 'Line 3 has "2020-02-30"'),
        ("date,n\n2020-02-2x,1\n2020-02-28,5\n2020-02-29,2\n", 'Line 2 has "2020-02-2x"'),
        (",2020-02-27,2020-02-28,2020-0229\nA,1,5,2\n", '"2020-0229"'),
        ("year,week,n\n2019,52,3\n2019,54,1\n2020,1,2\n", 'Line 3 has "2019 54"'),
        ("date,n\n13/01/2020,1\n01/14/2020,2\n", "one order"),
        ("date,n\n2020-11-01,1\n2020-12-01,2\n13/01/2020,3\n", "swapped"),
        ("date,n\n16-Jan,3\n17-Jan,4\n", "lack a year"),
        ("date,n\n13/01/2020,1\n14/01/2020,2\n23700,3\n", 'Line 4 has "23700"'),
        ("week,n\n51,1\n52,3\n1,2\n", "column named year"),
        ("day,n\n1,5\n2,1O\n3,2\n", 'Line 3 has "1O"'),
        ('day,n\n1,950\n2,"1,234"\n3,"2,345"\n4,"1,23"\n', 'Line 5 has "1,23"'),
        ("day,n\n1,900\n2,1,234\n3,2\n", "Line 3 has more cells"),
        ("date,n,note\n2020-01-01,900,\n2020-01-02,1,234,\n", "Line 3 has more cells"),
        ("date,n\n2019/12/30,1\n2019/12/31,2\n2019/1/1,3\n2019/1/2,1\n", "at line 4"),
        ("date,n\n2019/1/2,1\n2019/1/1,2\n2019/12/31,3\n2019/12/30,1\n", "at line 4"),
        ("season,week,n\n2019,51,1\n2019,52,3\n2019,1,2\n2019,2,1\n", "Correct the year"),
        ("2025年20週,2025年5月21日\n,報告\nA,4\nB,1\n", "not a time series"),
        ('day,n,note\n1,9,"a\n2,1,b\n3,2,c\n', "Line 2 has a quotation mark"),
        ("day,n\n1,5\n2,3\n2,4\n", "line 3 and again on line 4"),
        ("day,n\n" + "1,2\n" * 2000 + "3," * 2000, "far more"),
        ("<!DOCTYPE html><html>", "web page"),
        (b"%PDF-1.7\xff\x81", "PDF"),
        (b"\xd0\xcf\x11\xe0", "xls"),
        (b"PK\x03\x04broken", "damaged"),
        (b"\x89PNG\x01\x02\x03", "cannot be read as text"),
        ("日期,确诊,死亡\n2020-01-01,1,0\n2020-01-02,2,0\n".encode("gbk"), 'encoding="gbk"'),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_faulty_file_is_refused_with_its_cause(path, content, cause):
    assert cause in message(path, content)


def test_size_counts_unpacked(path, monkeypatch):
    monkeypatch.setattr(open_file, "MAX_BYTES", 1000)
    assert "stops at" in message(path, "1,2\n" * 300)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", "0" * 2000)
    assert path.stat().st_size < 1000
    assert "stops at" in message(path, path.read_bytes())


def test_a_missing_file_lists_its_neighbours(tmp_path):
    (tmp_path / "flu.csv").touch()
    with pytest.raises(FileNotFoundError, match="flu.csv"):
        read_cases(tmp_path / "flue.csv")
    with pytest.raises(FileNotFoundError, match="Windows path"):
        read_cases("C:\new\table.csv")


@pytest.mark.parametrize(
    "options, error",
    [
        ({"path": 3}, TypeError),
        ({"where": "Italy"}, TypeError),
        ({"where": {"town": ["A", "B"]}}, TypeError),
        ({"column": ["cases", "deaths"]}, TypeError),
        ({"count_rows": "yes"}, TypeError),
        ({"column": "age", "count_rows": True}, ValueError),
        ({"weeks": "us"}, ValueError),
    ],
)
def test_a_wrong_argument_is_named(path, options, error):
    with pytest.raises(error, match=f"^{next(iter(options))} must"):
        read_cases(**{"path": path} | options)


def test_a_japanese_message_shows_the_same_call(path):
    english = message(path, STACKED).splitlines()
    with speaking("ja"):
        japanese = message(path, STACKED).splitlines()
    assert japanese[-1] == english[-1]
    assert not any(line.isascii() for line in japanese[:-1])
