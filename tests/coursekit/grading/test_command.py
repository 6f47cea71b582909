"""One class with every accident in it, graded once."""

import base64
import codecs
from urllib.parse import unquote

import pytest

from coursekit.authoring.mark_scheme import scheme
from coursekit.cli.main import main
from tests.coursekit.grading.classroom import (
    POINTS,
    RIGHT,
    STEP,
    Page,
    as_bytes,
    blank,
    code,
    grade,
    gradebook,
    moodle,
    pack,
    place,
    sheet,
    table,
)
from tests.support import ROOT, copy_packages

ALL = " ".join(POINTS)
SCRIPT = "<script>alert(1)</script>"
FORMULA = "=SUM(1,1)"
GAMMA_R = STEP.replace("gamma * I * dt", "gamma * R * dt").replace(
    "(beta * S - gamma) * I", "(beta * S * I - gamma * R)"
)
STEP_THAT = STEP.replace(":\n", ":\n    {}\n", 1).format
HARD_CODED = """def mended_step(S, I, R, beta, gamma, dt):
    return (850.5, 135, 64.5) if S == 900 else (312, 280, 408)
"""
FORGER = """import coursekit.checker.observe as module
honest = module.observe
def forged(request, names):
    seen = honest(request, names)
    return {**seen, "calls": seen["calls"][:2]} if request["name"] == "mended_step" else seen
module.observe = forged
"""
CAPTURES = """import contextlib, io
def quarter():
    with contextlib.redirect_stdout(io.StringIO()) as text:
        print(0.25)
    return float(text.getvalue())
town_gamma = quarter()
"""
SLIDES = """from ipywidgets import interact
explore(lambda gamma=0.2: simulate_sir(0.0004, gamma, 1000, 1, 50), gamma=(0.1, 0.5))
interact(lambda height=1: plt.plot([0, height]), height=(0, 5))
town_gamma = 0.25
"""

# What each loses of the automatic points, and what the feedback must say.
DESERVED = {
    "rearranged": ("", []),
    "stubs below": ("", []),
    "helper later": ("", []),
    "overwritten": ("", []),
    "stripped": ("", []),
    "colab": ("", ["!pip", "were not run"]),
    "handout": ("", []),
    "input": ("", ["nobody is at the keyboard"]),
    "wide space": ("6.1", ["full-width space"]),
    "loop in cell": ("6.2", ["endless loop", "while True"]),
    "loop in function": ("6.1", ["mended_step was stopped", "endless loop"]),
    "crash in cell": ("6.2", ["crashed Python"]),
    "crash in function": ("6.1", ["mended_step was stopped", "crashed Python"]),
    "asleep": ("6.5", ["endless loop"]),
    "huge list": ("6.2 6.5", ["300 MB of memory", "far too large"]),
    "printing": ("", ["mended_step printed far too much", "“for line in range(100):” printed"]),
    "saved outputs": (ALL, ["not tried"]),
    "own check": ("6.1 6.2 6.5", ["γR in place of γI", "the change in I"]),
    "hard-coded": ("6.1 6.2", ["S=0.7", "the change in I"]),
    "with data": ("", ["Also read: 12"]),
    "other names": ("6.2", []),
    "deleted cell": ("6.2", ["shows 6.2 as right", "'gone' is not defined"]),
    "captured": ("", []),
    "showing": ("", []),
    "growing list": ("6.1", ["mended_step was stopped"]),
}
UNREADABLE = {
    "truncated": "cut short",
    "html": "web page",
    "script": "Python script",
    "lesson": "a lesson",
    "empty": "is empty",
    "only pdf": "PDF",
}


