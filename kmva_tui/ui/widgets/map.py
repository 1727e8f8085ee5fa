"""The network, both routes and the closures, in braille."""

from itertools import groupby
from typing import ClassVar

import numpy as np
from rich.text import Text
from textual.binding import Binding, BindingType
from textual.widget import Widget

from kmva_tui.text import one_line
from kmva_tui.ui.helper.messages import Scene
from kmva_tui.ui.widgets.braille import BLANK, Floats, rasterise

ZOOM_STEP, PAN_SHARE, MOST_ZOOM = 1.6, 0.2, 1e6
LAYERS = ("network", "before", "after", "closure", "end", "defended")


class Map(Widget, can_focus=True):
    """Each layer has its own stroke or sign as well as its own colour."""

    COMPONENT_CLASSES: ClassVar[set[str]] = {f"map--{layer}" for layer in LAYERS}
    DEFAULT_CSS = """
    Map {
        width: 1fr;
        height: 1fr;
        & > .map--network { color: $foreground 35%; }
        &:ansi > .map--network { color: ansi_default; text-style: dim; }
        & > .map--before { color: $text-primary; }
        & > .map--after { color: $text-success; text-style: bold; }
        & > .map--closure { color: $text-error; text-style: bold reverse; }
        & > .map--defended { color: $text-success; text-style: bold reverse; }
        & > .map--end { color: $text-warning; text-style: bold reverse; }
    }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("0", "fit", "Fit", show=False, tooltip="Fit the routes into the map"),
        Binding("g", "visit", "Go to closure", show=False, tooltip="Centre the map on the next closure"),
        Binding("left", "pan(-1, 0)", "Pan left", show=False, tooltip="Move the map"),
        Binding("right", "pan(1, 0)", "Pan right", show=False, tooltip="Move the map"),
        Binding("up", "pan(0, 1)", "Pan up", show=False, tooltip="Move the map"),
        Binding("down", "pan(0, -1)", "Pan down", show=False, tooltip="Move the map"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self.placeholder = "Drawing the map…"
        self._centre, self._extent, self._zoom, self._visits = np.zeros(2), np.ones(2), 1.0, 0

    def show(self, scene: Scene) -> None:
        self.scene = scene
        self.action_fit()

    def action_fit(self) -> None:
        if scene := self.scene:
            marks = np.array(
                [*scene.closures.values(), *scene.defended.values(), *scene.ends.values()]
            ).reshape(-1, 2)
            points = np.vstack([scene.before.reshape(-1, 2), scene.after.reshape(-1, 2), marks])
            if not scene.ends or not len(points) or not np.ptp(points, axis=0).any():
                points = np.vstack([points, scene.network.reshape(-1, 2)])
            if len(points):
                self._centre, self._extent = (
                    (points.min(axis=0) + points.max(axis=0)) / 2,
                    np.ptp(points, axis=0),
                )
        self._zoom = 1.0
        self.refresh()

    def action_zoom(self, steps: int) -> None:
        self._zoom = min(max(self._zoom * ZOOM_STEP**steps, 1e-3), MOST_ZOOM)
        self.refresh()

    def action_pan(self, right: int, up: int) -> None:
        self._centre = self._centre + np.array([right, up]) * self._dots * PAN_SHARE / self._scale
        self.refresh()

    def action_visit(self) -> None:
        if self.scene and (places := list(self.scene.closures.values())):
            self._centre, self._visits = np.array(places[self._visits % len(places)]), self._visits + 1
            self.refresh()

    def on_mouse_scroll_up(self) -> None:
        self.action_zoom(1)

    def on_mouse_scroll_down(self) -> None:
        self.action_zoom(-1)

    def on_focus(self) -> None:
        self.refresh()

    def on_blur(self) -> None:
        self.refresh()

    def render(self) -> Text:
        columns, rows = self.size.width, self.size.height - 1
        if self.scene is None or rows < 2 or columns < 10:
            return Text(f" {one_line(self.placeholder)}" if self.scene is None else "")
        characters, layers = self._draw(self.scene, columns, rows)
        styles = [self.get_component_rich_style(f"map--{layer}") for layer in LAYERS]
        text = Text(no_wrap=True, overflow="crop")
        for row_characters, row_layers in zip(characters, layers, strict=True):
            for layer, cells in groupby(
                zip(row_layers, row_characters, strict=True), key=lambda cell: cell[0]
            ):
                text.append("".join(character for _, character in cells), styles[layer])
            text.append("\n")
        keys = "arrows + - 0 g" if self.has_focus else "+ - zoom"
        legend = {" ⠒ ⠒": "before", "⠶⠶⠶": "after", "×": "closed"}
        for style, (sign, meaning) in zip(styles[1:], legend.items(), strict=False):
            text.append(sign, style).append(f" {meaning} ")
        return text.append(f"· {' · '.join(filter(None, [keys, self.scene.caption]))}", "dim")

    @property
    def _dots(self) -> Floats:
        return np.array([2.0 * self.size.width, 4.0 * (self.size.height - 1)])

    @property
    def _scale(self) -> Floats:
        """Dots per unit of the coordinates, with a margin for labels."""
        room = np.maximum(self._dots - [24, 6], 1)
        units = self._extent / room
        if self.scene is None or self.scene.to_scale or not units.all():
            units = np.full(2, units.max() or 1.0)
        return self._zoom / units

    def _project(self, points: Floats) -> Floats:
        return (points.reshape(-1, 2) - self._centre) * self._scale * [1, -1] + self._dots / 2

    def _draw(self, scene: Scene, columns: int, rows: int) -> tuple[list[list[str]], list[list[int]]]:
        network = rasterise(self._project(scene.network).reshape(-1, 4), columns, rows)
        before_lines = self._project(scene.before).reshape(-1, 4)
        before = rasterise(before_lines, columns, rows, dashed=True)
        after = rasterise(self._project(scene.after).reshape(-1, 4), columns, rows, thick=True)
        # The network is hidden along the whole old route, or it would fill the gaps between the dashes.
        layers = np.where(after > 0, 2, rasterise(before_lines, columns, rows) > 0)
        dots = np.choose(layers, [network, before, after])
        characters = [[chr(BLANK + dot) if dot else " " for dot in row] for row in dots.tolist()]
        kinds: list[list[int]] = layers.tolist()
        labels = [(4, label, place) for label, place in scene.ends.items()]
        labels += [
            (layer, f"{sign}{one_line(label)}".encode("latin-1", "replace").decode("latin-1")[:12], place)
            for layer, sign, marks in ((3, "×", scene.closures), (5, "#", scene.defended))
            for label, place in marks.items()
        ]
        for layer, label, place in labels:
            x, y = self._project(np.array(place))[0]
            if spot := _free_spot(kinds, int(x // 2), int(y // 4), len(label)):
                row, cells = spot
                characters[row][cells], kinds[row][cells] = label, [layer] * len(label)
        return characters, kinds


def _free_spot(layers: list[list[int]], column: int, row: int, width: int) -> tuple[int, slice] | None:
    """The nearest place for a label that covers no other label; None if its point is off the screen."""
    if not (0 <= row < len(layers) and 0 <= column < len(layers[0])):
        return None
    start = max(min(column, len(layers[0]) - width), 0)
    for near in sorted(range(len(layers)), key=lambda other: abs(other - row))[:9]:
        if max(layers[near][start : start + width]) < LAYERS.index("closure"):
            return near, slice(start, start + width)
    return None
