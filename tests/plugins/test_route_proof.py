"""The proof for one route, on networks big enough for each of its rules to fire."""

import math
import os
import random
from dataclasses import replace

import numpy as np
import pytest

import kmva_tui as kmva
from kmva_plugins.exact.route import lane, proof, side_searches
from kmva_plugins.exact.route.pool import Pool
from kmva_plugins.exact.route.tree import Tree
from kmva_tui.algorithms.best import MAX_TIED_SETS
from kmva_tui.discovery.samples import brute_force
from kmva_tui.network.delay_grids import lattice, layered
from tests.oracle import network_of

# For a deeper look after changing a rule: KMVA_TEST_SEEDS=5000 pytest tests/plugins/test_route_proof.py
SEEDS = int(os.environ.get("KMVA_TEST_SEEDS", "160"))
AMOUNTS = {
    "few": lambda rng: rng.randint(1, 2),
    "whole": lambda rng: rng.randint(1, 30),
    "even": lambda rng: 6 * rng.randint(1, 4),
    "tenths": lambda rng: rng.randint(1, 9) / 10,
    "any": lambda rng: rng.uniform(0.5, 9),
    "zeros": lambda rng: rng.choice([0, 0, 1, 5]),
    "same": lambda rng: 7 / 3,
    "removals": lambda rng: rng.choice([math.inf, math.inf, 1, 4]),
}


def streets(rng):
    """A small grid with some links missing and some drawn out into chains, or a random graph."""
    if rng.random() < 0.3:
        nodes = rng.randint(9, 16)
        links = [rng.sample(range(nodes), 2) for _ in range(3 * nodes)]
        return [*links, *((node, node + 1) for node in range(nodes - 1))], nodes - 1
    rows, columns = rng.choice([(3, 4), (4, 3), (5, 2), (6, 2)])
    target = rows * columns + 1
    cells = np.arange(1, target).reshape(rows, columns)
    pairs = [(cells[:, :-1], cells[:, 1:]), (cells[:-1], cells[1:]), (cells[1:], cells[:-1])]
    links = [(0, cell) for cell in cells[:, 0]] + [(cell, target) for cell in cells[:, -1]]
    links += [ends for tails, heads in pairs for ends in zip(tails.flat, heads.flat, strict=True)]
    for extra, at in enumerate(rng.sample(range(len(links)), 4), target + 1):
        links[at], chained = (links[at][0], extra), (extra, links[at][1])
        links.append(chained)
    return links, target


def random_problem(seed, **fixed):
    rng = random.Random(seed)
    links, target = streets(rng)
    scale = rng.choice([1, 1, 1, 1e-200, 1e15, 1e80])
    length, delay = rng.choice(list(AMOUNTS.values())[:-1]), rng.choice(list(AMOUNTS.values()))
    network = network_of([(*ends, length(rng) * scale) for ends in links], target=target)
    costs = rng.choice([[2, 3, 4], [2, 2.5, 2.5, 3.1, 20], [0] + [3] * 19])

    def columns(count):
        return {
            "delay": np.array([delay(rng) * scale for _ in range(count)], float),
            "cost": np.array([rng.choice(costs) for _ in range(count)], float),
        }

    question = {
        "delay": rng.choice([None, "delay", "delay"]),
        "keep_connected": rng.random() < 0.7,
        "two_way": rng.random() < 0.3,
        "close": "nodes" if rng.random() < 0.15 else "arcs",
        **(
            {"cost": "cost", "budget": rng.randint(7, 12)} if rng.random() < 0.3 else {"k": rng.randint(4, 5)}
        ),
    }
    network = replace(network, columns=columns(len(links)), node_columns=columns(network.node_count))
    return kmva.state_problem(network, **question | fixed)


def grid_problem(tmp_path, lines, k):
    (tmp_path / "grid.csv").write_text("".join(lines))
    return kmva.state_problem("grid.csv", source="s", target="t", k=k, delay="delay")


@pytest.fixture
def forks(monkeypatch):
    """Makes a small proof act as a long one: lanes fork, side searches run and the pool overflows."""
    limits = {"LEAST_TURN": 300, "MOST_TURN": 300, "WIDENING_WORK": 100, "WIDENING_WORK_PER_DART": 0}
    for name, value in (limits | {"AIM_WORK": 0, "AIM_SEARCHES": 1, "QUICK_PROOF_SEARCHES": 0}).items():
        monkeypatch.setattr(proof, name, value)
    monkeypatch.setattr(side_searches, "FIRST_BOUND_WORK", 3000)
    monkeypatch.setattr(lane, "FIRST_LONGEST", 3)
    made, fork, make_pool = [], Tree.fork, Pool.__init__

    def cramped(self, graph, longest):
        make_pool(self, graph, longest)
        self.member_room = 8 * longest

    monkeypatch.setattr(Pool, "__init__", cramped)
    monkeypatch.setattr(Tree, "fork", lambda *given: made.extend(new := fork(*given)) or new)
    return made


