"""Whom a set harms, from each origin-destination pair's distance with it closed."""

import numpy as np

from kmva_tui.fitness.plain import pair_caps, pair_distances, pair_trips
from kmva_tui.network.model import Floats, Indices
from kmva_tui.problem.model import Closed, Problem
from kmva_tui.problem.result import CutOff, Loss, finite
from kmva_tui.problem.tolerance import TOLERANCE

MAX_LISTED = 20


def losses(problem: Problem, after: Floats) -> list[Loss]:
    """The pairs that lose most, by trips × increase. Those whose loss is infinite go by their trips."""
    if problem.demand is None:
        return []
    before, trips = pair_distances(problem, Closed()), pair_trips(problem)
    origins, destinations = _pair_nodes(problem)
    lost = trips * (np.minimum(after, pair_caps(problem)) - before)
    losers = np.flatnonzero(after > before * (1 + TOLERANCE))
    return [
        Loss(
            origin=problem.end_name(origins[pair]),
            destination=problem.end_name(destinations[pair]),
            trips=trips[pair],
            baseline=before[pair],
            distance=finite(after[pair]),
            loss=finite(lost[pair]),
        )
        for pair in losers[np.lexsort((-trips[losers], -lost[losers]))][:MAX_LISTED]
    ]


def trips_cut(problem: Problem, after: Floats) -> float:
    return float(pair_trips(problem)[np.isinf(after)].sum())


def trips_capped(problem: Problem, after: Floats) -> float:
    if not problem.question.max_detour:
        return 0.0
    return float(
        pair_trips(problem)[np.isfinite(after) & (after * (1 + TOLERANCE) >= pair_caps(problem))].sum()
    )


def cut_off(problem: Problem, after: Floats) -> dict[CutOff, int]:
    """Again and again, the place that most of the remaining trips share: an island, not its many pairs.

    Each comes with its node in the network.
    """
    if problem.demand is None:
        return {}
    trips, (origins, destinations) = np.where(np.isinf(after), pair_trips(problem), 0.0), _pair_nodes(problem)
    places = dict[CutOff, int]()
    while trips.any() and len(places) < MAX_LISTED:
        leaving, arriving = np.bincount(origins, trips), np.bincount(destinations, trips)
        is_origin = problem.is_backwards or leaving.max() >= arriving.max()
        nodes, totals = (origins, leaving) if is_origin else (destinations, arriving)
        node = int(totals.argmax())
        place = CutOff(
            place=problem.end_name(node), direction="from" if is_origin else "to", trips=totals[node]
        )
        places[place], trips[nodes == node] = int(problem.digraph.nodes[node]), 0.0
    return places


def _pair_nodes(problem: Problem) -> tuple[Indices, Indices]:
    origins = np.concatenate([np.full(len(origin.trips), origin.node) for origin in problem.origins])
    destinations = np.concatenate([origin.destinations for origin in problem.origins])
    return (destinations, origins) if problem.is_backwards else (origins, destinations)
