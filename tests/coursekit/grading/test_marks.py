"""The instructor's own marks, and Moodle's worksheet."""

import csv
import io
import shutil
from pathlib import Path

import pytest

from coursekit.cli.main import main
from tests.coursekit.grading.classroom import Page, gradebook, moodle, pack, sheet, table
from tests.support import EXERCISES

HANAKO, MARKS = "山田 花子", Path("m/written_marks.csv")
ENGLISH = "Identifier,Full name,Status,Grade,Maximum Grade,Last modified (grade),Feedback comments"
JAPANESE = "ID,フルネーム,ステータス,評点,最大評点,最終更新日時 (評定),フィードバックコメント"
GERMAN = "ID,Vollständiger Name,Status,Bewertung,Bestwertung,Zuletzt geändert,Kommentar"


def entries(**changes):
    return {
        moodle("Ann", 1): sheet("001", **changes),
        moodle(HANAKO, 12): sheet("012", town_gamma=None, draw_variations=None),
        moodle("Cut", 123): b'{"cells": [',
    }


def grade(*more):
    return main(["grade", "class.zip", "--out", "m", *more])


@pytest.fixture(scope="module")
def graded_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("marks")
    main(["grade", str(pack(folder / "class.zip", entries())), "--out", str(folder / "m")])
    return folder


@pytest.fixture(autouse=True)
def own_copy(graded_once, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(graded_once, tmp_path / "copy"))


def save(marks=("2", "1.5", "3"), encoding="utf-8-sig", separator=",", comment=""):
    """Type Ann's two marks and Hanako's one, add a column, sort the rows and save."""
    rows = [row for row in table(MARKS) if "no answer" not in row["answer"]]
    for row, mark in zip(rows, marks, strict=True):
        row.update(mark=mark, comment=comment, mine="007")
    writer = csv.DictWriter(text := io.StringIO(), [*reversed(rows[0])], delimiter=separator)
    writer.writeheader()
    writer.writerows(reversed(rows))
    MARKS.write_bytes(data := text.getvalue().encode(encoding, "replace"))
    return data


def scores():
    return [(row["written_score"], row["total"]) for row in gradebook(Path("m")).values()]


@pytest.mark.parametrize(
    ("encoding", "separator", "half", "comment"),
    [
        ("utf-8-sig", ",", "1.5", 'Good, but "why"?'),
        ("cp932", ",", "１．５", "よくできました"),
        ("cp1252", ";", "1,5", "Schön"),
        ("utf-16", "\t", " 1.50 ", "表を見て"),
    ],
)
def test_marks_survive_excel(encoding, separator, half, comment, monkeypatch):
    if encoding == "cp1252":  # a Japanese Windows would take these bytes for its own code page
        monkeypatch.setattr("locale.getencoding", lambda: encoding)
    saved = save(("2", half, "3"), encoding, separator, comment)
    for _ in range(2):
        assert grade() == 0
        assert scores() == [("3.5", "10.5"), ("", ""), ("3", "9")]
        assert MARKS.read_bytes().startswith(saved)
        # The row that was deleted is back, once, in the file's own form.
        assert [row["student"] for row in table(MARKS, encoding, separator)][2:] == [
            "Ann",
            HANAKO.encode(encoding, "replace").decode(encoding),
        ]
    page = Page(next(Path("m/feedback").glob("Ann*")))
    assert "10.5 of 12 points" in page.text and comment in page.text


@pytest.mark.parametrize("entry", ["good", "4", "-1", "nan", "1/2", "2-Jan"])
def test_an_impossible_mark_is_reported_and_kept(entry, capsys):
    saved = save(("2", entry, "3"))
    assert grade() == 1
    assert f"“{entry}” in row 3. Give one number from 0 to 3." in capsys.readouterr().err
    ann, _, hanako = gradebook(Path("m")).values()
    assert (ann["status"], ann["6.4 core"], hanako["total"]) == ("needs attention", "", "9")
    assert MARKS.read_bytes().startswith(saved)


def test_two_different_marks_for_one_answer_are_reported(capsys):
    saved = save()
    MARKS.write_bytes(saved + saved.splitlines(True)[2].replace(b",1.5,", b",1,"))
    assert grade() == 1
    assert "“1.5” in row 3, “1” in row 5" in capsys.readouterr().err


def test_a_resubmission_keeps_the_marks_of_unchanged_answers_only(capsys):
    saved = save()
    pack(Path("class.zip"), entries(what_changes="what_changes = 'I have thought again.'"))
    assert grade() == 0
    before, ann = (row for row in table(Path("m/grades.csv")) if row["student"] == "Ann")
    assert (before["6.4 core"], ann["6.3 core"], ann["6.4 core"]) == ("1.5", "2", "")
    assert "6.4 is not the one that you marked" in ann["notes"]
    assert grade("--take-out", before["file"]) == 0
    assert "row 3." in capsys.readouterr().out
    assert MARKS.read_bytes().startswith(saved)
    new = table(MARKS)[-1]
    assert (new["answer"], new["mark"]) == ("I have thought again.", "")
    assert "marked 1.5" in new["note"]


