"""Fill in a copy of Moodle's offline grading worksheet.

The number in a folder's name is a participant's or a group's, and the two overlap. So a grade
goes into a row only if the name agrees as well as the number, or the row names that group.
"""

import re
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

from coursekit.cli import CommandError
from coursekit.grading import excel_csv
from coursekit.grading.intake import student_names
from coursekit.grading.records import Paper
from sirlib.language import _
from sirlib.text import fold

NAME = "moodle_upload.csv"
_IDENTIFIER = {"identifier", "id"}
_NAME = {"full name", "フルネーム", "氏名", "名前", "姓名"}
_STATUS = {"status", "ステータス", "状態"}
_GROUP = {"group", "グループ"}
_GRADE = {"grade", "評点", "評定"}
_MAXIMUM = {"maximum grade", "最大評点"}
_PARTICIPANT = re.compile(r"[^\d@]+?(\d+)")  # "Participant 123", "参加者123", "Teilnehmer/in123"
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


class Worksheet(NamedTuple):
    rows: list[list[str]]
    participants: list[Participant]
    grade: int
    maximum: int


class Filled(NamedTuple):
    rows: list[list[str]]
    remarks: list[str]


def read(path: Path, column: str | None) -> Worksheet:
    rows = excel_csv.read(path).rows
    top = next((n for n, row in enumerate(rows) if sum(map(bool, row)) > 2), 0)
    headings = [fold(cell) for cell in rows[top]] if rows else []

    def find(wanted: set[str], otherwise: int) -> int:
        return next((n for n, heading in enumerate(headings) if heading in wanted), otherwise)

    who = find(_IDENTIFIER, 0)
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
    grade = _grade_column(path, rows[top], column)
    maximum = find(_MAXIMUM, grade + 1)
    # In a language that we do not know, the columns are taken to be in Moodle's order.
    name, status, group = find(_NAME, who + 1), find(_STATUS, -1), find(_GROUP, grade - 1)
    different = {tuple(rows[n][name : name + 1]) for n in numbers}
    nameless = not _NAME & {*headings} and 2 * len(different) < len(numbers)
    if name in (status, grade, find(_GROUP, -1)) or nameless:
        name = -1
    if group in (name, status, who):
        group = -1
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
                problem.format(path=path, participant=cells[who], column=rows[top][grade])
            )
        participants.append(Participant(n, number, *(cells[c] for c in (who, name, group, status))))
    return Worksheet(rows, participants, grade, maximum)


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
    numbered = _numbered(worksheet, paper)
    return [p for p in numbered if any(_is_called(p, name, worksheet) for name in spellings)]


def _numbered(worksheet: Worksheet, paper: Paper) -> list[Participant]:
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
    return any(whose(worksheet, paper) or _numbered(worksheet, paper) for paper in papers)


def annotate(worksheet: Worksheet, papers: list[Paper]) -> None:
    """Add what the worksheet knows: who is in a group, and what is late or only a draft."""
    for paper in papers:
        members = whose(worksheet, paper)
        if len(members) > 1:
            note = _("The group is {names}.")
            paper.notes.append(note.format(names=", ".join(member.shown for member in members)))
        if late := [member.status for member in members if _LATE.search(fold(member.status))]:
            paper.submission.late = True
            paper.notes.append(_("Handed in late. Moodle says: {status}.").format(status=late[0]))
        if draft := [member.status for member in members if _DRAFT.search(fold(member.status))]:
            note = _("It is only a draft. Moodle says: {status}.")
            paper.notes.append(note.format(status=draft[0]))


