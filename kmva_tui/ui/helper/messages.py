"""What the server sends back. Plain values, so that receiving one imports nothing heavy."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kmva_tui.algorithms.parameters import Parameter
    from kmva_tui.network.model import Floats
    from kmva_tui.problem.result import Closure, Ranking, Result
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


@dataclass(frozen=True)
class PluginInfo:
    name: str
    package: str
    fault: str | None
    summary: str
    about: str
    parameters: list[Parameter]
    parameters_grid: Grid


@dataclass(frozen=True)
class Scene:
    """A map's content. Each array has a row of x1, y1, x2, y2 per line."""

    network: Floats
    before: Floats
    after: Floats
    closures: dict[str, tuple[float, float]]
    defended: dict[str, tuple[float, float]]
    ends: dict[str, tuple[float, float]]
    caption: str
    to_scale: bool
    """False for a computed layout, which may be stretched to fill the screen."""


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
