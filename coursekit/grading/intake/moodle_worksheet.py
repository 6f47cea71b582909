"""Read Moodle's offline grading worksheet, and find the rows that a file belongs to.

The number in a folder's name is a participant's or a group's, and the two overlap. So a file
belongs to a row only if the name agrees as well as the number, or the row names that group.
"""

import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from coursekit.cli import CommandError
from coursekit.grading import excel_csv
from coursekit.grading.intake import student_names
from coursekit.grading.records import Paper
from sirlib.language import _
from sirlib.text import fold

_ABSENT = -1  # in place of a column's number
_IDENTIFIER = {"identifier", "id"}
_NAME = {"full name", "フルネーム", "氏名", "名前", "姓名"}
_STATUS = {"status", "ステータス", "状態"}
_GROUP = {"group", "グループ"}
_GRADE = {"grade", "評点", "評定"}
_MAXIMUM = {"maximum grade", "最大評点"}
_PARTICIPANT = re.compile(r"[^\d@]+?(\d+)")  # "Participant 123", "参加者123", "Teilnehmer/in123"
_EMAIL = re.compile(r"[^\s@]+@[^\s@]+\.[^\s@]+")
_LATE, _DRAFT = re.compile(r"\blate\b|遅"), re.compile(r"\bdraft\b|下書き")


class Participant(NamedTuple):
    """One row. In blind marking it has no name."""

    row: int
    number: int
    identifier: str
    name: str
    group: str
    status: str

    @property
    def shown(self) -> str:
        return self.name or self.identifier

    @property
    def late(self) -> bool:
        return bool(_LATE.search(fold(self.status)))

    @property
    def draft(self) -> bool:
        return bool(_DRAFT.search(fold(self.status)))


class Worksheet(NamedTuple):
    rows: list[list[str]]
    participants: list[Participant]
    grade: int
    maximum: int

    def email(self, participant: Participant) -> str:
        """The first cell that is an address, whatever its heading. Blind marking has none."""
        cells = (fold(cell) for cell in self.rows[participant.row][: self.grade])
        return next((cell for cell in cells if _EMAIL.fullmatch(cell)), "")


def read(path: Path, column: str | None) -> Worksheet:
    rows = excel_csv.read(path).rows or [[]]
    top = next((n for n, row in enumerate(rows) if sum(map(bool, row)) > 2), 0)
    headings = rows[top]
    who = _column(headings, _IDENTIFIER, 0)
    numbers = _participant_numbers(path, rows, top, who)
    grade = _grade_column(path, headings, column)
    maximum = _column(headings, _MAXIMUM, grade + 1)
    about = _about_columns(headings, [rows[n] for n in numbers], who, grade)
    participants = []
    for n, number in numbers.items():
        cells = defaultdict(str, enumerate(cell.strip() for cell in rows[n]))
        if len(rows[n]) <= grade or grade == maximum or not excel_csv.number(cells[maximum]):
            problem = _(
                "{path} gives no maximum grade for {participant} beside the column “{column}”. "
                "Check --grade-column, and that the assignment is graded in points, not on a "
                "scale. Then download the worksheet again."
            )
            raise CommandError(
                problem.format(path=path, participant=cells[who], column=headings[grade])
            )
        participants.append(Participant(n, number, *(cells[c] for c in (who, *about))))
    return Worksheet(rows, participants, grade, maximum)


def _column(headings: list[str], wanted: set[str], otherwise: int = _ABSENT) -> int:
    return next((n for n, heading in enumerate(headings) if fold(heading) in wanted), otherwise)


def _participant_numbers(path: Path, rows: list[list[str]], top: int, who: int) -> dict[int, int]:
    """By row."""
    numbers = {
        n: int(found[1])
        for n, row in enumerate(rows[top + 1 :], top + 1)
        if len(row) > max(who, 2) and (found := _PARTICIPANT.fullmatch(fold(row[who])))
    }
    if not numbers:
        problem = _(
            '{path} has no column of entries such as "Participant 123". In Moodle, open the '
            'assignment\'s submissions and choose "Download grading worksheet".'
        )
        raise CommandError(problem.format(path=path))
    return numbers


