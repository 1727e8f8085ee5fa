"""What `run` and `rerun` share: taking a job to the end, or to the background."""

import typer

from kmva_tui.cli.output import FAILED, INTERRUPTED, notify, print_json, print_line, say
from kmva_tui.cli.progress import progress_bar
from kmva_tui.cli.results import print_run
from kmva_tui.errors import HistoryUnavailableError
from kmva_tui.fitness.switch import COMPILING
from kmva_tui.history.records import Status
from kmva_tui.history.store import Store
from kmva_tui.problem.result import Result
from kmva_tui.report.sentences import increase_text, telling_bound, time_left_text
from kmva_tui.runs.execute import execute
from kmva_tui.runs.job import Job
from kmva_tui.runs.launch import launch
from kmva_tui.runs.solver.client import Solver
from kmva_tui.runs.solver.process import SolverProcess
from kmva_tui.runs.stored import enter
from kmva_tui.text import count
from kmva_tui.units import amount


def start_detached(store: Store, job: Job, *, as_json: bool) -> None:
    run_id = launch(store, enter(store, job, queued=True))
    if as_json:
        print_json(store.run(run_id).as_json())
    else:
        print_line(
            f"Run {run_id} goes on in the background. See `kmva show {run_id}`, or watch it in `kmva`."
        )


def run_here(store: Store | None, job: Job, process: SolverProcess | None = None, *, as_json: bool) -> None:
    journal, warnings = None, list[str]()
    try:
        journal = enter(store, job) if store else None
    except HistoryUnavailableError as error:
        warn_unstored(error)
    with progress_bar() as bar:
        phases = set[str]()

        def show(result: Result) -> None:
            if result.phase == COMPILING and COMPILING not in phases and not bar.is_shown:
                say(f"{COMPILING.capitalize()}…")
            phases.add(result.phase)
            bar.show(_progress_text(result), result.progress)

        run = execute(job, journal, solver=Solver(process), on_progress=show, warn=warnings.append)
    try:
        print_run(run, as_json=as_json)
    finally:
        notify(warnings)
    if run.id and (run.traceback or run.output):
        say(f"`kmva show {run.id}` has the algorithm's {'traceback' if run.traceback else 'output'}.")
    if run.status is not Status.FINISHED:
        raise typer.Exit(FAILED if run.status is Status.FAILED else INTERRUPTED)


def warn_unstored(error: HistoryUnavailableError) -> None:
    notify([f"Warning: {error} This run won't be stored."])


def _progress_text(result: Result) -> str:
    bound = telling_bound(result.upper_bound, result.increase)
    parts = [f"best {increase_text(result)}", "" if bound is None else f"bound {amount(bound, result.unit)}"]
    parts += [time_left_text(result), result.phase, count(result.evaluations, "evaluation")]
    return " · ".join(filter(None, parts))
