"""An answer, finished or so far, in the user's terms. No field is ever infinite: a cut is a state."""

import math
from typing import Literal

from pydantic import BaseModel, ConfigDict

from kmva_tui.text import count
from kmva_tui.units import Unit

ClosureId = int | str
"""An arc's number, a group's name or, if nodes close, a node's id."""


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Closure(_Record):
    """One closed link, group or node."""

    id: ClosureId
    arcs: list[int] = []
    """Both arcs of a two-way road; all that close of a group; none for a node."""
    tail: str | None = None
    head: str | None = None
    both_ways: bool = False
    link_id: str | None = None
    name: str | None = None
    length: float | None = None
    cost: float | None = None
    group: str | None = None
    """Its name. A group has no ends of its own, and its length is that of all its arcs."""
    words: str | None = None
    """Where streets have names: the street and those at its ends, or the streets that meet at a node."""

    @property
    def place(self) -> str:
        if self.group is not None:
            return count(len(self.arcs), "arc")
        return f"{self.tail} {'↔' if self.both_ways else '→'} {self.head}" if self.arcs else str(self.name)

    @property
    def label(self) -> str:
        """The most readable."""
        if self.words or self.group is not None:
            return self.words or f"{self.group} ({self.place})"
        return f"{self.place} ({self.name})" if self.arcs and self.name else self.place


class Stretch(_Record):
    """Closures along one road that are interchangeable in an answer."""

    ids: list[ClosureId]
    """In order along the road."""
    closed: int
    """How many of them close."""
    words: str


class Leg(_Record):
    """The part of a route that follows one street."""

    street: str
    length: float


class Effect(_Record):
    """What one closure does in the first of the best sets. None stands for a cut."""

    id: ClosureId
    alone: float | None
    """The increase if nothing else closes."""
    contribution: float | None
    """How much of the increase goes if only this reopens."""
    idle: bool


class Loss(_Record):
    """What one origin-destination pair suffers. None stands for a cut."""

    origin: str
    destination: str
    trips: float
    baseline: float
    distance: float | None
    loss: float | None
    """Trips × the increase, as far as a maximum detour lets it count."""


class CutOff(_Record):
    """Trips left without a route that share an origin, or a destination."""

    place: str
    direction: Literal["from", "to"]
    trips: float


class Point(_Record):
    """One moment of a search."""

    evaluations: int
    seconds: float
    best: float | None
    """The best increase so far; None once a cut is found."""
    bound: float | None = None
    series: dict[str, float] = {}


class Defence(_Record):
    """Links to protect, and the worst that was found against them. None stands for a cut."""

    allowed: int
    """How many might have been protected."""
    defended: list[ClosureId]
    closed: list[ClosureId]
    increase: float | None
    upper_bound: float | None
    """The guarantee: no set against it has a higher increase. None if there is no such bound."""
    lower_bound: float | None
    """No defence of so many leaves a lower increase."""
    guaranteed: bool
    """It is proven that no set against it is worse than `closed`."""
    optimal: bool


class Result(_Record):
    baseline: float
    distance: float | None
    increase: float | None
    disconnected: bool
    optimal: bool = False
    upper_bound: float | None = None
    sets: list[list[ClosureId]] = []
    """The tied best sets, without their idle closures. Empty if nothing has any effect."""
    all_sets: bool = False
    """It is proven that no other set ties."""
    stretches: list[list[ClosureId]] = []
    """For each closure of the first set: itself and those along its road that can take its place."""
    ties: list[list[Stretch]] = []
    """The sets that really differ, the first one first. Any choice from each stretch is a best set."""
    all_ties: bool = False
    """It is proven that every best set is among those."""
    closures: list[Closure] = []
    """Describes every id in `sets`, `effects` and the defences."""
    effects: list[Effect] = []
    route_before: list[str] = []
    route_after: list[str] = []
    streets_before: list[Leg] = []
    streets_after: list[Leg] = []
    unit: Unit | None = None
    """Of the lengths, if that is known."""
    losses: list[Loss] = []
    trips_cut: float = 0.0
    """Left without a route by the first set. One route is one trip."""
    trips_capped: float = 0.0
    """Those that keep a route, but whose detour reaches the maximum."""
    cut_off: list[CutOff] = []
    """With demand: where most of those start or end. No trip is counted twice."""
    defended: list[ClosureId] = []
    """With `--defend`: what to protect. The increase and the sets are then the worst that remains."""
    undefended_increase: float | None = None
    defences: list[Defence] = []
    """The best for each number from 0, ending with the answer's."""
    naive_defence: Defence | None = None
    """Protecting the undefended worst set's own members."""
    verified: bool = False
    """Plain igraph has confirmed every set."""
    evaluations: int = 0
    searches: int = 0
    seconds: float = 0.0
    engine: str = "igraph"
    stopped_by: Literal["time_limit", "cancel", "failure"] | None = None
    progress: float | None = None
    estimated_seconds_left: float | None = None
    """From the pace of `progress`, once that has settled. None for a search that reached its end."""
    phase: str = ""
    notices: list[str] = []
    trace: list[Point] = []

    @property
    def fitness(self) -> float:
        """The increase as a number that ranks: infinite for a cut."""
        return math.inf if self.increase is None else self.increase

    @property
    def is_comparable(self) -> bool:
        """Is the increase at most the optimum? An unfinished defence may leave more."""
        return not self.defences or self.defences[-1].lower_bound == self.increase


class Ranked(Closure):
    """With demand: the trips that a closure carries, and those that closing it alone leaves with no route."""

    trips: float | None = None
    trips_cut: float | None = None


class Harm(Ranked):
    """A closure and what it does alone."""

    distance: float
    increase: float


class Ranking(_Record):
    baseline: float
    links: list[Harm]
    """Those that lengthen a route, worst first."""
    cuts: list[Ranked]
    """Those that leave a trip with no route, most trips first. With a maximum detour they are in `links`."""
    harmless: int
    """How many others there are."""
    unit: Unit | None = None
    notices: list[str] = []

    def top(self, most: int | None) -> "Ranking":
        """With only so many of the links, and of the cuts."""
        return self.model_copy(update={"links": self.links[:most], "cuts": self.cuts[:most]})


def finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
