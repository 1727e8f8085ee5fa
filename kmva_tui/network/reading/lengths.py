"""Which values are the arcs' lengths, and whether they can be used."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.network.model import Flags, Floats
from kmva_tui.network.reading import osm_tags
from kmva_tui.network.reading.inputs import quoted
from kmva_tui.network.reading.nodes import NO_NODE
from kmva_tui.network.reading.pairs import find_pairs, pair_for
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.records import Records, listed

HOPS, GEODESIC = "hops", "geodesic"
_KEPT_BY_GIS = re.compile("shape(st)?len(g|gth)?|stlength(shape|geom)?")
_DEGREES_AT_MOST = 0.1


class WeightNeededError(InputError):
    """The file doesn't say which column is the length. An interface may offer the candidates."""

    candidates: Sequence[str] = ()


class Term(NamedTuple):
    """A column for each direction, mostly the same one; or `hops` or `geodesic`."""

    forward: str
    backward: str

    def __str__(self) -> str:
        return self.forward if self.forward == self.backward else f"{self.forward} and {self.backward}"


class Weight(NamedTuple):
    amount: Term
    divisor: Term | None = None

    def __str__(self) -> str:
        return str(self.amount) if self.divisor is None else f"{self.amount} / {self.divisor}"


def choose_weight(raw: RawNetwork) -> Weight:
    arcs = raw.arcs
    if (asked := arcs.input.options.weight) is None:
        return Weight(_term(arcs, _usual_weight(raw)))
    amount, slash, divisor = asked.rpartition("/")
    if slash and not any(name.casefold() == asked.casefold() for name in arcs.columns):
        return Weight(_term(arcs, amount.strip()), _term(arcs, divisor.strip()))
    return Weight(_term(arcs, asked))


def measure(raw: RawNetwork, weight: Weight, along: Flags, against: Flags) -> tuple[Floats, Floats]:
    """Each arc's length along it and against it. NaN where that is missing, or its row was rejected."""
    if all(term is None or term.forward == term.backward for term in weight):
        return (lengths := _measure(raw, weight, 0, along | against)), lengths
    return _measure(raw, weight, 0, along), _measure(raw, weight, 1, against)


def amounts(records: Records, column: str, noun: str, wanted: Flags | bool = True) -> Floats:
    """A column in which every wanted row must have a number that isn't negative."""
    values = records.numbers(column)
    invalid = ~(values >= 0)
    if not invalid.any():
        return values
    cure = "Choose another column with --weight" if noun == "length" and invalid.all() else "Correct it"
    subject = f"the {noun}" if vocabulary.key(column) in noun.split() else f"the {noun} in {quoted(column)}"
    blank = "missing or not a number" if isinstance(records.columns[column], np.ndarray) else "blank"
    for row in np.flatnonzero(invalid & wanted).tolist():
        cell = records.cell(column, row)
        fault = "negative" if values[row] < 0 else "not a number"
        cause = f"{subject} is {fault}: {quoted(cell)}" if cell else f"{subject} is {blank}"
        records.input.reject(records.place(row), cause, cure)
    return np.where(invalid, np.nan, values)


def _term(arcs: Records, asked: str) -> Term:
    if asked.lower() in (HOPS, GEODESIC):
        return Term(asked.lower(), asked.lower())
    pair = pair_for(find_pairs(arcs.columns), asked)
    if pair and (asked in pair[1:] or asked not in arcs.columns):
        return Term(pair.forward, pair.backward)
    _report_cut_pair(arcs, column := arcs.named(asked, "--weight"))
    return Term(column, column)


def _usual_weight(raw: RawNetwork) -> str:
    arcs = raw.arcs
    if raw.weight and raw.weight in (*arcs.columns, HOPS, GEODESIC):
        return raw.weight
    pairs = find_pairs(arcs.columns)
    stems, backward = {pair.forward: pair.stem for pair in pairs}, {pair.backward for pair in pairs}
    names = [name for name in arcs.columns if name not in backward and not _is_no_use(raw, name)]
    numeric = list(filter(arcs.is_numeric, names))
    candidates = (
        [name for name in numeric if vocabulary.is_length(stems.get(name, name))]
        or [name for name in names if _is_meant_as_length(arcs, name)]
        or list(filter(vocabulary.is_vague_length, numeric))
    )
    if len(candidates) == 1:
        return candidates[0]
    if not candidates and raw.doubts_columns:
        candidates = [name for name in numeric if not vocabulary.is_no_length(name)]
    if candidates:
        cause = f"the length could be {' or '.join(map(quoted, candidates[:12]))}"
        error = WeightNeededError(
            *arcs.input.error(f"{cause}. Choose with --weight COLUMN, or --weight hops.").args
        )
        error.candidates = candidates
        raise error
    if raw.format == "layer" or (
        raw.shapes and any(map(_KEPT_BY_GIS.fullmatch, map(vocabulary.key, arcs.columns)))
    ):
        return GEODESIC
    arcs.input.notices.append(_hops_notice(raw, numeric))
    return HOPS


