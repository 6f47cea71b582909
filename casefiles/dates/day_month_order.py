"""Whether 03/04/20 has its day, its month or its year first."""

from collections.abc import Callable, Iterable
from datetime import date

from casefiles.dates.date_spellings import Stamp, Stamps, calendar_day
from casefiles.quoting import listing, literal
from casefiles.suggested_calls import Ambiguity, Options
from sirlib.language import _

ORDERS: dict[str, Callable[[Stamp], date | None]] = {
    "day first": lambda s: calendar_day(s.y, s.n, s.d),
    "month first": lambda s: calendar_day(s.y, s.d, s.n),
    "year first": lambda s: calendar_day(s.d, s.n, s.y) if s.y < 100 else None,
}
Days = dict[str, date | None]  # by the text of a cell; None where there is no such day


def read_dates(stamps: Stamps, options: Options) -> Days:
    """Turn stamps into dates, settling on one order of day and month for all of them."""
    sure = {text: calendar_day(s.y, s.n, s.d) for text, s in stamps.items() if s.form == "date"}
    unsure = {text: s for text, s in stamps.items() if s.form != "date"}
    ways = {way: {text: read(s) for text, s in unsure.items()} for way, read in ORDERS.items()}
    if not unsure or options["dates"] in ways:
        return sure | ways.get(options["dates"], {})
    days = sure | only_order(likely_orders(ways, unsure))
    if may_be_swapped(sure) and not in_order([day for text in stamps if (day := days[text])]):
        message = _(
            "The dates are written in two ways ({one}, {other}) and are out of order. A "
            "spreadsheet may have swapped days and months: download the file again, and do not "
            "save it from the spreadsheet."
        )
        raise ValueError(message.format(one=listing(sure, 1), other=listing(unsure, 1)))
    return days


def likely_orders(ways: dict[str, Days], unsure: Stamps) -> dict[str, Days]:
    """Keep the orders that are plausible and leave the fewest impossible dates."""
    failures = {way: list(days.values()).count(None) for way, days in ways.items()}
    usual = min(("day first", "month first"), key=failures.__getitem__)
    plausible = list(ways)
    # 16/01/20 could be in 2016, but not if that spreads the same rows over many more years.
    if 0 < span(ways[usual].values()) <= span(ways["year first"].values()):
        plausible.remove("year first")
    # Whoever writes 03.04.2020 puts the day first.
    if all(s.form == "dotted" for s in unsure.values()) and usual == "day first":
        plausible.remove("month first")
    fewest = min(failures[way] for way in plausible)
    return {way: ways[way] for way in plausible if failures[way] == fewest}


def only_order(ways: dict[str, Days]) -> Days:
    """Give the dates if these orders agree. If not, ask, or refuse where none fits every date."""
    first = next(iter(ways.values()))
    example = next((t for t in first if len({days[t] for days in ways.values()}) > 1), None)
    if example is None:
        return first
    if misfits := [text for text in first if not all(days[text] for days in ways.values())]:
        message = _(
            "The dates {dates} do not fit one order of day and month. Write all dates as in "
            "2020-01-16."
        )
        raise ValueError(message.format(dates=listing(misfits, 4)))
    meanings = ", ".join(f'{days[example]} (dates="{way}")' for way, days in ways.items())
    text = _("The date {date} can be read in several ways: {meanings}.")
    answers = [{"dates": way} for way in ways]
    raise Ambiguity(text.format(date=literal(example), meanings=meanings), *answers)


def may_be_swapped(sure: Days) -> bool:
    """Say whether a date would be another valid one with its day and month swapped."""
    return any(day and day.day <= 12 and day.day != day.month for day in sure.values())


def in_order(times: list) -> bool:
    """Say whether times run oldest first or newest first."""
    return times in (sorted(times), sorted(times, reverse=True))


def span(days: Iterable[date | None]) -> int:
    """Count the days from the first date to the last."""
    numbers = [day.toordinal() for day in days if day]
    return max(numbers, default=0) - min(numbers, default=0)
