"""The marking page's server, and how it shares written_marks.csv with Excel."""

import shutil
import threading
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pytest

from coursekit.checker.lookup import find
from coursekit.cli import CommandError
from coursekit.cli.main import main
from coursekit.grading import graded_folder
from coursekit.grading.marking_page.actions import Actions
from coursekit.grading.marking_page.server import Server
from coursekit.grading.reports import markdown
from tests.coursekit.grading.classroom import Page, gradebook, moodle, table
from tests.coursekit.grading.office import (
    URGENT,
    give,
    grade,
    open_office,
    quick,
    row_of,
    save_in_excel,
    seen,
    uploaded,
)

OUT, MARKS = Path("m"), Path("m/written_marks.csv")
CLASS = {moodle("Ann", 1): quick("a", says="Lower."), moodle("Ben", 2): quick("b", says="Later.")}


@pytest.fixture
def actions(monkeypatch, tmp_path):
    open_office(monkeypatch, tmp_path)
    grade(CLASS, worksheet=[(1, "Ann"), (2, "Ben")])
    return Actions(OUT)


def on_disk(**form):
    return {r["student"]: r["mark"] for r in table(MARKS, **form) if r["question"] == "Q6.4"}


def test_a_mark_is_on_disk_at_once_and_everything_follows(actions):
    give(actions, "Ann", mark="２.5", comment="=why? -1 for units")
    give(actions, "Ben", "6.1", mark="1")
    assert on_disk() == {"Ann": "2.5", "Ben": ""}
    assert row_of(table(MARKS), "Ann")["comment"] == "'=why? -1 for units"
    actions.publish()
    assert (uploaded(), gradebook(OUT)["Ben"]["6.1 core"]) == ({1: 9.5, 2: 6}, "1")
    assert " =why? -1 for units" in Page(next(OUT.glob("feedback/Ann*"))).text
    grade(CLASS)
    assert uploaded() == {1: 9.5, 2: 6}
    give(actions, "Ben", "6.1", mark="")
    actions.publish()
    assert uploaded()[2] == 7


@pytest.mark.parametrize("mark", ["4", "-1", "two", "nan"])
def test_an_impossible_mark_is_refused(actions, mark):
    with pytest.raises(CommandError, match="from 0 to 3"):
        give(actions, "Ann", mark=mark)


def test_excel_saving_an_old_copy_loses_nobodys_marks(actions):
    opened = table(MARKS)
    give(actions, "Ann", mark="2", comment="Good.")
    give(actions, "Ann", "6.1", mark="0")
    row_of(opened, "Ben")["mark"] = "1"
    for _ in range(2):
        save_in_excel(opened)
        actions.publish()
        assert (on_disk(), uploaded()) == ({"Ann": "2", "Ben": "1"}, {1: 7, 2: 8})
    assert row_of(table(MARKS), "Ann")["comment"] == "Good."


@pytest.mark.parametrize(("typed", "total"), [("3", 10), ("", 7)])
def test_excel_may_change_or_clear_a_mark_that_it_has_seen(actions, typed, total):
    give(actions, "Ann", mark="2")
    row_of(opened := table(MARKS), "Ann")["mark"] = typed
    save_in_excel(opened)
    actions.publish()
    assert (on_disk()["Ann"], uploaded()[1]) == (typed, total)


def test_two_marks_for_one_answer_are_both_kept_until_one_is_chosen(actions):
    row_of(opened := table(MARKS), "Ann")["mark"] = "1"
    give(actions, "Ann", mark="2")
    save_in_excel(opened)
    assert "“1 or 2”" in actions.publish()[1][0] and 1 not in uploaded()
    give(actions, "Ann", mark="2")
    save_in_excel(opened)
    assert actions.publish()[1] == [] and uploaded()[1] == 9


def test_the_page_does_not_write_over_a_mark_that_it_has_not_seen(actions):
    before = seen(actions, "Ann")
    row_of(opened := table(MARKS), "Ann")["mark"] = "1"
    save_in_excel(opened)
    with pytest.raises(CommandError, match="has changed"):
        actions.mark("6.4", before, {"mark": "2"})
    assert on_disk()["Ann"] == "1"


def test_a_mark_waits_safely_while_excel_locks_the_file(actions, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "Access is denied")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", locked)
        assert give(actions, "Ann", mark="2")["waiting"]
    assert on_disk()["Ann"] == ""
    with Path("m/written_marks.log").open("a", encoding="utf-8") as log:
        log.write('\n{"row": {"quest')  # as a crash would leave it
    give(Actions(OUT), "Ben", mark="1")
    assert on_disk() == {"Ann": "2", "Ben": "1"}


