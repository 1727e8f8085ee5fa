"""Runs on a map: their closures, and the route before and after."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.history.records import Run
from kmva_tui.history.store import Store
from kmva_tui.problem.model import Closed
from kmva_tui.runs.describe import closure_parts, route_darts
from kmva_tui.runs.stored import stored_problem


def feature_collection(store: Store, runs: Sequence[Run]) -> dict[str, Any]:
    return {"type": "FeatureCollection", "features": [each for run in runs for each in _features(store, run)]}


def _features(store: Store, run: Run) -> Iterator[dict[str, Any]]:
    problem = stored_problem(store, run.request)
    places = problem.network.coordinates
    if places is None or not problem.network.geographic:
        raise InputError(
            f"GeoJSON needs longitudes and latitudes, and {problem.network.name} has none. Export CSV "
            "or JSON."
        )

    def feature(kind: str, nodes: list[int], **properties: Any) -> dict[str, Any]:
        points = [point.tolist() for point in places[nodes] if np.isfinite(point).all()]
        geometry = {"type": "LineString", "coordinates": points} if len(points) > 1 else None
        geometry = {"type": "Point", "coordinates": points[0]} if len(points) == 1 else geometry
        return {
            "type": "Feature",
            "geometry": geometry,
            "properties": {"run": run.id, "kind": kind} | properties,
        }

    if (result := run.result) is None:
        return
    for closure in result.closures:
        sets = [place for place, closed in enumerate(result.sets, 1) if closure.id in closed]
        if sets or closure.id in result.defended:
            for nodes in closure_parts(problem, *problem.candidates.named([closure.id])):
                yield feature("closure" if sets else "defended", nodes, sets=sets, **closure.model_dump())
    evaluator = Evaluator(problem, "igraph")
    closed = problem.candidates.named(result.sets[0] if result.sets else ())
    for kind, members, distance in (
        ("route before", Closed(), result.baseline),
        ("route after", closed, result.distance),
    ):
        if len(darts := route_darts(evaluator, members)):
            digraph = problem.digraph
            nodes = digraph.nodes[np.append(digraph.tails[darts[0]], digraph.heads[darts])].tolist()
            yield feature(kind, nodes, distance=distance)
