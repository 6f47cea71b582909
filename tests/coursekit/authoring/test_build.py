"""`sirlib build`, on a course of one small lesson and sheet 06."""

import json
import re
import shutil
from contextlib import chdir
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from coursekit.authoring import wordings
from coursekit.authoring.mark_scheme import scheme_from
from coursekit.checker.lookup import sheet
from coursekit.cli.main import main
from tests.support import ROOT, printed

LESSON, SHEET, SOLUTION = (
    f"{folder}/06_sir_model.ipynb" for folder in ("notebooks", "exercises", "solutions")
)
WORDINGS = "coursekit/authoring/wordings.json"
SLIDER = """import sirlib
def model(gamma=0.2):
    return sirlib.simulate_sir(0.001, gamma, 1000, 1, days=10)
sirlib.explore(model, gamma=(0.1, 0.5))"""


def text(name):
    return Path(name).read_text(encoding="utf-8")


def edit(name, old, new):
    assert old in text(name)
    Path(name).write_text(text(name).replace(old, new), encoding="utf-8", newline="\n")


def entry(question):
    return scheme_from(nbformat.read(SOLUTION, 4).cells, sheet(6))["questions"][question]


def everything():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    with chdir(folder := tmp_path_factory.mktemp("course")):
        for name in ("notebooks", "solutions"):
            Path(name).mkdir()
        Path("pyproject.toml").write_text('[tool.sirlib]\naddress = ""\n', "utf-8", newline="\n")
        Path("README.md").write_bytes(f"| [Lesson]({LESSON}) |\n".encode())
        cells = [new_markdown_cell("# Title"), new_code_cell("print(6 * 7)"), new_code_cell(SLIDER)]
        nbformat.write(new_notebook(cells=cells), LESSON)
        shutil.copy(ROOT / SOLUTION, SOLUTION)
        assert main(["build", "--run"]) == 0
    return folder


@pytest.fixture(autouse=True)
def course(built, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(built, tmp_path / "course"))


def test_running_again_changes_nothing():
    before = everything()
    assert main(["build", "--run"]) == 0
    assert everything() == before
    assert main(["build", "--check"]) == 0


def test_outputs_are_saved_with_a_still_picture_for_a_slider():
    *_, answer, slider = nbformat.read(LESSON, 4).cells
    assert printed(answer) == "42\n"
    assert [set(output.data) for output in slider.outputs] == [{"image/png", "text/plain"}]


@pytest.mark.parametrize(
    ("name", "old", "new", "stale"),
    [
        (LESSON, "You do not need to read it.", "Edited.", LESSON),
        (SOLUTION, "# Sheet 06", "# Sheet six", SHEET),
        (SOLUTION, "(core, 2 points)", "(core, 9 points)", SOLUTION),
        (SOLUTION, "# Sheet 06", "# Homework", WORDINGS),
        (SHEET, "return ...", "return 1", SHEET),
        ("pyproject.toml", '""', '"https://example.invalid/course"', LESSON),
        ("pyproject.toml", '""', '"https://github.com/OWNER/NAME"', "README.md"),
    ],
)
def test_check_finds_what_is_stale_and_build_mends_it(name, old, new, stale, capsys):
    edit(name, old, new)
    before = everything()
    assert main(["build", "--check"]) == 1
    assert f"{stale} is stale" in capsys.readouterr().err
    assert everything() == before
    assert main(["build"]) == 0
    assert main(["build", "--check"]) == 0


def test_answers_typed_into_a_sheet_are_never_lost():
    edit(SOLUTION, "# Sheet 06", "# Sheet six")
    assert main(["build"]) == 0
    assert not Path("exercises/kept").exists()
    for number in (1, 2):
        edit(SHEET, "town_gamma = ...", f"town_gamma = {number}")
        answered = text(SHEET)
        assert main(["build"]) == 0
        assert text(f"exercises/kept/06_sir_model_{number}.ipynb") == answered


def test_changed_code_stays_stale_until_it_is_run(capsys):
    edit(LESSON, "6 * 7", "6 * 8")
    assert main(["build"]) == 0
    assert main(["build", "--check"]) == 1
    assert f"sirlib build --run {LESSON}" in capsys.readouterr().err


@pytest.mark.parametrize(("gone", "message"), [(SHEET, "is stale"), (SOLUTION, "has no solution")])
def test_check_finds_a_missing_file(gone, message, capsys):
    Path(gone).unlink()
    assert main(["build", "--check"]) == 1
    assert f"{SHEET} {message}" in capsys.readouterr().err


