"""Lists with a row for each patient: how to know one, and how to count its rows."""

import re

import numpy as np
import pandas as pd

from casefiles.choosing import named_as_counts
from casefiles.column_names import BIRTH, COUNTED, PERSONAL, is_attribute, spaced
from casefiles.dates import unit_of
from casefiles.layouts import Table
from casefiles.messages import Ambiguity, listing, literal
from casefiles.numbers import MISSING
from casefiles.timeline import Clock, tell_time
from sirlib.language import _

STEPS = {"year-week": "7D", "year-month": "MS", "year": "YS"}


def uneven(clock: Clock) -> bool:
    """Say whether dates repeat irregularly. A table has as many rows on most of its dates."""
    sizes = clock.texts[clock.texts.isin(clock.stamps)].value_counts()
    return sizes.max() > 1 and sizes[sizes > 1].value_counts().max() < len(sizes) * 2 / 3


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


def is_list(table: Table) -> bool:
    """Say whether the rows are surely patients, since no column can hold counts."""
    try:
        table, clock = tell_time(table, {"date_column": None})
    except Ambiguity as ambiguity:  # go by the likeliest column of dates
        table, clock = tell_time(table, ambiguity.answers[0])
    cells, irregular = table.cells.drop(columns=table.timed), uneven(clock)
    if not all(irregular and is_serial(cells[name]) for name in named_as_counts(cells)):
        return False
    unknown = [cells[name] for name in table.numeric if name in cells and not is_attribute(name)]
    if all(is_serial(column) or is_flag(column) for column in unknown):
        return irregular or bool(personal_columns(table))
    return irregular and describes_people(table)


def doubt(table: Table, clock: Clock, column: str, series: pd.Series) -> str:
    """Give the reason, if there is one, why a column's numbers may not be counts."""
    cells = table.cells[column]
    if table.across:
        return ""
    if not is_attribute(column) and not BIRTH.search(clock.name):
        people, irregular = describes_people(table), uneven(clock)
        if COUNTED.search(column):
            plain = not (irregular and (people or is_flag(cells)))
        else:
            plain = not irregular and not people
        # Rows picked from a list of patients seldom follow each other at even steps for long.
        numbered = people or any(is_serial(table.cells[name]) for name in table.numeric)
        steps = pd.Series(series.index).diff().value_counts()
        if plain or steps.max() >= max(0.9 * steps.sum(), 9 if numbered or is_flag(cells) else 2):
            return ""
    return _(
        "I cannot tell whether the numbers under {column} are counts of cases. If they are, name "
        "that column with column=. If each row is one patient, use count_rows=True instead."
    ).format(column=literal(column))


def tally(table: Table, times: pd.Index, form: str) -> tuple[pd.Series, list[str]]:
    """Count the rows at each time, with 0 for the times in between, and give remarks."""
    counts = times.value_counts().sort_index()
    first, last = counts.index[[0, -1]]
    if isinstance(times, pd.DatetimeIndex):
        weekly = len(counts) > 4 and times.day_of_week.nunique() == 1  # each dated by its week
        step = STEPS.get(form, "7D" if weekly else "D")
        index = pd.date_range(first, last, freq=step, unit="us", name="date")
    else:
        index = pd.Index(np.arange(first, last + 1), name=form)
    remarks = []
    places = index.get_indexer(counts.index)
    if len(places) > 1 and (gaps := np.diff(places)).max() > max(300, len(index) / 2):
        start, end = counts.index[gaps.argmax() :][:2].astype(str)
        text = _("No row falls between {start} and {end}. Check that no year is mistyped.")
        remarks.append(text.format(start=start, end=end))
    if named := named_as_counts(table.cells[table.numeric]):
        text = _(
            "Each row counts as one case, whatever stands under {columns}. If the counts are "
            "there, use column= in place of count_rows=True."
        )
        remarks.append(text.format(columns=listing(named, 5)))
    return counts.reindex(index, fill_value=0).rename("cases"), remarks
