from collections.abc import Sequence
from typing import ClassVar

from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container

from kmva_tui.problem.result import ClosureId
from kmva_tui.report.sentences import cut_off_sentences, effect_sentence
from kmva_tui.report.tables import what_if_grid
from kmva_tui.text import number, split_list
from kmva_tui.ui.screens.dialogs import Prompt
from kmva_tui.ui.screens.page import ZOOM, Page
from kmva_tui.ui.settings import RunSettings
from kmva_tui.ui.widgets.map import Map
from kmva_tui.ui.widgets.plain import GridTable, Plain


class WhatIfScreen(Page):
    """Close and reopen links, and see the new distance. Nothing here is stored.

    The table lists what is closed, then the links on the route that remains: only closing one of those can
    lengthen it further.
    """

    HEADING = "What if"
    CSS_PATH = "what_if.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space", "toggle_closure", "Close/reopen", tooltip="Close or reopen the selected link"),
        Binding("c", "type_closures", "Type a set", tooltip="Type the set to close"),
        Binding("u", "reset", "Reset", tooltip="Go back to the run's own set"),
        *ZOOM,
    ]

    def __init__(self, settings: RunSettings, closed: list[ClosureId]) -> None:
        super().__init__()
        self._settings = settings
        self._first = self._members = closed

    def body(self) -> ComposeResult:
        yield Plain("Searching…", id="headline", classes="headline")
        yield Plain(id="caveats", classes="warning")
        with Container():
            yield GridTable()
            yield Map()

    def on_mount(self) -> None:
        self.action_reset()

    def action_reset(self) -> None:
        self._evaluate(self._first)

    @on(GridTable.RowSelected)
    def action_toggle_closure(self) -> None:
        if (selected := self.query_one(GridTable).selected) is not None:
            self._evaluate(list(set(self._members) ^ {selected}))

    @work
    async def action_type_closures(self) -> None:
        kind = "nodes" if self._settings.question.close == "nodes" else "arcs (numbers, names or A->B)"
        prompt = Prompt(f"The {kind} to close, between commas", {"Close": ", ".join(map(str, self._members))})
        if answers := await self.app.push_screen_wait(prompt):
            self._evaluate(split_list(answers["Close"]))

    @work(exclusive=True, group="evaluate")
    async def _evaluate(self, closed: Sequence[ClosureId]) -> None:
        with self.showing_errors("caveats"):
            answer = await self.app.view_helper.ask(
                self.app.view_helper.server.what_if, self._settings, closed
            )
            result = answer.result
            self._members = [effect.id for effect in result.effects]
            intact = f"With nothing closed, the distance is {number(result.baseline)}"
            sentence = (
                effect_sentence(result, self._settings.question, len(self._members))
                if self._members
                else intact
            )
            self.set_text("headline", f"{sentence}.")
            caveats = [*cut_off_sentences(result, self._settings.question), *result.notices]
            self.set_text("caveats", "\n".join(caveats))
            keys = [*self._members, *(closure.id for closure in answer.on_route)]
            self.query_one(GridTable).show(what_if_grid(result, answer.on_route), keys)
            self.query_one(Map).show(answer.scene)
