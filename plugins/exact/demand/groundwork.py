"""What all lanes start from. It holds whatever is defended, so a defence lays it once."""

import math

import numpy as np

from kmva_tui import Search

from .backup_finder import find_backups
from .backups import unspoiled
from .lane import Lane
from .table import Table
from .trees import Trees


class Groundwork:
    def __init__(self, search: Search) -> None:
        problem = search.problem.undefended
        self.table = Table(problem, _close_greedily(search) if problem.question.keep_connected else [])
        search.report(phase="looking for backup routes")
        self._intact, growers = Trees(self.table), search.workers(Trees.grow)
        while self._intact.grown < self.table.origin_count:
            self._intact.work = 0
            growers.put(self._intact)
            growers.get()
        search.count(searches=self._intact.searches)
        self._backups = find_backups(search, self.table, self._intact.distances)

    def new_lane(self, spared: list[int]) -> Lane:
        intact, trees = self._intact, Trees(self.table)
        trees.distances[:], trees.parents[:], trees.totals[:] = (
            intact.distances,
            intact.parents,
            intact.totals,
        )
        lane = Lane(trees, unspoiled(self._backups))
        lane.spared[spared] = 1
        return lane


def _close_greedily(search: Search) -> list[int]:
    """A good set before the long search for worst cases. Returns the candidates that cut alone."""
    closed, lone_cuts = list[int](), list[int]()
    while len(closed) < search.k:
        choices = [
            each for each in search.route(closed) if each not in closed and search.affords([*closed, each])
        ]
        fitnesses = search.evaluate_each(closed, choices)
        if not closed:
            lone_cuts = np.compress(fitnesses == -math.inf, choices).tolist()
        if not choices or fitnesses.max() == -math.inf:
            break
        closed.append(choices[int(fitnesses.argmax())])
    return lone_cuts
