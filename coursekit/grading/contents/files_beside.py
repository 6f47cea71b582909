"""Which answers may be in the files that were handed in beside a notebook."""

import re

from coursekit.checker.judge import Status
from coursekit.checker.kinds import Automatic, Question
from coursekit.checker.lookup import sheet
from coursekit.grading.contents.added_work import Addition
from coursekit.grading.contents.saved_notebook import Notebook
from coursekit.grading.records import Answer, Attachment
from sirlib.text import fold


def share_out(
    files: list[Attachment],
    answers: dict[str, Answer],
    notebook: Notebook,
    number: int,
    additions: list[Addition],
) -> None:
    """A file goes to the questions that its name gives, or under which the student names it.

    One that the notebook's code names elsewhere is data. Any other might answer whatever is missing
    or is marked by hand.
    """
    for file in files:
        name = fold(file["name"])
        named = {q.id for q in sheet(number) if _is_named_after(name, q)}
        named = named or {id for a in additions if name in fold(a.text) for id in a.questions}
        is_data = any(name in fold(source) for source in notebook.code)
        for question in sheet(number):
            answer = answers[question.id]
            open_ = answer.status == Status.NOT_TRIED or not isinstance(question, Automatic)
            if question.id in named or (open_ and not named and not is_data):
                answer.files.append(file)


def _is_named_after(name: str, question: Question) -> bool:
    """As "figure_6.3.png" or "Q6-3.txt" is after question 6.3, and "2026-6-3.png" is not."""
    number, part = question.id.split(".")
    id = rf"(?<!\d)(?<!\d[._-])0?{number}[._-]{part}(?![._-]?\d)"
    return bool(re.search(id, name)) or fold(question.name) in name
