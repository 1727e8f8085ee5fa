"""A made-up town on a river, as the files that a planner would have.

Three bridges lie close together, so each alone is hardly missed. The only other is out on the ring road.
"""

import json
import math
import random
from collections.abc import Iterator
from itertools import pairwise, permutations
from typing import Any, NamedTuple

Spot = tuple[float, float]
"""A column and a row of the street grid; rows count from the south."""

AVENUES = [
    "West End", "Orchard Road", "Chapel Lane", "Mill Lane", "Tanner's Row", "High Street",
    "Corn Street", "Abbey Road", "School Lane", "Foundry Road", "Meadow Way", "East End",
]  # fmt: skip
STREETS = [
    "Heath Road", "Hospital Road", "Park Street", "South Quay",
    "North Quay", "Market Street", "Station Road", "Hill Road",
]  # fmt: skip
SOUTH_BANK = 3
BRIDGES = {3: "Mill Bridge", 5: "Old Bridge", 7: "Abbey Bridge"}
SPEEDS = {"Station Road": 40, "High Street": 40, "Hospital Road": 40, "Ring Road": 40, "Ring Bridge": 40}
USUAL_SPEED = 25
SOURCE, TARGET = (2, 6), (7, 1)
HOSPITALS: dict[Spot, str] = {TARGET: "General Hospital", (9, 6): "Hill Hospital"}
# Each with its people.
QUARTERS: dict[Spot, tuple[str, int]] = {
    (1, 5): ("Westgate", 2400), (3, 5): ("Millside", 3100), (6, 5): ("Old Town", 5200),
    (7, 6): ("Hilltop", 1800), (10, 5): ("Eastfield", 2600), (1, 1): ("Orchards", 2900),
    (4, 2): ("Southbank", 4700), (5, 1): ("The Heath", 1500), (10, 2): ("Foundry", 3300),
    (5.6, 3.5): ("Abbot's Isle", 300),
}  # fmt: skip
LABELS = {SOURCE: "Ambulance Station", **HOSPITALS, **{spot: name for spot, (name, _) in QUARTERS.items()}}
BLOCK_METRES, RIVER_METRES = (330, 240), 260
# In the open Atlantic, so that nobody takes it for a real place.
LONGITUDE, LATITUDE, METRES_PER_DEGREE = -30.0, 45.0, 111_132


class Road(NamedTuple):
    name: str
    spots: list[Spot]
    """Its ends, and what it bends through."""


def network_json() -> str:
    roads = list(_roads())
    spots = sorted({road.spots[at] for road in roads for at in (0, -1)})
    ids = {spot: number for number, spot in enumerate(spots, 1)}
    nodes = [
        dict(zip(("lon", "lat"), _degrees(spot), strict=True), id=ids[spot], name=LABELS.get(spot, ""))
        for spot in spots
    ]
    links = [
        {"source": ids[road.spots[0]], "target": ids[road.spots[-1]], **_columns(road)} for road in roads
    ]
    return json.dumps({"directed": False, "graph": {"crs": "EPSG:4326"}, "nodes": nodes, "links": links})


def trips_csv() -> str:
    """A gravity model."""
    rows = [
        f"{origin},{destination},{round(people * others / 9 / (1000 + math.dist(_metres(a), _metres(b))))}"
        for (a, (origin, people)), (b, (destination, others)) in permutations(QUARTERS.items(), 2)
    ]
    return "\n".join(["origin,destination,trips", *rows])


def people_csv() -> str:
    return "\n".join(["origin,people", *(f"{name},{people}" for name, people in QUARTERS.values())])


def _roads() -> Iterator[Road]:
    rng, last_column, last_row = random.Random(4), len(AVENUES) - 1, len(STREETS) - 1
    for column, avenue in enumerate(AVENUES):
        for row, street in enumerate(STREETS):
            for name, end in (street, (column + 1, row)), (avenue, (column, row + 1)):
                is_inside = end[0] <= last_column and end[1] <= last_row
                is_needed = name in SPEEDS or "Quay" in name or {end, (column, row)} & LABELS.keys()
                if (
                    is_inside
                    and (row, end[1]) != (SOUTH_BANK, SOUTH_BANK + 1)
                    and (is_needed or rng.random() < 0.8)
                ):
                    yield Road(name, [(column, row), end])
    for column, name in BRIDGES.items():
        stops = [SOUTH_BANK, *[SOUTH_BANK + 0.5] * (name == "Old Bridge"), SOUTH_BANK + 1]
        yield from (Road(name, [(column, south), (column, north)]) for south, north in pairwise(stops))
    yield Road("Isle Walk", [(5, 3.5), (5.6, 3.5)])
    # An arc of an ellipse, from Hospital Road round to Station Road.
    ring = [
        (11 + 2.6 * math.sin(turn), 3.5 - 2.5 * math.cos(turn))
        for turn in (math.pi * at / 24 for at in range(1, 24))
    ]
    yield Road("Ring Road", [(11, 1), *ring[:10]])
    yield Road("Ring Bridge", ring[9:14])
    yield Road("Ring Road", [*ring[13:], (11, 6)])


def _columns(road: Road) -> dict[str, Any]:
    spots = [road.spots[0]]
    for (x, y), (next_x, next_y) in pairwise(road.spots):
        spots += [(x + (next_x - x) * share, y + (next_y - y) * share) for share in (0.25, 0.5, 0.75)]
        spots.append((next_x, next_y))
    metres = sum(math.dist(_metres(one), _metres(other)) for one, other in pairwise(spots))
    speed = SPEEDS.get(road.name, USUAL_SPEED)
    return {
        "name": road.name,
        "minutes": round(0.06 * metres / speed, 2),
        "metres": round(metres),
        "bridge": "yes" if "Bridge" in road.name else "no",
        "geometry": f"LINESTRING ({', '.join('{} {}'.format(*_degrees(spot)) for spot in spots)})",
    }


def _metres(spot: Spot) -> tuple[float, float]:
    """The grid, parted by the river and bent along it."""
    column, row = spot
    bend = 170 * math.sin(column / 1.7) / (1 + abs(row - SOUTH_BANK - 0.5) / 4)
    river = RIVER_METRES * min(max(row - SOUTH_BANK, 0), 1)
    return BLOCK_METRES[0] * column + 70 * math.sin(row / 1.5 + column / 4), BLOCK_METRES[
        1
    ] * row + river + bend


def _degrees(spot: Spot) -> tuple[float, float]:
    east, north = (each / METRES_PER_DEGREE for each in _metres(spot))
    return round(LONGITUDE + east / math.cos(math.radians(LATITUDE)), 6), round(LATITUDE + north, 6)
