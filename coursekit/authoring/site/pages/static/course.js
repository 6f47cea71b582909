// What the theme leaves out for those who use a keyboard or a screen reader.
addEventListener("load", () => {
  for (const button of document.querySelectorAll("button.search-button-field:not([aria-label])")) {
    button.setAttribute("aria-label", button.textContent.trim());
  }
  const mayScroll = "article :is(pre, div.math, .text_html, .pst-scrollable-table-container)";
  const reach = () => {
    for (const box of document.querySelectorAll(mayScroll)) {
      if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
    }
  };
  (window.MathJax?.startup?.promise ?? Promise.resolve()).then(reach);
  addEventListener("resize", reach);
  addEventListener("toggle", reach, true);
});
