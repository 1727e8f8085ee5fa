"""Which values are the arcs' lengths, and whether they can be used."""

from collections.abc import Sequence

import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.network.model import Floats
from kmva_tui.network.reading.draft import Draft
from kmva_tui.network.reading.geometry import distances
from kmva_tui.network.reading.inputs import quoted
from kmva_tui.network.reading.nodes import NO_NODE
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.records import Records, listed

HOPS, GEODESIC = "hops", "geodesic"


class WeightNeededError(InputError):
    """The file doesn't say which column is the length. An interface may offer the candidates."""

    candidates: Sequence[str] = ()


def choose_weight(draft: Draft) -> str:
    """A column, `hops` or `geodesic`."""
    arcs = draft.arcs
    if (asked := arcs.input.options.weight) is not None:
        return asked.lower() if asked.lower() in (HOPS, GEODESIC) else arcs.named(asked, "--weight")
    if draft.weight in arcs.columns:
        return draft.weight
    numeric = [name for name in arcs.columns if arcs.is_numeric(name)]
    candidates = (
        list(filter(vocabulary.is_length, numeric))
        or [name for name in arcs.columns if _is_meant_as_length(arcs, name)]
        or list(filter(vocabulary.is_vague_length, numeric))
    )
    if len(candidates) == 1:
        return candidates[0]
    if not candidates and draft.doubts_columns:
        candidates = [name for name in numeric if not vocabulary.is_no_length(name)]
    if candidates:
        cause = f"the length could be {' or '.join(map(quoted, candidates[:12]))}"
        error = WeightNeededError(
            *arcs.input.error(f"{cause}. Choose with --weight COLUMN, or --weight hops.").args
        )
        error.candidates = candidates
        raise error
    arcs.input.notices.append(_hops_notice(draft, numeric))
    return HOPS


def measure(draft: Draft, weight: str) -> Floats:
    """Each arc's length; NaN for a row that was rejected and may be skipped."""
    if weight == HOPS:
        return np.ones(len(draft.arcs))
    if weight == GEODESIC:
        return _geodesic(draft)
    return amounts(draft.arcs, weight, "length")


def amounts(records: Records, column: str, noun: str) -> Floats:
    """A column in which every row must have a number that isn't negative."""
    values = records.numbers(column)
    invalid = ~(values >= 0)
    if not invalid.any():
        return values
    cure = "Choose another column with --weight" if noun == "length" and invalid.all() else "Correct it"
    subject = f"the {noun}" if vocabulary.key(column) in noun.split() else f"the {noun} in {quoted(column)}"
    for row in np.flatnonzero(invalid).tolist():
        cell = records.cell(column, row)
        fault = "negative" if values[row] < 0 else "not a number"
        cause = f"{subject} is {fault}: {quoted(cell)}" if cell else f"{subject} is blank"
        records.input.reject(records.place(row), cause, cure)
    return np.where(invalid, np.nan, values)


def _is_meant_as_length(arcs: Records, name: str) -> bool:
    """A blank `length`, or a `travel_time` of 0:05, is a fault to report and no reason to count hops."""
    has_digits = any(cell[0].isdigit() for cell in arcs.sample(name))
    return vocabulary.is_plain_length(name) or (vocabulary.is_length(name) and has_digits)


def _hops_notice(draft: Draft, numeric: list[str]) -> str:
    notice = "There are no lengths, so every arc counts as one hop."
    if offered := [name for name in numeric if not vocabulary.is_link_id(name)]:
        notice += f" --weight can name a column: {listed(offered)}."
    if draft.ends.nodes.coordinates is not None:
        notice += " --weight geodesic uses the coordinates."
    return notice


def _geodesic(draft: Draft) -> Floats:
    arcs, ends, nodes = draft.arcs, draft.ends, draft.ends.nodes
    if nodes.coordinates is None:
        raise arcs.input.error("--weight geodesic needs the nodes' coordinates, and none were found.")
    if nodes.geographic:
        arcs.input.details["length unit"] = "metre"
    else:
        arcs.input.notices.append(
            "The coordinates aren't degrees, so lengths are in their own unit, on a plane."
        )
    lengths = distances(nodes.coordinates[ends.tails], nodes.coordinates[ends.heads], nodes.geographic)
    if draft.drawn_lengths is not None:
        lengths = np.where(np.isnan(draft.drawn_lengths), lengths, draft.drawn_lengths)
    for row in np.flatnonzero(np.isnan(lengths) & (ends.tails != NO_NODE) & (ends.heads != NO_NODE)).tolist():
        lost = ends.tails[row] if np.isnan(nodes.coordinates[ends.tails[row]]).any() else ends.heads[row]
        cause = f"node {quoted(nodes.ids[lost])} has no coordinates"
        arcs.input.reject(arcs.place(row), cause, "Choose another --weight")
    return lengths
