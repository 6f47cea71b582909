"""A graded folder as it stands: its papers with their marks, and the reports made from them.

`grade`, `mark`, `merge` and `term` all load it from here, so they agree.
"""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from coursekit.checker.lookup import sheet, sheet_numbers
from coursekit.cli import CommandError, files
from coursekit.cli.printed_commands import command
from coursekit.grading import excel_csv, stored_results
from coursekit.grading.intake import duplicates, moodle_worksheet
from coursekit.grading.marks import marks_file
from coursekit.grading.marks.answer_rows import Marks
from coursekit.grading.records import GRADED, NEEDS_ATTENTION
from coursekit.grading.reports import feedback_names, gradebook, moodle_grades, pages
from coursekit.grading.stored_results import Stored
from sirlib.language import _


@dataclass(kw_only=True)
class Results(Stored):
    """The stored papers, with their marks."""

    out: Path
    marks: Marks
    remarks: list[str] = field(default_factory=list)

    @property
    def waiting(self) -> int:
        return sum(len(paper.unmarked) for paper in self.papers if paper.counts)


def load(out: Path) -> Results:
    """With the marks as they are on disk now. Nothing is written."""
    stored = stored_results.read(out)
    _require_the_questions(stored, out)
    papers = stored.papers = duplicates.without_spares(stored.papers)
    worksheet = stored.worksheet
    for paper in papers:
        paper.left_out = stored.leave_out
    duplicates.find(papers, stored.sheets)
    marks = Marks(marks_file.MarksFile(out), papers)
    marks.apply()
    for paper in papers:  # a doubt needs no more attention once it has a mark, or is left out
        settled = {answer.doubt for answer in paper.answers.values()}
        settled -= {paper.answers[name].doubt for name in paper.in_doubt}
        paper.flags = [flag for flag in paper.flags if flag not in settled]
    duplicates.flag(papers)
    duplicates.take_over(papers)
    duplicates.note_same_answers(papers)
    if worksheet:
        moodle_worksheet.annotate(worksheet, papers)
    return Results(**vars(stored), out=out, marks=marks)


def _require_the_questions(stored: Stored, out: Path) -> None:
    """A copy of the course that lacks an instructor's own question would give other totals."""
    known = {question.id for number in sheet_numbers() for question in sheet(number)}
    answered = {id for paper in stored.papers for id in paper.answers}
    if lacking := sorted(answered - known - {*stored.leave_out}):
        problem = _(
            "{path} has answers to question {ids}, which this copy of the course lacks. Use the "
            "copy that graded it, or add the question to this one."
        )
        raise CommandError(problem.format(path=out, ids=", ".join(lacking)))


def publish(results: Results) -> list[str]:
    """Write the marks sheet and then the reports. Gives any problems."""
    return results.marks.sheet.save() + write_reports(results)


def write_reports(results: Results) -> list[str]:
    """The gradebook, the pages and Moodle's file. Gives any problems."""
    out, papers = results.out, results.papers
    problems = list(dict.fromkeys(results.marks.problems))
    if workbook := marks_file.unread_workbook(out / marks_file.NAME):
        problems.append(workbook)
    if unused := results.marks.unused():
        remark = _(
            "Marks kept but not counted, because the answer has changed or its file is not in "
            "this folder: {file}, row {rows}."
        )
        results.remarks.append(
            remark.format(file=marks_file.NAME, rows=", ".join(map(str, unused)))
        )
    problems += excel_csv.write(out / gradebook.NAME, gradebook.rows(papers), out)
    names = feedback_names.of(results)
    problems += pages.write(papers, names.pages, out)
    problems += _write_moodle_grades(results)
    problems += pages.pack(names.for_moodle, out)
    results.remarks += names.remarks
    return problems


def _write_moodle_grades(results: Results) -> list[str]:
    path = results.out / moodle_grades.NAME
    if not results.worksheet:
        return _set_aside(path, results) if path.exists() else []
    filled = moodle_grades.fill(results.worksheet, results.papers, results.sheets)
    results.remarks += filled.remarks
    return excel_csv.write(path, filled.rows, results.out)


def _set_aside(upload: Path, results: Results) -> list[str]:
    """A file for Moodle must never stay behind the gradebook."""
    try:
        kept = files.set_aside(upload, upload.with_name(f"{upload.stem}_out_of_date"))
    except PermissionError:
        return [excel_csv.locked(upload)]
    remark = _("The earlier {name} is now {path}. Add --moodle to make it afresh.")
    results.remarks.append(remark.format(name=upload.name, path=kept))
    return []


def finish(found: Results, problems: list[str]) -> int:
    """End a command: say how the folder stands, and raise any problems."""
    _summarise(found)
    if problems:
        raise CommandError("\n".join(problems))
    return 0


def _summarise(found: Results) -> None:
    out, counts = found.out, Counter(paper.status for paper in found.papers)
    tally = _("Graded: {graded}. Needs attention: {flagged}.")
    lines = [tally.format(graded=counts[GRADED], flagged=counts[NEEDS_ATTENTION])]
    lines += [f"  {p.student}: {p.flags[0]}" for p in found.papers if p.status == NEEDS_ATTENTION]
    where = _("The gradebook is {gradebook}. Open {report} to see the class.")
    lines.append(where.format(gradebook=out / gradebook.NAME, report=out / "report.html"))
    if found.leave_out:
        lines.append(
            _("Left out of every total: {names}.").format(names=", ".join(found.leave_out))
        )
    if found.waiting:
        todo = _(
            "Answers still to mark by hand: {count}. The totals leave them out. Type the marks "
            "into {file} and grade again, or use the marking page."
        )
        lines.append(todo.format(count=found.waiting, file=out / marks_file.NAME))
    lines += found.remarks
    if found.waiting or counts[NEEDS_ATTENTION]:
        lines += [_("To open the marking page, run:"), f"  {command('mark', out)}"]
    for line in lines:
        print(printable(line))


def printable(line: str) -> str:
    """A student's name may hold characters that a terminal would obey."""
    return "".join(letter if letter.isprintable() else " " for letter in line)
