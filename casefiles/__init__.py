"""Read a series of case counts from a file that was downloaded from an agency, or typed.

The work runs `grid` (bytes to cells), `layouts` (cells to a table), `timeline` and `choosing`
(dates, column and rows), then `series`, with `lists` for a list of patients. A step that meets an
ambiguity raises an `Ambiguity`.
"""

import os
import re
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from casefiles.choosing import matches, pick
from casefiles.grid import Grid, read_grids
from casefiles.layouts import NO_TABLE, Table, make_table
from casefiles.lists import is_list
from casefiles.messages import Ambiguity, Options, call, listing
from casefiles.series import Reading, count_patients, make_series
from casefiles.timeline import CALENDARS, ORDERS, tell_time
from sirlib.language import N_, _, add_catalogues, note

__all__ = ["read_cases"]

add_catalogues(Path(__file__).parent)

ALLOWED = {"dates": [*ORDERS, "weeks", "months"], "weeks": [*CALENDARS], "decimal": [".", ","]}
GARBLED = N_(
    "If these names look garbled, add the file's encoding, such as "
    'encoding="gbk" (Chinese), "cp949" (Korean) or "cp932" (Japanese).'
)


def read_cases(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    where: Mapping[str, Any] | None = None,
    *,
    sheet: str | None = None,
    date_column: str | None = None,
    dates: str | None = None,
    weeks: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    count_rows: bool = False,
) -> pd.Series:
    """Read one series of counts from a CSV, TSV or xlsx file of up to 100 MB.

    The result runs oldest first and is indexed by date, or by day number if that is what the
    file has. A week is dated by its first day. Missing values are left out, never taken as 0.
    Start with the path alone: if more is needed, the error shows the call to type.

    path:        the file, such as "flu.csv"
    column:      the name of the counts, such as "cases"
    where:       the rows to keep, such as {"country": "Italy"}
    sheet:       the name of a sheet in a workbook
    date_column: the name of the column that holds the dates or day numbers
    dates:       "day first", "month first" or "year first" for 03/04/20;
                 "weeks" or "months" for 2019-04
    weeks:       "iso" (from Monday) or "mmwr" (from Sunday, as in the US)
    decimal:     "." if 1.234 is a little over one, "," if it is over a thousand
    encoding:    the file's encoding, such as "gbk", if names come out garbled
    count_rows:  True for a list with a row for each patient: gives the number of rows on
                 each date, and 0 for a date in between that has none

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "flu.csv")
    ...     size = file.write_text("Datum;Fälle\\n17.01.2020;1.250\\n16.01.2020;980", "utf-8")
    ...     read_cases(file)
    date
    2020-01-16     980
    2020-01-17    1250
    Name: Fälle, dtype: int64
    """
    options = checked(**locals())
    path = os.fspath(path)
    # Errors are raised afresh here, so that a beginner sees a short traceback.
    try:
        grids = read_grids(path, encoding)
        read = reader(grids)
        series, remarks, doubt = read(options)
    except Ambiguity as ambiguity:
        message = explain(ambiguity, path, options, read)
        guessed = not encoding and any(grid.encoding == "cp1252" for grid in grids.values())
        if guessed and re.search("[\x80-\xff]", message):
            message += "\n" + _(GARBLED)
        raise ValueError(message) from None
    except (ValueError, FileNotFoundError) as error:
        raise error.with_traceback(None) from None
    for remark in [*remarks, doubt] if doubt and column is None else remarks:
        note(remark)
    return series


