"""What the layouts share: naming columns, merged cells, and the rows under a header or title."""

import re

import numpy as np

from casefiles.cells.tidy_cells import EMPTY, NUMBER, TEXT, Grid
from casefiles.dates.time_column_names import unit_of
from casefiles.layout.table import SECTION
from sirlib.language import _


def distinct(names: list[str]) -> list[str]:
    """Give every column a name of its own.

    >>> distinct(["cases", "", "cases"])
    ['cases', 'column 2', 'cases (column 3)']
    """
    seen = {SECTION}
    result = []
    for place, name in enumerate(names, 1):
        name = name or f"column {place}"
        while name in seen:
            name += f" (column {place})"
        seen.add(name)
        result.append(name)
    return result


def column_names(grid: Grid, header: int, start: int, numeric: np.ndarray) -> list[str]:
    """Name the columns, with the help of a second row of names where one is not enough."""
    if header < 0:
        return distinct([""] * len(numeric))
    names = grid.cells[header]
    own = names[numeric]
    if "" in own or len(set(own)) < len(own):
        for other in (header + 1, header - 1):
            if 0 <= other < start and (grid.kinds[other, numeric] == TEXT).any():
                upper, lower = grid.cells[sorted([header, other])]
                lower = ["" if a == b and unit_of(a) else b for a, b in np.c_[upper, lower]]
                joined = np.array([f"{a} {b}".strip() for a, b in np.c_[fill_right(upper), lower]])
                names = np.where(numeric | (names == ""), joined, names)
                break
    return distinct([str(name) for name in names])


def fill_right(row: np.ndarray) -> np.ndarray:
    """Spread each name over the empty cells to its right, as a merged cell does."""
    return row[np.maximum.accumulate(np.where(row != "", np.arange(len(row)), 0))]


def sections(grid: Grid, titles: np.ndarray) -> np.ndarray:
    """Give each row the text of the nearest title above it."""
    first = grid.cells[np.arange(len(titles)), (grid.kinds != EMPTY).argmax(axis=1)]
    return fill_right(np.where(titles, first, ""))


def blocks(grid: Grid, headers: list[int], body: np.ndarray) -> list[tuple[int, np.ndarray]]:
    """Pair each different header with the rows of `body` that stand under it or a copy of it."""
    firsts: dict[tuple, int] = {}
    owners = np.array([firsts.setdefault(tuple(grid.cells[h]), h) for h in headers])
    if len(firsts) > 50:
        raise ValueError(_("The file holds over 50 different tables. Copy one into a new file."))
    rows = np.setdiff1d(np.flatnonzero(body), headers)
    rows = rows[rows > headers[0]]
    owner = owners[np.searchsorted(headers, rows) - 1]
    return [(header, rows[owner == header]) for header in firsts.values()]


def check_widths(grid: Grid, rows: np.ndarray, header: int, even: bool = False) -> None:
    """Refuse rows that spill past the names, or past `even` rows, as 1,234 does between commas."""
    spilt = (grid.kinds[rows, grid.widths[header] :] == NUMBER).any(axis=1)
    wide = grid.widths[rows] > grid.widths[rows].min(initial=grid.widths.max())
    if even and wide.any():
        cut = [bool(re.search(r"(^|,)\d{1,3},\d{3}(,|$)", ",".join(r))) for r in grid.cells[rows]]
        spilt |= wide & (wide == cut).all()
    if grid.separator and spilt.any():
        message = _(
            "Line {line} has more cells than other lines. Write numbers without separators (1234, "
            "not 1,234), and give every line a cell for each name."
        )
        raise ValueError(message.format(line=grid.lines[rows[spilt][0]]))
