"""The life of one worker process: take a task, run it, send back what came of it."""

import io
import os
import signal
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing import parent_process
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import psutil

from partproof.run.faults import fault_of

BUILDING = "building"
SOLVING = "solving"

Progress = Callable[[str], None]
Work = Callable[[Progress], Any]
"""Something that pickles, to be called in a worker with a function that reports its progress."""


@dataclass(frozen=True)
class Setting:
    """The driver's surroundings, which a worker takes over."""

    folder: Path
    environment: dict[str, str]
    scratch: Path


@dataclass(frozen=True)
class Said:
    """Progress or, if `printed`, a line that the design's code printed. No text means that the task ended."""

    text: str
    printed: bool = False

    @property
    def passing(self) -> bool:
        """Not worth a line in a log."""
        return self.text == BUILDING


@dataclass(frozen=True)
class Done:
    value: Any


def serve(connection: Connection) -> None:
    """Run tasks until the driver hangs up."""
    with suppress(EOFError, ConnectionError):
        _settle_in(connection.recv())
        sys.stdout = sys.stderr = _Forward(connection)

        def progress(text: str) -> None:
            connection.send(Said(text))
            while connection.poll():  # others have ended, and left it their cores
                _use_threads(connection.recv())

        while True:
            if isinstance(order := connection.recv(), int):  # cores that came too late
                continue
            work, threads = order
            try:
                _use_threads(threads)
                connection.send(Done(work(progress)))
            except BaseException as error:  # sys.exit() in a part must not pass for success
                connection.send(Done(fault_of(error)))


def serve_spawned(connection: Connection) -> None:
    """`serve` where there is no fork server to end this process when the driver dies."""

    def follow() -> None:
        if driver := parent_process():
            driver.join()
            end_family(os.getpid())

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "setsid"):
        os.setsid()
    threading.Thread(target=follow, daemon=True).start()
    serve(connection)


def end_family(pid: int) -> None:
    """Kill a worker and all that it started. Its process group also holds children that it has orphaned."""
    with suppress(psutil.Error):
        leader = psutil.Process(pid)
        for process in [*leader.children(recursive=True), leader]:
            with suppress(psutil.Error):
                process.kill()
    if hasattr(os, "killpg"):
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)


def _settle_in(setting: Setting) -> None:
    os.chdir(setting.folder)
    os.environ.clear()
    os.environ.update(setting.environment, TMPDIR=str(setting.scratch))
    tempfile.tempdir = str(setting.scratch)
    silence = os.open(os.devnull, os.O_WRONLY)  # OpenCASCADE talks on both
    os.dup2(silence, 1)
    os.dup2(silence, 2)


def _use_threads(threads: int) -> None:
    from OCP.OSD import OSD_ThreadPool
    from threadpoolctl import threadpool_limits

    for name in ("NUMBA", "OMP", "OPENBLAS", "MKL"):
        os.environ[f"{name}_NUM_THREADS"] = str(threads)
    if numba := sys.modules.get("numba"):
        numba.config.NUMBA_NUM_THREADS = threads
    threadpool_limits(threads)
    OSD_ThreadPool.DefaultPool_s().Init(threads)


class _Forward(io.TextIOBase):
    """Standard output of a worker: whole lines go to the driver's terminal."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._owner = (os.getpid(), threading.get_ident())
        self._pending = ""

    def write(self, text: str) -> int:
        self._pending += text
        if self._owner == (os.getpid(), threading.get_ident()):  # two writers would garble the connection
            *lines, self._pending = self._pending.split("\n")
            for line in lines:
                self._connection.send(Said(line, printed=True))
        return len(text)

    def fileno(self) -> int:
        return 2
