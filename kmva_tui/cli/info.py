from kmva_tui.cli import options
from kmva_tui.cli.options import Database, Json, NetworkName, grouped
from kmva_tui.cli.output import notify, print_facts, print_json
from kmva_tui.network.read_options import ReadOptions


@grouped(reading=options.reading_options)
def info(network: NetworkName, reading: ReadOptions, as_json: Json = False, db: Database = None) -> None:
    """Show how a file is read, and what it holds."""
    from kmva_tui.network.loading import load_network
    from kmva_tui.network.summary import summarise

    summary = summarise(load_network(network, reading))
    if as_json:
        print_json(summary.model_dump(mode="json"))
    else:
        print_facts(summary.rows())
    notify(summary.notices)
