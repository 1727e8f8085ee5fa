"""The detached process behind one run: `python -m kmva_tui.runs.worker HISTORY RUN`."""

import sys
import time
import traceback
from contextlib import suppress
from pathlib import Path

from kmva_tui.cores import core_count
from kmva_tui.errors import HistoryUnavailableError
from kmva_tui.history.journal import Journal
from kmva_tui.history.records import Outcome, Status
from kmva_tui.history.store import Store
from kmva_tui.runs.execute import execute, store_ending
from kmva_tui.runs.job import make_job
from kmva_tui.runs.solver.client import Solver
from kmva_tui.runs.solver.process import SolverProcess
from kmva_tui.runs.stored import stored_problem

QUEUE_POLL_SECONDS = 0.4


def work(store: Store, run_id: int) -> None:
    journal = Journal(store.database, run_id)
    try:
        if _gets_its_turn(store, journal):
            solver, request = Solver(SolverProcess()), store.run(run_id).request
            job = make_job(request.network, stored_problem(store, request), request.method)
            execute(job, journal, solver=solver)
            return
        store_ending(journal, Outcome(Status.CANCELLED, None))
    except Exception as error:  # nobody is watching this process, so the history must hear of it
        store_ending(
            journal, Outcome(Status.FAILED, None, str(error) or type(error).__name__, traceback.format_exc())
        )


def _gets_its_turn(store: Store, journal: Journal) -> bool:
    """Unless it is cancelled first. A lock or a full disk may pass, so it waits for that too."""
    while store.path.exists():
        with suppress(HistoryUnavailableError):
            if journal.cancel_requested():
                break
            store.mark_the_dead()
            if journal.claim_turn(core_count()):
                return True
        time.sleep(QUEUE_POLL_SECONDS)
    return False


if __name__ == "__main__":
    work(Store(Path(sys.argv[1])), int(sys.argv[2]))
