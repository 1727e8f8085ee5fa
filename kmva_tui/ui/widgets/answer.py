"""A finished run: its closures, and tabs that explain them."""

from textual.app import ComposeResult
from textual.containers import Vertical, VerticalScroll
from textual.widgets import Static, TabbedContent, TabPane

from kmva_tui.history.records import Run
from kmva_tui.problem.result import ClosureId
from kmva_tui.report import defence, tables
from kmva_tui.report.sentences import particulars, route_facts
from kmva_tui.ui.widgets.map import Map
from kmva_tui.ui.widgets.plain import Facts, GridTable, Plain
from kmva_tui.ui.widgets.series import SeriesPanel


class AnswerPanel(Vertical):
    DEFAULT_CSS = """
    AnswerPanel {
        #closures { height: auto; max-height: 35%; margin-top: 1; }
        Facts { padding: 0 1; }
        TabPane GridTable { height: 1fr; }
    }
    """

    def __init__(self, run: Run) -> None:
        super().__init__()
        self._run = run
        self.map = Map()
        self.closures = GridTable(id="closures")

    @property
    def selected(self) -> ClosureId | None:
        selected: ClosureId | None = self.closures.selected
        return selected

    def compose(self) -> ComposeResult:
        run, result = self._run, self._run.result
        if result and result.sets:
            yield self.closures
        with TabbedContent(initial="details" if run.error else ""):
            if result:
                yield TabPane("Map", self.map, id="map")
                if len(result.defences) > 1:
                    naive = Plain(defence.naive_sentence(result, run.request.question), classes="aside")
                    table = Static(defence.defences_grid(result))
                    shields = Static(tables.defended_grid(result) if result.defended else "")
                    yield TabPane("Defence", VerticalScroll(shields, table, naive), id="defence")
                if len(result.sets) > 1:
                    hint = Plain(f"{tables.ties_title(result)}. Enter draws one on the map.", classes="aside")
                    yield TabPane(f"Ties ({len(result.sets)})", hint, GridTable(id="tied"), id="ties")
                if result.losses:
                    yield TabPane("Pairs that lose most", GridTable(id="losses"), id="pairs")
                elif result.route_before:
                    yield TabPane(
                        "Routes", VerticalScroll(Facts(route_facts(result, whole=True))), id="routes"
                    )
                yield TabPane("Progress", SeriesPanel(), id="trace")
            yield TabPane("Details", VerticalScroll(Facts(particulars(run))), id="details")

    def on_mount(self) -> None:
        self.call_after_refresh(self._fill)

    def _fill(self) -> None:
        if (result := self._run.result) is None:
            return
        if result.sets:
            self.closures.show(
                tables.closures_grid(result), [each.id for each in result.effects] or result.sets[0]
            )
        for table in self.query("#tied").results(GridTable):
            table.show(tables.ties_grid(result), result.sets)
        for table in self.query("#losses").results(GridTable):
            table.show(tables.losses_grid(result))
        self.query_one(SeriesPanel).show(result.trace)
        if result.sets:
            self.closures.focus()
