"""The site beside a bare JupyterLite: python -m tests.benchmarks.site [ROUNDS]

The course's side is lesson 06, from the link to its first live slider. The bare side is a notebook
of two cells that installs and imports the same packages and shows one slider. The two take turns,
and Pyodide comes from the same server on loopback, so the time leaves out the network.
"""

import json
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from statistics import median
from urllib.parse import urlsplit

import psutil
from nbformat.v4 import new_code_cell, new_notebook

from coursekit.authoring import notebooks
from coursekit.authoring.site import in_browser
from coursekit.authoring.site.contents import Item
from coursekit.authoring.site.in_browser import jupyterlite
from coursekit.authoring.site.in_browser.pyodide_files import VERSION
from tests.benchmarks.sliders import BOTH, WATCH
from tests.browser.lab import CHROMIUM
from tests.site import live_notebook as live
from tests.site.visitor import OFFLINE, SUB_PATH, visit

MOVES = 9
LESSON = live.item("notebooks", 6)
BARE = """\
import matplotlib.pyplot as plt, numpy as np, pandas as pd, scipy.integrate
from ipywidgets import interact

@interact(rate=(0.1, 1.0))
def draw(rate=0.5):
    plt.plot(pd.Series(np.exp(-rate * np.arange(10))))
    plt.show()
"""


def publish_bare(site):
    """JupyterLite as it comes, told only where Pyodide and the two wheels of ipywidgets are."""
    comm, widgets = (
        SUB_PATH + next(site.glob(f"run/wheels/*/{name}-*")).relative_to(site).as_posix()
        for name in ("comm", "ipywidgets")
    )
    wheel = f"js.location.origin + '{widgets}'"
    install = f"import js, piplite\nawait piplite.install({wheel}, deps=False)"
    notebook = new_notebook(cells=[new_code_cell(install), new_code_cell(BARE)])
    notebook.metadata = LESSON.read().metadata
    (source := site / "bare.ipynb").write_text(notebooks.text_of(notebook), encoding="utf-8")
    jupyterlite.build([Item(source, "notebooks", "en")], site / "bare")
    config = json.loads((file := site / "bare/jupyter-lite.json").read_bytes())
    kernel = {
        "pyodideUrl": f"{SUB_PATH}run/pyodide/{VERSION}/pyodide.js",
        "disablePyPIFallback": True,
        "loadPyodideOptions": {"packages": [comm]},
    }
    config["jupyter-config-data"] |= {
        "exposeAppInBrowser": True,
        "litePluginSettings": {"@jupyterlite/pyodide-kernel-extension:kernel": kernel},
    }
    file.write_text(json.dumps(config), encoding="utf-8")


def open_course(page, url):
    page.goto(url + in_browser.address(LESSON, live.first_slider(LESSON)))
    page.wait_for_selector("img.widget-image")


def open_bare(page, url):
    page.goto(f"{url}bare/lab/index.html?path=notebooks/bare.ipynb")
    page.wait_for_function(f"window.jupyterapp && {live.PANEL}?.sessionContext?.session?.kernel")
    page.evaluate("() => { jupyterapp.commands.execute('notebook:run-all-cells') }")
    shown = page.wait_for_selector(".jp-OutputArea img, .jp-OutputArea :text('Traceback')")
    assert not shown.inner_text(), page.inner_text(".jp-Notebook")


def processor_seconds():
    """Of each of the browser's processes. Other work on the machine disturbs these less."""
    used = {}
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            used[process.pid] = sum(process.cpu_times()[:2])
    return used


def two_visits(visitor, site, opener):
    """Seconds and megabytes, first with an empty profile and then with its cache on disk."""
    with tempfile.TemporaryDirectory() as profile:
        context = visitor.browser.browser_type.launch_persistent_context(
            profile, executable_path=CHROMIUM, args=[OFFLINE]
        )
        context.set_default_timeout(180_000)
        for _visit in range(2):
            page, start = context.new_page(), time.perf_counter()
            visitor.requests.clear()
            before = processor_seconds()
            opener(page, visitor.url)
            page.wait_for_selector(".noUi-handle")
            yield time.perf_counter() - start
            yield sum(now - before.get(pid, 0) for pid, now in processor_seconds().items())
            sent = [urlsplit(path).path for path, status in visitor.requests if status == 200]
            files = [site / path.removeprefix(SUB_PATH) for path in sent]
            yield sum(file.stat().st_size for file in files) / 1e6
            page.close()
        context.close()


def sliders(visitor):
    """Milliseconds from a key press to the new picture: `interact`, then `explore`."""
    page = visitor.context.new_page()
    page.goto(visitor.url + in_browser.address(live.item("exercises", 0)))
    live.wait_for(page, "ready")
    for code in BOTH:
        live.type_and_run(page, code).locator(".jp-InputPrompt", has_not_text="[ ]").wait_for()
    times = [], []
    for _ in range(MOVES):
        for place, taken in enumerate(times):
            output = page.locator(".jp-Cell-outputArea:has(.noUi-handle)").nth(place)
            output.locator("img:visible").scroll_into_view_if_needed()
            output.locator(".noUi-handle").focus()
            page.wait_for_timeout(1500)  # for the save that follows a change
            output.evaluate(WATCH)
            page.keyboard.press("ArrowRight")
            taken.append(page.evaluate("window.taken"))
    page.close()
    return map(median, times)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, visit(site := Path(scratch)) as visitor:
        publish_bare(live.publish(live.ITEMS, site))
        rounds = [
            [list(two_visits(visitor, site, opener)) for opener in (open_bare, open_course)]
            for _ in range(int(sys.argv[1]) if sys.argv[1:] else 3)
        ]
        units = "seconds", "processor seconds", "MB"
        names = [f"{which} visit, {unit}" for which in ("First", "Second") for unit in units]
        for place, name in enumerate(names):
            bare, ours = (median(one[side][place] for one in rounds) for side in (0, 1))
            ratio = f", ratio {ours / bare:.2f}" if bare else ""
            print(f"{name}: bare {bare:.1f}, course {ours:.1f}{ratio}", flush=True)
        plain, ours = sliders(visitor)
        print(
            f"Key press: interact {plain:.0f} ms, explore {ours:.0f} ms, ratio {plain / ours:.2f}"
        )
