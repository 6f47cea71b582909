"""The published tables that come with the course. Each file opens with its own notes."""

from pathlib import Path

import pandas as pd

from sirlib.language import _

TABLES = Path(__file__).with_name("tables")
PRACTICE_FILES = {"en": "weekly_report.csv", "ja": "weekly_report_ja.csv"}


def load_data(name: str) -> pd.DataFrame:
    """A bundled table, indexed by its first column.

    >>> print(load_data("boarding_school")["in_bed"].max())
    298
    """
    table = pd.read_csv(_file(name), comment="#", index_col=0, encoding="utf-8")
    if table.index.name == "date":
        table.index = pd.to_datetime(table.index)
    return table


def about_data(name: str) -> None:
    """Print a bundled table's source, units and caveats."""
    print(_(notes_in(_file(name))))


def notes_in(table: Path) -> str:
    lines = table.read_text(encoding="utf-8").splitlines()
    return "\n".join(line.removeprefix("# ") for line in lines if line.startswith("# "))


def practice_file(language: str = "en") -> Path:
    """The path of a small file laid out like an agency's report, for trying `read_cases`.

    It holds the figures of the table "japan_influenza". The file for "en" has semicolons and
    decimal commas. The file for "ja" has Japanese era years, and is encoded in Shift_JIS.
    """
    if language not in PRACTICE_FILES:
        raise ValueError(_('language must be "en" or "ja", not {value!r}.').format(value=language))
    return TABLES / "practice" / PRACTICE_FILES[language]


def _file(name: str) -> Path:
    names = sorted(path.stem for path in TABLES.glob("*.csv"))
    if name not in names:
        raise ValueError(
            _(
                "The course has no table called {name!r}. Choose one of {names}, "
                "or use read_cases for a file of your own."
            ).format(name=name, names=", ".join(map(repr, names)))
        )
    return TABLES / f"{name}.csv"
