"""A 0 is given only where there is no work, or the work is wrong on any computer."""

import sys

import pytest

from coursekit.checker.judge import Status
from sirlib import language
from tests.coursekit.grading.classroom import RIGHT, STEP, code, marked, place, prose, sheet
from tests.support import ROOT

STEP_THAT = STEP.replace(":\n", ":\n    {}\n", 1).format
NO_PACKAGE = "import no_such_package as extra\n"
OLD_NUMPY = "import numpy as np\ntown_gamma = 0.25 * np.no_longer_here(1)"


def quick(*above, **answers):
    """Drawing and simulating are left out, since they take most of the time."""
    notebook = sheet("1", **{"draw_variations": None, "days_over_capacity": None} | answers)
    return after(notebook, "student_id =", *map(code, above))


def after(notebook, start, *cells):
    at = place(notebook, start) + 1
    notebook["cells"][at:at] = cells
    return notebook


def saved(notebook, start, *outputs):
    notebook["cells"][place(notebook, start)].update(execution_count=3, outputs=outputs)
    return notebook


def ticked(notebook, question):
    tick = {"output_type": "display_data", "data": {"text/plain": f"✓ {question}: Right."}}
    return saved(notebook, f'check("{question}"', tick)


def without(notebook, *words):
    cells = [cell for cell in notebook["cells"] if not any(w in cell["source"] for w in words)]
    return {"cells": cells}


def as_markdown(notebook, start):
    notebook["cells"][place(notebook, start)]["cell_type"] = "markdown"
    return notebook


# Each has a doubt about one question, and these words are among what the instructor sees of it.
ADDED = {
    "prose": ("6.4", "Lower", after(quick(what_changes=None), "what_changes =", prose("Lower."))),
    "comment": ("6.5", "a quarter", quick(town_gamma="# a quarter\ntown_gamma = ...")),
    "other name": ("6.5", "gamma = 0.25", after(quick(town_gamma="gamma = 0.25"), "gamma =")),
    "working only": ("6.5", "1250", quick(town_gamma="S = 1250 / 0\ntown_gamma = ...")),
    "markdown": ("6.1", "def mended_step", as_markdown(quick(), "def mended_step")),
    "wrong, and more": (
        "6.5",
        "So 0.25",
        after(quick(town_gamma="town_gamma = 9"), "town_gamma =", prose("So 0.25.")),
    ),
    "outside the def": (
        "6.3",
        "plt.plot",
        quick(draw_variations="def draw_variations():\n    ...\nplt.plot([1, 2])\nplt.show()"),
    ),
}
# These also need attention, and the words are in the reason.
FOREIGN = {
    "package": ("6.5", "no_such_package", quick(town_gamma=NO_PACKAGE + "town_gamma = extra.x")),
    "old name": ("6.5", "no_longer_here", quick(town_gamma=OLD_NUMPY)),
    "in a function": ("6.1", "applymop", quick(mended_step=STEP_THAT("pd.DataFrame().applymop"))),
    "drive": (
        "6.5",
        "mine.csv",
        quick("table = pd.read_csv('/content/drive/mine.csv')", town_gamma="town_gamma = table"),
    ),
    "typed in": ("6.5", "keyboard", quick("S = int(input())", town_gamma="town_gamma = S / 5000")),
    "typed, or else": (
        "6.5",
        "keyboard",
        quick(town_gamma="try:\n    town_gamma = float(input())\nexcept:\n    town_gamma = 1"),
    ),
    "by chance": (
        "6.5",
        "as right",
        ticked(quick(town_gamma="import random\ntown_gamma = 3 + random.random()"), "6.5"),
    ),
    "out of files": (
        "6.5",
        "many",
        quick(town_gamma="town_gamma = exec('raise OSError(24, \"many\")')"),
    ),
    "not asked": ("6.5", "not in this notebook", without(quick(), "town_gamma", "## 6.5")),
}
if sys.version_info < (3, 12):
    FOREIGN["newer"] = ("6.5", "SyntaxError", quick(town_gamma="type T = int\ntown_gamma = 0.25"))

