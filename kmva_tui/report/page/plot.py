"""The best so far by evaluations, as SVG steps."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from kmva_tui.text import number
from kmva_tui.units import Unit, amount

LEFT, RIGHT, TOP, BOTTOM = 76, 500, 10, 170


@dataclass(frozen=True)
class Plot:
    curves: list[tuple[str, str]]
    """Each label with its path."""
    across: list[tuple[float, str]]
    up: list[tuple[float, str]]


def plot(curves: Mapping[str, Sequence[tuple[float, float]]], unit: Unit | None) -> Plot | None:
    points = [point for curve in curves.values() for point in curve]
    if not any(y for _, y in points):
        return None
    across, up = _ticks(max(4, *(x for x, _ in points))), _ticks(max(y for _, y in points))

    def x_at(value: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * value / across[-1], 1)

    def y_at(value: float) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * value / up[-1], 1)

    def steps(curve: Sequence[tuple[float, float]]) -> str:
        return f"M{x_at(curve[0][0])} {y_at(curve[0][1])}" + "".join(
            f"H{x_at(x)}V{y_at(y)}" for x, y in curve
        )

    return Plot(
        [(label, steps(curve)) for label, curve in curves.items() if curve and curve[0][0] < curve[-1][0]],
        [(x_at(each), number(each)) for each in across],
        [(y_at(each), amount(each, unit)) for each in up],
    )


def _ticks(highest: float) -> list[float]:
    """Up to five round steps from zero, the last at or above it."""
    power = 10.0 ** math.floor(math.log10(highest / 5))
    step = next(size * power for size in (1, 2, 5, 10) if 5 * size * power >= highest)
    return [step * at for at in range(math.ceil(highest / step) + 1)]
