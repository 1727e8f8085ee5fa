import math
import random

import pytest

import kmva_tui as kmva
from kmva_tui.fitness import plain_ties
from kmva_tui.fitness.plain import pair_distances
from tests.fitness.test_engines import grid
from tests.oracle import network_of


@pytest.mark.parametrize("steps", [1, 7])
@pytest.mark.parametrize("question", [{}, {"delay": 4}, {"two_way": True}, {"close": "nodes"}])
def test_sets_that_tie_are_confirmed_and_all_others_are_not(steps, question, monkeypatch):
    monkeypatch.setattr(plain_ties, "NODES_PER_STEP", steps)
    for seed in range(30):
        rng, problem = random.Random(seed), grid(seed, [0, 1, 2, 5], **question)
        near = rng.sample(range(12), 4) + rng.sample(range(len(problem.candidates)), 20)
        sets = [frozenset(rng.sample(near, 6)) for _ in range(12)]
        truths = [pair_distances(problem, closed)[0] for closed in sets]
        for claimed in set(truths):
            found = plain_ties.tied_distances(problem, sets, claimed)
            assert [each == claimed for each in found] == [each == claimed for each in truths]


@pytest.mark.parametrize("bypass", [50.0, math.inf])
def test_ties_along_one_road_take_igraph_one_search(bypass, monkeypatch):
    road, side = [(node, node + 1, 1) for node in range(20)], [(0, node, 1) for node in range(21, 5000)]
    problem = kmva.state_problem(network_of([*road, (0, 20, bypass), *side], target=20), k=1)
    graph, calls = problem.digraph.igraph, []
    search = graph.distances
    monkeypatch.setattr(
        graph, "distances", lambda *given, **named: calls.append(1) or search(*given, **named)
    )
    assert (
        plain_ties.tied_distances(problem, [frozenset({arc}) for arc in range(20)], bypass) == [bypass] * 20
    )
    assert len(calls) == 1
