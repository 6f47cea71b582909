"""Finding files, owners and sheets. No student's code runs here."""

import unicodedata

import pytest

from coursekit.cli import CommandError
from coursekit.grading.contents import saved_notebook
from coursekit.grading.contents.code_to_run import prepare
from coursekit.grading.intake import submissions
from coursekit.grading.records import Ungradable
from tests.coursekit.grading.classroom import as_bytes, code, moodle, pack, sheet
from tests.support import EXERCISES, LESSONS, SOLUTIONS, label


def listed(path, limit=10, leave_out=()):
    with submissions.found_in([path], limit, list(leave_out)) as files:
        return [(file.owner, file.name, file.basename, file.late) for file in files]


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ("A_B C_123_assignsubmission_file/x.ipynb", ("Moodle 123", "A_B C", "x.ipynb", False)),
        ("A C_123_assignsubmission_file_/x.ipynb", ("Moodle 123", "A C", "x.ipynb", False)),
        ("A C_123_assignsubmission_file_x_1.ipynb", ("Moodle 123", "A C", "x_1.ipynb", False)),
        ("all\\A_1_assignsubmission_file\\in\\x.ipynb", ("Moodle 1", "A", "x.ipynb", False)),
        ("doejo_45_678_06_sir.ipynb", ("Canvas doejo 45", "doejo", "06_sir.ipynb", False)),
        ("doejo_LATE_45_678_x.ipynb", ("Canvas doejo 45", "doejo", "x.ipynb", True)),
        ("sheet_06_2024_x.ipynb", ("", "", "sheet_06_2024_x.ipynb", False)),
    ],
)
def test_whose_file_it_is(tmp_path, entry, expected):
    litter = [f"__MACOSX/._{entry}", "a/.ipynb_checkpoints/x-checkpoint.ipynb", ".DS_Store", "a/"]
    assert listed(pack(tmp_path / "a.zip", dict.fromkeys([entry, *litter], b""))) == [expected]


@pytest.mark.parametrize(
    "raw", ["能登 がく".encode("cp932"), unicodedata.normalize("NFD", "能登 がく").encode()]
)
def test_a_name_without_the_utf8_flag(tmp_path, raw):
    path = pack(tmp_path / "a.zip", {moodle("Q" * len(raw), 7): b""})
    path.write_bytes(path.read_bytes().replace(b"Q" * len(raw), raw))
    assert listed(path) == [("Moodle 7", "能登 がく", "06.ipynb", False)]


def test_a_folder_or_one_notebook(tmp_path):
    for name in (moodle("A", 1), "marks/grades.csv"):
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).touch()
    expected = [("Moodle 1", "A", "06.ipynb", False)]
    assert listed(tmp_path, leave_out=[tmp_path / "marks"]) == expected
    assert listed(tmp_path / moodle("A", 1)) == expected


def test_what_is_refused(tmp_path):
    large = pack(tmp_path / "large.zip", {"a.ipynb": bytes(3_000_000)})
    (cut := tmp_path / "cut.zip").write_bytes(large.read_bytes()[:100])
    for path, reason in [
        (large, "unpacks to 3 MB, and the limit is 2 MB"),
        (cut, "Download it again"),
        (tmp_path / "missing.zip", "Check the name"),
        (pack(tmp_path / "essays.zip", {"a.docx": b""}), "no notebook"),
    ]:
        with pytest.raises(CommandError, match=reason):
            listed(path, limit=2)


def test_a_damaged_entry_spoils_only_itself(tmp_path):
    path = pack(tmp_path / "a.zip", {"a.ipynb": sheet("1"), "b.ipynb": b"whole"})
    data = path.read_bytes()
    path.write_bytes(data[:100] + bytes(20) + data[120:])
    with submissions.found_in([path], 10, []) as (damaged, whole):
        assert whole.read() == b"whole"
        with pytest.raises(Ungradable, match="cannot be read"):
            damaged.read()


def of_code(*sources):
    return saved_notebook.parse(as_bytes({"cells": [code(source) for source in sources]}))


def statements(*sources, files=()):
    return [line.code for cell in prepare(sources, files) for line in cell.statements]


