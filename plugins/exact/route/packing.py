"""Weighing short routes so that no affordable set can lift them all: a linear programme, by dual simplex.

Each short route is a *row*, and each open candidate on a row is a *column*. A column's *part* in a row is its
delay as a share of the row's need, up to 1. A set that reaches the goal has parts that add up to 1 in every
row. The programme buys an *amount* from 0 to 1 of each column, at least cost. Its dual gives each row a
*weight*, and a column's *load* is its parts times those weights.

Only `room` has to be right for a proof to be right. It holds for any weights, and works the loads out afresh.
"""

import numpy as np

from kmva_tui import Struct

from ..arrays import NONE, Floats, Indices
from .branches import Branches
from .graph import Graph
from .inverse import MOST, Inverse
from .pool import WORDS, Pool

# Where a column is, unless it is in the basis.
UNBOUGHT, BOUGHT = -1, -2
NEGLIGIBLE = 1e-7
# Far above the rounding in a sum of weights.
MARGIN = 1e-9
# Busy columns are made cheaper by up to this share, which breaks ties the best way.
DISCOUNT = 1e-4
# A route that lacks less of its need than this isn't worth a row.
LEAST_LACK = 0.1
MEMORY = 0.8
MOST_TURNS = 4 * MOST
ENTRIES = 1 << 16


