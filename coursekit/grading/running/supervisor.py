"""A student's process: started, watched while it works, and ended for good.

Importing NumPy, pandas and matplotlib takes several times as long as marking a sheet. So on Linux
a server imports them once, and forks a copy of itself for one student at a time. Between students
every other process in its sandbox is ended and its folder is emptied; if that cannot be confirmed,
the server is replaced. Elsewhere forking is unsafe or impossible, and each student starts afresh.
"""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from enum import Enum, auto
from itertools import count
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any

import psutil

from coursekit.grading.records import Limits, Ungradable
from coursekit.grading.running import sandbox, student_process
from sirlib.language import _

FORKING = sys.platform == "linux"
_TICK = 0.1  # seconds between looks at a process
_SEARCH_EVERY = 5  # ticks; finding new children means reading about every process there is
_WAITING = 5  # a step may stand idle for this many times its processor time
_TO_START = Limits(seconds=180, megabytes=2000)  # a first start also compiles, and lists the fonts
_TO_END = 5  # seconds for killed processes to go


class Stop(Enum):
    TIME = auto()
    MEMORY = auto()
    CRASH = auto()


class Killed(Exception):
    def __init__(self, why: Stop) -> None:
        self.why = why


class Runner:
    """Runs one student's process at a time. `seconds` is how long its steps have taken so far."""

    def __init__(self, limits: Limits, stop: threading.Event) -> None:
        self.limits, self.stop, self.seconds = limits, stop, 0.0
        self.line: _Line | None = None
        self.server: _Server | None = None
        self.processes: list[psutil.Process] = []

    def start(self, files: dict[str, bytes], language: str) -> None:
        """Start a process in a new folder that holds these files."""
        before = self.seconds
        try:
            self.server = self.server or _Server()
            folder = Path(tempfile.mkdtemp(dir=self.server.folder))
            for name, data in files.items():
                _put(folder / re.sub(r"[\\/:]", "_", name), data)
            self.line = self.server.connect()
            watch = None if sandbox.works() else os.getpid()
            self._exchange(["begin", str(folder), language, watch], _TO_START)
            self._find_processes()
            self.seconds = before  # starting is not the student's doing
        except (Killed, OSError, psutil.Error) as error:
            cause = (self.server and self.server.last_words()) or repr(error)
            self.close()
            message = _("Python did not start ({cause}). Grade again, perhaps with --jobs 1.")
            raise Ungradable(message.format(cause=cause)) from error

    def step(self, *request: Any) -> dict[str, Any]:
        """Have student_process.py take one step within the limits, and give its reply."""
        return self._exchange(list(request), self.limits)

    def _exchange(self, request: list[Any], limits: Limits) -> dict[str, Any]:
        assert self.line
        time_before, memory_before = self._usage()
        used, idle = time_before, 0.0
        self.line.requests.put(json.dumps(request).encode("ascii") + b"\n")
        for tick in count(1):
            if (reply := self.line.wait()) is not None:
                break
            if self.stop.is_set():
                raise Ungradable(_("Marking was stopped."))
            if tick % _SEARCH_EVERY == 0:
                self._find_processes()
            earlier, (used, memory) = used, self._usage()
            # No clock is read, so neither a busy computer nor a sleeping one costs any points.
            self.seconds += max(used - earlier, 0) or _TICK
            idle += _TICK if used == earlier else 0
            if used - time_before > limits.seconds or idle > _WAITING * limits.seconds:
                raise Killed(Stop.TIME)
            if memory - memory_before > limits.megabytes or memory > 3 * limits.megabytes:
                raise Killed(Stop.MEMORY)
        with suppress(ValueError, RecursionError):
            if isinstance(content := json.loads(reply or b""), dict):
                return content
        raise Killed(Stop.CRASH)

    def _find_processes(self) -> None:
        assert self.server
        self.processes = list(dict.fromkeys([*self.processes, *self.server.students_processes()]))

    def _usage(self) -> tuple[float, float]:
        """Seconds of processor time and megabytes, over the process and all that it started."""
        seconds = megabytes = 0.0
        for process in self.processes:
            with suppress(psutil.Error):
                seconds += sum(process.cpu_times()[:2])
                megabytes += process.memory_info().rss / 1e6
        return seconds, megabytes

    def end(self) -> None:
        """End the student's processes, and remove their files."""
        if self.server and self.line:
            self._find_processes()
            _kill(self.processes)
            self.line.requests.put(None)
            self.line, self.processes = None, []
            if not self.server.made_clean():
                self.close()

    def close(self) -> None:
        if self.server:
            self.server.close()
        if self.line:
            self.line.requests.put(None)
        self.line, self.server, self.processes = None, None, []


