"""The proof for trip tables and groups, on networks large enough for its bounds and lanes to matter."""

import math
import os
import random

import numpy as np
import pytest

import kmva_tui as kmva
from kmva_plugins.exact.demand import proof
from kmva_tui.algorithms.best import MAX_TIED_SETS
from kmva_tui.discovery.samples import brute_force
from kmva_tui.network.demand import NEAREST, Demand
from kmva_tui.problem.model import Problem
from tests.oracle import assert_solves, network_of, random_case

SEEDS = int(os.environ.get("KMVA_TEST_SEEDS", "120"))


def town(seed):
    """A ring with chords, so that some places hang on two roads and others on many."""
    rng, size = random.Random(seed), 13
    lengths = rng.choice([[1], [0, 1, 2], range(1, 30), [0.1, 0.2, 0.7], [1e-9, 3e-9], [1e9, 1e9 + 1]])
    roads = [(n, (n + 1) % size) for n in range(size)] + [rng.sample(range(size), 2) for _ in range(12)]
    usual, ducts = max(lengths), [rng.sample("abcdefgh", rng.choice([0, 0, 1, 2])) for _ in roads]
    network = network_of(
        [(*road, rng.choice(lengths)) for road in roads],
        undirected=range(len(roads) - 4),
        columns={
            "cost": np.array([rng.choice([2.0, 3, 4]) for _ in roads]),
            "wait": np.array([rng.choice([0, usual, 5 * usual, math.inf]) for _ in roads]),
        },
        text_columns={"duct": ["a", *map(";".join, ducts[1:])]},
    )
    question = rng.choice([{"keep_connected": True}, {"max_detour": rng.choice([0.5, 3, 40]) * usual}, {}])
    question |= rng.choice(
        [{}, {}, {"delay": 2.0 * usual}, {"delay": "wait"}] if question else [{"delay": usual}]
    )
    question |= rng.choice([{"k": 2}, {"k": 3}, {"cost": "cost", "budget": 8}])
    question |= rng.choice([{}, {"group": "duct"}]) | rng.choice([{}, {}, {"nearest": ["n11", "n12"]}])
    pairs = {tuple(rng.sample(range(size), 2)) for _ in range(7)}
    pairs = {(start, NEAREST) for start, _ in pairs} if "nearest" in question else pairs
    origins, destinations = np.array(sorted(pairs), np.int32).T
    demand = Demand(origins, destinations, np.array([rng.choice([0.5, 1, 20]) for _ in pairs], float))
    return Problem(network, kmva.Question(demand="trips", **question), demand)


@pytest.fixture
def many_lanes(monkeypatch):
    monkeypatch.setattr(proof, "WORK_PER_LANE", -1e9)
    monkeypatch.setattr(proof, "TURN", 300)


@pytest.mark.usefixtures("many_lanes")
@pytest.mark.parametrize("first", range(4))
def test_the_optimum_its_ties_and_every_bound_match_brute_force(first):
    for seed in range(first, SEEDS, 4):
        problem = town(seed)
        optimum, best_sets = brute_force(problem)
        result = kmva.solve(problem, engine="compiled" if seed % 3 else "igraph")
        slack = 1e-11 * result.distance
        assert (result.fitness, result.optimal) == (pytest.approx(optimum, abs=slack), True)
        assert all(point.bound is None or point.bound >= optimum - slack for point in result.trace)
        assert set(map(frozenset, result.sets)) <= best_sets
        assert len(result.sets) == min(len(best_sets), MAX_TIED_SETS)


@pytest.mark.usefixtures("many_lanes")
def test_the_result_is_the_same_on_any_number_of_threads():
    for seed in range(12):
        one, two = (kmva.solve(town(seed), engine="compiled", threads=threads) for threads in (1, 2))
        assert (one.sets, one.increase, one.evaluations) == (two.sets, two.increase, two.evaluations)


def test_a_good_set_is_built_in_pairs_before_the_proof_and_changes_no_answer(monkeypatch):
    for seed in range(16):
        asked = town(seed)
        problem = Problem(
            asked.network,
            asked.question.model_copy(update={"k": 5, "cost": None, "budget": None}),
            asked.demand,
        )
        result = kmva.solve(problem, engine="compiled")
        with monkeypatch.context() as patch:
            patch.setattr(proof.DemandProof, "_close_in_pairs", lambda self: None)
            plain = kmva.solve(problem, engine="compiled")
        assert (result.fitness, result.optimal) == (
            pytest.approx(plain.fitness, rel=1e-9, abs=1e-11 * (plain.distance or 0)),
            True,
        )
        assert not (result.all_sets and plain.all_sets) or sorted(result.sets) == sorted(plain.sets)


def test_trees_that_would_not_fit_in_memory_are_done_without(monkeypatch):
    monkeypatch.setattr(proof, "MOST_TREE_NODES", 0)
    for seed in range(SEEDS):
        case = random_case(seed, options=True, demand=True, groups=seed % 2, max_detour=seed % 3 == 0)
        assert_solves(case, kmva.solve(case.problem()), ties=case.optimum < math.inf)


def test_the_share_done_moves_within_a_first_level_branch(monkeypatch):
    monkeypatch.setattr(proof, "TURN", 300)
    seen, report = [], proof.DemandProof._report
    monkeypatch.setattr(
        proof.DemandProof,
        "_report",
        lambda self: report(self) or seen.append((self._next_choice, self._share_done)),
    )
    result = kmva.solve(kmva.state_problem("town", demand="town-trips", k=3, max_detour=9), engine="compiled")
    in_first = [share for choice, share in seen if choice == 1]
    assert (result.optimal, seen == sorted(seen), seen[-1][1]) == (True, True, 1)
    assert 0 <= in_first[0] < in_first[len(in_first) // 2] < in_first[-1] < 1
