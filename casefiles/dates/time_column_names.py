"""What the name of a column says about time: "date", "KW", "onset_month"."""

import re
from collections.abc import Iterable

from sirlib.text import fold

WORDS = {
    "year": "year yr jahr année annee año ano anno jaar season saison 年 西暦 シーズン yyyy 년",
    "month": "month monat mois mes mese maand mês 月 월",
    "week": "week wk woche kw mw semaine semana settimana uge vecka 週 周 주",
    "day": "day t time tag jour día dia giorno dag 日 日目 日数 일",
}
FILLER = (
    "iso|mmwr|epi|epidemiological|epidemiologic|epidemiológica|calendar|kalender|melde|number|num"
    "|no|nr|of|the|reporting|report|code|outbreak|elapsed|in|study|onset"
    "|第|報告|診断|発症|経過|疫学|番号"
)
UNITS = {
    unit: re.compile(
        f"(?:{FILLER})*(?:{'|'.join(WORDS['year'].split())})?"
        f"(?:{words.replace(' ', '|')})s?(?:{FILLER}|(?:since|after|from|post).*)*"
    )
    for unit, words in WORDS.items()
}
DATE_NAME = re.compile("date|datum|^data$|fecha|timestamp|日付|日期|日時|..日$")
COUNT_NAME = re.compile("(?:by|to|up|vali).*date|cases|deaths|count(?![ry])|total|数")


def unit_of(name: str) -> str:
    """Give the unit of time that a column's name announces, if any.

    >>> [unit_of(name) for name in ("ISO week", "dateRep", "cases per week")]
    ['week', 'date', '']
    """
    if len(name) > 60:
        return ""
    letters = re.sub(r"\(.*\)|[\W_]", "", fold(name))
    for unit, pattern in UNITS.items():
        if pattern.fullmatch(letters):
            return unit
    return "date" if DATE_NAME.search(letters) and not COUNT_NAME.search(letters) else ""


def siblings(names: Iterable[str]) -> list[dict[str, str]]:
    """Group the names that differ only in their unit of time.

    >>> siblings(["onset_year", "onset_month", "age"])
    [{'year': 'onset_year', 'month': 'onset_month'}]
    """
    words = [(unit, word) for unit in WORDS for word in WORDS[unit].split()]
    words += [("month", "mm"), ("day", "dd")]  # alone, these could be anything
    groups: dict[str, dict[str, str]] = {}
    for name in names:
        letters = re.sub(r"[\W_]", "", fold(name))
        for unit, word in words:
            for stem in dict.fromkeys([letters.removesuffix(word), letters.removeprefix(word)]):
                if stem != letters and word not in ("t", "time"):
                    groups.setdefault(stem, {}).setdefault(unit, name)
    return [group for group in groups.values() if len(group) > 1]
