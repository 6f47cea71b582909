"""Gather graded folders into one table: a row a student, a column a sheet, and the total."""

import argparse
from collections import defaultdict
from pathlib import Path

from coursekit.cli import CommandError
from coursekit.cli.files import expanded
from coursekit.grading import excel_csv, graded_folder
from coursekit.grading.command import printable
from coursekit.grading.marks import marks_file
from coursekit.grading.records import GRADED, NEEDS_ATTENTION
from coursekit.grading.reports import gradebook, moodle
from coursekit.grading.term import same_student, weekly_work
from coursekit.grading.term.same_student import Person
from coursekit.grading.term.weekly_work import MISSING, UNMARKED, Work
from sirlib.language import N_, _
from sirlib.text import fold

SUMMARY = N_("Gather graded folders into one table: a row a student, and a column a sheet.")
OTHER_SHEET = "other sheet"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folders", nargs="+", type=Path, metavar="DIR", help=_("an --out folder of sirlib grade"))
    add("--out", type=Path, required=True, metavar="FILE", help=_("the CSV file to write"))


def run(args: argparse.Namespace) -> int:
    out: Path = args.out
    folders = _folders(args.folders, out)
    ours = {gradebook.NAME, marks_file.NAME, marks_file.LOG, moodle.NAME}
    taken = out.name.lower() in ours and out.resolve().parent in folders
    if taken or out.is_dir() or out.suffix.lower() in (".xls", ".xlsx"):
        problem = _("The table cannot be written to {path}. Give a name such as --out term.csv.")
        raise CommandError(problem.format(path=out))
    everyone = same_student.match(
        [piece for folder in folders for piece in weekly_work.read(folder)]
    )
    everyone.sort(key=lambda person: (not person.student_id, fold(person.student_id), person.name))
    set_in = _sheets_set(everyone)
    sheets = sorted({w.sheet for p in everyone for w in p.work if w.sheet is not None})
    headings = ["student", "student_id", *(f"sheet {n:02}" for n in sheets), "total", "notes"]
    rows = [_row(person, sheets, set_in) for person in everyone]
    if problems := excel_csv.write(out, [headings, *rows], folders[0]):
        raise CommandError("\n".join(problems))
    done = _("Students: {students}. Sheets: {sheets}. The table is {path}.")
    print(done.format(students=len(rows), sheets=len(sheets), path=out))
    if doubtful := [person for person in everyone if person.doubts]:
        print(_("Check these doubtful matches yourself:"))
    for person in doubtful:
        print(printable(f"  {person.label}: {' '.join(dict.fromkeys(person.doubts))}"))
    if open_ := sum(_is_open(person) for person in everyone):
        remark = _("Totals that are not final, as work is unmarked or needs attention: {count}.")
        print(remark.format(count=open_))
    return 0


def _folders(given: list[Path], out: Path) -> list[Path]:
    """With those that `grade` made inside them. A pattern such as week* also catches the zips."""
    paths = [p for p in expanded(given) if p.resolve() != out.resolve()]
    paths = [path.parent if path.name == gradebook.NAME else path for path in paths]
    if not any(path.is_dir() for path in paths):
        raise CommandError(_(graded_folder.NO_RESULTS).format(path=given[0]))
    folders = []
    for path in paths:
        if path.is_dir():
            inner = sorted(path.glob(f"{graded_folder.OTHER_ASSIGNMENTS}/{gradebook.NAME}"))
            own = [path] if (path / gradebook.NAME).exists() or not inner else []
            folders += [*own, *(file.parent for file in inner)]
        else:
            print(_("{path} is not a folder, and is left out.").format(path=path))
    return list(dict.fromkeys(folder.resolve() for folder in folders))


def _sheets_set(everyone: list[Person]) -> dict[Path, dict[int, bool]]:
    """The sheets in each folder, and whether most of its students did each, as they had to."""
    doers = defaultdict[Path, defaultdict[int, set[Person]]](lambda: defaultdict(set))
    electives = set()
    for person in everyone:
        for piece in person.work:
            if piece.sheet is not None:
                doers[piece.folder][piece.sheet].add(person)
            if piece.elective:
                electives.add((piece.folder, piece.sheet))
    return {
        folder: {
            sheet: 2 * len(own) > len(set().union(*sheets.values()))
            and (folder, sheet) not in electives
            for sheet, own in sheets.items()
        }
        for folder, sheets in doers.items()
    }


def _row(person: Person, sheets: list[int], set_in: dict[Path, dict[int, bool]]) -> list[object]:
    cells, total = [], 0.0
    for sheet in sheets:
        folders = {folder: own[sheet] for folder, own in set_in.items() if sheet in own}
        handed_in = [w for w in person.work if w.folder in folders and w.state != MISSING]
        own = [piece for piece in handed_in if piece.sheet == sheet]
        if len({(piece.state, piece.total) for piece in own}) > 1:
            _note_two_results(person, sheet, own)
            cells.append(NEEDS_ATTENTION)
        elif own:
            cells.append(_cell(own[0]))
            total += 0 if own[0].state == NEEDS_ATTENTION else own[0].total
        elif any(piece.sheet is None and _could_be(piece, sheet, set_in) for piece in handed_in):
            cells.append(NEEDS_ATTENTION)
        else:
            required = any(folders[piece.folder] for piece in handed_in)
            cells.append(OTHER_SHEET if handed_in and not required else MISSING)
    notes = [_("The total is not final.")] if _is_open(person) or NEEDS_ATTENTION in cells else []
    texts = [person.name, person.student_id, " ".join(dict.fromkeys([*notes, *person.doubts]))]
    name, student_id, remarks = map(excel_csv.as_text, texts)
    return [name, student_id, *cells, round(total, 6), remarks]


def _could_be(unreadable: Work, sheet: int, set_in: dict[Path, dict[int, bool]]) -> bool:
    required = set_in[unreadable.folder]
    return required[sheet] or not any(required.values())


def _note_two_results(person: Person, sheet: int, own: list[Work]) -> None:
    if len({piece.folder for piece in own}) > 1:
        results = ", ".join(f"{piece.folder.name}: {_cell(piece)}" for piece in own)
        doubt = _("Sheet {sheet} has more than one result, so none is added: {results}.")
        person.doubts.append(doubt.format(sheet=sheet, results=results))


def _cell(piece: Work) -> str:
    """The points, with anything that qualifies them."""
    remarks = [UNMARKED] if piece.state == UNMARKED else []
    if piece.late:
        remarks.append("late")
    points = NEEDS_ATTENTION if piece.state == NEEDS_ATTENTION else f"{piece.total:g}"
    return f"{points} ({', '.join(remarks)})" if remarks else points


def _is_open(person: Person) -> bool:
    return any(piece.state not in (GRADED, MISSING) for piece in person.work)
