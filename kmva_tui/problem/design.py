"""An experiment spelt out: every request that it makes. This is what the history keeps of a plan."""

import hashlib
from bisect import bisect_right
from functools import cached_property
from itertools import accumulate
from typing import Literal

from pydantic import BaseModel, ConfigDict

from kmva_tui.problem.request import Request


class Cell(BaseModel):
    """One algorithm with one set of parameters on one problem, repeated with consecutive seeds."""

    model_config = ConfigDict(frozen=True)

    problem: int
    """Shared by the cells whose results can be ranked against each other."""
    network: str
    label: str
    role: Literal["trial", "optimum", "detour"] = "trial"
    """The other two are proofs to measure trials against: as asked, and kept connected."""
    request: Request
    """Of the first repetition."""
    repetitions: int = 1
    printed: tuple[float | Literal["cut"], float | Literal["cut"]] | None = None


class Design(BaseModel):
    """Runs are numbered through the cells in order; a run's number is its *slot*."""

    model_config = ConfigDict(frozen=True)

    name: str
    cells: list[Cell]
    claimed_ranking: list[str] = []

    @cached_property
    def starts(self) -> list[int]:
        return list(accumulate((cell.repetitions for cell in self.cells), initial=0))

    @property
    def size(self) -> int:
        return self.starts[-1]

    @property
    def digest(self) -> str:
        """The same for designs that make the same runs in the same order."""
        runs = [
            (
                cell.request.question_key,
                cell.request.method.model_dump_json(exclude={"threads"}),
                cell.repetitions,
            )
            for cell in self.cells
        ]
        return hashlib.sha256(repr(runs).encode()).hexdigest()

    @property
    def input_digests(self) -> set[str]:
        """Of its networks and trip tables."""
        requests = [cell.request for cell in self.cells]
        return {
            each for request in requests for each in (request.network.digest, request.demand_digest) if each
        }

    def cell_of(self, slot: int) -> int:
        return bisect_right(self.starts, slot) - 1

    def request(self, slot: int) -> Request:
        place = self.cell_of(slot)
        first = self.cells[place].request
        seed = (first.method.seed or 0) + slot - self.starts[place]
        return first.model_copy(update={"method": first.method.model_copy(update={"seed": seed})})
