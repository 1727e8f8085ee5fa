from kmva_tui.cli.options import Database, Json, RunName, open_store, run_number
from kmva_tui.cli.output import print_facts, print_line


def show(run_id: RunName, as_json: Json = False, db: Database = None) -> None:
    """Show a run in full, finished or not."""
    from kmva_tui.cli.results import print_run
    from kmva_tui.report.sentences import particulars, route_facts

    run = (store := open_store(db)).run(run_number(store, run_id))
    print_run(run, as_json=as_json)
    if not as_json:
        print_line()
        print_facts(
            [
                *(route_facts(run.result) if run.result and not run.result.streets_before else []),
                *particulars(run),
            ]
        )
