"""`annotate`, which attaches drawing options to a table: axis names, guide lines and so on."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from sirlib.language import _
from sirlib.plots.axis_names import default_xlabel, default_ylabel
from sirlib.tables import as_table, as_time, mixed_times


@dataclass(frozen=True)
class Notes:
    """The options of `annotate`. They travel with the table, in `table.attrs["notes"]`."""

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


def notes_of(table: pd.DataFrame) -> Notes:
    """The table's notes, checked against its times, with default names for the axes."""
    notes = table.attrs.get("notes", Notes())
    _require_same_kind_of_time(table.index, notes)
    xlabel, ylabel = notes.xlabel or default_xlabel(table), notes.ylabel or default_ylabel(table)
    return replace(notes, xlabel=xlabel, ylabel=ylabel)


def _require_same_kind_of_time(index: pd.Index, notes: Notes) -> None:
    """Guide lines and data need dates if the table has dates, and numbers if it has numbers."""
    dated = isinstance(index, pd.DatetimeIndex)
    if not dated and index.dtype.kind not in "iuf":  # names, such as those of age groups
        return
    for time in [*notes.times.values(), *(x[0] for x, _y in notes.data.values() if x)]:
        if isinstance(time, str):
            message = _('{time!r} is not a time. Write a number, or a date as "2020-03-05".')
            raise ValueError(message.format(time=time))
        if isinstance(time, pd.Timestamp) != dated:
            raise mixed_times(index[0] if dated else time)
