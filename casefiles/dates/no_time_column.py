"""What to say when no column can be read as times."""

import re

import pandas as pd

from casefiles.column_meanings import NOT_COUNTS, is_attribute, is_side_event
from casefiles.dates.find_time_columns import TimeColumn, as_time_column
from casefiles.dates.time_column_names import COUNT_NAME, unit_of
from casefiles.layout.table import NO_SERIES, Table
from casefiles.quoting import listing, literal
from casefiles.suggested_calls import Ambiguity
from sirlib.language import N_, _

INCOMPLETE = N_(
    "Dates such as {date} lack a year or a day. Write them in full, as in 2020-01-16, or "
    "number the days 0, 1, 2, ... in a column named day."
)


def no_time_error(table: Table, chosen: str | None) -> ValueError:
    """Offer numbers that may be times, or point at dates that cannot be read, if there are any."""
    if chosen:
        return ValueError(_(NO_SERIES))
    if example := unread_date(table):
        unread = _("Dates such as {date} cannot be read. Write them as in 2020-01-16.")
        yearless = len(re.findall(r"\d+", example)) < 3 and not re.search(r"\d{4}", example)
        return ValueError((_(INCOMPLETE) if yearless else unread).format(date=literal(example)))
    if len(table.numeric) > 1 and not table.listed:
        name = table.numeric[0]
        if not is_attribute(name) and could_count_days(table.cells[name]):
            text = _("Or does the column {column} count the days?").format(column=literal(name))
            return Ambiguity(f"{_(NO_SERIES)}\n{text}", {"date_column": name})
    if names := [column.name for column in numbers_like_dates(table)]:
        text = _("No column has dates written out, but the numbers under {column} may be dates.")
        return Ambiguity(
            text.format(column=listing(names)), {"date_column": min(names, key=is_side_event)}
        )
    return ValueError(_(NO_SERIES))


def unread_date(table: Table) -> str | None:
    """Give a cell from a column that is named for dates and has several, none of them readable."""
    for name in table.labels:
        if unit_of(name) in ("date", "day") and not as_time_column(name, table.cells[name], "date"):
            texts = [text for text in table.cells[name].unique() if re.search(r"\d", text)]
            if len(texts) > 1:
                return str(texts[0])
    return None


def numbers_like_dates(table: Table) -> list[TimeColumn]:
    """List columns of numbers such as 20240109, or Excel's 45300, that span at most ten years."""
    names = [n for n in table.cells if not is_attribute(n) and not NOT_COUNTS.fullmatch(n)]
    names = [n for n in names if not COUNT_NAME.search(n.lower())]
    columns = (as_time_column(name, table.cells[name], "day") for name in names)
    return [
        column
        for column in columns
        if column and column.form == "date" and len(column.stamps) > 1
        if all(text[:5].isdecimal() for text in column.stamps)
        if max(column.stamps.values()).y - min(column.stamps.values()).y <= 10
    ]


def could_count_days(cells: pd.Series) -> bool:
    """Say whether a column holds whole numbers that only rise."""
    days = pd.to_numeric(cells, errors="coerce").dropna()
    return len(days) > 1 and (days.diff().dropna() > 0).all() and (days % 1 == 0).all()
