"""Going through the defences that the known attacks leave in the running."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain

from kmva_tui.problem.model import Closed
from kmva_tui.runs.defence.attacks import Attacks


def unrefuted(attacks: Attacks, most: int, goal: Callable[[], float]) -> Iterator[Closed | None]:
    """Defences of at most this size against which no known attack reaches the goal; and None for other steps.

    The caller attacks each, which either adds such an attack or lowers the goal to meet the worst one.
    A defence that keeps every attack under the goal protects a member of each. So a branch takes one of them,
    protects each of its members in turn, and bars that member from the later branches.
    """
    pending = [(Closed(), Closed())]
    while pending:
        defended, barred = pending.pop()
        while not (threats := list(attacks.threats(defended, least := goal()))):
            yield defended
        yield None
        if len(defended) == most:
            continue
        narrowest = attacks.narrowed(min(threats, key=lambda attack: len(attack.closed - barred)), least)
        choices = _choices([attack.closed - barred for attack in (narrowest, *threats)], most - len(defended))
        pending += [(defended | {member}, barred.union(choices[:at])) for at, member in enumerate(choices)][
            ::-1
        ]


def _choices(threats: list[Closed], left: int) -> list[int]:
    """The members of the first that are worth protecting, those in most threats first."""
    if _count_apart(threats) > left:  # each of those needs a protection of its own
        return []
    counts = Counter(chain.from_iterable(threats))
    needed = len(threats) if left == 1 else 1  # the last protection must stop them all
    return sorted(
        (each for each in threats[0] if counts[each] >= needed), key=lambda each: (-counts[each], each)
    )


def _count_apart(threats: list[Closed]) -> int:
    """How many can be picked that share no member."""
    taken, count = set[int](), 0
    for members in sorted(threats, key=len):
        if taken.isdisjoint(members):
            taken.update(members)
            count += 1
    return count
