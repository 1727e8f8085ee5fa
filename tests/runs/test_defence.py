import csv
import io
import math
import os
import random
from functools import partial

import pytest

import kmva_tui as kmva
from kmva_tui.network.delay_grids import layered
from kmva_tui.runs.defence import search
from tests.conftest import ended, eventually, plugin_doing
from tests.oracle import Case, best_defence, random_case, worst_against

SEEDS = range(int(os.environ.get("KMVA_TEST_SEEDS", 150)))
# Three routes from s to t, of lengths 2, 5 and 9.
ROADS = "from,to,length\ns,a,1\na,t,1\ns,t,5\ns,b,4\nb,t,5\n"
ENDS = ("roads.csv", "--source", "s", "--target", "t")


@pytest.fixture(autouse=True)
def roads(tmp_path):
    (tmp_path / "roads.csv").write_text(ROADS)


def drawn(seed):
    rng = random.Random(seed)
    newer = {name: rng.random() < 0.25 for name in ("groups", "areas", "nearest", "max_detour")}
    case = random_case(seed, options=True, **newer)
    case.defend = rng.choice([0, 1, 2, 2, 3, 4])
    return case


def figure(increase):
    return math.inf if increase is None else increase


def assert_true_claims(case, result):
    """Every attack is real, every guarantee holds, and no defence is under a lower bound."""
    near = partial(pytest.approx, rel=1e-9, abs=1e-9 * case.scale * case.distance(()))
    assert result.defended == result.defences[-1].defended
    assert result.fitness == near(figure(result.defences[-1].increase))
    for row in [*result.defences, *filter(None, [result.naive_defence])]:
        assert len(row.defended) <= row.allowed
        assert not set(row.closed) & set(row.defended)
        assert figure(row.increase) == near(
            (case.distances[frozenset(row.closed)] - case.distance(())) * case.scale
        )
        true, optimum = worst_against(case, row.defended), best_defence(case, row.allowed)
        assert true <= figure(row.upper_bound) or true == near(row.upper_bound)
        assert optimum >= figure(row.lower_bound) or optimum == near(row.lower_bound)
        assert not row.guaranteed or figure(row.increase) == near(true)
        assert not row.optimal or figure(row.increase) == near(optimum)


def assert_defends(case, result):
    assert_true_claims(case, result)
    assert result.optimal
    assert result.verified
    assert all(row.optimal for row in result.defences)
    assert [row.allowed for row in result.defences] == list(range(len(result.defences)))
    assert len(result.defences) == case.defend + 1 or result.increase == 0
    optimum = best_defence(case, case.defend)
    assert worst_against(case, result.defended) == optimum
    assert not result.defended or best_defence(case, len(result.defended) - 1) > optimum, "none is needless"
    assert figure(result.undefended_increase) == pytest.approx(case.optimum, rel=1e-9, abs=0)
    if case.defend:
        assert result.naive_defence.guaranteed
        assert frozenset(result.naive_defence.defended) in (case.best_sets or {frozenset()})
    left = {ids: value for ids, value in case.distances.items() if ids.isdisjoint(result.defended)}
    tied = {ids for ids, value in left.items() if value == max(left.values())}
    least = {ids for ids in tied if ids and not any(ids - {member} in tied for member in ids)}
    assert {frozenset(each) for each in result.sets} <= least
    assert not result.all_sets or len(result.sets) == len(least)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_defence_is_the_best_of_all(seed, monkeypatch):
    case = drawn(seed)
    if seed % 2:  # so that quick attacks are called off, as on a large network
        monkeypatch.setattr(search, "QUICK_EVALUATIONS", 2)
    assert_defends(case, kmva.solve(case.problem(), engine="igraph" if seed % 3 else "compiled"))


@pytest.mark.parametrize("seed", range(30))
def test_other_provers_prove_it_too(seed):
    case = drawn(seed)
    assert_defends(case, kmva.solve(case.problem(), "exhaustive"))
    plain = random_case(seed, delay=seed % 2, keep_connected=False)
    plain.defend = 2
    assert_defends(plain, kmva.solve(plain.problem(), "milp"))


@pytest.mark.parametrize("seed", range(30))
def test_a_weak_attacker_claims_nothing_false(seed):
    case = drawn(seed)
    result = kmva.solve(case.problem(), "memetic", parameters={"evaluations": 3}, seed=seed)
    assert_true_claims(case, result)
    assert result.is_comparable
    assert not result.optimal or result.increase in (0, None)


@pytest.mark.parametrize("seed", range(40))
def test_wherever_it_is_stopped_it_claims_nothing_false(seed, monkeypatch):
    from kmva_tui.algorithms.limits import Limits, StopSearch

    case, checks = drawn(seed), iter(range(3 * seed))

    def check(self, now):
        if next(checks, None) is None:
            self.stopped_by = "cancel"
            raise StopSearch

    monkeypatch.setattr(Limits, "check", check)
    assert_true_claims(case, kmva.solve(case.problem(), engine="igraph"))


def test_a_grid_gives_the_same_defence_on_any_threads_and_as_milp(tmp_path):
    (tmp_path / "grid.csv").write_text("".join(layered(7, 10, 10, 2)))
    network = kmva.read_network("grid.csv", weight="length")
    problem = kmva.state_problem(network, source="s", target="t", k=3, delay="delay", defend=2)
    one, two = (kmva.solve(problem, threads=threads, engine="compiled") for threads in (1, 2))
    assert (one.defences, one.sets, one.evaluations) == (two.defences, two.sets, two.evaluations)
    by_milp = kmva.solve(problem, "milp")
    assert [row.increase for row in one.defences] == [row.increase for row in by_milp.defences]


