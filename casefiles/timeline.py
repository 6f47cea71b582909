"""Which columns tell the time, and what date each row stands for."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from typing import Any

import pandas as pd

from casefiles.choosing import pick
from casefiles.column_names import BIRTH, is_attribute
from casefiles.dates import Stamp, calendar_day, full_year, siblings, stamp, unit_of, week_start
from casefiles.layouts import NO_SERIES, SECTION, VALUE, Table, fill_right
from casefiles.messages import Ambiguity, Options, listing, literal
from sirlib.language import N_, _

ORDERS: dict[str, Callable[[Stamp], date | None]] = {
    "day first": lambda s: calendar_day(s.y, s.n, s.d),
    "month first": lambda s: calendar_day(s.y, s.d, s.n),
    "year first": lambda s: calendar_day(s.d, s.n, s.y) if s.y < 100 else None,
}
CALENDARS = {
    "iso": N_(
        "Each week is dated by its Monday (ISO weeks). For US weeks, which start on Sunday, "
        'add weeks="mmwr".'
    ),
    "mmwr": N_(
        "Each week is dated by its Sunday (US MMWR weeks). For weeks that start on Monday, "
        'add weeks="iso".'
    ),
}
FAMILY = {"dotted": "date", "slashed": "date"}
OUTCOME = re.compile("death|died|discharg|recover|updat|死亡|退院|更新", re.I)
AMERICAN = re.compile("mmwr|epi", re.I)
ERA = re.compile("令和|平成|元号|和暦")
Stamps = dict[Any, Stamp]  # by the text of a cell, or of several cells joined


@dataclass
class Clock:
    """A way to tell each row's time: its text, and the parts of each text that has any."""

    name: str
    form: str
    texts: pd.Series
    stamps: Stamps


Clocks = dict[str, Clock]  # by the name of their column


