"""One student's process after another, and the troubles of the instructor's own computer."""

import subprocess
import sys
import threading
import time

import psutil
import pytest

from coursekit.grading.records import Limits
from coursekit.grading.running import sandbox, supervisor
from tests.coursekit.grading.classroom import gradebook, marked, pack, sheet, start
from tests.support import ROOT

POSIX = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such limit or signal")
LEAVES = """import os, subprocess, sys
plt.rcParams["lines.linewidth"] = np.left_behind = 99
for folder in (".", "..", os.path.expanduser("~")):
    open(os.path.join(folder, "left.txt"), "w").close()
subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)"], start_new_session=True)
"""
FINDS = """import glob, os
assert plt.rcParams["lines.linewidth"] != 99 and not hasattr(np, "left_behind")
assert os.listdir() == ["mine.csv"] and not glob.glob("../**/left.txt", recursive=True)
"""


@pytest.fixture
def runner():
    yield (runner := supervisor.Runner(Limits(), threading.Event()))
    runner.close()


@pytest.mark.parametrize("forking", {False, supervisor.FORKING})
def test_nothing_of_one_student_reaches_the_next(runner, monkeypatch, forking):
    monkeypatch.setattr(supervisor, "FORKING", forking)
    if not forking:  # as on Windows and macOS
        monkeypatch.setattr(sandbox, "works", lambda: False)
    runner.start({"theirs.csv": b""}, "en")
    assert "failure" not in runner.step("run", LEAVES)
    first, left = runner.server, runner.server.students_processes()
    runner.end()
    assert len(left) >= 2 and not psutil.wait_procs(left, timeout=30)[1]
    runner.start({"mine.csv": b""}, "en")
    assert "failure" not in runner.step("run", FINDS)
    assert (runner.server is first) == forking


def test_a_process_that_something_else_ends_costs_nothing(tmp_path, monkeypatch):
    step, ended = supervisor.Runner.step, []

    def once_ended(runner, *request):
        if "town_gamma" in request[1] and not ended:
            ended.append(runner.processes[0].kill())
        return step(runner, *request)

    monkeypatch.setattr(supervisor.Runner, "step", once_ended)
    (paper,) = marked(tmp_path, {"a": sheet("1")}).values()
    assert ended and (paper.score(paper.questions), paper.events) == (7, [])


def test_a_failure_to_start_is_explained_and_not_remembered(tmp_path, monkeypatch):
    (broken := tmp_path / "broken.py").write_text("raise OSError('no room')", encoding="utf-8")
    monkeypatch.setattr(sandbox, "works", lambda: False)
    monkeypatch.setattr(supervisor.student_process, "__file__", str(broken))
    (paper,) = marked(tmp_path, {"a": sheet("1")}).values()
    assert "no room" in paper.flags[0] and not paper.answers
    assert not list(tmp_path.glob("cache/*"))


@POSIX
def test_a_sleeping_computer_costs_nothing(tmp_path):
    waits = f"import time\nopen({str(tmp_path / 'waiting')!r}, 'w')\n"
    waits += "town_gamma = [time.sleep(0.1) or 0.25 for step in range(10)][0]"
    answers = {"town_gamma": waits, "draw_variations": None, "days_over_capacity": None}
    archive = pack(tmp_path / "class.zip", {"a.ipynb": sheet("1", **answers)})
    command = start(ROOT, archive, "--out", tmp_path / "m", "--timeout", 1, PATH=str(tmp_path))
    while command.poll() is None and not (tmp_path / "waiting").exists():
        time.sleep(0.02)
    time.sleep(0.2)
    family = [grader := psutil.Process(command.pid), *grader.children(recursive=True)]
    for member in family:
        member.suspend()
    time.sleep(6)  # a statement may wait for 5 seconds
    for member in family:
        member.resume()
    said = command.communicate()[0]
    assert [row["6.5 core"] for row in gradebook(tmp_path / "m").values()] == ["1"], said


@POSIX
def test_more_jobs_than_open_files_allow(tmp_path):
    slow = {"draw_variations": None, "days_over_capacity": None}
    entries = {f"{n}.ipynb": sheet(str(n), **slow) for n in range(12)}
    arguments = ["grade", pack(tmp_path / "class.zip", entries), "--out", tmp_path, "--jobs", "12"]
    limited = ["sh", "-c", 'ulimit -n 40 && exec "$@"', "sh", sys.executable, "-m", "sirlib"]
    subprocess.run([*limited, *arguments], check=True, cwd=ROOT)
    rows = (tmp_path / "grades.csv").read_text(encoding="utf-8-sig")
    assert rows.count(",graded,5,7,") == 12
