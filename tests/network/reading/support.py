"""Shorthand for writing a small file and reading it back."""

from pathlib import Path
from typing import Any

import pytest

from kmva_tui.errors import InputError
from kmva_tui.network.model import Network
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.network.reading.files import read_file
from kmva_tui.problem.digraph import Digraph


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path

    def write(self, name: str, content: str | bytes) -> Path:
        path = self.path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def read(self, name: str, content: str | bytes, **options: Any) -> Network:
        return read_file(self.write(name, content), ReadOptions(**options))

    def refusal(self, name: str, content: str | bytes, **options: Any) -> str:
        with pytest.raises(InputError) as caught:
            self.read(name, content, **options)
        return str(caught.value)


def arcs(network: Network) -> list[tuple[str, str, float]]:
    ids = network.node_ids
    rows = zip(network.tails, network.heads, network.lengths.tolist(), strict=True)
    return [(ids[tail], ids[head], length) for tail, head, length in rows]


def notices(network: Network) -> str:
    return " ".join(network.reading.notices)


def darts(network: Network) -> set[tuple[str, str, float]]:
    """Every way that a link can be travelled."""
    ids, digraph = network.node_ids, Digraph.of(network)
    rows = zip(digraph.tails, digraph.nodes[digraph.heads], digraph.lengths.tolist(), strict=True)
    return {(ids[tail], ids[head], length) for tail, head, length in rows}
