"""Which answers may be in the files that were handed in beside a notebook."""

import re

from coursekit.checker.judge import Status
from coursekit.checker.kinds import Automatic, Question
from coursekit.checker.lookup import sheet
from coursekit.grading.contents.added_work import Addition
from coursekit.grading.contents.code_to_run import Cell
from coursekit.grading.records import Answer, Attachment
from sirlib.text import fold

_PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".svg", ".heic")


def share_out(
    files: list[Attachment],
    answers: dict[str, Answer],
    cells: list[Cell],
    number: int,
    additions: list[Addition],
) -> None:
    """A file goes to the questions that its name gives, and those under which it is mentioned.

    Unless it is plainly theirs, or is data, it might also answer whatever is missing or is marked
    by hand.
    """
    for file in files:
        name = fold(file["name"])
        named = {q.id for q in sheet(number) if _is_named_after(name, q)}
        mentioned = {id for a in additions if name in fold(a.text) for id in a.questions}
        plain = any(answers[id].status != Status.RIGHT for id in named)
        plain = plain or bool(mentioned and name.endswith(_PICTURES)) or _is_opened(name, cells)
        for question in sheet(number):
            answer = answers[question.id]
            open_ = answer.status == Status.NOT_TRIED or not isinstance(question, Automatic)
            if question.id in named | mentioned or (open_ and not plain):
                answer.files.append(file)


def _is_named_after(name: str, question: Question) -> bool:
    """As "figure 6.3.png" or "Q6-3.txt" is after question 6.3, and "week6_3.docx" is not."""
    number, part = question.id.split(".")
    dotted = rf"(?<![\d.])(?<!week)0?{number}\.{part}"
    labelled = rf"(\bq|_q|question|answer|fig(ure)?|問|図)[ _-]*0?{number}[_-]{part}"
    return (
        bool(re.search(rf"({dotted}|{labelled})(?![._-]?\d)", name)) or fold(question.name) in name
    )


def _is_opened(name: str, cells: list[Cell]) -> bool:
    """Whether the code has its name as a whole string, and not in a comment or a sentence."""
    return any(
        repr(name) in fold(statement.code) for cell in cells for statement in cell.statements
    )
