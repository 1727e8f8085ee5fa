"""A screen whose map can be pointed at."""

from textual import on, work

from kmva_tui.problem.result import ClosureId
from kmva_tui.ui import navigation as go
from kmva_tui.ui.helper.messages import Pointee, Spot
from kmva_tui.ui.screens.page import Page
from kmva_tui.ui.settings import RunSettings
from kmva_tui.ui.widgets.map.widget import Map


class MappedPage(Page):
    PICK_HINT = ""

    settings: RunSettings
    drawn: list[ClosureId]
    """The closures that the map shows."""

    def selected_in_table(self) -> list[ClosureId]:
        raise NotImplementedError

    def try_closing(self, closed: list[ClosureId]) -> None:
        raise NotImplementedError

    def action_enlarge(self) -> None:
        if self.maximized:
            self.minimize()
        else:
            for each in self.query(Map):
                each.focus()
                self.maximize(each, container=False)

    @on(Map.Pointed)
    @work(exclusive=True, group="point")
    async def _describe(self, event: Map.Pointed) -> None:
        with self.showing_errors():
            found = await self._pointee(event.spot)
            keys = "" if found.id is None else f" · {self.PICK_HINT} · x protects"
            self.query_one(Map).say(found.text + keys)

    @on(Map.Picked)
    @work(group="pick")
    async def action_toggle_closure(self) -> None:
        if chosen := (await self._selected())[:1]:
            self.try_closing(list(set(self.drawn) ^ {*chosen}))

    @work(group="pick")
    async def action_protect(self) -> None:
        if chosen := await self._selected():
            self.post_message(go.StartRun(self.settings.protecting(chosen)))

    async def _selected(self) -> list[ClosureId]:
        if not isinstance(self.focused, Map):
            return self.selected_in_table()
        with self.showing_errors():
            if self.focused.spot and (found := (await self._pointee(self.focused.spot)).id) is not None:
                return [found]
        return []

    async def _pointee(self, spot: Spot) -> Pointee:
        helper = self.app.view_helper
        return await helper.ask(helper.server.pointee, self.settings, spot, self.drawn)
