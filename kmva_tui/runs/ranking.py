"""Every link by the harm of closing it alone."""

import math
from collections.abc import Callable
from copy import copy
from dataclasses import replace

import numpy as np

from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.problem.model import Closed
from kmva_tui.problem.result import Harm, Ranked, Ranking
from kmva_tui.problem.tolerance import exceeds
from kmva_tui.runs import describe

# A length that rounding loses beside any number of trips. Not 0: with every node tied, a search has no order
# to go by, and comes back to each many times.
NEGLIGIBLE = 2.0**-500


def rank_closures(evaluator: Evaluator, on_progress: Callable[[float], None] = lambda share: None) -> Ranking:
    """Only candidates on a shortest route can do harm alone, so only they are tried."""
    problem, baseline = evaluator.problem, evaluator.baseline
    used = sorted(evaluator.used(Closed()))
    distances = evaluator.distances_with_each(Closed(), used, on_progress).tolist()
    tried = sorted(zip(used, distances, strict=True), key=lambda pair: -pair[1])
    carried = evaluator.trips_carried() if problem.demand else {}
    may_cut = [each for each, distance in tried if distance == math.inf or problem.question.max_detour]
    cut_off = _trips_cut(evaluator, may_cut) if problem.demand else {}

    def ranked(candidate: int) -> Ranked:
        return Ranked(
            **vars(describe.closure(problem, candidate)),
            trips=carried.get(candidate),
            trips_cut=cut_off.get(candidate, 0.0) if problem.demand else None,
        )

    links = [
        Harm(**vars(ranked(candidate)), distance=distance, increase=distance - baseline)
        for candidate, distance in tried
        if exceeds(distance, baseline) and distance < math.inf
    ]
    cuts = [ranked(candidate) for candidate, distance in tried if distance == math.inf]
    cuts.sort(key=lambda cut: -(cut.trips_cut or 0))
    return Ranking(
        baseline=baseline,
        links=links,
        cuts=cuts,
        harmless=len(problem.candidates) - len(links) - len(cuts),
        unit=problem.network.reading.unit,
        notices=[*problem.network.reading.notices, *problem.notices],
    )


def _trips_cut(evaluator: Evaluator, candidates: list[int]) -> dict[int, float]:
    """Where every route is negligible and a trip without one counts as 1, the distance is their number."""
    if not candidates or np.isfinite(evaluator.problem.candidates.delays).all():
        return {}
    problem = copy(evaluator.problem)
    problem.digraph = replace(problem.digraph, lengths=np.full_like(problem.digraph.lengths, NEGLIGIBLE))
    problem.origins = [replace(origin, caps=np.ones_like(origin.caps)) for origin in problem.origins]
    problem.candidates = copy(problem.candidates)
    problem.candidates.closed_lengths = np.where(np.isinf(problem.candidates.delays), np.inf, NEGLIGIBLE)
    counter = Evaluator(problem, "compiled" if evaluator.engine.compiled else "igraph")
    counts = counter.distances_with_each(Closed(), candidates)
    counts[counts < math.sqrt(NEGLIGIBLE)] = 0.0  # no trip is cut, and only the routes' lengths are left
    return dict(zip(candidates, counts.tolist(), strict=True))
