"""moodle_upload.csv: Moodle's worksheet, with our grades and none of its own."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from coursekit.grading import excel_csv
from coursekit.grading.intake import student_names
from coursekit.grading.intake.moodle_worksheet import Participant, Worksheet, numbered, whose
from coursekit.grading.records import Paper, out_of
from sirlib.language import _
from sirlib.text import fold

NAME = "moodle_upload.csv"
_COMMENTS = ("feedback comments", "フィードバックコメント")
_DATE = re.compile(r"-|.{0,40}\d{4}.{0,40}\d[:.]\d\d.{0,6}")  # "-" stands for none yet


class Filled(NamedTuple):
    rows: list[list[str]]
    remarks: list[str]


def fill(worksheet: Worksheet, papers: list[Paper], sheets: list[int]) -> Filled:
    """Scale each total to Moodle's maximum. Where a person must decide, change nothing."""
    papers = [paper for paper in papers if paper.counts]
    sheets = sheets or _usual(papers)
    claims, unfilled = _claims(worksheet, papers)
    rows, remarks, filled = [list(row) for row in worksheet.rows], [], {}
    for participant in worksheet.participants:
        own = claims[participant]
        own = [paper for paper in own if paper.sheet in sheets or not paper.answers] or own
        if reason := _why_no_grade(own, sheets):
            unfilled.append((participant.shown, reason))
            rows[participant.row][worksheet.grade] = (
                ""  # so that Moodle keeps the grade that it has
            )
        else:
            remarks += _write_grade(worksheet, rows[participant.row], participant, own[0])
            filled[participant] = own[0]
    return Filled(
        _without_comments(worksheet, rows), [*dict.fromkeys(remarks), *_summary(filled, unfilled)]
    )


def _without_comments(worksheet: Worksheet, rows: list[list[str]]) -> list[list[str]]:
    """The importer would write the worksheet's old comments over any that were typed since."""
    comments = _comment_columns(worksheet)
    return [[_inert(cell) for n, cell in enumerate(row) if n not in comments] for row in rows]


def _inert(cell: str) -> str:
    return cell if cell == "-" else excel_csv.no_formula(cell)


def _comment_columns(worksheet: Worksheet) -> set[int]:
    """By their heading, or else those after the last column of dates, which is the grade's."""
    headings = worksheet.rows[: worksheet.participants[0].row]
    if known := {n for row in headings for n, text in enumerate(row) if fold(text) in _COMMENTS}:
        return known
    own = [worksheet.rows[participant.row] for participant in worksheet.participants]
    columns = range(worksheet.grade + 2, min(map(len, own)))
    dates = [n for n in columns if all(_DATE.fullmatch(row[n].strip()) for row in own)]
    return set(range(max(dates) + 1, max(map(len, own)))) if dates else set()


def _claims(
    worksheet: Worksheet, papers: list[Paper]
) -> tuple[dict[Participant, list[Paper]], list[tuple[str, str]]]:
    """Each row's papers; and the student of each paper that has no row, with the reason."""
    claims, without_a_row = defaultdict[Participant, list[Paper]](list), []
    for paper in papers:
        if not (members := whose(worksheet, paper)):
            without_a_row.append((paper.student, _why_no_row(worksheet, paper)))
        for member in members:
            claims[member].append(paper)
    return claims, without_a_row


def _summary(filled: dict[Participant, Paper], unfilled: list[tuple[str, str]]) -> Iterator[str]:
    for name, reason in unfilled:
        yield _("No Moodle grade for {name}. {reason}").format(name=name, reason=reason)
    for participant in filled:
        if participant.late or participant.draft:
            remark = _("Moodle says of {name}: {status}. The grade is filled in as usual.")
            yield remark.format(name=participant.shown, status=participant.status)
    yield _("Grades filled in {file}: {count}.").format(file=NAME, count=len(filled))
    if waiting := sum(bool(paper.unmarked) for paper in filled.values()):
        remark = _("Do not upload it yet: {count} of them still lack marks for written answers.")
        yield remark.format(count=waiting)
    elif filled:
        remark = _("Upload {file} before any feedback, or Moodle will skip its grades.")
        yield remark.format(file=NAME)


def _usual(papers: list[Paper]) -> list[int]:
    """The sheet that more files answer than any other, if there is one."""
    counts = Counter(p.sheet for p in papers if p.answers and p.sheet is not None)
    commonest = [number for number, count in counts.items() if count == max(counts.values())]
    return commonest if len(commonest) == 1 else []


def _write_grade(
    worksheet: Worksheet, row: list[str], participant: Participant, paper: Paper
) -> list[str]:
    possible = out_of(paper.questions)
    maximum = excel_csv.number(row[worksheet.maximum]) or 0
    grade = f"{paper.score(paper.questions) / possible * maximum:.2f}"
    scale = _("The {points} points of sheet {sheet} are {maximum:g} in Moodle.")
    remarks = [scale.format(points=possible, sheet=paper.sheet, maximum=maximum)]
    old = row[worksheet.grade].strip()
    if old and excel_csv.number(old) != float(grade):
        change = _("Moodle's grade for {name} was {old}, now {new}.")
        remarks.append(change.format(name=participant.shown, old=old, new=grade))
    row[worksheet.grade] = grade.replace(".", ",") if "," in row[worksheet.maximum] else grade
    return remarks


def _why_no_row(worksheet: Worksheet, paper: Paper) -> str:
    if not paper.submission.owner.startswith("Moodle "):
        return _("The file is not from Moodle's zip, so type its grade into Moodle yourself.")
    if rows := numbered(worksheet, paper):
        return _(
            "In the worksheet, number {number} is {name}, and no group has this name. "
            "Check that it is this assignment's worksheet, or type the grade into Moodle yourself."
        ).format(number=rows[0].number, name=rows[0].shown)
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
