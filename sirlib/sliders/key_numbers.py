"""The key numbers beside a slider's picture. One is shown only if it is what its label says."""

from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from sirlib.language import N_, _
from sirlib.models.inputs import Floats
from sirlib.plots.notes import Notes
from sirlib.plots.style import group_of

Columns = Mapping[str, Floats]
_MOST_GROUPS = 10  # more would not fit beside the picture
_CLOSE = 0.002  # of the total infected: a side flow smaller than this does not matter
_LEVEL = 0.999  # a curve that ends above this share of its top may only be levelling off
_ROUGHLY = 0.05  # what long time steps do to a formula for continuous time


def key_numbers(table: pd.DataFrame, notes: Notes, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """{English name: (label, value as text)}. `notes` replaces or hides one by either of these."""
    cells = table.to_numpy()
    columns = dict(zip(map(str, table.columns), cells.astype(float, copy=False).T, strict=True))
    as_counted = int if cells.dtype.kind == "i" else float
    found: dict[str, tuple[str, Any]] = {}

    def add(text: str, value: Any, group: str = "") -> None:
        found[text.format(group=group)] = _(text).format(group=group), value

    # The library's numbers stay on a table to which another outbreak's curve is added.
    if "R0" not in notes.numbers and all(group_of(name) in (name, None) for name in columns):
        own = _reproduction_number(columns, arguments)
        for name in ("R0", N_("Rt at the start")):
            add(name, (own or table.attrs).get(name))
    for name in sorted(columns, key=lambda name: name != "I")[:_MOST_GROUPS]:
        values = columns[name]
        if ("I" in columns and name in ("S", "R")) or np.isnan(values).all():
            continue
        top, last = int(np.nanargmax(values)), int(np.flatnonzero(~np.isnan(values))[-1])
        if name == "I":
            add(N_("Peak of {group}"), as_counted(values[top]), name)
            add(N_("Peak at time"), _peak_time(table, values, top, last))
            total = _infected(table, columns)
            add(N_("Infected so far"), None if total is None else as_counted(total))
        elif "I" in columns and values[last] < _LEVEL * values[top]:
            add(N_("Peak of {group}"), as_counted(values[top]), name)
            add(N_("Peak of {group} at time"), _peak_time(table, values, top, last), name)
        elif "I" in columns or not notes.numbers:
            add(N_("Highest {group}"), as_counted(values[top]), name)
    if "R0" in notes.numbers:
        found = {"R0": ("R0", None), **found}
    keys = {label: key for key, (label, _value) in found.items()}
    for name, value in notes.numbers.items():
        key = keys.get(name, str(name))
        found[key] = found.get(key, [key])[0], value
    return {key: (label, readable(x)) for key, (label, x) in found.items() if x is not None}


def _peak_time(table: pd.DataFrame, values: Floats, top: int, last: int) -> Any:
    time = table.index[top]
    if top == last:
        return _("still rising")
    if top == 0 and time != 0:
        return _("already falling")
    if top and values[last] > _LEVEL * values[top]:
        return _("no clear peak")
    if not (table.index.is_monotonic_increasing or table.index.is_monotonic_decreasing):
        return None
    if isinstance(time, pd.Timestamp):
        return f"{time:%Y-%m-%d}"
    return _("step {number}").format(number=time) if table.index.name == "step" else time


def _infected(table: pd.DataFrame, columns: Columns) -> float | None:
    """The first cases and all who left S, if infection is the only way out and none leads back."""
    if "S" not in columns or np.isnan(list(columns.values())).any():
        return None
    S, I = columns["S"], columns["I"]
    total = S[0] - S[-1] + I[0] + columns.get("E", [0])[0]
    if table.attrs.get("start") == (S[0], I[0]):  # the library's own SIR model, from its start
        return total
    closed = np.ptp(sum(columns.values())) <= _CLOSE * total
    if not closed or not set(columns) <= set("SEIR") or (np.diff(S) > 0).any():
        return None
    if "R" not in columns:  # SI and SIS look alike, until nobody is left in S
        return total if S[-1] <= _CLOSE * total else None
    R = columns["R"]
    if len(R) < 5 or (R[0] and table.index[0] != 0):  # too short to tell, or the start is cut off
        return None
    # If R fills from I alone, it is γ times the area under I. The second term takes up the
    # difference between Euler's rectangles and these trapezia.
    area = np.cumsum(np.diff(table.index.to_numpy().astype(float)) * (I[1:] + I[:-1]) / 2)
    terms = np.column_stack([area / (area[-1] or 1), (I[1:] - I[0]) / (I.max() or 1)])
    unexplained = terms @ np.linalg.lstsq(terms, R[1:] - R[0])[0] - (R[1:] - R[0])
    return total if np.abs(unexplained).max() <= _CLOSE * total else None


def _reproduction_number(columns: Columns, arguments: Mapping[str, Any]) -> dict[str, float]:
    """βS(0)/γ of a hand-written SIR model. It is R0 only if the whole run bears it out."""
    beta, gamma = arguments.get("beta"), arguments.get("gamma")
    if not (isinstance(beta, int | float) and isinstance(gamma, int | float) and gamma > 0):
        return {}
    if set(columns) != set("SIR") or len(columns["S"]) < 2 or columns["S"].min() <= 0:
        return {}
    S, I, R = (columns[name] for name in "SIR")
    for people in (1, S[0] + I[0] + R[0]):  # βSI as in this course, or βSI/N
        # In the first step, βS/γ join I for each one who moves on to R, and nobody else leaves it.
        ratio, recovered = beta / people / gamma, R[1] - R[0]
        low, high = ratio * S[[1, 0]] * recovered * (1 - _CLOSE, 1 + _CLOSE)
        if recovered > 0 and low <= I[1] - I[0] + recovered <= high:
            # And throughout, the share of S that leaves is β/γ times the number who recover.
            shares, expected = np.cumsum(-np.diff(S) / S[:-1]), ratio * (R[1:] - R[0])
            steady = np.allclose(shares, expected, rtol=_ROUGHLY, atol=0) and not R[0]
            return {"R0" if steady else "Rt at the start": ratio * S[0]}
    return {}


def readable(value: Any) -> str:
    """A number with about the digits that a reader wants.

    >>> [readable(x) for x in (0.0004, 2.0, 155.166, 126e6, 7, "never")]
    ['0.0004', '2.00', '155.2', '126,000,000', '7', 'never']
    """
    if not isinstance(value, Real):
        return str(value)
    number = float(value)
    if isinstance(value, Integral) or 1000 <= abs(number) < 1e12:
        return f"{number:,.0f}"
    if 1 <= abs(number) < 1000:
        return f"{number:.{1 if abs(number) >= 10 else 2}f}"
    return f"{number:.3g}".replace("inf", "∞")
