import asyncio
from contextlib import suppress
from typing import ClassVar

from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import TabbedContent

from kmva_tui.errors import HistoryUnavailableError, InputError
from kmva_tui.history.records import Run
from kmva_tui.problem.result import ClosureId
from kmva_tui.report import sentences
from kmva_tui.report.tables import one_choice
from kmva_tui.ui import navigation as go
from kmva_tui.ui.screens.dialogs import Prompt
from kmva_tui.ui.screens.mapped import MappedPage
from kmva_tui.ui.screens.page import NEXT_TAB, ZOOM
from kmva_tui.ui.settings import RunSettings
from kmva_tui.ui.widgets.answer import AnswerPanel
from kmva_tui.ui.widgets.live import LivePanel
from kmva_tui.ui.widgets.plain import GridTable, Plain

POLL_SECONDS = 0.3


class RunScreen(MappedPage):
    """A run, live while it goes and explained once it has ended. Leaving doesn't stop it.

    Alone is the increase if only that link closes. Contribution is how much of the set's increase goes if
    only that link reopens; an idle link contributes nothing. On the map, S and T are the source and the
    target. Tab to the map, or click it, to point at any link.
    """

    HEADING = "Run"
    PICK_HINT = "enter tries it"
    CSS_PATH = "run.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("c", "cancel", "Cancel", tooltip="Stop the run and keep its best so far"),
        Binding("d", "detour", "Detour", tooltip="Find the worst detour that doesn't cut the route"),
        Binding("m", "max_detour", "Max detour", tooltip="Count a lost trip as a detour of a given length"),
        NEXT_TAB,
        Binding("w", "what_if", "What-if", tooltip="Close and reopen links by hand"),
        Binding("x", "protect", "Protect", tooltip="Protect the selected link, or stretch, and run again"),
        Binding("f", "defend", "Defend", tooltip="Find the best links to protect"),
        Binding("a", "rank", "Rank", show=False, tooltip="Rank every link by the harm of closing it alone"),
        Binding("e", "edit", "Edit", show=False, tooltip="Edit this run's settings as a new run"),
        Binding("r", "rerun", "Rerun", show=False, tooltip="Run the same again"),
        Binding("y", "copy", "Copy", show=False, tooltip="Copy the answer to your own computer's clipboard"),
        Binding("s", "export", "Save", tooltip="Save as a page to hand on, a table or a GIS layer"),
        *ZOOM,
    ]

    def __init__(self, run_id: int) -> None:
        super().__init__()
        self.run_id = run_id
        self._run: Run | None = None

    @property
    def run(self) -> Run:
        assert self._run, "check_action holds every key back until the run has loaded"
        return self._run

    def body(self) -> ComposeResult:
        yield Plain("Loading…", id="headline", classes="headline")
        yield Plain(id="context", classes="aside")
        yield Plain(id="caveats", classes="warning")
        yield LivePanel()

    def on_mount(self) -> None:
        self._follow()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        run = self._run
        ended = bool(run and not run.status.is_active)
        result, asked = run.result if run and ended else None, run and run.request.question
        return {
            "cancel": bool(run and not ended),
            "detour": bool(result and result.disconnected),
            "max_detour": bool(asked and (asked.demand or asked.defend) and result and result.disconnected),
            "defend": bool(result and (result.sets or result.defended)),
            "protect": bool(result),
            "next_tab": ended,
            **dict.fromkeys(("what_if", "copy", "zoom"), bool(result)),
            **dict.fromkeys(("rank", "edit", "rerun", "export"), bool(run)),
        }.get(action, True)

    @work
    async def _follow(self) -> None:
        with self.showing_errors("headline"):
            while self._run is None or self._run.status.is_active:
                if self._run:
                    await asyncio.sleep(POLL_SECONDS)
                try:
                    await self._show(await self.stored(lambda store: store.run(self.run_id)))
                except HistoryUnavailableError as error:
                    self.set_text("caveats", str(error))
                    await asyncio.sleep(POLL_SECONDS)

    async def _show(self, run: Run) -> None:
        before, self._run = self._run, run
        self.settings = RunSettings.of(run.request)
        if run == before:
            return
        with self.app.batch_update():
            self.set_text("title", f"kmva · {sentences.effort(run)}")
            self.set_text("headline", sentences.headline(run))
            # The question first, since a small screen shows only one line of this.
            context = f"{run.request.question_text} · {sentences.file_text(run)}"
            self.set_text("context", "\n".join(filter(None, [context, run.note])))
            if run.status.is_active:
                self.query_one(LivePanel).show(run)
            else:
                await self._show_answer(run)
        if before is None or before.status != run.status:
            self.refresh_bindings()
        if not run.status.is_active:
            await self.wait_for_refresh()  # the tables fit their text to the width that they are given
            self._answer.fill()

    async def _show_answer(self, run: Run) -> None:
        offers = {
            "max_detour": "All cuts are equally bad here. Press m to weigh lost trips.",
            "detour": "Press d for the worst detour that keeps the route open.",
        }
        cut = [offer for action, offer in offers.items() if self.check_action(action, ())]
        self.set_text("caveats", "\n".join([*filter(None, [run.error]), *sentences.caveats(run), *cut]))
        # Unshielded, quitting just now would cancel the panel's own shutdown, and so the app's.
        await asyncio.shield(self.query_one(LivePanel).remove())
        self._answer = AnswerPanel(run)
        await self.mount(self._answer, after="#caveats")
        if run.result:
            self._draw(self._best_set, [each for stretch in run.result.stretches for each in stretch])

    @work(exclusive=True, group="draw")
    async def _draw(self, closed: list[ClosureId], along: list[ClosureId]) -> None:
        helper, chart, self.drawn = self.app.view_helper, self._answer.map, closed
        defended = self.run.result.defended if self.run.result else []
        try:
            chart.show(await helper.ask(helper.server.scene, self.settings, closed, along, defended))
        except InputError as error:
            chart.say(f"✗ {error}")

    @on(GridTable.RowSelected, "#tied")
    def _draw_tied_set(self) -> None:
        tie = self.query_one("#tied", GridTable).selected
        assert self.run.result
        self._draw(one_choice(tie, self.run.result), [each for stretch in tie for each in stretch.ids])
        self._answer.closures.focus()
        self.query_one(TabbedContent).active = "map"

    @property
    def _best_set(self) -> list[ClosureId]:
        return self.run.result.sets[0] if self.run.result and self.run.result.sets else []

    def selected_in_table(self) -> list[ClosureId]:
        return list(stretch.ids) if (stretch := self._answer.closures.selected) else []

    def try_closing(self, closed: list[ClosureId]) -> None:
        self.post_message(go.ShowWhatIf(self.settings, closed))

    @work
    async def action_cancel(self) -> None:
        with self.showing_errors():
            await self.stored(lambda store: store.request_cancel(self.run_id))
            if self.run.status.is_active:
                self.set_text("caveats", "Stopping…")

    def action_detour(self) -> None:
        self.post_message(go.StartRun(self.settings.asking(keep_connected=True)))

    @work
    async def action_max_detour(self) -> None:
        title = f"A trip that is cut off counts as how much longer? {sentences.scale_hint(self.run)}"
        if (max_detour := await self._ask_number(title, "Max detour", "", float)) is not None:
            self.post_message(go.StartRun(self.settings.asking(max_detour=max_detour)))

    @work
    async def action_defend(self) -> None:
        question = self.run.request.question
        title, usual = f"How many {question.noun}s can be protected?", question.defend or len(self._best_set)
        if (defend := await self._ask_number(title, "Defend", str(usual), int)) is not None:
            self.post_message(go.StartRun(self.settings.asking(defend=defend)))

    async def _ask_number(self, title: str, label: str, text: str, kind: type[float]) -> float | None:
        fault = ""
        while answer := await self.app.push_screen_wait(Prompt(title + fault, {label: text})):
            with suppress(ValueError):
                if (value := kind(text := answer[label])) >= 0:
                    return value
            fault = f"\n✗ Give a {'whole' if kind is int else 'plain'} number, not {text!r}."
        return None

    def action_what_if(self) -> None:
        self.try_closing(self._best_set)

    def action_rank(self) -> None:
        self.post_message(go.ShowRanking(self.settings, self.run.result))

    def action_edit(self) -> None:
        self.post_message(go.EditSettings(self.settings))

    def action_rerun(self) -> None:
        self.post_message(go.RepeatRun(self.run_id))

    def action_copy(self) -> None:
        self.app.copy_to_clipboard(sentences.as_text(self.run))
        self.app.say("Sent to the clipboard. If your terminal doesn't allow that, s saves a file.")

    @work
    async def action_export(self) -> None:
        await self.export_runs([self.run_id])
