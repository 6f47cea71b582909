"""What a student does in the site's JupyterLite. Python is slow to start, so pages are shared."""

import json
import shutil
import zipfile

import openpyxl
import pytest

from coursekit.authoring import notebooks
from coursekit.authoring.execute import execute
from coursekit.authoring.site import in_browser
from coursekit.authoring.site.in_browser.pyodide_files import PUBLIC
from coursekit.checker.kinds import Automatic
from coursekit.checker.lookup import sheet as questions_of
from tests.coursekit.grading.classroom import grade, table
from tests.site import live_notebook as live
from tests.site.visitor import visit
from tests.support import ROOT, printed

SHEET, LESSON = live.item("exercises", 6), live.item("notebooks", 6)
JAPANESE = live.item("notebooks", 6, "ja")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return live.publish(live.ITEMS, tmp_path_factory.mktemp("site"))


@pytest.fixture(scope="module")
def visitor(site):
    with visit(site) as visitor:
        yield visitor
        assert live.outside_requests(visitor) == []


def opened(visitor, address):
    page = visitor.context.new_page()
    page.goto(visitor.url + address)
    live.wait_until_shown(page)
    return page


def fetched(visitor):
    names = ("scipy", "openpyxl", "noto_cjk", "babel")
    return {name for name in names for path, _status in visitor.requests if f"/{name}" in path}


def test_no_solution_and_none_of_the_instructors_code_is_published(site):
    published = {path.relative_to(site / "run/files") for path in site.glob("run/files/**/*.*")}
    assert published == {item.source.relative_to(ROOT) for item in live.ITEMS}
    names = zipfile.ZipFile(next(site.glob("run/wheels/*/sirlib-*.whl"))).namelist()
    assert "coursekit/questions/sheet06.py" in names
    assert not [n for n in names if any(x in n for x in ("grading", "authoring", ".ipynb"))]


@pytest.fixture(scope="class")
def page(visitor):
    page = opened(visitor, in_browser.address(SHEET))
    assert "Python is starting" in page.inner_text("#course-bar")
    live.wait_for(page, "ready")
    assert "this browser only" in page.inner_text("#course-bar")
    live.output_of(page, SHEET.read().cells[0].source)
    assert fetched(visitor) == set()
    yield page
    page.close()


