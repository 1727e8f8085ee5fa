"""Checking a request and getting it ready. All bad input is refused here, before anything is stored."""

import math
import platform
import secrets
from dataclasses import dataclass, replace
from functools import cache
from importlib.metadata import version

from kmva_tui import __version__
from kmva_tui.algorithms.contract import Algorithm
from kmva_tui.discovery.plugins import Plugin, find_plugin
from kmva_tui.errors import InputError
from kmva_tui.network import archive
from kmva_tui.network.loading import is_bundled, load_demand
from kmva_tui.network.model import Network
from kmva_tui.paths import expanded
from kmva_tui.problem.model import Problem
from kmva_tui.problem.question import Question
from kmva_tui.problem.request import Method, NetworkFile, Request

MAX_SEED = 2**63 - 1


@dataclass(frozen=True)
class Job:
    """A request with everything that it refers to in memory."""

    request: Request
    problem: Problem
    algorithm: Algorithm
    versions: dict[str, str]
    entry_point: str | None = None
    """Of an installed algorithm, from which another process can make it again."""


def describe_file(network: Network, location: str = "") -> NetworkFile:
    return NetworkFile(
        name=network.name,
        location=location if not location or is_bundled(location) else str(expanded(location).absolute()),
        reading=network.reading,
        digest=archive.digest(network),
    )


def pose(network: Network, question: Question) -> Problem:
    """The problem, with its trip table read from the question's file."""
    question.check()
    if question.demand is None:
        return Problem(network, question)
    demand = load_demand(question.demand, network, to_nearest=bool(question.nearest))
    return Problem(network, question, demand)


def make_job(file: NetworkFile, problem: Problem, method: Method, plugin: Plugin | None = None) -> Job:
    plugin = plugin or find_plugin(method.algorithm)
    job = job_for(plugin.configure(method.parameters), file, problem, method, versions_with(plugin))
    return replace(job, entry_point=plugin.entry_point.value)


def job_for(
    algorithm: Algorithm, file: NetworkFile, problem: Problem, method: Method, versions: dict[str, str]
) -> Job:
    problem.check_limit()
    _check_method(algorithm, problem, method)
    resolved = {
        "parameters": algorithm.model_dump(mode="json"),
        "seed": secrets.randbelow(10**9) if method.seed is None else method.seed,
    }
    request = Request(
        network=file,
        demand_digest=archive.digest(problem.demand) if problem.demand else None,
        question=problem.question,
        end_names=problem.end_names,
        method=method.model_copy(update=resolved),
    )
    return Job(request, problem, algorithm, versions)


def _check_method(algorithm: Algorithm, problem: Problem, method: Method) -> None:
    if method.time_limit is not None and not 0 < method.time_limit < math.inf:
        raise InputError(f"The time limit must be a number of seconds above 0, not {method.time_limit:g}.")
    if method.seed is not None and not 0 <= method.seed <= MAX_SEED:
        raise InputError(f"The seed must be from 0 to {MAX_SEED}, not {method.seed}.")
    if method.threads is not None and method.threads < 1:
        raise InputError(f"--threads must be at least 1, not {method.threads}.")
    if declined := sorted(problem.question.features.intersection(algorithm.declines)):
        raise InputError(
            f"{method.algorithm} doesn't handle {' or '.join(declined)}. The algorithm exact does."
        )
    try:
        objection = algorithm.objection(problem, method.time_limit)
    except (Exception, SystemExit) as error:
        objection = f"its own check raised {type(error).__name__}: {error}"
    if objection:
        raise InputError(f"{method.algorithm} won't start: {objection}")


def versions_with(plugin: Plugin | None) -> dict[str, str]:
    return _own_versions() | ({plugin.package: plugin.version} if plugin else {})


@cache
def _own_versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("igraph", "numba", "numpy")}
    return {"kmva-tui": __version__, "python": platform.python_version()} | libraries
