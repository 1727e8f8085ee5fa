"""The names and descriptions of the bundled networks."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Literal

FOLDER = files("kmva_tui.instances")

_KINDS = {
    "town": "a made-up town; --demand town-trips or town-people gives its trips",
    "paper": "the paper's instance",
    "stand-in": "stand-in: the paper's size, not its network",
    "small": "small network of our own, sized as in the paper's Table 6",
}


@dataclass(frozen=True)
class Instance:
    kind: Literal["town", "paper", "stand-in", "small"]
    recipe: tuple[str, int, int, int] | None = None

    @property
    def description(self) -> str:
        return _KINDS[self.kind] + (f" ({' '.join(map(str, self.recipe))})" if self.recipe else "")


@cache
def instances() -> dict[str, Instance]:
    entries = tomllib.loads((FOLDER / "catalogue.toml").read_text(encoding="utf-8"))
    return {name: Instance(**entry) for name, entry in entries.items()}
