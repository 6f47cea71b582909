"""Made-up submissions to sheet 06, and ways to grade them."""

import csv
import json
import os
import subprocess
import sys
import zipfile
from functools import partial
from html.parser import HTMLParser

from coursekit.grading.records import Limits, Submission
from coursekit.grading.running import batch
from tests.support import ROOT

STEP = """def mended_step(S, I, R, beta, gamma, dt):
    v = S * dt / 100
    return S - beta * S * I * dt - v, I + (beta * S - gamma) * I * dt, R + gamma * I * dt + v
"""
RIGHT = {
    "mended_step": STEP,
    "new_cases_after_peak": "new_cases_after_peak = 253\n",
    "draw_variations": "def draw_variations():\n    plt.plot([0, 1], [1, 0])\n",
    "what_changes": 'what_changes = """Less contact gives a lower and later peak."""\n',
    "town_gamma": "town_gamma = 0.0002 * (3000 - 656 - 1094)\n",
    "days_over_capacity": """def days_over_capacity(beds, beta, gamma):
    return 0.1 * (simulate_sir(beta, gamma, 1000, 1, 200)["I"] > beds).sum()
""",
}
POINTS = {"6.1 core": 2, "6.2 core": 2, "6.5 core": 1, "6.6 challenge": 2}


def code(source):
    return {"cell_type": "code", "source": source, "metadata": {}, "outputs": []}


def prose(source, kind="markdown", **more):
    return {"cell_type": kind, "source": source, "metadata": {}, **more}


def blank(path=ROOT / "exercises/06_sir_model.ipynb"):
    notebook = json.loads(path.read_text(encoding="utf-8"))
    for cell in notebook["cells"]:
        cell["source"] = "".join(cell["source"])
    return notebook


def place(notebook, *starts):
    """Where the first code cell is that has a line with one of these starts."""
    return next(
        number
        for number, cell in enumerate(notebook["cells"])
        if cell["cell_type"] == "code"
        and any(line.startswith(starts) for line in cell["source"].splitlines())
    )


def sheet(student_id, *more, name="A student", start=None, **answers):
    """The sheet with right answers, apart from `answers`, and with `more` cells at the end."""
    notebook = start or blank()
    signed = {"student_id": f"student_name = {name!r}\nstudent_id = {student_id!r}"}
    for key, source in (RIGHT | signed | answers).items():
        if source is not None:
            notebook["cells"][place(notebook, f"def {key}(", f"{key} =")]["source"] = source
    notebook["cells"] += map(code, more)
    return notebook


def as_bytes(content):
    return content if isinstance(content, bytes) else json.dumps(content).encode()


def marked(out, notebooks, seconds=60, jobs=1):
    """The paper of each notebook, by its name, without the command and its pages."""
    files = [
        Submission(name, partial(as_bytes, content), name) for name, content in notebooks.items()
    ]
    return dict(zip(notebooks, batch.mark_all(files, out, Limits(seconds), jobs), strict=True))


def pack(path, entries):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(name, as_bytes(content))
    return path


def moodle(name, number, file="06.ipynb"):
    return f"{name}_{number}_assignsubmission_file/{file}"


def start(folder, *arguments, **variables):
    """Start the command in a folder made by `copy_packages`."""
    return subprocess.Popen(
        [sys.executable, "-m", "sirlib", "grade", *map(str, arguments)],
        cwd=folder,
        env={**os.environ, "PYTHONUTF8": "1", **variables},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )


def grade(folder, *arguments, **variables):
    process = start(folder, *arguments, **variables)
    said = process.communicate()[0]
    assert process.returncode == 0, said
    return said


def table(path, encoding="utf-8-sig", separator=","):
    with path.open(encoding=encoding, newline="") as file:
        return list(csv.DictReader(file, delimiter=separator))


def gradebook(out):
    return {row["student"]: row for row in table(out / "grades.csv")}


class Page(HTMLParser):
    """The words and the tags of a page."""

    def __init__(self, path):
        super().__init__()
        self.text, self.tags = "", []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_data(self, data):
        self.text += data

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def all(self, wanted):
        return [attributes for tag, attributes in self.tags if tag == wanted]
