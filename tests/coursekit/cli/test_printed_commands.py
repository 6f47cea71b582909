"""A printed command is pasted into this system's own shell, and must arrive as it was meant."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from coursekit.cli.printed_commands import command, program, quoted
from sirlib.language import speaking

NAMES = [
    "marks",
    "第6回",
    "week 06",
    "第6回\u3000採点",
    "R&D (1)",
    "it's",
    "a;b,c=d",
    "a^b",
    "100%",
]
NAMES += ["", "my marks" + os.sep, str(Path("my course", "marks"))]


@pytest.fixture(autouse=True)
def not_through_start(monkeypatch):
    monkeypatch.delenv("SIRLIB_COMMAND", raising=False)


def pasted(line, folder):
    return subprocess.check_output(line, shell=True, cwd=folder)


def test_each_argument_reaches_the_program_unchanged(tmp_path, monkeypatch):
    echo = "import json, sys; print(json.dumps(sys.argv[1:]))"
    (tmp_path / "echo.py").write_text(echo, encoding="utf-8")
    monkeypatch.setenv("SIRLIB_COMMAND", f"{quoted(sys.executable)} echo.py")
    assert json.loads(pasted(command(*NAMES), tmp_path)) == NAMES


def test_it_starts_as_start_py_was_run_and_keeps_the_language(monkeypatch):
    monkeypatch.setenv("SIRLIB_COMMAND", "py start.py sirlib")
    assert command("mark", Path("marks")) == "py start.py sirlib mark marks"
    with speaking("ja"):
        assert command("mark", "第6回") == "py start.py sirlib mark 第6回 --ja"


def test_a_python_that_is_not_on_the_path_is_named_in_full(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert program() == f"{quoted(sys.executable)} -m sirlib"
    assert b"--no-browser" in pasted(command("mark", "--help"), tmp_path)


def test_the_bare_name_is_used_only_if_it_runs_this_copy(tmp_path, monkeypatch):
    ours, theirs = tmp_path / "ours", tmp_path / "theirs"
    for folder in (ours, theirs):
        folder.mkdir()
        shutil.copy(sys.executable, folder / ("sirlib.exe" if os.name == "nt" else "sirlib"))
    monkeypatch.setattr(sysconfig, "get_path", lambda name: str(ours))
    monkeypatch.setenv("PATH", f"{ours}{os.pathsep}{theirs}")
    assert program() == "sirlib"
    monkeypatch.setenv("PATH", f"{theirs}{os.pathsep}{ours}")
    assert program().endswith(" -m sirlib")


@pytest.mark.parametrize(
    ("platform", "word", "typed"),
    [
        ("win32", r"C:\授業\marks", r"C:\授業\marks"),
        ("win32", r"my marks\06", r'"my marks\06"'),
        ("win32", "my marks\\", r'"my marks\\"'),
        ("darwin", "my marks/$1", "'my marks/$1'"),
    ],
)
def test_each_system_has_its_own_quotation_marks(platform, word, typed, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        assert quoted(word) == typed
