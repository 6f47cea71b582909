"""From a grid to one long table with named columns, whichever way time runs."""

import re
from dataclasses import dataclass, field
from itertools import compress

import numpy as np
import pandas as pd

from casefiles.column_names import is_attribute, key
from casefiles.dates import stamp, unit_of
from casefiles.grid import EMPTY, GAP, NUMBER, TEXT, TIME, Grid
from sirlib.language import N_, _

SECTION = "section"  # the column that holds the title above each block of rows
VALUE = "value"  # the column of numbers, where time runs across
MEASURE = "measure"  # the names under each date, where a date has several columns
ABSENT = " "  # fills a column in the rows of a block that lacks it
NO_TABLE = N_(
    "The file holds no table of numbers. It needs a line of names, such as date,cases, "
    "and below that a line for each date, such as 2020-01-16,5."
)
NO_SERIES = N_(
    "The file is not a time series: no column or row holds more than one date, week or day "
    "number. It may cover one day or one week only; if so, look for a file that covers many. "
    "If you typed it, write dates as 2020-01-16, or day numbers in a column named day."
)


@dataclass
class Table:
    """Text cells under their names. `lines[i]` is the line of the file that row `i` came from."""

    cells: pd.DataFrame
    lines: np.ndarray
    numeric: list[str]
    separator: str
    across: bool = False
    listed: bool = False  # read as a list, in which every row is a patient
    remarks: list[str] = field(default_factory=list)
    timed: list[str] = field(default_factory=list)  # the columns that hold times, once known

    @property
    def labels(self) -> list[str]:
        """The columns of words, which may tell one series from another."""
        skip = {*self.numeric, *self.timed}
        return [name for name in self.cells if name not in skip]


class OtherTable(Exception):
    """Its argument marks the rows of the grid that belong to another table, or to the notes."""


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


def fill_right(row: np.ndarray) -> np.ndarray:
    """Spread each name over the empty cells to its right, as a merged cell does."""
    return row[np.maximum.accumulate(np.where(row != "", np.arange(len(row)), 0))]


def sections(grid: Grid, titles: np.ndarray) -> np.ndarray:
    """Give each row the text of the nearest title above it."""
    first = grid.cells[np.arange(len(titles)), (grid.kinds != EMPTY).argmax(axis=1)]
    return fill_right(np.where(titles, first, ""))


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
    kinds, cells, valued = grid.kinds, grid.cells, grid.valued
    if not len(own := rows[valued[rows, anchor]]):
        return
    apart, names = set_apart(grid), ((kinds == TEXT).sum(axis=1) > 1) & ~valued.any(axis=1)
    # A patient whose date is unknown looks like a row of names.
    opens = apart & (kinds[:, 0] != NUMBER) if listed else apart | names
    starts = rows[(rows > own[0]) & (opens & (grid.filled > 1) & ~valued[:, anchor])[rows]]
    ends = np.array(sorted({*starts, *headers, len(cells)}))
    other = np.zeros(len(cells), dtype=bool)
    for start, end in zip(starts, ends[np.searchsorted(ends, starts, "right")], strict=True):
        below, name, kind = slice(start + 1, end), cells[start, anchor], kinds[own[0], anchor]
        unlike = kind not in kinds[below, anchor]
        heads = not unlike and names[start] and (kinds[start, valued[start + 1]] == TEXT).all()
        if heads and (apart[start] or is_attribute(name)):
            # The table may go on under its own names, or below a note, which shares none of them.
            ours, these = ({*map(key, cells[row])} - {""} for row in (headers[0], start))
            is_note = kind == TIME and not unit_of(name) and not ours & these
            goes_on = ours <= these or these <= ours or is_note
            unlike = not goes_on or cells[start + 1, anchor] in cells[:start, anchor]
        # A table's own rows may leave the anchor empty, as under a year that is written once.
        written = (kinds[start:end, anchor] > GAP).any() or (listed and names[start])
        other[start:end] = unlike and written and valued[below].any()
    if other.any():
        raise OtherTable(other)


