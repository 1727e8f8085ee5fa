"""Picking a route's ends by name or on the map."""

import asyncio
from dataclasses import replace
from typing import ClassVar

from rich.text import Text
from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import ModalScreen
from textual.widgets import OptionList

from kmva_tui.errors import InputError
from kmva_tui.text import one_line
from kmva_tui.ui.helper.messages import Mark, Place
from kmva_tui.ui.screens.working import WorkingScreen
from kmva_tui.ui.settings import RunSettings
from kmva_tui.ui.widgets.fields import TABS, Line
from kmva_tui.ui.widgets.map.widget import Map
from kmva_tui.ui.widgets.plain import Plain

KEYS = "enter chooses · tab switches between search and map · escape goes back"


class ChooseEnds(ModalScreen[dict[str, str]], WorkingScreen[dict[str, str]]):
    """Gives an address for each role that was chosen."""

    CSS_PATH = "choose_ends.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "finish", "Done"),
        Binding("down", "move(1)", "Next place"),
        Binding("up", "move(-1)", "Previous place"),
        Binding("plus,equals_sign", "zoom(1)", "Zoom in"),
        Binding("minus", "zoom(-1)", "Zoom out"),
        *TABS,
    ]

    def __init__(self, settings: RunSettings, roles: list[str]) -> None:
        super().__init__()
        self._settings, self._roles = settings, roles
        self._chosen: dict[str, str] = {}
        self._found: list[Place] = []
        self._line, self._list, self._map = (
            Line(hint="a street, two streets, or a place"),
            OptionList(compact=True),
            Map(is_enlargeable=False),
        )
        self._list.can_focus = self._list.display = False

    def compose(self) -> ComposeResult:
        yield Plain(f"kmva · Choose the {self._roles[0]}", id="title")
        yield from (self._line, self._list, self._map, Plain(KEYS, classes="aside"))

    @work
    async def on_mount(self) -> None:
        helper = self.app.form_helper
        try:
            scene = await helper.ask(helper.server.street_map, self._settings)
        except InputError as error:
            self._map.say(f"✗ {error}")
            return
        if len(scene.streets):
            self._map.show(scene)
        else:
            self._map.say("There is no map: the network has no coordinates.")

    @on(Line.Changed)
    @work(exclusive=True, group="search", exit_on_error=False)
    async def _search(self) -> None:
        helper, text = self.app.form_helper, self._line.value.strip()
        self._found = await helper.ask(helper.server.places_matching, self._settings, text) if text else []
        self._list.set_options(
            [Text(one_line(each.text)) for each in self._found] or ["Nothing has that name."]
        )
        self._list.display, self._list.highlighted = bool(text), 0 if self._found else None

    @on(OptionList.OptionHighlighted)
    def _preview(self, event: OptionList.OptionHighlighted) -> None:
        for place in self._found[event.option_index :][:1]:
            if place.point:
                self._map.go_to(place.point)

    @on(Line.Submitted)
    @on(OptionList.OptionSelected)
    @work(group="choose")
    async def _choose_listed(self) -> None:
        # Over a slow connection, Enter may come before the places for what was typed.
        while any(each.group == "search" and not each.is_finished for each in self.workers):
            await asyncio.sleep(0.02)
        if self._found:
            self._choose(self._found[self._list.highlighted or 0])

    @on(Map.Pointed)
    @on(Map.Picked)
    @work(exclusive=True, group="point", exit_on_error=False)
    async def _point(self, event: Map.Pointed | Map.Picked) -> None:
        place = await self.app.form_helper.ask(
            self.app.form_helper.server.place_at, self._settings, event.spot
        )
        self._map.say(place.text)
        if isinstance(event, Map.Picked):
            self._choose(place)

    def action_move(self, step: int) -> None:
        (self._list.action_cursor_down if step > 0 else self._list.action_cursor_up)()

    def action_zoom(self, steps: int) -> None:
        self._map.action_zoom(steps)

    def action_finish(self) -> None:
        self.dismiss(self._chosen)

    def _choose(self, place: Place) -> None:
        if len(self._chosen) == len(self._roles):
            return
        self._chosen[self._roles[len(self._chosen)]], self._found, self._line.value = place.address, [], ""
        if len(self._chosen) == len(self._roles):
            self.action_finish()
            return
        self.query_one("#title", Plain).show(
            f"kmva · From {one_line(place.text)}, choose the {self._roles[-1]}"
        )
        if (scene := self._map.scene) and place.point:
            self._map.show(replace(scene, marks=[Mark("end", "S", *place.point)]), keeps_view=True)
