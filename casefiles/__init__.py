"""Read a series of case counts from a file that was downloaded from an agency, or typed.

The work runs through the folders in this order: `cells` (from bytes to cells), `layout` (from
cells to a table), `dates` (the time of each row) and `counts` (from the table to the series).
A step that cannot tell raises an `Ambiguity`, and `suggested_calls` shows the user what to type.
"""

import os
import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from casefiles.arguments import checked
from casefiles.cells.open_file import read_grids
from casefiles.suggested_calls import Ambiguity, explain
from casefiles.which_sheet import Sheet, read_file
from sirlib.language import N_, _, add_catalogues, note

__all__ = ["read_cases"]

add_catalogues(Path(__file__).parent)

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
        read = partial(read_file, {name: Sheet(grid) for name, grid in grids.items()})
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