def time_header(grid: Grid) -> tuple[int, np.ndarray, str] | None:
    """Find a row along which time runs: its place, its cells of time, and their unit."""
    times, numbers = grid.kinds == TIME, grid.kinds == NUMBER
    # A title may hold as many times as the header does, but of several forms.
    most = np.flatnonzero(times.sum(axis=1) == times.sum(axis=1).max())[:5]
    row = int(min(most, key=lambda r: len({s.form for s in map(stamp, grid.cells[r]) if s})))
    below = numbers[row + 1 :, times[row]].sum()
    # The two or three dates of a title have the names of a table under them, which all differ.
    names_below = (grid.kinds[row + 1 : row + 11, times[row]] == TEXT).any()
    next_row = grid.cells[row + 1 : row + 2, times[row]].ravel()
    repeating = all(next_row) and len(set(next_row)) < len(next_row)
    enough = times[row].sum() >= (4 if names_below and not repeating else 2)
    if enough and below >= 2 and 2 * below > times[row + 1 :, times[row]].sum():
        return row, times[row], "date"
    # Bare numbers are times only by their label (Day,1,2,3) or their shape (201901,201902).
    row = int((numbers.sum(axis=1) >= 2).argmax())
    texts = grid.cells[row, numbers[row]]
    if len(texts) < 2 or times[row].any() or not all(t.isdecimal() and len(t) < 9 for t in texts):
        return None
    values = [int(text) for text in texts]
    label = unit_of(grid.cells[row, max(numbers[row].argmax() - 1, 0)])
    if values not in (sorted(set(values)), sorted(set(values), reverse=True)) and not label:
        return None
    if all(1900 <= value <= 2100 for value in values) and label != "day":
        named_above = row > 0 and (grid.kinds[row - 1, numbers[row]] == TEXT).all()
        return None if named_above else (row, numbers[row], "year")
    if times.sum(axis=0).max() > len(times) / 2 and label != "year":
        return None
    if label == "year":
        return row, numbers[row], "week" if max(values) > 12 else "month"
    serials = len(values) > 3 and min(values) > 20000 and set(abs(np.diff(values))) in ({1}, {7})
    if label or serials or all(stamp(text, "unnamed") for text in texts):
        return row, numbers[row], label or "date"
    return None


def across(grid: Grid, first: int, timed: np.ndarray, unit: str) -> list[pd.DataFrame]:
    """Unfold rows of values into a row for each value, under the labels of its row."""
    filled = grid.filled
    is_header = (grid.kinds[:, timed] == TIME).sum(axis=1) >= 2
    is_header |= (grid.cells == grid.cells[first]).all(axis=1)
    # A merged title may have been copied into all its cells.
    copied = ((grid.cells == grid.cells[:, :1]) | (grid.kinds == EMPTY)).all(axis=1)
    lone = ((filled == 1) | copied) & (grid.kinds == TEXT).any(axis=1)
    is_header &= filled > filled[first] / 4
    lone |= (filled == 1) & np.append(is_header[1:], False)  # a title may be a year
    titles, start = sections(grid, lone), int(timed.argmax())
    frames, headers = [], np.flatnonzero(is_header).tolist()
    for header, rows in blocks(grid, headers, ~lone):
        names = grid.cells[header]
        # A row that gives each week's dates may come before the names of the measures.
        wordy = (grid.kinds[header + 1 : header + 3, timed] == TEXT).all(axis=1).cumprod().sum()
        below, above = min(header + max(wordy, 1), len(filled) - 1), max(header - 1, 0)
        again = len(set(names[timed])) < timed.sum()
        split = (again or "" in names[start:]) and (grid.kinds[below, timed] == TEXT).all()
        levels = {}
        if split:  # each date stands over several columns, which the next row names
            levels[MEASURE] = grid.cells[below]
            names = np.where(grid.cells[below] != "", fill_right(names), names)
            rows = rows[(grid.kinds[rows][:, timed] != TEXT).any(axis=1)]
        tops = grid.cells[above, timed]
        years = all((s := stamp(top, "date")) and s.form == "year" for top in tops if top)
        if header and tops[0] and len({*tops} - {""}) > 1 and (years or again and not split):
            # Each year or measure stands over several dates.
            levels["year" if years else MEASURE] = fill_right(grid.cells[above])
            rows = np.setdiff1d(rows, np.array(headers) - 1)
        refuse_other_tables(grid, headers, rows, start)
        check_widths(grid, rows, below if split else header)
        # A mistyped date must stay among the dates, where it will be reported.
        dated = np.array([bool(re.match(r"\d[\d\W]*$", name)) for name in names])
        dated[start:] |= np.array([bool(re.search(r"\d", name)) for name in names[start:]])
        dated |= np.isin(names, names[grid.kinds[header] == TIME])
        if header == first:
            dated[start : np.flatnonzero(timed)[-1]] = True
        labelled = ~dated & (grid.kinds[rows] != EMPTY).any(axis=0)
        labels = list(compress(distinct([*names]), labelled))
        if len(labels) > 50:
            message = _("Too many columns have no date above them. Delete them and try again.")
            raise ValueError(message)
        each = np.repeat(rows, dated.sum())
        frame = pd.DataFrame(grid.cells[:, labelled][each], each, labels, dtype=object)
        for place in np.flatnonzero(labelled[:start]) if split else []:
            own = grid.cells[below, place]  # a label's name may stand in the second row
            if own and own not in frame and (not names[place] or unit_of(names[place])):
                frame.insert(0, own, pd.Series(grid.cells[each, place], each, dtype=object))
        for name, values in [
            (SECTION, titles[each]),
            *((name, np.tile(level[dated], len(rows))) for name, level in levels.items()),
            (unit if unit not in labels else f"{unit} (across)", np.tile(names[dated], len(rows))),
            (VALUE, grid.cells[np.ix_(rows, dated)].ravel()),
        ]:
            frame[name] = pd.Series(values, each, dtype=object)
        frames.append(frame)
    return frames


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


