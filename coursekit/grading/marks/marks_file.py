"""written_marks.csv, which both Excel and the marking page write to.

Grading only adds rows to its end. The page changes cells, and first puts each change in a log.
Excel may hold the file locked, or save a copy that it opened before the change. So a row carries
the number of the page's last change to it, and one that is behind the log is brought up to date.
"""

import codecs
import json
import os
import secrets
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from coursekit.cli import CommandError, files
from coursekit.grading import excel_csv
from sirlib.language import _
from sirlib.text import fold

NAME, LOG = "written_marks.csv", "written_marks.log"
HEADINGS = ["question", "student", "mark", "out_of", "comment", "answer", "note", "key"]
_EDIT = "page_edit"
OR = " or "  # between two marks for one answer, which then is no number and so is reported


@dataclass(eq=False)
class Row:
    number: int
    cells: list[str]
    columns: dict[str, int]

    def __getitem__(self, heading: str) -> str:
        column = self.columns.get(heading, len(self.cells))
        return self.cells[column].strip() if column < len(self.cells) else ""

    def __setitem__(self, heading: str, text: str) -> None:
        self.cells += [""] * (max(self.columns.values()) + 1 - len(self.cells))
        self.cells[self.columns[heading]] = text

    @property
    def key(self) -> str:
        return fold(self["key"])


class MarksFile:
    """The file as it would be if every change from the page had reached it."""

    def __init__(self, out: Path, name: str = NAME) -> None:
        self.path, self.log = out / name, (out / name).with_suffix(".log")
        self.found = self.path.read_bytes() if self.path.exists() else b""
        if self.found:
            self.table = excel_csv.read(self.path)
        else:
            start = codecs.BOM_UTF8 + excel_csv.text_of([HEADINGS]).encode("utf-8")
            self.table = excel_csv.Table(start, "utf-8", ",", [list(HEADINGS)])
        self.heading_row = self._find_headings()
        self.columns = {fold(cell): n for n, cell in enumerate(self.heading_row) if cell.strip()}
        top = self.table.rows.index(self.heading_row) + 1
        numbered = enumerate(self.table.rows[top:], top + 1)
        self.rows = [Row(number, cells, self.columns) for number, cells in numbered]
        self.saved_rows, self.edited = len(self.table.rows), False
        self.changes = defaultdict[str, list[dict[str, Any]]](list)
        self.pins: dict[str, list[str]] = {}  # see `answer_rows`
        self.merged: set[str] = set()  # see `merge`
        self.unlogged: list[dict[str, Any]] = []
        self._read_log()
        self._catch_up()

    def add(self, fields: dict[str, str]) -> Row:
        self.table.rows.append([])
        self.rows.append(row := Row(len(self.table.rows), self.table.rows[-1], self.columns))
        for heading in fields.keys() & self.columns.keys():
            row[heading] = fields[heading]
        return row

    def enter(self, row: Row, **typed: str) -> dict[str, Any]:
        """Change a row's `mark`, its `comment` or both. Gives the entry for the log."""
        change: dict[str, Any] = {
            "row": {heading: row[heading] for heading in HEADINGS},
            "typed": {heading: self._as_cell(heading, text) for heading, text in typed.items()},
            "id": secrets.token_hex(6),  # tells it from the same change made in a copy
        }
        self.changes[row.key].append(change)
        self.unlogged.append(change)
        self._update(row, change["typed"])
        return change

    def pin(self, row: Row, parts: list[str]) -> None:
        self.pins[row.key] = parts
        self.unlogged.append({"pin": row.key, "parts": parts})

    def note_merged(self, origin: str) -> None:
        self.merged.add(origin)
        self.unlogged.append({"merged": origin})

    def save(self) -> list[str]:
        """Gives any problem. What came from the page is safe in the log even then."""
        if self.unlogged:
            with self.log.open("a", encoding="utf-8") as log:
                log.writelines(f"\n{json.dumps(entry)}" for entry in self.unlogged)
                log.flush()
                os.fsync(log.fileno())
            self.unlogged = []
        if not self.edited and len(self.table.rows) == self.saved_rows:
            return []
        data = self._rewritten() if self.edited else self._extended()
        try:
            files.replace(self.path, [data], expected=self.found)  # Excel may just have saved it
        except PermissionError:
            return [excel_csv.locked(self.path)]
        return []

    def _find_headings(self) -> list[str]:
        for cells in self.table.rows:
            words = [fold(cell) for cell in cells]
            if words.count("key") == 1 and words.count("mark") == 1:
                return cells
        problem = _(
            '{path} needs one column headed "mark" and one headed "key". Put the headings back, '
            "or rename the file to start afresh. It has not been changed."
        )
        raise CommandError(problem.format(path=self.path))

    def _read_log(self) -> None:
        text = self.log.read_text("utf-8", "replace") if self.log.exists() else ""
        for line in text.splitlines():
            with suppress(ValueError, KeyError, TypeError):  # a line that a crash cut short
                if "pin" in (entry := json.loads(line)):
                    self.pins[entry["pin"]] = entry["parts"]
                elif "merged" in entry:
                    self.merged.add(entry["merged"])
                else:
                    self.changes[fold(entry["row"]["key"])].append(entry)

    def _catch_up(self) -> None:
        present = {row.key for row in self.rows}
        for key, changes in self.changes.items():
            if key not in present:
                self.add(changes[0]["row"])
        for row in self.rows:
            seen = int(excel_csv.number(row[_EDIT]) or 0)
            if missed := self.changes.get(row.key, [])[seen:]:
                typed = {heading for change in missed for heading in change["typed"]}
                self._update(row, {heading: _caught_up(row, heading, missed) for heading in typed})

    def _update(self, row: Row, cells: dict[str, str]) -> None:
        for heading, text in (cells | {_EDIT: str(len(self.changes[row.key]))}).items():
            if heading not in self.columns:
                self.columns[heading] = max(map(len, self.table.rows))
                Row(0, self.heading_row, self.columns)[heading] = heading
            row[heading] = text
        self.edited = True

    def _as_cell(self, heading: str, text: str) -> str:
        if heading != "mark":
            return excel_csv.as_text(text)
        text = excel_csv.no_formula(text)  # a merged mark may be anything
        # Where Excel separates with semicolons, it would take 1.5 for the first of May.
        return text.replace(".", ",") if self.table.separator == ";" else text

    def _extended(self) -> bytes:
        """With the new rows, in the encoding and with the separator that Excel chose."""
        table = self.table
        text = excel_csv.text_of(table.rows[self.saved_rows :], table.separator)
        if not excel_csv.decode(table.data)[0].endswith(("\n", "\r")):
            text = "\r\n" + text
        start = codecs.BOM_UTF8 if table.data.isascii() and table.encoding == "utf-8" else b""
        return start + table.data + text.encode(table.encoding, "replace")

    def _rewritten(self) -> bytes:
        """In Unicode, since a comment may hold letters that Excel's code page lacks."""
        width = max(self.columns.values()) + 1
        rows = [cells + [""] * (width - len(cells)) for cells in self.table.rows]
        encoding = "utf-16" if self.table.encoding.startswith("utf-16") else "utf-8-sig"
        return excel_csv.text_of(rows, self.table.separator).encode(encoding, "replace")


