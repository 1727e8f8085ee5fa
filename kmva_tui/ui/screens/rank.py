from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import TabbedContent, TabPane

from kmva_tui.problem.result import Closure, Ranking, Result
from kmva_tui.report import tables
from kmva_tui.report.grid import Grid
from kmva_tui.report.sentences import increase_text, ranking_sentence
from kmva_tui.text import count
from kmva_tui.ui.helper.client import Helper
from kmva_tui.ui.helper.messages import RankReply
from kmva_tui.ui.screens.page import EXPORT_FORMATS, NEXT_TAB, Page
from kmva_tui.ui.settings import RunSettings
from kmva_tui.ui.widgets.plain import GridTable, Plain

MAX_ROWS = 500


class RankScreen(Page):
    """Every link by the harm of closing it alone, with those that cut a route listed apart.

    Links that are harmless alone can be vital together, so the worst k here are seldom the worst set of k.
    """

    DEFAULT_CSS = "RankScreen GridTable { height: 1fr; }"
    HEADING = "Links ranked alone"
    BINDINGS: ClassVar[list[BindingType]] = [
        NEXT_TAB,
        Binding("s", "export", "Save", tooltip="Save as a page with a map, a table or a GIS layer"),
    ]

    def __init__(self, settings: RunSettings, found: Result | None = None) -> None:
        super().__init__()
        self._settings = settings
        self._ranking: Ranking | None = None
        self._found = found if found and found.sets else None

    def body(self) -> ComposeResult:
        yield Plain("Closing each link in turn… Escape gives up.", id="headline", classes="headline")
        yield Plain(id="together", classes="aside")
        with TabbedContent():
            yield TabPane("Lengthen a route", GridTable(id="harms"), id="lengthen")
            yield TabPane("Cut a route", GridTable(id="cuts"), id="cut")
        yield Plain(id="selected", classes="aside")

    def on_mount(self) -> None:
        self._helper = Helper(self.app.history)  # its own, so that leaving can end a long ranking
        self._rank()

    def on_unmount(self) -> None:
        self._helper.stop()

    @work
    async def _rank(self) -> None:
        with self.showing_errors("headline"):
            reply = await self._helper.ask(self._helper.server.rank, self._settings)
            ranking = self._ranking = reply.ranking
            self.set_text("headline", ranking_sentence(ranking, self._settings.question))
            self.set_text("together", " ".join(self._remarks(reply)))
            harms = tables.harms_grid(ranking, MAX_ROWS)
            if self.has_class("-narrow") and any(link.words for link in ranking.links):
                harms = harms.without("Distance", "Time", "Change")  # the names need the room
            self._fill("#harms", harms, ranking.links)
            self._fill("#cuts", tables.cuts_grid(ranking, MAX_ROWS), ranking.cuts)
            self.query_one("#harms" if ranking.links else "#cuts").focus()

    @work
    async def action_export(self) -> None:
        helper, ranking = self._helper, self._ranking
        if ranking:
            await self.save(
                "ranking.html",
                EXPORT_FORMATS,
                lambda path: helper.ask(helper.server.export_ranking, self._settings, ranking, path),
            )

    def _remarks(self, reply: RankReply) -> list[str]:
        remarks, noun, ranking = list(reply.ranking.notices), self._settings.question.noun, reply.ranking
        if top := reply.top_together:
            remarks.append(f"The top {count(len(top.effects), noun)} together: {_effect(top)}.")
        if found := self._found:
            listed = {closure.id for closure in [*ranking.links, *ranking.cuts]}
            unseen = sum(each not in listed for each in found.sets[0])
            missed = f", with {count(unseen, noun)} that this view misses" * bool(unseen)
            remarks.append(f"The run's set: {_effect(found)}{missed}.")
        if max(len(ranking.links), len(ranking.cuts)) > MAX_ROWS:
            remarks.append(f"The first {MAX_ROWS} are shown; `kmva rank` lists all.")
        return remarks

    def _fill(self, selector: str, grid: Grid, closures: Sequence[Closure]) -> None:
        if self._found and grid.rows:
            held = self._found.sets[0]
            rows = [[*row, "yes" * (each.id in held)] for row, each in zip(grid.rows, closures, strict=False)]
            grid = replace(grid, headings=[*grid.headings, "In set"], rows=rows)
        self.query_one(selector, GridTable).show(grid, closures[: len(grid.rows)])

    @on(GridTable.RowHighlighted)
    def _describe(self) -> None:
        if isinstance(self.focused, GridTable) and (closure := self.focused.selected):
            self.set_text("selected", closure.words or "")


def _effect(result: Result) -> str:
    return "a cut" if result.disconnected else f"+{increase_text(result)}"
