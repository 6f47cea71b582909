"""Every deck, as Chromium shows it."""

import re
from urllib.parse import urljoin

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from coursekit.authoring.site import contents, slides
from coursekit.authoring.site.slides.outline import outline
from tests.site.visitor import visit
from tests.support import ROOT

ITEMS = contents.items(ROOT)
LESSONS = [item for item in ITEMS if item.folder == contents.LESSONS]
FLOOR = 28  # pixels of a slide 720 high: 21 points on the usual slide of 7.5 inches

# Indices and exponents are smaller than the floor, as in print: a formula counts as one piece.
MEASURE = """() => Reveal.getSlides().map((slide, n) => {
  Reveal.slide(n);
  const all = (selector, root = slide) => [...root.querySelectorAll(selector)];
  const seen = all("*").filter((e) => !e.closest("aside, mjx-container *"));
  const spills = (e) => {
    const [a, b] = [e, e.parentNode.closest(".body, section")].map(e => e.getBoundingClientRect());
    return a.width && Math.max(b.left - a.left, a.right - b.right, b.top - a.top,
                               a.bottom - b.bottom) > 3;
  };
  const words = (e, without) => {
    const copy = e.cloneNode(true);
    all(without, copy).forEach((part) => part.remove());
    return copy.textContent;
  };
  return {
    kind: slide.classList[0],
    spilt: seen.filter(spills).map((e) => e.tagName),
    smallest: Math.min(...seen.map((e) => parseFloat(getComputedStyle(e).fontSize))),
    prose: words(slide, "code, math"),
    shown: words(slide.querySelector(".body"), "aside, .math"),
    said: words(slide, ".math"),
    badMaths: all("merror, [mathcolor=red]").length,
    equations: all(".part > .math mjx-math").length,
    figures: all("img").map((e) => ({
      alt: e.alt, zoom: Math.min(e.width / e.naturalWidth, e.height / e.naturalHeight),
    })),
    links: all("a[href]").map((e) => e.href),
    live: slide.querySelector(".live")?.href,
  };
})"""


@pytest.fixture(scope="module")
def visitor(tmp_path_factory):
    site = tmp_path_factory.mktemp("site")
    contents.copy_mathjax(site)
    slides.write(ITEMS, site, lambda item, cell: f"live/{item.page}?cell={cell}")
    with visit(site) as visitor:
        visitor.page = visitor.context.new_page()
        yield visitor


def opened(visitor, item):
    page = visitor.page
    page.goto(visitor.url + item.slides)
    page.wait_for_selector(".reveal.ready", timeout=30_000)
    return page


@pytest.fixture(scope="module", params=LESSONS, ids=lambda item: item.slides)
def deck(request, visitor):
    return request.param, opened(visitor, request.param).evaluate(MEASURE)


def letters(text):
    """Without maths, a link's address, punctuation or spaces."""
    return re.sub(
        r"(?<=> )\d\. |\$\$.*?\$\$|\$.*?\$|\]\(.*?\)|</?[a-z]+>|[\W_]", "", text, flags=re.S
    )


def numbered(item, tag):
    """Each numbered line in the cells with this tag, under its number."""
    text = "\n".join(c.source for c in item.cells() if tag in c.metadata.get("tags", ()))
    return {number: letters(line) for number, line in re.findall(r"^(\d+)\. (.*)", text, re.M)}


def test_nothing_overflows_or_is_too_small(deck):
    _, shown = deck
    assert not {n: slide["spilt"] for n, slide in enumerate(shown, 1) if slide["spilt"]}
    assert min(slide["smallest"] for slide in shown) >= FLOOR


def test_no_raw_tex_or_markdown_is_on_a_slide_or_in_its_notes(deck):
    for slide in deck[1]:
        assert not re.search(r"[$\\*`]|\]\(|##|\|-|</?[a-z]+>", slide["prose"])
        assert not slide["badMaths"]


def test_each_prediction_is_followed_by_its_own_answer(deck):
    item, shown = deck
    questions, answers = numbered(item, "predictions"), numbered(item, "answers")
    votes = [n for n, slide in enumerate(shown) if slide["kind"] == "vote"]
    assert votes
    for n, (number, question) in zip(votes, questions.items(), strict=True):
        assert letters(shown[n]["shown"]) == question
        assert letters(shown[n + 1]["shown"]) == question + answers[number]


