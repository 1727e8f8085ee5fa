import asyncio
from typing import ClassVar

from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Static, TabbedContent, TabPane

from kmva_tui.history.experiments import Experiments
from kmva_tui.ui import navigation as go
from kmva_tui.ui.helper.messages import ReportReply
from kmva_tui.ui.screens.page import NEXT_TAB, Page
from kmva_tui.ui.widgets.curves import Curves
from kmva_tui.ui.widgets.plain import GridTable, Plain

REFRESH_SECONDS = 3


class ExperimentScreen(Page):
    """An experiment's report, which fills in while it runs. Start or resume one with `kmva experiment PLAN`.

    The plot shows each algorithm's mean best so far, as a share of the best detour known for each problem.
    """

    HEADING = "Experiment"
    CSS_PATH = "experiment.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        NEXT_TAB,
        Binding("l", "list_runs", "Runs", tooltip="List the experiment's runs"),
        Binding("s", "export", "Export", tooltip="Save the report as CSV, JSON or Markdown"),
        Binding("c", "cancel", "Cancel", tooltip="Stop the experiment; its plan can be resumed"),
    ]

    def __init__(self, experiment_id: int) -> None:
        super().__init__()
        self._number = experiment_id
        self._going = False

    def body(self) -> ComposeResult:
        with TabbedContent():
            with TabPane("Conclusions", id="conclusions"), VerticalScroll():
                yield Static(id="algorithms")
                yield Plain("Adding up the runs…", id="remarks")
            yield TabPane("Increase", GridTable(id="increase"), id="increases")
            yield TabPane("Gap and effort", GridTable(id="effort"), id="efforts")
            yield TabPane("Best so far", Curves(), id="plot")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return self._going or action != "cancel"

    @work
    async def on_mount(self) -> None:
        view_helper = self.app.view_helper
        with self.showing_errors("remarks"):
            while True:
                self._going = (
                    await self.stored(lambda store: Experiments(store).get(self._number))
                ).status.is_active
                self.refresh_bindings()
                self._show(await view_helper.ask(view_helper.server.report, self._number))
                if not self._going:
                    return
                await asyncio.sleep(REFRESH_SECONDS)

    def _show(self, reply: ReportReply) -> None:
        increase, effort, algorithms = reply.sections.values()
        self.set_text("title", f"kmva · {reply.title}")
        self.set_text("remarks", "\n".join(reply.remarks))
        self.query_one("#algorithms", Static).update(algorithms if algorithms.rows else "")
        self.query_one("#increase", GridTable).show(increase)
        self.query_one("#effort", GridTable).show(effort)
        self.query_one(Curves).show(reply.curves, "evaluations", "Share of the best")

    def action_list_runs(self) -> None:
        self.post_message(go.ShowExperimentRuns(self._number))

    @work
    async def action_export(self) -> None:
        view_helper = self.app.view_helper
        await self.save(
            f"experiment-{self._number}.md",
            "md, csv or json",
            lambda path: view_helper.ask(view_helper.server.export_report, self._number, path),
        )

    @work
    async def action_cancel(self) -> None:
        with self.showing_errors():
            await self.stored(lambda store: Experiments(store).request_cancel(self._number))
