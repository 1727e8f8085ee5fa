"""What OpenStreetMap's tags mean for travel, in an extract or in a layer that was made from one."""

import re
from collections.abc import Iterable, Mapping

import numpy as np

from kmva_tui.network.model import Flags
from kmva_tui.network.reading.inputs import quoted
from kmva_tui.network.reading.tables.records import Records
from kmva_tui.text import count

Tags = Mapping[str, str]

CAR_SPEEDS = {
    "motorway": 110, "motorway_link": 60, "trunk": 80, "trunk_link": 50, "primary": 60, "primary_link": 40,
    "secondary": 50, "secondary_link": 35, "tertiary": 40, "tertiary_link": 30, "unclassified": 30,
    "residential": 30, "road": 30, "service": 15, "living_street": 10,
}  # fmt: skip
"""In km/h, where there is no `maxspeed`."""
OWN_SPEEDS = {"bike": 15, "walk": 5}
OTHER_SPEED = 15
"""For ferries, and classes that only a tag opens to cars."""

_STREETS = CAR_SPEEDS.keys() - {"motorway", "motorway_link"}
_PATHS = {"track", "path"}
_CLASSES = {
    "auto": set(CAR_SPEEDS),
    "bike": _STREETS | _PATHS | {"cycleway"},
    "walk": _STREETS
    | _PATHS
    | {"footway", "pedestrian", "steps", "corridor", "platform", "bridleway", "elevator"},
}
CREDIT = "© OpenStreetMap contributors, under the ODbL"
_OSM_ID = re.compile("(?i)osm_?(way_?)?id|@id")

MODES = tuple(_CLASSES)
_MOST_LISTED = 3
_UNBUILT = {"proposed", "planned", "construction", "abandoned", "disused", "razed", "no", "raceway"}
# From the most specific.
_ACCESS = {
    "auto": ("motorcar", "motor_vehicle", "vehicle", "access"),
    "bike": ("bicycle", "vehicle", "access"),
    "walk": ("foot", "access"),
}
_ALLOWING = {"yes", "designated", "permissive", "destination", "customers", "official", "dismount"}
_BARRING = {"no", "private", "agricultural", "forestry", "emergency", "military", "delivery", "permit"}
_BARRING |= {"use_sidepath", "bus", "psv", "restricted"}
_STOPS_CARS = {"bollard", "block", "cycle_barrier", "stile", "kissing_gate", "turnstile", "jersey_barrier"}
_STOPS_CARS |= {"bus_trap", "sump_buster", "planter", "motorcycle_barrier", "debris", "log", "chain"}
_STOPS_ALL = {"wall", "fence", "hedge"}
_STOPS = {"auto": _STOPS_CARS, "bike": {"stile", "kissing_gate", "turnstile"}, "walk": set[str]()}
_NOT_ROADS: tuple[str, ...] = (
    "barrier",
    "waterway",
    "railway",
    "power",
    "natural",
    "boundary",
    "manmade",
    "aerialway",
)
_NOT_ROADS += ("building", "landuse", "leisure", "aeroway")
_LANES = ("cycleway", "cycleway:left", "cycleway:right")
_SPECIAL_TAGS = {*_LANES, *(f"{lane}:oneway" for lane in _LANES)} | {
    tag for key in sum(_ACCESS.values(), ()) for tag in (f"oneway:{key}", f"{key}:forward", f"{key}:backward")
}
DIRECTION_TAGS = ("oneway", "junction", "highway", *sorted(_SPECIAL_TAGS))
ACCESS_TAGS = ("highway", "route", "area", "service", "motorroad", *dict.fromkeys(sum(_ACCESS.values(), ())))
_KEPT_TAGS = {*DIRECTION_TAGS, *ACCESS_TAGS, *_NOT_ROADS, "name", "ref", "bridge", "tunnel", "maxspeed"}
# As hstore or JSON, or as Python prints a dictionary.
_PACKED_PAIR = re.compile(r"""["']([\w:]+)["']\s*(?:=>|:)\s*["']((?:[^"\\]|\\.)*?)["'](?=\s*(?:[,}]|$))""")
_SPEED = re.compile(r"(\d+(?:\.\d+)?) *(mph|knots)?")
_KM_PER = {"mph": 1.609344, "knots": 1.852, None: 1.0}


def admits(tags: Tags, mode: str) -> bool:
    """A tag for the mode itself opens or closes any way; a plain `access` can only close it."""
    kind = tags.get("highway", "")
    if kind in _UNBUILT or (not kind and tags.get("route") != "ferry"):
        return False
    if mode == "auto" and (kind == "steps" or tags.get("area") == "yes"):
        return False
    key, allowed = _access(tags, mode)
    if allowed is False or (allowed and key not in ("access", "vehicle")):
        return allowed
    is_reserved = (
        tags.get("service") == "emergency_access" if mode == "auto" else tags.get("motorroad") == "yes"
    )
    return kind in _CLASSES[mode] and not is_reserved


def blocks(node_tags: Tags, mode: str) -> bool:
    """A gate or the like is open unless its tags close it."""
    if "barrier" not in node_tags:
        return False
    if (allowed := _access(node_tags, mode)[1]) is not None:
        return not allowed
    return node_tags["barrier"] in _STOPS[mode] | _STOPS_ALL or node_tags.get("locked") == "yes"


def oneway(tags: Tags, mode: str) -> str:
    """The value of `oneway` that applies to the mode, or that the kind of road implies."""
    implied = tags.get("junction") in ("roundabout", "circular") or tags.get("highway") == "motorway"
    return own_oneway(tags, mode) or tags.get("oneway") or ("yes" if implied else "")


