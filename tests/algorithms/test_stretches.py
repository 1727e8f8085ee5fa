import math
import os
import random
from dataclasses import replace
from itertools import chain, combinations, pairwise, product

import pytest

import kmva_tui as kmva
from kmva_tui.algorithms import stretches
from tests.oracle import Case, assert_solves, network_of, random_case

SEEDS = range(int(os.environ.get("KMVA_TEST_SEEDS", 120)))


def choices(tie):
    return {frozenset(chain(*each)) for each in product(*(combinations(one.ids, one.closed) for one in tie))}


def with_long_roads(seed):
    """Some roads are cut into pieces, which mostly close alike."""
    rng = random.Random(seed)
    newer = {name: rng.random() < 0.15 for name in ("groups", "nearest", "max_detour")}
    case = random_case(seed, options=True, **newer)
    arcs, nodes = [(tail, head, 3 * length) for tail, head, length in case.arcs], case.nodes - 1
    # The target is the last node, so it moves up.
    cuts = rng.sample(range(len(arcs)), 3) + rng.sample(range(len(arcs) + 3), 2)
    last = case.nodes - 1 + len(cuts)

    def moved(end):
        return tuple(map(moved, end)) if isinstance(end, tuple) else last if end == case.nodes - 1 else end

    arcs, undirected = (
        [(moved(tail), moved(head), length) for tail, head, length in arcs],
        set(case.undirected),
    )
    lists = {name: getattr(case, name) and list(getattr(case, name)) for name in ("costs", "delays", "ducts")}
    for arc in cuts:
        tail, head, length = arcs[arc]
        arcs[arc] = tail, nodes, length // 3
        undirected |= {len(arcs)} if arc in undirected and rng.random() < 0.9 else set()
        arcs.append((nodes, head, length - length // 3))
        for name, values in filter(lambda item: item[1], lists.items()):
            twin = rng.choice(values) if case.close_nodes or rng.random() < 0.1 else values[arc]
            values.insert(nodes if case.close_nodes else len(values), [] if name == "ducts" else twin)
        nodes += 1
    return replace(
        case,
        **lists,
        nodes=last + 1,
        arcs=arcs,
        undirected=undirected,
        zones=set(map(moved, case.zones)),
        protect=set(map(moved, case.protect)) if case.close_nodes else case.protect,
        nearest=moved(case.nearest),
        trips=case.trips and {moved(pair): trips for pair, trips in case.trips.items()},
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_the_stretches_spell_every_best_set_and_no_other(seed, monkeypatch):
    case = with_long_roads(seed)
    if seed % 4 == 0:  # as on a large network, where few junctions can be tried
        monkeypatch.setattr(stretches, "MOST_TRIALS", 2)
    result = kmva.solve(case.problem(), engine="igraph" if seed % 3 else "compiled")
    assert_solves(case, result, ties=case.optimum < math.inf)
    spelt = set().union(*map(choices, result.ties))
    assert spelt <= case.best_sets
    assert not result.all_ties or spelt == case.best_sets
    assert result.all_ties or len(result.ties) == 32 or result.disconnected
    assert all(any(frozenset(closed) in choices(tie) for closed in result.sets) for tie in result.ties)
    if result.sets:
        assert frozenset(result.sets[0]) in choices(result.ties[0])
        assert all(each in along for each, along in zip(result.sets[0], result.stretches, strict=True))


def roads(*lengths, pieces=9):
    """Roads from node 0 to node 1, each in so many pieces of this length. Arcs are numbered along them."""
    arcs, nodes = [], 2
    for length in lengths:
        stops = [0, *range(nodes, nodes + pieces - 1), 1]
        arcs += [(tail, head, length) for tail, head in pairwise(stops)]
        nodes += pieces - 1
    return arcs


@pytest.mark.parametrize("demand", [False, True])
def test_thousands_of_ties_along_a_few_roads_are_one_answer(demand, tmp_path):
    (tmp_path / "trips.csv").write_text("origin,destination,trips\nn0,n1,1\n")
    network = network_of(roads(1, 2, 3, 4, 5, 6), target=1)
    result = kmva.solve(kmva.state_problem(network, k=5, demand="trips.csv" if demand else None))
    assert result.stretches == [list(range(first, first + 9)) for first in range(1, 46, 9)]
    assert (len(result.ties), result.all_ties, len(result.sets), result.all_sets) == (1, True, 32, False)
    assert result.ties[0][0].words == "any of 9 links, from n0 to n1"
    assert result.evaluations < 200


@pytest.mark.parametrize("algorithm", ["exact", "exhaustive"])
def test_the_cap_does_not_hide_a_set_that_really_differs(algorithm):
    """Three long roads lead to node 1, and three single links on from there."""
    arcs = roads(1, 1, 1, 4, pieces=4)
    arcs += [(1, 14, 1)] * 3 + [(1, 14, 13)]
    result = kmva.solve(kmva.state_problem(network_of(arcs, target=14), k=3), algorithm)
    assert sorted(len(choices(tie)) for tie in result.ties) == [1, 64]
    assert [17, 18, 19] in result.sets
    assert (len(result.sets), result.all_ties) == (32, True)


def test_delays_may_take_several_links_of_one_stretch():
    result = kmva.solve(kmva.state_problem(network_of(roads(1, 9), target=1), k=3, delay=2))
    assert [each.words for each in result.ties[0]] == ["any 3 of 9 links, from n0 to n1"]
    assert (len(result.ties), result.all_ties) == (1, True)


def test_a_stretch_ends_where_two_swaps_together_would_open_a_way():
    """Each road can be closed at either half, but a lane joins the first's start to the second's end."""
    case = Case(4, [(0, 1, 1), (1, 3, 1), (0, 2, 1), (2, 3, 1), (1, 2, 1), (0, 3, 9)], k=2)
    result = kmva.solve(case.problem())
    assert set().union(*map(choices, result.ties)) == case.best_sets
    assert frozenset({2, 3}) not in case.best_sets
    assert len(result.ties) == 2


def test_a_stretch_is_one_row(kmva, tmp_path):
    (tmp_path / "roads.csv").write_text("from,to,km\n1,2,1\n2,3,1\n3,4,8.24\n1,4,14\n")
    printed = kmva("run", "roads.csv", "--source", 1, "--target", 4, "-k", 1).out
    assert "from 10.2 km to 14 km" in printed
    assert "any of 3 links, from 1 to 4" in printed
    assert "tied" not in printed


def road_with_side_streets(length):
    return network_of([(node, other, 1) for node in range(length) for other in (node + 1, length + 1 + node)])


def test_delays_along_a_road_with_junctions_are_one_row():
    result = kmva.solve(
        kmva.state_problem(road_with_side_streets(20), source="n0", target="n20", k=2, delay=1)
    )
    assert ([(len(each.ids), each.closed) for tie in result.ties for each in tie], result.all_ties) == (
        [(20, 2)],
        True,
    )


def test_the_choices_along_a_long_road_are_listed_without_trying_those_that_repeat_a_link():
    """Of 20 picks from 21 links, all but 21 of a hundred billion repeat one."""
    result = kmva.solve(
        kmva.state_problem(road_with_side_streets(21), source="n0", target="n21", k=20, delay=1)
    )
    assert [(len(each.ids), each.closed) for tie in result.ties for each in tie] == [(21, 20)]
