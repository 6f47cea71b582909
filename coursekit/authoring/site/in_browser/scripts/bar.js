// The strip above JupyterLab: what is happening, where the work is kept, and three buttons.

// The first of these that holds is shown.
const STATES = [
  ...["notSaved", "unreachable", "starting", "fetching", "runningUpTo", "busy"],
  ...["noFiles", "outdated", "ready"],
];

export class Bar {
  constructor(words, home) {
    this.words = words;
    this.states = { starting: true, ready: true };
    this.node = Object.assign(document.createElement("header"), { id: "course-bar" });
    this.add("a", { href: home, textContent: `← ${words.course}` });
    this.message = this.add("p", { role: "status" });
    this.buttons = Object.fromEntries(
      ["download", "upload", "fresh"].map((name) => [
        name,
        this.add("button", { textContent: words[name], disabled: true }),
      ]),
    );
    document.body.prepend(this.node);
    this.set("starting", true);
    new ResizeObserver(() => {
      document.body.style.setProperty("--course-bar", `${this.node.offsetHeight}px`);
      window.dispatchEvent(new Event("resize"));
    }).observe(this.node);
  }

  add(tag, properties) {
    return this.node.appendChild(Object.assign(document.createElement(tag), properties));
  }

  on(name, action) {
    Object.assign(this.buttons[name], { onclick: action, disabled: false });
  }

  set(state, value) {
    this.states[state] = value;
    const shown = STATES.find((name) => this.states[name]);
    const text = this.words[shown].replace("{name}", this.states[shown]);
    this.node.dataset.state = shown;
    if (this.message.textContent !== text) this.message.textContent = text;
  }
}
