"""`sirlib merge`: add to a folder the marks and comments that were given in copies of it.

Each mark has an origin: the change on the page that typed it or, if it was typed in Excel, its
value. A folder takes nothing twice from one origin. So merging again changes nothing, a copy's old
marks do not undo later ones, and a disagreement that has been settled stays settled.
"""

import argparse
from pathlib import Path
from typing import Any

from coursekit.cli import CommandError, digest, files
from coursekit.grading import excel_csv, graded_folder
from coursekit.grading.marks import marks_file
from coursekit.grading.marks.marks_file import HEADINGS, OR, MarksFile, Row, value
from sirlib.language import N_, _

SUMMARY = N_("Add to a graded folder the marks that were given in copies of it.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help=_("the --out folder of sirlib grade"))
    add("others", nargs="+", type=Path, metavar="OTHER", help=_("a copy of it, which is only read"))


def run(args: argparse.Namespace) -> int:
    ours = graded_folder.load(args.folder).marks.sheet
    others = {path: _copy_of(ours, path) for path in files.expanded(args.others)}
    for path, theirs in others.items():
        remark = _("Marks and comments taken from {path}: {count}.")
        print(remark.format(path=path, count=_take_all(ours, theirs)))
    problems = ours.save()
    if split := [row for row in ours.rows if OR in row["mark"]]:
        print(_("The markers disagree on these. Choose on the marking page:"))
    for row in split:
        print(graded_folder.printable(f"  {row['question']} {row['student']}: {row['mark']}"))
    found = graded_folder.load(args.folder)
    found.marks.problems.clear()  # they have just been listed, or need attention below
    return graded_folder.finish(found, [*dict.fromkeys(problems + graded_folder.publish(found))])


def _copy_of(ours: MarksFile, path: Path) -> MarksFile:
    """The marks in a folder, or in the CSV file alone."""
    file = path if path.suffix.lower() == ".csv" else path / marks_file.NAME
    if not file.is_file():
        problem = _(
            "There is no {path}. Give the other marker's folder; if it is a zip, extract it."
        )
        raise CommandError(problem.format(path=file))
    if workbook := marks_file.unread_workbook(file):
        raise CommandError(workbook)
    theirs = MarksFile(file.parent, file.name)
    own, other = ({row.key.rpartition("-")[2] for row in f.rows} - {""} for f in (ours, theirs))
    if other and not own & other:
        problem = _(
            "{path} marks none of the files in this folder, so nothing was merged. "
            "Give a copy of this assignment's folder."
        )
        raise CommandError(problem.format(path=file))
    return theirs


def _take_all(ours: MarksFile, theirs: MarksFile) -> int:
    by_key, count = {row.key: row for row in ours.rows}, 0
    for row in (row for row in theirs.rows if row.key and (row["mark"] or row["comment"])):
        if row.key not in by_key:
            about = {
                h: excel_csv.no_formula(row[h]) for h in HEADINGS if h not in ("mark", "comment")
            }
            by_key[row.key] = ours.add(about)
        if row.key in theirs.pins and row.key not in ours.pins:
            ours.pin(row, theirs.pins[row.key])
        for heading in ("mark", "comment"):
            if row[heading] and _is_news(ours, theirs, row, heading):
                count += _take(ours, by_key[row.key], heading, excel_csv.from_text(row[heading]))
    return count


def _is_news(ours: MarksFile, theirs: MarksFile, row: Row, heading: str) -> bool:
    """Whether our folder has never seen this cell of theirs. From now on it has."""
    own = ours.changes.get(row.key, [])
    typed = [change for change in theirs.changes.get(row.key, []) if heading in change["typed"]]
    source: Any = value(row[heading])
    if typed and value(typed[-1]["typed"][heading]) == source:
        source = typed[-1]
        copied_from_us = source in own
    else:
        copied_from_us = source in marks_file.replaced_by(own, heading)
    if copied_from_us or (origin := digest(row.key, heading, source)) in ours.merged:
        return False
    ours.note_merged(origin)
    return True


def _take(ours: MarksFile, row: Row, heading: str, text: str) -> bool:
    """Put the text beside what the cell has, unless it is there already."""
    own = excel_csv.from_text(row[heading])
    if heading == "mark":
        have = {value(mark) for mark in own.split(OR)}
        text = OR.join(mark for mark in text.split(OR) if value(mark) not in have)
    elif text in own:
        return False
    elif own in text:  # the other marker added to our comment
        own = ""
    if text:
        ours.enter(row, **{heading: marks_file.both(heading, own, text)})
    return bool(text)
