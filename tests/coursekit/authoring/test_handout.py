"""`sirlib handout`. Every handout is also run, on Colab's versions, in tests/environments."""

import base64
import io
import re
import shutil
import subprocess
import sys
import zipfile

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell, new_notebook

from coursekit.authoring.handout import OLDEST
from coursekit.authoring.setup_cell import FONT, is_setup, stamp_setup
from coursekit.cli.main import main
from sirlib.plots.fonts import FONT_PACKAGE
from tests.support import EXERCISES, LESSONS, ROOT, copy_packages

LESSON, SHEET, SOLUTION = (
    ROOT / folder / "06_sir_model.ipynb" for folder in ("notebooks", "exercises", "solutions")
)
PYTHON = [sys.executable, "-X", "utf8"]  # on Windows a pipe would otherwise use the code page


def handout(out, *sources):
    return main(["handout", *map(str, sources), "--out", str(out)])


def cells(path):
    return nbformat.read(path, 4).cells


def carried(path):
    packed = re.search(r'_unpack_sirlib\("(.*)"', cells(path)[0].source)[1]
    return zipfile.ZipFile(io.BytesIO(base64.b64decode(packed)))


def own_notebook(path, text):
    notebook = new_notebook(cells=[new_markdown_cell(text)])
    stamp_setup(notebook, "https://github.com/OWNER/NAME", "notebooks/own.ipynb")
    path.parent.mkdir(exist_ok=True)
    nbformat.write(notebook, path)
    return path


def test_one_folded_cell_replaces_the_set_up_and_carries_only_the_students_side(tmp_path):
    assert handout(tmp_path, SHEET) == 0
    first, *rest = cells(tmp_path / SHEET.name)
    assert is_setup(first) and not any(map(is_setup, rest))
    assert first.metadata == {"cellView": "form", "jupyter": {"source_hidden": True}}
    original = [cell for cell in cells(SHEET)[1:] if cell.cell_type == "code"]
    for ours, theirs in zip([c for c in rest if c.cell_type == "code"], original, strict=True):
        assert (ours.source, ours.metadata) == (theirs.source, theirs.metadata)
    names = carried(tmp_path / SHEET.name).namelist()
    assert "sirlib/data/tables/boarding_school.csv" in names
    assert not [
        name for name in names if re.search(r"authoring|cli/|grading|casefiles|pyc|\.po$", name)
    ]
    assert [name for name in names if "sheet" in name] == ["coursekit/questions/sheet06.py"]


def test_a_lesson_carries_no_questions_and_the_font_goes_with_its_licence(tmp_path):
    assert handout(tmp_path, LESSON) == 0
    archive = carried(tmp_path / "06_sir_model_lesson.ipynb")
    assert not [name for name in archive.namelist() if "sheet" in name]
    assert b"SIL OPEN FONT LICENSE" in archive.read(f"spare/{FONT_PACKAGE}/LICENSE")
    assert handout(tmp_path, LESSON, "--no-font") == 0
    assert "otf" not in str(carried(tmp_path / "06_sir_model_lesson.ipynb").namelist())


def run_after(folder, sheets, script):
    """Run the handouts' set-up cells in one Python, and then the script."""
    assert handout(folder, *sheets, "--no-font") == 0
    code = [cells(folder / sheet.name)[0].source for sheet in sheets]
    program = script.replace("SET_UP", "\n".join(code))
    done = subprocess.run(PYTHON, input=program, cwd=folder, capture_output=True, encoding="utf-8")
    return done.stdout + done.stderr


def test_two_handouts_work_in_one_runtime(tmp_path):
    script = """SET_UP
from coursekit import check
check("6.5", 0.25), check("7.4", ...), check("8.1", 1)
"""
    said = run_after(tmp_path, [SHEET, ROOT / "exercises/07_reproduction_number.ipynb"], script)
    assert "✓ 6.5" in said and "○ 7.4" in said and "sheet 8" in said.splitlines()[-1]


def test_only_a_notebook_that_reads_files_carries_the_reader(tmp_path):
    script = """import sys
sys.meta_path[:] = [finder for finder in sys.meta_path if "editable" not in str(finder)]
sys.path[:] = [path for path in sys.path if path != ROOT]
SET_UP
from sirlib import *
open("flu.csv", "w").write("date,cases\\n2020-01-13,3\\n2020-01-14,4\\n2020-01-15,8\\n")
print("Sum:", int(read_cases("flu.csv").sum()))
""".replace("ROOT", repr(str(ROOT)))
    assert "Work in the handout of lesson 10" in run_after(tmp_path, [SHEET], script)
    both = [SHEET, ROOT / "exercises/10_real_outbreaks.ipynb"]
    assert "Sum: 15" in run_after(tmp_path, both, script)


def test_a_package_that_is_too_old_is_named(tmp_path):
    (old := tmp_path / "pandas-1.5.3.dist-info").mkdir()
    (old / "METADATA").write_text("Name: pandas\nVersion: 1.5.3\n", encoding="utf-8")
    assert "pandas 1.5.3 is too old" in run_after(tmp_path, [SHEET], "SET_UP")


