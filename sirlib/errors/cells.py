"""The cells that have been run since the set-up cell, oldest first."""

import re
from typing import NamedTuple


class Cell(NamedTuple):
    """`stopped_at` is the line, from 1, where the statement or loop that failed begins.

    0 means that all of it ran.
    """

    source: str
    stopped_at: int = 0

    def lines_setting(self, name: str) -> list[int]:
        """The lines, from 1, that give `name` a value or add to it.

        The cell need not be Python, since it may have been refused for a typing mistake.
        """
        given = rf"([\w, ]+, *)?{name} *(,[\w, ]+|\[.*\] *)?([-+*/]?=(?!=)|＝)"
        pattern = rf"\s*(def +{name}\b|{name}\.append\b|{given})"
        lines = enumerate(self.source.splitlines(), 1)
        return [number for number, line in lines if re.match(pattern, line)]

    def erases(self, name: str) -> bool:
        """Whether a sheet's own `name = ...` was left below an answer."""
        *earlier, last = self.lines_setting(name)
        return bool(earlier and re.match(rf"{name} *= *\.\.\.", self.source.splitlines()[last - 1]))


RUN: list[Cell] = []


def remember(source: str, failed_line: int) -> None:
    source = source.lstrip("\n")  # as IPython does, before it numbers the lines
    lines = enumerate(source.splitlines()[:failed_line], 1)
    start = max((number for number, line in lines if line[:1].strip()), default=failed_line)
    RUN.append(Cell(source, start))


def last_to_set(name: str) -> Cell | None:
    """The latest cell that gave `name` a value, or was meant to."""
    return next((cell for cell in reversed(RUN) if cell.lines_setting(name)), None)


def failed_to_set(name: str) -> bool:
    """Whether that cell stopped before it had finished with `name`."""
    cell = last_to_set(name)
    return cell is not None and 0 < cell.stopped_at <= cell.lines_setting(name)[-1]
