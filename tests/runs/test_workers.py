"""Runs as real processes: signals, deaths, queues and cancels."""

import json
import multiprocessing
import os
import random
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import psutil
import pytest

import kmva_tui
from kmva_tui.cores import core_count
from kmva_tui.errors import InputError
from kmva_tui.history.owner import Owner
from kmva_tui.history.store import Store
from kmva_tui.problem.request import Method
from kmva_tui.runs import worker
from kmva_tui.runs.job import describe_file, make_job
from kmva_tui.runs.stored import enter
from tests.conftest import ENDLESS, ended, eventually, is_gone, with_a_set
from tests.history.test_database import sql


def queue(store, network="small2", **method):
    problem = kmva_tui.state_problem(network, k=2)
    job = make_job(describe_file(problem.network, network), problem, Method(**method))
    return enter(store, job, queued=True)


def worker_of(store, run_id=1):
    return psutil.Process(sql(store.path, f"SELECT pid FROM runs WHERE id = {run_id}")[0][0])


@pytest.mark.parametrize(
    ("number", "status"),
    [(signal.SIGINT, "cancelled"), (signal.SIGTERM, "interrupted"), (signal.SIGHUP, "interrupted")],
)
def test_a_signal_stores_the_best_so_far(spawn, store, number, status):
    process = spawn(
        *ENDLESS,
        "--json",
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
    )
    seen = with_a_set(store)
    os.killpg(process.pid, number)  # as a terminal does: to the solver too
    printed = json.loads(process.communicate()[0])
    assert (process.returncode, printed["status"], printed["optimal"]) == (130, status, False)
    assert printed["upper_bound"] > printed["increase"] >= seen.result.increase
    assert (store.run(1).status, store.run(1).result.sets) == (status, printed["sets"])


def test_a_killed_worker_is_interrupted_keeps_its_set_and_takes_its_solver_along(kmva, store):
    kmva(*ENDLESS, "--detach")
    seen, parent = with_a_set(store), worker_of(store)
    (solver,) = parent.children()
    parent.kill()
    run = ended(store)
    assert (run.status, run.result.verified) == ("interrupted", False)
    assert run.result.increase >= seen.result.increase
    eventually(lambda: is_gone(solver))


def test_a_worker_whose_history_is_deleted_ends(kmva, tmp_path):
    kmva(*ENDLESS, "--detach", "--db", tmp_path / "doomed.sqlite")
    doomed = Store(tmp_path / "doomed.sqlite")
    with_a_set(doomed)
    process = worker_of(doomed)
    doomed.path.unlink()
    eventually(lambda: is_gone(process))


def test_a_worker_that_dies_before_its_first_heartbeat_is_noticed(kmva, store):
    kmva(*ENDLESS, "--detach")
    worker_of(store).kill()
    assert ended(store).status == "interrupted"


def test_a_silent_worker_is_not_dead_while_its_process_is_there(kmva, store):
    queue(store)
    sql(store.path, "UPDATE runs SET heartbeat_at = '2001-01-01 00:00:00'")
    assert store.run(1).status == "queued"


def test_a_worker_on_another_host_is_judged_by_its_heartbeat(store):
    queue(store).hand_over(Owner("elsewhere", 2**22 + 1, 0))
    assert store.run(1).status == "queued"
    sql(store.path, "UPDATE runs SET heartbeat_at = '2001-01-01 00:00:00'")
    assert store.run(1).status == "interrupted"


@pytest.mark.parametrize("host", [Owner.local().host, "elsewhere"])
def test_cancel_never_signals_whoever_has_the_workers_id_now(store, host):
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as bystander:
        queue(store).hand_over(Owner(host, bystander.pid, 1.0))
        store.request_cancel(1)
        sql(store.path, "UPDATE runs SET heartbeat_at = '2001-01-01 00:00:00'")
        with pytest.raises(InputError, match="interrupted"):
            store.request_cancel(1)
        bystander.communicate(b"\n")
    assert bystander.returncode == 0


def test_runs_beyond_the_cores_queue_and_can_be_cancelled_there(kmva, store):
    for _ in range(core_count()):
        assert queue(store).claim_turn(core_count())
    waiting, doomed = (kmva("run", "small2", "-k", 2, "--detach", "--json").json["run"] for _ in range(2))
    assert kmva("cancel", doomed, "--json").json["status"] == "cancelled"
    assert store.run(waiting).status == "queued"
    assert "cancel it first" in kmva("delete", waiting, code=2).err
    sql(store.path, f"UPDATE runs SET status = 'finished' WHERE id < {waiting}")
    assert ended(store, waiting).status == "finished"


def test_workers_killed_at_random_moments_leave_a_sound_history(store):
    """The workers are forked, so that the kills fall on their work and not on Python's start-up."""
    rng, context = random.Random(1), multiprocessing.get_context("fork")

    def start():
        journal = queue(store, "sprand3", algorithm="sga", seed=1)
        process = context.Process(target=worker.work, args=(store, journal.run_id))
        process.start()
        journal.hand_over(Owner.local(process.pid))
        return process

    started = time.monotonic()
    start().join()
    whole, reference = time.monotonic() - started, store.run(1).result
    for _ in range(50):
        process = start()
        process.join(rng.uniform(0, 1.3 * whole))
        process.kill()
        process.join()
    runs = [store.run(run.id) for run in store.runs()]
    assert {run.status for run in runs} == {"finished", "interrupted"}
    for run in (run for run in runs if run.status == "finished"):
        assert (run.result.sets, run.result.verified, run.result.trace[-1].evaluations) == (
            reference.sets,
            True,
            1200,
        )
    assert sql(store.path, "PRAGMA integrity_check") == [("ok",)]
    assert sql(store.path, "PRAGMA foreign_key_check") == []


def test_a_locked_history_does_not_keep_ctrl_c_from_stopping_the_search(spawn, store):
    process = spawn(*ENDLESS)
    with_a_set(store)
    (solver,) = psutil.Process(process.pid).children()
    with closing(sqlite3.connect(store.path, timeout=60, isolation_level=None)) as other:
        other.execute("BEGIN EXCLUSIVE")
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        eventually(lambda: is_gone(solver), seconds=30)
    assert ended(store).status == "cancelled"


def test_ctrl_c_in_a_program_stores_the_run_and_then_interrupts_the_program(store):
    program = f"""
import kmva_tui as kmva
problem = kmva.state_problem("spagrid5", k=9, keep_connected=True)
kmva.solve(problem, engine="igraph", history={str(store.path)!r})
"""
    with subprocess.Popen([sys.executable, "-c", program], stderr=subprocess.PIPE, text=True) as process:
        with_a_set(store)
        process.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in process.communicate()[1]
    assert store.run(1).status == "cancelled"
