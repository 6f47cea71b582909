"""A real JupyterLab on loopback, open in a real Chromium at a laptop's size."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")

_SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "notebook-extension/tracker": {"windowingMode": "none"},  # keep every cell in the page
}


@contextmanager
def jupyterlab(folder, *options):
    """Serve `folder`, and give a function that opens one of its notebooks, and runs it."""
    from playwright.sync_api import sync_playwright  # pytest imports this file even without it

    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        for name, settings in _SETTINGS.items():
            path = Path(scratch, "@jupyterlab", f"{name}.jupyterlab-settings")
            path.parent.mkdir(parents=True)
            path.write_text(json.dumps(settings), encoding="utf-8")
        token = secrets.token_hex()
        own = ["JUPYTER_RUNTIME", "JUPYTER_CONFIG", "JUPYTERLAB_SETTINGS", "JUPYTERLAB_WORKSPACES"]
        server = subprocess.Popen(
            [
                *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"),
                *("--ip=127.0.0.1", "--port=0", "--expose-app-in-browser", "--log-level=ERROR"),
                "--LabApp.extension_manager=readonly",
                *options,
            ],
            cwd=folder,
            env=os.environ | {f"{name}_DIR": scratch for name in own} | {"JUPYTER_TOKEN": token},
        )
        try:
            url = _address(Path(scratch))
            browser = playwright.chromium.launch(executable_path=CHROMIUM)

            def run(notebook, cells=True):
                page = browser.new_page(viewport={"width": 1366, "height": 768})
                page.set_default_timeout(120_000)
                page.goto(f"{url}lab/tree/{notebook}?reset&token={token}")
                page.wait_for_function(_KERNEL_READY)
                if cells:
                    command(page, "notebook:run-all-cells")
                return page

            yield run
        finally:
            server.terminate()
            server.wait()


def command(page, name):
    page.evaluate("async name => { await jupyterapp.commands.execute(name) }", name)


def write_notebook(path, cells):
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(new_notebook(cells=list(map(new_code_cell, cells)), metadata=kernel), path)


_KERNEL_READY = """() => {
    const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
    return kernel?.status === 'idle' && kernel.connectionStatus === 'connected';
}"""


def _address(runtime):
    for _ in range(1200):
        for path in runtime.glob("jpserver-*.json"):
            if (text := path.read_text(encoding="utf-8")).endswith("}"):
                return json.loads(text)["url"]
        time.sleep(0.1)
    raise TimeoutError("JupyterLab did not start.")
