"""Count the rows of a list of patients by date, for count_rows=True."""

import numpy as np
import pandas as pd

from casefiles.column_meanings import BIRTH
from casefiles.counts.rows_left_out import undated_rows
from casefiles.counts.which_count_column import named_as_counts
from casefiles.counts.which_rows import select_rows
from casefiles.dates.time_of_each_row import read_times, time_index
from casefiles.dates.week_or_month import form_of
from casefiles.dates.which_date_column import choose_time_column
from casefiles.layout.table import Table
from casefiles.quoting import listing, literal
from casefiles.suggested_calls import Options, Reading
from sirlib.language import N_, _

STEPS = {"year-week": "7D", "year-month": "MS", "year": "YS"}
BIRTHS = N_("{column} seems to hold dates of birth.")
DITTO = N_(
    "No date is repeated under {column}, and many cells are empty. If an empty cell means the date "
    "above it, fill the dates in before counting the rows."
)


def count_patients(table: Table, options: Options) -> Reading:
    """Count the rows that `options` ask for, by date."""
    table, time_column = choose_time_column(table, options)
    texts = time_column.texts[select_rows(table, options["where"] or {}).index]
    known, remarks = read_times(time_column, time_column.texts != "", options)
    times = texts.map(pd.Series(known, dtype=object)).dropna()
    remarks += undated_rows(table, texts, times)
    if times.empty:
        raise ValueError(_("None of the chosen rows has a date. Choose other rows or other dates."))
    series, more = tally(table, time_index(times, time_column.form), form_of(time_column, options))
    remarks, blanks = table.remarks + remarks + more, (texts == "").sum()
    if BIRTH.search(time_column.name):
        return Reading(series, remarks, _(BIRTHS).format(column=literal(time_column.name)))
    is_sorted = times.is_monotonic_increasing or times.is_monotonic_decreasing
    if is_sorted and times.is_unique and blanks > len(times) / 2 > 1:
        return Reading(series, remarks, _(DITTO).format(column=literal(time_column.name)))
    return Reading(series, remarks)


def tally(table: Table, times: pd.Index, form: str) -> tuple[pd.Series, list[str]]:
    """Count the rows at each time, with 0 for the times in between, and give remarks."""
    counts = times.value_counts().sort_index()
    first, last = counts.index[[0, -1]]
    if isinstance(times, pd.DatetimeIndex):
        weekly = len(counts) > 4 and times.day_of_week.nunique() == 1  # each dated by its week
        step = STEPS.get(form, "7D" if weekly else "D")
        index = pd.date_range(first, last, freq=step, unit="us", name="date")
        if not counts.index.isin(index).all():  # an extra week 53, between Mondays or Sundays
            step = "W-SUN" if 6 in times.day_of_week else "W-MON"
            index = pd.date_range(first, last, freq=step, unit="us", name="date").union(
                counts.index
            )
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
