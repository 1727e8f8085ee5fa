"""From candidates and darts to what users know: arc numbers, ends, names and routes."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.network.model import Indices
from kmva_tui.problem.candidates import NONE
from kmva_tui.problem.model import Closed, Problem
from kmva_tui.problem.result import Closure, ClosureId, Effect, Leg, Stretch, finite
from kmva_tui.problem.tolerance import difference, exceeds


def closure(problem: Problem, candidate: int) -> Closure:
    network, candidates = problem.network, problem.candidates
    elements = candidates.elements_of(candidate)
    first, closure_id = elements[0], candidates.identify(candidate)
    cost = None if problem.question.cost is None else finite(float(candidates.costs[candidate]))
    if problem.question.close == "nodes":
        words = problem.streets.place(first) if problem.streets.names else None
        return Closure(id=closure_id, name=network.node_name(first), cost=cost, words=words)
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
        words=problem.streets.road([first], int(network.tails[first]), int(network.heads[first])),
    )


def stretch(problem: Problem, members: Closed, closed: int) -> Stretch:
    if len(members) == 1:
        only = closure(problem, *members)
        return Stretch(ids=[only.id], closed=1, words=only.label)
    ordered, start, end = along_road(problem, members)
    network, candidates = problem.network, problem.candidates
    words = f"{'any' if closed == 1 else f'any {closed}'} of {len(members)}"
    if problem.question.close == "nodes":
        words += f" nodes, from {problem.streets.place(start)} to {problem.streets.place(end)}"
    elif road := problem.streets.road([candidates.elements_of(each)[0] for each in ordered], start, end):
        words = f"{road}: {words} links"
    else:
        words += f" links, from {network.node_name(start)} to {network.node_name(end)}"
    return Stretch(ids=[candidates.identify(each) for each in ordered], closed=closed, words=words)


def along_road(problem: Problem, members: Closed) -> tuple[list[int], int, int]:
    """A stretch's members in order, and the nodes at which it starts and ends."""
    network, digraph, candidates = problem.network, problem.digraph, problem.candidates
    by_element = {candidates.elements_of(each)[0]: each for each in sorted(members)}
    if of_nodes := problem.question.close == "nodes":
        darts = candidates.darts_of(members)
        pairs = digraph.nodes[np.column_stack([digraph.tails[darts], digraph.heads[darts]])].tolist()
        steps = {(tail, head): NONE for tail, head in pairs if tail in by_element}
    else:
        steps = {(int(network.tails[arc]), int(network.heads[arc])): each for arc, each in by_element.items()}
    near = defaultdict[int, dict[int, int]](dict)
    for (tail, head), member in steps.items():
        near[tail][head] = near[head][tail] = member
    heads = {head for _, head in steps}
    nodes, pending = dict[int, None](), [min(near, key=lambda node: (len(near[node]), node in heads))]
    while pending:
        nodes[node := pending.pop()] = None
        pending += [other for other in near[node] if other not in nodes]
    walk = list(nodes)
    ordered = [by_element[node] for node in walk] if of_nodes else [near[a][b] for a, b in pairwise(walk)]
    return ordered, walk[0], walk[-1]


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


def route_candidates(evaluator: Evaluator, closed: Closed) -> list[int]:
    """In order from the source; with demand, in file order."""
    problem = evaluator.problem
    if problem.demand is not None:
        return sorted(evaluator.used(closed))
    owners, _ = problem.candidates.owners_of(
        evaluator.routes(problem.origins[0].uncapped, closed).darts[::-1]
    )
    return list(dict.fromkeys(owners.tolist()))


def route_darts(evaluator: Evaluator, closed: Closed) -> Indices:
    """From source to target; none if the route is cut, or if there is demand."""
    problem = evaluator.problem
    if problem.demand is not None:
        return np.empty(0, np.int32)
    return problem.digraph.on_arcs(evaluator.routes(problem.origins[0].uncapped, closed).darts)[::-1]


def route_names(problem: Problem, darts: Indices) -> list[str]:
    digraph = problem.digraph
    nodes = digraph.nodes[np.append(digraph.tails[darts[:1]], digraph.heads[darts])]
    return list(map(problem.network.node_name, nodes.tolist()))


def route_streets(problem: Problem, darts: Indices) -> list[Leg]:
    legs = problem.streets.legs(problem.digraph.arcs[darts].tolist(), problem.digraph.lengths[darts].tolist())
    return [Leg(street=street, length=length) for street, length in legs]
