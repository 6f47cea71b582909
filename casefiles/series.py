"""From a table to the finished series, with remarks on whatever the user should know."""

import re
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from casefiles.choosing import fill_labels, refuse_repeats, select_column, select_rows
from casefiles.column_names import BIRTH
from casefiles.layouts import ABSENT, SECTION, Table, fill_right
from casefiles.lists import doubt, tally
from casefiles.messages import Options, listing, literal
from casefiles.numbers import MISSING, decimal_mark, is_number, number
from casefiles.timeline import form_of, read_times, tell_time
from sirlib.language import N_, _, ngettext

TOTAL = re.compile(r"total|\bsum|gesamt|\ball\b|計|総数", re.I)
CUMULATIVE = re.compile(r"cumul|\bcum(?![b-z])|kumul|累計|累積", re.I)
VAGUE = re.compile("^9999|^0000|unk|approx|不明|頃|ごろ|以前|以降", re.I)  # of a patient's date
BIRTHS = N_("{column} seems to hold dates of birth.")
DITTO = N_(
    "No date is repeated under {column}, and many cells are empty. If an empty cell means the date "
    "above it, fill the dates in before counting the rows."
)


class Reading(NamedTuple):
    series: pd.Series
    remarks: list[str]
    doubt: str = ""  # why these may not be counts, so that no message suggests them


def time_index(times: pd.Series, form: str) -> pd.Index:
    if isinstance(times.iloc[0], date):
        return pd.Index(np.array(list(times), dtype="datetime64[us]"), name="date")
    return pd.Index(times.astype("int64"), name=form)


def count_patients(table: Table, options: Options) -> Reading:
    """Count the rows that `options` ask for, by date."""
    table, clock = tell_time(table, options)
    texts = clock.texts[select_rows(table, options["where"] or {}).index]
    known, remarks = read_times(clock, clock.texts != "", options)
    times = texts.map(pd.Series(known, dtype=object)).dropna()
    remarks += undated(table, texts, times)
    if times.empty:
        raise ValueError(_("None of the chosen rows has a date. Choose other rows or other dates."))
    series, more = tally(table, time_index(times, clock.form), form_of(clock, options))
    remarks, blanks = table.remarks + remarks + more, (texts == "").sum()
    if BIRTH.search(clock.name):
        return Reading(series, remarks, _(BIRTHS).format(column=literal(clock.name)))
    in_order = times.is_monotonic_increasing or times.is_monotonic_decreasing
    if in_order and times.is_unique and blanks > len(times) / 2 > 1:
        return Reading(series, remarks, _(DITTO).format(column=literal(clock.name)))
    return Reading(series, remarks)


def make_series(table: Table, options: Options) -> Reading:
    """Read the series that `options` ask for."""
    table, clock = tell_time(table, options)
    written, blank = clock.texts, clock.texts == ""
    grouped = 2 * (blank & ~blank.shift(fill_value=True)).sum() > (~blank).sum() > 1
    if grouped and set(table.labels) - {SECTION}:  # one date for each group of rows
        written = pd.Series(fill_right(written.to_numpy()), written.index, dtype=object)
    table = fill_labels(table, written)
    name, cells = select_column(table, select_rows(table, options["where"] or {}), options)

    column = table.cells[cells.name]
    filled = column.isin([text for text in column.unique() if is_number(text)])
    known, remarks = read_times(clock, filled, options)
    texts = written[cells.index[cells != ABSENT]]
    times = texts.map(pd.Series(known, dtype=object)).dropna()
    remarks += undated(table, texts[filled[texts.index]], times)
    # An empty row that shares its date with a filled one still shows that there are two series.
    refuse_repeats(table, times, filled, options)

    cells = cells[times.index]
    others = (text for other in table.numeric for text in table.cells[other].unique())
    mark = options["decimal"] or decimal_mark(cells, others, table.separator)
    values = cells.map({text: number(text, mark) for text in cells.unique()}).astype(float)
    remarks += left_out(table, cells[values.isna()], times)
    values = values.dropna()
    if len(values) < 2:
        message = _(
            "{column} has fewer than two numbers in the chosen rows, so it is not a time series. "
            "Choose other rows or another column, or look for a file that covers more dates."
        )
        raise ValueError(message.format(column=literal(name)))
    if (values % 1 == 0).all() and values.abs().max() < 2**53:
        values = values.astype("int64")
    index = time_index(times, clock.form)
    if isinstance(index, pd.DatetimeIndex):
        refuse_wrong_year(index, table.lines[times.index])
    kept = index[times.index.isin(values.index)]
    series = pd.Series(values.to_numpy(), kept, name=name).sort_index()
    remarks += mixed(table.cells.loc[values.index, table.labels])
    remarks += gaps(index.sort_values()) + shape(series)
    return Reading(series, table.remarks + remarks, doubt(table, clock, cells.name, series))


