"""What each cell printed, as the marker is shown it."""

import re
from collections.abc import Iterator

from coursekit.grading.contents.saved_notebook import Notebook
from sirlib.language import _

MAX_PRINTED = 5000  # characters for one cell
_NOISE = re.compile(r"\x1b\[[\d;]*m|^.*\r(?!\n)|^\[?<(Figure|Axes|matplotlib|IPython)\b.*", re.M)


def printed(notebook: Notebook, afresh: dict[int, str]) -> Iterator[str]:
    """For each cell, its saved output; and what it prints here, if that has other numbers in it."""
    for place, cell in enumerate(notebook.cells):
        saved, here = _tidied(cell.printed), _tidied(afresh.get(place, ""))
        if saved and not _numbers(here) <= _numbers(saved):
            yield "\n".join([saved, "", _("When it was run for marking, it printed:"), here])
        else:
            yield saved or here


def _tidied(text: str) -> str:
    text = _NOISE.sub("", text[-20 * MAX_PRINTED :]).strip("\n").rstrip()
    half = MAX_PRINTED // 2
    return text if len(text) <= MAX_PRINTED else f"{text[:half]}\n…\n{text[-half:]}"


def _numbers(text: str) -> set[str]:
    """To a few digits, since the last ones differ from one computer to another."""
    return {f"{float(number):.4g}" for number in re.findall(r"[0-9]+(?:\.[0-9]+)?", text)}
