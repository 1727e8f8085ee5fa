"""Small random problems, and their answers by a brute force that shares no code with the product."""

import math
import random
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import combinations

import numpy as np

from kmva_tui.network.demand import NEAREST, Area, Demand
from kmva_tui.network.model import Network
from kmva_tui.network.read_options import Reading
from kmva_tui.problem.model import Problem
from kmva_tui.problem.question import Question


def network_of(arcs, nodes=None, undirected=(), zones=(), **fields):
    """From (tail, head, length) with nodes from 0, whose ids are n0, n1 and so on."""
    tails, heads, lengths = zip(*arcs, strict=True)
    nodes = nodes or max(tails + heads) + 1
    return Network(
        name="test",
        reading=Reading(format="test", weight="length"),
        tails=np.array(tails, np.int32),
        heads=np.array(heads, np.int32),
        lengths=np.array(lengths, float),
        undirected=np.isin(np.arange(len(arcs)), list(undirected)),
        node_ids=[f"n{node}" for node in range(nodes)],
        zones=np.isin(np.arange(nodes), list(zones)) if zones else None,
        **{"source": 0, "target": nodes - 1} | fields,
    )


def nodes_of(end):
    return end if isinstance(end, tuple) else (end,)


@dataclass
class Case:
    """Lengths, delays and costs are whole numbers here, so ties are exact. The product sees them scaled."""

    nodes: int
    arcs: list
    scale: float = 1.0
    undirected: set = field(default_factory=set)
    zones: set = field(default_factory=set)
    trips: dict | None = None
    k: int | None = None
    budget: int | None = None
    costs: list | None = None
    delays: list | None = None
    keep_connected: bool = False
    close_nodes: bool = False
    two_way: bool = False
    protect: set = field(default_factory=set)
    max_detour: int | None = None
    ducts: list | None = None
    """Per arc, the names of its groups."""
    nearest: tuple = ()
    defend: int | None = None

    @cached_property
    def pairs(self):
        """An end is a node, or a tuple of nodes."""
        trips = self.trips or {(0, self.nearest or self.nodes - 1): 1}
        return {
            (start, end): amount
            for (start, end), amount in trips.items()
            if not {*nodes_of(start)} & {*nodes_of(end)} and self._distance(start, end, ()) < math.inf
        }

    @cached_property
    def groups(self):
        """By closure id, the arcs or the one node that it closes."""
        if self.close_nodes:
            barred = self.protect.union(*(nodes_of(end) for pair in self.pairs for end in pair))
            return {f"n{node}": [node] for node in range(self.nodes) if node not in barred}
        groups, waiting = {}, {}
        for arc in sorted(range(len(self.arcs)), key=lambda arc: self.arcs[arc][2]):
            tail, head, _ = self.arcs[arc]
            pairs_off = self.two_way and arc not in self.undirected and tail != head
            if pairs_off and waiting.get((head, tail)):
                groups[waiting[head, tail].pop(0)].append(arc)
            else:
                groups[arc] = [arc]
                waiting.setdefault((tail, head), []).extend([arc] * pairs_off)
        roads, named = [road for road in groups.values() if not self.protect.intersection(road)], {}
        for road in roads:
            for name in {name for arc in road for name in self.ducts[arc]} if self.ducts else ():
                named.setdefault(name, []).extend(road)
        grouped = {arc for group in named.values() for arc in group}
        return named | {min(road) + 1: road for road in roads if road[0] not in grouped}

    def distance(self, ids):
        closed = {element for each in ids for element in self.groups[each]}
        return sum(
            amount * min(self._distance(*pair, closed), self.caps[pair])
            for pair, amount in self.pairs.items()
        )

    @cached_property
    def caps(self):
        detour = math.inf if self.max_detour is None else self.max_detour
        return {pair: self._distance(*pair, ()) + detour for pair in self.pairs}

    def trips_cut(self, ids):
        closed = {element for each in ids for element in self.groups[each]}
        return sum(amount for pair, amount in self.pairs.items() if self._distance(*pair, closed) == math.inf)

    def trips_capped(self, ids):
        closed = {element for each in ids for element in self.groups[each]}
        reaching = [
            pair for pair in self.pairs if self.caps[pair] <= self._distance(*pair, closed) < math.inf
        ]
        return sum(map(self.pairs.get, reaching)) if self.max_detour else 0

    def _distance(self, source, target, closed):
        if isinstance(source, tuple) or isinstance(target, tuple):
            return min(self._distance(a, b, closed) for a in nodes_of(source) for b in nodes_of(target))
        distances = {source: 0}
        for _ in range(self.nodes):
            before = dict(distances)
            for arc, (tail, head, length) in enumerate(self.arcs):
                for start, end in [(tail, head), (head, tail)][: 1 + (arc in self.undirected)]:
                    if start in distances and (start == source or start not in self.zones):
                        element = end if self.close_nodes else arc
                        extra = (
                            (self.delays[element] if self.delays else math.inf) if element in closed else 0
                        )
                        if distances[start] + length + extra < distances.get(end, math.inf):
                            distances[end] = distances[start] + length + extra
            if distances == before:
                break
        return distances.get(target, math.inf)

    def affords(self, ids):
        if self.budget is None:
            return len(ids) <= self.k
        return sum(max(self.costs[element] for element in self.groups[each]) for each in ids) <= self.budget

    @cached_property
    def distances(self):
        """Of every set that counts."""
        found = {}
        for size in range(len(self.groups) + 1):
            sets = [ids for ids in combinations(self.groups, size) if self.affords(ids)]
            if not sets:
                break
            found |= {frozenset(ids): self.distance(ids) for ids in sets}
        return {ids: value for ids, value in found.items() if value < math.inf or not self.keep_connected}

    @cached_property
    def optimum(self):
        """The largest increase, in the product's units."""
        return (max(self.distances.values()) - self.distance(())) * self.scale

    @cached_property
    def best_sets(self):
        best = max(self.distances.values())
        tied = {ids for ids, value in self.distances.items() if value == best}
        return {ids for ids in tied if ids and not any(ids - {member} in tied for member in ids)}

    def problem(self):
        def scaled(values):
            return np.array([float(Fraction(self.scale) * v) if v < math.inf else v for v in values])

        columns = {"delay": scaled(self.delays or []), "cost": np.array(self.costs or []) / 10}
        lengths = scaled([length for *_, length in self.arcs])
        network = network_of(
            [(tail, head, length) for (tail, head, _), length in zip(self.arcs, lengths, strict=True)],
            self.nodes,
            self.undirected,
            self.zones,
            text_columns={"duct": [";".join(names) for names in self.ducts or ()]},
            **{"node_columns" if self.close_nodes else "columns": columns},
        )
        question = Question(
            k=self.k,
            defend=self.defend,
            cost=self.costs and "cost",
            budget=self.budget and self.budget / 10,
            delay=self.delays and "delay",
            keep_connected=self.keep_connected,
            close="nodes" if self.close_nodes else "arcs",
            two_way=self.two_way,
            protect=[f"n{each}" if self.close_nodes else each + 1 for each in self.protect],
            demand=self.trips and "trips",
            group=self.ducts and "duct",
            nearest=[f"n{node}" for node in self.nearest],
            max_detour=None if self.max_detour is None else self.max_detour * self.scale,
        )
        if not self.trips:
            return Problem(network, question)
        ends = [end for pair in self.trips for end in pair[: 1 if self.nearest else 2]]
        areas = list(dict.fromkeys(end for end in ends if isinstance(end, tuple)))
        numbers = {area: self.nodes + at for at, area in enumerate(areas)}
        pairs = [(numbers.get(a, a), NEAREST if self.nearest else numbers.get(b, b)) for a, b in self.trips]
        origins, destinations = np.array(pairs, np.int32).T
        trips = np.array([*self.trips.values()], float)
        zones = tuple(Area(f"zone {at}", area) for at, area in enumerate(areas))
        return Problem(network, question, Demand(origins, destinations, trips, areas=zones))


