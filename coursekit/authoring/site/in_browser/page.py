"""What the course adds to JupyterLite's page: its scripts, their settings and their words."""

import json
import re
import shutil
from pathlib import Path
from typing import Any

from sirlib.language import LANGUAGES, _, speaking

_OURS = (
    '<link rel="stylesheet" href="../course/bar.css">'
    '<script type="module" src="../course/start.js"></script>'
)


def write(run: Path, settings: dict[str, Any]) -> None:
    """scripts/start.js reads the settings."""
    shutil.copytree(Path(__file__).with_name("scripts"), run / "course", dirs_exist_ok=True)
    settings = settings | {"words": {language: _words(language) for language in LANGUAGES}}
    (run / "course/settings.json").write_text(json.dumps(settings), encoding="utf-8")
    # start.js takes the place of the script that starts JupyterLite.
    index = run / "lab/index.html"
    starter = r"<script>(?:(?!</script>).)*config-utils\.js.*?</script>"
    text = re.sub(starter, _OURS, index.read_text(encoding="utf-8"), count=1, flags=re.S)
    index.write_text(text, encoding="utf-8")


def _words(language: str) -> dict[str, str]:
    with speaking(language):
        return {
            "course": _("Course"),
            "download": _("Download"),
            "upload": _("Upload a file"),
            "fresh": _("Fresh copy"),
            "confirmFresh": _(
                "Start this notebook again, as the course now publishes it? Your present one "
                "stays in the list of files, with (copy) in its name."
            ),
            "notPublished": _("This file is your own, so the course has no fresh copy of it."),
            "ready": _(
                "Your work is saved in this browser only, and is lost if its data is cleared. "
                "Press Download to keep it or hand it in."
            ),
            "outdated": _(
                "The course has a newer version of this notebook. Press Fresh copy to get it. "
                "Yours is kept too, in this browser only."
            ),
            "starting": _(
                "Python is starting in your browser. The first visit downloads about 50 MB, "
                "which can take a few minutes. You can read while you wait."
            ),
            "unreachable": _(
                "Python could not be downloaded. Check your connection and reload the page. "
                "If your school's network blocks it, tell your teacher."
            ),
            "fetching": _("Downloading {name}, which this cell needs. Please wait."),
            "runningUpTo": _("Running the cells above this one. Please wait."),
            "busy": _(
                "Still running. If it never ends, press ■ and then Restart. What you typed is "
                "kept. Mend the loop, then run the cells again from the top."
            ),
            "flood": _("This cell prints too much, so the rest is not shown."),
            "noFiles": _(
                "Python cannot read uploaded files here. That needs an https address and a "
                "window that is not private."
            ),
            "notSaved": _("This browser could not save your work. Copy your answers elsewhere."),
        }
