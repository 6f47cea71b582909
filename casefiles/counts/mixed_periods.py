"""Rows that cover periods of different lengths, such as years among weeks."""

import re
from dataclasses import replace

import pandas as pd

from casefiles.dates.date_spellings import PERIOD, stamp
from casefiles.dates.find_time_columns import TimeColumn
from casefiles.dates.same_time import day_numbers
from casefiles.layout.table import Table
from casefiles.name_matching import key
from casefiles.quoting import listing, literal
from casefiles.suggested_calls import Ambiguity, Options
from sirlib.language import _

PERIOD_WORDS = {
    1: "day|daily|日[次別報]",
    7: "week(ly)?|週[次別報間]?",
    30: "month(ly)?|月[次別報間]?",
    365: "year(ly)?|annual|年[次別報間]?",
}


def period_lengths(table: Table, column: TimeColumn, options: Options) -> pd.Series:
    """Give the days that each row covers, from its two dates or a word such as "weekly"."""
    if end := column.other_end or written_ends(column):
        return (day_numbers(end, options) - day_numbers(column, options)).abs() + 1
    for name in table.labels:
        words = table.cells[name].unique()
        if len(words) < 10 and all(days := list(map(days_named, words))):
            return table.cells[name].map(dict(zip(words, days, strict=True)))
    return pd.Series(index=table.cells.index, dtype=float)


def written_ends(column: TimeColumn) -> TimeColumn | None:
    """Read the second dates of cells such as 2020-01-16 to 2020-01-22."""
    ends = {text: stamp(m[2]) for text in column.stamps if (m := PERIOD.fullmatch(text))}
    stamps = {text: end for text, end in ends.items() if end and end.y and end.d}
    return replace(column, stamps=stamps) if stamps else None


def days_named(text: str) -> int | None:
    """Give the length of the period that a word names."""
    return next((n for n, words in PERIOD_WORDS.items() if re.fullmatch(words, text, re.I)), None)


def difference(lengths: pd.Series) -> str:
    """Say how the periods differ, if they do by more than one month does from another."""
    if not lengths.max() > 1.5 * lengths.min():
        return ""
    text = _(
        "The rows cover different periods, from {shortest:g} to {longest:g} days, so their "
        "numbers cannot be compared."
    )
    return text.format(shortest=lengths.min(), longest=lengths.max())


def offer_one_period(table: Table, lengths: pd.Series, options: Options) -> None:
    """If the periods differ and a label tells them apart, offer the shortest that has two rows."""
    if not (said := difference(lengths)):
        return
    for name in table.labels:
        labels = table.cells.loc[lengths.index, name]
        labels = labels.groupby(labels.map(key)).transform("first")  # WEEK is Week
        if labels.nunique() > 1 and labels.groupby(lengths).nunique().max() == 1:
            groups = lengths.groupby(labels).agg(["median", "size"]).sort_values("median")
            offered = groups.index[groups["size"] > 1][:1]
            text = _("{column} can be {choices}.")
            text = text.format(column=literal(name), choices=listing(groups.index))
            answers = [{"where": (options["where"] or {}) | {name: label}} for label in offered]
            raise Ambiguity(f"{said} {text}", *answers)


def refuse_mixed(lengths: pd.Series, column: TimeColumn, options: Options) -> list[str]:
    """Stop at different periods in two columns, unless the user chose one. Else give a remark."""
    said = difference(lengths)
    if said and column.other_end and options["date_column"] is None:
        text = _(
            "Keep the rows of one period in a copy of the file. Or, to read them all as they "
            "stand, add date_column={column}."
        )
        raise ValueError(f"{said} {text.format(column=literal(column.name))}")
    return [said] if said else []
