"""Links that close together because they share a value: a street, a bridge, a duct."""

from collections import defaultdict
from functools import cache

import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.network.model import Flags, Indices, Network
from kmva_tui.network.reading.tables.numerals import is_number
from kmva_tui.problem.columns import arc_column, values_in


def find_groups(network: Network, column: str, closable: Flags, partners: Indices) -> dict[str, list[int]]:
    """By name, the arcs of each group that may close. A two-way road is in the groups of both its arcs."""
    try:
        title, cells = arc_column(network, column)
    except InputError as error:
        raise InputError(f"--group: {error}") from None
    values_of = cache(values_in)
    if not any(map(values_of, cells)):
        raise InputError(f"--group: the column {title} is empty.")
    groups: defaultdict[str, set[int]] = defaultdict(set)
    for arc in np.flatnonzero(closable).tolist():
        for value in values_of(cells[arc]):
            # A bare number would be taken for an arc's.
            name = f"{title}={value}" if is_number(value) else value
            groups[name] |= {arc, int(partners[arc])}
    return {name: sorted(arcs) for name, arcs in groups.items()}
