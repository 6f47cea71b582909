import pytest

from tests.browser.lab import CHROMIUM, command, jupyterlab, write_notebook

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on PATH")

CELLS = [
    """
from ipywidgets import interact
from sirlib import explore, simulate_sir

def outbreak(beta=0.0004, gamma=0.2, masks=False, S0=1000):
    return simulate_sir(beta / 2 if masks else beta, gamma, S0, 1, 100)

explore(outbreak, beta=(0.0002, 0.001), gamma=[0.1, 0.2], masks=False, S0=(1.0, 1e4))
""",
    "interact(lambda x: print('Twice is', 2 * x), x=(0, 4));",
]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    for name in ("move.ipynb", "reopen.ipynb"):
        write_notebook(folder / name, CELLS)
    expect.set_options(timeout=60_000)
    with jupyterlab(folder) as run:
        yield run


def drag(page, handle, pixels):
    """Move a slider's handle, without letting go."""
    handle.hover()
    start = handle.bounding_box()
    page.mouse.down()
    page.mouse.move(start["x"] + pixels, start["y"], steps=10)


def test_sliders_a_list_and_a_checkbox_move_the_picture(run):
    page = run("move.ipynb")
    output = page.locator(".jp-Cell-outputArea").first
    picture, handles = output.locator("img:visible"), output.locator(".noUi-handle")
    expect(output).to_contain_text("155.2")
    expect(output.locator(".widget-readout").first).to_have_text("0.00040")
    assert output.bounding_box()["height"] < 500  # sliders and picture fit on the screen
    assert picture.bounding_box()["width"] == 700

    before, source = picture.screenshot(), picture.get_attribute("src")
    drag(page, handles.first, 400)
    expect(picture).not_to_have_attribute("src", source)  # the hand has not let go yet
    page.mouse.up()
    expect(output).to_contain_text("R05.00")
    expect(picture).to_have_count(1)
    assert picture.screenshot() != before

    output.get_by_role("checkbox").check()
    expect(output).to_contain_text("R02.50")
    output.get_by_role("combobox").select_option("0.1")
    expect(output).to_contain_text("R05.00")
    drag(page, handles.last, -400)
    page.mouse.up()
    expect(output).to_contain_text("R00.005")

    output.get_by_role("button", name="Reset").click()
    expect(output).to_contain_text("155.2")
    expect(output.get_by_role("checkbox")).not_to_be_checked()
    expect(output.locator(".widget-readout").first).to_have_text("0.00040")


def test_a_saved_notebook_reopens_with_its_picture(run):
    page = run("reopen.ipynb")
    expect(page.get_by_text("Twice is 4")).to_be_visible()
    page.evaluate("""async () => {
        const notebook = jupyterapp.shell.currentWidget;
        await notebook.context.save();
        await notebook.sessionContext.shutdown();
    }""")
    page.close()

    page = run("reopen.ipynb", cells=False)
    lost, pictures = page.get_by_text("model not found"), page.locator(".jp-Cell img:visible")
    expect(lost).to_have_count(2)
    for output in lost.all():
        expect(output).to_have_css("font-size", "0px")
        advice = output.evaluate("output => getComputedStyle(output, '::after').content")
        assert "run this cell again" in advice
    expect(pictures).to_have_count(1)
    assert pictures.bounding_box()["width"] == 700

    command(page, "notebook:run-all-cells")
    expect(page.get_by_text("Twice is 4")).to_be_visible()
    expect(page.get_by_role("button", name="Reset")).to_be_visible()
    expect(pictures).to_have_count(1)
