"""Lessons and solutions print in a browser what they print here. They share one kernel."""

import re

import pytest

from coursekit.authoring import notebooks
from coursekit.authoring.site import in_browser
from tests.site.live_notebook import execute, item, output_of, outside_requests, publish, wait_for
from tests.site.visitor import visit
from tests.support import MOVE_SLIDERS, ROOT, label, printed

ENGLISH = sorted([*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("solutions/*.ipynb")])
JAPANESE = ["notebooks/ja/06_*", "notebooks/ja/10_*", "solutions/ja/06_*"]

AFRESH = """
import gc, ipywidgets, sirlib, sys
ipywidgets.Widget.close_all()
for name in [name for name in sys.modules if name.startswith(("coursekit", "casefiles"))]:
    del sys.modules[name]
sirlib.errors.cells.RUN.clear()
get_ipython().reset()
__import__("gc").collect();
"""


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    sheet = item("exercises", 0)
    with visit(publish([sheet], tmp_path_factory.mktemp("site"))) as visitor:
        page = visitor.context.new_page()
        page.goto(visitor.url + in_browser.address(sheet))
        wait_for(page, "ready")
        yield page
        assert outside_requests(visitor) == []


def words(text):
    """`interact` is saved as its figure, whose size differs between versions of matplotlib."""
    text = re.sub(r"\r.*\r", "", text)  # a slow fit's progress, which it rubs out
    return re.sub(r"<Figure size .*?>|interactive\(children=.*", " <Figure> ", text).split()


def same(got, saved):
    """Word for word, but a fit's search stops a little elsewhere in another version of SciPy."""
    best = re.compile(r"[\d.]+(?= \(95% range)")
    ours, theirs = (list(map(float, best.findall(text))) for text in (got, saved))
    close = ours == pytest.approx(theirs, rel=0.002)
    return close and words(best.sub("", got)) == words(best.sub("", saved))


@pytest.mark.parametrize("path", ENGLISH + [next(ROOT.glob(p)) for p in JAPANESE], ids=label)
def test_notebook_gives_its_saved_outputs(page, path):
    output_of(page, AFRESH)
    cells = [cell for cell in notebooks.read(path).cells if cell.cell_type == "code"]
    got = ["".join(output["text"] for output in execute(page, cell.source)) for cell in cells]
    saved = list(map(printed, cells))
    assert any(saved)
    assert [(a, b) for a, b in zip(got, saved, strict=True) if not same(a, b)] == []
    if "notebooks" in path.relative_to(ROOT).parts:
        assert "Moved" in output_of(page, f"{MOVE_SLIDERS}\nmove_sliders(corners=False)")
