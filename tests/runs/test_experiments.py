import csv
import io
import signal

import pytest

from kmva_tui.history.experiments import Experiments
from kmva_tui.report.ranks import Ranks
from kmva_tui.runs.experiments.designing import Designer
from kmva_tui.runs.experiments.plan import read_plan
from tests.conftest import eventually, plugin_doing

PLAN = """
networks = ["sprand3", "small1", { path = "spacyc5", target = 500 }]
questions = [{ k = 2 }]
repetitions = 3
[[algorithms]]
name = "sga"
parameters = { new_individuals = 50, population = [20, 40] }
[[algorithms]]
name = "memetic"
label = "ours"
parameters = { evaluations = 60 }
"""
# Repeatable, and slow enough to be interrupted on any machine.
SLOW = plugin_doing("time.sleep(0.1); search.evaluate(search.rng.sample(search.route(), 2))")
SLOW_PLAN = """
networks = ["sprand3", "sprand4"]
questions = [{ k = 2 }]
algorithms = ["slow"]
repetitions = 30
prove = false
"""


def results(store, number):
    runs = Experiments(store).runs(number)
    return [
        (slot, run.status, run.request.method.seed, run.result.sets, run.result.evaluations)
        for slot, run in runs
    ]


def stored(store, number=1):
    return next((each.done for each in Experiments(store).all() if each.id == number), 0)


def test_results_are_ordinary_runs_and_do_not_depend_on_the_workers(kmva, store, plan):
    assert "33 runs" in kmva("experiment", plan(), "--workers", 1).err
    kmva("experiment", plan(), "--workers", 3, "--fresh")
    assert results(store, 1) == results(store, 2)
    last = kmva("history", "--experiment", 1, "--json").json[0]
    assert kmva("rerun", last["run"], "--json").json["sets"] == last["sets"]
    assert [each["done"] for each in kmva("experiments", "--json").json] == [33, 33]
    kmva("experiments", 1, "--delete")
    assert len(store.runs()) == 34


def test_the_report_adds_up_the_runs_and_counts_cuts_apart(kmva, store, plan):
    report = kmva("experiment", plan(), "--json").json
    cells = {(cell["network"], cell["algorithm"]): cell for cell in report["cells"]}
    runs = [
        run.result.increase
        for run in store.runs()
        if (run.request.network.name, run.request.method.algorithm) == ("sprand3", "memetic")
    ]
    optimum = kmva("run", "sprand3", "-k", 2, "--json").json["increase"]
    ours = cells["sprand3", "ours"]
    assert (ours["best"], ours["mean"], ours["optimum"]) == (max(runs), pytest.approx(sum(runs) / 3), optimum)
    assert (ours["gap"], ours["success_rate"]) == pytest.approx(
        (1 - sum(runs) / 3 / optimum, runs.count(optimum) / 3)
    )
    cut = cells["small1", "ours"]
    assert (cut["cuts"], cut["mean"], cut["optimum_cuts"], cut["success_rate"], cut["stand_in"]) == (
        3,
        None,
        True,
        1,
        True,
    )
    assert next(iter(report["ranks"]["mean_ranks"])) == "ours"
    shares = [share for _, share in report["curves"]["ours"]]
    assert shares == sorted(shares)
    assert 0 < shares[-1] <= 1

    assert len(list(csv.DictReader(io.StringIO(kmva("experiments", 1, "--format", "csv").out)))) == 9
    assert "| small1\\* | ours |" in kmva("experiments", 1, "--format", "markdown").out
    assert "Friedman" in kmva("experiments", 1).out


def test_resuming_under_another_version_of_a_plugin_says_so(kmva, install, plan):
    text = 'networks = [{path = "small2", undirected = true}]\nquestions = [{k = 1}]\nalgorithms = ["mine"]'
    install("mine", plugin_doing("search.evaluate([0])"))
    kmva("experiment", plan(text))
    assert "version" not in kmva("experiment", plan(text)).err
    install("mine", plugin_doing("search.evaluate([0])"), version="2.0")
    assert "mine are from version 1.0, not 2.0" in kmva("experiment", plan(text)).err


