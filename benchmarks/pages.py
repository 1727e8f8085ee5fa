"""A city as large as New York, with coordinates: the size of its page, and its map in the app."""

import statistics
from contextlib import closing
from functools import partial
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.app import KMVA, key_delays
from benchmarks.measuring import Subject, run_command, show, timed, verdict
from benchmarks.terminal import Terminal

SIDE = 600
MOST_BYTES = 5e6


def write_city(folder: Path) -> Subject:
    """A crooked grid of named streets."""
    rng, nodes = np.random.default_rng(1), np.arange(SIDE * SIDE).reshape(SIDE, SIDE)
    places = np.column_stack(np.divmod(nodes.ravel(), SIDE)) * 1e-3 + rng.normal(0, 2e-4, (SIDE * SIDE, 2))
    rows = (f"{node},{x - 74:.6f},{y + 40:.6f}" for node, (x, y) in enumerate(places.tolist()))
    (folder / "city_nodes.csv").write_text("\n".join(["id,lon,lat", *rows]))
    links = [
        f"{tail},{head},{rng.integers(50, 150)},{kind} {number}-{at // 20},no"
        for kind, lines in (("Street", nodes), ("Avenue", nodes.T))
        for number, line in enumerate(lines.tolist())
        for at, (tail, head) in enumerate(pairwise(line))
    ]
    (folder / "city_edges.csv").write_text("\n".join(["from,to,metres,name,oneway", *links]))
    return Subject(str(folder / "city_edges.csv"), str(nodes[250, 250]), str(nodes[300, 330]))


def main(subjects: list[Subject]) -> None:
    rows = []
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        history = folder / "history.sqlite"
        for number, subject in enumerate([*subjects, write_city(folder)], 1):
            ends = ["--source", subject.source, "--target", subject.target] if subject.source else []
            run_command("run", subject.location, *ends, "-k", 3, "--keep-connected", "--db", history)
            page = folder / f"{number}.html"
            seconds = timed(partial(run_command, "export", number, "-o", page, "--db", history))
            size = page.stat().st_size
            rows.append(
                [
                    f"Page of {subject}",
                    f"{size / 1e6:.2f} MB in {seconds:.1f} s",
                    "< 5 MB",
                    verdict(size < MOST_BYTES),
                ]
            )
        with closing(Terminal(KMVA, 160, 50, KMVA_DB=str(history))) as terminal:
            for keys, answer in ("", "nodes,"), ("h", "Status"), ("\r", "z enlarges"), ("z", "arrows point"):
                terminal.type(keys)
                terminal.wait_for(answer)
            for label in "the answer", "the whole city":
                delays = key_delays(terminal, dict.fromkeys("+-", "arrows point"), 4)
                figures = f"{statistics.median(delays) * 1000:.0f}, {max(delays) * 1000:.0f} ms"
                rows.append(
                    [f"Zooming {label}: median, worst", figures, "≤ 100 ms", verdict(max(delays) <= 0.1)]
                )
                terminal.type("0" * 5)  # there are two or three views, and the whole is the last
                terminal.read(1)
    show("Large maps", ("Measure", "Result", "Goal", ""), rows)
