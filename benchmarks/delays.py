"""Proofs with delays on the field's grids: in plain searches, against milp, and on two cores."""

import statistics
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import Subject, show, verdict
from benchmarks.proofs import MILP_SECONDS, proofs, warm_the_cache
from kmva_tui.network.delay_grids import lattice, layered

LAYERED = [(20, 10, 10), (30, 10, 20), (40, 100, 100), (50, 100, 50), (60, 100, 200)]
EXACT_SECONDS, MILP_BOUND_SECONDS = 10, 30


def against_milp(subjects: Iterable[Subject]) -> None:
    rows, ratios = [], []
    for subject in subjects:
        exact = subject.command()
        milp = subject.command("-a", "milp", "--time-limit", MILP_SECONDS)
        if not milp["increase"] <= exact["increase"] <= milp["upper_bound"]:
            raise SystemExit(f"{subject}: exact proves {exact['increase']}, which milp contradicts")
        ratios.append(milp["seconds"] / exact["seconds"])
        capped = "" if milp["optimal"] else " (capped)"
        rows.append(
            [str(subject), f"{exact['seconds']:.3f}", f"{milp['seconds']:.1f}{capped}", f"{ratios[-1]:,.0f}×"]
        )
    mean = statistics.geometric_mean(ratios)
    rows.append(["geometric mean, ≥ 100×", "", verdict(mean >= 100), f"{mean:,.0f}×"])
    show("exact against milp, k = 5", ("Network", "exact", "milp", "Ratio"), rows)


def beyond_proof(subjects: Iterable[Subject]) -> None:
    rows = []
    for subject in subjects:
        exact = subject.command("--time-limit", EXACT_SECONDS)
        milp = subject.command("-a", "milp", "--time-limit", MILP_BOUND_SECONDS)
        figures = [
            f"{run[key]:.1f}" for run in (exact, milp) for key in ("increase", "upper_bound", "seconds")
        ]
        rows.append([str(subject), *figures, verdict(exact["upper_bound"] <= 1.1 * milp["upper_bound"])])
    headings = ("Network", "exact", "Bound", "Seconds", "milp", "Bound", "Seconds", "≤ 1.1×")
    show(f"exact within {EXACT_SECONDS} s, and milp within {MILP_BOUND_SECONDS} s", headings, rows)


def on_two_cores(subjects: Iterable[Subject]) -> None:
    rows = []
    for subject in subjects:
        one, two = (subject.command("--keep-connected", "--threads", threads) for threads in (1, 2))
        if any(one[key] != two[key] for key in ("increase", "sets", "evaluations")):
            raise SystemExit(f"{subject}: the result depends on the threads")
        ratio = one["seconds"] / two["seconds"]
        figures = [f"{one['seconds']:.1f}", f"{two['seconds']:.1f}", f"{ratio:.2f}×", verdict(ratio >= 1.5)]
        rows.append([str(subject), str(subject.k), *figures])
    show("Long proofs", ("Network", "k", "One thread", "Two", "Ratio", "≥ 1.5×"), rows)


def main() -> None:
    warm_the_cache()
    with TemporaryDirectory() as folder:

        def subject(name: str, lines: Iterable[str], k: int) -> Subject:
            (path := Path(folder, f"{name}.csv")).write_text("".join(lines))
            return Subject(str(path), "s", "t", k, "delay", weight="length")

        def grid(k: int, side: int, longest: int, delay: int) -> Subject:
            return subject(f"layered-{side}-{longest}-{delay}", layered(side, longest, delay, 1), k)

        five = [grid(5, *numbers) for numbers in LAYERED]
        hard = [subject("lattice-50", lattice(50, 1), 12), grid(10, *LAYERED[-1])]
        proofs("Layered grids", five, 1000)
        proofs("A larger k", [grid(10, *LAYERED[0])], 50_000)
        against_milp(five)
        beyond_proof(hard)
        on_two_cores([hard[0], Subject("spagrid5", k=5)])
