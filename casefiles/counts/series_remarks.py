"""Remarks on a finished series: running totals, negative counts, gaps in time, mixed regions."""

import re

import numpy as np
import pandas as pd

from casefiles.layout.table import SECTION
from casefiles.quoting import listing, literal
from sirlib.language import _, ngettext

CUMULATIVE = re.compile(r"cumul|\bcum(?![b-z])|kumul|累計|累積", re.I)


def remarks_on_values(series: pd.Series) -> list[str]:
    """Point out running totals and negative counts."""
    remarks = []
    named = CUMULATIVE.search(str(series.name)) and series.diff().max() > 0
    if named or keeps_rising(series.to_numpy()):
        remarks.append(
            _(
                "These numbers look cumulative (running totals), and are returned as they stand. "
                "If they are, put .diff().dropna() after the call to get the new cases. "
                "To fit a model, keep the totals and use "
                'fit_model(..., observed_is="running total").'
            )
        )
        remarks += long_steps(series.index)
    if len(series) > 4 and series.nunique() == 1 and series.iloc[0]:
        text = _("Every value is {value}. This may be a code, not a count.")
        remarks.append(text.format(value=series.iloc[0]))
    if negative := int((series < 0).sum()):
        text = ngettext(
            "Kept {n} negative value, {lowest:g}. "
            "Agencies use these to correct earlier counts, or as a code for a missing value.",
            "Kept {n} negative values, the lowest {lowest:g}. "
            "Agencies use these to correct earlier counts, or as a code for a missing value.",
            negative,
        )
        remarks.append(text.format(n=negative, lowest=series.min()))
    return remarks


def long_steps(index: pd.Index) -> list[str]:
    """Point out that the differences between totals are not daily, if they are not."""
    steps = pd.Series(index).diff()
    days = steps.dt.days if index.name == "date" else steps * (7 if index.name == "week" else 1)
    if days.max() <= 1:
        return []
    text = _(
        "Steps between these rows span several days (up to {days:g}). Each value of .diff() is "
        "then the new cases of a whole step, not of one day."
    )
    return [text.format(days=days.max())]


def keeps_rising(values: np.ndarray) -> bool:
    """Say whether the values rise as a running total does, which agencies revise now and then."""
    steps = np.diff(values)
    rises, falls = steps[steps > 0], -steps[steps < 0]
    # A total makes its revisions good, while new cases that have peaked stay down.
    recovers = len(rises) >= 6 and values[-1] >= 0.95 * values.max()
    share, depth = (1 / 3, 1 / 4) if recovers else (1 / 20, 1 / 10)
    return (
        len(rises) >= 3 and len(falls) <= share * len(steps) and falls.sum() < depth * rises.sum()
    )


def gaps(index: pd.Index) -> list[str]:
    """Point out steps in time that are much longer than the usual one."""
    steps = index[1:] - index[:-1]
    if not (long := int((steps > 1.5 * pd.Series(steps).median()).sum())):
        return []
    start, end = index[steps.argmax() :][:2].astype(str)
    remark = ngettext(
        "The rows skip some time: {n} gap, from {start} to {end}.",
        "The rows skip some time: {n} gaps, the longest from {start} to {end}.",
        long,
    )
    return [remark.format(n=long, start=start, end=end)]


def mixed_labels(labels: pd.DataFrame) -> list[str]:
    """Point out a label that changes part-way, as when one region follows another."""
    for name, values in labels.items():
        kinds = values.nunique()
        in_runs = (values != values.shift()).sum() == kinds
        if 1 < kinds <= len(values) / 2 and in_runs and (name == SECTION or "" not in set(values)):
            text = _("These rows differ in {column}: {values}. To keep one, add where={where}.")
            some, where = listing(values.unique(), 5), literal({name: values.iloc[0]})
            return [text.format(column=literal(name), values=some, where=where)]
    return []
