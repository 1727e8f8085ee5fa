"""The columns that a question names."""

import math
from collections.abc import Collection, Sequence

import numpy as np

from kmva_tui.errors import InputError, did_you_mean
from kmva_tui.network.model import LIST_MARK, Flags, Network
from kmva_tui.network.reading.attributes import unlisted
from kmva_tui.network.reading.nodes import plain_id
from kmva_tui.network.reading.tables.numerals import is_missing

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
    """The arcs that have a value in a column, alone or in a list. The empty value finds those with none."""
    title, cells = arc_column(network, name)
    distinct = {cell: values_in(cell) for cell in dict.fromkeys(cells)}
    is_written = any(plain_id(value) in items for items in distinct.values())
    wanted = {
        plain_id(value).casefold(),
        *([] if is_written else [_as_text(_number(value)) or value.casefold()]),
    }
    matching = {
        cell for cell, items in distinct.items() if wanted & {*map(str.casefold, [cell, *(items or [""])])}
    }
    if not matching:
        known = sorted({item for items in distinct.values() for item in items})
        sample = f" It holds values such as {', '.join(known[:SAMPLE_SIZE])}."
        raise InputError(f"No arc has {value!r} in the column {title}.{did_you_mean(value, known) or sample}")
    return np.fromiter((cell in matching for cell in cells), bool, len(cells))


def arc_column(network: Network, name: str) -> tuple[str, Sequence[str]]:
    """Its title, and its cells as text."""
    titles = {**network.columns, **network.text_columns}
    title = find_title(titles, name, f"The arcs of {network.name} have no column")
    if title in network.text_columns:
        return title, network.text_columns[title]
    numbers, places = np.unique(network.columns[title], return_inverse=True)
    return title, np.array([_as_text(each) for each in numbers.tolist()], object)[places].tolist()


def values_in(cell: str) -> list[str]:
    """One, none, or a list split by `;` or written as OSMnx does."""
    text = cell if (merged := unlisted(cell)) == cell else merged.replace(LIST_MARK, ";")
    return list(
        dict.fromkeys(plain_id(item) for part in text.split(";") if not is_missing(item := part.strip()))
    )


def _as_text(number: float) -> str:
    return "" if math.isnan(number) else f"{number:.17g}" if number.is_integer() else repr(number)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
