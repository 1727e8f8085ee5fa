"""Problems to try an algorithm on, with their true answers."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.network.demand import NEAREST, Demand
from kmva_tui.network.generators import sprand
from kmva_tui.network.model import Network, NumberedIds
from kmva_tui.network.read_options import Reading
from kmva_tui.problem.model import Closed, Problem
from kmva_tui.problem.question import Feature, Question
from kmva_tui.problem.result import ClosureId
from kmva_tui.problem.tolerance import exceeds

_ASKED_BY: dict[Feature, dict[str, Any]] = {
    Feature.KEEP_CONNECTED: {"keep_connected": True},
    Feature.NODES: {"close": "nodes"},
    Feature.TWO_WAY: {"two_way": True},
    Feature.DELAY: {"delay": 3000.0},
    Feature.BUDGET: {"k": None, "cost": "cost", "budget": 5.0},
    Feature.DEMAND: {"demand": "trips"},
    Feature.MAX_DETOUR: {"max_detour": 4000.0},
    Feature.NEAREST: {"nearest": ("5", "7")},
    Feature.GROUP: {"group": "duct"},
}


def sample(nodes: int, arcs: int, k: int, seed: int, *features: Feature) -> Problem:
    """A random network in which a quarter of the arcs have an opposite, and closures cost 2 to 4."""
    one_way = np.array(sprand(nodes, arcs, seed).arcs) - [1, 1, 0]
    tails, heads, lengths = np.vstack([one_way, one_way[::4, [1, 0, 2]]]).T
    network = Network(
        name=f"a sample of {nodes} nodes",
        reading=Reading(format="generated", weight="length"),
        tails=tails.astype(np.int32),
        heads=heads.astype(np.int32),
        lengths=lengths.astype(float),
        undirected=np.zeros(len(tails), bool),
        node_ids=NumberedIds(np.arange(1, nodes + 1)),
        columns={"cost": (2 + lengths % 3).astype(float)},
        text_columns={"duct": [f"a{arc // 2};b{arc % 7}" * bool(arc % 3) for arc in range(len(tails))]},
        node_columns={"cost": (2 + np.arange(nodes) % 3).astype(float)},
    )
    fields: dict[str, Any] = {"k": k}
    for feature in features:
        fields |= _ASKED_BY[feature]
    if Feature.DEMAND not in features:
        return Problem(replace(network, source=0, target=nodes // 2), Question(**fields))
    demand = Demand(np.array([0, 0, 1], np.int32), np.array([2, 3, 3], np.int32), np.array([5.0, 1.0, 2.0]))
    if Feature.NEAREST in features:
        demand = Demand(np.arange(3, dtype=np.int32), np.full(3, NEAREST, np.int32), demand.trips)
    return Problem(network, Question(**fields), demand)


def brute_force(problem: Problem) -> tuple[float, set[frozenset[ClosureId]]]:
    """The optimum and the sets that give it, by trying every set that grows along the routes that remain."""
    evaluator = Evaluator(problem, "igraph")
    distances, pending = {Closed(): evaluator.baseline}, [Closed()]
    while pending:
        closed = pending.pop()
        for larger in (closed | {candidate} for candidate in evaluator.used(closed)):
            if larger not in distances and problem.affords(larger):
                distances[larger] = evaluator.distance(larger)
                pending.append(larger)
    counted = {
        each: value
        for each, value in distances.items()
        if value < math.inf or not problem.question.keep_connected
    }
    best = max(counted.values())
    tied = [closed for closed, value in counted.items() if not exceeds(best, value)]
    least = [closed for closed in tied if closed and not any(other < closed for other in tied)]
    return best - evaluator.baseline, {
        frozenset(map(problem.candidates.identify, closed)) for closed in least
    }