def test_every_equation_outside_a_fold_out_is_shown(deck):
    item, shown = deck
    text = "\n".join(cell.source for cell in item.cells() if cell.cell_type == "markdown")
    text = re.sub("<details>.*?</details>", "", text, flags=re.S)
    displayed = re.findall(r"\$\$(.+?)\$\$", text, re.S)
    lines = sum(1 + equation.count(r"\qquad") for equation in displayed)
    assert sum(slide["equations"] for slide in shown) == lines


def test_each_figure_is_large_and_described(deck):
    item, shown = deck
    figures = [figure for slide in shown for figure in slide["figures"]]
    outputs = [output for cell in item.cells() for output in cell.get("outputs", ())]
    assert len(figures) == sum("image/png" in output.get("data", ()) for output in outputs)
    assert all(figure["alt"] and figure["zoom"] > 1.2 for figure in figures)


def test_it_opens_with_the_question_and_loses_no_paragraph(deck):
    item, shown = deck
    text = "\n\n".join(
        cell.source
        for cell in item.cells()
        if cell.cell_type == "markdown" and "answers" not in cell.metadata.get("tags", ())
    )
    _, question, *paragraphs = text.split("\n\n")
    assert letters(shown[0]["shown"]) == letters(question)
    said = letters("".join(slide["said"] for slide in shown))
    assert not [
        p
        for p in paragraphs
        if not re.match(r"#|```|\d\. |\||- |\*Figure|\*図", p) and letters(p) not in said
    ]


def test_links_lead_to_the_lesson_and_to_each_slider(deck, visitor):
    item, shown = deck
    sliders = [c.id for c in item.cells() if re.search(r"^(explore|interact)\(", c.source, re.M)]
    live = {f"{visitor.url}live/{item.page}?cell={cell}" for cell in sliders}
    assert {slide["live"] for slide in shown if slide["figures"]} - {None} == live
    assert all(slide["live"] in live for slide in shown if slide["kind"] == "vote")
    assert all(visitor.url + item.page in slide["links"] for slide in shown)
    inside = {link for slide in shown for link in slide["links"] if link.startswith(visitor.url)}
    assert inside <= live | {urljoin(visitor.url, other.page) for other in ITEMS}


def test_no_request_fails_or_leaves_the_site(deck, visitor):
    assert any(path.endswith(deck[0].slides) for path, _ in visitor.requests)
    assert not [path for path, status in visitor.requests if status >= 400]
    assert not visitor.outside


def test_the_speakers_window_shows_the_notes_with_their_maths(visitor):
    lesson = next(item for item in LESSONS if item.slides == "slides/06_sir_model.html")
    page = opened(visitor, lesson)
    page.keyboard.press("ArrowRight")
    with page.expect_popup() as popup:
        page.keyboard.press("s")
    with popup.value as window:
        preview = window.frame_locator("#current-slide iframe")
        preview.locator(".ready section.present.figure").wait_for(timeout=30_000)
        notes = window.locator(".speaker-controls-notes .value")
        notes.locator("math", has_text="β").first.wait_for(timeout=30_000)
        assert "The label on each arrow is a flow" in notes.inner_text()
    assert page.evaluate("Reveal.getIndices().h") == 1
    assert not visitor.outside


def test_tags_choose_what_is_shown():
    def shown(*tags):
        printed = new_output("stream", text="42")
        cells = [
            new_markdown_cell("# Title\n\nQuestion?\n\n## Section\n\n- Point"),
            new_markdown_cell("A **term**.\n\nPlain.\n\n$$x.$$", metadata={"tags": list(tags)}),
            new_code_cell("print(6 * 7)", outputs=[printed], metadata={"tags": list(tags)}),
        ]
        text = "".join(part.text for slide in outline(cells) for part in slide.parts)
        return [word for word in ("term", "$$x", "6 * 7", "42") if word in text]

    assert shown() == ["$$x"]
    assert shown("slide") == ["term", "$$x", "6 * 7", "42"]
    assert shown("slide-bold") == ["term", "$$x"]
    assert shown("slide-output") == ["$$x", "42"]
    assert shown("no-slide") == []