def random_case(seed, *, options=False, **fixed):
    """With parallel arcs, loops, zero lengths, ties and cuts; with `options`, any mix of a planner's too."""
    rng = random.Random(seed)
    while True:
        case = _draw(rng, options, fixed)
        if (
            case.pairs
            and case.groups
            and case.affords([min(case.groups, key=lambda each: not case.affords([each]))])
        ):
            case.k = case.k and min(case.k, len(case.groups))
            return case


def _draw(rng, options, fixed):
    nodes = rng.randint(4, 7)
    top = rng.choice([1, 3, 9, 50])
    arcs = [
        (rng.randrange(nodes), rng.randrange(nodes), rng.randint(0, top)) for _ in range(rng.randint(6, 11))
    ]
    arcs += [(0, rng.randrange(nodes), rng.randint(0, top)) for _ in range(2)]
    arcs += [(rng.randrange(nodes), nodes - 1, rng.randint(0, top)) for _ in range(2)]
    arcs += [(head, tail, rng.choice([length, length + 1])) for tail, head, length in rng.sample(arcs, 2)]
    case = Case(nodes, arcs, rng.choice([1.0, 1.0, 0.1, 1e-14, 1e9 / 3]), k=rng.randint(1, 3))
    case.undirected = {arc for arc in range(len(arcs)) if rng.random() < 0.3}
    case.keep_connected = rng.random() < 0.5

    def wants(name):
        return fixed.get(name, options and rng.random() < 0.35)

    case.keep_connected = fixed.get("keep_connected", case.keep_connected)
    case.close_nodes, case.two_way = wants("close_nodes"), wants("two_way")
    elements = range(nodes if case.close_nodes else len(arcs))
    if wants("zones"):
        case.zones = set(rng.sample(range(nodes), 2))
    if wants("protect"):
        case.protect = set(rng.sample(elements, 2))
    if wants("delay"):
        choices = rng.choice([[top], range(2 * top + 1), [1, top, math.inf]])
        case.delays = [rng.choice(choices) for _ in elements]
    if wants("budget"):
        case.costs = [rng.choice([2, 3, 3, 4, 5, 9]) for _ in elements]
        case.costs[rng.choice(elements)] = rng.choice([0, 1, 2])
        case.k, case.budget = None, rng.randint(2, 7)
    if wants("demand"):
        case.trips = {tuple(rng.sample(range(nodes), 2)): rng.randint(1, 9) for _ in range(rng.randint(1, 4))}
    if fixed.get("groups") and not case.close_nodes:
        most = rng.choice([1, 2])
        case.ducts = [["a"], *(rng.sample("abcdef", rng.randint(0, most)) for _ in arcs[1:])]
    if fixed.get("areas") and case.trips:
        order = rng.sample(range(nodes), nodes)
        zones = (
            [tuple(order[:2]), *order[2:]] if nodes < 6 else [tuple(order[:2]), tuple(order[2:5]), *order[5:]]
        )
        case.trips = {tuple(rng.sample(zones, 2)): amount for amount in case.trips.values()}
    if fixed.get("nearest"):
        case.nearest = tuple(rng.sample(range(1, nodes), rng.randint(1, 2)))
        case.trips = case.trips and {
            (start, case.nearest): amount for (start, _), amount in case.trips.items()
        }
    if fixed.get("max_detour"):
        case.max_detour, case.keep_connected = rng.choice([0, 1, top, 2 * top, 9 * top]), False
    return case


