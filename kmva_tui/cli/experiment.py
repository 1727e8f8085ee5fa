import time
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from kmva_tui.cli.experiments import Format, Output, ReportWanted
from kmva_tui.cli.options import Database, Detach, Json, open_store
from kmva_tui.cli.output import FAILED, INTERRUPTED, notify, print_json, print_line, say
from kmva_tui.text import count, duration

if TYPE_CHECKING:
    from kmva_tui.history.records import Status
    from kmva_tui.history.store import Store
    from kmva_tui.problem.design import Design

REDRAW_SECONDS = 0.2


def experiment(
    plan: Annotated[
        str, Argument(metavar="PLAN", help="A TOML file, or paper, paper-small or paper-tuning.")
    ],
    workers: Annotated[
        int | None, Option(metavar="N", min=1, help="Processes; enough to fill the cores unless told.")
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    fresh: Annotated[bool, Option("--fresh", help="Start anew instead of resuming.")] = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Only check the plan and count its runs.")] = False,
    detach: Detach = False,
    format: Format = None,
    output: Output = None,
    as_json: Json = False,
    db: Database = None,
) -> None:
    """Run a plan of networks, algorithms and seeds, or resume it, and report."""
    from kmva_tui.cores import core_count
    from kmva_tui.history.experiments import Experiments
    from kmva_tui.history.records import Status
    from kmva_tui.runs.experiments import coordinator
    from kmva_tui.runs.experiments.designing import Designer
    from kmva_tui.runs.experiments.plan import read_plan
    from kmva_tui.runs.launch import start_detached

    wanted = ReportWanted.of(format, output, as_json)
    parsed, folder = read_plan(plan)
    designer = Designer(parsed, folder)
    say(_size_sentence(designer.design))
    if scheduler:
        say(f"Checking the workers of {scheduler}…")
        coordinator.check_cluster(scheduler, designer.design)
    if dry_run:
        if as_json:
            print_json({"name": designer.design.name, "runs": designer.design.size})
        return
    store, workers = open_store(db), workers or max(core_count() // parsed.threads, 1)
    experiments = Experiments(store)
    number = experiments.begin(designer.design, designer.inputs, fresh=fresh)
    del designer  # the coordinator works from the stored networks
    if done := experiments.get(number).done:
        say(f"Experiment {number} already has {done:,} of them. --fresh would start anew.")
        notify(_version_changes(store, number))
    if detach:
        experiments.hand_over(
            number, start_detached(coordinator.__name__, store.path, number, workers, scheduler or "")
        )
        if as_json:
            print_json(experiments.get(number).as_json())
        else:
            print_line(f"Experiment {number} goes on in the background. See `kmva experiments {number}`.")
        return
    if _run_here(store, number, workers, scheduler) is not Status.FINISHED:
        say(f"Stopped with {experiments.get(number).done:,} runs stored. The same command resumes.")
        raise typer.Exit(INTERRUPTED)
    if wanted.deliver(store, number).failures:
        raise typer.Exit(FAILED)


def _size_sentence(design: "Design") -> str:
    trials = [cell for cell in design.cells if cell.role == "trial"]
    problems, proofs = len({cell.problem for cell in trials}), len(design.cells) - len(trials)
    parts = f"{count(problems, 'problem')}, {count(len(trials) // problems, 'algorithm setting')}"
    return f"{design.name}: {count(design.size, 'run')} ({parts}{f', {proofs} proofs' if proofs else ''})."


def _version_changes(store: "Store", number: int) -> list[str]:
    """A resumed experiment would otherwise mix two versions of an algorithm without a word."""
    from kmva_tui.discovery.plugins import find_plugin
    from kmva_tui.history.experiments import Experiments

    changes = []
    for name, then in Experiments(store).versions(number):
        plugin = find_plugin(name)
        if (version := then.get(plugin.package)) != plugin.version:
            changes.append(f"Stored runs of {name} are from version {version}, not {plugin.version}.")
    return list(dict.fromkeys(changes))


def _run_here(store: "Store", number: int, workers: int, scheduler: str | None) -> "Status":
    from kmva_tui.cli.progress import progress_bar
    from kmva_tui.history.experiments import Experiments
    from kmva_tui.runs.experiments.coordinator import coordinate

    before, started, drawn = Experiments(store).get(number), time.monotonic(), 0.0
    said = ""
    with progress_bar() as bar:

        def show(done: int, notice: str) -> None:
            nonlocal drawn, said
            if notice and notice != said:
                bar.close()
                notify([notice])
            said = notice
            if (now := time.monotonic()) - drawn >= REDRAW_SECONDS:
                drawn, made = now, done - before.done
                left = (
                    f" · about {duration((now - started) / made * (before.size - done))} left" if made else ""
                )
                bar.show(f"{done:,} of {before.size:,} runs{left}", done / before.size)

        return coordinate(store, number, workers, scheduler, show)
