from typing import Annotated

from typer import Argument, Option

from kmva_tui.cli.options import Database, Json, open_store
from kmva_tui.cli.output import console, print_json, say

SHOWN_RUNS = 30
WIDE_COLUMNS = 140


def history(
    words: Annotated[list[str] | None, Argument(help="Only runs that mention all of these.")] = None,
    limit: Annotated[
        int | None,
        Option(metavar="N", min=1, max=2**62, help=f"The newest N; {SHOWN_RUNS}, or all with --json."),
    ] = None,
    experiment: Annotated[
        int | None, Option(metavar="N", min=1, max=2**62, help="Only this one's runs.")
    ] = None,
    as_json: Json = False,
    db: Database = None,
) -> None:
    """List past and present runs, newest first."""
    from kmva_tui.history.store import Selection
    from kmva_tui.report.tables import history_grid

    store, selection = open_store(db), Selection(" ".join(words or []), experiment=experiment)
    runs = store.runs(selection, limit or (None if as_json else SHOWN_RUNS))
    if as_json:
        print_json([run.as_json() for run in runs])
    elif not runs:
        say("No run matches." if selection != Selection() else "No runs yet. Try: kmva run town -k 3")
    else:
        console().print(history_grid(runs, wide=console().width >= WIDE_COLUMNS).without_empty_columns())
        if (total := store.count(selection)) > len(runs):
            say(f"The newest {len(runs)} of {total:,}. --limit shows more.", "dim")
