// Sets the maths, splits each slide that is too full in this computer's fonts, and starts the show.

window.MathJax = {
  options: { enableMenu: false }, // its choices would fetch further scripts
  chtml: { matchFontHeight: false, scale: 1.1 },
  startup: { typeset: false, pageReady: start },
};

async function start() {
  setMaths();
  document.body.offsetHeight; // a layout, so that the fonts begin to load
  await document.fonts.ready;
  const slides = document.getElementsByTagName("section");
  for (const slide of slides) split(slide); // the list is live, so new slides get their turn
  [...slides].forEach((slide, n) => {
    slide.querySelector(".count").textContent = `${n + 1} / ${slides.length}`;
  });
  await Reveal.initialize({
    width: 1280,
    height: 720,
    margin: 0,
    maxScale: 10,
    center: false,
    controls: false,
    progress: false,
    display: "flex",
    hash: true,
    scrollActivationWidth: null,
    transition: "none",
    plugins: [RevealNotes],
  });
}

// The speaker's window has none of MathJax's styles, so the notes get MathML.
function setMaths() {
  for (const maths of document.querySelectorAll(".math")) {
    const [tex, options] = [maths.textContent, { display: maths.matches(".block") }];
    if (maths.closest(".notes")) maths.innerHTML = MathJax.tex2mml(tex, options);
    else maths.replaceChildren(MathJax.tex2chtml(tex, options));
    const stop = maths.nextSibling?.data?.match(/^[.,:;?)、。）]+/);
    if (stop) {
      maths.nextSibling.deleteData(0, stop[0].length);
      maths.append(stop[0]); // so that no line begins with it
    }
  }
  MathJax.startup.document.updateDocument();
}

// Cuts between parts if it can, and otherwise between a table's rows or a part's blocks.
function split(slide) {
  const body = slide.querySelector(".body");
  const overflows = () => body.scrollHeight > body.clientHeight;
  if (!overflows()) return;
  const next = slide.cloneNode(true);
  const rest = next.querySelector(".body");
  rest.replaceChildren();
  while (overflows() && body.children.length > 1) rest.prepend(body.lastElementChild);
  if (overflows()) {
    const part = body.firstElementChild;
    const copy = part.cloneNode(true);
    const rows = ":scope > table > tbody > tr";
    const selector = part.querySelector(":scope > table") ? rows : ":scope > :not(aside)";
    const [kept, moved] = [part, copy].map((each) => [...each.querySelectorAll(selector)]);
    const half = Math.ceil(kept.length / 2);
    kept.slice(half).forEach((piece) => piece.remove());
    moved.slice(0, half).forEach((piece) => piece.remove());
    copy.querySelector(".notes")?.remove();
    if (kept.length > 1) rest.prepend(copy);
  }
  if (rest.children.length) {
    slide.after(next);
    split(slide);
  }
}
