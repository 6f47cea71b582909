// Starts JupyterLite in the notebook's language, with the course's packages.
import { Bar } from "./bar.js";
import { keepWork } from "./keep_work.js";
import { followNotebooks } from "./notebooks.js";

const run = new URL("..", import.meta.url);
const absolute = (address) => new URL(address, run).href;
const query = new URLSearchParams(location.search);
const settings = await (await fetch(absolute("course/settings.json"), { cache: "no-cache" })).json();
const folder = query.get("path")?.split("/")[1];
const language = Object.hasOwn(settings.words, folder) ? folder : "en";
const words = settings.words[language];
const bar = new Bar(words, absolute(language === "en" ? "../index.html" : `../${language}/index.html`));

const pyodide = absolute(settings.pyodide);
fetch(`${pyodide}pyodide.js`)
  .then((response) => response.ok, () => false)
  .then((found) => bar.set("unreachable", !found));

// kernel/browser.py is the other end.
const channel = `course-${Math.random()}`;
new BroadcastChannel(channel).onmessage = ({ data }) => bar.set("fetching", JSON.parse(data).fetching);
const forKernel = {
  channel,
  pyodide,
  font: absolute(settings.font),
  onFirstImport: Object.fromEntries(
    Object.entries(settings.onFirstImport).map(([name, address]) => [name, absolute(address)]),
  ),
  unreachable: words.unreachable,
  flood: words.flood,
};

// This gathers JupyterLite's settings into the page, and asks for the script that will read them.
await import(absolute("config-utils.js"));
const element = document.getElementById("jupyter-config-data");
const config = JSON.parse(element.textContent);
config.exposeAppInBrowser = true;
config.litePluginSettings = {
  "@jupyterlite/pyodide-kernel-extension:kernel": {
    pyodideUrl: `${pyodide}pyodide.js`,
    disablePyPIFallback: true,
    loadPyodideOptions: {
      packages: [...settings.packages, ...settings.wheels.map(absolute)],
      env: {
        COURSE: encodeURIComponent(JSON.stringify(forKernel)), // only ASCII gets through
        PYTHONSTARTUP: "/lib/python3.12/site-packages/in_browser_kernel/startup.py",
      },
    },
  },
};
config.settingsOverrides = {
  "@jupyterlab/translation-extension:plugin": { locale: { ja: "ja_JP" }[language] ?? "en" },
  "@jupyterlab/notebook-extension:tracker": { windowingMode: "none", kernelShutdown: true },
};
element.textContent = JSON.stringify(config);
// Without this record, a second visit removes the service workers of every site on the host.
const worker = navigator.serviceWorker?.controller;
if (worker) localStorage.setItem(`${worker.scriptURL}-version`, config.appVersion);

while (!window.jupyterapp) await new Promise((resume) => setTimeout(resume, 20));
const app = window.jupyterapp;
await app.started;
followNotebooks(app, bar, keepWork(app, bar, run), query, settings.published);
