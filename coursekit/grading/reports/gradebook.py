"""The rows of grades.csv."""

from collections.abc import Iterator
from pathlib import Path

from coursekit.checker.kinds import Automatic
from coursekit.grading import excel_csv
from coursekit.grading.excel_csv import as_text
from coursekit.grading.records import Paper, out_of, questions_in
from sirlib.language import _
from sirlib.text import fold

NAME = "grades.csv"
MAX_EVENTS = 3  # the feedback page has them all
_FIRST = ["student", "sheet", "file", "status", "auto_score", "auto_max", "written_score"]
_FIRST += ["total", "notes"]
_LAST = ["core_score", "challenge_score", "total_max", "student_id", "late"]


def _remarks(paper: Paper) -> str:
    remarks = list(paper.flags)
    if paper.unmarked and paper.counts:
        remarks.append(
            _("Not yet marked: {questions}.").format(questions=", ".join(paper.unmarked))
        )
    remarks += dict.fromkeys(paper.answers[name].doubt for name in paper.in_doubt)
    remarks += paper.notes
    if paper.answers and not paper.student_id:
        remarks.append(_("No student ID."))
    return " ".join(dict.fromkeys([*remarks, *(paper.findings or paper.events)[:MAX_EVENTS]]))


def rows(papers: list[Paper]) -> Iterator[list[object]]:
    headings = [*_FIRST, *(f"{q.id} {q.level}" for q in questions_in(papers)), *_LAST]
    yield [*headings]
    for paper in papers:
        row: dict[str, object] = {
            "student": as_text(paper.student),
            "sheet": paper.sheet,
            "file": as_text(paper.submission.file),
            "status": paper.status,
            "notes": as_text(_remarks(paper)),
            "student_id": as_text(paper.student_id),
            "late": "late" if paper.submission.late else "",
        }
        row |= _scores(paper) if paper.questions else {}
        yield [row.get(heading) for heading in headings]


def _scores(paper: Paper) -> dict[str, object]:
    questions = paper.questions
    automatic = [q for q in questions if isinstance(q, Automatic)]
    by_hand = [q for q in questions if not isinstance(q, Automatic)]
    untouched = by_hand and all(paper.points(q) is None for q in by_hand)
    return {
        **{f"{q.id} {q.level}": paper.points(q) for q in questions},
        **{
            f"{level}_score": paper.score(q for q in questions if q.level == level)
            for level in ("core", "challenge")
        },
        "auto_score": paper.score(automatic),
        "auto_max": out_of(automatic),
        "written_score": None if untouched else paper.score(by_hand),
        "total": paper.score(questions) if paper.counts else None,
        "total_max": out_of(questions),
    }


def read(out: Path) -> list[dict[str, str]]:
    """The rows of a folder's gradebook, by heading. Empty if there is no such file."""
    table = excel_csv.read(out / NAME).rows if (out / NAME).is_file() else []
    headings = [fold(cell) for cell in table[0]] if table else []
    if not {*_FIRST} <= {*headings}:
        return []
    filled = ([*cells, *[""] * len(headings)] for cells in table[1:] if any(cells))
    return [dict(zip(headings, map(excel_csv.from_text, cells), strict=False)) for cells in filled]
