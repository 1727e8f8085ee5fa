"""A search seen from outside."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Protocol

from kmva_tui.algorithms.stretches import Tie
from kmva_tui.problem.model import Closed
from kmva_tui.problem.result import Point
from kmva_tui.problem.tolerance import exceeds

MAX_POINTS = 256


@dataclass(frozen=True)
class Standing:
    """What is known of one defence, in distances."""

    allowed: int
    defended: Closed
    closed: Closed
    distance: float
    guarantee: float
    """No set against it leaves more."""
    floor: float
    """Every defence of the allowed size leaves a set with at least this."""

    @property
    def is_guaranteed(self) -> bool:
        return not exceeds(self.guarantee, self.distance)

    @property
    def is_optimal(self) -> bool:
        return not exceeds(self.guarantee, self.floor)


@dataclass(frozen=True)
class State:
    """Enough to make a result from, even after the search's process has died."""

    baseline: float
    distance: float
    first: Closed = frozenset()
    tied: tuple[Closed, ...] = ()
    distinct: tuple[Tie, ...] = ()
    bound: float = math.inf
    optimal: bool = False
    all_sets: bool = False
    all_distinct: bool = False
    evaluations: int = 0
    searches: int = 0
    seconds: float = 0.0
    engine: str = "igraph"
    progress: float | None = None
    seconds_left: float | None = None
    phase: str = ""
    trace: list[Point] = field(default_factory=list)
    defences: tuple[Standing, ...] = ()
    """From none defended up to the answer, which the fields above are about."""
    naive_defence: Standing | None = None

    @property
    def standings(self) -> list[Standing]:
        return [*self.defences, *filter(None, [self.naive_defence])]

    def with_standings(self, change: Callable[[Standing], Standing]) -> "State":
        naive = change(self.naive_defence) if self.naive_defence else None
        return replace(self, defences=tuple(map(change, self.defences)), naive_defence=naive)

    def without_claims(self) -> "State":
        """The sets of an algorithm that failed can be checked; its bounds can't. A cut proves itself."""
        state = self.with_standings(lambda each: replace(each, guarantee=math.inf))
        optimal = state.defences[-1].is_optimal if state.defences else self.distance == math.inf
        return replace(state, bound=math.inf, optimal=optimal, all_sets=False, all_distinct=False)


class Observer(Protocol):
    def update(self, state: State) -> None: ...

    def waiting(self, reason: str) -> None:
        """The engine is being loaded or compiled; an empty reason ends the wait."""

    def wants_stop(self) -> bool: ...

    def cores(self) -> int:
        """The run's share of the machine just now."""


class Trace:
    """Evenly spread points, however long the run: when full, it drops every other and halves its rate."""

    def __init__(self) -> None:
        self.points: list[Point] = []
        self._stride = 1
        self._offered = 0

    def is_due(self) -> bool:
        self._offered += 1
        return self._offered % self._stride == 0

    def add(self, point: Point) -> None:
        self.points.append(point)
        if len(self.points) >= MAX_POINTS:
            self.points = self.points[::2]
            self._stride *= 2
