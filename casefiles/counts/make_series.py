"""Read one series from a table of counts, step by step."""

from dataclasses import replace

import pandas as pd

from casefiles.cells.decimal_mark import decimal_mark
from casefiles.cells.number_spellings import is_number, number
from casefiles.counts.are_these_counts import doubt
from casefiles.counts.mixed_periods import offer_one_period, period_lengths, refuse_mixed
from casefiles.counts.repeated_dates import refuse_repeats
from casefiles.counts.rows_left_out import missing_values, undated_rows
from casefiles.counts.series_remarks import gaps, mixed_labels, remarks_on_values
from casefiles.counts.which_count_column import select_column
from casefiles.counts.which_rows import select_rows
from casefiles.dates.time_of_each_row import read_times, refuse_wrong_year, time_index
from casefiles.dates.which_date_column import choose_time_column
from casefiles.layout.headers_and_titles import fill_right
from casefiles.layout.table import ABSENT, SECTION, Table
from casefiles.quoting import literal
from casefiles.suggested_calls import Options, Reading
from sirlib.language import _


def make_series(table: Table, options: Options) -> Reading:
    """Read the series that `options` ask for."""
    table, time_column = choose_time_column(table, options)
    written = fill_dates(table, time_column.texts)
    table = fill_labels(table, written)
    name, cells = select_column(table, select_rows(table, options["where"] or {}), options)

    column = table.cells[cells.name]
    filled = column.isin([text for text in column.unique() if is_number(text)])
    known, remarks = read_times(time_column, filled, options)
    texts = written[cells.index[cells != ABSENT]]
    times = texts.map(pd.Series(known, dtype=object)).dropna()
    remarks += undated_rows(table, texts[filled[texts.index]], times)
    lengths = period_lengths(table, time_column, options)[times.index[filled[times.index]]].dropna()
    offer_one_period(table, lengths, options)
    # An empty row that shares its date with a filled one still shows that there are two series.
    refuse_repeats(table, times, filled, options)
    remarks += refuse_mixed(lengths, time_column, options)

    cells = cells[times.index]
    others = (text for other in table.numeric for text in table.cells[other].unique())
    mark = options["decimal"] or decimal_mark(cells, others, table.separator)
    values = cells.map({text: number(text, mark) for text in cells.unique()}).astype(float)
    remarks += missing_values(table, cells[values.isna()], times)
    values = values.dropna()
    if len(values) < 2:
        message = _(
            "{column} has fewer than two numbers in the chosen rows, so it is not a time series. "
            "Choose other rows or another column, or look for a file that covers more dates."
        )
        raise ValueError(message.format(column=literal(name)))
    if (values % 1 == 0).all() and values.abs().max() < 2**53:
        values = values.astype("int64")
    index = time_index(times, time_column.form)
    if isinstance(index, pd.DatetimeIndex):
        refuse_wrong_year(index, table.lines[times.index])
    kept = index[times.index.isin(values.index)]
    series = pd.Series(values.to_numpy(), kept, name=name).sort_index()
    remarks += mixed_labels(table.cells.loc[values.index, table.labels])
    remarks += gaps(index.sort_values()) + remarks_on_values(series)
    return Reading(series, table.remarks + remarks, doubt(table, time_column, cells.name, series))


def fill_dates(table: Table, texts: pd.Series) -> pd.Series:
    """Copy down a date that is written once for each group of labelled rows."""
    blank = texts == ""
    grouped = 2 * (blank & ~blank.shift(fill_value=True)).sum() > (~blank).sum() > 1
    if grouped and set(table.labels) - {SECTION}:
        return pd.Series(fill_right(texts.to_numpy()), texts.index, dtype=object)
    return texts


def fill_labels(table: Table, times: pd.Series) -> Table:
    """Copy down a label that is written only where time starts again, as a merged cell is."""
    starts = times == times.iloc[0]
    cells = table.cells.copy(deep=False)
    for name in table.labels if starts.sum() > 1 else []:
        if ((cells[name] != "") == starts).all():
            cells[name] = fill_right(cells[name].to_numpy())
    return replace(table, cells=cells)
