"""What each student handed in for one assignment, from its graded folder."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from coursekit.cli import CommandError
from coursekit.grading import excel_csv, graded_folder, stored_results
from coursekit.grading.intake import moodle_worksheet, owners, paths, student_names
from coursekit.grading.intake.moodle_worksheet import Participant, Worksheet
from coursekit.grading.records import GRADED, NEEDS_ATTENTION, NOT_COUNTED, Paper
from coursekit.grading.reports import gradebook
from sirlib.language import _

MISSING, UNMARKED = "missing", "not yet marked"
_LATE_NOTE = "Handed in late."  # all that a gradebook with no `late` column says of it


class Work(NamedTuple):
    """`account` is the platform's name for the student, and `name` the one on the sheet."""

    folder: Path
    shown: str
    account: str
    owner: str = ""
    name: str = ""
    student_id: str = ""
    sheet: int | None = None
    state: str = MISSING
    total: float = 0
    late: bool = False
    enrolled: bool = False  # it is in Moodle's worksheet, which would show a namesake too
    elective: bool = False
    email: str = ""  # from the worksheet


def read(folder: Path) -> list[Work]:
    if (folder / stored_results.FILE).exists():
        return _from_results(graded_folder.load(folder))
    if not (rows := gradebook.read(folder)):
        raise CommandError(_(stored_results.NO_RESULTS).format(path=folder))
    return [_from_row(folder, row) for row in rows if row["status"] != NOT_COUNTED]


def _from_results(found: graded_folder.Results) -> list[Work]:
    work, worksheet = [], found.worksheet
    enrolled = _enrolled(worksheet) if worksheet else {}
    absent = set(enrolled)
    for paper in (paper for paper in found.papers if paper.counts):
        own = _from_paper(found, paper)
        members = (
            [m for m in moodle_worksheet.whose(worksheet, paper) if m.name] if worksheet else []
        )
        absent -= {*members}
        if len(members) > 1 or paper.submission.group:  # the sheet's name and ID are the group's
            own = own._replace(name="", student_id="")
        work += [own._replace(**enrolled[member]) for member in members] or [own]
    return work + [Work(found.out, **enrolled[member]) for member in sorted(absent)]


def _enrolled(worksheet: Worksheet) -> dict[Participant, dict[str, Any]]:
    """What the worksheet says of each student, as fields of their Work."""
    return {
        p: {
            "shown": p.name,
            "account": p.name,
            "owner": f"Moodle {p.number}",
            "enrolled": True,
            "email": worksheet.email(p),
        }
        for p in worksheet.participants
        if p.name
    }


def _from_paper(found: graded_folder.Results, paper: Paper) -> Work:
    file = paper.submission
    state = UNMARKED if paper.unmarked else GRADED
    return Work(
        found.out,
        paper.student_name if file.anonymous and paper.student_name else paper.student,
        "" if file.anonymous else _account(file.owner, file.name),
        file.owner,
        paper.student_name or ("" if file.name else file.guessed_name),
        paper.student_id if student_names.own_id(paper.student_id) else "",
        paper.sheet,
        NEEDS_ATTENTION if paper.flags else state,
        paper.score(paper.questions),
        file.late,
        elective=paper.sheet in found.sheets,
    )


def _from_row(folder: Path, row: dict[str, str]) -> Work:
    owner, sheet = paths.stamp(row["file"]), excel_csv.number(row["sheet"])
    number = None if sheet is None else int(sheet)
    points = [cell for heading, cell in row.items() if re.match(rf"{number}\.\d+ ", heading)]
    state = GRADED if all(points) else UNMARKED
    total = excel_csv.number(row["total"])
    hidden = owners.is_hidden(row["student"].rstrip("0123456789 "))
    return Work(
        folder,
        row["student"],
        _account(owner, row["student"]) if owner and not hidden else "",
        owner,
        "" if owner else row["student"],
        row.get("student_id", "") if student_names.own_id(row.get("student_id", "")) else "",
        number,
        state if row["status"] == GRADED and total is not None else NEEDS_ATTENTION,
        total or 0,
        bool(row.get("late")) or _LATE_NOTE in row["notes"],
    )


def _account(owner: str, name: str) -> str:
    """Canvas's number stays with a student. Moodle's changes with each assignment."""
    return owner.removeprefix("Canvas ") if owner.startswith("Canvas ") else name
