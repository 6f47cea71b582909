"""When an answer that is not right must not be given 0, and why. The instructor reads these."""

import platform
import re
from importlib.metadata import version
from typing import NamedTuple

from coursekit.checker.judge import Status
from coursekit.checker.kinds import Automatic, Question
from coursekit.grading.contents import added_work
from coursekit.grading.contents.saved_notebook import Notebook, mentions
from coursekit.grading.contents.statements import needed_for
from coursekit.grading.running.failures import Failure
from coursekit.grading.running.notebook_run import SETTLED, UNJUDGED, NotebookRun
from sirlib.language import _


class Doubt(NamedTuple):
    reason: str = ""
    urgent: bool = False  # whether the file needs attention
    lasting: bool = True  # False if another run, or an installed package, might settle it


def about(question: Question, marking: NotebookRun, notebook: Notebook, number: int) -> Doubt:
    answer = marking.answers[question.id]
    if answer.status in SETTLED:
        return Doubt()
    if answer.status == UNJUDGED:
        reason = _("The checker could not read the answer to {id}. Look at it.")
        return Doubt(reason.format(id=question.id), urgent=True, lasting=False)
    if not added_work.was_asked(question, notebook, number):
        reason = _(
            "Question {id} is not in this notebook. It may have been added to the sheet later."
        )
        return Doubt(reason.format(id=question.id), urgent=True)
    if cause := _obstacle(question, marking, notebook):
        reason = _(
            "The answer to {id} cannot run here (Python {python}, NumPy {numpy}, pandas {pandas}), "
            "but it may have run for the student."
        )
        versions = {name: version(name) for name in ("numpy", "pandas")}
        reason = reason.format(id=question.id, python=platform.python_version(), **versions)
        return Doubt(f"{reason} {cause}", urgent=True, lasting=False)
    if _was_right_there(question, marking, notebook):
        reason = _(
            "The saved notebook shows {id} as right, but it is not right when run here. It may "
            "have been changed since, or depend on chance or on a library's version."
        )
        return Doubt(reason.format(id=question.id), urgent=True)
    if answer.added or answer.added_pictures:
        if answer.status == Status.NOT_TRIED:
            return Doubt(_("The checker found no answer, but the student added something here."))
        if isinstance(question, Automatic):
            return Doubt(_("The answer is not right, but the student added more beside it."))
    return Doubt()


def _obstacle(question: Question, marking: NotebookRun, notebook: Notebook) -> str:
    """What failed here, of the code that the answer needs, and may not have failed there."""
    needed = needed_for(question.name, marking.cells)
    for number, failed in marking.failed.items():
        saved, cell = notebook.cells[number], marking.cells[number]
        for statement, failure in failed:
            if statement.changes & needed and _only_here(failure, saved.printed, saved.ran_well):
                return failure.of_cell(cell.start)
    if tried := marking.failed_answers.get(question.id):
        own = (cell.printed for cell in notebook.cells if mentions(cell.source, question.name))
        ticked = question.id in notebook.shown_right - marking.passes_check
        if _only_here(tried, "\n".join(own), ticked):
            return tried.of_answer(question.name)
    return ""


def _only_here(failure: Failure, printed_there: str, ran_there: bool) -> bool:
    if failure.shortage:
        return True
    if failure.kind and re.search(rf"\b{re.escape(failure.kind)}\b", printed_there):
        return False
    return failure.foreign or (ran_there and not _needs_a_deleted_cell(failure))


def _needs_a_deleted_cell(failure: Failure) -> bool:
    """That fails on the student's computer too, once they restart as the sheet tells them to."""
    return failure.kind == "NameError"


def _was_right_there(question: Question, marking: NotebookRun, notebook: Notebook) -> bool:
    """Whether there is a saved tick that another computer might explain."""
    answer = marking.answers[question.id]
    if question.id not in notebook.shown_right - marking.passes_check:
        return False
    if answer.status != Status.WRONG or answer.slip:
        return False
    # Plain arithmetic gives the same on every computer.
    needed = needed_for(question.name, marking.cells) - {"*"}
    statements = (statement for cell in marking.cells for statement in cell.statements)
    return any(s.code.startswith(("import ", "from ")) and s.changes & needed for s in statements)
