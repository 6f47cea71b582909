"""`explore` beside plain `interact`, on the fast outbreak: python -m tests.benchmarks.sliders"""

import json
import tempfile
from pathlib import Path
from statistics import median

from nbformat.v4 import new_code_cell, new_notebook

from coursekit.authoring.execute import execute
from tests.browser.lab import jupyterlab, write_notebook
from tests.support import printed

MOVES = 40

BOTH = [
    """
import matplotlib.pyplot as plt
from ipywidgets import interact
from sirlib import STYLE, explore, simulate_sir

def fast(beta=0.002):
    return simulate_sir(beta, 1, 1000, 1, days=50, dt=0.01)

def draw(beta=0.002):
    table = fast(beta)
    for group in "SIR":
        plt.plot(table[group], label=group, **STYLE[group])
    plt.xlabel("Time (days)")
    plt.ylabel("People")
    plt.legend()
    plt.show()
""",
    "interact(draw, beta=(0.001, 0.005, 0.00005));",
    "explorer = explore(fast, beta=(0.001, 0.005, 0.00005))\nexplorer",
]

# What no slider can beat: the kernel answers with one of two pictures that it has ready.
EMPTY = """
from ipywidgets import Image, IntSlider, VBox

ready = [explore(lambda x: fast(beta), x=(0, 1)).image.value for beta in (0.002, 0.003)]
image, slider = Image(value=ready[0], width=700, height=360), IntSlider()
slider.observe(lambda change: setattr(image, "value", ready[change.new % 2]), "value")
VBox([image, slider])
"""

# Each move goes far enough to stretch the vertical axis, or to bring it back.
STRETCH = f"""
import statistics, time
from sirlib import explore, simulate_sir

explorer = explore(lambda N=1000: simulate_sir(2 / N, 1, N, 1, 50, 0.01), N=(1000, 9000))
taken = []
for move in range({MOVES}):
    before, start = explorer.picture.axes.axis(), time.process_time()
    explorer.sliders["N"].value = 1000 if move % 2 else 9000
    taken.append(1000 * (time.process_time() - start))
    assert explorer.picture.axes.axis() != before
print(statistics.mean(taken))
"""

# The two take turns, so that a busy moment on the machine slows both.
IN_KERNEL = f"""
import json, time
times = [], []
for move in range(1, {MOVES} + 1):
    for slider, taken in zip([draw.widget.children[0], explorer.sliders["beta"]], times):
        start = time.process_time()
        slider.value = 0.002 + move * 0.00005
        taken.append(1000 * (time.process_time() - start))
print("Times:", json.dumps(times))
"""

# From the key going down to the first frame after the new picture has loaded.
WATCH = """output => {
    window.taken = new Promise(done => {
        let start;
        output.addEventListener('keydown', e => start = e.timeStamp, {capture: true, once: true});
        const loaded = () => requestAnimationFrame(() => done(performance.now() - start));
        output.addEventListener('load', loaded, {capture: true, once: true});
    });
}"""


def in_kernel(folder):
    notebook = new_notebook(cells=[new_code_cell(code) for code in [*BOTH, IN_KERNEL]])
    execute(notebook, folder)
    return json.loads(printed(notebook.cells[-1]).partition("Times:")[2])


def in_browser(folder):
    write_notebook(folder / "both.ipynb", [*BOTH, EMPTY])
    times = [], [], []
    with jupyterlab(folder) as run:
        page = run("both.ipynb")
        for _ in range(MOVES):
            for number, taken in zip((1, 2, 3), times, strict=True):
                output = page.locator(".jp-Cell-outputArea").nth(number)
                output.locator("img:visible").scroll_into_view_if_needed()
                output.locator(".noUi-handle").focus()
                page.wait_for_timeout(400)
                output.evaluate(WATCH)
                page.keyboard.press("ArrowRight")
                taken.append(page.evaluate("window.taken"))
    return times


def stretching(folder):
    notebook = new_notebook(cells=[new_code_cell(STRETCH)])
    execute(notebook, folder)
    return float(printed(notebook.cells[0]))


def report(what, plain, ours):
    print(f"{what}: interact {plain:.1f} ms, explore {ours:.1f} ms, ratio {plain / ours:.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        report("In the kernel", *map(median, in_kernel(Path(scratch))))
        print(f"A move that stretches the axes: {stretching(Path(scratch)):.1f} ms")
        plain, ours, empty = map(median, in_browser(Path(scratch)))
        report("Key press to picture", plain, ours)
        print(f"An empty round trip: {empty:.1f} ms; explore takes {ours / empty:.2f} times that")
