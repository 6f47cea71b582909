"""The key numbers beside a slider's picture. One is shown only if it is what its label says."""

from collections.abc import Iterator, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from sirlib.language import N_, _
from sirlib.models.number_checks import Floats
from sirlib.models.sir import STEP_ERROR
from sirlib.plots.annotate import Notes
from sirlib.plots.style import group_of

Columns = Mapping[str, Floats]
Found = dict[str, tuple[str, Any]]  # {English name: (label, value)}; None is not shown
_MOST_GROUPS = 10  # more would not fit beside the picture
_CLOSE = 0.002  # of the total infected: a side flow smaller than this does not matter
_LEVEL = 0.999  # a curve that ends above this share of its top may only be levelling off


def key_numbers(table: pd.DataFrame, notes: Notes, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """{English name: (label, value as text)}. `notes` replaces or hides one by either of these."""
    cells = table.to_numpy()
    columns = dict(zip(map(str, table.columns), cells.astype(float, copy=False).T, strict=True))
    as_counted = int if cells.dtype.kind == "i" else float
    found: Found = {"R0": ("R0", None)}  # it comes first, also when it is the user's own
    if "R0" not in notes.numbers:
        found |= _reproduction_numbers(table, columns, arguments)
    if "I" in columns or not notes.numbers:  # other models show only the user's numbers, if any
        for group in _groups_to_describe(columns):
            for text, value in _group_numbers(table, columns, group, as_counted):
                found[text.format(group=group)] = _(text).format(group=group), value
    found = _with_users_numbers(found, notes.numbers)
    return {key: (label, readable(x)) for key, (label, x) in found.items() if x is not None}


def _reproduction_numbers(
    table: pd.DataFrame, columns: Columns, arguments: Mapping[str, Any]
) -> Found:
    """R0 or Rt, unless a column such as "I, with masks" shows that there are two outbreaks."""
    if any(group_of(name) not in (name, None) for name in columns):
        return {}
    known = _from_beta_and_gamma(columns, arguments) or table.attrs
    return {name: (_(name), known.get(name)) for name in ("R0", N_("Rt at the start"))}


def _groups_to_describe(columns: Columns) -> list[str]:
    """I and then the other columns, without empty ones, or an outbreak's S and R."""
    names = sorted(columns, key=lambda name: name != "I")[:_MOST_GROUPS]
    left_out = ("S", "R") if "I" in columns else ()
    return [name for name in names if name not in left_out and not np.isnan(columns[name]).all()]


def _group_numbers(
    table: pd.DataFrame, columns: Columns, group: str, as_counted: type
) -> Iterator[tuple[str, Any]]:
    """I has its peak and total. Another group has a peak only if it falls again in an outbreak."""
    values = columns[group]
    top, last = int(np.nanargmax(values)), int(np.flatnonzero(~np.isnan(values))[-1])
    if group == "I":
        yield N_("Peak of {group}"), as_counted(values[top])
        yield N_("Peak at time"), _peak_time(table, values, top, last)
        total = _infected(table, columns)
        yield N_("Infected so far"), None if total is None else as_counted(total)
    elif "I" in columns and values[last] < _LEVEL * values[top]:
        yield N_("Peak of {group}"), as_counted(values[top])
        yield N_("Peak of {group} at time"), _peak_time(table, values, top, last)
    else:
        yield N_("Highest {group}"), as_counted(values[top])


def _with_users_numbers(found: Found, numbers: Mapping[str, Any]) -> Found:
    """Each replaces the number with that English name or translated label, or else comes last."""
    keys = {label: key for key, (label, _value) in found.items()}
    merged = dict(found)
    for name, value in numbers.items():
        key = keys.get(name, str(name))
        merged[key] = (found[key][0] if key in found else key), value
    return merged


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
    """The first cases plus the fall in S, or None if S may change other than by infection."""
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


def _from_beta_and_gamma(columns: Columns, arguments: Mapping[str, Any]) -> dict[str, float]:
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
            steady = np.allclose(shares, expected, rtol=STEP_ERROR, atol=0) and not R[0]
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
