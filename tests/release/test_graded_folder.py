"""A graded folder of format 2 opens whole, without grading again.

Its marks came from the page and from a Japanese Excel, which saved an old copy over the page's
last mark: that one is in written_marks.log alone. Of Student D's two files, one was chosen.
"""

import shutil
from pathlib import Path

import pytest

from coursekit.cli.main import main
from coursekit.grading.marking_page.actions import Actions
from tests.coursekit.grading.classroom import table
from tests.support import FORMAT_2

# 7 automatic points, or 6 and a half given by hand, and then the marks for 6.3 and 6.4.
TOTALS = {
    "Student A": 7 + 2 + 3,
    "学生 乙": 6.5 + 1.5 + 2,
    "Student C": 7 + 1 + 2.5,
    "Student D": 7 + 2 + 1,
}


@pytest.fixture
def week(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Path(shutil.copytree(FORMAT_2 / "week06", "week06"))


def assert_whole(week):
    rows = [row for row in table(week / "grades.csv") if row["status"] != "not counted"]
    assert {row["student"]: float(row["total"]) for row in rows} == TOTALS
    assert [row["status"] for row in rows] == ["graded"] * 4
    grades = {row["Full name"]: row["Grade"] for row in table(week / "moodle_upload.csv")}
    assert {name: float(grade) / 10 for name, grade in grades.items() if grade} == TOTALS
    pages = "".join(page.read_text("utf-8") for page in (week / "feedback").glob("*.html"))
    assert "Clear, and well argued." in pages and "理由も書きましょう" in pages
    assert pages.count('src="data:image/png') >= 4


def test_mark_opens_it(week, monkeypatch):
    monkeypatch.setattr("socketserver.BaseServer.serve_forever", lambda *_: None)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    assert main(["mark", str(week), "--no-browser"]) == 0
    assert_whole(week)


def test_the_page_shows_each_answer_and_takes_a_new_mark(week):
    page = Actions(week)
    (written,) = [entry for entry in page.answers()["questions"] if entry["id"] == "6.4"]
    answers = {answer["student"]: answer for answer in written["answers"]}
    assert "lowers the peak" in str(answers["Student C"]["added"])
    last = answers["Student D"]
    assert (last["text"], last["mark"]) == ("The peak moves.", 1)
    (changed,) = page.mark("6.4", {last["file"]: last["state"]}, {"mark": "2"})["answers"]
    assert changed["mark"] == 2


def test_term_reads_it(week):
    assert main(["term", str(week), "--out", "term.csv"]) == 0
    rows = table(Path("term.csv"))
    assert {row["student"]: float(row["total"]) for row in rows} == TOTALS | {"Student E": 0}


def test_grading_it_again_keeps_every_mark_and_the_choice(week):
    assert main(["grade", str(FORMAT_2 / "class.zip"), "--out", str(week), "--sheets", "6"]) == 0
    assert_whole(week)
