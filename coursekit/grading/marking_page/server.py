"""The marking page's server. It listens on this computer only, and answers only with its token."""

import json
import secrets
import threading
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from socketserver import TCPServer
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from coursekit.cli import CommandError
from coursekit.grading.marking_page.actions import Actions
from coursekit.grading.reports import pages
from sirlib.language import _

HOST = "127.0.0.1"
MAX_REQUEST_BYTES = 10**6  # far more than one mark and comment for the whole of a large class
_POLICY = (
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; connect-src 'self'; "
    "script-src 'nonce-{}'; form-action 'none'; frame-ancestors 'none'"
)


class Server(ThreadingHTTPServer):
    def __init__(self, actions: Actions) -> None:
        super().__init__((HOST, 0), _Handler)
        self.actions, self.token = actions, secrets.token_urlsafe()
        self.address = f"http://{HOST}:{self.server_address[1]}/?token={self.token}"

    def server_bind(self) -> None:
        TCPServer.server_bind(self)  # HTTPServer would look up this computer's name, which is slow

    def serve_forever(self, poll_interval: float = 0.5) -> None:
        """The reports follow the marks in a thread of their own."""
        stopped = threading.Event()

        def follow() -> None:
            while not stopped.wait(poll_interval):
                self.actions.publish_when_quiet()

        threading.Thread(target=follow, daemon=True).start()
        try:
            super().serve_forever(poll_interval)
        finally:
            stopped.set()


class _Handler(BaseHTTPRequestHandler):
    server: Server

    def do_GET(self) -> None:
        self._answer()

    def do_POST(self) -> None:
        self._answer()

    def log_message(self, format: str, *args: Any) -> None:
        """A line for each request would bury the address in the terminal."""

    def _answer(self) -> None:
        address, self.nonce = urlsplit(self.path), secrets.token_urlsafe()
        query = dict(parse_qsl(address.query))
        if not secrets.compare_digest(query.get("token", "").encode(), self.server.token.encode()):
            refusal = _("Open the whole address that sirlib mark printed, with its token.")
            return self._send(HTTPStatus.FORBIDDEN, "text/plain", refusal)
        try:
            reply = self._reply(address.path, query)
        except (CommandError, OSError) as error:
            return self._send(HTTPStatus.CONFLICT, "text/plain", str(error))
        except (KeyError, TypeError, ValueError, AttributeError):
            refusal = _("That request was not understood. Reload the page.")
            return self._send(HTTPStatus.BAD_REQUEST, "text/plain", refusal)
        if isinstance(
            reply, bytes
        ):  # a student's file is only ever saved, never opened by the page
            return self._send(HTTPStatus.OK, "application/octet-stream", reply, query["name"])
        if isinstance(reply, str):
            return self._send(HTTPStatus.OK, "text/html", reply)
        return self._send(HTTPStatus.OK, "application/json", json.dumps(reply))

    def _reply(self, path: str, query: dict[str, str]) -> str | bytes | dict[str, Any]:
        actions = self.server.actions
        match self.command, path:
            case "GET", "/":
                page = pages.templates(Path(__file__).parent).get_template("mark.html")
                return page.render(nonce=self.nonce, folder=actions.out.resolve().name)
            case "GET", "/answers":
                return actions.answers()
            case "GET", "/question":
                return actions.question(query["id"])
            case "GET", "/work":
                return actions.work(query["file"], query["id"])
            case "GET", "/notebook":
                return actions.notebook(
                    query["file"],
                    lambda file: f"/attachment?{urlencode(query | {'name': file['name']})}",
                )
            case "GET", "/attachment":
                return actions.attachment(query["file"], query["name"])
            case "GET", "/files":
                return actions.files()
            case "GET", "/feedback":
                return actions.feedback(query["file"])
            case "POST", "/mark":
                return actions.mark(**self._body())
            case "POST", "/choose":
                return actions.choose(**self._body())
        raise KeyError(path)

    def _body(self) -> Any:
        if not 0 < (size := int(self.headers["Content-Length"])) <= MAX_REQUEST_BYTES:
            raise ValueError(size)
        return json.loads(self.rfile.read(size))

    def _send(self, status: HTTPStatus, kind: str, text: str | bytes, save_as: str = "") -> None:
        data = text.encode("utf-8", "replace") if isinstance(text, str) else text
        self.send_response(status)
        if save_as:
            name = quote(save_as, safe="", errors="replace")
            self.send_header("Content-Disposition", f"attachment; filename*=UTF-8''{name}")
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Content-Length", str(len(data)))
        self.send_header("Content-Security-Policy", _POLICY.format(self.nonce))
        self.send_header("X-Content-Type-Options", "nosniff")
        self.send_header("Referrer-Policy", "no-referrer")
        self.send_header("Cache-Control", "no-store")
        self.end_headers()
        self.wfile.write(data)
