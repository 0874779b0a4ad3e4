"""A process that imports the CAD kernel once, forks workers on request, and ends them when the driver ends.

It runs no design code and starts no thread, so it is safe to fork, and it is always free to notice that its
socket has closed, which is how it learns of a driver that was killed outright. Linux only.
"""

import atexit
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

from partproof.errors import AnalysisError
from partproof.run import preload
from partproof.run.faults import PACKAGE
from partproof.run.worker import end_family, serve

_FORK = 0
_START = "import sys; sys.path.append(sys.argv[1]); from partproof.run.server import main; main()"


class Server:
    """The driver's end. The process starts on first use and serves every later run of this process."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.RLock()

    def scratch(self) -> Path:
        """A folder that goes when the driver does."""
        with self._lock:
            self._start()
            return self._scratch

    def fork(self, connection: Connection) -> int:
        """Start a worker on the far end of a pipe, and return its process id."""
        with self._lock:
            self._start()
            return self._ask(_FORK, [connection.fileno()])

    def reap(self, pid: int) -> int | None:
        """End a worker and its children. Return its exit code, or minus the signal that ended it."""
        with self._lock, suppress(AnalysisError):
            if self._process:
                return self._ask(pid, [])
        end_family(pid)
        return None

    def stop(self) -> None:
        if process := self._process:
            self._process = None
            atexit.unregister(self.stop)
            self._socket.close()
            process.terminate()
            process.wait()
            shutil.rmtree(self._scratch, ignore_errors=True)

    def _start(self) -> None:
        if self._process and self._process.poll() is None:
            return
        self.stop()
        self._scratch = Path(tempfile.mkdtemp(prefix="partproof-"))
        self._socket, far = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        arguments = map(str, (PACKAGE.parent, far.fileno(), os.getpid(), self._scratch))
        with far:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[far.fileno()],
                start_new_session=True,
            )
        atexit.register(self.stop)

    def _ask(self, request: int, descriptors: list[int]) -> int:
        try:
            socket.send_fds(self._socket, [b"%d" % request], descriptors)
            return int(self._socket.recv(32))
        except BaseException as error:  # after an interrupt, answers would no longer match requests
            self.stop()
            if isinstance(error, OSError | ValueError):
                raise AnalysisError(
                    'The process that starts the workers died. Try: python -c "import cadquery"'
                ) from None
            raise


SERVER = Server()


def main() -> None:
    """The server's end."""
    control, driver, scratch = socket.socket(fileno=int(sys.argv[2])), int(sys.argv[3]), sys.argv[4]
    workers: set[int] = set()

    def finish(*_: object) -> None:
        for pid in list(workers):
            _reap(pid)
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(0)

    signal.signal(signal.SIGTERM, finish)
    signal.signal(signal.SIGALRM, lambda *_: None if os.getppid() == driver else finish())
    signal.setitimer(signal.ITIMER_REAL, 0.2, 0.2)
    _preload(preload.builders)
    reaped = False
    signal.setitimer(signal.ITIMER_REAL, 0)
    with suppress(OSError):
        while (request := socket.recv_fds(control, 32, 1))[0]:
            if (pid := int(request[0])) == _FORK:
                if reaped:  # a driver with more to do than one run
                    _preload(preload.solvers)
                workers.add(answer := _fork(control, request[1][0]))
            else:
                answer = _reap(pid) if pid in workers else 0
                workers.discard(pid)
                reaped = True
            control.send(b"%d" % answer)
    finish()


def _preload(step: Callable[[], None]) -> None:
    with suppress(Exception):  # a worker meets the same error, and can report it
        step()


def _fork(control: socket.socket, descriptor: int) -> int:
    if pid := os.fork():
        os.close(descriptor)
        return pid
    try:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        os.setpgid(0, 0)
        control.close()
        os.set_inheritable(descriptor, False)
        serve(Connection(descriptor))
    finally:
        os._exit(1)


def _reap(pid: int) -> int:
    end_family(pid)
    with suppress(ChildProcessError):
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    return 0
