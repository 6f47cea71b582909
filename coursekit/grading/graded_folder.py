"""The folder given as --out: store the graded papers, load them with their marks, write reports.

`grade`, `mark` and `term` all load it from here, so they agree, and only `grade` runs a notebook.
"""

import json
import shutil
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from coursekit.cli import CommandError, files
from coursekit.grading import excel_csv
from coursekit.grading.intake import duplicates, moodle_worksheet
from coursekit.grading.marks import marks_file
from coursekit.grading.marks.answer_rows import Marks
from coursekit.grading.records import Answer, Paper, Submission
from coursekit.grading.reports import gradebook, moodle_grades, pages
from sirlib.language import N_, _

FOUND = Path("results", "papers.json")
NO_RESULTS = N_("{path} holds no results. Give the folder that you gave sirlib grade as --out.")
OTHER_ASSIGNMENTS = "sheet[0-9][0-9]"  # folders within an --out that was given for several


@dataclass
class Results:
    """`sheets` are those that students could choose among, if the instructor has named them."""

    out: Path
    papers: list[Paper]
    worksheet: moodle_worksheet.Worksheet | None
    sheets: list[int]
    marks: Marks
    remarks: list[str] = field(default_factory=list)

    @property
    def waiting(self) -> int:
        return sum(len(paper.unmarked) for paper in self.papers if paper.counts)


def folder_for(out: Path, submissions: list[Submission]) -> Path:
    """`out`, unless it holds another assignment's results: then a folder inside it."""
    new = [(file.file, str(file.sheet)) for file in submissions if file.sheet is not None]
    for folder in [out, *sorted(out.glob(OTHER_ASSIGNMENTS))]:
        old = [(row["file"], row["sheet"]) for row in gradebook.read(folder) if row["sheet"]]
        if not new or (folder == out and not old) or (old and _same_assignment(old, new)):
            return folder
    folder = out / f"sheet{int(Counter(sheet for _file, sheet in new).most_common(1)[0][0]):02}"
    folder.mkdir(exist_ok=True)
    asked = tuple(f"Q{sheet}." for _file, sheet in new)
    marked_here = any(row["question"].startswith(asked) for row in marks_file.MarksFile(out).rows)
    for name in (marks_file.NAME, marks_file.LOG):
        if marked_here and (out / name).exists() and not (folder / name).exists():
            shutil.copy(out / name, folder)
    return folder


def _same_assignment(old: list[tuple[str, str]], new: list[tuple[str, str]]) -> bool:
    """Most of the earlier files are here again, or the sheets are the same for the most part."""
    before, now = (Counter(sheet for _file, sheet in pairs) for pairs in (old, new))
    overlap = sum(min(before[sheet] / len(old), now[sheet] / len(new)) for sheet in now)
    return overlap >= 0.5 or 2 * len({*old} & {*new}) > len(old)


def keep(
    out: Path,
    papers: list[Paper],
    worksheet: moodle_worksheet.Worksheet | None,
    sheets: list[int] | None,
) -> None:
    """A worksheet, and a choice of sheets, that were given before hold until others are."""
    try:
        earlier = _stored(out)
    except CommandError:
        earlier = {}
    if not worksheet and (before := _worksheet(earlier)) and moodle_worksheet.fits(before, papers):
        worksheet = before
    stored = {
        "papers": [vars(paper) | {"submission": _plain(paper.submission)} for paper in papers],
        "worksheet": worksheet,
        "sheets": sheets or earlier.get("sheets", []),
    }
    files.replace(out / FOUND, [json.dumps(stored, default=vars)])


def _plain(submission: Submission) -> dict[str, Any]:
    return {k: value for k, value in vars(submission).items() if k not in ("read", "attached")}


def _stored(out: Path) -> dict[str, Any]:
    try:
        return json.loads((out / FOUND).read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        problem = _(NO_RESULTS)
        if (out / gradebook.NAME).exists():
            problem = _(
                "{path} holds a gradebook, but not the answers. Give your sirlib grade command for "
                "it once more, with the same --out. Your marks are kept."
            )
        raise CommandError(problem.format(path=out)) from error


def _worksheet(stored: dict[str, Any]) -> moodle_worksheet.Worksheet | None:
    if not stored.get("worksheet"):
        return None
    rows, participants, *columns = stored["worksheet"]
    return moodle_worksheet.Worksheet(
        rows, [moodle_worksheet.Participant(*row) for row in participants], *columns
    )


def _paper(fields: dict[str, Any]) -> Paper:
    answers = {name: Answer(**answer) for name, answer in fields.pop("answers").items()}
    file = Submission(read=bytes, **fields.pop("submission"))  # the file itself is not needed again
    return Paper(file, answers=answers, **fields)


def load(out: Path) -> Results:
    """With the marks as they are on disk now. Nothing is written."""
    stored = _stored(out)
    papers, worksheet = [_paper(fields) for fields in stored["papers"]], _worksheet(stored)
    duplicates.find(papers, stored["sheets"])
    marks = Marks(marks_file.MarksFile(out), papers)
    marks.apply()
    for paper in papers:  # a doubt needs no more attention once the instructor has given a mark
        settled = {answer.doubt for answer in paper.answers.values()}
        settled -= {paper.answers[name].doubt for name in paper.in_doubt}
        paper.flags = [flag for flag in paper.flags if flag not in settled]
    duplicates.flag(papers)
    duplicates.take_over(papers)
    duplicates.note_same_answers(papers)
    if worksheet:
        moodle_worksheet.annotate(worksheet, papers)
    return Results(out, papers, worksheet, stored["sheets"], marks)


def publish(results: Results) -> list[str]:
    """Write the marks sheet and then the reports. Gives any problems."""
    return results.marks.sheet.save() + write_reports(results)


def write_reports(results: Results) -> list[str]:
    """The gradebook, the pages and Moodle's file. Gives any problems."""
    out, papers = results.out, results.papers
    problems = list(dict.fromkeys(results.marks.problems))
    if (workbook := (out / marks_file.NAME).with_suffix(".xlsx")).exists():
        problem = _(
            'Marks in {workbook} are not read. Save it as {name}, of the type "CSV UTF-8", and '
            "move the workbook to another folder."
        )
        problems.append(problem.format(workbook=workbook, name=marks_file.NAME))
    if unused := results.marks.unused():
        remark = _(
            "Marks kept but not counted, because the answer has changed or its file was not given "
            "this time: {file}, row {rows}."
        )
        results.remarks.append(
            remark.format(file=marks_file.NAME, rows=", ".join(map(str, unused)))
        )
    problems += excel_csv.write(out / gradebook.NAME, gradebook.rows(papers), out)
    problems += pages.write(papers, out)
    return problems + _publish_for_moodle(results)


def _publish_for_moodle(results: Results) -> list[str]:
    path = results.out / moodle_grades.NAME
    if results.worksheet:
        filled = moodle_grades.fill(results.worksheet, results.papers, results.sheets)
        results.remarks += filled.remarks
        return excel_csv.write(path, filled.rows, results.out)
    if path.exists():
        try:
            kept = files.set_aside(path, path.with_name(f"{path.stem}_out_of_date"))
        except PermissionError:
            return [excel_csv.locked(path)]
        remark = _("The earlier {name} is now {path}. Add --moodle to make it afresh.")
        results.remarks.append(remark.format(name=path.name, path=kept))
    return []
