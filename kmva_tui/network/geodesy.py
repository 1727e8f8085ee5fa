"""Coordinate systems, and true distances in them. pyproj is imported only when one has to be worked out."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kmva_tui.network.shapes import Points

_PLAIN_DEGREES = re.compile(r"(?is)(?!.*proj(cs|crs))(.*\D)?(4326\b|crs84|proj=longlat).*")
# PROJ would open, or fetch, the files that these name.
_NAMES_A_FILE = re.compile(r"(?i)grids\s*=(?!@null)|file\s*[=\[]|init\s*=(?!epsg:)")


@dataclass(frozen=True)
class Frame:
    """What coordinates mean: degrees, a projection that pyproj may know, or neither."""

    is_degrees: bool = False
    projection: str = ""

    @classmethod
    def of(cls, points: Points, declared: str) -> "Frame":
        """Without a declared system, the numbers themselves decide."""
        if _PLAIN_DEGREES.fullmatch(declared := declared.strip()):
            return cls(within_globe(points))
        if declared and not within_globe(points):
            return cls(False, declared)
        if (system := _system(declared)) is None:
            return cls(look_like_degrees(points))
        return cls(True) if system.is_geographic else cls(False, declared)

    @property
    def is_on_earth(self) -> bool:
        return self.is_degrees or self._to_degrees is not None

    def degrees(self, points: Points) -> Points:
        """Longitudes and latitudes; NaN for a point that the projection doesn't cover."""
        if self.is_degrees:
            return points
        found = np.column_stack(
            self._to_degrees.transform(*(axis.tolist() if len(axis) == 1 else axis for axis in points.T))
        )
        return np.where(np.isfinite(found), found, np.nan)

    def distances(self, starts: Points, ends: Points) -> NDArray[np.float64]:
        """Metres on the WGS 84 ellipsoid; or, off the earth, straight lines in the coordinates' own unit."""
        if not self.is_on_earth:
            with np.errstate(over="ignore"):
                return np.asarray(np.hypot(*(ends - starts).T))
        import pyproj

        # pyproj takes an array of one for a number, so there is always one more.
        starts, ends = (np.vstack([self.degrees(points), np.zeros((2, 2))]) for points in (starts, ends))
        return np.asarray(pyproj.Geod(ellps="WGS84").inv(*starts.T, *ends.T)[2][:-2])

    def metres_per_unit(self, near: Points) -> NDArray[np.float64]:
        """Along x and y, in the middle of these points. Off the earth, a unit is taken for a metre."""
        middle, step = np.nanmedian(near, axis=0), 1e-4 if self.is_degrees else 1.0
        scale = self.distances(np.array([middle, middle]), middle + step * np.eye(2)) / step
        return np.where(scale > 0, scale, 1.0)

    @cached_property
    def _to_degrees(self) -> Any:
        if (system := _system(self.projection)) is None:
            return None
        import pyproj

        try:
            return pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True)
        except pyproj.exceptions.ProjError:  # such as a local grid, or one on Mars
            return None


def within_globe(points: Points) -> bool:
    return not (np.abs(points) > (180, 90)).any()


def look_like_degrees(points: Points) -> bool:
    """For coordinates that don't say: a region lies far from (0, 0) for its size, and a drawing doesn't."""
    known = points[~np.isnan(points).any(axis=1)]
    if not len(known) or not within_globe(known) or (known == known.round()).all():
        return False
    return bool(np.abs(known.mean(axis=0)).max() > max(np.ptp(known, axis=0).max(), 3))


def _system(declared: str) -> Any:
    # A bare word would be matched loosely against the names of all systems.
    if not re.search(r"\d", declared) or _NAMES_A_FILE.search(declared):
        return None
    import pyproj

    try:
        return pyproj.CRS.from_user_input(re.sub(r"(?i)^\W*init\W+(epsg:\d+).*", r"\1", declared))
    except (pyproj.exceptions.ProjError, ValueError):
        return None
