"""How to know a list with a row for each patient."""

import re

import numpy as np
import pandas as pd

from casefiles.cells.number_spellings import MISSING
from casefiles.column_meanings import PERSONAL, is_attribute, is_measured, spaced
from casefiles.counts.which_count_column import named_as_counts
from casefiles.dates.find_time_columns import TimeColumn
from casefiles.dates.no_time_column import numbers_like_dates
from casefiles.dates.time_column_names import unit_of
from casefiles.dates.which_date_column import choose_time_column
from casefiles.layout.table import Table
from casefiles.suggested_calls import Ambiguity


def is_list(table: Table) -> bool:
    """Say whether the rows are surely patients, since no column can hold counts."""
    table, time_column, several_times = likeliest_times(table)
    cells, irregular = table.cells.drop(columns=table.timed), repeats_unevenly(time_column)
    if not all(irregular and is_serial(cells[name]) for name in named_as_counts(cells)):
        return False
    repeats = rows_per_time(time_column).max() > 1
    if not (unknown := unexplained_numbers(table, cells)):
        return irregular or bool(personal_columns(table)) or (repeats and several_times)
    measured = all(map(is_measured, unknown))
    if repeats and is_form(time_column) and (measured or not any_only_rises(cells[unknown])):
        return True
    return irregular and (measured or describes_people(table))


def likeliest_times(table: Table) -> tuple[Table, TimeColumn, bool]:
    """Choose the time without asking, and say whether there were several to choose from."""
    options = dict.fromkeys(["date_column", "dates", "weeks"])
    try:
        return *choose_time_column(table, options), False
    except Ambiguity as ambiguity:
        table, time_column = choose_time_column(table, options | ambiguity.answers[-1])
    table.timed += [column.name for column in numbers_like_dates(table)]
    return table, time_column, len(set(table.timed)) > 1


def unexplained_numbers(table: Table, cells: pd.DataFrame) -> list[str]:
    """List the columns of numbers that are no attribute, serial number or flag."""
    names = [name for name in table.numeric if name in cells and not is_attribute(name)]
    return [name for name in names if not (is_serial(cells[name]) or is_flag(cells[name]))]


def any_only_rises(cells: pd.DataFrame) -> bool:
    """Totals that were noted down at odd hours do, and a form's answers do not."""
    return any(pd.to_numeric(cells[n], errors="coerce").is_monotonic_increasing for n in cells)


def rows_per_time(time_column: TimeColumn) -> pd.Series:
    """Count the rows on each date, whatever their time of day."""
    return time_column.texts.map(time_column.stamps.get).value_counts()


def repeats_unevenly(time_column: TimeColumn) -> bool:
    """Say whether dates repeat irregularly. A table has as many rows on most of its dates."""
    sizes = rows_per_time(time_column)
    return sizes.max() > 1 and sizes[sizes > 1].value_counts().max() < len(sizes) * 2 / 3


def is_form(time_column: TimeColumn) -> bool:
    """Say whether most rows have a time of day of their own, as the answers to a form do."""
    clocks = time_column.texts.str.extract(r"(\d:\d\d.*)", expand=False)
    return clocks.nunique() > 0.75 * len(clocks)


def is_serial(cells: pd.Series) -> bool:
    """Say whether a column numbers its rows, perhaps skipping a few."""
    steps = np.diff(np.sort([int(text) for text in cells if text.isdecimal() and len(text) < 15]))
    return len(steps) >= 3 and (steps == 1).mean() > 0.75


def is_flag(cells: pd.Series) -> bool:
    return {text for text in cells.unique() if not MISSING.fullmatch(text)} <= {"0", "1"}


def personal_columns(table: Table) -> list[str]:
    return [name for name in table.cells if PERSONAL.fullmatch(spaced(name))]


def describes_people(table: Table) -> bool:
    """Say whether each row has a number or code of its own, and stands for a person."""
    personal = personal_columns(table)
    others = [table.cells[n] for n in table.cells if not unit_of(n) and n not in personal]
    unique = [cells for cells in others if cells.is_unique]
    codes = [cells.name for cells in unique if is_attribute(cells.name)]
    numbered = bool(codes) or any(map(is_serial, unique))
    return numbered and bool(personal or re.search("patient|患者", " ".join(codes), re.I))
