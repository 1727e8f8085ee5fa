"""Experiments on a real Dask cluster, on loopback."""

import os
import re
import signal
import subprocess
import sys

import psutil
import pytest

from kmva_tui.history.experiments import Experiments
from tests.conftest import eventually, is_gone, plugin_doing
from tests.runs.test_experiments import SLOW, SLOW_PLAN, results, stored

ONE_RUN = 'networks = ["small2"]\nquestions = [{ k = 1 }]\nprove = false\n'
# It says where it is, and then never evaluates again.
HUNG = """
search.evaluate(search.route()[:1])
print("hanging")
time.sleep(0.3); search.checkpoint()
with open(os.environ["HUNG_PID"], "w") as file: print(os.getpid(), file=file)
time.sleep(600)
"""


@pytest.fixture
def dask(tmp_path):
    """Starts a scheduler on loopback. Workers get an empty folder, and a history that doesn't exist."""
    processes = []

    def start(*arguments, **variables):
        (folder := tmp_path / f"dask{len(processes)}").mkdir()
        environment = os.environ | {"KMVA_DB": str(folder / "none")} | variables
        command = [
            sys.executable,
            "-m",
            "dask",
            *arguments,
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
        ]
        processes.append(subprocess.Popen(command, cwd=folder, env=environment, stderr=subprocess.DEVNULL))
        return processes[-1]

    start("scheduler", "--port", "0", "--scheduler-file", str(tmp_path / "scheduler.json"))
    address = eventually(
        lambda: (
            (tmp_path / "scheduler.json").exists()
            and re.search(r"tcp://127[\d.:]+", (tmp_path / "scheduler.json").read_text())
        )
    )[0]
    yield address, lambda **variables: start("worker", address, "--nthreads", "1", "--no-nanny", **variables)
    for process in processes:
        process.kill()
        process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_local_results(
    kmva, spawn, store, install, plan, dask, tmp_path
):
    from distributed import Client

    install("slow", SLOW)
    address, add_worker = dask
    doomed, _ = add_worker(), add_worker()
    with Client(address) as client:
        client.wait_for_workers(2)
    process = spawn("experiment", plan(SLOW_PLAN), "--scheduler", address)
    assert eventually(lambda: stored(store)) < 60
    doomed.kill()
    assert process.wait() == 0, process.stderr.read()
    kmva("experiment", "plan.toml", "--workers", 4, "--fresh")
    assert results(store, 1) == results(store, 2)
    assert len(results(store, 1)) == 60
    assert not list(tmp_path.glob("dask*/none"))


def test_a_plugin_missing_on_a_worker_is_named_up_front(spawn, install, plan, dask, history):
    install("slow", SLOW)
    address, add_worker = dask
    add_worker(PYTHONPATH="")
    process = spawn("experiment", plan(SLOW_PLAN), "--scheduler", address)
    assert re.search(r"worker tcp://127\S+ needs slow from pack_slow 1.0", process.communicate()[1])
    assert (process.returncode, history.exists()) == (2, False)


def test_a_worker_that_dies_holding_results_is_missed_aloud_and_another_takes_over(
    kmva, spawn, store, install, plan, dask
):
    from distributed import Client

    install("slow", SLOW)
    address, add_worker = dask
    doomed = add_worker()
    process = spawn("experiment", plan(SLOW_PLAN), "--scheduler", address)
    eventually(lambda: stored(store))
    process.send_signal(signal.SIGTSTP)  # so that it fetches nothing
    with Client(address) as client:
        eventually(lambda: any(client.has_what().values()))
    doomed.kill()
    process.send_signal(signal.SIGCONT)
    eventually(lambda: "No Dask workers" in (Experiments(store).get(1).error or ""))
    assert "No Dask workers" in kmva("experiments", 1).err
    add_worker()
    assert "No Dask workers are left" in process.communicate()[1]
    assert (process.returncode, stored(store), Experiments(store).get(1).error) == (0, 60, None)


def test_without_workers_it_still_hears_signals_and_cancels(kmva, spawn, store, plan, dask):
    address, _ = dask
    stops = {
        "interrupted": lambda process: process.terminate(),
        "cancelled": lambda process: kmva("experiments", 1, "--cancel"),
    }
    for status, stop in stops.items():
        process = spawn("experiment", plan(f'{ONE_RUN}algorithms = ["exact"]'), "--scheduler", address)
        assert any("No Dask workers" in line for line in process.stderr)
        stop(process)
        assert (process.wait(30), Experiments(store).get(1).status) == (130, status)


def test_a_hung_run_is_stopped_by_a_cancel_a_kill_or_its_time_limit(
    kmva, spawn, store, install, plan, dask, tmp_path
):
    install("hung", plugin_doing(HUNG))
    address, add_worker = dask
    add_worker(HUNG_PID=str(pid := tmp_path / "pid"))
    for stop in (signal.SIGINT, signal.SIGKILL):
        process = spawn("experiment", plan(f'{ONE_RUN}algorithms = ["hung"]'), "--scheduler", address)
        solver = psutil.Process(int(eventually(lambda: pid.exists() and pid.read_text())))
        process.send_signal(stop)
        eventually(lambda solver=solver: is_gone(solver))
        process.wait()
        pid.unlink()
    kmva("experiment", plan(f'{ONE_RUN}time_limit = 1\nalgorithms = ["hung"]'), "--scheduler", address)
    run = store.run(1)
    assert (run.output, run.result.stopped_by, run.result.verified) == ("hanging\n", "time_limit", True)


def test_a_scheduler_that_goes_away_ends_the_experiment_with_one_message(spawn, plan, dask):
    address, _ = dask
    process = spawn("experiment", plan(f'{ONE_RUN}algorithms = ["exact"]'), "--scheduler", address)
    assert any("No Dask workers" in line for line in process.stderr)
    next(each for each in psutil.Process().children() if "--scheduler-file" in each.cmdline()).kill()
    assert process.wait(60) == 2
    assert (
        process.stderr.read()
        == "kmva: The Dask scheduler went away. The same command resumes the experiment.\n"
    )
