"""The app on a real pseudo-terminal: how soon it draws, answers a key, and rests."""

import sqlite3
import statistics
import sys
import time
from contextlib import closing
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

import kmva_tui as kmva
from benchmarks.measuring import Subject, run_command, show, verdict
from benchmarks.terminal import Terminal
from kmva_tui.network.generators import spgrid

KMVA = [sys.executable, "-m", "kmva_tui"]
EMPTY_APP = """
import sqlalchemy
from textual.app import App
from textual.widgets import Static
class Empty(App):
    def compose(self):
        yield Static("New run")
Empty().run()
"""
BACK_TAB, END, BACKSPACE = "\x1b[Z", "\x1b[F", "\x7f"
REPEATS = 7
NEW_FRAME_SECONDS = 0.03
"""Writes closer together than this belong to one update."""

Row = list[str]


def first_frame(history: Path) -> Row:
    def seconds(command: list[str]) -> float:
        started = time.perf_counter()
        with closing(Terminal(command, KMVA_DB=str(history))) as terminal:
            terminal.wait_for("New run")
            return time.perf_counter() - started

    pairs = [(seconds(KMVA), seconds([sys.executable, "-c", EMPTY_APP])) for _ in range(REPEATS)]
    ours, empty = map(statistics.median, zip(*pairs, strict=True))
    return [
        "First frame, to an empty app with SQLAlchemy",
        f"{ours / empty:.2f}×",
        "≤ 1.5×",
        verdict(ours <= 1.5 * empty),
    ]


def while_busy(history: Path, subject: Subject) -> list[Row]:
    ends = ["--source", subject.source or "", "--target", subject.target or ""] if subject.source else []
    command = [*KMVA, subject.location, *ends, "-k", "8", "--keep-connected"]
    with closing(Terminal(command, KMVA_DB=str(history))) as terminal:
        terminal.wait_for("Reading…")
        terminal.type("\t" * 4)  # to the field for k
        terminal.wait_for("Leave field")
        terminal.type(END)
        loading = key_delays(terminal, {"Z": "8Z", BACKSPACE: "8"}, 4)
        terminal.type("\r")
        terminal.wait_for("Per second")
        terminal.read(3)
        times = [moment for moment, _ in terminal.read(5)]
        rate = (1 + sum(later - earlier > NEW_FRAME_SECONDS for earlier, later in pairwise(times))) / 5
        running = key_delays(terminal, {"?": "escape closes", "q": "Per second"}, 5)
        run_command("cancel", 1, "--db", history)
    rows = [
        [
            f"Key while {subject} {doing}: median, worst",
            f"{statistics.median(delays) * 1000:.0f}, {max(delays) * 1000:.0f} ms",
            "≤ 100 ms",
            verdict(max(delays) <= 0.1),
        ]
        for doing, delays in (("loads", loading), ("runs", running))
    ]
    return [*rows, ["Live updates a second", f"{rate:.1f}", "≤ 5", verdict(rate <= 5)]]


def key_delays(terminal: Terminal, answers: dict[str, str], seconds: float) -> list[float]:
    """From each key until the text that answers it has been written."""
    delays, deadline = [], time.perf_counter() + seconds
    while time.perf_counter() < deadline:
        for key, answer in answers.items():
            terminal.read(0.15)
            pressed = time.perf_counter()
            terminal.type(key)
            terminal.wait_for(answer)
            delays.append(time.perf_counter() - pressed)
    return delays


def idling(history: Path) -> list[Row]:
    rows = []
    with closing(Terminal(KMVA, KMVA_DB=str(history))) as terminal:
        app = psutil.Process(terminal.process.pid)
        for place, keys in (("form", ["\t"]), ("history", [BACK_TAB, "h"]), ("result", ["\r"])):
            terminal.read(3)
            for key in keys:
                terminal.type(key)
                terminal.read(0.3)
            terminal.read(3)
            before = _cpu_seconds(app)
            written = sum(len(chunk) for _, chunk in terminal.read(10))
            share = (_cpu_seconds(app) - before) / 10
            rows.append(
                [
                    f"Idle on the {place}: bytes, CPU",
                    f"{written}, {share:.1%}",
                    "0, < 2%",
                    verdict(not written and share < 0.02),
                ]
            )
    return rows


def _cpu_seconds(app: psutil.Process) -> float:
    return float(sum(sum(process.cpu_times()[:2]) for process in [app, *app.children()]))


def long_history(folder: Path) -> Row:
    def seconds(runs: int) -> float:
        path = _history_of(folder / f"{runs}.sqlite", runs)
        with closing(Terminal(KMVA, KMVA_DB=str(path))) as terminal:
            terminal.read(4)
            times = []
            for _ in range(REPEATS):
                pressed = time.perf_counter()
                terminal.type("h")
                terminal.wait_for("16,799")
                times.append(time.perf_counter() - pressed)
                terminal.type("n")
                terminal.read(0.7)
        return statistics.median(times)

    ratio = seconds(10_000) / seconds(100)
    return ["Opening 10,000 runs, to 100", f"{ratio:.2f}×", "≤ 2×", verdict(ratio <= 2)]


def _history_of(path: Path, runs: int) -> Path:
    kmva.solve(kmva.state_problem("sprand3", k=3), history=path)
    with closing(sqlite3.connect(path)) as connection, connection:
        columns = ", ".join(
            name for _, name, *_ in connection.execute("PRAGMA table_info(runs)") if name != "id"
        )
        connection.executemany(
            f"INSERT INTO runs ({columns}) SELECT {columns} FROM runs WHERE id = 1", [()] * (runs - 1)
        )
    return path


def main(subjects: list[Subject]) -> None:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        history = _history_of(folder / "history.sqlite", 100)
        if subjects:
            largest = max(subjects, key=lambda subject: subject.network.arc_count)
        else:
            (folder / "grid.gr").write_text("".join(spgrid(500, 480, 1).dimacs()))
            largest = Subject(str(folder / "grid.gr"))
        rows = [
            first_frame(history),
            *idling(history),
            long_history(folder),
            *while_busy(folder / "busy.sqlite", largest),
        ]
    show("The app", ("Measure", "Result", "Target", ""), rows)
