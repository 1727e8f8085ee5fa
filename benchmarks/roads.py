"""Reading maps: an extract against a bare pass of pyosmium, and joining as the lines grow tenfold."""

import math
import tracemalloc
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import osmium

import kmva_tui as kmva
from benchmarks.measuring import show, typical, verdict
from kmva_tui.network.geodesy import Frame
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.network.reading.inputs import Input
from kmva_tui.network.reading.lines.joining import join
from kmva_tui.network.shapes import Shapes

BLOCK_DEGREES, POINTS_PER_BLOCK = 0.001, 4
LINES = 30_000


def write_extract(path: Path, side: int = 150, blocks_per_way: int = 3) -> Path:
    """A grid of named streets, with a few bends in each block."""
    span = side * POINTS_PER_BLOCK + 1
    streets = [[(along, across) for along in range(span)] for across in range(0, span, POINTS_PER_BLOCK)]
    streets += [[(y, x) for x, y in street] for street in streets]
    step, scale = blocks_per_way * POINTS_PER_BLOCK, BLOCK_DEGREES / POINTS_PER_BLOCK
    with osmium.SimpleWriter(str(path)) as writer:
        for x, y in sorted({point for street in streets for point in street}):
            writer.add(osmium.osm.mutable.Node(id=1 + x * span + y, location=(8 + x * scale, 50 + y * scale)))
        ways = [
            (at, street[start : start + step + 1])
            for at, street in enumerate(streets)
            for start in range(0, span - 1, step)
        ]
        for number, (at, points) in enumerate(ways, 1):
            tags = {"highway": "residential", "name": f"Street {at}", "maxspeed": "30", "surface": "asphalt"}
            writer.add(
                osmium.osm.mutable.Way(id=number, nodes=[1 + x * span + y for x, y in points], tags=tags)
            )
    return path


def bare_pass(path: Path) -> None:
    """Gets the place of every node of every road, and keeps nothing."""
    roads = osmium.FileProcessor(str(path)).with_locations()
    roads.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY)).with_filter(
        osmium.filter.KeyFilter("highway")
    )
    for way in roads:
        assert isinstance(way, osmium.osm.Way)
        [(node.x, node.y) for node in way.nodes]


def reading(paths: list[Path]) -> None:
    rows = []
    for path in paths:
        ours = typical(partial(kmva.read_network, path))
        bare = typical(partial(bare_pass, path))
        rows.append(
            [path.name, f"{ours:.3f}", f"{bare:.3f}", f"{ours / bare:.2f}×", verdict(ours <= 3 * bare)]
        )
    show("Reading an extract", ("File", "Seconds", "Bare pass", "Ratio", "≤ 3×"), rows)


def grid_lines(count: int) -> Shapes:
    """Avenues of ten blocks with no vertex between their ends, and streets that stop a hair off each."""
    side = 10 * round(math.sqrt(count / 1.1) / 10)
    corners = np.array(list(np.ndindex(side, side)), float)
    avenues = corners[corners[:, 1] % 10 == 0]
    streets = np.stack([corners, corners + np.array([1, 0])], axis=1)
    streets += np.random.default_rng(1).uniform(-2e-5, 2e-5, streets.shape)
    lines = np.vstack([np.stack([avenues, avenues + np.array([0, 10])], axis=1), streets])
    return Shapes.sized(lines.reshape(-1, 2) * 100, np.full(len(lines), 2))


def joining_cost(count: int) -> tuple[int, float, int]:
    """The lines, the seconds, and the most memory that Python and NumPy hold."""
    shapes = grid_lines(count)

    def work() -> None:
        join(Input("grid", ReadOptions()), shapes, Frame(), np.ones(len(shapes), np.bool_))

    seconds = typical(work)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return len(shapes), seconds, peak


def main(files: list[Path]) -> None:
    with TemporaryDirectory() as folder:
        reading(
            [path for path in files if path.suffix == ".pbf"] or [write_extract(Path(folder, "grid.osm.pbf"))]
        )
    small, large = joining_cost(LINES), joining_cost(10 * LINES)
    rows = [[f"{lines:,}", f"{seconds:.2f}", f"{peak / 1e6:.0f}"] for lines, seconds, peak in (small, large)]
    ratios = [10 * large[at] / small[at] * small[0] / large[0] for at in (1, 2)]
    rows.append(["ten times, ≤ 12×", *(f"{ratio:.1f}× {verdict(ratio <= 12)}" for ratio in ratios)])
    show("Joining lines", ("Lines", "Seconds", "MB"), rows)
