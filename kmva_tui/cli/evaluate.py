from typing import Annotated

from typer import Option

from kmva_tui.cli import options
from kmva_tui.cli.options import Database, Json, NetworkName, grouped
from kmva_tui.cli.output import notify, print_json, print_line
from kmva_tui.errors import InputError
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.problem.question import Question
from kmva_tui.text import split_list

_KEYS = {"baseline", "distance", "increase", "disconnected", "sets", "closures", "effects"}
_KEYS |= {"streets_before", "streets_after", "unit"}
_KEYS |= {"route_before", "route_after", "losses", "trips_cut", "trips_capped", "cut_off", "notices"}


@grouped(reading=options.reading_options, question=options.question_options)
def evaluate(
    network: NetworkName,
    reading: ReadOptions,
    question: Question,
    arcs: Annotated[
        str | None, Option(metavar="LIST", help="Arc numbers from 1, street names, or A->B.")
    ] = None,
    nodes: Annotated[str | None, Option(metavar="LIST", help="Nodes to close instead.")] = None,
    as_json: Json = False,
    db: Database = None,
) -> None:
    """What if these close? Stores nothing."""
    from kmva_tui import api
    from kmva_tui.cli.results import print_tables
    from kmva_tui.network.loading import load_network
    from kmva_tui.report.sentences import cut_off_sentences, effect_sentence
    from kmva_tui.runs.job import pose

    closed = split_list(arcs or nodes or "")
    if not closed or (arcs and nodes):
        raise InputError("Say what closes with either --arcs or --nodes, such as --arcs 4,17,20.")
    if arcs and question.close == "nodes":
        notify(["With --close nodes, the list is read as nodes."])
    if nodes:
        question = question.model_copy(update={"close": "nodes"})
    problem = pose(load_network(network, reading, question.columns), question)
    result = api.evaluate(problem, closed)
    if as_json:
        print_json(result.model_dump(mode="json", include=_KEYS))
    else:
        print_line(f"{effect_sentence(result, question, len(result.effects))}.", "bold")
        print_tables(result)
        print_line(f"\n{problem}", "dim")
    notify([*cut_off_sentences(result, question), *result.notices])
