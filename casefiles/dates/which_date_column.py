"""Which column gives the time, and when the user is asked.

`most_exact` lists the rivals, and `settle` takes one of them or asks.
"""

import re
from dataclasses import replace
from datetime import date

import pandas as pd

from casefiles.column_meanings import BIRTH, is_attribute
from casefiles.dates.day_month_order import read_dates
from casefiles.dates.find_time_columns import TimeColumn, TimeColumns, find_time_columns, having
from casefiles.dates.join_year_month_day import joined
from casefiles.dates.time_column_names import unit_of
from casefiles.layout.table import NO_SERIES, SECTION, Table
from casefiles.name_matching import pick
from casefiles.quoting import listing, literal
from casefiles.suggested_calls import Ambiguity, Options
from sirlib.language import _

OUTCOME = re.compile("death|died|discharg|recover|updat|死亡|退院|更新", re.I)


def choose_time_column(table: Table, options: Options) -> tuple[Table, TimeColumn]:
    """Give the table with its columns of times marked, and the one that `options` ask for."""
    chosen = named_by_user(table, options["date_column"])
    found = find_time_columns(table, chosen)
    if chosen and chosen not in found:
        text = _("The column {column} holds no dates. Leave out date_column.")
        raise ValueError(text.format(column=literal(chosen)))
    if not (rivals := most_exact(table, found, chosen)):
        raise no_time_error(table, chosen)
    best = settle(table, rivals, options)
    timed = [name for name, column in found.items() if column is best or not may_be_counts(column)]
    return replace(table, timed=timed), best


def named_by_user(table: Table, wanted: str | None) -> str | None:
    """Find the column that date_column= names."""
    if wanted is None:
        return None
    names = [name for name in table.cells if name != SECTION]
    dated = list(find_time_columns(table, None)) if table.listed else []
    return pick("date_column", wanted, names, dated or names)


def may_be_counts(column: TimeColumn) -> bool:
    """Numbers under "T" or "time" may well be counts."""
    return column.form == "day" and column.name.lower() in ("t", "time")


def most_exact(table: Table, found: TimeColumns, chosen: str | None) -> list[TimeColumn]:
    """List the columns of the most exact kind of time that the table has."""
    usable = [found[chosen]] if chosen else [c for c in found.values() if len(c.stamps) > 1]
    dates = having(usable, "date")
    if table.listed or not dates:  # in a list, a split date may be another event
        dates += joined(table, found, chosen, "date")
    if dates:
        return dates
    if weeks := having(usable, "year-week", "pair") or joined(table, found, chosen, "year-week"):
        return weeks
    # Beside days such as 16 Jan, the rows are not months.
    if not having(usable, "yearless") and (months := joined(table, found, chosen, "year-month")):
        return months
    return coarse_or_numbered(usable, months_without_year(table, found, usable))


def months_without_year(
    table: Table, found: TimeColumns, usable: list[TimeColumn]
) -> list[TimeColumn]:
    """List the columns of bare months. In a list, even a day that was chosen needs its month."""
    beside = found.values() if table.listed and having(usable, "day") else usable
    return [column for column in having(beside, "month") if len(column.stamps) > 1]


def coarse_or_numbered(usable: list[TimeColumn], bare_months: list[TimeColumn]) -> list[TimeColumn]:
    """Take months, day numbers, week numbers or years, but refuse dates that lack a part."""
    days = having(usable, "day")
    columns = having(usable, "year-month") or days or having(usable, "week")
    if columns and not (bare_months and days):
        return columns
    if lacking := having(usable, "yearless") or bare_months:
        message = _(
            "Dates such as {date} lack a year or a day. Write them in full, as in 2020-01-16, or "
            "number the days 0, 1, 2, ... in a column named day."
        )
        raise ValueError(message.format(date=listing(lacking[0].stamps, 1)))
    return having(usable, "year")


def no_time_error(table: Table, chosen: str | None) -> ValueError:
    """Say that there is no time, and offer the first column of numbers if it could count days."""
    if len(table.numeric) > 1 and not chosen and not table.listed:
        name = table.numeric[0]
        if not is_attribute(name) and could_count_days(table.cells[name]):
            text = _("Or does the column {column} count the days?").format(column=literal(name))
            return Ambiguity(f"{_(NO_SERIES)}\n{text}", {"date_column": name})
    return ValueError(_(NO_SERIES))


def could_count_days(cells: pd.Series) -> bool:
    """Say whether a column holds whole numbers that only rise."""
    days = pd.to_numeric(cells, errors="coerce").dropna()
    return len(days) > 1 and (days.diff().dropna() > 0).all() and (days % 1 == 0).all()


def settle(table: Table, rivals: list[TimeColumn], options: Options) -> TimeColumn:
    """Take one of several equally exact columns, or ask."""
    if len(rivals) == 1 or first_is_taken(table, rivals[0]):
        return rivals[0]
    # A patient's dates are different events, and never the two ends of a period.
    if not table.listed and (start := period_start(table, rivals, options)):
        return start
    text = _("Several columns hold dates: {columns}. Choose one with date_column.")
    names = listing(rival_names(table, rivals))
    raise Ambiguity(text.format(columns=names), {"date_column": likeliest_time(table, rivals).name})


def first_is_taken(table: Table, first: TimeColumn) -> bool:
    """Only full dates, and the split times of a list, are asked about. Otherwise the first wins."""
    return first.form != "date" and not (table.listed and first.joined)


def rival_names(table: Table, rivals: list[TimeColumn]) -> list[str]:
    """Name the rivals. Two joined dates have one name if they share their column of days."""
    names = [rival.name for rival in rivals]
    return names if table.listed else list(dict.fromkeys(names))


def period_start(table: Table, rivals: list[TimeColumn], options: Options) -> TimeColumn | None:
    """Give the earliest column, if the columns are equally far apart in every row."""
    days = pd.DataFrame({c.name: c.texts.map(read_dates(c.stamps, options)) for c in rivals})
    days = days.dropna().map(date.toordinal)
    offsets = days.sub(days.iloc[:, 0], axis=0)
    side_by_side = counts_between(table, rivals[0], rivals[-1]) and offsets.to_numpy().any()
    if len(days) > 1 and (offsets.nunique() == 1).all() and not side_by_side:
        return rivals[days.iloc[0].argmin()]
    return None


def counts_between(table: Table, left: TimeColumn, right: TimeColumn) -> bool:
    """Counts between two columns of dates suggest two tables side by side."""
    between = set(table.cells.loc[:0, left.name : right.name])
    return any(name in between and not unit_of(name) for name in table.numeric)


def likeliest_time(table: Table, rivals: list[TimeColumn]) -> TimeColumn:
    """Choose the example to show: no birth or outcome, and then the fullest and most varied."""

    def merit(column: TimeColumn) -> tuple[bool, bool, int, int]:
        rows = column.texts.isin(column.stamps).sum()
        variety = 0 if table.listed else len(column.stamps)
        return not BIRTH.search(column.name), not OUTCOME.search(column.name), rows, variety

    return max(rivals, key=merit)
