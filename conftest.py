"""Which tests run, and the conditions that they run in. `pytest --all` runs every one."""

import os
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent
# These run only with --all, or when they are named on the command line.
SLOW = [
    "notebooks/ja",
    "solutions/ja",
    "tests/browser",
    "tests/coursekit/grading/test_whole_course.py",
    "tests/environments",
    "tests/release/test_notebooks.py",
    "tests/site",
    "tests/test_start.py",
]

# Each core has a worker already, and each of a hundred kernels would compile our code afresh.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="also run the slow tests")


def pytest_ignore_collect(collection_path, config):
    if not config.getoption("--all") and collection_path in [ROOT / path for path in SLOW]:
        return True
    return None


def pytest_collection_modifyitems(config, items):
    """With --all, the sliders of each English lesson are moved in the kernel that nbval ran."""
    if config.getoption("--all"):
        lessons = {item.parent: item for item in items if item.path.parent == ROOT / "notebooks"}
        for last_cell in lessons.values():
            items.insert(items.index(last_cell) + 1, slider_cell(last_cell.parent))


def slider_cell(lesson):
    from nbformat.v4 import new_code_cell
    from nbval.plugin import IPyNbCell

    from tests.support import MOVE_SLIDERS

    cell = new_code_cell(f"{MOVE_SLIDERS}\nmove_sliders(corners=True)")
    return IPyNbCell.from_parent(
        lesson, name="sliders", cell_num=len(lesson.nb.cells), cell=cell, options=defaultdict(bool)
    )


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """xdist sends each worker a path in UTF-8, which Japanese Windows would read as cp932."""
    os.environ["PYTHONIOENCODING"] = "utf-8"


def pytest_configure(config):
    if hasattr(config, "workerinput"):  # what the tests start must meet the system's own encoding
        os.environ.pop("PYTHONIOENCODING", None)


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return no_skipping_in_ci((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return no_skipping_in_ci((yield))


def no_skipping_in_ci(report):
    """In CI everything that the tests need is provided, so a skip means that a check was lost."""
    if report.skipped and os.environ.get("CI") == "true":
        report.outcome = "failed"
        report.longrepr = f"No test may skip when CI=true: {report.longrepr}"
        vars(report).pop("wasxfail", None)  # nbval xfails the cells that follow a time-out
    return report
