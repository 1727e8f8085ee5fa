from typing import Annotated

from typer import Option

from kmva_tui.cli.options import Database, Detach, Json, RunName, Threads, open_store, run_number
from kmva_tui.cli.output import notify


def rerun(
    run_id: RunName,
    seed: Annotated[int | None, Option(metavar="N", help="Another seed than the stored one.")] = None,
    threads: Threads = None,
    detach: Detach = False,
    as_json: Json = False,
    db: Database = None,
) -> None:
    """Repeat a run on its stored network, wherever the file is now."""
    from kmva_tui.cli.starting import run_here, start_detached
    from kmva_tui.runs.stored import repeat

    store = open_store(db)
    job, changes = repeat(store, store.run(run_number(store, run_id)), seed, threads)
    notify(changes)
    (start_detached if detach else run_here)(store, job, as_json=as_json)
