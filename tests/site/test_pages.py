"""The whole site, made by the command, as a reader meets it."""

import base64
import io
import os
import re
import zipfile
from contextlib import chdir
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest

from coursekit.authoring.site import command, contents
from coursekit.authoring.solution_cells import body, is_private
from coursekit.cli.main import main
from tests.site.live_notebook import PYODIDE, outside_requests
from tests.site.visitor import visit
from tests.support import JA_SOLUTIONS, ROOT, SOLUTIONS

for tool in command._TOOLS:
    pytest.importorskip(tool)
expect = pytest.importorskip("playwright.sync_api").expect
Axe = pytest.importorskip("axe_playwright_python.sync_playwright").Axe

ITEMS = contents.items(ROOT)
GUIDES = [
    edition + name
    for edition in ("", "ja/")
    for name in ("index.html", "docs/students.html", "docs/glossary.html")
]
PAGES = GUIDES + [item.page for item in ITEMS]
PHONE = {"width": 360, "height": 740}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    if not PYODIDE.is_dir():
        pytest.skip("Run .ci/environments to get Pyodide")
    out = tmp_path_factory.mktemp("site") / "教材 site"
    with chdir(ROOT):
        assert main(["site", "--out", str(out), "--pyodide", str(PYODIDE)]) == 0
    return out


@pytest.fixture(scope="module")
def visitor(site):
    with visit(site) as visitor:
        yield visitor


@pytest.fixture
def page(visitor):
    visitor.requests.clear()
    visitor.outside.clear()
    yield (page := visitor.context.new_page())
    page.close()


class Tags(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.found = []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.found.append((tag, dict(attributes)))


def test_every_link_leads_to_a_file_and_every_anchor_to_its_place(site):
    pages = {site / name: Tags(site / name).found for name in PAGES}
    pages |= {
        site / i.slides: Tags(site / i.slides).found for i in ITEMS if i.folder == "notebooks"
    }
    followed = 0
    for path, tags in pages.items():
        for tag, attributes in tags:
            link = urlsplit(attributes.get("href") or attributes.get("src") or "")
            if link.scheme:
                assert tag == "a" or link.scheme == "data", (path, link)
            elif link.path:
                target = Path(os.path.normpath(path.parent / unquote(link.path)))
                assert target.is_relative_to(site) and target.is_file(), (path, link)
                followed += 1
                if link.fragment and target in pages:
                    assert unquote(link.fragment) in [each.get("id") for _, each in pages[target]]
    assert followed > 40 * len(PAGES)


@pytest.mark.parametrize("item", ITEMS, ids=lambda item: item.page)
def test_a_page_has_its_buttons_its_captions_and_its_answers_folded(site, item):
    tags, html = Tags(site / item.page).found, (site / item.page).read_text(encoding="utf-8")
    links = [attributes for tag, attributes in tags if tag == "a"]
    other = item.page.removeprefix("ja/") if item.language == "ja" else f"ja/{item.page}"
    (twin,) = (link["href"] for link in links if "hreflang" in link)
    assert (site / item.page).parent.joinpath(twin).resolve() == (site / other).resolve()
    assert any("download" in link and item.source.stem in link["href"] for link in links)
    assert any("/run/" in link.get("href", "") for link in links)

    cells = item.cells()
    figures = sum("image/png" in out.get("data", {}) for c in cells for out in c.get("outputs", ()))
    captions = [contents.caption(cell).replace("$", "") for cell in cells]
    alts = [attributes["alt"] for tag, attributes in tags if tag == "img"]
    assert len(alts) == figures and all(alt and alt in captions for alt in alts)
    in_the_open = re.sub(r"<details>.*?</details>", "", html, flags=re.S)
    hidden = [c for c in cells if c.cell_type == "code" and "answers" in c.metadata.get("tags", ())]
    shown = sum(cell.cell_type == "code" for cell in cells) - len(hidden)
    assert in_the_open.count('class="cell_input') == shown


def test_each_page_fits_a_phone_and_asks_for_nothing_from_elsewhere(visitor, page):
    page.set_viewport_size(PHONE)
    errors = []
    page.on("pageerror", errors.append)
    for name in PAGES:
        page.goto(visitor.url + name)
        page.evaluate("window.MathJax?.startup.promise")
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], name
        prose = page.evaluate(
            """() => { const article = document.querySelector('article').cloneNode(true);
            article.querySelectorAll('pre, code, style').forEach(part => part.remove());
            return article.textContent }"""
        )
        assert not re.findall(r"\$|\*\*|\\[a-z(]|\]\(", prose), name
        assert not page.locator("mjx-merror").count(), name
    missing = [path for path, status in visitor.requests if status >= 400 and "favicon" not in path]
    assert not (errors or missing or visitor.outside)


