"""Which column holds the counts, and which are offered when the user must choose."""

import re
from typing import Any

import pandas as pd

from casefiles.cells.number_spellings import MISSING, is_number
from casefiles.column_meanings import COUNTED, LIKELY, NOT_COUNTS, is_attribute
from casefiles.layout.table import VALUE, Table
from casefiles.name_matching import matches, pick
from casefiles.quoting import listing
from casefiles.suggested_calls import Ambiguity, Options
from sirlib.language import _


def select_column(table: Table, rows: pd.DataFrame, options: Options) -> tuple[str, pd.Series]:
    """Give the name of the series and its cells."""
    wanted = options["column"]
    numeric, words = free_columns(table, options)
    counts = possible_counts(numeric)
    offered = [name for name in counts if not is_attribute(name)] or counts
    # Counts that are all mistyped or missing must not lose to another column unnoticed.
    spoilt = [] if table.across else named_as_counts(rows[words], LIKELY)
    if wanted is None:
        if len(counts + spoilt) > 1:
            raise ask_for_column(rows, offered, spoilt)
        return series_name(table, rows, counts[0]), rows[counts[0]]
    if len(counts) == 1 and not matches(wanted, numeric):
        # With one column of numbers, a series goes by the label of its row or block.
        if labelled := rows_labelled(wanted, rows, words):
            label, kept = labelled
            return label, rows.loc[kept, counts[0]]
        if table.across:
            offered = labels_in(rows, words) or [VALUE]
    name = pick("column", wanted, numeric + spoilt, offered)
    return name, rows[name]


def free_columns(table: Table, options: Options) -> tuple[list[str], list[str]]:
    """List the columns of numbers, and those of words, that neither time nor `where` uses."""
    filters = [name for wanted in options["where"] or {} for name in matches(wanted, table.cells)]
    taken = {*table.timed, *filters}
    numeric = [name for name in table.numeric if name not in taken]
    return numeric, [name for name in table.labels if name not in taken]


def possible_counts(numeric: list[str]) -> list[str]:
    """Pass over row numbers, codes and populations, unless there is nothing else."""
    if not numeric:
        message = _(
            "The file has dates but no column of numbers beside them. Add the counts, or add "
            "count_rows=True if each row is one patient."
        )
        raise ValueError(message)
    return [name for name in numeric if not NOT_COUNTS.fullmatch(name)] or numeric


def named_as_counts(rows: pd.DataFrame, pattern: re.Pattern = COUNTED) -> list[str]:
    """List the columns that claim to hold counts, even if those are mistyped or missing."""
    return [
        name
        for name, cells in rows.items()
        if pattern.search(name) and not is_attribute(name)
        if all(MISSING.fullmatch(text) or text[0].isdigit() for text in cells.unique())
    ]


def ask_for_column(rows: pd.DataFrame, offered: list[str], spoilt: list[str]) -> Ambiguity:
    """List the columns. A `spoilt` one is tried first, so that its fault is reported."""
    text = _("The file has several columns of numbers. Choose from {columns}.")
    answers = [{"column": name} for name in [*spoilt[:1], likeliest_counts(rows, offered)]]
    return Ambiguity(text.format(columns=listing(offered + spoilt)), *answers)


def likeliest_counts(rows: pd.DataFrame, names: list[str]) -> str:
    """Guess which column holds the cases, only to show it as an example."""
    variety = {name: rows[name].nunique() for name in names}  # a code has few values
    varied = [name for name in names if variety[name] > max(variety.values()) ** 0.5] or names
    return max(varied, key=lambda name: (bool(LIKELY.search(name)), bool(COUNTED.search(name))))


def series_name(table: Table, rows: pd.DataFrame, column: str) -> str:
    """Name a series after its column or, where time runs across, the label that its rows share."""
    if not table.across:
        return column
    shared = [name for name in table.labels if rows[name].nunique() == 1]
    return next(iter(labels_in(rows, shared)), column)


def labels_in(rows: pd.DataFrame, columns: list[str]) -> list[str]:
    """List the texts in these columns that could name a series."""
    texts = (text for name in columns for text in rows[name].unique())
    return [text for text in texts if text and not is_number(text)]


def rows_labelled(
    wanted: Any, rows: pd.DataFrame, words: list[str]
) -> tuple[str, pd.Series] | None:
    """Find a label, and mark its rows. If several columns hold it, take that with the fewest."""
    hits = [
        (found[0], rows[name].isin(found))
        for name in words
        if (found := matches(wanted, rows[name].unique()))
    ]
    return min(hits, key=lambda hit: hit[1].sum(), default=None)
