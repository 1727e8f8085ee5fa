"""Candidates in series can take each other's place in any set, so a proof needs only the first few."""

import numpy as np

from kmva_tui import Problem

from .arrays import Indices


def next_in_series(problem: Problem) -> Indices:
    """Per candidate, the next higher in its series; the last leads back to the first."""
    order, following = _linked(problem), np.arange(len(problem.series), dtype=np.int32)
    series = problem.series[order]
    following[order] = np.where(np.roll(series, -1) == series, np.roll(order, -1), series)
    return following


def left_out(problem: Problem) -> list[int]:
    """The defended; and in each series those after the first k, or after the first where closing removes."""
    order = _linked(problem)
    order = order[~np.isin(order, list(problem.defended))]
    series, (darts, starts) = problem.series[order], problem.candidates.darts_by_candidate(order)
    useful = np.where(np.isinf(problem.candidates.delays[darts[starts[:-1]]]), 1, problem.k)
    return [
        *problem.defended,
        *order[np.arange(len(order)) - np.searchsorted(series, series) >= useful].tolist(),
    ]


def _linked(problem: Problem) -> Indices:
    """Those that aren't alone in their series, one series after another."""
    (members,) = (np.bincount(problem.series)[problem.series] > 1).nonzero()
    return members[np.argsort(problem.series[members], kind="stable")].astype(np.int32)
