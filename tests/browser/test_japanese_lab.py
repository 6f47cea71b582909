import shutil

import nbformat
import pytest

from start import japanese_settings
from tests.browser.lab import CHROMIUM, jupyterlab
from tests.support import ROOT

expect = pytest.importorskip("playwright.sync_api").expect


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on PATH")
def test_the_menus_are_as_the_lessons_name_them_and_the_sliders_speak_japanese(tmp_path):
    shutil.copy(ROOT / "notebooks/ja/06_sir_model.ipynb", tmp_path)
    expect.set_options(timeout=60_000)
    with jupyterlab(tmp_path, f"--LabApp.app_settings_dir={japanese_settings(tmp_path)}") as run:
        page = run("06_sir_model.ipynb")
        output = page.locator(".jp-OutputArea", has=page.locator(".widget-slider")).first
        expect(output).to_contain_text("Iのピーク155.2")
        expect(output.get_by_role("button", name="リセット")).to_be_visible()
        page.get_by_role("menuitem", name="カーネル", exact=True).click()
        expect(page.locator(".lm-Menu")).to_contain_text("カーネルを再起動 と すべてのセルを実行")


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on PATH")
def test_advice_stands_under_pythons_own_message(tmp_path):
    sheet = nbformat.read(ROOT / "exercises/ja/00_getting_started.ipynb", 4)
    sheet.cells[2].source = 'student_name = "山田　太郎”'
    nbformat.write(sheet, tmp_path / "sheet.ipynb")
    expect.set_options(timeout=60_000)
    with jupyterlab(tmp_path) as run:
        page = run("sheet.ipynb")
        outputs = page.locator(".jp-Cell").nth(2).locator(".jp-OutputArea-output")
        expect(outputs).to_contain_text(["SyntaxError", "「”」は全角文字"])
