"""The set-up cell and the Colab links. Real installs are in tests/environments."""

import io
import subprocess
import sys
import zipfile
from types import SimpleNamespace
from unittest import mock

import pytest
from nbformat.v4 import new_markdown_cell, new_notebook

from coursekit.authoring.setup_cell import is_setup, stamp_readme, stamp_setup
from coursekit.cli import CommandError

GITHUB = "https://github.com/OWNER/NAME"
COLAB = "https://colab.research.google.com/github/OWNER/NAME/blob"


def stamped(*addresses):
    notebook = new_notebook(cells=[new_markdown_cell("# Title")])
    for address in addresses:
        stamp_setup(notebook, address, "notebooks/my lesson.ipynb")
    assert is_setup(notebook.cells[0])
    return [cell.source for cell in notebook.cells]


@pytest.fixture
def pip(monkeypatch):
    failing = mock.Mock(return_value=SimpleNamespace(returncode=1, stderr="no route"))
    monkeypatch.setattr(subprocess, "run", failing)
    return failing


@pytest.fixture
def no_sirlib(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "sirlib.models", None)
    monkeypatch.setitem(sys.modules, "google.colab", None)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))


def on_colab(upload):
    sys.modules["google.colab"] = SimpleNamespace(files=SimpleNamespace(upload=lambda: upload))


def zipped(*names):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(name, "")
    return packed.getvalue()


@pytest.mark.parametrize("address", ["", GITHUB])
def test_with_sirlib_it_only_imports_it(address, pip, capsys):
    exec(stamped(address)[0], names := {})
    assert set(names) == {"__builtins__", "sirlib"}
    assert not pip.called and not capsys.readouterr().out


@pytest.mark.parametrize("address", ["", GITHUB])
def test_away_from_colab_it_says_what_to_do(address, pip, no_sirlib):
    with pytest.raises(RuntimeError, match="run: (py|python3) start.py"):
        exec(stamped(address)[0], {})
    assert not pip.called


@pytest.mark.parametrize("upload", [{}, {"a.ipynb": b"{}"}, {"a.zip": zipped("notes.txt")}])
def test_the_wrong_upload_is_named(upload, pip, no_sirlib):
    on_colab(upload)
    with pytest.raises(RuntimeError, match="not the course's ZIP"):
        exec(stamped("")[0], {})
    assert not pip.called


def test_the_course_is_found_in_a_zip_made_on_a_mac(pip, no_sirlib):
    copies = ["__MACOSX/course", "course/build/lib", "course"]
    on_colab({"a.zip": zipped(*(f"{top}/sirlib/models/sir.py" for top in copies))})
    with pytest.raises(RuntimeError):
        exec(stamped("")[0], {})
    assert pip.call_args.args[0][-1].endswith("course")
    assert "MACOSX" not in pip.call_args.args[0][-1]


def test_a_failed_install_shows_why(pip, no_sirlib):
    on_colab({})
    with pytest.raises(RuntimeError, match="no route"):
        exec(stamped(GITHUB)[0], {})
    assert pip.call_args.args[0][-2:] == ["--no-deps", f"git+{GITHUB}"]


@pytest.mark.parametrize(
    "address",
    [
        "sirlib",
        "github.com/OWNER/NAME",
        "git@github.com:OWNER/NAME.git",
        "https://user:password@example.invalid/course",
        f"{GITHUB}/tree/main",
        f'{GITHUB}"',
        f"{GITHUB} ",
        f"{GITHUB}\n",
        5,
        False,
    ],
)
def test_a_bad_address_is_refused(address):
    with pytest.raises(CommandError, match="pyproject.toml"):
        stamped(address)


@pytest.mark.parametrize(
    ("ending", "branch"), [("", "HEAD"), ("/", "HEAD"), (".git", "HEAD"), (".git@v1", "v1")]
)
def test_a_github_address_gives_one_link(ending, branch):
    link = f"[Open in Colab]({COLAB}/{branch}/notebooks/my%20lesson.ipynb)"
    assert stamped(GITHUB, GITHUB + ending)[1:] == [link, "# Title"]


@pytest.mark.parametrize("address", ["", "https://example.invalid/course.git"])
def test_any_other_address_takes_the_link_away(address):
    assert stamped(GITHUB, address)[1:] == ["# Title"]


def test_the_readmes_table_gains_and_loses_its_links():
    plain = "See [this](notebooks/a.ipynb).\n\n| 1 | [Lesson](notebooks/a.ipynb) | 45 |\n"
    linked = plain.replace(") |", f") ([Open in Colab]({COLAB}/HEAD/notebooks/a.ipynb)) |")
    assert stamp_readme(plain, GITHUB) == stamp_readme(linked, GITHUB) == linked
    assert stamp_readme(linked, "") == plain
