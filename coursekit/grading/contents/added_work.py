"""What a student put under each question, wherever the checker would not look for it."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from coursekit.authoring.mark_scheme import scheme
from coursekit.checker.judge import Status
from coursekit.checker.kinds import Automatic, Drawing, Question
from coursekit.checker.lookup import sheet
from coursekit.grading.contents import sheet_text
from coursekit.grading.contents.code_to_run import Cell, sources_of
from coursekit.grading.contents.saved_notebook import Notebook, SavedCell, defines, mentions
from coursekit.grading.records import Answer
from sirlib.language import _

MAX_CELLS, MAX_TEXT, MAX_PICTURES = 20, 20_000, 6  # for one answer: more would swamp the page
_LABEL = re.compile(
    r"[\W_]*(?i:q|question|answer|問題?|解答)?[ .]*(\d+\.\d+)(?!\d| *[a-z,ぁ-ん、])"
)
_OF_THE_SOLUTION = "BEGIN MARK SCHEME"


class Addition(NamedTuple):
    """A cell that the student made or changed."""

    number: int  # its place in the notebook
    cell: SavedCell
    lines: list[str]  # those that are the student's
    questions: set[str]  # the one that it stands under, and those that it names; or none at all
    anywhere: bool  # it is at the end of the sheet and not plainly one question's

    @property
    def kind(self) -> str:
        """A cell of code may have been turned into Markdown by accident."""
        return "code" if re.search(r"^def \w+\(", self.cell.source, re.M) else self.cell.kind

    @property
    def text(self) -> str:
        """Code is shown whole, and prose without the question that it was typed into."""
        own = set(self.lines)
        lines = self.cell.source.splitlines()
        if self.kind != "code":
            lines = [line for line in lines if line in own or not re.search(r"\w", line)]
        return "\n".join(lines).strip()[:MAX_TEXT]


def find(notebook: Notebook, number: int, prepared: list[Cell]) -> list[Addition]:
    """Above the first question, where the student signs, a cell counts only if it names one."""
    questions, found = sheet(number), []
    own_lines = [
        _without_showing(lines, questions) for lines in sheet_text.students_lines(notebook, number)
    ]
    sources = {question.id: sources_of(question.name, prepared) for question in questions}
    for place, under in _sections(notebook, own_lines, questions):
        cell, lines = notebook.cells[place], own_lines[place]
        named = {question.id for question in questions if _names(cell, lines, question)}
        # A figure stays among the outputs after the code that drew it has been deleted.
        left_over = cell.pictures and (named or not cell.source.strip())
        if (lines or left_over) and (under is not None or named):
            served = {q.id for q in questions if _works_for(prepared[place], q.name, sources[q.id])}
            plain = bool(served) or _opens_with_a_label(lines, questions)
            owners, anywhere = _owners(cell, under, named, served, plain)
            found.append(Addition(place, cell, lines, owners, anywhere))
    return found


def _owners(
    cell: SavedCell, under: set[str] | None, named: set[str], served: set[str], plain: bool
) -> tuple[set[str], bool]:
    """The questions that a cell is for, and whether it might answer any other as well."""
    if named and plain:  # then it is theirs alone, wherever it stands
        return named, False
    owners = ((under or set()) | named) or served
    return owners, not owners or (under == set() and cell.kind != "code")


def _works_for(cell: Cell, name: str, sources: set[str]) -> bool:
    """Whether each statement sets the answer or a part of its working, or shows the answer."""
    own = [statement for statement in cell.statements if not statement.is_import]
    return bool(own) and all(name in s.uses if s.has_value else s.changes & sources for s in own)


def _opens_with_a_label(lines: list[str], questions: list[Question]) -> bool:
    """As in "Q6.4: lower". A sentence such as "6.3 shows why" only speaks of that question."""
    label = _LABEL.match(lines[0]) if lines else None
    return label is not None and any(label[1] == question.id for question in questions)


def _without_showing(lines: list[str], questions: list[Question]) -> list[str]:
    """A line that only shows an answer, such as print(town_gamma), is no further work."""
    names = "|".join(question.name for question in questions)
    shows = re.compile(rf"\s*(?:print\()?(?:{names})(?:\(\))?\)?\s*")
    return [line for line in lines if not shows.fullmatch(line)]


def _sections(
    notebook: Notebook, own_lines: list[list[str]], questions: list[Question]
) -> Iterator[tuple[int, set[str] | None]]:
    """Each cell's place, with the questions that it stands under: None above the first of them."""
    prose = "\n".join(cell.source for cell in notebook.cells if cell.kind != "code")
    without_heading = [question for question in questions if not _heading(question, prose)]
    under: set[str] | None = None
    for place, cell in enumerate(notebook.cells):
        if _OF_THE_SOLUTION in cell.source:
            continue
        if opened := _opened_by(cell, questions, without_heading):
            under = {opened[-1]}
        elif under and _has_the_sheets_heading(cell, own_lines[place]):  # such as "Hand in"
            under = set()
        yield place, under and under | {*opened}


def _opened_by(
    cell: SavedCell, questions: list[Question], without_heading: list[Question]
) -> list[str]:
    """A question starts at its heading or, if that was deleted, wherever its answer is named."""
    headed = [q.id for q in questions if cell.kind != "code" and _heading(q, cell.source)]
    return headed + [q.id for q in without_heading if mentions(cell.source, q.name)]


