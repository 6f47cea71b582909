"""The parts of a worked solution's cells: headings, answers, and what students never see.

Tags say which cells are private: `worked-solution`, and `rubric-6.3` for question 6.3.
"""

import re
from typing import Any

from coursekit.checker.judge import PLACEHOLDERS
from coursekit.checker.kinds import Automatic, Drawing, Function, Question, Written
from sirlib.language import _, current_language

SOLUTION = re.compile(r"^( *)### BEGIN SOLUTION *\n(.*?)^ *### END SOLUTION *$", re.M | re.S)
BEGIN, END = "<!-- BEGIN MARK SCHEME -->", "<!-- END MARK SCHEME -->"  # for nbgrader
WORKED, RUBRIC = "worked-solution", "rubric-"
LINK_WORDS = r"(?P<image>!?)\[(?P<text>(?:[^][]|\[[^][]*\])*)\]"  # the first half of a link

Cell = dict[str, Any]


def _tags(cell: Cell) -> list[str]:
    return cell.get("metadata", {}).get("tags", [])


def is_private(cell: Cell) -> bool:
    return any(tag.startswith((WORKED, RUBRIC)) for tag in _tags(cell))


def body(cell: Cell) -> str:
    return cell["source"].strip().removeprefix(BEGIN).removesuffix(END).strip()


def tagged(cells: list[Cell], tag: str) -> str:
    return "\n\n".join(body(cell) for cell in cells if tag in _tags(cell))


def heading_of(question: Question) -> re.Pattern[str]:
    """The title is its first group; the level and points that follow are ours to write."""
    levels = "|".join([_("core"), _("challenge")])
    worth = rf"(?: ?[(（](?:{levels})[,、].*[)）])?"
    return re.compile(rf"^(#+ {re.escape(question.id)} .*?){worth}$", re.M)


def definition_of(question: Question) -> re.Pattern[str]:
    return re.compile(rf"^(def {question.name}\(|{question.name} =)", re.M)


def without_answers(source: str, questions: list[Question]) -> str:
    """A cell's text as students get it, with a blank in place of each solution."""
    asked = next((q for q in questions if definition_of(q).search(source)), None)
    return SOLUTION.sub(lambda block: _blank(block, asked), source)


def _blank(block: re.Match[str], question: Question | None) -> str:
    indent, code = block.groups()
    your_code = indent + "# " + _("Your code here.")
    if question is None:
        return 'student_name = ""\nstudent_id = ""' if "student_id" in code else your_code
    if indent and isinstance(question, Drawing):
        advice = _("Replace the three dots with the lines that draw your figure.")
        return f"{indent}# {advice}\n{indent}..."
    if not definition_of(question).search(code):
        returns = indent and isinstance(question, Function)
        return f"{your_code}\n{indent}return ..." if returns else your_code
    if isinstance(question, Written):
        return f'{question.name} = """\n{PLACEHOLDERS[current_language()]}\n"""'
    if isinstance(question, Automatic) and isinstance(question.reference, dict):
        entries = "".join(f'    "{_(key)}": ...,\n' for key in question.reference)
        return f"{question.name} = {{\n{entries}}}"
    advice = _("Your working here. Then replace the three dots with your answer.")
    return f"# {advice}\n{question.name} = ..."