def down(grid: Grid) -> tuple[list[pd.DataFrame], list[str]]:
    """Read rows under their names, and list the columns that hold numbers."""
    kinds, cells = grid.kinds, grid.cells
    numbers, times, texts = ((kinds == kind) for kind in (NUMBER, TIME, TEXT))
    filled = grid.filled
    # The anchor is the column that tells rows of data from titles and notes.
    strength = grid.valued.sum(axis=0)
    named = np.array([any(map(unit_of, cells[:60, c][texts[:60, c]])) for c in range(len(kinds.T))])
    likely = (named | (2 * times.sum(axis=0) > strength)) & (4 * strength > strength.max())
    anchor = int(likely.argmax() if likely.any() else strength.argmax())
    dated = grid.valued[:, anchor]
    others = np.arange(len(strength)) != anchor
    data = dated & (numbers[:, others].any(axis=1) | (not likely.any()))
    if not data.any():
        raise ValueError(_(NO_SERIES))

    def announces(row: int) -> bool:
        return bool(filled[row] > 1 and texts[row, anchor] and unit_of(cells[row, anchor]))

    start, second = map(int, np.resize(np.flatnonzero(data), 2))
    if next(filter(announces, range(second)), 0) > start:
        start = second  # a date and a number above the names belong to the title
    numeric = grid.numeric(data)

    def rank(row: int) -> tuple[bool, int, int]:
        return announces(row), int((kinds[row] != EMPTY)[numeric].sum()), row

    above = [r for r in range(start) if not dated[r] and (announces(r) or texts[r, numeric].any())]
    lone = (filled == 1) & texts.any(axis=1)
    first = max(above, key=rank, default=-1)
    if first < 0:
        parts = [(first, np.flatnonzero(~lone))]
    else:
        lone[first] = False
        full = numeric.sum() - numeric[anchor]
        # A further header repeats the first one's name for time; anything else is a note.
        later = np.flatnonzero(texts[:, numeric & others].any(axis=1) & ~numbers.any(axis=1))
        same = cells[later, anchor] == cells[first, anchor]
        again = [r for r in later[same & (later > start)] if announces(r) or rank(r)[1] == full]
        body = ~lone & (dated | numbers.any(axis=1))
        headers = sorted({first, *again})
        refuse_other_tables(grid, headers, np.setdiff1d(range(first, len(cells)), headers), anchor)
        parts = blocks(grid, headers, body)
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


def turned(grid: Grid) -> Grid:
    """Turn a table on its side if its time takes two rows, such as Year above Week."""
    numbers = (grid.kinds[:20] == NUMBER).sum(axis=1)
    rows = [r for r in np.flatnonzero(numbers) if unit_of(grid.cells[r, 0]) in ("year", "week")]
    if len({unit_of(grid.cells[r, 0]) for r in rows}) < 2 or numbers[rows].max() < 2:
        return grid
    cells, kinds = grid.cells[rows[0] :].T, grid.kinds[rows[0] :].T
    lines = np.full(len(cells), grid.lines[rows[0]])
    return Grid(cells, kinds, lines, np.full(len(cells), cells.shape[1]), grid.separator)


def make_table(grid: Grid, listed: bool = False) -> Table:
    """Find the table in a grid, or the list of patients."""
    if not (grid.valued if listed else grid.kinds == NUMBER).any():
        raise ValueError(_(NO_TABLE))
    grid = grid if listed else turned(grid)
    header = None if listed else time_header(grid)
    # Dates that run down above that row, and not across, belong to an earlier table.
    times = (grid.kinds == TIME)[: header[0] if header else 0]
    counted = (grid.kinds[: len(times)] == NUMBER).any(axis=1)
    if times[counted].sum(axis=0).max() > 1 and times.sum(axis=1).max() < 2:
        header = None
    try:
        if header:
            frames, numeric = across(grid, *header), [VALUE]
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
