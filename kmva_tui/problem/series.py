"""Candidates that no route can tell apart: the pieces of one road between two junctions."""

import igraph
import numpy as np

from kmva_tui.network.model import Flags, Indices
from kmva_tui.problem.candidates import NONE, Candidates
from kmva_tui.problem.digraph import Digraph
from kmva_tui.problem.origins import Origin


def find_series(
    digraph: Digraph, candidates: Candidates, origins: list[Origin], *, of_nodes: bool
) -> Indices:
    """Per candidate, the first of its series: a route has all of those or none, and they close alike."""
    passed, before, after = _passages(digraph, origins)
    if of_nodes:  # a route through a node with two neighbours visits both
        before, after = before[kept := passed[digraph.heads[after]]], after[kept]
    owners, darts = candidates.owners_of(np.arange(len(digraph.tails), dtype=np.int32))
    sole = np.full(len(digraph.tails), NONE, np.int32)
    sole[darts] = np.where(owners < candidates.group_count, NONE, owners)
    delays = np.zeros(len(candidates))
    delays[owners] = candidates.delays[darts]
    delays[owners[delays[owners] != candidates.delays[darts]]] = np.nan  # it differs by direction
    ones, others = sole[before], sole[after]
    alike = (ones != NONE) & (others != NONE)
    for amounts in delays, candidates.costs, np.bincount(owners, minlength=len(candidates)):
        alike &= amounts[ones] == amounts[others]
    return _firsts(len(candidates), ones[alike], others[alike])


def _passages(digraph: Digraph, origins: list[Origin]) -> tuple[Flags, Indices, Indices]:
    """The nodes that a route can only pass straight through; and each dart into one with the next."""
    ins, outs = np.diff(digraph.in_starts), np.diff(digraph.out_starts)
    is_inner = (ins == outs) & (ins >= 1) & (ins <= 2)
    for origin in origins:
        is_inner[origin.node] = is_inner[origin.destinations] = False
    nodes = np.flatnonzero(is_inner)
    in_first, in_last = (
        digraph.in_darts[digraph.in_starts[nodes]],
        digraph.in_darts[digraph.in_starts[nodes + 1] - 1],
    )
    out_first, out_last = digraph.out_starts[nodes], digraph.out_starts[nodes + 1] - 1
    turns_back = digraph.heads[out_first] == digraph.tails[in_first]
    onward, back = np.where(turns_back, out_last, out_first), np.where(turns_back, out_first, out_last)
    is_two_way = (digraph.heads[back] == digraph.tails[in_first]) & (
        digraph.heads[onward] == digraph.tails[in_last]
    )
    kept = (digraph.heads[onward] != digraph.tails[in_first]) & ((ins[nodes] == 1) | is_two_way)
    is_inner[nodes[~kept]] = False
    return is_inner, np.append(in_first[kept], in_last[kept]), np.append(onward[kept], back[kept])


def _firsts(count: int, ones: Indices, others: Indices) -> Indices:
    firsts = np.arange(count, dtype=np.int32)
    pairs = np.unique(np.minimum(ones, others).astype(np.int64) * count + np.maximum(ones, others))
    members, ends = np.unique(np.divmod(pairs, count), return_inverse=True)
    graph = igraph.Graph(n=len(members), edges=zip(*ends.reshape(2, -1).tolist(), strict=True))
    _, first_of, part = np.unique(
        graph.connected_components().membership, return_index=True, return_inverse=True
    )
    firsts[members] = members[first_of[part]]
    return firsts
