"""An experiment's runs added up by cell. A cut has no size, so cuts are counted and never averaged."""

import math
import statistics
from array import array
from bisect import bisect_right
from dataclasses import dataclass, field

from kmva_tui.history.records import Run, Status
from kmva_tui.problem.design import Cell
from kmva_tui.problem.result import Result
from kmva_tui.problem.tolerance import reaches

CHECKPOINTS = sorted({round(10 ** (step / 20)) for step in range(161)})
"""The evaluation counts at which the best so far is sampled."""


@dataclass
class Tally:
    cell: Cell
    increases: "array[float]" = field(default_factory=lambda: array("d"))
    cuts: int = 0
    failed: int = 0
    seconds: float = 0.0
    evaluations: int = 0
    longest: int = 0
    proven: bool = False
    curve: list[float] = field(default_factory=lambda: [0.0] * len(CHECKPOINTS))
    """Per checkpoint, the sum over the runs that didn't cut."""

    def add(self, run: Run) -> None:
        result = run.result
        if run.status is not Status.FINISHED or result is None:
            self.failed += 1
            return
        self.seconds += result.seconds
        self.evaluations += result.evaluations
        self.proven |= result.optimal
        # A defence counts as the harm that it has shown to be unavoidable, which a weak attacker understates.
        increase = result.defences[-1].lower_bound if result.defences else result.increase
        if increase is None:
            self.cuts += 1
        else:
            self.increases.append(increase)
            self._add_curve(result)

    @property
    def finished(self) -> int:
        return len(self.increases) + self.cuts

    @property
    def best(self) -> float | None:
        """Of the runs that didn't cut, as are the mean and the deviation."""
        return max(self.increases, default=None)

    @property
    def mean(self) -> float | None:
        return statistics.fmean(self.increases) if self.increases else None

    @property
    def deviation(self) -> float | None:
        return statistics.stdev(self.increases) if len(self.increases) > 1 else None

    @property
    def fitness(self) -> float:
        return math.inf if self.cuts else self.best or 0.0

    @property
    def standing(self) -> tuple[float, float]:
        """What cells are ranked by: the share of cuts, and then the mean of the rest."""
        return self.cuts / self.finished, float(f"{self.mean or 0:.10g}")

    def successes(self, optimum: float) -> int:
        return self.cuts + sum(reaches(increase, optimum) for increase in self.increases)

    def _add_curve(self, result: Result) -> None:
        self.longest = max(self.longest, result.evaluations)
        counts = [point.evaluations for point in result.trace]
        for at, checkpoint in enumerate(CHECKPOINTS):
            if seen := bisect_right(counts, checkpoint):
                self.curve[at] += result.trace[seen - 1].best or 0.0