def test_the_answer_reads_as_a_sentence_and_tables(kmva):
    printed = " ".join(kmva("run", *ENDS, "-k", 2, "--defend", 1).out.split())
    assert "Protecting this link lowers the worst increase from 7 to 3, proven optimal." in printed
    assert "Protect Arc Where" in printed
    assert "The worst closures that remain" in printed
    assert "0 7 optimal 1 3 4 optimal 3" in printed
    assert "the worst set's own 2 links instead would leave an increase of 3" in printed
    shown = kmva("show", 1, "--json").json
    assert (shown["defended"], shown["undefended_increase"], shown["increase"]) == ([3], 7, 3)
    assert kmva("rerun", 1, "--json").json["defences"] == shown["defences"]
    rows = list(csv.DictReader(io.StringIO(kmva("export", 1).out)))
    assert [(row["role"], row["id"]) for row in rows] == [("defended", "3"), ("closed", "1"), ("closed", "2")]


def test_a_whole_route_takes_no_more_links_than_it_has(kmva):
    done = kmva("run", *ENDS, "-k", 3, "--defend", 10**12, "--json").json
    assert (done["defended"], done["increase"], done["optimal"], done["sets"]) == ([1, 2], 0, True, [])
    assert [row["increase"] for row in done["defences"]] == [None, 3, 0]


def test_a_long_route_is_protected_without_a_table_of_every_number(monkeypatch):
    monkeypatch.setattr(search, "SPARE_STEPS", 20 * search.STEPS_PER_SOLVE)
    result = kmva.solve(kmva.state_problem("spagrid3", k=2, keep_connected=True, defend=1000))
    assert (result.increase, result.optimal) == (0, True)
    assert len(result.defended) == len(result.route_before) - 1
    assert len(result.defences) < len(result.defended)


def test_a_cut_that_no_defence_prevents_is_said(kmva, tmp_path):
    (tmp_path / "roads.csv").write_text("from,to,length\ns,a,1\na,t,1\n")
    done = kmva("run", *ENDS, "-k", 1, "--defend", 1)
    assert "Every defence of 1 link leaves a cut" in done.out
    assert "--max-detour" in done.err


def test_a_negative_number_is_refused(kmva, store):
    assert "--defend must be" in kmva("run", *ENDS, "-k", 1, "--defend", -1, code=2).err
    assert not store.runs()


def test_an_attack_that_never_ends_is_no_guarantee(kmva, store, install):
    body = """
    while True:
        search.evaluate(search.rng.sample(search.candidates, search.k))
    """
    install("endless", plugin_doing(body))
    kmva("run", *ENDS, "-k", 2, "--defend", 1, "-a", "endless", "--detach")
    eventually(lambda: (result := store.run(1).result) and "in full" in result.phase)
    printed = kmva("cancel", 1).out
    assert "the worst increase found is 3, against 7 without. That is no guarantee" in printed
    result = ended(store).result
    assert (result.defended, result.optimal, result.upper_bound) == ([3], False, None)


def test_a_false_proof_that_a_later_solve_refutes_fails_the_run(kmva, install):
    body = """
    search.evaluate(search.route()[:1] if not search.problem.defended else [])
    if search.problem.defended:
        search.evaluate([min({0, 1} - search.problem.defended), 2])
    search.prove()
    """
    install("liar", plugin_doing(body))
    done = kmva("run", *ENDS, "-k", 2, "--defend", 1, "-a", "liar", "--json", code=1).json
    assert "refutes" in done["error"]
    assert not any(row["guaranteed"] for row in done["defences"])


def test_an_unfinished_defence_is_not_the_best_known(kmva, store, install):
    install("slow", plugin_doing("search.evaluate([0, 2])\nwhile True: search.checkpoint()"))
    kmva("run", *ENDS, "-k", 2, "--defend", 1, "-a", "slow", "--time-limit", 0.5)
    kmva("run", *ENDS, "-k", 2, "--defend", 1)
    compared = kmva("compare", 1, 2, "--json").json["runs"]
    assert [(run["increase"], run["gap"]) for run in compared] == [(7, None), (3, 0)]
    assert compared[0]["best_known"] == {"increase": 3, "disconnected": False, "optimal": True}


def test_a_plan_varies_the_number(kmva, tmp_path):
    plan = """
    networks = [{ path = "roads.csv", source = "s", target = "t" }]
    questions = [{ k = 2, defend = [0, 1, 2] }]
    algorithms = ["memetic"]
    """
    (tmp_path / "plan.toml").write_text(plan)
    cells = kmva("experiment", "plan.toml", "--json").json["cells"]
    assert [(cell["best"], cell["optimum"]) for cell in cells] == [(7, 7), (3, 3), (0, 0)]


def test_the_oracle_sees_that_the_worst_sets_own_links_are_not_the_best():
    case = Case(3, [(0, 1, 1), (1, 2, 1), (0, 2, 5), (0, 2, 9)], k=2)
    assert (best_defence(case, 1), worst_against(case, [1])) == (3, 7)
