"""What a solver and its supervisor say to each other."""

from typing import NamedTuple

from kmva_tui.algorithms.state import State
from kmva_tui.history.records import Outcome
from kmva_tui.problem.model import Problem
from kmva_tui.problem.request import Request


class Solve(NamedTuple):
    request: Request
    problem: Problem | None
    """None for the same as the last."""
    algorithm: str | bytes
    """An entry point, or a pickled instance."""


class Stop(NamedTuple):
    pass


class Cores(NamedTuple):
    share: int


class Paused(NamedTuple):
    seconds: float


class Started(NamedTuple):
    """The job's clock runs from now on."""


class Waiting(NamedTuple):
    reason: str


class Concluding(NamedTuple):
    """The algorithm has ended; what remains is our own code."""


class Died(NamedTuple):
    cause: str


Order = Solve | Stop | Cores | Paused
Report = Started | State | Waiting | Concluding | Outcome | Died
