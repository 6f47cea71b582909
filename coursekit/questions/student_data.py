"""A made-up outbreak for each student, worked out from the student's ID."""

import hashlib
import unicodedata
from numbers import Real
from typing import Any

import pandas as pd

from sirlib import simulate_sir
from sirlib.language import _

PEOPLE, FIRST_CASES, DAYS = 2000, 20, 40


def student_outbreak(student_id: str | int) -> pd.Series:
    """The number infectious on days 1 to 40, among 2000 people of whom 20 are infectious on day 0.

    The ID sets R0 (1.8 to 4.8), γ (0.22 to 0.42 per day) and a counting error of up to 10% a day.
    Letter case, spaces, full-width characters and the kind of dash make no difference.

    >>> student_outbreak("ab 123").equals(student_outbreak("ＡＢ１２３"))
    True
    """
    # Only a hash and + - × ÷ are used, which give the same bits on every machine. An accurate
    # solver, exp, log and NumPy's random streams do not promise that.
    key = _tidy(student_id)
    R0, gamma = 1.8 + 3 * _draw(key, "R0"), 0.22 + 0.2 * _draw(key, "gamma")
    S0 = PEOPLE - FIRST_CASES
    I = simulate_sir(R0 * gamma / S0, gamma, S0, FIRST_CASES, DAYS, dt=1 / 128)["I"]
    days = pd.RangeIndex(1, DAYS + 1, name="day")
    counts = [round(float(I.loc[day]) * (0.9 + 0.2 * _draw(key, str(day)))) for day in days]
    return pd.Series(counts, days, name="infectious")


def _draw(key: str, purpose: str) -> float:
    """A number from 0 to 1 that looks random, and is fixed by the two texts."""
    digest = hashlib.sha256(f"{purpose}:{key}".encode()).digest()
    return int.from_bytes(digest[:4], "big") / 2**32


def _tidy(student_id: Any) -> str:
    if isinstance(student_id, Real) and float(student_id).is_integer():
        student_id = str(int(student_id))  # type: ignore[call-overload]
    if not isinstance(student_id, str):
        message = _("student_id is {value!r}. Write your ID in quotation marks.")
        raise TypeError(message.format(value=student_id))
    text = unicodedata.normalize("NFKC", student_id).casefold()
    # A Japanese keyboard gives ー or − for the hyphen key.
    key = "".join(
        "-" if letter in "ー−" or unicodedata.category(letter) == "Pd" else letter
        for letter in text
        if unicodedata.category(letter)[0] not in "ZC"  # spaces and invisible characters
    )
    if not key:
        message = _(
            "student_id is empty. Type your ID between the quotation marks at the top of the "
            "sheet, and run that cell."
        )
        raise ValueError(message)
    return key
