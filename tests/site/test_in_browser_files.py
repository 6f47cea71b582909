"""Which of Pyodide's files are published, and what is said of a wrong folder."""

import json

import pytest

from coursekit.authoring.site import in_browser
from coursekit.authoring.site.in_browser import pyodide_files
from coursekit.cli import CommandError
from tests.site.live_notebook import ITEMS, PYODIDE


def test_a_folder_without_pyodide_is_refused_before_anything_is_written(tmp_path):
    with pytest.raises(CommandError, match="not a folder of Pyodide. Download pyodide-0.27.7"):
        in_browser.write(ITEMS, tmp_path, tmp_path / "nowhere")
    assert not list(tmp_path.iterdir())


def test_another_version_is_refused(tmp_path):
    lock = {"info": {"version": "0.28.0"}, "packages": {}}
    (tmp_path / "pyodide-lock.json").write_text(json.dumps(lock), encoding="utf-8")
    with pytest.raises(CommandError, match="holds Pyodide 0.28.0, and the course needs 0.27.7"):
        in_browser.write(ITEMS, tmp_path, tmp_path)


@pytest.mark.skipif(not PYODIDE.is_dir(), reason="Pyodide is missing: run .ci/pyodide")
def test_a_missing_or_damaged_package_is_named(tmp_path):
    pyodide_files.publish(pyodide_files.needed(PYODIDE), tmp_path)
    (folder,) = tmp_path.glob("pyodide/*")
    assert not list(folder.glob("pyarrow*"))
    (scipy,) = folder.glob("scipy*")
    for spoil in (lambda: scipy.write_bytes(b"cut short"), scipy.unlink):
        spoil()
        with pytest.raises(CommandError, match=r"scipy\S+ is missing or damaged"):
            pyodide_files.needed(folder)
