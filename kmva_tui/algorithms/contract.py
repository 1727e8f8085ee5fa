"""What a plugin is."""

from __future__ import annotations

import inspect
from abc import abstractmethod
from typing import TYPE_CHECKING, ClassVar

from pydantic import BaseModel, ConfigDict

from kmva_tui.problem.question import Feature

if TYPE_CHECKING:
    from kmva_tui.algorithms.search import Search
    from kmva_tui.problem.model import Problem

CONTRACT_VERSION = 2
"""Goes up when `Algorithm` or `Search` gains something. Nothing is ever taken away."""


class Algorithm(BaseModel):
    """Subclass this, describe it in the docstring, declare its parameters as fields and write `solve`.

    The fields give the `--set` names, the app's form and the values stored with each run. Each needs a
    default, and a docstring under it becomes its help.
    """

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True, validate_default=True
    )

    contract: ClassVar[int] = 1
    """The oldest contract version that has everything this algorithm uses."""
    declines: ClassVar[frozenset[Feature]] = frozenset({Feature.BUDGET})
    """The kinds of question to refuse. A budget is here because k candidates may then cost too much."""
    requires: ClassVar[tuple[str, ...]] = ()
    """Optional packages that `solve` imports. If one is missing, users are told how to install it."""

    @abstractmethod
    def solve(self, search: Search) -> None:
        """Evaluate sets. The search keeps the best, so there is nothing to return."""

    def objection(self, problem: Problem, time_limit: float | None) -> str | None:
        """A reason, for the user, not to start on this problem."""
        return None


def description(algorithm: type[Algorithm]) -> str:
    return inspect.cleandoc(algorithm.__doc__ or "")
