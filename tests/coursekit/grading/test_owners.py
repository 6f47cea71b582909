"""Whose file is whose, on any platform, and which row of Moodle's worksheet gets its grade."""

import io
from pathlib import Path

import pytest

from coursekit.cli import digest
from coursekit.cli.main import main
from coursekit.grading.intake import submissions
from tests.coursekit.grading.classroom import as_bytes, code, gradebook, moodle, pack, table
from tests.coursekit.grading.office import (
    grade,
    open_office,
    quick,
    row_of,
    save_in_excel,
    uploaded,
)

ANN, BEN, UNSIGNED = quick("a1", "Ann Lee"), quick("b2", "Ben Ito", wrong=1), quick(wrong=2)
LESSON = {"cells": [code("S = 1")]}
LONG = "With less contact the peak is lower and comes later, and with a longer illness it is higher and comes sooner, as S must fall further."  # noqa: E501


@pytest.fixture(autouse=True)
def office(monkeypatch, tmp_path):
    open_office(monkeypatch, tmp_path)


def zipped(entries):
    return pack(io.BytesIO(), entries).getvalue()


def totals(rows):
    assert {row["status"] for row in rows} == {"graded"}
    return sorted((row["student"], row["total"]) for row in rows)


LAYOUTS = {
    "a folder each, with receipts": (
        "HW/{}/Attachments/06.ipynb",
        ["HW/{}/timestamp.txt", "HW/{0}/{0}_text.html", "HW/grades.csv", "HW/dan/timestamp.txt"],
    ),
    "a folder each, with a list": ("{}/06.ipynb", ["list.xlsx", "index.html", "task.pdf"]),
    "classes of folders": ("Monday/{}/06.ipynb", ["Monday/marks.csv"]),
    "numbered versions": ("Submitted/{}/Week 6/Version 10/06.ipynb", []),
    "a prefix with a dash": ("Week 6/{} - 06_sir_model.ipynb", ["Week 6/Grades.csv"]),
    "a suffix with a dash": ("06_sir_model - {}.ipynb", []),
    "numbers and a date": ("12-345 - {} - Jun 1, 2026 1000 AM/06.ipynb", ["index.html"]),
    "dated attempts": (
        "Week 6_{}_attempt_2026-06-01-10-00-00_06.ipynb",
        ["Week 6_{}_attempt_2026-06-01-10-00-00.txt"],
    ),
    "Canvas": ("{}_41_901_06_sir_model.ipynb", []),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_student_is_a_folder_or_a_prefix(layout):
    pattern, paperwork = LAYOUTS[layout]
    work = {"ann": ANN, "ben": BEN, "cy": UNSIGNED}
    entries = {name.format(who): b"1" for name in paperwork for who in work}
    rows = grade(entries | {pattern.format(who): sheet for who, sheet in work.items()})
    assert totals(rows) == [("ann", "7"), ("ben", "5"), ("cy", "3")]
    assert not any("Also handed in" in row["notes"] for row in rows)


@pytest.mark.parametrize(
    "files",
    [
        ["sheet_6_26001_lee.ipynb", "sheet_6_26002_ito.ipynb"],
        ["sheet_26001_6_a.ipynb", "sheet_26002_6_b.ipynb"],
        ["Week 6 - lee.ipynb", "Week 6 - ito.ipynb"],
        ["06_sir_model - Copy.ipynb", "final_06_sir_model.ipynb"],
        ["class/a.ipynb", "class/b.ipynb"],
        ["a.ipynb", "late/b.ipynb"],
    ],
)
def test_a_folder_or_prefix_that_is_no_student_leaves_the_names_on_the_sheets(files):
    rows = grade(dict(zip(files, [ANN, BEN], strict=True)))
    assert totals(rows) == [("Ann Lee", "7"), ("Ben Ito", "5")]


def test_canvas_with_underscores_lateness_and_hidden_names():
    named = {"lee_ann_41_901_06.ipynb": ANN, "ito_LATE_42_902_06.ipynb": BEN}
    assert [(r["student"], r["late"]) for r in grade(named)] == [("ito", "late"), ("lee_ann", "")]
    hidden = {"anon_aB3xZ_1_06.ipynb": ANN, "LATE_anon_Qw7Lk_2_06.ipynb": BEN}
    rows = grade(hidden | {"anon_aB3xZ_3_data.csv": b"1"}, out="n")
    assert [(r["student"], r["late"]) for r in rows] == [("anon_aB3xZ", ""), ("anon_Qw7Lk", "late")]


def test_the_last_version_counts_and_a_copy_of_it_is_no_rival():
    entries = {f"In/Ann/HW/Version {n}/{n}.ipynb": quick("slip", wrong=1) for n in (2, 9)}
    entries["In/Ann/HW/Version 10/06.ipynb"] = quick("a1")
    entries |= {"Working/Ann/HW/06.ipynb": quick("a1"), "Working/Ben/HW/06.ipynb": BEN}
    entries["In/Ben/HW/バージョン 1/06.ipynb"] = BEN
    assert totals(grade(entries)) == [("Ann", "7"), ("Ben", "5")]


def test_attempts_are_told_apart_by_the_whole_login_and_the_last_counts():
    name = "Week_6_{}_attempt_2026-06-0{}-10-00-00_{}".format
    entries = {name("a_lee", 1, "06.zip"): zipped({"w/06.ipynb": quick(wrong=1)})}
    entries |= {name("a_lee", 2, "06.ipynb"): quick(), name("b_lee", 3, "06.ipynb"): UNSIGNED}
    assert totals(grade(entries)) == [("a_lee", "7"), ("b_lee", "3")]


def test_namesakes_are_told_apart_by_the_number_before_the_name():
    entries = {f"{n}-9 - Sato - Jun 1, 2026 1000 AM/06.ipynb": UNSIGNED for n in (41, 42)}
    assert totals(grade(entries)) == [("Sato 41", "3"), ("Sato 42", "3")]


def test_one_student_alone_is_not_taken_for_the_folders_around_them():
    entries = {"Submitted/Ann Lee/HW/Version 2/old.ipynb": quick("a1", "Ann Lee", wrong=1)}
    entries["Submitted/Ann Lee/HW/Version 10/06.ipynb"] = ANN
    assert totals(grade(entries | {"Working/Ann Lee/HW/06.ipynb": ANN})) == [("Ann Lee", "7")]


def test_namesakes_in_two_classes_stay_two():
    entries = {"Mon/Sato/6.ipynb": ANN, "Tue/Sato/6.ipynb": BEN}
    entries |= {f"{day}/{day}x/6.ipynb": quick(day, day) for day in ("Mon", "Tue")}
    assert totals(grade(entries))[1:3] == [("Sato", "5"), ("Sato", "7")]


def test_a_student_who_sent_no_notebook_has_one_row():
    entries = {"ann/6.ipynb": ANN, "ben/6.ipynb": BEN, "cy/6.pdf": b"%PDF", "cy/6.png": b""}
    rows = grade(entries)
    assert [(row["student"], row["status"]) for row in rows][2:] == [("cy", "needs attention")]


def test_a_lesson_or_a_copy_beside_a_sheet_is_only_noted_but_a_damaged_file_is_not():
    entries = {moodle("Ann", 1): ANN, moodle("Ann", 1, "lesson.ipynb"): LESSON}
    entries |= {moodle("Ann", 1, "copy.ipynb"): ANN}
    entries |= {moodle("Ben", 2): BEN, moodle("Ben", 2, "new.ipynb"): b'{"cells": ['}
    ann, *ben = grade(entries, worksheet=[(1, "Ann"), (2, "Ben")])
    assert uploaded() == {1: 7} and "lesson.ipynb" in ann["notes"]
    assert [row["status"] for row in ben] == ["needs attention"] * 2


@pytest.mark.parametrize(
    ("notebook", "data"),
    [
        (moodle("Ann", 1), moodle("Ann", 1, "flu.csv")),
        ("ann/files/17.ipynb", "ann/files/flu.csv"),
        ("ann/Version 2/17.ipynb", "ann/Version 1/flu.csv"),
        ("ann - 17_project.ipynb", "ann - flu.csv"),
        ("a1_project.ipynb", "a1_flu.csv"),
        ("anon_aB3xZ_1_17.ipynb", "anon_aB3xZ_2_flu.csv"),
        ("project.ipynb", "flu.csv"),
        ("ann.zip", None),
    ],
)
def test_a_students_own_data_lies_beside_their_notebook(notebook, data):
    reader = quick("a1", reads="read_cases('flu.csv')")
    entries = {notebook: reader, data: b"mine"}
    if data is None:
        entries = {notebook: zipped({"p/17.ipynb": reader, "p/flu.csv": b"mine", "p/x.txt": b""})}
    if not notebook.startswith("anon"):
        entries |= {"ben/17.ipynb": quick("b2", reads="flu.csv"), "ben/flu.csv": b"his"}
    with submissions.found_in([pack(Path("a.zip"), entries)], 10, []) as files:
        found = {
            f.file.startswith("ben"): [(a.basename, a.read()) for a in f.attached] for f in files
        }
        assert len(files) == len(found)
    assert found.pop(False) == [("flu.csv", b"mine")]
    assert all(attached == [("flu.csv", b"his")] for attached in found.values())


def test_a_file_that_everybody_named_after_a_question_is_no_receipt():
    entries = {f"{who}/{name}": b"1" for who in "yz" for name in ("answer_6.4.txt", "stamp.txt")}
    entries |= {"y/6.ipynb": ANN, "z/6.ipynb": BEN}
    with submissions.found_in([pack(Path("a.zip"), entries)], 10, []) as files:
        assert [[f.basename for f in file.beside] for file in files] == [["answer_6.4.txt"]] * 2


def test_a_students_own_zip_is_opened_within_the_limit():
    entries = {moodle("Ann", 1, "06.zip"): zipped({"a/06.ipynb": ANN, "__MACOSX/._06.ipynb": b""})}
    entries[moodle("Ben", 2, "06.zip")] = zipped({"06.ipynb": BEN, "big.csv": bytes(3_000_000)})
    with submissions.found_in([pack(Path("a.zip"), entries)], 2, []) as (ann, ben):
        assert (ann.owner, ann.read()) == ("Moodle 1", as_bytes(ANN))
        with pytest.raises(Exception, match="--max-unpacked"):
            ben.read()


@pytest.mark.parametrize("folder", [".", "week [6]"])
def test_a_pattern_that_the_shell_left_alone_is_expanded(folder):
    Path(folder).mkdir(exist_ok=True)
    Path(folder, "a.ipynb").write_bytes(as_bytes(ANN))
    Path("b [1].ipynb").write_bytes(as_bytes(BEN))
    assert main(["grade", f"{folder}/*.ipynb", "b [1].ipynb", "--out", "m"]) == 0
    assert totals(table(Path("m/grades.csv"))) == [("Ann Lee", "7"), ("Ben Ito", "5")]


GROUPS = [(1, "Ann", "R_1"), (2, "Ben", "R_1"), (3, "Cy", "R-11"), (4, "Di", "Default group")]


def test_a_groups_grade_goes_to_its_members_whatever_its_number():
    entries = {moodle("R 1", 3): ANN, moodle("R-11", 1): BEN}
    grade(entries | {"Default group_assignsubmission_file/06.ipynb": UNSIGNED}, worksheet=GROUPS)
    assert uploaded() == {1: 7, 2: 7, 3: 5, 4: 3}


def test_a_group_whose_members_each_have_a_copy_is_marked_once():
    ours = quick("a1 b2", says=LONG)
    entries = {moodle("R 1-Ann", 1): ours, moodle("R 1-Ben", 2): ours, moodle("R-11-Cy", 3): BEN}
    grade(entries, worksheet=GROUPS)
    (row,) = [row for row in table(Path("m/written_marks.csv")) if row["answer"] == LONG]
    save_in_excel([row | {"mark": "3"}])
    assert not any("same words" in row["notes"] for row in grade(entries))
    assert uploaded() == {1: 10, 2: 10, 3: 5}


def test_a_number_alone_gives_no_grade_and_every_gap_is_named(capsys):
    entries = {moodle("Team X", 1): ANN, moodle("b2 Ito Ben", 2): BEN, moodle("Cy", 9): UNSIGNED}
    grade(entries, worksheet=[(1, "Ann Lee"), (2, "Ben Ito"), (3, "Cy")])
    assert uploaded() == {2: 5}
    said = capsys.readouterr().out
    assert "for Team X. In the worksheet, number 1 is Ann Lee," in said
    assert "for Ann Lee. No file" in said and "for Cy. The worksheet has no such" in said


@pytest.mark.parametrize(
    ("folder", "listed", "filled"),
    [
        ("山田花子", ["花子　山田"], {1: 7}),
        ("Garcia, Jose", ["José García"], {1: 7}),
        ("Sato Ken", ["Sato Ken"] * 3, {1: 7}),
        ("a1 Ann Marie Lee", ["Ann Marie Lee", "Ann Lee"], {1: 7}),
        ("Ann Marie Lee", ["Ann Lee", "Ann Marie Lee"], {}),
        ("Ann Lee", ["Ann Marie Lee", "Ann Lee"], {}),
        ("Ann Lee and Cy Oh", ["Ann Lee", "Cy Oh"], {}),
    ],
)
def test_a_name_may_be_spelt_otherwise_but_not_be_somebody_elses(folder, listed, filled):
    grade({moodle(folder, 1): ANN}, worksheet=[*enumerate(listed, 1)])
    assert uploaded() == filled


def test_blind_marking_shows_and_fills_by_number():
    entries = {moodle("Participant", 1): ANN, moodle("Participant", 2): BEN}
    rows = grade(entries, worksheet=[(1, ""), (2, "")])
    assert totals(rows) == [("Participant 1", "7"), ("Participant 2", "5")]
    assert uploaded() == {1: 7, 2: 5}


def test_late_work_and_drafts_are_noted_and_a_doubt_gets_no_grade(capsys):
    entries = {moodle("A", 1): ANN, moodle("B", 2): BEN, moodle("C", 3): quick(markdown="So.")}
    statuses = ["Submitted for grading - 2 days late", "下書き (未提出)", "Submitted for grading"]
    a, b, c = grade(entries, worksheet=[(n + 1, "ABC"[n], "", s) for n, s in enumerate(statuses)])
    assert "2 days late" in a["notes"] and "draft" in b["notes"]
    assert [row["late"] for row in (a, b, c)] == ["late", "", ""]
    assert (uploaded(), c["6.4 core"]) == ({1: 7, 2: 5}, "")
    assert "for C. The computer cannot mark 6.4." in capsys.readouterr().out


def test_electives_are_filled_once_they_are_named(capsys):
    entries = {moodle("A", 1): quick("a", wrong=9, number=11), moodle("B", 2): BEN}
    grade(entries, worksheet=[(1, "A"), (2, "B")])
    assert uploaded() == {} and "--sheets" in capsys.readouterr().out
    grade(entries, "--sheets", "6", "11")
    assert uploaded() == {1: 0, 2: 5}


def test_another_week_in_the_same_folder_leaves_the_first_whole(capsys):
    six, seven = {moodle("A", 1): ANN}, {moodle("A", 5): quick("a1", number=7, wrong=9)}
    grade(six, worksheet=[(1, "A")])
    before = {path: path.read_bytes() for path in Path("m").rglob("*") if path.is_file()}
    for _ in range(2):
        grade(seven, worksheet=[(5, "A")])
        assert {path: path.read_bytes() for path in before} == before
        assert uploaded("m/sheet07") == {5: 0}
        assert f"These are in {Path('m/sheet07')}." in capsys.readouterr().out


def test_only_long_answers_that_are_the_same_are_noted_and_never_to_the_student():
    said = {"a": LONG, "b": LONG.upper() + " ", "c": "It is lower.", "d": "It is lower."}
    rows = grade({f"{who}.ipynb": quick(who, who, says=text) for who, text in said.items()})
    assert ["same words" in row["notes"] for row in rows] == [True, True, False, False]
    assert not any("same words" in p.read_text("utf-8") for p in Path("m/feedback").iterdir())


def test_a_locked_page_is_named(monkeypatch, capsys):
    grade({"a.ipynb": ANN})
    replace = Path.replace

    def as_on_windows(draft, target):
        if Path(target).name == "report.html":
            raise PermissionError(13, "Access is denied")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    assert main(["grade", str(pack(Path("b.zip"), {"b.ipynb": BEN})), "--out", "m"]) == 1
    assert "report.html could not be updated. Close the file" in capsys.readouterr().err
    assert [*gradebook(Path("m"))] == ["Ann Lee", "Ben Ito"]


def test_an_old_page_that_cannot_be_read_stops_nothing_else(capsys, monkeypatch):
    assert main(["grade", str(pack(Path("b.zip"), {"b.ipynb": BEN})), "--out", "m"]) == 0
    Path("m/feedback/old.html").touch()
    Path("m/report.html").unlink()
    read = Path.read_bytes

    def as_on_windows(path):
        if path.name == "old.html":
            raise PermissionError(13, "Access is denied")
        return read(path)

    monkeypatch.setattr(Path, "read_bytes", as_on_windows)
    assert main(["grade", "b.zip", "--out", "m"]) == 1
    assert "old.html could not be updated. Close the file" in capsys.readouterr().err
    assert Path("m/report.html").exists()


def first_kind_of_key(who, notebook):
    """Of the student and question, of the answer, and of the notebook's code."""
    parts = (
        digest(who, "what_changes"),
        digest([], []),
        digest([notebook["cells"][0]["source"]], {}),
    )
    return f"k{parts[0][:10]}-{parts[1][:8]}-{parts[2][:8]}"


@pytest.mark.parametrize(
    ("file", "other", "who"),
    [
        ("ann/06.ipynb", "ben/06.ipynb", "a1"),
        ("lee_ann_41_901_06.ipynb", "ito_42_902_06.ipynb", "a1"),
        ("sheet_6_1_a.ipynb", "sheet_6_2_b.ipynb", "Canvas sheet 6"),
        (moodle("G-Ann", 1), moodle("G-Al", 2), "Moodle 1"),
    ],
)
def test_a_stored_mark_holds_until_the_markdown_changes(file, other, who):
    def points(markdown):
        mine = quick("a1", "Ann", markdown=markdown)
        rows = grade({file: mine, other: mine if "G-" in other else BEN})
        return [row["6.4 core"] for row in rows if row["file"].startswith(file)][-1]

    Path("m").mkdir()
    key = first_kind_of_key(who, quick("a1", "Ann"))
    save_in_excel([{"question": "Q6.4", "student": "Ann", "mark": "2.5", "key": key}])
    assert [points(text) for text in ("Lower.", "Lower.", "Higher.")] == ["2.5", "2.5", ""]


def test_a_mark_for_no_answer_is_not_inherited_by_one_in_markdown():
    grade({"a.ipynb": ANN})
    save_in_excel([row_of(table(Path("m/written_marks.csv")), "Ann Lee") | {"mark": "0"}])
    *_, row = grade({"a.ipynb": quick("a1", "Ann Lee", markdown="Lower.")})
    assert row["6.4 core"] == "" and "not the one that you marked" in row["notes"]
