"""The sheets as a student receives them, run from top to bottom."""

import nbformat
import pytest

from tests.support import EXERCISES, label


@pytest.mark.parametrize("path", EXERCISES, ids=label)
def test_an_untouched_sheet_runs_and_earns_nothing(path, capsys):
    names, checks = {}, []
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
            said = capsys.readouterr().out
            checks += [said] if cell.source.startswith("check(") else []
    assert len(checks) >= 4
    assert all("Not tried yet" in text for text in checks), checks
    assert ": 0 of " in said