class TestSheet:
    def test_completed_and_downloaded_it_is_graded_and_runs_here(self, page, tmp_path):
        worked = notebooks.read(ROOT / "solutions" / SHEET.source.name).cells
        answers = {c.metadata.get("nbgrader", {}).get("grade_id"): c.source for c in worked}
        answers["cell-2"] = 'student_name = "Ada Byron"\nstudent_id = "s1815"'
        for place, cell in enumerate(SHEET.read().cells):
            if (about := cell.metadata.get("nbgrader", {})).get("solution"):
                page.locator(".jp-Cell").nth(place).locator(".cm-content").click()
                page.keyboard.press("Control+a")
                page.keyboard.insert_text(answers[about["grade_id"]].replace("###", "#"))
        page.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells') }")
        with page.expect_download() as download:
            page.click("#course-bar >> text='Download'")
        assert download.value.suggested_filename == SHEET.source.name
        download.value.save_as(file := tmp_path / SHEET.source.name)

        grade(tmp_path, file.name, "--out", "marks")
        (row,) = table(tmp_path / "marks/grades.csv")
        points = sum(q.points for q in questions_of(6) if isinstance(q, Automatic))
        assert (row["status"], row["auto_score"]) == ("graded", str(points))
        assert "s1815" in row.values()

        notebook = notebooks.read(file)
        assert notebook.metadata.kernelspec == SHEET.read().metadata.kernelspec
        progress = printed(notebook.cells[-1])
        execute(notebook, tmp_path)
        assert printed(notebook.cells[-1]) == progress != ""

    def test_a_hint(self, page):
        assert "Is anybody lost?" in live.output_of(page, 'from coursekit import hint; hint("6.1")')

    def test_advice_comes_under_the_error(self, page):
        outputs = live.type_and_run(page, "growth = 2\ngrwth").locator(".jp-OutputArea-output")
        outputs.nth(1).filter(has_not_text="NameError").wait_for()
        error, advice = outputs.all_inner_texts()
        assert "NameError" in error and "growth" in advice

    @pytest.mark.parametrize("name", ["utf-8.csv", "cp932.csv", "book.xlsx"])
    def test_an_uploaded_file_is_read(self, page, tmp_path, name):
        rows = [("日付", "患者数"), *((f"2021年5月{day}日", day) for day in range(1, 21))]
        file = tmp_path / name
        if file.suffix == ".csv":
            file.write_text("".join(f"{a},{b}\n" for a, b in rows), encoding=file.stem)
        else:
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append(row)
            book.save(file)
        with page.expect_file_chooser() as chooser:
            page.click("#course-bar >> text='Upload a file'")
        chooser.value.set_files(file)
        page.wait_for_selector(f".jp-DirListing-item:has-text('{name}')")
        code = f"from sirlib import read_cases\nprint(int(read_cases('{name}').sum()))"
        assert live.output_of(page, code).endswith(str(20 * 21 // 2))

    def test_an_endless_loop_is_explained_and_stopped_and_costs_nothing(self, page):
        loop = "while True: print('again')"
        cell = live.type_and_run(page, loop)
        live.wait_for(page, "busy")
        assert "prints too much" in cell.inner_text()
        assert "press ■" in page.inner_text("#course-bar")
        stored = (
            f"jupyterapp.serviceManager.contents.get({live.PANEL}.context.path, {{content: 1}})"
        )
        assert page.evaluate(stored)["content"]["cells"][-1]["source"] == loop
        page.click("jp-button[data-command='notebook:interrupt-kernel']")
        page.click(".jp-Dialog button:has-text('Restart')")
        live.wait_for(page, "starting")
        live.wait_for(page, "ready")
        assert live.output_of(page, "6 * 7") == "42"
        assert live.sources(page)[-1] == loop


def test_one_click_gives_a_live_japanese_slider_on_a_tablet(visitor):
    page = visitor.context.new_page()
    page.set_viewport_size({"width": 820, "height": 1100})
    page.goto(visitor.url + in_browser.address(JAPANESE, live.first_slider(JAPANESE)))
    handle, picture = page.locator(".noUi-handle").first, page.locator("img.widget-image")
    handle.wait_for()
    live.wait_for(page, "ready")
    page.wait_for_timeout(1000)
    box = handle.bounding_box()
    assert 0 < box["y"] < 1100 and 0 < box["x"] < 820
    before = picture.get_attribute("src")
    handle.press("ArrowRight")
    page.wait_for_selector(f"img.widget-image:not([src='{before}'])")

    assert "ファイル" in page.inner_text("#jp-MainMenu")
    assert "このブラウザーにだけ" in page.inner_text("#course-bar")
    assert page.locator("[data-mime-type$=stderr]").count() == 0  # as a missing glyph would give
    assert "Noto Sans CJK JP" in live.output_of(page, "plt.rcParams['font.family'][0]")
    page.close()


def test_work_survives_a_reload_and_a_new_site_and_stays_in_its_course(visitor, site, tmp_path):
    page = opened(visitor, in_browser.address(SHEET))
    page.click(".jp-RenderedMarkdown a:has-text('lesson 06')")
    page.wait_for_url("**path=notebooks*")
    live.wait_until_shown(page)
    live.type_and_run(page, "my_note = 1")
    page.wait_for_function(f"!{live.PANEL}.context.model.dirty")

    corrected = LESSON.read()
    corrected.cells[-1].source = "A correction."
    source = tmp_path / LESSON.source.name
    source.write_text(notebooks.text_of(corrected), encoding="utf-8")
    page.goto("about:blank")
    shutil.rmtree(site / "run")
    live.publish([SHEET, JAPANESE, type(LESSON)(source, LESSON.folder, "en")], site)
    page.go_back()
    live.wait_until_shown(page)
    assert live.sources(page)[-1] == "my_note = 1"
    live.wait_for(page, "outdated")

    shutil.copytree(site / "run", site / "other/run")
    other = opened(visitor, f"other/{in_browser.address(LESSON)}")
    assert live.sources(other)[-1] == "A correction."
    other.close()

    page.on("dialog", lambda dialog: dialog.accept())
    with page.expect_event("load"):
        page.click("#course-bar >> text='Fresh copy'")
    live.wait_until_shown(page)
    assert live.sources(page)[-1] == "A correction."
    page.dblclick(".jp-DirListing-item:has-text('(copy)')")
    page.wait_for_url("**copy*")
    live.wait_until_shown(page)
    assert live.sources(page)[-1] == "my_note = 1"
    page.close()


def test_without_a_folder_only_pyodide_comes_from_outside(visitor, site):
    in_browser.write([SHEET], site / "public", None)
    assert not (site / "public/run/pyodide").exists()
    settings = json.loads((site / "public/run/course/settings.json").read_bytes())
    assert settings["pyodide"] == PUBLIC
    # In its place stands an address of our own server, which has nothing there.
    settings["pyodide"] = "absent/"
    (site / "public/run/course/settings.json").write_text(json.dumps(settings), encoding="utf-8")
    page = opened(visitor, f"public/{in_browser.address(SHEET)}")
    live.wait_for(page, "unreachable")
    assert "Check your connection" in page.inner_text("#course-bar")
    page.close()
