import asyncio
from dataclasses import replace
from typing import ClassVar

from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, HorizontalGroup, VerticalScroll
from textual.widgets import Button, Collapsible

from kmva_tui.errors import InputError
from kmva_tui.network.catalogue import instances
from kmva_tui.ui import navigation as go
from kmva_tui.ui.helper.messages import PluginInfo
from kmva_tui.ui.screens.page import Page
from kmva_tui.ui.settings import RunSettings
from kmva_tui.ui.widgets.fields import TABS, Choice, Line, Tick
from kmva_tui.ui.widgets.plain import Facts, Plain
from kmva_tui.ui.widgets.run_form import RunForm
from kmva_tui.ui.widgets.suggesters import NodeSuggester, PathSuggester, WordSuggester

CHECK_AFTER_SECONDS = 0.15
HINT = "Enter starts · tab or arrows to edit · o opens another network"


class NewRunScreen(Page):
    """Pick a network, ask a question and choose an algorithm. Enter starts the run from any text field.

    While you type, letters go into the field: escape leaves it. The right arrow accepts a completion. If the
    file was misread, correct it under "How the file is read".
    """

    HEADING = "New run"
    AUTO_FOCUS = "#start"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("o", "choose", "Open", tooltip="Choose a bundled, recent or other network"),
        Binding("f", "find_ends", "Find ends", tooltip="Choose the ends by name or on the map"),
        Binding("i", "inspect", "Info", tooltip="See how the file was read"),
        Binding("a", "rank", "Rank", tooltip="Rank every link by the harm of closing it alone"),
        Binding("p", "app.plugins", "Plugins", tooltip="See the installed algorithms"),
        Binding("escape", "back", "Leave field", tooltip="Stop typing"),
        Binding("down", "app.focus_next", show=False),
        Binding("up", "app.focus_previous", show=False),
        *TABS,
    ]

    def __init__(self, settings: RunSettings) -> None:
        super().__init__()
        self._first = settings
        self._plugins: dict[str, PluginInfo] = {}
        self._shown_algorithm = ""
        self._read: tuple[object, ...] = ()
        self._facts: list[tuple[str, str]] = []
        self._reading = False
        self._columns = WordSuggester()
        self._filled = asyncio.Event()

    def body(self) -> ComposeResult:
        networks, nodes = PathSuggester(), NodeSuggester(self.app.form_helper)
        trips = PathSuggester()
        networks.words, trips.words = list(instances()), ["town-trips", "town-people"]
        suggesters = {"location": networks, "source": nodes, "target": nodes, "demand": trips}
        self.form = RunForm(
            self._first, {**suggesters, **dict.fromkeys(("weight", "delay", "cost"), self._columns)}
        )
        with Horizontal():
            yield self.form
            with VerticalScroll(id="facts", can_focus=False):
                yield Facts()
        with HorizontalGroup(id="bottom"):
            yield Button("Start", "primary", id="start", compact=True)
            yield Plain(HINT, id="verdict")

    @work
    async def on_mount(self) -> None:
        await self.wait_for_refresh()
        await self.fill(self._first)

    async def fill(self, settings: RunSettings) -> None:
        await self.form.unfold()
        if settings is not self._first:  # the form was built with that one, and may have been typed in since
            self.form.fill(settings)
            self.action_back()
        form_helper = self.app.form_helper
        with self.showing_errors("verdict"):
            if not self._plugins:
                self.offer(await form_helper.ask(form_helper.server.plugins))
        name = settings.method.algorithm
        with self.prevent(Choice.Changed):
            self.form.choice("algorithm").offer(sorted({*self._plugins, name}), name)
        await self._show_algorithm(name, settings.method.parameters)
        self._filled.set()
        self._read = ()
        self._read_if_changed()

    def offer(self, plugins: list[PluginInfo]) -> None:
        """What is installed now, keeping the choice."""
        self._plugins = {each.name: each for each in plugins if not each.fault}
        if name := self._shown_algorithm:
            with self.prevent(Choice.Changed):
                self.form.choice("algorithm").offer(sorted({*self._plugins, name}), name)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "back" or not isinstance(self.focused, Button)

    def action_back(self) -> None:
        self.query_one("#start").focus()

    @work
    async def action_choose(self) -> None:
        from kmva_tui.ui.screens.choose_network import ChooseNetwork

        with self.showing_errors():
            recent = await self.stored(lambda store: store.recent_networks(5))
            if chosen := await self.app.push_screen_wait(ChooseNetwork(recent)):
                await self._filled.wait()
                fresh = RunSettings.starting_with(*chosen)
                with self.showing_errors("verdict"):  # a half-typed field is no reason to refuse
                    old = self.form.settings()
                    fresh = replace(fresh.asking(k=old.question.k or fresh.question.k), method=old.method)
                await self.fill(fresh)

    @work
    async def action_find_ends(self) -> None:
        from kmva_tui.ui.screens.choose_ends import ChooseEnds

        await self._filled.wait()
        if roles := [role for role in ("source", "target") if self.form.shows(role)]:
            with self.showing_errors("verdict"):
                chosen = await self.app.push_screen_wait(ChooseEnds(self.form.network_settings(), roles))
                for role, address in (chosen or {}).items():
                    self.form.line(role).value = address
                self.action_back()
        else:
            self.app.say("A trip table gives the ends.")

    def action_inspect(self) -> None:
        from kmva_tui.ui.screens.dialogs import FactsDialog

        self.app.push_screen(
            FactsDialog("How the file was read", self._facts or [("Nothing", "has been read yet.")])
        )

    @work
    async def action_rank(self) -> None:
        await self._filled.wait()
        with self.showing_errors("verdict"):
            self.post_message(go.ShowRanking(self.form.settings()))

    @on(Button.Pressed)
    @on(Line.Submitted)
    def _submit(self, event: Button.Pressed | Line.Submitted) -> None:
        # A new network is read first, so that its summary and ends can be seen before anything runs.
        if not (self._filled.is_set() and self._read_if_changed()) and not any(
            each.group == "start" for each in self.workers
        ):
            self._start()

    @work(group="start")
    async def _start(self) -> None:
        self.set_text("verdict", "Starting…")
        await self._filled.wait()
        while self._reading:  # it fills in the ends
            await asyncio.sleep(0.02)
        with self.showing_errors("verdict"):
            run_id = await self.app.form_helper.ask(self.app.form_helper.server.start, self.form.settings())
            self.set_text("verdict", HINT)
            self.action_back()
            self.post_message(go.ShowRun(run_id))

    @on(Line.Blurred)
    @on(Tick.Changed)
    @on(Choice.Changed, "#directed")
    def _after_edit(self) -> None:
        if self._filled.is_set():
            self._read_if_changed()

    @on(Choice.Changed, "#algorithm")
    async def _after_choosing(self, event: Choice.Changed) -> None:
        if self._filled.is_set() and event.value != self._shown_algorithm:
            await self._show_algorithm(str(event.select.value), {})

    @on(Line.Changed, "ParameterForm Line")
    @on(Choice.Changed, "ParameterForm Choice")
    @work(exclusive=True, group="check")
    async def _check_parameters(self) -> None:
        await asyncio.sleep(CHECK_AFTER_SECONDS)
        form_helper, parameters = self.app.form_helper, self.form.parameters
        with self.showing_errors("verdict"):
            parameters.show_faults(
                await form_helper.ask(
                    form_helper.server.parameter_faults, self._shown_algorithm, parameters.values
                )
            )

    async def _show_algorithm(self, name: str, values: dict[str, object]) -> None:
        self._shown_algorithm, plugin = name, self._plugins.get(name)
        self.set_text("about", plugin.summary if plugin else f"✗ {name} is not installed, or can't be used.")
        await self.form.parameters.show(plugin.parameters if plugin else [], values)

    def _read_if_changed(self) -> bool:
        settings = self.form.network_settings()
        if (settings.location, settings.options) == self._read:
            return False
        if self._reading:  # the old file may take minutes
            self.app.form_helper.stop()
        if self._read and self._read[0] != settings.location:
            # These named the old network's parts.
            for name in "source", "target", "nearest", "protect", "demand":
                self.form.line(name).value = ""
            settings = settings.asking(source=None, target=None)
        self._read, self._reading = (settings.location, settings.options), True
        self._read_network(settings)
        return True

    @work(exclusive=True, group="read")
    async def _read_network(self, settings: RunSettings) -> None:
        line, self._facts = self.query_one("#network-line", Plain), []
        line.show("Reading…")
        idle = frozenset[str]()
        if self.query_one("#verdict", Plain).text.startswith("✗"):
            self.set_text("verdict", HINT)
        try:
            reply = await self.app.form_helper.ask(self.app.form_helper.server.read, settings)
        except InputError as error:
            line.show("✗ Not read; the cause is at the bottom.")
            self.set_text("verdict", f"✗ {error}")
            if "--" in str(error):
                self.query_one("#reading", Collapsible).collapsed = False
        else:
            line.show("\n".join([reply.line + (" · as stored" if settings.stored else ""), *reply.notices]))
            idle = reply.idle_fields
            self._facts, self._columns.words = reply.facts, [*reply.columns, "hops", "geodesic"]
            for name, end in ("source", reply.source), ("target", reply.target):
                if self.form.line(name).value.strip() == (
                    getattr(settings.question, name) or ""
                ):  # not typed since
                    self.form.line(name).value = end if end.isprintable() else ""
        self._reading = False
        self.form.leave_out(idle)
        line.set_class(not self._facts, "-faulty")
        self.query_one(Facts).show(self._facts)
