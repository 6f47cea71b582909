"""Released notebooks, as they stand, on today's library."""

import json
import re

import nbformat
import pytest

from coursekit.authoring.execute import execute
from tests.support import FORMAT_2, STORED

SOLUTIONS = json.loads((STORED / "solutions.json").read_text(encoding="utf-8"))
SOLUTIONS |= json.loads((FORMAT_2 / "solutions.json").read_text(encoding="utf-8"))


def numbers(notebook):
    """What each cell prints or tabulates, apart from its words. Pictures are left out."""
    outputs = [out for cell in notebook.cells for out in cell.get("outputs", ())]
    texts = [o.get("text") or o.data["text/plain"] for o in outputs if "image/png" not in str(o)]
    return re.findall(r"-?\d+(?:\.\d+)?", "\n".join(texts))


@pytest.mark.parametrize("name", ["lesson05", "lesson06", "lesson10", "format2/lesson17"])
def test_a_notebook_prints_the_same_numbers(name, tmp_path):
    notebook = nbformat.read(STORED / f"{name}.json", 4)
    saved = numbers(notebook)
    execute(notebook, tmp_path)
    assert saved and numbers(notebook) == saved


@pytest.mark.parametrize(
    ("name", "summary"),
    [
        ("handout06", "Sheet 06: 0 of 7 automatic points"),
        ("format2/handout06_ja", "演習06.*7点.*0点"),
    ],
)
def test_a_handout_runs(name, summary, tmp_path):
    """The Japanese one is stored without its font, which is not ours to keep here."""
    notebook = nbformat.read(STORED / f"{name}.json", 4)
    execute(notebook, tmp_path)
    assert re.search(summary, str(notebook.cells[-1].outputs))


@pytest.mark.parametrize("number", SOLUTIONS)
def test_a_worked_solution_still_earns_full_marks(number, capsys):
    names = {}
    for source in SOLUTIONS[number]:
        exec(source, names)
    said = capsys.readouterr().out
    assert re.search(rf"Sheet {number}: (\d+) of \1 automatic points", said)
    assert not re.search("^[✗!○]", said, re.M)