def undated(table: Table, texts: pd.Series, times: pd.Series) -> list[str]:
    """Account for rows without a time: totals go, and a mistyped date is an error."""
    texts = texts.drop(times.index, errors="ignore")
    strays = {row: text for row, text in texts.items() if not TOTAL.search(text)}
    first, last = times.index.min(), times.index.max()
    for row, text in strays.items():
        digits = 0 if table.listed and VAGUE.search(text) else sum(map(str.isdigit, text))
        among = digits and first < row < last and not table.listed
        if among or digits > sum(map(str.isalpha, text)):
            message = _(
                "Line {line} has {text}, which is no date, week or day in the calendar and form "
                "that the other lines use. Correct it or delete it."
            )
            raise ValueError(message.format(line=table.lines[row], text=literal(text)))
    if not strays:
        return []
    row, text = next(iter(strays.items()))
    remark = ngettext(
        "Left out {n} row without a date, at line {line} ({text}).",
        "Left out {n} rows without a date, starting at line {line} ({text}).",
        len(strays),
    )
    return [remark.format(n=len(strays), line=table.lines[row], text=shown(text))]


def shown(text: str) -> str:
    return literal(text) if text else _("empty")


def left_out(table: Table, cells: pd.Series, times: pd.Series) -> list[str]:
    """Account for cells without a number: gaps go, and a mistyped number is an error."""
    for row, text in cells.drop_duplicates().items():
        if re.search(r"\d", text) and not MISSING.fullmatch(text):
            message = _(
                "Line {line} has {text}, which is not a number written like the others. Correct "
                "it, or leave the cell empty if the value is unknown."
            )
            raise ValueError(message.format(line=table.lines[row], text=literal(text)))
    if cells.empty:
        return []
    remark = ngettext(
        "Left out {n} missing value ({marks}), the first at {time}. "
        "A missing value is not counted as 0.",
        "Left out {n} missing values ({marks}), the first at {time}. "
        "A missing value is not counted as 0.",
        len(cells),
    )
    marks = ", ".join(map(shown, cells.unique()[:5]))
    return [remark.format(n=len(cells), marks=marks, time=times[cells.index].min())]


def mixed(labels: pd.DataFrame) -> list[str]:
    """Point out a label that changes part-way, as when one region follows another."""
    for name, values in labels.items():
        kinds = values.nunique()
        in_runs = (values != values.shift()).sum() == kinds
        if 1 < kinds <= len(values) / 2 and in_runs and (name == SECTION or "" not in set(values)):
            text = _("These rows differ in {column}: {values}. To keep one, add where={where}.")
            some, where = listing(values.unique(), 5), literal({name: values.iloc[0]})
            return [text.format(column=literal(name), values=some, where=where)]
    return []


def refuse_wrong_year(index: pd.Index, lines: np.ndarray) -> None:
    """Stop where rows in order slip back by one year, as when January keeps December's year."""
    steps = np.diff(index.to_numpy()) / np.timedelta64(1, "D")
    usual = np.median(steps)
    slips = abs((usual - steps) * np.sign(usual) - 365) <= 7
    if slips.any() and np.median(abs(steps)) <= 31:
        at = int(slips.argmax())
        raise ValueError(
            _(
                "Time jumps by a year, from {start} to {end}, at line {line}. Correct the year: it "
                "must change with January or week 1, even within one season. If the years are "
                "right, sort the rows by date."
            ).format(start=index[at].date(), end=index[at + 1].date(), line=lines[at + 1])
        )


def gaps(index: pd.Index) -> list[str]:
    """Point out steps in time that are much longer than the usual one."""
    steps = index[1:] - index[:-1]
    if not (long := int((steps > 1.5 * pd.Series(steps).median()).sum())):
        return []
    start, end = index[steps.argmax() :][:2].astype(str)
    remark = ngettext(
        "The rows skip some time: {n} gap, from {start} to {end}.",
        "The rows skip some time: {n} gaps, the longest from {start} to {end}.",
        long,
    )
    return [remark.format(n=long, start=start, end=end)]


def keeps_rising(values: np.ndarray) -> bool:
    """Say whether the values rise as a running total does, which agencies revise now and then."""
    steps = np.diff(values)
    rises, falls = steps[steps > 0], -steps[steps < 0]
    # A total makes its revisions good, while new cases that have peaked stay down.
    recovers = len(rises) >= 6 and values[-1] >= 0.95 * values.max()
    share, depth = (1 / 3, 1 / 4) if recovers else (1 / 20, 1 / 10)
    return (
        len(rises) >= 3 and len(falls) <= share * len(steps) and falls.sum() < depth * rises.sum()
    )


def shape(series: pd.Series) -> list[str]:
    """Point out running totals and negative counts."""
    remarks = []
    named = CUMULATIVE.search(str(series.name)) and series.diff().max() > 0
    if named or keeps_rising(series.to_numpy()):
        remarks.append(
            _(
                "These numbers look cumulative (running totals), and are returned as they stand. "
                "If they are, put .diff().dropna() after the call to get the new cases."
            )
        )
    if len(series) > 4 and series.nunique() == 1 and series.iloc[0]:
        text = _("Every value is {value}. This may be a code, not a count.")
        remarks.append(text.format(value=series.iloc[0]))
    if negative := int((series < 0).sum()):
        text = ngettext(
            "Kept {n} negative value, {lowest:g}. "
            "Agencies use these to correct earlier counts, or as a code for a missing value.",
            "Kept {n} negative values, the lowest {lowest:g}. "
            "Agencies use these to correct earlier counts, or as a code for a missing value.",
            negative,
        )
        remarks.append(text.format(n=negative, lowest=series.min()))
    return remarks