def checked(path: Any, column: Any, where: Any, count_rows: Any, **others: Any) -> Options:
    """Check the arguments, and put those with fixed choices into their usual spelling."""
    if not isinstance(path, str | os.PathLike):
        message = _(
            'path must be the name of a file in quotation marks, as in read_cases("flu.csv"), not '
            "a {kind}."
        )
        raise TypeError(message.format(kind=type(path).__name__))
    if count_rows not in (True, False):
        text = _("count_rows must be True or False, not {value!r}.")
        raise TypeError(text.format(value=count_rows))
    if count_rows and column is not None:
        message = _(
            "column must be left out with count_rows=True, which counts rows and reads no numbers. "
            "Choose the dates with date_column=, and the rows with where=."
        )
        raise ValueError(message)
    options = {"column": column} | others
    several = (list, tuple, set, dict)
    paired = isinstance(where, Mapping) and not any(isinstance(v, several) for v in where.values())
    if where is not None and not paired:
        text = _(
            "where must pair each column with one value, as in where={example}, not {value!r}."
        )
        raise TypeError(text.format(example='{"country": "Italy"}', value=where))
    for name, value in options.items():
        if not isinstance(value, str | None) and (name == "encoding" or isinstance(value, several)):
            text = _("{option} must be one name in quotation marks, not {value!r}.")
            raise TypeError(text.format(option=name, value=value))
        if value is not None and name in ALLOWED:
            choices = ALLOWED[name]
            if not (found := matches(value, choices)):
                text = _("{option} must be one of {choices}, not {value!r}.")
                raise ValueError(text.format(option=name, choices=listing(choices), value=value))
            options[name] = found[0]
    chosen = {"column": None, "where": dict(where) if where else None}
    return chosen | options | {"count_rows": True if count_rows else None}


def reader(grids: dict[str, Grid]) -> Callable[[Options], Reading]:
    """Give a function that reads the file with any options, and lays out each sheet only once."""

    @cache
    def table(sheet: str, listed: bool) -> Table:
        return make_table(grids[sheet], listed)

    @cache
    def has_list(sheet: str) -> bool:
        try:
            return is_list(table(sheet, True))
        except ValueError:
            return False

    def has_series(sheet: str, options: Options) -> bool:
        try:
            tell_time(table(sheet, bool(options["count_rows"])), options | {"date_column": None})
        except ValueError as error:
            return isinstance(error, Ambiguity)
        return True

    def read_sheet(sheet: str, options: Options) -> Reading:
        if options["count_rows"]:
            return count_patients(table(sheet, True), options)
        try:
            reading = make_series(table(sheet, False), options)
            if not reading.doubt or options["column"] is not None or not has_list(sheet):
                return reading
        except ValueError:
            if not has_list(sheet):
                raise
        message = _(
            "The file looks like a list with a row for each patient, and has no column of counts. "
            "count_rows=True counts the rows on each date."
        )
        raise Ambiguity(message, {"column": None, "count_rows": True})

    def read(options: Options) -> Reading:
        """Read the sheet that was asked for, or else the only one that holds a time series."""
        if not (names := list(grids)):
            raise ValueError(_(NO_TABLE))
        if options["sheet"] is not None and names != [""]:
            names = [pick("sheet", options["sheet"], names, names)]
        filled = [name for name in names if len(grids[name].cells) > 1]
        if len(names) > 1:
            timed = [name for name in names if has_series(name, options)]
            names = timed or list(filter(has_list, filled)) or filled or names[:1]
        if len(names) > 1:
            text = _("The workbook has several sheets: {sheets}.").format(sheets=listing(names))
            raise Ambiguity(text, {"sheet": names[0]})
        reading = read_sheet(names[0], options)
        if len(filled) > 1:
            reading.remarks.insert(0, _("Read the sheet {sheet}.").format(sheet=listing(names)))
        return reading

    return read


def explain(
    ambiguity: Ambiguity, path: str, options: Options, read: Callable[[Options], Reading]
) -> str:
    """Try each answer, and the answers to what follows, so that the calls shown give counts."""
    texts, calls = [], []

    def follow(ambiguity: Ambiguity, options: Options, depth: int) -> None:
        texts.append(str(ambiguity))
        for answer in ambiguity.answers if depth < 10 else []:
            trial = options | answer
            try:
                doubt = read(trial).doubt
            except Ambiguity as following:
                follow(following, trial, depth + 1)
            except ValueError as error:
                text = _("With {call} there is a further problem. {problem}")
                texts.append(text.format(call=call(path, trial), problem=error))
            else:
                if doubt:
                    texts.append(doubt)
                else:
                    calls.append(f"    {call(path, trial)}")

    follow(ambiguity, options, 0)
    lead = _("Type the one that is right:") if len(calls) > 1 else _("For example, type:")
    return "\n".join([*dict.fromkeys(texts), *([lead, *calls] if calls else [])])
