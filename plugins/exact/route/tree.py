"""One search tree, shared out among lanes."""

from collections.abc import Callable, Iterable
from copy import deepcopy
from dataclasses import dataclass, field

from ..arrays import Indices, Words
from .goal import Goal
from .lane import DONE, FOUND, ROUTE_TOO_LONG, RULED_OUT, TOO_DEEP, VISITING, Lane


@dataclass
class _Fork:
    """A branch that two lanes share. The first to finish leaves what it relied on, and the other goes on."""

    level: int
    left_behind: tuple[Words, Indices] | None = None


@dataclass
class _Task:
    """What is known of a lane as of its last pause."""

    forks: list[_Fork] = field(default_factory=list)
    work: int = 0
    share: float = 1.0
    offer: float = 0.0
    """The share of the largest branch that it could give away."""


class Tree:
    """Looks for the sets that reach a goal, among those that hold `fixed`.

    Lanes pause after counted work, never after a time, and are seen to in turn. So a tree is searched in the
    same steps on any number of threads.
    """

    def __init__(self, lane: Lane, goal: Callable[[], Goal], fixed: Iterable[int] = ()) -> None:
        lane.start(fixed)
        self.first_lane = lane
        self.work = 0
        self._goal = goal
        self._floor = lane.floor
        self._tasks, self._idle = {lane: _Task()}, list[Lane]()

    def __contains__(self, lane: Lane) -> bool:
        return lane in self._tasks

    @property
    def is_done(self) -> bool:
        return not self._tasks

    @property
    def share_done(self) -> float:
        """An estimate."""
        return 1 - sum(task.share for task in self._tasks.values())

    def prime(self, lane: Lane, work: float) -> Lane:
        """Set a lane to go on for so much work."""
        task, shares, level = self._tasks[lane], lane.branches.shares, lane.level_to_share()
        task.work, task.share = lane.work(), float(shares[: lane.branches.depth + 1].sum())
        task.offer = 0.0 if level is None else shares[level]
        lane.goal, lane.pause_at = self._goal(), task.work + int(work)
        return lane

    def see_to(self, lane: Lane) -> frozenset[int] | None:
        """After its pause. Returns the set that it has found, which the goal must rule out from now on."""
        self.work += lane.work() - self._tasks[lane].work
        status, branches = lane.status, lane.branches
        if status > DONE:
            lane.status = VISITING
        if status == DONE:
            self._join(lane)
        elif status == TOO_DEEP:
            branches.deepen()
        elif status == ROUTE_TOO_LONG:
            lane.make_pool(2 * lane.finder.size)
        return frozenset(branches.chosen[: branches.depth].tolist()) if status == FOUND else None

    def fork(self, lane: Lane, width: int) -> list[Lane]:
        """New lanes, up to so many in all, for those of this one's branches that are among the largest."""
        task, others = self._tasks[lane], []
        largest = max((each.offer for each in self._tasks.values() if each is not task), default=0.0)
        while len(self._tasks) < width:
            level = lane.level_to_share()
            if level is None or 2 * lane.branches.shares[level] < largest:
                break
            other = self._idle.pop() if self._idle else deepcopy(lane)
            other.take_over(lane, level)
            task.forks.append(_Fork(level))
            self._tasks[other] = _Task(list(task.forks))
            others.append(other)
        return others

    def _join(self, lane: Lane) -> None:
        forks, branches = self._tasks[lane].forks, lane.branches
        fork = forks.pop() if forks else _Fork(self._floor)
        above = fork.level * branches.stride
        if fork.left_behind is None:
            fork.left_behind = branches.needed[:above].copy(), branches.blamed[: fork.level].copy()
            del self._tasks[lane]
            self._idle.append(lane)
            return
        branches.needed[:above] |= fork.left_behind[0]
        branches.blamed[: fork.level] |= fork.left_behind[1]
        lane.floor = forks[-1].level if forks else self._floor
        if lane.floor == fork.level:
            self._join(lane)
        else:
            lane.status = RULED_OUT
