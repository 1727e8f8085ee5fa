"""The named places of OpenStreetMap that a route may start or end at."""

from statistics import fmean
from typing import Any

from kmva_tui.network.landmarks import SETTLEMENTS
from kmva_tui.network.model import Landmark
from kmva_tui.network.reading.nodes import composed

KINDS = {
    "place": {*SETTLEMENTS, "square"},
    "amenity": {
        "hospital", "clinic", "fire_station", "police", "townhall",
        "school", "college", "university", "bus_station", "ferry_terminal",
    },
    "emergency": {"ambulance_station"},
    "railway": {"station", "halt"},
    "aeroway": {"aerodrome", "terminal", "heliport"},
}  # fmt: skip


def landmark_of(item: Any, tags: dict[str, str]) -> Landmark | None:
    """From a node, or from a way round its grounds."""
    kind = next((tags[key] for key, kinds in KINDS.items() if tags.get(key) in kinds), None)
    if not kind or not (name := composed(tags.get("name", "").strip())):
        return None
    locations = [item.location] if item.is_node() else [node.location for node in item.nodes]
    points = {(each.lat, each.lon) for each in locations if each.valid()}
    if not points:
        return None
    latitude, longitude = (round(fmean(values), 6) for values in zip(*points, strict=True))
    return Landmark(name, kind.replace("_", " "), latitude, longitude)
