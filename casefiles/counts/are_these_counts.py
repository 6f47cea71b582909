"""Whether numbers may be ages, temperatures or the like, which must not be suggested as counts."""

import pandas as pd

from casefiles.column_meanings import BIRTH, COUNTED, is_attribute, is_measured
from casefiles.counts.is_it_a_patient_list import (
    describes_people,
    is_flag,
    is_serial,
    repeats_unevenly,
)
from casefiles.dates.find_time_columns import TimeColumn
from casefiles.layout.table import Table
from casefiles.quoting import literal
from sirlib.language import _


def doubt(table: Table, time_column: TimeColumn, column: str, series: pd.Series) -> str:
    """Give the reason, if there is one, why a column's numbers may not be counts."""
    if table.across:
        return ""
    could_count = not (
        is_attribute(column) or is_measured(column) or BIRTH.search(time_column.name)
    )
    if could_count and (
        is_plain_table(table, time_column, column) or steps_evenly(table, column, series)
    ):
        return ""
    return _(
        "I cannot tell whether the numbers under {column} are counts of cases. If they are, name "
        "that column with column=. If each row is one patient, use count_rows=True instead."
    ).format(column=literal(column))


def is_plain_table(table: Table, time_column: TimeColumn, column: str) -> bool:
    """Say whether the rows show no sign of being patients. A name such as "cases" outweighs one."""
    people, irregular = describes_people(table), repeats_unevenly(time_column)
    if COUNTED.search(column):
        return not (irregular and (people or is_flag(table.cells[column])))
    return not irregular and not people


def steps_evenly(table: Table, column: str, series: pd.Series) -> bool:
    """Rows picked from a list of patients seldom follow each other at even steps for long."""
    numbered = describes_people(table) or any(is_serial(table.cells[n]) for n in table.numeric)
    enough = 9 if numbered or is_flag(table.cells[column]) else 2
    steps = pd.Series(series.index).diff().value_counts()
    return steps.max() >= max(0.9 * steps.sum(), enough)
