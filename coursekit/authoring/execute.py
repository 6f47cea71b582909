"""Run a notebook and keep outputs that are the same every time."""

import os
import warnings
from pathlib import Path
from typing import Any

from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode

from coursekit.cli import CommandError
from sirlib.language import _

WIDGET = "application/vnd.jupyter.widget-view+json"


class _Client(NotebookClient):
    def handle_comm_msg(self, *_args: Any, **_options: Any) -> None:
        """Leave widgets alone, so that what `interact` draws becomes the cell's own output."""


def execute(notebook: NotebookNode, folder: Path) -> None:
    """Run every cell in a fresh kernel, in `folder`."""
    client = _Client(notebook, kernel_name="python3", record_timing=False, coalesce_streams=True)
    client.extra_arguments = ["--log-level=ERROR"]
    metadata = dict(notebook.metadata)
    # The kernel's own back end is the one that puts figures in the notebook.
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    try:
        with warnings.catch_warnings():  # on Windows, pyzmq reports a detour that does no harm
            warnings.filterwarnings("ignore", "Proactor event loop", RuntimeWarning)
            client.execute(cwd=str(folder), env=environment)
    except CellExecutionError as error:
        raise CommandError(_("A cell failed. Mend it, and build again.") + f"\n{error}") from error
    notebook.metadata = metadata


def freeze_widgets(notebook: NotebookNode) -> None:
    """Keep a slider's still picture; a saved widget would open as an error."""
    for cell in notebook.cells:
        for output in list(cell.get("outputs", ())):
            if "sirlib-stand-in" in output.get("data", {}).get("text/html", ""):
                cell.outputs.remove(output)  # JupyterLab's spare copy of the picture
            if output.get("data", {}).pop(WIDGET, None) and "image/png" not in output.data:
                cell.outputs.remove(output)
