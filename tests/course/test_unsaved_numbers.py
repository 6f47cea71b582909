"""Numbers that a lesson shows in its text alone, where nbval cannot guard them."""

import re
from math import ceil

import nbformat
import pytest

from sirlib import discrete_sir, load_data, repeated_doses
from tests.support import JA_LESSONS, LESSONS, label


def editions(*numbers):
    return [path for path in LESSONS + JA_LESSONS if int(path.name[:2]) in numbers]


def prose(path):
    cells = nbformat.read(path, 4).cells
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


@pytest.mark.parametrize("path", editions(2, 5), ids=label)
def test_the_code_in_a_fold_out_prints_what_its_comments_say(path, capsys):
    (code,) = re.findall(r"```python\n(.*?)```\s*</details>", prose(path), re.S)
    exec(code, {"ceil": ceil, "discrete_sir": discrete_sir, "repeated_doses": repeated_doses})
    assert capsys.readouterr().out.splitlines() == re.findall("  # (.*)", code)


@pytest.mark.parametrize("path", editions(7), ids=label)
def test_the_table_of_diseases_has_the_published_figures(path):
    rows = re.findall(r"^\|[^|]+\|(.*\d.*)\|$", prose(path), re.M)
    shown = [list(map(float, re.findall(r"[\d.]+", row))) for row in rows]
    published = load_data("reproduction_numbers")
    assert shown == [list(row.dropna()) for _, row in published.iterrows()]
