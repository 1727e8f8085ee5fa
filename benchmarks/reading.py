"""Time and memory of reading: against numpy.loadtxt, and as a file grows tenfold.

python -m benchmarks.reading [FILE...]
"""

import gzip
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import psutil
from rich.console import Console
from rich.table import Table
from rich.text import Text

from kmva_tui.network.read_options import ReadOptions
from kmva_tui.network.reading.files import read_file

NEW_YORK_ARCS = 730_000
TABLE_ARCS = 50_000
REPEATS = 5


class Cost(NamedTuple):
    arcs: int
    seconds: float
    peak_bytes: int
    loadtxt_seconds: float | None


def main(files: list[Path]) -> None:
    with TemporaryDirectory() as scratch:
        if files:
            show({path.name: measure(path, Path(scratch)) for path in files})
            return
        for suffix, arcs in ((".gr", NEW_YORK_ARCS), (".csv", TABLE_ARCS)):
            paths = [generate(Path(scratch, f"generated-{n}x{suffix}"), n * arcs) for n in (1, 10)]
            small, large = (measure(path, Path(scratch)) for path in paths)
            show({paths[0].name: small, paths[1].name: large})
            Console().print(
                f"Ten times the arcs: {large.seconds / small.seconds:.1f} × the time, "
                f"{large.peak_bytes / small.peak_bytes:.1f} × the memory (target: at most 12 × each).\n"
            )


def generate(path: Path, arcs: int) -> Path:
    """Like a road network: under three arcs to a node, between nodes whose numbers are close."""
    rng, nodes = np.random.default_rng(1), arcs * 4 // 11
    tails = np.sort(rng.integers(nodes, size=arcs))
    heads = (tails + rng.integers(1, 1000, arcs)) % nodes
    rows = np.column_stack([tails + 1, heads + 1, rng.integers(1, 10_000, arcs)])
    header, row = (
        (f"p sp {nodes} {arcs}", "a %d %d %d") if path.suffix == ".gr" else ("from,to,length", "%d,%d,%d")
    )
    np.savetxt(path, rows, fmt=row, header=header, comments="")
    return path


def measure(path: Path, scratch: Path) -> Cost:
    """In a new process, so that the peak of memory is this file's alone."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_measure_here, path, scratch).result()


def _measure_here(path: Path, scratch: Path) -> Cost:
    network = read_file(path, ReadOptions())
    peak, arcs, is_dimacs = _peak_bytes(), network.arc_count, network.reading.format == "dimacs"
    dtype = np.int64 if (network.lengths % 1 == 0).all() else np.float64
    del network
    jobs: list[Callable[[], object]] = [lambda: read_file(path, ReadOptions())]
    if is_dimacs:
        # The yardstick gets only the arc lines, compressed if the file is, and its fastest type that fits.
        opener, arc_lines = (
            (gzip.open, scratch / "arcs.gz") if path.suffix == ".gz" else (open, scratch / "arcs")
        )
        with opener(path, "rb") as lines, opener(arc_lines, "wb") as out:
            out.writelines(line for line in lines if line.startswith(b"a"))
        jobs.append(lambda: np.loadtxt(arc_lines, dtype, usecols=(1, 2, 3)))
    # Taking turns exposes both to the same noise. A minimum would flatter short jobs, which can dodge it.
    usual = np.median([[_seconds(job) for job in jobs] for _ in range(REPEATS)], axis=0).tolist()
    return Cost(arcs, usual[0], peak, usual[1] if is_dimacs else None)


def _seconds(job: Callable[[], object]) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def _peak_bytes() -> int:
    """Linux's getrusage would include the peak of the parent process, so its status file is read instead."""
    if sys.platform == "linux":
        return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) * 1024
    if sys.platform == "win32":
        return int(psutil.Process().memory_info().peak_wset)
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def show(costs: dict[str, Cost]) -> None:
    table = Table(
        "File",
        "Arcs",
        "CPU seconds",
        "Peak MB",
        "× loadtxt",
        caption="Target for DIMACS: at most 2 × loadtxt",
    )
    for name, cost in costs.items():
        ratio = f"{cost.seconds / cost.loadtxt_seconds:.2f}" if cost.loadtxt_seconds else ""
        table.add_row(
            Text(name), f"{cost.arcs:,}", f"{cost.seconds:.3f}", f"{cost.peak_bytes / 1e6:.0f}", ratio
        )
    Console().print(table)


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
