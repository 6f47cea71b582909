"""Writing over a file on a computer where other programs have their hands on it too."""

from pathlib import Path

import pytest

from coursekit.cli import files


@pytest.fixture
def path(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"old")
    yield tmp_path / "a.csv"
    assert [file.name for file in tmp_path.iterdir()] == ["a.csv"]


def refuse(monkeypatch, times, meanwhile=lambda: None):
    replace, refusals = Path.replace, iter(range(times))

    def as_on_windows(draft, target):
        if next(refusals, None) is None:
            return replace(draft, target)
        meanwhile()
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(Path, "replace", as_on_windows)


def test_a_file_that_a_virus_scanner_holds_for_a_moment_is_written(path, monkeypatch):
    refuse(monkeypatch, times=2)
    files.replace(path, ["ne", b"w"])
    assert path.read_bytes() == b"new"


def test_a_file_that_stays_locked_is_named_unless_it_needs_no_change(path, monkeypatch):
    refuse(monkeypatch, times=100)
    files.replace(path, ["old"])
    with pytest.raises(PermissionError, match="Close the file.*a.csv"):
        files.replace(path, ["new"])
    assert path.read_bytes() == b"old"


def test_what_excel_saves_as_it_closes_is_not_written_over(path, monkeypatch):
    refuse(monkeypatch, times=1, meanwhile=lambda: path.write_bytes(b"Excel's"))
    with pytest.raises(PermissionError):
        files.replace(path, ["new"], expected=b"old")
    assert path.read_bytes() == b"Excel's"
