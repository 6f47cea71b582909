"""The cells that have been run since the set-up cell, oldest first."""

import re
from typing import NamedTuple


class Cell(NamedTuple):
    """`stopped_at` is the line, from 1, of the statement that failed. 0 means that all ran."""

    source: str
    stopped_at: int = 0

    def last_line_setting(self, name: str) -> int:
        """The last line, from 1, that gives `name` a value, or 0.

        The cell need not be Python, since it may have been refused for a typing mistake.
        """
        word = re.escape(name)
        pattern = rf"\s*(def +{word}\b|([\w, ]+, *)?{word} *(,[\w, ]+)?([-+*/]?=(?!=)|＝))"
        lines = enumerate(self.source.splitlines(), 1)
        return max((number for number, line in lines if re.match(pattern, line)), default=0)


RUN: list[Cell] = []


def last_to_set(name: str) -> Cell | None:
    """The latest cell that gave `name` a value, or was meant to."""
    return next((cell for cell in reversed(RUN) if cell.last_line_setting(name)), None)


def failed_to_set(name: str) -> bool:
    """Whether that cell stopped before it had finished with `name`."""
    cell = last_to_set(name)
    return cell is not None and 0 < cell.stopped_at <= cell.last_line_setting(name)
