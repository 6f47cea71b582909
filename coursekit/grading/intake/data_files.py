"""Which files are put beside a notebook when it runs."""

import re
from pathlib import PurePosixPath

from coursekit.grading.intake import student_names
from coursekit.grading.intake.paths import Placed
from coursekit.grading.records import Submission
from sirlib.language import _


def data_for(
    found: Submission, notebook: Placed, own: list[Placed], loose: list[Placed]
) -> dict[str, Placed]:
    """Each under the name that the student gave it. `loose` files have no owner."""
    code, data = notebook.entry.preview.code, dict[str, Placed]()
    for file in sorted(loose, key=lambda file: file.version):
        if file.parts[: len(notebook.parts) - 1] == notebook.parts[:-1]:
            data |= {name: file for name in _aliases(file, notebook) if _mentions(code, name)}
    found.notes += _possible_mix_ups(data, loose)
    for file in sorted(own, key=lambda file: file.version):
        # Moodle and Canvas add no files of their own, so all that they hold is the student's.
        if (found.stamp == found.owner and not file.entry.in_own_zip) or _may_read(code, file):
            data[file.basename] = file
    return data


def _possible_mix_ups(data: dict[str, Placed], loose: list[Placed]) -> list[str]:
    """A browser saves the second student's flu.csv as "flu (1).csv"."""
    notes = []
    for name, file in data.items():
        twins = [f.basename for f in loose if re.sub(r" ?\(\d+\)", "", f.basename) == name]
        if name == file.basename and len(set(twins)) > 1:
            doubt = _("It was run with {name}, but its own data may be any of {files}.")
            notes.append(doubt.format(name=name, files=student_names.listed(twins)))
    return notes


def _may_read(code: str, file: Placed) -> bool:
    """Whether the code has the file's name, or any name with its ending."""
    path = PurePosixPath(file.basename)
    wanted = _mentions(code, path.stem) or re.search(rf"{re.escape(path.suffix)}['\"]", code)
    return bool(path.stem and wanted)


def _aliases(file: Placed, notebook: Placed) -> list[str]:
    """Its name, and its name without any start that it shares with the notebook's."""
    name = file.parts[-1]
    cuts = [gap.end() for gap in re.finditer(r"[ _-]+", name)]
    return [name[cut:] for cut in [0, *cuts] if notebook.parts[-1].startswith(name[:cut])]


def _mentions(code: str, name: str) -> bool:
    return bool(name and re.search(rf"(?<![\w.-]){re.escape(name)}(?!\w)", code))
