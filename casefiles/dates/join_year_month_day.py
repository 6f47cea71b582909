"""Join a time that is split over columns: a year or season, a week or month, and perhaps a day."""

import re

import pandas as pd

from casefiles.dates.date_spellings import Stamp
from casefiles.dates.find_time_columns import TimeColumn, TimeColumns, having
from casefiles.dates.iso_or_mmwr_weeks import named_calendar
from casefiles.dates.time_column_names import siblings
from casefiles.layout.headers_and_titles import fill_right
from casefiles.layout.table import Table
from casefiles.quoting import listing, literal
from sirlib.language import _

ERA = re.compile("令和|平成|元号|和暦")


def joined(table: Table, found: TimeColumns, chosen: str | None, form: str) -> list[TimeColumn]:
    """Join each column of weeks or months to its own year, and for a date to its own day."""
    middles = having(found.values(), "week" if form == "year-week" else "month")
    columns = []
    for middle in middles:
        if form == "year-month" and (len(middle.stamps) < 2 or chosen not in (None, middle.name)):
            continue
        parts = parts_of_time(middle, partners(middle, found, len(middles) > 1), form)
        if parts and chosen in (None, *(part.name for part in parts)):
            columns.append(join(table, form, *parts))
    return [column for column in columns if len(column.stamps) > 1]


def partners(middle: TimeColumn, found: TimeColumns, several_events: bool) -> list[TimeColumn]:
    """List the columns that a week or month may be joined to, those named like it first.

    確定月 goes with 確定年, and ISO_WEEK with ISO_YEAR. One event never takes another's year.
    """
    kin = {name: [*group.values()] for group in siblings(found) for name in group.values()}
    own = kin.get(middle.name, [])
    rest = sorted(found, key=lambda name: name[:3] != middle.name[:3])
    return [found[name] for name in (own if own and several_events else own + rest)]


def parts_of_time(middle: TimeColumn, near: list[TimeColumn], form: str) -> list[TimeColumn]:
    """Give the year (or else the season), the `middle` and a date's day; nothing if one lacks."""
    years = having(near, "year") or having(near, "season")
    if form != "date":
        return [years[0], middle] if years else []
    days = having(near, "day")
    return [years[0], middle, days[0]] if years and days else []


def join(table: Table, form: str, year: TimeColumn, *rest: TimeColumn) -> TimeColumn:
    """Join a year to a week or a month, and perhaps a day."""
    refuse_year_of_era(table, year)
    opening = season_opening(year, rest[0]) if year.form == "season" else None
    # A year or a month is often written only where it changes.
    parts = [fill_right(c.texts.to_numpy()) for c in (year, *rest[:-1])]
    rows = list(zip(*parts, rest[-1].texts, strict=True))
    stamps, labels = {}, {}
    for row in dict.fromkeys(rows):
        labels[row] = label = " ".join(row).lstrip() if row[-1] else ""
        found = [c.stamps[t] for c, t in zip((year, *rest), row, strict=True) if t in c.stamps]
        if len(found) == len(row):
            later = opening is not None and found[1].n < opening  # in the season's second year
            stamps[label] = Stamp(form, found[0].y + later, *(part.n for part in found[1:]))
    texts = pd.Series([labels[row] for row in rows], year.texts.index, dtype=object)
    name = (year if named_calendar(year.name) == "mmwr" else rest[-1]).name
    return TimeColumn(name, form, texts, stamps)


def refuse_year_of_era(table: Table, year: TimeColumn) -> None:
    """Refuse a short year under 年 if it has one digit, or the file names an era."""
    short = min(year.stamps, key=len)
    has_era = len(short) == 1 or ERA.search(" ".join([*table.cells, *table.cells.iloc[0]]))
    if has_era and len(short) < 3 and short.isdecimal() and "年" in year.name:
        text = _("The year {year} may count from the start of an era. Write 2020, or 令和2.")
        raise ValueError(text.format(year=literal(short)))


def season_opening(season: TimeColumn, middle: TimeColumn) -> int:
    """Give the week or month with which the seasons open, which is the first one in the file."""
    opening = next(middle.stamps[text].n for text in middle.texts if text in middle.stamps)
    numbers = [found.n for found in middle.stamps.values()]
    if opening in (min(numbers), max(numbers)):
        message = _(
            "The file gives seasons, such as {season}, and does not show where one year ends. "
            "Replace them by a column of calendar years named year."
        )
        raise ValueError(message.format(season=listing(season.stamps, 1)))
    return opening
