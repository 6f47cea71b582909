"""The cells that have been run since the set-up cell, oldest first. The last may be running."""

import re
import unicodedata
from dataclasses import dataclass


@dataclass(eq=False)
class Cell:
    """`failed_line` is the line, from 1, at which it stopped with an error, or else 0."""

    source: str
    failed_line: int = 0

    def lines_setting(self, name: str) -> dict[int, str]:
        """The lines that give `name` a value or add to it, outside any function, by their numbers.

        The cell need not be Python, since it may have been refused for a typing mistake.
        """
        given = rf"([\w, ]+, *)?{name} *(,[\w, ]+|\[.*\] *)?[-+*/]?=(?!=)"
        pattern = rf"(.*[;:])?\s*(def +{name}\b|{name}\.append\b|{given})"
        found, inside_def = {}, False
        for number, line in enumerate(unicodedata.normalize("NFKC", self.source).splitlines(), 1):
            local = inside_def and not line[:1].strip()
            inside_def = line.startswith("def ") if line[:1].strip("# ") else inside_def
            if not local and re.match(pattern, line.partition("#")[0]):
                found[number] = line
        return found

    def erases(self, name: str) -> bool:
        """Whether a sheet's own `name = ...` was left below an answer."""
        *earlier, last = self.lines_setting(name).values()
        return bool(earlier and re.match(rf"{name} *= *\.\.\.", last))


RUN: list[Cell] = []


def last_to_set(name: str) -> Cell | None:
    """The latest cell that gave `name` a value, or was meant to."""
    return next((cell for cell in reversed(RUN) if cell.lines_setting(name)), None)


def failed_to_set(name: str) -> bool:
    """Whether that cell stopped before it had finished with `name`."""
    if not (cell := last_to_set(name)) or not cell.failed_line:
        return False
    lines = enumerate(cell.source.splitlines()[: cell.failed_line], 1)
    start_of_its_loop = max((number for number, line in lines if line[:1].strip()), default=1)
    return start_of_its_loop <= max(cell.lines_setting(name))
