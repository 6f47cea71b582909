"""The sheets under the real nbgrader: one assignment that holds them all."""

import json
import re
import shutil

import nbformat
import pytest

from coursekit.checker.kinds import Automatic
from coursekit.checker.lookup import sheet
from tests.environments.elsewhere import command, provided
from tests.support import ROOT, SOLUTIONS, label

MARKS = """
import json
from nbgrader.api import Gradebook

with Gradebook("sqlite:///gradebook.db") as book:
    print(json.dumps({
        f"{work.student.id} {notebook.name}": [notebook.code_score, notebook.max_score]
        for work in book.assignment_submissions("sheets") for notebook in work.notebooks
    }))
"""
BLANK = ROOT / "exercises/06_sir_model.ipynb"


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    env, folder = provided("nbgrader"), tmp_path_factory.mktemp("nbgrader")
    for place in ("source/sheets", "submitted/solved/sheets"):
        (folder / place).mkdir(parents=True)
        for solution in SOLUTIONS:
            shutil.copy(solution, folder / place)
    command(env, "nbgrader", "generate_assignment", "sheets", cwd=folder)
    for student, blank in [("blank", folder / "release/sheets" / BLANK.name), ("ours", BLANK)]:
        (place := folder / "submitted" / student / "sheets").mkdir(parents=True)
        shutil.copy(blank, place)
    command(env, "nbgrader", "autograde", "sheets", cwd=folder)
    return folder, json.loads(command(env, "python", "-c", MARKS, cwd=folder))


def automatic_points(path):
    return {q.id: q.points for q in sheet(int(path.name[:2])) if isinstance(q, Automatic)}


def all_points(path):
    return sum(question.points for question in sheet(int(path.name[:2])))


def checks_in(cells):
    return {name for cell in cells for name in re.findall(r'check\("(.+?)"', cell.source)}


@pytest.mark.parametrize("path", SOLUTIONS, ids=label)
def test_a_solution_earns_every_automatic_point(path, course):
    earned = sum(automatic_points(path).values())
    assert course[1][f"solved {path.stem}"] == [earned, all_points(path)]


@pytest.mark.parametrize("student", ["blank", "ours"])
def test_a_blank_sheet_earns_nothing_since_its_checks_raise(student, course):
    folder, marks = course
    assert marks[f"{student} {BLANK.stem}"] == [0, all_points(BLANK)]
    cells = nbformat.read(folder / "autograded" / student / "sheets" / BLANK.name, 4).cells
    failed = [c for c in cells if any(o.output_type == "error" for o in c.get("outputs", ()))]
    assert checks_in(failed) >= set(automatic_points(BLANK))


@pytest.mark.parametrize("path", SOLUTIONS, ids=label)
def test_every_scored_cell_of_a_released_blank_sheet_raises(path, course, monkeypatch):
    """The test above shows that this earns nothing, so the other blanks need no kernel."""
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    cells = nbformat.read(course[0] / "release/sheets" / path.name, 4).cells
    names, failed = {}, []
    for cell in (cell for cell in cells if cell.cell_type == "code"):
        try:
            exec(cell.source, names)
        except Exception:
            failed.append(cell)
        else:
            role = cell.metadata.get("nbgrader", {})
            assert role.get("solution") or not role.get("points"), cell.source
    assert checks_in(failed) >= set(automatic_points(path))


@pytest.mark.parametrize("path", SOLUTIONS, ids=label)
def test_nbgrader_releases_no_solution_or_rubric(path, course):
    released = (course[0] / "release/sheets" / path.name).read_text(encoding="utf-8")
    assert "YOUR CODE HERE" in released
    assert not re.search("SOLUTION|Worked solution|Rubric", released)
