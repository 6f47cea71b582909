"""What a table says about its own picture: axis names, guide lines, data and key numbers."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from sirlib.language import _
from sirlib.models.sir import row_is_a_day
from sirlib.plots.style import group_of
from sirlib.tables import as_table, as_time, counts_from_zero, mixed_times


@dataclass(frozen=True)
class Notes:
    """See `annotate`."""

    xlabel: str = ""
    ylabel: str = ""
    numbers: Mapping[str, Any] = field(default_factory=dict)
    levels: Mapping[str, float] = field(default_factory=dict)
    times: Mapping[str, Any] = field(default_factory=dict)
    data: Mapping[str, tuple[list[Any], list[float]]] = field(default_factory=dict)
    log: bool = False
    ylim: tuple[float, float] | None = None


def annotate(table: Any, **notes: Any) -> pd.DataFrame:
    """A copy of `table` that tells `explore` and `plot_curves` how to draw it.

    xlabel, ylabel   the axes' names, with units
    numbers          {"Half-life (h)": 6.0}: shown beside a slider's picture; None hides one
    levels, times    {"toxic": 20}: horizontal and vertical guide lines; a time may be a date
    data             a Series or table of measurements, drawn as dots
    log              True for a logarithmic vertical axis
    ylim             (low, high) to start from; a slider's axis still grows to fit its curves

    >>> table = annotate(pd.DataFrame({"level": [8, 4, 2]}), ylabel="Concentration (mg/L)")
    >>> notes_of(table).ylabel
    'Concentration (mg/L)'
    """
    if unknown := set(notes) - set(Notes.__dataclass_fields__):
        message = _("There is no option {name!r}. Choose from {names}.")
        raise TypeError(message.format(name=unknown.pop(), names=", ".join(vars(Notes()))))
    for option in ("numbers", "levels", "times"):
        if not isinstance(notes.get(option, {}), Mapping):
            message = _('{option} needs a name for each value: {option}={{"name": 20}}.')
            raise TypeError(message.format(option=option))
    if "times" in notes:
        notes["times"] = {name: as_time(time) for name, time in notes["times"].items()}
    if "data" in notes:
        columns = ((name, c.dropna()) for name, c in as_table(notes["data"], _("data")).items())
        notes["data"] = {str(name): (c.index.tolist(), c.tolist()) for name, c in columns}
    table = as_table(table).copy(deep=False)
    table.attrs = {**table.attrs, "notes": replace(table.attrs.get("notes", Notes()), **notes)}
    notes_of(table)  # so that a mistake is reported at the line that made it
    return table


def with_steps_named(table: pd.DataFrame, arguments: Mapping[str, Any]) -> pd.DataFrame:
    """An outbreak's rows are called steps if they are merely numbered, and not known to be days."""
    outbreak = any(re.fullmatch("I|[Ii]nfect(ed|ious)", str(name)) for name in table)
    unnamed = counts_from_zero(table) and not table.attrs.get("notes", Notes()).xlabel
    steps = outbreak and unnamed and not row_is_a_day(table, arguments)
    return table.rename_axis("step") if steps else table


def notes_of(table: pd.DataFrame) -> Notes:
    """The table's notes, checked against its times, with default names for the axes."""
    notes = table.attrs.get("notes", Notes())
    dated = isinstance(table.index, pd.DatetimeIndex)
    if dated or table.index.dtype.kind in "iuf":
        for time in [*notes.times.values(), *(x[0] for x, _y in notes.data.values() if x)]:
            if isinstance(time, str):
                message = _('{time!r} is not a time. Write a number, or a date as "2020-03-05".')
                raise ValueError(message.format(time=time))
            if isinstance(time, pd.Timestamp) != dated:
                raise mixed_times(table.index[0] if dated else time)
    xlabel = _("Time (steps)") if table.index.name == "step" else str(table.index.name)
    if table.index.name in (None, "t", "day", "date"):
        xlabel = _("Date") if dated else _("Time (days)")
    if all(group_of(name) and "%" not in name for name in table.columns):
        values = table.to_numpy(dtype=float)  # one case that never spreads is not a fraction
        small = np.nanmax(values, initial=0) <= 1 and (values[0] % 1).any()
        ylabel = _("Fraction of the population") if small else _("People")
    elif {"S", "I"} <= set(table.columns):  # with groups of the student's own, in unknown units
        ylabel = _("Size of each group")
    else:
        ylabel = ", ".join(map(str, table.columns)) if table.shape[1] <= 3 else _("Value")
    return replace(notes, xlabel=notes.xlabel or xlabel, ylabel=notes.ylabel or ylabel)
