"""The names that people give to columns. All are compared without case, accents, punctuation or units."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache


def word_set(names: str) -> frozenset[str]:
    return frozenset(names.split())


# Each pair names the tail and the head. The earlier pair wins where a table has two.
_END_WORDS = [
    tuple(pair.split("/"))
    for pair in re.findall(
        r"\S+",
        """u/v from/to source/target init/term tail/head src/dst src/dest src/tgt src/trg source/destination
        source/dest source/sink origin/destination origin/dest orig/dest start/end begin/end start/stop
        start/finish start/target initial/terminal upstream/downstream f/t o/d i/j a/b s/t 1/2 0/1 von/nach
        von/bis von/zu start/ziel quelle/ziel de/a de/vers origine/destination depart/arrivee origen/destino
        desde/hasta origem/destino de/para da/a origine/destinazione van/naar fra/til fran/till откуда/куда
        起点/终点 起点/終点 출발/도착 시점/종점 출발지/도착지""",
    )
]
_VAGUE_TAILS = word_set("start begin initial depart a f i o s")
_NODE_WORDS = word_set("node nodes nodeno vertex junction jnct knoten")
_PLACE_WORDS = word_set("station stop zone taz city id no n v")

_LENGTH_WORDS = word_set(
    """length lengths len leng weight weights wt distance dist cost costs time times duration impedance
    latency delay rtt km kms kilometers kilometres meters metres miles minutes mins seconds secs hours
    traveltime freeflowtime fftt fft ftime fftime linklength edgelength arclength edgeweight lange laenge
    distanz entfernung zeit fahrzeit reisezeit dauer kosten gewicht longueur duree temps cout poids distancia
    tiempo costo coste peso comprimento tempo custo lunghezza distanza lengte afstand reistijd длина
    расстояние время 长度 距离 距離 거리 길이 시간"""
)
_VAGUE_LENGTHS = word_set("value w")
# A word that makes a column something other than a length: weight_limit, km/h, departure_time.
_OTHER_WORDS = word_set(
    """id ids fid gid osmid objectid key index idx no nr number code type class category kind unit units name
    label limit max capacity cap speed maxspeed kph mph lanes lane line route flow volume toll grade
    width year date stamp timestamp zone start end departure arrival from to per directed oneway dir direction
    lat lon lng latitude longitude x y unnamed reversed"""
)

LINK_IDS = ("linkid", "edgeid", "arcid", "segmentid", "roadid", "osmid", "id", "fid", "objectid", "gid")
ARC_NAMES = ("name", "streetname", "street", "roadname", "road", "linkname", "fullname", "label", "linklabel")
NODE_IDS = ("nodeid", "id", "node", "osmid", "stationid", "stopid", "vertex", "name")
NODE_LABELS = ("label", "name", "nodename", "stationname", "stopname")
LONGITUDES, LATITUDES = ("longitude", "lon", "lng", "long", "stoplon"), ("latitude", "lat", "stoplat")
XS, YS = ("x", "xcoord", "easting"), ("y", "ycoord", "northing")
# A shapefile cuts its columns' names to ten letters, and they stay cut in what is exported from it.
_UNCUT = {
    name[:10]: name
    for name in word_set(
        """from_node_id allowed_uses reverse_cost free_flow_time travel_time is_centroid bidirectional
        directionality destination motor_vehicle street_name is_directed oneway_bicycle"""
    )
}


@lru_cache(4096)
def words(name: str) -> tuple[str, ...]:
    """`FromNodeID` and `from_node_id (new)` both give from, node, id."""
    name = _UNCUT.get(name.lower(), name)
    name = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", name[:200]).strip() or name[:200]
    name = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", name))
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", name))
    return tuple(re.findall(r"[^\W\d_]+|\d+", name.casefold()))


def key(name: str) -> str:
    return "".join(words(name))


def find(names: Iterable[str], wanted: Sequence[str]) -> str | None:
    """The name that matches the earliest of the wanted keys."""
    by_key = {key(name): name for name in reversed(list(names))}
    return next((by_key[want] for want in wanted if want in by_key), None)


def find_ends(names: Iterable[str]) -> tuple[str, str] | None:
    """The two columns whose names differ only as from differs from to, such as `a_node` and `b_node`."""
    return min(found, key=lambda pair: pair[:2])[2:] if (found := _end_pairs(names)) else None


def names_nodes(tail: str, head: str) -> bool:
    """`from_node` and `source` do. `from_mp` and `begin` may name anything."""
    return any(doubt < 3 for doubt, *_ in _end_pairs([tail, head]))


def _end_pairs(names: Iterable[str]) -> list[tuple[int, int, str, str]]:
    by_key = {key(name): name for name in reversed(list(names))}
    found = []
    for rank, (tail, head) in enumerate(_END_WORDS):
        for tail_key, tail_name in reversed(by_key.items()):
            for rest, head_key in _counterparts(tail_key, tail, head):
                if head_key in by_key and (doubt := _doubt(rest, tail_name, tail)) is not None:
                    found.append((doubt, rank, tail_name, by_key[head_key]))
    return found


def _counterparts(name: str, tail: str, head: str) -> Iterable[tuple[str, str]]:
    """What is left of a key without the word for the tail, and the key that the head would then have."""
    for match in re.finditer(tail, name) if tail in name else ():
        before, after = name[: match.start()], name[match.end() :]
        yield before + after, before + head + after


def _doubt(rest: str, name: str, tail: str) -> int | None:
    """From 0 for from_node to 4 for from_airport; None for what can't be a node, as start_time or x1."""
    stems = {rest, rest.removesuffix("id")}
    if stems & _NODE_WORDS:
        return 0
    if stems & _PLACE_WORDS:
        return 2
    if tail.isdigit() and (not rest or rest.isdigit()):
        return None
    if not rest:
        return 3 if tail in _VAGUE_TAILS else 1
    others = set(words(name)) - {tail, "id", "name", "code", "no"}
    return 4 if tail in words(name) and not others & (_LENGTH_WORDS | _OTHER_WORDS) else None


def describe_nodes(names: Sequence[str]) -> bool:
    """An id and a place, with no ends: the header of the file that often lies beside the links."""
    placed = find(names, (*LONGITUDES, *XS)) and find(names, (*LATITUDES, *YS))
    return bool(placed and find(names, NODE_IDS) and not find_ends(names))


def is_length(name: str) -> bool:
    parts = set(words(name))
    is_rate = bool(re.search(r"/\s*[hs]|km_?h", name, re.IGNORECASE))
    return is_plain_length(name) or bool(parts & _LENGTH_WORDS and not parts & _OTHER_WORDS and not is_rate)


def is_plain_length(name: str) -> bool:
    return key(name) in _LENGTH_WORDS


def is_vague_length(name: str) -> bool:
    return key(name) in _VAGUE_LENGTHS


def is_link_id(name: str) -> bool:
    return key(name) in (*LINK_IDS, "key")


def is_no_length(name: str) -> bool:
    return bool(set(words(name)) & _OTHER_WORDS) or key(name).endswith("id")
