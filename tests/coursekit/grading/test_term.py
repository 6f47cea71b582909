"""The term's table."""

import shutil
from pathlib import Path

import pytest

from coursekit.cli.main import main
from tests.coursekit.grading.classroom import moodle, table
from tests.coursekit.grading.office import grade, open_office, quick, row_of, save_in_excel


@pytest.fixture(autouse=True)
def office(monkeypatch, tmp_path):
    open_office(monkeypatch, tmp_path)


def zero(student_id="", name="", number=7):
    return quick(student_id, name, number, wrong=9)


def term(*weeks):
    for number, entries in enumerate(weeks):
        grade(entries, out=f"week{number}")
    assert main(["term", "week*", "--out", "term.csv"]) == 0
    return table(Path("term.csv"))


def cells(rows):
    return sorted((r["student"], r["sheet 06"], r["sheet 07"], r["total"]) for r in rows)


def test_missing_late_and_unmarked_are_told_apart_from_zero():
    entries = {moodle("Ann", 1): quick("a"), moodle("Ben", 2): quick(says="So.")}
    entries |= {moodle("=Cy", 3): b"cut", moodle("Ed", 5): quick("e", says="Thus.")}
    worksheet = [(1, "Ann", "", "Submitted - 1 day late"), (2, "Ben"), (3, "=Cy"), (4, "Di")]
    grade(entries, out="week", worksheet=[*worksheet, (5, "Ed")])
    marks = Path("week/written_marks.csv")
    save_in_excel([row_of(table(marks), "Ed") | {"mark": "2.5"}], marks)  # and not graded again
    rows = term({moodle("Ann", 2): zero(), moodle("Ben", 1): zero("b")})
    assert cells(rows) == [
        ("'=Cy", "needs attention", "missing", "0"),
        ("Ann", "7 (late)", "0", "7"),
        ("Ben", "7 (not yet marked)", "0", "7"),
        ("Di", "missing", "missing", "0"),
        ("Ed", "9.5", "missing", "9.5"),
    ]
    assert {row["student"] for row in rows if "not final" in row["notes"]} == {"'=Cy", "Ben"}


def test_a_gradebook_alone_will_do():
    grade({"ann_LATE_4_1_6.ipynb": quick("0012"), "ben_5_2_6.ipynb": quick(says="So.")}, out="week")
    shutil.rmtree("week/results")
    rows = table(path := Path("week/grades.csv"))
    rows[0]["notes"] = "Handed in late."
    save_in_excel([{k: v for k, v in row.items() if k != "late"} for row in rows], path, "cp932")
    rows = term({"ann_4_8_7.ipynb": zero("0012"), "ben_5_9_7.ipynb": zero()})
    assert cells(rows) == [("ann", "7 (late)", "0", "7"), ("ben", "7 (not yet marked)", "0", "7")]
    assert rows[0]["student_id"] == "'0012"


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({moodle("Ann Lee", 1): quick("a1")}, {"mail.ipynb": zero("Ａ１", "Lee Ann")}),
        ({moodle("Participant", 1): quick("a1")}, {moodle("Participant", 2): zero("a1")}),
        ({moodle("山田 花子", 1): quick("a1")}, {moodle("花子山田", 2): zero("a1")}),
    ],
)
def test_one_student_is_found_by_their_id(first, second):
    (row,) = term(first, second)
    assert (row["sheet 06"], row["sheet 07"], row["notes"]) == ("7", "0", "")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({moodle("Ann", 1): quick("a1")}, {moodle("Ben", 1): zero("a1")}),
        ({moodle("Ann", 1): quick("a1", "Ann")}, {moodle("Ben", 2): zero("a1", "Ann")}),
        ({moodle("Sato", 1): quick("a1")}, {moodle("Sato", 2): zero("b2")}),
        ({"a.ipynb": quick("", "Ann")}, {"a.ipynb": zero("", "Ann")}),
        ({moodle("Team", 1): quick("a1, b2")}, {moodle("Ann", 2): zero("a1")}),
    ],
)
def test_a_doubtful_match_is_listed_and_not_made(first, second, capsys):
    rows = term(first, second)
    assert len(rows) == 2 and all("row" in row["notes"] for row in rows)
    assert "doubtful matches" in capsys.readouterr().out


