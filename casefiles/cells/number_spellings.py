"""Numbers as they are written around the world (1,234.5 or 1 234,5), and marks for "missing"."""

import math
import re

# A unit or a footnote mark may follow the digits.
TAIL = r" ?(?:[%人件例名]|[*†‡※]+|\[\w\]|\([a-z]\))?"
PATTERNS = {
    mark: re.compile(
        rf"([-+▲△]?)(\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}"
        rf"\d{{3}}|(?=[{mark}]\d))(?:[{mark}](\d+))?([eE][-+]?\d\d?)?{TAIL}"
    )
    for mark, group in (".,", ",.")
}
MISSING = re.compile(
    r"[-‐–—―ー.…・:*?x/ ]*|n[./]?[ad]\.?|nan|null|none|#.*[!?]|#n/a|[<≤] ?\d+", re.I
)


def number(text: str, mark: str) -> float:
    """Read one cell, given the decimal mark. Whatever is not a number gives NaN.

    >>> number("9.220", ","), number("9.220", "."), number("-", ".")
    (9220.0, 9.22, nan)
    """
    match = PATTERNS[mark].fullmatch(text) if len(text) < 50 else None
    if not match:
        return math.nan
    sign, whole, fraction, power = match.groups("")
    value = float(f"{''.join(filter(str.isdigit, whole))}.{fraction or 0}{power}")
    return -value if sign in ("-", "▲", "△") else value


def is_number(text: str) -> bool:
    """Say whether the cell is a number with either decimal mark."""
    return len(text) < 50 and any(pattern.fullmatch(text) for pattern in PATTERNS.values())
