"""A lone run uses the cores, and runs side by side share them."""

import json
import os
import signal

import psutil
import pytest

import kmva_tui
from kmva_tui.cores import core_count
from kmva_tui.history.owner import Owner
from kmva_tui.runs.experiments.designing import Designer
from kmva_tui.runs.experiments.plan import read_plan
from tests.conftest import eventually
from tests.runs.test_workers import queue

LONG_PROOF = ("run", "spagrid5", "-k", 9, "--keep-connected", "--engine", "compiled", "--json")
several_cores = pytest.mark.skipif(
    core_count() < 2 or not hasattr(os, "sched_getaffinity"), reason="one core"
)


def cores_taken(process):
    """A run that has the machine to itself ties a thread to each core."""
    try:
        threads = [
            thread.id for child in psutil.Process(process.pid).children() for thread in child.threads()
        ]
        return len({min(cores) for cores in map(os.sched_getaffinity, threads) if len(cores) == 1})
    except (psutil.Error, OSError):
        return None


def wide(store):
    """The first run, once its proof is well under way."""
    return eventually(
        lambda: store.runs() and (result := store.run(1).result) and result.evaluations > 300_000, 200
    )


@several_cores
def test_a_long_proof_gives_way_to_other_runs_and_takes_the_cores_back(spawn, store):
    process = spawn(*LONG_PROOF)
    wide(store)
    eventually(lambda: cores_taken(process) > 1)
    other = queue(store)
    assert other.claim_turn(2)
    eventually(lambda: cores_taken(process) == 0)
    other.hand_over(Owner(Owner.local().host, os.getpid(), 1.0))  # as if it had died
    eventually(lambda: cores_taken(process) > 1)

    eventually(lambda: store.run(1).result.estimated_seconds_left)
    process.send_signal(signal.SIGINT)
    out, err = process.communicate()
    assert (json.loads(out)["status"], json.loads(out)["verified"]) == ("cancelled", True)
    assert "to go" in err


@several_cores
def test_threads_limits_it_and_is_stored(spawn, store):
    process = spawn(*LONG_PROOF, "--threads", 1)
    wide(store)
    assert (cores_taken(process), store.run(1).request.method.threads) == (0, 1)


def test_threads_can_be_changed_for_a_rerun_and_must_be_at_least_one(kmva):
    assert kmva("run", "small2", "-k", 1, "--json").json["threads"] is None
    assert kmva("rerun", 1, "--threads", 3, "--json").json["threads"] == 3
    assert "--threads must be at least 1" in kmva("run", "small2", "-k", 1, "--threads", 0, code=2).err
    with pytest.raises(kmva_tui.InputError, match="at least 1"):
        kmva_tui.solve(kmva_tui.state_problem("small2", k=1), threads=-1)


def test_an_experiments_runs_get_one_thread_unless_told_and_resume_either_way(tmp_path):
    def design(more):
        plan = 'networks = ["small2"]\nquestions = [{ k = 1 }]\nalgorithms = ["exact"]\n'
        (tmp_path / "plan.toml").write_text(plan + more)
        return Designer(*read_plan("plan.toml")).design

    usual, told = design(""), design("threads = 4")
    assert [{cell.request.method.threads for cell in each.cells} for each in (usual, told)] == [{1}, {4}]
    assert usual.digest == told.digest
