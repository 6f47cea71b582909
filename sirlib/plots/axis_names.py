"""The names that `plot_curves` and `explore` give the axes when the user gives none."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from sirlib.language import _
from sirlib.models.sir import row_is_a_day
from sirlib.plots.style import group_of
from sirlib.tables import counts_from_zero


def with_steps_named(table: pd.DataFrame, arguments: Mapping[str, Any]) -> pd.DataFrame:
    """Call an outbreak's rows 0, 1, 2, ... steps, unless `gamma` or `dt` shows that they are days.

    `arguments` are those of the model that made the table. Whole numbers show nothing: they may
    be weekly counts. A table with an `xlabel` is left alone.

    >>> default_xlabel(with_steps_named(pd.DataFrame({"I": [2, 3, 5]}), {}))
    'Time (steps)'
    """
    outbreak = any(re.fullmatch("I|[Ii]nfect(ed|ious)", str(name)) for name in table)
    labelled = "notes" in table.attrs and table.attrs["notes"].xlabel
    if outbreak and counts_from_zero(table) and not labelled and not row_is_a_day(table, arguments):
        return table.rename_axis("step")
    return table


def default_xlabel(table: pd.DataFrame) -> str:
    """The name of the index. The usual short names, such as "t", are written out."""
    if table.index.name in (None, "t", "day", "date"):
        return _("Date") if isinstance(table.index, pd.DatetimeIndex) else _("Time (days)")
    return _("Time (steps)") if table.index.name == "step" else str(table.index.name)


def default_ylabel(table: pd.DataFrame) -> str:
    """People or fractions for the course's groups, and otherwise the names of the columns."""
    if all(group_of(name) and "%" not in name for name in table.columns):
        return _("Fraction of the population") if _holds_fractions(table) else _("People")
    if {"S", "I"} <= set(table.columns):  # with groups of the student's own, in unknown units
        return _("Size of each group")
    return ", ".join(map(str, table.columns)) if table.shape[1] <= 3 else _("Value")


def _holds_fractions(table: pd.DataFrame) -> bool:
    """Nothing is above 1, and the first row is not whole: one case that fades is a person."""
    values = table.to_numpy(dtype=float)
    return bool(np.nanmax(values, initial=0) <= 1 and (values[0] % 1).any())