def fill(worksheet: Worksheet, papers: list[Paper], sheets: list[int]) -> Filled:
    """Scale each total to Moodle's maximum. Where a person must decide, change nothing."""
    papers = [paper for paper in papers if paper.counts]
    sheets = sheets or _usual(papers)
    claims = defaultdict[Participant, list[Paper]](list)
    unfilled = []
    for paper in papers:
        if not (members := whose(worksheet, paper)):
            unfilled.append((paper.student, _why_no_row(worksheet, paper)))
        for member in members:
            claims[member].append(paper)
    rows, remarks, filled = [list(row) for row in worksheet.rows], [], []
    for participant in worksheet.participants:
        own = claims[participant]
        own = [paper for paper in own if paper.sheet in sheets or not paper.answers] or own
        if reason := _why_no_grade(own, sheets):
            unfilled.append((participant.shown, reason))
        else:
            remarks += _write_grade(worksheet, rows[participant.row], participant, own[0])
            filled.append(own[0])
    remarks = list(dict.fromkeys(remarks))
    for name, reason in unfilled:
        remarks.append(_("No Moodle grade for {name}. {reason}").format(name=name, reason=reason))
    remarks += [
        _("Moodle says of {name}: {status}. The grade is filled in as usual.").format(
            name=participant.shown, status=participant.status
        )
        for participant, own in claims.items()
        if any(paper is done for paper in own for done in filled)
        and any(pattern.search(fold(participant.status)) for pattern in (_LATE, _DRAFT))
    ]
    remarks.append(_("Grades filled in {file}: {count}.").format(file=NAME, count=len(filled)))
    if waiting := sum(bool(paper.unmarked) for paper in filled):
        remark = _("Do not upload it yet: {count} of them still lack marks for written answers.")
        remarks.append(remark.format(count=waiting))
    return Filled(rows, remarks)


def _usual(papers: list[Paper]) -> list[int]:
    """The sheet that more files answer than any other, if there is one."""
    counts = Counter(p.sheet for p in papers if p.answers and p.sheet is not None)
    commonest = [number for number, count in counts.items() if count == max(counts.values())]
    return commonest if len(commonest) == 1 else []


def _write_grade(
    worksheet: Worksheet, row: list[str], participant: Participant, paper: Paper
) -> list[str]:
    possible = sum(question.points for question in paper.questions)
    maximum = excel_csv.number(row[worksheet.maximum]) or 0
    grade = f"{paper.score(paper.questions) / possible * maximum:.2f}"
    scale = _("The {points} points of sheet {sheet} are {maximum:g} in Moodle.")
    remarks = [scale.format(points=possible, sheet=paper.sheet, maximum=maximum)]
    if (old := row[worksheet.grade].strip()) and excel_csv.number(old) != float(grade):
        change = _("Moodle's grade for {name} was {old}, now {new}.")
        remarks.append(change.format(name=participant.shown, old=old, new=grade))
    row[worksheet.grade] = grade.replace(".", ",") if "," in row[worksheet.maximum] else grade
    return remarks


def _why_no_row(worksheet: Worksheet, paper: Paper) -> str:
    if not paper.submission.owner.startswith("Moodle "):
        return _("The file is not from Moodle's zip, so type its grade into Moodle yourself.")
    if numbered := _numbered(worksheet, paper):
        return _(
            "In the worksheet, number {number} is {name}, and no group has this name. "
            "Check that it is this assignment's worksheet, or type the grade into Moodle yourself."
        ).format(number=numbered[0].number, name=numbered[0].shown)
    return _("The worksheet has no such participant or group.")


def _why_no_grade(papers: list[Paper], sheets: list[int]) -> str:
    if not papers:
        return _("No file is known to be theirs.")
    paper = papers[0]
    if flagged := [paper for paper in papers if paper.flags]:
        return _("The file needs attention. {reason}").format(reason=flagged[0].flags[0])
    if paper.sheet not in sheets:
        return _(
            "It is sheet {sheet}. If students could choose their sheet, name all the choices, "
            "as in --sheets 11 14."
        ).format(sheet=paper.sheet)
    if len(papers) > 1:
        listed = student_names.listed(paper.submission.file for paper in papers)
        return _("More than one file could be theirs: {files}.").format(files=listed)
    if paper.in_doubt:
        reason = _("The computer cannot mark {questions}. Give your own mark first.")
        return reason.format(questions=", ".join(paper.in_doubt))
    return ""
