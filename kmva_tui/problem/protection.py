"""What may not be closed."""

import re

import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.network.model import Flags, Network
from kmva_tui.problem.columns import arcs_with
from kmva_tui.problem.naming import named_arcs
from kmva_tui.problem.question import CONNECTORS, Question

NODE_PREFIX = "node:"
_CONDITION = re.compile(r"(?P<column>[^=]+?)\s*(?P<negated>!?)=\s*(?P<value>.*)")


def protected(network: Network, question: Question, ends: Flags) -> Flags:
    """Per node if nodes close, else per arc. A protected node protects the arcs that touch it."""
    closing_nodes = question.close == "nodes"
    arcs, nodes = np.zeros(network.arc_count, bool), np.zeros(network.node_count, bool)
    conditions = []
    for item in question.protect:
        if item == CONNECTORS:
            arcs |= network.zones is not None and _touching(network, network.zones)
        elif named := _resolve(network, item, closing_nodes=closing_nodes):
            its_arcs, its_nodes = named
            arcs[its_arcs] = nodes[its_nodes] = True
        else:
            conditions.append(item)
    arcs |= _meeting(network, conditions)
    near = ends.copy()
    for _ in range(question.protect_near):
        touching = _touching(network, near)
        arcs |= touching
        reached = np.count_nonzero(near)
        near[network.tails[touching]] = near[network.heads[touching]] = True
        if np.count_nonzero(near) == reached:
            break
    if not closing_nodes:
        return arcs | _touching(network, nodes)
    # Closing either end of a protected arc would close the arc.
    nodes[network.tails[arcs]] = nodes[network.heads[arcs]] = True
    return nodes | ends


def protected_by_name(network: Network, question: Question) -> list[int]:
    """The arcs, or nodes, that --protect picks out, and not those that are merely near an end."""
    if not question.protect:
        return []
    flags = protected(
        network, question.model_copy(update={"protect_near": 0}), np.zeros(network.node_count, bool)
    )
    return np.flatnonzero(flags).tolist()


def _touching(network: Network, nodes: Flags) -> Flags:
    return nodes[network.tails] | nodes[network.heads]


def _meeting(network: Network, conditions: list[str]) -> Flags:
    """The arcs that conditions protect. Those with `!=` say what may close, so each of them adds to that."""
    named, excepted = np.zeros(network.arc_count, bool), list[Flags]()
    for condition in filter(None, map(_CONDITION.fullmatch, conditions)):
        try:
            arcs = arcs_with(network, condition["column"], condition["value"].strip("\"'"))
        except InputError as error:
            raise InputError(f"--protect {condition[0]}: {error}") from None
        if condition["negated"]:
            excepted.append(arcs)
        else:
            named |= arcs
    return named | ~np.any(excepted, axis=0) if excepted else named


def _resolve(network: Network, item: str, *, closing_nodes: bool) -> tuple[list[int], list[int]] | None:
    """The arcs and nodes that an item names, or None for a condition on a column.

    A number is what closes; other text is first a node.
    """
    if item.isdecimal() and not closing_nodes:
        return named_arcs(network, item), []
    try:
        return [], [network.find_node(item.removeprefix(NODE_PREFIX))]
    except InputError as error:
        cause = error
    if not item.isdecimal() and not item.startswith(NODE_PREFIX):
        try:
            return named_arcs(network, item), []
        except InputError as error:
            cause = cause if "Did you mean" in str(cause) else error
        if _CONDITION.fullmatch(item):  # only now, since a name may hold an equals sign
            return None
    raise InputError(f"--protect takes arcs, nodes, COLUMN=VALUE, a file or {CONNECTORS!r}. {cause}")
