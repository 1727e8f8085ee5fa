"""A finished run: its closures, and tabs that explain them."""

from collections.abc import Iterator

from textual.app import ComposeResult
from textual.containers import Vertical, VerticalScroll
from textual.widgets import Static, TabbedContent, TabPane, Tabs

from kmva_tui.history.records import Run
from kmva_tui.problem.result import Result
from kmva_tui.report import defence, tables
from kmva_tui.report.sentences import context, particulars, route_facts
from kmva_tui.ui.widgets.map.widget import Map
from kmva_tui.ui.widgets.plain import Facts, GridTable, Plain
from kmva_tui.ui.widgets.series import SeriesPanel


class AnswerPanel(Vertical):
    DEFAULT_CSS = """
    AnswerPanel {
        #closures { height: auto; max-height: 50%; }
        Facts, .table { padding: 0 1; }
        .table { margin-bottom: 1; }
        TabPane GridTable { height: 1fr; }
    }
    """

    def __init__(self, run: Run) -> None:
        super().__init__()
        self._run = run
        self.map = Map()
        self.closures = GridTable(id="closures", wraps=True)

    def compose(self) -> ComposeResult:
        run, result = self._run, self._run.result
        if result and (result.sets or result.defended):
            yield self.closures
        with TabbedContent(initial="details" if run.error else ""):
            yield from self._tabs(result) if result else ()
            yield TabPane(
                "Details",
                VerticalScroll(Facts([("Question", context(run)), *particulars(run)])),
                id="details",
            )

    def _tabs(self, result: Result) -> Iterator[TabPane]:
        yield TabPane("Map", self.map, id="map")
        if len(result.defences) > 1:
            naive = Plain(defence.naive_sentence(result, self._run.request.question), classes="aside")
            table = Static(defence.defences_grid(result), classes="table")
            yield TabPane("Defence", VerticalScroll(table, naive), id="defence")
        if (count := len(tables.distinct_ties(result))) > 1:
            hint = Plain(f"{tables.ties_title(result)}. Enter draws one on the map.", classes="aside")
            yield TabPane(f"Ties ({count})", hint, GridTable(id="tied", wraps=True), id="ties")
        if result.losses:
            yield TabPane("Pairs that lose most", GridTable(id="losses"), id="pairs")
        elif result.route_before:
            yield TabPane("Routes", VerticalScroll(Facts(route_facts(result, whole=True))), id="routes")
        yield TabPane("Progress", SeriesPanel(), id="trace")

    def on_mount(self) -> None:
        for tabs in self.query(Tabs):  # `t` turns them, so Tab can go straight to the map
            tabs.can_focus = False

    def fill(self) -> None:
        if (result := self._run.result) is None:
            return
        for table in self.query("#tied").results(GridTable):
            table.show(tables.ties_grid(result), tables.distinct_ties(result))
        for table in self.query("#losses").results(GridTable):
            table.show(tables.losses_grid(result))
        self.query_one(SeriesPanel).show(result.trace)
        if result.sets or result.defended:
            self.closures.show(*tables.answer_grid(result))
            if not self.screen.maximized:
                self.closures.focus()
