"""How the reader asks: an error that carries its answers, and the calls that are shown for them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from casefiles.quoting import literal
from sirlib.language import _

Options = dict[str, Any]


class Ambiguity(ValueError):
    """The file can be read in several ways. Each answer holds arguments for `read_cases`."""

    def __init__(self, text: str, *answers: Options) -> None:
        super().__init__(text)
        self.answers = answers


class Reading(NamedTuple):
    series: pd.Series
    remarks: list[str]
    doubt: str = ""  # why these may not be counts, so that no message suggests them


def call(path: str, options: Options) -> str:
    """Write out a call.

    >>> print(call("flu.csv", {"column": "cases", "where": None}))
    read_cases("flu.csv", column="cases")
    """
    given = [f"{name}={literal(value)}" for name, value in options.items() if value is not None]
    return f"read_cases({', '.join([literal(path), *given])})"


def explain(
    ambiguity: Ambiguity, path: str, options: Options, read: Callable[[Options], Reading]
) -> str:
    """Try each answer, and the answers to what follows, so that the calls shown give counts."""
    texts, calls = [], []

    def follow(ambiguity: Ambiguity, options: Options, depth: int) -> None:
        texts.append(str(ambiguity))
        for answer in ambiguity.answers if depth < 10 else []:
            trial = options | answer
            try:
                doubt = read(trial).doubt
            except Ambiguity as following:
                follow(following, trial, depth + 1)
            except ValueError as error:
                text = _("With {call} there is a further problem. {problem}")
                texts.append(text.format(call=call(path, trial), problem=error))
            else:
                if doubt:
                    texts.append(doubt)
                else:
                    calls.append(f"    {call(path, trial)}")

    follow(ambiguity, options, 0)
    lead = _("Type the one that is right:") if len(calls) > 1 else _("For example, type:")
    return "\n".join([*dict.fromkeys(texts), *([lead, *calls] if calls else [])])
