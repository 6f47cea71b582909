"""`sirlib grade`: mark a class, and add the results to a folder."""

import argparse
import re
import sys
from pathlib import Path

from coursekit.checker.lookup import sheet_numbers
from coursekit.cli import CommandError
from coursekit.grading import graded_folder, grading_again, stored_results
from coursekit.grading.intake import moodle_worksheet, submissions
from coursekit.grading.marks import marks_file
from coursekit.grading.records import Limits, is_left_out
from coursekit.grading.running import batch
from coursekit.grading.stored_results import Stored
from sirlib.language import N_, _
from sirlib.text import fold

SUMMARY = N_("Mark a class: a gradebook, a feedback page for each student, and a report.")
MAX_UNPACKED_MB = 2000  # several times what a large class with all its figures comes to
INTERRUPTED = 130  # the exit code that shells give for Ctrl+C


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="*", type=Path, metavar="PATH", help=_("a notebook, a folder or a zip"))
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
        choices=sheet_numbers(),
        metavar="N",
        help=_("the sheets that students could choose among"),
    )
    add(
        "--leave-out",
        nargs="*",
        metavar="QUESTION",
        help=_("questions, or challenge, that count for nothing; give none to count all again"),
    )
    add(
        "--take-out",
        nargs="+",
        default=[],
        metavar="FILE",
        help=_("remove a file or zip that was added by mistake; its marks are kept"),
    )
    add(
        "--moodle-numbers",
        choices=["groups", "members"],
        help=_("in group work, whose number your Moodle reads on a feedback page"),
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
    if args.out.is_file():
        problem = _("{path} is a file. Give --out the name of a folder.")
        raise CommandError(problem.format(path=args.out))
    leave_out = args.leave_out and [*map(_question_or_level, args.leave_out)]
    try:
        out, stored = _graded(args) if args.paths else (args.out, stored_results.read(args.out))
    except KeyboardInterrupt:
        stopped = _("Stopped. What is finished is kept: give the same command to go on.")
        print(stopped, file=sys.stderr)
        return INTERRUPTED
    grading_again.take_out(stored, args.take_out, args.max_unpacked)
    stored.sheets = args.sheets or stored.sheets
    stored.moodle_numbers = args.moodle_numbers or stored.moodle_numbers
    problems = _use_worksheet(stored, worksheet) + _leave_out(stored, leave_out)
    stored_results.write(out, stored)
    if out != args.out:
        remark = _("{given} holds another sheet's results, which are kept. These are in {path}.")
        print(remark.format(given=args.out, path=out))
    found = graded_folder.load(out)
    return graded_folder.finish(found, problems + graded_folder.publish(found))


def _graded(args: argparse.Namespace) -> tuple[Path, Stored]:
    """The folder that the files belong in, and what it holds once they are added."""
    with submissions.found_in(args.paths, args.max_unpacked, [args.out, args.moodle]) as files:
        out = grading_again.folder_for(args.out, files, args.sheets)
        marks_file.MarksFile(out)  # so that a damaged sheet is reported before the long wait
        stored = grading_again.earlier(out, files)
        papers = batch.mark_all(files, out, Limits(args.timeout, args.memory), args.jobs)
    for paper in papers:
        paper.notes += paper.submission.notes
    stored.papers = grading_again.add(stored.papers, papers)
    return out, stored


def _use_worksheet(stored: Stored, worksheet: moodle_worksheet.Worksheet | None) -> list[str]:
    if worksheet and not moodle_worksheet.fits(worksheet, stored.papers):
        return [
            _(
                "No file belongs to a participant in the worksheet. Give the zip from Moodle's "
                '"Download all submissions", and the worksheet of the same assignment.'
            )
        ]
    stored.worksheet = worksheet or stored.worksheet
    return []


def _question_or_level(word: str) -> str:
    if fold(word) in ("challenge", "発展"):
        return "challenge"
    if found := re.fullmatch(r"[q問]?0*(\d+\.\d+)[,、]?", fold(word)):
        return found[1]
    problem = _(
        "--leave-out does not know {word}. Give questions, a level or both, as in "
        "--leave-out 6.5 challenge. Put any files before it."
    )
    raise CommandError(problem.format(word=word))


def _leave_out(stored: Stored, names: list[str] | None) -> list[str]:
    """Gives any problem, and then leaves the setting as it was."""
    if names is None:
        return []
    sheets = [paper.asked for paper in stored.papers if paper.answers]
    known = {"challenge", *(id for paper in stored.papers for id in paper.answers)}
    if strangers := [name for name in names if name not in known]:
        problem = _("--leave-out was not used: no sheet in this folder has question {id}.")
        return [problem.format(id=strangers[0])]
    if any(all(is_left_out(question, names) for question in questions) for questions in sheets):
        return [_("--leave-out was not used: it would leave a sheet with no question.")]
    stored.leave_out = names
    return []
