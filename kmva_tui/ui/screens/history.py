import asyncio
from dataclasses import replace
from typing import ClassVar, get_args

from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from kmva_tui.history.experiments import Experiments
from kmva_tui.history.records import Run
from kmva_tui.history.store import Order, Selection, Store
from kmva_tui.report.sentences import context
from kmva_tui.text import count
from kmva_tui.ui import navigation as go
from kmva_tui.ui.screens.dialogs import Confirm, Prompt
from kmva_tui.ui.screens.page import Page
from kmva_tui.ui.settings import RunSettings
from kmva_tui.ui.widgets.fields import Line
from kmva_tui.ui.widgets.plain import GridTable, Plain
from kmva_tui.ui.widgets.run_list import ExperimentKey, RunList

PAGE_SIZE = 100
POLL_SECONDS = 0.5
WIDE_COLUMNS = 140
NOT_YET_READ = RunList([], [], 0)


class HistoryScreen(Page):
    """Every run, from any terminal. Enter opens one, or attaches to it if it is still going.

    Mark runs with space to compare, export or delete them together. An experiment is one row, E1, and opens
    as its report. The filter matches the network, question, algorithm, status, name, note or number.
    """

    HEADING = "History"
    CSS_PATH = "history.tcss"
    AUTO_FOCUS = "GridTable"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("slash", "filter", "Filter", tooltip="Show only runs that mention some words"),
        Binding("o", "reorder", "Order", tooltip="Sort by the next column"),
        Binding("space", "mark", "Mark", tooltip="Mark or unmark the run, and move down"),
        Binding("c", "compare", "Compare", tooltip="Compare the marked runs"),
        Binding("m", "annotate", "Name", show=False, tooltip="Give the run a name and a note"),
        Binding("r", "rerun", "Rerun", show=False, tooltip="Run the same again"),
        Binding("e", "edit", "Edit", show=False, tooltip="Edit the run's settings as a new run"),
        Binding("s", "export", "Export", show=False, tooltip="Save the marked runs, or this one"),
        Binding("d", "delete", "Delete", show=False, tooltip="Delete the marked runs, or this one"),
        Binding("right_square_bracket", "turn(1)", "Next page", show=False, tooltip="Turn the page"),
        Binding("left_square_bracket", "turn(-1)", "Previous page", show=False, tooltip="Turn the page"),
    ]

    def __init__(self, experiment: int | None = None) -> None:
        super().__init__()
        self._selection = Selection(experiment=experiment)
        self._offset = 0
        self._marked: list[int] = []
        self._list = NOT_YET_READ
        self._table = GridTable()

    def body(self) -> ComposeResult:
        yield Line(hint="words to filter by; enter keeps them, escape clears them", id="filter")
        yield self._table
        yield Plain("Loading…", id="about", classes="aside")
        yield Plain(
            "enter open · m name · r rerun · e edit · s export · d delete · [ ] pages", classes="aside"
        )

    def on_screen_resume(self) -> None:
        self._watch()

    def on_screen_suspend(self) -> None:
        self.workers.cancel_group(self, "watch")

    def on_resize(self) -> None:
        if self._list is not NOT_YET_READ:
            self._draw()

    @work(exclusive=True, group="watch")
    async def _watch(self) -> None:
        """Reads again only if the file has changed, or if a run is going and its worker might die."""
        seen = None
        with self.showing_errors("about"):
            while True:
                stamp = await self.stored(Store.stamp)
                if stamp != seen or self._list.is_changing:
                    seen = stamp
                    self._list = await self.stored(
                        lambda store: RunList.read(store, self._selection, self._offset, PAGE_SIZE)
                    )
                    self._draw()
                await asyncio.sleep(POLL_SECONDS)

    def _draw(self) -> None:
        listed, selection = self._list, self._selection
        self._table.show(listed.grid(self._marked, wide=self.size.width >= WIDE_COLUMNS), listed.keys)
        shown = f"{self._offset + 1:,}–{self._offset + len(listed.runs):,} of " * (listed.total > PAGE_SIZE)
        scope = f" of experiment {selection.experiment}" * bool(selection.experiment)
        marked = f" · {len(self._marked)} marked" * bool(self._marked)
        self.set_text(
            "title",
            f"kmva · History{scope} · {shown}{count(listed.total, 'run')} · by {selection.order}{marked}",
        )
        self._describe()

    @on(GridTable.RowHighlighted)
    def _describe(self) -> None:
        empty = "No run matches." if self._selection.words else "No runs yet: n sets one up."
        run, other = self._run, "An experiment: enter opens its report." if self._list.keys else empty
        self.set_text("about", " · ".join(filter(None, [run.name, run.note, context(run)])) if run else other)

    @property
    def _run(self) -> Run | None:
        return next((run for run in self._list.runs if run.id == self._table.selected), None)

    @property
    def _chosen(self) -> list[int]:
        return list(self._marked) or ([self._table.selected] if self._run else [])

    def _select(self, selection: Selection, offset: int = 0) -> None:
        self._selection, self._offset, self._table.keys = selection, offset, ()
        self._table.move_cursor(row=0)
        self._watch()

    @on(GridTable.RowSelected)
    def _open(self) -> None:
        if isinstance(selected := self._table.selected, ExperimentKey):
            self.post_message(go.ShowExperiment(selected.id))
        elif selected:
            self.post_message(go.ShowRun(selected))

    @on(Line.Changed)
    def _filter(self, event: Line.Changed) -> None:
        self._select(replace(self._selection, words=event.value))

    @on(Line.Submitted)
    def _leave_filter(self) -> None:
        self._table.focus()

    def action_filter(self) -> None:
        line = self.query_one(Line)
        line.display = True
        line.focus()

    def action_back(self) -> None:
        if (line := self.query_one(Line)).display:
            line.value, line.display = "", False
            self._table.focus()
        else:
            super().action_back()

    def action_reorder(self) -> None:
        orders = get_args(Order)
        self._select(
            replace(self._selection, order=orders[(orders.index(self._selection.order) + 1) % len(orders)])
        )

    def action_turn(self, pages: int) -> None:
        if 0 <= (offset := self._offset + pages * PAGE_SIZE) < self._list.total:
            self._select(self._selection, offset)

    def action_mark(self) -> None:
        if self._run:
            selected = self._table.selected
            (self._marked.remove if selected in self._marked else self._marked.append)(selected)
            self._draw()
            self._table.action_cursor_down()

    def action_compare(self) -> None:
        if len(self._marked) < 2:
            self.app.say("Mark at least two runs with space first.")
        else:
            self.post_message(go.ShowComparison(sorted(self._marked)))

    def action_rerun(self) -> None:
        if self._run:
            self.post_message(go.RepeatRun(self._table.selected))

    def action_edit(self) -> None:
        if run := self._run:
            self.post_message(go.EditSettings(RunSettings.of(run.request)))

    @work
    async def action_annotate(self) -> None:
        run, run_id = self._run, self._table.selected
        if run and (
            texts := await self.app.push_screen_wait(
                Prompt(f"Run {run_id}", {"Name": run.name, "Note": run.note})
            )
        ):
            with self.showing_errors():
                await self.stored(lambda store: store.annotate(run_id, texts["Name"], texts["Note"]))

    @work
    async def action_export(self) -> None:
        if chosen := self._chosen:
            await self.export_runs(chosen)

    @work
    async def action_delete(self) -> None:
        chosen, selected = self._chosen, self._table.selected
        if not chosen and not selected:
            return
        what = f"run {chosen[0]}" if len(chosen) == 1 else count(len(chosen), "run")
        question = f"Delete {what if chosen else f'experiment {selected.id} with all its runs'} for good?"
        if await self.app.push_screen_wait(Confirm(question)):
            with self.showing_errors():
                await self.stored(
                    lambda store: store.delete(chosen) if chosen else Experiments(store).delete(selected.id)
                )
                self._marked = []
                self._select(self._selection)
