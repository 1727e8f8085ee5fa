"""What the server sends back. Plain values, so that receiving one imports nothing heavy."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from kmva_tui.discovery.parameters import Parameter
    from kmva_tui.network.model import Floats, Indices
    from kmva_tui.problem.result import Closure, ClosureId, Ranking, Result
    from kmva_tui.report.grid import Grid


@dataclass(frozen=True)
class NetworkInfo:
    line: str
    facts: list[tuple[str, str]]
    notices: list[str]
    source: str
    target: str
    """The ends that were asked for if the network has them, else the file's own, else a far-apart pair."""
    columns: list[str]
    idle_fields: frozenset[str]
    """The options that could do nothing for this network."""


@dataclass(frozen=True)
class PluginInfo:
    name: str
    package: str
    fault: str | None
    summary: str
    about: str
    parameters: list[Parameter]
    parameters_grid: Grid


class Mark(NamedTuple):
    kind: str
    label: str
    x: float
    y: float


@dataclass(frozen=True)
class Scene:
    """A map's content. Lines are rows of x1, y1, x2, y2."""

    streets: Floats
    """Main roads first. An arc's lines follow each other from its tail."""
    arcs: Indices
    """Per line of the streets."""
    lines: dict[str, Floats]
    """By kind of feature."""
    marks: list[Mark]
    views: list[Floats]
    """The corners of what is worth fitting into the screen; it opens on the first."""
    is_laid_out: bool
    """The network has no coordinates, so the map may be stretched."""


class Spot(NamedTuple):
    """Where on a map someone points."""

    arc: int
    is_near_head: bool


class Pointee(NamedTuple):
    id: ClosureId | None
    """None if it can't close."""
    text: str


class Place(NamedTuple):
    address: str
    """What to give as an end."""
    text: str
    point: tuple[float, float] | None


@dataclass(frozen=True)
class WhatIfReply:
    result: Result
    on_route: list[Closure]
    """What could close next to any effect."""
    scene: Scene


@dataclass(frozen=True)
class RankReply:
    ranking: Ranking
    top_together: Result | None
    """The result of closing as many of the worst as the question allows."""


@dataclass(frozen=True)
class ReportReply:
    title: str
    sections: dict[str, Grid]
    remarks: list[str]
    curves: dict[str, list[tuple[int, float]]]
