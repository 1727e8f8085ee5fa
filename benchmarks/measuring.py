"""What the benchmarks share. Every figure is a ratio of two things timed in the same run."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import igraph
import rich

import kmva_tui as kmva
from kmva_tui.network.catalogue import instances
from kmva_tui.report.grid import Grid

PAPER = [name for name, instance in instances().items() if instance.kind == "paper"]
GRIDS = [name for name in PAPER if name.startswith("spagrid")]
RANDOM = [name for name in PAPER if name not in GRIDS]


@dataclass
class Subject:
    """A network with its ends and k, written NETWORK[:SOURCE:TARGET[:K[:DELAY]]]."""

    location: str
    source: str | None = None
    target: str | None = None
    k: int = 3
    delay: str | None = None
    weight: str | None = None

    @classmethod
    def parse(cls, text: str) -> "Subject":
        location, source, target, k, delay = [*text.split(":"), "", "", "", ""][:5]
        subject = cls(location, source or None, target or None, int(k or 3), delay or None)
        if subject.source is None and subject.network.source is None:
            from kmva_tui.network.summary import summarise

            summary = summarise(subject.network)
            subject.source, subject.target = summary.suggested_source, summary.suggested_target
        return subject

    def __str__(self) -> str:
        return Path(self.location).name + (f" {self.source}→{self.target}" if self.source else "")

    @cached_property
    def network(self) -> kmva.Network:
        return kmva.read_network(self.location, weight=self.weight)

    def problem(self, **question: Any) -> kmva.Problem:
        return kmva.state_problem(self.network, source=self.source, target=self.target, k=self.k, **question)

    def plain_search(self) -> float:
        """The seconds for one igraph `get_shortest_path` call with a list of weights."""
        problem = self.problem()
        graph: igraph.Graph = problem.digraph.igraph
        origin, weights = problem.origins[0], problem.digraph.lengths.tolist()
        return typical(lambda: graph.get_shortest_path(origin.node, origin.destinations[0], weights=weights))

    def command(self, *options: object) -> dict[str, Any]:
        """`kmva run` in a new process, as a user would start it. Adds its peak memory in bytes."""
        ends = ["--source", self.source, "--target", self.target] if self.source else []
        ends += ["--delay", self.delay] if self.delay else []
        with TemporaryDirectory() as folder:
            arguments = [
                "run",
                self.location,
                *ends,
                "-k",
                self.k,
                *options,
                "--json",
                "--db",
                f"{folder}/history",
            ]
            output, peak = run_command(*arguments)
        return dict(json.loads(output), peak_bytes=peak)


_WATCHER = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def run_command(*arguments: object) -> tuple[str, int]:
    """What `kmva` prints, and the peak memory of the largest of its processes."""
    # A small process in between, because a child's peak starts from that of the process that forked it.
    command = [sys.executable, "-c", _WATCHER, sys.executable, "-m", "kmva_tui", *map(str, arguments)]
    done = subprocess.run(command, check=True, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    output, _, peak = done.stdout.rstrip().rpartition("\n")
    return output, int(peak) * (1 if sys.platform == "darwin" else 1024)


def timed(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def typical(work: Callable[[], object], seconds: float = 0.3) -> float:
    """The median of at least five repeats."""
    times = [timed(work) for _ in range(5)]
    while sum(times) < seconds:
        times.append(timed(work))
    return statistics.median(times)


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def show(title: str, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    rich.print(f"\n[bold]{title}", Grid(headings, rows, headings[1:]), sep="\n", flush=True)
