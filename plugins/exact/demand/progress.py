"""An estimate of how much of a lane's tree is left."""

from bisect import bisect_left

from .lane import Lane


def share_from(lane: Lane, depth: int, choice: int, goal: float) -> float:
    """Of a level's branches, those from this choice on. Early ones have more to combine with."""
    first, end = int(lane.firsts[depth]), int(lane.firsts[depth + 1])
    end = bisect_left(range(end), True, first, key=lambda at: lane.reach(depth, at) < goal)
    return float((max(end - choice, 0) / max(end - first, 1)) ** lane.closures[depth])


def share_left(lane: Lane, goal: float) -> float:
    """Of the first level's branch that it has been given. The lane must be at a pause."""
    left = 1.0
    for depth in range(lane.depth - 1, 0, -1):
        begun, later = (share_from(lane, depth, int(lane.nexts[depth]) - back, goal) for back in (1, 0))
        left = later + (begun - later) * left
    return left
