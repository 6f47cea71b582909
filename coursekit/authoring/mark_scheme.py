"""What marking needs to know of a sheet, read from its worked solution when it is needed."""

import json
import re
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import TypedDict

from coursekit.authoring.setup_cell import is_stamped
from coursekit.authoring.solution_cells import (
    RUBRIC,
    SOLUTION,
    WORKED,
    Cell,
    heading_of,
    is_private,
    tagged,
    without_answers,
)
from coursekit.checker.kinds import Question
from coursekit.checker.lookup import sheet
from coursekit.cli import ROOT, CommandError
from sirlib.language import _, speaking


class Entry(TypedDict):
    """One question. `answer` is code, `pictures` are PNGs in base64, and the rest is Markdown."""

    text: str
    answer: str
    worked: str
    rubric: str
    pictures: list[str]


class Scheme(TypedDict):
    """`blank` is the text of each cell of the sheet, as it is handed out."""

    blank: list[str]
    questions: dict[str, Entry]


@cache
def scheme(number: int, language: str = "en") -> Scheme:
    """In English if the sheet has no such edition, and empty if it has no solution."""
    for edition in (language, "en"):
        folder = _solutions() if edition == "en" else _solutions() / edition
        for path in sorted(folder.glob(f"{number:02}[!0-9]*ipynb")):
            with speaking(edition):
                return scheme_from(_cells(path), sheet(number))
    return {"blank": [], "questions": {}}


def scheme_from(cells: list[Cell], questions: list[Question]) -> Scheme:
    public = [cell for cell in cells if not is_private(cell) and not is_stamped(cell)]
    return {
        "blank": [without_answers(cell["source"], questions) for cell in public],
        "questions": {q.id: _entry(q, own, cells) for q in questions if (own := _under(q, cells))},
    }


@cache
def _solutions() -> Path:
    """The course's own folder of them, or else the copy that pip installed."""
    if not (ROOT / "solutions").is_dir():
        with suppress(metadata.PackageNotFoundError):
            for file in metadata.files("sirlib") or ():
                if file.parent.name == "solutions":
                    return Path(file.locate()).parent
    return ROOT / "solutions"


def _cells(path: Path) -> list[Cell]:
    try:
        cells = json.loads(path.read_text(encoding="utf-8-sig"))["cells"]
        return [cell | {"source": "".join(cell["source"])} for cell in cells]
    except (ValueError, KeyError, TypeError) as error:
        problem = _(
            "{path} is not a notebook, or is damaged ({error}). Save it again from JupyterLab."
        )
        raise CommandError(problem.format(path=path, error=error)) from error


def _under(question: Question, cells: list[Cell]) -> list[Cell]:
    """The cells from the question's heading to the next heading of its rank."""
    own: list[Cell] = []
    for cell in cells:
        prose = cell["source"] if cell["cell_type"] == "markdown" else ""
        if own and re.search(r"^(## |#+ \d+\.\d+ )", prose, re.M):
            break
        if own or heading_of(question).search(prose):
            own.append(cell)
    return own


def _entry(question: Question, own: list[Cell], cells: list[Cell]) -> Entry:
    prose = [cell for cell in own if cell["cell_type"] == "markdown" and not is_private(cell)]
    answers = [cell["source"] for cell in own if SOLUTION.search(cell["source"])]
    outputs = [output.get("data", {}) for cell in own for output in cell.get("outputs", ())]
    return Entry(
        text="\n\n".join(cell["source"] for cell in prose),
        answer="\n\n".join(SOLUTION.sub(lambda block: block[2].rstrip(), code) for code in answers),
        worked=tagged(own, WORKED),
        rubric=tagged(cells, RUBRIC + question.id),
        pictures=["".join(data["image/png"]).strip() for data in outputs if "image/png" in data],
    )
