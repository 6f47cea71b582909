"""Gather graded folders into one table: a row a student, a column a sheet, and the total."""

import argparse
from pathlib import Path

from coursekit.cli import CommandError
from coursekit.cli.files import expanded
from coursekit.grading import excel_csv, grading_again, stored_results
from coursekit.grading.graded_folder import printable
from coursekit.grading.marks import marks_file
from coursekit.grading.reports import gradebook, moodle_grades
from coursekit.grading.term import same_student, table, weekly_work
from coursekit.grading.term.same_student import Person
from sirlib.language import N_, _
from sirlib.text import fold

SUMMARY = N_("Gather graded folders into one table: a row a student, and a column a sheet.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folders", nargs="+", type=Path, metavar="DIR", help=_("an --out folder of sirlib grade"))
    add("--out", type=Path, required=True, metavar="FILE", help=_("the CSV file to write"))


def run(args: argparse.Namespace) -> int:
    out: Path = args.out
    folders = _folders(args.folders, out)
    ours = {gradebook.NAME, marks_file.NAME, marks_file.LOG, moodle_grades.NAME}
    taken = out.name.lower() in ours and out.resolve().parent in folders
    if taken or out.is_dir() or out.suffix.lower() in (".xls", ".xlsx"):
        problem = _("The table cannot be written to {path}. Give a name such as --out term.csv.")
        raise CommandError(problem.format(path=out))
    everyone = same_student.match(
        [piece for folder in folders for piece in weekly_work.read(folder)]
    )
    everyone.sort(key=lambda person: (not person.student_id, fold(person.student_id), person.name))
    sheets = sorted({w.sheet for p in everyone for w in p.work if w.sheet is not None})
    if problems := excel_csv.write(out, table.rows(everyone, sheets), folders[0]):
        raise CommandError("\n".join(problems))
    done = _("Students: {students}. Sheets: {sheets}. The table is {path}.")
    print(done.format(students=len(everyone), sheets=len(sheets), path=out))
    _say_what_is_open(everyone)
    return 0


def _say_what_is_open(everyone: list[Person]) -> None:
    if doubtful := [person for person in everyone if person.doubts]:
        print(_("Check these doubtful matches yourself:"))
    for person in doubtful:
        print(printable(f"  {person.label}: {' '.join(dict.fromkeys(person.doubts))}"))
    if open_ := sum(table.is_open(person) for person in everyone):
        remark = _("Totals that are not final, as work is unmarked or needs attention: {count}.")
        print(remark.format(count=open_))


def _folders(given: list[Path], out: Path) -> list[Path]:
    """With those that `grade` made inside them. A pattern such as week* also catches the zips."""
    paths = [p for p in expanded(given) if p.resolve() != out.resolve()]
    paths = [path.parent if path.name == gradebook.NAME else path for path in paths]
    if not any(path.is_dir() for path in paths):
        raise CommandError(_(stored_results.NO_RESULTS).format(path=given[0]))
    folders = []
    for path in paths:
        if path.is_dir():
            inner = sorted(path.glob(f"{grading_again.OTHER_ASSIGNMENTS}/{gradebook.NAME}"))
            own = [path] if (path / gradebook.NAME).exists() or not inner else []
            folders += [*own, *(file.parent for file in inner)]
        else:
            print(_("{path} is not a folder, and is left out.").format(path=path))
    return list(dict.fromkeys(folder.resolve() for folder in folders))