def _about_columns(headings: list[str], rows: list[list[str]], who: int, grade: int) -> list[int]:
    """Those of the name, group and status. Unknown headings are taken to be in Moodle's order."""
    name, status = _column(headings, _NAME, who + 1), _column(headings, _STATUS)
    group = _column(headings, _GROUP, grade - 1)
    repeats = 2 * len({tuple(row[name : name + 1]) for row in rows}) < len(rows)
    blind = _column(headings, _NAME) == _ABSENT and repeats  # it holds statuses, and no names
    if blind or name in (status, grade, _column(headings, _GROUP)):
        name = _ABSENT
    return [name, _ABSENT if group in (name, status, who) else group, status]


def _grade_column(path: Path, headings: list[str], column: str | None) -> int:
    wanted = {fold(column)} if column else _GRADE
    found = [n for n, heading in enumerate(headings) if wanted & {fold(heading), str(n + 1)}]
    if len(found) != 1:
        problem = _(
            "Which column of {path} is for the grade? Add --grade-column with its number or "
            "heading. The columns are: {columns}."
        )
        columns = ", ".join(f"{n} “{heading}”" for n, heading in enumerate(headings, 1))
        raise CommandError(problem.format(path=path, columns=columns))
    return found[0]


def whose(worksheet: Worksheet, paper: Paper) -> list[Participant]:
    file = paper.submission
    if not file.owner.startswith("Moodle "):
        return []
    group = student_names.as_in_path(file.name)
    members = [
        p for p in worksheet.participants if p.group and student_names.as_in_path(p.group) == group
    ]
    if members and not file.group:
        return members if len({member.group for member in members}) == 1 else []
    spellings = (file.name, f"{file.group} {file.name}")
    candidates = numbered(worksheet, paper)
    return [p for p in candidates if any(_is_called(p, name, worksheet) for name in spellings)]


def numbered(worksheet: Worksheet, paper: Paper) -> list[Participant]:
    return [p for p in worksheet.participants if f"Moodle {p.number}" == paper.submission.owner]


def _is_called(participant: Participant, name: str, worksheet: Worksheet) -> bool:
    """A folder may add a login or a group to the name. In blind marking both say "Participant"."""
    hidden = participant.identifier.rstrip("0123456789 ")
    spellings = [participant.name, hidden]
    spellings += [f"{participant.group} {spelling}" for spelling in spellings]
    if any(student_names.same(name, spelling) for spelling in spellings):
        return True
    own, given = set(student_names.words(participant.name)), set(student_names.words(name))
    if not (
        student_names.agree(participant.name, name)
        or (own and own < given and not participant.group)
    ):
        return False
    # A name that only comes close must not be somebody else's as well.
    others = (set(student_names.words(other.name)) for other in worksheet.participants)
    return not any(other == given or (other < given and not other <= own) for other in others)


def fits(worksheet: Worksheet, papers: list[Paper]) -> bool:
    return any(whose(worksheet, paper) or numbered(worksheet, paper) for paper in papers)


def annotate(worksheet: Worksheet, papers: list[Paper]) -> None:
    """Add what the worksheet knows: who is in a group, and what is late or only a draft."""
    for paper in papers:
        members = whose(worksheet, paper)
        if len(members) > 1:
            note = _("The group is {names}.")
            paper.notes.append(note.format(names=", ".join(member.shown for member in members)))
        if late := [member.status for member in members if member.late]:
            paper.submission.late = True
            paper.notes.append(_("Handed in late. Moodle says: {status}.").format(status=late[0]))
        if draft := [member.status for member in members if member.draft]:
            note = _("It is only a draft. Moodle says: {status}.")
            paper.notes.append(note.format(status=draft[0]))
