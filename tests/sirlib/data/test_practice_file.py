import re

import nbformat
import pytest

from sirlib import load_data, practice_file, read_cases
from sirlib.language import speaking
from tests.support import ROOT


@pytest.mark.parametrize("language", ["en", "ja"])
def test_the_practice_file_holds_the_bundled_season(language, capsys):
    season = load_data("japan_influenza").per_clinic
    assert read_cases(practice_file(language)).to_dict() == season.to_dict()
    assert "1 missing value" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("language", "folder", "encoding"),
    [("en", "notebooks", "utf-8"), ("ja", "notebooks/ja", "shift_jis")],
)
def test_lesson_10_quotes_its_file(language, folder, encoding):
    cells = nbformat.read(ROOT / folder / "10_real_outbreaks.ipynb", 4).cells
    quoted = re.findall("```text\n(.*?)```", "\n".join(cell.source for cell in cells), re.S)[0]
    text = practice_file(language).read_text(encoding)
    assert [part for part in quoted.split("（中略）\n") if part not in text] == []


def test_the_default_is_the_english_file_in_either_edition():
    with speaking("ja"):
        assert "2019;14;1,46" in practice_file().read_text(encoding="utf-8")


def test_another_language_is_refused():
    with pytest.raises(ValueError, match="not 'fr'"):
        practice_file("fr")
