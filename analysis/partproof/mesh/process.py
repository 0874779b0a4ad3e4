"""Run gmsh in a child process, which is kept for the next mesh and never outlives its parent."""

import atexit
import os
import pickle
import re
import subprocess
import sys
import threading
from contextlib import suppress

from partproof.errors import AnalysisError
from partproof.mesh.child import HUNG
from partproof.mesh.job import Failure, Job, RawMesh

_START = (
    "import sys; sys.path[:] = sys.argv[2:]; from partproof.mesh import child; child.serve(int(sys.argv[1]))"
)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_idle: list["_Child"] = []
design_folders: set[str] = set()
"""Entries of `sys.path` that a child searches last, lest it take a design's `timeit.py` for Python's."""


class _Child:
    def __init__(self) -> None:
        self.parent = os.getpid()
        path = sorted(map(str, sys.path), key=lambda entry: entry in design_folders)
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, str(self.parent), *path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD,
        )
        atexit.register(self.stop)

    def usable(self) -> bool:
        return self.parent == os.getpid() and self.process.poll() is None

    def ask(self, job: Job, seconds: float) -> RawMesh | Failure | AnalysisError:
        assert self.process.stdin and self.process.stdout
        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), self.process.kill)
        timer.daemon = True
        timer.start()
        try:
            pickle.dump(job, self.process.stdin, pickle.HIGHEST_PROTOCOL)
            self.process.stdin.flush()
            return pickle.load(self.process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(1)
            self.stop()
            return Failure(
                "gmsh hung" if self.process.returncode == HUNG else "gmsh crashed", _last_face(job)
            )
        finally:
            timer.cancel()

    def stop(self) -> None:
        atexit.unregister(self.stop)
        if self.parent != os.getpid():
            return
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):
                assert pipe
                pipe.close()


def _last_face(job: Job) -> int | None:
    """The face that gmsh was working on, if its log ends with one."""
    log = job.log_file.read_text(errors="replace") if job.log_file.exists() else ""
    steps = re.findall(r"(?:Meshing surface (\d+)|Done meshing|Meshing curve|Meshing 3D)", log)
    return int(steps[-1]) - 1 if steps and steps[-1] else None


def _take() -> _Child:
    with suppress(IndexError):  # `pop` is atomic; a lock could be inherited, held, by a forked process.
        while not (child := _idle.pop()).usable():
            child.stop()
        return child
    return _Child()


def warm_up() -> None:
    """Start a child now, so that it loads gmsh while the caller does other work."""
    _idle.append(_take())


def run(job: Job, seconds: float) -> RawMesh | Failure:
    """One attempt at a mesh. A crash, or running out of `seconds`, is a `Failure` like any other."""
    child = _take()
    try:
        answer = child.ask(job, seconds)
    except BaseException:
        child.stop()
        raise
    _idle.append(child)
    if isinstance(answer, AnalysisError):
        raise answer
    return answer