def test_removing_the_address_removes_every_link():
    before, address = everything(), '"https://github.com/OWNER/NAME"'
    for old, new in [('""', address), (address, '""')]:
        edit("pyproject.toml", old, new)
        assert main(["build"]) == 0
        assert (f"/blob/HEAD/{SHEET}" in text(SHEET)) == (new == address)
    assert everything() == before


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (SOLUTION, "### END SOLUTION", "", "spelt just so"),
        (SOLUTION, "### BEGIN SOLUTION", "# Begin solution", "spelt just so"),
        (SOLUTION, "## 6.1 ", "## ", "## 6.1 ..."),
        (SOLUTION, "def mended_step(", "def step(", "def mended_step("),
        (SOLUTION, 'check(\\"6.1\\"', 'check(\\"6.9\\"', 'check("6.1", mended_step)'),
        (SOLUTION, "**Rubric 6.3.**", "**Rubric**", "**Rubric 6.3.**"),
        (SOLUTION, "# Sheet 06", "# Sheet 06 **Rubric 6.3.**", "a cell of its own"),
        (SOLUTION, "# Sheet 06", "**Worked Solution", "students would see"),
        (SOLUTION, '"cells": [', '"cells": ', "is damaged"),
        (LESSON, '"cells": [', '"cells": 5, "were": [', "is damaged"),
        ("pyproject.toml", '""', "", "pyproject.toml cannot be read"),
        ("pyproject.toml", '""', '"sirlib"', "not a public git address"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(name, old, new, message, capsys):
    edit(name, old, new)
    before = everything()
    assert main(["build"]) == 1
    assert message in capsys.readouterr().err
    assert everything() == before


@pytest.mark.parametrize("marker", ["BEGIN", "END"])
def test_two_blocks_in_a_cell_with_a_marker_missing_are_refused(marker, capsys):
    solution = nbformat.read(SOLUTION, 4)
    block = "### BEGIN SOLUTION\nsecret = 1\n### END SOLUTION\n"
    solution.cells.append(new_code_cell(block.replace(f"### {marker} SOLUTION\n", "") + block))
    nbformat.write(solution, SOLUTION)
    assert main(["build"]) == 1
    assert "spelt just so" in capsys.readouterr().err


def test_a_failing_cell_is_reported_and_the_notebook_is_kept(capsys):
    edit(LESSON, "6 * 7", "6 / 0")
    before = everything()
    assert main(["build", "--run", LESSON]) == 1
    assert "ZeroDivisionError" in capsys.readouterr().err
    assert everything() == before


def test_no_answer_reasoning_rubric_or_output_reaches_the_sheet():
    for marker in ("### END SOLUTION", "<!-- END MARK SCHEME -->"):
        edit(SOLUTION, marker, f"SECRET\\n{marker}")
    assert main(["build"]) == 0
    assert "SECRET" in entry("6.3")["rubric"]
    assert not re.search("SECRET|SOLUTION|Rubric|Worked solution|output_type", text(SHEET))


def test_a_tag_keeps_a_cell_private_whatever_its_words():
    for words in ("**Worked solution.**", "**Rubric 6.3.**", "<!-- BEGIN MARK SCHEME -->"):
        edit(SOLUTION, words, "SECRET")
    assert main(["build"]) == 0
    assert "SECRET" not in text(SHEET)


def test_a_released_solution_has_its_rubric_tagged():
    solution = nbformat.read(SOLUTION, 4)
    solution.cells = [c for c in solution.cells if c.metadata.get("tags") != ["rubric-6.4"]]
    solution.cells.append(new_markdown_cell("**Worked solution.** SECRET\n\n**Rubric 6.4.** Ask."))
    nbformat.write(solution, SOLUTION)
    assert main(["build"]) == 0
    assert "SECRET" not in text(SHEET) and entry("6.4")["rubric"] == "**Rubric 6.4.** Ask."


def test_the_grader_is_told_of_a_wording_that_is_replaced():
    expected = wordings.with_wording(Path("none"), 6, ["# Sheet 06 · The SIR model"])
    edit(SOLUTION, "# Sheet 06 · The SIR model", "# Homework")
    assert main(["build"]) == 0
    assert json.loads(expected)["06"] in text(WORDINGS)


def test_a_question_that_the_japanese_sheet_lacks_is_named(capsys):
    for folder in ("solutions", "exercises"):
        Path(folder, "ja").mkdir()
        shutil.copy(ROOT / folder / "ja/06_sir_model.ipynb", f"{folder}/ja")
    assert main(["build"]) == 0
    capsys.readouterr()
    assert main(["build", SOLUTION]) == 0
    assert "Everything is up to date" in capsys.readouterr().out
    for folder in ("solutions", "exercises"):
        edit(f"{folder}/ja/06_sir_model.ipynb", "town_gamma", "other")
    for named in ([SOLUTION], []):
        assert main(["build", *named]) == 0
        said = capsys.readouterr().out
        assert "Everything" not in said and "--leave-out 6.5" in said


def test_the_wrong_place_or_notebook_is_named(tmp_path, monkeypatch, capsys):
    assert main(["build", SHEET]) == 1
    assert "not a notebook in notebooks/ or solutions/" in capsys.readouterr().err
    monkeypatch.chdir(tmp_path)
    assert main(["build"]) == 1
    assert "inside the course's folder" in capsys.readouterr().err
