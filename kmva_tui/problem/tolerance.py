"""When two distances, or two costs, count as the same."""

import math

# Far above the rounding error of adding up a route, and far below any difference that data can mean.
TOLERANCE = 1e-12
# Of a length, delay, cost or number of trips. A sum of products that overflowed would pass for a cut.
MAX_AMOUNT = 1e100


def exceeds(amount: float, other: float) -> bool:
    """Is the amount really larger? Both are at least zero, and either may be infinite."""
    return amount > other * (1 + TOLERANCE)


def least_tying(distance: float) -> float:
    return distance / (1 + TOLERANCE)


def least_exceeding(distance: float) -> float:
    return math.nextafter(distance * (1 + TOLERANCE), math.inf)


def reaches(increase: float, best: float) -> bool:
    """For increases from separate runs. Looser than `exceeds`, since subtracting a baseline loses digits."""
    return increase >= best * (1 - 1e-9)


def difference(larger: float, smaller: float) -> float | None:
    """Zero if they tie, and None if only a cut explains it."""
    if not exceeds(larger, smaller):
        return 0.0
    return None if larger == math.inf else larger - smaller