def _is_no_use(raw: RawNetwork, name: str) -> bool:
    """A GIS keeps Shape_Leng in degrees, or stretched by the projection. Few ways have a tag `length`."""
    arcs = raw.arcs
    if raw.shapes is None or not vocabulary.is_length(name) or not arcs.is_numeric(name):
        return False
    if _KEPT_BY_GIS.fullmatch(vocabulary.key(name)):
        return raw.format == "layer" or float(np.nanmedian(arcs.numbers(name))) < _DEGREES_AT_MOST
    return osm_tags.has_road_classes(arcs) and np.isnan(arcs.numbers(name)).mean() > 0.5


def _report_cut_pair(arcs: Records, column: str) -> None:
    if len(column) == 10 and f"{column[:8]}_1" in arcs.columns:
        arcs.input.notices.append(
            f"{quoted(column)} serves for both directions. If {column[:8]}_1 is the way back, rename the two "
            "so that they end in _ab and _ba."
        )


def _is_meant_as_length(arcs: Records, name: str) -> bool:
    """A blank `length`, or a `travel_time` of 0:05, is a fault to report and no reason to count hops."""
    has_digits = any(cell[0].isdigit() for cell in arcs.sample(name))
    return vocabulary.is_plain_length(name) or (vocabulary.is_length(name) and has_digits)


def _hops_notice(raw: RawNetwork, numeric: list[str]) -> str:
    notice = "There are no lengths, so every arc counts as one hop."
    if offered := [name for name in numeric if not vocabulary.is_link_id(name)]:
        notice += f" --weight can name a column: {listed(offered)}."
    if raw.ends.nodes.coordinates is not None:
        notice += " --weight geodesic uses the coordinates."
    return notice


def _measure(raw: RawNetwork, weight: Weight, side: int, wanted: Flags) -> Floats:
    arcs, column = raw.arcs, weight.amount[side]
    if column == HOPS:
        lengths = np.ones(len(arcs))
    elif column == GEODESIC:
        lengths = _geodesic(raw, wanted)
    else:
        lengths = amounts(arcs, column, "length", wanted)
        lengths = lengths if raw.shares is None else lengths * raw.shares
    if weight.divisor is None:
        return lengths
    arcs.input.details.pop("length unit", None)
    if (column := weight.divisor[side]) in (HOPS, GEODESIC):
        raise arcs.input.error(f"--weight can divide only by a column, not by {column}.")
    divisors = amounts(arcs, column, "divisor", wanted)
    for row in np.flatnonzero((divisors == 0) & wanted).tolist():
        arcs.input.reject(arcs.place(row), f"the length can't be divided by {quoted(column)}, which is 0")
    with np.errstate(all="ignore"):
        return np.where(divisors == 0, np.nan, np.where(np.isinf(lengths), lengths, lengths / divisors))


def _geodesic(raw: RawNetwork, wanted: Flags) -> Floats:
    arcs, ends, nodes = raw.arcs, raw.ends, raw.ends.nodes
    if nodes.coordinates is None:
        raise arcs.input.error("--weight geodesic needs the nodes' coordinates, and none were found.")
    if nodes.frame.is_on_earth:
        arcs.input.details["length unit"] = "metre"
    else:
        arcs.input.notices.append(
            "The coordinates are in no known system, so lengths are in their own unit, on a plane."
        )
    lengths = np.full(len(arcs), np.nan)
    if shapes := raw.shapes:
        lengths = shapes.sums(nodes.frame.distances(shapes.points[:-1], shapes.points[1:]))
    rest = np.isnan(lengths)
    lengths[rest] = nodes.frame.distances(
        nodes.coordinates[ends.tails[rest]], nodes.coordinates[ends.heads[rest]]
    )
    for row in np.flatnonzero(
        np.isnan(lengths) & wanted & (ends.tails != NO_NODE) & (ends.heads != NO_NODE)
    ).tolist():
        lost = ends.heads[row] if np.isnan(nodes.coordinates[ends.heads[row]]).any() else ends.tails[row]
        cause = f"node {quoted(nodes.ids[lost])} has no coordinates"
        arcs.input.reject(arcs.place(row), cause, "Choose another --weight")
    return lengths
