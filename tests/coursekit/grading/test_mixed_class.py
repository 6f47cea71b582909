"""One class, in which some students have the English sheets and some the Japanese."""

import re
import shutil
from itertools import product

import pytest

from coursekit.cli.main import main
from coursekit.grading import graded_folder
from tests.coursekit.grading.classroom import (
    RIGHT,
    Page,
    blank,
    grade,
    gradebook,
    pack,
    place,
    prose,
    sheet,
    table,
)
from tests.support import ROOT, copy_packages

SHEETS = {6: "06_sir_model", 9: "09_interventions"}
EDITIONS = {"en": ROOT / "exercises", "ja": ROOT / "exercises/ja"}
FORMS = ("plain", "handout", "stripped")
EVERYONE = list(product(SHEETS, EDITIONS, FORMS))
JAPANESE = re.compile("[ぁ-ヿ一-鿿]")

KEYS = {
    "en": ["windows", "tracing", "antibodies", "online", "antiviral"],
    "ja": ["換気", "接触者追跡", "抗体", "オンライン", "抗ウイルス薬"],
}
LEVERS = ["beta", "gamma", "S", "beta", "gamma"]
IN_MARKDOWN = "接触を減らすと、ピークは低く、遅くなります。"


def name_of(number, language, form):
    return f"{language}-{form}-{number}"


def copy_of(handouts, number, language, form):
    if form == "handout":
        return blank(handouts / f"{SHEETS[number]}{'_ja' if language == 'ja' else ''}.ipynb")
    notebook = blank(EDITIONS[language] / f"{SHEETS[number]}.ipynb")
    if form == "stripped":
        del notebook["cells"][place(notebook, "")]  # the first code cell is the set-up cell
        notebook["metadata"] = {}
        for cell in notebook["cells"]:
            cell["metadata"] = {}
            del cell["id"]
    return notebook


def answered(notebook, name, number, language):
    """Sheet 06 with 6.5 wrong, or sheet 09 with 9.1 right and nothing else tried."""
    if number == 6:
        return sheet(name, name=name, start=notebook, town_gamma="town_gamma = 0.6")
    levers = dict(zip(KEYS[language], LEVERS, strict=True))
    return sheet(name, name=name, start=notebook, levers=f"{levers = }", **dict.fromkeys(RIGHT))


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = copy_packages(tmp_path_factory.mktemp("mixed"))
    handouts = folder / "handouts"
    blanks = [
        f"{edition / name}.ipynb" for edition in EDITIONS.values() for name in SHEETS.values()
    ]
    assert main(["handout", *blanks, "--no-font", "--out", str(handouts)]) == 0
    files = {}
    for number, language, form in EVERYONE:
        name = name_of(number, language, form)
        files[name] = answered(copy_of(handouts, number, language, form), name, number, language)
    for number, form in product(SHEETS, FORMS):
        files[name_of(number, "untouched", form)] = copy_of(handouts, number, "ja", form)
    notebook = copy_of(handouts, 6, "ja", "stripped")
    notebook["cells"].insert(place(notebook, "what_changes =") + 1, prose(IN_MARKDOWN))
    files["markdown"] = sheet("markdown", name="markdown", start=notebook, what_changes=None)
    files["printed"] = b"%PDF-1.7"
    pack(folder / "class.zip", {f"{name}.ipynb": content for name, content in files.items()})
    grade(folder, "class.zip", "--out", "marks", "--ja")
    return folder / "marks"


@pytest.fixture(scope="module")
def out_in_english(out):
    """The same folder, once `mark` without --ja has written its pages again."""
    copy = shutil.copytree(out, out.with_name("english"))
    assert not graded_folder.publish(graded_folder.load(copy))
    return copy


def row_of(out, name):
    return next(row for row in table(out / "grades.csv") if row["file"] == f"{name}.ipynb")


def feedback(out, name):
    return Page(out / "feedback" / f"{name}_feedback.html")


@pytest.mark.parametrize(("number", "language", "form"), EVERYONE)
def test_the_same_answers_get_the_same_scores(out, number, language, form):
    row = gradebook(out)[name_of(number, language, form)]
    expected = {
        6: {"6.1 core": "2", "6.2 core": "2", "6.4 core": "", "6.5 core": "0", "total": "6"},
        9: {"9.1 core": "2", "9.2 core": "0", "total": "2"},
    }[number]
    assert {heading: row[heading] for heading in expected} == expected
    assert (row["sheet"], row["status"]) == (str(number), "graded")


@pytest.mark.parametrize(("number", "form"), list(product(SHEETS, FORMS)))
def test_an_untouched_japanese_sheet_earns_nothing_and_shows_nothing(out, number, form):
    name = name_of(number, "untouched", form)
    row = row_of(out, name)
    assert (row["status"], row["total"]) == ("graded", "0")
    assert {row[heading] for heading in row if heading.startswith(f"{number}.")} == {"0"}
    assert row["notes"] == "学籍番号が未記入です。"
    assert not feedback(out, name).all("blockquote")


def test_a_japanese_answer_in_markdown_is_shown_with_a_blank_mark(out):
    assert row_of(out, "markdown")["6.4 core"] == ""
    rows = table(out / "written_marks.csv")
    (row,) = (row for row in rows if (row["student"], row["question"]) == ("markdown", "Q6.4"))
    assert (row["answer"].strip(), row["mark"]) == (IN_MARKDOWN, "")
    assert IN_MARKDOWN in Page(out / "report.html").text
    assert IN_MARKDOWN in feedback(out, "markdown").text


@pytest.mark.parametrize(("number", "language", "form"), EVERYONE)
def test_feedback_is_in_the_sheets_language(out, out_in_english, number, language, form):
    for folder in (out, out_in_english):
        page = feedback(folder, name_of(number, language, form))
        assert page.all("html") == [{"lang": language}]
        if language == "en":
            assert "Feedback for" in page.text and not JAPANESE.search(page.text)
        else:
            assert "フィードバック" in page.text
            assert not re.search(r"\b(the|is|of|not|your)\b", page.text, re.I)


def test_feedback_on_a_file_that_is_no_sheet_is_in_the_instructors_language(out):
    page = feedback(out, "printed")
    assert page.all("html") == [{"lang": "ja"}] and "採点できませんでした" in page.text


def test_the_report_is_in_the_instructors_language(out, out_in_english):
    japanese, english = (Page(folder / "report.html") for folder in (out, out_in_english))
    assert (japanese.all("html"), english.all("html")) == ([{"lang": "ja"}], [{"lang": "en"}])
    for word, translation in [
        ("Commonest slips", "多かった間違い"),
        ("Rubric 6.4", "採点基準 6.4"),
    ]:
        assert translation in japanese.text and word not in japanese.text
        assert word in english.text and translation not in english.text
