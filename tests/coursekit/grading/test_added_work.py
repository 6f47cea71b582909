"""Telling what a student added from what the sheet said. No student's code runs here."""

import base64
import json

import pytest

from coursekit.authoring import wordings
from coursekit.checker.judge import Status
from coursekit.checker.lookup import find
from coursekit.grading.contents import added_work, code_to_run, saved_notebook, sheet_text
from coursekit.grading.records import Answer
from tests.coursekit.grading.classroom import as_bytes, blank, code, place, prose, sheet
from tests.support import EXERCISES, JA_EXERCISES, ROOT, STORED, label

PNG = base64.b64encode(b"\x89PNG of a student's").decode()


def additions(parsed, number):
    sources = [cell.source if cell.kind == "code" else "" for cell in parsed.cells]
    return added_work.find(parsed, number, code_to_run.prepare(sources))


def added(notebook, number=6):
    found = additions(saved_notebook.parse(as_bytes(notebook)), number)
    return [(sorted(addition.questions), addition.text) for addition in found]


def heading(notebook, question):
    return next(cell for cell in notebook["cells"] if f"## {question} " in cell["source"])


def under_the_stub(*cells):
    notebook = blank()
    at = place(notebook, "what_changes =") + 1
    notebook["cells"][at:at] = cells
    return notebook


def shown(notebook, question="6.4"):
    parsed, answer = saved_notebook.parse(as_bytes(notebook)), Answer(Status.NOT_TRIED)
    added_work.show(
        find(question), answer, parsed, additions(parsed, 6), {}, [""] * len(parsed.cells)
    )
    return answer


@pytest.mark.parametrize("path", EXERCISES + JA_EXERCISES, ids=label)
def test_a_blank_sheet_has_no_additions(path):
    number = int(path.name[:2])
    assert added(blank(path), number) == []
    language = sheet_text.language_of(saved_notebook.parse(path.read_bytes()), number)
    assert language == ("ja" if path.parent.name == "ja" else "en")


def test_a_released_handout_has_no_additions_even_without_metadata():
    cells = blank(STORED / "handout06.json")["cells"]
    assert added({"cells": [prose(cell["source"], cell["cell_type"]) for cell in cells]}) == []


def test_an_earlier_wording_is_remembered(tmp_path, monkeypatch):
    notebook = blank()
    heading(notebook, "6.4")["source"] = "## 6.4 Once upon a time\n\nIt had 3 quite other words."
    assert [questions for questions, _text in added(notebook)] == [["6.4"]]
    for wording in ([c["source"] for c in notebook["cells"]], ["A later one takes nothing away."]):
        known = wordings.with_wording(tmp_path / "w.json", 6, wording)
        (tmp_path / "w.json").write_text(known, encoding="utf-8")
    monkeypatch.setattr(wordings, "FILE", tmp_path / "w.json")
    monkeypatch.setattr(wordings, "_digests", wordings._digests.__wrapped__)
    assert added(notebook) == []


def test_a_word_that_the_instructor_changed_in_the_handout_is_no_addition():
    notebook = blank()
    cell = heading(notebook, "6.4")
    assert " the " in cell["source"]
    cell["source"] = cell["source"].replace(" the ", " that ")
    assert added(notebook) == []


@pytest.mark.parametrize("typed", ["\n\nLower and later.", " Lower and later.", " 0.25"])
@pytest.mark.parametrize(
    "start", [ROOT / "exercises/06_sir_model.ipynb", STORED / "handout06.json"]
)
def test_an_answer_typed_into_the_question(start, typed):
    notebook = blank(start)
    heading(notebook, "6.4")["source"] += typed
    ((questions, text),) = added(notebook)
    assert questions == ["6.4"] and text.endswith(typed.strip()) and "## 6.4" not in text


@pytest.mark.parametrize(
    "cell",
    [
        prose("低く遅い。"),
        prose("Lower.", "raw"),
        code("# Lower."),
        prose("## My answer\nLower."),
        prose("![](on_my_disk.png)"),
    ],
)
def test_any_kind_of_cell_is_shown(cell):
    assert shown(under_the_stub(cell)).added == [cell["source"]]
    assert shown(under_the_stub(cell), "6.5").added == []


def test_a_sentence_of_the_question_that_is_turned_into_an_answer():
    question = heading(blank(), "6.4")["source"].splitlines()[-1]
    answer = question.replace(" the ", " that ")
    assert shown(under_the_stub(prose(answer))).added == [answer]


@pytest.mark.parametrize(
    "line", ['check("6.4", 低く遅い)', 'check("6.4", what_changes)  # (lower)']
)
def test_an_answer_typed_into_a_check(line):
    assert shown(under_the_stub(code(line))).added == [line]


def test_asking_for_help_is_no_work():
    sources = [
        'hint("6.4")',
        "# hint('6.4')",
        'check("6.4", what_changes)',
        "",
        " \n",
        "progress(6)",
    ]
    sources += ["what_changes", "import numpy as np", "!pip install x"]
    assert added(under_the_stub(*map(code, sources), prose(""))) == []