def assert_matches_brute_force(problem, result):
    optimum, best_sets = brute_force(problem)
    slack = 1e-9 * (result.baseline + min(optimum, 1e300 * (optimum < math.inf)))
    assert result.optimal
    assert result.fitness == pytest.approx(optimum, rel=1e-9, abs=slack)
    assert all(point.bound is None or point.bound >= optimum - slack for point in result.trace)
    assert set(map(frozenset, result.sets)) <= best_sets
    assert len(result.sets) == min(len(best_sets), MAX_TIED_SETS)
    assert result.all_sets == (len(best_sets) <= MAX_TIED_SETS)


@pytest.mark.parametrize("batch", range(4))
def test_the_optimum_the_ties_and_every_bound_match_brute_force(batch):
    for seed in range(batch, SEEDS, 4):
        problem = random_problem(seed)
        assert_matches_brute_force(problem, kmva.solve(problem, engine="compiled"))


@pytest.mark.parametrize("batch", range(4))
def test_so_do_they_when_lanes_share_the_tree(batch, forks):
    for seed in range(SEEDS + batch, 2 * SEEDS, 4):
        problem = random_problem(seed)
        assert_matches_brute_force(problem, kmva.solve(problem, engine="compiled"))
    assert len(forks) > SEEDS


@pytest.mark.parametrize("seed", range(6))
def test_any_engine_and_any_number_of_threads_take_the_same_steps(seed, forks):
    problem = random_problem(seed, keep_connected=True)
    ways = [{"engine": "igraph"}, {"engine": "compiled", "threads": 1}, {"engine": "compiled", "threads": 2}]
    first, *others = (
        kmva.solve(problem, **way).model_dump(exclude={"engine", "seconds", "trace"}) for way in ways
    )
    assert others == [first, first]


def test_a_long_proof_is_the_same_on_one_thread_and_on_two(tmp_path):
    problem = grid_problem(tmp_path, layered(20, 10, 10, 2), k=9)
    one, two = (kmva.solve(problem, engine="compiled", threads=threads) for threads in (1, 2))
    assert (one.sets, one.evaluations, one.optimal) == (two.sets, two.evaluations, True)


@pytest.mark.parametrize("seed", range(1, 9))
def test_exact_and_milp_agree_beyond_brute_force(seed, tmp_path, forks):
    lines = lattice(9, seed) if seed % 2 else layered(7, 10 * seed, 20, seed)
    problem = grid_problem(tmp_path, lines, k=7)
    exact, milp = kmva.solve(problem, engine="compiled"), kmva.solve(problem, "milp")
    assert exact.increase == milp.increase
    assert min(point.bound for point in exact.trace if point.bound is not None) == milp.increase


@pytest.mark.parametrize(("delays", "increase"), [([1, 1], 2), ([0.1, 0.2], 0.3), ([1, 1.00001], 2.00001)])
def test_delays_are_rounded_only_to_a_grain_that_they_have(delays, increase):
    """Closing the first two links beats closing the last by less than any one delay."""
    rival = increase - 1e-6
    network = network_of([(0, 1, 1), (1, 2, 1), (2, 3, 1)], columns={"delay": np.array([*delays, rival])})
    network = replace(network, columns=network.columns | {"cost": np.array([1.0, 1, 2])})
    result = kmva.solve(kmva.state_problem(network, delay="delay", cost="cost", budget=2))
    assert (result.sets, result.increase) == ([[1, 2]], pytest.approx(increase))


def test_a_set_on_the_edge_of_the_tolerance_is_not_found_for_ever():
    for steps in range(-12, 12):
        rival = 3 / (1 + kmva.TOLERANCE) + steps * 2**-52
        arcs = [(0, 1, 0.1), (1, 2, 0.7), (2, 3, 0.2), (0, 1, 2.1), (2, 3, rival - 0.8)]
        result = kmva.solve(kmva.state_problem(network_of(arcs), k=1, keep_connected=True), time_limit=20)
        assert (result.distance, result.optimal, result.stopped_by) == (pytest.approx(3), True, None)
