"""The data that `fit_model` is given, and which of the model's values each is compared with."""

from statistics import median_low
from typing import Any

import numpy as np
import pandas as pd

from sirlib.fitting.observations import observed_table, require_counts, require_one_row_each
from sirlib.language import _
from sirlib.models.number_checks import Floats
from sirlib.tables import as_days

COUNTS, NEW_CASES, TOTAL, MEASUREMENTS = "counts", "new cases", "running total", "measurements"
KINDS = (COUNTS, NEW_CASES, TOTAL, MEASUREMENTS)


class Observed:
    """`given` is what the student passed, `name` their name for it, and `said` their `observed_is`.

    `values` has the numbers to be fitted, oldest first: the data, or a running total's rises.
    `seen` lists those that are known, and `expected` makes the same list from a model's curves.
    """

    def __init__(self, given: Any, said: str | None, name: str | None) -> None:
        if said is not None and said not in KINDS:
            message = _("observed_is is {value!r}. Choose from {kinds}.")
            raise ValueError(message.format(value=said, kinds=", ".join(f'"{k}"' for k in KINDS)))
        self.given, self.said, self.name = given, said, name
        self.table = observed_table(given)
        self.data = self.table.dropna(how="all").sort_index()
        require_counts(len(self.data), 1)
        self.rises = said in (NEW_CASES, TOTAL)
        if self.rises:
            require_one_row_each(self.table)
        self.times = self.table.index.unique().sort_values()
        self.spacing = usual_spacing(as_days(self.times))
        self.values = _rises(self.data) if said == TOTAL else self.data
        self.known = self.values.notna().to_numpy()
        self.seen = self.values.to_numpy()[self.known]
        self.counted = said != MEASUREMENTS and bool((self.seen == abs(self.seen.round())).all())
        self.kind = said or (COUNTS if self.counted else MEASUREMENTS)
        self.units = self.values.abs().max().fillna(0).replace(0, 1).to_numpy()  # of each column

        rows, self.columns = np.nonzero(self.known)
        ends = as_days(self.data.index)[rows]
        starts = self._starts()[rows, self.columns] if self.rises else ends
        self.days = np.union1d(starts, ends)  # at which the model is read
        self.starts, self.ends = self.days.searchsorted(starts), self.days.searchsorted(ends)

    def _starts(self) -> Floats:
        """When each rise began. A total carries on over a missing row, and new cases do not."""
        table = self.table.sort_index()
        days = pd.DataFrame(np.outer(as_days(table.index), np.ones(table.shape[1])), table.index)
        if self.said == TOTAL:
            before = days.where(table.notna().to_numpy()).ffill().shift()
        else:
            before = days.shift().fillna(days - self.spacing)
        return np.asarray(before.loc[self.data.index])

    def expected(self, curves: Floats) -> Floats:
        """The model's value for each of `seen`, from its curves at `days`."""
        at_end = curves[self.ends, self.columns]
        return at_end - curves[self.starts, self.columns] if self.rises else at_end


def usual_spacing(days: Floats) -> float:
    """The middle one of the gaps between rising times."""
    return float(median_low(np.diff(days).round(9))) if len(days) > 1 else 1.0


def _rises(totals: pd.DataFrame) -> pd.DataFrame:
    rises = totals - totals.ffill().shift()
    if len(falls := rises.index[(rises < 0).any(axis=1)]):
        message = _(
            "observed falls at {time}, which a running total cannot do. If a total was corrected, "
            'leave out the ones that were too high. For new cases, use observed_is="new cases".'
        )
        raise ValueError(message.format(time=written(falls[0])))
    return rises


def written(time: Any) -> str:
    """A time for a message: a date without its hours, or a number."""
    return f"{time:%Y-%m-%d}" if isinstance(time, pd.Timestamp) else f"{time:g}"
