"""Whether time runs down a column or across a row, and the table that follows from that."""

import numpy as np
import pandas as pd

from casefiles.cells.tidy_cells import NUMBER, TEXT, TIME, Grid
from casefiles.dates.date_spellings import bare_stamp, stamp
from casefiles.dates.time_column_names import unit_of
from casefiles.layout.dates_across import TimeHeader, across
from casefiles.layout.dates_down import down
from casefiles.layout.patient_rows import patients
from casefiles.layout.second_tables import OtherTable
from casefiles.layout.table import ABSENT, NO_TABLE, VALUE, Table
from sirlib.language import _


def make_table(grid: Grid, listed: bool = False) -> Table:
    """Find the table in a grid, or the list of patients."""
    if not (grid.valued if listed else grid.kinds == NUMBER).any():
        raise ValueError(_(NO_TABLE))
    grid = grid if listed else turned(grid)
    header = None if listed else time_header(grid)
    try:
        if header:
            frames, numeric = across(grid, header), [VALUE]
        else:
            frames, numeric = patients(grid) if listed else down(grid)
    except OtherTable as other:
        table = make_table(grid.without(other.args[0]), listed)
        text = _("Left out another table or a note, which starts at line {line}.")
        table.remarks.append(text.format(line=grid.lines[other.args[0]][0]))
        return table
    cells = frames[0]
    if len(frames) > 1:
        cells = pd.concat(frames).sort_index(kind="stable")
        cells = cells.where(cells.notna(), ABSENT)
    lines = grid.lines[cells.index]
    return Table(cells.reset_index(drop=True), lines, numeric, grid.separator, bool(header), listed)


def turned(grid: Grid) -> Grid:
    """Turn a table on its side if its time takes two rows, such as Year above Week."""
    numbers = (grid.kinds[:20] == NUMBER).sum(axis=1)
    rows = [r for r in np.flatnonzero(numbers) if unit_of(grid.cells[r, 0]) in ("year", "week")]
    if len({unit_of(grid.cells[r, 0]) for r in rows}) < 2 or numbers[rows].max() < 2:
        return grid
    cells, kinds = grid.cells[rows[0] :].T, grid.kinds[rows[0] :].T
    lines = np.full(len(cells), grid.lines[rows[0]])
    return Grid(cells, kinds, lines, np.full(len(cells), cells.shape[1]), grid.separator)


def time_header(grid: Grid) -> TimeHeader | None:
    """Find the row along which time runs, if it runs across."""
    header = header_of_dates(grid) or header_of_numbers(grid)
    return None if header and dates_run_down_above(grid, header.row) else header


def dates_run_down_above(grid: Grid, row: int) -> bool:
    """Dates that run down above a row, and not across, belong to an earlier table."""
    times, counted = grid.kinds[:row] == TIME, (grid.kinds[:row] == NUMBER).any(axis=1)
    return bool(times[counted].sum(axis=0).max() > 1 and times.sum(axis=1).max() < 2)


def header_of_dates(grid: Grid) -> TimeHeader | None:
    """Find a row of written dates, weeks or months with numbers below them."""
    times, numbers = grid.kinds == TIME, grid.kinds == NUMBER
    # A title may hold as many times as the header does, but of several forms.
    most = np.flatnonzero(times.sum(axis=1) == times.sum(axis=1).max())[:5]
    row = int(min(most, key=lambda r: len({s.form for s in map(stamp, grid.cells[r]) if s})))
    timed = times[row]
    if timed.sum() < 2 or is_dated_title(grid, row, timed):
        return None
    below = numbers[row + 1 :, timed].sum()
    counted = below >= 2 and 2 * below > times[row + 1 :, timed].sum()
    return TimeHeader(row, timed, "date") if counted else None


def is_dated_title(grid: Grid, row: int, timed: np.ndarray) -> bool:
    """The two or three dates of a title have the names of a table under them, which all differ."""
    names_below = (grid.kinds[row + 1 : row + 11, timed] == TEXT).any()
    next_row = grid.cells[row + 1 : row + 2, timed].ravel()
    repeating = all(next_row) and len(set(next_row)) < len(next_row)
    return bool(timed.sum() < 4 and names_below and not repeating)


def header_of_numbers(grid: Grid) -> TimeHeader | None:
    """Find a row of bare numbers that are times by their label (Day,1,2,3) or their shape."""
    numbers = grid.kinds == NUMBER
    row = int((numbers.sum(axis=1) >= 2).argmax())
    timed = numbers[row]
    texts = grid.cells[row, timed]
    whole = all(text.isdecimal() and len(text) < 9 for text in texts)
    if len(texts) < 2 or TIME in grid.kinds[row] or not whole:
        return None
    values = [int(text) for text in texts]
    label = unit_of(grid.cells[row, max(timed.argmax() - 1, 0)])
    if not label and not runs_one_way(values):
        return None
    if are_years(values, label):
        # Under names of their own, they are a first row of counts.
        named_above = row > 0 and (grid.kinds[row - 1, timed] == TEXT).all()
        return None if named_above else TimeHeader(row, timed, "year")
    unit = unit_of_numbers(grid, values, label)
    return TimeHeader(row, timed, unit) if unit else None


def runs_one_way(values: list[int]) -> bool:
    """Say whether the values only rise or only fall, as times do."""
    return values in (sorted(set(values)), sorted(set(values), reverse=True))


def are_years(values: list[int], label: str) -> bool:
    """Numbers from 1900 to 2100 are years, unless their label says that they are days."""
    return all(1900 <= value <= 2100 for value in values) and label != "day"


def unit_of_numbers(grid: Grid, values: list[int], label: str) -> str:
    """Give the unit of time of a row of numbers that are no years, or "" if they are no times."""
    if label == "year":  # the label belongs to the years that run down below it
        return "week" if max(values) > 12 else "month"
    if (grid.kinds == TIME).sum(axis=0).max() > len(grid.kinds) / 2:  # dates run down already
        return ""
    shaped = are_excel_dates(values) or all(bare_stamp(value, "unnamed") for value in values)
    return label or ("date" if shaped else "")


def are_excel_dates(values: list[int]) -> bool:
    """Four or more numbers such as 43846, a day or a week apart, are Excel's dates."""
    return len(values) > 3 and min(values) > 20000 and set(abs(np.diff(values))) in ({1}, {7})
