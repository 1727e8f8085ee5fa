import math
import os
import random
import subprocess
import sys

import numpy as np
import pytest

import kmva_tui as kmva
from kmva_tui.fitness.cache import Known, RouteCache
from kmva_tui.fitness.compiled_engine import KERNEL
from kmva_tui.fitness.evaluator import Evaluator, Tolls
from kmva_tui.network.demand import Demand
from kmva_tui.problem.model import Problem
from kmva_tui.problem.question import Question
from tests.oracle import network_of, random_case


def grid(seed, lengths, *, demand=False, **question):
    """Few distinct lengths make many tied routes; tenths make sums that differ in the last bit."""
    rng, side = random.Random(seed), 7
    streets = [(n, n + 1) for n in range(side**2) if (n + 1) % side] + [
        (n, n + side) for n in range(side**2 - side)
    ]
    network = network_of(
        [(*ends, rng.choice(lengths)) for street in streets for ends in (street, street[::-1])]
    )
    trips = Demand(
        np.array([0, 0, 9, 40], np.int32), np.array([48, 20, 33, 3], np.int32), np.array([1.5, 2, 0.1, 7])
    )
    return Problem(
        network, Question(demand="trips" if demand else None, **question), trips if demand else None
    )


@pytest.mark.parametrize("engine", ["igraph", "compiled"])
@pytest.mark.parametrize("max_detour", [False, True])
def test_distances_match_brute_force_in_any_order(engine, max_detour):
    for seed in range(120):
        case = random_case(seed, options=True, max_detour=max_detour)
        problem, rng = case.problem(), random.Random(seed)
        evaluator = Evaluator(problem, engine)
        for _ in range(25):
            ids = rng.sample(sorted(case.groups), rng.randint(0, min(4, len(case.groups))))
            found = evaluator.distance(problem.candidates.named(ids))
            assert math.isclose(found, case.distance(ids) * case.scale, rel_tol=1e-12)


@pytest.mark.parametrize("lengths", [[1], [0, 0, 1], [0.1, 0.2, 0.3], [1e-300, 3e-300], [1e-20, 1, 1e20]])
@pytest.mark.parametrize("demand", [False, True])
@pytest.mark.parametrize("is_capped", [False, True])
def test_the_engines_agree_to_the_bit_and_on_the_route(lengths, demand, is_capped):
    cap = max(lengths) if is_capped else None
    for seed in range(8):
        problem, rng = (
            grid(seed, lengths, demand=demand, close="nodes" if seed % 2 else "arcs", max_detour=cap),
            random.Random(seed),
        )
        plain, compiled = Evaluator(problem, "igraph"), Evaluator(problem, "compiled")
        for _ in range(10):
            closed = frozenset(rng.sample(range(len(problem.candidates)), rng.randint(0, 12)))
            tolls = Tolls(np.arange(0, 160, 3), np.full(54, rng.choice(lengths), float))
            for origin in problem.origins:
                np.testing.assert_equal(
                    *(tuple(each.routes(origin, closed, tolls)) for each in (plain, compiled))
                )
        extras = [each for each in range(len(problem.candidates)) if each not in closed]
        one_by_one = [plain.distance(closed | {extra}) for extra in extras]
        assert compiled.distances_with_each(closed, extras).tolist() == one_by_one
        assert plain.distances_with_each(closed, extras).tolist() == one_by_one
    assert (plain.engine.name, compiled.engine.name) == ("igraph", "compiled")


@pytest.mark.parametrize("algorithm", ["exact", "memetic", "ecoga"])
def test_a_run_is_the_same_on_either_engine(algorithm):
    problem = grid(1, [0.1, 0.2, 0.3], k=3, keep_connected=True)
    one, other = (kmva.solve(problem, algorithm, seed=5, engine=engine) for engine in ("igraph", "compiled"))
    apart = {"engine", "seconds", "trace"}
    assert one.model_dump(exclude=apart) == other.model_dump(exclude=apart)


def test_a_set_that_misses_the_route_or_was_seen_needs_no_search():
    evaluator = Evaluator(kmva.state_problem("sprand3"), "igraph")
    on_route = min(evaluator.used(frozenset()))
    evaluator.distance(frozenset({on_route}))
    elsewhere = sorted(set(range(100)) - evaluator.used(frozenset()) - evaluator.used(frozenset({on_route})))
    searches = evaluator.engine.searches
    for other in elsewhere:
        assert evaluator.distance(frozenset({other})) == evaluator.baseline
        assert evaluator.distance(frozenset({on_route, other})) > evaluator.baseline
    assert evaluator.engine.searches == searches == 2


def test_with_demand_only_touched_origins_are_searched_again():
    network = network_of([(0, 1, 1), (0, 1, 2), (2, 3, 1), (2, 3, 5)])
    demand = Demand(np.array([0, 2], np.int32), np.array([1, 3], np.int32), np.array([10.0, 1.0]))
    evaluator = Evaluator(Problem(network, Question(demand="trips"), demand), "igraph")
    assert evaluator.distance(frozenset()) == 11
    assert evaluator.distance(frozenset({2})) == 15
    assert evaluator.engine.searches == 2 + 1


def test_the_cache_stays_within_its_capacity_and_drops_the_oldest():
    searched = []
    cache = RouteCache(
        lambda origin, closed: searched.append(closed) or Known(len(closed), frozenset(range(50)) - closed),
        300,
    )
    for candidate in [*range(50), 49, 0]:
        cache.find(0, frozenset({candidate}))
        assert cache.size <= 300
    assert (searched.count({49}), searched.count({0})) == (1, 2)


SOLVE = """
import sys, kmva_tui as kmva
result = kmva.solve(kmva.state_problem("sprand3", k=3), engine=sys.argv[1])
print(result.increase, result.engine, "numba" in sys.modules)
"""


def solve_in_new_process(engine, cache):
    environment = os.environ | {"KMVA_CACHE": str(cache)}
    return subprocess.check_output([sys.executable, "-c", SOLVE, engine], env=environment, text=True).split()


def test_compiled_code_is_kept_and_then_loads_without_numba():
    KERNEL.load()
    assert solve_in_new_process("compiled", KERNEL.file.parent) == ["16799.0", "compiled", "False"]


def test_a_small_first_run_never_waits_for_compilation(tmp_path):
    assert solve_in_new_process("auto", tmp_path / "empty") == ["16799.0", "igraph", "False"]


def test_a_damaged_cache_is_compiled_again(tmp_path):
    KERNEL.load()
    damaged = tmp_path / KERNEL.file.name
    damaged.write_bytes(KERNEL.file.read_bytes()[:-100])
    assert solve_in_new_process("compiled", tmp_path) == ["16799.0", "compiled", "True"]
    assert solve_in_new_process("compiled", tmp_path) == ["16799.0", "compiled", "False"]


def test_it_works_with_nowhere_to_keep_the_code_and_the_wait_is_shown_but_not_timed(tmp_path, spawn):
    (tmp_path / "file").touch()
    process = spawn(
        "run",
        "sprand3",
        "-k",
        3,
        "--engine",
        "compiled",
        "--time-limit",
        1,
        env=os.environ | {"KMVA_CACHE": "file/under"},
    )
    out, err = process.communicate()
    assert "19,650" in out
    assert "Compiling the fast engine" in err
