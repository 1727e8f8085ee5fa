"""The exact solver and the compiled engine, in plain searches."""

import math
import random
import statistics
from collections.abc import Iterable
from functools import partial

import kmva_tui as kmva
from benchmarks.measuring import GRIDS, PAPER, RANDOM, Subject, show, timed, verdict
from kmva_tui.fitness.evaluator import Evaluator

MILP_SECONDS = 60
PROOF_SECONDS = 300


def proofs(title: str, subjects: Iterable[Subject], target: int | None = None) -> None:
    rows = []
    for subject in subjects:
        before = subject.plain_search()
        run = subject.command("--keep-connected", "--time-limit", PROOF_SECONDS)
        plain = (before + subject.plain_search()) / 2
        cost = run["seconds"] / plain
        proven = run["optimal"] and (target is None or cost <= target)
        figures = [f"{run['seconds']:.3f}", f"{cost:,.0f}", run["engine"], f"{run['peak_bytes'] / 1e6:.0f}"]
        rows.append([str(subject), str(subject.k), *figures, verdict(proven)])
    goal = f"≤ {target:,}" if target else "Proven"
    show(title, ("Network", "k", "Seconds", "Plain searches", "Engine", "MB", goal), rows)


def one_evaluation(subjects: Iterable[Subject]) -> None:
    rows = []
    for subject in subjects:
        evaluator = Evaluator(subject.problem(), "compiled")
        route = sorted(evaluator.used(frozenset()))
        chosen = random.Random(1).sample(route, min(len(route), 200))
        evaluations = [partial(evaluator.distance, frozenset({each})) for each in chosen]
        times = [timed(evaluate) for evaluate in evaluations]
        kept = [
            seconds for seconds, evaluate in zip(times, evaluations, strict=True) if evaluate() < math.inf
        ]
        plain = subject.plain_search()
        rows.append(
            [
                str(subject),
                *(f"{plain / middle(kept):,.0f}×" for middle in (statistics.fmean, statistics.median)),
            ]
        )
    show("One evaluation that touches the route, against a plain search", ("Network", "Mean", "Median"), rows)


def against_milp() -> None:
    rows, ratios = [], []
    for subject in map(Subject, PAPER):
        exact = subject.command()
        if exact["disconnected"]:
            continue
        milp = subject.command("-a", "milp", "--time-limit", MILP_SECONDS)
        if milp["optimal"] and milp["increase"] != exact["increase"]:
            raise SystemExit(f"{subject}: exact proves {exact['increase']}, but milp {milp['increase']}")
        ratios.append(milp["seconds"] / exact["seconds"])
        capped = "" if milp["optimal"] else " (capped)"
        rows.append(
            [str(subject), f"{exact['seconds']:.3f}", f"{milp['seconds']:.2f}{capped}", f"{ratios[-1]:,.0f}×"]
        )
    mean = statistics.geometric_mean(ratios)
    rows.append(["geometric mean, ≥ 100×", "", verdict(mean >= 100), f"{mean:,.0f}×"])
    show("exact against milp, k = 3, where that can't cut", ("Network", "exact", "milp", "Ratio"), rows)


def warm_the_cache() -> None:
    kmva.solve(kmva.state_problem("small2", k=1, delay=1), engine="compiled")


def main() -> None:
    warm_the_cache()
    proofs("The paper's 16, kept connected", map(Subject, PAPER), 1200)
    proofs("Larger k, kept connected", (Subject(name, k=10) for name in RANDOM), 100_000)
    proofs("The grids, kept connected", (Subject(name, k=4) for name in GRIDS), 10_000)


def on_files(subjects: list[Subject]) -> None:
    warm_the_cache()
    proofs("Your networks, kept connected", subjects)
    one_evaluation(subjects)
