"""What a student calls: `check`, `hint` and `progress`."""

import base64
import os
import sys
from collections import Counter
from typing import Any

from IPython.display import Image, display

from coursekit.checker.judge import Status, Verdict, judge
from coursekit.checker.kinds import Automatic, Compared, Question
from coursekit.checker.lookup import find, sheet
from coursekit.checker.near_miss.search import near_miss
from coursekit.checker.observe import Observation, observe, request_for
from coursekit.checker.time_limit import TooLong, time_limit
from coursekit.checker.verdict import see_hint, slipped
from sirlib.errors import cells
from sirlib.language import N_, _, ngettext
from sirlib.message_box import MessageBox
from sirlib.text import fold

PATIENCE = 30  # seconds

_LOOK = {
    Status.RIGHT: ("✓", N_("Right."), "#009E73"),
    Status.WRONG: ("✗", N_("Not right yet."), "#D55E00"),
    Status.RAISED: ("!", N_("Your code raised an error."), "#D55E00"),
    Status.NOT_TRIED: ("○", N_("Not tried yet."), "#888888"),
    Status.TO_MARK: ("✎", N_("Ready for your instructor to mark."), "#0072B2"),
}
_HAND_IN = N_(
    "To hand in: restart and run all cells, read this summary again, and save. Then download the "
    "notebook (File > Download; on Colab choose .ipynb) and send that one file."
)
_LEVELS = {"core": N_("core"), "challenge": N_("challenge")}
_hints_given: Counter[str] = Counter()
_last_checked: dict[str, cells.Cell] = {}


def _try(
    question: Question, notebook: dict[str, Any], own_cell: bool = True
) -> tuple[Verdict, Observation]:
    """Observe and judge an answer. An endless loop is stopped, as the stop button would do it."""
    if own_cell and cells.failed_to_set(question.name):
        message = _(
            "The cell that sets {name} stopped with an error, so there is nothing new to check. "
            "Mend that cell, and run it again."
        )
        return Verdict(Status.RAISED, message.format(name=question.name)), {}
    try:
        with time_limit(PATIENCE, notebook):
            seen = observe(request_for(question), notebook)
    except TooLong:
        message = _("It was stopped after {seconds} seconds. Does a loop in it never end?")
        return Verdict(Status.RAISED, message.format(seconds=PATIENCE)), {}
    return judge(question, seen), seen


def _with_cause(question: Question, verdict: Verdict, notebook: dict[str, Any]) -> Verdict:
    """Where the answer alone does not tell the cause, the cell that it came from may."""
    name, message = question.name, verdict.message
    if not (cell := cells.last_to_set(name)) or verdict.status in (Status.RIGHT, Status.TO_MARK):
        return verdict
    if verdict.status is Status.NOT_TRIED and cell.erases(name):
        erased = _(
            "The line {name} = ... comes after your answer, and erases it. Delete that line."
        )
        return verdict._replace(message=erased.format(name=name))
    if _last_checked.get(name) is cell:
        advice = _("If you have changed your answer since the last check, run its cell first.")
    else:
        advice, _last_checked[name] = "", cell
    unexplained = message.endswith(see_hint(question)) and isinstance(question, Compared)
    if unexplained and (miss := near_miss(question, notebook)):  # type: ignore[arg-type]
        found = message.removesuffix(see_hint(question)).strip()
        message = f"{slipped(found, miss[0]).message}\n{miss[1]}"
    return verdict._replace(message=f"{message}\n{advice}".strip())


def check(question: str, answer: Any) -> None:
    """Say whether `answer` is right and, if not, why. Questions are named like "6.1".

    Under nbgrader an answer that is not right raises AssertionError, which is how it is marked.
    """
    asked, notebook = find(question), sys._getframe(1).f_globals
    own_cell = notebook.get(asked.name) is answer  # and not a value typed into this call
    verdict, seen = _try(asked, {**notebook, asked.name: answer}, own_cell)
    if seen and own_cell:
        verdict = _with_cause(asked, verdict, notebook)
    status, message = verdict.status, verdict.message
    if status is Status.RIGHT and notebook.get(asked.name, answer) is ...:
        message = _("To earn its points, store it under the name {name}.").format(name=asked.name)
    for picture in seen.get("pictures", ()):
        display(Image(base64.b64decode(picture)))
    sign, words, colour = _LOOK[status]
    note = MessageBox(f"{sign} {asked.id}: {_(words)}", message, colour)
    under_nbgrader = "NBGRADER_EXECUTION" in os.environ and isinstance(asked, Automatic)
    if under_nbgrader and status is not Status.RIGHT:
        raise AssertionError(repr(note))
    display(note)


def hint(question: str) -> None:
    """Show one more hint each time it is called."""
    asked = find(question)
    _hints_given[asked.id] += 1
    hints = asked.hints[: _hints_given[asked.id]]
    lines = [f"{number}. {_(text)}" for number, text in enumerate(hints, 1)]
    more = len(hints) < len(asked.hints)
    lines.append(_("Run this cell again for another.") if more else _("That was the last hint."))
    display(MessageBox(_("Hints for {id}").format(id=asked.id), "\n".join(lines)))


def progress(number: int) -> None:
    """Sum up the sheet with this number as it stands now, and say how to hand it in."""
    if (typed := fold(str(number))).isdecimal():
        number = int(typed)
    questions, notebook = sheet(number), sys._getframe(1).f_globals
    lines, earned, possible = [], 0, 0
    for question in questions:
        status, level = _try(question, notebook)[0].status, _(_LEVELS[question.level])
        lines.append(f"{_LOOK[status][0]} {question.id} ({level}): {status.label}")
        if isinstance(question, Automatic):
            possible += question.points
            earned += question.points if status is Status.RIGHT else 0
    others = sum(question.points for question in questions) - possible
    if not possible:
        lines.append(_("Your instructor marks every question on this sheet."))
    elif others:
        by_hand = ngettext(
            "Your instructor marks the other {points} point.",
            "Your instructor marks the other {points} points.",
            others,
        )
        lines.append(by_hand.format(points=others))
    if not all(str(notebook.get(name, "")).strip() for name in ("student_name", "student_id")):
        lines.append(_("Your name or ID is missing. Fill in both at the top, and run that cell."))
    if possible:
        heading = _("Sheet {number:02}: {earned} of {possible} automatic points")
    else:
        heading = _("Sheet {number:02}")
    heading = heading.format(number=number, earned=earned, possible=possible)
    display(MessageBox(heading, "\n".join([*lines, _(_HAND_IN)])))
