"""The ties that lie along the same roads as the best set."""

from itertools import product

from kmva_tui import TOLERANCE, Search


def follow_stretches(search: Search) -> None:
    """On roads these are most of the ties, and each takes one search here but several in the tree."""
    if not search.wants_ties:
        return
    best = search.best_sets[0]
    for closed in product(*(_stretch(search, best - {member}, member) for member in sorted(best))):
        if search.wants_ties and search.affords(closed):
            search.evaluate(closed)


def _stretch(search: Search, others: frozenset[int], member: int) -> list[int]:
    """The member, and its neighbours on the route that it blocks for as long as they do as well."""
    route, stretch = search.detour(others).candidates, [member]
    at = route.index(member) if member in route else 0
    for side in route[at + 1 :], route[:at][::-1]:
        for neighbour in side:
            if not (search.wants_ties and _ties(search, others | {neighbour})):
                break
            stretch.append(neighbour)
    return stretch


def _ties(search: Search, closed: frozenset[int]) -> bool:
    best = search.baseline + search.best
    return search.affords(closed) and (search.baseline + search.evaluate(closed)) * (1 + TOLERANCE) >= best
