"""The columns that a question names."""

import math
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from kmva_tui.errors import InputError, did_you_mean
from kmva_tui.network.model import LIST_MARK, Flags, Floats, Network
from kmva_tui.network.reading.attributes import unlisted

SAMPLE_SIZE = 8


def find_title(titles: Collection[str], name: str, missing: str) -> str:
    """The title that a name means, whatever its case and punctuation. `missing` begins the error."""

    def plain(title: str) -> str:
        return "".join(filter(str.isalnum, title.casefold()))

    alike = [name] if name in titles else [title for title in titles if plain(title) == plain(name)]
    if len(alike) != 1:
        choices = f" They have: {', '.join(titles)}." if titles else ""
        raise InputError(f"{missing} {name!r}.{did_you_mean(name, titles) or choices}")
    return alike[0]


def arcs_with(network: Network, name: str, value: str) -> Flags:
    """The arcs that have a value in a column, alone or in a list. The empty value finds the empty cells."""
    columns: Mapping[str, Floats | Sequence[str]] = {**network.columns, **network.text_columns}
    title = find_title(columns, name, f"The arcs of {network.name} have no column")
    cells = columns[title]
    if isinstance(cells, np.ndarray):
        found = cells == _number(value) if value else np.isnan(cells)
        known = [f"{each:g}" for each in np.unique(cells[~np.isnan(cells)])[:SAMPLE_SIZE]]
    else:
        wanted = value.casefold()
        distinct = {cell: _listed(cell) for cell in dict.fromkeys(cells)}
        matching = {cell for cell, items in distinct.items() if wanted in map(str.casefold, [cell, *items])}
        found = np.fromiter((cell in matching for cell in cells), bool, len(cells))
        known = sorted({item for items in distinct.values() for item in items if item})
    if not found.any():
        sample = f" It holds values such as {', '.join(known[:SAMPLE_SIZE])}."
        raise InputError(f"No arc has {value!r} in the column {title}.{did_you_mean(value, known) or sample}")
    return np.asarray(found)


def _listed(cell: str) -> list[str]:
    return [item.strip() for item in unlisted(cell).replace(LIST_MARK, ";").split(";")]


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
