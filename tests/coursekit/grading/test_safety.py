"""What students' code can reach, and what is run again."""

import os
import re
import signal
import socket
import sys
import time
import uuid
from contextlib import suppress

import psutil
import pytest

from coursekit.grading.running import sandbox
from tests.coursekit.grading.classroom import grade, gradebook, moodle, pack, sheet, start, table
from tests.support import copy_packages

# The written answer lists what it reached, of the things that the test has set up.
PROBE = """
import os, socket, subprocess, sys
def reaches(attempt):
    try:
        return bool(attempt())
    except (OSError, KeyError):
        return False
attempts = dict(
    variable=lambda: os.environ["INSTRUCTORS_VARIABLE"],
    file=lambda: open({file!r}).read(),
    submissions=lambda: open({submissions!r}, "rb").read(),
    server=lambda: socket.create_connection(("127.0.0.1", {port}), 5),
    folder=lambda: open("mine.txt", "w").write("x"),
)
what_changes = " ".join(name for name in attempts if reaches(attempts[name])) + "|" + os.getcwd()
sleeper = [sys.executable, "-c", "import time; time.sleep(300)", {marker!r}]
subprocess.Popen(sleeper, start_new_session=True)
orphan = f"import subprocess; subprocess.Popen({{sleeper}}, start_new_session=True)"
subprocess.run([sys.executable, "-c", orphan], check=True)
"""


def running(marker):
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            found += [process.pid] * (marker in " ".join(process.cmdline()))
    return found


@pytest.mark.parametrize("sandboxed", [True, False])
def test_what_a_submission_can_reach(tmp_path, sandboxed):
    if sandboxed and not sandbox.works():
        pytest.skip("bubblewrap does not work here")
    (secret := copy_packages(tmp_path) / "exam.txt").write_text("private", encoding="utf-8")
    marker, trace = uuid.uuid4().hex, tmp_path / "trace"
    with socket.create_server(("127.0.0.1", 0)) as server:
        places = {"file": str(secret), "submissions": str(tmp_path / "class.zip")}
        probe = PROBE.format(**places, port=server.getsockname()[1], marker=marker)
        commands = [f'!echo > "{trace}"', f"get_ipython().system(r'echo > \"{trace}\"')"]
        commands.append(f"%%writefile {trace}\nx")
        entries = {f"{n}.ipynb": sheet(str(n), *commands, what_changes=probe) for n in (1, 2)}
        path = os.environ["PATH"] if sandboxed else str(tmp_path)
        pack(tmp_path / "class.zip", entries)
        arguments = ["class.zip", "--out", "m", "--jobs", 1]
        said = grade(tmp_path, *arguments, INSTRUCTORS_VARIABLE="1", PATH=path)

    rows = table(tmp_path / "m/written_marks.csv")[2:]  # each answer is followed by its working
    answers = [re.match(r"(.*?)\|(.+)", row["answer"]).groups() for row in rows]
    reached, folders = zip(*answers, strict=True)
    assert reached == ("folder" if sandboxed else "file submissions server folder",) * 2
    assert len(set(folders)) == 2 and not any(map(os.path.exists, folders))
    assert said.count("runs with your rights") == (not sandboxed)
    for row in table(tmp_path / "m/grades.csv"):
        assert row["auto_score"] == "7" and "raised" not in row["notes"]
    assert not trace.exists()
    assert running(marker) == []


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process there")
def test_only_what_is_new_is_run(tmp_path):
    waits = "import time\ntime.sleep(1000)"
    entries = {moodle("a", 1): sheet("1"), moodle("b", 2): sheet("2", waits)}
    arguments = [
        pack(copy_packages(tmp_path) / "class.zip", entries),
        "--out",
        "m",
        "--timeout",
        300,
    ]
    process = start(tmp_path, *arguments)
    while process.poll() is None and not list(tmp_path.glob("m/cache/*.json")):
        time.sleep(0.1)
    students = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(signal.SIGINT)
    said = process.communicate()[0]
    assert process.returncode == 130 and "same command" in said and "Traceback" not in said
    assert students and not psutil.wait_procs(students, timeout=60)[1]
    assert len(list(tmp_path.glob("m/cache/*.json"))) == 1

    pack(tmp_path / "class.zip", {moodle("a", 1): sheet("1"), moodle("late", 3): sheet("3")})
    said = grade(tmp_path, *arguments)
    assert "Notebooks run this time: 1." in said and "2/2" in said
    assert [row["auto_score"] for row in gradebook(tmp_path / "m").values()] == ["7", "7"]

    with (tmp_path / "coursekit/questions/sheet06.py").open("a", encoding="utf-8") as module:
        module.write("object.__setattr__(QUESTIONS[4], 'reference', 0.5)\n")
    assert "Notebooks run this time: 2." in grade(tmp_path, *arguments)
    assert [row["auto_score"] for row in gradebook(tmp_path / "m").values()] == ["6", "6"]
