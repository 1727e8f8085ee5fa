"""Printing a run."""

from dataclasses import replace

from kmva_tui.cli.output import notify, print_grid, print_json, print_line, say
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
        if result and len((ties := tables.ties_grid(result)).rows) > 1:
            shown = f", the first {SHOWN_ROWS} (--json has all)" if len(ties.rows) > SHOWN_ROWS else ""
            print_grid(replace(ties, rows=ties.rows[:SHOWN_ROWS]), tables.ties_title(result) + shown)
        if result and len(result.defences) > 1:
            print_grid(defence.defences_grid(result), "The best for each number")
            if naive := defence.naive_sentence(result, run.request.question):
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
    print_grid(tables.defended_grid(result), "Protect")
    print_grid(tables.closures_grid(result), "The worst closures that remain" * bool(result.defended))
    losses = tables.losses_grid(result)
    print_grid(replace(losses, rows=losses.rows[:SHOWN_ROWS]), "Pairs that lose most")
