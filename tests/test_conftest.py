"""The rules in conftest.py, each on a tiny suite of its own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import execnet
import pytest

from conftest import SLOW
from tests.support import ROOT


def run_suite(folder, files, *args, **variables):
    shutil.copy(ROOT / "conftest.py", folder)
    for name, code in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"import os, pytest\n{code}", encoding="utf-8")
    return subprocess.run(
        [sys.executable, "-m", "pytest", "--continue-on-collection-errors", *args],
        cwd=folder,
        env=os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"} | variables,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )


@pytest.mark.parametrize(("ci", "summary"), [("true", "1 failed, 1 error"), ("", "2 skipped")])
def test_a_skip_fails_in_ci_and_only_there(ci, summary, tmp_path):
    files = {"test_one.py": "def test(): pytest.skip()", "test_all.py": "pytest.importorskip('no')"}
    done = run_suite(tmp_path, files, CI=ci)
    assert summary in done.stdout
    assert done.returncode == bool(ci)


@pytest.mark.parametrize(
    ("args", "summary"),
    [
        ([], " 1 passed in"),
        (["--all"], " 1 failed, 1 passed in"),
        (["tests/browser"], " 1 failed in"),
    ],
)
def test_a_slow_test_runs_with_all_or_when_it_is_named(args, summary, tmp_path):
    files = {"tests/test_quick.py": "def test(): ...", "tests/browser/test_b.py": "def test(): 1/0"}
    assert summary in run_suite(tmp_path, files, *args).stdout


def test_every_slow_path_exists():
    assert [path for path in SLOW if not (ROOT / path).exists()] == []


def test_workers_start_in_a_japanese_folder_under_cp932_and_do_not_pass_utf8_on(tmp_path):
    packages = tmp_path / "感染症の授業"
    shutil.copytree(Path(execnet.__file__).parent, packages / "execnet")
    files = {"test_it.py": "def test(): assert os.environ.get('PYTHONIOENCODING') != 'utf-8'"}
    as_on_windows = {"PYTHONIOENCODING": "cp932:surrogateescape", "PYTHONPATH": str(packages)}
    done = run_suite(tmp_path, files, "-p", "xdist.plugin", "-n", "1", **as_on_windows)
    assert " 1 passed" in done.stdout, done.stdout + done.stderr
