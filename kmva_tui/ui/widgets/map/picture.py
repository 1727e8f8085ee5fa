"""A scene as characters. Each kind of feature has its own stroke or sign as well as its own colour."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kmva_tui.text import one_line
from kmva_tui.ui.helper.messages import Scene
from kmva_tui.ui.widgets.map.dots import Codes, as_blocks, as_braille, rasterise
from kmva_tui.ui.widgets.map.viewport import Viewport

STYLES = ["street", "before", "after", "closure", "defended", "pointed"]
STYLES += ["closure-label", "defended-label", "end-label"]
STREET_INK, STREET_INK_WITHOUT_COLOUR = 0.24, 0.14
LEAST_LINES, MOST_LINES = 60, 40_000
LONGEST_LABEL = 12


class Stroke(NamedTuple):
    style: str
    legend: str
    is_dashed: bool = False


# From the bottom up.
STROKES = {
    "route before": Stroke("before", "before", is_dashed=True),
    "fewer trips": Stroke("before", "fewer trips", is_dashed=True),
    "route after": Stroke("after", "after"),
    "more trips": Stroke("after", "more trips"),
    "stretch": Stroke("closure", ""),
    "protected": Stroke("defended", ""),
    "defended": Stroke("defended", ""),
    "closure": Stroke("closure", ""),
}
SIGNS = {
    "end": ("", "end-label", ""),
    "closure": ("×", "closure-label", "closed"),
    "defended": ("#", "defended-label", "protected"),
    "protected": ("#", "defended-label", "protected"),
    "cut off": ("!", "end-label", "cut off"),
}


class Picture(NamedTuple):
    codes: Codes
    styles: NDArray[np.intp]

    def write(self, row: int, column: int, text: str, style: str) -> None:
        cells = row, slice(column, column + len(text))
        self.codes[cells], self.styles[cells] = list(map(ord, text)), STYLES.index(style)


def paint(scene: Scene, view: Viewport, *, has_colour: bool) -> Picture:
    size = view.columns, view.rows
    shown = _within_ink(scene, view, STREET_INK if has_colour else STREET_INK_WITHOUT_COLOUR)
    streets = as_braille(rasterise(view.to_screen(scene.streets[shown]), *size))
    picture = Picture(streets, np.zeros(streets.shape, np.intp))
    drawn = [
        (stroke, view.to_screen(scene.lines[kind])) for kind, stroke in STROKES.items() if kind in scene.lines
    ]
    for _, lines in drawn:  # streets would fill the gaps between dashes, and crowd a line that has no colour
        taken = rasterise(lines, *size) > 0
        picture.codes[taken if has_colour else _with_sides(taken)] = ord(" ")
    for stroke, lines in drawn:
        is_solid = stroke.style == "after" and not has_colour
        cells = rasterise(lines, *size, dashed=stroke.is_dashed, thick=not is_solid)
        picture.codes[cells > 0] = (as_blocks if is_solid else as_braille)(cells)[cells > 0]
        picture.styles[cells > 0] = STYLES.index(stroke.style)
    for kind, (sign, style, _) in SIGNS.items():
        for mark in (each for each in scene.marks if each.kind == kind):
            # Only characters that are sure to take one cell.
            label = (
                (sign + one_line(mark.label)).encode("latin-1", "replace").decode("latin-1")[:LONGEST_LABEL]
            )
            x, y = view.to_screen(np.array([mark.x, mark.y]))
            if spot := _free_spot(picture, int(x // 2), int(y // 4), len(label)):
                picture.write(*spot, label, style)
    return picture


def legend(scene: Scene, *, has_colour: bool) -> list[tuple[str, str, str]]:
    """Signs with their styles and meanings, for what the scene has."""
    samples = {"before": "⠛ ⠛", "after": "⠶⠶⠶" if has_colour else "▄▄▄"}
    strokes = [stroke for kind, stroke in STROKES.items() if kind in scene.lines and stroke.legend]
    marked = {mark.kind for mark in scene.marks}
    return [
        *((samples[stroke.style], stroke.style, stroke.legend) for stroke in strokes),
        *dict.fromkeys(sign for kind, sign in SIGNS.items() if kind in marked and sign[0]),
    ]


def _within_ink(scene: Scene, view: Viewport, share: float) -> NDArray[np.intp]:
    """The first of the streets on the screen, for as long as they cover at most this share of it."""
    seen = view.crossing(scene.streets)
    if scene.is_laid_out or len(seen) <= LEAST_LINES:
        return seen
    lines = view.to_screen(scene.streets[seen[:MOST_LINES]])
    ink = np.maximum(*np.minimum(np.abs(lines[:, 2:] - lines[:, :2]), view.dots).T)
    # A network that fills only a part of the screen has only that part to spend.
    sample = np.clip(
        view.to_screen(scene.streets[seen[:: len(seen) // 2000 + 1]]).reshape(-1, 2), 0, view.dots
    )
    area = np.prod(np.ptp(sample, axis=0) + 1)
    return seen[: max(int(np.searchsorted(np.cumsum(ink), share * area)), LEAST_LINES)]


def _with_sides(cells: NDArray[np.bool_]) -> NDArray[np.bool_]:
    wider = cells.copy()
    wider[:, 1:] |= cells[:, :-1]
    wider[:, :-1] |= cells[:, 1:]
    return wider


def _free_spot(picture: Picture, column: int, row: int, width: int) -> tuple[int, int] | None:
    """The nearest place for a label that covers no other label; None if its point is off the screen."""
    rows, columns = picture.codes.shape
    if not (0 <= row < rows and 0 <= column < columns and width <= columns):
        return None
    start = min(column, columns - width)
    for near in sorted(range(rows), key=lambda other: abs(other - row))[:9]:
        if picture.styles[near, max(start - 1, 0) : start + width + 1].max() < STYLES.index("closure-label"):
            return near, start
    return None
