"""Find the names and the rows of a list that has a row for each patient."""

from itertools import compress

import numpy as np
import pandas as pd

from casefiles.cells.tidy_cells import NUMBER, TEXT, TIME, Grid
from casefiles.dates.time_column_names import unit_of
from casefiles.layout.headers_and_titles import column_names
from casefiles.layout.second_tables import OtherTable, refuse_other_tables, set_apart


def patients(grid: Grid) -> tuple[list[pd.DataFrame], list[str]]:
    """Read every row under the names, even one without a number or a date."""
    cells, filled, valued = grid.cells, grid.filled, grid.valued.sum(axis=1) > 0
    texts, numbers, times = ((grid.kinds == kind) for kind in (TEXT, NUMBER, TIME))
    # A title may hold a date, but it is narrower than the rows of the list.
    start = int((valued & (filled >= np.median(filled[valued]))).argmax())
    above = np.flatnonzero(~valued[:start])[::-1]
    header = int(max(above, key=lambda r: (filled[r], any(map(unit_of, cells[r]))), default=-1))
    rows = np.arange(header + 1, len(cells))
    numeric = grid.numeric(rows)
    names = column_names(grid, header, start, numeric)
    if header >= 0:
        copies = (cells == cells[header]).all(axis=1)
        rows = rows[~copies[rows] & ((rows >= start) | ~texts[rows][:, numeric].any(axis=1))]
        anchor = int((times if times[rows].any() else numbers)[rows].sum(axis=0).argmax())
        refuse_other_tables(grid, list(np.flatnonzero(copies)), rows, anchor, listed=True)
    # A note at the foot starts with a word, and is shorter than a patient's row.
    short = texts[:, 0] & (filled <= 2) & (filled < np.median(filled[rows]))
    foot = np.logical_and.accumulate(short[::-1])[::-1]
    foot &= np.logical_or.accumulate(foot & (set_apart(grid) | ~texts[start, 0]))
    if (foot & valued).any():
        raise OtherTable(foot)
    rows = rows[~foot[rows]]
    return [pd.DataFrame(cells[rows], rows, names, object)], list(compress(names, numeric))
