"""Which engine searches."""

import math
import time
from collections.abc import Callable
from typing import Any

from kmva_tui.fitness.compiled_engine import KERNEL, CompiledEngine
from kmva_tui.fitness.compiling.kernel import Kernel
from kmva_tui.fitness.engine import Changes, Routes
from kmva_tui.fitness.igraph_engine import IgraphEngine
from kmva_tui.network.model import Floats
from kmva_tui.pausing import clock
from kmva_tui.problem.model import Problem
from kmva_tui.problem.origins import Origin
from kmva_tui.problem.request import EngineName

PATIENCE_SECONDS = 5.0
LOOK_SECONDS = 0.25
"""Between looks in the cache, which another process may be filling."""
# What the dozen searches of the smallest run take igraph, so that a huge network needn't try it first.
LEAST_SECONDS_PER_DART = 4e-6

COMPILING = "compiling the fast engine (once)"


class EngineSwitch:
    """On `auto`, uses compiled code that is in the cache. Otherwise it goes without for a few seconds, so
    that a small first run never waits, and then compiles.
    """

    def __init__(self, problem: Problem, choice: EngineName) -> None:
        self._problem = problem
        self._choice = choice
        self._igraph: IgraphEngine | None = None
        self._loaded: set[Kernel[Any]] = set()
        self._looked_at: dict[Kernel[Any], float] = {}
        self.compiled: CompiledEngine | None = None
        self.searches = 0
        self.uncompiled_seconds = len(problem.digraph.tails) * LEAST_SECONDS_PER_DART
        self.deadline = math.inf
        """By `clock`. Compiling is pointless if the run ends first."""
        self.on_wait: Callable[[str], None] = lambda reason: None
        """Told what is being waited for, and then told nothing when the wait is over."""

    @property
    def name(self) -> str:
        return "compiled" if self._loaded else "igraph"

    def search(self, origin: Origin, changes: Changes) -> Routes:
        self.searches += 1
        if compiled := self._compiled_engine():
            return compiled.search(origin, changes)
        self._igraph = self._igraph or IgraphEngine(self._problem.digraph)
        started = time.perf_counter()
        routes = self._igraph.search(origin, changes)
        self.uncompiled_seconds += time.perf_counter() - started
        return routes

    def distances_to_target(self) -> Floats:
        if compiled := self._compiled_engine():
            return compiled.distances_to_target
        return IgraphEngine(self._problem.digraph).distances_to(int(self._problem.origins[0].destinations[0]))

    def uses(self, kernel: Kernel[Any]) -> bool:
        """Should this kernel run as machine code from now on? If so, it is loaded."""
        if kernel not in self._loaded and self._is_worth_loading(kernel):
            if not (ready := kernel.is_compiled):
                self.on_wait(COMPILING)
            kernel.load()
            self._loaded.add(kernel)
            if not ready:
                self.on_wait("")
        return kernel in self._loaded

    def _is_worth_loading(self, kernel: Kernel[Any]) -> bool:
        if self._choice != "auto":
            return self._choice == "compiled"
        spent = self.uncompiled_seconds
        if spent < self._looked_at.get(kernel, -math.inf) + LOOK_SECONDS:
            return False
        self._looked_at[kernel] = spent
        has_time = clock() + 2 * PATIENCE_SECONDS < self.deadline
        return kernel.is_compiled or (spent >= PATIENCE_SECONDS and has_time)

    def _compiled_engine(self) -> CompiledEngine | None:
        if not self.compiled and self.uses(KERNEL):
            problem = self._problem
            target = None if problem.demand else int(problem.origins[0].destinations[0])
            self.compiled = CompiledEngine(problem.digraph, target)
        return self.compiled
