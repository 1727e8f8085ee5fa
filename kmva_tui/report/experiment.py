"""An experiment's report, as figures. `experiment_views` lays it out."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from kmva_tui.history.experiments import Experiment, Experiments
from kmva_tui.history.store import Store
from kmva_tui.network.catalogue import instances
from kmva_tui.problem.result import finite
from kmva_tui.report.ranks import Ranks
from kmva_tui.report.tally import CHECKPOINTS, Tally

MAX_FAILURES = 20


@dataclass(frozen=True)
class Row:
    """One cell. Increases are over the runs that didn't cut."""

    network: str
    stand_in: bool
    question: str
    algorithm: str
    finished: int
    failed: int
    cuts: int
    best: float | None
    mean: float | None
    deviation: float | None
    optimum: float | None
    """The proven optimum; if that is a cut, the proven worst detour."""
    optimum_cuts: bool
    gap: float | None
    """How far the mean is below `optimum`, as a share of it."""
    success_rate: float | None
    seconds: float | None
    evaluations: float | None
    printed_best: float | str | None
    printed_mean: float | str | None


@dataclass(frozen=True)
class Report:
    experiment: Experiment
    rows: list[Row]
    ranks: Ranks | None
    conclusions: list[str]
    curves: dict[str, list[tuple[int, float]]]
    """By algorithm: evaluations, and the mean best so far as a share of the problem's best known detour."""
    failures: list[str]

    def as_json(self) -> dict[str, Any]:
        return self.experiment.as_json() | {
            "cells": [asdict(row) for row in self.rows],
            "ranks": self.ranks and asdict(self.ranks),
            "conclusions": self.conclusions,
            "curves": self.curves,
            "failures": self.failures,
        }


def report_on(store: Store, experiment_id: int) -> Report:
    experiments = Experiments(store)
    design = experiments.design(experiment_id)
    tallies, failures = [Tally(cell) for cell in design.cells], list[str]()
    for slot, run in experiments.runs(experiment_id):
        tallies[design.cell_of(slot)].add(run)
        if run.error and len(failures) < MAX_FAILURES:
            failures.append(f"Run {run.id}, on {run.request.network.name}: {run.error}")
    problems: dict[int, list[Tally]] = {}
    for tally in sorted(tallies, key=lambda tally: tally.cell.problem):
        problems.setdefault(tally.cell.problem, []).append(tally)
    groups = list(problems.values())
    ranks = _ranks(groups)
    return Report(
        experiment=experiments.get(experiment_id),
        rows=[_row(tally, group) for group in groups for tally in _trials(group)],
        ranks=ranks,
        conclusions=ranks.sentences(design.claimed_ranking) if ranks else [],
        curves=_curves(groups),
        failures=failures,
    )


def _trials(group: list[Tally]) -> list[Tally]:
    return [tally for tally in group if tally.cell.role == "trial"]


def _proven(group: list[Tally], *roles: str) -> float | None:
    return max((tally.fitness for tally in group if tally.cell.role in roles and tally.proven), default=None)


def _row(tally: Tally, group: list[Tally]) -> Row:
    cell, optimum = tally.cell, _proven(group, "optimum", "trial")
    detour = _proven(group, "detour") if optimum == math.inf else optimum
    bundled = instances().get(cell.request.network.location)
    gap = (
        None if detour is None or tally.mean is None else max(0.0, 1 - tally.mean / detour) if detour else 0.0
    )
    runs = tally.finished
    return Row(
        network=cell.network,
        stand_in=bundled is not None and bundled.kind != "paper",
        question=cell.request.question_text,
        algorithm=cell.label,
        finished=runs,
        failed=tally.failed,
        cuts=tally.cuts,
        best=tally.best,
        mean=tally.mean,
        deviation=tally.deviation,
        optimum=None if detour is None else finite(detour),
        optimum_cuts=optimum == math.inf,
        gap=gap,
        success_rate=tally.successes(optimum) / runs if runs and optimum is not None else None,
        seconds=tally.seconds / runs if runs else None,
        evaluations=tally.evaluations / runs if runs else None,
        printed_best=cell.printed[0] if cell.printed else None,
        printed_mean=cell.printed[1] if cell.printed else None,
    )


def _ranks(groups: list[list[Tally]]) -> Ranks | None:
    """Over the problems on which every algorithm has finished a run."""
    complete = [trials for trials in map(_trials, groups) if all(tally.finished for tally in trials)]
    if len(complete) < 2 or len(complete[0]) < 2:
        return None
    labels = [tally.cell.label for tally in complete[0]]
    return Ranks.of(labels, [[tally.standing for tally in trials] for trials in complete])


def _curves(groups: list[list[Tally]]) -> dict[str, list[tuple[int, float]]]:
    shares: dict[str, list[list[float]]] = {}
    longest = max(tally.longest for group in groups for tally in _trials(group))
    for group in groups:
        best = max(tally.best or 0.0 for tally in group)
        for tally in _trials(group):
            if best and tally.increases and not tally.cell.request.question.defend:
                shares.setdefault(tally.cell.label, []).append(
                    [each / len(tally.increases) / best for each in tally.curve]
                )
    shown = [checkpoint for checkpoint in CHECKPOINTS if checkpoint < longest]
    shown = [*shown, longest][: len(CHECKPOINTS)]
    return {
        label: [
            (checkpoint, sum(curve[at] for curve in curves) / len(curves))
            for at, checkpoint in enumerate(shown)
        ]
        for label, curves in shares.items()
    }
