"""Compiled kernels, and running them on several threads.

Kernels release the GIL and each thread writes its own rows, so results do not depend on the thread count.
"""

import os
import sys
import threading
from collections.abc import Callable, Sequence
from functools import cache, partial
from queue import SimpleQueue
from typing import Any

import numba
import numpy as np
from numba.extending import register_jitable
from threadpoolctl import ThreadpoolController

from partproof.mesh.types import Ints

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}
# No reassociation: it lets the compiler turn sparse products into gathers, which are four times slower.
kernel = numba.njit(cache=True, nogil=True, fastmath={"contract"}, **_OPTIONS)
summing_kernel = numba.njit(cache=True, nogil=True, fastmath={"contract", "reassoc"}, **_OPTIONS)
"""For long sums over contiguous memory, which need reassociation to use vector instructions."""
inner = register_jitable(fastmath={"contract"}, **_OPTIONS)
"""For what only kernels call. It compiles sooner, having no entry for Python."""

_Job = Callable[[], Any]
_LOOKS = 10_000


def count() -> int:
    """The threads to use: the usable cores, or `NUMBA_NUM_THREADS`."""
    return int(numba.config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


def serial_blas() -> Any:
    """A context with BLAS on one thread: its idle ones spin, and its sums would depend on their number."""
    return _libraries().limit(limits=1, user_api="blas")


def split(function: Callable[..., None], rows: int, *args: Any, least: int = 4000) -> None:
    """Call `function(start, stop, *args)` on shares of `range(rows)`, each of `least` rows or more."""
    shares = max(1, min(count(), rows // least))
    together([partial(function, rows * i // shares, rows * (i + 1) // shares, *args) for i in range(shares)])


def together(jobs: Sequence[_Job]) -> list[Any]:
    """The values of these calls, made in this thread and in any helpers that are idle. They may nest."""
    values: list[Any] = [None] * len(jobs)
    waiting = list(enumerate(jobs))[::-1]

    def work() -> None:
        try:
            while True:
                try:
                    place, job = waiting.pop()
                except IndexError:
                    return
                values[place] = job()
        finally:
            waiting.clear()

    helping = _crew(os.getpid()).lend(work, len(jobs) - 1) if len(jobs) > 1 else []
    try:
        work()
    finally:
        failures = [helper.take() for helper in helping]
    for failure in filter(None, failures):
        raise failure
    return values


class _Mailbox:
    """A queue whose reader stays awake for some milliseconds, as OpenMP's threads do.

    A virtual machine takes longer to get a sleeping core going than most kernels run.
    """

    def __init__(self) -> None:
        self._letters: SimpleQueue[Any] = SimpleQueue()
        self._posted = np.zeros(1, np.int64)
        self._taken = 0

    def put(self, letter: Any) -> None:
        self._letters.put(letter)
        self._posted[0] += 1

    def take(self) -> Any:
        if sys.platform == "linux":
            _watch(self._posted, self._taken)
        self._taken += 1
        return self._letters.get()


_give_way = numba.types.ExternalFunction("sched_yield", numba.types.intc())


@kernel
def _watch(counter: Ints, seen: int) -> None:
    for _ in range(_LOOKS):
        if counter[0] > seen:
            return
        _give_way()


class _Crew:
    """The helper threads of one process. At most `count() - 1` are at work."""

    def __init__(self) -> None:
        self._idle: list[_Mailbox] = []
        self._busy = 0
        self._lock = threading.Lock()

    def lend(self, work: _Job, most: int) -> list[_Mailbox]:
        """Start `work` on idle helpers. Each answers with None, or with what it raised."""
        with self._lock:
            answers = [_Mailbox() for _ in range(min(most, count() - 1 - self._busy))]
            self._busy += len(answers)
            for answer in answers:
                (self._idle.pop() if self._idle else self._hire()).put((work, answer))
        return answers

    def _hire(self) -> _Mailbox:
        orders = _Mailbox()

        def serve() -> None:
            while True:
                self._obey(orders, *orders.take())

        threading.Thread(target=serve, name="partproof", daemon=True).start()
        return orders

    def _obey(self, orders: _Mailbox, work: _Job, answer: _Mailbox) -> None:
        failure = None
        try:
            work()
        except BaseException as error:
            failure = error
        with self._lock:
            self._idle.append(orders)
            self._busy -= 1
        answer.put(failure)


@cache
def _crew(pid: int) -> _Crew:
    """Keyed by process, because threads do not survive a fork."""
    return _Crew()
