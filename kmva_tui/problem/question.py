"""What the user asks, in the user's terms."""

import math
from enum import StrEnum
from pathlib import PurePath
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from kmva_tui.errors import InputError
from kmva_tui.problem.tolerance import MAX_AMOUNT
from kmva_tui.text import number

CONNECTORS = "connectors"
COST_WITH_BUDGET = "--cost and --budget go together: the column of costs, and their limit."

Name = Annotated[str, Field(coerce_numbers_to_str=True)]


class Feature(StrEnum):
    """The kinds of question that an algorithm may decline. Each value is the option that asks for it."""

    KEEP_CONNECTED = "--keep-connected"
    NODES = "--close nodes"
    TWO_WAY = "--two-way"
    DELAY = "--delay"
    BUDGET = "--budget"
    DEMAND = "--demand"
    MAX_DETOUR = "--max-detour"
    NEAREST = "--nearest"
    GROUP = "--group"


class Question(BaseModel):
    """Between which ends, how much may close, what may close and what closing does."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    source: Name | None = None
    target: Name | None = None
    demand: str | None = None
    """The file of trips that replaces the source and target."""
    k: int | None = None
    cost: str | None = None
    budget: float | None = None
    keep_connected: bool = False
    close: Literal["arcs", "nodes"] = "arcs"
    two_way: bool = False
    protect: tuple[Name, ...] = ()
    protect_near: int = 0
    delay: float | str | None = Field(default=None, union_mode="left_to_right")
    """A number, or the column that holds one per arc."""
    max_detour: float | None = None
    """A trip that is cut off, or lengthened by more, counts as this much longer."""
    nearest: tuple[Name, ...] = ()
    """Nodes or places that replace the target: a trip goes to whichever is nearest, closures and all."""
    group: str | None = None
    """The column whose values say which links close together."""
    defend: int | None = None
    """Choose at most so many candidates to protect, so that the worst set of the rest does least harm."""

    @property
    def features(self) -> frozenset[Feature]:
        asked = {
            Feature.KEEP_CONNECTED: self.keep_connected,
            Feature.NODES: self.close == "nodes",
            Feature.TWO_WAY: self.two_way,
            Feature.DELAY: self.delay is not None,
            Feature.BUDGET: self.budget is not None,
            Feature.DEMAND: self.demand is not None,
            Feature.MAX_DETOUR: self.max_detour is not None,
            Feature.NEAREST: bool(self.nearest),
            Feature.GROUP: self.group is not None,
        }
        return frozenset(feature for feature, wanted in asked.items() if wanted)

    @property
    def noun(self) -> str:
        """What one closure is called in a sentence."""
        return "node" if self.close == "nodes" else "link" if self.group is None else "group"

    @property
    def columns(self) -> list[str]:
        """Those that hold costs, delays or groups."""
        return [name for name in (self.cost, self.delay, self.group) if isinstance(name, str)]

    def check(self) -> None:
        """Refuse what is wrong whatever the network."""
        if self.demand is not None and (self.source is not None or self.target is not None):
            raise InputError("--demand gives the ends of every trip: leave out --source and --target.")
        if self.nearest and self.target is not None:
            raise InputError("Give --target or --nearest, not both: the nearest place is the target.")
        if self.group is not None and self.close == "nodes":
            raise InputError("Give --group or --close nodes, not both: a group is a set of links.")
        if self.budget is not None and self.cost is None:
            raise InputError(COST_WITH_BUDGET)
        if self.k is not None and self.budget is not None:
            raise InputError("Give -k or --budget, not both: a budget limits the cost instead of the count.")
        if self.k is not None and self.k < 1:
            raise InputError(f"k must be at least 1, not {self.k}.")
        if self.max_detour is not None and self.keep_connected:
            raise InputError(
                "Give --max-detour or --keep-connected, not both: one counts a cut, the other rules it out."
            )
        amounts = {
            "--budget": self.budget,
            "--delay": self.delay,
            "--max-detour": self.max_detour,
            "--protect-near": self.protect_near,
            "--defend": self.defend,
        }
        for option, amount in amounts.items():
            if isinstance(amount, int | float) and not 0 <= amount < math.inf:
                raise InputError(f"{option} must be finite and not negative, but is {amount}.")
            if isinstance(amount, float) and amount > MAX_AMOUNT:
                raise InputError(f"{option} is too large to add up.")

    def __str__(self) -> str:
        return self.describe()

    def describe(self, end_names: tuple[str, str] | None = None) -> str:
        """In one line, with the ends by these names instead of their ids."""
        places = ", ".join(self.nearest) if len(self.nearest) < 6 else f"{len(self.nearest)} places"
        nearest = places and f"the nearest of {places}"
        ends = " → ".join(map(str, end_names or (self.source, nearest or self.target)))
        trips = self.demand and f"trips in {PurePath(self.demand).name}{nearest and f' to {nearest}'}"
        delay = number(self.delay) if isinstance(self.delay, float) else self.delay
        protected = ", ".join(self.protect) if len(self.protect) < 6 else f"{len(self.protect)} items"
        parts = [
            trips or ends,
            self.k is not None and f"k = {self.k}",
            self.budget is not None and f"budget {number(self.budget)} of {self.cost}",
            self.defend is not None and f"defending {self.defend}",
            self.close == "nodes" and "closing nodes",
            self.two_way and "two-way",
            self.group is not None and f"grouped by {self.group}",
            delay is not None and f"delay {delay}",
            self.keep_connected and "kept connected",
            self.max_detour is not None and f"max detour {number(self.max_detour)}",
            protected and f"protecting {protected}",
            self.protect_near and f"protected within {self.protect_near} of the ends",
        ]
        return ", ".join(str(part) for part in parts if part)
