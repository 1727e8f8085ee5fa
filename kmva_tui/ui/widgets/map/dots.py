"""Lines to braille dots: each character cell is two dots wide and four high, so dots are about square."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Cells = NDArray[np.uint8]
Codes = NDArray[np.uint32]
"""Of characters."""

_DOT_VALUES = np.array([[1, 8], [2, 16], [4, 32], [64, 128]], np.uint8)
BLANK = 0x2800
_BLOCKS = np.array(list(map(ord, " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█")), np.uint32)


def rasterise(lines: Floats, columns: int, rows: int, *, dashed: bool = False, thick: bool = False) -> Cells:
    """Per cell, the dots that the lines cross. Lines are x1, y1, x2, y2 in dots from the top left."""
    width, height = 2 * columns, 4 * rows
    starts, spans = _clip(lines[:, :2], lines[:, 2:] - lines[:, :2], np.array([width, height]))
    counts = np.ceil(np.abs(spans).max(axis=1)).astype(np.intp) + 1
    line = np.repeat(np.arange(len(counts)), counts)
    step = np.arange(len(line)) - np.repeat(np.cumsum(counts) - counts, counts)
    points = starts[line] + spans[line] * (step / np.maximum(counts[line] - 1, 1))[:, None]
    x, y = np.clip(points, 0, [width - 1, height - 1]).astype(np.intp).T
    if dashed:  # by place on the screen, since a route's arcs may each be shorter than a dash
        across = np.abs(spans[line, 0]) >= np.abs(spans[line, 1])
        kept = np.where(across, x % 4 < 2, y % 4 < 2 - thick)
        x, y = x[kept], y[kept]
    dots = np.zeros((height, width), np.uint8)
    dots[y, x] = 1
    if thick:
        dots[np.minimum(y + 1, height - 1), x] = dots[
            y, x | 1 if dashed else np.minimum(x + 1, width - 1)
        ] = 1
    cells = dots.reshape(rows, 4, columns, 2) * _DOT_VALUES[None, :, None, :]
    return cells.sum(axis=(1, 3), dtype=np.uint8)  # type: ignore[no-any-return]


def as_braille(cells: Cells) -> Codes:
    return np.where(cells > 0, BLANK + cells.astype(np.uint32), ord(" ")).astype(np.uint32)


def as_blocks(cells: Cells) -> Codes:
    """Solid quarters, which stand out from dots without any colour."""
    quarters = [(cells & dots > 0) << place for place, dots in enumerate((1 + 2, 8 + 16, 4 + 64, 32 + 128))]
    return np.asarray(_BLOCKS[np.sum(quarters, axis=0)])


def _clip(starts: Floats, spans: Floats, size: Floats) -> tuple[Floats, Floats]:
    """The parts inside the screen (Liang and Barsky), so that zooming in doesn't make lines cost more."""
    safe = np.where(spans == 0, 1e-12, spans)
    low, high = -starts / safe, (size - starts) / safe
    enters = np.maximum(np.minimum(low, high).max(axis=1), 0)
    leaves = np.minimum(np.maximum(low, high).min(axis=1), 1)
    seen = enters <= leaves
    return starts[seen] + spans[seen] * enters[seen, None], spans[seen] * (leaves - enters)[seen, None]