@pytest.mark.parametrize("path", EXERCISES + SOLUTIONS, ids=label)
def test_each_sheet_is_recognised(path):
    assert saved_notebook.recognise(saved_notebook.parse(path.read_bytes())) == int(path.name[:2])


@pytest.mark.parametrize("path", LESSONS, ids=label)
def test_no_lesson_passes_for_a_sheet(path):
    with pytest.raises(Ungradable, match="a lesson"):
        saved_notebook.recognise(saved_notebook.parse(path.read_bytes()))


def test_answers_in_a_new_notebook_are_recognised():
    notebook = {"cells": [code("student_id = '1'"), code("town_gamma = 0.25")]}
    assert saved_notebook.recognise(saved_notebook.parse(as_bytes(notebook))) == 6


@pytest.mark.parametrize("data", [b"[]", b"7", b'{"cells": [1]}', b'{"cells": 1}', b"[" * 10**5])
def test_json_that_is_no_notebook(data):
    with pytest.raises(Ungradable, match="Ask for the sheet again"):
        saved_notebook.parse(data)


@pytest.mark.parametrize("typed", ['"0012"  # mine', "0012", "“0012”", "\u3000'0012'"])
def test_an_id_is_read_even_if_python_cannot(typed):
    notebook = of_code(f"student_id = {typed}", 'student_id = ""')
    assert saved_notebook.stated(notebook, "student_id") == "0012"


def test_a_name_and_an_id_on_one_line():
    notebook = of_code('student_name = "A; B"; student_id = "12"')
    assert saved_notebook.stated(notebook, "student_name") == "A; B"
    assert saved_notebook.stated(notebook, "student_id") == "12"


@pytest.mark.parametrize(
    ("path", "files", "expected"),
    [
        ("/content/drive/MyDrive/flu.csv", [], "flu.csv"),
        ("C:\\Users\\a\\My data\\flu.csv", ["flu.csv"], "flu.csv"),
        ("data/flu.csv", ["flu.csv"], "flu.csv"),
        ("people/day", ["flu.csv"], "people/day"),
    ],
)
def test_a_file_is_looked_for_beside_the_notebook(path, files, expected):
    assert statements(f"read_cases({path!r})", files=files) == [f"read_cases({expected!r})"]


@pytest.mark.parametrize(
    "source",
    ["x = %time 6 * 7", "%time x = 6 * 7", "# mine\n\n%%time\nx = 6 * 7", "%%capture\nx = 6 * 7"],
)
def test_code_that_is_timed_is_run(source):
    assert statements(source) == ["x = 6 * 7"]


def test_an_f_string_may_hold_its_own_quotation_marks():
    names = {"table": {"I": 7}}
    exec("\n".join(statements("""x = f"{table["I"]:.1f} of" + f' {table['I']}' """)), names)
    assert names["x"] == "7.0 of 7"


def test_an_upload_to_colab_gives_the_files_that_were_handed_in(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "flu.csv").write_bytes(b"12")
    source, names = "from google.colab import files\nuploaded = files.upload()", {}
    exec("\n".join(statements(source, files=["flu.csv"])), names)
    assert names["uploaded"] == {"flu.csv": b"12"}


def test_a_tick_counts_in_any_language_but_only_in_an_output():
    ticked = {**code("print('✓ 6.2')"), "outputs": [{"data": {"text/plain": ["✓ 6.1：正解"]}}]}
    assert saved_notebook.parse(as_bytes({"cells": [ticked]})).shown_right == {"6.1"}


@pytest.mark.parametrize("outputs", [None, 7, [7], [{"data": 7}], [{"data": {"image/png": 7}}]])
def test_damaged_outputs_spoil_nothing(outputs):
    notebook = {"cells": [{**code("x = 1"), "outputs": outputs}]}
    assert saved_notebook.parse(as_bytes(notebook)).code == ["x = 1"]


def test_only_stubs_checks_and_commands_are_left_out():
    kept = ["text = 'a'", "text = ''", "n = 7 % 2", "note = '\\n!pip\\n'", "answer = ..."]
    sources = [*kept, "answer = ...", "check('6.1', answer)", "progress(6)"]
    assert statements(*sources) == kept
