"""`sirlib grade`: mark a class, and write the results into a folder."""

import argparse
import sys
from collections import Counter
from pathlib import Path

from coursekit.cli import CommandError
from coursekit.cli.printed_commands import command
from coursekit.grading import graded_folder
from coursekit.grading.intake import duplicates, moodle_worksheet, submissions
from coursekit.grading.marks import marks_file
from coursekit.grading.records import GRADED, NEEDS_ATTENTION, Limits
from coursekit.grading.reports import gradebook
from coursekit.grading.running import batch
from sirlib.language import N_, _

SUMMARY = N_("Mark a class: a gradebook, a feedback page for each student, and a report.")
MAX_UNPACKED_MB = 2000  # several times what a large class with all its figures comes to
INTERRUPTED = 130  # the exit code that shells give for Ctrl+C


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="+", type=Path, metavar="PATH", help=_("a notebook, a folder or a zip"))
    add("--out", type=Path, required=True, metavar="DIR", help=_("the folder for the results"))
    add(
        "--moodle",
        type=Path,
        metavar="CSV",
        help=_("Moodle's offline grading worksheet, to fill in"),
    )
    add("--grade-column", metavar="NAME", help=_("the heading or number of its Grade column"))
    add(
        "--sheets",
        nargs="+",
        type=int,
        metavar="N",
        help=_("the sheets that students could choose among"),
    )
    for option, default, unit, meaning in [
        ("--timeout", Limits().seconds, "SECONDS", _("processor time for one statement or answer")),
        ("--memory", Limits().megabytes, "MB", _("memory for one statement or answer")),
        ("--max-unpacked", MAX_UNPACKED_MB, "MB", _("refuse a zip that unpacks to more than this")),
        ("--jobs", batch.default_jobs(), "N", _("how many notebooks run at once")),
    ]:
        add(option, type=_positive, default=default, metavar=unit, help=f"{meaning} (%(default)s)")


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        problem = _("give a whole number, 1 or more, not {text!r}")
        raise argparse.ArgumentTypeError(problem.format(text=text))
    return int(text)


def run(args: argparse.Namespace) -> int:
    worksheet = moodle_worksheet.read(args.moodle, args.grade_column) if args.moodle else None
    try:
        with submissions.found_in(args.paths, args.max_unpacked, [args.out, args.moodle]) as files:
            out = graded_folder.folder_for(args.out, files)
            marks_file.MarksFile(out)  # so that a damaged sheet is reported before the long wait
            papers = batch.mark_all(files, out, Limits(args.timeout, args.memory), args.jobs)
    except KeyboardInterrupt:
        stopped = _("Stopped. What is finished is kept: give the same command to go on.")
        print(stopped, file=sys.stderr)
        return INTERRUPTED

    for paper in papers:
        paper.notes += paper.submission.notes
    problems = []
    if worksheet and not moodle_worksheet.fits(worksheet, papers):
        worksheet = None
        problems.append(
            _(
                "No file belongs to a participant in the worksheet. Give the zip from Moodle's "
                '"Download all submissions", and the worksheet of the same assignment.'
            )
        )
    graded_folder.keep(out, duplicates.without_spares(papers), worksheet, args.sheets)
    found = graded_folder.load(out)
    problems += graded_folder.publish(found)
    summarise(found)
    if out != args.out:
        remark = _("{given} holds another sheet's results, which are kept. These are in {path}.")
        print(remark.format(given=args.out, path=out))
    if problems:
        raise CommandError("\n".join(problems))
    return 0


def summarise(found: graded_folder.Results) -> None:
    out, counts = found.out, Counter(paper.status for paper in found.papers)
    tally = _("Graded: {graded}. Needs attention: {flagged}.")
    lines = [tally.format(graded=counts[GRADED], flagged=counts[NEEDS_ATTENTION])]
    lines += [f"  {p.student}: {p.flags[0]}" for p in found.papers if p.status == NEEDS_ATTENTION]
    where = _("The gradebook is {gradebook}. Open {report} to see the class.")
    lines.append(where.format(gradebook=out / gradebook.NAME, report=out / "report.html"))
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
