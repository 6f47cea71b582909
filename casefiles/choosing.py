"""Which column and which rows make up the one series that the user wants."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from casefiles.column_names import COUNTED, LIKELY, NOT_COUNTS, is_attribute, key
from casefiles.grid import tidy
from casefiles.layouts import SECTION, VALUE, Table, fill_right
from casefiles.messages import Ambiguity, Options, listing, literal
from casefiles.numbers import MISSING, is_number
from sirlib.language import _

WHOLE = re.compile("all|total|world|national|全国|総数", re.I)


def matches(wanted: Any, names: Iterable[str]) -> list[str]:
    """Find a name exactly, or else whatever its letter case and spaces.

    >>> matches("new cases", ["date", "New_Cases"])
    ['New_Cases']
    """
    text, names = tidy(wanted), list(names)
    if text in names:
        return [text]
    if isinstance(wanted, int):  # 1 stands for the code 01 too
        return [name for name in names if re.fullmatch(rf"0*{wanted}(\.0+)?", name)]
    loose = key(text)
    return [name for name in names if key(name) == loose]


def nearest(wanted: Any, names: list[str]) -> str:
    """Give the name that a mistyped or shortened one probably stands for."""
    keys = {key(name)[:100]: name for name in names[:5000]}
    text = key(tidy(wanted))[:100]
    close = difflib.get_close_matches(text, keys, 1) or [k for k in keys if text in k]
    return keys[close[0]] if close else names[0]


def pick(option: str, wanted: Any, names: list[str], choices: list[str]) -> str:
    """Find the column or sheet named by an option, or else offer the `choices`."""
    if len(found := matches(wanted, names)) == 1:
        return found[0]
    raise Ambiguity(
        _("Nothing in the file matches {option}={value}. It has {choices}.").format(
            option=option, value=literal(wanted), choices=listing(choices)
        ),
        {option: nearest(wanted, choices)},
    )


def select_rows(table: Table, where: Options) -> pd.DataFrame:
    """Keep the rows that `where` asks for."""
    rows = table.cells
    for wanted, value in where.items():
        rest = {name: other for name, other in where.items() if name != wanted}
        names = [name for name in rows if name != SECTION or rows[name].nunique() > 1]
        if len(found := matches(wanted, rows)) != 1:
            holding = [name for name in names if matches(value, rows[name].unique())]
            holding = holding or [name for name in table.labels if name != SECTION]
            raise Ambiguity(
                _("where names the column {column}, but the file has {columns}.").format(
                    column=literal(wanted), columns=listing(names)
                ),
                {"where": rest | {nearest(wanted, holding or names): value}},
            )
        values = list(rows[found[0]].unique())
        if not matches(value, values):
            raise Ambiguity(
                _("No row has {value} under {column}. The choices are {choices}.").format(
                    value=literal(value), column=literal(found[0]), choices=listing(values)
                ),
                {"where": where | {wanted: nearest(value, values)}},
            )
        alike = {*matches(value, values), *(v for v in values if key(v) == key(tidy(value)))}
        rows = rows[rows[found[0]].isin(alike)]
    return rows


def likeliest(rows: pd.DataFrame, names: list[str]) -> str:
    """Guess which column holds the cases, only to show it as an example."""
    variety = {name: rows[name].nunique() for name in names}  # a code has few values
    varied = [name for name in names if variety[name] > max(variety.values()) ** 0.5] or names
    return max(varied, key=lambda name: (bool(LIKELY.search(name)), bool(COUNTED.search(name))))


def fill_labels(table: Table, times: pd.Series) -> Table:
    """Copy down a label that is written only where time starts again, as a merged cell is."""
    starts = times == times.iloc[0]
    cells = table.cells.copy(deep=False)
    for name in table.labels if starts.sum() > 1 else []:
        if ((cells[name] != "") == starts).all():
            cells[name] = fill_right(cells[name].to_numpy())
    return replace(table, cells=cells)


def named_as_counts(rows: pd.DataFrame, pattern: re.Pattern = COUNTED) -> list[str]:
    """List the columns that claim to hold counts, even if those are mistyped or missing."""
    return [
        name
        for name, cells in rows.items()
        if pattern.search(name) and not is_attribute(name)
        if all(MISSING.fullmatch(text) or text[0].isdigit() for text in cells.unique())
    ]


def select_column(table: Table, rows: pd.DataFrame, options: Options) -> tuple[str, pd.Series]:
    """Give the name of the series and its cells."""
    wanted = options["column"]
    taken = {*table.timed, *(name for w in options["where"] or {} for name in matches(w, rows))}
    numeric = [name for name in table.numeric if name not in taken]
    counts = [name for name in numeric if not NOT_COUNTS.fullmatch(name)] or numeric
    if not counts:
        message = _(
            "The file has dates but no column of numbers beside them. Add the counts, or add "
            "count_rows=True if each row is one patient."
        )
        raise ValueError(message)
    offered = [name for name in counts if not is_attribute(name)] or counts
    # Counts that are all mistyped or missing must not lose to another column unnoticed.
    words = [name for name in table.labels if name not in taken]
    spoilt = [] if table.across else named_as_counts(rows[words], LIKELY)
    if wanted is None:
        if len(counts + spoilt) > 1:
            text = _("The file has several columns of numbers. Choose from {columns}.")
            raise Ambiguity(
                text.format(columns=listing(offered + spoilt)),
                *({"column": name} for name in [*spoilt[:1], likeliest(rows, offered)]),
            )
        name = counts[0]
        if table.across:
            labels = (rows[label].unique() for label in table.labels)
            own = [v[0] for v in labels if len(v) == 1 and v[0] and not is_number(v[0])]
            name = own[0] if own else name
        return name, rows[counts[0]]
    if len(counts) == 1 and not matches(wanted, numeric):
        # With one column of numbers, a series goes by the label of its row or block.
        named = {n: list(rows[n].unique()) for n in words}
        hits = {n: found for n, values in named.items() if (found := matches(wanted, values))}
        if hits:
            name = min(hits, key=lambda n: rows[n].isin(hits[n]).sum())
            return hits[name][0], rows.loc[rows[name].isin(hits[name]), counts[0]]
        if table.across:
            titles = [v for values in named.values() for v in values if v and not is_number(v)]
            offered = titles or [VALUE]
    name = pick("column", wanted, numeric + spoilt, offered)
    return name, rows[name]


def refuse_repeats(table: Table, times: pd.Series, filled: pd.Series, options: Options) -> None:
    """If a date has several rows, say what tells them apart and offer a series with numbers."""
    repeated = times[times.duplicated(keep=False)]
    if repeated.empty:
        return
    rows = table.cells.loc[times.index]
    # A column of numbers can be a code, such as an age group, if it has few values.
    most = repeated.value_counts().max()
    spare = [name for name in table.numeric if name not in (filled.name, *table.timed)]
    codes = [name for name in spare if rows[name].nunique() <= most]
    codes += [n for n in table.labels if all(is_number(text) for text in rows[n].unique() if text)]
    words = [name for name in table.labels if name not in codes]
    where, texts, left = {}, [], times
    while clashes := left.duplicated().sum():
        for names in (words[:50], codes[:50]):
            after = {
                name: pd.DataFrame({"t": left, "x": rows[name]}).duplicated().sum()
                for name in names
                if rows[name].nunique() <= len(rows) / 2
            }
            if useful := [name for name in after if after[name] < clashes]:
                break
        else:
            break
        name = min(useful, key=lambda n: (after[n], bool(NOT_COUNTS.fullmatch(n))))
        values = left.where(filled).groupby(rows[name], sort=False).nunique()
        where[name] = next(filter(WHOLE.fullmatch, values.index), values.idxmax())
        text = _("{column} can be {choices}.")
        texts.append(text.format(column=literal(name), choices=listing(values.index)))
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
