// A student's files: saving, uploading, downloading and starting afresh.

const KERNEL = { display_name: "Python 3", language: "python", name: "python3" };

// Gives a function that saves a notebook, after any save that is under way.
export function keepWork(app, bar, run) {
  const { contents } = app.serviceManager;
  const store = contents.save.bind(contents);
  contents.save = (path, file) => {
    // Python reaches these files through the service worker.
    if (!path.endsWith(".ipynb")) bar.set("noFiles", !navigator.serviceWorker?.controller);
    return store(path, forStoring(file));
  };

  let saving = Promise.resolve();
  const save = ({ context }) =>
    (saving = saving
      .then(() => context.model.dirty && !context.isDisposed && context.save())
      .then(() => bar.set("notSaved", false))
      .catch((error) => bar.set("notSaved", error.name !== "ModalCancelError")));

  // JupyterLite would make the folders part of the downloaded file's name.
  document.addEventListener("click", ({ target }) => {
    if (target.download) target.download = target.download.split("/").pop();
  });
  bar.on("download", () => app.commands.execute("docmanager:download"));
  bar.on("upload", async () => {
    const path = app.shell.currentWidget?.context?.path;
    await app.commands.execute("filebrowser:go-to-path", { path });
    document.querySelector('#filebrowser [data-jp-item-name="uploader"] jp-button').click();
  });
  bar.on("fresh", async () => {
    const panel = app.shell.currentWidget;
    const path = panel?.context?.path;
    if (!path) return;
    // This also renews the browser's cached copy.
    const published = await fetch(new URL(`files/${path}`, run), { cache: "reload" });
    if (!published.ok) return alert(bar.words.notPublished);
    await published.blob();
    if (!confirm(bar.words.confirmFresh)) return;
    await save(panel);
    await contents.copy(path, path.slice(0, path.lastIndexOf("/")));
    panel.context.dispose();
    await contents.delete(path);
    location.search = new URLSearchParams({ path });
  });
  return save;
}

function forStoring(file) {
  // A notebook names the kernel that JupyterLab has, so that it runs there once downloaded.
  if (file.type === "notebook" && file.content?.metadata) {
    const metadata = { ...file.content.metadata, kernelspec: KERNEL };
    return { ...file, content: { ...file.content, metadata } };
  }
  // JupyterLite decodes an upload as UTF-8 if its name suggests text, which ruins Shift JIS.
  if (file.format === "base64" && !file.name?.endsWith(".ipynb") && (file.chunk || !isUtf8(file))) {
    const { name, ...nameless } = file;
    return nameless;
  }
  return file;
}

function isUtf8({ content }) {
  const bytes = Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0));
  return !new TextDecoder().decode(bytes).includes("\ufffd");
}
