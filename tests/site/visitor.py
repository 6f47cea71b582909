"""A site served under a sub-path on loopback, in a Chromium that can reach nothing else."""

import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from tests.browser.lab import CHROMIUM

SUB_PATH = "/school/course/"
# No other name resolves. Unlike a route, this holds for workers and keeps the cache.
OFFLINE = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"


class _Handler(SimpleHTTPRequestHandler):
    """A plain file server, with none of the headers that only some hosts can send."""

    def translate_path(self, path):
        inside = path.startswith(SUB_PATH)
        return super().translate_path(path.removeprefix(SUB_PATH[:-1]) if inside else "/outside")

    def log_request(self, code="-", size="-"):
        self.server.requests.append((self.path, int(code)))

    def log_error(self, *_):
        pass


@contextmanager
def visit(site):
    """Gives `url`, `browser`, a `context`, the `requests` served, and those `outside` the site."""
    if not CHROMIUM:
        pytest.skip("Chromium is not on PATH")
    sync_playwright = pytest.importorskip("playwright.sync_api").sync_playwright
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(_Handler, directory=site))
    server.requests = []
    threading.Thread(target=server.serve_forever, daemon=True).start()
    url, outside = f"http://127.0.0.1:{server.server_port}{SUB_PATH}", []

    def note(request):
        if request.url.startswith("http") and not request.url.startswith(url):
            outside.append(request.url)

    try:
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=CHROMIUM, args=[OFFLINE])
            context = browser.new_context(viewport={"width": 1366, "height": 768})
            context.on("request", note)
            context.set_default_timeout(180_000)
            yield SimpleNamespace(
                url=url, browser=browser, context=context, requests=server.requests, outside=outside
            )
    finally:
        server.shutdown()
        server.server_close()
