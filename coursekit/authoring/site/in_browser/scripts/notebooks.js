// Follows each open notebook: says what its kernel is doing, and saves it before it runs.

const SAVE_AFTER = 1000; // milliseconds since the last change
const LONG = 10000; // after which a running cell may be an endless loop
const NARROW = 1200; // pixels, below which the list of files would squeeze the sliders

export function followNotebooks(app, bar, save, query, published) {
  const current = () => (app.shell.currentWidget?.content?.model?.cells ? app.shell.currentWidget : null);
  const followed = new WeakSet();
  const started = new WeakSet();
  let opening = query.get("path")?.endsWith(".ipynb");
  let timer;

  function showStatus() {
    const session = current()?.sessionContext;
    const kernel = session?.session?.kernel;
    if (session) opening = false;
    bar.set("starting", opening || (kernel ? !started.has(kernel) : session?.isReady === false));
    const copy = current()?.context;
    const [mine, newest] = [copy?.model.getMetadata("published"), published[copy?.path]];
    bar.set("outdated", mine && newest && mine !== newest);
    bar.set("busy", false);
    clearTimeout(timer);
    if (kernel?.status === "busy") timer = setTimeout(() => bar.set("busy", true), LONG);
  }

  function follow(panel) {
    followed.add(panel);
    let pending;
    panel.context.model.contentChanged.connect(() => {
      pending ??= setTimeout(() => ((pending = null), save(panel)), SAVE_AFTER);
    });
    panel.context.pathChanged.connect(update);
    panel.context.ready.then(showStatus);
    panel.sessionContext.statusChanged.connect(({ session }, status) => {
      if (status === "idle") started.add(session.kernel);
      else if (status.includes("starting") && session) started.delete(session.kernel);
      showStatus();
    });
    panel.sessionContext.iopubMessage.connect((_, { header }) => {
      if (header.msg_type === "error") setTimeout(() => panel.content.widgets.forEach(errorFirst));
    });
    if (panel.context.path === query.get("path")) {
      if (innerWidth < NARROW) panel.sessionContext.ready.then(() => app.shell.collapseLeft());
      if (query.has("cell")) runUpTo(panel, query.get("cell"), app, bar);
      query.delete("cell");
    }
  }

  function update() {
    const panel = current();
    if (panel && !followed.has(panel)) follow(panel);
    // A reload then opens this notebook again, and runs nothing.
    if (panel) history.replaceState(null, "", `?${new URLSearchParams({ path: panel.context.path })}`);
    showStatus();
  }
  app.shell.currentChanged.connect(update);
  app.restored.then(update);

  // JupyterLab would take the arrow keys from a slider, to move between cells.
  document.addEventListener("focusin", ({ target }) => {
    if (target.matches(".noUi-handle")) target.dataset.lmSuppressShortcuts = "true";
  });

  const execute = app.commands.execute.bind(app.commands);
  app.commands.execute = async (id, options) => {
    if (current() && /^(notebook|runmenu):.*run/.test(id)) await save(current());
    // Python in a browser cannot be interrupted, so the stop button starts it again.
    return execute(/^(notebook|kernelmenu):interrupt/.test(id) ? "notebook:restart-kernel" : id, options);
  };
}

// kernel/cells.py marks what belongs under an error.
function errorFirst({ model: { outputs } }) {
  const all = outputs?.toJSON() ?? [];
  const place = all.findIndex((output) => output.metadata?.after_error);
  if (place < 0 || all.at(-1).output_type !== "error") return;
  all.splice(place, 0, all.pop());
  outputs.clear();
  all.forEach((output) => outputs.add(output));
}

async function runUpTo(panel, id, app, bar) {
  await panel.context.ready;
  await panel.revealed;
  const notebook = panel.content;
  const place = notebook.widgets.findIndex((cell) => cell.model.id === id);
  if (place < 0) return;
  const show = () => notebook.widgets[place].node.scrollIntoView({ block: "end" });
  notebook.activeCellIndex = place;
  show();
  bar.set("runningUpTo", true);
  try {
    await panel.sessionContext.ready;
    setTimeout(show, 500); // the list of files may just have closed
    notebook.activeCellIndex = 0;
    notebook.extendContiguousSelectionTo(place);
    await app.commands.execute("notebook:run-cell");
  } finally {
    bar.set("runningUpTo", false);
  }
  notebook.deselectAll();
  // A widget takes a moment to reach its full height.
  const growing = new ResizeObserver(show);
  growing.observe(notebook.widgets[place].node);
  setTimeout(() => growing.disconnect(), 3000);
}
