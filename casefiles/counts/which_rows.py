"""Which rows `where` keeps."""

import pandas as pd

from casefiles.cells.tidy_cells import tidy
from casefiles.layout.table import SECTION, Table
from casefiles.name_matching import key, matches, nearest
from casefiles.quoting import listing, literal
from casefiles.suggested_calls import Ambiguity, Options
from sirlib.language import _


def select_rows(table: Table, where: Options) -> pd.DataFrame:
    """Keep the rows that `where` asks for."""
    rows = table.cells
    for wanted, value in where.items():
        if len(found := matches(wanted, rows)) != 1:
            raise unknown_column(table, rows, where, wanted)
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


def unknown_column(table: Table, rows: pd.DataFrame, where: Options, wanted: str) -> Ambiguity:
    """Say that `where` names no column, and offer one that holds the value, or else a label."""
    value = where[wanted]
    rest = {name: other for name, other in where.items() if name != wanted}
    names = [name for name in rows if name != SECTION or rows[name].nunique() > 1]
    holding = [name for name in names if matches(value, rows[name].unique())]
    holding = holding or [name for name in table.labels if name != SECTION]
    text = _("where names the column {column}, but the file has {columns}.")
    return Ambiguity(
        text.format(column=literal(wanted), columns=listing(names)),
        {"where": rest | {nearest(wanted, holding or names): value}},
    )
