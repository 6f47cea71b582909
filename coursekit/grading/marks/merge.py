"""`sirlib merge`: add to a folder the marks and comments that were given in copies of it.

Each mark has an origin: the change on the page that typed it or, if it was typed in Excel, its
value. A folder takes nothing twice from one origin. So merging again changes nothing, and a
disagreement that has been settled stays settled. Excel leaves no history, so a copy's old mark that
was typed there is shown as a disagreement, once.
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
_TYPED = ("mark", "comment")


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
    for row in theirs.rows:
        news = [heading for heading in _TYPED if row.key and _is_news(ours, theirs, row, heading)]
        if news and row.key not in by_key:
            about = {h: excel_csv.no_formula(row[h]) for h in HEADINGS if h not in _TYPED}
            by_key[row.key] = ours.add(about)
        if news and row.key in theirs.pins and row.key not in ours.pins:
            ours.pin(row, theirs.pins[row.key])
        for heading in news:
            own, text = by_key[row.key], excel_csv.from_text(row[heading])
            if not _is_their_correction(ours, theirs, own, heading):
                text = _joined(own, heading, text)
            if value(text) != value(excel_csv.from_text(own[heading])):
                ours.enter(own, **{heading: text})["by"] = "merge"
                count += 1
    return count


def _typed(file: MarksFile, row: Row, heading: str) -> list[dict[str, Any]]:
    return [change for change in file.changes.get(row.key, []) if heading in change["typed"]]


def _is_news(ours: MarksFile, theirs: MarksFile, row: Row, heading: str) -> bool:
    """Whether our folder has never seen this cell of theirs. From now on it has."""
    source: Any = value(row[heading])
    if (typed := _typed(theirs, row, heading)) and value(typed[-1]["typed"][heading]) == source:
        source = typed[-1]
    origin = digest(row.key, heading, source)
    if source == "" or source in _typed(ours, row, heading) or origin in ours.merged:
        return False
    ours.note_merged(origin)
    return True


def _is_their_correction(ours: MarksFile, theirs: MarksFile, own: Row, heading: str) -> bool:
    """Whether our cell holds just what we took from their page, which they have since changed."""
    last = _typed(ours, own, heading)[-1:]
    if not last or last[0].get("by") != "merge" or last[0]["typed"][heading] != own[heading]:
        return False
    return any(
        value(change["typed"][heading]) == value(own[heading])
        and digest(own.key, heading, change) in ours.merged
        for change in _typed(theirs, own, heading)
    )


def _joined(own: Row, heading: str, text: str) -> str:
    """What our cell has, with the text beside it unless it is there already."""
    have = excel_csv.from_text(own[heading])
    if heading == "mark":
        marks = {value(mark) for mark in have.split(OR)}
        text = OR.join(mark for mark in text.split(OR) if value(mark) not in marks)
    elif f" {text} " in f" {have} " or not text:
        return have
    elif text.startswith(have):  # the other marker added to our comment
        return text
    else:
        remark = _("{question} {student} now has both markers' comments: {ours} / {theirs}")
        said = remark.format(
            question=own["question"], student=own["student"], ours=have, theirs=text
        )
        print(graded_folder.printable(said))
    return marks_file.both(heading, have, text)
