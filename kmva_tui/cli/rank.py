from pathlib import Path
from typing import Annotated

from typer import Option

from kmva_tui.cli import options
from kmva_tui.cli.options import Database, Engine, Json, NetworkName, grouped
from kmva_tui.cli.output import notify, print_grid, print_json, print_line, say
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.problem.question import Question
from kmva_tui.writing import check_new_file, format_of, write_file


@grouped(reading=options.reading_options, question=options.question_options)
def rank(
    network: NetworkName,
    reading: ReadOptions,
    question: Question,
    top: Annotated[
        int | None, Option(metavar="N", min=1, help="Show only the worst N in each table.")
    ] = None,
    output: Annotated[
        Path | None,
        Option(
            "--output", "-o", metavar="FILE", help="Write a new .csv, .json, .geojson, .gpkg or .html file."
        ),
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
    from kmva_tui.report.export import check_format, export_ranking
    from kmva_tui.report.sentences import ranking_sentence
    from kmva_tui.runs.job import pose
    from kmva_tui.runs.ranking import rank_closures

    if output:
        check_format(format_of(output))
        check_new_file(output)
    problem = pose(load_network(network, reading, question.columns), question)
    evaluator = Evaluator(problem, engine)
    with progress_bar() as bar:
        evaluator.engine.on_wait = bar.show
        ranking = rank_closures(evaluator, lambda share: bar.show("closing each in turn", share))
    if output:
        write_file(output, export_ranking(problem, network, ranking, format_of(output), top))
        say(f"Wrote {output}.")
    if as_json:
        print_json(ranking.top(top).model_dump(mode="json"))
    elif output:
        print_line(ranking_sentence(ranking, question), "bold")
    else:
        print_line(ranking_sentence(ranking, question), "bold")
        print_grid(tables.harms_grid(ranking, top))
        print_grid(tables.cuts_grid(ranking, top), "Each of these cuts a route")
        print_line(f"\n{problem}", "dim")
    notify(ranking.notices)
