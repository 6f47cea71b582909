"""Rows without a date or without a number: a gap gets a remark, and a typing mistake an error."""

import re

import pandas as pd

from casefiles.cells.number_spellings import MISSING
from casefiles.dates.date_spellings import VAGUE, stamp
from casefiles.layout.table import Table
from casefiles.quoting import literal
from sirlib.language import _, ngettext

TOTAL = re.compile(r"total|\bsum|gesamt|\ball\b|計|総数", re.I)


def undated_rows(table: Table, texts: pd.Series, times: pd.Series) -> list[str]:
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
            if is_year_or_month(text) and not table.listed:
                message = _(
                    "The rows cover different periods: line {line} has {text}, a whole year or "
                    "month. Keep the rows of one period in a copy of the file."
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


def is_year_or_month(text: str) -> bool:
    found = stamp(text, "date")
    return bool(found and found.form in ("year", "year-month") and found.n <= 12)


def missing_values(table: Table, cells: pd.Series, times: pd.Series) -> list[str]:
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


def shown(text: str) -> str:
    return literal(text) if text else _("empty")
