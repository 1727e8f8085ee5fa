"""OpenStreetMap extracts. An arc is a piece of a way, from one junction or end of the way to the next."""

import re
from array import array
from codecs import getincrementaldecoder
from collections.abc import Iterator
from typing import Any

import numpy as np
import osmium

from kmva_tui.network.geodesy import Frame
from kmva_tui.network.model import Floats, Landmark, NumberedIds
from kmva_tui.network.reading import osm_landmarks, osm_tags
from kmva_tui.network.reading.directions.modes import usual_name
from kmva_tui.network.reading.inputs import InputFile, quoted
from kmva_tui.network.reading.lines.junctions import Drawing
from kmva_tui.network.reading.nodes import Ends, Nodes
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables.direction_words import ONEWAY, plain
from kmva_tui.network.reading.tables.records import Records
from kmva_tui.network.shapes import Places, Shapes
from kmva_tui.text import count

_KEPT_TAGS = ("name", "highway", "ref", "bridge", "tunnel")
_UNITS_PER_DEGREE = 1e7
_NOWHERE = 2**31 - 1
_FAILURE = re.compile(rb"<remark>\s*runtime error:([^<]*)")
_DELETED = re.compile(rb"""<way\b(?=[^>]*\saction=["']delete)[^>]*\sid=["'](-?\d{1,18})""")


def read(file: InputFile) -> RawNetwork:
    mode = usual_name(file.options.mode or "auto")
    if mode not in osm_tags.MODES:
        raise file.error(f"--mode takes {', '.join(osm_tags.MODES)} here, not {quoted(mode)}.")
    file.unit = "way"
    file.details |= {"mode": mode, "data": osm_tags.CREDIT}
    ways = _Ways(file, mode)
    drawing, ids, rows = ways.drawing()
    everything = np.ones(len(rows), np.bool_)
    lines, firsts, lasts = drawing.pieces(drawing.junctions(everything)[drawing.spots], drawing.spots)
    used, at, ends = np.unique(
        drawing.spots[np.append(firsts, lasts)], return_index=True, return_inverse=True
    )
    points = drawing.shapes.points[np.append(firsts, lasts)[at]]
    nodes = Nodes(NumberedIds(ids[used]), coordinates=points, frame=Frame(is_degrees=True))
    shapes = drawing.shapes.between(firsts, lasts)
    arcs = ways.records().select(rows[lines])
    _add_lengths(arcs, shapes.sums(nodes.frame.distances(shapes.points[:-1], shapes.points[1:])))
    tails, heads = ends.astype(np.int32).reshape(2, -1)
    return RawNetwork(
        "osm",
        arcs,
        Ends(nodes, tails, heads),
        undirected=True,
        weight="time",
        shapes=shapes,
        lists_once=True,
        landmarks=tuple(ways.landmarks),
    )


def _add_lengths(arcs: Records, metres: Floats) -> None:
    speeds = [arcs.numbers(name) for name in ("speed", "reverse_speed")]
    arcs.columns |= {"length": metres, "time": metres * 0.06 / speeds[0]}
    if (speeds[0] != speeds[1]).any():
        arcs.columns["reverse_time"] = metres * 0.06 / speeds[1]
    else:
        del arcs.columns["reverse_speed"]
    unit = {"": "minute", "time": "minute", "length": "metre"}.get((arcs.input.options.weight or "").lower())
    arcs.input.details |= {"length unit": unit} if unit else {}


