"""Paths and helpers that several test modules share."""

import shutil
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("casefiles", "coursekit", "sirlib")
LESSONS = sorted(ROOT.glob("notebooks/*.ipynb"))
SOLUTIONS = sorted(ROOT.glob("solutions/*.ipynb"))
EXERCISES = sorted(ROOT.glob("exercises/*.ipynb"))
JA_LESSONS = sorted(ROOT.glob("notebooks/ja/*.ipynb"))
JA_SOLUTIONS = sorted(ROOT.glob("solutions/ja/*.ipynb"))
JA_EXERCISES = sorted(ROOT.glob("exercises/ja/*.ipynb"))
STORED = ROOT / "tests/release/stored"  # files as a release wrote them: never edit or remake one
FORMAT_2 = STORED / "format2"

# Append this to a notebook as its last cell, with a call of `move_sliders`.
MOVE_SLIDERS = (ROOT / "tests/course/move_sliders.py").read_text(encoding="utf-8")


def copy_packages(folder):
    """A copy of the code, and of the solutions that it marks by, far from the lessons."""
    for name in (*PACKAGES, "solutions"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    return folder


def label(path):
    return path.relative_to(ROOT).with_suffix("").as_posix()


def printed(cell):
    """All the plain text in a cell's outputs."""
    return "".join(o.get("text") or o.get("data", {}).get("text/plain", "") for o in cell.outputs)
