"""Read a table with a column for each date, and unfold it into a row for each value."""

import re
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd

from casefiles.cells.tidy_cells import EMPTY, TEXT, TIME, Grid
from casefiles.dates.date_spellings import stamp
from casefiles.dates.time_column_names import unit_of
from casefiles.layout.headers_and_titles import blocks, check_widths, distinct, fill_right, sections
from casefiles.layout.second_tables import refuse_other_tables
from casefiles.layout.table import MEASURE, SECTION, VALUE
from sirlib.language import _


class TimeHeader(NamedTuple):
    """The row along which time runs."""

    row: int
    timed: np.ndarray  # marks its cells of time
    unit: str


class Block(NamedTuple):
    """The rows under one header, and what stands over each of their columns."""

    header: int
    rows: np.ndarray
    names: np.ndarray
    measures: int | None  # the row that names the columns under each date, if it has several
    levels: dict[str, np.ndarray]  # further rows of names: the measure, or the year


def across(grid: Grid, first: TimeHeader) -> list[pd.DataFrame]:
    """Unfold rows of values into a row for each value, under the labels of its row."""
    is_header = header_rows(grid, first)
    lone = title_rows(grid, is_header)
    titles, headers = sections(grid, lone), np.flatnonzero(is_header).tolist()
    frames = []
    for header, rows in blocks(grid, headers, ~lone):
        block = with_measures_below(grid, header, rows, first.timed)
        block = with_names_above(grid, block, headers, first.timed)
        refuse_other_tables(grid, headers, block.rows, int(first.timed.argmax()))
        check_widths(grid, block.rows, header if block.measures is None else block.measures)
        frames.append(unfold(grid, block, first, titles))
    return frames


def header_rows(grid: Grid, first: TimeHeader) -> np.ndarray:
    """Mark the rows of dates: the first one, its copies, and others that are not far narrower."""
    dated = (grid.kinds[:, first.timed] == TIME).sum(axis=1) >= 2
    copies = (grid.cells == grid.cells[first.row]).all(axis=1)
    return (dated | copies) & (grid.filled > grid.filled[first.row] / 4)


def title_rows(grid: Grid, is_header: np.ndarray) -> np.ndarray:
    """Mark the rows that hold one text, or any one cell, such as a year, just above a header."""
    single = grid.filled == 1
    # A merged title may have been copied into all its cells.
    copied = ((grid.cells == grid.cells[:, :1]) | (grid.kinds == EMPTY)).all(axis=1)
    worded = (single | copied) & (grid.kinds == TEXT).any(axis=1)
    return worded | (single & np.append(is_header[1:], False))


def has_repeats(names: np.ndarray) -> bool:
    return len(set(names)) < len(names)


def with_measures_below(grid: Grid, header: int, rows: np.ndarray, timed: np.ndarray) -> Block:
    """Make a block, in which each date may stand over several columns that a lower row names."""
    names = grid.cells[header]
    # A row that gives each week's dates may come before the names of the measures.
    wordy = (grid.kinds[header + 1 : header + 3, timed] == TEXT).all(axis=1).cumprod().sum()
    below = min(header + max(wordy, 1), len(grid.cells) - 1)
    spread = has_repeats(names[timed]) or "" in names[timed.argmax() :]
    if not spread or (grid.kinds[below, timed] != TEXT).any():
        return Block(header, rows, names, None, {})
    names = np.where(grid.cells[below] != "", fill_right(names), names)
    rows = rows[(grid.kinds[rows][:, timed] != TEXT).any(axis=1)]
    return Block(header, rows, names, below, {MEASURE: grid.cells[below]})


def with_names_above(grid: Grid, block: Block, headers: list[int], timed: np.ndarray) -> Block:
    """Add the row above the dates, if it has years or measures that each stand over several."""
    if block.header == 0:
        return block
    above = grid.cells[block.header - 1]
    tops = {*above[timed]} - {""}
    if not above[timed][0] or len(tops) < 2:
        return block
    if all((found := stamp(top, "date")) and found.form == "year" for top in tops):
        level = "year"
    elif block.measures is None and has_repeats(block.names[timed]):
        level = MEASURE
    else:
        return block
    rows = np.setdiff1d(block.rows, np.array(headers) - 1)
    return block._replace(rows=rows, levels=block.levels | {level: fill_right(above)})


def dated_columns(grid: Grid, block: Block, first: TimeHeader) -> np.ndarray:
    """Mark the columns of values. A mistyped date stays among them, where it will be reported."""
    names, start = block.names, int(first.timed.argmax())
    dated = np.array([bool(re.match(r"\d[\d\W]*$", name)) for name in names])
    dated[start:] |= np.array([bool(re.search(r"\d", name)) for name in names[start:]])
    dated |= np.isin(names, names[grid.kinds[block.header] == TIME])
    if block.header == first.row:
        dated[start : np.flatnonzero(first.timed)[-1]] = True
    return dated


def unfold(grid: Grid, block: Block, first: TimeHeader, titles: np.ndarray) -> pd.DataFrame:
    """Give each value of a block a row, with its labels, its title and its time."""
    rows, names, dated = block.rows, block.names, dated_columns(grid, block, first)
    labelled = ~dated & (grid.kinds[rows] != EMPTY).any(axis=0)
    labels = list(compress(distinct([*names]), labelled))
    if len(labels) > 50:
        message = _("Too many columns have no date above them. Delete them and try again.")
        raise ValueError(message)
    each = np.repeat(rows, dated.sum())
    frame = pd.DataFrame(grid.cells[:, labelled][each], each, labels, dtype=object)
    for place in np.flatnonzero(labelled[: first.timed.argmax()]).tolist():
        if (name := lower_label_name(grid, block, place)) and name not in frame:
            frame.insert(0, name, pd.Series(grid.cells[each, place], each, dtype=object))
    time = first.unit if first.unit not in labels else f"{first.unit} (across)"
    for name, values in [
        (SECTION, titles[each]),
        *((name, np.tile(level[dated], len(rows))) for name, level in block.levels.items()),
        (time, np.tile(names[dated], len(rows))),
        (VALUE, grid.cells[np.ix_(rows, dated)].ravel()),
    ]:
        frame[name] = pd.Series(values, each, dtype=object)
    return frame


def lower_label_name(grid: Grid, block: Block, place: int) -> str:
    """A label's name may stand among the measures, under an empty cell or a word like "Week"."""
    upper = block.names[place]
    if block.measures is None or (upper and not unit_of(upper)):
        return ""
    return grid.cells[block.measures, place]
