"""What to say about an error in a student's code. The patterns match Python's own messages."""

import re
from typing import Any

import sirlib
from sirlib.language import N_, _

_IMPORTS = {
    "np": "import numpy as np",
    "numpy": "import numpy",
    "pd": "import pandas as pd",
    "plt": "import matplotlib.pyplot as plt",
    "math": "import math",
    "random": "import random",
    "floor": "from math import floor",
    "ceil": "from math import ceil",
} | {name: f"from sirlib import {name}" for name in sirlib.__all__}
_IN_NUMPY = {"ln": "log"} | {
    name: name for name in ("exp", "log", "log10", "sqrt", "pi", "linspace", "array", "polyfit")
}

_ADVICE = {
    r"'ellipsis'": N_("Something that it uses is still ... . Fill that in, and run its cell."),
    r"'NoneType'": N_("Something that it uses is None. Does each function end with return?"),
    r"unsupported operand.*'(list|range)'|multiply sequence|bad operand.*'list'": N_(
        "A list cannot do arithmetic. Make it an array first, with np.array(...)."
    ),
    r"'(int|float|numpy.float64)' object is not callable": N_("Is a * missing before a bracket?"),
    r"attribute 'ln'": N_("In Python, ln is np.log."),
    r"truth value of an? (array|Series)": N_("An if takes one number at a time, so use a loop."),
    r"cannot be interpreted as an integer|indices must be integers.*float|non-integer key": N_(
        "A count or a position must be a whole number. round(...) makes one."
    ),
    r"x and y must (have same first dimension|be the same size)": N_(
        "The two lists that you plot must have the same length."
    ),
    r"^KeyError: (np.float64\()?-?\d+\.\d{10}": N_(
        "Arithmetic with decimals is not exact, so no row has exactly that time. Round the time "
        "before you give it to .loc, or loop over the column itself."
    ),
    r"^KeyError: (np.\w+\()?-?\d": N_(
        "Nothing has that number as its label. In a table, .loc takes a time that was simulated, "
        "and .iloc takes a position."
    ),
    r"^KeyError": N_("No column or key has that name. Check capitals and spelling."),
}


def advice_for(call: dict[str, Any]) -> str:
    """A sentence on the cause of the error that `observe` saw, or "" if it is not known."""
    if "unknown" in call:
        return _unknown_name(**call["unknown"])
    return next((_(text) for sign, text in _ADVICE.items() if re.search(sign, call["error"])), "")


def _unknown_name(name: str, unset: bool, local_to: str, like: str) -> str:
    if unset:
        advice = _(
            "This function sets {name}, so it has a {name} of its own, which has no value yet at "
            "that line. Give it one first, inside the function."
        )
    elif name in _IMPORTS:
        return _("{name} has not been imported. Add this line above, and run it: {line}").format(
            name=name, line=_IMPORTS[name]
        )
    elif name == "e":
        return _("Python does not know e. For e to the power x, write np.exp(x).")
    elif name in _IN_NUMPY:
        return _("In Python, {name} is np.{function}.").format(name=name, function=_IN_NUMPY[name])
    elif local_to and like.casefold() != name.casefold():
        advice = _(
            "{name} exists only inside the function {function}, and other functions cannot see "
            "it. Give it a value in this function too."
        )
    elif like:
        advice = _("Did you mean {like}? Spelling and capitals matter.")
    else:
        advice = _(
            "Nothing is called {name} yet. Define it, or run the cell that does. The lesson's "
            "names must be defined again on a sheet."
        )
    return advice.format(name=name, function=local_to, like=like)
