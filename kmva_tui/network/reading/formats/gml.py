"""GML, by a parser of our own: NetworkX refuses repeated labels, and igraph names no line for a bad value."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from kmva_tui.network.reading.graphs import Attributes, GraphBuilder
from kmva_tui.network.reading.inputs import InputFile, quoted
from kmva_tui.network.reading.raw_network import RawNetwork

_TOKEN = re.compile(r'#[^\n]*|"(?:[^"\\]|\\"(?=[^\n"]*"[ \t]*(?:\n|\]))|\\)*+"|[\[\]]|[^\s\[\]"]+|"')
_KEY = re.compile(r"[^\W\d][\w.:-]*")
_ENTITY = re.compile(r"&(?:#[0-9]{1,7}|#x[0-9a-fA-F]{1,6}|\w{2,8});")


class Block(NamedTuple):
    """`key [ ... ]`"""

    key: str
    line: int
    values: Attributes
    blocks: list["Block"]


def read(file: InputFile) -> RawNetwork:
    graphs = [block for block in _parse(file).blocks if block.key == "graph"]
    if not graphs:
        raise file.error("there is no 'graph [ ... ]' in it. If it isn't GML, name its format with --format.")
    if len(graphs) > 1:
        raise file.error("a second graph starts here. Keep one to a file.", graphs[1].line)
    graph = GraphBuilder(file)
    for block in graphs[0].blocks:
        if block.key == "node":
            graph.add_node(_take(block, "id"), _drawn(block, "x", "y") | block.values, block.line)
        elif block.key == "edge":
            graph.add_arc(_take(block, "source"), _take(block, "target"), block.values, block.line)
    directed = _take(graphs[0], "directed").lower() in ("1", "true")
    return graph.raw("gml", not directed, graphs[0].values.get("crs", ""))


def _take(block: Block, key: str) -> str:
    spelling = (
        key if key in block.values else next((name for name in block.values if name.lower() == key), key)
    )
    return block.values.pop(spelling, "")


def _drawn(node: Block, *keys: str) -> Attributes:
    drawings = (block.values for block in node.blocks if block.key == "graphics")
    return {key: values[key] for values in drawings for key in keys if key in values}


def _parse(file: InputFile) -> Block:
    around = [Block("", 1, {}, [])]
    tokens = _tokens(file)
    for line, key in tokens:
        if key == "]" and len(around) > 1:
            around.pop()
            continue
        if not _KEY.fullmatch(key):
            raise file.error(
                f"expected a key, found {quoted(key)}. Is a value or a quote missing before it?", line
            )
        _, value = next(tokens, (line, "]"))
        if value == "]":
            raise file.error(f"{quoted(key)} has no value. Add it, or copy the file again.", line)
        if value == "[":
            around[-1].blocks.append(block := Block(key.lower(), line, {}, []))
            around.append(block)
        else:
            _set(around[-1].values, key, _unquoted(value))
    if len(around) > 1:
        raise file.error(
            f"'{around[-1].key} [' is never closed, so the file seems cut short.", around[-1].line
        )
    return around[0]


def _set(values: Attributes, key: str, value: str) -> None:
    """A repeated key makes a list, which no one will mistake for a number."""
    values[key] = f"{values[key]} / {value}" if values.get(key, value) != value else value


def _tokens(file: InputFile) -> Iterator[tuple[int, str]]:
    line, position = 1, 0
    for match in _TOKEN.finditer(file.text):
        line += file.text.count("\n", position, match.start())
        position = match.start()
        if match[0] == '"':
            raise file.error("a quote is never closed. Close it, or copy the file again.", line)
        if not match[0].startswith("#"):
            yield line, match[0]


def _unquoted(token: str) -> str:
    if not token.startswith('"'):
        return token
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1].replace('\\"', '"')).strip()
