"""What the tiny networks of `test_proofs` can't reach: deep branching, bounds along the way, the paper."""

import random

import numpy as np
import pytest

import kmva_tui as kmva
from kmva_tui.algorithms.best import MAX_TIED_SETS
from kmva_tui.discovery.samples import brute_force, sample
from tests.fitness.test_engines import grid
from tests.oracle import network_of

FEATURES = [kmva.Feature.KEEP_CONNECTED, kmva.Feature.TWO_WAY, kmva.Feature.NODES, kmva.Feature.BUDGET]


@pytest.mark.parametrize("seed", range(40))
def test_deep_searches_and_every_bound_match_brute_force(seed):
    rng = random.Random(seed)
    if seed % 2:
        problem = grid(seed, rng.choice([[1, 2], [0, 1, 5], range(1, 99)]), k=3, keep_connected=True)
    else:
        problem = sample(
            25, 70, 5, seed + 1, *(each for each in FEATURES if rng.random() < 0.4 or each == FEATURES[0])
        )
    optimum, best_sets = brute_force(problem)
    result = kmva.solve(problem)
    assert (result.fitness, result.optimal) == (optimum, True)
    assert min(point.bound for point in result.trace if point.bound is not None) == optimum
    assert set(map(frozenset, result.sets)) <= best_sets
    assert len(result.sets) == min(len(best_sets), MAX_TIED_SETS)
    assert result.all_sets == (len(best_sets) <= MAX_TIED_SETS)


@pytest.mark.parametrize("seed", range(24))
def test_deep_searches_with_a_maximum_detour_match_brute_force(seed):
    rng = random.Random(seed)
    question = {"max_detour": rng.choice([3, 12.5, 30, 400]), "delay": rng.choice([None, None, 9])}
    problem = grid(seed, range(1, 20), k=3 - seed % 2, demand=seed % 2, protect_near=1, **question)
    optimum, best_sets = brute_force(problem)
    result = kmva.solve(problem)
    assert (result.fitness, result.optimal) == (pytest.approx(optimum, rel=1e-12), True)
    assert all(point.bound is None or point.bound >= optimum - 1e-9 for point in result.trace)
    assert set(map(frozenset, result.sets)) <= best_sets
    assert not result.all_sets or len(result.sets) == len(best_sets)


@pytest.mark.parametrize("seed", range(12))
def test_exact_and_milp_agree_beyond_brute_force(seed):
    question = [{"delay": 30}, {"protect_near": 2}, {"delay": 8, "close": "nodes"}][seed % 3]
    problem = grid(seed, range(1, 60), k=4, **question)
    assert kmva.solve(problem).fitness == kmva.solve(problem, "milp").fitness


@pytest.mark.parametrize(
    ("name", "optimum", "detour"),
    [("spagrid3", None, 5125), ("sprand3", 16799, 16799), ("sprand9", None, 38428), ("spacyc10", 7882, 7882)],
)
def test_the_optima_of_the_papers_instances(name, optimum, detour):
    assert kmva.solve(kmva.state_problem(name, k=3)).increase == optimum
    assert kmva.solve(kmva.state_problem(name, k=3, keep_connected=True)).increase == detour


@pytest.mark.parametrize("question", [{"keep_connected": True}, {"delay": 5000}])
def test_a_time_limit_gives_a_set_and_a_bound_but_no_proof(question):
    result = kmva.solve(kmva.state_problem("spagrid5", k=25, **question), time_limit=1.5, engine="igraph")
    assert (result.optimal, result.stopped_by, result.verified) == (False, "time_limit", True)
    assert 0 < result.increase < result.upper_bound


def test_a_small_increase_on_a_long_route_is_not_a_tie():
    network = network_of([(0, 1, 1e9), (1, 2, 1), (1, 2, 1.25)])
    assert kmva.solve(kmva.state_problem(network, k=1, keep_connected=True)).increase == 0.25


def test_a_set_deeper_than_pythons_recursion_limit():
    network = network_of([(0, 1, length) for length in range(1, 402)])
    assert kmva.solve(kmva.state_problem(network, k=400)).increase == 400


def test_exhaustive_refuses_a_hopeless_size_by_its_count_unless_time_is_limited():
    problem = kmva.state_problem("sprand3", k=3)
    with pytest.raises(kmva.InputError, match="1,333,335,000 sets"):
        kmva.solve(problem, "exhaustive")
    assert not kmva.solve(problem, "exhaustive", time_limit=0.2).optimal
    with pytest.raises(kmva.InputError, match="more than 50,000,000 sets"):
        kmva.solve(kmva.state_problem("sprand3", cost="length", budget=20_000), "exhaustive")


@pytest.mark.parametrize("first", [0, 1])
def test_milp_finds_a_small_increase_beside_a_huge_detour(first):
    network = network_of([(0, 1, first), (0, 1, 2), (0, 1, 3), (0, 1, 1e13)])
    problem = kmva.state_problem(network, k=3, protect=[3])
    assert kmva.solve(problem, "milp").distance == 3
    long_way = network_of([(0, 1, first), (1, 2, 0), (0, 1, 2), (1, 2, 0.5), (0, 2, 1e13)])
    assert kmva.solve(kmva.state_problem(long_way, k=1), "milp").distance == 2


def test_milp_keeps_to_a_budget_that_is_a_hair_too_small():
    network = network_of([(0, 1, 1), (0, 1, 2), (0, 1, 9)], columns={"cost": np.array([0.5, 0.5 + 1e-10, 5])})
    assert kmva.solve(kmva.state_problem(network, cost="cost", budget=1), "milp").distance == 2


def test_a_proof_over_trips_has_a_bound_when_it_is_stopped(tmp_path):
    (tmp_path / "trips.csv").write_text("origin,destination,trips\n661,660,2\n661,650,1\n")
    problem = kmva.state_problem("spagrid3", k=9, demand="trips.csv", keep_connected=True)
    result = kmva.solve(problem, time_limit=0.5, engine="igraph")
    assert 0 < result.increase < result.upper_bound
