"""Proving a defence, with its table for the smaller numbers."""

from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import Subject, show, verdict
from benchmarks.proofs import warm_the_cache
from kmva_tui.network.delay_grids import layered

# The grid's side, longest length and longest delay; k; how many are defended; the goal in plain searches.
GRIDS = [((60, 100, 200), 3, 7, 1000), ((40, 100, 100), 5, 3, 5000), ((40, 100, 100), 5, 7, 20_000)]


def defences(title: str, questions: Iterable[tuple[Subject, int, int | None]]) -> None:
    rows = []
    for subject, defended, goal in questions:
        run = subject.command("--defend", defended, *([] if subject.delay else ["--keep-connected"]))
        if not all(row["optimal"] for row in run["defences"]):
            raise SystemExit(f"{subject}: the defence isn't proven")
        searches = run["seconds"] / subject.plain_search()
        rows.append(
            [
                str(subject),
                f"{defended} against {subject.k}",
                f"{run['undefended_increase']:,.0f} to {run['increase']:,.0f}",
                f"{run['trace'][-1]['series']['solves']:.0f}",
                f"{run['seconds']:.2f}",
                f"{searches:,.0f}",
                f"{goal:,} {verdict(searches <= goal)}" if goal else "",
            ]
        )
    show(title, ("Network", "Defending", "Increase", "Solves", "Seconds", "Plain searches", "Goal"), rows)


def main(given: list[list[str]]) -> None:
    """Each given entry is a network as for --network, and how many to defend."""
    warm_the_cache()
    with TemporaryDirectory() as folder:

        def grid(numbers: tuple[int, int, int], k: int) -> Subject:
            path = Path(folder, f"layered-{'-'.join(map(str, numbers))}.csv")
            path.write_text("".join(layered(*numbers, 1)))
            return Subject(str(path), "s", "t", k, "delay", weight="length")

        defences("Defences on grids", [(grid(numbers, k), most, goal) for numbers, k, most, goal in GRIDS])
    if given:
        defences("Defences on files", [(Subject.parse(text), int(most), None) for text, most in given])
