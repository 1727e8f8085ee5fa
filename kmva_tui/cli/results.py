"""Printing a run."""

from dataclasses import replace

from kmva_tui.cli.output import notify, print_facts, print_grid, print_json, print_line, say
from kmva_tui.history.records import Run
from kmva_tui.problem.result import Result
from kmva_tui.report import defence, sentences, tables

SHOWN_ROWS = 10


def print_run(run: Run, *, as_json: bool) -> None:
    result = run.result
    if as_json:
        print_json(run.as_json())
    else:
        print_line(sentences.headline(run), "bold")
        if result:
            print_tables(result)
        if result and (naive := defence.naive_sentence(result, run.request.question)):
            print_line(naive)
        print_line()
        for line in filter(None, [sentences.context(run), sentences.effort(run), run.note]):
            print_line(line, "dim")
    notify(sentences.caveats(run))
    if result and result.disconnected and not as_json:
        if run.request.question.defend:
            say("All cuts are equally bad here. To weigh them, add --max-detour X.")
        elif run.request.question.demand:
            say("Any cut ties here, however few trips it has. To weigh lost trips, add --max-detour X.")
        say("For the worst detour instead of a cut, add --keep-connected.")
    if run.error:
        say(run.error, "red")


def print_tables(result: Result) -> None:
    for title, grid in tables.sections(result):
        if len(grid.rows) > SHOWN_ROWS and grid.is_sample:
            title, grid = (
                f"{title}, the first {SHOWN_ROWS} (--json has more)",
                replace(grid, rows=grid.rows[:SHOWN_ROWS]),
            )
        print_grid(grid, title)
    if result.streets_before:
        print_line()
        print_facts(sentences.route_facts(result))
