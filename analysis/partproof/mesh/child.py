"""The process in which gmsh runs: it answers each `Job` on its input with a mesh or a failure."""

import math
import os
import pickle
import signal
import threading
import time

from partproof._garbage import kept_for_good
from partproof.errors import AnalysisError
from partproof.mesh.job import Failure

HUNG = 124
"""The exit code when a job has used up its processor time."""

_MISSING = (
    "gmsh cannot start: {error}. On Debian or Ubuntu, install its system libraries with: apt-get install "
    "libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libxrender1 libgomp1. On Fedora: dnf install "
    "mesa-libGLU libXcursor libXft libXinerama libgomp."
)


def serve(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's business.
    watch = _Watch(parent)
    watch.start()
    jobs, answers = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What the libraries print must not get between the answers.
    missing = None
    try:
        with kept_for_good():
            from partproof.mesh.gmsh_run import attempt
    except (OSError, ImportError) as error:
        missing = AnalysisError(_MISSING.format(error=error))
    while jobs.peek(1):
        job = pickle.load(jobs)
        watch.deadline = time.process_time() + job.cpu_seconds
        with job.log_file.open("wb") as log:  # If gmsh dies, its last words name the face.
            os.dup2(log.fileno(), 1)
        try:
            answer = missing or attempt(job)
        except Exception as error:  # gmsh raises nothing narrower.
            answer = Failure(str(error))
        watch.deadline = math.inf
        os.dup2(2, 1)
        pickle.dump(answer, answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()
    os._exit(0)


class _Watch(threading.Thread):
    """Ends the process when gmsh hangs, or when the parent has gone, even if it was killed outright."""

    def __init__(self, parent: int) -> None:
        super().__init__(daemon=True)
        self.parent, self.deadline = parent, math.inf

    def run(self) -> None:
        while self._parent_lives() and time.process_time() < self.deadline:
            time.sleep(0.2)
        os._exit(HUNG)

    def _parent_lives(self) -> bool:
        if os.name == "posix":
            return os.getppid() == self.parent
        import psutil

        return psutil.pid_exists(self.parent)
