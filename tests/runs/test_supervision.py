"""Nothing hangs and nothing is lost: threads, locks, pauses and full disks, with real processes."""

import json
import resource
import signal
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager

import psutil
import pytest

import kmva_tui
from kmva_tui.history.store import Store
from tests.conftest import ENDLESS, ended, eventually, is_gone, plugin_doing, with_a_set
from tests.history.test_database import sql
from tests.runs.test_workers import worker_of

# It goes on until the file `go` appears.
GATED = """
search.evaluate(search.route()[:1])
while not os.path.exists("go"):
    search.checkpoint()
    time.sleep(0.01)
"""


@contextmanager
def locked(path):
    with closing(sqlite3.connect(path, timeout=60, isolation_level=None)) as other:
        other.execute("BEGIN EXCLUSIVE")
        yield


def test_a_program_that_has_run_threads_can_still_store_a_run(store, tmp_path):
    program = """
import os
from concurrent.futures import ThreadPoolExecutor
import kmva_tui as kmva

def refuse():
    os._exit(9)

class Mine(kmva.Algorithm):
    def solve(self, search):
        print("apart" if os.getpid() != ME else "here")
        search.evaluate(search.route()[:1])

class Pooled(kmva.Algorithm):
    def solve(self, search):
        search.evaluate(pool.submit(search.route).result()[:1])

ME, pool, problem = os.getpid(), ThreadPoolExecutor(2), kmva.state_problem("sprand3", k=2)
os.register_at_fork(before=refuse)
for algorithm in "milp", Mine(), Pooled():
    here = kmva.solve(problem, algorithm)
    assert kmva.solve(problem, algorithm, history=os.environ["KMVA_DB"]).increase == here.increase > 0
"""
    subprocess.run([sys.executable, "-c", program], check=True, timeout=120)
    assert [(store.run(each).status, store.run(each).output) for each in (1, 2, 3)] == [
        ("finished", ""),
        ("finished", "apart\n"),
        ("finished", ""),
    ]


def test_an_algorithm_that_cannot_leave_the_process_still_obeys_its_time_limit(history):
    lock = threading.Lock()

    class Locking(kmva_tui.Algorithm):
        def solve(self, search):
            with lock:
                while True:
                    search.evaluate(search.route()[:1])

    result = kmva_tui.solve(
        kmva_tui.state_problem("sprand3", k=2), Locking(), time_limit=0.3, history=history
    )
    assert (result.stopped_by, result.increase, lock.locked()) == ("time_limit", 972, False)


def test_a_locked_history_is_announced_and_ctrl_c_gives_up(spawn, store):
    with locked(store.path):
        process = spawn("history")
        assert "another process has it locked" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == 130
        patient = spawn("history", "--json")
        assert "locked" in patient.stderr.readline()
    assert patient.communicate()[0] == "[]\n"


def test_a_second_ctrl_c_ends_a_command_that_is_deaf_to_the_first(spawn, install, tmp_path):
    """Python hears nothing inside this call, as inside igraph's."""
    objection = "def objection(self, *_):\n        open('in', 'w').close()\n        import ctypes, hashlib\n"
    objection += "        hashlib.pbkdf2_hmac('sha256', b'', b'', 2**31 - 1)"
    install("deaf", plugin_doing("pass", objection))
    process = spawn("run", "small2", "-k", 1, "-a", "deaf")
    eventually((tmp_path / "in").exists)
    children = psutil.Process(process.pid).children()
    time.sleep(0.2)
    process.send_signal(signal.SIGINT)
    with pytest.raises(subprocess.TimeoutExpired):
        process.wait(0.5)
    process.send_signal(signal.SIGINT)
    assert process.wait(20) == -signal.SIGINT
    eventually(lambda: all(map(is_gone, children)))


