"""Distances between coordinates, and whether coordinates are degrees."""

import numpy as np

from kmva_tui.network.model import Floats

EARTH_RADIUS = 6_371_008.8
"""The mean radius, in metres."""


def within_globe(points: Floats) -> bool:
    return not (np.abs(points) > (180, 90)).any()


def look_like_degrees(points: Floats) -> bool:
    """For coordinates that don't say: a region lies far from (0, 0) for its size, and a drawing doesn't."""
    known = points[~np.isnan(points).any(axis=1)]
    if not len(known) or not within_globe(known) or (known == known.round()).all():
        return False
    return bool(np.abs(known.mean(axis=0)).max() > max(np.ptp(known, axis=0).max(), 3))


def distances(starts: Floats, ends: Floats, geographic: bool) -> Floats:
    """Between degrees, metres along the great circle; otherwise the straight line, in their own unit."""
    with np.errstate(over="ignore"):
        if not geographic:
            return np.asarray(np.hypot(*(ends - starts).T))
    (lon1, lat1), (lon2, lat2) = np.radians(starts).T, np.radians(ends).T
    haversine = np.sin((lat2 - lat1) / 2) ** 2 + np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(haversine.clip(0, 1))))
