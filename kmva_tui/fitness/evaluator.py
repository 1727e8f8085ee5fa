"""Distances and routes with a set closed."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from kmva_tui.fitness.cache import Known, RouteCache
from kmva_tui.fitness.engine import Changes, Routes
from kmva_tui.fitness.loads import Loads, loads_of, trips_by_owner
from kmva_tui.fitness.plain import pair_distances
from kmva_tui.fitness.switch import EngineSwitch
from kmva_tui.network.model import Floats, Indices
from kmva_tui.problem.model import Closed, Problem
from kmva_tui.problem.origins import Origin
from kmva_tui.problem.request import EngineName

LOADS_PER_ORIGIN = 16


class Tolls(NamedTuple):
    """Extra length on some darts, to steer a search away from them."""

    darts: Indices
    amounts: Floats


class Evaluator:
    def __init__(self, problem: Problem, engine: EngineName | EngineSwitch = "auto") -> None:
        self.problem = problem
        self.engine = EngineSwitch(problem, engine) if isinstance(engine, str) else engine
        self.before_search: Callable[[], None] = lambda: None
        """May raise to stop an evaluation that needs many searches."""
        self._cache = RouteCache(self._search)
        self._origins = range(len(problem.origins))
        self._origin_loads = lru_cache(LOADS_PER_ORIGIN * len(problem.origins))(self._find_loads)

    @cached_property
    def baseline(self) -> float:
        """By plain igraph, so that it is known before any wait for the compiled engine."""
        distances, total = pair_distances(self.problem, Closed()), 0.0
        for origin in self.problem.origins:
            own, distances = distances[: len(origin.trips)], distances[len(origin.trips) :]
            total += origin.total(own)
        return total

    def defending(self, candidates: Closed) -> "Evaluator":
        """For the attacker's problem, on the same engine."""
        other = Evaluator(self.problem.defending(candidates), self.engine)
        other.baseline = self.baseline
        return other

    def distance(self, closed: Closed) -> float:
        """Infinite if any trip is cut. Only origins whose routes the set touches are searched again."""
        # Not sum(): from Python 3.12 it rounds differently from `distances_with_each`.
        total = 0.0
        for origin in self._origins:
            total += self._cache.find(origin, closed).distance
            if total == math.inf:
                break
        return total

    def used(self, closed: Closed) -> Closed:
        """The candidates on the routes that remain."""
        return Closed().union(*(self._cache.find(origin, closed).candidates for origin in self._origins))

    def routes(self, origin: Origin, closed: Iterable[int], tolls: Tolls | None = None) -> Routes:
        """One search, past the cache."""
        self.before_search()
        changes = self._closing(closed)
        if tolls is not None:
            # Closures come last and so stand: a closed dart pays no toll.
            tolled = self.problem.digraph.lengths[tolls.darts] + tolls.amounts
            changes = Changes(np.append(tolls.darts, changes.darts), np.append(tolled, changes.lengths))
        return self.engine.search(origin, changes)

    def exposure(self, closed: Closed) -> tuple[float, dict[int, float]]:
        if self.distance(closed) == math.inf:
            return math.inf, {}
        loads = self._loads(closed)
        return math.fsum(each.distance for each in loads), _by_owner(
            loads, [each.exposures for each in loads]
        )

    def trips_carried(self) -> dict[int, float]:
        """By candidate, with nothing closed."""
        if self.problem.question.group is not None:
            origins = self.problem.origins
            carried = (trips_by_owner(self.problem, each, self.routes(each, ()).darts) for each in origins)
            return dict(sum(carried, Counter[int]()))
        loads = self._loads(Closed())
        return _by_owner(loads, [each.trips for each in loads])

    def distances_with_each(
        self, closed: Closed, extras: Sequence[int], on_progress: Callable[[float], None] = lambda share: None
    ) -> Floats:
        """For each extra candidate, the distance with it closed as well."""
        problem, totals, changes = self.problem, np.zeros(len(extras)), self._closing(closed)
        darts, starts = problem.candidates.darts_by_candidate(np.array(extras, np.int32))
        more = Changes(darts, problem.candidates.closed_lengths[darts])
        for done, origin in enumerate(problem.origins):
            distances = self._search_each(done, closed, extras)
            if distances is None:
                assert self.engine.compiled
                self.before_search()
                distances, searches = self.engine.compiled.close_each(origin, changes, more, starts)
                self.engine.searches += searches
            totals += distances
            on_progress((done + 1) / len(problem.origins))
        return totals

    def _search_each(self, origin: int, closed: Closed, extras: Sequence[int]) -> Floats | None:
        """One search per extra on the routes. Gives up once the compiled engine can repair trees instead."""

        def can_repair() -> bool:  # for one destination, A* beats repairing the whole tree
            return bool(self.problem.demand and self.engine.compiled)

        if can_repair():
            return None
        known = self._search(origin, closed)
        distances = np.full(len(extras), known.distance)
        for at, extra in enumerate(extras):
            if extra in known.candidates:
                if can_repair():
                    return None
                distances[at] = self.routes(self.problem.origins[origin], [*closed, extra]).distance
        return distances

    def _loads(self, closed: Closed) -> list[Loads]:
        return [
            self._origin_loads(origin, self._cache.find(origin, closed).closed) for origin in self._origins
        ]

    def _find_loads(self, index: int, closed: Closed) -> Loads:
        origin = self.problem.origins[index]
        return loads_of(self.problem, origin, self.routes(origin, closed).darts)

    def _closing(self, closed: Iterable[int]) -> Changes:
        darts = self.problem.candidates.darts_of(closed)
        return Changes(darts, self.problem.candidates.closed_lengths[darts])

    def _search(self, origin: int, closed: Closed) -> Known:
        distance, darts = self.routes(self.problem.origins[origin], closed)
        owners, _ = self.problem.candidates.owners_of(darts)
        return Known(distance, Closed(owners.tolist()), closed)


def _by_owner(loads: list[Loads], amounts: list[Floats]) -> dict[int, float]:
    owners, places = np.unique(np.concatenate([each.owners for each in loads]), return_inverse=True)
    return dict(zip(owners.tolist(), np.bincount(places, np.concatenate(amounts)).tolist(), strict=True))
