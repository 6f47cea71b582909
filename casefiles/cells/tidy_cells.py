"""Tidy each cell, sort it into a kind (number, time, text, ...), and keep them all in a `Grid`."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np

from casefiles.cells.number_spellings import MISSING, is_number
from casefiles.dates.date_spellings import stamp
from sirlib.language import _

EMPTY, GAP, NUMBER, TIME, TEXT = range(5)
INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u202a-\u202e\u2060\x00\x1a]")
FOOTNOTE = re.compile("(?<=[0-9０-９]) ?[⁰¹²³⁴-⁹①-⑳]+")


@dataclass
class Grid:
    """The rows that are not blank."""

    cells: np.ndarray  # text, rows by columns
    kinds: np.ndarray  # EMPTY, GAP, NUMBER, TIME or TEXT for each cell
    lines: np.ndarray  # each row's line in the file
    widths: np.ndarray  # how many cells each row had there, empty ones included
    separator: str
    encoding: str = ""

    @cached_property
    def filled(self) -> np.ndarray:
        """How many cells of each row are not empty."""
        return (self.kinds != EMPTY).sum(axis=1)

    @cached_property
    def valued(self) -> np.ndarray:
        return (self.kinds == NUMBER) | (self.kinds == TIME)

    def numeric(self, rows: np.ndarray) -> np.ndarray:
        """Mark the columns that hold numbers in these rows, and at most twice as many words."""
        numbers, texts = ((self.kinds[rows] == kind).sum(axis=0) for kind in (NUMBER, TEXT))
        return (numbers > 0) & (2 * numbers >= texts)

    def without(self, rows: np.ndarray) -> "Grid":
        parts = (self.cells, self.kinds, self.lines, self.widths)
        cells, kinds, lines, widths = (part[~rows] for part in parts)
        return replace(self, cells=cells, kinds=kinds, lines=lines, widths=widths)


def tidy(value: Any) -> str:
    """Write a cell as text, without full-width forms and stray spaces.

    >>> tidy(" １２３ "), tidy(7.0)
    ('123', '7')
    """
    if isinstance(value, date):
        return value.isoformat()[:10]
    if isinstance(value, float):
        # A fourth decimal keeps a spreadsheet's 1.234 from looking like a thousand.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(float(value)).removesuffix(".0"))
    text = "" if value is None else str(value)
    if not text.isascii() or not text.isprintable():
        text = FOOTNOTE.sub("*", INVISIBLE.sub("", text))
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    return " ".join(text.split())


def kind_of(text: str) -> int:
    """Sort a tidy cell into one of the five kinds."""
    if not text:
        return EMPTY
    if text.isdecimal() or is_number(text):
        return NUMBER
    if MISSING.fullmatch(text):
        return GAP
    return TIME if stamp(text) else TEXT


def make_grid(rows: Iterable[tuple[int, Sequence[Any]]], separator: str) -> Grid:
    """Build a grid from numbered rows, looking at each distinct cell only once."""
    codes: dict[Any, int] = {"": 0, None: 0}
    flat: list[int] = []
    shape: list[int] = []
    for line, row in rows:
        coded = [codes.setdefault(cell, len(codes)) for cell in row]
        while coded and not coded[-1]:
            coded.pop()
        if coded:
            flat += coded
            shape += line, len(row) if separator else 0, len(coded)
    lines, widths, used = np.array(shape, dtype=int).reshape(-1, 3).T
    if len(used) * used.max(initial=0) > 20 * len(flat) + 1_000_000:
        message = _(
            "Line {line} has {n} cells, far more than the other lines. Delete what does not belong "
            "to the table and save the file again."
        )
        raise ValueError(message.format(line=lines[used.argmax()], n=used.max()))
    grid = np.zeros((len(used), used.max(initial=1)), dtype=np.int32)
    grid[np.arange(grid.shape[1]) < used[:, None]] = flat
    del flat, shape
    texts = np.array([tidy(cell) for cell in codes], dtype=object)
    kinds = np.array([kind_of(text) for text in texts], dtype=np.int8)[grid]
    keep = kinds.any(axis=1)
    return Grid(texts[grid[keep]], kinds[keep], lines[keep], widths[keep], separator)
