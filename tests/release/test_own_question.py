"""Question 6.7, as an instructor added it to their copy of sheet06.py by docs/questions.md."""

import shutil

from tests.coursekit.grading.classroom import grade, gradebook, pack, sheet
from tests.support import FORMAT_2, copy_packages


def test_an_instructors_own_question_is_graded_with_its_slip(tmp_path):
    folder = copy_packages(tmp_path)
    shutil.copy(FORMAT_2 / "own_sheet06.txt", folder / "coursekit/questions/sheet06.py")
    answers = {"Right": "0.3 / 0.0005", "Slip": "0.0005 / 0.3"}
    sheets = {f"{n}.ipynb": sheet(n, f"turning_point = {x}", name=n) for n, x in answers.items()}
    grade(folder, pack(folder / "class.zip", sheets), "--out", "marks")
    scores = {name: row["auto_score"] for name, row in gradebook(folder / "marks").items()}
    assert scores == {"Right": "8", "Slip": "7"}
    assert "the ratio upside down" in (folder / "marks/report.html").read_text("utf-8")
