"""From candidates and darts to what users know: arc numbers, ends, names and routes."""

from collections.abc import Iterable

from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.problem.model import Closed, Problem
from kmva_tui.problem.result import Closure, ClosureId, Effect, finite
from kmva_tui.problem.tolerance import difference, exceeds


def closure(problem: Problem, candidate: int) -> Closure:
    network, candidates = problem.network, problem.candidates
    elements = candidates.elements_of(candidate)
    first, closure_id = elements[0], candidates.identify(candidate)
    cost = None if problem.question.cost is None else finite(float(candidates.costs[candidate]))
    if problem.question.close == "nodes":
        return Closure(id=closure_id, name=network.node_name(first), cost=cost)
    arcs = [arc + 1 for arc in elements]
    if (group := candidates.group_of(candidate)) is not None:
        length = finite(float(network.lengths[elements].sum()))
        return Closure(id=closure_id, arcs=arcs, name=group, group=group, length=length, cost=cost)
    return Closure(
        id=closure_id,
        arcs=arcs,
        tail=network.node_name(network.tails[first]),
        head=network.node_name(network.heads[first]),
        both_ways=len(elements) > 1 or bool(network.undirected[first]),
        link_id=network.link_ids[first] or None if network.link_ids else None,
        name=network.arc_names[first] or None if network.arc_names else None,
        length=finite(float(network.lengths[first])),
        cost=cost,
    )


def ids(problem: Problem, candidates: Closed) -> list[ClosureId]:
    return [problem.candidates.identify(each) for each in sorted(candidates)]


def effects(evaluator: Evaluator, needed: Closed, idle: Iterable[int], distance: float) -> list[Effect]:
    def effect(candidate: int) -> Effect:
        without = evaluator.distance(needed - {candidate}) if candidate in needed else distance
        return Effect(
            id=evaluator.problem.candidates.identify(candidate),
            alone=difference(evaluator.distance(Closed({candidate})), evaluator.baseline),
            contribution=difference(distance, without),
            idle=not exceeds(distance, without),
        )

    return [effect(candidate) for candidate in [*sorted(needed), *sorted(idle)]]


def closure_parts(problem: Problem, candidate: int) -> list[list[int]]:
    """The two ends of a link, or of each of a group's links; or the one node."""
    elements, network = problem.candidates.elements_of(candidate), problem.network
    if problem.question.close == "nodes":
        return [elements]
    arcs = elements if problem.candidates.group_of(candidate) else elements[:1]
    return [[int(network.tails[arc]), int(network.heads[arc])] for arc in arcs]


def route_candidates(evaluator: Evaluator, closed: Closed) -> list[int]:
    """In order from the source; with demand, in file order."""
    problem = evaluator.problem
    if problem.demand is not None:
        return sorted(evaluator.used(closed))
    owners, _ = problem.candidates.owners_of(
        evaluator.routes(problem.origins[0].uncapped, closed).darts[::-1]
    )
    return list(dict.fromkeys(owners.tolist()))


def route_names(evaluator: Evaluator, closed: Closed) -> list[str]:
    return [evaluator.problem.network.node_name(node) for node in route_nodes(evaluator, closed)]


def route_nodes(evaluator: Evaluator, closed: Closed) -> list[int]:
    """The nodes from source to target; none if the route is cut, or if there is demand."""
    problem = evaluator.problem
    if problem.demand is not None:
        return []
    digraph, origin = problem.digraph, problem.origins[0].uncapped
    nodes = digraph.nodes[
        digraph.heads[digraph.on_arcs(evaluator.routes(origin, closed).darts)[::-1]]
    ].tolist()
    return [origin.node, *nodes] if nodes else []
