"""The rows of the term's table."""

from collections import defaultdict
from pathlib import Path

from coursekit.grading import excel_csv
from coursekit.grading.records import GRADED, NEEDS_ATTENTION
from coursekit.grading.term.same_student import Person
from coursekit.grading.term.weekly_work import MISSING, UNMARKED, Work
from sirlib.language import _

OTHER_SHEET = "other sheet"
SheetsSet = dict[Path, dict[int, bool]]


def rows(everyone: list[Person], sheets: list[int]) -> list[list[object]]:
    set_in = _sheets_set(everyone)
    headings = ["student", "student_id", *(f"sheet {n:02}" for n in sheets), "total", "notes"]
    return [[*headings], *(_row(person, sheets, set_in) for person in everyone)]


def _sheets_set(everyone: list[Person]) -> SheetsSet:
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


def _row(person: Person, sheets: list[int], set_in: SheetsSet) -> list[object]:
    results = [_result(person, sheet, set_in) for sheet in sheets]
    cells, total = [cell for cell, _points in results], sum(points for _cell, points in results)
    notes = [_("The total is not final.")] if is_open(person) or NEEDS_ATTENTION in cells else []
    texts = [person.name, person.student_id, " ".join(dict.fromkeys([*notes, *person.doubts]))]
    name, student_id, remarks = map(excel_csv.as_text, texts)
    return [name, student_id, *cells, round(total, 6), remarks]


def _result(person: Person, sheet: int, set_in: SheetsSet) -> tuple[str, float]:
    """The cell for one sheet, and what it adds to the total."""
    handed_in = [w for w in person.work if sheet in set_in.get(w.folder, ()) and w.state != MISSING]
    own = [piece for piece in handed_in if piece.sheet == sheet]
    if not own:
        return _why_none(sheet, handed_in, set_in), 0
    if len({(piece.state, piece.total) for piece in own}) > 1:
        _note_two_results(person, sheet, own)
        return NEEDS_ATTENTION, 0
    return _cell(own[0]), 0 if own[0].state == NEEDS_ATTENTION else own[0].total


def _why_none(sheet: int, handed_in: list[Work], set_in: SheetsSet) -> str:
    """`handed_in` is the student's other work, in the folders that have this sheet."""
    if any(piece.sheet is None and _could_be(piece, sheet, set_in) for piece in handed_in):
        return NEEDS_ATTENTION
    required = any(set_in[piece.folder][sheet] for piece in handed_in)
    return OTHER_SHEET if handed_in and not required else MISSING


def _could_be(unreadable: Work, sheet: int, set_in: SheetsSet) -> bool:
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


def is_open(person: Person) -> bool:
    return any(piece.state not in (GRADED, MISSING) for piece in person.work)
