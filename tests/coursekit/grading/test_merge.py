"""Two markers, each with a copy of the folder."""

import shutil
from pathlib import Path

import pytest

from coursekit.cli.main import main
from coursekit.grading.marking_page.actions import Actions
from tests.coursekit.grading.classroom import moodle, table
from tests.coursekit.grading.office import (
    give,
    grade,
    open_office,
    quick,
    row_of,
    save_in_excel,
    uploaded,
)

OURS, THEIRS = Path("m"), Path("copy")
CLASS = {moodle("Ann", 1): quick("a", says="Lower."), moodle("Ben", 2): quick("b", says="Later.")}


@pytest.fixture(autouse=True)
def copies(monkeypatch, tmp_path):
    open_office(monkeypatch, tmp_path)
    grade(CLASS, worksheet=[(1, "Ann"), (2, "Ben")])
    shutil.copytree(OURS, THEIRS)


def on_the_page(folder, student, **typed):
    give(Actions(folder), student, **typed)


def in_excel(folder, student, **typed):
    row_of(rows := table(folder / "written_marks.csv"), student).update(typed)
    save_in_excel(rows, folder / "written_marks.csv")


EITHER_WAY = pytest.mark.parametrize("type_", [on_the_page, in_excel])


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def merge(into=OURS, other=THEIRS):
    """Gives Ann's mark. Every merge is made twice, and the second must change nothing."""
    theirs = contents(other)
    assert main(["merge", str(into), str(other)]) == 0
    once = contents(into)
    assert main(["merge", str(into), str(other)]) == 0
    assert (contents(into), contents(other)) == (once, theirs)
    return row_of(table(into / "written_marks.csv"), "Ann")["mark"]


@EITHER_WAY
def test_each_markers_marks_and_comments_are_joined(type_):
    on_the_page(OURS, "Ann", mark="2", comment="Good.")
    type_(THEIRS, "Ann", comment="理由は")
    type_(THEIRS, "Ben", mark="1.5")
    on_the_page(THEIRS, "Ben", question="6.1", mark="0")
    assert merge() == "2" and uploaded() == {1: 9, 2: 7 + 1.5 - 2}
    assert row_of(table(OURS / "written_marks.csv"), "Ann")["comment"] == "Good. 理由は"


@EITHER_WAY
@pytest.mark.parametrize("settle", [on_the_page, in_excel])
def test_a_disagreement_is_shown_and_stays_settled(type_, settle, capsys):
    on_the_page(OURS, "Ann", mark="2")
    type_(THEIRS, "Ann", mark="0.5")
    assert merge() == "2 or 0.5" and 1 not in uploaded()
    assert "Q6.4 Ann: 2 or 0.5" in capsys.readouterr().out
    settle(OURS, "Ann", mark="2")
    on_the_page(THEIRS, "Ben", mark="1")
    assert merge() == "2" and uploaded() == {1: 9, 2: 8}


def test_a_mark_that_was_changed_after_the_copy_was_made_is_no_disagreement():
    on_the_page(OURS, "Ann", mark="1")
    shutil.copytree(OURS, THEIRS, dirs_exist_ok=True)
    on_the_page(OURS, "Ann", mark="3")
    assert merge() == "3"


@EITHER_WAY
def test_but_the_other_markers_own_is_one_even_if_we_once_gave_the_same(type_):
    for mark in ("1", "3"):
        on_the_page(OURS, "Ann", mark=mark)
    type_(THEIRS, "Ann", mark="1")
    assert merge() == "3 or 1"


def test_the_other_marker_may_correct_or_clear_their_own_mark_but_not_ours():
    for mark, comment in [("1", "You forgot gamma."), ("3", "All there."), ("", "")]:
        on_the_page(THEIRS, "Ann", mark=mark, comment=comment)
        assert merge() == mark
        assert row_of(table(OURS / "written_marks.csv"), "Ann")["comment"] == comment
    on_the_page(OURS, "Ann", mark="2")
    merge(THEIRS, OURS)
    on_the_page(THEIRS, "Ann", mark="0")
    assert merge() == "2 or 0"


@pytest.mark.parametrize(("ours", "theirs"), [("不正確", "正確"), ("correct", "Units incorrect")])
def test_two_comments_are_both_kept_and_shown(ours, theirs, capsys):
    on_the_page(OURS, "Ann", comment=ours)
    on_the_page(THEIRS, "Ann", comment=theirs)
    merge()
    assert row_of(table(OURS / "written_marks.csv"), "Ann")["comment"] == f"{ours} {theirs}"
    assert f"{ours} / {theirs}" in capsys.readouterr().out


def test_agreement_is_one_mark_in_both_directions():
    on_the_page(OURS, "Ann", mark="1.5")
    in_excel(THEIRS, "Ann", mark="1,50")
    assert merge() == "1.5"
    on_the_page(OURS, "Ben", mark="2")
    merge(THEIRS, OURS)
    assert uploaded("copy") == {1: 8.5, 2: 9}


def test_the_marks_file_alone_will_do_and_its_text_stays_text():
    in_excel(THEIRS, "Ann", mark="=1+1", comment="=2+2")
    shutil.copy(THEIRS / "written_marks.csv", "from email.csv")
    main(["merge", "m", "from email.csv"])
    ann = row_of(table(OURS / "written_marks.csv"), "Ann")
    assert (ann["mark"], ann["comment"]) == ("'=1+1", "'=2+2") and 1 not in uploaded()


@pytest.mark.parametrize(
    ("other", "said"), [("week7", "none of the files"), ("class.zip", "extract it")]
)
def test_anything_but_a_copy_is_refused_and_nothing_is_merged(other, said, capsys):
    grade({moodle("Ann", 8): quick("a", number=7)}, out="week7")
    on_the_page(THEIRS, "Ann", mark="1")
    before = contents(OURS)
    assert main(["merge", "m", "copy", other]) == 1
    assert said in capsys.readouterr().err and contents(OURS) == before
