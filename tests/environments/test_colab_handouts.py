"""Every handout, on Colab's package versions, with no sirlib, no network and no system font."""

import difflib
import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell

from coursekit.authoring.execute import WIDGET
from coursekit.cli import CommandError
from coursekit.cli.main import main
from tests.environments.elsewhere import provided, run_notebook
from tests.support import JA_LESSONS, LESSONS, MOVE_SLIDERS, ROOT, label, printed

AS_ON_COLAB = """
import importlib.metadata, importlib.util, sys

assert importlib.metadata.version("ipywidgets").startswith("7.")
assert importlib.util.find_spec("sirlib") is None

def offline(event, _):
    if event in ("socket.connect", "socket.getaddrinfo"):
        raise OSError("A handout must not need the network.")

sys.addaudithook(offline)
del importlib, sys, offline

import logging, warnings
import matplotlib as mpl
from matplotlib.font_manager import fontManager

fontManager.ttflist[:] = [f for f in fontManager.ttflist if f.fname.startswith(mpl.get_data_path())]
warnings.filterwarnings("error", "Glyph .* missing")
logging.getLogger("matplotlib.mathtext").addFilter(lambda record: 1 / 0)  # it only logs the lack
del logging, warnings, mpl, fontManager
"""
OWN_LABEL = """
import matplotlib.pyplot as plt

plt.ylabel("鹿児島県の罹患者（１日あたり）")
plt.gcf().canvas.draw()
plt.close()
"""


def lines(cells):
    """What the cells print. Plain interact is left out, as it is under nbval."""
    kept = [cell for cell in cells if cell.cell_type == "code" and "interact(" not in cell.source]
    text = "\n".join(map(printed, kept))  # a diagram's size follows the version's text sizes
    return re.sub(r"<Figure size \S+", "<Figure", text).splitlines()


@pytest.mark.parametrize("path", LESSONS + JA_LESSONS, ids=label)
def test_a_lesson_and_then_its_solution_print_what_is_saved_and_the_sliders_move(path, tmp_path):
    """Both handouts run in one runtime, as they do for a student who keeps Colab open."""
    colab, posted = provided("colab"), tmp_path / "posted"
    solution = ROOT / "solutions" / path.relative_to(ROOT / "notebooks")
    assert main(["handout", str(path), str(solution), "--out", str(posted)]) == 0
    notebook, second = (nbformat.read(handout, 4) for handout in sorted(posted.iterdir()))
    moving = new_code_cell(f"{MOVE_SLIDERS}\nmove_sliders(corners=False)")
    own = notebook.cells + second.cells
    saved = lines(own)
    for cell in second.cells:
        cell.id += "-second"
    for cell in own:
        cell.update({"outputs": []} if cell.cell_type == "code" else {})
    notebook.cells += [new_code_cell(OWN_LABEL), moving, new_code_cell("%reset -f"), *second.cells]
    (empty := tmp_path / "empty").mkdir()

    run_notebook(colab, notebook, empty, AS_ON_COLAB)

    changes = difflib.unified_diff(saved, lines(own), "saved", "Colab", n=0)
    assert not (shown := "\n".join(changes)), shown
    assert re.search(r"Moved [1-9]\d* sliders", printed(moving))
    assert any(WIDGET in out.get("data", {}) for cell in own for out in cell.get("outputs", ()))


def test_errors_are_explained_and_slips_found_with_colabs_ipython(tmp_path):
    sheet = ROOT / "exercises/ja/01_exponential_decay.ipynb"
    assert main(["handout", str(sheet), "--out", str(tmp_path)]) == 0
    notebook = nbformat.read(next(tmp_path.iterdir()), 4)
    answer = "from sirlib import check\nlevel_in_seven_hours = 18*0.5**7/5"
    said = {
        'student_name = "山田　太郎”': "「”」は全角",
        "x = (1": "閉じていません",
        "def f():\n    1\n[1, 2][f() + 1]": "関数 f が値を返していません",
        answer: "",
        'check("1.1", level_in_seven_hours)': "かっこが足りない",
    }
    failing = {"tags": ["raises-exception"]}
    notebook.cells[1:] = [new_code_cell(source, metadata=failing) for source in said]

    run_notebook(provided("colab"), notebook, tmp_path, AS_ON_COLAB)

    for cell in notebook.cells[-len(said) :]:
        assert said[cell.source] in printed(cell)
    assert [out.output_type for out in notebook.cells[-3].outputs] == ["error", "display_data"]


def test_a_missing_glyph_would_be_noticed(tmp_path):
    assert main(["handout", str(LESSONS[0]), "--out", str(tmp_path), "--no-font"]) == 0
    notebook = nbformat.read(next(tmp_path.iterdir()), 4)
    notebook.cells[1:] = [new_code_cell(OWN_LABEL)]
    with pytest.raises(CommandError, match="Glyph"):
        run_notebook(provided("colab"), notebook, tmp_path, AS_ON_COLAB)