def test_ctrl_z_pauses_the_solver_holds_no_lock_and_spends_no_time(spawn, store):
    process = spawn(*ENDLESS, "--time-limit", 4, "--json")
    with_a_set(store)
    both = [parent := psutil.Process(process.pid), *parent.children()]
    for pause in [0.02] * 15 + [5]:
        process.send_signal(signal.SIGTSTP)
        eventually(lambda: all(each.status() == psutil.STATUS_STOPPED for each in both))
        with closing(sqlite3.connect(store.path, timeout=0, isolation_level=None)) as other:
            other.execute("BEGIN EXCLUSIVE")
        time.sleep(pause)
        before = store.run(1).result
        process.send_signal(signal.SIGCONT)
        eventually(lambda: all(each.status() != psutil.STATUS_STOPPED for each in both))
        time.sleep(0.013)
    done = json.loads(process.communicate()[0])
    assert (done["status"], done["stopped_by"], done["verified"]) == ("finished", "time_limit", True)
    assert done["trace"][-1]["seconds"] == pytest.approx(4, abs=1)
    assert done["evaluations"] > before.evaluations


def test_a_pause_waits_for_the_end_of_a_transaction(store):
    program = f"""
import os, signal, pathlib
from kmva_tui import signals
from kmva_tui.history.store import Store
signals.take_over()
with Store(pathlib.Path({str(store.path)!r})).database.writing():
    os.kill(os.getpid(), signal.SIGTSTP)
"""
    with subprocess.Popen([sys.executable, "-c", program]) as process:
        eventually(lambda: psutil.Process(process.pid).status() == psutil.STATUS_STOPPED)
        try:
            with closing(sqlite3.connect(store.path, timeout=0, isolation_level=None)) as other:
                other.execute("BEGIN EXCLUSIVE")
        finally:
            process.send_signal(signal.SIGCONT)


@pytest.fixture
def ending_on_a_full_disk(kmva, store, install, tmp_path, small_disk):
    """A detached run, whose worker can write only so many bytes to a file when the run ends."""

    def start(room):
        install("gated", plugin_doing(GATED))
        kmva("run", "sprand3", "-k", 2, "-a", "gated", "--detach")
        with_a_set(store)
        (solver,) = (worker := worker_of(store)).children()
        worker.rlimit(resource.RLIMIT_FSIZE, (room, resource.RLIM_INFINITY))
        (tmp_path / "go").touch()
        eventually(lambda: is_gone(solver))
        return worker

    return start


def test_a_detached_run_waits_for_room_on_the_disk(ending_on_a_full_disk, store):
    worker = ending_on_a_full_disk(0)
    time.sleep(1)
    assert store.run(1).status == "running"
    worker.rlimit(resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    assert (ended(store).status, store.run(1).result.verified) == ("finished", True)


def test_an_answer_that_the_history_cannot_take_is_kept_elsewhere(
    ending_on_a_full_disk, store, spawn, tmp_path
):
    worker = ending_on_a_full_disk(8000)
    (kept,) = eventually(lambda: list(tmp_path.glob("state/kmva/unstored/*.json")))
    worker.kill()
    eventually(lambda: is_gone(worker))
    assert sql(store.path, "SELECT status FROM runs") == [("running",)]

    still_full = spawn(
        "show", 1, "--json", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
    )
    shown = json.loads(still_full.communicate()[0])
    assert (shown["status"], shown["increase"]) == ("finished", 972)
    assert str(kept) in shown["error"]

    run = Store(store.path).run(1)
    assert (run.status, run.result.verified, run.error, kept.exists()) == ("finished", True, None, False)


@pytest.mark.parametrize(
    "command",
    [
        "export 1 -o out.html",
        "export 1 -o out.gpkg",
        "export 1 -o out.json",
        "rank town -o out.csv",
        "plugins new out",
        "export 1 --json",
        "generate lattice 50 1",
        "run town -k 1 --json",
        "run town -k 1",
    ],
)
def test_on_a_full_disk_an_output_is_not_written_at_all(kmva, spawn, tmp_path, small_disk, command):
    kmva("run", "town", "-k", 1)
    with (tmp_path / "printed").open("w") as printed:
        printed.write("before\n")
        printed.flush()
        process = spawn(
            *command.split(),
            stdout=printed,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200)),
        )
        said = process.stderr.read()
        process.wait()
    assert (process.returncode, said.count("kmva: Can't"), "Traceback" in said) == (2, 1, False), said
    assert (tmp_path / "printed").read_text() == "before\n"
    assert [path.name for path in tmp_path.iterdir() if path.name.startswith(("out", ".kmva"))] == []