def test_files_that_excel_has_locked_are_named_and_nothing_is_lost(monkeypatch, capsys):
    saved, replace = save(), Path.replace

    def as_on_windows(draft, target):
        if Path(target).suffix == ".csv":
            raise PermissionError(13, "Access is denied")
        return replace(draft, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", as_on_windows)
        assert grade() == 1
    assert capsys.readouterr().err.count("Close it in Excel") == 2
    assert MARKS.read_bytes() == saved
    assert grade() == 0
    assert scores()[0] == ("3.5", "10.5")


def test_a_sheet_without_its_key_is_refused_and_left_alone(capsys):
    MARKS.write_bytes(damaged := save().replace(b"key", b"code"))
    assert grade() == 1
    assert 'headed "key"' in capsys.readouterr().err
    assert MARKS.read_bytes() == damaged


def test_marks_saved_as_a_workbook_are_not_passed_over_in_silence(capsys):
    MARKS.with_suffix(".xlsx").touch()
    assert grade() == 1
    assert "written_marks.xlsx are not read" in capsys.readouterr().err


def test_a_gradebook_that_was_typed_into_is_kept():
    grade()
    assert not list(Path("m").glob("*edited*"))
    Path("m/grades.csv").write_bytes(b"my marks")
    grade()
    assert Path("m/grades_edited_1.csv").read_bytes() == b"my marks"
    assert len(scores()) == 3


def worksheet(headings=ENGLISH, word="Participant ", maximum="12.00", encoding="utf-8-sig"):
    rows = [headings.split(",")] + [
        [f"{word}{number}", name, "Submitted", old, maximum, "-", 'Line one,\n"two"']
        for number, name, old in [
            (123, "Cut", ""),
            (12, HANAKO, ""),
            (1, "Ann", ""),
            (2, "No", "5.00"),
        ]
    ]
    with open("worksheet.csv", "w", encoding=encoding, newline="") as file:
        csv.writer(file).writerows(rows)
    return rows


@pytest.mark.parametrize(
    ("form", "option", "grades"),
    [
        ({}, [], ["9.00", "10.50"]),
        ({"maximum": "100.00"}, [], ["75.00", "87.50"]),
        ({"headings": JAPANESE, "word": "参加者"}, [], ["9.00", "10.50"]),
        ({"headings": JAPANESE, "word": "参加者", "encoding": "cp932"}, [], ["9.00", "10.50"]),
        ({"headings": GERMAN, "maximum": "6,00"}, ["--grade-column", "4"], ["4,50", "5,25"]),
        ({"headings": GERMAN}, ["--grade-column", "Bewertung"], ["9.00", "10.50"]),
    ],
)
def test_only_the_grades_of_the_worksheet_are_filled(form, option, grades, capsys):
    save()
    rows, original = worksheet(**form), Path("worksheet.csv").read_bytes()
    assert grade("--moodle", "worksheet.csv", *option) == 0
    rows[2][3], rows[3][3], rows[4][3] = *grades, ""
    with open("m/moodle_upload.csv", encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [row[:-1] for row in rows]
    assert Path("worksheet.csv").read_bytes() == original
    said = capsys.readouterr().out
    assert (
        "No Moodle grade for Cut. The file needs attention." in said and "Do not upload" not in said
    )


def test_no_grade_goes_to_moodle_for_another_sheet_or_a_notebook_given_up(monkeypatch, capsys):
    monkeypatch.setattr("coursekit.grading.running.notebook_run.MAX_KILLS", 0)
    odd = {moodle("No", 2): EXERCISES[0].read_bytes()}
    odd[moodle("Cut", 123)] = sheet("123", town_gamma="import os\nos._exit(1)")
    pack(Path("class.zip"), entries() | odd)
    shutil.rmtree("m")
    worksheet()
    assert grade("--moodle", "worksheet.csv") == 0
    assert [row["Grade"] for row in table(Path("m/moodle_upload.csv"))] == [
        "",
        "6.00",
        "7.00",
        "",
    ]
    assert "No Moodle grade for No. It is sheet 0." in capsys.readouterr().out
    row = gradebook(Path("m"))["Cut"]
    assert (row["status"], row["total"]) == ("needs attention", "") and "crashing" in row["notes"]


def test_a_worksheet_that_lacks_written_marks_comes_with_a_warning(capsys):
    worksheet()
    assert grade("--moodle", "worksheet.csv") == 0
    assert "Do not upload it yet: 2 of them" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("form", "remedy"),
    [
        ({"headings": GERMAN}, "Add --grade-column"),
        ({"maximum": "Pass\nFail"}, "not on a scale"),
        ({"word": ""}, "Download grading worksheet"),
        ({"word": "Participant 9"}, "the same assignment"),
    ],
)
def test_a_worksheet_that_cannot_be_used_is_refused(form, remedy, capsys):
    worksheet(**form)
    assert grade("--moodle", "worksheet.csv") == 1
    assert remedy in capsys.readouterr().err
    assert not Path("m/moodle_upload.csv").exists()
