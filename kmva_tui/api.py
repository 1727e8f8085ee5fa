"""The library: read a network, state the problem, solve."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal, TypeVar

from pydantic import BaseModel, ValidationError

from kmva_tui.algorithms.contract import Algorithm
from kmva_tui.errors import AlgorithmError, InputError, explain
from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.history.records import Outcome
from kmva_tui.network.loading import load_network
from kmva_tui.network.model import Network
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.problem.lists import expand_nearest, expand_protect
from kmva_tui.problem.model import Problem
from kmva_tui.problem.question import Question
from kmva_tui.problem.request import EngineName, Method
from kmva_tui.problem.result import Ranking, Result
from kmva_tui.runs.conclude import what_if
from kmva_tui.runs.job import Job, describe_file, job_for, make_job, pose, versions_with
from kmva_tui.runs.ranking import rank_closures
from kmva_tui.runs.solve import solve_job
from kmva_tui.text import split_list

FilePath = str | os.PathLike[str]
Model = TypeVar("Model", bound=BaseModel)


def read_network(source: FilePath | Any, **options: Any) -> Network:
    """Read a file, a bundled network such as "sprand3", or an igraph or NetworkX graph.

    The options are the command line's: `format`, `weight`, `directed`, `skip_invalid` and so on.
    """
    parsed = _parse(ReadOptions, options)
    if isinstance(source, str | os.PathLike):
        return load_network(os.fspath(source), parsed)
    from kmva_tui.network.convert import from_graph

    return from_graph(source, parsed)


def state_problem(
    network: Network | FilePath | Any,
    *,
    source: str | int | None = None,
    target: str | int | None = None,
    nearest: Iterable[str | int] | FilePath = (),
    k: int | None = None,
    keep_connected: bool = False,
    max_detour: float | None = None,
    close: Literal["arcs", "nodes"] = "arcs",
    two_way: bool = False,
    group: str | None = None,
    protect: Iterable[str | int] | FilePath = (),
    protect_near: int = 0,
    delay: float | str | None = None,
    cost: str | None = None,
    budget: float | None = None,
    demand: FilePath | None = None,
    defend: int | None = None,
) -> Problem:
    """Put a question to a network, or to anything that `read_network` takes. Each keyword is a flag."""
    items = expand_protect([os.fspath(protect)]) if isinstance(protect, str | os.PathLike) else protect
    places = expand_nearest([os.fspath(nearest)]) if isinstance(nearest, str | os.PathLike) else nearest
    fields = {
        "source": None if source is None else str(source),
        "target": None if target is None else str(target),
        "nearest": tuple(map(str, places)),
        "k": k,
        "keep_connected": keep_connected,
        "max_detour": max_detour,
        "close": close,
        "two_way": two_way,
        "group": group,
        "protect": tuple(map(str, items)),
        "protect_near": protect_near,
        "delay": delay,
        "cost": cost,
        "budget": budget,
        "demand": demand and os.fspath(demand),
        "defend": defend,
    }
    question = _parse(Question, fields)
    if isinstance(network, str | os.PathLike):
        network = load_network(os.fspath(network), spoken_for=question.columns)
    return pose(network if isinstance(network, Network) else read_network(network), question)


def solve(
    problem: Problem,
    algorithm: str | Algorithm = "exact",
    *,
    parameters: dict[str, Any] | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    engine: EngineName = "auto",
    threads: int | None = None,
    history: FilePath | None = None,
) -> Result:
    """Find the best sets with an installed algorithm, or with an instance of your own class.

    It runs in this process and stores nothing, unless `history` names a file to keep the run in.
    """
    _require(problem)
    if not isinstance(algorithm, str | Algorithm):
        raise TypeError(f"The algorithm must be a name or an instance of Algorithm, not {algorithm!r}.")
    name = algorithm if isinstance(algorithm, str) else type(algorithm).__name__
    fields = {"parameters": parameters or {}, "seed": seed, "time_limit": time_limit, "engine": engine}
    method = _parse(Method, fields | {"algorithm": name, "threads": threads})
    file = describe_file(problem.network)
    if isinstance(algorithm, str):
        job = make_job(file, problem, method)
    elif parameters:
        raise InputError(f"Pass the parameters to {name}(...) itself.")
    else:
        job = job_for(algorithm, file, problem, method, versions_with(None))
    outcome = solve_job(job, catch=False) if history is None else _solve_into(Path(history), job)
    if outcome.error or outcome.result is None:
        raise AlgorithmError(outcome.error)
    return outcome.result


def evaluate(problem: Problem, closed: Iterable[int | str]) -> Result:
    """What if these close? They are arc numbers from 1, names or "A->B"; or nodes, if those close."""
    _require(problem)
    names = split_list(closed) if isinstance(closed, str) else closed
    return what_if(Evaluator(problem), problem.candidates.named(names))


def rank(problem: Problem, *, engine: EngineName = "auto") -> Ranking:
    """Every link, or node, by the harm of closing it alone."""
    _require(problem)
    return rank_closures(Evaluator(problem, _parse(Method, {"engine": engine}).engine))


def _require(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise TypeError(f"Expected a Problem, not {type(problem).__name__}. Make one with state_problem().")


def _solve_into(history: Path, job: Job) -> Outcome:
    from kmva_tui.history.location import history_path
    from kmva_tui.history.store import Store
    from kmva_tui.runs.execute import execute
    from kmva_tui.runs.stored import enter

    return execute(job, enter(Store(history_path(history)), job), warn=warnings.warn, passes_signals_on=True)


def _parse(model: type[Model], fields: dict[str, Any]) -> Model:
    try:
        return model(**fields)
    except ValidationError as error:
        raise InputError(explain(error, model.model_fields)) from None