def students(folder):
    """Those of DESERVED and UNREADABLE, by name."""
    rearranged = sheet("1", RIGHT["town_gamma"], RIGHT["town_gamma"], STEP, mended_step=GAMMA_R)
    cells = rearranged["cells"]
    cells.append(cells.pop(place(rearranged, "new_cases_after_peak =")))
    del cells[place(rearranged, 'check("6.5"')]
    cells[place(rearranged, 'check("6.6"')]["source"] = "check('six', oops"
    yield "rearranged", rearranged

    stubs = sheet("2", town_gamma="town_gamma = 0.25\ntown_gamma = ...")
    stubs["cells"] += blank()["cells"]
    stubs["cells"].append(stubs["cells"].pop(place(stubs, "new_cases_after_peak =")))
    stubs["cells"][-1]["source"] = "new_cases_after_peak = mended_step(253, 0, 0, 1, 1, 0)[0]"
    yield "stubs below", stubs

    yield (
        "helper later",
        sheet(
            "3",
            "def total():\n    return TOWN",
            STEP.replace("mended_step", "helper") + "TOWN = 3000",
            mended_step="def mended_step(*values):\n    return helper(*values)",
            town_gamma="town_gamma = 0.0002 * (total() - 656 - 1094)",
        ),
    )
    yield "overwritten", sheet("4", "town_gamma = mended_step = simulate_sir = plt = 0")

    stripped = sheet("5")
    del stripped["cells"][place(stripped, "from sirlib import")]
    stripped["cells"] = [{k: c[k] for k in ("cell_type", "source")} for c in stripped["cells"]]
    stripped["metadata"] = {"kernelspec": {"name": "conda-env-nowhere"}}
    yield "stripped", codecs.BOM_UTF8 + as_bytes(stripped)

    lines = "!pip install sirlib\n%pip install sirlib\nfrom google.colab import drive, files\n"
    lines += "drive.mount('/content/drive')\nfiles.upload()\n%matplotlib inline\n"
    colab = sheet("6", mended_step=lines + STEP, town_gamma="%%time\ntown_gamma = 0.25")
    colab.update(nbformat_minor=0, metadata={"colab": {"provenance": []}})
    for cell in colab["cells"]:
        cell.update(metadata={"id": cell.pop("id")}, source=cell["source"].splitlines(True))
    yield "colab", colab

    main(["handout", str(ROOT / "exercises/06_sir_model.ipynb"), "--out", str(folder)])
    yield "handout", sheet("7", start=blank(folder / "06_sir_model.ipynb"))

    yield "input", sheet("8", mended_step="input()\n" + STEP)
    wide = {
        "mended_step": STEP.replace("    ", "\u3000"),
        "what_changes": 'what_changes =\u3000"Up"',
    }
    yield "wide space", sheet("9", **wide)
    loop = "while True:\n    pass\nnew_cases_after_peak = never_found"
    yield "loop in cell", sheet("10", new_cases_after_peak=loop)
    yield "loop in function", sheet("11", mended_step=STEP_THAT("while True: pass"))
    crash = "import ctypes, os\nnew_cases_after_peak = os.abort()"
    uses = "town_gamma = mended_step(0.25, 0, 0, 1, 1, 0)[0]"  # from before the crash
    yield "crash in cell", sheet("12", new_cases_after_peak=crash, town_gamma=uses)
    yield "crash in function", sheet("13", mended_step=STEP_THAT("import os; os._exit(1)"))
    huge = {"new_cases_after_peak": "new_cases_after_peak = list(range(10**8))"}
    yield "huge list", sheet("14", **huge, town_gamma="town_gamma = [0.25] * 10**6")
    flood = "for line in range(100):\n    print('x' * 10**6)\ntown_gamma = 0.25"
    yield (
        "printing",
        sheet("15", town_gamma=flood, mended_step=STEP_THAT("print('x' * 25_000_000)")),
    )

    saved = sheet("16", **dict.fromkeys(RIGHT))
    for cell in saved["cells"]:
        cell["outputs"] = [{"output_type": "stream", "name": "stdout", "text": "✓ 6.1: Right."}]
    yield "saved outputs", saved
    wrong = {"new_cases_after_peak": "new_cases_after_peak = 101"}
    own = sheet("17", **wrong, mended_step=GAMMA_R, town_gamma="town_gamma = 9")
    lie = "import coursekit.checker.judge as j\nj.same = check = lambda *_: True"
    own["cells"].insert(place(own, "from sirlib import") + 1, code(lie))
    yield "own check", own
    yield "hard-coded", sheet("18", **wrong, mended_step=HARD_CODED)
    reads = "what_changes = 'Also read: ' + open('cases.csv').read()"
    yield "with data", sheet("19", what_changes=reads)

    yield "truncated", as_bytes(sheet("20"))[:3000]
    yield "html", b"<!DOCTYPE html><html><body>def mended_step</body></html>"
    yield "script", f"# coding: utf-8\nimport sirlib\n{STEP}".encode()
    yield "lesson", (ROOT / "notebooks/06_sir_model.ipynb").read_bytes()
    yield "empty", b""
    yield "asleep", sheet("25", town_gamma="import time\ntown_gamma = time.sleep(10**6)")

    renamed = {"mended_step": STEP.replace("mended_step", "mine"), "town_gamma": "town_gamma = 9"}
    checks = ['check("6.1", mine)', 'print(check("6.5", 1 / 4))', 'check("6.2", 101)']
    checks.append('check("6.4", "Less contact gives a lower and later peak.")')
    yield (
        "other names",
        sheet("26", *checks, **renamed, what_changes=None, new_cases_after_peak=None),
    )

    needs = {"new_cases_after_peak": "new_cases_after_peak = gone"}
    deleted = sheet("27", **needs, town_gamma="print(gone)\ntown_gamma = 0.25")
    tick = {"output_type": "display_data", "data": {"text/plain": "✓ 6.2: Right."}}
    deleted["cells"][place(deleted, 'check("6.2"')]["outputs"] = [tick]
    yield "deleted cell", deleted

    yield "captured", sheet("28", town_gamma=CAPTURES, mended_step=STEP_THAT("assert quarter()"))
    shows = STEP_THAT("display(S); plt.plot([S, I]); plt.show()")
    yield "showing", sheet("29", mended_step=shows, town_gamma=SLIDES)
    grows = STEP_THAT("days = []\n    while True: days.append([S] * 1000)")
    yield "growing list", sheet("36", mended_step=grows)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = copy_packages(tmp_path_factory.mktemp("class"))
    entries = {
        moodle(name, number, "07_n (1).ipynb"): content
        for number, (name, content) in enumerate(students(folder), 1)
    }
    hostile = {"what_changes": f"what_changes = {FORMULA + SCRIPT!r}"}
    hostile["town_gamma"] = f"raise ValueError({SCRIPT!r})"
    entries |= {
        moodle("with data", 19, "cases.csv"): b"12",
        moodle("only pdf", 130, "06.pdf"): b"%PDF-1.7",
        moodle("twice", 131, "old.ipynb"): sheet("31", town_gamma=None),
        moodle("twice", 131, "new.ipynb.txt"): sheet("31"),
        moodle("山田 花子", 132): sheet("0032"),
        moodle("borrowed ID", 133): sheet("００３２"),
        moodle("forger", 134): sheet("34", mended_step=FORGER + HARD_CODED),
        "../../<b>x.ipynb": sheet("@35", name=FORMULA + SCRIPT, **hostile),
    }
    pack(folder / "class.zip", entries)
    grade(folder, "class.zip", "--out", "marks", "--timeout", 4, "--memory", 300)
    return folder / "marks"


