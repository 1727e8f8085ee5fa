"""How a screen asks to go somewhere. Only the app knows which screen that is."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from textual.message import Message

if TYPE_CHECKING:
    from kmva_tui.problem.result import ClosureId, Result
    from kmva_tui.ui.helper.messages import PluginInfo
    from kmva_tui.ui.settings import RunSettings


@dataclass
class ShowRun(Message):
    run_id: int


@dataclass
class ShowComparison(Message):
    run_ids: list[int]


@dataclass
class ShowExperiment(Message):
    experiment_id: int


@dataclass
class ShowExperimentRuns(Message):
    experiment_id: int


@dataclass
class ShowWhatIf(Message):
    settings: RunSettings
    closed: list[ClosureId]


@dataclass
class ShowRanking(Message):
    settings: RunSettings
    found: Result | None = None


@dataclass
class StartRun(Message):
    settings: RunSettings


@dataclass
class RepeatRun(Message):
    run_id: int


@dataclass
class EditSettings(Message):
    settings: RunSettings


@dataclass
class OfferPlugins(Message):
    plugins: list[PluginInfo]
