"""When amounts come only in whole multiples of something, and sums of them can be rounded."""

import numpy as np

from ..arrays import Floats

MOST_DECIMALS = 4


def common_divisor(amounts: Floats) -> float:
    """Of the finite ones, if they are all equal or have few decimals but for rounding; else zero."""
    amounts = amounts[(amounts > 0) & np.isfinite(amounts)]
    if not len(amounts) or amounts.min() == amounts.max():
        return float(amounts.max(initial=0))
    for decimals in range(MOST_DECIMALS + 1):
        scaled = amounts * 10**decimals
        whole = np.rint(scaled)
        if whole.max() < 2**53 and np.all(abs(scaled - whole) <= 4e-16 * scaled):
            return float(np.gcd.reduce(whole.astype(np.int64)) / 10**decimals)
    return 0.0
