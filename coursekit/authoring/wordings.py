"""Every line that each sheet has ever had, so that the grader knows it from a student's own.

wordings.json holds their digests. `sirlib build` adds to it, and nothing may be taken out.
"""

import json
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from coursekit.authoring.solution_cells import LINK_WORDS
from coursekit.cli import checksum

FILE = Path(__file__).resolve().with_name("wordings.json")
MAX_LINE = 2000  # no paragraph of a sheet is longer, and comparing is slow
_LINK = re.compile(rf"{LINK_WORDS}\([^)]*\)")  # a handout keeps only its words


def was_given_out(line: str, number: int) -> bool:
    return _digest(line) in _digests(number)


@cache
def _digests(number: int) -> set[str]:
    return set(json.loads(FILE.read_text(encoding="utf-8-sig")).get(f"{number:02}", "").split())


def with_wording(path: Path, number: int, sources: Iterable[str]) -> str:
    """The text that wordings.json needs, to know a sheet that has cells with these texts too."""
    known = json.loads(path.read_text(encoding="utf-8-sig")) if path.exists() else {}
    digests = {_digest(line) for source in sources for line in lines_in(source)}
    known[f"{number:02}"] = " ".join(sorted({*known.get(f"{number:02}", "").split(), *digests}))
    return json.dumps(known, indent=1, sort_keys=True) + "\n"


def lines_in(source: str) -> list[str]:
    return [plain(line) for line in source.splitlines() if 0 < len(line) <= MAX_LINE]


def plain(line: str) -> str:
    return " ".join(_LINK.sub(r"\g<text>", line).split())


def _digest(line: str) -> str:
    return checksum(line)[:10]