def _has_the_sheets_heading(cell: SavedCell, own_lines: list[str]) -> bool:
    headings = re.findall(r"^## .*", cell.source, re.M) if cell.kind != "code" else []
    return any(heading not in own_lines for heading in headings)


def _heading(question: Question, text: str) -> re.Match[str] | None:
    return re.search(rf"^#+ +{re.escape(question.id)}(?!\d).*", text, re.M)


def _names(cell: SavedCell, lines: list[str], question: Question) -> bool:
    """Whether the cell defines or checks the answer, or has a line that starts like "Q6.4"."""
    label = re.compile(rf"[\W_]*[^\W\d]{{0,8}}[ (\"']*{re.escape(question.id)}(?!\d)")
    prose = [
        line for line in lines if cell.kind != "code" or line.lstrip().startswith(("#", "check("))
    ]
    return defines(cell.source, question.name) or any(map(label.match, prose))


def was_asked(question: Question, notebook: Notebook, number: int) -> bool:
    """False if the notebook has no trace of it, as when it was added after the hand-out."""
    text = "\n".join(cell.source for cell in notebook.cells)
    heading = _heading(question, "\n".join(scheme(number)["blank"]))
    return mentions(text, question.name) or bool(heading and heading[0] in text)


def holds_the_solution(notebook: Notebook, number: int, language: str) -> bool:
    """Whether it has the worked solution's prose, in any wording, or its answers line for line."""
    if any(_OF_THE_SOLUTION in cell.source for cell in notebook.cells):
        return True
    lines = {line.strip() for source in notebook.code for line in source.splitlines()}
    answers = [entry["answer"] for entry in scheme(number, language)["questions"].values()]
    worked = {line.strip() for answer in answers for line in answer.splitlines()} - {""}
    return bool(worked) and worked <= lines


def show(
    question: Question,
    answer: Answer,
    notebook: Notebook,
    additions: list[Addition],
    drawn: dict[int, list[str]],
    printed: Sequence[str],
) -> None:
    """Put beside the answer what it does not already show. `drawn` has this run's figures."""
    shown = _to_show(question, answer, additions)
    answer.added = [addition.text for addition in shown[:MAX_CELLS] if addition.lines]
    answer.added_kinds = [addition.kind for addition in shown[:MAX_CELLS] if addition.lines]
    places = {addition.number for addition in shown}
    own = places | {addition.number for addition in additions if question.id in addition.questions}
    answer.printed = "\n\n".join(filter(None, (printed[place] for place in sorted(own))))[:MAX_TEXT]
    if not isinstance(question, Automatic):  # the answer's own cell may draw something too
        places = own
    pictures = list(dict.fromkeys(_pictures(question, answer, notebook, places, drawn)))
    answer.added_pictures = [*filter(None, pictures)][:MAX_PICTURES]
    if pictures != answer.added_pictures or len(shown) > MAX_CELLS:
        answer.added.append(_("There is more here than can be shown. Open the notebook."))


def _to_show(question: Question, answer: Answer, additions: list[Addition]) -> list[Addition]:
    """Beside an automatic answer that is not right, the answer's own cell gives the context."""
    shown = [addition for addition in additions if _belongs(addition, question, answer)]
    if shown and isinstance(question, Automatic) and answer.status != Status.RIGHT:
        return [a for a in additions if a in shown or defines(a.cell.source, question.name)]
    return shown


def _pictures(
    question: Question,
    answer: Answer,
    notebook: Notebook,
    places: set[int],
    drawn: dict[int, list[str]],
) -> Iterator[str]:
    for place, cell in enumerate(notebook.cells):
        if isinstance(question, Drawing) and _calls(cell, question):
            yield from () if answer.pictures else cell.pictures  # what the function drew there
        elif place in places:
            yield from cell.pictures or drawn.get(place, ())


def _belongs(addition: Addition, question: Question, answer: Answer) -> bool:
    cell, missing = addition.cell, answer.status == Status.NOT_TRIED
    if question.id not in addition.questions:
        by_hand = cell.kind != "code" and not isinstance(question, Automatic)
        return addition.anywhere and (missing or by_hand)
    if missing or cell.kind != "code":
        return True
    if not defines(cell.source, question.name):  # unless it is another answer, moved here
        return not any(defines(cell.source, other.name) for other in _sheet_of(question))
    if isinstance(question, Automatic):
        return False
    if isinstance(question, Drawing):
        return not answer.text and any(line.lstrip().startswith("#") for line in addition.lines)
    unquoted = (re.sub(rf"^{question.name}\s*=", "", line).strip(" \"'") for line in addition.lines)
    return any(line not in answer.text for line in unquoted)


def _sheet_of(question: Question) -> list[Question]:
    return sheet(question.sheet_number)


def _calls(cell: SavedCell, question: Question) -> bool:
    """Whether the cell calls or checks the function, and does not merely define it."""
    return cell.kind == "code" and bool(re.search(rf"(?<!def )\b{question.name}\b", cell.source))


def worth_drawing(additions: list[Addition], questions: Sequence[Question]) -> set[int]:
    """The cells whose figures the instructor would not see in any other way."""
    drawings = [question for question in questions if isinstance(question, Drawing)]
    return {
        addition.number
        for addition in additions
        if not addition.cell.pictures and not any(_calls(addition.cell, q) for q in drawings)
    }