def test_a_claimed_ranking_is_confirmed_doubted_or_denied():
    def verdict(*rows):
        return Ranks.of(["a", "b", "c"], [[(0, value) for value in row] for row in rows]).verdict(
            ["a", "b", "c"]
        )

    assert verdict(*[(3, 2, 1)] * 10).endswith("holds.")
    assert "a over b could be chance" in verdict(*[(3, 2, 1)] * 6, *[(2, 3, 1)] * 4)
    assert "does not hold: the order here is b, a, c, and b beats a" in verdict(*[(2, 3, 1)] * 10)


@pytest.mark.parametrize("fault", ["raise ValueError('no')", "os._exit(1)", "time.sleep(600)"])
def test_a_failed_run_is_reported_and_stops_nothing(kmva, install, plan, fault):
    install("flaky", plugin_doing(f"if search.k == 2: {fault}\nsearch.evaluate([0])"))
    text = 'networks = ["small2"]\nquestions = [{k = [1, 2, 3]}]\nalgorithms = ["flaky"]\ntime_limit = 1'
    done = kmva("experiment", plan(text), "--workers", 1, "--json", code=1)
    assert [(cell["finished"], cell["failed"]) for cell in done.json["cells"]] == [(1, 0), (0, 1), (1, 0)]
    assert "flaky failed" in done.err


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("repetitions", "repetition", "repetition is not a known setting"),
        ("[20, 40]", "[20, 1]", "population = 1"),
        ("[20, 40]", "[]", "empty list"),
        ("[20, 40]", "[20, 20]", "both called"),
        ('"memetic"', '"memtic"', "Did you mean 'memetic'"),
        ("target = 500", "target = 5000", "network spacyc5: spacyc5 has no node '5000'"),
        ("k = 2", "k = 8", "small1, 1 → 5, k = 8"),
        ("k = 2", "kk = 2", "kk is not a known setting"),
        ("k = 2 }", "k = 2", "line 3"),
    ],
)
def test_a_mistake_is_named_before_anything_runs(kmva, plan, history, old, new, cause):
    assert cause in kmva("experiment", plan(PLAN.replace(old, new)), code=2).err
    assert not history.exists()


@pytest.mark.parametrize(
    ("name", "trials"),
    [("paper", 20 * 3 * 20), ("paper-small", 10 * 3 * 20), ("paper-tuning", (45 + 9 + 15) * 20)],
)
def test_the_bundled_plans_cover_the_papers_tables(name, trials):
    cells = [cell for cell in Designer(*read_plan(name)).design.cells if cell.role == "trial"]
    assert sum(cell.repetitions for cell in cells) == trials
    assert all(cell.printed for cell in cells)


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_coordinator_resumes_without_repeating_a_run(kmva, spawn, store, install, plan, number):
    install("slow", SLOW)
    process = spawn("experiment", plan(SLOW_PLAN), "--workers", 1)
    eventually(lambda: stored(store))
    assert "already running" in kmva("experiment", "plan.toml", code=2).err
    process.send_signal(number)
    process.wait()
    before = {run.id for run in store.runs()}
    assert len(before) < 60
    assert Experiments(store).get(1).status == ("cancelled" if number == signal.SIGINT else "interrupted")
    kmva("experiment", "plan.toml", "--workers", 4)
    assert before < {run.id for run in store.runs()} == set(range(1, 61))
    kmva("experiment", "plan.toml", "--workers", 4, "--fresh")
    assert results(store, 1) == results(store, 2)


def test_a_detached_experiment_goes_on_and_can_be_cancelled(kmva, store, install, plan):
    install("slow", SLOW)
    assert kmva("experiment", plan(SLOW_PLAN), "--workers", 1, "--detach", "--json").json["runs"] == 60
    eventually(lambda: stored(store))
    kmva("experiments", 1, "--cancel")
    eventually(lambda: Experiments(store).get(1).status == "cancelled")
