"""Networks and trip tables as bytes, for the history and for other machines.

An archive is a NumPy .npz file of plain arrays, with text in one JSON member. Nothing is pickled.
Histories hold these for ever, so a member may be added but never renamed or reinterpreted.
"""

import hashlib
import io
import json
import zipfile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kmva_tui.network.demand import Area, Demand
from kmva_tui.network.model import Landmark, Network, NumberedIds
from kmva_tui.network.read_options import Reading
from kmva_tui.network.shapes import Shapes

Members = dict[str, NDArray[Any]]

_ARRAYS = ("tails", "heads", "lengths", "undirected", "back_lengths", "coordinates", "zones")
_TEXTS = ("node_ids", "node_labels", "link_ids", "arc_names", "zone_ids")
_TABLES = ("columns", "node_columns")
_SCALARS = ("geographic", "source", "target")
# Left out when empty, so that a network without them keeps the digest that it has always had.
_OPTIONAL = ("projection", "node_aliases", "text_columns", "landmarks")


def digest(content: Network | Demand) -> str:
    """Identifies the content, whatever its file was called."""
    hasher = hashlib.sha256()
    for name, array in sorted(_members(content).items()):
        hasher.update(f"{name} {array.dtype.str} {array.shape}".encode())
        hasher.update(np.ascontiguousarray(array).data)
    return hasher.hexdigest()


def pack(content: Network | Demand) -> bytes:
    buffer = io.BytesIO()
    # savez_compressed has no choice of level, and its default takes five times as long.
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in _members(content).items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)
    return buffer.getvalue()


def unpack_network(data: bytes, name: str, reading: Reading) -> Network:
    members = _load(data)
    fields = json.loads(members.pop("json").tobytes())
    for table in _TABLES:
        fields[table] = {title: members.pop(f"{table}{at}") for at, title in enumerate(fields[table])}
    fields["landmarks"] = tuple(Landmark(*each) for each in fields.get("landmarks", ()))
    if "shape_points" in members:
        fields["shapes"] = Shapes(members.pop("shape_points"), members.pop("shape_starts"))
    for key, array in members.items():
        fields[key] = NumberedIds(array) if key in _TEXTS else array
    return Network(name=name, reading=reading, **fields)


def unpack_demand(data: bytes) -> Demand:
    members = _load(data)
    fields = json.loads(members.pop("json").tobytes()) if "json" in members else {}
    areas = tuple(Area(name, tuple(nodes)) for name, nodes in fields.get("areas", ()))
    return Demand(**members, notices=tuple(fields.get("notices", ())), areas=areas)


def _load(data: bytes) -> Members:
    with np.load(io.BytesIO(data), allow_pickle=False) as archive:
        return dict(archive)


def _members(content: Network | Demand) -> Members:
    if isinstance(content, Demand):
        arrays: Members = {
            "origins": content.origins,
            "destinations": content.destinations,
            "trips": content.trips,
        }
        extras = {key: value for key in ("notices", "areas") if (value := getattr(content, key))}
        return arrays | (_json(extras) if extras else {})
    members = {key: array for key in _ARRAYS if (array := getattr(content, key)) is not None}
    fields = {key: getattr(content, key) for key in _SCALARS}
    fields |= {key: value for key in _OPTIONAL if (value := getattr(content, key))}
    if content.shapes:
        members |= {"shape_points": content.shapes.points, "shape_starts": content.shapes.starts}
    for key in _TEXTS:
        if isinstance(texts := getattr(content, key), NumberedIds):
            members[key] = texts.numbers
        elif texts is not None:
            fields[key] = list(texts)
    for table in _TABLES:
        columns = getattr(content, table)
        fields[table] = list(columns)
        members |= {f"{table}{at}": values for at, values in enumerate(columns.values())}
    return members | _json(fields)


def _json(fields: dict[str, Any]) -> Members:
    text = json.dumps(fields, default=lambda scalar: scalar.item())
    return {"json": np.frombuffer(text.encode(), np.uint8)}
