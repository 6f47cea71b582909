"""Finding questions by sheet or by name."""

import importlib
import pkgutil
import re
from functools import cache

from coursekit import questions
from coursekit.checker.kinds import Question
from sirlib.language import _
from sirlib.text import fold


def sheet_numbers() -> list[int]:
    """A module called sheet06.py is sheet 6."""
    names = (module.name for module in pkgutil.iter_modules(questions.__path__))
    return sorted(int(name[-2:]) for name in names if re.fullmatch(r"sheet\d\d", name))


@cache
def sheet(number: int) -> list[Question]:
    """The questions of one sheet, in order."""
    if number not in (numbers := sheet_numbers()):
        raise ValueError(
            _(
                "There is no sheet {number!r} here, only these: {numbers}. A handout knows only "
                "its own questions, so check the number, and run this notebook's first cell again."
            ).format(number=number, numbers=", ".join(map(str, numbers)))
        )
    return importlib.import_module(f"coursekit.questions.sheet{int(number):02}").QUESTIONS


def find(question: str) -> Question:
    """The question with a name such as "6.1", in half-width or full-width characters."""
    parts = re.fullmatch(r"(\d+) ?[.。] ?(\d+)", fold(str(question)))
    if not parts:
        raise ValueError(
            _(
                'The name of the question comes first, as in check("6.1", answer), not {given!r}.'
            ).format(given=question)
        )
    number, part = map(int, parts.groups())
    known = {entry.id: entry for entry in sheet(number)}
    if (name := f"{number}.{part}") not in known:
        raise ValueError(
            _("There is no question {name}. That sheet has {known}.").format(
                name=name, known=", ".join(known)
            )
        )
    return known[name]
