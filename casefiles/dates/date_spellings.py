"""The ways to write a time in one cell: 16 Jan 2020, 2019-W04, 令和2年1月16日, Excel's 43846."""

import re
from datetime import date, timedelta
from typing import Any, NamedTuple

MONTHS = (
    "january januar janvier enero, february februar février febrero, march märz mars marzo, "
    "april avril abril, may mai mayo, june juni juin junio, july juli juillet julio, "
    "august août agosto, september septembre septiembre, october oktober octobre octubre, "
    "november novembre noviembre, december dezember décembre diciembre"
)
MONTH_NUMBERS = {
    name[:length]: month
    for month, names in enumerate(MONTHS.split(","), 1)
    for name in names.split()
    for length in (3, 4, None)
}
ERAS = {"令和": 2018, "r": 2018, "平成": 1988, "h": 1988}
WEEKDAY = (
    r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?|[月火水木金土日]曜日?|(?:星期|周)[一二三四五六日天]"
)
# A weekday, a time of day or a footnote mark, around a date.
EXTRAS = re.compile(
    rf"^(?:{WEEKDAY}),? |,? ?(?:{WEEKDAY})(?=$| \d\d?:)|^'|(?<=\d)(?:st|nd|rd|th)\b"
    r"|,?[t ]\d\d?:\d\d.*$| ?\(.*\)$| ?[*†‡※]+$"
)
VAGUE = re.compile("^9999|^0000|unk|approx|不明|頃|ごろ|以前|以降|旬", re.I)  # of a patient's date
PERIOD = re.compile(r"(\S{8,11}?)(?: to | - | ?[–~〜] ?)(\S+)")
YEAR = r"(?P<y>(?:1[5-9]|2[01])\d\d)"
WEEK = r"(?:w|wk|week|kw|s|se|semaine|semana)\.? ?(?P<n>\d\d?)"
NAME = r"(?P<name>[^\W\d]{3,10})\.?"
FORMS = [
    (form, re.compile(pattern))
    for form, pattern in [
        ("date", rf"{YEAR} ?[-/.年] ?(?P<n>\d\d?) ?[-/.月] ?(?P<d>\d\d?) ?[日.]?"),
        ("dotted", r"(?P<d>\d\d?)\. ?(?P<n>\d\d?)\. ?(?P<y>\d{4}|\d\d)"),
        ("slashed", r"(?P<d>\d\d?)[-/](?P<n>\d\d?)[-/](?P<y>\d{4}|\d\d)"),
        ("date", rf"(?P<d>\d\d?)\.?(?: de |[-/ ])?{NAME}(?: de |,? |[-/])?(?P<y>\d{{4}}|\d\d)"),
        ("date", rf"{NAME}[- ](?P<d>\d\d?)(?:, ?|[- ])(?P<y>\d{{4}}|\d\d)"),
        ("date", rf"{YEAR}[-/ ]{NAME}[-/ ](?P<d>\d\d?)"),
        ("year-week", rf"{YEAR}[-/_, ]{{0,3}}{WEEK}"),
        ("year-week", rf"{WEEK}[-/_, ]{{1,3}}{YEAR}"),
        ("year-week", rf"{YEAR}年 ?第?(?P<n>\d\d?)[週周]"),
        ("year-month", rf"{YEAR}年 ?(?P<n>\d\d?)月"),
        ("year-month", rf"{NAME}[- ]{YEAR}"),
        ("pair", rf"{YEAR}[-/_](?P<n>\d\d?)"),
        ("pair", rf"(?P<n>\d\d?)[-/]{YEAR}"),
        ("season", rf"{YEAR}[-/](?:19|20)\d\d"),
        ("year", r"(?P<y>\d{4}|\d\d)年"),
        ("month", r"(?P<n>\d\d?)月"),
        ("month", NAME),
        ("week", WEEK),
        ("week", r"第?(?P<n>\d\d?)[週周]"),
        ("day", r"(?:day|tag|jour|día) ?(?P<n>\d{1,4})"),
        ("day", r"(?P<n>\d{1,4})日目?"),
        ("yearless", r"(?P<n>\d\d?)[/月](?P<d>\d\d?)日?"),
        ("yearless", r"(?P<d>\d\d?)\.(?P<n>\d\d?)\."),
        ("yearless", rf"(?P<d>\d\d?)[- ]{NAME}"),
        ("yearless", rf"{NAME}[- ](?P<d>\d\d?)"),
    ]
]


class Stamp(NamedTuple):
    """A cell's form and its numbers. In 03/04/2020, `d` is 3 and `n` is 4, whatever they mean."""

    form: str
    y: int = 0
    n: int = 0
    d: int = 0


Stamps = dict[Any, Stamp]  # by the text of a cell, or of several cells joined


def stamp(text: str, unit: str = "") -> Stamp | None:
    """Take a cell apart. A bare number counts only if its column has a `unit`.

    >>> stamp("2019-W04")
    Stamp(form='year-week', y=2019, n=4, d=0)
    """
    if not text or len(text) > 50:
        return None
    text = with_western_year(start_of_period(EXTRAS.sub("", text.lower())))
    if bare := re.fullmatch(r"(-?\d+)(?:\.0+)?|([2-5]\d{4})[.,]\d+", text):
        return bare_stamp(int(bare[1] or bare[2]), unit) if unit else None
    for form, pattern in FORMS:
        if match := pattern.fullmatch(text):
            parts = {key: part for key, part in match.groupdict().items() if part}
            if name := parts.pop("name", None):
                if name not in MONTH_NUMBERS:
                    continue
                parts["n"] = MONTH_NUMBERS[name]
            found = Stamp(form, **{key: int(part) for key, part in parts.items()})
            return found._replace(y=full_year(found.y)) if form in ("date", "year") else found
    return None


def start_of_period(text: str) -> str:
    """Date a period, such as 2020-01-16 to 2020-01-22, by its first day."""
    period = PERIOD.fullmatch(text)
    return period[1] if period and stamp(period[2]) else text


def with_western_year(text: str) -> str:
    """Write a year of a Japanese era, such as 令和2 or r2, as 2020."""
    if era := re.match(r"(令和|平成|r|h)(\d\d?|元)(?=[年./]|$)", text):
        return f"{ERAS[era[1]] + int(era[2].replace('元', '1'))}{text[era.end() :]}"
    return text


def bare_stamp(value: int, unit: str) -> Stamp | None:
    """Read 20200116, 201904, Excel's 43846, or a plain year, month, week or day."""
    if 19000101 <= value <= 21001231:
        return Stamp("date", value // 10000, value // 100 % 100, value % 100)
    if 190001 <= value <= 210053 and 1 <= value % 100 <= 53:
        return Stamp("pair", value // 100, value % 100)
    if unit == "unnamed":
        return None
    if 20000 <= value <= 60000:
        day = date(1899, 12, 30) + timedelta(value)
        return Stamp("date", day.year, day.month, day.day)
    if unit in ("year", "date") and 1500 <= value <= 2200:
        return Stamp("year", value)
    if unit == "year":
        return Stamp("year", full_year(value)) if 0 <= value < 100 else None
    return Stamp("day" if unit == "date" else unit, n=value) if abs(value) < 20000 else None


def full_year(year: int) -> int:
    """Take 69-99 for 1969-1999 and 00-68 for 2000-2068."""
    return year if year >= 100 else year + (1900 if year >= 69 else 2000)


def calendar_day(year: int, month: int, day: int) -> date | None:
    """Give the date, or None if there is no such day."""
    try:
        return date(full_year(year), month, day)
    except ValueError:
        return None