def unread_workbook(path: Path) -> str:
    """The problem, if the marks at `path` have also been saved as a workbook."""
    if not (workbook := path.with_suffix(".xlsx")).exists():
        return ""
    problem = _(
        'Marks in {workbook} are not read. Save it as {name}, of the type "CSV UTF-8", and '
        "move the workbook to another folder."
    )
    return problem.format(workbook=workbook, name=NAME)


def _caught_up(row: Row, heading: str, missed: list[dict[str, Any]]) -> str:
    """What the page typed, unless something new was typed in Excel as well: then both."""
    changes = [change for change in missed if heading in change["typed"]]
    in_excel, on_page = row[heading], changes[-1]["typed"][heading]
    if not in_excel or value(in_excel) in {value(on_page), *_replaced_by(changes, heading)}:
        return on_page
    return both(heading, in_excel, on_page)


def value(text: str) -> object:
    """A cell in a form that can be compared: 1.5 is 1,50."""
    return text if excel_csv.number(text) is None else excel_csv.number(text)


def _replaced_by(changes: list[dict[str, Any]], heading: str) -> set[object]:
    """The values that the page showed, and that these changes typed over."""
    texts = [change["row"][heading] for change in changes if heading in change["typed"]]
    return {value(part) for text in texts for part in [text, *text.split(OR)]}


def both(heading: str, one: str, other: str) -> str:
    return (OR if heading == "mark" else " ").join(text for text in (one, other) if text)
