"""Packages that are downloaded only when something imports them.

Pyodide itself fetches what a cell imports, but not what a library imports later.
"""

import ctypes
import hashlib
import importlib
import io
import site
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

from .browser import download, setting, tell_page

_BLAS = "/usr/lib/libopenblas.so"


class Finder:
    """The last place in which `import` looks."""

    def __init__(self) -> None:
        self.pyodide = importlib.import_module("pyodide_js")
        # Left to itself, Pyodide compiles the whole of SciPy, where an import compiles what it
        # uses. It also takes the set-up cell's `google.colab` for a part of protobuf.
        for name in ("scipy", "protobuf"):
            setattr(self.pyodide.loadedPackages, name, "default channel")

    def find_spec(self, name: str, *_where: object) -> ModuleSpec | None:
        if name == "scipy":
            self._install_scipy()
        elif address := setting("onFirstImport").get(name):
            install(name, address)
        else:
            return None
        return PathFinder.find_spec(name)

    def _install_scipy(self) -> None:
        with _announced("SciPy (20 MB)"):
            _unpack(self._checked("openblas"), "/usr/lib")
            ctypes.CDLL(_BLAS)
            # SciPy asks for it by its bare name, which the loader finds only among those loaded.
            loaded = self.pyodide._module.LDSO.loadedLibsByName
            setattr(loaded, Path(_BLAS).name, getattr(loaded, _BLAS))
            _unpack(self._checked("scipy"), site.getsitepackages()[0])

    def _checked(self, name: str) -> bytes:
        package = getattr(self.pyodide._api.lockfile_packages, name)
        data = download(setting("pyodide") + package.file_name)
        if hashlib.sha256(data).hexdigest() != package.sha256:
            raise ConnectionError(setting("unreachable"))
        return data


def install(name: str, address: str) -> None:
    with _announced(name):
        _unpack(download(address), site.getsitepackages()[0])


@contextmanager
def _announced(name: str) -> Iterator[None]:
    tell_page(fetching=name)
    try:
        yield
    finally:
        tell_page(fetching="")


def _unpack(data: bytes, folder: str) -> None:
    zipfile.ZipFile(io.BytesIO(data)).extractall(folder)
    importlib.invalidate_caches()
