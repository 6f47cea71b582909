"""A date that has several rows: offer a `where` that leaves one series, or report the two lines."""

import re

import pandas as pd

from casefiles.cells.number_spellings import is_number
from casefiles.column_meanings import NOT_COUNTS
from casefiles.layout.table import Table
from casefiles.quoting import listing, literal
from casefiles.suggested_calls import Ambiguity, Options
from sirlib.language import _

WHOLE = re.compile("all|total|world|national|全国|総数", re.I)


def refuse_repeats(table: Table, times: pd.Series, filled: pd.Series, options: Options) -> None:
    """If a date has several rows, say what tells them apart and offer a series with numbers."""
    repeated = times[times.duplicated(keep=False)]
    if repeated.empty:
        return
    rows, left = table.cells.loc[times.index], times
    codes = code_columns(table, rows, filled.name, repeated.value_counts().max())
    words = [name for name in table.labels if name not in codes]
    where, texts = {}, []
    while name := best_divider(rows, left, words) or best_divider(rows, left, codes):
        sizes = left.where(filled).groupby(rows[name], sort=False).nunique()
        where[name] = whole_or_longest(sizes)
        text = _("{column} can be {choices}.")
        texts.append(text.format(column=literal(name), choices=listing(sizes.index)))
        rows = rows[rows[name] == where[name]]
        left = left[rows.index]
    if left.is_unique and len(left) > 1:
        text = _("The file holds several series for the same dates. Choose one.")
        raise Ambiguity(" ".join([text, *texts]), {"where": (options["where"] or {}) | where})
    clash = left[left.duplicated(keep=False)] if not left.is_unique else repeated
    first, second = table.lines[clash.index[clash == clash.iloc[0]][:2]]
    message = _(
        "The same time, {time}, appears on line {first} and again on line {second}. Correct or "
        "delete one of them: read_cases never adds numbers up. If each row is one patient, count "
        "the rows with count_rows=True."
    )
    raise ValueError(message.format(time=clash.iloc[0], first=first, second=second))


def code_columns(table: Table, rows: pd.DataFrame, counts: str, most: int) -> list[str]:
    """List numbers that may be codes, such as age groups. A date has at `most` so many rows."""
    spare = [name for name in table.numeric if name not in (counts, *table.timed)]
    few = [name for name in spare if rows[name].nunique() <= most]
    return few + [n for n in table.labels if all(is_number(t) for t in rows[n].unique() if t)]


def best_divider(rows: pd.DataFrame, times: pd.Series, names: list[str]) -> str | None:
    """Find the column that tells most rows of one date apart, if any does.

    It must have two rows for each of its values, on average. A name is preferred to an id.
    """
    if not (clashes := times.duplicated().sum()):
        return None
    after = {
        name: pd.DataFrame({"time": times, "label": rows[name]}).duplicated().sum()
        for name in names[:50]
        if rows[name].nunique() <= len(rows) / 2
    }
    useful = [name for name in after if after[name] < clashes]
    return min(useful, key=lambda n: (after[n], bool(NOT_COUNTS.fullmatch(n))), default=None)


def whole_or_longest(sizes: pd.Series) -> str:
    """Choose the series to show as an example: the total, or else the one with most dates."""
    return next(filter(WHOLE.fullmatch, sizes.index), sizes.idxmax())