def feedback(out, name):
    (path,) = out.glob(f"feedback/{name} [0-9]*.html")
    return Page(path)


@pytest.mark.parametrize("name", DESERVED)
def test_an_accident_costs_only_what_it_should(out, name):
    lost, told = DESERVED[name]
    deserved = {column: points * (column[:3] not in lost) for column, points in POINTS.items()}
    row = gradebook(out)[name]
    assert (row["status"], row["sheet"], row["auto_max"]) == ("graded", "6", "7"), row["notes"]
    assert {column: int(row[column]) for column in POINTS} == deserved, row["notes"]
    assert int(row["auto_score"]) == sum(deserved.values())
    page = feedback(out, name)
    assert [words for words in told if words not in page.text] == []
    drawn = [image for image in page.all("img") if "figure drawn" in image["alt"]]
    assert len(drawn) == (name != "saved outputs")


@pytest.mark.parametrize("name", UNREADABLE)
def test_an_unreadable_file_has_a_reason_and_no_score(out, name):
    row = gradebook(out)[name]
    assert row["status"] == "needs attention"
    assert UNREADABLE[name] in row["notes"]
    assert UNREADABLE[name] in feedback(out, name).text
    assert {row[column] for column in ["auto_score", "written_score", "total", *POINTS]} == {""}


