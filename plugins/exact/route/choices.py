"""Which candidate a branch should close next. Each rule gives NONE if the branch can't reach the goal."""

from ..arrays import NONE, Indices, holds
from .branches import Branches
from .packing import Packing

ROUTES_COMPARED = 4


def last_closure(branches: Branches, survivors: Indices) -> int:
    """Nothing comes after it, so it must lie on every short route, and meet the greatest need by itself."""
    pool, route, count = branches.pool, _neediest(branches), 0
    branches.rely_on(route)
    for at in range(pool.starts[route], pool.starts[route + 1]):
        survivors[count] = pool.members[at]
        count += _can_meet(branches, pool.members[at], pool.needs[route])
    branches.work += 3 * (pool.starts[route + 1] - pool.starts[route])
    checked = 0
    while checked < count:
        route = pool.newest_short(NONE, survivors[checked])
        if route == NONE:
            checked += 1
            continue
        branches.rely_on(route)
        branches.work += 3 * count
        kept = checked
        for at in range(checked + 1, count):
            survivors[kept] = survivors[at]
            kept += pool.is_on(route, survivors[at])
        count = kept
    # A route round the middle one is likely to miss many of the others too.
    return int(survivors[count // 2]) if count else NONE


def on_narrowest(branches: Branches) -> int:
    """Of r closures that meet a route's need, one meets an r-th of it. So one of those members must close."""
    pool, closures = branches.pool, int(branches.left[branches.depth] / branches.graph.cheapest)
    narrowest, fewest, compared = NONE, pool.longest + 1, 0
    for route in range(pool.count - 1, -1, -1):
        if holds(pool.short, 0, route):
            count, share = 0, pool.needs[route] / closures
            for at in range(pool.starts[route], pool.starts[route + 1]):
                count += _can_meet(branches, pool.members[at], share)
            branches.work += 2 * (pool.starts[route + 1] - pool.starts[route])
            if count < fewest:
                narrowest, fewest = route, count
            compared += 1
            if compared == ROUTES_COMPARED or not count:
                break
    if not fewest:
        branches.rely_on(narrowest)
        return NONE
    busiest, most, share = NONE, 0, pool.needs[narrowest] / closures
    for at in range(pool.starts[narrowest], pool.starts[narrowest + 1]):
        if _can_meet(branches, pool.members[at], share):
            count = pool.short_count(pool.member_slots[at])
            if count > most:
                busiest, most = pool.members[at], count
    return busiest


def after_packing(packing: Packing) -> int:
    """A set that reaches the goal costs what the weights show, plus what its members cost beyond their loads.

    So a candidate is spared if that alone is more than the room left, and all are if there is no room.
    """
    branches, room = packing.branches, packing.room()
    relies, chosen, most = room < 0, NONE, -1.0
    for column in range(0 if relies else packing.column_count):
        merit = packing.amounts[column] + packing.pool.busyness(packing.slots[column])
        if packing.cost_of(column) - packing.loads[column] > room:
            branches.spare(packing.candidate(column))
            relies = True
        elif merit > most or chosen == NONE:
            chosen, most = packing.candidate(column), merit
    if chosen != NONE and branches.graph.cheapest / packing.unit > room:  # those on no row have no load
        branches.spare_all_but(packing.slots, packing.column_count)
        relies = True
    for row in range(packing.inverse.size):
        # With room to spare but no column left, a row of any weight has nothing open on it.
        if (relies and packing.weights[row] > 0) or (chosen == NONE and room >= 0):
            branches.rely_on(packing.routes[row])
    return chosen


def _neediest(branches: Branches) -> int:
    pool = branches.pool
    neediest = pool.newest_short(NONE, NONE)
    for route in range(0 if branches.graph.removes_all else pool.count):
        if pool.needs[route] >= pool.needs[neediest] and holds(pool.short, 0, route):
            neediest = route
    return neediest


def _can_meet(branches: Branches, candidate: int, need: float) -> bool:
    return branches.may_close(candidate) and branches.graph.most_delays[candidate] >= need
