"""Calling an algorithm."""

from kmva_tui.algorithms.contract import Algorithm
from kmva_tui.algorithms.ledger import Ledger
from kmva_tui.algorithms.older_contracts import as_seen_by
from kmva_tui.algorithms.search import Search
from kmva_tui.errors import AlgorithmError


def run_algorithm(algorithm: Algorithm, ledger: Ledger, seed: int) -> None:
    algorithm.solve(as_seen_by(algorithm, Search(ledger, seed)))
    if not ledger.evaluations:
        raise AlgorithmError("It returned without evaluating any set.")
