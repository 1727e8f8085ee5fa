import time

from kmva_tui.cli.options import Database, Json, RunName, open_store, run_number
from kmva_tui.cli.output import say

WAIT_SECONDS = 15


def cancel(run_id: RunName, as_json: Json = False, db: Database = None) -> None:
    """Stop a run, from any terminal, and keep its best so far."""
    from kmva_tui.cli.results import print_run

    store = open_store(db)
    store.request_cancel(number := run_number(store, run_id))
    deadline = time.monotonic() + WAIT_SECONDS
    while (run := store.run(number)).status.is_active and time.monotonic() < deadline:
        time.sleep(0.1)
    print_run(run, as_json=as_json)
    if run.status.is_active:
        say(f"Run {number} has been told to stop, and is still checking its result.")