@pytest.mark.parametrize(
    ("name", "width"),
    [
        *((name, 360) for name in ["index.html", "ja/docs/students.html", "docs/glossary.html"]),
        ("ja/index.html", 1366),
        ("ja/search.html?q=感受性者", 1366),
        ("notebooks/06_sir_model.html", 360),
        ("ja/notebooks/12_age_groups.html", 1366),
        ("ja/exercises/17_your_own_model.html", 360),
    ],
)
def test_axe_finds_nothing_serious(visitor, page, name, width):
    page.set_viewport_size({"width": width, "height": 740})
    page.goto(visitor.url + name, wait_until="networkidle")
    page.evaluate("document.querySelectorAll('article details').forEach(each => each.open = true)")
    found = Axe().run(page).response["violations"]
    serious = [each for each in found if each["impact"] in ("serious", "critical")]
    assert not [(each["id"], each["nodes"][0]["html"]) for each in serious]


@pytest.mark.parametrize(
    ("edition", "word", "lesson"),
    [
        ("", "Kermack", "06_sir_model"),
        ("ja/", "感受性者", "04_si_model"),
        ("ja/", "再生産数", "07_reproduction_number"),
        ("ja/", "伝達係数", "04_si_model"),
        ("ja/", "オイラー法", "03_eulers_method"),
        ("ja/", "半減期", "01_exponential_decay"),
        ("ja/", "集団免疫", "07_reproduction_number"),
        ("ja/", "致命割合", "16_how_deadly"),
    ],
)
def test_search_finds_the_lesson(visitor, page, edition, word, lesson):
    page.goto(f"{visitor.url}{edition}exercises/00_getting_started.html")
    page.locator("button.search-button-field:visible").click()
    page.keyboard.insert_text(word)
    page.keyboard.press("Enter")
    result = page.locator(f'#found a[href$="/notebooks/{lesson}.html"]').first
    result.click(timeout=30_000)
    expect(page).to_have_url(f"{visitor.url}{edition}notebooks/{lesson}.html")
    assert word in page.locator("article").inner_text()


def test_one_click_on_a_slide_gives_the_live_slider(visitor, page):
    page.goto(visitor.url + "ja/slides/06_sir_model.html")
    page.wait_for_function("window.Reveal?.isReady()")
    button = page.locator("section.present a.live")
    for _ in range(40):
        if not button.count():
            page.keyboard.press("ArrowRight")
    with page.expect_popup() as opened:
        button.first.click()
    expect(opened.value.locator(".widget-slider").first).to_be_in_viewport(timeout=180_000)
    expect(opened.value.locator(".jp-Notebook")).to_contain_text("Iのピーク155.2")
    opened.value.close()
    assert not outside_requests(visitor)


def test_print_clips_no_code_and_shows_no_menu(visitor, page):
    page.set_viewport_size({"width": 700, "height": 1000})
    page.goto(visitor.url + "notebooks/14_inside_the_host.html")
    page.emulate_media(media="print")
    clipped = "[...document.querySelectorAll('pre')].filter(p => p.scrollWidth > p.clientWidth)"
    assert page.evaluate(f"{clipped}.length") == 0
    assert page.locator("h1:visible").count() == 1
    assert not page.locator("p.buttons:visible, .bd-sidebar-primary:visible").count()


def unpacked(name, data):
    """A file, and what is packed inside it: a wheel's files, or a handout's."""
    yield name, data
    if name.endswith(".ipynb"):
        for packed in re.findall(rb'_unpack_sirlib\(\\"([\w+/=]+)', data):
            yield from unpacked(f"{name}.zip", base64.b64decode(packed))
    elif name.endswith((".whl", ".zip")):
        archive = zipfile.ZipFile(io.BytesIO(data))
        yield from ((f"{name}/{inner}", archive.read(inner)) for inner in archive.namelist())


def test_no_solution_or_rubric_is_anywhere(site):
    cells = [cell for path in SOLUTIONS + JA_SOLUTIONS for cell in nbformat.read(path, 4).cells]
    runs = [re.findall(r"[^\W\d_][\w ,、]{29}", body(cell)) for cell in cells if is_private(cell)]
    public = "".join(cell.source for item in ITEMS for cell in item.cells())
    ours = "".join(
        p.read_text(encoding="utf-8") for p in (ROOT / "coursekit").rglob("sheet*.p[oy]")
    )
    private = {each[-1] for each in runs if each and each[-1] not in public + ours}
    assert len(private) > 200
    words = [word.encode() for word in [*private, "BEGIN SOLUTION", "BEGIN MARK SCHEME"]]
    seen = set()
    for path in site.rglob("*"):
        if path.is_file() and "pyodide" not in path.parts and path.suffix not in (".js", ".map"):
            for name, data in unpacked(path.relative_to(site).as_posix(), path.read_bytes()):
                assert "solutions/" not in name
                data = re.sub(rb"[\w+/=]{200,}", b"", data)
                if not name.endswith((".otf", ".png", ".zip", ".whl")) and data not in seen:
                    seen.add(data)
                    assert not [word for word in words if word in data], name