class _Line:
    """Two pipes, served by a thread, since Windows cannot wait for a pipe with a time limit."""

    def __init__(self, to_student: IO[bytes], from_student: IO[bytes]) -> None:
        self.requests = SimpleQueue[bytes | None]()  # None closes the pipes
        self.replies = SimpleQueue[bytes]()
        threading.Thread(target=self._serve, args=(to_student, from_student), daemon=True).start()

    def _serve(self, to_student: IO[bytes], from_student: IO[bytes]) -> None:
        with suppress(OSError), from_student, to_student:
            while request := self.requests.get():
                to_student.write(request)
                to_student.flush()
                self.replies.put(from_student.readline(student_process.MAX_REPLY + 1))
        self.replies.put(b"")

    def wait(self) -> bytes | None:
        with suppress(Empty):
            return self.replies.get(timeout=_TICK)
        return None


class _Server:
    """student_process.py, in a folder of its own. Without forking it serves one student."""

    def __init__(self) -> None:
        self.temporary = tempfile.TemporaryDirectory(prefix="sirlib-", ignore_cleanup_errors=True)
        self.folder = Path(self.temporary.name).resolve()
        sandbox.furnish(self.folder)
        self.errors = tempfile.TemporaryFile()  # noqa: SIM115  # only until it has started
        command = [sys.executable, student_process.__file__]
        self.control: socket.socket | None = None
        if FORKING:
            self.control, theirs = socket.socketpair()
            self.control.settimeout(_TO_END)
            with theirs:
                self.popen = self._open([*command, "--fork"], theirs.fileno(), subprocess.DEVNULL)
        else:
            self.popen = self._open(command, subprocess.PIPE, subprocess.PIPE)
        self.process = psutil.Process(self.popen.pid)

    def _open(self, command: list[str], stdin: int, stdout: int) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            sandbox.wrap(command, self.folder) if sandbox.works() else command,
            cwd=self.folder,
            env=sandbox.environment(self.folder),
            stdin=stdin,
            stdout=stdout,
            stderr=self.errors,
            start_new_session=True,  # away from the instructor's terminal
        )

    def connect(self) -> _Line:
        if not self.control:
            assert self.popen.stdin and self.popen.stdout
            return _Line(self.popen.stdin, self.popen.stdout)
        assert sys.platform != "win32"
        ours, theirs = socket.socketpair()
        with ours, theirs:  # ours stays open for as long as its two files do
            socket.send_fds(self.control, [b"."], [theirs.fileno()])
            return _Line(ours.makefile("wb"), ours.makefile("rb"))

    def last_words(self) -> str:
        self.errors.seek(0)
        return self.errors.read().decode("utf-8", "replace").strip().rpartition("\n")[2][:300]

    def _family(self) -> list[psutil.Process]:
        """Parents come before their children."""
        with suppress(psutil.Error):
            return [self.process, *self.process.children(recursive=True)]
        return []

    def students_processes(self) -> list[psutil.Process]:
        ours = int(sandbox.works()) + int(FORKING)  # bubblewrap, then the forking server
        return self._family()[ours:]

    def made_clean(self) -> bool:
        """Empty the folder once the server says that it is alone. False if it must be replaced."""
        with suppress(OSError):
            if self.control and self.control.recv(1):
                self.folder.chmod(0o700)
                for path in self.folder.iterdir():
                    if path.is_dir() and not path.is_symlink():
                        shutil.rmtree(path)
                    else:
                        path.unlink()
                return True
        return False

    def close(self) -> None:
        processes = self._family()
        if not sandbox.works():  # an orphan is nobody's child, but it still works in our folder
            for pid in psutil.pids():
                with suppress(psutil.Error, OSError):
                    if Path((process := psutil.Process(pid)).cwd()).is_relative_to(self.folder):
                        processes.append(process)
        _kill(processes)
        self.popen.kill()
        self.popen.wait()
        self.errors.close()
        if self.control:
            self.control.close()
        for _attempt in range(int(_TO_END / _TICK)):  # Windows keeps a folder that is still in use
            self.temporary.cleanup()
            if not self.folder.exists():
                break
            time.sleep(_TICK)


def _put(path: Path, data: bytes) -> None:
    """A name that this system does not allow is left out. A full disk is no student's fault."""
    try:
        path.write_bytes(data)
    except (OSError, ValueError) as error:
        if student_process.is_shortage(error):
            raise


def _kill(processes: list[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()
