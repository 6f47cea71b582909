"""What a student's process is given, and, where bubblewrap works, all that it can see."""

import os
import shutil
import site
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import matplotlib

from coursekit.cli import PACKAGES, ROOT
from sirlib.language import N_

WARNING = N_(
    "There is no sandbox on this computer (it needs Linux with bubblewrap), so students' code "
    "runs with your rights: it can read or change your files and use the network."
)
_USER_PACKAGES = [site.getusersitepackages()] if site.ENABLE_USER_SITE else []
_SYSTEM = ["/etc/alternatives", "/etc/fonts", "/etc/ld.so.cache", "/usr/local/share/fonts"]
_SYSTEM += ["/usr/share/fonts", "/usr/share/zoneinfo"]


def environment(folder: Path) -> dict[str, str]:
    """Made from nothing, apart from what Windows needs to start a program."""
    places = ["HOME", "USERPROFILE", "APPDATA", "LOCALAPPDATA", "TMPDIR", "TEMP", "TMP"]
    places += ["MPLCONFIGDIR", "IPYTHONDIR"]
    threads = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"]
    return {
        **{name: os.environ[name] for name in ("SYSTEMROOT", "WINDIR") if name in os.environ},
        **dict.fromkeys(places, str(folder)),
        **dict.fromkeys([*threads, "PYTHONUTF8", "PYTHONSAFEPATH", "PIP_NO_INDEX"], "1"),
        "PATH": os.defpath,
        "PYTHONPATH": os.pathsep.join([str(ROOT), *_USER_PACKAGES]),
        "PYTHONHASHSEED": "0",
        "MPLBACKEND": "agg",
    }


def furnish(folder: Path) -> None:
    """Lend matplotlib's list of fonts, which takes seconds to make."""
    for fonts in Path(matplotlib.get_cachedir()).glob("fontlist-*.json"):
        shutil.copyfile(fonts, folder / fonts.name)


def wrap(command: list[str], folder: Path) -> list[str]:
    """The command with no network, and no files but programs, fonts and its own folder."""
    python = Path(sys.executable)
    homes = {"/", "/usr", sys.prefix, sys.base_prefix, str(python.resolve().parents[1])}
    if python.is_symlink():
        homes.add(os.path.normpath(python.parent / python.readlink() / "../.."))
    parts = ("bin", "lib", "lib64", "pyvenv.cfg")
    visible = [*(str(Path(home, part)) for home in sorted(homes) for part in parts), *_SYSTEM]
    return [
        shutil.which("bwrap") or "bwrap",
        *["--unshare-all", "--die-with-parent", "--as-pid-1", "--cap-drop", "ALL"],
        *["--proc", "/proc", "--dev", "/dev"],
        *(
            word
            for path in [*visible, *map(str, PACKAGES), *_USER_PACKAGES]
            for word in ("--ro-bind-try", path, path)
        ),
        *["--bind", str(folder), str(folder), "--chdir", str(folder)],
        *["--remount-ro", "/dev", "--remount-ro", "/"],
        *command,
    ]


@cache
def works() -> bool:
    """Bubblewrap may be installed and yet forbidden, as it is in many containers."""
    if not shutil.which("bwrap"):
        return False
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        trial = wrap([sys.executable, "-c", "import psutil"], folder)
        return subprocess.run(trial, env=environment(folder), capture_output=True).returncode == 0
