"""The grader on the course's own sheets."""

import pytest

from coursekit.checker.kinds import Automatic
from coursekit.checker.lookup import sheet
from tests.coursekit.grading.classroom import Page, blank, grade, moodle, pack, place, table
from tests.support import EXERCISES, JA_SOLUTIONS, ROOT, SOLUTIONS, copy_packages, label


@pytest.fixture(scope="module")
def rows(tmp_path_factory):
    """Each edition is a class of its own, since the two solutions of a sheet have the same ID."""
    folder, found = copy_packages(tmp_path_factory.mktemp("course")), []
    for out, paths in [("en", SOLUTIONS + EXERCISES), ("ja", JA_SOLUTIONS)]:
        pack(folder / "all.zip", {label(path): path.read_bytes() for path in paths})
        grade(folder, "all.zip", "--out", out)
        found += table(folder / out / "grades.csv")
    return {row["file"]: row for row in found}


@pytest.mark.parametrize("path", SOLUTIONS + JA_SOLUTIONS, ids=label)
def test_a_solution_earns_every_automatic_point(rows, path):
    questions, row = sheet(int(path.name[:2])), rows[label(path)]
    assert row["auto_score"] == str(sum(q.points for q in questions if isinstance(q, Automatic)))
    by_hand = ", ".join(q.id for q in questions if not isinstance(q, Automatic))
    assert row["status"] == "graded"
    assert f"Not yet marked: {by_hand}." in row["notes"] and "worked solution" in row["notes"]
    assert "raised" not in row["notes"] and "エラー" not in row["notes"]


@pytest.mark.parametrize("path", EXERCISES, ids=label)
def test_a_blank_sheet_earns_nothing(rows, path):
    row = rows[label(path)]
    assert (row["status"], row["total"], row["notes"]) == ("graded", "0", "No student ID.")


def test_a_project_on_the_students_own_file_reaches_the_marking_page(tmp_path):
    counts = [1, 2, 2, 3, 3, 5, 4, 7, 8, 8, 11, 10, 13, 12, 12, 9, 8, 5, 4, 2]
    file = "date,cases\n" + "".join(f"2021-05-{d:02},{n}\n" for d, n in enumerate(counts, 1))
    project = blank(ROOT / "solutions/17_your_own_model.ipynb")
    project["cells"][place(project, "pennsylvania =")]["source"] = (
        'pennsylvania = read_cases("mine.csv")\n'
        'pennsylvania.index = (pennsylvania.index - pd.Timestamp("2021-04-30")).days'
    )
    project["cells"][place(project, "my_advice =")]["source"] = (
        'my_advice = f"My file has {pennsylvania.sum():.0f} cases."'
    )
    del project["cells"][place(project, "for pupils in")]  # two more fits, which only take time
    folder = copy_packages(tmp_path)
    handed_in = {"17.ipynb": project, "mine.csv": file.encode()}
    pack(folder / "a.zip", {moodle("Student A", 1, name): f for name, f in handed_in.items()})
    grade(folder, "a.zip", "--out", "marks")

    page = Page(folder / "marks/report.html")
    assert f"My file has {sum(counts)} cases." in page.text
    assert len(page.all("img")) == 2  # the diagram and the forecast
    assert table(folder / "marks/grades.csv")[0]["auto_score"] == "4"
