"""From a plan to its design. Every file is read and every request checked, so mistakes come before runs."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from kmva_tui.discovery.parameters import as_text
from kmva_tui.discovery.plugins import find_plugin
from kmva_tui.errors import InputError, explain
from kmva_tui.history.journal import Inputs
from kmva_tui.network.loading import is_bundled, is_bundled_demand, load_network
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.paths import expanded
from kmva_tui.problem.design import Cell, Design
from kmva_tui.problem.lists import expand_nearest, expand_protect
from kmva_tui.problem.model import Problem
from kmva_tui.problem.question import Question
from kmva_tui.problem.request import Method, NetworkFile
from kmva_tui.runs.experiments.plan import AlgorithmEntry, NetworkEntry, Plan, Printed, grid
from kmva_tui.runs.job import describe_file, make_job, pose
from kmva_tui.runs.stored import inputs_of

PROVER = "exact"


class Designer:
    def __init__(self, plan: Plan, folder: Path) -> None:
        self._plan, self._folder = plan, folder
        names = [entry.name for entry in plan.algorithms] + [PROVER] * plan.prove
        self._plugins = {name: find_plugin(name, probe=True) for name in dict.fromkeys(names)}
        self._cells: list[Cell] = []
        self.inputs: Inputs = {}
        problems = [each for entry in plan.networks for each in self._problems(entry)]
        for index, (label, file, problem) in enumerate(problems):
            with _within(f"{label}, {problem.question}"):
                self._add_cells(index, label, file, problem)
        self._check_labels()
        # Proofs are the longest runs; started last, they would leave cores idle.
        cells = sorted(self._cells, key=lambda cell: cell.role == "trial")
        self.design = Design(name=plan.name, cells=cells, claimed_ranking=plan.claimed_ranking)

    def _problems(self, entry: NetworkEntry) -> Iterator[tuple[str, NetworkFile, Problem]]:
        own = dict(entry.model_extra or {})
        if isinstance(own.get("undirected"), bool):  # as the flag is spelt
            own["directed"] = not own.pop("undirected")
        location = entry.path if is_bundled(entry.path, self._folder) else self._path(entry.path)
        with _within(f"network {entry.path}"):
            options = ReadOptions(**{key: own[key] for key in own.keys() & ReadOptions.model_fields})
            network = load_network(location, options)
            file = describe_file(network, location)
            asked = {key: value for key, value in own.items() if key not in ReadOptions.model_fields}
            for settings in self._plan.questions:
                for fields in grid(settings | asked, whole=("protect", "nearest")):
                    yield entry.label or network.name, file, pose(network, self._question(fields))

    def _question(self, fields: dict[str, Any]) -> Question:
        if isinstance(demand := fields.get("demand"), str) and not is_bundled_demand(demand, self._folder):
            fields["demand"] = self._path(demand)
        for name, expand in ("protect", expand_protect), ("nearest", expand_nearest):
            if isinstance(text := fields.get(name), str):
                beside = self._path(text)
                fields[name] = expand([beside if len(text) < 200 and Path(beside).is_file() else text])
        return Question(**fields)

    def _path(self, text: str) -> str:
        return str(self._folder / expanded(text))

    def _add_cells(self, index: int, network: str, file: NetworkFile, problem: Problem) -> None:
        def add(problem: Problem, method: Method, **fields: Any) -> None:
            request = make_job(file, problem, method, self._plugins[method.algorithm]).request
            self.inputs = {**self.inputs, **inputs_of(request, problem)}
            self._cells.append(Cell(problem=index, network=network, request=request, **fields))

        plan, question = self._plan, problem.question
        for entry in plan.algorithms:
            points = list(grid(entry.parameters))
            printed: Sequence[Printed | None] = entry.printed.get(network) or [None for _ in points]
            if len(printed) != len(points):
                raise InputError(
                    f"{entry.name} has {len(points)} settings but {len(printed)} printed figures."
                )
            for parameters, figures in zip(points, printed, strict=True):
                method = Method(
                    algorithm=entry.name,
                    parameters=parameters,
                    seed=plan.seed if entry.seed is None else entry.seed,
                    time_limit=plan.time_limit if entry.time_limit is None else entry.time_limit,
                    engine=plan.engine,
                    threads=plan.threads,
                )
                repetitions = entry.repetitions or plan.repetitions
                add(
                    problem, method, label=_label(entry, parameters), repetitions=repetitions, printed=figures
                )
        if plan.prove:
            proof = Method(
                algorithm=PROVER,
                seed=0,
                time_limit=plan.proof_time_limit,
                engine=plan.engine,
                threads=plan.threads,
            )
            add(problem, proof, label=PROVER, role="optimum")
            if not question.keep_connected and question.delay is None and question.max_detour is None:
                connected = question.model_copy(update={"keep_connected": True})
                add(Problem(problem.network, connected, problem.demand), proof, label=PROVER, role="detour")

    def _check_labels(self) -> None:
        labels = [cell.label for cell in self._cells if cell.problem == 0 and cell.role == "trial"]
        for label in labels:
            if labels.count(label) > 1:
                raise InputError(f"Two algorithms in the plan are both called {label!r}: give one a label.")
        for label in set(self._plan.claimed_ranking) - set(labels):
            raise InputError(f"claimed_ranking names {label!r}, but the plan has {', '.join(labels)}.")
        networks = {cell.network for cell in self._cells}
        for network in {name for entry in self._plan.algorithms for name in entry.printed} - networks:
            raise InputError(
                f"There are printed figures for {network!r}, which is not a network of the plan."
            )


def _label(entry: AlgorithmEntry, parameters: dict[str, Any]) -> str:
    """Names the parameters that vary; or all that are set, if the plan gives no label."""
    shown = [name for name, value in entry.parameters.items() if isinstance(value, list) or not entry.label]
    return " ".join([entry.label or entry.name, *(f"{name}={as_text(parameters[name])}" for name in shown)])


@contextmanager
def _within(place: str) -> Iterator[None]:
    try:
        yield
    except (InputError, ValidationError) as error:
        settings = [*Question.model_fields, *ReadOptions.model_fields]
        cause = explain(error, settings) if isinstance(error, ValidationError) else error
        raise InputError(f"In the plan, {place}: {cause}") from None
