"""`sirlib site` replaces its own files and no others, and only with a whole site."""

from pathlib import Path

import pytest

from coursekit.authoring.site import command
from coursekit.authoring.site.contents import SHEETS, Item
from coursekit.cli import CommandError
from coursekit.cli.main import main
from tests.support import ROOT, SOLUTIONS


@pytest.fixture
def build(monkeypatch, tmp_path):
    """Runs the command, with these files in place of the minutes of real building."""
    monkeypatch.chdir(ROOT)
    monkeypatch.setattr(command, "_TOOLS", [])

    def run(files, then=None):
        def write(_course, site, _pyodide):
            for name, text in files.items():
                (site / name).parent.mkdir(exist_ok=True)
                (site / name).write_text(text, encoding="utf-8")
            if then:
                raise then

        monkeypatch.setattr(command, "_write", write)
        return main(["site", "--out", str(tmp_path / "教材 site")])

    run.out = tmp_path / "教材 site"
    return run


def held(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != command.RECORD)
    return {p.relative_to(folder).as_posix(): p.read_text(encoding="utf-8") for p in files}


def test_old_pages_go_and_the_owners_files_stay(build):
    assert build({"index.html": "1", "a/old.html": "1"}) == 0
    (build.out / "a/mine.pdf").write_text("mine", encoding="utf-8")
    for version in "23":
        assert build({"index.html": version}) == 0
        assert held(build.out) == {"index.html": version, "a/mine.pdf": "mine"}
    assert list(build.out.parent.iterdir()) == [build.out]


def test_a_folder_that_is_not_ours_is_left_alone(build, capsys):
    build.out.mkdir()
    (build.out / "thesis.txt").write_text("mine", encoding="utf-8")
    assert build({"index.html": "1"}) == 1
    assert held(build.out) == {"thesis.txt": "mine"}
    assert "new or empty folder" in capsys.readouterr().err


def test_an_owners_file_is_not_overwritten_by_a_new_page(build, capsys):
    build({"index.html": "1"})
    (build.out / "new.html").write_text("mine", encoding="utf-8")
    assert build({"index.html": "2", "new.html": "2"}) == 1
    assert held(build.out) == {"index.html": "1", "new.html": "mine"}
    assert "new.html" in capsys.readouterr().err


def test_a_failed_build_leaves_the_last_site_whole(build):
    build({"index.html": "1"})
    assert build({"index.html": "2"}, then=CommandError("no")) == 1
    with pytest.raises(KeyboardInterrupt):
        build({"index.html": "2"}, then=KeyboardInterrupt())
    assert held(build.out) == {"index.html": "1"} and len(list(build.out.parent.iterdir())) == 1


def test_so_does_a_failed_move(build, monkeypatch, capsys):
    build({"index.html": "1"})
    rename = Path.rename

    def locked(path, to):
        if path.name == "new":
            raise PermissionError
        return rename(path, to)

    monkeypatch.setattr(Path, "rename", locked)
    assert build({"index.html": "2"}) == 1 and held(build.out) == {"index.html": "1"}
    assert "in use" in capsys.readouterr().err


def test_a_missing_tool_is_named_with_the_line_that_installs_it(build, monkeypatch, capsys):
    monkeypatch.setattr(command, "_TOOLS", ["no_such_tool"])
    assert build({}) == 1 and not build.out.exists()
    said = capsys.readouterr().err
    assert "no_such_tool" in said and 'pip install -e ".[site]"' in said


def test_a_solution_among_the_sheets_is_refused():
    with pytest.raises(CommandError, match="holds a solution"):
        Item(SOLUTIONS[6], SHEETS, "en").read()
