"""One small download for each rule that decides whose work a file is."""

from functools import partial
from io import BytesIO

import pytest

from coursekit.grading.intake import owners
from coursekit.grading.intake.archives import Entry
from tests.coursekit.grading.classroom import as_bytes
from tests.coursekit.grading.office import quick

ANN, BEN, CY = quick("a1", "Ann Lee"), quick("b2", "Ben Ito"), quick("c3", "Cy Oh")
UNSIGNED, PDF = quick(), b"%PDF"

# Each file has its content and its owner's name: "?" ends a mere guess, and "" is nobody.
RULES = {
    "folders that one person signed": {"ann/6.ipynb": (ANN, "ann"), "ben/6.ipynb": (BEN, "ben")},
    "a folder that two signed is a class": {
        "mon/a.ipynb": (ANN, ""),
        "mon/b.ipynb": (BEN, ""),
        "tue/c.ipynb": (CY, "tue?"),
    },
    "among students' folders, it has a friend's sheet in it": {
        "ann/6.ipynb": (ANN, "ann"),
        "ann/from Ben.ipynb": (BEN, "ann"),
        "ben/6.ipynb": (BEN, "ben"),
        "cy/6.ipynb": (CY, "cy"),
    },
    "but three signers are a class even there": {
        **{f"late/{n}.ipynb": (sheet, "") for n, sheet in enumerate([ANN, BEN, CY])},
        "di/6.ipynb": (UNSIGNED, "di"),
        "ed/6.ipynb": (UNSIGNED, "ed"),
    },
    "and so are four unsigned copies": {
        **{f"late/{n}.ipynb": (UNSIGNED, "") for n in range(4)},
        **{f"di/{n}.ipynb": (UNSIGNED, "di") for n in range(3)},
        "ed/6.ipynb": (UNSIGNED, "ed"),
    },
    "a lone folder only wraps": {"week 6/6.ipynb": (ANN, "")},
    "unless it has the signer's name": {"Lee Ann/6.ipynb": (ANN, "Lee Ann?")},
    "the name may be further in": {
        "Submitted/Ann Lee/6.ipynb": (ANN, "Ann Lee?"),
        "Working/list.pdf": (PDF, ""),
    },
    "a folder with no notebook is a student too": {
        "ann/6.ipynb": (ANN, "ann"),
        "ben/6.ipynb": (BEN, "ben"),
        "cy/6.pdf": (PDF, "cy"),
    },
    "but not where most notebooks lie loose": {
        **{f"{n}.ipynb": (UNSIGNED, "") for n in range(2)},
        "ann/6.ipynb": (ANN, "ann?"),
        "ben/6.ipynb": (BEN, "ben?"),
        "data/6.pdf": (PDF, ""),
    },
    "a student names their own zip": {"a.zip/6.ipynb": (ANN, "a?"), "b.zip/6.ipynb": (BEN, "b?")},
    "a prefix on most files is a name": {
        "Ann - 06_sir.ipynb": (ANN, "Ann"),
        "Ben - 06_sir.ipynb": (BEN, "Ben"),
        "Cy - 06_sir.pdf": (PDF, "Cy"),
    },
    "on a few it is a guess": {
        "Ann - 06_sir.ipynb": (ANN, "Ann?"),
        "Ben - 06_sir.ipynb": (BEN, "Ben?"),
        **{f"{n}.ipynb": (UNSIGNED, "") for n in range(3)},
    },
    "a prefix that two signed is nobody": {
        "HW - 06_a.ipynb": (ANN, ""),
        "HW - 06_b.ipynb": (BEN, ""),
        "Cy - 06_sir.ipynb": (CY, "Cy"),
        "Di - 06_sir.ipynb": (UNSIGNED, "Di"),
    },
    "a wrapping folder has no prefix": {"Biology - Week 6/6.ipynb": (ANN, "")},
    "Canvas's names must differ": {
        "hw_6_1_a.ipynb": (UNSIGNED, ""),
        "hw_6_2_b.ipynb": (UNSIGNED, ""),
    },
    "and be on most files": {"lee_41_9_a.ipynb": (ANN, ""), "b.ipynb": (BEN, "")},
    "Moodle is believed whoever signed": {
        "Cy_3_assignsubmission_file/a.ipynb": (ANN, "Cy"),
        "Cy_3_assignsubmission_file/b.ipynb": (BEN, "Cy"),
    },
}


def names(files, trusted=True):
    entries = [Entry(f, f.split("/"), partial(BytesIO, as_bytes(c))) for f, (c, _) in files.items()]
    found = [file.owner for file in owners.place(entries, trusted)]
    return [owner.name + "?" * (bool(owner.key) and not owner.sure) for owner in found]


@pytest.mark.parametrize("rule", RULES)
def test_whose_it_is(rule):
    assert names(RULES[rule]) == [owner for _content, owner in RULES[rule].values()]


def test_the_folders_of_files_that_were_named_one_by_one_are_only_guesses():
    assert names(RULES["folders that one person signed"], trusted=False) == ["ann?", "ben?"]
