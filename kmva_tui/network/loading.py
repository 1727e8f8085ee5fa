"""From what a user typed, a path or a bundled name, to a network."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from kmva_tui.errors import InputError, did_you_mean
from kmva_tui.network import town
from kmva_tui.network.catalogue import FOLDER, Instance, instances
from kmva_tui.network.demand import Demand
from kmva_tui.network.generators import GENERATORS
from kmva_tui.network.model import Network
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.network.reading.files import read_file
from kmva_tui.network.reading.lengths import WeightNeededError
from kmva_tui.network.reading.trips.tables import read_demand
from kmva_tui.paths import expanded

DEMANDS = {"town-trips": town.trips_csv, "town-people": town.people_csv}


def is_bundled(location: str, folder: Path = Path()) -> bool:
    """A file of the same name wins. So does a folder called town, which may well hold a GMNS network."""
    path = folder / location
    return location in instances() and not (path.exists() if location == "town" else path.is_file())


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


def load_demand(location: str, network: Network, *, to_nearest: bool) -> Demand:
    if not is_bundled_demand(location):
        return read_demand(expanded(location), network, to_nearest=to_nearest)
    return read_demand(Path(location), network, to_nearest=to_nearest, content=DEMANDS[location]().encode())


def is_bundled_demand(location: str, folder: Path = Path()) -> bool:
    return location in DEMANDS and not (folder / location).is_file()


def _load_town(options: ReadOptions) -> Network:
    in_minutes = options.model_copy(update={"weight": options.weight or "minutes"})
    network = read_file(Path("town.json"), in_minutes, town.network_json().encode())
    source, target = (network.find_node(town.LABELS[end]) for end in (town.SOURCE, town.TARGET))
    reading = network.reading.model_copy(update={"options": options})
    return replace(network, source=source, target=target, reading=reading)


def _load_bundled(name: str, instance: Instance, options: ReadOptions) -> Network:
    """Generated networks go through a reader too, so every reading option applies to them."""
    path = Path(str(FOLDER), f"{name}.gr")
    if instance.kind == "town":
        network = _load_town(options)
    elif instance.recipe is None:
        network = read_file(path, options)
    else:
        family, first, second, seed = instance.recipe
        generated = GENERATORS[family](first, second, seed)
        network = read_file(path, options, "".join(generated.dimacs()).encode())
        network = replace(network, coordinates=generated.coordinates)
    notices = (f"{name} is a {instance.description}.",) if instance.kind == "stand-in" else ()
    unit = {key: value for key, value in network.reading.details.items() if key == "length unit"}
    facts = {
        "details": {"bundled": instance.description, **unit},
        "notices": network.reading.notices + notices,
    }
    return replace(network, name=name, reading=network.reading.model_copy(update=facts))
