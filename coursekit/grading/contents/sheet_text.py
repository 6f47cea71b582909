"""Tell the sheet's own lines from the student's, whichever wording of the sheet they were given.

Students and Colab strip cell ids and metadata, so only the text is used.
"""

import re
from difflib import SequenceMatcher
from functools import cache

from coursekit.authoring.mark_scheme import scheme
from coursekit.authoring.wordings import MAX_LINE, lines_in, plain, was_given_out
from coursekit.checker.judge import PLACEHOLDER
from coursekit.grading.contents.saved_notebook import Notebook, SavedCell
from sirlib.language import LANGUAGES

# Lines that are nobody's work, even if they have been turned into comments.
_ROUTINE = re.compile(
    r"[#\s]*(?:(?:print\()?(?:\w+\.)?(?:check|hint|progress)\([\"'\d.]*(?:,[\w .*/+()-]*)?\)+"
    r"|import [\w.]+(?: as \w+|, [\w.]+)*|from [\w.]+ import [\w, *]+|[!%](?:pip|matplotlib) .*"
    r"|(?:BEGIN|END) SOLUTION|\.\.\.|pass|\"\"\"|)",
    re.ASCII,
)
_WORD = re.compile(r"[A-Za-z]+|\d+|\S")  # Japanese is compared character by character
_ALIKE = 0.7  # the share of words that a line keeps when somebody mends its wording


def _known(line: str, number: int) -> bool:
    """Today's wording counts too, in case the solution was changed and not built."""
    return was_given_out(line, number) or any(line in _blank(number, name) for name in LANGUAGES)


def language_of(notebook: Notebook, number: int) -> str:
    """The one that the set-up cell names, or else that of the closest blank sheet."""
    lines = _lines_of(notebook)
    return notebook.language or max(LANGUAGES, key=lambda name: len(lines & _blank(number, name)))


def students_lines(notebook: Notebook, number: int) -> list[list[str]]:
    """For each cell, the lines that are the student's own work."""
    gone = _blank(number, language_of(notebook, number)) - _lines_of(notebook)
    return [
        [line for line in cell.source.splitlines() if _is_students(line, cell, number, gone)]
        for cell in notebook.cells
    ]


def _is_students(line: str, cell: SavedCell, number: int, gone: set[str]) -> bool:
    if "[](" in line or (cell.pictures and "<img" in line):  # a picture or link with no words
        return True
    if len(line) > MAX_LINE:
        return True
    line = plain(line)
    if _known(line, number) or _known(line.lstrip("# "), number):
        return False
    if _ROUTINE.fullmatch(PLACEHOLDER.sub("", line)):
        return False
    prose = cell.kind != "code" or line.startswith("#")
    return not (prose and _is_reworded(line, number, gone))


def _is_reworded(line: str, number: int, gone: set[str]) -> bool:
    """Whether it is a line that has gone, with a few words changed and not merely typed in."""
    ends = (word.end() for word in _WORD.finditer(line))
    if any(_known(line[:end], number) for end in ends if end > 20):  # not a mere "$$" or "##"
        return False
    words = _WORD.findall(line)
    for own in gone:
        match = SequenceMatcher(None, _WORD.findall(own), words, autojunk=False)
        if match.quick_ratio() >= _ALIKE and match.ratio() >= _ALIKE:
            changes = [change for change in match.get_opcodes() if change[0] != "equal"]
            brought = "".join(word for *_, start, end in changes for word in words[start:end])
            typed_in = all(change[0] == "insert" for change in changes) or "..." in own
            if not typed_in and not re.search(r"\d", brought):
                return True
    return False


@cache
def _blank(number: int, language: str) -> set[str]:
    return {line for source in scheme(number, language)["blank"] for line in lines_in(source)}


def _lines_of(notebook: Notebook) -> set[str]:
    return {line for cell in notebook.cells for line in lines_in(cell.source)}
