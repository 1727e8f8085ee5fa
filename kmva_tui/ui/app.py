"""The app: its keys, and the way from screen to screen. Screens other than the first load when wanted."""

import asyncio
import gc
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import ClassVar

from textual import on, work
from textual.app import SystemCommand
from textual.binding import Binding, BindingType
from textual.screen import ModalScreen, Screen
from textual.theme import Theme

from kmva_tui.errors import HistoryError, InputError
from kmva_tui.text import count
from kmva_tui.ui import navigation as go
from kmva_tui.ui.screens.new_run import NewRunScreen
from kmva_tui.ui.services import Services
from kmva_tui.ui.settings import RunSettings

# Greys and colours of the 256-colour palette, which is all that most SSH sessions announce.
THEME = Theme(
    name="kmva",
    primary="#005f87",
    accent="#ffaf5f",
    warning="#ffd75f",
    error="#ff5f5f",
    success="#5fd787",
    foreground="#d0d0d0",
    background="#121212",
    surface="#1c1c1c",
    panel="#303030",
    variables={"text-primary": "#5fafff", "primary-muted": "#005f87", "scrollbar": "#585858"},
)


class KmvaApp(Services):
    TITLE = "kmva"
    CSS_PATH = ["app.tcss", "screens/new_run.tcss"]  # noqa: RUF012 - Textual skips the first screen's own
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (120, "-wide")]  # noqa: RUF012 - Textual's own type
    VERTICAL_BREAKPOINTS = [(0, "-short"), (36, "-tall")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("n", "new_run", "New", tooltip="Set up a new run"),
        Binding("h", "history", "History", tooltip="Browse past and present runs"),
        Binding("p", "plugins", "Plugins", show=False, tooltip="See the installed algorithms"),
        Binding("question_mark", "help", "Help", tooltip="List the keys that work here"),
        Binding("q", "quit", "Quit", tooltip="Leave; runs go on"),
        Binding("ctrl+c", "quit", "Interrupt", show=False, priority=True, tooltip="Leave, even while typing"),
        Binding("colon", "command_palette", "Commands", show=False, tooltip="Search the commands"),
    ]

    def __init__(self, history: Path, settings: RunSettings) -> None:
        super().__init__(history)
        self.failure: HistoryError | None = None
        """Why the app had to close, for the command line to say."""
        self.form = NewRunScreen(settings)
        self.animation_level = "none"  # every frame would cross the SSH connection
        self.register_theme(THEME)
        self.theme = "ansi-dark" if self.no_color or self.console.color_system == "standard" else THEME.name

    def get_default_screen(self) -> Screen[None]:
        return self.form

    def on_ready(self) -> None:
        self._prepare()

    @work
    async def _prepare(self) -> None:
        try:
            going = await asyncio.to_thread((await self.store()).count_active)
        except HistoryError as error:
            self.failure = error
            self.exit()
            return
        if going:
            self.say(f"{count(going, 'run')} {'is' if going == 1 else 'are'} going. Press h to watch.")
        # In a thread now, so that no key has to wait for them.
        for module in ("help", "screens.run", "screens.history"):
            await asyncio.to_thread(import_module, f"kmva_tui.ui.{module}")
        # Closed screens are garbage in circles. Taken often, and without all that is loaded, no key waits.
        gc.freeze()
        gc.set_threshold(2000, 2, 1)
        with suppress(InputError):  # started now, it is ready when the first map is wanted
            await self.view_helper.ask(self.view_helper.server.plugins)

    @on(go.ShowRun)
    def _show_run(self, asked: go.ShowRun) -> None:
        from kmva_tui.ui.screens.run import RunScreen

        (self.switch_screen if isinstance(self.screen, RunScreen) else self.push_screen)(
            RunScreen(asked.run_id)
        )

    @on(go.ShowComparison)
    def _show_comparison(self, asked: go.ShowComparison) -> None:
        from kmva_tui.ui.screens.compare import CompareScreen

        self.push_screen(CompareScreen(asked.run_ids))

    @on(go.ShowExperiment)
    def _show_experiment(self, asked: go.ShowExperiment) -> None:
        from kmva_tui.ui.screens.experiment import ExperimentScreen

        self.push_screen(ExperimentScreen(asked.experiment_id))

    @on(go.ShowExperimentRuns)
    def _show_experiment_runs(self, asked: go.ShowExperimentRuns) -> None:
        from kmva_tui.ui.screens.history import HistoryScreen

        self.push_screen(HistoryScreen(asked.experiment_id))

    @on(go.ShowWhatIf)
    def _show_what_if(self, asked: go.ShowWhatIf) -> None:
        from kmva_tui.ui.screens.what_if import WhatIfScreen

        self.push_screen(WhatIfScreen(asked.settings, asked.closed))

    @on(go.ShowRanking)
    def _show_ranking(self, asked: go.ShowRanking) -> None:
        from kmva_tui.ui.screens.rank import RankScreen

        self.push_screen(RankScreen(asked.settings, asked.found))

    @on(go.StartRun)
    @on(go.RepeatRun)
    @work(group="starting")
    async def _start(self, asked: go.StartRun | go.RepeatRun) -> None:
        self.say("Starting…")
        helper, changes = self.form_helper, list[str]()
        try:
            if isinstance(asked, go.StartRun):
                run_id = await helper.ask(helper.server.start, asked.settings)
            else:
                run_id, changes = await helper.ask(helper.server.rerun, asked.run_id)
        except InputError as error:
            self.say(error, error=True)
        else:
            self.clear_notifications()
            self.post_message(go.ShowRun(run_id))
        for change in changes:
            self.say(change)

    @on(go.EditSettings)
    def _edit(self, asked: go.EditSettings) -> None:
        self.action_new_run()
        self.form.run_worker(self.form.fill(asked.settings))

    @on(go.OfferPlugins)
    def _offer(self, asked: go.OfferPlugins) -> None:
        self.form.offer(asked.plugins)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return not (action == "new_run" and self.screen is self.form)

    def action_new_run(self) -> None:
        while len(self.screen_stack) > 1:
            self.pop_screen()

    def action_history(self) -> None:
        from kmva_tui.ui.screens.history import HistoryScreen

        self.action_new_run()
        self.push_screen(HistoryScreen())

    def action_plugins(self) -> None:
        from kmva_tui.ui.screens.plugins import PluginsScreen

        if not isinstance(self.screen, PluginsScreen):
            self.push_screen(PluginsScreen())

    def action_help(self) -> None:
        from kmva_tui.ui.help import help_for

        if not isinstance(self.screen, ModalScreen):
            self.push_screen(help_for(self.screen))

    def get_system_commands(self, screen: Screen[object]) -> Iterable[SystemCommand]:
        """Whatever a key does on this screen can be searched for too."""
        from kmva_tui.ui.help import own_bindings

        for node, binding in own_bindings(screen):
            if binding.action not in ("command_palette", "quit"):
                yield SystemCommand(
                    binding.description, binding.tooltip, partial(self.run_action, binding.action, node)
                )
        yield from (each for each in super().get_system_commands(screen) if each.title in ("Theme", "Quit"))
