"""The three algorithms that claim a proof, against brute force."""

import math
import os
import random

import pytest

import kmva_tui as kmva
from tests.oracle import assert_solves, random_case

# For a deeper look after changing a pruning rule: KMVA_TEST_SEEDS=5000 pytest tests/plugins/test_proofs.py
SEEDS = int(os.environ.get("KMVA_TEST_SEEDS", "120"))


def batches(count=4):
    return pytest.mark.parametrize("seeds", [range(start, SEEDS, count) for start in range(count)])


@batches()
def test_exact_and_exhaustive_find_every_best_set(seeds):
    for seed in seeds:
        case = random_case(seed)
        assert_solves(case, kmva.solve(case.problem(), "exact"))
        assert_solves(case, kmva.solve(case.problem(), "exhaustive"))


@batches()
@pytest.mark.parametrize("fixed", [{}, {"delay": True}, {"budget": True}, {"demand": True}])
def test_any_mix_of_options_is_proven(seeds, fixed):
    for seed in seeds:
        case = random_case(seed, options=True, **fixed)
        # Where no single route decides, a cut is settled by one minimum cut, without its ties.
        ties = case.optimum < math.inf or not (case.trips or case.delays)
        assert_solves(case, kmva.solve(case.problem(), "exact"), ties=ties)
        if not fixed:
            assert_solves(case, kmva.solve(case.problem(), "exhaustive"))


@batches()
@pytest.mark.parametrize("demand", [False, True])
def test_a_maximum_detour_with_any_mix_of_options_is_proven(seeds, demand):
    for seed in seeds:
        case = random_case(seed, options=True, max_detour=True, demand=demand)
        # As for a cut, the ties at the maximum are listed only if that is quick.
        assert_solves(case, kmva.solve(case.problem(), "exact"), ties=demand or not case.delays)
        assert_solves(case, kmva.solve(case.problem(), "exhaustive"))


@batches()
@pytest.mark.parametrize("option", ["groups", "nearest", "areas"])
def test_a_planners_option_with_any_mix_of_the_others_is_proven(seeds, option):
    for seed in seeds:
        rng = random.Random(seed)
        fixed = {name: rng.random() < 0.4 for name in ("groups", "nearest", "areas", "max_detour", "demand")}
        case = random_case(
            seed, options=True, **fixed | {option: True, "demand": fixed["demand"] or option == "areas"}
        )
        ties = case.optimum < math.inf and not (case.max_detour and case.delays and not case.trips)
        assert_solves(case, kmva.solve(case.problem(), "exact"), ties=ties)
        assert_solves(case, kmva.solve(case.problem(), "exhaustive"))


@batches()
def test_milp_agrees_with_brute_force(seeds):
    for seed in seeds:
        case = random_case(seed, options=True, demand=False, keep_connected=False, nearest=seed % 3 == 0)
        assert_solves(case, kmva.solve(case.problem(), "milp"), ties=False)
