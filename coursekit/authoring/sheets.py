"""From a worked solution to the sheet that students get, in nbgrader's format."""

import copy
import re

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from coursekit.authoring.setup_cell import is_stamped
from coursekit.authoring.solution_cells import (
    BEGIN,
    END,
    RUBRIC,
    SOLUTION,
    WORKED,
    body,
    definition_of,
    heading_of,
    is_private,
    tagged,
    without_answers,
)
from coursekit.checker.kinds import Automatic, Drawing, Function, Question
from coursekit.cli import CommandError
from sirlib.language import _, ngettext, speaking


def tag_by_opening_words(notebook: NotebookNode) -> None:
    """Spare the author of an English solution the tagging. A rubric gets a cell of its own."""
    cells = []
    for cell in notebook.cells:
        text = body(cell)
        if cell.cell_type != "markdown":
            cells.append(cell)
        elif re.match(r"\*\*(Worked solution|Rubric)", text):
            for part in filter(None, re.split(r"\s*(?=\*\*Rubric \d+\.\d)", text)):
                rubric = re.match(r"\*\*Rubric (\d+\.\d+)", part)
                tags = [RUBRIC + rubric[1] if rubric else WORKED]
                cells.append(new_markdown_cell(part, metadata={"tags": tags}))
        elif not is_private(cell) and re.search(
            r"\*\*(Worked solution|Rubric)|BEGIN MARK SCHEME|(?i:\A\W*(worked solution|rubric))",
            cell.source,
        ):
            raise CommandError(
                _(
                    "Give a worked solution or rubric a cell of its own that starts with "
                    "**Worked solution or **Rubric, or students would see it: {text}"
                ).format(text=text[:60])
            )
        else:
            cells.append(cell)
    notebook.cells = cells


def stamp_solution(notebook: NotebookNode, questions: list[Question], language: str) -> None:
    """Write levels, points and nbgrader's metadata into a solution, from the questions."""
    for cell in notebook.cells:
        cell.metadata.pop("nbgrader", None)
        if is_private(cell):
            cell.source = f"{BEGIN}\n\n{body(cell)}\n\n{END}"
            _give_roles(cell, "", task=True, locked=True, points=0)
        elif re.search("(BEGIN|END) +SOLUTION", SOLUTION.sub(r"\2", cell.source), re.I):
            raise CommandError(
                _(
                    "Put each solution between the lines ### BEGIN SOLUTION and ### END SOLUTION, "
                    "spelt just so: {text}"
                ).format(text=cell.source[:60])
            )
        elif SOLUTION.search(cell.source):
            _give_roles(cell, "", solution=True)
    for question in questions:
        _stamp_question(notebook, question, language)
    for number, cell in enumerate((c for c in notebook.cells if not is_stamped(c)), 1):
        if roles := cell.metadata.get("nbgrader"):
            roles["grade_id"] = roles["grade_id"] or f"cell-{number}"


def _stamp_question(notebook: NotebookNode, question: Question, language: str) -> None:
    points = question.points
    with speaking(language):
        heading, level = heading_of(question), _(question.level)
        worth = ngettext("{title} ({level}, {n} point)", "{title} ({level}, {n} points)", points)
    cell = _only(notebook, "markdown", heading, f"## {question.id} ...")
    cell.source = heading.sub(
        lambda found: worth.format(title=found[1], level=level, n=points), cell.source
    )
    callable_ = isinstance(question, Function | Drawing)
    opening = f"def {question.name}(" if callable_ else f"{question.name} ="
    answer = _only(notebook, "code", definition_of(question), opening)
    if not SOLUTION.search(answer.source):
        raise CommandError(
            _("The answer to {id} needs ### BEGIN SOLUTION around it.").format(id=question.id)
        )
    call = f'check("{question.id}", {question.name})'
    test = _only(notebook, "code", re.compile(f"^{re.escape(call)}", re.M), call)
    if test is answer:
        raise CommandError(_("Give {call} a cell of its own.").format(call=call))
    if isinstance(question, Automatic):
        _give_roles(answer, f"answer-{question.id}", solution=True)
        _give_roles(test, f"check-{question.id}", grade=True, locked=True, points=points)
    else:
        _give_roles(answer, f"answer-{question.id}", solution=True, grade=True, points=points)
        if not tagged(notebook.cells, RUBRIC + question.id):
            raise CommandError(
                _("Add a cell that starts with **Rubric {id}.**").format(id=question.id)
            )


def exercise_from(solution: NotebookNode, questions: list[Question]) -> NotebookNode:
    """A stamped solution without its answers, reasoning, rubrics and outputs."""
    sheet = copy.deepcopy(solution)
    sheet.metadata.pop("sirlib", None)
    sheet.cells = [cell for cell in sheet.cells if not is_private(cell)]
    for cell in sheet.cells:
        cell.source = without_answers(cell.source, questions)
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    return sheet


def _only(notebook: NotebookNode, kind: str, pattern: re.Pattern[str], what: str) -> NotebookNode:
    cells = [
        cell for cell in notebook.cells if cell.cell_type == kind and pattern.search(cell.source)
    ]
    if len(cells) != 1:
        raise CommandError(
            _("Exactly one cell must hold “{text}”, and {n} do.").format(text=what, n=len(cells))
        )
    return cells[0]


def _give_roles(cell: NotebookNode, name: str, **roles: int) -> None:
    plain = dict.fromkeys(["grade", "locked", "solution", "task"], False)
    cell.metadata["nbgrader"] = {
        **plain,
        **roles,
        "grade_id": name.replace(".", "_"),
        "schema_version": 3,
    }
