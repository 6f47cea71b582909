"""Sphinx's settings."""

from typing import Any

from coursekit.authoring.site.contents import MATHJAX, edition

extensions = ["myst_nb"]
nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
suppress_warnings = ["myst.header", "misc.highlighting_failure", "myst-nb.lexer"]
smartquotes = False

templates_path = ["templates"]
html_static_path = ["static"]
html_css_files = ["course.css"]
html_js_files = ["course.js"]
html_copy_source = html_use_index = html_show_copyright = False
html_theme = "sphinx_book_theme"
html_context = {"default_mode": "light"}
html_theme_options = {
    "article_header_end": [],
    "footer_content_items": [],
    "navbar_persistent": [],
    "pygments_light_style": "a11y-high-contrast-light",
}


def _fit_the_edition(app: Any, config: Any) -> None:
    front_page = (app.srcdir / "index.md").read_text(encoding="utf-8")
    config.project = config.html_title = front_page.partition("\n")[0].lstrip("# ")
    config.mathjax_path = "../" * (1 + edition(config.language).count("/")) + MATHJAX


def setup(app: Any) -> None:
    app.connect("config-inited", _fit_the_edition)
