"""From what a user typed, a path or a bundled name, to a network."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from kmva_tui.errors import InputError, did_you_mean
from kmva_tui.network.catalogue import FOLDER, Instance, instances
from kmva_tui.network.generators import GENERATORS
from kmva_tui.network.model import Network
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.network.reading.files import read_file
from kmva_tui.network.reading.lengths import WeightNeededError
from kmva_tui.paths import expanded


def is_bundled(location: str) -> bool:
    """A file in the current folder wins over a bundled network of the same name."""
    return location in instances() and not Path(location).is_file()


def load_network(
    location: str, options: ReadOptions | None = None, spoken_for: Iterable[str] = ()
) -> Network:
    """Where several columns could be the length, those that are spoken for, as costs or delays, give way."""
    options = options or ReadOptions()
    if is_bundled(location):
        return _load_bundled(location, instances()[location], options)
    path = expanded(location)
    if not os.path.lexists(path) and path.stem == location:
        hint = did_you_mean(location, instances()) or f" The bundled ones are {', '.join(instances())}."
        raise InputError(f"{location!r} is neither a file nor a bundled network.{hint}")
    try:
        return read_file(path, options)
    except WeightNeededError as error:
        taken = {name.casefold() for name in spoken_for}
        left = [name for name in error.candidates if name.casefold() not in taken]
        if len(left) != 1 or len(error.candidates) == 1:
            raise
    return read_file(path, options.model_copy(update={"weight": left[0]}))


def _load_bundled(name: str, instance: Instance, options: ReadOptions) -> Network:
    """Generated networks go through the DIMACS reader too, so every reading option applies to them."""
    path = Path(str(FOLDER), f"{name}.gr")
    if instance.recipe is None:
        network = read_file(path, options)
    else:
        family, first, second, seed = instance.recipe
        generated = GENERATORS[family](first, second, seed)
        network = read_file(path, options, "".join(generated.dimacs()).encode())
        network = replace(network, coordinates=generated.coordinates)
    notices = (f"{name} is a {instance.description}.",) if instance.kind == "stand-in" else ()
    facts = {"details": {"bundled": instance.description}, "notices": network.reading.notices + notices}
    return replace(network, name=name, reading=network.reading.model_copy(update=facts))
