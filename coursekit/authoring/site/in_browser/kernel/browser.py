"""What the kernel and the page tell each other. scripts/start.js is the other end."""

import json
import os
from importlib import import_module
from typing import Any
from urllib.parse import unquote


def setting(name: str) -> Any:
    return json.loads(unquote(os.environ["COURSE"]))[name]


def tell_page(**message: str) -> None:
    channel = import_module("js").BroadcastChannel.new(setting("channel"))
    channel.postMessage(json.dumps(message))
    channel.close()


def download(address: str) -> bytes:
    """Waits for the answer, as an import must. A browser allows that outside the page's thread."""
    js = import_module("js")
    request = js.XMLHttpRequest.new()
    request.open("GET", address, False)
    request.responseType = "arraybuffer"
    try:
        request.send()
    except import_module("pyodide.ffi").JsException:
        raise ConnectionError(setting("unreachable")) from None
    if request.status != 200:
        raise ConnectionError(setting("unreachable"))
    return request.response.to_bytes()
