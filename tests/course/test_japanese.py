"""The Japanese edition as a class meets it. `sirlib build --check` keeps it in step."""

import re
import subprocess
import sys

import nbformat
import pytest

from coursekit.authoring.handout_contents import characters
from tests.support import JA_EXERCISES, JA_LESSONS, JA_SOLUTIONS, ROOT, label


@pytest.mark.parametrize("path", JA_LESSONS + JA_SOLUTIONS + JA_EXERCISES, ids=label)
def test_a_notebook_has_its_twins_ids_and_links_to_its_own_edition(path):
    cells, english = (nbformat.read(p, 4).cells for p in (path, path.parents[1] / path.name))
    assert [cell.id for cell in cells] == [cell.id for cell in english]
    links = re.findall(r"\]\(([^)#\s]+\.ipynb)", "\n".join(cell.source for cell in cells))
    assert [link for link in links if (path.parent / link).resolve().parent.name != "ja"] == []


def test_a_handouts_font_has_every_kanji_that_the_course_could_draw():
    code = [
        cell.source
        for path in JA_LESSONS + JA_SOLUTIONS
        for cell in nbformat.read(path, 4).cells
        if cell.cell_type == "code"
    ]
    labels = [path.read_text("utf-8") for path in ROOT.glob("sirlib/*/*.ja.po")]
    assert set(re.findall("[\u3000-\u9fff]", "".join(code + labels))) <= set(characters())


def test_the_instructors_command_speaks_japanese():
    command = [sys.executable, "-X", "utf8", "-m", "sirlib", "grade", "--ja"]
    said = subprocess.run(command, capture_output=True, encoding="utf-8").stderr
    assert "次の引数が必要です" in said
