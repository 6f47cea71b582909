"""Read a table with a row for each date: find its names, its rows and its columns of numbers."""

from itertools import compress

import numpy as np
import pandas as pd

from casefiles.cells.tidy_cells import EMPTY, NUMBER, TEXT, TIME, Grid
from casefiles.dates.time_column_names import unit_of
from casefiles.layout.headers_and_titles import blocks, check_widths, column_names, sections
from casefiles.layout.second_tables import refuse_other_tables
from casefiles.layout.table import NO_SERIES, SECTION
from sirlib.language import _


def down(grid: Grid) -> tuple[list[pd.DataFrame], list[str]]:
    """Read rows under their names, and list the columns that hold numbers."""
    kinds, cells = grid.kinds, grid.cells
    anchor, data = anchor_and_data(grid)
    start, numeric = first_data_row(grid, anchor, data), grid.numeric(data)
    first = header_row(grid, anchor, start, numeric)
    dated = grid.valued[:, anchor]
    lone = (grid.filled == 1) & (kinds == TEXT).any(axis=1)
    if first < 0:
        parts = [(first, np.flatnonzero(~lone))]
    else:
        lone[first] = False
        headers = sorted({first, *further_headers(grid, anchor, first, start, numeric)})
        refuse_other_tables(grid, headers, np.setdiff1d(range(first, len(cells)), headers), anchor)
        parts = blocks(grid, headers, ~lone & (dated | (kinds == NUMBER).any(axis=1)))
    titles = sections(grid, lone)
    frames = []
    counted: list[str] = []
    for header, rows in parts:
        if header >= 0:
            check_widths(grid, rows[dated[rows]], header, even=grid.separator == ",")
        names = column_names(grid, header, start if header == first else 0, numeric)
        frame = pd.DataFrame(np.c_[cells[rows], titles[rows]], rows, [*names, SECTION], object)
        frames.append(frame)
        counted += compress(names, numeric & (kinds[rows] != EMPTY).any(axis=0))
    return frames, list(dict.fromkeys(counted))


def anchor_and_data(grid: Grid) -> tuple[int, np.ndarray]:
    """Find the anchor, the column that tells data from titles and notes, and mark the rows of data.

    It is the first column that looks like time, or else the one with most numbers.
    """
    numbers, times, texts = ((grid.kinds == kind) for kind in (NUMBER, TIME, TEXT))
    strength = grid.valued.sum(axis=0)
    tops = zip(grid.cells[:60].T, texts[:60].T, strict=True)
    named = np.array([any(map(unit_of, cells[worded])) for cells, worded in tops])
    likely = (named | (2 * times.sum(axis=0) > strength)) & (4 * strength > strength.max())
    anchor = int(likely.argmax() if likely.any() else strength.argmax())
    counted = np.delete(numbers, anchor, axis=1).any(axis=1)
    data = grid.valued[:, anchor] & (counted | (not likely.any()))
    if not data.any():
        raise ValueError(_(NO_SERIES))
    return anchor, data


def names_time(grid: Grid, row: int, anchor: int) -> bool:
    """Say whether a row has several cells, with a word such as "date" in the anchor."""
    worded = grid.filled[row] > 1 and grid.kinds[row, anchor] == TEXT
    return bool(worded and unit_of(grid.cells[row, anchor]))


def first_data_row(grid: Grid, anchor: int, data: np.ndarray) -> int:
    """Find where the data start. A date and a number above the names belong to the title."""
    start, second = map(int, np.resize(np.flatnonzero(data), 2))
    names = next((row for row in range(second) if names_time(grid, row, anchor)), 0)
    return second if names > start else start


def header_row(grid: Grid, anchor: int, start: int, numeric: np.ndarray) -> int:
    """Find the names above the data, or give -1.

    Prefer a row that names the time, then one that names most columns of numbers, then the lowest.
    """
    ranks = [
        (names_time(grid, row, anchor), (grid.kinds[row, numeric] != EMPTY).sum(), row)
        for row in range(start)
        if not grid.valued[row, anchor]
        if names_time(grid, row, anchor) or TEXT in grid.kinds[row, numeric]
    ]
    return max(ranks)[-1] if ranks else -1


def further_headers(
    grid: Grid, anchor: int, first: int, start: int, numeric: np.ndarray
) -> list[int]:
    """A further header repeats the first one's name for time. Any other row of words is a note."""
    kinds, counts = grid.kinds, numeric & (np.arange(len(numeric)) != anchor)
    later = np.flatnonzero((kinds[:, counts] == TEXT).any(axis=1) & (kinds != NUMBER).all(axis=1))
    same = grid.cells[later, anchor] == grid.cells[first, anchor]
    return [
        row
        for row in later[same & (later > start)]
        if names_time(grid, row, anchor) or (kinds[row, numeric] != EMPTY).sum() == counts.sum()
    ]
