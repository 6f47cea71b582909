"""Files that an instructor has kept must give the same totals in every later release.

Never edit or remake the files in stored/. The notebook is named .json so that no tool tidies it.
In the marks sheet, the figure's own digest is zeros: no matplotlib draws that picture, so the
mark must hold as it would after an upgrade or a change of style.
"""

import shutil
from pathlib import Path

import pytest

from coursekit.cli.main import main
from tests.coursekit.grading.classroom import as_bytes, blank, gradebook, moodle, pack, sheet, table
from tests.support import STORED

COLUMNS = """student sheet file status auto_score auto_max written_score total notes
core_score challenge_score total_max student_id"""


@pytest.mark.parametrize(
    ("entry", "written", "total"),
    [(moodle("山田 花子", 12), "4.5", "11.5"), ("06.ipynb", "3", "10")],
    ids=["from Moodle", "by student ID"],
)
def test_a_stored_sheet_and_its_marks_give_the_same_totals(tmp_path, entry, written, total):
    marks = Path(shutil.copy(STORED / "written_marks.csv", tmp_path))
    archive = pack(tmp_path / "class.zip", {entry: (STORED / "sheet06.json").read_bytes()})
    assert main(["grade", str(archive), "--out", str(tmp_path)]) == 0
    (row,) = gradebook(tmp_path).values()
    assert (row["auto_score"], row["written_score"], row["total"]) == ("7", written, total)
    assert marks.read_bytes() == (STORED / "written_marks.csv").read_bytes()


def test_a_class_keeps_the_marks_that_were_typed_in_a_japanese_excel(tmp_path):
    stored = STORED / "class"
    marks = Path(shutil.copy(stored / "written_marks.csv", tmp_path))
    options = ["--moodle", stored / "worksheet.csv", "--grade-column", "Grade", "--jobs", 1]
    options += ["--timeout", 30, "--memory", 800, "--max-unpacked", 1, "--out", tmp_path]
    assert main(["grade", *map(str, [stored / "class.zip", *options])]) == 0
    rows = gradebook(tmp_path)
    scores = {name: (row["auto_score"], row["written_score"]) for name, row in rows.items()}
    assert scores == {"Student A": ("7", "5"), "学生 乙": ("6", "3.5"), "Student C": ("5", "1")}
    assert set(rows["Student A"]) >= {*COLUMNS.split(), "6.1 core", "6.6 challenge"}
    grades = [float(row["Grade"]) for row in table(tmp_path / "moodle_upload.csv")]
    assert grades == [100, 79.17, 50]  # 12, 9.5 and 6 of 12
    pages = [page.read_text(encoding="utf-8") for page in (tmp_path / "feedback").iterdir()]
    assert sum("理由も書きましょう" in page for page in pages) == 1
    assert marks.read_bytes() == (stored / "written_marks.csv").read_bytes()


@pytest.mark.parametrize(
    ("name", "language"), [("handout06", "en"), ("format2/handout06_ja", "ja")]
)
def test_a_completed_handout_earns_its_points(name, language, tmp_path):
    completed = tmp_path / "06.ipynb"
    completed.write_bytes(as_bytes(sheet("a1", start=blank(STORED / f"{name}.json"))))
    assert main(["grade", str(completed), "--out", str(tmp_path / "marks")]) == 0
    (row,) = gradebook(tmp_path / "marks").values()
    assert (row["status"], row["auto_score"]) == ("graded", "7")
    (page,) = (tmp_path / "marks/feedback").iterdir()
    assert f'<html lang="{language}">' in page.read_text("utf-8")


def test_a_zip_that_unpacks_to_more_than_the_limit_is_refused(tmp_path, capsys):
    archive = pack(tmp_path / "class.zip", {moodle("A", 1): b" " * 1_500_000})
    assert main(["grade", str(archive), "--out", str(tmp_path), "--max-unpacked", "1"]) == 1
    assert "--max-unpacked" in capsys.readouterr().err
