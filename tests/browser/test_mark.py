"""The marking page in Chromium, with its server killed halfway."""

import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.browser.lab import CHROMIUM
from tests.coursekit.grading.classroom import moodle, table
from tests.coursekit.grading.office import grade, open_office, quick, uploaded
from tests.support import ROOT

playwright_api = pytest.importorskip("playwright.sync_api")
expect = playwright_api.expect

MARKUP = "<img src=x onerror=document.title=1></script><b>$x$</b>"
SAID = {"Ann": "Lower.", "Ben": MARKUP, "Cy": "Lower.", "Di": "Later.", "Ed": "Higher."}


@contextmanager
def serving(page, folder):
    command = [sys.executable, "-m", "sirlib", "mark", str(folder), "--no-browser"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as server:
        try:
            page.goto(re.search(r"http\S+", server.stdout.readline())[0])
            yield server
        finally:
            server.kill()


def marks():
    rows = table(Path("m/written_marks.csv"))
    return {row["student"]: (row["mark"], row["comment"]) for row in rows if row["mark"]}


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on PATH")
def test_a_class_is_marked_from_the_keyboard_across_a_crash(monkeypatch, tmp_path):
    open_office(monkeypatch, tmp_path)
    entries = {moodle(name, n): quick(name, says=SAID[name]) for n, name in enumerate(SAID, 1)}
    entries[moodle("Ed", 5, "old.ipynb")] = quick("Ed", wrong=2)
    grade(entries, worksheet=list(enumerate(SAID, 1)))
    expect.set_options(timeout=60_000)
    with playwright_api.sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page()
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        students, keys = page.locator("#students"), page.keyboard

        with serving(page, tmp_path / "m") as server:
            expect(students).to_have_text("2 identical answers: Ann, Cy")
            expect(page.locator("#rubric")).to_contain_text("Rubric 6.4")
            expect(page.locator("#text img.maths").first).to_be_visible()
            keys.type("9\n")
            expect(page.locator("#invalid")).to_contain_text("from 0 to 3")
            keys.type("1.5")
            keys.press("Tab")
            keys.type("Say why.\n")
            expect(page.locator("#work blockquote")).to_have_text(MARKUP.replace("$x$", ""))
            keys.type("0\n")
            expect(page.locator("#saved")).to_have_text("Saved")
            expect(page.locator("#progress")).to_have_text("3 of 5 marked")
            server.kill()
            server.wait()
            keys.type("3\n")
            expect(page.locator("#trouble")).to_contain_text("NOT SAVED")
            expect(students).to_have_text("Di")
        assert marks() == {"Ann": ("1.5", "Say why."), "Ben": ("0", ""), "Cy": ("1.5", "Say why.")}

        with serving(page, tmp_path / "m"):
            expect(students).to_have_text("Di")
            keys.type("a2\n3\n")  # the first comment again, and no pause between the answers
            expect(page.locator("#verdict")).to_have_text("Every answer has a mark")
            assert marks()["Di"] == ("2", "Say why.")
            page.get_by_role("button", name="This file counts").first.click()
            expect(page.locator("tr.out")).to_contain_text("old.ipynb")

            page.get_by_role("button", name="6.1").click()
            page.get_by_role("button", name="one by one").click()
            expect(students).to_have_text("Ann")
            keys.type("1\n")
            page.get_by_role("button", name="Files and totals").click()
            expect(page.locator("#rows")).to_contain_text("7.5 of 12")
        assert uploaded() == {1: 7.5, 2: 7, 3: 8.5, 4: 9, 5: 10}
        assert errors == []
