"""Tell the sheet's own lines from the student's, whichever wording of the sheet they were given.

Students and Colab strip cell ids and metadata, so only the text is used. wordings.json holds a
digest of each line that a sheet has had, and is only ever added to.
"""

import json
import re
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import cache
from pathlib import Path

from casefiles.language import LANGUAGES
from coursekit.checker.judge import PLACEHOLDER
from coursekit.teach import checksum, files
from coursekit.teach.grade.reading import Notebook, SavedCell
from coursekit.teach.schemes import scheme

FILE = Path(__file__).with_name("wordings.json")
_LINK = re.compile(r"!?\[((?:[^][]|\[[^][]*\])*)\]\([^)]*\)")  # a handout keeps only its words
# Lines that are nobody's work, even if they have been turned into comments.
_ROUTINE = re.compile(
    r"[#\s]*(?:(?:print\()?(?:\w+\.)?(?:check|hint|progress)\([\"'\d.]*(?:,[\w .*/+()-]*)?\)+"
    r"|import [\w.]+(?: as \w+|, [\w.]+)*|from [\w.]+ import [\w, *]+|[!%](?:pip|matplotlib) .*"
    r"|(?:BEGIN|END) SOLUTION|\.\.\.|pass|\"\"\"|)",
    re.ASCII,
)
_WORD = re.compile(r"[A-Za-z]+|\d+|\S")  # Japanese is compared character by character
_ALIKE = 0.7  # the share of words that a line keeps when somebody mends its wording
_MAX_LINE = 2000  # no paragraph of a sheet is longer, and comparing is slow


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
    if len(line) > _MAX_LINE:
        return True
    line = _plain(line)
    if _known(line, number) or _known(line.lstrip("# "), number):
        return False
    if _ROUTINE.fullmatch(PLACEHOLDER.sub("", line)):
        return False
    prose = cell.kind != "code" or line.startswith("#")
    return not (prose and _is_reworded(line, number, gone))


def remember(number: int, sources: Iterable[str], path: Path = FILE) -> None:
    """Record a wording of a sheet, given as the text of its cells, before it is replaced."""
    known = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    digests = {_digest(line) for source in sources for line in _lines(source)}
    known[f"{number:02}"] = " ".join(sorted({*known.get(f"{number:02}", "").split(), *digests}))
    files.replace(path, [json.dumps(known, indent=1, sort_keys=True), "\n"])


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


def _known(line: str, number: int) -> bool:
    return _digest(line) in _digests(number)


@cache
def _digests(number: int) -> set[str]:
    earlier = json.loads(FILE.read_text(encoding="utf-8")).get(f"{number:02}", "")
    today = (_digest(line) for language in LANGUAGES for line in _blank(number, language))
    return {*earlier.split(), *today}


@cache
def _blank(number: int, language: str) -> set[str]:
    return {line for _kind, source in scheme(number, language)["blank"] for line in _lines(source)}


def _lines_of(notebook: Notebook) -> set[str]:
    return {line for cell in notebook.cells for line in _lines(cell.source)}


def _lines(source: str) -> list[str]:
    return [_plain(line) for line in source.splitlines() if 0 < len(line) <= _MAX_LINE]


def _plain(line: str) -> str:
    return " ".join(_LINK.sub(r"\1", line).split())


def _digest(line: str) -> str:
    return checksum(line)[:10]
