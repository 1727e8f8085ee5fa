from collections.abc import Sequence
from dataclasses import replace

from textual import work
from textual.app import ComposeResult
from textual.widgets import TabbedContent, TabPane

from kmva_tui.problem.result import Closure, Result
from kmva_tui.report import tables
from kmva_tui.report.grid import Grid
from kmva_tui.report.sentences import increase_text, ranking_sentence
from kmva_tui.text import count
from kmva_tui.ui.helper.client import Helper
from kmva_tui.ui.helper.messages import RankReply
from kmva_tui.ui.screens.page import NEXT_TAB, Page
from kmva_tui.ui.settings import RunSettings
from kmva_tui.ui.widgets.plain import GridTable, Plain

MAX_ROWS = 500


class RankScreen(Page):
    """Every link by the harm of closing it alone, with those that cut a route listed apart.

    Links that are harmless alone can be vital together, so the worst k here are seldom the worst set of k.
    """

    HEADING = "Links ranked alone"
    BINDINGS = [NEXT_TAB]  # noqa: RUF012

    def __init__(self, settings: RunSettings, found: Result | None = None) -> None:
        super().__init__()
        self._settings = settings
        self._found = found if found and found.sets else None

    def body(self) -> ComposeResult:
        yield Plain("Closing each link in turn… Escape gives up.", id="headline", classes="headline")
        yield Plain(id="together", classes="aside")
        with TabbedContent():
            yield TabPane("Lengthen a route", GridTable(id="harms"), id="lengthen")
            yield TabPane("Cut a route", GridTable(id="cuts"), id="cut")

    def on_mount(self) -> None:
        self._helper = Helper(self.app.history)  # its own, so that leaving can end a long ranking
        self._rank()

    def on_unmount(self) -> None:
        self._helper.stop()

    @work
    async def _rank(self) -> None:
        with self.showing_errors("headline"):
            reply = await self._helper.ask(self._helper.server.rank, self._settings)
            ranking = reply.ranking
            self.set_text("headline", ranking_sentence(ranking, self._settings.question))
            self.set_text("together", " ".join(self._remarks(reply)))
            self.query_one("#harms", GridTable).show(
                self._marked(tables.harms_grid(ranking, MAX_ROWS), ranking.links)
            )
            self.query_one("#cuts", GridTable).show(
                self._marked(tables.cuts_grid(ranking, MAX_ROWS), ranking.cuts)
            )
            self.query_one("#harms" if ranking.links else "#cuts").focus()

    def _remarks(self, reply: RankReply) -> list[str]:
        remarks, noun, ranking = list(reply.ranking.notices), self._settings.question.noun, reply.ranking
        if top := reply.top_together:
            remarks.append(f"The top {count(len(top.effects), noun)} together: {_effect(top)}.")
        if found := self._found:
            listed = {closure.id for closure in [*ranking.links, *ranking.cuts]}
            unseen = sum(each not in listed for each in found.sets[0])
            remarks.append(
                f"The run's set: {_effect(found)}, with {count(unseen, noun)} that this view misses."
            )
        if max(len(ranking.links), len(ranking.cuts)) > MAX_ROWS:
            remarks.append(f"The first {MAX_ROWS} are shown; `kmva rank` lists all.")
        return remarks

    def _marked(self, grid: Grid, closures: Sequence[Closure]) -> Grid:
        if self._found is None or not grid.rows:
            return grid
        rows = [
            [*row, "yes" * (each.id in self._found.sets[0])]
            for row, each in zip(grid.rows, closures, strict=False)
        ]
        return replace(grid, headings=[*grid.headings, "In the set"], rows=rows)


def _effect(result: Result) -> str:
    return "a cut" if result.disconnected else f"+{increase_text(result)}"
