"""Find a second table, or notes, below the table that is being read."""

import numpy as np

from casefiles.cells.tidy_cells import GAP, NUMBER, TEXT, TIME, Grid
from casefiles.column_meanings import is_attribute
from casefiles.dates.time_column_names import unit_of
from casefiles.name_matching import key


class OtherTable(Exception):
    """Its argument marks the rows of the grid that belong to another table, or to the notes."""


def set_apart(grid: Grid) -> np.ndarray:
    """Mark the rows that follow a blank line or a title."""
    steps = np.diff(grid.lines, prepend=0)
    return (steps > np.median(steps)) | np.roll(grid.filled == 1, 1)


def refuse_other_tables(
    grid: Grid, headers: list[int], rows: np.ndarray, anchor: int, listed: bool = False
) -> None:
    """Find where, among `rows`, new names or a gap lead to rows unlike those of the table.

    The `anchor` is a column that holds a time or a number in the table's own rows.
    """
    kinds, valued = grid.kinds, grid.valued
    if not len(own := rows[valued[rows, anchor]]):
        return
    kind = kinds[own[0], anchor]
    apart, names = set_apart(grid), ((kinds == TEXT).sum(axis=1) > 1) & ~valued.any(axis=1)
    # A patient whose date is unknown looks like a row of names.
    opens = apart & (kinds[:, 0] != NUMBER) if listed else apart | names
    starts = rows[(rows > own[0]) & (opens & (grid.filled > 1) & ~valued[:, anchor])[rows]]
    ends = np.array(sorted({*starts, *headers, len(kinds)}))
    other = np.zeros(len(kinds), dtype=bool)
    for start, end in zip(starts, ends[np.searchsorted(ends, starts, "right")], strict=True):
        below = slice(start + 1, end)
        unlike = kind not in kinds[below, anchor]
        if not unlike and names[start] and is_new_header(grid, start, anchor, apart[start]):
            unlike = not table_goes_on(grid, headers[0], start, anchor, kind)
        # A table's own rows may leave the anchor empty, as under a year that is written once.
        written = (kinds[start:end, anchor] > GAP).any() or (listed and names[start])
        other[start:end] = unlike and written and valued[below].any()
    if other.any():
        raise OtherTable(other)


def is_new_header(grid: Grid, row: int, anchor: int, apart: bool) -> bool:
    """Words head a table if they name every value below, and stand apart or say "age" or so."""
    names_all = (grid.kinds[row, grid.valued[row + 1]] == TEXT).all()
    return bool(names_all and (apart or is_attribute(grid.cells[row, anchor])))


def table_goes_on(grid: Grid, header: int, row: int, anchor: int, kind: int) -> bool:
    """A table goes on, with new times, under its own names or a note that shares none of them."""
    cells = grid.cells
    ours, these = ({*map(key, cells[names])} - {""} for names in (header, row))
    is_note = kind == TIME and not unit_of(cells[row, anchor]) and not ours & these
    starts_again = cells[row + 1, anchor] in cells[:row, anchor]
    return (ours <= these or these <= ours or is_note) and not starts_again
