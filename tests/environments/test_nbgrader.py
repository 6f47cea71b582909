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
OUR_OWN_BLANK = ROOT / "exercises/06_sir_model.ipynb"


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    env, folder = provided("nbgrader"), tmp_path_factory.mktemp("nbgrader")
    for place in ("source/sheets", "submitted/solved/sheets"):
        (folder / place).mkdir(parents=True)
        for solution in SOLUTIONS:
            shutil.copy(solution, folder / place)
    command(env, "nbgrader", "generate_assignment", "sheets", cwd=folder)
    shutil.copytree(folder / "release/sheets", folder / "submitted/blank/sheets")
    (folder / "submitted/ours/sheets").mkdir(parents=True)
    shutil.copy(OUR_OWN_BLANK, folder / "submitted/ours/sheets")
    command(env, "nbgrader", "autograde", "sheets", cwd=folder)
    return folder, json.loads(command(env, "python", "-c", MARKS, cwd=folder))


def checks_that_raised(folder, student, path):
    cells = nbformat.read(folder / "autograded" / student / "sheets" / path.name, 4).cells
    failed = [c for c in cells if any(o.output_type == "error" for o in c.get("outputs", ()))]
    return {name for cell in failed for name in re.findall(r'check\("(.+?)"', cell.source)}


@pytest.mark.parametrize("path", SOLUTIONS, ids=label)
def test_a_solution_earns_every_automatic_point_and_a_blank_sheet_none(path, course):
    folder, marks = course
    questions = sheet(int(path.name[:2]))
    automatic = {q.id: q.points for q in questions if isinstance(q, Automatic)}
    everything = sum(question.points for question in questions)
    assert marks[f"solved {path.stem}"] == [sum(automatic.values()), everything]
    for student in ["blank", "ours"] if path.name == OUR_OWN_BLANK.name else ["blank"]:
        assert marks[f"{student} {path.stem}"] == [0, everything]
        assert checks_that_raised(folder, student, path) >= set(automatic)


@pytest.mark.parametrize("path", SOLUTIONS, ids=label)
def test_nbgrader_releases_no_solution_or_rubric(path, course):
    released = (course[0] / "release/sheets" / path.name).read_text(encoding="utf-8")
    assert "YOUR CODE HERE" in released
    assert not re.search("SOLUTION|Worked solution|Rubric", released)
