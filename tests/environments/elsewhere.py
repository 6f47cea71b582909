"""Running things in the other Python environments that .ci/environments makes."""

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from unittest import mock

import pytest
from nbformat.v4 import new_code_cell

from coursekit.authoring.execute import execute
from tests.support import ROOT, copy_packages

ENVS = Path(os.environ.get("SIRLIB_TEST_ENVS", ROOT / ".ci/envs")).resolve()
_DROPPED = ("PYTHONPATH", "VIRTUAL_ENV")  # nothing may lead back to the checkout


def provided(name):
    """The folder of an environment; the test is skipped without it."""
    if not (ENVS / name / "bin/python").exists():
        pytest.skip(f"the {name} environment is missing: run .ci/environments")
    return ENVS / name


def variables(env):
    kept = {name: value for name, value in os.environ.items() if name not in _DROPPED}
    return kept | {"PATH": f"{env / 'bin'}{os.pathsep}{kept['PATH']}"}


def command(env, *args, cwd=None):
    """Run a program with the environment's own first on PATH, and give what it printed."""
    done = subprocess.run(
        args, cwd=cwd, env=variables(env), capture_output=True, encoding="utf-8", timeout=1500
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def run_notebook(env, notebook, folder, before=""):
    """Run `before` and then the notebook, in the environment's kernel. Any error is raised."""
    notebook.cells.insert(0, new_code_cell(before))
    argv = [str(env / "bin/python"), "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    with tempfile.TemporaryDirectory() as jupyter:
        (kernel := Path(jupyter, "kernels/python3")).mkdir(parents=True)
        spec = {"argv": argv, "display_name": "Python 3", "language": "python"}
        (kernel / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
        with mock.patch.dict(os.environ, variables(env) | {"JUPYTER_PATH": jupyter}, clear=True):
            execute(notebook, folder)
    del notebook.cells[0]


def copy_course(folder):
    """What pip needs of the course, so that building it leaves nothing in the checkout."""
    copy_packages(folder)
    shutil.copy(ROOT / "pyproject.toml", folder)
    return folder


def publish(folder):
    """Make the folder a git repository, and give its URL."""
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "The course"]):
        subprocess.run([*git, *step], cwd=folder, check=True, capture_output=True)
    return folder.as_uri()
