"""sirlib from a wheel and from a git URL, each in a clean environment outside the checkout."""

import csv
import re
import shutil
import sys

import nbformat
import pytest

from coursekit.checker.kinds import Automatic
from coursekit.checker.lookup import sheet
from coursekit.cli.main import main
from tests.coursekit.grading.classroom import Page
from tests.environments.elsewhere import command, copy_course, provided, publish, run_notebook
from tests.support import PACKAGES, ROOT, printed

LESSON = ROOT / "notebooks/10_real_outbreaks.ipynb"  # the one that leans most on bundled data
SOLUTION = ROOT / "solutions/06_sir_model.ipynb"


@pytest.fixture(scope="module", params=["wheel", "git"])
def installed(request, tmp_path_factory):
    tools, folder = provided("tools"), tmp_path_factory.mktemp(request.param)
    source, env = copy_course(folder / "source"), folder / "env"
    if request.param == "wheel":
        command(tools, "uv", "build", "--wheel", "--python", sys.executable, source, "-o", folder)
        (wanted,) = folder.glob("*.whl")
    else:
        wanted = "git+" + publish(source)
    command(tools, "uv", "venv", "--python", sys.executable, env, cwd=folder)
    command(tools, "uv", "pip", "install", "--python", env, wanted, cwd=folder)
    shutil.rmtree(source)
    return env


def files(package):
    found = (path for path in package.rglob("*") if path.is_file() and path.name[0] != ".")
    return {path.relative_to(package) for path in found if path.suffix != ".pyc"}


def test_every_file_of_the_package_is_installed(installed):
    for name in PACKAGES:
        (package,) = installed.glob(f"lib/*/site-packages/{name}")
        assert files(package) == files(ROOT / name)


def test_a_lesson_runs_with_its_data(installed, tmp_path):
    lesson = nbformat.read(LESSON, 4)
    assert any("load_data(" in cell.source for cell in lesson.cells)
    lesson.cells.append(nbformat.v4.new_code_cell("print(sirlib.__file__)"))
    run_notebook(installed, lesson, tmp_path)
    assert printed(lesson.cells[-1]).startswith(str(installed))


def test_a_handout_is_made_and_graded(installed, tmp_path):
    shutil.copy(SOLUTION, tmp_path)
    command(installed, "sirlib", "handout", SOLUTION.name, "--out", "posted", cwd=tmp_path)
    (handout,) = (tmp_path / "posted").iterdir()
    assert main(["handout", str(SOLUTION), "--out", str(tmp_path / "from-checkout")]) == 0
    assert handout.read_bytes() == (tmp_path / "from-checkout" / handout.name).read_bytes()

    command(installed, "sirlib", "grade", handout, "--out", "marks", cwd=tmp_path)
    with open(tmp_path / "marks/grades.csv", encoding="utf-8-sig", newline="") as file:
        (row,) = csv.DictReader(file)
    automatic = [question for question in sheet(6) if isinstance(question, Automatic)]
    assert [float(row[f"{q.id} {q.level}"]) for q in automatic] == [q.points for q in automatic]

    rubric = next(c.source for c in nbformat.read(SOLUTION, 4).cells if "**Rubric 6.4" in c.source)
    plain_words = max(re.findall("[A-Za-z ]+", rubric), key=len).strip()
    page = Page(tmp_path / "marks/report.html").text
    assert "Rubric 6.4" in page and plain_words in page
    assert "There is no rubric" not in page
