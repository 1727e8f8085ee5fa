"""Starting work that outlives the terminal."""

import subprocess
import threading

from kmva_tui.history.journal import Journal
from kmva_tui.history.owner import Owner
from kmva_tui.history.records import Outcome, Status
from kmva_tui.history.store import Store
from kmva_tui.processes import module_command


def start_detached(module: str, *arguments: object) -> Owner:
    process = subprocess.Popen(
        module_command(module, *arguments),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    owner = Owner.local(process.pid)
    threading.Thread(target=process.wait, daemon=True).start()  # or it would linger as a zombie
    return owner


def launch(store: Store, journal: Journal) -> int:
    """Give a queued run to a worker of its own. It has an owner throughout, so any death is noticed."""
    try:
        journal.hand_over(start_detached("kmva_tui.runs.worker", store.path, journal.run_id))
    except OSError as error:
        journal.end(Outcome(Status.FAILED, None, f"Its worker couldn't be started: {error}."))
    return journal.run_id
