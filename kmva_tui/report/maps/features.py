"""What a map or a layer shows, as arcs and nodes of the network."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.fitness.loads import trips_on
from kmva_tui.fitness.plain import pair_distances
from kmva_tui.network.model import Floats
from kmva_tui.problem.digraph import NO_ARC
from kmva_tui.problem.model import Closed, Problem
from kmva_tui.problem.protection import protected_by_name
from kmva_tui.problem.result import ClosureId, Ranking, Result
from kmva_tui.runs import describe, losses
from kmva_tui.text import number, percent
from kmva_tui.units import amount

Kind = Literal[
    "closure", "stretch", "defended", "protected", "end", "route before", "route after",
    "more trips", "fewer trips", "cut off", "harm", "cut",
]  # fmt: skip
MOST_PROTECTED, MOST_LABELS = 100, 10
FAR = 1e150
"""Longer than any route, so that as a cap it leaves out just the trips that are cut off."""


@dataclass(frozen=True)
class Feature:
    """One line over these arcs, or a point at a node."""

    kind: Kind
    arcs: Sequence[int] = ()
    turned: Sequence[bool] = ()
    """Per arc, if any is followed from its head to its tail."""
    node: int | None = None
    label: str = ""
    """A few characters to put on the map."""
    name: str = ""
    """To follow them where there is room."""
    text: str = ""
    size: float = 1.0
    """As a share of the largest of its kind."""
    properties: dict[str, Any] = field(default_factory=dict)


def answer_features(
    evaluator: Evaluator, closed: Closed, along: Iterable[ClosureId] = (), defended: Iterable[ClosureId] = ()
) -> list[Feature]:
    """One set, with the rest of its stretches, and what it does."""
    problem, named = evaluator.problem, evaluator.problem.candidates.named
    effects = list(_effects(evaluator, closed))
    travelled = {arc for each in effects if each.kind in ("route before", "fewer trips") for arc in each.arcs}
    roles: list[tuple[Kind, Closed]] = [
        ("stretch", named(along) - closed),
        ("defended", named(defended)),
        ("closure", closed),
    ]
    found = [*effects, *end_features(problem), *protected_features(problem)]
    for kind, members in roles:
        for member in sorted(members):
            parts = list(_parts(problem, member, kind))
            # A group is labelled on one of its links: one that was in use, if it can be.
            marked = max(parts, key=lambda part: not travelled.isdisjoint(part.arcs))
            label = "" if kind == "stretch" else str(problem.candidates.identify(member))
            found += [replace(part, label=label if part is marked else "") for part in parts]
    return found


def protected_features(problem: Problem) -> Iterator[Feature]:
    """What the question itself protects, unless that is a whole class of road."""
    network, elements = problem.network, protected_by_name(problem.network, problem.question)
    for each in elements if len(elements) <= MOST_PROTECTED else ():
        if problem.question.close == "nodes":
            label, words, place = (
                network.node_ids[each],
                problem.streets.place(each),
                Feature("protected", node=each),
            )
        else:
            label, words, place = str(each + 1), arc_words(problem, each), Feature("protected", [each])
        yield replace(
            place,
            label=label * (len(elements) <= MOST_LABELS),
            text=f"Already protected: {words}",
            properties={"id": label, "words": words},
        )


def arc_words(problem: Problem, arc: int) -> str:
    network = problem.network
    tail, head = int(network.tails[arc]), int(network.heads[arc])
    return problem.streets.road([arc], tail, head) or f"{network.node_name(tail)} → {network.node_name(head)}"


def run_features(evaluator: Evaluator, result: Result) -> Iterator[Feature]:
    """Every closure of every best set, and what the first does."""
    problem, named = evaluator.problem, evaluator.problem.candidates.named
    stretches = {each: stretch for tie in result.ties[::-1] for stretch in tie for each in stretch.ids}
    for member in sorted(named({*stretches, *(each for closed in result.sets for each in closed)})):
        closure_id = problem.candidates.identify(member)
        sets = [place for place, closed in enumerate(result.sets, 1) if closure_id in closed]
        stretch = stretches[closure_id].words if closure_id in stretches else None
        yield from _parts(problem, member, "closure", sets=sets, stretch=stretch)
    for member in sorted(named(result.defended)):
        yield from _parts(problem, member, "defended")
    yield from _effects(evaluator, named(result.sets[0] if result.sets else ()))


def ranking_features(problem: Problem, ranking: Ranking) -> Iterator[Feature]:
    worst = ranking.links[0].increase if ranking.links else 1.0
    labelled = list[float]()
    for place, link in enumerate(ranking.links, 1):
        # The pieces of one road do the same harm, and one label serves them.
        is_labelled = len(labelled) < MOST_LABELS and link.increase not in labelled
        labelled += [link.increase] * is_labelled
        share = f" (+{percent(link.increase / ranking.baseline)})" if ranking.baseline else ""
        text = f"{place}. {link.label}: {amount(link.increase, ranking.unit)} longer{share}"
        for part in _parts(problem, _candidate(problem, link.id), "harm", rank=place, **link.model_dump()):
            yield replace(part, label=f"{place}." * is_labelled, text=text, size=link.increase / worst)
            is_labelled = False
    for cut in ranking.cuts:
        lost = f"{number(cut.trips_cut)} trips off" if cut.trips_cut else "the route"
        for part in _parts(problem, _candidate(problem, cut.id), "cut", **cut.model_dump()):
            yield replace(part, text=f"{cut.label}: cuts {lost}")


def _candidate(problem: Problem, closure_id: ClosureId) -> int:
    return min(problem.candidates.named([closure_id]))


def _parts(problem: Problem, candidate: int, kind: Kind, /, **properties: Any) -> Iterator[Feature]:
    """A node, a link, or each link of a group."""
    closure, elements = describe.closure(problem, candidate), problem.candidates.elements_of(candidate)
    role = {"closure": "Closed", "stretch": "Or instead", "defended": "Protected"}.get(kind)
    whole = Feature(
        kind,
        name=closure.name or "",
        text=f"{role}: {closure.label}",
        properties=closure.model_dump() | properties,
    )
    if problem.question.close == "nodes":
        yield replace(whole, node=elements[0])
    else:
        yield from (replace(whole, arcs=[arc]) for arc in (elements if closure.group else elements[:1]))


def _effects(evaluator: Evaluator, closed: Closed) -> Iterator[Feature]:
    problem = evaluator.problem
    if problem.demand is None:
        yield from _route(evaluator, Closed(), "route before")
        yield from _route(evaluator, closed, "route after")
    elif closed:
        yield from _moved_trips(evaluator, closed)
        for place, node in losses.cut_off(problem, pair_distances(problem, closed)).items():
            text = f"Cut off: {number(place.trips)} trips {place.direction} {place.place}"
            yield Feature(
                "cut off", node=node, label=f"{place.trips:,.0f}", text=text, properties=place.model_dump()
            )


def _route(evaluator: Evaluator, closed: Closed, kind: Kind) -> Iterator[Feature]:
    digraph, network = evaluator.problem.digraph, evaluator.problem.network
    if len(darts := describe.route_darts(evaluator, closed)):
        arcs, distance = digraph.arcs[darts], evaluator.distance(closed)
        turned = network.tails[arcs] != digraph.nodes[digraph.tails[darts]]
        length = evaluator.routes(evaluator.problem.origins[0].uncapped, closed).distance
        text = f"{kind.capitalize()}: {amount(length, network.reading.unit)}"
        yield Feature(kind, arcs.tolist(), turned.tolist(), text=text, properties={"distance": distance})


def _moved_trips(evaluator: Evaluator, closed: Closed) -> Iterator[Feature]:
    """Largest change first."""
    problem = evaluator.problem
    before, after = _trips_by_arc(evaluator, Closed()), _trips_by_arc(evaluator, closed)
    changes = np.where(np.isclose(before, after, rtol=1e-9, atol=0), 0, after - before)
    largest = np.abs(changes).max()
    for arc in np.argsort(-np.abs(changes), kind="stable")[: np.count_nonzero(changes)].tolist():
        words = arc_words(problem, arc)
        yield Feature(
            "more trips" if changes[arc] > 0 else "fewer trips",
            [arc],
            text=f"{words}: from {before[arc]:,.0f} to {after[arc]:,.0f} trips",
            size=float(abs(changes[arc]) / largest),
            properties={
                "id": arc + 1,
                "words": words,
                "trips_before": float(before[arc]),
                "trips_after": float(after[arc]),
            },
        )


def _trips_by_arc(evaluator: Evaluator, closed: Closed) -> Floats:
    digraph, totals = evaluator.problem.digraph, np.zeros(evaluator.problem.network.arc_count)
    for origin in evaluator.problem.origins:
        routes = evaluator.routes(replace(origin, caps=np.full(len(origin.caps), FAR)), closed)
        darts, trips = trips_on(digraph, origin, routes.darts)
        arcs = digraph.arcs[darts]
        np.add.at(totals, arcs[arcs != NO_ARC], trips[arcs != NO_ARC])
    return totals


def end_features(problem: Problem) -> Iterator[Feature]:
    origin = problem.origins[0]
    start, end = problem.digraph.nodes[[origin.node, origin.destinations[0]]].tolist()
    ends = (
        [] if problem.demand else [("S", "Start", start), *[("T", "Target", end)] * (not problem.facilities)]
    )
    ends += [(f"T{place}", "Destination", node) for place, node in enumerate(problem.facilities, 1)]
    names = dict(zip("ST", problem.end_names or (), strict=False))
    for label, role, node in ends:
        name = names.get(label) or problem.streets.place(node)
        yield Feature("end", node=node, label=label, name=name, text=f"{role}: {name}")