def test_a_cell_at_the_end_goes_to_the_question_that_it_names_or_to_any():
    named, loose = blank(), blank()
    named["cells"].append(prose("**Q6.4** Lower and later."))
    loose["cells"].append(prose("Lower and later."))
    assert [len(shown(named, question).added) for question in ("6.4", "6.5")] == [1, 0]
    assert [len(shown(loose, question).added) for question in ("6.4", "6.5")] == [1, 1]


@pytest.mark.parametrize(
    "cells",
    [
        [code("town_gamma = 0.25")],
        [
            code("S = 3000 - 656 - 1094"),
            code("town_gamma = 0.0002 * S"),
            code("round(town_gamma, 2)"),
        ],
        [prose("Q6.5: a quarter"), code("# at the peak\ntown_gamma = 0.25\nprint(town_gamma)")],
    ],
)
@pytest.mark.parametrize("edition", ["", "ja"])
def test_work_at_the_end_that_is_plainly_one_questions_is_no_others(cells, edition):
    notebook = blank(ROOT / "exercises" / edition / "06_sir_model.ipynb")
    notebook["cells"] += cells
    assert [questions for questions, _text in added(notebook)] == [["6.5"]] * len(cells)


@pytest.mark.parametrize(
    ("cell", "questions"),
    [
        (code("town_gamma = 0.25"), ["6.5"]),
        (prose("Q6.5: a quarter"), ["6.5"]),
        (code("town_gamma = 0.25\nprint('Lower and later')"), ["6.4", "6.5"]),
        (prose("Lower and later.\nQ6.5: a quarter"), ["6.4", "6.5"]),
    ],
)
def test_nor_is_it_that_of_the_question_that_it_stands_under(cell, questions):
    assert added(under_the_stub(cell))[0][0] == questions


@pytest.mark.parametrize(
    "text", ["In 6.3 it is lower.", "6.3 shows it lower.", "問6.3の図から、低い。"]
)
def test_an_answer_that_opens_by_citing_another_question_is_still_shown(text):
    at_the_end = blank()
    at_the_end["cells"].append(prose(text))
    assert shown(under_the_stub(prose(text))).added == shown(at_the_end).added == [text]


def test_a_figure_made_from_one_answers_working_may_be_another_answer():
    notebook = blank()
    notebook["cells"] += [code("table = f()\ntown_gamma = table.max()"), code("table.plot()")]
    assert shown(notebook, "6.3").added == ["table.plot()"]


def test_a_sheet_without_its_prose_is_divided_by_its_code():
    cells = [cell for cell in under_the_stub(code("# Lower."))["cells"] if "outputs" in cell]
    assert added({"cells": cells}) == [(["6.4"], "# Lower.")]


@pytest.mark.parametrize(
    "cell",
    [
        prose("![image.png](attachment:a.png)", attachments={"a.png": {"image/png": PNG}}),
        prose("", attachments={"a.png": {"image/png": PNG}}),
        prose(f"![](data:image/png;base64,{PNG})"),
        prose(f'<img src="data:image/png;base64,{PNG}">'),
        {**code("plt.plot([1])"), "outputs": [{"data": {"image/png": [PNG, "\n"]}}]},
    ],
)
def test_a_picture_is_shown_however_it_got_there(cell):
    answer = shown(under_the_stub(cell))
    assert answer.added_pictures == [PNG] and PNG not in json.dumps(answer.added)


def test_a_figure_that_is_left_only_in_the_outputs_of_the_stub():
    notebook = blank()
    stub = notebook["cells"][place(notebook, "def draw_variations(")]
    stub["outputs"] = [{"data": {"image/png": PNG}}]
    assert shown(notebook, "6.3").added_pictures == [PNG]


def test_the_solution_is_known_in_an_earlier_wording():
    earlier = sheet("1")
    assert not added_work.holds_the_solution(saved_notebook.parse(as_bytes(earlier)), 6, "en")
    earlier["cells"].append(prose("<!-- BEGIN MARK SCHEME -->\n\n**Worked solution.** As it was."))
    assert added_work.holds_the_solution(saved_notebook.parse(as_bytes(earlier)), 6, "en")


def test_a_picture_that_cannot_be_shown_is_mentioned():
    cell = prose("![a](attachment:a)", attachments={"a": {"image/heic": "AAAA"}})
    answer = shown(under_the_stub(cell))
    assert answer.added_pictures == [] and "Open the notebook" in answer.added[-1]


def test_the_set_up_cell_names_the_language_and_is_not_the_students_code():
    notebook = sheet("1")
    english = saved_notebook.parse(as_bytes(notebook))
    notebook["cells"][0] = code('# @title 準備\nimport sirlib.models\nsirlib.use_language("ja")')
    notebook["cells"].append(code("# @title My form\nx = 1"))
    japanese = saved_notebook.parse(as_bytes(notebook))
    assert (sheet_text.language_of(english, 6), sheet_text.language_of(japanese, 6)) == ("en", "ja")
    assert japanese.code == [*english.code, "# @title My form\nx = 1"]
