"""What nbval does not see: sliders being moved, and sheets that nobody has touched."""

import re

import nbformat
import pytest

from coursekit.authoring.execute import execute
from tests.support import EXERCISES, LESSONS, MOVE_SLIDERS, label, printed


@pytest.mark.parametrize("path", LESSONS, ids=label)
def test_every_slider_reaches_both_ends(path, tmp_path):
    lesson = nbformat.read(path, 4)
    lesson.cells.append(nbformat.v4.new_code_cell(f"{MOVE_SLIDERS}\nmove_sliders(corners=True)"))
    execute(lesson, tmp_path)
    assert re.search(r"Moved [1-9]\d* sliders", printed(lesson.cells[-1]))


@pytest.mark.parametrize("path", EXERCISES, ids=label)
def test_an_untouched_sheet_runs_and_earns_nothing(path, capsys):
    names, checks = {}, []
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
            said = capsys.readouterr().out
            checks += [said] if cell.source.startswith("check(") else []
    assert len(checks) >= 4
    assert all("Not tried yet" in text for text in checks), checks
    assert ": 0 of " in said
