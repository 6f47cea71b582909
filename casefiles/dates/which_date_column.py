"""Which column gives the time, and when the user is asked.

`most_exact` and `other_events` list the columns that could be the time. One is taken only if all
the others describe the same time. Otherwise the user is asked.
"""

from dataclasses import replace

from casefiles.column_meanings import BIRTH, PERSONAL, is_side_event, spaced
from casefiles.dates.find_time_columns import TimeColumn, TimeColumns, find_time_columns, having
from casefiles.dates.join_year_month_day import joined
from casefiles.dates.no_time_column import INCOMPLETE, no_time_error, numbers_like_dates
from casefiles.dates.same_time import are_equal, day_numbers, is_period, named_as_ends, restates
from casefiles.dates.time_column_names import siblings
from casefiles.layout.table import SECTION, Table
from casefiles.name_matching import pick
from casefiles.quoting import listing, literal
from casefiles.suggested_calls import Ambiguity, Options
from sirlib.language import _


def choose_time_column(table: Table, options: Options) -> tuple[Table, TimeColumn]:
    """Give the table with its columns of times marked, and the one that `options` ask for."""
    chosen = named_by_user(table, options["date_column"])
    found = find_time_columns(table, chosen)
    if chosen and chosen not in found:
        text = _("The column {column} holds no dates. Leave out date_column.")
        raise ValueError(text.format(column=literal(chosen)))
    if not (rivals := most_exact(table, found, chosen)):
        raise no_time_error(table, chosen)
    rivals = rivals[:1] + [column for column in rivals[1:] if not may_be_counts(column)]
    best = next((c for c in rivals if stands_for_all(table, c, rivals, options)), None)
    others = [] if chosen else other_events(table, found, rivals, options)
    if not best or others:
        raise ask_for_time(table, rivals, others)
    timed = [name for name, column in found.items() if column is best or not may_be_counts(column)]
    return replace(table, timed=timed), with_other_end(table, best, found, options)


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
        raise ValueError(_(INCOMPLETE).format(date=listing(lacking[0].stamps, 1)))
    return having(usable, "year")


def stands_for_all(
    table: Table, column: TimeColumn, rivals: list[TimeColumn], options: Options
) -> bool:
    """Say whether each rival agrees with a column, or ends the period that it starts."""

    def same_time(other: TimeColumn) -> bool:
        if are_equal(column, other, options):
            return True
        if table.listed:  # a patient's dates are different events
            return False
        if column.form == "day":
            ours, theirs = (day_numbers(c, options).dropna() for c in (column, other))
            # The day of the year keeps pace, and "days since the last case" is no clock.
            restarts = ours.is_monotonic_increasing and not theirs.is_monotonic_increasing
            return (theirs - ours).nunique() == 1 or (
                restarts and theirs.nunique() < ours.nunique()
            )
        return is_period(table, column, other, options)

    return all(same_time(other) for other in rivals if other is not column)


def other_events(
    table: Table, found: TimeColumns, rivals: list[TimeColumn], options: Options
) -> list[TimeColumn]:
    """List the less complete columns that tell of another time, such as onsets without a year."""
    first, taken = rivals[0], {rival.name for rival in rivals}
    columns = [c for c in having(found.values(), "yearless") if len(c.stamps) > 1]
    if first.form != "date":
        columns = columns if table.listed else []
    elif table.listed:
        columns += partly_dated(table, found, first)
    else:
        columns = [column for column in columns if not named_as_ends(first, column)]
    return [
        column
        for column in columns
        if column.name not in taken and not is_side_event(column.name)
        if not PERSONAL.fullmatch(spaced(column.name))  # Excel turns the ages 5-9 into 9-May
        if first.form != "date" or not any(restates(rival, column, options) for rival in rivals)
    ]


def partly_dated(table: Table, found: TimeColumns, dates: TimeColumn) -> list[TimeColumn]:
    """List a patient's other times: weeks, months, split dates, lone dates and Excel's numbers."""
    columns = having(found.values(), "year-week", "year-month", "pair")
    for group in siblings(found):
        units = ("month", "day") if "month" in group else ("week",)
        columns += [found[group[unit]] for unit in units if unit in group]
    # One date that every row has is the date of the file.
    columns += [c for c in having(found.values(), "date") if not c.dated.all()]
    years = {stamp.y % 100 for stamp in dates.stamps.values()}
    numbers = [c for c in numbers_like_dates(table) if c.name not in found]
    return columns + [c for c in numbers if years & {s.y % 100 for s in c.stamps.values()}]


def with_other_end(
    table: Table, column: TimeColumn, found: TimeColumns, options: Options
) -> TimeColumn:
    """Give the column with the dates at the other end of its periods, if the table has them."""
    for other in having(found.values(), "date") if column.form == "date" else []:
        pairs = [] if table.listed or other is column else [(column, other), (other, column)]
        if any(is_period(table, start, end, options) for start, end in pairs):
            return replace(column, other_end=other)
    return column


def ask_for_time(table: Table, rivals: list[TimeColumn], others: list[TimeColumn]) -> Ambiguity:
    """Name the columns. The likeliest is tried first, so that a missing year is reported."""
    rows = {column.name: int(column.dated.sum()) for column in rivals + others}
    text = _("Several columns hold dates: {columns}. Choose one with date_column.")
    text = text.format(columns=listing(rows))
    if len(set(rows.values())) > 1:
        numbers = ", ".join(f"{literal(name)} {n}" for name, n in rows.items())
        text += "\n" + _("Rows that have a date: {numbers}.").format(numbers=numbers)
    likeliest = likeliest_time(table, rivals + others)
    names = [likeliest.name]
    if likeliest.form in ("yearless", "month", "day") and likeliest.form != rivals[0].form:
        names.append(likeliest_time(table, rivals).name)
    return Ambiguity(text, *({"date_column": name} for name in names))


def likeliest_time(table: Table, rivals: list[TimeColumn]) -> TimeColumn:
    """Choose the example to show: no birth or outcome, and then the fullest and most varied."""

    def merit(column: TimeColumn) -> tuple[bool, bool, int, int]:
        variety = 0 if table.listed else len(column.stamps)
        return (
            not BIRTH.search(column.name),
            not is_side_event(column.name),
            column.dated.sum(),
            variety,
        )

    return max(rivals, key=merit)