def own_oneway(tags: Tags, mode: str) -> str:
    """What overrules `oneway` for this mode, if anything."""
    if mode != "walk" and _SPECIAL_TAGS.isdisjoint(tags):
        return ""
    for key in _ACCESS[mode]:
        if value := tags.get(f"oneway:{key}"):
            return value
        for side, remaining in ("backward", "yes"), ("forward", "-1"):
            if tags.get(f"{key}:{side}") in _BARRING and not (mode == "bike" and _has_contraflow(tags)):
                return remaining
        if key == "bicycle" and _has_contraflow(tags):
            return "no"
    return "no" if mode == "walk" else ""


def _has_contraflow(tags: Tags) -> bool:
    return any(
        tags.get(lane, "").startswith("opposite") or tags.get(f"{lane}:oneway") in ("-1", "no")
        for lane in _LANES
    )


def speed(tags: Tags, mode: str, direction: str) -> float:
    """In km/h, `forward` or `backward` along the way."""
    if "highway" not in tags:
        return OTHER_SPEED
    if mode in OWN_SPEEDS:
        return OWN_SPEEDS[mode]
    limit = tags.get(f"maxspeed:{direction}") or tags.get("maxspeed", "")
    if (found := _SPEED.search(limit)) and 0 < float(found[1]) < 1000:
        return float(found[1]) * _KM_PER[found[2]]
    return OWN_SPEEDS["walk"] if limit == "walk" else CAR_SPEEDS.get(tags["highway"], OTHER_SPEED)


def unclear_oneway(example: str) -> str:
    return f"Ways whose oneway is {quoted(example)}, or as unclear, were read as two-way."


def expand_other_tags(arcs: Records) -> None:
    """GDAL and osm2pgsql pack most tags into one column. Those that bear on routes get their own."""
    if "fclass" in arcs.columns and "highway" not in arcs.columns:  # as Geofabrik calls it
        arcs.columns["highway"] = [
            re.sub(r"_grade\d$", "", cell).replace("unknown", "road") for cell in arcs.text("fclass")
        ]
    column = arcs.find(("othertags", "alltags", "tags"))
    if column is None or not any(map(_PACKED_PAIR.search, arcs.sample(column))):
        return
    if cut := sum(len(cell.encode()) in (253, 254) and cell[-1] not in '"}' for cell in arcs.text(column)):
        arcs.input.notices.append(
            f"A shapefile has cut {quoted(column)} short on {count(cut, 'line')}, so tags such as oneway "
            "may be lost. Open the extract itself, or save it as a GeoPackage."
        )
    rows = [dict(_PACKED_PAIR.findall(cell)) for cell in arcs.text(column)]
    for key in sorted(_KEPT_TAGS.intersection(key for row in rows for key in row)):
        own = arcs.text(key) if key in arcs.columns else [""] * len(rows)
        arcs.columns[key] = [cell or row.get(key, "") for cell, row in zip(own, rows, strict=True)]


def admitted(arcs: Records, mode: str) -> Flags:
    """Per row of a layer. Where OSMnx has merged ways, each of them must admit the mode."""
    found = np.ones(len(arcs), np.bool_)
    for item in range(_MOST_LISTED):
        rows = tags_of(arcs, ACCESS_TAGS, item)
        verdicts = {key: admits(tags, mode) for key, tags in {id(tags): tags for tags in rows}.items()}
        found &= [verdicts[id(tags)] for tags in rows]
    return found


def tags_of(arcs: Records, keys: Iterable[str], item: int = 0) -> list[Tags]:
    """Per row of a layer. Where OSMnx lists several values, this one of them."""
    found = {key: arcs.find((re.sub("[_:]", "", key),)) for key in keys}
    columns = {key: arcs.text(column) for key, column in found.items() if column}
    rows = zip(*columns.values(), strict=True) if columns else [()] * len(arcs)
    known: dict[tuple[str, ...], Tags] = {}

    def tags(cells: tuple[str, ...]) -> Tags:
        values = (cell.split(",")[: item + 1][-1].strip("[]' ").lower() for cell in cells)
        return {
            key: value for key, value in zip(columns, values, strict=True) if value not in ("", "nan", "none")
        }

    return [known.get(cells) or known.setdefault(cells, tags(cells)) for cells in rows]


def has_road_classes(arcs: Records) -> bool:
    column = arcs.find(("highway",))
    return column is not None and any(
        cell.split(",")[0].strip("[]' ") in _CLASSES["walk"] | _CLASSES["bike"] | _CLASSES["auto"]
        for cell in arcs.sample(column)
    )


def not_roads(arcs: Records) -> Flags:
    """In a layer of all kinds of line: the fences, streams and the like."""
    if not has_road_classes(arcs) or not arcs.find(_NOT_ROADS):
        return np.zeros(len(arcs), np.bool_)
    rows, has_every_kind = tags_of(arcs, ("highway", "route", *_NOT_ROADS)), "other_tags" in arcs.columns
    return np.array(
        [
            (has_every_kind or bool(tags)) and "highway" not in tags and tags.get("route") != "ferry"
            for tags in rows
        ]
    )


def _access(tags: Tags, mode: str) -> tuple[str, bool | None]:
    for key in _ACCESS[mode]:
        values = set(tags[key].split(";")) if key in tags else None
        if values and (values & _ALLOWING or values <= _BARRING):
            return key, bool(values & _ALLOWING)
    return "", None


def note_origin(arcs: Records, weight: str) -> None:
    """OpenStreetMap's data keeps its credit through OSMnx, Overpass and a GIS. OSMnx has fixed units."""
    if any(map(_OSM_ID.fullmatch, arcs.columns)) or has_road_classes(arcs):
        arcs.input.details["data"] = CREDIT
    if "osmid" in arcs.columns and (unit := {"length": "metre", "travel_time": "second"}.get(weight)):
        arcs.input.details["length unit"] = unit
