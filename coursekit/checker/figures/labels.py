"""What a figure's axis labels say, in English or Japanese. Other words raise no complaint."""

import re
from collections.abc import Mapping
from typing import Any

from coursekit.checker.kinds import Drawing
from sirlib.language import N_, _
from sirlib.text import fold

DAYS_IN = {"days": 1, "hours": 1 / 24, "weeks": 7, "minutes": 1 / 1440, "months": 30, "years": 365}

_NAMES = {
    "days": N_("days"),
    "hours": N_("hours"),
    "weeks": N_("weeks"),
    "minutes": N_("minutes"),
    "months": N_("months"),
    "years": N_("years"),
    "seconds": N_("seconds"),
}


def _either(english: str, japanese: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])({english})(?![a-z])|{japanese}")


_UNITS = {
    "days": _either("days?|d", r"(?<![\d月])日(?!本)"),
    "hours": _either("hours?|hrs?|h", "時間|時$"),
    "weeks": _either("weeks?|wks?", "週"),
    "minutes": _either("minutes?|mins?", "分$"),
    "months": _either("months?", r"(?<!\d)月"),
    "years": _either("years?|yrs?", r"(?<!\d)年"),
    "seconds": _either("seconds|secs?|^s$", "秒"),
}
_BRACKETS = re.compile(r"[(\[〔【]([^)\]〕】]*)")
_TIME = _either("time|^t$|^x$", "時間|時刻")
_RATE = _either("per|each|daily|a", "/|あたり|当たり|毎|ごと|の")
_PERCENT = _either("per ?cent(age)?s?", "%|パーセント|百分率")
_MASS = _either(r"[mμu]?g|\w*gram\w*", "グラム")


def _folded(label: str) -> str:
    return fold(label.replace("$", ""))


def time_units(label: str) -> set[str]:
    """The units of time that a label names. Outside brackets, 時間 may just mean "time".

    >>> time_units("Time since day 0 (h)"), time_units("時間（日）"), time_units("時間")
    ({'hours'}, {'days'}, set())
    """
    text = _folded(label)
    for part in (*_BRACKETS.findall(text), text.replace("時間", "")):
        if units := {unit for unit, words in _UNITS.items() if words.search(part)}:
            return units
    return set()


def label_fault(
    question: Drawing, panel: Mapping[str, Any], unit: str = "", percent: bool | None = None
) -> str:
    """What is off in a panel's labels, if anything.

    Where they are known, `unit` is the unit of time that its numbers are in, and `percent` is
    whether they are percentages.
    """
    across, up = _folded(panel["xlabel"]), _folded(panel["ylabel"])
    if not up or not (across or panel["dates"]):
        return _("Name both axes, with units: plt.xlabel(...) and plt.ylabel(...).")
    if question.x.unit in DAYS_IN and not panel["dates"]:
        if _swapped(across, up):
            return _("The labels of the two axes are swapped. plt.xlabel names the horizontal one.")
        if fault := _wrong_time_unit(across, unit) or _no_time_unit(
            across, unit or question.x.unit
        ):
            return fault
    if not panel["percent_ticks"] and (fault := _percent_fault(up, percent)):
        return fault
    if question.y.unit == "mg" and not _MASS.search(up):
        return _("Give the question's unit in the label of the vertical axis.")
    return ""


def _swapped(across: str, up: str) -> bool:
    """Only the vertical label names a time, and not as a rate such as "cases per day"."""
    time_across = time_units(across) or _TIME.search(across)
    return bool(not time_across and time_units(up) and not _RATE.search(up))


def _wrong_time_unit(label: str, unit: str) -> str:
    """The label names a unit of time, but not the one that the numbers are known to be in."""
    said = time_units(label)
    if said and unit and unit not in said:
        return _("The horizontal axis says {said}, but its numbers are {unit}.").format(
            said=_(_NAMES[min(said)]), unit=_(_NAMES[unit])
        )
    return ""


def _no_time_unit(label: str, unit: str | None) -> str:
    """The label says only "time". Any brackets may hold a unit, and 時間 also means "hours"."""
    has_unit = time_units(label) or _BRACKETS.search(label) or (unit == "hours" and "時間" in label)
    if _TIME.search(label) and not has_unit:
        return _("Give the unit of time in the label of the horizontal axis.")
    return ""


def _percent_fault(label: str, percent: bool | None) -> str:
    """The label must say "per cent" if the heights are percentages, and not if they are not."""
    said = _PERCENT.search(label)
    if percent and not said:
        return _("Your heights are percentages. Say so in the label of the vertical axis.")
    if percent is False and said and not re.search(r"\d ?%", label):  # as in "95% range"
        return _("The vertical axis says per cent, but its numbers are not percentages.")
    return ""
