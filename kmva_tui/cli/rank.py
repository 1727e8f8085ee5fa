from typing import Annotated

from typer import Option

from kmva_tui.cli import options
from kmva_tui.cli.options import Database, Engine, Json, NetworkName, grouped
from kmva_tui.cli.output import notify, print_grid, print_json, print_line
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.problem.question import Question


@grouped(reading=options.reading_options, question=options.question_options)
def rank(
    network: NetworkName,
    reading: ReadOptions,
    question: Question,
    top: Annotated[
        int | None, Option(metavar="N", min=1, help="Show only the worst N in each table.")
    ] = None,
    engine: Engine = "auto",
    as_json: Json = False,
    db: Database = None,
) -> None:
    """List every link by the harm of closing it alone. Stores nothing."""
    from kmva_tui.cli.progress import progress_bar
    from kmva_tui.fitness.evaluator import Evaluator
    from kmva_tui.network.loading import load_network
    from kmva_tui.report import tables
    from kmva_tui.report.sentences import ranking_sentence
    from kmva_tui.runs.job import pose
    from kmva_tui.runs.ranking import rank_closures

    problem = pose(load_network(network, reading, question.columns), question)
    evaluator = Evaluator(problem, engine)
    with progress_bar() as bar:
        evaluator.engine.on_wait = bar.show
        ranking = rank_closures(evaluator, lambda share: bar.show("closing each in turn", share))
    if as_json:
        shown = ranking.model_copy(update={"links": ranking.links[:top], "cuts": ranking.cuts[:top]})
        print_json(shown.model_dump(mode="json"))
    else:
        print_line(ranking_sentence(ranking, question), "bold")
        print_grid(tables.harms_grid(ranking, top))
        print_grid(tables.cuts_grid(ranking, top), "Each of these cuts a route")
        print_line(f"\n{problem}", "dim")
    notify(ranking.notices)
