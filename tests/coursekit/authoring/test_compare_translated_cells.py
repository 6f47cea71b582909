"""`sirlib build --check` on both editions of lesson 06, with one thing out of step."""

import shutil
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell

from coursekit.authoring import message_catalogues
from coursekit.cli.main import main
from tests.support import ROOT

NAME = "06_sir_model.ipynb"
ENGLISH, LESSON = f"notebooks/{NAME}", f"notebooks/ja/{NAME}"
SOLUTION, SHEET = f"solutions/ja/{NAME}", f"exercises/ja/{NAME}"


@pytest.fixture(autouse=True)
def course(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for path in [*ROOT.glob(f"*/{NAME}"), *ROOT.glob(f"*/ja/{NAME}"), ROOT / "pyproject.toml"]:
        (copy := path.relative_to(ROOT)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, copy)
    assert main(["build"]) == 0 and main(["build", "--check"]) == 0


def edit(name, old, new):
    text = Path(name).read_text(encoding="utf-8")
    assert old in text
    Path(name).write_text(text.replace(old, new, 1), encoding="utf-8")


def complaint(capsys):
    assert main(["build", "--check"]) == 1
    return capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (ENGLISH, "## One step", "## A step", "is stale. Translate"),
        (LESSON, "I + infections - recoveries", "I + infections", "other code"),
        (LESSON, "{peak:.1f}", "{peak:.0f}", "other code"),
        (SOLUTION, "    ### END SOLUTION", "    # END", "other code"),
        (LESSON, "= \\\\gamma I$$", "= \\\\gamma R$$", "other maths"),
        (LESSON, "155.2人", "156.2人", "other numbers"),
        (LESSON, "合計の人数は変わりません。", "The total stays fixed.", "The total stays fixed"),
        (LESSON, "# 縦の線", "# a vertical line", "not fully translated"),
        (LESSON, "**感染**には", "**感染。**には", "asterisks"),
    ],
)
def test_what_is_out_of_step_is_named(name, old, new, message, capsys):
    edit(name, old, new)
    assert message in complaint(capsys)


@pytest.mark.parametrize(("name", "message"), [(ENGLISH, "is missing"), (LESSON, "no English")])
def test_a_missing_or_extra_cell_is_named(name, message, capsys):
    notebook = nbformat.read(name, 4)
    notebook.cells.insert(3, new_markdown_cell("One more"))
    nbformat.write(notebook, name)
    assert any("One more" in line and message in line for line in complaint(capsys).splitlines())


def test_a_missing_translation_is_named_but_does_not_stop_the_english(capsys):
    Path(LESSON).unlink()
    assert f"{LESSON}: This translation is missing" in complaint(capsys)
    assert main(["build"]) == 0


def test_a_translated_solution_stays_private_with_no_tag_or_marker_of_its_own():
    solution = nbformat.read(SOLUTION, 4)
    private = [cell for cell in solution.cells if cell.metadata.pop("tags", None)]
    for cell in private:
        cell.source = "秘密です。" + cell.source.replace("<!--", "").replace("-->", "")
    nbformat.write(solution, SOLUTION)
    assert len(private) > 5 and main(["build", SOLUTION]) == 0
    assert "秘密" not in Path(SHEET).read_text(encoding="utf-8")


def test_answers_typed_into_a_translated_sheet_are_kept():
    edit(SOLUTION, "はじめに、", "まず、")
    assert main(["build"]) == 0 and not Path("exercises/ja/kept").exists()
    edit(SHEET, "town_gamma = ...", "town_gamma = 12345")
    assert main(["build"]) == 0
    assert "12345" in Path("exercises/ja/kept/06_sir_model_1.ipynb").read_text(encoding="utf-8")


def test_a_new_or_reworded_message_needs_translating(tmp_path):
    def faults():
        ((path, text, found),) = message_catalogues.updated(tmp_path, "ja")
        path.write_text(text, encoding="utf-8")
        return " ".join(found)

    Path("casefiles").mkdir()
    Path("casefiles/a.py").write_text('_("Line {n} of the file is empty.")', encoding="utf-8")
    assert "needs translating" in faults()
    edit("casefiles/messages.ja.po", '."\nmsgstr ""', '."\nmsgstr "{m}行目が空です。"')
    assert "other fields" in faults()
    edit("casefiles/messages.ja.po", "{m}", "{n}")
    assert not faults()
    edit("casefiles/a.py", "empty", "blank")
    assert "needs translating" in faults()
