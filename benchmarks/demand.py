"""Trip tables: ranking and proving, against recomputing every origin with igraph."""

import math
import random
from pathlib import Path
from tempfile import TemporaryDirectory

import kmva_tui as kmva
from benchmarks.measuring import show, timed, typical, verdict
from kmva_tui.discovery.samples import sample

MOST_LINKS_TO_PROVE = 1500


def recomputation(problem: kmva.Problem) -> float:
    """The seconds for igraph to find every origin's distances, in one call."""
    origins = [origin.node for origin in problem.origins]
    destinations = sorted({int(node) for origin in problem.origins for node in origin.destinations})
    graph, weights = problem.digraph.igraph, problem.digraph.lengths.tolist()
    return typical(lambda: graph.distances(origins, destinations, weights), seconds=1)


def measure(network: str, trips: str) -> list[list[str]]:
    def problem(k: int | None = None) -> kmva.Problem:
        return kmva.state_problem(loaded, demand=trips, k=k, keep_connected=True)

    def row(work: str, seconds: float, recomputations: int, goal: int) -> list[str]:
        naive = each * recomputations
        target = f"≥ {goal}×: {verdict(naive >= goal * seconds)}"
        return [
            f"{Path(network).name}: {work}",
            f"{seconds:.2f}",
            f"{naive:,.1f}",
            f"{naive / seconds:,.0f}×",
            target,
        ]

    loaded = kmva.read_network(network)
    each, links = recomputation(problem()), loaded.arc_count
    rows = [row("rank", timed(lambda: kmva.rank(problem())), links, 10)]
    if links <= MOST_LINKS_TO_PROVE:
        rows.append(row("prove k = 2", kmva.solve(problem(2)).seconds, math.comb(links, 2), 50))
    return rows


def prove(network: str, trips: str, questions: list[str]) -> list[list[str]]:
    """Each question is K:MAX_DETOUR, or K alone to keep the routes connected. Connectors are protected."""
    loaded, rows = kmva.read_network(network), []
    for k, _, detour in (question.partition(":") for question in questions):
        problem = kmva.state_problem(
            loaded,
            demand=trips,
            k=int(k),
            max_detour=float(detour) if detour else None,
            keep_connected=not detour,
            protect="connectors",
        )
        result, each = kmva.solve(problem, engine="compiled"), recomputation(problem)
        figures = f"{result.seconds:.2f}", f"{result.seconds / each:,.0f}", f"{result.evaluations:,}"
        rows.append([Path(network).name, k, detour or "kept connected", *figures])
    return rows


def town(folder: Path, side: int = 16, zones: int = 40) -> tuple[str, str]:
    """A grid of two-way streets with trips between some of its junctions."""
    rng, nodes = random.Random(1), range(side * side)
    streets = [(node, node + 1) for node in nodes if (node + 1) % side] + [
        (node, node + side) for node in nodes[:-side]
    ]
    arcs = [f"{a},{b},{rng.randint(10, 99)}" for ends in streets for a, b in (ends, ends[::-1])]
    chosen = rng.sample(nodes, zones)
    trips = [f"{a},{b},{rng.randint(1, 99)}" for a in chosen for b in chosen]
    (folder / "town.csv").write_text("\n".join(["from,to,length", *arcs]))
    (folder / "trips.csv").write_text("\n".join(["origin,destination,trips", *trips]))
    return str(folder / "town.csv"), str(folder / "trips.csv")


def main(subjects: list[list[str]]) -> None:
    """Each subject is a network, its trips, and the questions to prove."""
    with TemporaryDirectory() as folder:
        subjects = subjects or [[*town(Path(folder)), "3:600", "2"]]
        # So that no time below includes compiling.
        kmva.solve(sample(12, 40, 2, 11, kmva.Feature.DEMAND, kmva.Feature.KEEP_CONNECTED), engine="compiled")
        rows = [row for network, trips, *_ in subjects for row in measure(network, trips)]
        proofs = [row for network, trips, *questions in subjects for row in prove(network, trips, questions)]
    headings: tuple[str, ...] = ("Work", "Seconds", "igraph, estimated", "Ratio", "Target")
    show("With a trip table, against all origins by igraph for each link or pair of links", headings, rows)
    headings = ("Network", "k", "Max detour", "Seconds", "Passes", "Sets")
    show("Proofs over all trips, in igraph passes over all origins", headings, proofs)
