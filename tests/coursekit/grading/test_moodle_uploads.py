"""What Moodle's two importers would do with our files, by the rules in its source.

Those are mod/assign/feedback/file/importziplib.php and feedback/offline/importgradeslib.php.
"""

import csv
import re
import zipfile
from pathlib import Path

import pytest

from coursekit.cli.main import main
from tests.coursekit.grading.classroom import moodle, table
from tests.coursekit.grading.office import grade, open_office, quick


@pytest.fixture(autouse=True)
def office(monkeypatch, tmp_path):
    open_office(monkeypatch, tmp_path)


def delivered(users_by_number):
    """Whose work each user is given. A zip of the whole folder must give the same as ours."""
    given = {}
    for page in Path("m/feedback").iterdir():
        fields = page.name.split("_", 4)
        if (
            len(fields) > 3
            and fields[1].isdigit()
            and re.fullmatch(".{6}(submission|feedback)", fields[2])
        ):
            assert zipfile.ZipFile("m/moodle_feedback.zip").read(page.name) == page.read_bytes()
            for user in users_by_number.get(int(fields[1]), ()):
                given.setdefault(user, set()).add(
                    re.search("Work of (\\w+)", page.read_text("utf-8"))[1]
                )
    return {user: "+".join(sorted(work)) for user, work in given.items()}


MEMBERS = {"A": [11, 12], "B": [13, 14], "C": [15]}
WORKSHEET = [(n, f"Student {n}", group) for group, own in MEMBERS.items() for n in own]
OWN = {n: group for n, _name, group in WORKSHEET}
OLDER = {n: [n] for n in OWN}


def groups(numbers, *options, absent="", worksheet=WORKSHEET):
    """What an older and a newer Moodle deliver."""
    work = {
        moodle(g, n): quick(g, g, says=f"Work of {g}") for g, n in numbers.items() if g != absent
    }
    grade(work, *options, worksheet=worksheet)
    return delivered(OLDER), delivered({n: MEMBERS[group] for group, n in numbers.items()})


def test_each_member_gets_the_groups_page_from_either_moodle():
    assert groups({"A": 1, "B": 2, "C": 15}) == (OWN, OWN)


CROSSED = {"A": 13, "B": 11, "C": 3}


def test_where_the_numbers_cross_nobody_gets_anothers_page_and_the_lecturer_is_asked(capsys):
    assert groups(CROSSED) == ({12: "A", 14: "B", 15: "C"}, {15: "C"})
    assert "--moodle-numbers" in capsys.readouterr().out
    assert len(list(Path("m/feedback").glob("Student*"))) == 5


@pytest.mark.parametrize(("said", "which"), [("members", 0), ("groups", 1)])
def test_the_lecturer_can_say_which_their_moodle_reads(said, which):
    groups(CROSSED, "--moodle-numbers", said)
    assert groups(CROSSED)[which] == OWN


def test_a_group_that_handed_in_nothing_may_have_a_members_number():
    older, newer = groups({"A": 1, "B": 2, "C": 11}, absent="C")
    assert older.items() <= OWN.items() and newer == {n: OWN[n] for n in (11, 12, 13, 14)}


def test_without_the_worksheet_a_groups_number_is_not_used(capsys):
    assert groups(CROSSED, worksheet=None) == ({}, {})
    assert "add --moodle" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["山" * 70, "Lee, Ann Jr.", "神田 点"])
def test_any_name_leaves_the_number_readable(name):
    grade(
        {f"all/{name}_103_assignsubmission_file_06.ipynb": quick("a", name, says="Work of A")},
        worksheet=[(103, name)],
    )
    assert delivered({103: ["Ann"]}) == {"Ann": "A"}
    assert len(next(Path("m/feedback").iterdir()).name.encode()) < 200


@pytest.mark.parametrize("file", [moodle("Team X", 1), "x_1_assignfeedback_file_06.ipynb"])
def test_a_page_goes_to_nobody_whom_the_worksheet_does_not_confirm(file):
    work = {file: quick("x", says="Work of X"), moodle("Ben", 2): quick("b", says="Work of B")}
    grade(work, worksheet=[(1, "Ann"), (2, "Ben")])
    assert delivered({1: ["Ann"], 2: ["Ben"]}) == {"Ben": "B"}


@pytest.mark.parametrize(
    "date", ["-", "Monday, 1 June 2026, 10:00 AM", "2026年 6月 1日(月曜日) 10:00"]
)
@pytest.mark.parametrize("comment", ["", "-", "See me on 3 June 2026 at 10:00"])
def test_the_upload_changes_no_comment_and_no_grade_but_ours(date, comment):
    needed = [
        "Identifier",
        "Full name",
        "Grade",
        "Maximum Grade",
        "Last modified (submission)",
        "Online text",
        "Last modified (grade)",
    ]
    with open("w.csv", "w", encoding="utf-8", newline="") as file:
        rows = [
            [f"Participant {n}", name, "3.00", "12.00", date, "=1", date, comment]
            for n, name in [(1, "Ann"), (2, "Ben")]
        ]
        csv.writer(file).writerows([[*needed, "Feedback comments"], *rows])
    grade({moodle("Ann", 1): quick("a")})
    assert main(["grade", "--out", "m", "--moodle", "w.csv"]) == 0
    ann, ben = table(Path("m/moodle_upload.csv"))
    assert list(ann) == needed and (ann["Grade"], ben["Grade"]) == ("7.00", "")
    assert (ann["Last modified (grade)"], ann["Online text"]) == (date, "'=1")
