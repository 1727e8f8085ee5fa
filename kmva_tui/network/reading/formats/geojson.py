"""GeoJSON lines. An arc's ends come from its properties or, failing that, from shared end points."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from kmva_tui.network.model import Floats
from kmva_tui.network.reading.draft import Draft
from kmva_tui.network.reading.geometry import distances, within_globe
from kmva_tui.network.reading.graphs import Attributes
from kmva_tui.network.reading.inputs import InputFile
from kmva_tui.network.reading.json_text import as_attributes, load
from kmva_tui.network.reading.links import YES, among, apply_directions, end_columns, take_ends
from kmva_tui.network.reading.nodes import NO_NODE, Ends, named_ends
from kmva_tui.network.reading.tables.records import Records, listed
from kmva_tui.text import count

_DEGREE_SYSTEMS = ("crs84", "4326", "4269", "4258", "4283", "4167", "4612", "6668", "4674", "4490")
_UNDRAWN = np.full((2, 2), np.nan)
_DECIMALS = 7
"""End points that agree to this many decimals are one node: about a centimetre, in degrees."""


class Line(NamedTuple):
    feature: int
    properties: Attributes
    points: Floats


def read(file: InputFile) -> Draft:
    return draft_features(file, load(file))


def features_of(document: object) -> list[Any]:
    features = document.get("features", [document]) if isinstance(document, dict) else document
    is_geojson = isinstance(features, list) and any(_member(item, "type") == "Feature" for item in features)
    return features if is_geojson and isinstance(features, list) else []


def draft_features(file: InputFile, document: object) -> Draft:
    file.unit = "feature"
    lines = _lines(file, features_of(document))
    if not lines:
        raise file.error("no arcs were found: it has no LineString features.")
    arcs = _records(file, lines)
    if columns := _end_columns(arcs, lines):
        draft = Draft("geojson", arcs, take_ends(arcs, *columns))
    else:
        lines = _drawn(file, lines)
        arcs = _records(file, lines)
        draft = Draft("geojson", arcs, _shared_ends(arcs, lines), undirected=True)
        lines = _apply_oneway(draft, lines)
    apply_directions(draft)
    _place_nodes(draft, lines, str(_member(document, "crs") or "crs84").lower())
    # The Transportation Networks collection publishes its TNTP files in this form too.
    if columns == ("init_node", "term_node") and "free_flow_time" in arcs.columns:
        draft.weight = "free_flow_time"
    return draft


def _member(item: object, key: str) -> Any:
    return item.get(key) if isinstance(item, dict) else None


def _lines(file: InputFile, features: list[Any]) -> list[Line]:
    lines, others = [], 0
    for number, feature in enumerate(features, 1):
        geometry = _member(feature, "geometry")
        kind, parts = _member(geometry, "type"), _member(geometry, "coordinates")
        if kind in ("Point", "MultiPoint", "Polygon", "MultiPolygon"):
            others += 1
            continue
        points = _points([parts] if kind == "LineString" else parts)
        properties = as_attributes({"id": _member(feature, "id")}) | as_attributes(
            _member(feature, "properties")
        )
        lines.append(Line(number, properties, _UNDRAWN if points is None else points))
    if others:
        file.details["ignored"] = f"{count(others, 'feature')} other than lines"
    return lines


def _records(file: InputFile, lines: list[Line]) -> Records:
    return Records.of(file, [line.properties for line in lines], [line.feature for line in lines])


def _drawn(file: InputFile, lines: list[Line]) -> list[Line]:
    for line in lines:
        if line.points is _UNDRAWN:
            file.reject(line.feature, "its geometry isn't one unbroken line", "Split it into single parts")
    if drawn := [line for line in lines if line.points is not _UNDRAWN]:
        return drawn
    raise file.error("no arcs were found: no feature is one unbroken line.")


def _points(parts: Any) -> Floats | None:
    """GIS programs save even plain lines as multi-lines, whose parts make one arc if they join up."""
    try:
        arrays = [np.array([point[:2] for point in part], dtype=np.float64) for part in parts]
    except (TypeError, ValueError, KeyError, OverflowError):
        return None
    sound = all(
        part.ndim == 2 and len(part) > 1 and part.shape[1] == 2 and (abs(part) < 1e15).all()
        for part in arrays
    )
    if not arrays or not sound or any((first[-1] != second[0]).any() for first, second in pairwise(arrays)):
        return None
    return np.concatenate(arrays)


def _end_columns(arcs: Records, lines: list[Line]) -> tuple[str, str] | None:
    """`from` and `to` may be cross streets or mileposts. They are nodes if each stays in one place."""
    columns = end_columns(arcs)
    if columns is None or arcs.input.options.from_column or arcs.input.options.to_column:
        return columns
    places: dict[str, Floats] = {}
    strays = 0
    for line, *names in zip(lines, *map(arcs.text, columns), strict=True):
        tips = line.points[[0, -1]]
        reach = np.abs(tips[0] - tips[1]).max() / 2  # Lines may be drawn backwards, or stop short of a node.
        for name, tip in zip(names, tips, strict=True):
            strays += not name or bool(np.abs(tips - places.setdefault(name, tip)).max(axis=1).min() > reach)
    if strays <= len(lines) / 2:
        return columns
    arcs.input.notices.append(
        f"{listed(columns)} don't agree with the lines' positions, so lines were joined by end points. "
        "To use them anyway, give --from-column and --to-column."
    )
    return None


def _shared_ends(arcs: Records, lines: list[Line]) -> Ends:
    """Nodes are numbered from 1 as they first appear, and labelled with their position."""
    numbers: dict[tuple[float, ...], str] = {}
    ids = [
        numbers.setdefault(_position(line, end), str(len(numbers) + 1)) for line in lines for end in (0, -1)
    ]
    ends = named_ends(arcs, ids[::2], ids[1::2])
    ends.nodes.labels = [f"{x:.12g},{y:.12g}" for x, y in numbers]
    arcs.input.details["ends"] = "shared end points"
    inner = {tuple(point) for line in lines for point in line.points[1:-1].round(_DECIMALS).tolist()}
    if touching := len(inner & numbers.keys()):
        arcs.input.notices.append(
            f"At {count(touching, 'place')} a line ends in the middle of another, and the two aren't joined. "
            "If those are junctions, split the lines there."
        )
    return ends


def _position(line: Line, end: int) -> tuple[float, ...]:
    return tuple(line.points[end].round(_DECIMALS).tolist())


def _apply_oneway(draft: Draft, lines: list[Line]) -> list[Line]:
    """OpenStreetMap's `oneway` is yes along the line and -1 against it; Geofabrik writes F and T."""
    if (column := draft.arcs.find(("oneway",))) is None:
        return lines
    cells, ends = draft.arcs.take(column), draft.ends
    lettered = among(cells, ("b",)).any()
    against = among(cells, ("-1", "reverse", "tf", *(("t",) if lettered else ())))
    draft.undirected = ~(against | among(cells, (*YES, "ft", *(("f",) if lettered else ()))))
    ends.tails[against], ends.heads[against] = ends.heads[against], ends.tails[against]
    draft.arcs.input.details["one-way lines"] = f"{(~draft.undirected).sum():,}, by {column}"
    return [
        line._replace(points=line.points[::-1]) if turn else line
        for line, turn in zip(lines, against, strict=True)
    ]


def _place_nodes(draft: Draft, lines: list[Line], crs: str) -> None:
    ends, nodes = draft.ends, draft.ends.nodes
    nodes.coordinates = np.full((len(nodes.ids), 2), np.nan)
    for indices, end in ((ends.heads, -1), (ends.tails, 0)):
        tips = np.array([line.points[end] for line in lines])
        known = (indices != NO_NODE) & ~np.isnan(tips[:, 0])
        nodes.coordinates[indices[known]] = tips[known]
    points = np.concatenate([line.points for line in lines])
    nodes.geographic = within_globe(points) and any(system in crs for system in _DEGREE_SYSTEMS)
    steps = np.append(distances(points[:-1], points[1:], nodes.geographic), 0)
    stops = np.cumsum([len(line.points) for line in lines])
    steps[stops - 1] = 0  # The jump from one line to the next.
    draft.drawn_lengths = np.add.reduceat(steps, np.append(0, stops[:-1]))
