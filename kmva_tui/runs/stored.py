"""Between jobs and the history."""

from collections.abc import Callable
from functools import partial

from kmva_tui.discovery.plugins import find_plugin
from kmva_tui.errors import InputError
from kmva_tui.history.journal import Inputs, Journal
from kmva_tui.history.records import Run
from kmva_tui.history.store import Store
from kmva_tui.network import archive
from kmva_tui.network.model import Network
from kmva_tui.problem.model import Problem
from kmva_tui.problem.request import NetworkFile, Request
from kmva_tui.runs.job import Job, make_job


def inputs_of(request: Request, problem: Problem) -> Inputs:
    contents = {request.network.digest: problem.network, request.demand_digest: problem.demand}
    return {
        digest: partial(archive.pack, content) for digest, content in contents.items() if digest and content
    }


def enter(store: Store, job: Job, *, queued: bool = False) -> Journal:
    inputs = inputs_of(job.request, job.problem)
    return Journal.begin(store.database, job.request, job.versions, inputs, queued=queued)


def unpacked_network(file: NetworkFile, find_archive: Callable[[str], bytes]) -> Network:
    return archive.unpack_network(find_archive(file.digest), file.name, file.reading)


def unpacked_problem(request: Request, find_archive: Callable[[str], bytes]) -> Problem:
    demand = archive.unpack_demand(find_archive(request.demand_digest)) if request.demand_digest else None
    return Problem(unpacked_network(request.network, find_archive), request.question, demand)


def stored_problem(store: Store, request: Request) -> Problem:
    return unpacked_problem(request, store.archive)


def repeat(
    store: Store, run: Run, seed: int | None = None, threads: int | None = None
) -> tuple[Job, list[str]]:
    """The run's job again, from the stored network, and notices of how its plugin has changed since."""
    method, plugin = run.request.method, find_plugin(run.request.method.algorithm, probe=True)
    then, now = method.parameters, plugin.configure({}).model_dump(mode="json")
    changes = [f"{name} = {then[name]!r} is no longer a parameter" for name in then if name not in now]
    changes += [f"{name} is new, and takes its default {now[name]!r}" for name in now if name not in then]
    if (version := run.versions.get(plugin.package)) != plugin.version:
        changes.append(
            f"it now comes from {plugin.package} {plugin.version}" + (f", not {version}" if version else "")
        )
    kept = {name: value for name, value in then.items() if name in now}
    try:
        plugin.configure(kept)
    except InputError as error:
        raise InputError(f"The parameters of run {run.id} are no longer valid. {error}") from None
    given = {name: value for name, value in (("seed", seed), ("threads", threads)) if value is not None}
    method = method.model_copy(update={"parameters": kept} | given)
    job = make_job(run.request.network, stored_problem(store, run.request), method, plugin)
    return job, [f"{plugin.name} has changed since run {run.id}: {'; '.join(changes)}."] if changes else []
