"""Which engine searches."""

import math
import time
from collections.abc import Callable

from kmva_tui.fitness.compiled_engine import KERNEL, CompiledEngine
from kmva_tui.fitness.engine import Changes, Routes
from kmva_tui.fitness.igraph_engine import IgraphEngine
from kmva_tui.problem.ends import Origin
from kmva_tui.problem.model import Problem
from kmva_tui.problem.request import EngineName

LOAD_SECONDS = 0.08
COMPILE_SECONDS = 5.0
# What the dozen searches of the smallest run take igraph, so that a huge network needn't try it first.
LEAST_SECONDS_PER_DART = 4e-6

COMPILING = "compiling the fast engine (once)"


class EngineSwitch:
    """On `auto`, rents igraph until the rent has reached the price of the compiled engine, then buys.

    Without knowing how long a run will be, that never costs more than twice the better choice.
    """

    def __init__(self, problem: Problem, choice: EngineName) -> None:
        self._problem = problem
        self._igraph: IgraphEngine | None = None
        self._rent = len(problem.digraph.tails) * LEAST_SECONDS_PER_DART
        self._price = {"auto": LOAD_SECONDS, "igraph": math.inf, "compiled": 0.0}[choice]
        self._forced = choice == "compiled"
        self.compiled: CompiledEngine | None = None
        self.searches = 0
        self.deadline = math.inf
        """On the `perf_counter` clock. Buying is pointless if the run ends first."""
        self.on_wait: Callable[[str], None] = lambda reason: None
        """Told what is being waited for, and then told nothing when the wait is over."""

    @property
    def name(self) -> str:
        return "compiled" if self.compiled else "igraph"

    def search(self, origin: Origin, changes: Changes) -> Routes:
        self.searches += 1
        if not self.compiled and self._rent >= self._price:
            self._consider_buying()
        if self.compiled:
            return self.compiled.search(origin, changes)
        self._igraph = self._igraph or IgraphEngine(self._problem.digraph)
        started = time.perf_counter()
        routes = self._igraph.search(origin, changes)
        self._rent += time.perf_counter() - started
        return routes

    def _consider_buying(self) -> None:
        ready = KERNEL.is_compiled
        if not self._forced:
            self._price = LOAD_SECONDS if ready else COMPILE_SECONDS
            if time.perf_counter() + 2 * self._price > self.deadline:
                self._price = math.inf
            if self._rent < self._price:
                return
        self.on_wait("loading the fast engine" if ready else COMPILING)
        problem = self._problem
        first = problem.origins[0]
        self.compiled = CompiledEngine(
            problem.digraph, None if problem.demand else int(first.destinations[0])
        )
        self.on_wait("")
