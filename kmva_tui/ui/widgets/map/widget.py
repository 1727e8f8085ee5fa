"""A map to move over and point at."""

from copy import deepcopy
from dataclasses import dataclass, replace
from itertools import groupby
from typing import ClassVar

import numpy as np
from rich.style import Style
from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType
from textual.message import Message
from textual.widget import Widget

from kmva_tui.text import one_line
from kmva_tui.ui.helper.messages import Scene, Spot
from kmva_tui.ui.widgets.map.dots import Floats, as_braille, rasterise
from kmva_tui.ui.widgets.map.picture import STYLES, Picture, legend, paint
from kmva_tui.ui.widgets.map.viewport import Viewport

ZOOM_STEP, PAN_SHARE, NEAR_SHARE = 1.6, 0.2, 0.15
CELL = np.array([2, 4])
_ARROWS = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}


class Map(Widget, can_focus=True):
    ALLOW_SELECT, ALLOW_MAXIMIZE = False, True
    COMPONENT_CLASSES: ClassVar[set[str]] = {f"map--{style}" for style in STYLES}
    DEFAULT_CSS = """
    Map {
        width: 1fr;
        height: 1fr;
        & > .map--street { color: $foreground 35%; }
        &:ansi > .map--street { color: ansi_default; text-style: dim; }
        & > .map--before { color: $text-primary; text-style: bold; }
        & > .map--after { color: $warning; text-style: bold; }
        & > .map--closure { color: $error; text-style: bold; }
        & > .map--defended { color: $success; text-style: bold; }
        & > .map--pointed { color: $foreground; text-style: bold; }
        & > .map--closure-label { color: $text-error; text-style: bold reverse; }
        & > .map--defended-label { color: $text-success; text-style: bold reverse; }
        & > .map--end-label { color: $foreground; text-style: bold reverse; }
    }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "pick", "Pick", show=False, tooltip="Pick what the cursor is on"),
        Binding("0", "fit", "Fit", show=False, tooltip="Show what changed, the routes, or everything"),
        Binding("g", "visit", "Go to closure", show=False, tooltip="Put the cursor on the next closure"),
        *(
            Binding(key, f"point{step}", f"Cursor {key}", show=False, tooltip="Move the cursor")
            for key, step in _ARROWS.items()
        ),
        *(
            Binding(f"shift+{key}", f"pan{step}", f"Pan {key}", show=False, tooltip="Move the map")
            for key, step in _ARROWS.items()
        ),
    ]

    @dataclass
    class Pointed(Message):
        spot: Spot

    @dataclass
    class Picked(Message):
        """By Enter, or a second click."""

        spot: Spot

    def __init__(self, *, is_enlargeable: bool = True) -> None:
        super().__init__()
        self.is_enlargeable = is_enlargeable
        self.scene: Scene | None = None
        self.spot: Spot | None = None
        self._status = "Drawing the map…"
        self._view, self._cursor = Viewport(), np.zeros(2)
        self._fits = self._visits = 0
        self._painted: tuple[object, Picture] | None = None
        self._dragged: bool | None = None

    def show(self, scene: Scene, *, keeps_view: bool = False) -> None:
        is_same_map = keeps_view and self.scene is not None and not scene.is_laid_out
        self.scene, self._painted = scene, None
        if not is_same_map:
            self._fits, self._status, self.spot = 0, "", None
            self.action_fit()
        self.refresh()

    def say(self, status: str) -> None:
        """In place of the legend, or of the map while there is none."""
        self._status = status
        self.refresh()

    def go_to(self, point: tuple[float, float]) -> None:
        self._cursor = np.array(point)
        if self._cell_of(self._cursor) is None:
            self._view = self.view.centred_on(self._cursor)
        self.spot = self._nearest()
        self.refresh()

    @property
    def view(self) -> Viewport:
        return replace(self._view, columns=max(self.size.width, 1), rows=max(self.size.height - 1, 1))

    def action_fit(self) -> None:
        if scene := self.scene:
            self._view = self.view.fitting(
                scene.views[self._fits % len(scene.views)], may_stretch=scene.is_laid_out
            )
            self._fits += 1
            if self.spot is None or self._cell_of(self._cursor) is None:
                self._cursor, self._status, self.spot = np.array(self._view.centre), "", None
            self.refresh()

    def action_zoom(self, steps: int) -> None:
        self._view = self.view.zoomed(ZOOM_STEP**steps, self._cursor)
        self.refresh()

    def action_pan(self, right: int, down: int) -> None:
        before = self.view.to_screen(self._cursor)
        self._view = self.view.moved(*np.array([right, down]) * self.view.dots * PAN_SHARE)
        self._point_at(self.view.to_map(before))

    def action_point(self, right: int, down: int) -> None:
        point = self.view.to_map(self.view.to_screen(self._cursor) + np.array([right, down]) * 4)
        if self._cell_of(point) is None:
            self._view = self.view.moved(*np.array([right, down]) * self.view.dots * PAN_SHARE)
        self._point_at(point)

    def action_visit(self) -> None:
        if self.scene and (marks := [mark for mark in self.scene.marks if mark.kind != "end"]):
            mark, self._visits = marks[self._visits % len(marks)], self._visits + 1
            self._point_at(np.array([mark.x, mark.y]))

    def action_pick(self) -> None:
        self.spot = self.spot or self._nearest()
        if self.spot:
            self.post_message(self.Picked(self.spot))

    def on_mouse_down(self) -> None:
        self._dragged = False

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if self._dragged is not None and event.button and (event.delta_x or event.delta_y):
            self._view, self._dragged = self.view.moved(*-CELL * [event.delta_x, event.delta_y]), True
            self.refresh()

    def on_click(self, event: events.Click) -> None:
        was_dragged, self._dragged, before = self._dragged, None, self.spot
        if not was_dragged and event.y < self.view.rows:
            self._point_at(self._under(event))
            if before and self.spot == before:
                self.action_pick()

    def on_mouse_scroll_up(self, event: events.MouseEvent) -> None:
        self._view = self.view.zoomed(ZOOM_STEP, self._under(event))
        self.refresh()

    def on_mouse_scroll_down(self, event: events.MouseEvent) -> None:
        self._view = self.view.zoomed(1 / ZOOM_STEP, self._under(event))
        self.refresh()

    def on_focus(self) -> None:
        self.refresh()

    def on_blur(self) -> None:
        self.refresh()

    def render(self) -> Text:
        if self.scene is None or self.size.height < 3 or self.size.width < 10:
            return Text(f" {one_line(self._status)}" if self.scene is None else "")
        picture, text = self._with_cursor(self.scene), Text(no_wrap=True, overflow="crop")
        styles = list(map(self._style, STYLES))
        for codes, kinds in zip(picture.codes.tolist(), picture.styles.tolist(), strict=True):
            for kind, cells in groupby(zip(kinds, codes, strict=True), key=lambda cell: cell[0]):
                text.append("".join(chr(code) for _, code in cells), styles[kind])
            text.append("\n")
        return text.append(self._last_line(self.scene))

    def _last_line(self, scene: Scene) -> Text:
        if self._status and self.has_focus:
            return Text(f" {one_line(self._status)}", self._style("pointed"))
        line = Text(" ")
        for sign, style, meaning in legend(scene, has_colour=not self.app.no_color):
            line.append(sign, self._style(style)).append(f" {meaning}  ")
        keys = (
            "arrows point · + - zoom · 0 fits"
            if self.has_focus
            else "+ - zoom" + " · z enlarges" * self.is_enlargeable
        )
        return line.append(keys + " · computed layout" * scene.is_laid_out, "dim")

    def _with_cursor(self, scene: Scene) -> Picture:
        view = self.view
        if self._painted is None or self._painted[0] != view:
            self._painted = view, paint(scene, view, has_colour=not self.app.no_color)
        picture = deepcopy(self._painted[1])
        if self.spot and self.has_focus:
            lines = view.to_screen(scene.streets[scene.arcs == self.spot.arc])
            cells = rasterise(lines, view.columns, view.rows, thick=True)
            lit = (cells > 0) & (picture.styles < STYLES.index("closure"))
            picture.codes[lit], picture.styles[lit] = as_braille(cells)[lit], STYLES.index("pointed")
        if (self.has_focus or self.spot) and (cell := self._cell_of(self._cursor)):
            picture.write(*cell, "+", "end-label")
        return picture

    def _style(self, name: str) -> Style:
        return self.get_component_rich_style(f"map--{name}")

    def _cell_of(self, point: Floats) -> tuple[int, int] | None:
        column, row = (self.view.to_screen(point) // CELL).tolist()
        return (
            (int(row), int(column)) if 0 <= row < self.view.rows and 0 <= column < self.view.columns else None
        )

    def _under(self, event: events.MouseEvent) -> Floats:
        return self.view.to_map(CELL * [event.x + 0.5, event.y + 0.5])

    def _point_at(self, point: Floats) -> None:
        self.go_to((point[0], point[1]))
        if self.spot:
            self.post_message(self.Pointed(self.spot))

    def _nearest(self) -> Spot | None:
        if self.scene is None or not len(self.scene.streets):
            return None
        near = self.view.crossing(self.scene.streets, self._cursor, NEAR_SHARE)
        near = near if len(near) else np.arange(len(self.scene.streets))
        streets = self.scene.streets[near]
        starts, spans = streets[:, :2] - self._cursor, streets[:, 2:] - streets[:, :2]
        squares = np.einsum("ij,ij->i", spans, spans)
        along = np.clip(-np.einsum("ij,ij->i", starts, spans) / np.where(squares, squares, 1), 0, 1)
        gaps = starts + spans * along[:, None]
        arc = int(self.scene.arcs[near[np.einsum("ij,ij->i", gaps, gaps).argmin()]])
        lines = self.scene.streets[self.scene.arcs == arc] - np.tile(self._cursor, 2)
        return Spot(arc, bool(np.hypot(*lines[-1, 2:]) < np.hypot(*lines[0, :2])))
