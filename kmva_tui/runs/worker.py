"""The detached process behind one run: `python -m kmva_tui.runs.worker HISTORY RUN`."""

import sys
import time
import traceback
from pathlib import Path

from kmva_tui.cores import core_count
from kmva_tui.history.journal import Journal
from kmva_tui.history.records import Outcome, Status
from kmva_tui.history.store import Store
from kmva_tui.runs.execute import execute
from kmva_tui.runs.job import make_job
from kmva_tui.runs.stored import stored_problem

QUEUE_POLL_SECONDS = 0.4


def work(store: Store, run_id: int) -> None:
    journal = Journal(store.database, run_id)
    try:
        while not journal.cancel_requested():
            store.mark_the_dead()
            if journal.claim_turn(core_count()):
                request = store.run(run_id).request
                job = make_job(request.network, stored_problem(store, request), request.method)
                # With its history deleted, nobody could read the answer or cancel the run.
                execute(job, journal, is_abandoned=lambda: not store.path.exists())
                return
            time.sleep(QUEUE_POLL_SECONDS)
        journal.end(Outcome(Status.CANCELLED, None))
    except Exception as error:  # nobody is watching this process, so the history must hear of it
        journal.end(Outcome(Status.FAILED, None, str(error) or type(error).__name__, traceback.format_exc()))


if __name__ == "__main__":
    work(Store(Path(sys.argv[1])), int(sys.argv[2]))
