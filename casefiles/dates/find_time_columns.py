"""Find every column whose cells can be read as times."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from casefiles.dates.date_spellings import VAGUE, Stamps, full_year, stamp
from casefiles.dates.time_column_names import siblings, unit_of
from casefiles.layout.table import SECTION, VALUE, Table

FAMILY = {"dotted": "date", "slashed": "date"}
WRITTEN_OUT = ("date", "yearless", "year-week", "year-month", "pair")  # unlike a bare 4 or "May"


@dataclass
class TimeColumn:
    """A column that holds times, or several that were joined, such as a year and a week."""

    name: str
    form: str  # as in `FORMS`, such as "date" or "year-week"
    texts: pd.Series  # the text in each row
    stamps: Stamps  # the parts of each text that is a time
    other_end: "TimeColumn | None" = None  # where two columns give each row's period

    @property
    def dated(self) -> pd.Series:
        """Marks the rows that have a time."""
        return self.texts.isin(self.stamps)


TimeColumns = dict[str, TimeColumn]  # by name


def having(columns: Iterable[TimeColumn], *forms: str) -> list[TimeColumn]:
    """Keep the columns that have one of these forms."""
    return [column for column in columns if column.form in forms]


def find_time_columns(table: Table, chosen: str | None) -> TimeColumns:
    """Find every column that holds times. The user may have `chosen` one."""
    found: TimeColumns = {}
    units = units_of_split_dates(table)
    for place, name in enumerate(table.cells):
        unit = units.get(name) or unit_of(name)
        if name == chosen:
            unit = unit or "day"
        elif name == SECTION or (table.across and name == VALUE):
            continue
        elif place == 0 and not unit:
            unit = "unnamed"
        if column := as_time_column(name, table.cells[name], unit, table.listed):
            found[name] = column
    return found


def units_of_split_dates(table: Table) -> dict[str, str]:
    """Give the unit of each column that holds a part of a date, such as onset_month."""
    units = {}
    for group in siblings(table.cells):
        # cases_year and cases_month are no date, which their numbers show.
        year = "year" in group and as_time_column("", table.cells[group["year"]], "date")
        patients_day = table.listed and {"month", "day"} <= set(group)
        if patients_day or (year and year.form == "year"):
            units.update({name: unit for unit, name in group.items()})
    return units


def as_time_column(
    name: str, texts: pd.Series, unit: str, listed: bool = False
) -> TimeColumn | None:
    """Read a column as times, if most of its filled cells are times of one form.

    In a `listed` table most onsets may be unknown, so a name for time or two dates are enough.
    """
    counts = texts[texts != ""].value_counts(sort=False)
    sample = counts.index[:: max(len(counts) // 20, 1)]
    if not any(stamp(text, unit) for text in sample):
        return None
    stamps = {text: found for text in counts.index if (found := stamp(text, unit))}
    form, stamps = commonest_form(stamps, counts)
    if form in WRITTEN_OUT and (listed or len(stamps) > 1):  # "unknown" is like an empty cell
        counts = counts[[t for t in counts.index if t in stamps or may_be_data(t)]]
    full_dates = sum(found.y > 1000 and found.d > 0 for found in stamps.values())
    enough = listed and (full_dates > 1 or unit not in ("", "unnamed"))
    share = 0.75 if unit == "unnamed" else 0.5
    if not enough and counts[list(stamps)].sum() < counts.sum() * share:
        return None
    if form == "date":
        stamps = without_stray_numbers(stamps)
    return TimeColumn(name, "season" if are_seasons(form, stamps) else form, texts, stamps)


def may_be_data(text: str) -> bool:
    """Say whether a cell holds more than a word such as "unknown", or a vague date."""
    return any(map(str.isdigit, text)) and not VAGUE.search(text)


def commonest_form(stamps: Stamps, counts: pd.Series) -> tuple[str, Stamps]:
    """Give the form that most rows have, and its stamps. `counts` has the rows for each text."""
    forms = {text: FAMILY.get(found.form, found.form) for text, found in stamps.items()}
    rows: Counter[str] = Counter()
    for text, form in forms.items():
        rows[form] += counts[text]
    form = rows.most_common(1)[0][0]
    return form, {text: found for text, found in stamps.items() if forms[text] == form}


def without_stray_numbers(stamps: Stamps) -> Stamps:
    """Among dates written out, a number is one of Excel's dates only if it falls near them."""
    if not (years := {full_year(s.y) for text, s in stamps.items() if len(text) > 5}):
        return stamps
    return {t: s for t, s in stamps.items() if len(t) > 5 or years & {s.y - 1, s.y, s.y + 1}}


def are_seasons(form: str, stamps: Stamps) -> bool:
    """2010/11 and 2011/12 are seasons, not months, if each number is that of the next year."""
    return form == "pair" and all(s.n == (s.y + 1) % 100 for s in stamps.values())
