"""When the computer must leave an answer's mark to the instructor, and why."""

import platform
import re
from importlib.metadata import version
from typing import NamedTuple

from coursekit.checker.judge import Status
from coursekit.checker.kinds import Automatic, Design, Question
from coursekit.grading.contents import added_work
from coursekit.grading.contents.code_to_run import needed_for, sources_of
from coursekit.grading.contents.saved_notebook import Notebook, mentions
from coursekit.grading.records import Answer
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
        return Doubt(_not_worked_out(question, marking))
    if answer.status == UNJUDGED:
        reason = _("The checker could not read the answer to {id}. Look at it.")
        return Doubt(reason.format(id=question.id), urgent=True, lasting=False)
    if not added_work.was_asked(question, notebook, number):
        reason = _(
            "Question {id} is not in this notebook. It may have been added to the sheet later. "
            "To count it for nobody, add --leave-out {id}."
        )
        return Doubt(reason.format(id=question.id), urgent=True)
    if _waits_for_the_keyboard(question, marking):
        reason = _(
            "The answer to {id} uses input(), and nobody is at the keyboard during marking. "
            "Look at its code and what it printed."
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
    return Doubt(_other_work(question, answer) if answer.has_more else "")


def _other_work(question: Question, answer: Answer) -> str:
    if answer.status != Status.NOT_TRIED:
        more = _("The answer is not right, but the student added more beside it.")
        return more if isinstance(question, Automatic) else ""
    if answer.added or answer.added_pictures:
        return _("The checker found no answer, but the student added something here.")
    return _("The checker found no answer, but it may be in a file that was handed in too.")


def _not_worked_out(question: Question, marking: NotebookRun) -> str:
    """Numbers that test a student's model are right only if they come from it."""
    if not isinstance(question, Design) or not (model := question.worked_out_by):
        return ""
    if model in sources_of(question.name, marking.cells):
        return ""
    reason = _("The numbers for {id} pass the test, but they do not come from {name}.")
    return reason.format(id=question.id, name=model)


def _waits_for_the_keyboard(question: Question, marking: NotebookRun) -> bool:
    needed = needed_for(question.name, marking.cells) - sources_of(question.name, marking.cells)
    return bool(needed & {"input", "getpass"})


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
    return any(s.is_import and s.changes & needed for s in statements)