def test_the_versions_that_a_handout_asks_for_are_the_projects():
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    assert [name for name, (a, b) in OLDEST.items() if f'"{name}>={a}.{b}"' not in project] == []
    assert f'"{FONT}"' in project


@pytest.mark.parametrize("mistake", ['points=2 level="core",', "pionts=2,"])
def test_a_mistake_in_a_question_is_named_and_nothing_is_written(mistake, tmp_path):
    module = copy_packages(tmp_path) / "coursekit/questions/sheet06.py"
    module.write_text(module.read_text("utf-8").replace("points=2,", mistake, 1), "utf-8")
    command = [*PYTHON, "-m", "sirlib", "handout", SHEET, "--out", "posted"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8").stderr
    assert re.fullmatch(
        r"sirlib handout: \S+sheet06.py has a mistake on or near line \d+.*\n", said
    )
    assert not (tmp_path / "posted").exists()


def test_it_replaces_an_older_sirlib_and_a_second_run_changes_nothing(tmp_path):
    handout(tmp_path, SHEET)
    (tmp_path / "cell.txt").write_text(cells(tmp_path / SHEET.name)[0].source, encoding="utf-8")
    (tmp_path / "sirlib").mkdir()
    for name in ("__init__.py", "models.py"):
        (tmp_path / "sirlib" / name).write_text("old = True", encoding="utf-8")
    script = """
import sirlib.models, sys
assert sirlib.models.old
exec(cell := open("cell.txt", encoding="utf-8").read())
first, path = sirlib, list(sys.path)
exec(cell)
assert sirlib is first and sys.path == path and not hasattr(sirlib.models, "old")
print(sirlib.herd_immunity_threshold(4))
"""
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path).strip() == b"0.75"


def test_lesson_sheet_and_solution_get_names_of_their_own(tmp_path, capsys):
    assert handout(tmp_path, LESSON, SHEET, SHEET) == 0
    assert not capsys.readouterr().err
    assert handout(tmp_path, SOLUTION) == 0
    assert "holds the answers" in capsys.readouterr().err
    names = {f"06_sir_model{suffix}.ipynb" for suffix in ("", "_lesson", "_solution")}
    assert {path.name for path in tmp_path.iterdir()} == names


def test_the_whole_course_goes_into_one_folder_with_no_dead_link(tmp_path):
    assert handout(tmp_path, ROOT / "notebooks/*.ipynb", ROOT / "exercises/*.ipynb") == 0
    assert len(list(tmp_path.iterdir())) == len(LESSONS + EXERCISES)
    for path in tmp_path.iterdir():
        text = "\n".join(cell.source for cell in cells(path) if cell.cell_type == "markdown")
        assert not re.search(r"""(\]\(|href=["'])(?!https?:|#)\S+\.(ipynb|md)""", text), path


def test_a_local_link_keeps_its_words_and_a_picture_is_taken_along(tmp_path):
    kept = "[web](https://example.invalid/a.md) [up](#top) `f[0](x.y)` $E[X](t)$"
    source = own_notebook(tmp_path / "a.ipynb", f"[`b` [2]](../b.ipynb#x) ![A map](m.png) {kept}")
    assert handout(tmp_path / "out", source) == 1  # the picture is missing
    (tmp_path / "m.png").write_bytes(b"abc")
    assert handout(tmp_path / "out", source) == 0
    _, text = cells(tmp_path / "out/a_lesson.ipynb")
    assert text.source == f"`b` [2] ![A map](data:image/png;base64,YWJj) {kept}"


def test_an_earlier_handout_is_replaced_unless_someone_has_worked_in_it(tmp_path, capsys):
    target = tmp_path / SHEET.name
    handout(tmp_path, SHEET)
    before = target.read_bytes()
    assert handout(tmp_path, SHEET) == 0
    assert target.read_bytes() == before
    target.write_bytes(answered := before.replace(b"return ...", b"return 42"))
    assert handout(tmp_path, SHEET) == 1
    assert target.read_bytes() == answered
    assert "would be lost" in capsys.readouterr().err


def test_the_source_is_never_overwritten(tmp_path):
    source = tmp_path / SHEET.name
    shutil.copy(SHEET, source)
    assert handout(tmp_path, source) == 1
    assert source.read_bytes() == SHEET.read_bytes()


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ("other/a.ipynb", "would both become"),
        ("missing.ipynb", "There is no missing.ipynb"),
        ("other", "is not a file"),
        (".", "is not a file"),
        ("notes.txt", "is not a notebook"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(second, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    own_notebook(tmp_path / "a.ipynb", "One")
    own_notebook(tmp_path / "other/a.ipynb", "Another")
    (tmp_path / "notes.txt").write_text("Hello", encoding="utf-8")
    assert handout("out", "a.ipynb", second) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_out_must_be_a_folder(capsys):
    assert handout(SHEET, LESSON) == 1
    assert "name of a folder" in capsys.readouterr().err
