"""Printed output, Markdown, files and the whole notebook; and what the student gets back."""

import base64
import threading
from urllib.request import ProxyHandler, build_opener

import pytest

from coursekit.authoring.mark_scheme import scheme
from coursekit.cli.main import main
from coursekit.grading.marking_page.actions import Actions
from coursekit.grading.marking_page.server import Server
from coursekit.grading.reports.markdown import render_students
from tests.coursekit.grading.classroom import (
    Page,
    blank,
    code,
    gradebook,
    moodle,
    pack,
    place,
    prose,
    sheet,
    table,
)
from tests.coursekit.grading.office import give
from tests.support import ROOT

PNG = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg=="
)
SCRIPT = "<script>alert(1)</script>"
BLANKS = {"draw_variations": None, "what_changes": None, "days_over_capacity": None}


def project(student_id, **cells):
    notebook = blank(ROOT / "exercises/17_your_own_model.ipynb")
    for name, source in ({"student_id": f"student_id = {student_id!r}"} | cells).items():
        notebook["cells"][place(notebook, f"{name} =")]["source"] = source
    return notebook


def beds():
    notebook = project(
        "p", my_question="my_question = 'How many beds?'", my_advice="my_advice = '25 beds.'"
    )
    stale = code("print('beds', 458 / 10)") | {"outputs": [{"text": "beds 25.5"}]}
    at = place(notebook, "my_advice =")
    notebook["cells"][at:at] = [stale, code("6 * 7"), prose(f"**Why:** $R_0 = 2$ {SCRIPT}")]
    return notebook


MODEL = "def my_model():\n    return pd.DataFrame({'S': [9, 4], 'I': [1, 6]})\n"
JAPANESE = blank(ROOT / "exercises/ja/06_sir_model.ipynb")
CLASS = {
    moodle("Named", 1): sheet("1", **BLANKS),
    moodle("Named", 1, "figure_6.3.png"): PNG,
    moodle("Named", 1, "Q6-4.txt"): f"低く遅い {SCRIPT}".encode("cp932"),
    moodle("Unnamed", 2): sheet("2", **BLANKS),
    moodle("Unnamed", 2, "2026-6-3 <i>.pdf"): b"%PDF-1.7",
    moodle("Week", 10): sheet("10", **BLANKS),
    moodle("Week", 10, "week6_3.docx"): b"PK",
    moodle("Pointer", 11): sheet("11", **BLANKS | {"what_changes": "what_changes = 'See a.pdf'"}),
    moodle("Pointer", 11, "a.pdf"): b"%PDF",
    moodle("Data", 3): sheet("3", **BLANKS, town_gamma="town_gamma = float(open('g.csv').read())"),
    moodle("Data", 3, "g.csv"): b"0.25",
    moodle("Scratch", 4): sheet("4", **BLANKS),
    moodle("Scratch", 4, "Untitled.ipynb"): {"cells": [code("plt.plot([1])")]},
    moodle("Lesson", 5): sheet("5", **BLANKS),
    moodle("Lesson", 5, "lesson.ipynb"): {"cells": [prose("# 06 · The SIR model")]},
    moodle("Japanese", 6): sheet("6", "1 / 0", start=JAPANESE, town_gamma="town_gamma = 0.6"),
    moodle("Beds", 7): beds(),
    moodle("Typed", 8): project("t", my_test="my_test = [1000, 1000, 1000, 0, 500]"),
    moodle("Model", 9): project(
        "m", my_test=MODEL + "table = my_model()\nmy_test = five_numbers(table)"
    ),
}


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("seen")
    assert main(["grade", str(pack(folder / "a.zip", CLASS)), "--out", str(folder / "m")]) == 0
    return Actions(folder / "m")


def parsed(html, tmp_path):
    (tmp_path / "part.html").write_text(html, encoding="utf-8")
    assert not (found := Page(tmp_path / "part.html")).all("script")
    return found


def work(page, student, question, tmp_path):
    return parsed(page.work(gradebook(page.out)[student]["file"], question)["html"], tmp_path)


