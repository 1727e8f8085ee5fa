"""What every full screen has: a title, a footer, a way back, and one way to show a failure."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Footer

from kmva_tui.errors import HistoryError, InputError
from kmva_tui.paths import expanded
from kmva_tui.ui.screens.working import WorkingScreen
from kmva_tui.ui.widgets.plain import Plain

if TYPE_CHECKING:
    from kmva_tui.history.store import Store

R = TypeVar("R")
EXPORT_FORMATS = "html, csv, json, geojson or gpkg"


class Page(WorkingScreen[None]):
    HEADING = ""
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "back", "Back", show=False, tooltip="Go back")]

    def compose(self) -> ComposeResult:
        yield Plain(f"kmva · {self.HEADING}", id="title")
        yield from self.body()
        yield Footer(show_command_palette=False, compact=True)

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def set_text(self, widget_id: str, text: str) -> None:
        self.query_one(f"#{widget_id}", Plain).show(text)

    def action_back(self) -> None:
        self.app.pop_screen()

    async def stored(self, use: Callable[["Store"], R]) -> R:
        """In a thread, since the history may be busy or on a slow disk."""
        return await asyncio.to_thread(use, await self.app.store())

    @contextmanager
    def showing_errors(self, widget_id: str | None = None) -> Iterator[None]:
        try:
            yield
        except (InputError, HistoryError) as error:
            if widget_id:
                self.set_text(widget_id, f"✗ {error}")
            else:
                self.app.say(error, error=True)

    async def save(self, suggestion: str, formats: str, write: Callable[[Path], Awaitable[None]]) -> None:
        from kmva_tui.ui.screens.dialogs import Prompt

        title = f"Export to a new file; its extension picks {formats}"
        while answers := await self.app.push_screen_wait(Prompt(title, {"File": suggestion})):
            try:
                await write(path := expanded(suggestion := answers["File"]).absolute())
            except InputError as error:
                title = f"✗ {error}"
            else:
                self.app.say(f"Wrote {path}.")
                return

    async def export_runs(self, run_ids: list[int]) -> None:
        view_helper, name = (
            self.app.view_helper,
            f"run-{run_ids[0]}.html" if len(run_ids) == 1 else "runs.html",
        )
        await self.save(
            name,
            EXPORT_FORMATS,
            lambda path: view_helper.ask(view_helper.server.export_runs, run_ids, path),
        )

    def action_next_tab(self) -> None:
        from textual.widgets import TabbedContent, TabPane

        for tabs in self.query(TabbedContent):
            panes = list(tabs.query(TabPane))
            pane = panes[([each.id for each in panes].index(tabs.active) + 1) % len(panes)]
            # Focus first leaves the old pane, which would otherwise pull its tab back.
            self.set_focus(None)
            tabs.active = str(pane.id)
            if inside := [each for each in pane.query("*") if each.can_focus]:
                self.set_focus(inside[0], scroll_visible=False)

    def action_zoom(self, steps: int) -> None:
        """So that the map zooms without having the focus."""
        from kmva_tui.ui.widgets.map.widget import Map

        for each in self.query(Map):
            each.action_zoom(steps)


NEXT_TAB = Binding("t", "next_tab", "Tab", tooltip="Show the next tab")
ZOOM = [
    Binding("plus,equals_sign", "zoom(1)", "Zoom in", show=False, tooltip="Zoom the map in"),
    Binding("z", "enlarge", "Large map", show=False, tooltip="Give the map the whole screen, or go back"),
    Binding("minus", "zoom(-1)", "Zoom out", show=False, tooltip="Zoom the map out"),
]
