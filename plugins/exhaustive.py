import math
from bisect import bisect_right
from collections.abc import Iterator
from decimal import Decimal
from itertools import combinations

from kmva_tui import Algorithm, Problem, Search

MAX_SETS = 50_000_000
"""Some minutes' work when most sets need no search."""
SETS_PER_REPORT = 500


class Exhaustive(Algorithm):
    """Tries every set, smallest first.

    It proves its answer and finds all tied sets, but suits only small networks or small k.
    """

    declines = frozenset()

    def objection(self, problem: Problem, time_limit: float | None) -> str | None:
        if time_limit is not None or (total := _count(problem)) <= MAX_SETS:
            return None
        return f"there are {_amount(problem, total)} sets to try. Use -a exact, or give a --time-limit."

    def solve(self, search: Search) -> None:
        total = _count(search.problem)
        amount = _amount(search.problem, total)
        for done, closed in enumerate(_sets(search.problem), 1):
            search.evaluate(closed)
            if done % SETS_PER_REPORT == 0:
                search.report(done / total, f"{done:,} of {amount} sets")
        search.prove(all_distinct=True)


def _sets(problem: Problem) -> Iterator[tuple[int, ...]]:
    costs = problem.candidates.costs.tolist()
    cheapest_first = sorted(range(len(costs)), key=costs.__getitem__)

    def affordable(size: int, start: int, left: float) -> Iterator[tuple[int, ...]]:
        for at in range(start, len(costs) - size + 1):
            candidate = cheapest_first[at]
            if costs[candidate] * size > left:
                return
            rests = affordable(size - 1, at + 1, left - costs[candidate]) if size > 1 else [()]
            yield from ((candidate, *rest) for rest in rests)

    for size in range(1, problem.k + 1):
        if problem.question.budget is None:
            yield from combinations(range(len(costs)), size)
        else:
            yield from affordable(size, 0, problem.allowance)


def _count(problem: Problem) -> int:
    """Under a budget the count stops soon after the maximum, since counting is then half the work."""
    if problem.question.budget is None:
        total, sets = 0, 1
        for size in range(problem.k):
            sets = sets * (len(problem.candidates) - size) // (size + 1)
            total += sets
        return total
    if problem.k > math.log2(MAX_SETS) + 1:  # the subsets of the cheapest k alone are too many
        return MAX_SETS + 1
    costs = sorted(problem.candidates.costs.tolist())
    total, pending = 0, [(0, problem.allowance)]
    while pending and total <= MAX_SETS:
        start, left = pending.pop()
        total += bisect_right(costs, left, start) - start
        pending += [(at + 1, left - costs[at]) for at in range(start, bisect_right(costs, left / 2, start))]
    return total


def _amount(problem: Problem, total: int) -> str:
    if problem.question.budget is not None and total > MAX_SETS:
        return f"more than {MAX_SETS:,}"
    return f"{total:,}" if total < 10**18 else f"about {Decimal(total):.2e}"
