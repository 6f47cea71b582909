"""Helpers for a notebook that is open in the site's JupyterLite."""

import os

import pytest

from coursekit.authoring.site import contents, in_browser
from tests.support import ROOT

PYODIDE = ROOT / os.environ.get("SIRLIB_TEST_ENVS", ".ci/envs") / "pyodide"
ITEMS = contents.items(ROOT)
PANEL = "jupyterapp.shell.currentWidget"

_EXECUTE = f"""async code => {{
    const outputs = [];
    const request = {PANEL}.sessionContext.session.kernel.requestExecute({{code}});
    request.onIOPub = ({{header, content}}) => {{
        const text = content.text ?? content.data?.["text/plain"] ?? content.traceback?.join("\\n");
        if (text !== undefined) outputs.push({{kind: content.name ?? header.msg_type, text}});
    }};
    await request.done;
    return outputs;
}}"""


def item(folder, number, language="en"):
    wanted = folder, f"{number:02}", language
    return next(i for i in ITEMS if (i.folder, i.source.name[:2], i.language) == wanted)


def first_slider(lesson):
    return next(c.id for c in lesson.cells() if c.cell_type == "code" and "explore(" in c.source)


def publish(items, site):
    if not PYODIDE.is_dir():
        pytest.skip("Pyodide is missing: run .ci/pyodide")
    pytest.importorskip("jupyterlite_core")
    in_browser.write(items, site, PYODIDE)
    return site


def wait_for(page, state):
    page.wait_for_selector(f'#course-bar[data-state="{state}"]')


def wait_until_shown(page):
    page.wait_for_function(f"window.jupyterapp && {PANEL}?.context?.isReady")


def sources(page):
    return page.evaluate(f"{PANEL}.content.widgets.map(cell => cell.model.sharedModel.source)")


def execute(page, code):
    """The outputs of code that is sent straight to the kernel, each with its kind and text."""
    return page.evaluate(_EXECUTE, code)


def output_of(page, code):
    outputs = execute(page, code)
    assert not [o["text"] for o in outputs if o["kind"] in ("error", "stderr")]
    return "".join(output["text"] for output in outputs).strip()


def type_and_run(page, code):
    """In a new last cell, as a student does it. Gives the cell."""
    page.evaluate(f"""() => {{
        const notebook = {PANEL}.content;
        notebook.model.sharedModel.addCell({{cell_type: "code"}});
        notebook.activeCellIndex = notebook.widgets.length - 1;
    }}""")
    cell = page.locator(".jp-Notebook:visible .jp-Cell.jp-mod-active")
    cell.locator(".cm-content").click()
    page.keyboard.insert_text(code)
    page.keyboard.press("Control+Enter")
    return cell


def outside_requests(visitor):
    """JupyterLite's heartbeat is left out if the service worker answered it, as it should."""
    served = {path for path, _status in visitor.requests}
    heartbeat = "/api/service-worker-heartbeat"
    return [url for url in visitor.outside if not url.endswith(heartbeat) or heartbeat in served]