def clock_in(name: str, texts: pd.Series, unit: str, share: float = 0.5) -> Clock | None:
    """Read a column as times, if that `share` of it can be."""
    counts = texts[texts != ""].value_counts(sort=False)
    sample = counts.index[:: max(len(counts) // 20, 1)]
    if not any(stamp(text, unit) for text in sample):
        return None
    stamps = {text: found for text in counts.index if (found := stamp(text, unit))}
    forms: Counter[str] = Counter()
    for text, found in stamps.items():
        forms[FAMILY.get(found.form, found.form)] += counts[text]
    form, count = forms.most_common(1)[0]
    if count < counts.sum() * (0.75 if unit == "unnamed" else share):
        return None
    stamps = {text: s for text, s in stamps.items() if FAMILY.get(s.form, s.form) == form}
    # Among dates written out, a number is one of Excel's dates only if it falls near them.
    if form == "date" and (years := {full_year(s.y) for t, s in stamps.items() if len(t) > 5}):
        stamps = {t: s for t, s in stamps.items() if len(t) > 5 or years & {s.y - 1, s.y, s.y + 1}}
    if form == "pair" and all(s.n == (s.y + 1) % 100 for s in stamps.values()):
        form = "season"
    return Clock(name, form, texts, stamps)


def join(table: Table, form: str, year: Clock, *rest: Clock) -> Clock:
    """Join a year to a week or a month, and perhaps a day."""
    short = min(year.stamps, key=len)
    has_era = len(short) == 1 or ERA.search(" ".join([*table.cells, *table.cells.iloc[0]]))
    if has_era and len(short) < 3 and short.isdecimal() and "年" in year.name:
        text = _("The year {year} may count from the start of an era. Write 2020, or 令和2.")
        raise ValueError(text.format(year=literal(short)))
    # A year or a month is often written only where it changes.
    parts = [fill_right(c.texts.to_numpy()) for c in (year, *rest[:-1])]
    rows = list(zip(*parts, rest[-1].texts, strict=True))
    opening = next(rest[0].stamps[text].n for text in rest[0].texts if text in rest[0].stamps)
    stamps, labels = {}, {}
    for row in dict.fromkeys(rows):
        labels[row] = label = " ".join(row).lstrip() if row[-1] else ""
        found = [c.stamps[t] for c, t in zip((year, *rest), row, strict=True) if t in c.stamps]
        if len(found) == len(row):
            later = year.form == "season" and found[1].n < opening
            stamps[label] = Stamp(form, found[0].y + later, *(part.n for part in found[1:]))
    if year.form == "season":
        numbers = [s.n for s in rest[0].stamps.values()]
        if opening in (min(numbers), max(numbers)):
            message = _(
                "The file gives seasons, such as {season}, and does not show where one year ends. "
                "Replace them by a column of calendar years named year."
            )
            raise ValueError(message.format(season=listing(year.stamps, 1)))
    texts = pd.Series([labels[row] for row in rows], year.texts.index, dtype=object)
    return Clock((year if AMERICAN.search(year.name) else rest[-1]).name, form, texts, stamps)


def find_clocks(table: Table, chosen: str | None) -> Clocks:
    """Find every column that holds times. The user may have `chosen` one."""
    clocks: Clocks = {}
    units: dict[str, str] = {}
    for group in siblings(table.cells):
        # cases_year and cases_month are no date, which their numbers show.
        year = "year" in group and clock_in("", table.cells[group["year"]], "date")
        patients_day = table.listed and {"month", "day"} <= set(group)
        if patients_day or (year and year.form == "year"):
            units |= {name: unit for unit, name in group.items()}
    for place, name in enumerate(table.cells):
        unit = units.get(name) or unit_of(name)
        if name == chosen:
            unit = unit or "day"
        elif name == SECTION or (table.across and name == VALUE):
            continue
        elif place == 0 and not unit:
            unit = "unnamed"
        # Most patients' date of onset may be "unknown".
        if clock := clock_in(name, table.cells[name], unit, 0 if table.listed and unit else 0.5):
            clocks[name] = clock
    return clocks


def tell_time(table: Table, options: Options) -> tuple[Table, Clock]:
    """Give the table with its columns of times marked, and the clock that `options` ask for."""
    if (chosen := options["date_column"]) is not None:
        names = [name for name in table.cells if name != SECTION]
        dated = list(find_clocks(table, None)) if table.listed else []
        chosen = pick("date_column", chosen, names, dated or names)
    clocks = find_clocks(table, chosen)
    best = best_clock(table, clocks, chosen, options)
    # Numbers under "T" or "time" may well be counts.
    doubtful = [n for n, c in clocks.items() if c.form == "day" and n.lower() in ("t", "time")]
    timed = [name for name in clocks if name not in doubtful or clocks[name] is best]
    return replace(table, timed=timed), best


def best_clock(table: Table, clocks: Clocks, chosen: str | None, options: Options) -> Clock:
    """Choose the most exact way to tell the time."""
    if chosen and chosen not in clocks:
        text = _("The column {column} holds no dates. Leave out date_column.")
        raise ValueError(text.format(column=literal(chosen)))
    own = [clocks[chosen]] if chosen else [c for c in clocks.values() if len(c.stamps) > 1]

    def having(*forms: str) -> list[Clock]:
        return [clock for clock in own if clock.form in forms]

    dated = having("date")
    if table.listed or not dated:
        dated += joined(table, clocks, chosen, "date")
    if dated:
        return one_of(table, dated, options)
    if whole := having("year-week", "pair"):
        return whole[0]
    for form in ("year-week", "year-month")[: 1 if having("yearless") else 2]:
        if found := joined(table, clocks, chosen, form):
            return one_of(table, found, options) if table.listed else found[0]
    beside = clocks.values() if table.listed and having("day") else own  # a day needs its month
    months = [clock for clock in beside if clock.form == "month" and len(clock.stamps) > 1]
    if having("year-month", "day", "week") and not (months and having("day")):
        return (having("year-month") or having("day") or having("week"))[0]
    if yearless := having("yearless") or months:
        message = _(
            "Dates such as {date} lack a year or a day. Write them in full, as in 2020-01-16, or "
            "number the days 0, 1, 2, ... in a column named day."
        )
        raise ValueError(message.format(date=listing(yearless[0].stamps, 1)))
    if years := having("year"):
        return years[0]
    name = table.numeric[0] if len(table.numeric) > 1 and not chosen and not table.listed else ""
    if name and not is_attribute(name):
        days = pd.to_numeric(table.cells[name], errors="coerce").dropna()
        if len(days) > 1 and (days.diff().dropna() > 0).all() and (days % 1 == 0).all():
            text = _("Or does the column {column} count the days?").format(column=literal(name))
            raise Ambiguity(f"{_(NO_SERIES)}\n{text}", {"date_column": name})
    raise ValueError(_(NO_SERIES))


def joined(table: Table, clocks: Clocks, chosen: str | None, form: str) -> list[Clock]:
    """Join each column of weeks or months to its own year, and for a date to its own day."""
    middles = [c for c in clocks.values() if c.form == ("week" if "week" in form else "month")]
    kin = {name: [*group.values()] for group in siblings(clocks) for name in group.values()}
    found = []
    for middle in middles:
        # 確定月 goes with 確定年, and ISO_WEEK with ISO_YEAR. One event never takes another's year.
        own = kin.get(middle.name, [])
        rest = sorted(clocks, key=lambda name: name[:3] != middle.name[:3])
        near = [clocks[name] for name in (own if own and len(middles) > 1 else own + rest)]
        years = [c for c in near if c.form == "year"] or [c for c in near if c.form == "season"]
        days = [c for c in near if c.form == "day"][:1] if form == "date" else []
        parts = [*years[:1], middle, *days]
        if form == "year-month" and (len(middle.stamps) < 2 or chosen not in (None, middle.name)):
            continue
        if years and (days or form != "date") and chosen in (None, *(c.name for c in parts)):
            found.append(join(table, form, *parts))
    return [clock for clock in found if len(clock.stamps) > 1]


def one_of(table: Table, clocks: list[Clock], options: Options) -> Clock:
    """Among several columns of dates, take the start if they mark one period, or else ask."""
    if len(clocks) == 1:
        return clocks[0]
    days = pd.DataFrame(columns=[clock.name for clock in clocks])
    if not table.listed:  # a patient's dates are different events
        days = pd.DataFrame({c.name: c.texts.map(read_dates(c.stamps, options)) for c in clocks})
    days = days.dropna().map(date.toordinal)
    offsets = days.sub(days.iloc[:, 0], axis=0)
    # Counts between two columns of dates suggest two tables side by side.
    between = set(table.cells.loc[:0, clocks[0].name : clocks[-1].name])
    apart = any(n in between and not unit_of(n) for n in table.numeric) and offsets.to_numpy().any()
    if len(days) > 1 and (offsets.nunique() == 1).all() and not apart:
        return clocks[days.iloc[0].argmin()]

    def merit(clock: Clock) -> tuple[bool, bool, int, int]:
        rows = clock.texts.isin(clock.stamps).sum()
        variety = 0 if table.listed else len(clock.stamps)
        return not BIRTH.search(clock.name), not OUTCOME.search(clock.name), rows, variety

    text = _("Several columns hold dates: {columns}. Choose one with date_column.")
    likeliest = max(clocks, key=merit)
    raise Ambiguity(text.format(columns=listing(days)), {"date_column": likeliest.name})


def span(days: Iterable[date | None]) -> int:
    """Count the days from the first date to the last."""
    numbers = [day.toordinal() for day in days if day]
    return max(numbers, default=0) - min(numbers, default=0)


def read_dates(stamps: Stamps, options: Options) -> dict[str, date | None]:
    """Turn stamps into dates, settling on one order of day and month for all of them."""
    sure = {text: calendar_day(s.y, s.n, s.d) for text, s in stamps.items() if s.form == "date"}
    unsure = {text: s for text, s in stamps.items() if s.form != "date"}
    ways = {way: {text: read(s) for text, s in unsure.items()} for way, read in ORDERS.items()}
    if not unsure or options["dates"] in ways:
        return sure | ways.get(options["dates"], {})
    failures = {way: list(days.values()).count(None) for way, days in ways.items()}
    usual = min(("day first", "month first"), key=failures.__getitem__)
    # 16/01/20 could be in 2016, but not if that spreads the same rows over many more years.
    if 0 < span(ways[usual].values()) <= span(ways["year first"].values()):
        del ways["year first"]
    if all(s.form == "dotted" for s in unsure.values()) and usual == "day first":
        del ways["month first"]
    fewest = min(failures[way] for way in ways)
    ways = {way: days for way, days in ways.items() if failures[way] == fewest}
    best = next(iter(ways.values()))
    example = next((t for t in unsure if len({days[t] for days in ways.values()}) > 1), None)
    if example and fewest:
        misfits = (text for text in unsure if not all(days[text] for days in ways.values()))
        message = _(
            "The dates {dates} do not fit one order of day and month. Write all dates as in "
            "2020-01-16."
        )
        raise ValueError(message.format(dates=listing(misfits, 4)))
    if example:
        meanings = ", ".join(f'{days[example]} (dates="{way}")' for way, days in ways.items())
        text = _("The date {date} can be read in several ways: {meanings}.")
        raise Ambiguity(
            text.format(date=literal(example), meanings=meanings), *({"dates": way} for way in ways)
        )
    days = sure | best
    in_file = [day for text in stamps if (day := days[text])]
    swappable = any(day and day.day <= 12 and day.day != day.month for day in sure.values())
    if swappable and in_file not in (sorted(in_file), sorted(in_file, reverse=True)):
        message = _(
            "The dates are written in two ways ({one}, {other}) and are out of order. A "
            "spreadsheet may have swapped days and months: download the file again, and do not "
            "save it from the spreadsheet."
        )
        raise ValueError(message.format(one=listing(sure, 1), other=listing(unsure, 1)))
    return days


def read_weeks(clock: Clock, used: list[Stamp], weeks: str | None) -> tuple[dict, list[str]]:
    """Date each week. Unless told, choose the calendar that has week 53 where the file has."""

    def misfit(calendar: str) -> tuple[int, int]:
        starts = {week_start(s.y, s.n, calendar) for s in used}
        steps = (b - a for a, b in pairwise(sorted(day for day in starts if day)))
        return None in starts, sum(step.days == 14 for step in steps)

    usual = ("mmwr", "iso") if AMERICAN.search(clock.name) else ("iso", "mmwr")
    calendar = weeks or min(usual, key=misfit)
    days = {text: week_start(s.y, s.n, calendar) for text, s in clock.stamps.items()}
    return days, [] if weeks else [_(CALENDARS[calendar])]


def form_of(clock: Clock, options: Options) -> str:
    """Give the clock's form, deciding whether 2019-04 and 201904 are weeks or months."""
    if clock.form != "pair":
        return clock.form
    said = str(options["dates"]).removesuffix("s")
    unit = said if said in ("week", "month") else unit_of(clock.name)
    if unit in ("week", "month"):
        return f"year-{unit}"
    if options["weeks"] or any(s.n > 12 for s in clock.stamps.values()):
        return "year-week"
    if any(a.n == 12 and b.n == 1 for a, b in pairwise(sorted(clock.stamps.values()))):
        return "year-month"
    text = _('{time} could be a week (dates="weeks") or a month (dates="months").')
    raise Ambiguity(
        text.format(time=listing(clock.stamps, 1)), {"dates": "weeks"}, {"dates": "months"}
    )


def read_times(clock: Clock, filled: pd.Series, options: Options) -> tuple[dict, list[str]]:
    """Give the time that each text stands for, and remarks. `filled` marks rows with a value."""
    form, stamps = form_of(clock, options), clock.stamps
    if form == "date":
        return read_dates(stamps, options), []
    if form == "year-week":
        used = [stamps[text] for text in clock.texts[filled].unique() if text in stamps]
        return read_weeks(clock, used, options["weeks"])
    if form in ("year-month", "year"):
        days = {t: calendar_day(s.y, 1 if form == "year" else s.n, 1) for t, s in stamps.items()}
        if form == "year":
            return days, [_("Each year is dated by its first day.")]
        return days, [_("Each month is dated by its first day.")]
    numbers = [s.n for s in stamps.values()]
    ends = (52, 53) if form == "week" else (28, 29, 30, 31, 365, 366)
    in_order = numbers in (sorted(numbers), sorted(numbers, reverse=True))
    if not in_order and any(min(p) <= 1 and max(p) in ends for p in pairwise(numbers)):
        raise ValueError(
            _(
                "The week numbers start again from 1, so their order is unclear. Add a column "
                "named year."
            )
            if form == "week"
            else _(
                "The day numbers start again from 1, so their order is unclear. "
                "Write dates as in 2020-01-16."
            )
        )
    remarks = [_("The file gives no year, so the index counts weeks, not days.")]
    return {text: s.n for text, s in stamps.items()}, remarks if form == "week" else []
