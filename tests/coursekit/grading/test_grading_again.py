"""A graded folder only gains, and remembers the lecturer's policy."""

import shutil
from pathlib import Path

import pytest

from coursekit.cli.main import main
from coursekit.grading import stored_results
from coursekit.grading.marking_page.actions import Actions
from coursekit.grading.records import Answer, Paper
from tests.coursekit.grading.classroom import Page, as_bytes, gradebook, moodle, table
from tests.coursekit.grading.office import URGENT, give, grade, open_office, quick, uploaded

OUT = Path("m")
ANN, BEN = quick("a1", "Ann Lee", says="Lower."), quick("b2", "Ben Ito", wrong=1)
CLASS = {moodle("Ann Lee", 1): ANN, moodle("Ben Ito", 2): BEN}


@pytest.fixture(autouse=True)
def week(monkeypatch, tmp_path):
    open_office(monkeypatch, tmp_path)
    grade(CLASS, worksheet=[(1, "Ann Lee"), (2, "Ben Ito"), (3, "Cy Oh")])
    give(Actions(OUT), "Ann Lee", mark="2")


def again(*words):
    return main(["grade", *words, "--out", "m"])


def email(notebook, name="06.ipynb"):
    Path(name).write_bytes(as_bytes(notebook))
    assert again(name) == 0


def standing():
    return sorted((r["student"], r["status"], r["total"]) for r in table(OUT / "grades.csv"))


BEFORE = [("Ann Lee", "graded", "9"), ("Ben Ito", "graded", "5")]


def test_emailed_files_join_the_class_even_under_one_name():
    for _ in range(2):
        email(quick("c3", "Cy Oh"))
        email(quick("d4", "Di Wu", wrong=2))
        assert standing() == [*BEFORE, ("Cy Oh", "graded", "7"), ("Di Wu", "graded", "3")]
    assert uploaded() == {1: 9, 2: 5} and len(list(OUT.glob("feedback/*"))) == 4


def test_the_same_file_by_another_route_is_not_added_twice():
    grade({f"unzipped/{name}": sheet for name, sheet in CLASS.items()})
    assert standing() == BEFORE and uploaded() == {1: 9, 2: 5}


def test_a_friends_copy_of_a_file_is_not_passed_over():
    email(ANN, "from Cy.ipynb")
    assert [status for _name, status, _total in standing()].count("needs attention") == 2


def test_a_file_sent_again_can_take_the_place_of_a_damaged_one():
    grade({moodle("Cy Oh", 3): b"cut short"})
    email(quick("c3", "Cy Oh"))
    Actions(OUT).choose("06.ipynb", counts=True)
    assert uploaded() == {1: 9, 2: 5, 3: 7}


def test_namesakes_from_two_downloads_can_both_count():
    for day in ("mon", "tue"):
        rows = grade({"Sato/6.ipynb": quick(day), f"{day}/6.ipynb": quick(day * 2)}, out="n")
    for row in rows:
        Actions(Path("n")).choose(row["file"], counts=True)
    assert [row["status"] for row in table(Path("n/grades.csv"))] == ["graded"] * 4


def test_a_run_that_fails_takes_no_results_away(monkeypatch):
    def failing(files, *_):
        return [Paper(file, flags=["Python did not start."]) for file in files]

    monkeypatch.setattr("coursekit.grading.running.batch.mark_all", failing)
    grade(CLASS)
    assert standing() == BEFORE


def test_a_wrong_zip_is_taken_out_with_its_worksheet_and_the_rest_is_as_before(capsys):
    resaved = {moodle("Ann Lee", 1, "v2.ipynb"): ANN | {"metadata": {}}}
    grade(resaved | {moodle("Zed", 9): quick("z")}, worksheet=[(9, "Zed")])
    assert again("--take-out", "class.zip") == 0 and standing() == BEFORE
    assert "Give --moodle" in capsys.readouterr().out and not (OUT / "moodle_upload.csv").exists()


def test_a_copy_of_the_course_that_lacks_a_question_gives_no_other_totals(capsys):
    stored = stored_results.read(OUT)
    stored.papers[0].answers["6.7"] = Answer("right")
    stored_results.write(OUT, stored)
    assert main(["term", "m", "--out", "term.csv"]) == 1
    assert "question 6.7, which this copy" in capsys.readouterr().err
    assert again("--leave-out", "6.7") == 0