def test_namesakes_are_kept_apart_by_their_ids():
    first = {moodle("Sato", 1): quick("a1"), moodle("Sato", 2): quick("b2", wrong=1)}
    rows = term(first, {moodle("Sato", 1): zero("b2")})
    assert [(r["student_id"], r["sheet 06"], r["sheet 07"], r["notes"]) for r in rows] == [
        ("a1", "7", "missing", ""),
        ("b2", "5", "0", ""),
    ]


def test_the_worksheets_email_joins_two_spellings_and_parts_two_namesakes():
    for week, (saito, sheet) in enumerate([("齋藤", quick), ("斎藤", zero)]):
        people = [(saito, "s"), ("Sato", "x"), ("Sato", "y")][:: 1 - 2 * week]
        rows = [
            f"Participant {n},{name},{to}@example.invalid,,12"
            for n, (name, to) in enumerate(people, 1)
        ]
        Path("w.csv").write_text("\n".join(["ID,フルネーム,メール,評点,最大評点", *rows]), "utf-8")
        work = {moodle(name, n): sheet() for n, (name, to) in enumerate(people, 1) if to != "y"}
        grade(work, "--moodle", "w.csv", out=f"week {week}")
    rows = term({moodle("斎藤", 9): zero(number=8)})
    assert cells(rows) == [
        ("Sato", "7", "0", "7"),
        ("Sato", "missing", "missing", "0"),
        ("齋藤", "7", "0", "7"),
    ]
    assert [row["sheet 08"] for row in rows] == ["missing", "missing", "0"]


def test_a_borrowed_id_moves_no_points():
    first = {moodle("Ann", 1): quick("a1"), moodle("Ben", 2): quick("b2", wrong=1)}
    rows = term(first, {moodle("Ben", 3): zero("a1")})
    assert cells(rows) == [("Ann", "7", "missing", "7"), ("Ben", "5", "0", "5")]


def test_group_work_counts_for_each_member():
    grade({moodle("G", 9): quick("a b")}, out="week", worksheet=[(1, "A", "G"), (2, "B", "G")])
    rows = term({moodle("A", 3): zero("a")})
    assert cells(rows) == [("A", "7", "0", "7"), ("B", "7", "missing", "7")]


def test_an_elective_that_was_not_chosen_is_not_missing():
    rows = term({moodle("A", 1): quick("a"), moodle("B", 2): zero("b")})
    assert cells(rows) == [("A", "7", "other sheet", "7"), ("B", "other sheet", "0", "0")]


def test_two_results_for_one_sheet_are_not_added():
    (row,) = term({moodle("A", 1): quick("a")}, {moodle("A", 2): quick("a", wrong=1)})
    assert (row["sheet 06"], row["total"]) == ("needs attention", "0")
    assert "week0: 7, week1: 5" in row["notes"]


def test_weeks_that_share_a_folder_are_all_found():
    grade({moodle("A", 1): quick("a")}, out="week0")
    assert cells(term({moodle("A", 2): zero("a")})) == [("A", "7", "0", "7")]


@pytest.mark.parametrize(
    ("folder", "out", "remedy"),
    [
        ("m", "m/written_marks.csv", "term.csv"),
        ("m", "t.xlsx", "term.csv"),
        (".", "t.csv", "--out"),
    ],
)
def test_what_is_refused(folder, out, remedy, capsys):
    grade({"a.ipynb": quick("a")})
    assert main(["term", folder, "--out", out]) == 1
    assert remedy in capsys.readouterr().err
