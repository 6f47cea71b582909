"""Whether 2019-04 and 201904 mean week 4 or April."""

from itertools import pairwise

from casefiles.dates.find_time_columns import TimeColumn
from casefiles.dates.time_column_names import unit_of
from casefiles.quoting import listing
from casefiles.suggested_calls import Ambiguity, Options
from sirlib.language import _


def form_of(time_column: TimeColumn, options: Options) -> str:
    """Give the column's form, deciding whether 2019-04 and 201904 are weeks or months."""
    if time_column.form != "pair":
        return time_column.form
    said = str(options["dates"]).removesuffix("s")
    unit = said if said in ("week", "month") else unit_of(time_column.name)
    if unit in ("week", "month"):
        return f"year-{unit}"
    if options["weeks"] or any(s.n > 12 for s in time_column.stamps.values()):
        return "year-week"
    if any(a.n == 12 and b.n == 1 for a, b in pairwise(sorted(time_column.stamps.values()))):
        return "year-month"
    text = _('{time} could be a week (dates="weeks") or a month (dates="months").')
    raise Ambiguity(
        text.format(time=listing(time_column.stamps, 1)), {"dates": "weeks"}, {"dates": "months"}
    )