NINE = "town_gamma = 9"
RAISED_THERE = {"output_type": "error", "ename": "AttributeError"}
ZERO = {
    "untouched": quick(town_gamma=None),
    "wrong": quick(town_gamma=f"# I think so\n{NINE}"),
    "hints": after(quick(town_gamma=NINE), "town_gamma =", code('hint("6.5")'), code("")),
    "with a plot": quick(town_gamma=f"plt.plot([1, 2])\n{NINE}"),
    "own error": quick(town_gamma="town_gamma = 1 / 0"),
    "failed there too": saved(quick(town_gamma=OLD_NUMPY), "town_gamma =", RAISED_THERE),
    "package unused": quick(NO_PACKAGE + "extra.set_theme()", town_gamma=NINE),
    "typed elsewhere": quick("name = input()", town_gamma=NINE),
    "changed since": ticked(quick(town_gamma=NINE), "6.5"),
    "deleted": without(quick(), "town_gamma"),
}
EARNS = {
    "module": quick(
        "from mine import town_gamma", town_gamma="%%writefile mine.py\ntown_gamma = 0.25"
    ),
    "script": quick("%run mine.py", town_gamma="%%writefile /content/mine.py\ntown_gamma = 0.25"),
    "trapz": quick(town_gamma="town_gamma = np.trapz([0, 0.5])"),
    "f-string": quick(town_gamma='town_gamma = 0.25\nprint(f"{dict(a=1)["a"]}")'),
    "with more": after(quick(), "town_gamma =", prose("From S = γ/β.")),
    "forked": quick(town_gamma="import os\ngetattr(os, 'fork', int)()\ntown_gamma = 0.25"),
}
FONT = RIGHT["draw_variations"].replace(":\n", ":\n    import japanize_matplotlib, math\n", 1)
OTHERS = {
    "font": after(quick(draw_variations=FONT), "what_changes =", prose("Also this.")),
    "solution": (ROOT / "solutions/06_sir_model.ipynb").read_bytes(),
}


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return tmp_path_factory.mktemp("doubts")


@pytest.fixture(scope="module")
def papers(out):
    doubted = {name: case[2] for name, case in (ADDED | FOREIGN).items()}
    return marked(out, doubted | ZERO | EARNS | OTHERS)


def doubts(paper):
    return [name for name, answer in paper.answers.items() if answer.doubt]


@pytest.mark.parametrize("name", ADDED)
def test_what_was_added_is_shown_and_gets_no_mark(papers, name):
    (question, words, _notebook), paper = ADDED[name], papers[name]
    assert (doubts(paper), paper.flags) == ([question], [])
    assert words in "".join(paper.answers[question].added)
    assert len(paper.answers[question].added_pictures) == (name == "outside the def")


@pytest.mark.parametrize("name", FOREIGN)
def test_what_cannot_be_judged_here_needs_attention(papers, name):
    (question, words, _notebook), paper = FOREIGN[name], papers[name]
    assert doubts(paper) == [question]
    assert paper.flags == [paper.answers[question].doubt] and words in paper.flags[0]


@pytest.mark.parametrize("name", ZERO)
def test_a_plain_miss_is_no_doubt(papers, name):
    paper = papers[name]
    assert (doubts(paper), paper.flags) == ([], [])
    assert paper.answers["6.5"].status != Status.RIGHT


@pytest.mark.parametrize("name", EARNS)
def test_what_ran_on_colab_earns_its_points(papers, name):
    paper = papers[name]
    assert (paper.answers["6.5"].status, doubts(paper), paper.flags) == (Status.RIGHT, [], [])


def test_an_answer_that_needs_what_a_command_would_have_set_gets_no_mark(out):
    commands = ["%run not_handed_in.py", "%run other.ipynb", "%store -r x", "x = !echo 0.25"]
    found = marked(out, {c: quick(c, town_gamma="town_gamma = float(x[0])") for c in commands})
    for command, paper in found.items():
        assert "6.5" in paper.in_doubt and "6.2" not in paper.in_doubt, command
        assert any(command in flag for flag in paper.flags)


def test_a_figure_needs_no_font_package_and_an_essay_keeps_its_postscript(papers):
    figure, essay = (papers["font"].answers[name] for name in ("6.3", "6.4"))
    assert (len(figure.pictures), figure.added, figure.added_pictures) == (1, [], [])
    assert (essay.text[:12], essay.added, essay.doubt) == ("Less contact", ["Also this."], "")


def test_only_the_worked_solution_is_noted_as_such(papers):
    noted = [name for name, paper in papers.items() if "worked solution" in str(paper.notes)]
    assert noted == ["solution"] and not papers["solution"].flags


def test_a_failure_that_may_be_ours_is_tried_again(papers, out, capsys):
    again = {"package": FOREIGN["package"][2], "wrong": ZERO["wrong"]}
    assert marked(out, again)["wrong"].answers == papers["wrong"].answers
    assert "run this time: 1." in capsys.readouterr().out


def test_each_reads_their_own_language(tmp_path, monkeypatch):
    class Catalogue:
        def __contains__(self, message):
            return True

        def __getitem__(self, message):
            return f"訳{message}"

    monkeypatch.setattr(language, "_catalogues", lambda name: ["ja"] if name == "ja" else [])
    monkeypatch.setattr(language, "_entries", lambda _path: Catalogue())
    japanese = quick(town_gamma=OLD_NUMPY)
    japanese["cells"][0] = code('# @title 準備\nimport sirlib.models\nsirlib.use_language("ja")')
    both = {"en": quick(town_gamma=OLD_NUMPY), "ja": japanese}
    for instructor in ("en", "ja"):
        with language.speaking(instructor):
            papers = marked(tmp_path, both)
        for student, paper in papers.items():
            assert paper.language == student
            assert ("訳" in paper.flags[0]) == (instructor == "ja")
            read = [paper.events[0], paper.answers["6.3"].message, paper.answers["6.5"].message]
            assert ["訳" in text for text in read] == [student == "ja"] * 3
