"""The `Table` that every layout is turned into."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sirlib.language import N_

SECTION = "section"  # the column that holds the title above each block of rows
VALUE = "value"  # the column of numbers, where time runs across
MEASURE = "measure"  # the names under each date, where a date has several columns
ABSENT = " "  # fills a column in the rows of a block that lacks it
NO_TABLE = N_(
    "The file holds no table of numbers. It needs a line of names, such as date,cases, "
    "and below that a line for each date, such as 2020-01-16,5."
)
NO_SERIES = N_(
    "The file is not a time series: no column or row holds more than one date, week or day "
    "number. It may cover one day or one week only; if so, look for a file that covers many. "
    "If you typed it, write dates as 2020-01-16, or day numbers in a column named day."
)


@dataclass
class Table:
    """Text cells under their names. `lines[i]` is the line of the file that row `i` came from."""

    cells: pd.DataFrame
    lines: np.ndarray
    numeric: list[str]
    separator: str
    across: bool = False
    listed: bool = False  # read as a list, in which every row is a patient
    remarks: list[str] = field(default_factory=list)
    timed: list[str] = field(default_factory=list)  # the columns that hold times, once known

    @property
    def labels(self) -> list[str]:
        """The columns of words, which may tell one series from another."""
        skip = {*self.numeric, *self.timed}
        return [name for name in self.cells if name not in skip]
