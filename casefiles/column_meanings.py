"""What the name of a column says about the numbers under it: counts, ages, codes, and so on."""

import re

from casefiles.dates.time_column_names import unit_of
from casefiles.name_matching import key

# Passed over when there is another column of numbers.
NOT_COUNTS = re.compile(
    r"column 1|no\.?|nr\.?|#|index|row|unnamed: 0|番号|population|pop|lat|latitude|long_?|lon"
    r"|longitude|fips|(.*[ _])?(id|code)|.*コード",
    re.I,
)
# These two are matched against `spaced` names.
PERSONAL = re.compile(
    r"(.*[ .])?(age|âge|alter|edad|idade|età|eta|leeftijd|sex[eo]?|sesso|gender|geschlecht)"
    r"( ?(\(.*\)|years?|yrs|group|band|gruppe|at .*|in .*))?"
    r"|.*(年代|年齢|年龄|性別|性别|나이|연령|성별)(\(.*\)|層|階級)?",
    re.I,
)
LABELLING = re.compile(
    r"(.*[ .])?(no\.?|nr\.?|nummer|id|code|zip|postcode|flag|status|lat|latitude|lon|long ?"
    r"|longitude|fips|year|month)|(id|is|has|cod[a-z]*) .*|(case|patient|record) ?(number|#)"
    r"|#|.*(番号|コード|フラグ|有無|区分|例目|编号|번호|年|月|(year|month|week) of .*)",
    re.I,
)
COUNTED = re.compile(
    r"^(?!.*(contact|dose|household|接触|回数|日数|同居))"  # a patient has numbers of these
    r"(n$|value$|new|.*(cases|fälle|casos|casi\b|\bcas\b|deaths|count(?![ry])|total|number|anzahl"
    r"|nombre|positi|confirm|数|者$))",
    re.I,
)
MEASURED = re.compile(r"temperature|\btemp\b|weight\b|height|体温|体重|身長", re.I)
LIKELY = re.compile("case|fälle|cas[oi]?s?$|casos|positi|confirm|total|陽性|感染|患者", re.I)
OUTCOME = re.compile("death|died|discharg|recover|updat|死亡|退院|更新", re.I)
BIRTH = re.compile(r"birth|born|\bdob\b|geburt|naiss|nacim|nasc|生年|出生", re.I)


def spaced(name: str) -> str:
    """Put spaces between the words of patient_age, PatientAge or 患者ID."""
    return re.sub("_|(?<=[a-z])(?=[A-Z])|(?<=[^\x00-\u024f])(?=[A-Z])", " ", name)


def is_side_event(name: str) -> bool:
    """Say whether a column is named for a birth, a death, a discharge or an update."""
    return bool(BIRTH.search(name) or OUTCOME.search(name))


def is_measured(name: str) -> bool:
    """Say whether a column is named for a measurement, such as a body temperature."""
    return bool(MEASURED.search(spaced(name)) and not COUNTED.search(name))


def is_attribute(name: str) -> bool:
    """Say whether a column describes its row, and so counts nothing.

    >>> [is_attribute(name) for name in ("Age", "case_id", "確定月", "age 0-9", "cases per month")]
    [True, True, True, False, False]
    """
    words = spaced(name)
    if re.search("(cases|deaths|per|by) ", words, re.I):
        return False
    timed = unit_of(name) and key(name) not in ("t", "time")
    return bool(timed or PERSONAL.fullmatch(words) or LABELLING.fullmatch(words))