@pytest.mark.parametrize(
    ("student", "held"),
    [
        ("Named", "6.3 6.4"),
        ("Unnamed", "6.3 6.4 6.6"),
        ("Scratch", "6.3 6.4 6.6"),
        ("Week", "6.3 6.4 6.6"),
        ("Pointer", "6.3 6.4 6.6"),
        ("Data", ""),
        ("Lesson", ""),
        ("Typed", "17.3"),
        ("Model", ""),
    ],
)
def test_a_mark_is_held_only_where_there_may_be_work_or_there_is_no_model(page, student, held):
    row = gradebook(page.out)[student]
    own = {h.split()[0]: cell for h, cell in row.items() if h.startswith(row["sheet"] + ".")}
    assert [question for question, cell in own.items() if not cell] == held.split()
    assert student != "Model" or own["17.3"] == "2"


def test_files_are_shown_under_their_question(page, tmp_path):
    (figure,) = work(page, "Named", "6.3", tmp_path).all("img")
    assert base64.b64decode(figure["src"].partition(",")[2]) == PNG
    assert f"低く遅い {SCRIPT}" in work(page, "Named", "6.4", tmp_path).text


def test_the_same_notebook_with_other_files_stands_beside_the_first(tmp_path):
    for entries in ({"Q6-4.txt": b"Lower."}, {}, {"Q6-4.txt": b"Lower."}):
        files = {
            moodle("Ann", 1, name): f
            for name, f in (entries | {"06.ipynb": sheet("1", **BLANKS)}).items()
        }
        assert (
            main(["grade", str(pack(tmp_path / "a.zip", files)), "--out", str(tmp_path / "m")]) == 0
        )
    rows = table(tmp_path / "m/grades.csv")
    assert [(row["status"], row["6.4 core"]) for row in rows] == [
        ("needs attention", ""),
        ("needs attention", "0"),
    ]


def test_any_other_file_can_only_be_downloaded(page, tmp_path):
    fetch = build_opener(ProxyHandler({})).open
    with Server(page) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            address = server.address.replace("/?", f"/notebook?file={moodle('Unnamed', 2)}&")
            (link,) = parsed(fetch(address).read().decode(), tmp_path).all("a")
            reply = fetch(server.address.partition("/?")[0] + link["href"])
            assert reply.read() == b"%PDF-1.7"
            assert reply.headers["Content-Disposition"].startswith("attachment;")
        finally:
            server.shutdown()


def test_advice_comes_with_the_question_the_output_and_formatted_notes(page, tmp_path):
    shown = work(page, "Beds", "17.5", tmp_path)
    for words in ["How many beds?", "25 beds.", "beds 25.5", "beds 45.8", "42", SCRIPT]:
        assert words in shown.text
    assert shown.all("strong") and [image["alt"] for image in shown.all("img")] == ["R_0 = 2"]
    whole = parsed(page.notebook(moodle("Beds", 7), str), tmp_path)
    assert "def five_numbers" in whole.text and "beds 45.8" in whole.text


def test_the_marker_reads_the_checker_in_their_own_language(page, tmp_path):
    assert "0.6" in (shown := work(page, "Japanese", "6.5", tmp_path).text)
    assert max(shown + gradebook(page.out)["Japanese"]["notes"]) < "ぁ"
    assert "ZeroDivisionError" in gradebook(page.out)["Japanese"]["notes"]


def test_feedback_has_titles_and_the_rubric_of_each_mark_given_by_hand(page):
    give(page, "Japanese", mark="1")
    page.publish()
    text = Page(next(page.out.glob("feedback/Japanese*"))).text
    title = scheme(6, "ja")["questions"]["6.5"]["text"].partition("（")[0].lstrip("# ")
    assert title in text and "採点基準 6.4" in text and "採点基準 6.3" not in text
    assert "marked by hand: 1" in Page(page.out / "report.html").text


@pytest.mark.parametrize(
    "typed",
    [
        "beta*S*I and 2**n**2",
        "[here](https://example.invalid/a) ![x](https://example.invalid/a.png)",
        "[x]: javascript:alert(1)",
        "<img src=x onerror=alert(1)> <https://example.invalid>",
    ],
)
def test_nothing_that_a_student_typed_is_hidden_or_obeyed(typed, tmp_path):
    shown = parsed(render_students(typed), tmp_path)
    assert shown.text.strip() == typed and [tag for tag, _ in shown.tags] == ["p"]


def test_maths_from_an_ordinary_string_is_drawn_but_not_without_end(tmp_path):
    shown = parsed(render_students("$\beta$ " * 50 + "$" + "{" * 150 + "x$"), tmp_path)
    assert [image["alt"] for image in shown.all("img")] == [r"\beta"] * 40
