"""JSON for the formats built on it."""

import json
import re
from typing import Any

from kmva_tui.network.reading.graphs import Attributes
from kmva_tui.network.reading.inputs import InputFile
from kmva_tui.network.reading.tables.records import as_cell


def load(file: InputFile) -> Any:
    """The document or, where each line is a document, the list of them."""
    text, decoder, documents = file.text.replace("\x1e", " "), json.JSONDecoder(strict=False), []
    position, content = 0, re.compile(r"\S")
    try:
        while start := content.search(text, position):
            document, position = decoder.raw_decode(text, start.start())
            documents.append(document)
    except json.JSONDecodeError as error:
        at_end = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cure = "The file seems cut short; copy it again." if at_end else "Correct it, or export it again."
        raise file.error(
            f"the JSON is broken at column {error.colno}: {error.msg}. {cure}", error.lineno
        ) from None
    except (RecursionError, ValueError):
        raise file.error("the JSON is nested too deeply, or holds a number of thousands of digits.") from None
    return documents[0] if len(documents) == 1 else documents


def as_text(value: object) -> str:
    """Ids of 7 and 7.0 are the same JSON number, and NetworkX writes a node (0, 1) as a list."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return as_cell(tuple(value) if isinstance(value, list) else value)


def as_attributes(item: object) -> Attributes:
    return {name.strip(): as_text(value) for name, value in item.items()} if isinstance(item, dict) else {}
