"""Check the arguments of `read_cases`."""

import os
from collections.abc import Mapping
from typing import Any

from casefiles.dates.day_month_order import ORDERS
from casefiles.dates.iso_or_mmwr_weeks import CALENDARS
from casefiles.name_matching import matches
from casefiles.quoting import listing
from casefiles.suggested_calls import Options
from sirlib.language import _

ALLOWED = {"dates": [*ORDERS, "weeks", "months"], "weeks": [*CALENDARS], "decimal": [".", ","]}
SEVERAL = (list, tuple, set, dict)


def checked(path: Any, column: Any, where: Any, count_rows: Any, **others: Any) -> Options:
    """Check the arguments, and put those with fixed choices into their usual spelling."""
    if not isinstance(path, str | os.PathLike):
        message = _(
            'path must be the name of a file in quotation marks, as in read_cases("flu.csv"), not '
            "a {kind}."
        )
        raise TypeError(message.format(kind=type(path).__name__))
    if count_rows not in (True, False):
        text = _("count_rows must be True or False, not {value!r}.")
        raise TypeError(text.format(value=count_rows))
    if count_rows and column is not None:
        message = _(
            "column must be left out with count_rows=True, which counts rows and reads no numbers. "
            "Choose the dates with date_column=, and the rows with where=."
        )
        raise ValueError(message)
    check_where(where)
    return {
        "column": checked_option("column", column),
        "where": dict(where) if where else None,
        **{name: checked_option(name, value) for name, value in others.items()},
        "count_rows": True if count_rows else None,
    }


def check_where(where: Any) -> None:
    """Refuse a `where` that does not pair each column with one value."""
    paired = isinstance(where, Mapping) and not any(isinstance(v, SEVERAL) for v in where.values())
    if where is not None and not paired:
        text = _(
            "where must pair each column with one value, as in where={example}, not {value!r}."
        )
        raise TypeError(text.format(example='{"country": "Italy"}', value=where))


def checked_option(name: str, value: Any) -> Any:
    """Refuse several values for one option, or a value that is not among its fixed choices."""
    if not isinstance(value, str | None) and (name == "encoding" or isinstance(value, SEVERAL)):
        text = _("{option} must be one name in quotation marks, not {value!r}.")
        raise TypeError(text.format(option=name, value=value))
    if value is None or name not in ALLOWED:
        return value
    if not (found := matches(value, ALLOWED[name])):
        text = _("{option} must be one of {choices}, not {value!r}.")
        raise ValueError(text.format(option=name, choices=listing(ALLOWED[name]), value=value))
    return found[0]
