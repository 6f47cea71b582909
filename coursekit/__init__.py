"""The classroom's machinery. Sheets import `check`, `hint` and `progress` from here.

Students use `checker`, which judges answers, and `questions`, which holds each sheet's. The rest is
the instructor's: `authoring` makes what is given out, `grading` marks what comes back, and `cli` is
the `sirlib` command that runs both.
"""

from pathlib import Path

from coursekit.checker.check_hint_progress import check, hint, progress
from sirlib.language import add_catalogues

__all__ = ["check", "hint", "progress"]

add_catalogues(Path(__file__).parent)
