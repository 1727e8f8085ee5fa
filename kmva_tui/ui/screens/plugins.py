from textual import on, work
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import Static

from kmva_tui.report.grid import Grid
from kmva_tui.ui import navigation as go
from kmva_tui.ui.helper.client import Helper
from kmva_tui.ui.screens.page import Page
from kmva_tui.ui.widgets.plain import GridTable, Plain


class PluginsScreen(Page):
    """The installed algorithms, and those that failed to load, with the cause.

    To add your own, run `kmva plugins new NAME`, install it as it says, and open this screen again.
    """

    HEADING = "Plugins"
    CSS_PATH = "plugins.tcss"

    def body(self) -> ComposeResult:
        yield GridTable()
        with VerticalScroll():
            yield Plain("Loading…", id="about")
            yield Static(id="parameters")

    def on_mount(self) -> None:
        self._helper = Helper(self.app.history)  # a new process sees what has been installed since
        self._list()

    def on_unmount(self) -> None:
        self._helper.stop()

    @work
    async def _list(self) -> None:
        with self.showing_errors("about"):
            infos = await self._helper.ask(self._helper.server.plugins)
            rows = [[reply.name, reply.package, "NOT USABLE" if reply.fault else "ready"] for reply in infos]
            self.query_one(GridTable).show(Grid(("Algorithm", "Package", "State"), rows), infos)
            self.post_message(go.OfferPlugins(infos))

    @on(GridTable.RowHighlighted)
    def _describe(self) -> None:
        if reply := self.query_one(GridTable).selected:
            self.set_text("about", reply.about)
            self.query_one("#parameters", Static).update(reply.parameters_grid if reply.parameters else "")
