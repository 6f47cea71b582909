"""JupyterLite's own build: JupyterLab as static files, with the notebooks in its file list."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from jupyter_core.paths import jupyter_path

from coursekit.authoring import notebooks
from coursekit.authoring.site.contents import Item, edition
from coursekit.cli import CommandError
from sirlib.language import _

_EXTENSIONS = ["@jupyterlite/pyodide-kernel-extension", "@jupyter-widgets/jupyterlab-manager"]


def path_of(item: Item) -> str:
    """As in the course's folder, so that the links between notebooks hold."""
    return f"{item.folder}/{edition(item.language)}{item.source.name}"


def build(items: Sequence[Item], run: Path) -> dict[str, str]:
    """Gives each notebook's digest. The notebook holds it too, so that an older copy is known."""
    published = {}
    options = {
        "apps": ["lab"],
        "output_dir": str(run.resolve()),
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        # Any other extension that happens to be installed stays out.
        "ignore_sys_prefix": ["federated_extensions"],
        "federated_extensions": [_extension(name) for name in _EXTENSIONS],
    }
    config = {"LiteBuildConfig": options}
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "jupyter_lite_config.json").write_text(json.dumps(config), encoding="utf-8")
        for item in items:
            path = Path(scratch, "files", path_of(item))
            path.parent.mkdir(parents=True, exist_ok=True)
            notebook = item.read()
            notebook.metadata.published = published[path_of(item)] = notebooks.contents(notebook)
            path.write_text(notebooks.text_of(notebook), encoding="utf-8")
        done = subprocess.run(
            [sys.executable, "-m", "jupyterlite_core", "build"],
            cwd=scratch,
            env=os.environ | {"PYTHONUTF8": "1"},
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
    if done.returncode:
        problem = _("JupyterLite could not be built. It said:")
        raise CommandError(f"{problem}\n{(done.stdout + done.stderr)[-2000:]}")
    return published


def _extension(name: str) -> str:
    for folder in jupyter_path("labextensions"):
        if Path(folder, name).is_dir():
            return str(Path(folder, name))
    problem = _('{name} is not installed. In the course\'s folder run: pip install -e ".[site]"')
    raise CommandError(problem.format(name=name))