class Packing(Struct):
    graph: Graph
    pool: Pool
    branches: Branches
    inverse: Inverse
    unit: float
    """Costs are in these, to keep them near 1."""
    budget: float
    turns: int
    cost: float
    """Of the amounts. It only rises."""
    # Per row:
    routes: Indices
    weights: Floats
    unmet: Floats
    """What the bought columns leave to the basis."""
    starts: Indices
    ends: Indices
    # Per entry of a row:
    entry_count: int
    entry_room: int
    entry_columns: Indices
    entry_parts: Floats
    # Per place in the basis:
    basis: Indices
    # Per column:
    column_count: int
    slots: Indices
    prices: Floats
    loads: Floats
    amounts: Floats
    places: Indices
    slopes: Floats
    """How fast its load changes in the step being made."""
    blocking_count: int
    blocking: Indices
    bought_count: int
    bought: Indices
    """Those with an amount above zero."""

    columns: Indices
    """Per slot: its column, if that has this slot."""
    lacks: Floats
    """Per route: what the amounts leave of its need."""
    usual_lacks: Floats
    work: int

    def __init__(self, branches: Branches) -> None:
        self.branches, self.pool, self.graph, self.inverse = (
            branches,
            branches.pool,
            branches.graph,
            Inverse(),
        )
        self.routes, self.starts, self.ends, self.basis = np.zeros((4, MOST), np.int32)
        self.weights, self.unmet = np.zeros((2, MOST))
        self.entry_room = ENTRIES + self.pool.longest
        self.entry_columns, self.entry_parts = np.zeros(self.entry_room, np.int32), np.zeros(self.entry_room)
        room = self.pool.slot_room
        self.slots, self.places, self.blocking, self.bought, self.columns = np.zeros((5, room), np.int32)
        self.prices, self.loads, self.amounts, self.slopes = np.zeros((4, room))
        self.lacks, self.usual_lacks = np.zeros((2, 64 * WORDS))

    def start(self) -> None:
        left = self.branches.left[self.branches.depth]
        self.unit = left if left > 0 else 1.0
        self.budget, self.cost = left / self.unit, 0.0
        self.inverse.size = self.column_count = self.entry_count = self.bought_count = self.turns = 0

    def wants_rows(self) -> bool:
        has_room = self.inverse.size < MOST and self.entry_count + self.pool.longest <= self.entry_room
        return has_room and self.cost <= self.budget + NEGLIGIBLE and self.turns < MOST_TURNS

    def most_lacking(self) -> int:
        """A short route whose need the amounts don't meet, or NONE.

        Amounts swing from row to row, so the best is one that has lacked for some time.
        """
        pool, lacks, usual = self.pool, self.lacks, self.usual_lacks
        for route in range(pool.count):
            lacks[route] = 1.0
        for at in range(self.bought_count):
            self._credit(self.slots[self.bought[at]], self.amounts[self.bought[at]])
        memory, worst, most = MEMORY if self.turns else 0.0, NONE, -np.inf
        for route in range(pool.count):
            usual[route] = memory * usual[route] + lacks[route]
        for word in range(WORDS - 1, -1, -1):
            rest = pool.short[word]
            while rest:
                bit = rest.bit_length() - 1
                rest ^= 1 << bit
                if lacks[64 * word + bit] > LEAST_LACK and usual[64 * word + bit] > most:
                    worst, most = 64 * word + bit, usual[64 * word + bit]
                self.work += 3
        self.work += pool.count
        return worst

    def add_row(self, route: int) -> None:
        """Raise the amounts until they meet this route's need too, or are over the budget."""
        inverse, row = self.inverse, self.inverse.size
        self.routes[row], self.weights[row], self.unmet[row] = route, 0.0, 1.0
        self.pool.touch(route)
        self.turns += 1
        for place in range(row):
            inverse.given[place] = 0.0
        self._enter_parts(row)
        inverse.append()
        # The row's surplus is in the basis for now, below zero, and is the first to leave.
        self.basis[row], place = NONE, row
        for _ in range(MOST):
            self._exchange(place)
            place = self._find_amounts()
            if place == NONE or self.cost > self.budget + NEGLIGIBLE:
                break

    def room(self) -> float:
        """What is left of the budget after the least that a set which reaches the goal must cost.

        Its parts add up to 1 in each row, so its loads add up to all the weights. Each member costs its load,
        less any excess of that load over its cost. So the set costs at least the weights less all excesses.
        """
        loads, total = self.loads, 0.0
        for column in range(self.column_count):
            loads[column] = 0.0
        for row in range(self.inverse.size):
            if self.weights[row] > 0:
                total += self.weights[row]
                self._spread(row, self.weights[row], loads)
        left = self.budget + MARGIN * total - total
        for column in range(self.column_count):
            left += max(loads[column] - self.cost_of(column), 0.0)
        return left

    def cost_of(self, column: int) -> float:
        return float(self.graph.costs[self.candidate(column)] / self.unit)

    def candidate(self, column: int) -> int:
        return int(self.pool.candidates[self.slots[column]])

    def amount_of(self, candidate: int) -> float:
        slot = self.pool.slots[candidate]
        return float(self.amounts[self.columns[slot]]) if slot != NONE and self._has_column(slot) else 0.0

    def strain(self, column: int) -> float:
        """From 0 to 1, rising steeply as its load nears its price."""
        share = min(self.loads[column] / max(self.prices[column], NEGLIGIBLE), 1.0)
        return float(share * share * share)

    def _has_column(self, slot: int) -> bool:
        return bool(self.columns[slot] < self.column_count and self.slots[self.columns[slot]] == slot)

    def _credit(self, slot: int, amount: float) -> None:
        pool, delay = self.pool, self.graph.most_delays[self.pool.candidates[slot]]
        for word in range(WORDS):
            rest = pool.routes[slot * WORDS + word] & pool.short[word]
            while rest:
                bit = rest.bit_length() - 1
                rest ^= 1 << bit
                need = pool.needs[64 * word + bit]
                self.lacks[64 * word + bit] -= amount if delay >= need else amount * delay / need
                self.work += 3

    def _enter_parts(self, row: int) -> None:
        pool, route = self.pool, self.routes[row]
        need, end = pool.needs[route], self.entry_count
        for at in range(pool.starts[route], pool.starts[route + 1]):
            if not self.branches.may_close(pool.members[at]):
                continue
            column, part = (
                self._column(pool.member_slots[at]),
                min(self.graph.most_delays[pool.members[at]], need) / need,
            )
            self.entry_columns[end], self.entry_parts[end] = column, part
            end += 1
            if self.places[column] == BOUGHT:
                self.unmet[row] -= part
            elif self.places[column] != UNBOUGHT:
                self.inverse.given[self.places[column]] = part
        self.work += 3 * (pool.starts[route + 1] - pool.starts[route]) + 5 * (end - self.entry_count)
        self.starts[row], self.ends[row], self.entry_count = self.entry_count, end, end

    def _column(self, slot: int) -> int:
        column: int = self.columns[slot]
        if not self._has_column(slot):
            column = self.column_count
            self.column_count += 1
            self.columns[slot], self.slots[column], self.places[column] = column, slot, UNBOUGHT
            self.loads[column] = self.amounts[column] = 0.0
            busyness = self.pool.busyness(slot) + (slot * 40503 & 1023) * 1e-6
            self.prices[column] = self.cost_of(column) * (1 - DISCOUNT * busyness)
        return column

    def _exchange(self, place: int) -> None:
        """One step of the simplex: what is in this place is out of its bounds, and leaves the basis."""
        inverse, leaving = self.inverse, self.basis[place]
        amount = inverse.times(place, self.unmet)
        sign = -1.0 if amount < 0 else 1.0
        row, row_limit = self._find_slopes(place, sign)
        column, step = self._entering(row_limit, -amount if amount < 0 else amount - 1)
        for other in range(inverse.size):
            self.weights[other] = max(
                self.weights[other] + step * sign * inverse.cells[place * MOST + other], 0.0
            )
        for other in range(self.column_count):
            self.loads[other] += step * self.slopes[other]
        if leaving != NONE:
            self._set_place(leaving, UNBOUGHT if amount < 0 else BOUGHT)
        if column != NONE:
            self._set_place(column, place)
            for other in range(inverse.size):
                inverse.given[other] = self._part(other, column)
            inverse.replace(place)
            self.basis[place] = column
        elif step == row_limit:
            self._remove(place, row)
        else:  # nothing can meet the need, and the step has made the weights show it
            self.cost = np.inf
        self.work += 100 + inverse.size * inverse.size + 3 * self.column_count

    def _find_slopes(self, place: int, sign: float) -> tuple[int, float]:
        """Also returns the first row whose weight would fall to zero, and after what step."""
        first, limit = NONE, np.inf
        for column in range(self.column_count):
            self.slopes[column] = 0.0
        for row in range(self.inverse.size):
            slope = sign * self.inverse.cells[place * MOST + row]
            if abs(slope) > 1e-12:
                self._spread(row, slope, self.slopes)
            if slope < -NEGLIGIBLE and self.weights[row] < -slope * limit:
                first, limit = row, self.weights[row] / -slope
        return first, limit

    def _spread(self, row: int, weight: float, sums: Floats) -> None:
        for at in range(self.starts[row], self.ends[row]):
            sums[self.entry_columns[at]] += weight * self.entry_parts[at]
        self.work += self.ends[row] - self.starts[row]

    def _entering(self, limit: float, excess: float) -> tuple[int, float]:
        """The column whose load reaches its price first, if before the limit, and the step to there.

        While that column can't absorb the excess even by going to its other bound, it does so and is passed.
        """
        count, slopes, places, step = 0, self.slopes, self.places, 0.0
        for column in range(self.column_count):
            rises = slopes[column] > NEGLIGIBLE and places[column] == UNBOUGHT
            self.blocking[count] = column
            count += rises or (slopes[column] < -NEGLIGIBLE and places[column] == BOUGHT)
        while True:
            first, soonest = NONE, limit
            for at in range(count):
                column = self.blocking[at]
                reach = (self.prices[column] - self.loads[column]) / slopes[column]
                if reach < soonest:
                    first, soonest = at, reach
            self.work += 2 * count
            if first == NONE:
                return NONE, limit if limit < np.inf else step + 2 * (1 + self.budget) / excess
            column, step = self.blocking[first], max(soonest, 0.0)
            excess -= abs(slopes[column])
            if excess < NEGLIGIBLE:
                return column, step
            self._set_place(column, BOUGHT if places[column] == UNBOUGHT else UNBOUGHT)
            count -= 1
            self.blocking[first] = self.blocking[count]

    def _set_place(self, column: int, place: int) -> None:
        change = int(self.places[column] == BOUGHT) - int(place == BOUGHT)
        if change:
            for row in range(self.inverse.size):
                self.unmet[row] += change * self._part(row, column)
        self.places[column], self.amounts[column] = place, 1.0 if place == BOUGHT else 0.0

    def _part(self, row: int, column: int) -> float:
        candidate, need = self.candidate(column), self.pool.needs[self.routes[row]]
        return (
            min(self.graph.most_delays[candidate], need) / need
            if self.pool.is_on(self.routes[row], candidate)
            else 0.0
        )

    def _remove(self, place: int, row: int) -> None:
        """The row has no weight left, and its need is more than met."""
        self.inverse.remove(place, row)
        last = self.inverse.size
        if place != last:
            self.basis[place] = self.basis[last]
            self.places[self.basis[place]] = place
        self.routes[row], self.weights[row], self.unmet[row] = (
            self.routes[last],
            self.weights[last],
            self.unmet[last],
        )
        self.starts[row], self.ends[row] = self.starts[last], self.ends[last]

    def _find_amounts(self) -> int:
        """Returns the place whose amount is furthest out of bounds, or NONE."""
        if self.cost == np.inf:
            return NONE
        worst, furthest, count, cost = NONE, NEGLIGIBLE, 0, 0.0
        for place in range(self.inverse.size):
            amount = self.amounts[self.basis[place]] = self.inverse.times(place, self.unmet)
            if max(-amount, amount - 1) > furthest:
                worst, furthest = place, max(-amount, amount - 1)
        for column in range(self.column_count):
            cost += self.amounts[column] * self.prices[column]
            self.bought[count] = column
            count += self.amounts[column] > NEGLIGIBLE
        self.bought_count, self.cost = count, cost
        return worst
