"""The engine's inner loops. See `engine` for the rule that makes their routes the same as igraph's."""

import numpy as np

from kmva_tui.fitness.work import Work

# A* goes this far past the target's distance, so that rounding can't hide a tied route from it.
OVERSHOOT = 1 + 1e-9
# A* takes this many steps for each one of the walk back from the target that looks for a cut.
STEPS_PER_PROBE = 8


def find_routes(work: Work) -> bool:
    work.count = _close_each(work) if work.group_count else _search(work)
    return False


def _search(work: Work) -> int:
    """Leaves the total in `totals`, the distances in `kept` if there is no target, and the routes' darts in
    `queue`. Returns how many darts there are."""
    distances, parents = work.distances, work.parents
    count, used = _grow(work), 0
    work.totals[0] = _total(work)
    if work.totals[0] < np.inf:
        for pair in range(work.pair_count):
            node = work.destinations[pair]
            is_routed = distances[node] <= work.caps[pair]
            while is_routed and parents[node] >= 0:
                work.queue[used], parents[node] = parents[node], -1
                node = work.tails[work.queue[used]]
                used += 1
    for at in range(count):
        node = work.reached[at]
        work.kept[node], distances[node] = distances[node], np.inf
    return used


def _close_each(work: Work) -> int:
    """Totals the distances with each group of darts closed in turn. Returns how many needed a search."""
    root, distances, parents, on_route = work.root, work.distances, work.parents, work.flats
    _grow(work)
    unchanged, searches = _total(work), 0
    for node in range(work.node_count):
        work.kept[node], on_route[node] = distances[node], 0
    for pair in range(work.pair_count):
        node = work.destinations[pair]
        is_routed = unchanged < np.inf and distances[node] <= work.caps[pair]
        while is_routed and node != root and not on_route[node]:
            on_route[node] = 1
            node = work.tails[parents[node]]
    for group in range(work.group_count):
        felt = False
        for at in range(work.starts[group], work.starts[group + 1]):
            head = work.heads[work.darts[at]]
            felt |= on_route[head] == 1 and parents[head] == work.darts[at]
        work.totals[group] = _repair(work, group) if felt else unchanged
        searches += felt
    for node in range(work.node_count):
        distances[node] = np.inf
    return searches


def _grow(work: Work) -> int:
    """A* from the root. Returns how many it reached."""
    root, target = work.root, work.target
    distances, parents, flats, potentials = work.distances, work.parents, work.flats, work.potentials
    distances[root], parents[root], flats[root], work.reached[0] = 0.0, -1, 0, root
    heap, count, steps = work.heap, 1, 0
    heap.push(root, potentials[root])
    probing, probed, queued = target >= 0, 0, 0
    if probing:
        work.queue[0], work.marks[target], queued = target, 1, 1

    while heap.size and not (target >= 0 and heap.keys[0] > distances[target] * OVERSHOOT):
        node = heap.pop()
        here = distances[node]
        for dart in range(work.out_starts[node], work.out_starts[node + 1]):
            head, there = work.heads[dart], here + work.lengths[dart]
            known = distances[head]
            if there > known or there + potentials[head] == np.inf:
                continue
            flat = flats[node] + 1 if there == here else 0
            if there < known or flat < flats[head]:
                if known == np.inf:
                    work.reached[count] = head
                    count += 1
                distances[head], flats[head], parents[head] = there, flat, dart
                heap.push(head, there + potentials[head])
            elif flat == flats[head] and dart < parents[head]:
                parents[head] = dart

        # A cut near the target would make A* flood the network; seen from the target it is found at once.
        steps += 1
        if probing and steps % STEPS_PER_PROBE == 0:
            if probed == queued:
                break
            probing = distances[work.queue[probed]] == np.inf
            probed, queued = probed + 1, _queue_tails(work, work.queue[probed], queued)

    heap.clear()
    for place in range(queued):
        work.marks[work.queue[place]] = 0
    return count


def _queue_tails(work: Work, node: int, queued: int) -> int:
    for place in range(work.in_starts[node], work.in_starts[node + 1]):
        tail = work.tails[work.in_darts[place]]
        if work.lengths[work.in_darts[place]] < np.inf and not work.marks[tail]:
            work.queue[queued], work.marks[tail] = tail, 1
            queued += 1
    return queued


def _repair(work: Work, group: int) -> float:
    """Only the nodes below a closed dart in the tree of routes can move, so only they are searched again."""
    distances, below = work.distances, work.queue
    _swap_lengths(work, group)
    count, heap = _mark_below(work, group), work.heap
    for at in range(count):
        node, least = below[at], np.inf
        for place in range(work.in_starts[node], work.in_starts[node + 1]):
            dart = work.in_darts[place]
            if not work.marks[work.tails[dart]]:
                least = min(least, distances[work.tails[dart]] + work.lengths[dart])
        distances[node] = least
        if least < np.inf:
            heap.push(node, least)
    while heap.size:
        node = heap.pop()
        for dart in range(work.out_starts[node], work.out_starts[node + 1]):
            head, there = work.heads[dart], distances[node] + work.lengths[dart]
            if there < distances[head]:
                distances[head] = there
                heap.push(head, there)
    total = _total(work)
    for at in range(count):
        distances[below[at]], work.marks[below[at]] = work.kept[below[at]], 0
    _swap_lengths(work, group)
    return total


def _swap_lengths(work: Work, group: int) -> None:
    for at in range(work.starts[group], work.starts[group + 1]):
        dart = work.darts[at]
        work.lengths[dart], work.closed_lengths[at] = work.closed_lengths[at], work.lengths[dart]


def _mark_below(work: Work, group: int) -> int:
    """Queues and marks the nodes whose route uses one of the group's darts. Returns how many."""
    count = done = 0
    for at in range(work.starts[group], work.starts[group + 1]):
        count = _mark_head(work, work.darts[at], count)
    while done < count:
        node = work.queue[done]
        done += 1
        for dart in range(work.out_starts[node], work.out_starts[node + 1]):
            count = _mark_head(work, dart, count)
    return count


def _mark_head(work: Work, dart: int, count: int) -> int:
    head = work.heads[dart]
    if work.parents[head] != dart or work.marks[head] or work.distances[head] == np.inf:
        return count
    work.queue[count], work.marks[head] = head, 1
    return count + 1


def _total(work: Work) -> float:
    total = 0.0
    for pair in range(work.pair_count):
        total += min(work.distances[work.destinations[pair]], work.caps[pair]) * work.trips[pair]
    return total
