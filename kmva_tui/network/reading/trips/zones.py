"""What a trip table means by each of its names. Lists, matrices and OMX files all come through here."""

from collections import defaultdict
from functools import cached_property
from typing import Literal

import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.network.demand import Area
from kmva_tui.network.model import Network
from kmva_tui.network.reading.nodes import composed, plain_id

Naming = Literal["zones", "nodes"] | None
"""What a table's headings say that its names are."""

NEARLY_ALL, FEWEST_ZONES = 0.8, 3
_OWN_NODES = "Zones have a node of their own number, which was taken for their centroid."


class Zones:
    """Names go by the nodes' `zone_id`, if they have one, and otherwise by node id or unique label."""

    def __init__(self, network: Network, names: set[str], naming: Naming) -> None:
        self._network = network
        self._by_id = {plain_id(node_id): node for node, node_id in enumerate(network.node_ids)}
        self._members: defaultdict[str, list[int]] = defaultdict(list)
        for node, zone in enumerate(_zone_ids(network) if naming != "nodes" else ()):
            self._members[zone] += [node] * bool(zone)
        self._area_ends: dict[str, int] = {}
        self.areas: list[Area] = []
        self.notices: list[str] = []
        if self._members and not self._go_by_zone({plain_id(composed(name)) for name in names}, naming):
            self._members.clear()

    def end(self, name: str) -> int:
        """A node, or one of `areas` after the nodes. Raises an InputError that goes on from the name."""
        name = composed(name)
        if not self._members:
            try:
                return (
                    self._by_id[plain_id(name)]
                    if plain_id(name) in self._by_id
                    else self._network.find_node(name)
                )
            except InputError as error:
                raise InputError(f"isn't in the network. {error}") from None
        members, own = self._members[plain_id(name)], self._by_id.get(plain_id(name))
        zones = self._network.zones
        members = [node for node in members if zones is not None and zones[node]] or members
        if not members:
            raise InputError("isn't in the network. No node has that zone_id.")
        if len(members) == 1:
            return members[0]
        if own is None or own not in members or not self._numbers_centroids_as_zones:
            return self._area(plain_id(name), members)
        self.notices += [_OWN_NODES] * (_OWN_NODES not in self.notices)
        return own

    @cached_property
    def _numbers_centroids_as_zones(self) -> bool:
        """In a zone or two, that would be chance."""
        owns = [self._by_id.get(zone) in nodes for zone, nodes in self._members.items() if nodes]
        return sum(owns) >= max(NEARLY_ALL * len(owns), FEWEST_ZONES)

    def _area(self, zone: str, members: list[int]) -> int:
        if zone not in self._area_ends:
            self._area_ends[zone] = self._network.node_count + len(self.areas)
            self.areas.append(Area(f"zone {zone}", tuple(members)))
        return self._area_ends[zone]

    def _go_by_zone(self, names: set[str], naming: Naming) -> bool:
        zones, are_nodes = [name for name in names if self._members.get(name)], names <= self._by_id.keys()
        own_count = sum(self._by_id.get(name) in self._members[name] for name in zones)
        if len(zones) == len(names):
            if are_nodes and own_count < len(names) and naming is None:
                self.notices.append(
                    "The trips' ends were read as zone ids, though they are node ids too. For nodes, list "
                    "the trips under from_node and to_node."
                )
            return True
        # Some models number centroids as their zones, and have stations on the edge that lie in no zone.
        if are_nodes and naming == "zones" and own_count >= NEARLY_ALL * len(names):
            self.notices.append(
                "Some of the trips' zones aren't any node's zone_id, so all were read as node ids."
            )
            return False
        if naming is None and are_nodes and own_count < len(zones):
            self.notices.append("Not all of the trips' ends are zone ids, so all were read as node ids.")
        return naming == "zones" or (not are_nodes and 2 * len(zones) > len(names))


def _zone_ids(network: Network) -> list[str]:
    if network.zone_ids is not None:
        return list(network.zone_ids)
    numbers = network.node_columns.get("zone_id", np.empty(0))  # as the first release stored them
    return ["" if np.isnan(number) else f"{number:.15g}" for number in numbers.tolist()]
