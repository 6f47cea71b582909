"""The notebooks as they are saved, which is how a reader on GitHub sees them."""

import re
from urllib.parse import unquote

import nbformat
import pytest

from coursekit.cli.main import main
from tests import support
from tests.support import ROOT, label, printed

LESSONS = support.LESSONS + support.JA_LESSONS
SOLUTIONS = support.SOLUTIONS + support.JA_SOLUTIONS
EXERCISES = support.EXERCISES + support.JA_EXERCISES
PAGES = [*sorted(ROOT.glob("README*.md")), *sorted(ROOT.glob("docs/**/*.md"))]


def cells(path, kind=None):
    return [cell for cell in nbformat.read(path, 4).cells if kind in (None, cell.cell_type)]


def test_nothing_is_stale(monkeypatch):
    monkeypatch.chdir(ROOT)
    assert main(["build", "--check"]) == 0


@pytest.mark.parametrize("path", LESSONS + SOLUTIONS, ids=label)
def test_outputs_are_clean(path):
    assert path.stat().st_size < 600_000
    code = cells(path, "code")
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for cell in code:
        assert not re.search(r"np\.(float|int)\d+\(| at 0x|^Text\(", printed(cell), re.M)
        for output in cell.outputs:
            assert output.output_type != "error" and output.get("name") != "stderr"
        # Only plain interact is excused from nbval: its output is a widget and nothing else.
        excused = "nbval" in f"{cell.metadata.get('tags')} {cell.source}".lower()
        assert not excused or "interact(" in cell.source


@pytest.mark.parametrize("path", LESSONS, ids=label)
def test_each_figure_has_a_description(path):
    lesson = cells(path)
    for cell, following in zip(lesson, lesson[1:], strict=False):
        if any("image/png" in output.get("data", {}) for output in cell.get("outputs", ())):
            assert following.source.startswith(("*Figure", "*図")), cell.source


@pytest.mark.parametrize("path", LESSONS, ids=label)
def test_the_answers_to_the_predictions_come_last_and_far_from_the_questions(path):
    tags = [cell.metadata.get("tags", []) for cell in cells(path)]
    asked = [n for n, own in enumerate(tags) if "predictions" in own]
    answered = [n for n, own in enumerate(tags) if "answers" in own]
    assert answered == list(range(answered[0], len(tags)))
    assert sum(len(cell.source) for cell in cells(path)[asked[-1] + 2 : answered[0]]) > 400


@pytest.mark.parametrize("path", support.SOLUTIONS, ids=label)
def test_a_solution_earns_full_marks(path):
    summary = printed(cells(path, "code")[-1])
    assert re.search(r": (\d+) of \1 automatic points", summary)
    assert "not tried" not in summary and "error" not in summary and "wrong" not in summary


@pytest.mark.parametrize("path", EXERCISES, ids=label)
def test_no_solution_leaks_into_a_sheet(path):
    text = "\n".join(cell.source for cell in cells(path))
    assert not re.search("SOLUTION|Worked solution|Rubric|MARK SCHEME", text)
    assert not any(cell.outputs for cell in cells(path, "code"))
    solution = cells(ROOT / "solutions" / path.relative_to(ROOT / "exercises"))
    private = [c for c in solution if re.search("worked-solution|rubric-", str(c.metadata))]
    lines = [line for c in private for line in c.source.splitlines() if len(line) > 40]
    assert lines and [line for line in lines if line in text] == []
    worked = "\n".join(cell.source for cell in solution)
    blocks = re.findall("### BEGIN SOLUTION(.*?)### END SOLUTION", worked, re.S)
    assert blocks
    assert not any(block.strip() in text for block in blocks)


@pytest.mark.parametrize("path", LESSONS + SOLUTIONS + EXERCISES + PAGES, ids=label)
def test_links_lead_somewhere(path):
    if path.suffix == ".md":
        text = path.read_text(encoding="utf-8")
    else:
        text = "\n".join(cell.source for cell in cells(path, "markdown"))
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", text)
    assert [target for target in targets if not (path.parent / unquote(target)).exists()] == []