def test_a_sheet_that_students_could_choose_joins_the_folder():
    again("--sheets", "6", "7")
    email(quick("d4", "Di Wu", number=7))
    assert "Di Wu" in gradebook(OUT)


def test_two_students_blank_sheets_stay_two():
    email(quick(), "cy.ipynb")
    email(quick(), "di.ipynb")
    assert len(standing()) == 4


def test_a_newer_file_stands_beside_the_older_until_one_is_chosen():
    newer = CLASS | {moodle("Ben Ito", 2): quick("b2", "Ben Ito")}
    _ann, old, new = grade(newer)
    assert [(r["status"], r["total"]) for r in (old, new)] == [
        ("needs attention", "5"),
        ("needs attention", "7"),
    ]
    assert "later than" in new["notes"] and "later than" not in old["notes"]
    assert uploaded() == {1: 9}
    Actions(OUT).choose(new["file"], counts=True)
    for download in (newer, CLASS, newer):
        assert len(grade(download)) == 3 and uploaded() == {1: 9, 2: 7}


def test_a_few_more_files_of_a_rarer_sheet_stay_in_the_folder():
    grade(CLASS | {moodle("Cy Oh", 3): quick("c3", number=7)})
    email(quick("d4", "Di Wu", number=7))
    assert "Di Wu" in gradebook(OUT)


@pytest.mark.parametrize("name", ["06.ipynb", "cy oh", "./06.ipynb"])
def test_a_file_is_taken_out_and_its_marks_come_back_with_it(name):
    email(cy := quick("c3", "Cy Oh", says="So."))
    give(Actions(OUT), "Cy Oh", mark="3")
    assert again("--take-out", name) == 0
    assert standing() == BEFORE and len(list(OUT.glob("feedback/*"))) == 2
    email(cy)
    assert gradebook(OUT)["Cy Oh"]["total"] == "10"


@pytest.mark.parametrize(("name", "said"), [("06.ipynb", "any of"), ("x", "No file in the folder")])
def test_a_name_that_is_not_one_files_takes_nothing_out(name, said, capsys):
    assert again("--take-out", "Ann Lee", name) == 1
    assert said in capsys.readouterr().err
    assert again() == 0 and standing() == BEFORE


def test_a_folder_that_has_only_a_gradebook_loses_nobody(capsys):
    shutil.rmtree(OUT / "results")
    Path("cy.ipynb").write_bytes(as_bytes(quick("c3", "Cy Oh")))
    assert again("cy.ipynb") == 1
    assert "Ann Lee, Ben Ito. Give the earlier files too" in capsys.readouterr().err
    assert again("cy.ipynb", "class.zip") == 0 and standing()[:2] == BEFORE


def test_what_is_left_out_is_remembered_for_the_page_moodle_and_the_term():
    assert again("--leave-out", "６.４", "challenge") == 0
    grade(CLASS)
    ann = gradebook(OUT)["Ann Lee"]
    # 6.4 has 3 of the 12 points and the challenge 2. Moodle's maximum is 12.
    assert (ann["total"], ann["total_max"], "6.4 core" in ann) == ("5", "7", False)
    assert uploaded() == pytest.approx({1: 5 / 7 * 12, 2: 3 / 7 * 12}, abs=0.005)
    assert [q["id"] for q in Actions(OUT).answers()["questions"]] == ["6.1", "6.2", "6.3", "6.5"]
    page = Page(next(OUT.glob("feedback/Ann*"))).text
    assert "5 of 7 points" in page and page.count("does not count") == 2
    assert main(["term", "m", "--out", "term.csv"]) == 0
    assert table(Path("term.csv"))[0]["total"] == "5"
    assert again("--leave-out") == 0 and standing() == BEFORE


def test_leaving_a_question_out_settles_the_doubts_about_it():
    email(quick("c3", "Cy Oh", markdown=URGENT))
    assert gradebook(OUT)["Cy Oh"]["status"] == "needs attention"
    again("--leave-out", "6.4")
    assert gradebook(OUT)["Cy Oh"]["status"] == "graded"


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("a.zip", "does not know a.zip"),
        ("7.1", "has question 7.1"),
        ("6.1 6.2 6.3 6.4 6.5 6.6", "no question"),
    ],
)
def test_what_cannot_be_left_out_changes_nothing(words, said, capsys):
    assert again("--leave-out", *words.split()) == 1
    assert said in capsys.readouterr().err
    assert again() == 0 and standing() == BEFORE
