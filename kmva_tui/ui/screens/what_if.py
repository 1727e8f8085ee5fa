from collections.abc import Sequence
from typing import ClassVar

from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container

from kmva_tui.problem.result import ClosureId
from kmva_tui.report.sentences import cut_off_sentences, effect_sentence
from kmva_tui.report.tables import what_if_grid
from kmva_tui.text import split_list
from kmva_tui.ui.screens.dialogs import Prompt
from kmva_tui.ui.screens.mapped import MappedPage
from kmva_tui.ui.screens.page import ZOOM
from kmva_tui.ui.settings import RunSettings
from kmva_tui.ui.widgets.map.widget import Map
from kmva_tui.ui.widgets.plain import GridTable, Plain
from kmva_tui.units import amount


class WhatIfScreen(MappedPage):
    """Close and reopen links, and see the new distance. Nothing here is stored.

    The table lists what is closed, then the links on the route that remains: only closing one of those can
    lengthen it further. On the map, point at any link with the arrows or a click; Enter or a second click
    closes or reopens it.
    """

    HEADING = "What if"
    PICK_HINT = "enter closes or reopens"
    CSS_PATH = "what_if.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space", "toggle_closure", "Close/reopen", tooltip="Close or reopen the selected link"),
        Binding("c", "type_closures", "Type a set", tooltip="Type the set to close"),
        Binding("x", "protect", "Protect", tooltip="Protect the selected link and run again"),
        Binding("u", "reset", "Reset", tooltip="Go back to the first set"),
        *ZOOM,
    ]

    def __init__(self, settings: RunSettings, closed: list[ClosureId]) -> None:
        super().__init__()
        self.settings = settings
        self._first = self.drawn = closed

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
    def _toggle_row(self) -> None:
        self.action_toggle_closure()

    def selected_in_table(self) -> list[ClosureId]:
        return [] if (selected := self.query_one(GridTable).selected) is None else [selected]

    def try_closing(self, closed: list[ClosureId]) -> None:
        self._evaluate(closed)

    @work
    async def action_type_closures(self) -> None:
        kind = "nodes" if self.settings.question.close == "nodes" else "arcs (numbers, names or A->B)"
        prompt = Prompt(f"The {kind} to close, between commas", {"Close": ", ".join(map(str, self.drawn))})
        if answers := await self.app.push_screen_wait(prompt):
            self._evaluate(split_list(answers["Close"]))

    @work(exclusive=True, group="evaluate")
    async def _evaluate(self, closed: Sequence[ClosureId]) -> None:
        with self.showing_errors("caveats"):
            answer = await self.app.view_helper.ask(
                self.app.view_helper.server.what_if, self.settings, closed
            )
            result = answer.result
            self.drawn = [effect.id for effect in result.effects]
            intact = f"With nothing closed, the distance is {amount(result.baseline, result.unit)}"
            sentence = (
                effect_sentence(result, self.settings.question, len(self.drawn)) if self.drawn else intact
            )
            self.set_text("headline", f"{sentence}.")
            caveats = [*cut_off_sentences(result, self.settings.question), *result.notices]
            self.set_text("caveats", "\n".join(caveats))
            keys = [*self.drawn, *(closure.id for closure in answer.on_route)]
            self.query_one(GridTable).show(what_if_grid(result, answer.on_route), keys)
            self.query_one(Map).show(answer.scene, keeps_view=isinstance(self.focused, Map))