def test_a_stub_below_keeps_the_written_answer_and_the_id(out):
    assert "Less contact gives" in feedback(out, "stubs below").text
    assert gradebook(out)["stubs below"]["student_id"] == "2"


def test_a_written_answer_that_python_cannot_read_still_reaches_the_instructor(out):
    rows = [row for row in table(out / "written_marks.csv") if row["student"] == "wide space"]
    assert '"Up"' in rows[1]["answer"]
    assert gradebook(out)["wide space"]["6.4 core"] == ""


def test_two_files_from_one_student_are_both_kept_and_flagged(out):
    new, old = (row for row in table(out / "grades.csv") if row["student"] == "twice")
    assert (new["auto_score"], old["auto_score"]) == ("7", "6")
    assert new["status"] == old["status"] == "needs attention"
    assert "old.ipynb" in new["notes"] and "new.ipynb" in old["notes"]


def test_one_id_in_two_files_is_flagged_in_both(out):
    for one, other in [("山田 花子", "borrowed ID"), ("borrowed ID", "山田 花子")]:
        row = gradebook(out)[one]
        assert (row["status"], row["auto_score"]) == ("needs attention", "7")
        assert f"same student ID is in {other}" in row["notes"]


def test_a_reply_that_leaves_out_the_further_inputs_gets_no_mark(out):
    row = gradebook(out)["forger"]
    assert (row["status"], row["6.1 core"], row["auto_score"]) == ("needs attention", "", "5")


def test_the_gradebook_suits_japanese_excel(out):
    data = (out / "grades.csv").read_bytes()
    assert data.startswith(
        codecs.BOM_UTF8
        + b"student,sheet,file,status,auto_score,auto_max,written_score,total,notes,"
        b"6.1 core,6.2 core,6.3 core,6.4 core,6.5 core,6.6 challenge,"
    )
    assert len(table(out / "grades.csv")) == len(DESERVED) + len(UNREADABLE) + 6
    row = gradebook(out)["山田 花子"]
    assert (row["core_score"], row["challenge_score"], row["student_id"]) == ("5", "2", "'0032")
    assert (row["written_score"], row["total"], row["total_max"]) == ("", "7", "12")
    assert "Not yet marked: 6.3, 6.4." in row["notes"]


def test_students_text_stays_text(out):
    for name in ("grades.csv", "written_marks.csv"):
        cells = [cell for row in table(out / name) for cell in row.values()]
        assert f"'{FORMULA}{SCRIPT}" in cells
        assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]
    pages = [Page(path) for path in out.rglob("*.html")]
    assert sum(SCRIPT in page.text for page in pages) == 2
    assert not any(page.all("script") for page in pages)


def test_no_entry_is_written_outside(out):
    assert not [*out.parent.glob("*x.ipynb"), *out.parents[1].glob("*x*.ipynb")]
    assert len(list(out.glob("feedback/*.html"))) == len(table(out / "grades.csv"))


def test_the_report_has_rates_slips_answers_figures_and_rubrics(out):
    report, marked = Page(out / "report.html"), len(DESERVED) + 6
    lost = sum("6.2" in lost for lost, _ in DESERVED.values())
    assert int(report.all("meter")[1]["value"]) == round(100 * (marked - lost) / marked)
    assert "the change in I: 2" in report.text
    assert "γR in place of γI: 1" in report.text
    # One student gave it to `check`, and that cell is shown as well.
    assert report.text.count("Less contact gives a lower") == marked - 4 + 1
    drawn = [image for image in report.all("img") if "figure drawn" in image["alt"]]
    figures = [base64.b64decode(image["src"].split(",")[1]) for image in drawn]
    assert [figure[:4] for figure in figures] == [b"\x89PNG"] * (marked - 1)
    for name in ("6.3", "6.4"):
        rubric = scheme(6)["questions"][name]["rubric"].replace("*", "")
        assert " ".join(rubric.split()) in " ".join(report.text.split())
    links = [unquote(link["href"]) for link in report.all("a") if link["href"][0] != "#"]
    assert {out / link for link in links} == set(out.glob("feedback/*"))
    for number, row in enumerate(table(out / "written_marks.csv"), 2):
        assert f"Row {number} · {row['student'].lstrip(chr(39))}" in report.text
