from kmva_tui.cli.options import Database, Json, RunNames, open_store, run_number
from kmva_tui.cli.output import print_grid, print_json, print_line
from kmva_tui.errors import InputError


def compare(run_ids: RunNames, as_json: Json = False, db: Database = None) -> None:
    """Put runs side by side: results, gaps to the best known, settings and arcs."""
    from kmva_tui.report.comparison import Comparison

    store = open_store(db)
    numbers = [run_number(store, each) for each in run_ids]
    if len(set(numbers)) < 2:
        raise InputError("Give at least two runs to compare.")
    comparison = Comparison.of(store, numbers)
    if as_json:
        print_json(comparison.as_json())
        return
    for line in comparison.question_lines():
        print_line(line)
    print_grid(comparison.results_grid())
    print_grid(comparison.differences_grid(), "Settings that differ")
    print_grid(comparison.closures_grid(), comparison.in_common_sentence())
