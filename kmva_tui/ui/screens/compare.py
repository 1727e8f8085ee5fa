from typing import ClassVar

from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import TabbedContent, TabPane

from kmva_tui.report.comparison import Comparison
from kmva_tui.ui.screens.page import NEXT_TAB, Page
from kmva_tui.ui.widgets.curves import Curves
from kmva_tui.ui.widgets.plain import GridTable, Plain


class CompareScreen(Page):
    """Runs side by side. The gap is to the best that any run in the history has found for the same question.

    Runs that answer different questions are marked Q1, Q2 and so on, and aren't ranked. A curve ends where
    its run found a cut.
    """

    HEADING = "Compare"
    CSS_PATH = "compare.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        NEXT_TAB,
        Binding("x", "switch_axis", "Axis", tooltip="Plot by evaluations or by time"),
        Binding("s", "export", "Export", tooltip="Save these runs"),
    ]

    def __init__(self, run_ids: list[int]) -> None:
        super().__init__()
        self._run_ids = run_ids
        self._comparison: Comparison | None = None
        self._axis = "evaluations"

    def body(self) -> ComposeResult:
        yield Plain("Loading…", id="questions", classes="aside")
        yield GridTable(id="results")
        with TabbedContent():
            yield TabPane("Convergence", Curves(), id="convergence")
            yield TabPane("Settings that differ", GridTable(id="differences"), id="settings")
            yield TabPane(
                "In common", Plain(id="shared", classes="aside"), GridTable(id="closures"), id="common"
            )

    @work
    async def on_mount(self) -> None:
        with self.showing_errors("questions"):
            comparison = self._comparison = await self.stored(
                lambda store: Comparison.of(store, self._run_ids)
            )
            self.set_text("questions", "\n".join(comparison.question_lines()))
            self.set_text("shared", comparison.in_common_sentence())
            self.query_one("#results", GridTable).show(comparison.results_grid())
            self.query_one("#differences", GridTable).show(comparison.differences_grid())
            self.query_one("#closures", GridTable).show(comparison.closures_grid())
            self._plot()
            if not comparison.same_question and comparison.closures_grid().rows:
                self.query_one(TabbedContent).active = "common"  # their curves can't be compared

    def action_switch_axis(self) -> None:
        self._axis = "seconds" if self._axis == "evaluations" else "evaluations"
        self._plot()

    @work
    async def action_export(self) -> None:
        await self.export_runs(self._run_ids)

    def _plot(self) -> None:
        if self._comparison:
            self.query_one(Curves).show(self._comparison.curves(self._axis), self._axis, "Best increase")