def assert_solves(case, result, *, ties=True):
    """The result is the optimum, is proven, lists true sets, and never streamed a bound below the optimum."""
    slack = 1e-9 * (case.distance(()) * case.scale + min(case.optimum, 1e300 * (case.optimum < math.inf)))
    assert math.isclose(result.baseline, case.distance(()) * case.scale, rel_tol=1e-9)
    assert math.isclose(result.fitness, case.optimum, rel_tol=1e-9, abs_tol=slack)
    assert result.optimal
    assert all(point.bound is None or point.bound >= case.optimum - slack for point in result.trace)
    found = {frozenset(closed) for closed in result.sets}
    assert found <= case.best_sets
    assert bool(found) == bool(case.best_sets)
    assert result.trips_cut == case.trips_cut(result.sets[0] if found else ())
    assert result.trips_capped == case.trips_capped(result.sets[0] if found else ())
    if result.all_sets or (ties and len(case.best_sets) <= 32):
        assert found == case.best_sets
        assert result.all_sets


def worst_against(case, defended):
    """The largest increase that a defence leaves, in the product's units."""
    worst = max(value for ids, value in case.distances.items() if ids.isdisjoint(defended))
    return (worst - case.distance(())) * case.scale


def best_defence(case, most):
    """By trying every one."""
    size = min(most, len(case.groups))
    return min(worst_against(case, defended) for defended in combinations(case.groups, size))