class _Ways:
    """Those that the mode may use, and the landmarks that are met while reading them."""

    def __init__(self, file: InputFile, mode: str) -> None:
        self._file, self._mode = file, mode
        self._ids: list[int] = []
        self._tags: list[dict[str, str]] = []
        self._sizes: list[int] = []
        self._blocked: list[int] = []
        self.landmarks: list[Landmark] = []
        self._is_xml = is_xml = (
            not re.match(rb"(?s).{4}\n\tOSMHeader", file.data) and b"<" in file.data[:1000]
        )
        if is_xml and re.search(rb"<!ENTITY", file.data[:65536]):
            raise file.error("XML entities aren't expanded. Write their text out.")
        if is_xml and (remark := _FAILURE.search(file.data[-2000:])):
            cause = quoted(remark[1].decode(errors="replace").strip())
            raise file.error(f"Overpass gave up part of the way, so it is cut short: {cause}. Query again.")
        self._content = _plain_xml(file) if is_xml else file.data  # osmium only borrows it
        self._source = osmium.io.FileBuffer(self._content, "osm" if is_xml else "pbf")
        self._nodes = self._read()
        if not self._ids:
            raise file.error(f"it holds no way that --mode {mode} may use.")
        self._find_stragglers()

    def records(self) -> Records:
        columns: dict[str, Any] = {"osm_id": list(map(str, self._ids))}
        columns |= {key: [tags.get(key, "") for tags in self._tags] for key in _KEPT_TAGS}
        columns["highway"] = [kind or "ferry" for kind in columns["highway"]]
        said = [osm_tags.oneway(tags, self._mode) or "no" for tags in self._tags]
        if odd := {value for value in set(said) if plain(value) not in ONEWAY}:
            self._file.notices.append(osm_tags.unclear_oneway(min(odd)))
        columns["oneway"] = ["no" if value in odd else value.lower() for value in said]
        for name, side in ("speed", "forward"), ("reverse_speed", "backward"):
            columns[name] = np.array(
                [osm_tags.speed(tags, self._mode, side) for tags in self._tags], np.float64
            )
        return Records(self._file, columns, self._ids)

    def drawing(self) -> tuple[Drawing, Places, Places]:
        """The ways, broken at barriers and missing nodes; each spot's id; and each line's way."""
        nodes, ways = self._nodes, np.repeat(np.arange(len(self._ids)), self._sizes)
        if not nodes[:, 0].any() and len(nodes):
            raise self._file.error("its ways don't name their nodes. Query again, ending in `out geom;`.")
        if missing := len(np.unique(nodes[nodes[:, 1] == _NOWHERE, 0])):
            self._file.notices.append(
                f"Ways lead to {count(missing, 'node')} that the file lacks, and stop short of them."
            )
        # A way ends at a barrier, and starts there again.
        rows = np.repeat(np.arange(len(nodes)), 1 + np.isin(nodes[:, 0], self._blocked))
        nodes, ways, is_kept = nodes[rows], ways[rows], nodes[rows, 1] != _NOWHERE
        runs = np.cumsum(np.append(True, (ways[1:] != ways[:-1]) | ~is_kept[:-1] | (rows[1:] == rows[:-1])))
        is_kept &= np.bincount(runs, is_kept)[runs] > 1
        if not is_kept.any():
            raise self._file.error("it holds ways but not their nodes. Export it again with them.")
        _, firsts, sizes = np.unique(runs[is_kept], return_index=True, return_counts=True)
        ids, spots = np.unique(self._parted(nodes[is_kept, 0]), return_inverse=True)
        shapes = Shapes.sized(nodes[is_kept, 1:] / _UNITS_PER_DEGREE, sizes)
        return Drawing(shapes, spots), ids, ways[is_kept][firsts]

    def _parted(self, refs: Places) -> Places:
        """A barrier keeps its id on its first side, and has a new one below zero on each other."""
        at = np.flatnonzero(np.isin(refs, self._blocked))
        others = np.delete(at, np.unique(refs[at], return_index=True)[1])
        refs[others] = min(refs.min(), 0) - 1 - np.arange(len(others))
        return refs

    def _read(self) -> Places:
        """Returns the id, x and y of each node of each way."""
        processor = osmium.FileProcessor(self._source, osmium.osm.NODE | osmium.osm.WAY).with_locations()
        for kind, keys in (osmium.osm.NODE, ["barrier"]), (osmium.osm.WAY, ["highway", "route"]):
            (wanted := osmium.filter.KeyFilter(*keys, *osm_landmarks.KINDS)).enable_for(kind)
            processor.with_filter(wanted)
        # An editor keeps the ways that were deleted, and merged extracts repeat ways.
        nodes, seen = array("q"), set(map(int, _DELETED.findall(self._content) if self._is_xml else ()))
        for item in self._items(processor):
            tags = dict(item.tags)
            if not osm_landmarks.KINDS.keys().isdisjoint(tags):
                self.landmarks += filter(None, [osm_landmarks.landmark_of(item, tags)])
            if item.is_node():
                self._blocked += [item.id] * osm_tags.blocks(tags, self._mode)
            elif osm_tags.admits(tags, self._mode) and item.visible and item.id not in seen:
                before = len(nodes)
                for node in item.nodes:
                    nodes.extend((node.ref, (place := node.location).x, place.y))
                if len(nodes) > 3 * self._file.most_cells:
                    raise self._file.error("its ways have more nodes than the limit for a file of its size.")
                seen.add(item.id)
                self._ids.append(item.id)
                self._tags.append(tags)
                self._sizes.append((len(nodes) - before) // 3)
        return np.array(nodes, np.int64).reshape(-1, 3)

    def _find_stragglers(self) -> None:
        """Overpass writes nodes after their ways or inside them, and editors give new ones ids below zero."""
        if not (lost := self._nodes[:, 1] == _NOWHERE).any():
            return
        wanted = set(self._nodes[lost, 0].tolist())
        processor = osmium.FileProcessor(self._source, osmium.osm.NODE)
        if min(wanted) > 0:
            processor.with_filter(osmium.filter.IdFilter(wanted))
        places = {node.id: (node.location.x, node.location.y) for node in self._items(processor)}
        if lost.mean() > 0.5 and not wanted <= places.keys():
            ways = self._items(osmium.FileProcessor(self._source, osmium.osm.WAY))
            places = {node.ref: (node.x, node.y) for way in ways for node in way.nodes} | places
        self._nodes[lost, 1:] = [
            places.get(ref, (_NOWHERE, _NOWHERE)) for ref in self._nodes[lost, 0].tolist()
        ]

    def _items(self, processor: Any) -> Iterator[Any]:
        try:
            yield from processor
        except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
            cause = str(error).removeprefix("PBF error: ")[:200]
            raise self._file.error(f"the extract is damaged or cut short ({cause}). Copy it again.") from None


def _plain_xml(file: InputFile) -> bytes:
    """Extracts are large and in UTF-8, so one is decoded only if an editor has saved it otherwise."""
    if not file.options.encoding and file.data.startswith((b"<?xml", b"<osm")) and _is_utf8(file.data):
        return file.data
    return re.sub(r"\A<\?xml[^>]*>", "", file.text.lstrip()).encode()


def _is_utf8(data: bytes) -> bool:
    try:
        getincrementaldecoder("utf-8")().decode(data[: 2**24])
    except UnicodeError:
        return False
    return True