def test_a_save_from_excel_in_the_middle_of_ours_is_not_written_over(actions):
    found = graded_folder.load(OUT)
    found.marks.enter(found.papers[0], find("6.4"), mark="2")
    row_of(opened := table(MARKS), "Ben")["mark"] = "1"
    save_in_excel(opened)
    assert "Close it in Excel" in found.marks.sheet.save()[0]
    actions.publish()
    assert on_disk() == {"Ann": "2", "Ben": "1"}


def test_a_mark_rewrites_only_the_files_that_it_changes(actions, monkeypatch):
    written, replace = set(), Path.replace
    monkeypatch.setattr(Path, "replace", lambda a, b: written.add(b.name) or replace(a, b))
    give(actions, "Ann", mark="2")
    actions.publish()
    pages = sorted(name[:3] for name in written if name.endswith(".html"))
    assert pages == ["Ann", "rep"]


def test_the_instructors_own_columns_and_separator_stay(actions):
    save_in_excel([row | {"mine": "é"} for row in table(MARKS)], MARKS, "cp1252", ";")
    give(actions, "Ann", mark="1.5", comment="理由は")
    ann = row_of(table(MARKS, separator=";"), "Ann")
    assert (ann["mark"], ann["comment"], ann["mine"]) == ("1,5", "理由は", "é")


def test_a_mark_settles_a_doubt(actions):
    shutil.rmtree(OUT)
    (row,) = grade({moodle("Ann", 1): quick("a", markdown=URGENT)}, worksheet=[(1, "Ann")])
    assert (row["status"], row["6.4 core"], uploaded()) == ("needs attention", "", {})
    give(actions, "Ann", mark="0")
    actions.publish()
    assert (gradebook(OUT)["Ann"]["status"], uploaded()) == ("graded", {1: 7})


def test_choosing_a_file_holds_until_another_arrives(actions):
    second = {moodle("Ann", 1, "new.ipynb"): quick("a", wrong=1)}
    grade(CLASS | second)
    assert uploaded() == {2: 7}
    actions.choose(*second, counts=True)
    assert uploaded() == {1: 5, 2: 7} and len(list(OUT.glob("feedback/Ann*"))) == 1
    rows = grade(CLASS | second)
    assert [(r["status"], r["total"]) for r in rows[:2]] == [("not counted", ""), ("graded", "5")]
    grade(CLASS | second | {moodle("Ann", 1, "newer.ipynb"): quick("a", wrong=2)})
    assert uploaded() == {2: 7}


def test_two_students_with_one_id_can_both_count(actions):
    entries = CLASS | {moodle("Ben", 2): quick("a", wrong=1)}
    grade(entries, "--take-out", moodle("Ben", 2))
    entries[moodle("Ben", 2) + " (again)"] = entries.pop(moodle("Ben", 2))
    assert uploaded() == {}
    for file in entries:
        actions.choose(file, counts=True)
    assert uploaded() == {1: 7, 2: 5}


def test_a_file_from_an_email_can_take_the_place_of_moodles(actions):
    shutil.rmtree(OUT)
    grade({moodle("Ann", 1): quick("a", "Ann")}, worksheet=[(1, "Ann")])
    grade({"mail.ipynb": quick("a", "Ann", wrong=1, says="So")})
    actions.choose("mail.ipynb", counts=True)
    (item,) = seen(actions, "Ann").items()
    actions.mark("6.4", dict([item]), {"mark": "3"})
    actions.publish()
    assert uploaded() == {1: 8}


def test_it_listens_on_loopback_and_needs_its_token(actions):
    fetch = build_opener(ProxyHandler({})).open
    with Server(actions) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            assert server.socket.getsockname()[0] == "127.0.0.1"
            assert fetch(server.address).status == 200
            bare = server.address.partition("/?")[0]
            for path, body in [("/", None), ("/answers?token=x", None), ("/mark", b"{}")]:
                with pytest.raises(HTTPError, match="403"):
                    fetch(bare + path, body)
        finally:
            server.shutdown()


def test_a_folder_without_its_answers_says_what_to_do(actions, capsys):
    shutil.rmtree("m/results")
    assert main(["mark", "m"]) == main(["mark", "nowhere"]) == 1
    said = capsys.readouterr().err
    assert "once more, with the same --out" in said and "nowhere holds no results" in said


def test_feedback_is_in_the_sheets_language_and_the_report_in_the_instructors(actions):
    found = graded_folder.load(OUT)
    found.papers[0].language = "ja"
    graded_folder.publish(found)
    written = [*sorted(OUT.glob("feedback/*")), OUT / "report.html"]
    assert [Page(path).all("html")[0]["lang"] for path in written] == ["ja", "en", "en"]


def test_our_maths_is_drawn_and_anything_else_stays_as_it_is():
    page = markdown.render(r"If $a_1 \le b_1$, pay $5 or $6: `$x$`, $\nonsense$, <b>.")
    assert page.count("<img") == 1 and "$5 or $6" in page and "<code>$x$</code>" in page
    assert r"<code>\nonsense</code>" in page and "&lt;b&gt;" in page
