"""Running a command under a cap, and putting the figures into the docs."""

import os
import platform
import re
import subprocess
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parent.parent
THREADS = 2


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_gb: float
    stopped: str = ""
    """The cap that it hit, if any."""


def run(
    command: Sequence[str],
    folder: Path,
    max_seconds: float = 3600,
    max_gb: float = 12,
    *,
    own_kernels: bool = False,
) -> Run:
    """Run with `THREADS` threads. The memory is that of the largest single process.

    With `own_kernels`, the first run in this folder finds nothing compiled, as after installing.
    """
    names = ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS", "CCX_NPROC_EQUATION_SOLVER")
    env = os.environ | dict.fromkeys(names, str(THREADS))
    env |= {"PYTHONPATH": str(ROOT), "PARTPROOF_CACHE": str(folder / "cache")}
    env |= {"NUMBA_CACHE_DIR": str(folder / "kernels")} if own_kernels else {}
    env.pop("PYTHONDONTWRITEBYTECODE", None)
    log, start, stopped, peak = folder / "log.txt", time.perf_counter(), "", 0
    with log.open("w") as output:
        child = psutil.Popen(command, cwd=folder, env=env, stdout=output, stderr=subprocess.STDOUT)
        while child.poll() is None:
            peak = max(peak, _high_water(child.pid))
            if time.perf_counter() - start > max_seconds:
                stopped = f"over {max_seconds:g} s"
            elif peak > max_gb * 1e9:
                stopped = f"over {max_gb:g} GB"
            if stopped:
                child.kill()
            time.sleep(0.02)
    if child.returncode and not stopped:
        raise SystemExit(f"{' '.join(command)} ended with {child.returncode}:\n{log.read_text()[-2000:]}")
    return Run(time.perf_counter() - start, peak / 1e9, stopped)


def _high_water(pid: int) -> int:
    """Linux's record of the most memory that the process has held, in bytes."""
    try:
        found = re.search(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text())
    except OSError:
        return 0
    return 1024 * int(found[1]) if found else 0


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return (
        f"{model[1] if model else platform.machine()}, {THREADS} threads, Python {platform.python_version()}"
    )


def publish(page: str, section: str, text: str) -> None:
    """Replace what stands between a docs page's markers `<!-- section -->` and `<!-- end -->`."""
    path = ROOT / "docs" / page
    before, marker, rest = path.read_text(encoding="utf-8").partition(f"<!-- {section} -->\n")
    path.write_text(f"{before}{marker}{text}\n{rest[rest.index('<!-- end -->') :]}", encoding="utf-8")
    print(text)
