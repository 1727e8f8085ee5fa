from contextlib import closing
from typing import TYPE_CHECKING, Annotated

from typer import Option

from kmva_tui.cli import options
from kmva_tui.cli.options import Database, Detach, Engine, Json, NetworkName, Threads, grouped, open_store
from kmva_tui.errors import HistoryUnavailableError, InputError
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.problem.question import Question
from kmva_tui.problem.request import Method
from kmva_tui.runs.solver.process import SolverProcess

if TYPE_CHECKING:
    from kmva_tui.runs.job import Job


@grouped(reading=options.reading_options, question=options.question_options)
def run(
    network: NetworkName,
    reading: ReadOptions,
    question: Question,
    k: options.Size = None,
    defend: options.Defend = None,
    algorithm: Annotated[
        str, Option("-a", "--algorithm", metavar="NAME", help="See `kmva plugins`.")
    ] = "exact",
    settings: Annotated[
        list[str] | None, Option("--set", metavar="NAME=VALUE", help="A parameter of the algorithm.")
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="Drawn and recorded if not given.")] = None,
    time_limit: Annotated[float | None, Option(metavar="S", help="Stop with the best so far.")] = None,
    engine: Engine = "auto",
    threads: Threads = None,
    detach: Detach = False,
    as_json: Json = False,
    db: Database = None,
) -> None:
    """Find the k most vital arcs, and store the run."""
    from kmva_tui.cli.starting import run_here, start_detached, warn_unstored

    # What is quick to check comes before a file that may be slow to read.
    question = question.model_copy(update={"k": k, "defend": defend})
    question.check()
    method = Method(
        algorithm=algorithm,
        parameters=_parse(settings or []),
        seed=seed,
        time_limit=time_limit,
        engine=engine,
        threads=threads,
    )
    if detach:
        from kmva_tui.cli.starting import start_detached

        job = _job(network, reading, question, method)
        start_detached(open_store(db), job, as_json=as_json)
        return
    # It loads its libraries while this process loads its own, and reads the file.
    with closing(SolverProcess()) as process:
        from kmva_tui.cli.starting import run_here, warn_unstored

        job = _job(network, reading, question, method)
        try:
            store = open_store(db)
        except HistoryUnavailableError as error:
            warn_unstored(error)
            store = None
        run_here(store, job, process, as_json=as_json)


def _job(network: str, reading: ReadOptions, question: Question, method: Method) -> "Job":
    from kmva_tui.discovery.plugins import find_plugin
    from kmva_tui.network.loading import load_network
    from kmva_tui.runs.job import describe_file, make_job, pose

    plugin = find_plugin(method.algorithm, probe=True)
    plugin.configure(method.parameters)
    loaded = load_network(network, reading, question.columns)
    return make_job(describe_file(loaded, network), pose(loaded, question), method, plugin)


def _parse(settings: list[str]) -> dict[str, str]:
    for setting in settings:
        if "=" not in setting:
            raise InputError(f"--set takes NAME=VALUE, not {setting!r}.")
    return {name.strip(): value for name, _, value in (setting.partition("=") for setting in settings)}
